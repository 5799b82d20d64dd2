"""An instance as a bound sees it: values in one common unit, and the pairs that the current case settles."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from efx_verified.model.counts import Tally, counts_of
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.refutation import Bound, Pair
from efx_verified.model.valuations import Additive

_MOST_SCALE = 10**100
_PASSES = 32  # over the instance: what a checker lets one leaf cost


class Fact(NamedTuple):
    """The constant, plus what the parts give to the pairs that hold, is 0 or more.

    A part is an agent, an amount for each good, and a sign. None is every agent, or 1 for every good.
    """

    entry: Bound
    constant: int
    parts: tuple[tuple[int | None, Mapping[int, int] | None, int], ...]
    cost: int  # of checking it

    @property
    def is_need(self) -> bool:
        return self.parts[0][2] > 0


def common_scale(instance: Instance) -> int | None:
    """The least denominator of all values. None if bounds do not cover the instance."""
    if instance.terms.chores or instance.terms.entitlements or not (instance.agents and instance.goods):
        return None
    common = 1
    for valuation in instance.valuations:
        if not isinstance(valuation, Additive):
            return None
        if (scale := valuation.scale) > 1:
            common = math.lcm(common, scale // math.gcd(scale, *valuation.weights.values()))
            if common >= _MOST_SCALE:
                return None
    return common


class Division:
    def __init__(self, instance: Instance, scale: int) -> None:
        self.instance, self.scale, terms = instance, scale, instance.terms
        self.agents, self.goods = range(len(instance.agents)), range(len(instance.goods))
        valuations: Any = instance.valuations
        self.values: list[dict[int, int]] = [
            v.weights if v.scale == scale else {g: w * scale // v.scale for g, w in v.weights.items()}
            for v in valuations
        ]
        self.seats = [terms.seats_of(good) for good in self.goods]
        self.known: list[dict[int, bool]] = [{} for _ in self.goods]  # whether an agent holds the good
        for held, pairs in ((True, terms.pins), (False, terms.conflicts)):
            for agent, goods in pairs.items():
                for good in goods:
                    self.known[good][agent] = held
        size = len(self.agents) + len(self.goods) + sum(map(len, self.values))
        self.allowance = _PASSES * size - sum(min(most, len(self.agents)) for _, most in self.seats)

    def bar_strangers(self) -> None:
        """Leaves only orientations."""
        for known, endpoints in zip(self.known, self.instance.graph.edges, strict=True):
            known.update(dict.fromkeys(set(self.agents).difference(endpoints), False))

    def own(self, bundles: Bundles) -> list[int]:
        return [sum(row.get(g, 0) for g in bundle) for row, bundle in zip(self.values, bundles, strict=True)]

    # Facts about values

    def no_worse(self, agent: int, than: int) -> Fact:
        row = self.values[agent]
        return Fact(Bound("no-worse", agent), -than, ((agent, row, 1),), len(row))

    def no_envy(self, agent: int, other: int, but_for: int | None = None) -> Fact:
        """With a good that the other is known to hold, this is what EFX grants."""
        row = self.values[agent]
        parts = (agent, row, 1), (other, row, -1)
        if but_for is None:
            return Fact(Bound("envy-free", agent, other=other), 0, parts, len(row))
        return Fact(Bound("efx", agent, (but_for,), other=other), row.get(but_for, 0), parts, len(row))

    # Facts about counts. Seats, pins and conflicts need none, since every leaf heeds them.

    @cached_property
    def tally(self) -> Tally:
        counts = counts_of(self.instance) if self.instance.terms else []
        return Tally(self.instance, [c for c in counts if c.rule in ("load", "clash", "quota")], ())

    def cells(self, pairs: Iterable[Pair]) -> dict[int, list[Pair]]:
        """The pairs in each count that has some, or that needs some."""
        members: dict[int, list[Pair]] = defaultdict(list, {cell: [] for cell in self.tally.breached()})
        for good, agent in pairs if self.tally.counts else ():
            for cell in self.tally.cells(agent, good):
                members[cell].append((good, agent))
        return members

    def count_fact(self, cell: int, is_least: bool) -> Fact:
        count, (agents, goods) = self.tally.count_of(cell), self.tally.members(cell)
        sign, constant = (1, -count.least) if is_least else (-1, count.most)
        if count.rule == "load":
            return Fact(Bound("load", min(agents)), constant, ((min(agents), None, sign),), 1)
        ones = dict.fromkeys(goods, 1)
        if count.per == "group":
            return Fact(Bound("quota", quota=count.quota), constant, ((None, ones, sign),), len(ones))
        named: Collection[int] = goods if count.per == "good" or count.rule == "clash" else ()
        entry = Bound(count.rule, min(agents) if count.per == "agent" else None, (*named,), count.quota)
        cost = (len(agents) * len(ones)) ** (2 if count.rule == "clash" else 1)
        return Fact(entry, constant, tuple((agent, ones, sign) for agent in agents), cost)

    def terms_of(self, fact: Fact) -> Iterator[tuple[Pair, int]]:
        for who, amounts, sign in fact.parts:
            for agent in self.agents if who is None else (who,):
                for good in self.goods if amounts is None else amounts:
                    yield (good, agent), sign * (1 if amounts is None else amounts[good])
