"""CSV and TSV text, as a sheet."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from efx_verified.formats.foreign import refuse_other_text
from efx_verified.formats.sheets.cell_kinds import may_hold_error
from efx_verified.formats.sheets.grids.parsed import once
from efx_verified.formats.sheets.grids.sheet import MAX_CELLS, Sheet, too_many_cells
from efx_verified.formats.sheets.notation import read_number
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

# On a tie the earlier wins, because a comma may be a decimal sign.
_DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 200
# Under the header of a table in Markdown, or around one that a database prints.
_RULE = re.compile(r"(?m)^[|+]? ?:?-{2,}+:? ?(?:[|+] ?:?-{2,}+:? ?)++[|+]? *(?=\r|$)")
LARGE_TEXT = 2 << 20


def delimited_sheet(text: str, delimiter: str | None) -> Sheet:
    refuse_other_text(text)
    sheet = once(_split, text, delimiter)
    if not may_hold_error(text):  # which saves a pass over the cells
        sheet.errors = []
    return sheet


def _split(text: str, delimiter: str | None) -> Sheet:
    first = 1
    if hint := re.match(r'"?sep=(.)"?(\r\n|\r|\n)', text):  # Excel's own hint
        text, delimiter, first = text[hint.end() :], delimiter or hint[1], 2
    if text.startswith("```"):  # pasted from Markdown; the lines keep their numbers
        text = re.sub(r"\A```\w*|(?<=[\r\n])```(?=\s*\Z)", "", text)
    sample = text[: 1 << 20]
    delimiter = delimiter or _delimiter(sample)
    if delimiter == "|":
        text = _RULE.sub("", text)
    elif delimiter == " ":  # columns may be aligned
        text = re.sub(r"(?m)^ +|(?<! ) +(?=\r|$)", "", text)
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise too_many_cells()
    if len(text) >= LARGE_TEXT and delimiter in _DELIMITERS and '"' not in text:
        from efx_verified.formats.sheets.grids.unquoted import unquoted_rows

        return Sheet(enumerate(unquoted_rows(text, delimiter), start=first), delimiter)
    # Strict parsing catches an unclosed quote, but would also refuse spaces after a closing one.
    if '" ' in text:
        text = re.sub(f'(?<=[^"{re.escape(delimiter)}\r\n ])" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        return Sheet(enumerate(reader, start=first), delimiter)
    except csv.Error as error:
        if "field limit" in str(error):
            raise _overlong_cell(text, delimiter, first) from None
        raise InputError(
            f"not CSV: {error}. Check its quotes.", f"line {reader.line_num + first - 1}"
        ) from None


def _overlong_cell(text: str, delimiter: str, first_line: int) -> InputError:
    """A quote that is left open makes such a cell too, out of the lines after it."""
    limit, ends = csv.field_size_limit(), rf"{re.escape(delimiter)}\r\n"
    cells = re.finditer(rf' *"(?P<quoted>(?:[^"]++|"")*+)(?P<closed>"(?![^{ends}]))?|[^{ends}]+', text)
    cell = next(c for c in cells if len(c["quoted"].replace('""', '"') if c["quoted"] else c[0]) > limit)
    line = first_line + len(re.findall(r"\r\n?|\n", text[: cell.start()]))
    if cell["quoted"] and not cell["closed"]:
        return InputError("not CSV: a quote is opened and not closed. Check its quotes.", f"line {line}")
    return InputError(
        f"the cell {quote(cell['quoted'] or cell[0])} is longer than the limit of {limit:,} characters. "
        "Shorten it.",
        f"line {line}",
    )


def _delimiter(text: str) -> str:
    """The one that splits most rows, and most of them alike. But commas also stand in titles and numbers."""
    split = {candidate: _rows(text, candidate) for candidate in _DELIMITERS if candidate in text}
    for candidate in ("\t", ";"):
        header, *body = split.get(candidate) or [[]]
        if (
            body
            and not _is_number(header[-1])
            and all(len(row) == len(header) and _is_number(row[-1]) for row in body)
        ):
            return candidate
    widths = {candidate: Counter(map(len, rows)) for candidate, rows in split.items()}
    return max(widths, key=lambda c: (widths[c].total(), max(widths[c].values(), default=0)), default="\t")


def _is_number(cell: str) -> bool:
    return bool(read_number(cell.strip()).plain)


def _rows(text: str, delimiter: str) -> list[list[str]]:
    """Those of the first rows that this delimiter splits."""
    found: list[list[str]] = []
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        found.extend(cells for cells in islice(rows, _SAMPLE_ROWS) if len(cells) > 1)
    return found
