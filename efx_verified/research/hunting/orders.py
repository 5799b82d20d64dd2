"""Monotone valuations as a propositional formula: which of two bundles an agent prefers.

Breaking a tie never makes an allocation EFX, so there need be no ties. EFX compares only disjoint bundles,
and such preferences come from a valuation if they respect subsets and have no cycle. An agent with few edges
gets a transitive order of all her bundles. For the others, cycles are ruled out as they turn up.
"""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import combinations, pairwise

from efx_verified.model.instance import Instance
from efx_verified.model.preferences import Bundle
from efx_verified.research.proving.mask_tables import MOST_EDGES, with_tables
from efx_verified.research.proving.symbolic import Masks
from efx_verified.search.smt.session import Session, any_of, declare
from efx_verified.support.errors import InputError
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import quote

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


def _above(agent: int, high: int, low: int) -> str:
    if high & low in (high, low):
        return "false" if high & low == high else "true"
    return f"p{agent}_{high}_{low}" if high > low else f"(not p{agent}_{low}_{high})"


def _not_all_above(agent: int, cycle: list[int]) -> str:
    return f"(assert {any_of(_above(agent, low, high) for high, low in pairwise([*cycle, cycle[0]]))})"


class Orders:
    def __init__(self, shape: Instance, deadline: Deadline) -> None:
        self.shape, self.deadline, self.masks = shape, deadline, Masks(shape.graph)
        self.session, self.everything = Session(deadline, "QF_FD"), []
        for name, edges in zip(shape.agents, shape.graph.edges_at, strict=True):
            if len(edges) > MOST_EDGES:
                raise InputError(
                    f"a hunt among monotone valuations takes at most {MOST_EDGES} edges at an agent, "
                    f"and {quote(name)} has {len(edges)}."
                )
            self.everything.append((1 << len(edges)) - 1)
        for agent in shape.graph.vertices:
            self.session.add(self._axioms(agent))
        self.session.add(self._without_symmetry())

    def _pairs(self, agent: int) -> Iterator[tuple[int, int]]:
        whole = self.everything[agent]
        return ((first, second) for first in _parts(whole) for second in _parts(whole ^ first))

    def _axioms(self, agent: int) -> Iterator[str]:
        whole = self.everything[agent]
        if whole.bit_length() > _MOST_EDGES_IN_FULL:
            yield from (declare(_above(agent, high, low)) for high, low in self._pairs(agent) if high > low)
            for high, low in self._pairs(agent):
                for less in _less_one(low):
                    yield f"(assert (or {_above(agent, low, high)} {_above(agent, high, less)}))"
            return
        above = [[_above(agent, high, low) for low in range(whole)] for high in range(whole)]
        yield from (declare(name) for row in above for name in row if name.startswith("p"))
        for a, b, c in combinations(range(1, whole), 3):
            for literals in (
                (above[a][b], above[b][c], above[c][a]),
                (above[b][a], above[c][b], above[a][c]),
            ):
                if "true" not in literals:
                    yield f"(assert (or {' '.join(literals)}))"

    def _without_symmetry(self) -> Iterator[str]:
        """The goods of a patch can be renamed so that one of its endpoints ranks them in order."""
        patches = self.shape.graph.patches
        for goods, ends in zip(patches.goods, patches.graph.edges, strict=True):
            for first, second in pairwise(goods if ends else ()):
                yield f"(assert {self.prefers(ends[0], (first,), (second,))})"

    def prefers(self, agent: int, bundle: Bundle, own: Bundle) -> str:
        return _above(agent, self.masks(agent, bundle), self.masks(agent, own))

    def propose(self) -> Instance | None:
        """Values that meet the demands so far."""
        while self.session.is_satisfiable():
            model = self.session.model()
            orders = [self._order(agent, model) for agent in self.shape.graph.vertices]
            cycles = {
                _not_all_above(agent, cycle)
                for agent, worse in enumerate(orders)
                for cycle in self._cycles(worse)
            }
            if not cycles:
                return with_tables(self.shape, list(map(_least_values, orders)))
            self.session.add(sorted(cycles))
        return None

    def _order(self, agent: int, model: dict[str, int]) -> Worse:
        worse: Worse = {mask: [] for mask in _parts(self.everything[agent])}
        for high, low in self._pairs(agent):
            if (f"p{agent}_{max(high, low)}_{min(high, low)}" in model) == (high > low):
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
