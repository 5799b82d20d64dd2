"""Exact search for the best EFX allocation, starting from one that is known."""

from contextlib import suppress

from efx_verified.search.brute import search_for
from efx_verified.search.incumbent import Incumbent
from efx_verified.support.errors import NotApplicableError, UndecidedError
from efx_verified.support.runtime import Deadline, progress

_NODES_BEFORE_CPSAT = 100_000


def optimise(best: Incumbent, solver: str | None, deadline: Deadline) -> bool:
    """Improve `best` until the deadline. Returns whether it is known to be optimal.

    With no `solver` named, brute force gets a short turn and CP-SAT the rest, unless it refuses.
    """
    with suppress(UndecidedError):
        if solver is None and branch_and_bound(best, deadline, _NODES_BEFORE_CPSAT):
            return True
        if solver != "brute":
            from efx_verified.search.cpsat_optimum import optimise_with_cpsat

            try:
                progress.info("searching for the best allocation with cpsat")
                optimise_with_cpsat(best, deadline)
                return True
            except NotApplicableError:
                if solver is not None:
                    raise
        return branch_and_bound(best, deadline, None)
    return False


def branch_and_bound(best: Incumbent, deadline: Deadline, nodes: int | None) -> bool:
    """Returns whether the search ended within this many nodes. No agent can get more than her hope."""
    progress.info("searching for the best allocation by branch and bound")
    problem, visited = best.problem, 0
    search = search_for(problem, deadline)

    def promising() -> bool:
        nonlocal visited
        visited += 1 + len(search.hope) // 8
        within_limit = nodes is None or visited <= nodes
        return within_limit and best.score_of(search.hope, problem.leftover - search.spare) > best.score

    for holders in search.solutions(promising):
        best.offer(holders)
    return nodes is None or visited <= nodes
