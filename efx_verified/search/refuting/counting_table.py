"""The constraints as a sparse table, with a row for each count and a column for each pair.

Agents, or goods, under the same bounds may be merged into classes. A row then stands for one count for each
member of a class, and a column for all pairs of two classes. A cut of that smaller table is a cut too.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from efx_verified.model.refutation import Bound, Cut
from efx_verified.model.rules import Rules
from efx_verified.model.terms import Per

Array = Any
Classes = Sequence[Sequence[int]]


class Family(NamedTuple):
    """The rows of one term: one, or one for each class of agents or of goods."""

    bound: Bound
    per: Per
    columns: Array | None  # None is all
    limits: Sequence[tuple[int, int | None]]  # for each row


def apart(count: int) -> Classes:
    return [[member] for member in range(count)]


def alike(rules: Rules) -> tuple[Classes, Classes]:
    """The agents, and the goods, that no bound tells apart."""
    agents: list[list[Hashable]] = [[load] for load in rules.loads]
    goods: list[list[Hashable]] = [[seats] for seats in rules.seats]
    for index, quota in enumerate(rules.terms.quotas):
        for member in quota.members:
            (agents if quota.per == "good" else goods)[member].append(index)
    for good in rules.terms.clashing:
        goods[good].append(("clashes", good))
    return _classes(agents), _classes(goods)


def _classes(marks: Sequence[Sequence[Hashable]]) -> Classes:
    classes = defaultdict(list)
    for member, mark in enumerate(marks):
        classes[tuple(mark)].append(member)
    return list(classes.values())


def _class_of(classes: Classes) -> Array:
    places = np.zeros(sum(map(len, classes)), np.int64)
    places[[member for members in classes for member in members]] = np.repeat(
        np.arange(len(classes)), _sizes(classes)
    )
    return places


def _sizes(classes: Classes) -> Array:
    return np.fromiter(map(len, classes), np.int64, len(classes))


class Table:
    """Pins are taken off each row's `least` and `most`. A column holds from 0 to its `open` pairs.

    A cut is an array of whole `times`: positive for a row's least, and negative for its most.
    """

    def __init__(self, rules: Rules, orientation: bool, agents: Classes, goods: Classes) -> None:
        self.rules, self.agents, self.goods = rules, agents, goods
        self._of_agent, self._of_good = _class_of(agents), _class_of(goods)
        keys, self.open, pinned = self._blocks(orientation)
        self._agent, self._good = np.divmod(keys, max(1, len(goods)))
        self.families = list(self._families())
        rows, columns, sizes, limits = [], [], [], []
        beyond = len(self._of_agent) * len(self._of_good) + 1  # no count gets this far
        weights = {"agent": _sizes(agents), "good": _sizes(goods), "group": np.ones(1, np.int64)}
        self._first = np.cumsum([0, *(len(family.limits) for family in self.families)])
        for first, family in zip(self._first, self.families, strict=False):
            columns.append(some := np.arange(len(keys)) if family.columns is None else family.columns)
            place = {"agent": self._agent, "good": self._good}.get(family.per)
            rows.append(first + (np.zeros_like(some) if place is None else place[some]))
            sizes.append(weights[family.per])
            limits += [(min(a, beyond), beyond if b is None else min(b, beyond)) for a, b in family.limits]
        self.rows, self.columns, self.sizes = map(np.concatenate, (rows, columns, sizes))
        self.family = np.repeat(np.arange(len(self.families)), np.diff(self._first))
        bounds = np.array(limits, np.int64).reshape(-1, 2).T
        self.least, self.most = bounds * self.sizes - self.in_rows(pinned)
        self.room = self.in_rows(self.open)

    def _blocks(self, orientation: bool) -> tuple[Array, Array, Array]:
        """Each column's key, and its numbers of open and of pinned pairs."""
        rules, terms = self.rules, self.rules.terms
        pins = self._keys(terms.pins)
        if orientation:
            edges = enumerate(rules.instance.graph.edges_at)
            free = self._keys({a: set(goods) - rules.conflicts(a) - rules.pins(a) for a, goods in edges})
            keys, places = np.unique(np.concatenate([free, pins]), return_inverse=True)
            opened, pinned = (np.bincount(k, minlength=len(keys)) for k in np.split(places, [len(free)]))
            return keys, opened, pinned
        pairs = np.outer(_sizes(self.agents), _sizes(self.goods)).ravel()
        barred, pinned = (np.bincount(k, minlength=len(pairs)) for k in (self._keys(terms.conflicts), pins))
        return np.arange(len(pairs)), pairs - barred - pinned, pinned

    def _keys(self, by_agent: Mapping[int, Set[int]]) -> Array:
        agents = np.repeat(self._of_agent[list(by_agent)], [len(goods) for goods in by_agent.values()] or 0)
        return agents * len(self.goods) + self._of_good[[g for goods in by_agent.values() for g in goods]]

    def _families(self) -> Iterator[Family]:
        rules, rows = self.rules, {"agent": len(self.agents), "good": len(self.goods), "group": 1}
        at_agent, at_good = _columns_at(self._agent, rows["agent"]), _columns_at(self._good, rows["good"])

        def columns(members: Iterable[int], of_agents: bool = False) -> Array:
            classes, at = (self._of_agent, at_agent) if of_agents else (self._of_good, at_good)
            return np.concatenate([self._good[:0], *(at[c] for c in np.unique(classes[list(members)]))])

        yield Family(Bound("seats"), "good", None, [rules.seats[goods[0]] for goods in self.goods])
        if rules.terms.loads:
            yield Family(Bound("load"), "agent", None, [rules.loads[agents[0]] for agents in self.agents])
        for index, (_, per, members, least, most) in enumerate(rules.terms.quotas):
            some = columns(members, per == "good")
            yield Family(Bound("quota", quota=index), per, some, [(least, most)] * rows[per])
        for clash in rules.terms.clashes:
            yield Family(Bound("clash", goods=clash), "agent", columns(clash), [(0, 1)] * rows["agent"])

    def in_rows(self, by_column: Array) -> Array:
        """For each row, the sum over its columns."""
        return np.bincount(self.rows, by_column[self.columns], len(self.sizes)).astype(by_column.dtype)

    def in_columns(self, by_row: Array) -> Array:
        return np.bincount(self.columns, by_row[self.rows], len(self.open)).astype(by_row.dtype)

    def shortfall(self, times: Array) -> int:
        """The cut holds if this is positive. It is exact, as long as `times` stay far below 2^53."""
        used, worth = np.flatnonzero(times), self.in_columns(times)
        asked = np.where(times > 0, self.least, self.most)[used]
        return _dot(times[used], asked) - _dot(worth[worth > 0], self.open[worth > 0])

    def cut(self, times: Array) -> Cut:
        need: list[Bound] = []
        allow: list[Bound] = []
        for row in np.flatnonzero(times):
            bound, per, _, _ = self.families[self.family[row]]
            bound, place = bound._replace(times=abs(int(times[row]))), row - self._first[self.family[row]]
            side = need if times[row] > 0 else allow
            if per == "agent":
                side += [bound._replace(agent=agent) for agent in self.agents[place]]
            else:
                side += [bound._replace(goods=(g,)) for g in self.goods[place]] if per == "good" else [bound]
        return Cut("counts", need=tuple(need), allow=tuple(allow))


def _columns_at(classes: Array, count: int) -> list[Array]:
    return np.split(np.argsort(classes, kind="stable"), np.cumsum(np.bincount(classes, minlength=count))[:-1])


def _dot(first: Array, second: Array) -> int:
    return int(first.astype(object) @ second.astype(object))
