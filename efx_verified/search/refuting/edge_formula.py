"""EFX orientations as one propositional formula, where no two agents share more than one good.

An agent then sees at most one good in another's bundle. So EFX says: whoever gives an edge to someone who
holds two goods or more has goods that are worth at least that edge.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from efx_verified.model.cycles import two_cycle
from efx_verified.model.numbers import Number
from efx_verified.model.valuations import Additive, Valuation
from efx_verified.search.problem import MAX_VARIABLES, Holders, Problem
from efx_verified.search.smt.session import MAX_PSEUDO_BOOLEAN, Session, any_of, declare, exactly_one
from efx_verified.support.runtime import Deadline, progress

_MOST_LISTED = 8  # edges at an agent, for her too poor bundles to be listed
_MOST_LISTED_IF_NEEDED = 14  # where no inequality can stand in for the list


def suits(problem: Problem) -> bool:
    instance = problem.instance
    return (
        problem.orientation
        and problem.is_plain
        and problem.variables <= MAX_VARIABLES
        and all(problem.candidates)
        and not two_cycle(instance.graph)
        and all(
            len(valued) <= _MOST_LISTED_IF_NEEDED or _is_linear(valuation)
            for valued, valuation in zip(problem.valued, instance.valuations, strict=True)
        )
    )


def _is_linear(valuation: Valuation) -> bool:
    return isinstance(valuation, Additive) and sum(valuation.weights.values()) < MAX_PSEUDO_BOOLEAN


class EdgeFormula:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        progress.info("writing the formula for an orientation")
        self.problem, self.graph, self.deadline = problem, problem.instance.graph, deadline
        self.session = Session(deadline, "QF_FD")
        self.session.add(self._placing())
        self.session.add(command for agent in self.graph.vertices for command in self._holding_many(agent))
        self.session.add(command for agent in self.graph.vertices for command in self._content(agent))

    def solve(self, conflicts: int | None = None) -> Holders | None:
        """An orientation, or None if Z3 says that there is none. Raises `ConflictsSpent` at that limit."""
        if not self.session.is_satisfiable(conflicts=conflicts):
            return None
        true = self.session.model()
        return tuple(
            next((agent for agent in ends[1:] if f"x{good}_{agent}" in true), ends[0])
            for good, ends in enumerate(self.graph.edges)
        )

    def _holds(self, agent: int, good: int, held: bool = True) -> str:
        """An edge of a graph needs only one variable."""
        ends = self.graph.edges[good]
        if len(ends) == 2 and agent == ends[0]:
            agent, held = ends[1], not held
        return f"x{good}_{agent}" if held else f"(not x{good}_{agent})"

    def _placing(self) -> Iterator[str]:
        for good, ends in enumerate(self.graph.edges):
            names = [f"x{good}_{agent}" for agent in ends[len(ends) == 2 :]]
            yield from map(declare, names)
            if len(ends) != 2:
                yield f"(assert {exactly_one(names)})"

    def _holding_many(self, agent: int) -> Iterator[str]:
        yield declare(f"many{agent}")
        edges = self.graph.edges_at[agent]
        if len(edges) > _MOST_LISTED:
            held = " ".join(self._holds(agent, good) for good in edges)
            yield f"(assert (or many{agent} ((_ at-most 1) {held})))"
        else:
            for first, second in combinations([self._holds(agent, good, False) for good in edges], 2):
                yield f"(assert (or many{agent} {first} {second}))"

    def _content(self, agent: int) -> Iterator[str]:
        """If the holder of an edge of hers holds many, her own bundle is not one of those worth less."""
        valuation = self.problem.instance.valuations[agent]
        worth = {good: valuation.value((good,)) for good in self.problem.valued[agent]}
        ranked, holds = sorted(worth, key=lambda g: -worth[g]), {g: self._holds(agent, g) for g in worth}
        for good in (good for good in ranked if worth[good] and len(self.graph.edges[good]) > 1):
            others = [other for other in ranked if other != good]
            if len(ranked) > _MOST_LISTED and _is_linear(valuation):
                weights = " ".join(str(worth[other]) for other in others)
                demands = [f"((_ pbge {worth[good]} {weights}) {' '.join(map(holds.__getitem__, others))})"]
            else:
                poor = self._too_poor(valuation, others, worth[good])
                demands = [
                    " ".join(holds[other] for other in others if other not in bundle) for bundle in poor
                ]
            for rival in self.graph.edges[good]:
                if rival != agent:
                    safe = self._holds(rival, good, False), f"(not many{rival})"
                    yield from (f"(assert {any_of([*safe, demand])})" for demand in demands)

    def _too_poor(self, valuation: Valuation, goods: Sequence[int], level: Number) -> Iterator[list[int]]:
        """The maximal sets of these goods that are worth less than `level`."""

        def fits(bundle: list[int]) -> bool:
            return valuation.value(bundle) < level

        def grown(bundle: list[int], skipped: list[int], rest: list[int]) -> Iterator[list[int]]:
            self.deadline.check()
            if fits(whole := bundle + rest):
                if not any(fits([*whole, good]) for good in skipped):
                    yield whole
                return
            first, *later = rest
            yield from grown([*bundle, first], skipped, [g for g in later if fits([*bundle, first, g])])
            yield from grown(bundle, [*skipped, first], later)

        return grown([], [], [good for good in goods if fits([good])])
