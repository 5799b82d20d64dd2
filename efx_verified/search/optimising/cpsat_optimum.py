"""The best EFX allocation by CP-SAT."""

import math
from fractions import Fraction

from ortools.sat.python import cp_model

from efx_verified.search.cpsat.backend import BRIEF_EFFORT, is_feasible, new_solver
from efx_verified.search.cpsat.encoding import MAX_TOTAL, Encoding, Expression
from efx_verified.search.cpsat.terms import efx_encoding
from efx_verified.search.optimising.incumbent import FEWEST_LEFT_OUT, Incumbent
from efx_verified.search.problem import Holders
from efx_verified.support.background import interruptibly
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline

_LOG_UNIT = 100_000  # logarithms are counted in these parts of one
_MAX_NASH_VALUE = 10**10


def optimise_with_cpsat(best: Incumbent, deadline: Deadline, brief: bool) -> bool:
    """Returns whether the search is complete, and raises `UndecidedError` at the deadline.

    If `brief`, it only spends a fixed effort on a good envy-free solution, or on showing that there is none.
    """
    encoding = efx_encoding(best.problem, deadline)
    if best.envy_free:
        encoding.require_no_envy()
    if brief:
        return _maximise_briefly(encoding, best)
    if best.found or _maximise(encoding, best, 0) is not None:
        _optimise(encoding, best)
    return True


def _maximise_briefly(encoding: Encoding, best: Incumbent) -> bool:
    solver = new_solver(encoding.deadline)
    solver.parameters.max_deterministic_time = BRIEF_EFFORT
    encoding.model.maximize(
        sum(
            best.sign * float(Fraction(min(best.scales), scale)) * own
            for scale, own in zip(best.scales, encoding.own, strict=True)
        )
    )
    status = interruptibly(lambda: solver.solve(encoding.model), solver.stop_search)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        best.offer(encoding.decode(solver))
    return bool(status == cp_model.INFEASIBLE)


def _optimise(encoding: Encoding, best: Incumbent) -> None:
    totals = [int(v.value(goods)) for v, goods in zip(encoding.valuations, best.problem.valued, strict=True)]
    # A callable has no scale of its own, but its table has.
    scales = [valuation.scale for valuation in encoding.valuations]
    if best.objective == "nash":
        _maximise_nash(encoding, best, totals, scales)
        return
    if best.objective == FEWEST_LEFT_OUT:
        _maximise(encoding, best, -sum(encoding.left_out))
        return
    factors = [math.lcm(*scales) // scale for scale in scales]
    most = sum(factor * max(total, 1) for factor, total in zip(factors, totals, strict=True))
    if most >= MAX_TOTAL:
        raise NotApplicableError("the values, on one scale, are too large for cpsat. Use brute")
    values = [best.sign * factor * own for factor, own in zip(factors, encoding.own, strict=True)]
    if best.objective == "utilitarian":
        _maximise(encoding, best, sum(values))
    else:
        least = encoding.model.new_int_var(-most, most, "")
        for value in values:
            encoding.model.add(least <= value)
        _maximise(encoding, best, least)


def _maximise(encoding: Encoding, best: Incumbent, objective: Expression) -> Holders | None:
    model, solver = encoding.model, new_solver(encoding.deadline)
    solver.parameters.linearization_level = 1
    solver.parameters.absolute_gap_limit = 0  # the gap is measured in floats, which would blur large values
    model.maximize(objective)
    model.clear_hints()  # type: ignore[no-untyped-call]
    for holds, bundle in zip(encoding.holds, map(set, best.problem.bundles(best.holders)), strict=True):
        for good, held in holds.items():
            model.add_hint(held, good in bundle)
    status = interruptibly(lambda: solver.solve(model), solver.stop_search)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        best.offer(encoding.decode(solver))
    return encoding.decode(solver) if is_feasible(status, encoding.deadline) else None


def _maximise_nash(encoding: Encoding, best: Incumbent, totals: list[int], scales: list[int]) -> None:
    """Bounds each logarithm from above by tangents, and scores each candidate exactly until none is left."""
    if max(totals, default=0) > _MAX_NASH_VALUE:
        raise NotApplicableError("the values are too large for Nash welfare with cpsat. Use brute")
    model = encoding.model
    positive = [encoding.at_least(own, 1) for own in encoding.own]
    _maximise(encoding, best, sum(positive))
    model.add(sum(positive) == best.score[0])
    logs = [model.new_int_var(0, math.ceil(_LOG_UNIT * math.log(total + 1)) + 2, "") for total in totals]

    def add_tangent(agent: int, point: int) -> None:
        height = math.ceil(_LOG_UNIT * math.log(point)) + 2  # with room for rounding
        rise = _LOG_UNIT * (encoding.own[agent] - point)
        model.add(point * logs[agent] <= point * height + rise).only_enforce_if(positive[agent])

    for agent, total in enumerate(totals):
        model.add(logs[agent] == 0).only_enforce_if(~positive[agent])
        for point in sorted({math.ceil(total ** (step / 24)) for step in range(25)} if total else ()):
            add_tangent(agent, point)
    offsets = [math.floor(_LOG_UNIT * math.log(scale)) for scale in scales]
    objective = sum(logs) - sum(offset * flag for offset, flag in zip(offsets, positive, strict=True))
    holders: Holders | None = best.holders
    while holders is not None:
        bundles = best.problem.bundles(holders)
        values = [int(v.value(bundle)) for v, bundle in zip(encoding.valuations, bundles, strict=True)]
        for agent, value in enumerate(values):
            if value:
                add_tangent(agent, value)
        # A better allocation gives someone more than this one does.
        model.add_bool_or(
            [encoding.at_least(own, v + 1) for own, v in zip(encoding.own, values, strict=True)]
        )
        product = best.score[1]
        model.add(
            objective
            >= math.floor(_LOG_UNIT * (math.log(product.numerator) - math.log(product.denominator))) - 1
        )
        holders = _maximise(encoding, best, objective)
