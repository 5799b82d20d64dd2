"""From a first answer to the one that was asked for: with fewer leftovers, improved, or the best."""

import math
from contextlib import suppress
from dataclasses import replace

from efx_verified.heuristics.improvement import improve
from efx_verified.model.instance import Bundles
from efx_verified.search.incumbent import FEWEST_LEFT_OUT, RELATIVE_COST, Incumbent
from efx_verified.search.optimum import branch_and_bound, optimise
from efx_verified.search.problem import NOBODY
from efx_verified.solving.answer import Answer
from efx_verified.solving.relaxing import allowing_less_fairness
from efx_verified.solving.request import Request
from efx_verified.solving.routing import construct, first_answer
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline

# `auto` searches exactly for the best allocation: to the end if there are few, and briefly if not too many.
_FEW_ALLOCATIONS = 100_000
_MANY_ALLOCATIONS = 10**9
_BRIEF_NODES = 15_000
_MOST_GOODS = 100
_SHARE_FOR_COMPLETE = 0.6  # of the time, when leftovers are acceptable


def best_answer(request: Request, deadline: Deadline) -> Answer:
    find = (
        _allowing_leftovers if request.partial else allowing_less_fairness if request.relax else first_answer
    )
    answer = find(request, deadline)
    if answer.refutation is not None or answer.fairness != "efx":
        return answer
    if request.method == "auto" and not request.instance.terms:
        bundles, changes = improve(request.instance, answer.bundles, request.orientation, deadline)
        answer = answer.refined(bundles, improvements=changes)
    if request.maximize is not None or request.method == "auto":
        answer = _optimised(request, answer, deadline)
    return answer


def _allowing_leftovers(request: Request, deadline: Deadline) -> Answer:
    instance, refuted = request.instance, False
    with suppress(UndecidedError):
        if (answer := first_answer(request, deadline.part(_SHARE_FOR_COMPLETE))).refutation is None:
            return answer
        refuted = True
    noun = "orientation" if request.orientation else "allocation"
    reason = (
        f"the search found that there is no complete EFX {noun}"
        if refuted
        else f"no complete EFX {noun} was found in time"
    )
    answer = construct(request, "charity", reason, deadline, instance)
    bundles = answer.bundles
    if request.orientation:  # taking away goods that the holder cannot use keeps EFX
        bundles = [
            [g for g in bundle if agent in instance.graph.edges[g]] for agent, bundle in enumerate(bundles)
        ]
    best = _incumbent(request, bundles, FEWEST_LEFT_OUT)
    fewest = best.holders.count(NOBODY) <= refuted or optimise(best, None, deadline.part(0.9))
    return answer.refined(best.problem.bundles(best.holders), fewest_left_over=fewest)


def _incumbent(request: Request, bundles: Bundles, objective: str) -> Incumbent:
    problem, holders = request.problem, request.problem.holders(bundles)
    return Incumbent(replace(problem, leftover=holders.count(NOBODY) * problem.is_plain), objective, holders)


def _optimised(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    terms = request.instance.terms
    objective = request.maximize or (RELATIVE_COST if terms.chores else "utilitarian" if terms else "nash")
    size = request.problem.log_size() if len(request.instance.goods) <= _MOST_GOODS else math.inf
    if request.maximize is None and size > math.log(_MANY_ALLOCATIONS):
        return answer
    best, optimal = _incumbent(request, answer.bundles, objective), False
    if request.maximize is not None:
        optimal = optimise(best, None if request.method == "auto" else request.method, deadline)
    else:
        with suppress(UndecidedError):
            few = size <= math.log(_FEW_ALLOCATIONS + 1) and not best.problem.leftover
            optimal = branch_and_bound(best, deadline, None if few else _BRIEF_NODES)
    return answer.refined(best.problem.bundles(best.holders), objective=objective, optimal=optimal)
