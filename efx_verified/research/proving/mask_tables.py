"""Monotone valuations by bit masks over each agent's edges: as Z3 variables, and back as an instance."""

from collections.abc import Iterator, Mapping, Sequence

from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.instance import Instance

MOST_EDGES = 10  # at one agent, since each subset of them gets a variable


def monotone_variables(graph: Hypergraph) -> Iterator[str]:
    """SMT-LIB for the integers v<agent>_<mask>."""
    for agent, edges in enumerate(graph.edges_at):
        for mask in range(1 << len(edges)):
            name = f"v{agent}_{mask}"
            yield f"(declare-const {name} Int)"
            subsets = (mask ^ 1 << k for k in range(len(edges)) if mask >> k & 1)
            yield from (f"(assert (>= {name} v{agent}_{subset}))" for subset in subsets)
        yield f"(assert (= v{agent}_0 0))"


def tables_in(model: Mapping[str, int], graph: Hypergraph) -> list[dict[int, int]]:
    return [
        {mask: model.get(f"v{agent}_{mask}", 0) for mask in range(1 << len(edges))}
        for agent, edges in enumerate(graph.edges_at)
    ]


def with_tables(shape: Instance, tables: Sequence[Mapping[int, int]]) -> Instance:
    """The same hypergraph with these values. Rows that a subset implies are left out."""
    valuations = {}
    for agent, edges, table in zip(shape.agents, shape.graph.edges_at, tables, strict=True):
        kept: dict[int, int] = {}
        for mask in sorted(table):
            if table[mask] > max((value for row, value in kept.items() if row | mask == mask), default=0):
                kept[mask] = table[mask]
        rows = [
            {"goods": [shape.goods[good] for k, good in enumerate(edges) if mask >> k & 1], "value": value}
            for mask, value in kept.items()
        ]
        valuations[agent] = {"kind": "table", "bundles": rows}
    return Instance.from_values(valuations, goods=shape.name_endpoints())
