"""The apostrophe that keeps a spreadsheet from running a cell of a text table as a formula."""

import re

from efx_verified.formats.sheets.grids.sheet import Sheet, tidy

_SIGNS = "=+-@\uff1d\uff0b\uff0d\uff20"
# A spreadsheet runs a cell that starts with one of these. The apostrophe is the guard, so it needs one too.
GUARDED = (*_SIGNS, "\t", "\r", "'")
_SIGN = f"[{re.escape(_SIGNS)}]"
_GUARD = re.compile(f"'{_SIGN}")
_NUMBER_OR_DASH = re.compile(r"[+-][0-9.,]+|-")


def guard_table(text: str, delimiter: str) -> str:
    """The same table with its cells guarded. All else stays, so that it is laid out and read as before."""

    def guarded(match: re.Match[str]) -> str:
        is_quoted = match["quoted"] is not None
        cell = tidy(match["quoted"] if is_quoted else match[0])
        runs = cell.startswith(tuple(_SIGNS)) and not _NUMBER_OR_DASH.fullmatch(cell)
        # A spreadsheet that splits on another separator would start a new cell there.
        splits = not is_quoted and re.search(rf"[,;\t]\s*{_SIGN}", cell)
        if not (runs or splits or (match["quoted"] or match[0]).startswith(("\t", "\r"))):
            return match[0]
        cell = "'" * runs + (cell.replace('"', '""') if splits else cell)
        return f'"{cell}"' if is_quoted or splits or cell.startswith('"') else cell

    mark = "\ufeff" * text.startswith("\ufeff")
    cells = rf' *"(?P<quoted>(?:[^"]|"")*+)"|[^{re.escape(delimiter)}\r\n]+'
    return mark + re.sub(cells, guarded, text.removeprefix(mark))


def unguard_sheet(sheet: Sheet, text: str, notes: list[str]) -> Sheet:
    """`text` is what the sheet was split from, and is quicker to search."""
    if _GUARD.search(text):
        rows = [tuple(cell[1:] if _GUARD.match(cell) else cell for cell in row) for row in sheet.rows]
        if rows != sheet.rows:
            sheet.rows = rows
            notes.append("the apostrophe that guards a leading =, +, - or @ is dropped")
    return sheet
