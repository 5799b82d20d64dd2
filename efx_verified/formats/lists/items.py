"""A list of items with their descriptions, read where there are no answers yet to match it to."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from efx_verified.formats.decoding import decode
from efx_verified.formats.lists import words
from efx_verified.formats.lists.entries import entries_of
from efx_verified.formats.lists.matching import Directory
from efx_verified.formats.lists.sources import Source, Sources
from efx_verified.formats.lists.table import NUMBER, Table
from efx_verified.formats.options import Options, fold
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.model.names import Names, expect_list
from efx_verified.support.errors import located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.text import listing, quote

_NO_GOODS = Directory("good", (), {})
_UNLABELLED = ("", "description", "details", "title")


class Items(NamedTuple):
    descriptions: dict[str, list[str]]
    notes: Sequence[str] = ()


def read_items(given: Any, role: Mapping[str, str] | Sequence[str] | None = None) -> Items:
    if isinstance(given, Mapping):
        names = Names("item", given).names
        return Items(
            {n: [str(about)] if about else [] for n, about in zip(names, given.values(), strict=True)}
        )
    if not isinstance(given, str):
        return Items({name: [] for name in Names("item", expect_list(given, "names")).names})
    files, roles = Sources([given]), {fold(heading): r for heading, r in Options(role=role).roles.items()}
    source = _lines(given) or files.open(given)
    with located(source.name):
        return _from_table(source._replace(roles=roles), files.notes)


def _lines(path: str) -> Source | None:
    """In a plain text file, a comma is part of a name."""
    if Path(path).suffix.lower() != ".txt":
        return None
    with located(name := source_name(path)):
        lines = decode(read_bytes(path), None, []).splitlines()
    return Source(name, Sheet(enumerate((line.split("\t") for line in lines), start=1), "\t"), {})


def _from_table(source: Source, notes: list[str]) -> Items:
    sheet, roles = source.sheet, dict(source.roles)
    filled = [[cell for cell in row if cell] for row in sheet.rows]
    is_bare = max(map(len, filled), default=0) == 1 and not any(
        words.is_heading(row[0]) for row in filled[:3]
    )
    if is_bare and not any(heading.startswith("row ") for heading in roles):
        roles[f"row {sheet.numbers[0]}"] = "values"
    if "names" not in roles.values():
        roles[
            f"column {_names_column(Table(source._replace(roles=roles), 'list', [_NO_GOODS], notes)) + 1}"
        ] = "names"
    table = Table(source._replace(roles=roles), "list", [_NO_GOODS], notes)
    table.allow_roles()
    entries = entries_of(table, _NO_GOODS, may_add=True)
    shown = _shown_columns(table, [column for column in entries.free if column not in table.roles])

    def line(column: int, cell: str) -> str:
        return str(cell) if fold(table.titles[column]) in _UNLABELLED else f"{table.titles[column]}: {cell}"

    return Items(
        {name: [line(c, row.cells[c]) for c in shown if row.cells[c]] for name, row in entries.rows.items()},
        list(dict.fromkeys(notes)),
    )


def _is_numeric(table: Table, column: int) -> bool:
    cells = table.cells(column)
    return 2 * sum(bool(NUMBER.fullmatch(cell.strip("€$£ "))) for cell in cells) > len(cells)


def _names_column(table: Table) -> int:
    free = [column for column in table.columns if column not in table.roles and table.cells(column)]

    def flaws(column: int) -> tuple[bool, ...]:
        is_headed = words.heads(table.titles[column], "good")
        has_gaps = len({*table.cells(column)}) < len(table.rows)
        return not is_headed, is_headed and has_gaps, _is_numeric(table, column)

    chosen, *others = sorted(free, key=flaws) or [0]
    if others and not any(flaws(others[0])):
        table.doubt(
            f"the items are read from {table.mention(chosen)}. If they stand in {table.mention(others[0])}, "
            f"say {table.flag(others[0], 'names')}"
        )
    return chosen


def _shown_columns(table: Table, free: list[int]) -> list[int]:
    """Several columns of numbers may well be people's values, which everyone would then read."""
    numeric = [c for c in free if _is_numeric(table, c) and not words.bound_in(table.titles[c])]
    if len(numeric) > 1:
        titles = listing([table.titles[column] or f"column {column + 1}" for column in numeric])
        table.note(f"columns of numbers left out, since they may be people's values: {titles}")
    shown = [column for column in free if len(numeric) < 2 or column not in numeric]
    if shown:
        table.note(
            f"everyone will see {', '.join(quote(table.titles[c] or f'column {c + 1}') for c in shown)}"
        )
    return shown
