"""Monotone valuations as a propositional formula: which of two bundles an agent prefers.

Breaking a tie never makes an allocation EFX, so there need be no ties. EFX compares only disjoint bundles,
and such preferences come from a valuation if they respect subsets and have no cycle. An agent with few edges
gets a transitive order of all her bundles. For the others, cycles are ruled out as they turn up.
"""

from collections.abc import Iterable, Iterator, Sized
from graphlib import TopologicalSorter
from itertools import combinations, pairwise

from efx_verified.model.instance import Instance
from efx_verified.research.hunting.formula import FALSE, TRUE, Clause, Formula, Group
from efx_verified.research.proving import obligations
from efx_verified.research.proving.mask_tables import with_tables
from efx_verified.research.proving.symbolic import Masks
from efx_verified.search.problem import NOBODY, Holders, Problem
from efx_verified.support.runtime import Deadline

Worse = dict[int, list[int]]  # for each bundle, those that it is preferred to

_MOST_EDGES_IN_FULL = 7


def _parts(mask: int) -> Iterator[int]:
    """Its non-empty subsets."""
    part = mask
    while part:
        yield part
        part = (part - 1) & mask


def _less_one(mask: int) -> Iterator[int]:
    return (mask ^ 1 << k for k in range(mask.bit_length()) if mask >> k & 1)


def is_ordered_in_full(edges: Sized) -> bool:
    return len(edges) <= _MOST_EDGES_IN_FULL


class Orders:
    def __init__(self, problem: Problem, formula: Formula, deadline: Deadline) -> None:
        self.problem, self.formula, self.deadline = problem, formula, deadline
        self.graph, self.masks = problem.instance.graph, Masks(problem.instance.graph)
        self.everything = [(1 << len(edges)) - 1 for edges in self.graph.edges_at]
        formula.add(map(self._axioms, self.graph.vertices))
        formula.add(self._without_symmetry())

    def _above(self, agent: int, high: int, low: int) -> int:
        if high & low in (high, low):
            return FALSE if high & low == high else TRUE
        return self.formula.variable((agent, high, low)) if high > low else -self._above(agent, low, high)

    def _no_cycle(self, agent: int, cycle: list[int]) -> Clause:
        return [self._above(agent, low, high) for high, low in pairwise([*cycle, cycle[0]])]

    def _pairs(self, agent: int) -> Iterator[tuple[int, int]]:
        whole = self.everything[agent]
        return ((first, second) for first in _parts(whole) for second in _parts(whole ^ first))

    def _axioms(self, agent: int) -> Group:
        if not is_ordered_in_full(self.graph.edges_at[agent]):
            return f"what agent {agent} prefers to a bundle, she prefers to its subsets", (
                (self._above(agent, low, high), self._above(agent, high, less))
                for high, low in self._pairs(agent)
                for less in _less_one(low)
            )
        whole = self.everything[agent]
        above = [[self._above(agent, high, low) for low in range(whole)] for high in range(whole)]
        return f"the order of agent {agent} is transitive", (
            clause
            for a, b, c in combinations(range(1, whole), 3)
            for clause in ((above[a][b], above[b][c], above[c][a]), (above[b][a], above[c][b], above[a][c]))
        )

    def _without_symmetry(self) -> Iterator[Group]:
        patches = self.graph.patches
        for goods, ends in zip(patches.goods, patches.graph.edges, strict=True):
            for agent in ends[:1]:
                singles = [self.masks(agent, (good,)) for good in goods]
                why = f"the goods {list(goods)} have the same endpoints, so they can be renamed"
                yield (
                    f"{why} until agent {agent} ranks them in order",
                    ([self._above(agent, *pair)] for pair in pairwise(singles)),
                )

    def rule_out(self, allocations: Iterable[Holders]) -> None:
        self.formula.add(map(self._someone_envies, allocations))

    def _someone_envies(self, holders: Holders) -> Group:
        self.deadline.check()
        ways = (
            self._above(agent, self.masks(agent, rest), self.masks(agent, own))
            for agent, rest, own in obligations.envy_in(self.graph, self.problem.bundles(holders))
        )
        listed = " ".join("-" if holder == NOBODY else str(holder) for holder in holders)
        return f"the allocation {listed}", [list(dict.fromkeys(ways))]

    def propose(self) -> Instance | None:
        """Values that meet the demands so far."""
        while (true := self.formula.true_variables()) is not None:
            orders = [self._order(agent, true) for agent in self.graph.vertices]
            cycles = [
                sorted({tuple(sorted(self._no_cycle(agent, cycle))) for cycle in self._cycles(worse)})
                for agent, worse in enumerate(orders)
            ]
            if not any(cycles):
                return with_tables(self.problem.instance, list(map(_least_values, orders)))
            self.formula.add(
                (f"the order of agent {agent} has no cycle", clauses) for agent, clauses in enumerate(cycles)
            )
        return None

    def _order(self, agent: int, true: set[int]) -> Worse:
        worse: Worse = {mask: [] for mask in _parts(self.everything[agent])}
        for high, low in self._pairs(agent):
            if (abs(self._above(agent, high, low)) in true) == (high > low):
                worse[high].append(low)
        return worse

    def _cycles(self, worse: Worse) -> Iterator[list[int]]:
        """A shortest cycle through each bundle that is on one. No cycle needs a step to a subset."""
        for start in worse:
            self.deadline.check()
            came_from, frontier = {}, [start]
            for high in frontier:
                frontier += (fresh := [low for low in worse[high] if low not in came_from])
                came_from.update(dict.fromkeys(fresh, high))
                if start in came_from:
                    cycle = [start]
                    while came_from[cycle[0]] != start:
                        cycle.insert(0, came_from[cycle[0]])
                    yield cycle
                    break


def _least_values(worse: Worse) -> dict[int, int]:
    """The least monotone values that give these preferences."""
    values = {0: 0}
    for mask in TopologicalSorter(
        {mask: [*lower, *_less_one(mask)] for mask, lower in worse.items()}
    ).static_order():
        if mask:
            values[mask] = max(
                1, *(values[low] + 1 for low in worse[mask]), *map(values.__getitem__, _less_one(mask))
            )
    return values
