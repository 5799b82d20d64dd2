"""Answers by local search, by exact search, or by both in turns."""

from contextlib import closing
from itertools import count
from typing import TYPE_CHECKING

from efx_verified.heuristics.local_search import LocalSearch
from efx_verified.model.refutation import Refutation
from efx_verified.search.problem import MAX_VARIABLES, Holders, Problem, backend
from efx_verified.solving.answer import ASKED_FOR, Answer, running
from efx_verified.solving.request import Request
from efx_verified.support.runtime import Deadline, progress

if TYPE_CHECKING:
    from efx_verified.search.lemmas import LemmaSearch


@running("local-search")
def search_locally(request: Request, deadline: Deadline) -> Answer:
    local = LocalSearch(request.instance, request.orientation, request.seed, deadline)
    while not local.advance(10_000):
        pass
    return _found_locally(request, local, ASKED_FOR)


@running("local-search")
def search_in_turns(request: Request, reason: str, deadline: Deadline) -> Answer:
    """Local and exact search in turns of growing length, counted in steps so that runs repeat."""
    problem = request.problem
    if not all(problem.candidates):
        with running("z3"):
            outcome = _lemma_search(problem, deadline).finish()
        return _settled(problem, outcome, "z3", "a good has no endpoint")
    local = LocalSearch(request.instance, request.orientation, request.seed, deadline)
    exact, variables = None, problem.variables
    for turn in count(1):
        if local.advance(turn * (2000 + 2 * len(request.instance.goods))):
            break
        # Setting up the exact search should cost less than the local search has so far.
        if variables <= min(MAX_VARIABLES, local.repairs):
            exact = exact or _lemma_search(problem, deadline)
            for _ in range(turn * max(2, min(500, 30_000 // (variables + 1)))):
                if (found := exact.advance()) is not None:
                    return _settled(problem, found, "z3", "no guarantee applies, and local search stalled")
    return _found_locally(request, local, reason)


def search_exactly(request: Request, deadline: Deadline) -> Answer:
    problem, method = request.problem, request.method
    progress.info("searching with %s", method)
    with closing(backend(method).allocations(problem, deadline)) as solutions:
        if (holders := next(solutions, None)) is not None:
            return _settled(problem, holders, method, ASKED_FOR)
    # A solver's bare word never makes the claim.
    outcome = _lemma_search(problem, deadline).finish()
    if isinstance(outcome, Refutation):
        return _settled(problem, outcome, method, ASKED_FOR)
    return _settled(problem, outcome, "z3", f"{method} wrongly reported that there is no solution")


def _found_locally(request: Request, local: LocalSearch, reason: str) -> Answer:
    notes = {"seed": request.seed, "repairs": local.repairs}
    return Answer("local-search", reason, local.state.bundles, notes=notes)


def _lemma_search(problem: Problem, deadline: Deadline) -> "LemmaSearch":
    from efx_verified.search.lemmas import LemmaSearch

    return LemmaSearch(problem, deadline)


def _settled(problem: Problem, outcome: Holders | Refutation, method: str, reason: str) -> Answer:
    if isinstance(outcome, Refutation):
        return Answer(method, reason, refutation=outcome)
    return Answer(method, reason, problem.bundles(outcome))
