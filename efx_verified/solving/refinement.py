"""The stages of solving: find a fair answer, improve it, search for a better one, bound it, and tidy it."""

import math
from contextlib import suppress
from dataclasses import replace

from efx_verified.heuristics.improvement import anneal, explore, improve, including_more, without_envy
from efx_verified.heuristics.keeping import KeepingSearch
from efx_verified.heuristics.spreading import spread_unwanted
from efx_verified.heuristics.starting.starts import Start, Starts
from efx_verified.model.instance import Bundles
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import left_out
from efx_verified.search.optimising.incumbent import FEWEST_LEFT_OUT, Incumbent
from efx_verified.search.optimising.optimum import EXACT, branch_and_bound, optimise
from efx_verified.search.problem import NOBODY
from efx_verified.solving.answer import Answer
from efx_verified.solving.bounding import Effort, bounded, proved_best, proved_envious
from efx_verified.solving.lottery import Lottery
from efx_verified.solving.relaxing import allowing_less_fairness
from efx_verified.solving.request import Request
from efx_verified.solving.routing import construct, first_answer
from efx_verified.solving.searching import begin_assignment
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline

# `auto` searches exactly for the best allocation: to the end if there are few, and briefly if not too many.
_FEW_ALLOCATIONS = 100_000
_MANY_ALLOCATIONS = 10**9
_BRIEF_NODES = 15_000
_NEAR_NODES, _MOST_NEAR_VARIABLES = 100_000, 300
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
    answer = find(_by_default(request), deadline)
    if request.method == "auto":
        stages = [
            _improved,
            _kept,
            _at_least_the_default,
            _without_envy if request.envy_free else _searched,
            bounded,
            _spread,
        ]
        if answer.refutation is None:
            answer = answer.refined(answer.bundles, lottery={"seed": request.seed, "mattered": None})
    else:
        stages = [_searched, bounded] if request.maximize else [_kept]
    if answer.fairness != "efx":
        stages = [bounded] if bounded in stages else []
    for stage in stages if answer.refutation is None else ():
        answer = stage(request, answer, deadline)
    return answer


def _improved(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    """Under terms, the search for fairness has sought the objective too."""
    instance = request.instance
    if instance.terms:
        return answer
    bundles, changes = improve(instance, answer.bundles, request.orientation, deadline)
    if _log_size(request) > math.log(_FEW_ALLOCATIONS + 1):
        bundles = including_more(instance, bundles, request.orientation, request.seed, deadline)
        attempt, grounds = proved_best(_by_default(request), answer.refined(bundles), deadline, Effort.BRIEF)
        answer, bundles = attempt if request.objective == "nash" else answer, attempt.bundles
        if grounds is None:
            bundles = explore(instance, bundles, request.orientation, request.seed, deadline)
    return answer.refined(bundles, improvements=changes)


def _kept(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    """With `keep`. Under terms, the search for fairness has stayed near the earlier allocation already."""
    if request.instance.terms or not request.earlier:
        return answer
    starts = Starts(Rules(request.instance), request.orientation, request.seed, deadline, request.earlier)
    local = KeepingSearch(starts, Start(answer.bundles), None, request.seed)
    with suppress(UndecidedError):
        local.advance(1, deadline)
    notes = {key: note for key, note in answer.notes.items() if key != "improvements"}
    return replace(answer, bundles=local.bundles, notes=notes)


def _at_least_the_default(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    """With `maximize`: the default's answer, or a heuristic's if that is better by the measure."""
    instance, default = request.instance, _by_default(request)
    if request.objective == default.objective:
        return answer
    bundles = _searched(default, answer, deadline).bundles
    best, other = _incumbent(request, bundles, request.objective), None
    if request.maximize == "nash":
        other = anneal(instance, bundles, request.orientation, request.seed, deadline)
    elif request.maximize == "utilitarian" and instance.terms.constrained:
        with suppress(UndecidedError):
            local = begin_assignment(request, deadline)
            if not isinstance(local, Answer) and left_out(instance, local.bundles):
                other = local.bundles if local.advance(1, deadline.part(0.5)) else None
    for rival in (answer.bundles, other or bundles):
        best.offer(best.problem.holders(rival))
    return answer.refined(best.problem.bundles(best.holders))


def _by_default(request: Request) -> Request:
    return replace(request, maximize=None)


def _spread(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    if request.instance.terms or request.earlier:
        return answer
    return answer.refined(spread_unwanted(request.instance, answer.bundles, request.orientation))


def _allowing_leftovers(request: Request, deadline: Deadline) -> Answer:
    instance, refuted = request.instance, False
    with suppress(UndecidedError):
        if (answer := first_answer(request, deadline.part(_SHARE_FOR_COMPLETE))).refutation is None:
            return answer
        refuted = True
    noun = "orientation" if request.orientation else "allocation"
    reason = (
        f"the search found that there is no complete EFX {noun}, which this certificate does not show"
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


def _incumbent(request: Request, bundles: Bundles, objective: str, envy_free: bool = False) -> Incumbent:
    problem, holders = request.problem, request.problem.holders(bundles)
    return Incumbent(
        replace(problem, leftover=holders.count(NOBODY) * problem.is_plain),
        objective,
        holders,
        envy_free,
        request.floor,
        request.earlier,
    )


def _log_size(request: Request) -> float:
    return request.problem.log_size() if len(request.instance.goods) <= _MOST_GOODS else math.inf


def _without_envy(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    """The best envy-free answer, or else the best EFX one. `envy_free_search` says which, and why."""
    instance, attempt = request.instance, answer
    if not instance.terms and _log_size(request) > math.log(_FEW_ALLOCATIONS + 1):
        bundles = without_envy(instance, answer.bundles, request.orientation, request.seed, deadline)
        attempt = answer.refined(bundles or answer.bundles)
    shorter = deadline.part(_SHARE_FOR_NO_ENVY)
    attempt, is_refuted = proved_envious(request, attempt, shorter)
    if is_refuted:
        return _searched(request, attempt.refined(answer.bundles, envy_free_search="none exists"), deadline)
    attempt = _searched(request, attempt, shorter, envy_free=True)
    if Rules(instance).is_envy_free(attempt.bundles):
        return attempt.refined(attempt.bundles, envy_free_search="found")
    answer = _searched(request, answer, deadline)
    outcome = "none exists" if attempt.notes.get("optimal") else "none found"
    return answer.refined(answer.bundles, envy_free_search=outcome)


def _searched(request: Request, answer: Answer, deadline: Deadline, envy_free: bool = False) -> Answer:
    """By exact search: to the end with `maximize`, and otherwise only as far as that is cheap."""
    objective, size, is_auto = request.objective, _log_size(request), request.method == "auto"
    for_a_solver = envy_free and request.problem.variables <= _MOST_VARIABLES
    # Few changes leave few allocations to try, however many there are in all.
    is_near = bool(request.earlier) and size < math.inf and request.problem.variables <= _MOST_NEAR_VARIABLES
    is_small = is_near or size <= math.log(_MANY_ALLOCATIONS)
    is_searched = request.maximize is not None or is_small or for_a_solver
    if not is_searched and request.problem.variables > _MOST_VARIABLES:
        return answer
    best, proof = _incumbent(request, answer.bundles, objective, envy_free), None
    few = size <= math.log(_FEW_ALLOCATIONS + 1) and not best.problem.leftover
    knows_ties = False
    if is_auto and is_small:
        with suppress(UndecidedError):
            knows_ties = branch_and_bound(
                best, deadline, None if few else _NEAR_NODES if is_near else _BRIEF_NODES
            )
    if knows_ties:
        proof = EXACT
    elif not is_auto:
        proof = optimise(best, request.method, deadline)
    if best.found:
        is_untried = few or envy_free or request.maximize
        effort = Effort.BRIEF if is_untried else Effort.KNOWN
        effort = Effort.TO_THE_END if is_auto and request.maximize and proof is None else effort
        answer = answer.refined(best.problem.bundles(best.holders))
        answer, proved = proved_best(request, answer, deadline, effort, envy_free)
        best.offer(best.problem.holders(answer.bundles))
        proof = proved or proof
    if proof is None and is_auto and (request.maximize is not None or for_a_solver):
        proof = optimise(best, None, deadline, brief=request.maximize is None)
    notes: dict[str, object] = {"objective": objective, "optimal": proof is not None} if is_searched else {}
    if proof is not None:
        notes = {"objective": objective, "optimal": True, "optimal_by": proof}
    if is_auto and (knows_ties or (proof and best.is_tied)):
        notes["lottery"] = {"seed": request.seed, "mattered": best.is_tied}
    return answer.refined(best.problem.bundles(best.holders), **notes)
