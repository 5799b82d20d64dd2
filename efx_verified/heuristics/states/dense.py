"""A state for a table of goods, in NumPy's exact integers. It can also judge many bundles at once."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from efx_verified.heuristics.scale import Grid
from efx_verified.heuristics.states.base import Fault, State
from efx_verified.model.counts import FREE, Change
from efx_verified.model.instance import Bundles
from efx_verified.model.rules import Rules

NOTHING = -1  # in place of a good


class Table(State):
    """Each axis has one more place, at -1, for FREE or NOTHING.

    `by_agent[i, g]` and `by_good[g, i]` hold a value, with the top bit set if she holds the good. So their
    least on a bundle is that of a good that she does not hold too, and their sum only overflows.
    `threat[i, j]` is what i's own value must reach because of j, and `slots[:, j]` lists j's unpinned goods.
    """

    def __init__(self, rules: Rules, grid: Grid, bundles: Bundles, envy_free: bool = False) -> None:
        super().__init__(rules, bundles, False, envy_free)
        values, self._shifts = grid
        (agents, goods), self._is_rounded = values.shape, any(grid.shifts)
        rooms = [min(most, goods) for most in rules.rooms]
        self._widest, self._least_room = max(*rooms, 1), min(rooms)
        highest = min(int(values.max()) * self._widest, int(values.sum(axis=1).max()))
        kind = np.min_scalar_type(2 * highest + 1)
        self.mask = kind.type(np.iinfo(kind).max >> 1)
        self.by_agent: Any = np.zeros((agents + 1, goods + 1), kind)
        self.by_agent[:-1, :-1], self.by_agent[:, NOTHING] = values, ~self.mask
        for agent, aside in rules.set_aside.items():
            self.by_agent[agent, list(aside)] = 0
        self.rooms, self.standing = np.array([*rooms, goods]), np.zeros(agents + 1, kind)
        self.slots, self.sizes = np.full((1, agents + 1), NOTHING), np.zeros(agents + 1, int)
        for agent, bundle in enumerate(map(list, self.bundles)):
            self.own[agent] = self.valuations[agent].value(bundle)
            self.standing[agent] = int(self.own[agent]) >> self._shifts[agent]
            self.by_agent[agent, bundle] |= ~self.mask
            self._list(agent)
        self.by_good: Any = np.ascontiguousarray(self.by_agent.T)
        self.threat: Any = np.stack([*map(self._column, self.agents), 0 * self.standing], axis=1)
        self._is_shared = any(most > 1 for _, most in rules.terms.seats.values())
        self._rows: dict[int, Any] = {}  # of `threat`, as they would be after the change being tried
        self._columns: dict[int, Any] = {}

    def threats(self, seen: Any, rooms: Any) -> Any:
        """What bundles weigh, less one good, to those who have such `rooms`. Axis 0 runs over their goods."""
        self.work += 8 + seen.nbytes / 6000
        total = seen.sum(axis=0, dtype=seen.dtype) & self.mask
        if self.envy_free or not len(seen):
            return total
        removed = seen.min(axis=0)
        if (depth := len(seen) - 1 - self._least_room) > 0:  # some could not hold all the rest
            rows = list(seen & self.mask)
            self.work += (depth + 1) * (2 * len(seen) + seen.nbytes / 6000)
            for rank in range(depth + 1):
                for k in range(rank + 1, len(rows)):
                    rows[rank], rows[k] = np.minimum(rows[rank], rows[k]), np.maximum(rows[rank], rows[k])
                if rank:
                    is_short = rooms < len(seen) - rank
                    total -= rows[rank - 1] * is_short
                    removed = np.maximum(removed, rows[rank] * is_short)
        return total - np.minimum(removed, total)

    def _unpinned(self, agent: int) -> list[int]:
        return list(self.rules.unpinned(agent, self.bundles[agent]))

    def _column(self, agent: int) -> Any:
        return self.threats(self.by_good.take(self._unpinned(agent), axis=0), self.rooms)

    def _list(self, agent: int) -> None:
        """`slots` has room for one more good, wherever a load does."""
        bundle = self._unpinned(agent)
        if (lacking := min(len(bundle) + 1, self._widest) - len(self.slots)) > 0:
            self.slots = np.pad(self.slots, ((0, lacking), (0, 0)), constant_values=NOTHING)
        self.slots[:, agent] = bundle + [NOTHING] * (len(self.slots) - len(bundle))
        self.sizes[agent] = len(bundle)

    def _revalue(self, change: Change) -> None:
        self.work += 8 * len(change)
        for good, giver, taker in change:
            for agent, sign in ((giver, -1), (taker, 1)):
                if agent != FREE:
                    self.by_good[good, agent] = self.by_agent[agent, good] = (
                        self.by_agent[agent, good] ^ ~self.mask
                    )
                    self.own[agent] += sign * (self.weights[agent] or {}).get(good, 0)
        for _, giver, taker in change:
            for agent in {giver, taker} - {FREE}:
                self.standing[agent] = int(self.own[agent]) >> self._shifts[agent]

    def _envy_around(self, agents: Collection[int]) -> Iterator[Fault]:
        self._rows, self._columns = {}, {}
        for other in agents:
            column = self._columns[other] = self._column(other)
            for agent in (column > self.standing).nonzero()[0].tolist():
                yield from self._fault(agent, other, int(column[agent]))
        for agent in agents if len(agents) < len(self.agents) else ():
            row = self.threat[agent]
            if self._is_shared:
                self.work += self.slots.size / 500
                row = self._rows[agent] = self.threats(
                    self.by_agent[agent].take(self.slots), self.rooms[agent]
                )
            for other in (row > self.standing[agent]).nonzero()[0].tolist():
                if other not in agents:
                    yield from self._fault(agent, other, int(row[other]))

    def _fault(self, agent: int, other: int, threat: int) -> Iterator[Fault]:
        if not (self.gravity or self._is_rounded):
            yield agent, other, float((threat - self.own[agent]) / threat)
        elif (
            size := self._size(agent, other, self.valuations[agent].value(self._unpinned(other)))
        ) is not None:
            yield agent, other, size

    def _commit(self, agents: Collection[int]) -> None:
        self.work += len(agents) * (6 + len(self.agents) / 150)
        for agent, row in self._rows.items():
            self.threat[agent] = row
        for agent in agents:
            self.threat[:, agent] = self._columns[agent]
            self._list(agent)
