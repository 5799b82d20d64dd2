"""An allocation that Pareto-dominates a given one, by CP-SAT with a fixed effort."""

from ortools.sat.python import cp_model

from efx_verified.model.instance import Bundles
from efx_verified.search.cpsat.backend import BRIEF_EFFORT, new_solver
from efx_verified.search.cpsat.terms import TermsEncoding
from efx_verified.search.problem import Problem
from efx_verified.support.background import interruptibly
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline


def dominating(problem: Problem, bundles: Bundles) -> Bundles | None:
    """None if there is none. Raises `UndecidedError` if the effort does not tell."""
    encoding = TermsEncoding(problem, Deadline())
    model, sign = encoding.model, -1 if problem.instance.terms.chores else 1
    gains = [
        sign * (own - int(valuation.value(bundle)))
        for own, valuation, bundle in zip(encoding.own, encoding.valuations, bundles, strict=True)
    ]
    for gain in gains:
        model.add(gain >= 0)
    model.add_bool_or([encoding.at_least(gain, 1) for gain in gains])
    model.maximize(
        sum(
            holds.get(good, 0)
            for holds, bundle in zip(encoding.holds, bundles, strict=True)
            for good in bundle
        )
    )
    solver = new_solver(encoding.deadline)
    solver.parameters.linearization_level = 1
    solver.parameters.max_deterministic_time = BRIEF_EFFORT
    status = interruptibly(lambda: solver.solve(model), solver.stop_search)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return problem.bundles(encoding.decode(solver))
    if status != cp_model.INFEASIBLE:
        raise UndecidedError("the search reached its limit")
    return None
