"""CSV and TSV text, as rows of cells."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from efx_verified.formats.sheets.grid import MAX_CELLS, Row, too_many_cells
from efx_verified.support.errors import InputError

# On a tie the earlier wins, because a comma may be a decimal sign.
_DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 200


def split_rows(text: str, delimiter: str | None) -> tuple[list[Row], str]:
    """The rows, and the delimiter."""
    first = 1
    if hint := re.match(r'"?sep=(.)"?(\r\n|\r|\n)', text):  # Excel's own hint
        text, delimiter, first = text[hint.end() :], delimiter or hint[1], 2
    sample = text[: 1 << 20]
    delimiter = delimiter or max(_DELIMITERS, key=lambda candidate: _regularity(sample, candidate))
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise too_many_cells()
    # Strict parsing catches an unclosed quote, but would also refuse spaces after a closing one.
    text = re.sub(f'(?<=[^"{re.escape(delimiter)}\r\n ])" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        return [Row(number, cells) for number, cells in enumerate(reader, start=first) if cells], delimiter
    except csv.Error as error:
        raise InputError(
            f"not CSV: {error}. Check its quotes.", f"line {reader.line_num + first - 1}"
        ) from None


def _regularity(text: str, delimiter: str) -> tuple[int, int]:
    """How many rows this delimiter splits, and how many of them into the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        widths.update(len(cells) for cells in islice(rows, _SAMPLE_ROWS) if len(cells) > 1)
    return widths.total(), max(widths.values(), default=0)
