"""Small connected hypergraphs, up to isomorphism. Every edge has two endpoints or more."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, combinations, groupby, permutations, product

from efx_verified.support.errors import InputError

DEFAULT_GOODS = 5
MOST_AGENTS = 7
GIRTH_3 = "girth 3 or more"  # a family that no method has

Edge = tuple[int, ...]
Shape = tuple[Edge, ...]


def _relabelled(shape: Shape, label: dict[int, int]) -> Shape:
    return tuple(sorted(tuple(sorted(label[vertex] for vertex in edge)) for edge in shape))


def labellings(shape: Shape, agents: int) -> list[Shape]:
    """The shape under every order of the agents. Edges are always in sorted order."""
    return sorted({_relabelled(shape, dict(enumerate(order))) for order in permutations(range(agents))})


def canonical(shape: Shape, agents: int) -> Shape:
    """The same result for isomorphic shapes. Only orders that sort the vertices by a signature are tried."""

    def signature(vertex: int) -> list[int]:
        return sorted(len(edge) for edge in shape if vertex in edge)

    classes = [list(same) for _, same in groupby(sorted(range(agents), key=signature), key=signature)]
    orders = (chain.from_iterable(parts) for parts in product(*map(permutations, classes)))
    return min(_relabelled(shape, {vertex: k for k, vertex in enumerate(order)}) for order in orders)


def _around(shape: Shape, vertices: set[int]) -> set[int]:
    return vertices.union(*(edge for edge in shape if not vertices.isdisjoint(edge)))


def _keeps_girth_4(shape: Shape, edge: Edge) -> bool:
    return all(_around(shape, {a}).isdisjoint(_around(shape, {b})) for a, b in combinations(edge, 2))


def _is_connected(shape: Shape, agents: int) -> bool:
    reached = {0}
    for _ in range(agents):
        reached = _around(shape, reached)
    return len(reached) == agents


def _keeps_two_sides(shape: Shape, edge: Edge) -> bool:
    """No walk of even length joins its two ends yet."""
    reached = {edge[0]}
    for _ in shape:
        for _ in range(2):
            reached = {b if a in reached else a for a, b in shape if reached & {a, b}}
        if edge[1] in reached:
            return False
    return True


# For each method: which edge may be added to a shape, and whether edges may repeat.
FAMILIES: dict[str, tuple[Callable[[Shape, Edge], bool], bool]] = {
    "hypergraph": (_keeps_girth_4, False),
    "multi-hypergraph": (_keeps_girth_4, True),
    "graph": (lambda shape, edge: len(edge) == 2 and edge not in shape, False),
    "triangle-free": (lambda shape, edge: len(edge) == 2 and _keeps_girth_4(shape, edge), True),
    "bipartite": (
        lambda shape, edge: len(edge) == 2 and edge not in shape and _keeps_two_sides(shape, edge),
        False,
    ),
    "two-agents": (lambda shape, edge: edge == (0, 1) and not shape, True),
    GIRTH_3: (lambda shape, edge: all(len({*edge} & {*other}) < 2 for other in shape), True),
}
METHODS = tuple(name for name in FAMILIES if name != GIRTH_3)


def goods_bound(method: str, agents: int, goods: int | None, multiplicity: int | None) -> int | None:
    """The bound that applies, since repeats need one. Refuses bounds that make no sense."""
    if not 2 <= agents <= MOST_AGENTS or any(
        bound is not None and bound < 1 for bound in (goods, multiplicity)
    ):
        raise InputError(f"expected 2 to {MOST_AGENTS} agents, and bounds of 1 or more.")
    return DEFAULT_GOODS if FAMILIES[method][1] and goods is None and multiplicity is None else goods


@cache
def shapes(
    method: str,
    agents: int,
    goods: int | None = None,
    multiplicity: int | None = None,
    edge_size: int | None = None,
) -> list[Shape]:
    """The method's connected shapes on exactly this many agents, smallest first. Repeats need a bound."""
    may_add, repeats = FAMILIES[method]
    largest = agents if edge_size is None else min(agents, edge_size)
    edges = [edge for size in range(2, largest + 1) for edge in combinations(range(agents), size)]

    def grown(shape: Shape) -> Iterator[Shape]:
        for edge in edges if goods is None or len(shape) < goods else ():
            copies = shape.count(edge)
            if (repeats and copies != multiplicity) if copies else may_add(shape, edge):
                yield canonical((*shape, edge), agents)

    found: list[Shape] = []
    level: list[Shape] = [()]
    while level := sorted({larger for shape in level for larger in grown(shape)}):
        found += (shape for shape in level if _is_connected(shape, agents))
    return found
