"""The highest Nash welfare for additive values, by an integer program in floats.

Tangents bound each logarithm from above, and a pair of agents is constrained once it has broken EFX.
Every candidate is scored and tested exactly, so rounding can only make the search stop too early.
"""

import math
from typing import Any

from ortools.math_opt.python import mathopt

from efx_verified.search.optimising.highs_process import Highs
from efx_verified.search.optimising.incumbent import Incumbent
from efx_verified.search.problem import Holders
from efx_verified.support.runtime import Deadline, progress

_GAP = 1e-6  # in the logarithm of the geometric mean
_TANGENTS_APART = 1.05
_BRIEF_NODES, _BRIEF_ROUNDS = 600, 3


def maximise_nash(best: Incumbent, deadline: Deadline, brief: bool) -> bool:
    """Improve `best`. Returns whether the solver finds that nothing is better, but for its tolerance."""
    best.problem.require_encodable("the integer program")
    with Highs() as solver:
        program, rounds = _Program(best, deadline), 0
        while not brief or (rounds := rounds + 1) <= _BRIEF_ROUNDS:
            deadline.check()
            progress.info("integer program: %d pairs are constrained", len(program.constrained))
            program.require_improvement()
            is_finished, chosen = solver.solve(
                program.model, deadline.remaining(), _BRIEF_NODES if brief else None, _GAP
            )
            # With nothing left to learn, the program's best is a solution that has been scored.
            if chosen is None or not program.learn_from(chosen):
                return is_finished
    return False


class _Program:
    """Each agent's values are in units of her least, so her logarithm is 0 or more."""

    def __init__(self, best: Incumbent, deadline: Deadline) -> None:
        self.best, self.deadline, self.model = best, deadline, mathopt.Model()
        problem, model = best.problem, self.model
        self.holds: list[dict[int, Any]] = [{} for _ in problem.instance.agents]
        for good, candidates in enumerate(problem.candidates):
            deadline.check()
            for agent in candidates:
                self.holds[agent][good] = model.add_binary_variable()
            model.add_linear_constraint(
                expr=mathopt.fast_sum(self.holds[a][good] for a in candidates), lb=1, ub=1
            )
        self.rows: dict[int, dict[int, float]] = {}
        self.units, self.offsets = dict[int, int](), dict[int, float]()
        for agent, (valuation, goods) in enumerate(
            zip(problem.instance.valuations, problem.valued, strict=True)
        ):
            if row := {good: int(valuation.value((good,))) for good in goods}:
                self.units[agent] = unit = min(row.values())
                self.rows[agent] = {good: weight / unit for good, weight in row.items()}
                self.offsets[agent] = math.log(unit) - math.log(valuation.scale)
        self._state_welfare()
        self.constrained: set[tuple[int, int]] = set()
        # Most pairs are at risk of some envy, and each needs only one constraint against it.
        for agent in self.rows if best.envy_free else ():
            deadline.check()
            for other in problem.rivals(agent):
                self._require_fairness(agent, other)
        self.floor = model.add_linear_constraint(expr=self.welfare, lb=-math.inf)
        if best.found:
            self._add_tangents_at(best.holders)

    def _state_welfare(self) -> None:
        """One more agent with something outweighs any product."""
        model, rows = self.model, self.rows
        totals = {agent: sum(row.values()) for agent, row in rows.items()}
        everyone = self.best.score[0] == len(rows)
        reward = 0 if everyone else 1 + sum(math.log(totals[a]) + abs(self.offsets[a]) for a in rows)
        self.offsets = {agent: offset + reward for agent, offset in self.offsets.items()}
        self.own = {agent: model.add_variable(lb=0, ub=totals[agent]) for agent in rows}
        self.served = {agent: model.add_integer_variable(lb=everyone, ub=1) for agent in rows}
        self.logs = {agent: model.add_variable(lb=0) for agent in rows}
        self.points: set[tuple[int, float]] = set()
        for agent, total in totals.items():
            self.deadline.check()
            model.add_linear_constraint(self.own[agent] == self._seen(agent, agent))
            model.add_linear_constraint(self.own[agent] >= self.served[agent])
            for step in range(math.ceil(math.log(total, _TANGENTS_APART)) + 1):
                self._add_tangent(agent, _TANGENTS_APART**step)
        self.welfare = mathopt.fast_sum(self.logs[a] + self.offsets[a] * self.served[a] for a in rows)
        model.maximize(self.welfare)

    def _seen(self, agent: int, holder: int) -> Any:
        holds = self.holds[holder]
        return mathopt.fast_sum(
            value * holds[good] for good, value in self.rows[agent].items() if good in holds
        )

    def _add_tangent(self, agent: int, point: float) -> bool:
        if is_new := (agent, point) not in self.points:
            self.points.add((agent, point))
            height = (math.log(point) - 1) * self.served[agent] + self.own[agent] / point
            self.model.add_linear_constraint(self.logs[agent] <= height)
        return is_new

    def _add_tangents_at(self, holders: Holders) -> bool:
        values = self.best.values_in(holders)
        return sum(self._add_tangent(a, float(values[a] / self.units[a])) for a in self.rows if values[a]) > 0

    def _require_fairness(self, agent: int, other: int) -> None:
        model, row = self.model, self.rows[agent]
        top = 0 if self.best.envy_free else max(row.values())
        dropped = model.add_variable(lb=0, ub=top)  # at most the least that she values in the other's bundle
        for good, held in self.holds[other].items() if top else ():
            model.add_linear_constraint(dropped + (top - row.get(good, 0)) * held <= top)
        model.add_linear_constraint(self.own[agent] + dropped >= self._seen(agent, other))
        self.constrained.add((agent, other))

    def require_improvement(self) -> None:
        if self.best.found:
            values = self.best.values_in(self.best.holders)
            reached = sum(
                math.log(values[a] / self.units[a]) + self.offsets[a] for a in self.rows if values[a]
            )
            self.floor.lower_bound = reached + _GAP * len(self.rows)

    def learn_from(self, chosen: set[int]) -> bool:
        """Returns whether the program has changed, so that another round can find something else."""
        best, problem, score = self.best, self.best.problem, self.best.score
        holders = tuple(
            next(a for a in among if self.holds[a][good].id in chosen)
            for good, among in enumerate(problem.candidates)
        )
        bundles, values, broken = problem.bundles(holders), best.values_in(holders), []
        for agent in self.rows:
            valuation = problem.instance.valuations[agent]
            threat = valuation.value if best.envy_free else valuation.value_less_one
            broken += [
                (agent, other) for other, bundle in enumerate(bundles) if threat(bundle) > values[agent]
            ]
        if not broken:
            best.offer(holders)
        elif self.constrained.issuperset(
            broken
        ):  # rounding let it through, so this very allocation is barred
            held = [self.holds[agent][good] for good, agent in enumerate(holders)]
            self.model.add_linear_constraint(mathopt.fast_sum(held) <= len(held) - 1)
        for pair in sorted(set(broken) - self.constrained):
            self._require_fairness(*pair)
        return self._add_tangents_at(holders) or bool(broken) or best.score > score
