"""Exact search for the best EFX allocation, starting from one that is known."""

from contextlib import suppress

from efx_verified.search.brute.backend import search_for
from efx_verified.search.brute.terms import TermsSearch
from efx_verified.search.optimising.incumbent import INCLUSIVE_TOTAL, Incumbent
from efx_verified.search.optimising.one_each import is_one_each, match_best
from efx_verified.support.errors import NotApplicableError, UndecidedError
from efx_verified.support.runtime import Deadline, progress

_NODES_BEFORE_A_SOLVER = 40_000
_HOPELESS_LOG_SIZE = 21
EXACT = "exact search"


def optimise(best: Incumbent, solver: str | None, deadline: Deadline, brief: bool = False) -> str | None:
    """Improve `best` until the deadline, or if `brief` for a fixed effort. Returns what found it optimal.

    With no `solver` named, brute force gets a short turn, and a solver the rest unless it refuses.
    """
    with suppress(UndecidedError):
        is_small = best.problem.log_size() < _HOPELESS_LOG_SIZE
        if solver is None and is_small and branch_and_bound(best, deadline, _NODES_BEFORE_A_SOLVER):
            return EXACT
        if solver is None and is_one_each(best):
            match_best(best, deadline)
            return EXACT
        try:
            if solver != "brute":
                from efx_verified.search.optimising.cpsat_optimum import optimise_with_cpsat

                progress.info("searching for the best allocation with cpsat")
                return EXACT if optimise_with_cpsat(best, deadline, brief) else None
        except NotApplicableError:
            if solver is not None:
                raise
        if not brief and branch_and_bound(best, deadline, None):
            return EXACT
    return None


def branch_and_bound(best: Incumbent, deadline: Deadline, nodes: int | None) -> bool:
    """Returns whether the search ended within this many nodes. No agent can get more than her hope.

    If it ends, `best.is_tied` says whether another solution is as good.
    """
    progress.info("searching for the best allocation by branch and bound")
    problem, visited = best.problem, 0
    search = search_for(problem, deadline)
    earlier = [sum(1 << good for good in bundle) for bundle in best.earlier]
    masks = [sum(earlier) - hers for hers in earlier]  # for each agent, the goods that others had

    def promising() -> bool:
        nonlocal visited
        visited += 1 + len(search.hope) // 8
        within_limit = nodes is None or visited <= nodes
        if not within_limit:
            return False
        left_out, lost = problem.leftover - search.spare, 0
        if isinstance(search, TermsSearch):
            settled = set(search.order[: search.depth])
            lost = best.lost(search.bundles, settled)
            if best.objective == INCLUSIVE_TOTAL:
                left_out = best.poorly_served(search.bundles, settled)
        elif masks:
            lost = sum((now & theirs).bit_count() for now, theirs in zip(search.bundles, masks, strict=True))
        bound = best.score_of(search.hope, left_out, lost)
        return bound > best.score or (bound == best.score and not best.is_tied)

    for holders in search.solutions(promising):
        best.offer(holders)
    return nodes is None or visited <= nodes
