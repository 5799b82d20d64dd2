"""Picks a method and runs it. Nothing that it returns has been checked yet."""

from contextlib import closing, suppress
from itertools import count
from typing import TYPE_CHECKING, Any

from efx_verified.certifying.certificate import Construction
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.construct.holdings import Run, Step, TooSlow
from efx_verified.heuristics.local_search import LocalSearch
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.preferences import ValuedPreferences
from efx_verified.model.refutation import Refutation
from efx_verified.search.problem import MAX_VARIABLES, SOLVERS, Holders, Problem, backend
from efx_verified.solving.request import Request
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline, progress

if TYPE_CHECKING:
    from efx_verified.search.lemmas import LemmaSearch

# How much pseudo-polynomial work `auto` waits for: a base, and so much for each endpoint of each good.
_PATIENCE = 2_000_000
_PATIENCE_PER_ENDPOINT = 40


class Router:
    """Finds a first answer, and keeps the record of how."""

    def __init__(self, instance: Instance, request: Request, deadline: Deadline) -> None:
        self.instance, self.request, self.deadline = instance, request, deadline
        self.problem = Problem(instance, request.orientation)
        self.method, self.reason = request.method, "it was asked for"
        self.steps: list[Step] = []
        self.details: dict[str, Any] = {}
        self.construction: Construction | None = None

    def answer(self) -> Bundles | Refutation:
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
        """The result of the first construction that applies, as the hypergraph stands or once trimmed."""
        auto, root = self.method == "auto", self.request.root
        names = [n for n, g in GUARANTEES.items() if g.complete and (g.theorem or root is None)]
        obstacles: dict[str, str] = {}
        for trim in (False, True) if auto else (False,):
            shape = self.instance.trimmed if trim else self.instance
            if trim and shape is self.instance:
                break
            for name in names if auto else [self.method]:
                guarantee = GUARANTEES[name]
                try:
                    admitted_root = guarantee.admit(shape, root, self.deadline)
                except NotApplicableError as obstacle:
                    obstacles.setdefault(name, f"{guarantee.title} does not apply: {obstacle}")
                    continue
                self.reason = guarantee.hypotheses if auto else self.reason
                self.reason += trim * ", once endpoints who value a good at nothing are dropped"
                with suppress(TooSlow):
                    return self.construct(name, shape, admitted_root, patient=not auto or root is not None)
                self.reason = f"{guarantee.title} applies, but needs too many steps here"
                self.steps.clear()
                return None
        if not auto or root is not None:
            advice = "The method auto, with no root, takes any instance."
            raise NotApplicableError(f"{'. '.join(obstacles.values())}. {advice}")
        self.reason = f"no guarantee applies. {obstacles['multi-hypergraph']}"
        return None

    def construct(self, name: str, shape: Instance, root: int = 0, patient: bool = True) -> Bundles:
        self.method, guarantee = name, GUARANTEES[name]
        progress.info("running %s", guarantee.title)
        on_step = self.steps.append if self.request.keep_steps else None
        run = Run(shape.graph, ValuedPreferences(shape.valuations, self.deadline), self.deadline, on_step)
        if not patient:
            run.work_left = _PATIENCE + _PATIENCE_PER_ENDPOINT * sum(map(len, shape.graph.edges_at))
        built = guarantee.allocate(run, root)
        # Property (2) speaks of neighbours, so it need not hold with the dropped endpoints put back.
        if guarantee.theorem is not None and built.orientation is not None and shape is self.instance:
            self.construction = Construction(guarantee.theorem, root, built.orientation)
        steps = self.details["steps"] = {}
        for rule, times in sorted(run.steps.items()):
            steps[rule.source] = steps.get(rule.source, 0) + times
        return built.bundles

    def _found_locally(self, search: LocalSearch) -> Bundles:
        self.method = "local-search"
        self.details |= {"seed": self.request.seed, "repairs": search.repairs}
        return search.state.bundles

    def _search(self) -> Bundles | Refutation:
        """Local and exact search in turns of growing length, counted in steps so that runs repeat."""
        if not all(self.problem.candidates):
            self.method, self.reason = "z3", "a good has no endpoint"
            return self._from_lemmas(self._lemma_search().finish())
        self.method = "local-search"
        local = LocalSearch(self.instance, self.request.orientation, self.request.seed, self.deadline)
        exact, variables = None, self.problem.variables
        for turn in count(1):
            if local.advance(turn * (2000 + 2 * len(self.instance.goods))):
                break
            # Setting up the exact search should cost less than the local search has so far.
            if variables <= min(MAX_VARIABLES, local.repairs):
                exact = exact or self._lemma_search()
                for _ in range(turn * max(2, min(500, 30_000 // (variables + 1)))):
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
