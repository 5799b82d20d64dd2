"""Shapes that punish a rescan. Ten times the size should take about ten times as long, not a hundred."""

import random
import time

import efx_verified as efx

from measure import table


def hub(size):
    """Each leaf takes the good that she shares with the hub, then gives it up for her two others."""
    values = {"root": {}, "rival": {"prize": 1}, "hub": {"prize": 10 * size}}
    for k in range(size):
        values["hub"][f"e{k}"] = 1
        values[f"leaf{k}"] = {f"e{k}": 3, f"p{k}": 2, f"q{k}": 2}
    return values


def huge_edge(size):
    """One good passes through every agent's hands."""
    return {"root": {}} | {f"a{k}": {"e": 3, f"p{k}": 2, f"q{k}": 2} for k in range(size)}


def huge_edge_on_triangles(size):
    """Only the last agent is a valid root, and every other is ruled out by a triangle through the edge."""
    values = {f"a{k}": {"e": 1, f"p{k}": 2} for k in range(size)}
    return values | {f"b{k}": {f"p{k}": 1, f"p{k + 1}": 1} for k in range(0, size, 2)} | {"last": {}}


def chain(size):
    """One release displaces every agent along a path."""
    values = {"root": {}} | {f"a{k}": {f"e{k}": 1, f"e{k + 1}": 2} for k in range(size)}
    return values | {"last": {f"e{size}": 3, "p": 2, "q": 2}}


def parking(size):
    """Two agents on each prize, and the envied one cannot take her private good."""
    values = {"root": {}}
    for k in range(size):
        values |= {f"a{k}": {f"e{k}": 5}, f"b{k}": {f"e{k}": 5, f"p{k}": 1}}
    return values


def patch(size):
    rng = random.Random(0)
    return {"root": {}} | {agent: {f"g{k}": rng.randint(1, 100) for k in range(size)} for agent in "abc"}


CASES = [
    ("A hub with that many goods", hub, 100_000, ["hypergraph", "multi-hypergraph", "graph", "auto"]),
    ("One edge with that many agents", huge_edge, 10_000, ["hypergraph", "multi-hypergraph", "auto"]),
    ("The same, with each on a triangle", huge_edge_on_triangles, 10_000, ["hypergraph", "auto"]),
    ("A chain of displacements", chain, 100_000, ["hypergraph", "multi-hypergraph", "graph", "auto"]),
    ("Goods parked on one agent", parking, 100_000, ["hypergraph", "multi-hypergraph", "graph", "auto"]),
    ("One patch of three agents", patch, 10_000, ["multi-hypergraph", "auto"]),
]
LIMIT = 20


def seconds(values, method):
    start = time.perf_counter()
    result = efx.solve(efx.Instance.from_values(values), method=method, time_limit=LIMIT)
    elapsed = f"{time.perf_counter() - start:.2f} s"
    return elapsed if result.status is efx.Status.FOUND else f"undecided after {elapsed}"


def compare():
    rows = []
    for label, shape, size, methods in CASES:
        small, large = shape(size // 10), shape(size)
        rows += [(label, f"{size:,}", f"`{m}`", seconds(small, m), seconds(large, m)) for m in methods]
    return table(("Shape", "Size", "Method", "At a tenth of the size", "At full size"), rows)


if __name__ == "__main__":
    print(compare())
