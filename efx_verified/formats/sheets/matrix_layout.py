"""Finds a matrix's column of names, the side that its goods are on, and its descriptive columns."""

from efx_verified.formats.options import Options
from efx_verified.formats.sheets import headings
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grid import Grid, Row
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, quote

_ADVICE = "if it is meant so, say --goods-in columns or --goods-in rows"


def arrange(grid: Grid, cells: CellValues, options: Options, notes: list[str]) -> tuple[Grid, bool]:
    """The names and the values alone, names first; and whether the goods are in rows."""
    titles = grid.header.cells

    def has_values(column: int) -> bool:
        return any(cells.is_value(row.cells[column]) for row in grid.rows)

    named = (
        k for k, title in enumerate(titles) if (k == 0 or headings.is_label(title)) and not has_values(k)
    )
    texts = [k for k in named if any(row.cells[k] for row in grid.rows)]
    names = next((k for k in texts if k or not (headings.is_remark(titles[0]) and len(texts) > 1)), 0)
    rest = [column for column in range(len(titles)) if column != names]
    goods_in_rows = (options.goods_in or _goods_side(grid, names, rest, cells, notes)) == "rows"

    def is_aside(column: int) -> bool:
        title = titles[column]
        if not title or (headings.is_remark(title) and not has_values(column)):
            return not title or any(row.cells[column] for row in grid.rows)
        appraisal = goods_in_rows and not headings.VALUE.isdisjoint(headings.words(title)[-1:])
        described = headings.is_serial(title) or (appraisal and not headings.may_be_total(title))
        return described and options.goods_in is None

    aside = list(filter(is_aside, rest))
    if aside:
        notes.append(f"columns ignored: {listing([titles[column] or '(the first)' for column in aside])}")
    kept = [names, *(column for column in rest if column not in aside)]
    header, *rows = (Row(number, [row[k] for k in kept]) for number, row in [grid.header, *grid.rows])
    return Grid(header, rows), goods_in_rows


def _goods_side(grid: Grid, names: int, rest: list[int], cells: CellValues, notes: list[str]) -> str:
    label, across = grid.header.cells[names], [grid.header.cells[column] for column in rest]
    place = f"row {grid.header.number}"
    for row in grid.rows:
        if headings.key(row.cells[names]) in headings.HEADER_WORDS:
            raise InputError(
                f"this looks like a second header. Keep only one; or, {_ADVICE}.", f"row {row.number}"
            )
    corner = headings.key(label.replace("\\", "/").partition("/")[0])  # "Item / Person" names the rows first
    has_copies = not headings.COPIES.isdisjoint(map(headings.key, across))
    if corner in headings.AGENT:
        if has_copies:
            raise InputError(
                f"there is a column of copies, but the rows seem to be agents. Correct that; or, {_ADVICE}.",
                place,
            )
        return "columns"
    if has_copies or not headings.GOOD.isdisjoint(corner.split()[:1]):
        return "rows"
    if corner not in headings.NEUTRAL:
        if all(map(cells.is_value, across)):
            raise InputError(f"it seems to hold values, not headings. Add a header; or, {_ADVICE}.", place)
        if all(cells.is_value(row.cells[names]) for row in grid.rows):
            raise InputError(
                f"the column {quote(label)} seems to hold values. Add a column of names; or, {_ADVICE}.",
                place,
            )
        notes.append(
            f"CHECK: {quote(label)} is taken to mean agents; if these are goods, say --goods-in rows"
        )
    return "columns"
