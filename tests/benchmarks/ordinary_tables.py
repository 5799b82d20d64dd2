"""Does `auto` solve ordinary tables? 2,100 seeded additive instances from 3 x 6 to 100 x 1,000."""

import random
import sys
import time
from collections import defaultdict

import efx_verified as efx

DISTRIBUTIONS = ["uniform", "near-identical", "zero-rich", "heavy-tailed", "binary"]


def sizes(rng):
    """420 sizes. Of these, 340 have between n + 1 and 3n goods, where EFX is hardest to reach."""
    for count, fewest, most in ((200, 3, 12), (100, 13, 40), (40, 41, 100)):
        for _ in range(count):
            agents = rng.randint(fewest, most)
            yield agents, rng.randint(max(6, agents + 1), 3 * agents)
    for _ in range(77):
        agents = rng.randint(3, 50)
        yield agents, rng.randint(3 * agents, 10 * agents)
    yield from [(3, 6), (100, 300), (100, 1000)]


def main(stride=1):
    times, failures = defaultdict(list), 0
    for values in DISTRIBUTIONS:
        for seed, (agents, goods) in list(enumerate(sizes(random.Random(values))))[::stride]:
            instance = efx.generate("dense", agents=agents, goods=goods, values=values, seed=seed)
            start = time.perf_counter()
            result = efx.solve(instance)
            times[values].append((time.perf_counter() - start, f"{agents} x {goods}"))
            if result.status is not efx.Status.FOUND:
                failures += 1
                print(f"{result.status.value}: {values}, {agents} x {goods}, seed {seed}", flush=True)
        ordered = sorted(times[values])
        median, (worst, size) = ordered[len(ordered) // 2][0], ordered[-1]
        print(
            f"{values}: {len(ordered)} instances, median {median:.3f} s, worst {worst:.2f} s ({size})",
            flush=True,
        )
    print(f"{failures} without a complete allocation")


main(*map(int, sys.argv[1:]))
