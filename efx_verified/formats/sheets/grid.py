"""A sheet of cells, and the header and rows of the table in it."""

from collections.abc import Callable
from typing import NamedTuple

from efx_verified.formats.sheets import headings
from efx_verified.model.numbers import Numeral
from efx_verified.support.errors import InputError
from efx_verified.support.text import plural, quote

MAX_CELLS = 10_000_000


class Row(NamedTuple):
    number: int
    cells: list[str]  # a Numeral is a number that a workbook stores as one


class Grid(NamedTuple):
    """Every row has one cell for each heading. Only the first heading may be blank."""

    header: Row
    rows: list[Row]

    def place(self, row: Row, column: int) -> str:
        heading = self.header.cells[column]
        return f"row {row.number}, " + (f"column {quote(heading)}" if heading else "first column")


def too_many_cells() -> InputError:
    return InputError(f"the table has more than the limit of {MAX_CELLS:,} cells. Use the JSON short form.")


def find_table(sheet: list[Row], padded: bool, is_value: Callable[[str], bool], notes: list[str]) -> Grid:
    """Drop titles, and empty rows and columns. Unless the sheet is `padded`, a short row is an error."""
    rows = [row for number, cells in sheet if any((row := Row(number, list(map(tidy, cells)))).cells)]
    rows = _without_footnotes(rows, notes)
    last_use = {column: k for k, row in enumerate(rows) for column, cell in enumerate(row.cells) if cell}
    start = _header_position(rows, last_use, is_value)
    header, body = rows[start], rows[start + 1 :]
    if start:
        notes.append(f"the header is row {header.number}; {plural(start, 'row')} above it skipped")
    columns = sorted(column for column, k in last_use.items() if k >= start)
    if len(columns) * len(body) > MAX_CELLS:
        raise too_many_cells()
    for row in body:
        if not padded and len(row.cells) <= columns[-1]:
            raise InputError(
                f"it has {plural(len(row.cells), 'cell')}, but the header has {columns[-1] + 1}. "
                "A blank cell needs its separator too. Is the file cut short, or is --delimiter needed?",
                f"row {row.number}",
            )

    def narrowed(row: Row) -> Row:
        return Row(row.number, [row.cells[column] if column < len(row.cells) else "" for column in columns])

    return Grid(narrowed(header), list(map(narrowed, body)))


def tidy(cell: str) -> str:
    if isinstance(cell, Numeral):
        return cell
    return cell.strip() if cell.isascii() else cell.replace("\xa0", " ").strip().strip("\u200b\ufeff")


def _without_footnotes(rows: list[Row], notes: list[str]) -> list[Row]:
    """Lone cells at the end, set off by an empty row from a table whose last rows have none between them."""
    end = len(rows)
    while end > 2 and sum(map(bool, rows[end - 1].cells)) == 1:
        end -= 1
        if rows[end].number > rows[end - 1].number + 1 == rows[end - 2].number + 2:
            notes.append(f"{quote(''.join(rows[end].cells))} and anything below it skipped as a footnote")
            return rows[:end]
    return rows


def _is_header(row: Row, is_value: Callable[[str], bool]) -> bool:
    filled = [cell for cell in row.cells if cell]
    return (
        len(filled) > 1
        and headings.key(filled[0]) in headings.HEADER_WORDS
        and not any(map(is_value, filled))
    )


def _header_position(rows: list[Row], last_use: dict[int, int], is_value: Callable[[str], bool]) -> int:
    """The first row with a heading for every column in use below it, the first column aside."""
    gap: InputError | None = None
    for position, row in enumerate(rows[: min(len(rows) - 1, 100)]):
        filled = {column for column, cell in enumerate(row.cells) if cell}
        used = sorted(filled.union(column for column, k in last_use.items() if k > position))
        bare = [column for column in used[1:] if column not in filled]
        if _is_header(rows[position + 1], is_value) and not any(map(headings.is_label, row.cells)):
            continue  # a title, however wide
        if len(used) > 1 and not bare:
            labelled = headings.key(row.cells[used[0]]) in headings.HEADER_WORDS
            if gap and not labelled and any(is_value(row.cells[column]) for column in used[1:]):
                break  # these are values, so the incomplete row above them was the header
            return position
        if bare and (len(filled) > 1 or min(filled) > used[0]):
            stray = next(r for r in rows[position + 1 :] if any(r.cells[bare[0] : bare[0] + 1]))
            gap = gap or InputError(
                f"{quote(stray.cells[bare[0]])} has no heading in row {row.number}. "
                "Add one, or put quotes around a cell that holds the separator.",
                f"row {stray.number}, column {bare[0] + 1}",
            )
    raise gap or InputError("expected a header and at least one row of values, in two columns or more.")
