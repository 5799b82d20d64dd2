"""Answers by local search, by exact search, or by both in turns."""

from contextlib import closing
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

from efx_verified.heuristics.assignment_search import AssignmentSearch
from efx_verified.heuristics.local_search import LocalSearch
from efx_verified.heuristics.starts import Starts
from efx_verified.model.numbers import to_json
from efx_verified.model.refutation import Cut, Refutation
from efx_verified.model.rules import Rules
from efx_verified.search.problem import MAX_VARIABLES, SOLVERS, Holders, Problem, backend
from efx_verified.solving.answer import ASKED_FOR, Answer, running
from efx_verified.solving.request import Request
from efx_verified.support.runtime import Deadline, progress

if TYPE_CHECKING:
    from efx_verified.search.lemmas import LemmaSearch


def begin_assignment(request: Request, deadline: Deadline) -> AssignmentSearch | Answer:
    """A search from a feasible start, or the proof that there is none."""
    starts = Starts(Rules(request.instance), request.orientation, request.seed, deadline)
    with running("flow"):
        first = starts.first()
    if isinstance(first, Cut):
        return Answer("flow", "the highest flow falls short of the lower bounds", refutation=first)
    if first is None:
        problem = replace(request.problem, fair=False)
        with running("z3"):
            outcome = _lemma_search(problem, deadline).finish()
        if isinstance(outcome, Refutation):
            return Answer("z3", "a flow cannot take clashes into account", refutation=outcome)
        first = list(map(set, problem.bundles(outcome)))
    return AssignmentSearch(starts, first, request.seed, deadline)


def assign(request: Request, deadline: Deadline) -> Answer:
    """Under constraints, chores or entitlements, which no construction covers."""
    if isinstance(local := begin_assignment(request, deadline), Answer):
        return local
    if request.method in SOLVERS:
        return search_exactly(request, deadline)
    start = local.bundles
    reason = f"no guarantee covers {request.instance.terms}"
    answer = _in_turns(request, local, reason if request.method == "auto" else ASKED_FOR, deadline)
    if answer.refutation is not None or not request.instance.terms.constrained:
        return answer
    total = sum(request.instance.worth(agent, bundle) for agent, bundle in enumerate(start))
    return answer.refined(answer.bundles, total_without_fairness=to_json(total))


@running("local-search")
def search(request: Request, reason: str, deadline: Deadline) -> Answer:
    problem = request.problem
    if request.method == "auto" and not all(problem.candidates):
        with running("z3"):
            outcome = _lemma_search(problem, deadline).finish()
        return _settled(problem, outcome, "z3", "a good has no endpoint")
    local = LocalSearch(request.instance, request.orientation, request.seed, deadline)
    return _in_turns(request, local, reason, deadline)


@running("local-search")
def _in_turns(
    request: Request, local: LocalSearch | AssignmentSearch, reason: str, deadline: Deadline
) -> Answer:
    """Local search, and for `auto` exact search, in growing turns. Steps are counted, so runs repeat."""
    problem = request.problem
    exact, variables = None, problem.variables
    for turn in count(1):
        if local.advance(turn * (2000 + 2 * len(request.instance.goods))):
            break
        # Setting up the exact search should cost less than the local search has so far.
        if request.method == "auto" and variables <= min(MAX_VARIABLES, local.repairs):
            exact = exact or _lemma_search(problem, deadline)
            for _ in range(turn * max(2, min(500, 30_000 // (variables + 1)))):
                if (found := exact.advance()) is not None:
                    return _settled(problem, found, "z3", "no guarantee applies, and local search stalled")
    return Answer(
        "local-search", reason, local.bundles, notes={"seed": request.seed, "repairs": local.repairs}
    )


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


def _lemma_search(problem: Problem, deadline: Deadline) -> "LemmaSearch":
    from efx_verified.search.lemmas import LemmaSearch

    return LemmaSearch(problem, deadline)


def _settled(problem: Problem, outcome: Holders | Refutation, method: str, reason: str) -> Answer:
    if isinstance(outcome, Refutation):
        return Answer(method, reason, refutation=outcome)
    return Answer(method, reason, problem.bundles(outcome))
