"""How much `auto` wastes, and its time on instances that no guarantee covers."""

import math
import random
import time
from itertools import combinations
from statistics import mean

import efx_verified as efx


def share_of_maximum_and_parked(instance, allocation):
    value = instance.value
    maximum = sum(max(value(agent, [good]) for agent in instance.agents) for good in instance.goods)
    parked = sum(not value(agent, [good]) for agent, goods in allocation.items() for good in goods)
    return sum(value(*held) for held in allocation.items()) / maximum, parked / len(instance.goods)


def geometric_mean(instance, allocation):
    return math.prod(instance.value(*held) for held in allocation.items()) ** (1 / len(allocation))


def full_tables(agents, goods, rng):
    """Every bundle is listed."""
    names, valuations = [f"g{good}" for good in range(goods)], {}
    for agent in range(agents):
        rows = {(): 0}
        for bundle in (bundle for size in range(goods) for bundle in combinations(names, size + 1)):
            rows[bundle] = max(rows[part] for part in combinations(bundle, len(bundle) - 1)) + rng.randint(
                0, 20
            )
        valuations[f"a{agent}"] = {
            "kind": "table",
            "bundles": [{"goods": b, "value": v} for b, v in rows.items()],
        }
    return valuations


def seconds(make):
    instance, start = make(), time.perf_counter()
    if isinstance(instance, dict):
        instance = efx.Instance.from_values(instance)
    assert efx.solve(instance).status is efx.Status.FOUND
    return time.perf_counter() - start


for goods in (60, 90, 120):
    instances = [efx.generate("multi-hypergraph", agents=30, goods=goods, seed=seed) for seed in range(100)]
    for method in ("multi-hypergraph", "auto"):
        rows = [share_of_maximum_and_parked(i, efx.solve(i, method=method).allocation) for i in instances]
        total, parked = map(mean, zip(*rows, strict=True))
        print(f"30 agents, {goods} goods, {method}: {total:.1%} of the maximum total, {parked:.2%} parked")

ratios = []
for seed in range(100):
    table = efx.generate("dense", agents=4, goods=7, seed=seed)
    best = max(geometric_mean(table, allocation) for allocation in efx.allocations(table))
    ratios.append(geometric_mean(table, efx.solve(table).allocation) / best)
print(f"dense 4 x 7: {mean(ratios):.2%} of the best EFX allocation's geometric mean")

cases = {
    "sparse 3,000 x 9,000": (3, lambda seed: efx.generate("sparse", agents=3000, goods=9000, seed=seed)),
    "5 x 14, short tables": (
        30,
        lambda seed: efx.generate("dense", agents=5, goods=14, kind="table", seed=seed),
    ),
    "5 x 14, full tables": (3, lambda seed: full_tables(5, 14, random.Random(seed))),
}
for name, (count, make) in cases.items():
    worst = max(seconds(lambda make=make, seed=seed: make(seed)) for seed in range(count))
    print(f"{name}: at worst {worst:.2f} s in {count} runs")
