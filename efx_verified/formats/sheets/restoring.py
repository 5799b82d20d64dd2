"""Cells that are not what they seem: merged ones, ticks in words, and lines that were not split."""

import re
from collections.abc import Mapping, Sequence

from efx_verified.formats.options import flag_with, fold
from efx_verified.formats.sheets.cell_errors import refuse_errors_in
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.survey import cell_name
from efx_verified.formats.sheets.marks import TICK, says_none
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing

_SAMPLED_ROWS = 200


def restore_cells(
    sheet: Sheet, header: Sequence[int], body: Sequence[int], titles: Mapping[int, str], cells: CellValues
) -> None:
    """Changes the rows below the header, so that every later step sees what a reader of the sheet would."""
    if sheet.errors:  # a column whose heading is lost would be left out unseen
        ignored = {fold(name) for name, role in cells.options.roles.items() if role == "ignore"}
        refuse_errors_in(
            sheet, header, [c for c in titles if ignored.isdisjoint((f"column {c + 1}", fold(titles[c])))]
        )
    if spread := sheet.spread_merged(body):
        ranges = [f"{cell_name(*first)}:{cell_name(*last)}" for first, last in spread]
        cells.notes.append(f"merged cells count for all that they cover: {listing(ranges, 3)}")
    echoing = [c for c in titles if header and _echoes(sheet, c, body, titles[c], cells)]
    # With no blank among them, these are rows that all agree, under a header that is none.
    if len(echoing) > 1 and any(says_none(sheet.rows[row][c]) for row in body for c in echoing):
        for row in body:
            written = list(sheet.rows[row])
            for column in echoing:
                written[column] = "" if says_none(written[column]) else TICK
            sheet.rows[row] = tuple(written)
        cells.notes.append("a cell that repeats its heading is a tick")


def _echoes(sheet: Sheet, column: int, body: Sequence[int], title: str, cells: CellValues) -> bool:
    """Whether every cell that says anything says the heading, or the option with which that ends."""
    said, heading = "", fold(title)
    for row in body:
        if not (cell := sheet.rows[row][column]) or cell == said or cell in ("0", "-"):
            continue
        word = fold(cell)
        if said or word not in heading or cells.is_value(cell) or word in cells.options.points:
            return False
        if not re.fullmatch(rf"(?:.*\W)?{re.escape(word)}[])?]?", heading, re.DOTALL):
            return False
        said = cell
    return bool(said)


def refuse_undivided(sheet: Sheet) -> None:
    """A text with a name and a list on each line, set apart by a colon or by spaces."""
    rows = sheet.rows[:_SAMPLED_ROWS]
    if sheet.delimiter in (None, " ", ":") or len(rows) < 2:
        return
    no_header = flag_with("role", f"row {sheet.numbers[0]}=values")
    choices = f"{no_header} {flag_with('role', 'column 2=choice')}"
    firsts = [row[0].partition(":")[2].strip() for row in rows if re.fullmatch(r"[^:]+:\s*[^:]+", row[0])]
    others = {cell for row in rows for cell in row[1:]}
    if len(firsts) == len(rows) and (sheet.width == 1 or len(others.intersection(firsts)) > 1):
        raise InputError(
            "each line is a name, a colon and a list. If those are her choices, the best first, say "
            f"{flag_with('delimiter', ':')} {choices}."
        )
    if sheet.width == 1 and 2 * sum(" " in cell for (cell,) in rows) > len(rows):
        spaces = flag_with("delimiter", " ")
        raise InputError(
            f"its cells are set apart only by spaces. If the first line is a header, say {spaces}. If each "
            f"line is a name and her choices, say {spaces} {choices}."
        )
