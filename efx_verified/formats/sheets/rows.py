"""The rows of a sheet that is read with no options, whether it is a workbook or text."""

from efx_verified.formats.decoding import decode
from efx_verified.formats.sheets.delimited import split_rows
from efx_verified.formats.sheets.grid import Row
from efx_verified.formats.sheets.workbook import WORKBOOK_MARK, sheet_rows


def read_rows(data: bytes, notes: list[str]) -> tuple[list[Row], str | None]:
    """Also gives the delimiter, if it is text."""
    if data.startswith(WORKBOOK_MARK):
        return sheet_rows(data, None, notes), None
    return split_rows(decode(data, None, notes), None)
