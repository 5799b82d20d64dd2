"""Seeded random instances: a family gives the shape, and a kind and a distribution give the values."""

import random
from collections.abc import Callable, Sequence
from typing import Any

from efx_verified.model.instance import Instance
from efx_verified.research.term_families import QUOTA_FAMILIES, TERM_FAMILIES
from efx_verified.support.errors import InputError
from efx_verified.support.runtime import plain_options

Edges = list[tuple[int, ...]]
Draw = Callable[[random.Random, int], int]  # gets the good's common value, from 1 to 1,000

MAX_INCIDENCES = 20_000_000
_ATTEMPTS = 300


def _girth_4(rng: random.Random, agents: int, sizes: Callable[[], int]) -> Callable[[], tuple[int, ...]]:
    """A source of edges, each of which closes no cycle shorter than 4."""
    near = [{agent} for agent in range(agents)]

    def next_edge() -> tuple[int, ...]:
        for _ in range(_ATTEMPTS):
            edge = rng.sample(range(agents), min(sizes(), agents))
            reach = [near[agent] for agent in edge]
            if len(set().union(*reach)) == sum(map(len, reach)):
                for agent in edge:
                    near[agent].update(edge)
                return tuple(edge)
        raise _NoRoom

    return next_edge


class _NoRoom(Exception):
    pass


def _fill(edges: Edges, rng: random.Random, agents: int, goods: int, more: Callable[[], Edges]) -> Edges:
    """Add edges until there are enough. Once no shared edge fits, the rest are private goods."""
    try:
        while len(edges) < goods:
            edges += more()
    except _NoRoom:
        edges += [(rng.randrange(agents),) for _ in range(goods - len(edges))]
    return edges[:goods]


def _hypergraph(rng: random.Random, agents: int, goods: int, size: int) -> Edges:
    next_edge = _girth_4(rng, agents, lambda: rng.randint(2, size))
    return _fill([], rng, agents, goods, lambda: [next_edge()])


def _multi_hypergraph(rng: random.Random, agents: int, goods: int, size: int) -> Edges:
    """Agent 0 lies on one patch, which meets the bound of Theorem 2. Other patches have up to 4 goods."""
    if agents < 3 or size < 3:
        raise InputError("the family multi-hypergraph needs 3 agents or more, and an edge size of 3 or more.")
    size = min(size, agents)
    sizes = iter([size - 1])
    next_edge = _girth_4(rng, agents - 1, lambda: next(sizes, 0) or rng.randint(2, size))
    at_root = [(-1, *next_edge())] * rng.randint(1, size - 2)
    edges = _fill(at_root, rng, agents - 1, goods, lambda: [next_edge()] * rng.randint(1, 4))
    return [tuple(agent + 1 for agent in edge) for edge in edges]


def _graph(rng: random.Random, agents: int, goods: int, _size: int) -> Edges:
    if goods > agents * (agents - 1) // 2:
        raise InputError(f"a graph on {agents} agents has at most {agents * (agents - 1) // 2} edges.")
    edges: dict[tuple[int, ...], None] = {}
    while len(edges) < goods:
        edges[tuple(sorted(rng.sample(range(agents), 2)))] = None
    return list(edges)


def _triangle_free(rng: random.Random, agents: int, goods: int, _size: int) -> Edges:
    next_edge = _girth_4(rng, agents, lambda: 2)
    return _fill([], rng, agents, goods, lambda: [next_edge()] * rng.randint(1, 4))


def _sparse(rng: random.Random, agents: int, goods: int, size: int) -> Edges:
    return [tuple(rng.sample(range(agents), min(size, agents))) for _ in range(goods)]


def _dense(_rng: random.Random, agents: int, goods: int, _size: int) -> Edges:
    return [tuple(range(agents))] * goods


FAMILIES = {
    "hypergraph": _hypergraph,
    "multi-hypergraph": _multi_hypergraph,
    "graph": _graph,
    "triangle-free": _triangle_free,
    "sparse": _sparse,
    "dense": _dense,
}

DISTRIBUTIONS: dict[str, Draw] = {
    "uniform": lambda rng, _: rng.randint(1, 100),
    "near-identical": lambda rng, common: common + rng.randint(0, 20),
    "zero-rich": lambda rng, _: rng.randint(1, 100) if rng.random() < 0.35 else 0,
    "heavy-tailed": lambda rng, _: min(int(rng.paretovariate(0.8)), 10**6),
    "binary": lambda rng, _: rng.randint(0, 1),
    "prizes": lambda rng, common: rng.randint(5, 9) if common > 650 else rng.randint(0, 4),
}


def _additive(_rng: random.Random, values: dict[str, int]) -> dict[str, Any]:
    return {"kind": "additive", "values": values}


def _budget_additive(rng: random.Random, values: dict[str, int]) -> dict[str, Any]:
    budget = rng.randint(max(values.values(), default=0), sum(values.values()))
    return {"kind": "budget-additive", "values": values, "budget": budget}


def _k_demand(rng: random.Random, values: dict[str, int]) -> dict[str, Any]:
    return {"kind": "k-demand", "values": values, "k": rng.randint(1, 3)}


def _coverage(rng: random.Random, values: dict[str, int]) -> dict[str, Any]:
    weights = {f"x{number}": value for number, value in enumerate(values.values(), start=1)}
    elements = list(weights)
    covers = {good: rng.sample(elements, rng.randint(1, min(3, len(elements)))) for good in values}
    return {"kind": "coverage", "covers": covers, "weights": weights}


def _table(rng: random.Random, values: dict[str, int]) -> dict[str, Any]:
    """Every single good and some larger bundles, with both complements and substitutes among them."""
    goods, weights = list(values), list(values.values())
    chosen = {
        tuple(sorted(rng.sample(range(len(goods)), rng.randint(2, min(5, len(goods))))))
        for _ in range(3 * len(goods) if len(goods) > 1 else 0)
    }
    rows: dict[tuple[int, ...], int] = {(good,): weight for good, weight in enumerate(weights)}
    for bundle in sorted(chosen, key=lambda bundle: (len(bundle), bundle)):
        floor = max(rows.get(subset, 0) for subset in _subsets(bundle))
        rows[bundle] = floor + rng.randint(0, sum(weights[good] for good in bundle) + 1)
    bundles = [{"goods": [goods[good] for good in row], "value": value} for row, value in rows.items()]
    return {"kind": "table", "bundles": bundles}


def _subsets(goods: Sequence[int]) -> list[tuple[int, ...]]:
    subsets: list[tuple[int, ...]] = [()]
    for good in goods:
        subsets += [(*subset, good) for subset in subsets]
    return subsets


_VALUATIONS = {
    "additive": _additive,
    "table": _table,
    "budget-additive": _budget_additive,
    "k-demand": _k_demand,
    "coverage": _coverage,
}
KINDS = (*_VALUATIONS, "mixed")
_WITH_TERMS = TERM_FAMILIES | QUOTA_FAMILIES
ALL_FAMILIES = (*FAMILIES, *_WITH_TERMS)
_WITH_BIDS = ("reviewers", "projects", "school", "theses", "seniors")
_MOST_BIDDERS = 30  # on one good, in those families


@plain_options
def generate(
    family: str,
    *,
    agents: int = 8,
    goods: int = 12,
    kind: str = "additive",
    values: str = "uniform",
    edge_size: int = 3,
    seed: int = 0,
) -> Instance:
    """A random instance. The same arguments give the same instance.

    >>> generate("hypergraph", agents=20, goods=30, kind="table")
    <Instance: 20 agents, 30 goods>
    """
    named = (("family", family, ALL_FAMILIES), ("kind", kind, KINDS), ("distribution", values, DISTRIBUTIONS))
    for noun, name, choices in named:
        if name not in choices:
            raise InputError(f"there is no {noun} {name!r}. Choose from {', '.join(choices)}.")
    for noun, count, least in (("agents", agents, 1), ("goods", goods, 0), ("edge size", edge_size, 2)):
        if not isinstance(count, int) or count < least:
            raise InputError(f"expected a whole number, {least} or more.", noun)
    if family in _WITH_TERMS:
        edge_size = _MOST_BIDDERS if family in _WITH_BIDS else agents
    if agents + goods * (agents if family == "dense" else min(agents, edge_size)) > MAX_INCIDENCES:
        raise InputError(f"that would take more than {MAX_INCIDENCES:,} values. Ask for a smaller instance.")
    return draw_instance(random.Random(seed), family, agents, goods, edge_size, kind, values)


def draw_instance(
    rng: random.Random, family: str, agents: int, goods: int, edge_size: int, kind: str, values: str
) -> Instance:
    instance = instance_on(
        FAMILIES.get(family, _sparse)(rng, agents, goods, edge_size), agents, rng, kind, values
    )
    if family not in _WITH_TERMS:
        return instance
    instance = instance.under(_WITH_TERMS[family](rng, instance.agents, instance.goods))
    instance.notes = ()
    return instance


def instance_on(edges: Edges, agents: int, rng: random.Random, kind: str, values: str) -> Instance:
    """Random valuations on a given hypergraph."""
    names, draw = [f"a{number}" for number in range(1, agents + 1)], DISTRIBUTIONS[values]
    rows: list[dict[str, int]] = [{} for _ in names]
    endpoints = {}
    for number, edge in enumerate(edges, start=1):
        good, common = f"g{number}", rng.randint(1, 1000)
        endpoints[good] = [names[agent] for agent in edge]
        for agent in edge:
            rows[agent][good] = draw(rng, common)
    makers = list(_VALUATIONS.values()) if kind == "mixed" else [_VALUATIONS[kind]]
    valuations = {name: rng.choice(makers)(rng, row) for name, row in zip(names, rows, strict=True)}
    return Instance.from_values(valuations, goods=endpoints)
