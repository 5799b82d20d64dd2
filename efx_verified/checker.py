"""The checker for EFX certificates. Usage: python checker.py CERTIFICATE...

This file is all that you have to trust. It needs only the standard library of Python 3.9 or later,
so a lone copy works. It checks every field of a certificate except `notes`, with exact arithmetic.

An allocation X is EFX if v_i(X_i) >= v_i(X_j - g) for all agents i, j and every good g in X_j.
Format 2 adds constraints, chores and entitlements; `Assignment` says what is claimed then.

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
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from decimal import Context
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import Any, NamedTuple, Optional, Union

Number = Union[int, Fraction]
Goods = Collection[str]
Comparisons = Iterator[tuple[str, dict[str, Number], Number]]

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


def figure(value: Number) -> str:
    """A number for a message: rounded if it is long, since Python may refuse to write it out."""
    above, below = value.as_integer_ratio()
    return str(value) if max(above, below) < 10**40 else f"about {Context().divide(above, below):.5e}"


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


class Capped(KDemand):
    """What an additive agent can make of a bundle without a clash, if she may hold only k goods."""

    def __init__(self, weights: dict[str, Number], k: int) -> None:
        self.weights, self.k = weights, k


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


# Instances

CONSTRAINTS = ("seats", "loads", "conflicts", "clashes")
TERMS = (*CONSTRAINTS, "chores", "entitlements")


class Instance:
    def __init__(self, raw: Any, format_2: bool = False) -> None:
        has_terms = format_2 and type(raw) is dict and raw.get("format") == "efx-instance/2"
        record(raw, '"instance"', {"format", "agents", "goods", "valuations"}, TERMS if has_terms else ())
        require(
            has_terms or raw["format"] == "efx-instance/1",
            'the format of the instance must be "efx-instance/1", or in format 2 "efx-instance/2"',
        )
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
        for agent, listed in self.incident.items():
            try:
                edges = set(listed)
                require(len(edges) == len(listed), "she is an endpoint of one good twice")
                self.valuations[agent] = read_valuation(raw["valuations"][agent], edges)
            except Rejected as error:
                raise Rejected(f"agent {show(agent)}: {error}") from None
        self.terms = Terms(self, raw)
        ends, incident = self.endpoints, self.incident
        self.adjacent = cache(lambda name, is_good: set(ends[name] if is_good else incident[name]))
        self.worth = cache(lambda agent, goods, valuations=self.valuations: valuations[agent].value(goods))


class Terms:
    """The fields of format 2. Without them, each good has one holder, who may be anyone."""

    def __init__(self, instance: Instance, raw: dict[str, Any]) -> None:
        self.good_count = len(instance.goods)
        self.stated_seats = self.bounds(raw.get("seats", {}), '"seats"', instance.goods, False)
        self.stated_loads = self.bounds(raw.get("loads", {}), '"loads"', instance.agents, True)
        self.conflicts: dict[str, set[str]] = defaultdict(set)
        for agent in sorted(names(raw.get("conflicts", {}), '"conflicts"', instance.agents, dict)):
            self.conflicts[agent] = names(raw["conflicts"][agent], "a list of conflicts", instance.goods)
        self.clashes: dict[str, set[str]] = defaultdict(set)
        require(type(raw.get("clashes", [])) is list, '"clashes" must be a list')
        for pair in raw.get("clashes", []):
            require(len(names(pair, "a clash", instance.goods)) == 2, "a clash must name two goods")
            self.clashes[pair[0]].add(pair[1])
            self.clashes[pair[1]].add(pair[0])
        self.chores = raw.get("chores", False)
        require(type(self.chores) is bool, '"chores" must be true or false')
        names(raw.get("entitlements", {}), '"entitlements"', instance.agents, dict)
        self.entitlements = numbers(raw.get("entitlements", {}), '"entitlements"')
        require(all(self.entitlements.values()), "each entitlement must be above 0")
        require(
            not (any(map(raw.get, CONSTRAINTS)) and (self.chores or self.entitlements)),
            "chores and entitlements cannot be combined with constraints",
        )
        for agent, valuation in instance.valuations.items() if any(map(raw.get, TERMS)) else ():
            if not isinstance(valuation, Additive):
                raise Rejected(f"the fields of format 2 need additive values, which {show(agent)} lacks")
            require(not valuation.value(self.conflicts[agent]), f"{show(agent)} values one of her conflicts")
            if agent in self.stated_loads:
                instance.valuations[agent] = Capped(valuation.weights, self.load(agent)[1])

    def bounds(self, raw: Any, where: str, known: set[str], open_ended: bool) -> dict[str, tuple[int, int]]:
        names(raw, where, known, dict)
        bounds = {}
        for name, pair in raw.items():
            message = f"{where} of {show(name)} must be [least, most], with 0 <= least <= most"
            require(type(pair) is list and len(pair) == 2 and type(pair[0]) is int, message)
            least, most = pair
            if most is None and open_ended:
                most = max(least, self.good_count)
            require(type(most) is int and 0 <= least <= most < NUMBER_LIMIT, message)
            bounds[name] = least, most
        return bounds

    def seats(self, good: str) -> tuple[int, int]:
        return self.stated_seats.get(good, (1, 1))

    def load(self, agent: str) -> tuple[int, int]:
        return self.stated_loads.get(agent, (0, self.good_count))

    def entitlement(self, agent: str) -> Number:
        return self.entitlements.get(agent, 1)

    def obstacle(self, agent: str, goods: set[str]) -> str:
        """Why the agent may not hold all these goods, or "" if she may."""
        if len(goods) > self.load(agent)[1]:
            return f"{len(goods)} goods, above her most of {self.load(agent)[1]}"
        for good in sorted(goods):
            if good in self.conflicts[agent]:
                return f"{show(good)}, with which she has a conflict"
            if self.clashes[good] & goods:
                return f"{show(good)} and {show(min(self.clashes[good] & goods))}, which clash"
        return ""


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
                f"she values her own bundle at {figure(own)} and the rest of the other at {figure(rest)}"
            )
            raise Rejected(message, agent=agent, envies=other, without=dropped, own_value=own, value=rest)

    def check_orientation(self, where: str) -> None:
        for good, agent in self.holder.items():
            if agent not in self.instance.endpoints[good]:
                message = f"{where} is not an orientation: {show(agent)} is not an endpoint of {show(good)}"
                raise Rejected(message, agent=agent, good=good)


def check_allocation(instance: Instance, certificate: dict[str, Any]) -> bool:
    """Returns whether it is also envy-free."""
    allocation = Allocation(instance, certificate["allocation"], "the allocation")
    left_over = names(certificate.get("unallocated", []), '"unallocated"', instance.goods)
    if len(allocation.holder) + len(left_over) != len(instance.goods) or left_over & allocation.holder.keys():
        good = min(instance.goods.difference(allocation.holder) ^ left_over)
        state = "both allocated and unallocated" if good in left_over else "given to nobody"
        raise Rejected(f"{show(good)} is {state}", good=good)
    if certificate["claim"] == "efx-orientation":
        allocation.check_orientation("the allocation")
    return not allocation.envier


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


class Assignment:
    """Bundles under the terms of format 2. Making one checks that they are feasible."""

    def __init__(self, instance: Instance, raw: Any, orientation: bool) -> None:
        names(raw, "the allocation", instance.agents, dict)
        self.instance, self.terms, self.listed = instance, instance.terms, raw
        self.bundles: dict[str, set[str]] = {}
        self.holders: dict[str, list[str]] = {good: [] for good in instance.endpoints}
        for agent, edges in instance.incident.items():
            who = show(agent)
            bundle = self.bundles[agent] = names(raw.get(agent, []), f"the bundle of {who}", instance.goods)
            obstacle, least = self.terms.obstacle(agent, bundle), self.terms.load(agent)[0]
            require(not obstacle, f"{who} holds {obstacle}")
            require(len(bundle) >= least, f"{who} holds {len(bundle)} goods, below her least of {least}")
            if orientation:
                names(raw.get(agent, []), f"the bundle of {who}, which may hold only her edges,", set(edges))
            for good in bundle:
                self.holders[good].append(agent)
        for good, holders in self.holders.items():
            least, most = self.terms.seats(good)
            if not least <= len(holders) <= most:
                raise Rejected(f"{show(good)} has {len(holders)} holders, not {least} to {most}", good=good)

    def check_envy(self, name: str) -> bool:
        """EFX, or EF1, which says "some g" for "every g". Returns whether nobody envies at all.

        With w for the entitlements:

        Goods: v_i(X_i) / w_i >= u_i(X_j - g) / w_j for every g in X_j that i does not hold too.
        Chores: v_i(X_i - g) / w_i <= v_i(X_j) / w_j for every g in X_i.
        u_i counts only as many of the best goods as i may hold.
        """
        pick, envy_free = max if name == "EFX" else min, True
        for agent, edges in self.instance.incident.items():
            shares: dict[str, list[str]] = {}
            for good in edges:
                for holder in self.holders[good]:
                    shares.setdefault(holder, []).append(good)
            own = self.instance.valuations[agent].value(shares.pop(agent, []))
            compare = self.rests_of_chores if self.terms.chores else self.rests_of_goods
            for other, rests, allowed in compare(agent, own, shares):
                dropped, envy_free = pick(rests, key=rests.__getitem__), False
                if rests[dropped] > allowed:
                    raise Rejected(
                        f"the allocation is not {name}: {show(agent)} envies {show(other)} even without "
                        f"{show(dropped)}; she puts the rest at {figure(rests[dropped])}, "
                        f"where {figure(allowed)} is fair",
                        agent=agent,
                        envies=other,
                        without=dropped,
                    )
        return envy_free

    def rests_of_goods(self, agent: str, own: Number, shares: dict[str, list[str]]) -> Comparisons:
        """Each envied agent, her bundle's value less each good, and the most that this may be."""
        valuation, mine, weight = self.instance.valuations[agent], self.bundles[agent], self.terms.entitlement
        for other, share in shares.items():
            if valuation.value(share) * weight(agent) > own * weight(other):
                # Goods that are not her edges are all alike to her, so one of them stands for all.
                edges = set(share)
                stray = islice((g for g in self.listed[other] if g not in edges and g not in mine), 1)
                rests = valuation.values_less_each([*share, *stray])
                allowed = Fraction(own * weight(other), weight(agent))
                yield other, {good: rest for good, rest in rests.items() if good not in mine}, allowed

    def rests_of_chores(self, agent: str, own: Number, shares: dict[str, list[str]]) -> Comparisons:
        """The same for her own bundle, against only the lightest of the others."""
        valuation, weight = self.instance.valuations[agent], self.terms.entitlement
        unburdened = islice((j for j in self.bundles if j != agent and j not in shares), 1)
        allowed = {
            other: Fraction(valuation.value(shares.get(other, [])) * weight(agent), weight(other))
            for other in [*shares, *unburdened]
        }
        if own > min(allowed.values(), default=own):
            lightest = min(allowed, key=allowed.__getitem__)
            yield lightest, valuation.values_less_each(self.listed[agent]), allowed[lightest]

    def check_waste(self) -> None:
        """Nobody gains by taking one free seat, and giving up at most one, if the result is feasible."""
        terms, worth = self.terms, self.instance.valuations
        for agent, edges in self.instance.incident.items():
            mine, value = self.bundles[agent], worth[agent].value
            spare = {good: value([good]) for good in mine if len(self.holders[good]) > terms.seats(good)[0]}
            has_room = len(mine) < terms.load(agent)[1]
            least_price = 0 if has_room else min(spare.values(), default=math.inf)
            for good in edges:
                if good not in mine and len(self.holders[good]) < terms.seats(good)[1]:
                    in_the_way = [spare.get(other, math.inf) for other in terms.clashes[good] & mine]
                    if len(in_the_way) < 2 and value([good]) > max([least_price, *in_the_way]):
                        message = f"a seat is wasted: {show(agent)} would gain by taking {show(good)}"
                        raise Rejected(message, agent=agent, good=good)


def check_cut(instance: Instance, raw: Any, orientation: bool) -> None:
    """Some goods need more holders than all the agents can be, or some agents more goods than there are."""
    terms, of_goods = instance.terms, type(raw) is dict and "goods" in raw
    side, own, across = (
        ("goods", terms.seats, terms.load) if of_goods else ("agents", terms.load, terms.seats)
    )
    record(raw, '"cut"', {side})
    cut = names(raw[side], '"cut"', instance.goods if of_goods else instance.agents)
    # For each one across, the number of the cut's members with whom she, or it, may be paired.
    partners = dict.fromkeys(instance.agents if of_goods else instance.goods, 0 if orientation else len(cut))
    for agent, edges in instance.incident.items():
        for good in set(edges) - terms.conflicts[agent] if orientation else terms.conflicts[agent]:
            member, partner = (good, agent) if of_goods else (agent, good)
            if member in cut:
                partners[partner] += 1 if orientation else -1
    need = sum(own(member)[0] for member in cut)
    supply = sum(min(across(partner)[1], count) for partner, count in partners.items())
    require(need > supply, f"the cut shows nothing: its {side} need {need}, and can get {supply}")


# Refutations. A literal is a triple (good, whether it goes to the agent, agent).

Literal = tuple[str, bool, str]


class Clause(NamedTuple):
    """One of the literals holds; or, with a `pair`, its first agent holds an unspared edge of the second."""

    agents: dict[tuple[str, bool], set[str]]  # the literals, grouped by all but their agent
    pair: Optional[tuple[str, str]] = None
    spared: Goods = ()


def clause_of(literals: Iterable[Literal]) -> Clause:
    agents: dict[tuple[str, bool], set[str]] = {}
    for good, held, agent in literals:
        agents.setdefault((good, held), set()).add(agent)
    return Clause(agents)


def envy_clause(instance: Instance, raw: Any, where: str) -> Clause:
    """The clause that a true envy lemma gives. Every EFX allocation satisfies it.

    If the other holds `bundle` and `good`, and the agent's own edges lie in `within`, then by
    monotonicity she prefers the other's bundle without `good` to her own. With chores the two change
    places: she holds `bundle` and `good`, and what the other holds of her edges lies in `within`.
    """
    record(raw, where, {"agent", "other", "bundle", "good", "within"})
    agent, other, terms = raw["agent"], raw["other"], instance.terms
    names([agent, other], f"{where}, which needs two agents,", instance.agents)
    bundle = names(raw["bundle"], f"the bundle of {where}", instance.goods)
    taken = names([*raw["bundle"], raw["good"]], f"the bundle and the good of {where}", instance.goods)
    within = names(raw["within"], f'"within" of {where}', instance.goods)
    heavy, light = (agent, other) if terms.chores else (other, agent)
    low, high = instance.worth(agent, frozenset(within)), instance.worth(agent, frozenset(bundle))
    if not low * terms.entitlement(heavy) < high * terms.entitlement(light):
        values = f'"within" at {figure(low)} and "bundle" at {figure(high)}'
        raise Rejected(f"{where} is false: {show(agent)} values {values}")
    literals = [(good, False, heavy) for good in taken]
    # Both may hold a good with several seats, and it then does not count as removed.
    if terms.seats(raw["good"])[1] > 1:
        literals.append((raw["good"], True, light))
    spared = within | {raw["good"]} | {good for good in bundle if terms.seats(good)[1] <= 1}
    edges = instance.incident[agent]
    if len(edges) > 2 * len(spared):  # written out, the clause could dwarf its lemma
        return Clause(clause_of(literals).agents, (light, agent), spared)
    return clause_of(literals + [(good, True, light) for good in edges if good not in spared])


def bound_clause(instance: Instance, raw: Any, where: str, orientation: bool) -> Clause:
    """Every feasible allocation satisfies it: not all of the named pairs hold, or one of them does."""
    of_good, terms = raw["rule"] == "seats", instance.terms
    subject, members = ("good", "agents") if of_good else ("agent", "goods")
    subjects, everyone = (instance.goods, instance.agents) if of_good else (instance.agents, instance.goods)
    record(raw, where, {"rule", subject, members, "held"})
    (name,), named, held = (
        names([raw[subject]], where, subjects),
        names(raw[members], where, everyone),
        raw["held"],
    )
    require(type(held) is bool, f'"held" of {where} must be true or false')
    least, most = terms.seats(name) if of_good else terms.load(name)
    candidates = instance.adjacent(name, of_good) if orientation else everyone
    if held:
        broken = not named <= candidates or (len(named) > most if of_good else terms.obstacle(name, named))
    else:
        broken = len(candidates) - len(candidates & named) < least
    require(broken, f"{where} is false: it breaks no constraint")
    return clause_of((name, not held, other) if of_good else (other, not held, name) for other in named)


def waste_clause(instance: Instance, raw: Any, where: str) -> Clause:
    """Every feasible allocation with no waste satisfies it.

    If the agent and those `without` lack `good`, she holds none of `lacks`, and she and the `keepers` hold
    `instead`, then she gains by taking `good` and giving up `instead`, which is a list of one good or none.
    """
    record(raw, where, {"rule", "agent", "good", "instead", "without", "lacks", "keepers"})
    require(all(type(raw[part]) is list for part in ("without", "lacks", "keepers")), f"{where} needs lists")
    agent, good, terms = raw["agent"], raw["good"], instance.terms
    without = names([agent, *raw["without"]], where, instance.agents)
    keepers = names([agent, *raw["keepers"]], where, instance.agents)
    lacks = names([good, *raw["lacks"]], where, instance.goods)
    instead = names(raw["instead"], where, instance.goods)
    if instead:
        may_take = len(instead) == 1 and len(keepers) > terms.seats(min(instead))[0]
    else:
        may_take = len(instance.goods) - len(lacks) < terms.load(agent)[1]
    require(
        may_take
        and len(instance.agents) - len(without) < terms.seats(good)[1]
        and terms.clashes[good] <= lacks | instead
        and instance.worth(agent, frozenset([good])) > instance.worth(agent, frozenset(instead)),
        f"{where} is false: it shows no waste",
    )
    literals = [(good, True, other) for other in without] + [(other, True, agent) for other in lacks]
    return clause_of(literals + [(given_up, False, other) for given_up in instead for other in keepers])


def lemma_clause(instance: Instance, raw: Any, where: str, claim: str, format_2: bool) -> Clause:
    rule = raw.get("rule") if format_2 and type(raw) is dict else None
    if rule in ("seats", "load"):
        return bound_clause(instance, raw, where, claim.endswith("orientation"))
    require(claim.startswith("no-efx"), f'the "rule" of {where} must be "seats" or "load" for this claim')
    return waste_clause(instance, raw, where) if rule == "waste" else envy_clause(instance, raw, where)


class Propagation:
    """What follows, hint by hint, from assuming that a clause is false."""

    def __init__(self, instance: Instance, clause: Clause) -> None:
        self.instance = instance
        self.false: dict[tuple[str, bool], set[str]] = defaultdict(set)  # the literals that are false
        self.false.update({key: set(agents) for key, agents in clause.agents.items()})
        self.full: set[str] = set()  # goods that nobody holds but their known holders
        self.in_reach: dict[tuple[str, str], list[str]] = {}  # the edges that a pair's holder may still hold

    def possible(self, good: str, held: bool, agents: set[str]) -> set[str]:
        """The agents for whom this literal is not yet false."""
        if held and good in self.full:
            agents = agents & self.false[good, False]
        return agents - self.false[good, held]

    def apply_clause(self, clause: Clause) -> int:
        """The number of its literals that are not false. If that is one, it is now true."""
        groups = [(key, agents) for key, agents in clause.agents.items() if not agents <= self.false[key]]
        left = [(*key, agent) for key, agents in groups for agent in self.possible(*key, agents)]
        if clause.pair is not None:
            holder, owner = clause.pair
            edges = self.in_reach.get(clause.pair, self.instance.incident[owner])
            edges = self.in_reach[clause.pair] = [g for g in edges if self.possible(g, True, {holder})]
            left += [(good, True, holder) for good in edges if good not in clause.spared]
        if len(left) == 1:
            good, held, agent = left[0]
            self.false[good, not held].add(agent)
        return len(left)

    def apply_good(self, good: str, candidates: set[str]) -> int:
        """The same for the fact that exactly one of the candidates holds the good, and nobody else does."""
        holders = self.false[good, False]
        if len(holders) > 1:
            return 0
        if holders:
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


def check_refutation(instance: Instance, raw: Any, claim: str, format_2: bool) -> None:
    record(raw, '"refutation"', {"lemmas", "variables", "proof"})
    require(all(type(part) is list for part in raw.values()), "the parts of a refutation must be lists")
    clauses = [
        lemma_clause(instance, lemma, f"lemma {k}", claim, format_2)
        for k, lemma in enumerate(raw["lemmas"], 1)
    ]
    orientation = claim.endswith("orientation")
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
            if type(hint) is str and hint in instance.goods and instance.terms.seats(hint) == (1, 1):
                hints.append((hint, instance.adjacent(hint, True) if orientation else instance.agents))
            else:
                require(type(hint) is int and 1 <= hint <= len(clauses), f"{where} has a bad hint")
                hints.append(clauses[hint - 1])
        clauses.append(clause_of(literals[x] for x in step["clause"]))
        require(follows(instance, clauses[-1], hints), f"{where} does not follow from its hints")
    require(raw["proof"] and not clauses[-1].agents, "the proof does not end with the empty clause")


# Certificates

# Each claim with its formats and its meaning. Under constraints, "complete" means feasible and waste-free.
CLAIMS = {
    "efx-allocation": ("12", "a complete EFX allocation"),
    "efx-orientation": ("12", "a complete EFX orientation"),
    "efx-partial": ("1", "a partial EFX allocation"),
    "no-efx-allocation": ("12", "no complete EFX allocation exists"),
    "no-efx-orientation": ("12", "no complete EFX orientation exists"),
    "ef1-allocation": ("2", "a complete EF1 allocation, which is a weaker claim than EFX"),
    "feasible-allocation": ("2", "a feasible allocation, with no claim that it is fair"),
    "no-feasible-allocation": ("2", "no allocation meets the constraints"),
    "no-feasible-orientation": ("2", "no orientation meets the constraints"),
}


def check(certificate: Any) -> str:
    """Return what the certificate establishes, or raise `Rejected`."""
    examine(certificate)
    return statement(certificate)


def examine(certificate: Any) -> bool:
    """Raise `Rejected` unless the claim holds. Return whether it is of an allocation with no envy at all."""
    require(type(certificate) is dict, "a certificate must be an object")
    formats = ("efx-certificate/1", "efx-certificate/2")
    require(certificate.get("format") in formats, '"format" must be "{}" or "{}"'.format(*formats))
    version, claim = certificate["format"][-1], certificate.get("claim")
    claims = [name for name in CLAIMS if version in CLAIMS[name][0]]
    require(claim in claims, f'"claim" must be one of {", ".join(claims)}')
    format_2, orientation = version == "2", claim.endswith("orientation")
    evidence, optional = (
        {"allocation", "unallocated"} if claim == "efx-partial" else {"allocation"},
        ["notes"],
    )
    if claim.startswith("no-"):
        evidence = {"cut" if claim.startswith("no-feasible") and "cut" in certificate else "refutation"}
    elif not format_2:
        optional.append("construction")
    record(certificate, "the certificate", {"format", "instance", "claim", *evidence}, optional)
    require(type(certificate.get("notes", {})) is dict, '"notes" must be an object')
    instance, envy_free = Instance(certificate["instance"], format_2), False
    if "cut" in evidence:
        check_cut(instance, certificate["cut"], orientation)
    elif "refutation" in evidence:
        check_refutation(instance, certificate["refutation"], claim, format_2)
    elif format_2:
        assignment = Assignment(instance, certificate["allocation"], orientation)
        if claim != "feasible-allocation":
            envy_free = assignment.check_envy("EF1" if claim == "ef1-allocation" else "EFX")
            assignment.check_waste()
    else:
        envy_free = check_allocation(instance, certificate)
    if "construction" in certificate:
        check_construction(instance, certificate["construction"])
    return envy_free


def statement(certificate: dict[str, Any], envy_free: bool = False) -> str:
    """What a certificate establishes if it holds, and no more."""
    words, instance = CLAIMS[certificate["claim"]][1], certificate["instance"]
    terms = ", ".join(filter(instance.get, TERMS))
    if any(map(instance.get, CONSTRAINTS)):
        words = words.replace("complete", "feasible, waste-free")
    if terms and "feasible" not in certificate["claim"]:
        words += f"; fairness is only within the terms ({terms})"
    if instance.get("chores"):
        words += "; the values are costs of chores"
    if instance.get("entitlements"):
        words += "; each share is weighed by its holder's entitlement"
    if "unallocated" in certificate:
        words += f", with {len(certificate['unallocated'])} of {len(instance['goods'])} goods left over"
    if "construction" in certificate:
        theorem = certificate["construction"]["theorem"]
        words += f"; the recorded orientation has Properties (1)-(4) of Theorem {theorem}"
    if envy_free:
        words += "; it is also envy-free within those terms" if terms else "; it is also envy-free"
    return words


def parse(data: Union[bytes, str]) -> Any:
    """Parse JSON. Raises `Rejected` for a repeated key, and `ValueError` for what is not JSON."""

    repeating: list[str] = []  # judged last, since a file that is not JSON gets no verdict

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs) and not repeating:
            repeating.extend(key for key, _ in pairs)
        return result

    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a JSON number")

    try:
        document = json.loads(data, object_pairs_hook=unique, parse_constant=refuse)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    names(repeating, "an object", None)
    return document


def judge(path: str) -> tuple[int, str]:
    """The exit code and the verdict for one file, or for standard input if `path` is "-"."""
    try:
        try:
            with open(0 if path == "-" else path, "rb") as file:
                certificate = parse(file.read())
        except (OSError, ValueError) as error:
            return 2, f"UNREADABLE: {error}"
        return 0, f"valid: {statement(certificate, examine(certificate))}"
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
