"""The symmetries that a hunt can impose on a shape, those with the smallest formulas first."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import cache
from heapq import nsmallest
from itertools import islice
from typing import NamedTuple

import networkx as nx

from efx_verified.research.proving.mask_tables import MOST_EDGES
from efx_verified.search.problem import Problem
from efx_verified.support.runtime import Deadline

MOST_BUNDLES = 1 << MOST_EDGES  # that one agent tells apart
MOST_SYMMETRIES = 1000
_MOST_SHARES = 2_000_000  # ways to share out one kind, times agents
_LARGEST_GROUP = 720  # of a larger one, only a sample is taken
_SAMPLE = 300

Permutation = tuple[int, ...]
Kind = tuple[int, ...]  # goods with the same endpoints, which nobody tells apart
Ring = tuple[Kind, ...]  # each kind is mapped to the next


class Symmetry(NamedTuple):
    """Agent `agents[i]` values the image of any bundle as agent `i` values the bundle."""

    agents: Permutation
    rings: tuple[Ring, ...]

    @property
    def kinds(self) -> list[Kind]:
        return [kind for ring in self.rings for kind in ring]


class _Part(NamedTuple):
    """The rings of some of the goods."""

    allocations: int
    bundles: tuple[int, ...]  # for each agent
    rings: tuple[Ring, ...]

    def joined(self, other: "_Part") -> "_Part":
        bundles = tuple(mine * hers for mine, hers in zip(self.bundles, other.bundles, strict=True))
        return _Part(self.allocations * other.allocations, bundles, self.rings + other.rings)


def symmetries(problem: Problem, deadline: Deadline) -> list[tuple[float, Symmetry]]:
    """Each with the logarithm of a guess at its cost, in rising order."""
    found = []
    for agents, patches in _automorphisms(problem, deadline):
        order = _order(agents)
        whole = [_Part(1, (1,) * len(agents), ())]
        for orbit in cycles(patches):
            parts = nsmallest(MOST_SYMMETRIES, _parts(problem, orbit, order, deadline))
            whole = nsmallest(MOST_SYMMETRIES, _joined(whole, parts, deadline))
        for part in whole:
            saving = order * math.lcm(*map(len, part.rings)) ** 2
            found.append(
                (math.log(max(1, part.allocations)) - math.log(saving), Symmetry(agents, part.rings))
            )
    return nsmallest(MOST_SYMMETRIES, found)


def cycles(permutation: Permutation) -> list[tuple[int, ...]]:
    found, seen = [], set[int]()
    for start in range(len(permutation)):
        if start not in seen:
            cycle = [start]
            while permutation[cycle[-1]] != start:
                cycle.append(permutation[cycle[-1]])
            found.append(tuple(cycle))
            seen.update(cycle)
    return found


def _joined(firsts: list[_Part], seconds: list[_Part], deadline: Deadline) -> Iterator[_Part]:
    for first in firsts:
        deadline.check()
        yield from (both for both in map(first.joined, seconds) if max(both.bundles) <= MOST_BUNDLES)


def _parts(problem: Problem, orbit: Sequence[int], order: int, deadline: Deadline) -> Iterator[_Part]:
    """The ways to arrange in rings the goods of these patches, each of which is mapped to the next."""
    graph = problem.instance.graph
    goods, agents = [graph.patches.goods[patch] for patch in orbit], len(graph.vertices)
    holders = len(problem.candidates[goods[0][0]]) + (problem.leftover > 0)
    laps = tuple(lap for lap in range(1, order + 1) if order % (lap * len(orbit)) == 0)
    for split in _splits(len(goods[0]), laps, (len(goods[0]), order), MOST_BUNDLES):
        deadline.check()
        unused = list(map(iter, goods))
        rings = tuple(tuple(tuple(islice(rest, size)) for rest in unused * lap) for size, lap in split)
        kinds, bundles = [kind for ring in rings for kind in ring], [1] * agents
        for kind in kinds:
            for end in graph.edges[kind[0]]:
                bundles[end] *= len(kind) + 1
        shares = [math.comb(len(kind) + holders - 1, len(kind)) for kind in kinds]
        if max(shares) * agents <= _MOST_SHARES:
            yield _Part(math.prod(shares), tuple(bundles), rings)


@cache
def _splits(
    goods: int, laps: tuple[int, ...], largest: tuple[int, int], bundles: int
) -> list[tuple[tuple[int, int], ...]]:
    """Of one patch, as falling pairs of a size and a number of kinds of that size which share a ring."""
    if goods == 0:
        return [()]
    return [
        ((size, lap), *rest)
        for size in range(1, min(goods, largest[0]) + 1)
        for lap in laps
        if (size, lap) <= largest and size * lap <= goods and (size + 1) ** lap <= bundles
        for rest in _splits(goods - size * lap, laps, (size, lap), bundles // (size + 1) ** lap)
    ]


def _automorphisms(problem: Problem, deadline: Deadline) -> Iterator[tuple[Permutation, Permutation]]:
    """Of the agents and of the patches. Those that impose the same, up to renaming, come once."""
    patches, agents = problem.instance.graph.patches, len(problem.instance.agents)
    copies = [0] * agents + list(map(len, patches.goods))
    incidence = [(end, agents + patch) for patch, ends in enumerate(patches.graph.edges) for end in ends]

    class Watched(nx.Graph):  # type: ignore[misc]
        def __getitem__(self, node: int) -> object:
            deadline.check()  # networkx has no time limit of its own
            return super().__getitem__(node)

    plain = nx.empty_graph(len(copies))
    plain.add_edges_from(incidence)
    # Without what each node sees at each distance, a regular shape takes minutes.
    sights = [
        (
            copies[node],
            *sorted((far, copies[other]) for other, far in nx.shortest_path_length(plain, node).items()),
        )
        for node in plain
    ]
    colours = list(map(sights.index, sights))

    def relabellings(names: Sequence[int]) -> Iterator[Permutation]:
        pair = Watched(), Watched()
        for graph, name in zip(pair, (range(len(names)), names), strict=True):
            graph.add_nodes_from((name[node], {"colour": colour}) for node, colour in enumerate(colours))
            graph.add_edges_from((name[agent], name[patch]) for agent, patch in incidence)
        node_named = {name: node for node, name in enumerate(names)}
        for image in nx.vf2pp_all_isomorphisms(*pair, node_label="colour"):
            deadline.check()
            yield tuple(node_named[image[node]] for node in range(len(names)))

    group = list(islice(relabellings(range(len(copies))), _LARGEST_GROUP + 1)) or [()]
    if len(group) <= _LARGEST_GROUP:
        chosen = _one_of_each_class(sorted(group), deadline)
    else:
        shuffled = (random.Random(seed).sample(range(len(copies)), len(copies)) for seed in range(_SAMPLE))
        sample = {power for names in shuffled for power in _short_powers(next(relabellings(names)))}
        by_cycles = {
            tuple(sorted((len(cycle), copies[cycle[0]]) for cycle in cycles(member))): member
            for member in sorted(sample, reverse=True)
        }
        chosen = sorted(by_cycles.values())
    for member in chosen:
        yield member[:agents], tuple(node - agents for node in member[agents:])


def _order(permutation: Permutation) -> int:
    return math.lcm(*map(len, cycles(permutation)))


def _power(permutation: Permutation, exponent: int) -> Permutation:
    image = {
        node: cycle[(place + exponent) % len(cycle)]
        for cycle in cycles(permutation)
        for place, node in enumerate(cycle)
    }
    return tuple(image[node] for node in range(len(permutation)))


def _short_powers(permutation: Permutation) -> Iterator[Permutation]:
    """One of each order, up to the number of nodes."""
    order = _order(permutation)
    return (_power(permutation, order // k) for k in range(1, len(permutation) + 1) if order % k == 0)


def _one_of_each_class(group: list[Permutation], deadline: Deadline) -> list[Permutation]:
    """Two members are of one class if the cyclic groups that they generate are conjugate."""
    chosen, seen = [], set[Permutation]()
    inverses = [sorted(range(len(member)), key=member.__getitem__) for member in group]
    for member in group:
        if member not in seen:
            chosen.append(member)
            order = _order(member)
            for power in (_power(member, k) for k in range(order) if math.gcd(k, order) == 1):
                deadline.check()
                seen.update(
                    tuple(other[power[node]] for node in inverse)
                    for other, inverse in zip(group, inverses, strict=True)
                )
    return chosen
