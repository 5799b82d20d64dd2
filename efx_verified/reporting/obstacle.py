"""Which terms a proof of infeasibility rests on. It takes any proof that the checker accepts."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from math import gcd
from typing import Any, NamedTuple

from efx_verified.certifying.reading import bound_in, used_part
from efx_verified.model.refutation import Bound
from efx_verified.model.rules import Rules

Holding = tuple[int, int]  # an agent and a good

_FEW_PAIRS = 4


class Sum(NamedTuple):
    """A cut that counts each holding once. The leasts have `asked` for more than there is `room` for."""

    asked: int
    room: int
    others: int  # pairs that count towards the need, and fall under none of the mosts
    examples: list[Holding]  # of those


@dataclass
class Blame:
    """These terms cannot all be met, whatever the others are."""

    need: list[Bound] = field(default_factory=list)
    allow: list[Bound] = field(default_factory=list)
    pins: list[Holding] = field(default_factory=list)
    conflicts: bool = False
    orientation: bool = False
    sum: Sum | None = None


def span_of(rules: Rules, bound: Bound) -> tuple[int, int]:
    """The least and the most of its count."""
    if bound.quota is None:
        if bound.rule == "clash":
            return 0, 1
        return rules.seats[bound.goods[0]] if bound.agent is None else rules.loads[bound.agent]
    quota, (agents, goods) = rules.terms.quotas[bound.quota], _members(rules, bound)
    return quota.least, max(quota.least, len(agents) * len(goods)) if quota.most is None else quota.most


def _members(rules: Rules, bound: Bound) -> tuple[Sequence[int], Sequence[int]]:
    agents: Sequence[int] = range(len(rules.loads)) if bound.agent is None else (bound.agent,)
    goods: Sequence[int] = bound.goods or range(len(rules.seats))
    if bound.quota is None:
        return agents, goods
    quota = rules.terms.quotas[bound.quota]
    return (quota.members, goods) if quota.per == "good" else (agents, quota.members)


def blame_of_cut(rules: Rules, cut: dict[str, Any], orientation: bool) -> Blame:
    need, allow = (_merged(bound_in(rules.instance, each) for each in cut[s]) for s in ("need", "allow"))
    blame, edges_at = Blame(need, allow), rules.instance.graph.edges_at
    times = {bound.times for bound in need + allow}
    is_plain, unit = len(times) == 1, gcd(*times)
    asked = sum(bound.times * span_of(rules, bound)[0] for bound in need)
    room = sum(bound.times * span_of(rules, bound)[1] for bound in allow)
    pinned, others, examples = 0, 0, list[Holding]()
    for agents, needed, allowed in _rows(rules, need, allow):
        is_plain &= all(worth == unit for worth in needed.values())
        wanted = dict(sorted((needed - allowed).items()))
        for agent in agents:
            pins, barred = rules.pins(agent), rules.conflicts(agent) & wanted.keys()
            blame.pins += [(agent, good) for good in pins if allowed[good] > needed[good]]
            pinned += sum(max(0, allowed[good] - needed[good]) for good in pins)
            free = sorted(wanted.keys() & {*edges_at[agent], *pins}) if orientation else wanted
            free = [good for good in free if good not in barred]
            blame.conflicts |= bool(barred)
            blame.orientation |= len(free) + len(barred) < len(wanted)
            room += sum(map(wanted.__getitem__, free))
            others += len(free)
            examples += [(agent, good) for good in free[:_FEW_PAIRS]]
    if asked > room:
        blame.pins, pinned = [], 0
    blame.pins.sort()
    blame.sum = (
        Sum(asked // unit, (room - pinned) // unit, others, sorted(examples)[:_FEW_PAIRS])
        if is_plain
        else None
    )
    return blame


def _merged(bounds: Iterable[Bound]) -> list[Bound]:
    times = Counter[Bound]()
    for bound in bounds:
        times[bound._replace(times=1)] += bound.times
    return [bound._replace(times=number) for bound, number in times.items()]


def _rows(
    rules: Rules, need: Sequence[Bound], allow: Sequence[Bound]
) -> Iterable[tuple[list[int], Counter[int], Counter[int]]]:
    """Agents whom the cut treats alike, with the times that each good counts for them on either side."""
    own: dict[int, list[tuple[int, Bound]]] = defaultdict(list)  # bounds that differ only in their agent
    shared: dict[Sequence[int], list[tuple[int, Bound]]] = defaultdict(list)  # by their agents
    for side, bounds in enumerate((need, allow)):
        for bound in bounds:
            if bound.agent is None:
                shared[_members(rules, bound)[0]].append((side, bound))
            else:
                own[bound.agent].append((side, bound._replace(agent=None)))
    lists, within = list(shared.values()), defaultdict(list)
    for index, members in enumerate(shared):
        for agent in members:
            within[agent].append(index)
    alike = defaultdict(list)
    for agent in range(len(rules.loads)):
        alike[tuple(own[agent]), tuple(within[agent])].append(agent)
    for (hers, indices), agents in alike.items():
        sides = Counter[int](), Counter[int]()
        for side, bound in [*hers, *(entry for index in indices for entry in lists[index])]:
            for good in _members(rules, bound)[1]:
                sides[side][good] += bound.times
        yield agents, *sides


def blame_of_lemmas(rules: Rules, refutation: dict[str, Any], orientation: bool) -> Blame:
    instance, blame, (lemmas, steps) = rules.instance, Blame(), used_part(refutation)

    def is_limited(good: int) -> bool:
        return orientation and len(instance.graph.edges[good]) < len(instance.agents)

    for lemma in lemmas:
        side = blame.allow if lemma.get("held") else blame.need
        if lemma["rule"] == "pin":
            blame.pins.append(
                (instance.agent_names.index(lemma["agent"]), instance.good_names.index(lemma["good"]))
            )
        elif lemma["rule"] == "quota":
            side.append(bound_in(instance, lemma))
        elif lemma["rule"] == "seats":
            good = instance.good_names.index(lemma["good"])
            if lemma["held"] and len(lemma["agents"]) <= rules.seats[good][1]:
                blame.orientation = True
            else:
                side.append(Bound("seats", goods=(good,)))
                blame.orientation |= not lemma["held"] and is_limited(good)
        else:
            agent, goods = (
                instance.agent_names.index(lemma["agent"]),
                instance.good_names.indices(lemma["goods"]),
            )
            if not lemma["held"] or len(goods) > rules.loads[agent][1]:
                side.append(Bound("load", agent))
                has_all = len(instance.graph.edges_at[agent]) == len(instance.goods)
                blame.orientation |= orientation and not lemma["held"] and not has_all
            elif clash := _clash_among(rules, goods):
                side.append(Bound("clash", agent, clash))
            elif rules.conflicts(agent).isdisjoint(goods):
                blame.orientation = True
            else:
                blame.conflicts = True
    for good in instance.good_names.indices(
        {h for step in steps for h in step["hints"] if isinstance(h, str)}
    ):
        blame.need.append(Bound("seats", goods=(good,)))
        blame.allow.append(Bound("seats", goods=(good,)))
        blame.orientation |= is_limited(good)
    blame.need, blame.allow, blame.pins = _merged(blame.need), _merged(blame.allow), sorted({*blame.pins})
    return blame


def _clash_among(rules: Rules, goods: Collection[int]) -> tuple[int, ...]:
    return next((pair for pair in combinations(sorted(goods), 2) if pair[1] in rules.clashing(pair[0])), ())
