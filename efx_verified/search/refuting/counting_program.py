"""Cuts from the dual values of a linear program that lets the bounds give way."""

import math
from fractions import Fraction

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from efx_verified.search.refuting.counting_table import Array, Table
from efx_verified.support.background import interruptibly
from efx_verified.support.runtime import Deadline

_ZERO = 1e-9
_FEW_COLUMNS = 3000  # so many are taken in at a time
_LARGEST_TIMES = 10**7


class Program:
    """It starts with a sample of the table's columns, and takes in those that its dual values ask for."""

    def __init__(self, table: Table, deadline: Deadline) -> None:
        self.table, self.deadline, self._rng = table, deadline, np.random.default_rng(0)
        self._taken = np.zeros(len(table.open), bool)
        self._take(np.ones(len(table.open)), 0)
        needs = np.maximum(table.least, 0)
        self._take(table.in_columns(needs / np.maximum(table.room, 1)), 2 * int(needs.sum()))

    def _take(self, chances: Array, number: int) -> bool:
        """Some more columns, by lot. False if none is wanted."""
        wanted = np.flatnonzero((chances > _ZERO) & ~self._taken & (self.table.open > 0))
        lots = self._rng.exponential(size=len(wanted)) / chances[wanted]
        self._taken[wanted[np.argsort(lots)[: _FEW_COLUMNS + number]]] = True
        return bool(len(wanted))

    def cut(self, need: Array, allow: Array, *, tight: bool, rounds: int = 50) -> Array | None:
        """One that uses only the leasts of the rows marked in `need`, and the mosts of those in `allow`.

        If `tight`, it has the highest shortfall per count, so it is about one thing and has no idle part.
        That takes many rounds unless the right columns are in already.
        """
        for _ in range(rounds):
            if (duals := self._duals(need, allow, tight)) is None:
                break
            if (times := self._whole(duals)) is not None:
                return times
            if not self._take(self.table.in_columns(duals), 0):
                break
        return None

    def _whole(self, duals: Array) -> Array | None:
        """A cut in about these proportions, in small numbers if it can be."""
        duals = np.where(abs(duals) > 1e-7 * abs(duals).max(), duals, 0) / abs(duals).max()
        values, places = np.unique(duals, return_inverse=True)
        for limit in (1, 12, 1000):
            shares = [Fraction(value).limit_denominator(limit) for value in values]
            if (scale := math.lcm(*(share.denominator for share in shares))) <= _LARGEST_TIMES:
                times = np.array([int(share * scale) for share in shares])[places]
                if self.table.shortfall(times) > 0:
                    return times
        times = np.rint(duals * _LARGEST_TIMES).astype(np.int64)
        return times if self.table.shortfall(times) > 0 else None

    def _duals(self, need: Array, allow: Array, tight: bool) -> Array | None:
        """None if the bounds can be met in fractions, or if time is up."""
        table = self.table
        need = np.flatnonzero(need & (table.least > 0))
        in_need = np.zeros(len(table.sizes))
        in_need[need] = 1
        used = self._taken & (table.in_columns(in_need) > 0)
        allow = np.flatnonzero(allow & (table.most < table.in_rows(table.open * used)))
        rows, signs = np.concatenate([need, allow]), np.repeat([1, -1], [len(need), len(allow)])
        if not len(need) or not self.deadline.remaining():
            return None
        solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.LoadModelFromProto(self._model(used, rows, signs, tight))
        solver.SetTimeLimit(math.ceil(min(self.deadline.remaining(), 1e6) * 1000) + 1)
        if interruptibly(solver.Solve, solver.InterruptSolve) != solver.OPTIMAL:
            return None
        if solver.Objective().Value() <= _ZERO:
            return None
        return np.bincount(rows, signs * [row.dual_value() for row in solver.constraints()], len(table.sizes))

    def _model(self, used: Array, rows: Array, signs: Array, tight: bool) -> linear_solver_pb2.MPModelProto:
        """The leasts give way as little as they can in all; or, if `tight`, all bounds by the same amount."""
        table, model = self.table, linear_solver_pb2.MPModelProto()
        for most in table.open[used].tolist():
            model.variable.add(lower_bound=0, upper_bound=most)
        slack = len(model.variable)
        for _ in range(1 if tight else int((signs > 0).sum())):
            model.variable.add(lower_bound=0, objective_coefficient=1)
        entries = np.flatnonzero(used[table.columns])
        entries = entries[np.argsort(table.rows[entries], kind="stable")]
        variables = (np.cumsum(used) - 1)[table.columns[entries]].tolist()
        starts, ends = (np.searchsorted(table.rows[entries], rows + step).tolist() for step in (0, 1))
        for place, (row, sign) in enumerate(zip(rows.tolist(), signs.tolist(), strict=True)):
            some = variables[starts[place] : ends[place]]
            bound = float(table.least[row] if sign > 0 else -table.most[row])
            line = model.constraint.add(lower_bound=bound, var_index=some, coefficient=[sign] * len(some))
            if tight or sign > 0:
                line.var_index.append(slack if tight else slack + place)
                line.coefficient.append(float(table.sizes[row]) if tight else 1)
        return model
