"""Cells that stand for something else, once the header is known: merged ones, and ticks in words."""

import re
from collections.abc import Mapping, Sequence

from efx_verified.formats.options import flag_with, fold
from efx_verified.formats.sheets.cell_errors import refuse_errors_in
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.survey import cell_name
from efx_verified.formats.sheets.marks import TICK
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing


def restore_cells(
    sheet: Sheet, header: Sequence[int], body: Sequence[int], titles: Mapping[int, str], cells: CellValues
) -> None:
    """Changes the sheet."""
    if spread := sheet.spread_merged(body):
        ranges = [f"{cell_name(*first)}:{cell_name(*last)}" for first, last in spread]
        cells.notes.append(f"a merged cell counts for each that it covers: {listing(ranges, 3)}")


def refuse_undivided(sheet: Sheet) -> None:
    """A text whose cells are set apart by something other than the usual separators."""
