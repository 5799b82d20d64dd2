"""Tells from its punctuation alone, far sooner than parsing could, that a JSON file has too many names."""

import re

_NOT_PUNCTUATION = bytes(set(range(256)) - set(b'"{}[],'))


def has_longer_list_than(text: str, most: int) -> bool:
    """Whether the document, or a list or object directly in it, has more than `most` entries.

    Lists of records are exempt: HIF has one record for each value.
    """
    if len(text) < 2 * most or text.count(",") < most:
        return False
    import numpy as np

    data = text.encode(errors="replace")
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    skeleton = re.sub(rb'"[^"]*"', b"", data.translate(None, _NOT_PUNCTUATION).replace(b'""', b""))
    marks = np.frombuffer(skeleton, np.uint8)
    opening = (marks == ord("{")) | (marks == ord("["))
    commas = marks == ord(",")
    depth = np.cumsum(2 * opening.view(np.int8) + commas.view(np.int8) - 1, dtype=np.int32)
    if np.count_nonzero(commas & (depth == 1)) >= most:
        return True
    starts = np.flatnonzero(opening & (depth == 2))
    inner = np.flatnonzero(commas & (depth == 2))
    counts = np.diff(np.searchsorted(inner, starts), append=len(inner))
    return any(skeleton[start : start + 3] != b"[{," for start in starts[counts >= most])
