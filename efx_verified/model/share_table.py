"""What every share is worth to one agent of a dense table, and her envy of it, on exact NumPy arrays."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from efx_verified.model.rules import Rules, Sets

_NO_REST = 1 << 62  # above every sum of a row of `Instance.matrix`


class Shares(NamedTuple):
    """Arrays with an entry for each holder. Values are in the units of the agent who looks."""

    full: Any  # without the holder's pins
    usable: Any  # within her limit, and without what is set aside for her
    weighed: Any  # the same, in proportion to the holder's entitlement
    overlaps: Any  # whether it has a good that she holds too
    envied: Any  # not a mask, but those whom she envies, the most envied first
    breaks_efx: Any
    breaks_efx_ignoring_zeros: Any
    breaks_ef1: Any
    gravity: Any  # among those who break EFX, the higher, the lower the alpha of alpha-EFX


class ShareTable:
    def __init__(self, rules: Rules, bundles: Sets) -> None:
        self._rules, self._bundles = rules, bundles
        by_size = defaultdict(list)
        unpinned = [rules.unpinned(holder, bundle) for holder, bundle in enumerate(bundles)]
        for holder, bundle in enumerate(unpinned):
            if bundle:
                by_size[len(bundle)].append(holder)
        # The bundles of one size make a rectangle, with a column for each.
        self._groups = [
            (np.array(holders), np.array([list(unpinned[holder]) for holder in holders]).T.copy())
            for holders in by_size.values()
        ]
        # A product with an entitlement may not fit in 64 bits, so those are Python's integers.
        whole, kind = math.lcm(*rules.shares), object if rules.terms.entitlements else np.int64
        self._entitled = np.array(rules.shares, kind)
        self._inverse = np.array([whole // share for share in rules.shares], kind)

    def seen_by(self, agent: int) -> Shares:
        full, usable, overlaps, rests = self._measured(agent)
        inverse, weighed = self._inverse, usable * self._inverse
        if self._rules.chores:
            excess = gravity = weighed[agent] - weighed
            beyond = [rest * inverse[agent] > weighed for rest in rests[:, agent].tolist()]
        else:
            excess = usable * self._entitled[agent : agent + 1] - int(usable[agent]) * self._entitled
            beyond = [rest * inverse > weighed[agent] for rest in rests]
            gravity = rests[0] * inverse * bool(usable[agent])
        envied = np.flatnonzero(excess > 0)
        envied = envied[np.argsort(-excess[envied], kind="stable")]
        efx, ignoring_zeros, ef1 = beyond
        return Shares(full, usable, weighed, overlaps, envied, efx, ignoring_zeros, ef1, gravity)

    def _measured(self, agent: int) -> tuple[Any, Any, Any, Any]:
        """The rests are the most, the most without a good that she values, and the least."""
        row, most, count = self._rules.instance.matrix[agent], self._rules.rooms[agent], len(self._bundles)
        full, usable, overlaps = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, bool)
        rests, is_mine = np.zeros((3, count), np.int64), np.zeros(len(row), bool)
        is_mine[list(self._bundles[agent])] = not self._rules.chores
        counted = row
        if aside := self._rules.set_aside.get(agent):
            counted = row.copy()
            counted[list(aside)] = 0
        for holders, goods in self._groups:
            weights, removable = counted[goods], ~is_mine[goods]
            total = weights.sum(0)
            full[holders] = row[goods].sum(0) if aside else total
            reserve = 0  # the best good beyond her limit, which steps in for a better one that is removed
            if len(goods) > most:
                best = np.sort(weights, 0)[-most - 1 :]
                total, reserve = best.sum(0), best[0]
            usable[holders], overlaps[holders] = total - reserve, ~removable.all(0)
            less_each = total - np.maximum(weights, reserve)
            rests[0, holders] = np.where(removable, less_each, 0).max(0)
            rests[1, holders] = np.where(removable & (weights > 0), less_each, 0).max(0)
            rests[2, holders] = np.where(removable, less_each, _NO_REST).min(0)
        usable[agent] = full[agent]  # her own share counts in full, even beyond her limit
        return full, usable, overlaps, rests
