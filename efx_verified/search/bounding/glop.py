"""OR-Tools' simplex method, behind the interface of `Simplex`. Each solve starts from the last basis."""

from collections.abc import Mapping
from typing import Any

from ortools.linear_solver import pywraplp

from efx_verified.search.bounding.simplex import Solution
from efx_verified.support.background import interruptibly
from efx_verified.support.runtime import Deadline

_MOST_BRIEF_COLUMNS = 5000  # with more, a solve may last long enough for someone to interrupt it


class Glop:
    def __init__(self, deadline: Deadline, dual: bool = True) -> None:
        self._solver: Any = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString(
            f"use_preprocessing: false use_dual_simplex: {str(dual).lower()} max_number_of_iterations: 200000"
        )
        self._objective, self._deadline = self._solver.Objective(), deadline
        self._objective.SetMaximization()
        self._columns: list[Any] = []
        self._rows: list[Any] = []

    def add_column(self, cost: float, low: float, high: float) -> int:
        self._columns.append(column := self._solver.NumVar(low, high, ""))
        self._objective.SetCoefficient(column, cost)
        return len(self._columns) - 1

    def add_row(self, terms: Mapping[int, float], low: float, high: float) -> int:
        self._rows.append(self._solver.Constraint(low, high))
        self.extend_row(len(self._rows) - 1, terms)
        return len(self._rows) - 1

    def extend_row(self, row: int, terms: Mapping[int, float]) -> None:
        for column, amount in terms.items():
            self._rows[row].SetCoefficient(self._columns[column], amount)

    def bound_column(self, column: int, low: float, high: float) -> None:
        self._columns[column].SetBounds(low, high)

    def bound_row(self, row: int, low: float, high: float) -> None:
        self._rows[row].SetBounds(low, high)

    def solve(self) -> Solution | None:
        solver = self._solver
        solver.SetTimeLimit(1 + int(1000 * min(self._deadline.remaining(), 1e6)))
        is_brief = len(self._columns) <= _MOST_BRIEF_COLUMNS
        status = solver.Solve() if is_brief else interruptibly(solver.Solve, solver.InterruptSolve)
        if status != solver.OPTIMAL:
            return None
        columns = [column.solution_value() for column in self._columns]
        return Solution(self._objective.Value(), columns, [row.dual_value() for row in self._rows])
