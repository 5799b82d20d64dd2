"""Splits a large text that has no quotes, faster than the csv module does."""

import io
from collections.abc import Iterator

import numpy as np

from efx_verified.formats.sheets.sheet import tidy

_LONG_LINE = 500
_SMALL = 10_000


def unquoted_rows(text: str, delimiter: str) -> Iterator[list[str] | tuple[str, ...]]:
    """A long run of small whole numbers comes as a tuple of shared strings, which `Sheet` takes as tidy."""
    spellings = np.array(list(map(str, range(_SMALL))), dtype=object)
    lengths = np.array(list(map(len, spellings)))
    for line in io.StringIO(text, newline=""):
        label, _, rest = (line := line.rstrip("\r\n")).partition(delimiter)
        digits = rest.encode(errors="replace").replace(delimiter.encode(), b"")
        complete = delimiter not in (rest[:1], rest[-1:]) and 2 * delimiter not in rest
        if len(rest) >= _LONG_LINE and digits.isdigit() and complete:
            numbers = np.fromstring(rest, dtype=np.int64, sep=delimiter)
            # A leading zero or an overflow would make the numbers shorter than their cells.
            if numbers.min() >= 0 and numbers.max() < _SMALL and lengths[numbers].sum() == len(digits):
                yield (tidy(label), *spellings[numbers].tolist())
                continue
        yield line.split(delimiter)
