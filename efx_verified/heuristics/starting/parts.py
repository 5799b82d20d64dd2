"""The counts that a flow can keep: those that divide the goods, or the agents, into parts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from efx_verified.model.counts import Count
from efx_verified.model.terms import Per


class Parts(NamedTuple):
    bounds: list[tuple[int, int]]
    of: Any  # for each member its part, counting from 1, or else 0; and a last 0, for the index -1
    left_over: list[Count]  # those that overlap with a part


def parts_of(counts: Sequence[Count], per: Per, members: int, most: int) -> Parts:
    """From the quotas and clashes of one kind. A count that loses members to another loses its least too."""
    parts = Parts([], np.zeros(members + 1, np.int32), [])
    alike = [count for count in counts if count.per == per and count.rule in ("quota", "clash")]
    for count in sorted(alike, key=lambda count: (not count.least, -len(count.members))):
        free = [member for member in count.members if not parts.of[member]]
        is_whole = len(free) == len(count.members)
        binds = (is_whole and count.least) or per == "group" or len(free) > count.most
        if free and binds and len(parts.bounds) < most:
            parts.bounds.append((count.least * is_whole, count.most))
            parts.of[free] = len(parts.bounds)
        if not is_whole:
            parts.left_over.append(count)
    return parts
