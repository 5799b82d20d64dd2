"""Excel's old format. xlrd reads it, since calamine gives no errors, formulas or hidden lines of it."""

import io
import re
import struct
from datetime import timedelta
from itertools import count, repeat
from typing import Any

import xlrd

from efx_verified.formats.sheets.grids.sheet import MAX_WORKBOOK_CELLS, too_many_cells
from efx_verified.formats.sheets.grids.survey import Book, Survey, cell_name, stored

_FORMULA, _END = 0x0006, 0x000A
_EMPTY_TEXT = b"\x03\0\0\0\0\0\xff\xff"


def open_xls(data: bytes) -> Book:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    return Book(
        {sheet.name: not sheet.visibility for sheet in book.sheets()},
        lambda name: any(any(row) for row in _rows(book, book.sheet_by_name(name))),
        lambda name: _read(book, book.sheet_by_name(name)),
    )


def _read(book: Any, sheet: Any) -> tuple[list[list[str]], Survey]:
    survey = Survey(
        uncalculated=_uncalculated(book.mem, book._sh_abs_posn[sheet.number]),
        hidden_rows={row for row, facts in sheet.rowinfo_map.items() if facts.hidden},
        hidden_columns={column for column, facts in sheet.colinfo_map.items() if facts.hidden},
        merged=[((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells],
    )
    survey.refuse_uncalculated_formulas()
    return _rows(book, sheet), survey


def _rows(book: Any, sheet: Any) -> list[list[str]]:
    def text(row: int, column: int, kind: int, value: Any) -> str:
        if kind == xlrd.XL_CELL_DATE:  # a count of days, which only its format tells from a duration
            shown = book.format_map[book.xf_list[sheet.cell_xf_index(row, column)].format_key].format_str
            is_time = value < 1 or re.search(r"(?i)\[(h+|m+|s+)\]", shown or "")
            return stored(timedelta(value) if is_time else xlrd.xldate_as_datetime(value, book.datemode))
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(value, "#ERROR!"))
        return str(bool(value)) if kind == xlrd.XL_CELL_BOOLEAN else stored(value)

    if sheet.nrows * sheet.ncols > MAX_WORKBOOK_CELLS:
        raise too_many_cells(MAX_WORKBOOK_CELLS)
    return [
        list(map(text, repeat(row), count(), sheet.row_types(row), sheet.row_values(row)))
        for row in range(sheet.nrows)
    ]


def _uncalculated(stream: bytes, position: int) -> list[str]:
    """A program that cannot calculate stores empty text as the result of every formula."""
    results = {}
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _END:
            break
        if kind == _FORMULA:
            row, column, _, result = struct.unpack_from("<HHH8s", stream, position + 4)
            results[cell_name(row, column)] = result
        position += 4 + size
    return list(results) if set(results.values()) == {_EMPTY_TEXT} else []
