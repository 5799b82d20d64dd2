"""The highest total with no clash, by an integer program."""

from ortools.sat.python import cp_model

from efx_verified.heuristics.gains import Gains
from efx_verified.model.rules import Rules, Sets
from efx_verified.support.background import interruptibly
from efx_verified.support.runtime import Deadline

_UNIT = 1 << 20
_EFFORT = 4.0  # CP-SAT's own measure of work, so that runs repeat


def best_total_without_clashes(
    rules: Rules, gains: Gains, open_to: list[list[int]], hint: Sets, deadline: Deadline
) -> list[set[int]] | None:
    """The best that is found with a fixed effort, among the goods that are `open_to` each agent."""
    model = cp_model.CpModel()
    holds = [{good: model.new_bool_var("") for good in goods} for goods in open_to]
    holding: list[list[cp_model.IntVar]] = [[] for _ in rules.seats]
    for mine, load, hinted in zip(holds, rules.loads, hint, strict=True):
        deadline.check()
        model.add_linear_constraint(cp_model.LinearExpr.sum(list(mine.values())), *load)
        for good, held in mine.items():
            holding[good].append(held)
            model.add_hint(held, good in hinted)
            for other in sorted(rules.clashing(good)):
                if other > good and other in mine:
                    model.add_at_most_one(held, mine[other])
    for literals, seats in zip(holding, rules.seats, strict=True):
        model.add_linear_constraint(cp_model.LinearExpr.sum(literals), *seats)
    # A good of no value costs a little, so that it is given out only where a bound needs that.
    weights = [
        round(row[good] * _UNIT) + 1 if good in row else -1
        for row, mine in zip(gains, holds, strict=True)
        for good in mine
    ]
    model.maximize(
        cp_model.LinearExpr.weighted_sum([held for mine in holds for held in mine.values()], weights)
    )
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 2
    solver.parameters.relative_gap_limit = 1e-4
    solver.parameters.max_deterministic_time = _EFFORT
    solver.parameters.max_time_in_seconds = deadline.remaining() / 2
    if interruptibly(lambda: solver.solve(model), solver.stop_search) not in (
        cp_model.OPTIMAL,
        cp_model.FEASIBLE,
    ):
        return None
    return [{good for good, held in mine.items() if solver.boolean_value(held)} for mine in holds]
