"""A spreadsheet's errors, such as #REF!. One is refused wherever it would be read."""

from collections.abc import Collection

from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.grids.survey import cell_name
from efx_verified.formats.sheets.layout import Layout
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote


def refuse_errors_in(sheet: Sheet, rows: Collection[int], columns: Collection[int]) -> None:
    rows, columns = (set(rows), set(columns)) if sheet.errors else ((), ())
    for row, column in sheet.errors:
        if row in rows and column in columns:
            raise InputError(
                f"{quote(sheet.rows[row][column])} is a spreadsheet's error. "
                "Mend its formula, and save the sheet again.",
                f"cell {cell_name(sheet.numbers[row] - 1, column)}",
            )


def refuse_errors(sheet: Sheet, layout: Layout) -> None:
    """In all that the layout reads, but for bids: those are refused as they are parsed, or have a score."""
    if not sheet.errors:
        return
    roles = {row: layout.role(Line("row", row)) for row, _ in sheet.errors}
    read = {c for c in layout.headings if layout.role(Line("column", c)) != "ignore"}
    bids = () if layout.shape.what == "choices" else layout.columns("values")
    refuse_errors_in(sheet, [row for row, role in roles.items() if role not in ("ignore", "values")], read)
    refuse_errors_in(sheet, [row for row, role in roles.items() if role == "values"], read.difference(bids))
