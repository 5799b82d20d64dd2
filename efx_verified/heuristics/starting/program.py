"""The highest total within counts that overlap, by an integer program."""

from collections import defaultdict

from ortools.sat.python import cp_model

from efx_verified.heuristics.scale import Scale
from efx_verified.model.counts import Tally
from efx_verified.support.background import interruptibly
from efx_verified.support.runtime import Deadline

_UNIT = 1 << 20
_EFFORT = 4.0  # CP-SAT's own measure of work, so that runs repeat


def best_total_within_counts(
    hint: Tally, scale: Scale, open_to: list[list[int]], deadline: Deadline
) -> tuple[list[set[int]], bool] | None:
    """The best that a fixed effort finds among the goods `open_to` each agent, and whether none is better."""
    model = cp_model.CpModel()
    holds = [{good: model.new_bool_var("") for good in goods} for goods in open_to]
    cells: dict[int, list[cp_model.IntVar]] = defaultdict(list, {cell: [] for cell in hint.breached()})
    for agent, mine in enumerate(holds):
        for good, held in mine.items():
            model.add_hint(held, good in hint.bundles[agent])
            for cell in hint.cells(agent, good):
                cells[cell].append(held)
    for cell, literals in cells.items():
        count, beyond = hint.count_of(cell), len(literals) + 1
        if count.least or count.most < len(literals):
            total = cp_model.LinearExpr.sum(literals)
            model.add_linear_constraint(total, min(count.least, beyond), min(count.most, beyond))
    # A good of no value costs a little, so that it is given out only where a bound needs that.
    weights = [
        round(scale.gain(agent, good) * _UNIT) + 1 if scale.rows[agent].get(good) else -1
        for agent, mine in enumerate(holds)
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
    status = interruptibly(lambda: solver.solve(model), solver.stop_search)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    bundles = [{good for good, held in mine.items() if solver.boolean_value(held)} for mine in holds]
    return bundles, bool(status == cp_model.OPTIMAL)
