"""A dual simplex method for a few dozen columns, which is done before a library would have loaded."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

_TOLERANCE, _LEAST_PIVOT = 1e-9, 1e-8
_MOST_PIVOTS = 400


class Solution(NamedTuple):
    objective: float
    columns: Sequence[float]
    duals: Sequence[float]  # what the objective gains as a row's bound rises


class Simplex:
    """It maximises. All bounds are finite, and all columns are added before the first row.

    A row is a variable too. Each basic variable is kept as a combination of the others.
    """

    def __init__(self) -> None:
        self._bounds: list[tuple[float, float]] = []
        self._costs: list[float] = []
        self._reduced: list[float] = []  # the objective, as such a combination
        self._outside: list[int] = []
        self._is_high: list[bool] = []  # at which bound each of those stands
        self._basis: list[int] = []
        self._tableau: list[list[float]] = []

    def add_column(self, cost: float, low: float, high: float) -> int:
        self._outside.append(column := len(self._bounds))
        self._bounds.append((low, high))
        self._costs.append(cost)
        self._reduced.append(cost)
        self._is_high.append(False)
        return column

    def add_row(self, terms: Mapping[int, float], low: float, high: float) -> int:
        line = [terms.get(variable, 0.0) for variable in self._outside]
        for variable, other in zip(self._basis, self._tableau, strict=True):
            if factor := terms.get(variable):
                line = [x + factor * y for x, y in zip(line, other, strict=True)]
        self._basis.append(len(self._bounds))
        self._bounds.append((low, high))
        self._tableau.append(line)
        return len(self._basis) - 1

    def bound_column(self, column: int, low: float, high: float) -> None:
        self._bounds[column] = low, high

    def bound_row(self, row: int, low: float, high: float) -> None:
        self._bounds[len(self._costs) + row] = low, high

    def solve(self) -> Solution | None:
        """None if it is infeasible, or if rounding has led astray."""
        bounds, basis, outside = self._bounds, self._basis, self._outside
        self._is_high = [
            gain > 0 if abs(gain) > _TOLERANCE else was
            for gain, was in zip(self._reduced, self._is_high, strict=True)
        ]
        standing = [(k, x) for k, v in enumerate(outside) if (x := bounds[v][self._is_high[k]])]
        levels = [sum([line[k] * x for k, x in standing], 0.0) for line in self._tableau]
        for _ in range(_MOST_PIVOTS):
            gaps = [max(bounds[v][0] - x, x - bounds[v][1]) for v, x in zip(basis, levels, strict=True)]
            if max(gaps) <= _TOLERANCE:
                return self._solution(levels)
            row = gaps.index(max(gaps))
            is_over = levels[row] > bounds[basis[row]][1]
            if (place := self._entering(self._tableau[row], is_over)) is None:
                return None
            step = (bounds[basis[row]][is_over] - levels[row]) / self._tableau[row][place]
            levels = [x + step * line[place] for x, line in zip(levels, self._tableau, strict=True)]
            levels[row] = bounds[outside[place]][self._is_high[place]] + step
            self._pivot(row, place)
            basis[row], outside[place], self._is_high[place] = outside[place], basis[row], is_over
        return None

    def _entering(self, line: list[float], is_over: bool) -> int | None:
        """Of the variables that can bring the row back, the one that costs least."""
        choices = [
            ((abs(self._reduced[k]) + _TOLERANCE) / abs(x), k)
            for k, x in enumerate(line)
            if abs(x) > _LEAST_PIVOT
            and ((x > 0) == self._is_high[k]) == is_over
            and (span := self._bounds[self._outside[k]])[0] < span[1]
        ]
        return min(choices)[1] if choices else None

    def _pivot(self, row: int, place: int) -> None:
        pivot = self._tableau[row][place]
        solved = [-x / pivot for x in self._tableau[row]]
        solved[place] = 1 / pivot
        terms = [(k, x) for k, x in enumerate(solved) if abs(x) > 1e-14]
        self._tableau[row] = solved
        for line in (*self._tableau, self._reduced):
            if line is not solved and (factor := line[place]):
                line[place] = 0.0
                for k, x in terms:
                    line[k] += factor * x

    def _solution(self, levels: list[float]) -> Solution:
        values, gains, columns = [0.0] * len(self._bounds), [0.0] * len(self._bounds), len(self._costs)
        for variable, level in zip(self._basis, levels, strict=True):
            values[variable] = level
        for variable, is_high, gain in zip(self._outside, self._is_high, self._reduced, strict=True):
            values[variable], gains[variable] = self._bounds[variable][is_high], gain
        objective = sum(cost * value for cost, value in zip(self._costs, values, strict=False))
        return Solution(objective, values[:columns], gains[columns:])
