"""What the loop seeks beside fairness. All is in floats, and decides no claim."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from efx_verified.heuristics.scale import Scale
from efx_verified.heuristics.states.base import Owns, State
from efx_verified.model.counts import FREE, Change
from efx_verified.model.welfare import Inclusion

# What a change does: to the number of those left out, to the welfare, and to the gaps below the floor.
Effect = tuple[int, float, float]

_TINY = 1e-9


def rolled(rows: Any, shift: int) -> Any:
    """As `numpy.roll` on axis 0, which is slow for few rows."""
    return rows.take([(k - shift) % len(rows) for k in range(len(rows))], axis=0)


class Chains(NamedTuple):
    """Many changes as arrays, one in each column. Row k takes its good from the next row, in a ring."""

    agents: Any
    goods: Any
    taken: Any  # her value of that good
    given: Any  # and of the one that she gives up
    own: Any  # and of her bundle before

    def change(self, column: int) -> Change:
        agents, goods = self.agents[:, column].tolist(), self.goods[:, column].tolist()
        return [move for move in zip(goods, agents[1:] + agents[:1], agents, strict=True) if move[0] >= 0]


class Objective:
    """Fewer `left_out` comes first, and then more `welfare`. This one has no preference."""

    left_out, welfare = 0, 0.0
    ceiling = (-1, math.inf)  # if known, the best that those two can be, fair or not

    def __init__(self, state: State) -> None:
        self.state = state

    def effect(self, change: Change, owns: Owns) -> Effect:
        return 0, 0.0, 0.0

    def commit(self, change: Change, effect: Effect) -> None:
        self.left_out += effect[0]
        self.welfare += effect[1]

    def needy(self) -> tuple[list[int], list[int]]:
        """The agents and the goods that are left out, and that moves should aim at."""
        return [], []

    def wanted(self) -> list[tuple[int, int]]:
        """Pairs of an agent and a good that moves should try to bring together."""
        return []

    def rates(self, own: Any) -> Any:
        """For each agent of a table, about what one unit of her values adds to the welfare."""
        return 0.0 * own

    def effects(self, chains: Chains) -> tuple[Any, Any]:
        """For many changes: the first and the last part of `effect` together, and the middle one."""
        return 0, 0.0


class Nash(Objective):
    """The logarithm of the product of the positive values, each measured against the least that there is."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        offsets = [math.log(valuation.scale) for valuation in state.valuations]
        lows = [1 if row is None else min(filter(None, row.values()), default=0) for row in state.weights]
        least = min((math.log(low) - x for low, x in zip(lows, offsets, strict=True) if low), default=0)
        self._offsets = [offset + least for offset in offsets]
        self.left_out = state.own.count(0)
        self.welfare = sum(math.log(own) - x for own, x in zip(state.own, self._offsets, strict=True) if own)

    def effect(self, change: Change, owns: Owns) -> Effect:
        left_out, welfare, own = 0, 0.0, self.state.own
        for agent, after in owns.items():
            if (before := own[agent]) and after:
                welfare += math.log(after) - math.log(before)
            elif before or after:
                sign = 1 if after else -1
                left_out -= sign
                welfare += sign * (math.log(before or after) - self._offsets[agent])
        return left_out, welfare, 0.0

    def rates(self, own: Any) -> Any:
        return 1 / (own + 1.0)

    def effects(self, chains: Chains) -> tuple[Any, Any]:
        import numpy as np

        after = chains.own + chains.taken - chains.given
        left_out = (after == 0).sum(axis=0) - (chains.own == 0).sum(axis=0)
        return left_out, np.log(after.clip(1) / chains.own.clip(1)).sum(axis=0)


class Total(Objective):
    """The sum on one scale, in units of `typical`.

    With `inclusion`, an agent with nothing that she values is left out. So is a good whose holders' values
    add up to less than the `floor`; or, with none, a good that is valued, but by none of its holders.
    """

    def __init__(self, state: State, scale: Scale, inclusion: Inclusion | None, typical: float) -> None:
        super().__init__(state)
        floor = inclusion.floor if inclusion else None
        self._scale, self._typical, self._has_floor = scale, typical, floor is not None
        pinned = {a: sum(scale.rows[a].get(g, 0) for g in pins) for a, pins in state.rules.terms.pins.items()}
        self.welfare = sum(scale.of(*each) for each in [*enumerate(state.own), *pinned.items()]) / typical
        self._is_inclusive = inclusion is not None
        self._support = [sum(self._backing(a, g) for a in holders) for g, holders in enumerate(state.holders)]
        bar = 1.0 if floor is None else float(min(floor / Fraction(scale.top), Fraction(len(state.own) + 1)))
        # A good that cannot reach the bar has none, since nothing that is done for it would count.
        self._bars = [
            bar * (1 - _TINY) * (self._is_inclusive and self._may_reach(good, bar))
            for good in range(len(state.holders))
        ]
        self._poor = {good for good, holders in enumerate(state.holders) if self._gap(good, 0, len(holders))}
        # Who can be left out, with one more place for FREE.
        self._keen = [any(row.values()) and not pinned.get(a) for a, row in enumerate(scale.rows)] + [False]
        self._empty = {
            a for a, own in enumerate(state.own) if self._is_inclusive and self._keen[a] and not own
        }
        self.left_out = sum(map(len, self.needy()))

    def _backing(self, agent: int, good: int) -> float:
        if self._has_floor or agent == FREE:
            return self._scale.gain(agent, good)
        return float(bool(self._scale.rows[agent].get(good)))

    def _may_reach(self, good: int, bar: float) -> bool:
        if self._support[good] >= bar:
            return True
        backings = sorted((self._backing(agent, good) for agent in self.state.endpoints[good]), reverse=True)
        return sum(backings[: self.state.rules.seats[good][1]]) >= bar * (1 - _TINY)

    def _gap(self, good: int, more: float, holders: int) -> float:
        """By what share the good would fall short, with that much more support and that many holders."""
        bar, support = self._bars[good], self._support[good] + more
        return 1 - support / bar if bar and support < bar and (holders or self._has_floor) else 0.0

    def effect(self, change: Change, owns: Owns) -> Effect:
        left_out, welfare, gaps, own = 0, 0.0, 0.0, self.state.own
        for agent, value in owns.items():
            welfare += self._scale.of(agent, value - own[agent])
            left_out += ((not value) - (not own[agent])) * self._keen[agent]
        for good, giver, taker in change if self._is_inclusive else ():
            count, more = (
                len(self.state.holders[good]),
                self._backing(taker, good) - self._backing(giver, good),
            )
            before = self._gap(good, 0, count)
            after = self._gap(good, more, count + (giver == FREE) - (taker == FREE))
            left_out += bool(after) - bool(before)
            gaps += after - before
        return left_out * self._is_inclusive, welfare / self._typical, gaps * self._has_floor

    def commit(self, change: Change, effect: Effect) -> None:
        super().commit(change, effect)
        for good, giver, taker in change if self._is_inclusive else ():
            self._support[good] += self._backing(taker, good) - self._backing(giver, good)
            is_poor = self._gap(good, 0, len(self.state.holders[good]))
            (self._poor.add if is_poor else self._poor.discard)(good)
            for agent in giver, taker:
                is_empty = self._keen[agent] and not self.state.own[agent]
                (self._empty.add if is_empty else self._empty.discard)(agent)

    def needy(self) -> tuple[list[int], list[int]]:
        return sorted(self._empty), sorted(self._poor)

    def rates(self, own: Any) -> Any:
        return self._scale.rates / self._typical

    def effects(self, chains: Chains) -> tuple[Any, Any]:
        """A good with no holder counts as left out here, which is near enough for a sift."""
        import numpy as np

        rates, after = self._scale.rates[chains.agents], chains.own + chains.taken - chains.given
        taken, given = chains.taken * rates, chains.given * rates
        welfare = (taken - given).sum(axis=0) / self._typical
        if not self._has_floor:
            taken, given = np.sign(taken), np.sign(given)
        bars, before = (np.array([*each, 0.0])[chains.goods] for each in (self._bars, self._support))
        left_out = (((after == 0) * 1.0 - (chains.own == 0)) * np.array(self._keen)[chains.agents]).sum(
            axis=0
        )
        for support, sign in ((before + taken - rolled(given, -1), 1), (before, -1)):
            is_poor = (support < bars) & (self._has_floor | (chains.agents != FREE))
            left_out += sign * (is_poor * (1 + self._has_floor * (1 - support / (bars + _TINY)))).sum(axis=0)
        return left_out, welfare
