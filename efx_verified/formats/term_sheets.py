"""The small sheets that flags name: bounds or shares by name, and pairs of names. A header is optional."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from efx_verified.formats.options import Options
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.workbook import any_sheet
from efx_verified.formats.sheets.inferring import headings
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, clean_name, suggestion
from efx_verified.model.numbers import Number
from efx_verified.model.parsing_terms import entitlement
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.text import listing, plural, quote


class Row(NamedTuple):
    number: int
    cells: list[str]


Path = str | os.PathLike[str]
Taker = Callable[[tuple[str, str]], None]  # of a pair of names; it may refuse one

_LEAST = frozenset({"least", "min", "minimum", "lower", "fewest", "from"})
_MOST = frozenset({"most", "max", "maximum", "upper", "to", "capacity"})
_EXACT = frozenset({"exact", "exactly", "required", "needed"})
_TICKS = frozenset({"", "yes", "no", "y", "n", "x", "true", "false", "0", "1"})
_NUMBER = re.compile(r"[-+]?[0-9][-\u2013 0-9.,/%']*")


@contextmanager
def _sheet(
    path: Path, bids: Instance, is_data: Callable[[list[str]], bool]
) -> Iterator[tuple[list[str], list[Row], Sheet]]:
    """The header if there is one, the rows below it and the sheet. Errors inside name the file."""
    with located(source_name(path)):
        notes: list[str] = []
        sheet = any_sheet(read_bytes(path), notes)
        rows = list(map(Row, sheet.numbers, map(list, sheet.rows)))
        start = next((k for k, row in enumerate(rows) if is_data(row.cells)), min(1, len(rows)))
        header, rows = rows[start - 1].cells if start else [], rows[start:]
        used = sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})
        if start:
            notes.append(
                f"{plural(start, 'row')} of headings skipped, up to {quote(' '.join(header).strip())}"
            )
        bids.notes += tuple(f"{source_name(path)}: {note}" for note in notes)

        def narrowed(cells: list[str]) -> list[str]:
            return [cells[k] if k < len(cells) else "" for k in used]

        yield narrowed(header), [Row(number, narrowed(cells)) for number, cells in rows], sheet


def _knows(names: Names, cell: str) -> bool:
    return bool(cell) and names.has(clean_name(str(cell)))


def _is_entry(names: Names) -> Callable[[list[str]], bool]:
    """A row with a number is never a header, so that a misspelt first name is not passed over."""

    def is_data(cells: list[str]) -> bool:
        first, *rest = filter(None, cells)
        return any(map(_NUMBER.fullmatch, rest)) or (_knows(names, first) and not headings.is_label(first))

    return is_data


def _by_name(rows: list[Row], names: Names, read: Callable[[list[str]], Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for number, (label, *cells) in rows:
        with located(f"row {number}"):
            if (name := names.names[names.index(str(label))]) in found:
                raise InputError(f"the {names.noun} {quote(name)} is listed twice. Keep one row.")
            found[name] = read(cells)
    return found


def read_bounds(path: Path, names: Names, validate: Callable[[Any], Any], bids: Instance) -> dict[str, Any]:
    """One bound is the most, unless its heading says otherwise. Two are the least and the most."""
    with _sheet(path, bids, _is_entry(names)) as (header, rows, _):
        if len(header) not in (2, 3):
            raise InputError(
                f"expected a column of {names.noun}s, and then the most, or the least and the most."
            )
        words = [set(re.findall(r"[a-z]+", title.lower())) for title in header[1:]]
        swapped = len(words) == 2 and bool(words[0] & _MOST or words[1] & _LEAST) and not words[0] & _LEAST

        def bounds(cells: list[str]) -> Any:
            if any(re.search(r"[.,][0-9]{3}", cell) for cell in cells):
                raise InputError("write each bound as plain digits, with no separator of thousands.")
            if len(cells) == 2:
                least, most = cells[::-1] if swapped else cells
            elif len(parts := re.split(r"(?<=[0-9]) *[-\u2013] *", cells[0])) == 2:
                least, most = parts
            elif words[0] & _LEAST and not words[0] & _MOST:
                least, most = cells[0], ""
            else:
                least, most = cells[0] if words[0] & _EXACT else "", cells[0]
            return validate([least or 0, most or None])

        return _by_name(rows, names, bounds)


def read_shares(path: Path, bids: Instance) -> dict[str, Number]:
    with _sheet(path, bids, _is_entry(bids.agent_names)) as (header, rows, sheet):
        if len(header) != 2:
            raise InputError("expected two columns: the agents and their shares.")
        shares, first_row = (
            CellValues(Options(), sheet, []),
            {row.cells[1]: f"row {row.number}" for row in reversed(rows)},
        )
        shares.parse([list(first_row)], lambda cell: (first_row[cell], ""), False, False)
        return _by_name(rows, bids.agent_names, lambda cells: entitlement(shares.values[cells[0]]))


def read_pairs(path: Path, first: Names, second: Names, bids: Instance, take: Taker) -> None:
    """The columns may stand the other way round, if their headings or their names show it."""

    def is_data(cells: list[str]) -> bool:
        return any(_knows(names, cell) for cell in cells for names in (first, second))

    with _sheet(path, bids, is_data) as (header, rows, sheet):
        _doubt_headings(path, sheet, len(sheet.rows) - len(rows), (first, second), bids)
        if len(header) > 2:
            header, rows = _without_remarks(path, header, rows, is_data, bids)
        if rows and len(header) != 2:
            raise InputError(f"expected two columns: on each row, one {first.noun} and one {second.noun}.")
        fits = [sum(_knows(first, r.cells[k]) + _knows(second, r.cells[1 - k]) for r in rows) for k in (0, 1)]
        headed = bool(rows) and (
            headings.key(header[0]) in headings.GOOD or headings.key(header[1]) in headings.AGENT
        )
        column = int(first is not second and (fits[1] > fits[0] or (fits[1] == fits[0] and headed)))
        if first is not second:  # it may list everyone, and be filled in for a few
            filled = [row for row in rows if row.cells[1 - column] or not _knows(first, row.cells[column])]
            if blank := len(rows) - len(filled):
                bids.notes += (f"{source_name(path)}: {plural(blank, 'row')} with no {second.noun} skipped",)
            rows = filled
        for number, cells in rows:
            with located(f"row {number}"):
                a, b = first.index(str(cells[column])), second.index(str(cells[1 - column]))
                if first is second and a == b:
                    raise InputError(f"{quote(first.names[a])} cannot clash with itself.")
                take((first.names[a], second.names[b]))


def _without_remarks(
    path: Path, header: list[str], rows: list[Row], has_name: Callable[[list[str]], bool], bids: Instance
) -> tuple[list[str], list[Row]]:
    """Drops columns with no name in them. One of ticks stays, to be refused: it may say which rows count."""
    columns = [[row.cells[k] for row in rows] for k in range(len(header))]
    kept = [k for k, cells in enumerate(columns) if has_name(cells) or set(map(str.lower, cells)) <= _TICKS]
    others = [title or f"column {k + 1}" for k, title in enumerate(header) if k not in kept]
    bids.notes += (
        f"CHECK: {source_name(path)}: every row was taken as a pair, whatever stands in {listing(others)}. "
        "Remove any row that is not to count",
    )
    return [header[k] for k in kept], [Row(number, [cells[k] for k in kept]) for number, cells in rows]


def _doubt_headings(path: Path, sheet: Sheet, skipped: int, sides: Sequence[Names], bids: Instance) -> None:
    """A first pair with both names misspelt passes for a header."""
    for number, row in zip(sheet.numbers[:skipped], sheet.rows, strict=False):
        cells = [str(cell) for cell in row if cell]
        if len(cells) != 2 or any(headings.key(c) in headings.AGENT | headings.GOOD for c in cells):
            continue
        spellings = [[name.casefold() for name in names.names] for names in sides]
        is_near = any(suggestion(cell.casefold(), known) for cell in cells for known in spellings)
        if is_near or skipped == len(sheet.rows):
            bids.notes += (
                f"CHECK: {source_name(path)}, row {number} ({listing(cells)}) has no known name, and was "
                "taken for headings. If it is a pair, correct its names",
            )
            return
