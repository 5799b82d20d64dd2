"""Valuations given bundle by bundle: tables, and Python callables, which end up as tables."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain, combinations
from typing import Any

from efx_verified.model.numbers import Number, common_denominator, exact, from_units, in_units, to_json
from efx_verified.model.valuations import Valuation
from efx_verified.support import text
from efx_verified.support.errors import InputError, NotApplicableError
from efx_verified.support.runtime import Deadline

GoodSet = frozenset[int]

MAX_TABULATED_GOODS = 14
_MOST_CACHED = 1 << 16


class _Shelf:
    """Some rows of a table, best first, with a bit mask for each good of the rows that contain it."""

    __slots__ = ("masks", "rows")

    def __init__(self) -> None:
        self.rows: list[GoodSet] = []
        self.masks: dict[int, int] = defaultdict(int)

    def append(self, row: GoodSet) -> None:
        bit, masks = 1 << len(self.rows), self.masks
        self.rows.append(row)
        for good in row:
            masks[good] |= bit

    def best_within(self, bundle: GoodSet, proper: bool) -> GoodSet | None:
        excluded = 0
        for good, mask in self.masks.items():
            if good not in bundle:
                excluded |= mask
        while (first := (~excluded & (excluded + 1)).bit_length() - 1) < len(self.rows):
            if not (proper and len(self.rows[first]) == len(bundle)):
                return self.rows[first]
            excluded |= 1 << first
        return None


class Table(Valuation):
    """A bundle is worth its best listed subset, or 0."""

    __slots__ = ("_cache", "_shelves", "essential", "rows")
    kind = "table"

    def __init__(self, rows: Mapping[GoodSet, Number], names: Sequence[str]) -> None:
        """Raises `InputError` unless the rows are monotone."""
        if rows.get(frozenset()):
            raise InputError("the empty bundle must be worth 0.")
        self.scale = common_denominator(rows.values())
        self.rows = {row: in_units(value, self.scale) for row, value in rows.items() if row}
        self._cache: dict[GoodSet, int] = {}
        # A row stands on the shelf of its rarest good, so a query visits only the shelves of its own goods.
        frequency = Counter(chain.from_iterable(self.rows))
        self._shelves: dict[int, _Shelf] = defaultdict(_Shelf)
        for row in sorted(self.rows, key=self.rows.__getitem__, reverse=True):
            self._shelves[min(row, key=frequency.__getitem__)].append(row)
        self.essential: dict[GoodSet, int] = {}  # the rows worth more than all of their subsets
        for row, value in self.rows.items():
            below, subset = self._best_within(row, proper=True)
            if below > value:
                raise InputError(
                    f"{self._show(row, names)} but its subset {self._show(subset, names)}. "
                    "Adding goods must never lower a value."
                )
            if below < value:
                self.essential[row] = value

    def _show(self, row: GoodSet, names: Sequence[str]) -> str:
        value = text.number(from_units(self.rows[row], self.scale))
        return f"{text.braces([names[good] for good in sorted(row)], 20)} is worth {value}"

    def _best_within(self, bundle: GoodSet, proper: bool = False) -> tuple[int, GoodSet]:
        best, best_row = 0, frozenset[int]()
        for good in bundle:
            shelf = self._shelves.get(good)
            if shelf is not None and self.rows[shelf.rows[0]] > best:
                row = shelf.best_within(bundle, proper)
                if row is not None and self.rows[row] > best:
                    best, best_row = self.rows[row], row
        return best, best_row

    def value(self, bundle: Collection[int]) -> int:
        goods = frozenset(bundle)
        value = self._cache.get(goods)
        if value is None:
            value = self._best_within(goods)[0]
            if len(self._cache) < _MOST_CACHED and len(goods) <= 32:
                self._cache[goods] = value
        return value

    def values_less_each(self, bundle: Collection[int]) -> dict[int, int]:
        goods, rests = frozenset(bundle), dict.fromkeys(bundle, 0)
        shelves = (self._shelves[good] for good in goods if good in self._shelves)
        inside = [row for shelf in shelves for row in shelf.rows if row <= goods]
        for row in sorted(inside, key=self.rows.__getitem__, reverse=True):
            rests.update(dict.fromkeys(goods - row, self.rows[row]))
            if not (goods := goods & row):  # the goods that every row so far needs
                break
        return rests

    def value_less_one(self, bundle: Collection[int]) -> int:
        return self._best_within(frozenset(bundle), proper=True)[0]

    def valued_goods(self) -> Collection[int]:
        return sorted(set().union(*self.essential))

    def keep_only(self, goods: Collection[int]) -> None:
        kept = frozenset(goods)
        rows = {row: value for row, value in self.rows.items() if row <= kept}
        if len(rows) < len(self.rows):
            self.rows, self._shelves, old_shelves = rows, {}, self._shelves
            for good, old in old_shelves.items():
                for row in filter(kept.issuperset, old.rows):
                    self._shelves.setdefault(good, _Shelf()).append(row)

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        bundles = [
            {"goods": [names[good] for good in sorted(row)], "value": to_json(value, self.scale)}
            for row, value in self.rows.items()
        ]
        return {"kind": self.kind, "bundles": bundles}


class Oracle(Valuation):
    """A Python callable. It is asked once about each bundle, and only about its agent's own edges."""

    __slots__ = ("_agent", "_function", "_names", "_observed", "_relevant")
    kind = "callable"

    def __init__(
        self,
        function: Callable[[frozenset[str]], object],
        agent: str,
        names: Sequence[str],
        edges: Iterable[int] | None = None,
    ) -> None:
        self.scale = 1
        self._function = function
        self._agent = f"agent {text.quote(agent)}"
        self._names = names
        self._relevant = frozenset(range(len(names)) if edges is None else edges)
        self._observed: dict[GoodSet, Number] = {}
        if self.value(()):
            raise InputError("the empty bundle must be worth 0.")

    def value(self, bundle: Collection[int]) -> Number:
        goods = self._relevant.intersection(bundle)
        value = self._observed.get(goods)
        if value is None:
            names = [self._names[good] for good in sorted(goods)]
            answer = self._function(frozenset(names))
            try:
                value = self._observed[goods] = exact(answer)
            except InputError as error:
                raise error.within(f"{self._agent}, bundle {text.braces(names)}") from None
        return value

    def values_less_each(self, bundle: Collection[int]) -> dict[int, Number]:
        goods = self._relevant.intersection(bundle)
        return {good: self.value(goods - {good} if good in goods else goods) for good in bundle}

    def valued_goods(self) -> Collection[int]:
        """All of the agent's edges: a callable cannot be asked about every bundle."""
        return sorted(self._relevant)

    def keep_only(self, goods: Collection[int]) -> None:
        self._relevant = frozenset(goods)

    def seen_through(self, new: Sequence[int], names: Sequence[str]) -> "Oracle":
        """The same callable under other indices. Its answers are still recorded here, for the audit."""
        index = {self._names[good]: good for good in self._relevant}
        view = Oracle(
            lambda goods: self.value([index[name] for name in goods]),
            "",
            names,
            (new[good] for good in self._relevant),
        )
        view._agent = self._agent
        return view

    def audit(self) -> None:
        """Raise `InputError` if the answers so far are not monotone."""
        # Ranks order the answers as their values do, and need no common denominator.
        ranks = {value: rank for rank, value in enumerate(sorted(set(self._observed.values())))}
        try:
            Table({goods: ranks[value] for goods, value in self._observed.items()}, self._names)
        except InputError:
            self.as_table(list(self._observed))

    def as_table(self, bundles: Iterable[Collection[int]]) -> Table:
        rows = {self._relevant.intersection(bundle): self.value(bundle) for bundle in bundles}
        try:
            return Table(rows, self._names)
        except InputError as error:
            raise error.within(self._agent) from None

    def full_table(self, deadline: Deadline) -> Table:
        goods = sorted(self._relevant)
        if len(goods) > MAX_TABULATED_GOODS:
            raise NotApplicableError(
                f"this needs the value of every bundle, which a callable can give for up to "
                f"{MAX_TABULATED_GOODS} goods, not {len(goods)}",
                self._agent,
            )
        rows = [row for size in range(len(goods)) for row in combinations(goods, size + 1)]
        for row in rows:
            deadline.check()
            self.value(row)
        return self.as_table(rows)

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        raise InputError(
            "this needs the whole valuation as data, so give a table, not a callable.", self._agent
        )


def explicit(valuation: Valuation, deadline: Deadline) -> Valuation:
    """The same valuation in a form that can be encoded or written."""
    return valuation.full_table(deadline) if isinstance(valuation, Oracle) else valuation
