"""Picks a method and runs it. Nothing that it returns has been checked yet."""

from contextlib import closing
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any

from efx_verified.certificate import (
    Bundles,
    Certificate,
    Construction,
    allocation_certificate,
    refutation_certificate,
)
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.construct.holdings import Run, Step
from efx_verified.errors import InputError, NotApplicableError
from efx_verified.heuristics.local_search import LocalSearch
from efx_verified.model.instance import Instance
from efx_verified.model.preferences import ValuedPreferences
from efx_verified.model.refutation import Refutation
from efx_verified.runtime import Deadline, progress
from efx_verified.search.problem import MAX_VARIABLES, SOLVERS, Holders, Problem, backend

if TYPE_CHECKING:
    from efx_verified.search.lemmas import LemmaSearch

METHODS = ("auto", *GUARANTEES, "local-search", *SOLVERS)


@dataclass(frozen=True)
class Request:
    method: str
    root: int | None
    orientation: bool
    seed: int
    keep_steps: bool

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}. The methods are {', '.join(METHODS)}.")
        guarantee = GUARANTEES.get(self.method)
        has_root = guarantee.theorem if guarantee else self.method == "auto" and not self.orientation
        if self.root is not None and not has_root:
            raise InputError("only the methods hypergraph and multi-hypergraph have a root.")
        if guarantee and self.orientation:
            raise NotApplicableError(
                f"the method {self.method} may give goods to non-endpoints. For an orientation use auto."
            )


class Router:
    def __init__(self, instance: Instance, request: Request, deadline: Deadline) -> None:
        self.instance, self.request, self.deadline = instance, request, deadline
        self.problem = Problem(instance, request.orientation)
        self.method, self.reason = request.method, "it was asked for"
        self.steps: list[Step] = []
        self._notes: dict[str, Any] = {}
        self._construction: Construction | None = None

    def certificate(self) -> Certificate:
        answer = self._answer()
        notes = {"method": self.method, "why": self.reason, **self._notes}
        orientation = self.request.orientation
        if isinstance(answer, Refutation):
            return refutation_certificate(self.instance, answer, notes, orientation=orientation)
        return allocation_certificate(
            self.instance, answer, notes, self._construction, orientation=orientation
        )

    def _answer(self) -> Bundles | Refutation:
        if self.method in SOLVERS:
            return self._exact()
        if self.method == "local-search":
            search = LocalSearch(self.instance, self.request.orientation, self.request.seed, self.deadline)
            while not search.advance(10_000):
                pass
            return self._found_locally(search)
        if self.request.orientation:
            self.reason = "no construction guarantees an orientation"
        elif (bundles := self._guaranteed()) is not None:
            return bundles
        return self._search()

    def _guaranteed(self) -> Bundles | None:
        """The result of the first construction that applies."""
        auto, obstacles = self.method == "auto", []
        for name in GUARANTEES if auto else [self.method]:
            guarantee = GUARANTEES[name]
            try:
                root = guarantee.admit(self.instance, self.request.root, self.deadline)
            except NotApplicableError as obstacle:
                obstacles.append(f"{guarantee.title} does not apply: {obstacle}")
            else:
                self.method, self.reason = name, guarantee.hypotheses if auto else self.reason
                return self._construct(root)
        if not auto or self.request.root is not None:
            raise NotApplicableError(
                f"{'. '.join(obstacles)}. The method auto, with no root, takes any instance."
            )
        self.reason = obstacles[-1]
        return None

    def _construct(self, root: int) -> Bundles:
        guarantee, instance = GUARANTEES[self.method], self.instance
        progress.info("running %s", guarantee.title)
        on_step = self.steps.append if self.request.keep_steps else None
        run = Run(instance.graph, ValuedPreferences(instance.valuations), self.deadline, on_step)
        built = guarantee.allocate(run, root)
        if guarantee.theorem is not None and built.orientation is not None:
            self._construction = Construction(guarantee.theorem, root, built.orientation)
        self._notes["steps"] = {rule.source: times for rule, times in sorted(run.steps.items())}
        return built.bundles

    def _found_locally(self, search: LocalSearch) -> Bundles:
        self.method = "local-search"
        self._notes |= {"seed": self.request.seed, "repairs": search.repairs}
        return search.state.bundles

    def _search(self) -> Bundles | Refutation:
        """Local and exact search in turns of growing length, counted in steps so that runs repeat."""
        if not all(self.problem.candidates):
            self.method, self.reason = "z3", "a good has no endpoint"
            return self._from_lemmas(self._lemma_search().finish())
        self.method = "local-search"
        local = LocalSearch(self.instance, self.request.orientation, self.request.seed, self.deadline)
        exact = None
        for turn in count(1):
            if local.advance(turn * (2000 + 2 * len(self.instance.goods))):
                break
            # Setting up the exact search should cost no more than the local search has so far.
            if self.problem.variables <= min(MAX_VARIABLES, local.repairs):
                exact = exact or self._lemma_search()
                for _ in range(turn * max(2, min(500, 200_000 // (self.problem.variables + 1)))):
                    if (outcome := exact.advance()) is not None:
                        self.method, self.reason = "z3", "no guarantee applies, and local search stalled"
                        return self._from_lemmas(outcome)
        return self._found_locally(local)

    def _exact(self) -> Bundles | Refutation:
        progress.info("searching with %s", self.method)
        with closing(backend(self.method).allocations(self.problem, self.deadline)) as solutions:
            if (holders := next(solutions, None)) is not None:
                return self.problem.bundles(holders)
        # A solver's bare word never makes the claim.
        outcome = self._lemma_search().finish()
        if not isinstance(outcome, Refutation):
            self.method, self.reason = "z3", f"{self.method} wrongly reported that there is no solution"
        return self._from_lemmas(outcome)

    def _lemma_search(self) -> "LemmaSearch":
        from efx_verified.search.lemmas import LemmaSearch

        return LemmaSearch(self.problem, self.deadline)

    def _from_lemmas(self, outcome: Holders | Refutation) -> Bundles | Refutation:
        return outcome if isinstance(outcome, Refutation) else self.problem.bundles(outcome)
