"""Splits a large text that has no quotes, faster than the csv module does."""

import io
from collections.abc import Iterator

import numpy as np

from efx_verified.formats.sheets.grids.sheet import tidy

_LONG_LINE = 500
_SMALL = 10_000


def unquoted_rows(text: str, delimiter: str) -> Iterator[list[str] | tuple[str, ...]]:
    """A long run of small whole numbers comes as a tuple of shared strings, which `Sheet` takes as tidy."""
    spellings = np.array(list(map(str, range(_SMALL))), dtype=object)
    lengths = np.array(list(map(len, spellings)))
    for line in io.StringIO(text, newline=""):
        label, _, rest = (line := line.rstrip("\r\n")).partition(delimiter)
        if len(rest) >= _LONG_LINE and (digits := _digits_of_whole_numbers(rest, delimiter)):
            numbers = np.fromstring(rest, dtype=np.int64, sep=delimiter)
            # A leading zero or an overflow would make the numbers shorter than their cells.
            if numbers.min() >= 0 and numbers.max() < _SMALL and lengths[numbers].sum() == digits:
                yield (tidy(label), *spellings[numbers].tolist())
                continue
        yield line.split(delimiter)


def _digits_of_whole_numbers(cells: str, delimiter: str) -> int:
    """How many there are, or 0 if a cell is blank or holds anything else."""
    digits = cells.encode(errors="replace").replace(delimiter.encode(), b"")
    complete = digits.isdigit() and delimiter not in (cells[:1], cells[-1:]) and 2 * delimiter not in cells
    return len(digits) * complete
