"""From a first answer to the one that was asked for: with fewer leftovers, improved, or the best."""

import math
from contextlib import suppress
from dataclasses import replace

from efx_verified.heuristics.improvement import explore, improve, including_more, without_envy
from efx_verified.heuristics.spreading import spread_unwanted
from efx_verified.model.instance import Bundles
from efx_verified.model.rules import Rules
from efx_verified.search.optimising.incumbent import FEWEST_LEFT_OUT, RELATIVE_COST, Incumbent
from efx_verified.search.optimising.optimum import EXACT, branch_and_bound, optimise
from efx_verified.search.problem import NOBODY
from efx_verified.solving.answer import Answer
from efx_verified.solving.lottery import Lottery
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
_MOST_VARIABLES = 1000  # for a solver's brief search for an allocation without envy
_SHARE_FOR_NO_ENVY = 0.7  # of the time
_SHARE_FOR_COMPLETE = 0.6  # of the time, when leftovers are acceptable


def best_answer(request: Request, deadline: Deadline) -> Answer:
    if request.method != "auto":
        return _refined(request, deadline)
    lottery = Lottery(request.instance, request.seed)
    return lottery.restored(_refined(replace(request, instance=lottery.instance), deadline))


def _refined(request: Request, deadline: Deadline) -> Answer:
    find = (
        _allowing_leftovers if request.partial else allowing_less_fairness if request.relax else first_answer
    )
    answer, instance = find(request, deadline), request.instance
    if answer.refutation is not None:
        return answer
    if request.method != "auto":
        return (
            _searched(request, answer, deadline) if request.maximize and answer.fairness == "efx" else answer
        )
    answer = answer.refined(answer.bundles, lottery={"seed": request.seed, "mattered": None})
    if answer.fairness != "efx":
        return answer
    if not instance.terms:
        bundles, changes = improve(instance, answer.bundles, request.orientation, deadline)
        if _log_size(request) > math.log(_FEW_ALLOCATIONS + 1):
            bundles = explore(instance, bundles, request.orientation, request.seed, deadline)
        answer = answer.refined(bundles, improvements=changes)
    answer = (_without_envy if request.envy_free else _searched)(request, answer, deadline)
    if instance.terms:
        return _leaving_nobody_out(request, answer, deadline)
    return answer.refined(spread_unwanted(instance, answer.bundles, request.orientation))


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
    fewest = best.holders.count(NOBODY) <= refuted or bool(optimise(best, None, deadline.part(0.9)))
    return answer.refined(best.problem.bundles(best.holders), fewest_left_over=fewest)


def _leaving_nobody_out(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    """Conflicts alone set no loads, so the highest total may give someone nothing. That comes first."""
    instance = request.instance
    if (
        instance.terms.stated != ["conflicts"]
        or request.maximize
        or answer.notes.get("envy_free_search") == "found"
    ):
        return answer
    bundles = including_more(instance, answer.bundles, request.orientation, request.seed, deadline)
    before, after = (
        sum(map(bool, map(instance.worth, instance.graph.vertices, found)))
        for found in (answer.bundles, bundles)
    )
    if after <= before:
        return answer
    notes = {key: note for key, note in answer.notes.items() if not key.startswith(("objective", "optimal"))}
    return replace(answer, notes=notes).refined(bundles, lottery={"seed": request.seed, "mattered": None})


def _incumbent(request: Request, bundles: Bundles, objective: str, envy_free: bool = False) -> Incumbent:
    problem, holders = request.problem, request.problem.holders(bundles)
    return Incumbent(
        replace(problem, leftover=holders.count(NOBODY) * problem.is_plain), objective, holders, envy_free
    )


def _log_size(request: Request) -> float:
    return request.problem.log_size() if len(request.instance.goods) <= _MOST_GOODS else math.inf


def _without_envy(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    """The best envy-free answer, or else the best EFX one. `envy_free_search` says which, and why."""
    instance, attempt = request.instance, answer
    if not instance.terms and _log_size(request) > math.log(_FEW_ALLOCATIONS + 1):
        bundles = without_envy(instance, answer.bundles, request.orientation, request.seed, deadline)
        attempt = answer.refined(bundles or answer.bundles)
    attempt = _searched(request, attempt, deadline.part(_SHARE_FOR_NO_ENVY), envy_free=True)
    if Rules(instance).is_envy_free(attempt.bundles):
        return attempt.refined(attempt.bundles, envy_free_search="found")
    answer = _searched(request, answer, deadline)
    outcome = "none exists" if attempt.notes.get("optimal") else "none found"
    return answer.refined(answer.bundles, envy_free_search=outcome)


def _searched(request: Request, answer: Answer, deadline: Deadline, envy_free: bool = False) -> Answer:
    """By exact search: to the end with `maximize`, and otherwise only as far as that is cheap."""
    terms, size = request.instance.terms, _log_size(request)
    objective = request.maximize or (RELATIVE_COST if terms.chores else "utilitarian" if terms else "nash")
    for_a_solver = envy_free and request.problem.variables <= _MOST_VARIABLES
    if request.maximize is None and size > math.log(_MANY_ALLOCATIONS) and not for_a_solver:
        return answer
    best, proof = _incumbent(request, answer.bundles, objective, envy_free), None
    few = size <= math.log(_FEW_ALLOCATIONS + 1) and not best.problem.leftover
    knows_ties = False
    if request.method == "auto" and size <= math.log(_MANY_ALLOCATIONS):
        with suppress(UndecidedError):
            knows_ties = branch_and_bound(best, deadline, None if few else _BRIEF_NODES)
    if knows_ties:
        proof = EXACT
    elif request.maximize is not None or for_a_solver:
        solver = None if request.method == "auto" else request.method
        proof = optimise(best, solver, deadline, brief=request.maximize is None)
    notes: dict[str, object] = {"objective": objective, "optimal": proof is not None}
    if proof is not None:
        notes["optimal_by"] = proof
    if request.method == "auto" and (knows_ties or (proof and best.is_tied)):
        notes["lottery"] = {"seed": request.seed, "mattered": best.is_tied}
    return answer.refined(best.problem.bundles(best.holders), **notes)
