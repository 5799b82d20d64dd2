"""The checker for EFX certificates. Usage: python checker.py CERTIFICATE...

This file is all that you have to trust. It needs only the standard library of Python 3.9 or later,
so a lone copy works. It checks every field of a certificate except `notes`, with exact arithmetic.

An allocation X is EFX if v_i(X_i) >= v_i(X_j - g) for all agents i, j and every good g in X_j.

Exit code: 0 if every certificate holds, and 1 only if one is rejected. Any other code is no verdict:
2 cannot read or write, 3 out of memory, 70 a bug in this file, 130 interrupted, 141 closed pipe.
"""

import sys

# The file keeps to the syntax of Python 3.6, so that an old interpreter gets as far as this.
if sys.version_info < (3, 9):
    sys.stderr.write("This checker needs Python 3.9 or later. Nothing was checked.\n")
    sys.exit(2)

import gc
import json
import math
import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, Optional, Union

Number = Union[int, Fraction]
Goods = Collection[str]

NUMBER_LIMIT = 10**400
DENOMINATOR_LIMIT = 10**2000  # on the common denominator of one agent's numbers


class Rejected(Exception):
    """The certificate does not hold. `witness` gives the facts of the message by name."""

    def __init__(self, message: str, **witness: object) -> None:  # a SyntaxError? Use Python 3.9 or later.
        super().__init__(message)
        self.witness = witness


# Reading JSON values strictly


def show(value: object) -> str:
    """A value as it may safely appear in a message."""
    if type(value) is not str:
        return f"a value of type {type(value).__name__}"
    printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in value[:80])
    return f'"{printable}{"..." * (len(value) > 80)}"'


def require(condition: object, message: str) -> None:
    if not condition:
        raise Rejected(message)


def record(value: Any, where: str, required: set[str], optional: Collection[str] = ()) -> None:
    """Require an object with the required fields and no unknown ones."""
    if not (isinstance(value, dict) and value.keys() == required):
        require(isinstance(value, dict), f"{where} must be an object")
        for field in value:
            require(field in required or field in optional, f"{where} has the unknown field {show(field)}")
        for field in sorted(required):
            require(field in value, f"{where} lacks the field {show(field)}")


def names(value: Any, where: str, known: Optional[set[str]], container: Any = list) -> set[str]:
    """The distinct names in a list, or the keys of an object, all among the `known` ones."""
    if not (type(value) is container and {str}.issuperset(map(type, value))):
        raise Rejected(f"{where} must be {'a list of' if container is list else 'an object keyed by'} names")
    found = set(value)
    if len(found) < len(value):
        raise Rejected(f"{where} names {show(Counter(value).most_common(1)[0][0])} twice")
    if known is not None and not found <= known:
        raise Rejected(f"{where} names {show(min(found - known))}, which does not belong there")
    return found


def number(value: Any, where: str) -> Number:
    """A non-negative JSON integer, or a string such as "7/2" or "0.25"."""
    if type(value) is str and re.fullmatch(r"[0-9]{1,400}(\.[0-9]{1,399}|/[1-9][0-9]{0,399})?", value):
        return Fraction(value)
    if type(value) is int and 0 <= value < NUMBER_LIMIT:
        return value
    raise Rejected(f'{where} must be 0 or more, in at most 400 digits: an integer, or a string like "7/2"')


def numbers(values: dict[Any, Any], where: str) -> dict[Any, Number]:
    """The same object with exact numbers as its values."""
    given = values.values()
    if set(map(type, given)) == {int} and min(given) >= 0 and max(given) < NUMBER_LIMIT:
        return values
    exact = {key: number(value, f"each number in {where}") for key, value in values.items()}
    common = 1
    for denominator in {value.denominator for value in exact.values()}:
        common = math.lcm(common, denominator)
        require(common < DENOMINATOR_LIMIT, f"the common denominator of {where} is too long")
    return exact


# Valuations. Each is monotone, is 0 on the empty set, and mentions only its agent's own edges.


class Valuation:
    def value(self, goods: Goods) -> Number:
        raise NotImplementedError

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        """For each of the goods, the value of the others."""
        raise NotImplementedError

    def singles_above(self, edges: Goods, level: Number) -> list[str]:
        """The edges that are worth more than `level` alone."""
        return [good for good in edges if self.value([good]) > level]

    def value_by_holder(self, edges: Goods, holder: dict[str, str]) -> dict[Optional[str], Number]:
        """The value of each bundle with some of these edges in it. None stands for the free goods."""
        shares: dict[Optional[str], list[str]] = {}
        for good in edges:
            shares.setdefault(holder.get(good), []).append(good)
        return {agent: self.value(share) for agent, share in shares.items()}


class Weighted(Valuation):
    """The sum of a weight for each good, on which three kinds build."""

    def __init__(self, raw: dict[str, Any], edges: set[str], *more_fields: str) -> None:
        record(raw, "the valuation", {"kind", "values", *more_fields})
        if not (type(raw["values"]) is dict and edges.issuperset(raw["values"])):
            names(raw["values"], '"values", which may name only her own edges,', edges, dict)  # rejects
        self.weights = numbers(raw["values"], '"values"')

    def value(self, goods: Goods) -> Number:
        return sum([self.weights.get(good, 0) for good in goods])

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        total = Weighted.value(self, goods)
        return {good: total - self.weights.get(good, 0) for good in goods}


class Additive(Weighted):
    """The two methods give what the general ones do, only faster."""

    def value_by_holder(self, edges: Goods, holder: dict[str, str]) -> dict[Optional[str], Number]:
        totals: dict[Optional[str], Number] = {}
        for agent, weight in zip(list(map(holder.get, self.weights)), self.weights.values()):
            totals[agent] = totals[agent] + weight if agent in totals else weight
        return totals

    def singles_above(self, edges: Goods, level: Number) -> list[str]:
        return [good for good, weight in self.weights.items() if weight > level]


class BudgetAdditive(Weighted):
    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        super().__init__(raw, edges, "budget")
        self.budget = number(raw["budget"], '"budget"')

    def value(self, goods: Goods) -> Number:
        return min(self.budget, super().value(goods))

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        return {good: min(self.budget, rest) for good, rest in super().values_less_each(goods).items()}


class KDemand(Weighted):
    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        super().__init__(raw, edges, "k")
        self.k = raw["k"]
        require(type(self.k) is int and self.k >= 1, '"k" must be an integer, 1 or more')

    def value(self, goods: Goods) -> Number:
        return sum(sorted((self.weights.get(good, 0) for good in goods), reverse=True)[: self.k])

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        """Without one of the best k, the next best takes its place."""
        ranked = sorted((self.weights.get(good, 0) for good in goods), reverse=True)
        total, next_best = sum(ranked[: self.k]), ranked[self.k] if self.k < len(ranked) else 0
        return {good: total - max(0, self.weights.get(good, 0) - next_best) for good in goods}


class Coverage(Valuation):
    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        record(raw, "the valuation", {"kind", "covers", "weights"})
        elements = names(raw["weights"], '"weights"', None, dict)
        self.weights = numbers(raw["weights"], '"weights"')
        names(raw["covers"], '"covers", which may name only her own edges,', edges, dict)
        self.covers = {good: names(listed, "a cover", elements) for good, listed in raw["covers"].items()}

    def value(self, goods: Goods) -> Number:
        return sum(self.weights[e] for e in {e for good in goods for e in self.covers.get(good, ())})

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        total, times = self.value(goods), Counter(e for good in goods for e in self.covers.get(good, ()))
        return {
            g: total - sum(self.weights[e] for e in self.covers.get(g, ()) if times[e] == 1) for g in goods
        }


class Table(Valuation):
    """A bundle is worth its best listed subset, or 0."""

    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        record(raw, "the valuation", {"kind", "bundles"})
        require(type(raw["bundles"]) is list, '"bundles" must be a list')
        rows = {}
        for row in raw["bundles"]:
            record(row, "a bundle", {"goods", "value"})
            rows[frozenset(names(row["goods"], "a bundle of her own edges", edges))] = row["value"]
        require(len(rows) == len(raw["bundles"]), "the table lists a bundle twice")
        self.rows = numbers(rows, "the table")
        require(self.rows.pop(frozenset(), 0) == 0, "the empty bundle must be worth 0")
        # Each row is filed under one of its goods, best rows first.
        frequency = Counter(good for row in self.rows for good in row)
        self.filed: dict[str, list[frozenset[str]]] = {good: [] for good in frequency}
        for row in sorted(self.rows, key=self.rows.__getitem__, reverse=True):
            self.filed[min(row, key=frequency.__getitem__)].append(row)
        self.nearly_full = 2 ** len(frequency) <= 16 * len(self.rows)
        self.known: dict[frozenset[str], Number] = {frozenset(): 0, **self.rows}
        for row, value in self.rows.items():
            if self.best_below(row) > value:
                subset = next(other for other in self.rows if other < row and self.rows[other] > value)
                listed = [", ".join(map(show, sorted(goods))) for goods in (row, subset)]
                raise Rejected("the table is not monotone: [{}] is worth less than [{}]".format(*listed))

    def best_below(self, goods: frozenset[str]) -> Number:
        """The value of the best listed proper subset."""
        if self.nearly_full:
            return max(self.look_up(goods - {good}) for good in goods)
        best = (next(filter(goods.__gt__, self.filed[good]), None) for good in goods)
        return max((self.rows[row] for row in best if row), default=0)

    def look_up(self, goods: frozenset[str]) -> Number:
        if goods not in self.known:
            self.known[goods] = self.best_below(goods)
        return self.known[goods]

    def value(self, goods: Goods) -> Number:
        return self.look_up(frozenset(good for good in goods if good in self.filed))

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        """For each good, the best listed subset that does without it."""
        rests: dict[str, Number] = dict.fromkeys(goods, 0)
        needed = frozenset(goods)  # the goods that are in every row so far
        inside = [row for good in goods for row in self.filed.get(good, ()) if row <= needed]
        for row in sorted(inside, key=self.rows.__getitem__, reverse=True):
            rests.update(dict.fromkeys(needed - row, self.rows[row]))
            needed &= row
        return rests


class Bonus(Valuation):
    """A base valuation, plus a bonus for one good in any bundle of positive base value."""

    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        record(raw, "the valuation", {"kind", "base", "good", "bonus"})
        require(
            type(raw["base"]) is dict and raw["base"].get("kind") != "bonus", '"base" must be another kind'
        )
        self.base = read_valuation(raw["base"], edges)
        (self.good,) = names([raw["good"]], '"good", one of her own edges,', edges)
        self.bonus = number(raw["bonus"], '"bonus"')

    def value(self, goods: Goods) -> Number:
        value = self.base.value(goods)
        return value + self.bonus if value > 0 and self.good in goods else value

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        bonus, rests = self.bonus if self.good in goods else 0, self.base.values_less_each(goods)
        return {
            good: rest + bonus if rest > 0 and good != self.good else rest for good, rest in rests.items()
        }


KINDS = {
    "additive": Additive,
    "budget-additive": BudgetAdditive,
    "k-demand": KDemand,
    "coverage": Coverage,
    "table": Table,
    "bonus": Bonus,
}


def read_valuation(raw: Any, edges: set[str]) -> Valuation:
    kind = raw.get("kind") if type(raw) is dict else None
    if type(kind) is not str or kind not in KINDS:
        raise Rejected(f'the valuation must be an object whose "kind" is one of {", ".join(KINDS)}')
    valuation: Valuation = KINDS[kind](raw, edges)
    return valuation


class Instance:
    def __init__(self, raw: Any) -> None:
        record(raw, '"instance"', {"format", "agents", "goods", "valuations"})
        require(raw["format"] == "efx-instance/1", 'the format of the instance must be "efx-instance/1"')
        self.agents = names(raw["agents"], '"agents"', None)
        self.goods = names(raw["goods"], '"goods"', None, dict)
        self.endpoints: dict[str, list[str]] = raw["goods"]
        self.incident: dict[str, list[str]] = {agent: [] for agent in raw["agents"]}
        for good, endpoints in self.endpoints.items():
            if type(endpoints) is not list:
                raise Rejected(f"the endpoints of {show(good)} must be a list")
            for agent in endpoints:
                try:
                    self.incident[agent].append(good)
                except (KeyError, TypeError):
                    raise Rejected(f"the endpoint {show(agent)} of {show(good)} is not an agent") from None
        valued = names(raw["valuations"], '"valuations"', self.agents, dict)
        require(valued == self.agents, "every agent must have a valuation")
        self.valuations: dict[str, Valuation] = {}
        self.worth = cache(lambda agent, goods, valuations=self.valuations: valuations[agent].value(goods))
        for agent, listed in self.incident.items():
            try:
                edges = set(listed)
                require(len(edges) == len(listed), "she is an endpoint of one good twice")
                self.valuations[agent] = read_valuation(raw["valuations"][agent], edges)
            except Rejected as error:
                raise Rejected(f"agent {show(agent)}: {error}") from None


# Allocations


class Allocation:
    """Disjoint bundles. Making one checks that they are EFX, and notes who is envied."""

    def __init__(self, instance: Instance, raw: Any, where: str) -> None:
        names(raw, where, instance.agents, dict)
        self.instance = instance
        self.bundles: dict[str, list[str]] = raw
        require({list}.issuperset(map(type, raw.values())), f"each bundle of {where} must be a list")
        given = [good for bundle in raw.values() for good in bundle]
        require({str}.issuperset(map(type, given)), f"each bundle of {where} must hold only names")
        self.holder: dict[str, str] = {good: agent for agent, bundle in raw.items() for good in bundle}
        if len(self.holder) < len(given) or not instance.goods.issuperset(given):
            names(given, where, instance.goods)  # rejects, naming the repeated or unknown good
        self.own: dict[str, Number] = {}
        self.envier: dict[str, str] = {}
        self.prefer_free_goods: list[str] = []
        for agent, edges in instance.incident.items():
            # Other goods add nothing for her, so she can envy only the holders of her own edges.
            values = instance.valuations[agent].value_by_holder(edges, self.holder)
            own = self.own[agent] = values.get(agent, 0)
            for other, value in values.items():
                if value <= own:
                    continue
                if other is None:
                    self.prefer_free_goods.append(agent)
                else:
                    self.envier[other] = agent
                    self.check_envy_is_up_to_any_good(agent, other, where)

    def check_envy_is_up_to_any_good(self, agent: str, other: str, where: str) -> None:
        rests = self.instance.valuations[agent].values_less_each(self.bundles[other])
        dropped = max(rests, key=rests.__getitem__)
        own, rest = self.own[agent], rests[dropped]
        if rest > own:
            message = (
                f"{where} is not EFX: {show(agent)} envies {show(other)} even without {show(dropped)}; "
                f"she values her own bundle at {own} and the rest of the other at {rest}"
            )
            raise Rejected(message, agent=agent, envies=other, without=dropped, own_value=own, value=rest)

    def check_orientation(self, where: str) -> None:
        for good, agent in self.holder.items():
            if agent not in self.instance.endpoints[good]:
                message = f"{where} is not an orientation: {show(agent)} is not an endpoint of {show(good)}"
                raise Rejected(message, agent=agent, good=good)


def check_allocation(instance: Instance, certificate: dict[str, Any]) -> None:
    allocation = Allocation(instance, certificate["allocation"], "the allocation")
    left_over = names(certificate.get("unallocated", []), '"unallocated"', instance.goods)
    if len(allocation.holder) + len(left_over) != len(instance.goods) or left_over & allocation.holder.keys():
        good = min(instance.goods.difference(allocation.holder) ^ left_over)
        state = "both allocated and unallocated" if good in left_over else "given to nobody"
        raise Rejected(f"{show(good)} is {state}", good=good)
    if certificate["claim"] == "efx-orientation":
        allocation.check_orientation("the allocation")


def check_construction(instance: Instance, raw: Any) -> None:
    """Properties (1)-(4) of Lianeas, Sgouritsa and Sotiriou, in the version of the stated theorem."""
    record(raw, '"construction"', {"theorem", "root", "orientation"})
    theorem, root = raw["theorem"], raw["root"]
    require(type(theorem) is int and theorem in (1, 2), '"theorem" must be 1 or 2')
    require(type(root) is str and root in instance.agents, f"the root {show(root)} is not an agent")

    where = "Property (1) fails: the partial orientation"
    partial = Allocation(instance, raw["orientation"], where)
    partial.check_orientation(where)

    def fail(item: int, agent: str, what: str) -> Rejected:
        return Rejected(f"Property ({item}) fails: {show(agent)} {what}", property=item, agent=agent)

    if root in partial.envier:
        raise fail(2, root, f"is the root, and {show(partial.envier[root])} envies her")
    holders_at_root = {partial.holder.get(good) for good in instance.incident[root]}
    for good in instance.incident[root]:
        for agent in instance.endpoints[good]:
            if agent in partial.envier and agent not in holders_at_root:
                raise fail(2, agent, "is an envied neighbour of the root, but holds no edge of the root")

    # By monotonicity, only an agent who prefers all her free goods together can break (3) or (4).
    first_of: dict[frozenset[str], str] = {}  # a patch goes by the name of one of its goods
    patch_of = cache(lambda good: first_of.setdefault(frozenset(instance.endpoints[good]), good))
    for agent in partial.prefer_free_goods:
        valuation, edges, own = instance.valuations[agent], instance.incident[agent], partial.own[agent]
        if theorem == 1:  # single free goods
            preferred = [[good] for good in valuation.singles_above(edges, own) if good not in partial.holder]
        else:  # all the free goods with the same endpoints
            patches: dict[str, list[str]] = {}
            for good in edges:
                if good not in partial.holder:
                    patches.setdefault(patch_of(good), []).append(good)
            preferred = [goods for goods in patches.values() if valuation.value(goods) > own]
        if preferred:
            raise fail(3, agent, f"prefers the free {', '.join(map(show, preferred[0][:9]))} to her bundle")
    for agent in partial.prefer_free_goods:
        if (agent in partial.envier) if theorem == 1 else (agent != root):
            raise fail(4, agent, "prefers all her free goods together to her bundle")


# Refutations. A literal is a triple (good, whether it goes to the agent, agent).

Literal = tuple[str, bool, str]


class Clause(NamedTuple):
    """One of the literals holds; or `envier`, if there is one, holds an edge of hers outside `spared`."""

    agents: dict[tuple[str, bool], set[str]]  # the literals, grouped by all but their agent
    envier: Optional[str] = None
    spared: Goods = ()


def clause_of(literals: Iterable[Literal]) -> Clause:
    agents: dict[tuple[str, bool], set[str]] = {}
    for good, held, agent in literals:
        agents.setdefault((good, held), set()).add(agent)
    return Clause(agents)


def lemma_clause(instance: Instance, raw: Any, where: str) -> Clause:
    """The clause that a true envy lemma gives. Every EFX allocation satisfies it.

    If the other holds `bundle` and `good`, and the agent's own edges lie in `within`, then by
    monotonicity she prefers the other's bundle without `good` to her own.
    """
    record(raw, where, {"agent", "other", "bundle", "good", "within"})
    agent, other = raw["agent"], raw["other"]
    names([agent, other], f"{where}, which needs two agents,", instance.agents)
    bundle = names(raw["bundle"], f"the bundle of {where}", instance.goods)
    taken = names([*raw["bundle"], raw["good"]], f"the bundle and the good of {where}", instance.goods)
    within = names(raw["within"], f'"within" of {where}', instance.goods)
    low, high = instance.worth(agent, frozenset(within)), instance.worth(agent, frozenset(bundle))
    if not low < high:
        raise Rejected(f'{where} is false: {show(agent)} values "within" at {low} and "bundle" at {high}')
    literals, spared = [(good, False, other) for good in taken], within | taken
    if len(instance.incident[agent]) > 2 * len(spared):  # written out, the clause could dwarf its lemma
        return Clause(clause_of(literals).agents, agent, spared)
    return clause_of(
        literals + [(good, True, agent) for good in instance.incident[agent] if good not in spared]
    )


class Propagation:
    """What follows, hint by hint, from assuming that a clause is false."""

    def __init__(self, instance: Instance, clause: Clause) -> None:
        self.instance = instance
        self.known: dict[tuple[str, bool], set[str]] = defaultdict(set)  # the true literals
        self.known.update({(good, not held): set(agents) for (good, held), agents in clause.agents.items()})
        self.full: set[str] = set()  # goods that nobody holds but their known holders
        self.in_reach: dict[str, list[str]] = {}  # for each envier so far, the edges that she may hold

    def possible(self, good: str, held: bool, agents: set[str]) -> set[str]:
        """The agents for whom this literal is not yet false."""
        if held and good in self.full:
            agents = agents & self.known[good, True]
        return agents - self.known[good, not held]

    def apply_clause(self, clause: Clause) -> int:
        """The number of its literals that are not false. If that is one, it is now true."""
        left = [
            (*key, agent) for key, agents in clause.agents.items() for agent in self.possible(*key, agents)
        ]
        if clause.envier is not None:
            edges = self.in_reach.get(clause.envier, self.instance.incident[clause.envier])
            edges = self.in_reach[clause.envier] = [
                g for g in edges if self.possible(g, True, {clause.envier})
            ]
            left += [(good, True, clause.envier) for good in edges if good not in clause.spared]
        if len(left) == 1:
            good, held, agent = left[0]
            self.known[good, held].add(agent)
        return len(left)

    def apply_good(self, good: str, candidates: set[str]) -> int:
        """The same for the fact that exactly one of the candidates holds the good, and nobody else does."""
        if len(self.known[good, True]) > 1:
            return 0
        if self.known[good, True]:
            self.full.add(good)
        return self.apply_clause(Clause({(good, True): candidates}))


def follows(instance: Instance, clause: Clause, hints: Iterable[Union[Clause, tuple[str, set[str]]]]) -> bool:
    """Whether assuming the clause false leads, by unit propagation along the hints, to a conflict.

    A hint is an earlier clause, or a good with the agents of whom exactly one holds it.
    """
    state, applied = Propagation(instance, clause), set()
    for hint in hints:
        if not isinstance(hint, Clause):
            left = state.apply_good(*hint)
        elif id(hint) in applied:  # it has nothing more to give
            continue
        else:
            applied.add(id(hint))
            left = state.apply_clause(hint)
        if left != 1:
            return left == 0
    return False


def check_refutation(instance: Instance, raw: Any, orientation: bool) -> None:
    record(raw, '"refutation"', {"lemmas", "variables", "proof"})
    require(all(type(part) is list for part in raw.values()), "the parts of a refutation must be lists")
    clauses = [lemma_clause(instance, lemma, f"lemma {k}") for k, lemma in enumerate(raw["lemmas"], 1)]
    candidates = cache(lambda good: set(instance.endpoints[good]) if orientation else instance.agents)
    literals: dict[int, Literal] = {}
    for k, pair in enumerate(raw["variables"], 1):
        require(type(pair) is list and len(pair) == 2, f"variable {k} must be a good and an agent")
        (good,) = names(pair[:1], f"variable {k}", instance.goods)
        (agent,) = names(pair[1:], f"variable {k}", instance.agents)
        literals[k], literals[-k] = (good, True, agent), (good, False, agent)
    for k, step in enumerate(raw["proof"], 1):
        where = f"step {k} of the proof"
        record(step, where, {"clause", "hints"})
        require(all(type(part) is list for part in step.values()), f"the parts of {where} must be lists")
        require(all(type(x) is int and x in literals for x in step["clause"]), f"{where} has a bad literal")
        hints: list[Union[Clause, tuple[str, set[str]]]] = []
        for hint in step["hints"]:
            if type(hint) is str and hint in instance.goods:
                hints.append((hint, candidates(hint)))
            else:
                require(type(hint) is int and 1 <= hint <= len(clauses), f"{where} has a bad hint")
                hints.append(clauses[hint - 1])
        clauses.append(clause_of(literals[x] for x in step["clause"]))
        require(follows(instance, clauses[-1], hints), f"{where} does not follow from its hints")
    require(raw["proof"] and not clauses[-1].agents, "the proof does not end with the empty clause")


# Certificates

CLAIMS = {
    "efx-allocation": ({"allocation"}, "a complete EFX allocation"),
    "efx-orientation": ({"allocation"}, "a complete EFX orientation"),
    "efx-partial": ({"allocation", "unallocated"}, "a partial EFX allocation"),
    "no-efx-allocation": ({"refutation"}, "no complete EFX allocation exists"),
    "no-efx-orientation": ({"refutation"}, "no complete EFX orientation exists"),
}


def check(certificate: Any) -> str:
    """Return what the certificate establishes, or raise `Rejected`."""
    require(type(certificate) is dict, "a certificate must be an object")
    require(certificate.get("format") == "efx-certificate/1", '"format" must be "efx-certificate/1"')
    claim = certificate.get("claim")
    require(type(claim) is str and claim in CLAIMS, f'"claim" must be one of {", ".join(CLAIMS)}')
    evidence = CLAIMS[claim][0]
    optional = ["notes", "construction"] if "allocation" in evidence else ["notes"]
    record(certificate, "the certificate", {"format", "instance", "claim", *evidence}, optional)
    require(type(certificate.get("notes", {})) is dict, '"notes" must be an object')
    instance = Instance(certificate["instance"])
    if "refutation" in evidence:
        check_refutation(instance, certificate["refutation"], orientation=claim == "no-efx-orientation")
    else:
        check_allocation(instance, certificate)
    if "construction" in certificate:
        check_construction(instance, certificate["construction"])
    return statement(certificate)


def statement(certificate: dict[str, Any]) -> str:
    """What a certificate establishes if it holds, and no more."""
    words = CLAIMS[certificate["claim"]][1]
    if "unallocated" in certificate:
        left, goods = len(certificate["unallocated"]), len(certificate["instance"]["goods"])
        words += f", with {left} of {goods} goods left over"
    if "construction" in certificate:
        theorem = certificate["construction"]["theorem"]
        words += f"; the recorded orientation has Properties (1)-(4) of Theorem {theorem}"
    return words


def parse(data: Union[bytes, str]) -> Any:
    """Parse JSON. Raises `Rejected` for a repeated key, and `ValueError` for what is not JSON."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            names([key for key, _ in pairs], "an object", None)
        return result

    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a JSON number")

    try:
        return json.loads(data, object_pairs_hook=unique, parse_constant=refuse)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def judge(path: str) -> tuple[int, str]:
    """The exit code and the verdict for one file, or for standard input if `path` is "-"."""
    try:
        try:
            with open(0 if path == "-" else path, "rb") as file:
                certificate = parse(file.read())
        except (OSError, ValueError) as error:
            return 2, f"UNREADABLE: {error}"
        return 0, f"valid: {check(certificate)}"
    except Rejected as error:
        return 1, f"REJECTED: {error}"
    except MemoryError:
        return 3, "NOT CHECKED: out of memory"
    except Exception as error:
        return 70, f"NOT CHECKED: the checker failed with {error!a}"


def stop(exit_code: int, message: str) -> int:
    with suppress(OSError):
        os.write(2, f"{message}\n".encode())
    return exit_code


def main(paths: list[str]) -> int:
    if not paths or paths[0] in ("-h", "--help"):
        return stop(2, __doc__)
    if sys.stdout is None:
        return stop(2, "The verdict cannot be written: standard output is closed.")
    worst = 0
    try:
        for path in paths:
            exit_code, verdict = judge(path)
            worst = max(worst, exit_code)
            line = f"{path if path.isprintable() else show(path)}: {verdict}"
            print(
                line.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding), flush=True
            )
    except BrokenPipeError:
        return 141
    except OSError as error:
        return stop(2, f"The verdict cannot be written: {error.strerror}.")
    except KeyboardInterrupt:
        return stop(130, "Interrupted.")
    return worst


if __name__ == "__main__":
    gc.disable()  # nothing here forms cycles, and collecting doubles the time on large files
    os._exit(main(sys.argv[1:]))  # a normal exit would retry a failed write, and change the code
