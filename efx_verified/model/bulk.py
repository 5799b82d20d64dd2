"""NumPy versions of some passes over a large instance, which in Python are dominated by cache misses."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, pairwise
from typing import Any

Rows = Sequence[Sequence[int]]

LARGE = 150_000  # rows and columns; below this, importing NumPy costs more than it saves
LEAST_DENSE = 40_000  # the same, in values of a table
_LARGEST_PAIRED_EDGE = 6
_LARGEST_SHARED = 1 << 20


def _flattened(rows: Rows) -> tuple[Any, Any]:
    import numpy as np

    sizes = np.fromiter(map(len, rows), np.int64, len(rows))
    return np.fromiter(chain.from_iterable(rows), np.int64, int(sizes.sum())), sizes


def transpose(rows: Rows, column_count: int) -> list[tuple[int, ...]]:
    import numpy as np

    columns, sizes = _flattened(rows)
    keys = np.sort(columns * len(rows) + np.repeat(np.arange(len(rows)), sizes))
    members = tuple((keys % len(rows)).tolist())
    bounds = [0, *np.cumsum(np.bincount(columns, minlength=column_count)).tolist()]
    return [members[start:end] for start, end in pairwise(bounds)]


def surely_no_shared_pair(edges: Rows, vertex_count: int) -> bool:
    """True if all edges are small and no two of them have a pair of vertices in common."""
    import numpy as np

    vertices, sizes = _flattened(edges)
    largest = int(sizes.max(initial=0))
    if not 2 <= largest <= _LARGEST_PAIRED_EDGE:
        return largest < 2
    starts, pairs = np.cumsum(sizes) - sizes, []
    for first, second in combinations(range(largest), 2):
        chosen = starts[sizes > second]
        pairs.append(vertices[chosen + first] * vertex_count + vertices[chosen + second])
    ordered = np.sort(np.concatenate(pairs))
    return not (ordered[1:] == ordered[:-1]).any()


def order_of_digests(digests: Sequence[bytes]) -> list[int]:
    """The indices in increasing order of 32-byte digests, whose first eight bytes all but always decide."""
    import numpy as np

    starts = np.frombuffer(b"".join(digests), ">u8")[::4].astype(np.uint64)
    order = np.argsort(starts)
    if (np.diff(starts[order]) == 0).any():
        return sorted(range(len(digests)), key=digests.__getitem__)
    return list(order.tolist())


def matrix(rows: Sequence[dict[int, int]], column_count: int) -> Any:
    """In exact 64-bit integers, or None if the rows are few, sparse, or add up to too much."""
    size = sum(map(len, rows))
    if size < max(LEAST_DENSE, len(rows) * column_count / 4) or any(
        sum(row.values()) >= 1 << 62 for row in rows
    ):
        return None
    return filled(rows, len(rows), column_count)


def filled(rows: Iterable[dict[int, int]], row_count: int, column_count: int) -> Any:
    import numpy as np

    table = np.zeros((row_count, column_count), np.int64)
    for line, row in zip(table, rows, strict=True):
        line[np.fromiter(row, np.int64, len(row))] = np.fromiter(row.values(), np.int64, len(row))
    return table


def listed_rows(table: Any) -> Iterator[list[int]]:
    """Equal numbers become one object, where they are small enough to list, which halves a row's memory."""
    import numpy as np

    if (largest := int(table.max(initial=0))) > min(_LARGEST_SHARED, table.size):
        return (row.tolist() for row in table)
    numbers = np.arange(largest + 1).astype(object)
    return (numbers[row].tolist() for row in table)


def lowest(table: Any, count: int) -> Any:
    """For each row, the columns of its lowest entries, in order."""
    import numpy as np

    table, count = np.ascontiguousarray(table), min(count, table.shape[1])
    columns = np.argpartition(table, count - 1, axis=1)[:, :count]
    return np.take_along_axis(
        columns, np.take_along_axis(table, columns, 1).argsort(axis=1, kind="stable"), 1
    )
