"""From a first answer to the one that was asked for: with fewer leftovers, improved, or the best."""

import math
from contextlib import suppress

from efx_verified.certifying.certificate import Certificate, allocation_certificate, refutation_certificate
from efx_verified.heuristics.improvement import improve
from efx_verified.model.instance import Bundles
from efx_verified.model.refutation import Refutation
from efx_verified.search.incumbent import FEWEST_LEFT_OUT, Incumbent
from efx_verified.search.optimum import branch_and_bound, optimise
from efx_verified.search.problem import NOBODY, Problem
from efx_verified.solving.routing import Router
from efx_verified.support.errors import UndecidedError

# `auto` searches exactly for the best allocation: to the end if there are few, and briefly if not too many.
_FEW_ALLOCATIONS = 100_000
_MANY_ALLOCATIONS = 10**9
_BRIEF_NODES = 15_000
_SHARE_FOR_COMPLETE = 0.6  # of the time, when leftovers are acceptable


def best_certificate(router: Router) -> tuple[Certificate, Bundles]:
    """The certificate for the router's request, not yet checked, and the bundles in it if any."""
    instance, request = router.instance, router.request
    answer = _allowing_leftovers(router) if request.partial else router.answer()
    if not isinstance(answer, Refutation):
        if request.method == "auto":
            answer, router.details["improvements"] = improve(
                instance, answer, request.orientation, router.deadline
            )
        if request.maximize is not None or request.method == "auto":
            answer = _optimised(router, answer)
    notes = {"method": router.method, "why": router.reason, **router.details}
    if isinstance(answer, Refutation):
        return refutation_certificate(instance, answer, notes, orientation=request.orientation), ()
    partial = sum(map(len, answer)) < len(instance.goods) and (request.partial or router.method == "charity")
    return allocation_certificate(
        instance, answer, notes, router.construction, orientation=request.orientation, partial=partial
    ), answer


def _allowing_leftovers(router: Router) -> Bundles:
    instance, request, deadline = router.instance, router.request, router.deadline
    router.deadline, refuted = deadline.part(_SHARE_FOR_COMPLETE), False
    try:
        with suppress(UndecidedError):
            if not isinstance(answer := router.answer(), Refutation):
                return answer
            refuted = True
    finally:
        router.deadline = deadline
    noun = "orientation" if request.orientation else "allocation"
    router.reason = (
        f"the search found that there is no complete EFX {noun}"
        if refuted
        else f"no complete EFX {noun} was found in time"
    )
    router.steps.clear()
    bundles = router.construct("charity", instance)
    if request.orientation:  # taking away goods that the holder cannot use keeps EFX
        bundles = [
            [g for g in bundle if agent in instance.graph.edges[g]] for agent, bundle in enumerate(bundles)
        ]
    best = _incumbent(router, bundles, FEWEST_LEFT_OUT)
    fewest = best.holders.count(NOBODY) <= refuted or optimise(best, None, deadline.part(0.9))
    router.details["fewest_left_over"] = fewest
    return best.problem.bundles(best.holders)


def _incumbent(router: Router, bundles: Bundles, objective: str) -> Incumbent:
    holders = router.problem.holders(bundles)
    problem = Problem(router.instance, router.request.orientation, leftover=holders.count(NOBODY))
    return Incumbent(problem, objective, holders)


def _optimised(router: Router, bundles: Bundles) -> Bundles:
    request, objective = router.request, router.request.maximize or "nash"
    size = sum(math.log(max(len(candidates), 1)) for candidates in router.problem.candidates)
    if request.maximize is None and (size > math.log(_MANY_ALLOCATIONS) or len(router.instance.goods) > 100):
        return bundles
    best, optimal = _incumbent(router, bundles, objective), False
    if request.maximize is not None:
        optimal = optimise(best, None if request.method == "auto" else request.method, router.deadline)
    else:
        with suppress(UndecidedError):
            nodes = (
                None if size <= math.log(_FEW_ALLOCATIONS + 1) and not best.problem.leftover else _BRIEF_NODES
            )
            optimal = branch_and_bound(best, router.deadline, nodes)
    router.details |= {"objective": objective, "optimal": optimal}
    return best.problem.bundles(best.holders)
