"""The checker for EFX certificates. Usage: python checker.py CERTIFICATE...

This file is all that you have to trust. It needs only the standard library of Python 3.9 or later,
so a lone copy works. It checks every field of a certificate, but of its `notes` only the `bounds`.
Arithmetic is exact, except that a bound's long products are rounded against it.

An allocation X is EFX if v_i(X_i) >= v_i(X_j - g) for all agents i, j and every good g in X_j.
Format 2 adds constraints, chores and entitlements, and format 3 pins and quotas. `Terms` says what is
feasible then, and `Allocation` what is fair.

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
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import chain, islice, repeat
from typing import Any, NamedTuple, Optional, Union

Number = Union[int, Fraction]
Goods = Collection[str]
Holders = Mapping[str, Collection[str]]
Bounds = tuple[int, int]  # a least and a most
Pair = tuple[str, str]  # a good and an agent
Totals = dict[Any, Number]  # by holder; None stands for the goods that nobody holds
Envy = Iterator[tuple[str, dict[str, Number], Number]]

NUMBER = re.compile(r"([0-9]{1,400})(?:\.([0-9]{1,399})|/([1-9][0-9]{0,399}))?")
POWER_OF_TEN = re.compile(r"(?s)(.*?)(?:e(-?[0-9]{1,8}))?")
NUMBER_LIMIT = 10**400
DENOMINATOR_LIMIT = 10**2000  # on the common denominator of one agent's numbers
UNLIMITED: Any = math.inf  # only ever compared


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
    return str(value) if max(abs(above), below) < 10**40 else f"about {Context().divide(above, below):.5e}"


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


def bounds(raw: Any, where: str, known: Optional[set[str]], size: Optional[int]) -> dict[str, Bounds]:
    """An object of pairs [least, most]. If they bound a set of known `size`, the most may be null."""
    names(raw, where, known, dict)
    found = {}
    for name, pair in raw.items():
        least, most = pair if type(pair) is list and len(pair) == 2 else (None, None)
        if most is None and size is not None and type(least) is int:
            most = max(least, size)
        if not (type(least) is type(most) is int and 0 <= least <= most < NUMBER_LIMIT):
            raise Rejected(f"{where} of {show(name)} must be [least, most], with 0 <= least <= most")
        found[name] = least, most
    return found


@lru_cache(32_768)
def ratio(value: Union[int, str]) -> tuple[int, int]:
    """A number's numerator and denominator, in lowest terms. The denominator is 0 if it is no number."""
    if isinstance(value, int):
        return value, int(0 <= value < NUMBER_LIMIT)
    match = NUMBER.fullmatch(value)
    whole, decimals, divisor = match.groups("") if match else ("1", "", "0")
    above, below = int(whole + decimals), int(divisor or 10 ** len(decimals))
    factor = math.gcd(above, below)
    return above // factor, below // factor


@lru_cache(32_768)
def exact(value: Union[int, str]) -> Number:
    return value if isinstance(value, int) else Fraction(*ratio(value))


def number(value: Any, where: str) -> Number:
    """A non-negative JSON integer, or a string such as "7/2" or "0.25"."""
    if type(value) in (int, str) and ratio(value)[1]:
        return exact(value)
    raise Rejected(f'{where} must be 0 or more, in at most 400 digits: an integer, or a string like "7/2"')


def common_denominator(given: Collection[Any], where: str) -> Optional[int]:
    """Require numbers. Returns None if all are JSON integers, which are exact as they stand."""
    types, common = set(map(type, given)), 1
    if not given or (types == {int} and min(given) >= 0 and max(given) < NUMBER_LIMIT):
        return None
    denominators = {below for _, below in map(ratio, given)} if types <= {int, str} else {0}
    if 0 in denominators:
        number(None, f"each number in {where}")  # rejects
    for denominator in denominators:
        common = math.lcm(common, denominator)
        require(common < DENOMINATOR_LIMIT, f"the common denominator of {where} is too long")
    return common


def numbers(values: dict[Any, Any], where: str) -> dict[Any, Number]:
    """The same object with exact numbers as its values."""
    has_strings = common_denominator(values.values(), where)
    return dict(zip(values, map(exact, values.values()))) if has_strings else values


def whole_units(values: dict[str, Any], keys: Goods, default: int, scale: Optional[int]) -> dict[str, int]:
    """The values of these keys times their common denominator. They compare as before, but much faster."""
    ratios, times = map(ratio, map(values.get, keys, repeat(default))), scale or 1
    return {key: above * (times // below) for key, (above, below) in zip(keys, ratios)}


# Valuations. Each is monotone, is 0 on the empty set, and mentions only its agent's own edges.


class Valuation:
    def value(self, goods: Goods) -> Number:
        raise NotImplementedError

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        """For each of the goods, the value of the others."""
        raise NotImplementedError

    def value_by_holder(self, edges: Goods, holders: Holders) -> Totals:
        """The value of each bundle with some of these edges in it. Other goods add nothing for her."""
        shares = defaultdict(list)
        for good in edges:
            for holder in holders.get(good) or (None,):
                shares[holder].append(good)
        return {holder: self.value(share) for holder, share in shares.items()}


class Weighted(Valuation):
    """The sum of the weights of the best k goods, up to a budget. A kind states at most one of the two."""

    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        record(raw, "the valuation", {"kind", "values", *LIMITED_BY.get(raw["kind"], ())})
        self.weights: dict[str, Any] = raw["values"]  # as written, since an exact copy could be large
        if not (type(self.weights) is dict and edges.issuperset(self.weights)):
            names(self.weights, '"values", which may name only her own edges,', edges, dict)  # rejects
        self.scale = common_denominator(self.weights.values(), '"values"')
        self.budget: Number = number(raw["budget"], '"budget"') if "budget" in raw else UNLIMITED
        self.k = raw.get("k", len(edges))
        require("k" not in raw or (type(self.k) is int and self.k >= 1), '"k" must be an integer, 1 or more')

    def weigh(self, goods: Goods) -> Iterator[Number]:
        written = map(self.weights.get, goods, repeat(0))
        return map(exact, written) if self.scale else written

    def value(self, goods: Goods) -> Number:
        best = sorted(self.weigh(goods), reverse=True)[: self.k] if len(goods) > self.k else self.weigh(goods)
        return min(sum(best), self.budget)

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        """Without one of the best k, the next best takes its place."""
        weights, ranked = zip(goods, self.weigh(goods)), sorted(self.weigh(goods), reverse=True)
        total, next_best = sum(ranked[: self.k]), ranked[self.k] if self.k < len(ranked) else 0
        return {good: min(self.budget, total - max(0, weight - next_best)) for good, weight in weights}


class Additive(Weighted):
    """Under terms, k is the most that she may hold beside her pins."""

    def listed(self) -> Iterable[Number]:
        return self.weigh(self.weights) if self.scale else self.weights.values()

    def value_by_holder(self, edges: Goods, holders: Holders) -> Totals:
        """Faster, but only an upper bound for a bundle of more than k goods."""
        totals: Totals = {}
        for agents, weight in zip(list(map(holders.get, self.weights)), self.listed()):
            for holder in agents or (None,):
                totals[holder] = totals[holder] + weight if holder in totals else weight
        return totals

    def in_units(self, goods: Goods) -> "Additive":
        """The same valuation of these goods, times `scale`."""
        scaled = copy(self)
        scaled.weights, scaled.scale = whole_units(self.weights, goods, 0, self.scale), None
        return scaled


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
        weights, covers = self.weights, self.covers
        return {g: total - sum(weights[e] for e in covers.get(g, ()) if times[e] == 1) for g in goods}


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
        base = raw["base"]
        require(type(base) is dict and base.get("kind") != "bonus", '"base" must be another kind')
        self.base = read_valuation(base, edges)
        (self.good,) = names([raw["good"]], '"good", one of her own edges,', edges)
        self.bonus = number(raw["bonus"], '"bonus"')

    def value(self, goods: Goods) -> Number:
        value = self.base.value(goods)
        return value + self.bonus if value > 0 and self.good in goods else value

    def values_less_each(self, goods: Goods) -> dict[str, Number]:
        bonus, rests = self.bonus if self.good in goods else 0, self.base.values_less_each(goods)
        return {g: rest + bonus if rest > 0 and g != self.good else rest for g, rest in rests.items()}


KINDS: dict[str, Callable[[Any, set[str]], Valuation]] = {
    "additive": Additive,
    "budget-additive": Weighted,
    "k-demand": Weighted,
    "coverage": Coverage,
    "table": Table,
    "bonus": Bonus,
}
LIMITED_BY = {"budget-additive": ["budget"], "k-demand": ["k"]}


def read_valuation(raw: Any, edges: set[str]) -> Valuation:
    kind = raw.get("kind") if type(raw) is dict else None
    if type(kind) is not str or kind not in KINDS:
        raise Rejected(f'the valuation must be an object whose "kind" is one of {", ".join(KINDS)}')
    return KINDS[kind](raw, edges)


# Instances

CONSTRAINTS = ("seats", "loads", "conflicts", "clashes", "pins", "quotas")
TERMS = (*CONSTRAINTS, "chores", "entitlements")
TERMS_BY_FORMAT = [(), {*TERMS} - {"pins", "quotas"}, TERMS]


class Instance:
    def __init__(self, raw: Any, version: int = 1) -> None:
        self.version = version  # of the certificate
        stated = raw.get("format") if type(raw) is dict else None
        formats = [f"efx-instance/{k}" for k in range(1, version + 1)]
        optional = TERMS_BY_FORMAT[formats.index(stated)] if stated in formats else ()
        record(raw, '"instance"', {"format", "agents", "goods", "valuations"}, optional)
        later = '"efx-instance/2" or "efx-instance/3"' if version == 3 else 'in format 2 "efx-instance/2"'
        require(stated in formats, f'the format of the instance must be "efx-instance/1", or {later}')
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
        self.terms = terms = Terms(self, raw)
        ends, incident, valuations = self.endpoints, self.incident, self.valuations
        self.adjacent = cache(lambda name, is_good: set(ends[name] if is_good else incident[name]))
        self.worth = cache(lambda agent, goods: valuations[agent].value(terms.usable(agent, goods)))

    def pair(self, raw: Any, where: str) -> Pair:
        require(type(raw) is list and len(raw) == 2, f"{where} must be a good and an agent")
        (good,), (agent,) = names(raw[:1], where, self.goods), names(raw[1:], where, self.agents)
        return good, agent

    def pairs(self, raw: Any, where: str) -> set[Pair]:
        require(type(raw) is list, f"{where} needs lists")
        found = {self.pair(pair, f"a pair of {where}") for pair in raw}
        require(len(found) == len(raw), f"{where} names a pair twice")
        return found


class Count(NamedTuple):
    """A constraint: from `least` to `most` of the pairs of these agents and these goods hold."""

    agents: set[str]
    goods: set[str]
    least: int
    most: int
    words: str = ""

    def size(self) -> int:
        return len(self.agents) * len(self.goods)


def breach(counts: Iterable[Count], chosen: set[str], is_whole: bool) -> str:
    """The first count that one agent breaks with these goods, in words, or "". A part cannot have too few."""
    for _, goods, least, most, words in counts:
        found = goods & chosen
        if len(found) > most or (is_whole and len(found) < least):
            listed = " and ".join(map(show, sorted(found)))
            return words.format(count=len(found), least=least, most=most, names=listed)
    return ""


Key = tuple[int, str, Any]  # one count of a quota: its number, its "per", and the agent, the good or None
Tally = Mapping[Key, int]


class Quotas:
    """Each quota is a count for every agent, a count for every good, or one count for its group of goods."""

    def __init__(self, raw: Any, agents: set[str], goods: set[str]) -> None:
        self.per: dict[int, str] = {}
        self.spans: dict[int, Count] = {}  # the pairs of all its counts, with the bounds of each
        self.naming: dict[tuple[str, str], list[int]] = {}
        require(type(raw) is list, '"quotas" must be a list')
        for k, quota in enumerate(raw, 1):
            where, per = f"quota {k}", quota.get("per") if type(quota) is dict else ""
            side, known = ("agents", agents) if per == "good" else ("goods", goods)
            record(quota, where, {"per", side, "bounds"}, ["name"])
            require(per in ("agent", "good", "group"), f'"per" of {where} must be "agent", "good" or "group"')
            name, members = quota.get("name", where), names(quota[side], where, known)
            require(type(name) is str, f'"name" of {where} must be a string')
            size = len(members) * (len(agents) if per == "group" else 1)
            least, most = bounds({name: quota["bounds"]}, '"bounds"', None, size)[name]
            pairs = (members, goods) if per == "good" else (agents, members)
            self.per[k], self.spans[k] = quota["per"], Count(*pairs, least, most, name)
            for member in members:
                self.naming.setdefault((side, member), []).append(k)

    def count(self, key: Key) -> Count:
        (agents, goods, least, most, words), (_, per, name) = self.spans[key[0]], key
        agents, goods = {name} if per == "agent" else agents, {name} if per == "good" else goods
        return Count(agents, goods, least, most, words)

    def on(self, good: str, agent: str) -> list[Key]:
        """The counts that have this pair."""
        numbers = self.naming.get(("goods", good), []) + self.naming.get(("agents", agent), [])
        return [(k, self.per[k], {"agent": agent, "good": good}.get(self.per[k])) for k in numbers]

    def tally(self, pairs: Iterable[Pair]) -> Counter[Key]:
        """How many of these pairs each count has."""
        return Counter(key for pair in (pairs if self.per else ()) for key in self.on(*pair))

    def check(self, tally: Counter[Key], agents: Iterable[str], goods: Iterable[str]) -> None:
        """A count that has none of the pairs is looked at only if it needs some."""
        subjects = {"agent": agents, "good": goods, "group": [None]}
        needy = [(k, per) for k, per in self.per.items() if self.spans[k].least]
        for key in chain(tally, ((k, per, name) for k, per in needy for name in subjects[per])):
            *_, least, most, name = self.spans[key[0]]
            if not least <= tally[key] <= most:
                place = "in all" if key[2] is None else f"for {show(key[2])}"
                raise Rejected(f"{show(name)} counts {tally[key]} {place}, not {least} to {most}")

    def allow(self, taken: Collection[Key], given: Collection[Key], highest: Tally, lowest: Tally) -> bool:
        """Whether the counts `taken` can gain a pair as those `given` lose one, from these levels."""
        fits = all(highest[key] < self.spans[key[0]].most for key in {*taken}.difference(given))
        return fits and all(lowest[key] > self.spans[key[0]].least for key in {*given}.difference(taken))


class Terms:
    """The fields of formats 2 and 3. Without them, each good has one holder, who may be anyone.

    Feasible means that the `seats`, the `counts_on_agent` and the `quotas` are all within their bounds.
    """

    def __init__(self, instance: Instance, raw: dict[str, Any]) -> None:
        self.agents, self.goods = instance.agents, instance.goods
        self.stated_seats = bounds(raw.get("seats", {}), '"seats"', self.goods, None)
        self.stated_loads = bounds(raw.get("loads", {}), '"loads"', self.agents, len(self.goods))
        self.conflicts, self.pins = self.goods_by_agent(raw, "conflicts"), self.goods_by_agent(raw, "pins")
        self.clashes: dict[str, set[str]] = defaultdict(set)
        require(type(raw.get("clashes", [])) is list, '"clashes" must be a list')
        for pair in raw.get("clashes", []):
            require(len(names(pair, "a clash", self.goods)) == 2, "a clash must name two goods")
            self.clashes[pair[0]].add(pair[1])
            self.clashes[pair[1]].add(pair[0])
        self.quotas = quotas = Quotas(raw.get("quotas", []), self.agents, self.goods)
        self.bans_goods = any(per == "agent" and not quotas.spans[k].most for k, per in quotas.per.items())
        self.pinned = quotas.tally((good, agent) for agent, pins in self.pins.items() for good in pins)
        self.chores = raw.get("chores", False)
        require(type(self.chores) is bool, '"chores" must be true or false')
        stated = raw.get("entitlements", {})
        names(stated, '"entitlements"', self.agents, dict)
        scale = common_denominator(stated.values(), '"entitlements"')
        self.entitlements = whole_units(stated, self.agents, 1, scale) if stated else {}
        require(all(self.entitlements.values()), "each entitlement must be above 0")
        is_mixed = any(map(raw.get, CONSTRAINTS)) and (self.chores or stated)
        require(not is_mixed, "chores and entitlements cannot be combined with constraints")
        self.are_stated = any(map(raw.get, TERMS))
        for agent, valuation in instance.valuations.items() if self.are_stated else ():
            if not isinstance(valuation, Additive):
                fields = f"the fields of format {raw['format'][-1]}"
                raise Rejected(f"{fields} need additive values, which {show(agent)} lacks")
            if valuation.value(self.conflicts[agent]):
                raise Rejected(f"{show(agent)} values one of her conflicts")
            for good in sorted(self.pins[agent] & self.conflicts[agent]):
                raise Rejected(f"{show(good)} is pinned to {show(agent)}, who has a conflict with it")
            valuation.k = self.room(agent)

    def goods_by_agent(self, raw: dict[str, Any], field: str) -> dict[str, set[str]]:
        agents = sorted(names(raw.get(field, {}), f'"{field}"', self.agents, dict))
        stated = {agent: names(raw[field][agent], f"a list of {field}", self.goods) for agent in agents}
        return defaultdict(set, stated)

    def seats(self, good: str) -> Bounds:
        return self.stated_seats.get(good, (1, 1))

    def load(self, agent: str) -> Bounds:
        return self.stated_loads.get(agent, (0, len(self.goods)))

    def rescaled(self, value: Number, holder: str, other: str) -> Number:
        """What is to the other's entitlement as the value is to its holder's."""
        shares = self.entitlements
        return Fraction(value * shares[other], shares[holder]) if shares else value

    def counts_on_agent(self, agent: str, goods: set[str]) -> Iterator[Count]:
        """Those that she could break by holding just these goods, quotas aside."""
        her, (least, most), pins = {agent}, self.load(agent), self.pins[agent]
        yield Count(her, self.goods, 0, most, "{count} goods, above her most of {most}")
        for good in sorted(goods):
            if good in self.conflicts[agent]:
                yield Count(her, {good}, 0, 0, "{names}, with which she has a conflict")
            for other in sorted(self.clashes[good] & goods):
                yield Count(her, {good, other}, 0, 1, "{names}, which clash")
        yield Count(her, self.goods, least, most, "{count} goods, below her least of {least}")
        if pins:
            yield Count(her, pins, len(pins), len(pins), "{count} of her {least} pins")

    def room(self, agent: str) -> int:
        """How many goods she may add to her pins: none, if she may not even hold those."""
        pins = self.pins[agent]
        if pins and breach(self.counts_on_agent(agent, pins), pins, False):
            return 0
        return 0 if pins and self.overflows(agent, pins, 0) else self.load(agent)[1] - len(pins)

    def usable(self, agent: str, goods: Goods) -> Goods:
        """Those that no clash and no quota per agent keeps her from adding to her pins."""
        pins = self.pins[agent]
        if not (pins or self.bans_goods):
            return goods
        others = (good for good in goods if good not in pins and pins.isdisjoint(self.clashes[good]))
        return [good for good in others if not self.overflows(agent, [good], 1)]

    def overflows(self, agent: str, goods: Goods, extra: int) -> bool:
        """Whether a quota per agent on one of these goods has no room for her pins and `extra` more."""
        keys = (key for good in goods for key in self.quotas.on(good, agent) if key[1] == "agent")
        return any(self.pinned[key] + extra > self.quotas.spans[key[0]].most for key in keys)


# Allocations

Swap = tuple[Collection[Key], Number]  # the counts that lose a pair, and the value that is lost


class Allocation:
    """Bundles that `read_disjoint` or `read_feasible` has checked. With w for the entitlements, EFX is:

    Goods: v_i(X_i - P_i) / w_i >= u_i(X_j - P_j - g) / w_j for every g in X_j - P_j that i does not hold too.
    Chores: v_i(X_i - g) / w_i <= v_i(X_j) / w_j for every g in X_i.
    P_i is what is pinned to i. u_i adds up the best of her `usable` goods, as many as she has `room` for,
    so it is v_i on whatever she can hold beside her pins. EF1 says "some g" for "every g".
    """

    def __init__(self, instance: Instance, bundles: dict[str, list[str]], holders: Holders) -> None:
        self.instance, self.terms, self.bundles, self.holders = instance, instance.terms, bundles, holders
        self.tally = self.terms.quotas.tally((good, agent) for agent in bundles for good in bundles[agent])
        self.unpinned_holders, pins = holders, self.terms.pins
        if any(pins.values()):  # `bundles` leaves them out too, and `held` does not
            self.unpinned_holders = {g: [a for a in holders[g] if g not in pins[a]] for g in holders}
            self.bundles = {a: [g for g in bundles[a] if g not in pins[a]] for a in bundles}
        self.held = cache(lambda agent: set(bundles.get(agent, ())))
        self.envier: dict[str, str] = {}
        self.prefer_free_goods: dict[str, Number] = {}  # with the value of her own bundle

    def check_envy(self, name: str, where: str) -> None:
        """EFX or EF1, as named. Notes who is envied, and who prefers the free goods."""
        pick, has_terms = max if name == "EFX" else min, self.instance.version > 1
        compare = self.envy_over_chores if self.terms.chores else self.envy_over_goods
        for agent, edges in self.instance.incident.items():
            valuation, scale = self.instance.valuations[agent], 1
            if type(valuation) is Additive and (valuation.scale or has_terms):
                # Their order decides whom a rejection names.
                order = self.terms.usable(agent, edges) if has_terms else valuation.weights
                valuation, scale = valuation.in_units(order), valuation.scale or 1
            totals = valuation.value_by_holder(edges, self.unpinned_holders)
            own = totals.pop(agent, 0)
            if totals.pop(None, 0) > own:
                self.prefer_free_goods[agent] = Fraction(own, scale) if scale > 1 else own
            for other, rests, fair in compare(agent, valuation, own, totals):
                self.envier[other], rest = agent, pick(rests.values())
                if rest > fair:
                    culprits = {good for good in rests if rests[good] == rest}
                    figures = [Fraction(value, scale) if scale > 1 else value for value in (rest, fair)]
                    raise self.rejection(f"{where} is not {name}", agent, other, culprits, figures)

    def rejection(self, fault: str, agent: str, other: str, goods: Goods, figures: list[Number]) -> Rejected:
        (rest, fair), has_terms, chores = figures, self.instance.version > 1, self.terms.chores
        first = self.instance.incident[agent] if has_terms and not chores else []
        dropped = next(good for good in first + self.bundles[agent if chores else other] if good in goods)
        facts = {"agent": agent, "envies": other, "without": dropped}
        words = f"{fault}: {show(agent)} envies {show(other)} even without {show(dropped)}; she"
        if has_terms:
            return Rejected(f"{words} puts the rest at {figure(rest)}, where {figure(fair)} is fair", **facts)
        words += f" values her own bundle at {figure(fair)} and the rest of the other at {figure(rest)}"
        return Rejected(words, **facts, own_value=fair, value=rest)

    def envy_over_goods(self, agent: str, valuation: Valuation, own: Number, totals: Totals) -> Envy:
        """Each envied agent, her bundle's value less each good, and the most that this may be."""
        edges, shares = self.instance.incident[agent], self.terms.entitlements
        for other, total in totals.items():
            if total * shares[agent] > own * shares[other] if shares else total > own:
                goods, mine = self.bundles[other], self.held(agent)
                if len(goods) > len(edges):  # those that are not her edges are alike, so one stands for all
                    share = self.held(other).intersection(edges) - self.terms.pins[other]
                    goods = [*share, *islice((g for g in goods if g not in share and g not in mine), 1)]
                room = self.terms.load(agent)[1] - len(self.terms.pins[agent])
                if len(goods) <= room or valuation.value(goods) > own:
                    rests, fair = valuation.values_less_each(goods), self.terms.rescaled(own, agent, other)
                    yield other, {good: rest for good, rest in rests.items() if good not in mine}, fair

    def envy_over_chores(self, agent: str, valuation: Valuation, own: Number, totals: Totals) -> Envy:
        """The same for her own bundle, against only the lightest of the others."""
        unburdened = islice((j for j in self.instance.incident if j != agent and j not in totals), 1)
        fair = {j: self.terms.rescaled(totals.get(j, 0), j, agent) for j in [*totals, *unburdened]}
        if own > min(fair.values(), default=own):
            lightest = min(fair, key=fair.__getitem__)
            yield lightest, valuation.values_less_each(self.bundles[agent]), fair[lightest]

    def check_orientation(self, where: str) -> None:
        for good, (agent,) in self.holders.items():
            if agent not in self.instance.endpoints[good]:
                message = f"{where} is not an orientation: {show(agent)} is not an endpoint of {show(good)}"
                raise Rejected(message, agent=agent, good=good)

    def check_waste(self) -> None:
        """Nobody gains by taking one free seat, and giving up at most one, if the result is feasible."""
        terms, holders = self.terms, self.holders
        free = {good for good in holders if len(holders[good]) < terms.seats(good)[1]}
        for agent, edges in self.instance.incident.items() if free else ():
            mine, valuation = self.held(agent), self.instance.valuations[agent]
            assert isinstance(valuation, Additive)  # since the instance has seats
            weights = valuation.in_units([*mine, *filter(free.__contains__, edges)]).weights
            spare = {g: weights[g] for g in mine - terms.pins[agent] if len(holders[g]) > terms.seats(g)[0]}
            has_room = len(mine) < terms.load(agent)[1]
            least_price = 0 if has_room else min(spare.values(), default=UNLIMITED)
            wanted = [good for good, gain in weights.items() if gain > least_price and good not in mine]
            offers = self.offers(agent, spare, has_room) if wanted else {}
            for good in wanted:
                in_the_way = terms.clashes[good] & mine
                if len(in_the_way) < 2 and all(weights[good] > spare.get(g, UNLIMITED) for g in in_the_way):
                    taken = terms.quotas.on(good, agent)
                    forced: list[Swap] = [(terms.quotas.on(g, agent), spare[g]) for g in in_the_way]
                    swaps = forced or (swap for key in [None, *taken] for swap in offers.get(key, ()))
                    if any(weights[good] > price and self.allows(taken, given) for given, price in swaps):
                        message = f"a seat is wasted: {show(agent)} would gain by taking {show(good)}"
                        raise Rejected(message, agent=agent, good=good)

    def allows(self, taken: Collection[Key], given: Collection[Key]) -> bool:
        return self.terms.quotas.allow(taken, given, self.tally, self.tally)

    def offers(self, agent: str, spare: dict[str, int], has_room: bool) -> dict[Optional[Key], list[Swap]]:
        """What she can give up for a good, filed under each count that the two may share, or under None.

        Of the goods that are alike in their shared counts, the cheapest stands for all.
        """
        cheapest: dict[frozenset[Key], int] = {frozenset(): 0} if has_room else {}
        for good in sorted(spare, key=spare.__getitem__):
            keys = self.terms.quotas.on(good, agent)
            for shared in (frozenset(), frozenset(key for key in keys if key[1] != "good")):
                if self.allows(shared, keys):
                    cheapest.setdefault(shared, spare[good])
        offers: dict[Optional[Key], list[Swap]] = defaultdict(list)
        for shared, price in cheapest.items():
            for key in shared or [None]:
                offers[key].append((shared, price))
        return offers


def read_disjoint(instance: Instance, raw: Any, where: str) -> Allocation:
    """Format 1: no good is in two bundles."""
    names(raw, where, instance.agents, dict)
    require({list}.issuperset(map(type, raw.values())), f"each bundle of {where} must be a list")
    given = [good for bundle in raw.values() for good in bundle]
    require({str}.issuperset(map(type, given)), f"each bundle of {where} must hold only names")
    holders = {good: alone for alone, bundle in zip(zip(raw), raw.values()) for good in bundle}
    if len(holders) < len(given) or not instance.goods.issuperset(given):
        names(given, where, instance.goods)  # rejects, naming the repeated or unknown good
    return Allocation(instance, raw, holders)


def read_feasible(instance: Instance, raw: Any, orientation: bool) -> Allocation:
    """Formats 2 and 3: every count is within its bounds."""
    names(raw, "the allocation", instance.agents, dict)
    holders: dict[str, list[str]] = {good: [] for good in instance.endpoints}
    for agent, edges in instance.incident.items():
        who, listed = show(agent), raw.get(agent, [])
        bundle = names(listed, f"the bundle of {who}", instance.goods)
        fault = breach(instance.terms.counts_on_agent(agent, bundle), bundle, True)
        require(not fault, f"{who} holds {fault}")
        if orientation:
            names(listed, f"the bundle of {who}, which may hold only her edges,", set(edges))
        for good in bundle:
            holders[good].append(agent)
    for good, agents in holders.items():
        least, most = instance.terms.seats(good)
        if not least <= len(agents) <= most:
            raise Rejected(f"{show(good)} has {len(agents)} holders, not {least} to {most}", good=good)
    allocation = Allocation(instance, raw, holders)
    instance.terms.quotas.check(allocation.tally, instance.incident, holders)
    return allocation


def check_allocation(instance: Instance, certificate: dict[str, Any]) -> bool:
    """Returns whether it is also envy-free."""
    claim, raw, where = certificate["claim"], certificate["allocation"], "the allocation"
    if instance.version > 1:
        allocation = read_feasible(instance, raw, claim == "efx-orientation")
        if claim == "feasible-allocation":
            return False
        allocation.check_envy("EF1" if claim == "ef1-allocation" else "EFX", where)
        allocation.check_waste()
    else:
        allocation = read_disjoint(instance, raw, where)
        allocation.check_envy("EFX", where)
        left_over = names(certificate.get("unallocated", []), '"unallocated"', instance.goods)
        for good in sorted(instance.goods.difference(allocation.holders) ^ left_over):
            state = "both allocated and unallocated" if good in left_over else "given to nobody"
            raise Rejected(f"{show(good)} is {state}", good=good)
        if claim == "efx-orientation":
            allocation.check_orientation(where)
    return not allocation.envier


def check_construction(instance: Instance, raw: Any) -> None:
    """Properties (1)-(4) of Lianeas, Sgouritsa and Sotiriou, in the version of the stated theorem."""
    record(raw, '"construction"', {"theorem", "root", "orientation"})
    theorem, root = raw["theorem"], raw["root"]
    require(type(theorem) is int and theorem in (1, 2), '"theorem" must be 1 or 2')
    require(type(root) is str and root in instance.agents, f"the root {show(root)} is not an agent")

    where = "Property (1) fails: the partial orientation"
    partial = read_disjoint(instance, raw["orientation"], where)
    partial.check_envy("EFX", where)
    partial.check_orientation(where)

    def fail(item: int, agent: str, what: str) -> Rejected:
        return Rejected(f"Property ({item}) fails: {show(agent)} {what}", property=item, agent=agent)

    if root in partial.envier:
        raise fail(2, root, f"is the root, and {show(partial.envier[root])} envies her")
    holders_at_root = {agent for good in instance.incident[root] for agent in partial.holders.get(good, ())}
    for good in instance.incident[root]:
        for agent in instance.endpoints[good]:
            if agent in partial.envier and agent not in holders_at_root:
                raise fail(2, agent, "is an envied neighbour of the root, but holds no edge of the root")

    # By monotonicity, only an agent who prefers all her free goods together can break (3) or (4).
    first_of: dict[frozenset[str], str] = {}  # a patch goes by the name of one of its goods
    patch_of = cache(lambda good: first_of.setdefault(frozenset(instance.endpoints[good]), good))
    for agent, own in partial.prefer_free_goods.items():
        # Theorem 1 offers her single free goods, and Theorem 2 all those with the same endpoints.
        valuation, edges, offers = instance.valuations[agent], instance.incident[agent], defaultdict(list)
        if theorem == 1 and isinstance(valuation, Additive):  # a quick way to leave out the harmless ones
            edges = [good for good, weight in zip(valuation.weights, valuation.listed()) if weight > own]
        for good in edges:
            if good not in partial.holders:
                offers[good if theorem == 1 else patch_of(good)].append(good)
        for goods in offers.values():
            if valuation.value(goods) > own:
                raise fail(3, agent, f"prefers the free {', '.join(map(show, goods[:9]))} to her bundle")
    for agent in partial.prefer_free_goods:
        if (agent in partial.envier) if theorem == 1 else (agent != root):
            raise fail(4, agent, "prefers all her free goods together to her bundle")


def check_cut(instance: Instance, raw: Any, orientation: bool) -> None:
    """Some goods need more holders than all the agents can be, or some agents more goods than there are."""
    terms, of_goods = instance.terms, type(raw) is dict and "goods" in raw
    side, members = ("goods", instance.goods) if of_goods else ("agents", instance.agents)
    own, across = (terms.seats, terms.load) if of_goods else (terms.load, terms.seats)
    record(raw, '"cut"', {side})
    cut = names(raw[side], '"cut"', members)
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


def read_count(
    instance: Instance, raw: Any, where: str, fields: set[str], cliques: bool = False
) -> tuple[Any, Count]:
    """The count that an object names, with its key. The object must also have these fields.

    With `cliques`, a clash may name more than two goods, of which every two clash.
    """
    require(type(raw) is dict, f"{where} must be an object")
    terms, rule, k = instance.terms, raw.get("rule"), raw.get("quota")
    require(rule in ("seats", "load", "clash", "quota"), f'the "rule" of {where} names no count')
    require(rule != "quota" or (type(k) is int and k in terms.quotas.per), f"{where} names no quota")
    per = terms.quotas.per[k] if rule == "quota" else "good" if rule == "seats" else "agent"
    more = {"quota": {"quota"}, "clash": {"goods"}}.get(rule, set())
    record(raw, where, {"rule", per, *more, *fields} - {"group"})
    name = raw.get(per)
    if per != "group":
        names([name], where, instance.goods if per == "good" else instance.agents)
    if rule == "quota":
        return (k, per, name), terms.quotas.count((k, per, name))
    if rule == "seats":
        return (rule, name), Count(instance.agents, {name}, *terms.seats(name))
    if rule == "load":
        return (rule, name), Count({name}, instance.goods, *terms.load(name))
    goods = names(raw["goods"], where, instance.goods)
    all_clash = all(len(goods & terms.clashes[good]) == len(goods) - 1 for good in goods)
    require(all_clash and (len(goods) == 2 or (cliques and len(goods) > 2)), f"{where} names no clash")
    return (frozenset(goods), name), Count({name}, goods, 0, 1)


def check_weighted_cut(instance: Instance, raw: Any, orientation: bool) -> None:
    """The counts of "need" less those of "allow" come to more, by their bounds, than the pairs can give."""
    record(raw, '"cut"', {"need", "allow"})
    terms, counts, need, supply = instance.terms, {}, 0, 0
    weights: Counter[Any] = Counter()
    for side, sign in (("need", 1), ("allow", -1)):
        require(type(raw[side]) is list, f'"{side}" must be a list')
        for k, entry in enumerate(raw[side], 1):
            where = f'count {k} of "{side}"'
            (key, count), times = read_count(instance, entry, where, {"times"}), entry["times"]
            require(type(times) is int and 0 < times < NUMBER_LIMIT, f'"times" of {where} must be 1 or more')
            counts[key], weights[key] = count, weights[key] + sign * times
            need += sign * times * (count.least if side == "need" else count.most)
    needed = defaultdict(list)  # for each agent, sets of goods. No other pair weighs more than 0.
    for key in +weights:
        for agent in counts[key].agents:
            needed[agent].append(counts[key].goods)
    for agent, edges in instance.incident.items():
        pins, goods = terms.pins[agent], set(chain(*needed[agent])) - terms.conflicts[agent]
        for good in pins.union(goods.intersection(edges) if orientation else goods):
            keys = [("seats", good), ("load", agent), *terms.quotas.on(good, agent)]
            keys += [(frozenset([good, other]), agent) for other in terms.clashes[good]]
            weight = sum(map(weights.get, keys, repeat(0)))
            supply += weight if good in pins else max(0, weight)
    figures = f"need {figure(need)}, and can get {figure(supply)}"
    require(need > supply, f"the cut shows nothing: its counts {figures}")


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
    require(taken.isdisjoint(terms.pins[other]), f"{where} is false: nobody is envied for her pins")
    heavy, light = (agent, other) if terms.chores else (other, agent)
    low, high = instance.worth(agent, frozenset(within)), instance.worth(agent, frozenset(bundle))
    if not terms.rescaled(low, light, heavy) < high:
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
    (name,) = names([raw[subject]], where, subjects)
    named, held = names(raw[members], where, everyone), raw["held"]
    require(type(held) is bool, f'"held" of {where} must be true or false')
    candidates = instance.adjacent(name, of_good) if orientation else everyone
    if held:
        is_crowded = of_good and len(named) > terms.seats(name)[1]
        counts = () if of_good else terms.counts_on_agent(name, named)
        broken = not named <= candidates or is_crowded or bool(breach(counts, named, False))
    else:
        broken = len(candidates) - len(candidates & named) < (terms.seats if of_good else terms.load)(name)[0]
    require(broken, f"{where} is false: it breaks no constraint")
    return clause_of((name, not held, other) if of_good else (other, not held, name) for other in named)


def quota_clause(instance: Instance, raw: Any, where: str) -> Clause:
    """The same for pairs of one count of a quota."""
    _, count = read_count(instance, raw, where, {"pairs", "held"})
    pairs, held = instance.pairs(raw["pairs"], where), raw["held"]
    require(type(held) is bool, f'"held" of {where} must be true or false')
    inside = all(good in count.goods and agent in count.agents for good, agent in pairs)
    broken = len(pairs) > count.most if held else count.size() - len(pairs) < count.least
    require(inside and broken, f"{where} is false: it breaks no constraint")
    return clause_of((good, not held, agent) for good, agent in pairs)


def pin_clause(instance: Instance, raw: Any, where: str) -> Clause:
    record(raw, where, {"rule", "agent", "good"})
    good, agent = instance.pair([raw["good"], raw["agent"]], where)
    require(good in instance.terms.pins[agent], f"{where} is false: there is no such pin")
    return clause_of([(good, True, agent)])


def waste_clause(instance: Instance, raw: Any, where: str) -> Clause:
    """Every feasible allocation with no waste satisfies it.

    If the agent and those `without` lack `good`, she holds none of `lacks`, and she and the `keepers` hold
    `instead`, then she gains by taking `good` and giving up `instead`, which is a list of one good or none.
    To show that the quotas allow it, further pairs may be assumed `absent` or `present`.
    """
    further = ("absent", "present") if instance.version == 3 else ()
    record(raw, where, {"rule", "agent", "good", "instead", "without", "lacks", "keepers"}, further)
    require(all(type(raw[part]) is list for part in ("without", "lacks", "keepers")), f"{where} needs lists")
    agent, good, terms, quotas = raw["agent"], raw["good"], instance.terms, instance.terms.quotas
    without = names([agent, *raw["without"]], where, instance.agents)
    keepers = names([agent, *raw["keepers"]], where, instance.agents)
    lacks = names([good, *raw["lacks"]], where, instance.goods)
    instead = names(raw["instead"], where, instance.goods)
    if instead:
        may_take = len(instead) == 1 and len(keepers) > terms.seats(min(instead))[0]
    else:
        may_take = len(instance.goods) - len(lacks) < terms.load(agent)[1]
    is_free = len(instance.agents) - len(without) < terms.seats(good)[1]
    fits = may_take and terms.clashes[good] <= lacks | instead and instead.isdisjoint(terms.pins[agent])
    gain = instance.worth(agent, frozenset([good])) - instance.worth(agent, frozenset(instead))
    absent = {(good, other) for other in without} | {(other, agent) for other in lacks}
    present = {(given_up, other) for given_up in instead for other in keepers}
    if further:
        absent |= instance.pairs(raw.get("absent", []), where)
        present |= instance.pairs(raw.get("present", []), where)
        taken, given = quotas.on(good, agent), [key for g in instead for key in quotas.on(g, agent)]
        lacking = quotas.tally(absent)
        highest = {key: quotas.count(key).size() - lacking[key] for key in taken}
        fits = fits and quotas.allow(taken, given, highest, quotas.tally(present))
    require(is_free and fits and gain > 0, f"{where} is false: it shows no waste")
    return clause_of([(g, True, a) for g, a in absent] + [(g, False, a) for g, a in present])


def lemma_clause(instance: Instance, raw: Any, where: str, claim: str) -> Clause:
    rule = raw.get("rule") if instance.version > 1 and type(raw) is dict else None
    if rule in ("seats", "load"):
        return bound_clause(instance, raw, where, claim.endswith("orientation"))
    if rule in ("pin", "quota") and instance.version == 3:
        return pin_clause(instance, raw, where) if rule == "pin" else quota_clause(instance, raw, where)
    if not claim.startswith("no-efx"):
        rules = '"pin", "quota", ' * (instance.version == 3) + '"seats" or "load"'
        raise Rejected(f'the "rule" of {where} must be {rules} for this claim')
    return waste_clause(instance, raw, where) if rule == "waste" else envy_clause(instance, raw, where)


class Propagation:
    """What follows, hint by hint, from assuming that a clause is false."""

    def __init__(self, instance: Instance, clause: Clause) -> None:
        self.instance = instance
        self.false = defaultdict(set, {key: set(agents) for key, agents in clause.agents.items()})  # literals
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


def check_refutation(instance: Instance, raw: Any, claim: str) -> None:
    record(raw, '"refutation"', {"lemmas", "variables", "proof"})
    require(all(type(part) is list for part in raw.values()), "the parts of a refutation must be lists")
    clauses = [lemma_clause(instance, lemma, f"lemma {k}", claim) for k, lemma in enumerate(raw["lemmas"], 1)]
    orientation = claim.endswith("orientation")
    literals: dict[int, Literal] = {}
    for k, pair in enumerate(raw["variables"], 1):
        good, agent = instance.pair(pair, f"variable {k}")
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


# Bounds on how good any allocation can be

CLASSES = {
    "feasible": "feasible allocation, fair or not,",
    "efx": "complete EFX allocation",
    "envy-free": "complete envy-free allocation",
    "no-worse": "feasible allocation that is as good for everyone",
}
MEASURES = {"total": "total value", "nash": "Nash welfare", "none": ""}
FACT_FIELDS = {"no-worse": ["agent"], "envy-free": ["agent", "other"], "efx": ["agent", "other", "good"]}
PASSES = 32  # over the instance, that one leaf may cost
# Products can be vast, so they are rounded to 150 digits, always against the proof.
UP, DOWN = (Context(150, way, MIN_EMIN, MAX_EMAX) for way in (ROUND_CEILING, ROUND_FLOOR))


class Reach(NamedTuple):
    """The allocation has so many `thousandths` of the measure of any in the class, or more.

    Nash welfare is the geometric mean of the values.
    """

    measure: str
    among: str
    thousandths: int
    is_zero: bool  # whether the bound is 0

    def words(self) -> str:
        rival, measure = CLASSES[self.among], MEASURES[self.measure]
        if self.measure == "none":
            return f"no {rival} exists"
        if self.measure == "nash" and self.is_zero:
            return f"every {rival} leaves someone with nothing of value"
        if self.thousandths < 1000:
            share = "{}.{}%".format(*divmod(self.thousandths, 10))
            return f"its {measure} is at least {share} of that of any {rival.rstrip(',')}"
        is_pareto = (self.measure, self.among) == ("total", "no-worse")
        return f"no {rival} has a higher {measure}" + ", so it is Pareto-optimal" * is_pareto


def product(way: Context, *factors: Union[int, Decimal]) -> Decimal:
    return reduce(way.multiply, factors, Decimal(1))


def natural(value: Any, where: str) -> int:
    require(type(value) is int and 0 <= value < NUMBER_LIMIT, f"{where} must be a whole number, 0 or more")
    return int(value)


class Bids:
    """What each pair adds to a sum if it holds: one part for the agent, one for the good, one for both."""

    def __init__(self, instance: Instance) -> None:
        self.constant = 0
        self.of_agent = dict.fromkeys(instance.incident, 0)
        self.of_good = dict.fromkeys(instance.endpoints, 0)
        self.of_pair: dict[str, dict[str, int]] = {good: {} for good in instance.endpoints}

    def add(self, agent: str, values: Iterable[tuple[str, int]], times: int) -> None:
        for good, value in values:
            bids = self.of_pair[good]
            bids[agent] = bids.get(agent, 0) + times * value

    def highest(self, terms: Terms, known: dict[str, dict[str, bool]]) -> int:
        """Each good goes to its highest bidders, as its seats and the case allow. Negative if it cannot."""
        total, base = self.constant, self.of_agent
        ranked = sorted(base, key=base.__getitem__, reverse=True)
        for good, bids in self.of_pair.items():
            (least, most), case, each = terms.seats(good), known[good], self.of_good[good]
            silent = islice((a for a in ranked if a not in bids and a not in case), min(most, len(ranked)))
            taken = [each + base[a] + bids.get(a, 0) for a in case if case[a]]
            offers = [each + base[a] + bids.get(a, 0) for a in chain(bids, silent) if a not in case]
            if len(taken) > most or len(taken) + len(offers) < least:
                return -1
            best = sorted(offers, reverse=True)[: most - len(taken)]
            total += sum(taken) + sum(bid for k, bid in enumerate(best, len(taken)) if k < least or bid > 0)
        return total


class Bounding:
    """A bound's proof is a tree of cases, in preorder. A split says that a pair holds, and then that it does
    not. A leaf adds multiples of true inequalities to the measure, and finds the most that this can be.
    """

    def __init__(self, instance: Instance, bundles: dict[str, list[str]]) -> None:
        self.instance, self.terms, terms = instance, instance.terms, instance.terms
        additive = {a: v for a, v in instance.valuations.items() if isinstance(v, Additive)}
        is_covered = len(additive) == len(instance.agents) and not (terms.chores or terms.entitlements)
        require(is_covered, "bounds need additive values of goods, and no entitlements")
        self.scale = scale = 1
        for valuation in additive.values():
            self.scale = scale = math.lcm(scale, valuation.scale or 1)
            require(scale < 10**100, "bounds need values with a common denominator below 10^100")
        self.values = {
            agent: whole_units(v.weights, v.weights, 0, scale) if v.scale or scale > 1 else v.weights
            for agent, v in additive.items()
        }
        self.own = {a: sum(map(row.get, bundles.get(a, ()), repeat(0))) for a, row in self.values.items()}
        self.known: dict[str, dict[str, bool]] = {good: {} for good in instance.endpoints}  # who holds it
        for held, pairs in ((True, terms.pins), (False, terms.conflicts)):
            for agent, goods in pairs.items():
                for good in goods:
                    self.known[good][agent] = held
        members = sum(map(len, terms.quotas.naming.values()))
        size = len(instance.agents) + len(instance.goods) + sum(map(len, self.values.values())) + members
        self.allowance = PASSES * size - sum(min(terms.seats(g)[1], len(additive)) for g in instance.goods)

    def check(self, raw: Any, where: str) -> Reach:
        record(raw, where, {"measure", "among", "at_most", "proof"})
        measure, among, path, is_done = raw["measure"], raw["among"], [], False
        require(measure in [*MEASURES], f'"measure" of {where} must be one of {", ".join(MEASURES)}')
        require(among in [*CLASSES], f'"among" of {where} must be one of {", ".join(CLASSES)}')
        is_shared = any(most > 1 for _, most in self.terms.stated_seats.values())
        require(measure != "nash" or not is_shared, f"{where} needs goods with at most one seat")
        require(type(raw["at_most"]) is str, f'"at_most" of {where} must be a string')
        digits, exponent = POWER_OF_TEN.fullmatch(raw["at_most"]).groups("0")  # type: ignore[union-attr]
        above, below = number(digits, f'"at_most" of {where}').as_integer_ratio()
        values = [*self.own.values()] if measure == "nash" else [sum(self.own.values())]
        units = repeat(self.scale, len(values))
        limit: list[Any] = [above, Decimal(f"1e{exponent}"), *units]  # the bound in units, times `below`
        # In units the measure is whole, so it is enough to stay below the next whole number.
        goal = DOWN.add(DOWN.to_integral_value(DOWN.divide(product(DOWN, *limit), below)), 1)
        goal = Decimal(0) if measure == "none" else goal
        require(type(raw["proof"]) is list, f"the proof of {where} must be a list")
        for k, step in enumerate(raw["proof"], 1):
            place = f"step {k} of {where}"
            require(not is_done, f"{place} comes after the last case")
            if type(step) is list:
                good, agent = self.instance.pair(step, place)
                require(agent not in self.known[good], f"{place} splits on a pair that is settled")
                self.known[good][agent] = True
                path.append((self.known[good], agent))
                continue
            is_closed = self.closes(step, place, measure, among, goal, len(path))
            require(is_closed, f"{place} does not show the bound in its case")
            while path and not path[-1][0][path[-1][1]]:
                case, agent = path.pop()
                del case[agent]
            is_done = not path
            for case, agent in path[-1:]:
                case[agent] = False
        require(is_done, f"the proof of {where} leaves a case open")
        reached = thousandths(product(DOWN, below, *values), product(UP, *limit), len(values))
        # Under terms a proof cannot cite envy. It covers all that is feasible, but not all that is complete.
        among = "feasible" if among in ("efx", "envy-free") and self.terms.are_stated else among
        return Reach(measure, among, reached, not above)

    def closes(self, leaf: Any, where: str, measure: str, among: str, goal: Decimal, depth: int) -> bool:
        """Whether the measure is below the goal in the current case."""
        record(leaf, where, {"unit", "need", "allow", *["weights"] * (measure == "nash")})
        unit, bids, agents = natural(leaf["unit"], f'"unit" of {where}'), Bids(self.instance), self.values
        weights = leaf.get("weights", dict.fromkeys(agents, unit))
        weighed = names(weights, f'"weights" of {where}', self.instance.agents, dict)
        require(len(weighed) == len(agents), f'"weights" of {where} must name every agent')
        for agent, row in agents.items():
            bids.add(agent, row.items(), natural(weights[agent], f"each weight of {where}"))
        premiums = self.cap(bids, unit) if measure == "nash" else []
        allowance = self.allowance - depth
        for side, sign in (("need", 1), ("allow", -1)):
            require(type(leaf[side]) is list, f'"{side}" of {where} must be a list')
            for k, entry in enumerate(leaf[side], 1):
                place = f'entry {k} of "{side}" of {where}'
                if sign > 0 and type(entry) is dict and entry.get("rule") == among != "feasible":
                    allowance -= self.add_fact(bids, entry, place)
                else:
                    allowance -= self.add_count(bids, entry, place, sign)
                require(allowance >= 0, f"{where} would cost too much to check")
        require(allowance >= 0, f"{where} would cost too much to check")
        highest = bids.highest(self.terms, self.known)
        if highest < 0:
            return True
        if measure != "nash":
            return product(UP, highest) < product(DOWN, goal, unit)
        # A product of n numbers is at most the n-th power of their mean.
        n, units = len(agents), repeat(unit, len(premiums))
        return product(UP, *repeat(highest, n), *premiums) < product(
            DOWN, goal, *repeat(n, n), *weights.values(), *units
        )

    def cap(self, bids: Bids, unit: int) -> list[int]:
        """Lowers the bids to the unit, and returns the highest of each good that had one above it.

        A sum of bids is at most the sum of the lowered ones, times bid / unit for each of those.
        """
        premiums = []
        for good, offers in bids.of_pair.items():
            case = self.known[good]
            bidders = [agent for agent in case if case[agent]] or offers.keys() - case.keys()
            premiums.append(max(map(offers.get, bidders, repeat(0)), default=0))
            offers.update([(agent, unit) for agent, bid in offers.items() if bid > unit])
        return [premium for premium in premiums if premium > unit]

    def add_count(self, bids: Bids, entry: Any, where: str, sign: int) -> int:
        """Its number of pairs that hold less its least, or its most less that number. Returns the cost."""
        _, count = read_count(self.instance, entry, where, {"times"}, True)
        times = sign * natural(entry["times"], f'"times" of {where}')
        bids.constant -= times * (count.least if sign > 0 else count.most)
        if entry["rule"] == "load":
            bids.of_agent[entry["agent"]] += times
            return 1
        if entry["rule"] == "seats" or not {"agent", "good"} & entry.keys():
            for good in count.goods:
                bids.of_good[good] += times
            return len(count.goods)
        for agent in count.agents:
            bids.add(agent, zip(count.goods, repeat(1)), times)
        return count.size() ** (2 if entry["rule"] == "clash" else 1)

    def add_fact(self, bids: Bids, entry: dict[str, Any], where: str) -> int:
        """Her value of her bundle, less that of her bundle now or of another's. Returns the cost."""
        rule = entry["rule"]
        record(entry, where, {"rule", "times", *FACT_FIELDS[rule]})
        (agent,), times = names([entry["agent"]], where, self.instance.agents), entry["times"]
        values = self.values[agent]
        bids.add(agent, values.items(), natural(times, f'"times" of {where}'))
        if rule == "no-worse":
            bids.constant -= times * self.own[agent]
            return len(values)
        require(not self.terms.are_stated, f"{where} speaks of envy, but the instance has terms")
        (other,) = names([entry["other"]], where, self.instance.agents)
        bids.add(other, values.items(), -times)
        if rule == "efx":
            good, _ = self.instance.pair([entry["good"], other], where)
            require(self.known[good].get(other), f"{where} needs a case in which the other holds the good")
            bids.constant += times * values.get(good, 0)
        return len(values)


def thousandths(low: Decimal, high: Decimal, n: int) -> int:
    """The greatest share, up to 1, whose n-th power of `high` is at most `low`."""
    found = 0
    for step in (2**bit for bit in reversed(range(10))):
        share = DOWN.scaleb(found + step, -3)
        if share <= 1 and product(UP, high, *repeat(share, n)) <= low:
            found += step
    return found


def check_bounds(instance: Instance, certificate: dict[str, Any]) -> list[Reach]:
    raw = certificate.get("notes", {}).get("bounds", [])
    require(type(raw) is list, '"bounds" of "notes" must be a list')
    if not raw:
        return []
    require("allocation" in certificate, "bounds need a certificate of an allocation")
    bounding = Bounding(instance, certificate["allocation"])
    return [bounding.check(bound, f"bound {k}") for k, bound in enumerate(raw, 1)]


# Certificates

# Each claim with its formats and its meaning. Under constraints, "complete" means feasible and waste-free.
CLAIMS = {
    "efx-allocation": ("123", "a complete EFX allocation"),
    "efx-orientation": ("123", "a complete EFX orientation"),
    "efx-partial": ("1", "a partial EFX allocation"),
    "no-efx-allocation": ("123", "no complete EFX allocation exists"),
    "no-efx-orientation": ("123", "no complete EFX orientation exists"),
    "ef1-allocation": ("23", "a complete EF1 allocation, which is a weaker claim than EFX"),
    "feasible-allocation": ("23", "a feasible allocation, with no claim that it is fair"),
    "no-feasible-allocation": ("23", "no allocation meets the constraints"),
    "no-feasible-orientation": ("23", "no orientation meets the constraints"),
}


def check(certificate: Any) -> str:
    """Return what the certificate establishes, or raise `Rejected`."""
    examine(certificate)
    return statement(certificate)


def examine(certificate: Any) -> bool:
    """Raise `Rejected` unless the claim holds. Return whether it is of an allocation with no envy at all."""
    return establish(certificate)[0]


def establish(certificate: Any) -> tuple[bool, list[Reach]]:
    """The same, with what each of its bounds shows."""
    require(type(certificate) is dict, "a certificate must be an object")
    formats = ("efx-certificate/1", "efx-certificate/2", "efx-certificate/3")
    require(certificate.get("format") in formats, '"format" must be "{}", "{}" or "{}"'.format(*formats))
    version, claim = certificate["format"][-1], certificate.get("claim")
    claims = [name for name in CLAIMS if version in CLAIMS[name][0]]
    require(claim in claims, f'"claim" must be one of {", ".join(claims)}')
    evidence = {"allocation", "unallocated"} if claim == "efx-partial" else {"allocation"}
    optional = ["notes"]
    if claim.startswith("no-"):
        evidence = {"cut" if claim.startswith("no-feasible") and "cut" in certificate else "refutation"}
    elif version == "1":
        optional.append("construction")
    record(certificate, "the certificate", {"format", "instance", "claim", *evidence}, optional)
    require(type(certificate.get("notes", {})) is dict, '"notes" must be an object')
    instance, envy_free = Instance(certificate["instance"], int(version)), False
    if "cut" in evidence:
        cut = certificate["cut"]
        is_weighted = version == "3" and type(cut) is dict and "need" in cut
        (check_weighted_cut if is_weighted else check_cut)(instance, cut, claim.endswith("orientation"))
    elif "refutation" in evidence:
        check_refutation(instance, certificate["refutation"], claim)
    else:
        envy_free = check_allocation(instance, certificate)
    if "construction" in certificate:
        check_construction(instance, certificate["construction"])
    return envy_free, check_bounds(instance, certificate)


def statement(certificate: dict[str, Any], envy_free: bool = False, reaches: Iterable[Reach] = ()) -> str:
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
    return "; ".join([words, *map(Reach.words, reaches)])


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
        return 0, f"valid: {statement(certificate, *establish(certificate))}"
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
            line, encoding = f"{path if path.isprintable() else show(path)}: {verdict}", sys.stdout.encoding
            print(line.encode(encoding, "backslashreplace").decode(encoding), flush=True)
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
