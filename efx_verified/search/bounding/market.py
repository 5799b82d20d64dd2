"""One leaf for Nash welfare at any size, from a market where each agent spends 1 and no good earns more."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from efx_verified.model.instance import Bundles
from efx_verified.search.bounding.division import Division
from efx_verified.search.bounding.leaves import Draft
from efx_verified.support.runtime import Deadline, progress

_ROUNDS, _ROUNDS_PER_SIFT = 600, 20
_NEGLIGIBLE = 1e-7  # of a good's takings: a bid below this is dropped
_TINY = 1e-200


class Market(NamedTuple):
    draft: Draft
    bundles: Bundles  # each good is with its highest bidder, which need not be fair


def clear_market(division: Division, deadline: Deadline) -> Market:
    """By proportional response: each agent bids on a good as much as it last added to her value.

    Everyone must value something.
    """
    progress.info("bounding Nash welfare")
    sizes, tops = list(map(len, division.values)), [max(row.values()) for row in division.values]
    agents = np.repeat(np.arange(len(sizes)), sizes)
    goods = np.fromiter(chain.from_iterable(division.values), int, len(agents))
    rows = ([value / top for value in row.values()] for row, top in zip(division.values, tops, strict=True))
    values = np.fromiter(chain.from_iterable(rows), float, len(agents))
    bids, markups = values / np.bincount(agents, values)[agents], np.ones(len(division.goods))
    for turn in range(1, _ROUNDS + 1):
        takings = np.bincount(goods, bids, len(markups)) + _TINY
        markups = np.clip(markups * takings, 1, 1e30)
        gains = values * bids / (takings * markups)[goods]
        worth = np.bincount(agents, gains, len(sizes)) + _TINY
        bids = gains / worth[agents]
        if turn % _ROUNDS_PER_SIFT == 0:
            kept = bids > _NEGLIGIBLE * np.minimum(takings, 1)[goods]
            agents, goods, values, bids = agents[kept], goods[kept], values[kept], bids[kept]
            if not deadline.remaining():
                break
    holders, order = np.zeros(len(markups), int), np.argsort(bids, kind="stable")
    holders[goods[order]] = agents[order]
    bundles: list[list[int]] = [[] for _ in sizes]
    for good, holder in enumerate(holders.tolist()):
        bundles[holder].append(good)
    unit = 10 ** (5 + len(str(max(tops) * max(sizes))))
    weights = [max(1, round(unit / top / max(x, 1e-30))) for top, x in zip(tops, worth.tolist(), strict=True)]
    return Market(Draft(unit, weights), bundles)
