"""All the agents' values on one scale, in floats; and as a table of integers."""

from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from efx_verified.model import bulk
from efx_verified.model.counts import FREE
from efx_verified.model.instance import Instance
from efx_verified.model.numbers import Number
from efx_verified.model.valuations import Additive

_MOST_CELLS = 400_000  # of a table that is mostly zeros


class Grid(NamedTuple):
    """A row that would overflow has lost its last bits, and is rounded up so that no envy is missed."""

    values: Any
    shifts: list[int]


class Scale:
    """A gain is a share of the largest value. A chore's is negative, and a share of her own total."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.rows = [
            v.weights if isinstance(v, Additive) else {g: v.value((g,)) for g in v.valued_goods()}
            for v in instance.valuations
        ]
        if instance.terms.chores:
            units = [Fraction(-1, sum(row.values()) or 1) for row in self.rows]
        else:
            units = [Fraction(1, valuation.scale) for valuation in instance.valuations]
        self.tops = [max(row.values(), default=0) for row in self.rows]
        self.top = max((abs(unit) * top for top, unit in zip(self.tops, units, strict=True)), default=0) or 1
        self._ratios = [(unit / self.top).as_integer_ratio() for unit in units]

    def of(self, agent: int, value: Number) -> float:
        above, below = self._ratios[agent]
        return float(value * above / below)

    def gain(self, agent: int, good: int) -> float:
        return 0.0 if agent == FREE else self.of(agent, self.rows[agent].get(good, 0))

    @cached_property
    def grid(self) -> Grid | None:
        """Under constraints, unless the instance is large and sparse."""
        instance, rows = self._instance, list[Any](self.rows)
        cells = len(rows) * len(instance.goods)
        if not instance.terms.constrained or cells > max(_MOST_CELLS, 4 * sum(map(len, rows))):
            return None
        if instance.matrix is not None:
            return Grid(instance.matrix, [0] * len(rows))
        shifts = [max(0, sum(row.values()).bit_length() - 60) for row in rows]
        rounded = (
            {g: -(-w >> s) for g, w in row.items()} if s else row for row, s in zip(rows, shifts, strict=True)
        )
        return Grid(bulk.filled(rounded, len(rows), len(instance.goods)), shifts)

    @cached_property
    def rates(self) -> Any:
        """The gain from one unit in each row of the grid, and none for FREE."""
        import numpy as np

        shifts = self.grid.shifts if self.grid else ()
        return np.array([self.of(a, bool(self.tops[a]) << shift) for a, shift in enumerate(shifts)] + [0])
