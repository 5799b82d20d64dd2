"""What a construction must deliver, as the list of ways in which it could fail to."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.preferences import Bundle

Bundles = Sequence[Bundle]

COMPLETE = "completeness"
EFX = "EFX"
ORIENTED = "the result is not an orientation"
ONE_PATCH = 5  # Algorithm 6 also assumes that the root's goods lie in one patch, which is not among (1)-(4)


class Preference(NamedTuple):
    agent: int
    bundle: Bundle
    over: Bundle


class Breach(NamedTuple):
    """`broken` fails if all these strict preferences hold. They are those of different agents."""

    broken: str | int  # COMPLETE, EFX, ORIENTED, or the number of a property
    preferences: tuple[Preference, ...] = ()


def of_result(graph: Hypergraph, bundles: Bundles, orientation: bool = False) -> Iterator[Breach]:
    if sorted(good for bundle in bundles for good in bundle) != list(range(len(graph.edges))):
        yield Breach(COMPLETE)
    if orientation and not _is_oriented(graph, bundles):
        yield Breach(ORIENTED)
    yield from _of_efx(graph, bundles, EFX)


def _is_oriented(graph: Hypergraph, bundles: Bundles) -> bool:
    return all(agent in graph.edges[good] for agent in graph.vertices for good in bundles[agent])


def _of_efx(graph: Hypergraph, bundles: Bundles, label: str | int) -> Iterator[Breach]:
    for agent, other in permutations(graph.vertices, 2):
        for good in bundles[other]:
            rest = tuple(kept for kept in bundles[other] if kept != good)
            yield Breach(label, (Preference(agent, rest, bundles[agent]),))


def envy_in(graph: Hypergraph, bundles: Sequence[Sequence[int]]) -> Iterator[Preference]:
    """The preferences, each of which would break EFX, that monotone valuations on the graph can have."""
    for breach in _of_efx(graph, list(map(tuple, bundles)), EFX):
        yield from (p for p in breach.preferences if any(p.agent in graph.edges[good] for good in p.bundle))


def of_orientation(graph: Hypergraph, bundles: Bundles, theorem: int, root: int) -> Iterator[Breach]:
    """Properties (1)-(4), and for Theorem 2 also ONE_PATCH."""
    held = [good for bundle in bundles for good in bundle]

    def envy_of(agent: int) -> list[Preference]:
        return [Preference(i, bundles[agent], bundles[i]) for i in graph.vertices if i != agent]

    if len(set(held)) < len(held) or not _is_oriented(graph, bundles):
        yield Breach(1)
    yield from _of_efx(graph, bundles, 1)

    at_root = set(graph.edges_at[root])
    for agent in [root, *(i for i in sorted(graph.neighbours(root)) if at_root.isdisjoint(bundles[i]))]:
        yield from (Breach(2, (envy,)) for envy in envy_of(agent))

    for agent, edges in enumerate(graph.edges_at):
        free = tuple(good for good in edges if good not in held)
        for good in free:
            group = (good,) if theorem == 1 else tuple(g for g in free if graph.edges[g] == graph.edges[good])
            yield Breach(3, (Preference(agent, group, bundles[agent]),))
        wants_free = Preference(agent, free, bundles[agent])
        if theorem == 1:
            yield from (Breach(4, (envy, wants_free)) for envy in envy_of(agent))
        elif agent != root:
            yield Breach(4, (wants_free,))

    if theorem == 2 and len({graph.edges[good] for good in bundles[root]}) > 1:
        yield Breach(ONE_PATCH)


def describe(broken: str | int) -> str:
    if broken == ONE_PATCH:
        return "the root holds goods of several patches"
    if isinstance(broken, int):
        return f"Property ({broken}) fails"
    return {COMPLETE: "the result is not complete", EFX: "the result is not EFX"}.get(broken, broken)
