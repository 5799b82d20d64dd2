"""An xlsx sheet, as rows of cells."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from efx_verified.formats.sheets.grid import MAX_CELLS, Row, too_many_cells
from efx_verified.model.numbers import Numeral
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, quote, shorten

WORKBOOK_MARK = b"PK\x03\x04"
MAX_UNZIPPED_BYTES = 100 << 20


def sheet_rows(data: bytes, wanted: str | None, notes: list[str]) -> list[Row]:
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED_BYTES:
                raise InputError(f"unzipped, it is larger than the limit of {MAX_UNZIPPED_BYTES >> 20} MB.")
            # A formula that was never calculated reads as blank, which only the formulas themselves show.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            sheet = _choose(formulas.worksheets, wanted)
            notes.append(f"sheet {quote(sheet.title)}")
            rows = list(_rows(values[sheet.title], sheet))
            _refuse_merged_values(archive.read(sheet._worksheet_path), rows)
            return rows
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(
            f"this is not a readable xlsx workbook ({shorten(str(error))}). Save it again."
        ) from None


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the stated size can be wrong, which would cut the table short
    count = 0
    for row in sheet.iter_rows():
        if (count := count + len(row) + 1) > MAX_CELLS:
            raise too_many_cells()
        yield row


def _choose(sheets: list[Any], wanted: str | None) -> Any:
    if wanted is None:
        found = [s for s in sheets if any(cell.value is not None for row in _cells(s) for cell in row)]
        found = [sheet for sheet in found if sheet.sheet_state == "visible"] or found
        problem = "several sheets have content" if found else "every sheet is empty"
    else:
        found = [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]
        found = found or [sheet for k, sheet in enumerate(sheets, start=1) if str(k) == str(wanted)]
        problem = f"there is no sheet {quote(str(wanted))}"
    if len(found) != 1:
        raise InputError(
            f"{problem}. Choose with --sheet from {listing([sheet.title for sheet in sheets], 20)}."
        )
    return found[0]


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    for number, (row, sources) in enumerate(zip(_cells(values), _cells(formulas), strict=True), start=1):
        for cell, source in zip(row, sources, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type != "str":
                raise InputError(
                    "its formula has never been calculated. Open the file in a spreadsheet program "
                    "and save it.",
                    f"cell {source.coordinate}",
                )
        if any(cells := [_as_text(cell.value) for cell in row]):
            yield Row(number, cells)


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return Numeral(f"{value:.15g}")  # the digits that a spreadsheet shows, so that =0.1+0.2 is 0.3
    return "" if value is None else Numeral(value) if type(value) is int else str(value)


def _refuse_merged_values(xml: bytes, rows: list[Row]) -> None:
    """A value merged over several cells looks like that of each, but is stored in only one."""
    from openpyxl.utils.cell import coordinate_to_tuple

    cells = {row.number: row.cells for row in rows[1:] if sum(map(bool, row.cells)) > 1}
    for first, last in re.findall(rb'mergeCell ref="(\w+):(\w+)"', xml):
        number, column = coordinate_to_tuple(first.decode())
        row = cells.get(number, [])
        if any(row[: column - 1]) and any(row[column - 1 : column]):
            place = f"cells {first.decode()}:{last.decode()}"
            raise InputError("a value is merged over several cells. Unmerge them and fill in each.", place)
