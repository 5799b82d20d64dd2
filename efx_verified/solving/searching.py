"""Answers by local search, by exact search, or by both in turns."""

from contextlib import closing, suppress
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

from efx_verified.heuristics.assignment_search import AssignmentSearch
from efx_verified.heuristics.keeping import KeepingSearch
from efx_verified.heuristics.local_search import LocalSearch
from efx_verified.heuristics.starting.starts import Start, Starts
from efx_verified.model.numbers import total_to_json
from efx_verified.model.refutation import Cut, Refutation
from efx_verified.model.rules import Rules
from efx_verified.search.problem import MAX_VARIABLES, SOLVERS, Holders, Problem, backend
from efx_verified.solving.answer import ASKED_FOR, Answer, running
from efx_verified.solving.request import Request
from efx_verified.support.errors import NotApplicableError, UndecidedError
from efx_verified.support.runtime import Deadline, progress

if TYPE_CHECKING:
    from efx_verified.search.cpsat.encoding import Encoding
    from efx_verified.search.refuting.lemmas import LemmaSearch

_STALLED = "no guarantee applies, and local search stalled"

# Sizes are in pairs of a good and a possible holder.
_LEAST_FOR_A_FORMULA = 200  # below this, local search is usually done before Z3 is loaded
_MOST_FOR_CPSAT = 2000
_FORMULA_CONFLICTS = 100_000
_MOST_ROUNDS, _ROUNDS_BEFORE_CPSAT = 500, 100  # of the lemma search, in a first turn
_CPSAT_EFFORT = 0.5
_PLAIN_PATIENCE = 8  # a plain EFX allocation nearly always exists, so local search gets that much longer


def begin_assignment(request: Request, deadline: Deadline) -> AssignmentSearch | Answer:
    """A search from a feasible start, or the proof that there is none."""
    starts = Starts(Rules(request.instance), request.orientation, request.seed, deadline, request.earlier)
    with running("flow"):
        if request.instance.terms.format == 3:
            from efx_verified.search.refuting.counting import start_or_cut

            first = start_or_cut(starts.first, starts.rules, request.orientation, deadline)
        else:
            first = starts.first()
    if isinstance(first, Cut) and first.side == "counts":
        return Answer("counting", "the terms do not add up", refutation=first)
    if isinstance(first, Cut):
        return Answer("flow", "the highest flow falls short of the lower bounds", refutation=first)
    if first is None:
        problem = replace(request.problem, fair=False)
        with running("z3"):
            outcome, reason = _feasibility_by_lemmas(problem, deadline)
        if isinstance(outcome, Refutation):
            return Answer("z3", reason, refutation=outcome)
        first = Start(problem.bundles(outcome))
    return (KeepingSearch if request.earlier else AssignmentSearch)(
        starts, first, request.inclusion, request.seed
    )


def _feasibility_by_lemmas(problem: Problem, deadline: Deadline) -> tuple[Holders | Refutation, str]:
    if problem.instance.terms.format < 3:
        return _lemma_search(problem, deadline).finish(), "a flow cannot take clashes into account"
    from efx_verified.search.refuting.counting_alone import refutation_of_one_agent

    outcome = refutation_of_one_agent(problem, deadline)
    if outcome is None and _lemma_size(problem) > MAX_VARIABLES:
        raise UndecidedError(
            "nothing feasible was found, and the instance is too large to prove that none is"
        )
    return outcome or _lemma_search(problem, deadline).finish(), "counting alone does not settle it"


def _lemma_size(problem: Problem) -> int:
    """Of the lemma search at its start. On a very large one, Z3 overruns its time limit."""
    return problem.variables + len(problem.instance.agents) * len(problem.instance.terms.clashes)


def assign(request: Request, deadline: Deadline) -> Answer:
    """Under constraints, chores or entitlements, which no construction covers."""
    if isinstance(local := begin_assignment(request, deadline), Answer):
        return local
    if request.method in SOLVERS:
        return search_exactly(request, deadline)
    reason = f"no guarantee covers {request.instance.terms}"
    answer = _in_turns(request, local, reason if request.method == "auto" else ASKED_FOR, deadline)
    return (
        answer if answer.refutation else answer.refined(answer.bundles, **ceiling_notes(request, local.first))
    )


def ceiling_notes(request: Request, start: Start) -> dict[str, object]:
    """The highest feasible total. Where counts overlap, only a bound on it may be known."""
    if start.highest is None:
        return {}
    total = sum(request.instance.worth(agent, bundle) for agent, bundle in enumerate(start.highest))
    is_bound = {"total_is_upper_bound": True} if start.highest is not start.bundles else {}
    return {"total_without_fairness": total_to_json(total), **is_bound}


@running("local-search")
def search(request: Request, reason: str, deadline: Deadline) -> Answer:
    problem = request.problem
    if request.method == "auto" and not all(problem.candidates):
        with running("z3"):
            outcome = _lemma_search(problem, deadline).finish()
        return _settled(problem, outcome, "z3", "a good has no endpoint")
    is_large = request.method == "auto" and problem.variables >= _LEAST_FOR_A_FORMULA
    if is_large and (answer := _by_formula(problem, reason, deadline, _FORMULA_CONFLICTS)):
        return answer
    local = LocalSearch(request.instance, request.orientation, request.seed, deadline)
    return _in_turns(request, local, reason, deadline)


@running("z3")
def _by_formula(problem: Problem, reason: str, deadline: Deadline, conflicts: int | None) -> Answer | None:
    """None if the problem has no such formula, or if that takes more conflicts."""
    if not problem.orientation:
        return None
    from efx_verified.search.refuting import edge_formula
    from efx_verified.search.smt.session import ConflictsSpent

    with suppress(ConflictsSpent):
        if edge_formula.suits(problem):
            holders = edge_formula.EdgeFormula(problem, deadline).solve(conflicts)
            return _proved(problem, holders, "z3", reason, deadline)
    return None


@running("local-search")
def _in_turns(
    request: Request, local: LocalSearch | AssignmentSearch, reason: str, deadline: Deadline
) -> Answer:
    """Local search, and for `auto` exact search, in growing turns. Steps are counted, so runs repeat."""
    problem = request.problem
    exact, size = None, _lemma_size(problem)
    patience = 1 if request.orientation or request.instance.terms else _PLAIN_PATIENCE
    for turn in count(1):
        try:
            if local.advance(turn, deadline):
                break
        finally:
            request.nearest[:] = [local.bundles] * request.relax
        # Setting up the exact search should cost less than the local search has so far.
        if request.method == "auto" and size <= min(MAX_VARIABLES, local.repairs / patience):
            exact = exact or _ExactTurns(problem, deadline)
            if answer := exact.take(turn):
                return answer
    return Answer(
        "local-search", reason, local.bundles, notes={"seed": request.seed, "repairs": local.repairs}
    )


class _ExactTurns:
    """The lemma search, which can prove that none exists, and then CP-SAT, which is better at sums."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.deadline, self.lemmas = problem, deadline, _lemma_search(problem, deadline)
        self.encoding: Encoding | None = None
        self.suits_cpsat = problem.is_plain and problem.variables <= _MOST_FOR_CPSAT

    def take(self, turn: int) -> Answer | None:
        problem = self.problem
        most = _ROUNDS_BEFORE_CPSAT if self.suits_cpsat else _MOST_ROUNDS
        for _ in range(turn * max(2, min(most, 30_000 // (problem.variables + 1)))):
            if (found := self.lemmas.advance()) is not None:
                return _settled(problem, found, "z3", _STALLED)
        outcome = not self.suits_cpsat or self._by_cpsat(turn)
        if outcome is True:
            return None
        return _proved(
            problem, None if outcome is False else outcome, "cpsat", _STALLED, self.deadline, self.lemmas
        )

    def _by_cpsat(self, turn: int) -> Holders | bool:
        from efx_verified.search.cpsat.backend import attempt
        from efx_verified.search.cpsat.terms import efx_encoding

        progress.info("searching with cpsat")
        try:
            self.encoding = self.encoding or efx_encoding(self.problem, self.deadline)
            return attempt(self.encoding, self.deadline, turn * _CPSAT_EFFORT)
        except NotApplicableError:
            self.suits_cpsat = False
            return True


def search_exactly(request: Request, deadline: Deadline) -> Answer:
    problem, method = request.problem, request.method
    progress.info("searching with %s", method)
    if method == "z3" and (answer := _by_formula(problem, ASKED_FOR, deadline, None)):
        return answer
    with closing(backend(method).allocations(problem, deadline)) as solutions:
        holders = next(solutions, None)
    return _proved(problem, holders, method, ASKED_FOR, deadline)


def _proved(
    problem: Problem,
    holders: Holders | None,
    solver: str,
    reason: str,
    deadline: Deadline,
    lemmas: "LemmaSearch | None" = None,
) -> Answer:
    """The answer from what a solver found. Its bare word that there is none never makes the claim."""
    if holders is not None:
        return _settled(problem, holders, solver, reason)
    with running(solver):
        try:
            outcome = (lemmas or _lemma_search(problem, deadline)).finish()
        except UndecidedError as error:
            noun = "orientation" if problem.orientation else "allocation"
            raise UndecidedError(
                f"{solver} finds that no EFX {noun} exists, but no proof that can be checked was ready "
                f"when {error}"
            ) from None
    if isinstance(outcome, Refutation):
        return _settled(problem, outcome, solver, reason)
    return _settled(problem, outcome, "z3", f"{solver} wrongly reported that there is no solution")


def _lemma_search(problem: Problem, deadline: Deadline) -> "LemmaSearch":
    from efx_verified.search.refuting.lemmas import LemmaSearch

    return LemmaSearch(problem, deadline)


def _settled(problem: Problem, outcome: Holders | Refutation, method: str, reason: str) -> Answer:
    if isinstance(outcome, Refutation):
        return Answer(method, reason, refutation=outcome)
    return Answer(method, reason, problem.bundles(outcome))
