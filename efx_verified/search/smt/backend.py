"""The Z3 back end. Each valuation becomes a function of Booleans, and EFX is stated as it is defined."""

from collections.abc import Callable, Generator, Iterator
from itertools import pairwise

from efx_verified.model.tables import Table, explicit
from efx_verified.model.valuations import Additive, Bonus, BudgetAdditive, Coverage, KDemand, Valuation
from efx_verified.search.problem import NOBODY, Holders, Problem
from efx_verified.search.smt.session import (
    MAX_PSEUDO_BOOLEAN,
    Session,
    all_of,
    any_of,
    declare,
    exactly_one,
    total,
)
from efx_verified.search.smt.terms import TermsFormula
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline


def allocations(problem: Problem, deadline: Deadline) -> Generator[Holders, None, None]:
    formula = Formula(problem, deadline) if problem.is_plain else TermsFormula(problem)
    session = Session(deadline, formula.logic)
    session.add(formula.declarations())
    session.add(f"(assert {demand})" for demand in formula.fairness())
    while session.is_satisfiable():
        holders = formula.decode(session.model())
        yield holders
        session.add([f"(assert (not {formula.exactly(holders)}))"])


class Formula:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        problem.require_encodable("z3")
        self.problem, self._deadline = problem, deadline
        graph = problem.instance.graph
        self.may_hold = [set(edges) for edges in graph.edges_at] if problem.orientation else None
        # Small additive values are compared by pseudo-Boolean constraints, ten times quicker than arithmetic.
        self._weights = {
            agent: valuation.weights
            for agent, valuation in enumerate(problem.instance.valuations)
            if isinstance(valuation, Additive) and sum(valuation.weights.values()) < MAX_PSEUDO_BOOLEAN
        }
        self.logic = "QF_FD" if len(self._weights) == len(graph.vertices) else None

    def holds(self, agent: int, good: int) -> str:
        if agent == NOBODY:
            return f"free_{good}"
        return f"x_{good}_{agent}" if self.may_hold is None or good in self.may_hold[agent] else "false"

    def declarations(self) -> Iterator[str]:
        problem = self.problem
        goods = range(len(problem.candidates))
        for good, candidates in enumerate(problem.candidates):
            choices = [self.holds(agent, good) for agent in [*candidates, *[NOBODY] * bool(problem.leftover)]]
            yield from map(declare, choices)
            yield f"(assert {exactly_one(choices)})"
        if problem.leftover and goods:
            left_out = " ".join(self.holds(NOBODY, good) for good in goods)
            yield f"(assert ((_ at-most {problem.leftover}) {left_out}))"
        for agent, valued in enumerate(problem.valued):
            if agent in self._weights or not valued:
                continue
            parameters = " ".join(f"(g{good} Bool)" for good in valued)
            body = _term(explicit(problem.instance.valuations[agent], self._deadline), set(valued))
            yield f"(define-fun v{agent} ({parameters}) Int {body})"
            own = " ".join(self.holds(agent, good) for good in valued)
            yield f"(define-fun own{agent} () Int (v{agent} {own}))"

    def pairs(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for i in self.problem.instance.graph.vertices for j in self.problem.rivals(i))

    def fairness(self) -> Iterator[str]:
        return (self.efx(agent, other) for agent, other in self.pairs())

    def content(self, agent: int, holder: int, counted: Callable[[int], bool] = lambda good: True) -> str:
        """The agent values her own bundle at least as much as the counted goods of the holder."""
        valued = self.problem.valued[agent]
        theirs = [self.holds(holder, good) if counted(good) else "false" for good in valued]
        if not valued:
            return "true"
        if agent not in self._weights:
            return f"(>= own{agent} (v{agent} {' '.join(theirs)}))"
        weights = [self._weights[agent][good] for good in valued]
        terms = [self.holds(agent, good) for good in valued] + [f"(not {held})" for held in theirs]
        return f"((_ pbge {sum(weights)} {' '.join(map(str, weights * 2))}) {' '.join(terms)})"

    def efx(self, agent: int, other: int) -> str:
        valued = set(self.problem.valued[agent])
        goods = range(len(self.problem.candidates)) if self.may_hold is None else sorted(self.may_hold[other])
        # Removing any good that she does not value leaves her the same value, so those share one case.
        cases = [
            f"(=> {self.holds(other, g)} {self.content(agent, other, g.__ne__)})"
            for g in goods
            if g in valued
        ]
        holds_more = any_of(self.holds(other, good) for good in goods if good not in valued)
        return all_of([*cases, f"(=> {holds_more} {self.content(agent, other)})"])

    def exactly(self, holders: Holders) -> str:
        return all_of(self.holds(agent, good) for good, agent in enumerate(holders))

    def decode(self, model: dict[str, int]) -> Holders:
        return tuple(
            next((agent for agent in candidates if self.holds(agent, good) in model), NOBODY)
            for good, candidates in enumerate(self.problem.candidates)
        )


def _term(valuation: Valuation, valued: set[int]) -> str:
    """The value of the bundle whose goods are given by the Booleans g0, g1, ..."""

    def has(good: int) -> str:
        return f"g{good}" if good in valued else "false"

    match valuation:
        case Additive(weights=weights):
            return total(f"(ite {has(good)} {weight} 0)" for good, weight in weights.items())
        case BudgetAdditive(weights=weights, budget=budget):
            return f"(let ((s {_term(Additive(weights), valued)})) (ite (> s {budget}) {budget} s))"
        case KDemand(weights=weights, k=k):
            # The sum of the best k goods is the integral over t of how many goods, up to k, weigh t or more.
            levels = sorted({0, *weights.values()})
            layers = []
            for lower, level in pairwise(levels):
                goods = [has(good) for good, weight in weights.items() if weight >= level]
                counts = range(1, min(k, len(goods)) + 1)
                layers += [f"(ite ((_ at-least {c}) {' '.join(goods)}) {level - lower} 0)" for c in counts]
            return total(layers)
        case Coverage(covers=covers, weights=elements):
            return total(
                f"(ite {any_of(has(good) for good in covers if element in covers[good])} {weight} 0)"
                for element, weight in elements.items()
            )
        case Table(essential=rows):
            by_value: dict[int, list[str]] = {}
            for row, value in rows.items():
                by_value.setdefault(value, []).append(all_of(map(has, sorted(row))))
            best_first = sorted(by_value, reverse=True)
            return "".join(f"(ite {any_of(by_value[v])} {v} " for v in best_first) + "0" + ")" * len(by_value)
        case Bonus(base=base, good=key, bonus=bonus, base_factor=factor):
            earned = f"(ite (and {has(key)} (> b 0)) {bonus} 0)"
            return f"(let ((b {_term(base, valued)})) (+ (* {factor} b) {earned}))"
    raise NotApplicableError(f"z3 cannot encode a valuation of kind {valuation.kind}")
