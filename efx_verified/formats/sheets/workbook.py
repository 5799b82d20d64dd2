"""A workbook's sheet, as rows of cells."""

import io
from collections.abc import Callable, Sequence
from functools import cache

from efx_verified.formats.sheets.grid import Row, too_many_cells
from efx_verified.model.numbers import Numeral
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, quote, shorten

WORKBOOK_MARK = b"PK\x03\x04"
MAX_UNZIPPED_BYTES = 100 << 20

Range = tuple[tuple[int, int], tuple[int, int]]  # the first and last row and column, from 0


def sheet_rows(data: bytes, wanted: str | None, notes: list[str]) -> list[Row]:
    try:
        return _read(data, wanted, notes)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged workbook fails in many ways, and a Rust panic is no Exception
        raise InputError(
            f"this is not a readable xlsx workbook ({shorten(str(error))}). Save it again."
        ) from None


def _read(data: bytes, wanted: str | None, notes: list[str]) -> list[Row]:
    import zipfile

    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from efx_verified.formats.sheets.xlsx import SheetXml, sheet_parts

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED_BYTES:
        raise InputError(f"unzipped, it is larger than the limit of {MAX_UNZIPPED_BYTES >> 20} MB.")
    parts, book = sheet_parts(archive), CalamineWorkbook.from_filelike(io.BytesIO(data))
    xml = cache(lambda name: SheetXml(archive.read(parts[name])))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}
    name = _choose(visible, wanted, lambda name: xml(name).has_content)
    notes.append(f"sheet {quote(name)}")
    if xml(name).is_too_large():
        raise too_many_cells()
    xml(name).refuse_uncalculated_formulas()
    sheet = book.get_sheet_by_name(name)
    cells = [list(map(_as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for row, column, shown in xml(name).errors():
        cells[row - 1][column - 1] = shown
    rows = [Row(number, row) for number, row in enumerate(cells, start=1) if any(row)]
    _refuse_merged_values(sheet.merged_cell_ranges or (), rows)
    return rows


def _choose(visible: dict[str, bool], wanted: str | None, has_content: Callable[[str], bool]) -> str:
    if wanted is None:
        found = list(filter(has_content, visible))
        found = [name for name in found if visible[name]] or found
        problem = "several sheets have content" if found else "every sheet is empty"
    else:
        found = [name for name in visible if name.casefold() == str(wanted).casefold()]
        found = found or [name for k, name in enumerate(visible, start=1) if str(k) == str(wanted)]
        problem = f"there is no sheet {quote(str(wanted))}"
    if len(found) != 1:
        raise InputError(f"{problem}. Choose with --sheet from {listing(list(visible), 20)}.")
    return found[0]


def _as_text(value: object) -> str:
    if isinstance(value, float):
        # The digits that a spreadsheet shows, so that =0.1+0.2 is 0.3.
        return Numeral(int(value) if value.is_integer() and abs(value) <= 2**53 else f"{value:.15g}")
    return Numeral(value) if type(value) is int else str(value)


def cell_name(row: int, column: int) -> str:
    """Such as B3, from positions that count from 0."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def _refuse_merged_values(merged: Sequence[Range], rows: list[Row]) -> None:
    """A value merged over several cells looks like that of each, but is stored in only one."""
    cells = {row.number: row.cells for row in rows[1:] if sum(map(bool, row.cells)) > 1}
    for first, last in merged:
        row, column = cells.get(first[0] + 1, []), first[1]
        if any(row[:column]) and any(row[column : column + 1]):
            place = f"cells {cell_name(*first)}:{cell_name(*last)}"
            raise InputError("a value is merged over several cells. Unmerge them and fill in each.", place)
