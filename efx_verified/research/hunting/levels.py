"""Monotone valuations with one symmetry, as a formula: which level each bundle's value reaches.

Raising every bundle that has one of her edges by 1 keeps all of an agent's envy, so the levels start at 1.
"""

from collections.abc import Iterator
from itertools import permutations

from efx_verified.research.hunting.formula import FALSE, TRUE, Clause, Formula
from efx_verified.research.hunting.kinds import Allocations, Kinds, Values
from efx_verified.research.hunting.symmetries import Symmetry
from efx_verified.search.problem import Problem
from efx_verified.search.smt.session import ConflictsSpent, Session
from efx_verified.support.runtime import Deadline

_ALLOCATIONS_PER_ROUND = 300
_FEW_ALLOCATIONS = 10_000  # up to so many are all ruled out from the start
_CONFLICTS_PER_ROUND = 100  # what a round's other work counts as
_NOTHING = -1  # the unknown of the empty view


class Levels:
    def __init__(
        self, problem: Problem, symmetry: Symmetry, levels: int, seed: int, deadline: Deadline
    ) -> None:
        self.kinds, self.levels, self.deadline = Kinds(problem, symmetry.kinds), levels, deadline
        self.session = Session(deadline, "QF_FD", seed)
        self.formula = Formula(self.session)
        self.unknowns = self._shared_unknowns(symmetry)
        self._ruled_out: set[frozenset[int]] = set()
        self._definitions: list[Clause] = []
        self.formula.add([("values are monotone", self._monotone())])

    def _shared_unknowns(self, symmetry: Symmetry) -> list[list[int]]:
        """For each agent and view. A view and its images have one unknown."""
        following: list[int] = []
        for ring in symmetry.rings:
            following += [len(following) + (place + 1) % len(ring) for place in range(len(ring))]
        counts, steps = self.kinds.counts, self.kinds.steps[following].tolist()
        unknown_of, fresh = {(agent, 0): _NOTHING for agent in range(len(counts))}, 0
        for first, views in enumerate(counts):
            for start in range(len(views)):
                agent, view = first, start
                while (agent, view) not in unknown_of:
                    unknown_of[agent, view], held, agent = fresh, counts[agent][view], symmetry.agents[agent]
                    view = sum(count * steps[kind][agent] for kind, count in held.items())
                fresh += 1
        return [[unknown_of[agent, view] for view in range(len(views))] for agent, views in enumerate(counts)]

    def _reaches(self, unknown: int, level: int) -> int:
        if level <= (unknown != _NOTHING):
            return TRUE
        return (
            FALSE if unknown == _NOTHING or level > self.levels else self.formula.variable((unknown, level))
        )

    def _monotone(self) -> Iterator[Clause]:
        steps = {
            (unknowns[less], unknowns[view])
            for unknowns, views in zip(self.unknowns, self.kinds.less_one, strict=True)
            for view, lesser in enumerate(views)
            for less in lesser
        }
        for level in range(2, self.levels + 1):
            for unknown in sorted({high for _, high in steps}):
                yield -self._reaches(unknown, level), self._reaches(unknown, level - 1)
            for low, high in sorted(steps):
                yield -self._reaches(low, level), self._reaches(high, level)

    def _below(self, low: int, high: int) -> int:
        """A literal that implies it."""
        if high in (low, _NOTHING):
            return FALSE
        if low == _NOTHING:
            return TRUE
        if (literal := self.formula.variables.get(("below", low, high))) is None:
            literal = self.formula.variable(("below", low, high))
            self._definitions += [
                (-literal, -self._reaches(low, level), self._reaches(high, level + 1))
                for level in range(1, self.levels + 1)
            ]
        return literal

    def _envies(self, agent: int, own: int, view: int, size: int) -> int:
        """A literal that implies that she prefers that bundle, less some good, to her own."""
        rests = [view] if size > self.kinds.sizes[agent][view] else self.kinds.less_one[agent][view]
        low, highs = self.unknowns[agent][own], tuple(sorted({self.unknowns[agent][rest] for rest in rests}))
        if len(highs) < 2 or low == _NOTHING:
            return self._below(low, highs[-1]) if highs else FALSE
        if (literal := self.formula.variables.get(("envies", low, highs))) is None:
            literal = self.formula.variable(("envies", low, highs))
            ways = [self._below(low, high) for high in highs]
            self._definitions.append([-literal, *ways])
        return literal

    def _rule_out(self, fair: Allocations) -> None:
        clauses: list[Clause] = []
        for views, sizes in zip(fair.views.tolist(), fair.sizes.tolist(), strict=True):
            self.deadline.check()
            pairs = permutations(range(len(views)), 2)
            ways = frozenset(
                self._envies(i, views[i][i], views[i][j], sizes[j]) for i, j in pairs if views[i][j]
            )
            if ways not in self._ruled_out:
                self._ruled_out.add(ways)
                clauses.append(sorted(ways))
        self.formula.add([("what envy is", self._definitions), ("allocations", clauses)])
        self._definitions.clear()

    def search(self, conflicts: int) -> Values | None:
        """Values with no EFX allocation, or None if there are none such. Raises `ConflictsSpent`."""
        lowest = [[self._level(unknown, set()) for unknown in unknowns] for unknowns in self.unknowns]
        every = self.kinds.fair(lowest, _FEW_ALLOCATIONS, self.deadline)
        if every is not None and len(every.sizes) < _FEW_ALLOCATIONS:
            self._rule_out(every)
        while (left := conflicts - self.session.conflicts()) > 0:
            if (true := self.formula.true_variables(left)) is None:
                return None
            values = [[self._level(unknown, true) for unknown in unknowns] for unknowns in self.unknowns]
            if (fair := self.kinds.fair(values, _ALLOCATIONS_PER_ROUND, self.deadline)) is None:
                return values
            self._rule_out(fair)
            conflicts -= _CONFLICTS_PER_ROUND
        raise ConflictsSpent

    def _level(self, unknown: int, true: set[int]) -> int:
        above_1 = sum(self._reaches(unknown, level) in true for level in range(2, self.levels + 1))
        return 0 if unknown == _NOTHING else 1 + above_1
