"""A sheet of cells, before anything is made of it."""

import copy
from bisect import bisect_left
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple, TypeVar

from efx_verified.formats.sheets.cell_kinds import is_error, may_hold_error
from efx_verified.model.numbers import Numeral
from efx_verified.support.errors import InputError

MAX_CELLS = 16_000_000  # the certificate of a full table this large is near the limit on files
MAX_WORKBOOK_CELLS = 10_000_000

T = TypeVar("T")
Range = tuple[tuple[int, int], tuple[int, int]]  # the first and last row and column, from 0


class Stored(Numeral):
    """A number that a workbook or a frame stores as one. Typed text of the same spelling may mean another."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


class Line(NamedTuple):
    """A row or a column, by its position in `Sheet.rows`."""

    axis: str
    at: int


def too_many_cells(limit: int = MAX_CELLS) -> InputError:
    return InputError(f"the table has more than the limit of {limit:,} cells. Use the JSON short form.")


def tidy(cell: str) -> str:
    if isinstance(cell, Stored):
        return cell
    return cell.strip() if cell.isascii() else cell.replace("\xa0", " ").strip().strip("\u200b\ufeff")


class _Tidied(dict[str, str]):
    """Equal cells become one object, which makes every later pass over a large sheet quicker."""

    def __missing__(self, cell: str) -> str:
        self[cell] = tidied = tidy(cell)
        return tidied


def look_up(table: Mapping[str, T], cells: Sequence[str]) -> tuple[T, ...]:
    """In one call, which is quicker than one for each cell."""
    return itemgetter(*cells)(table) if len(cells) > 1 else tuple(table[cell] for cell in cells)


class Sheet:
    """The rows that have content, all as wide as the widest, with no spaces around a cell."""

    def __init__(
        self,
        rows: Iterable[tuple[int, list[str] | tuple[str, ...]]],
        delimiter: str | None = None,
        hidden_rows: Collection[int] = (),
        hidden_columns: Collection[int] = (),
        merged: Sequence[Range] = (),
    ) -> None:
        """Rows come with their numbers, from 1. Other positions count from 0. Only text has a delimiter."""
        self.delimiter, self.merged = delimiter, merged
        self.has_own_header = False  # as a data frame has, in its first row
        self.rows: list[tuple[str, ...]] = []
        self.numbers: list[int] = []
        tidied = _Tidied()
        for number, raw in rows:
            cells = raw if isinstance(raw, tuple) else look_up(tidied, raw)  # a tuple is tidy already
            if any(cells):
                self.rows.append(cells)
                self.numbers.append(number)
        self.lengths = list(map(len, self.rows))  # as they were written
        self.width = max(self.lengths, default=0)
        if self.width * len(self.rows) > MAX_CELLS + self.width:
            raise too_many_cells()
        self.rows = [cells + ("",) * (self.width - len(cells)) for cells in self.rows]
        self.hidden = [Line("row", k) for k, number in enumerate(self.numbers) if number - 1 in hidden_rows]
        self.hidden += [Line("column", k) for k in range(self.width) if k in hidden_columns]

    def __copy__(self) -> "Sheet":
        twin = object.__new__(Sheet)
        twin.__dict__ = {name: copy.copy(part) for name, part in self.__dict__.items()}
        return twin

    def address(self, line: Line) -> str:
        """Such as "row 3", which a flag takes in place of a heading."""
        return f"{line.axis} {self.numbers[line.at] if line.axis == 'row' else line.at + 1}"

    def cell(self, line: Line, across: int) -> str:
        return self.rows[line.at][across] if line.axis == "row" else self.rows[across][line.at]

    @cached_property
    def errors(self) -> list[tuple[int, int]]:
        """The row and the column of each cell that shows a spreadsheet's error."""
        return [
            (row, column)
            for row, cells in enumerate(self.rows)
            if may_hold_error("".join(cells))
            for column, cell in enumerate(cells)
            if is_error(cell)
        ]

    def spread_merged(self, body: Collection[int]) -> list[Range]:
        """Copy each merged cell of these rows to the cells that it covers, and return those that were.

        One that starts its row is a label, which counts for the rows that it covers but not for the columns.
        """
        spread, inside = [], set(body if self.merged else ())
        for (top, left), (bottom, right) in dict.fromkeys(self.merged):
            rows = range(bisect_left(self.numbers, top + 1), bisect_left(self.numbers, bottom + 2))
            if not rows or rows[0] not in inside or self.numbers[rows[0]] != top + 1 or left >= self.width:
                continue
            first = self.rows[rows[0]]
            end = min(right + 1, self.width) if any(first[:left]) else left + 1
            if first[left] and len(rows) * (end - left) > 1:
                for row in rows:
                    cells = self.rows[row]
                    self.rows[row] = cells[:left] + (first[left],) * (end - left) + cells[end:]
                spread.append(((top, left), (bottom, right)))
        return spread

    def last_uses(self, rows: Sequence[int]) -> dict[int, int]:
        """For each column with content in these rows, the last such row."""
        last: dict[int, int] = {}
        unseen = set(range(self.width))
        for row in reversed(rows):
            if not unseen:
                break
            found = [column for column in unseen if self.rows[row][column]]
            last.update(dict.fromkeys(found, row))
            unseen.difference_update(found)
        return last
