"""Two instances with no solution: refuted, written and verified."""

import json
import random
import tempfile
from pathlib import Path

from measure import EFX, measure


def four_regular(agents, rng):
    """Four disjoint perfect matchings. The first is worth 10 to its endpoints, the others 1."""
    values, edges = {f"a{agent}": {} for agent in range(agents)}, set()
    for worth in (10, 1, 1, 1):
        while True:
            order = rng.sample(range(agents), agents)
            matching = {tuple(sorted(order[k : k + 2])) for k in range(0, agents, 2)}
            if edges.isdisjoint(matching):
                break
        edges |= matching
        for a, b in sorted(matching):
            values[f"a{a}"][f"e{a}-{b}"] = values[f"a{b}"][f"e{a}-{b}"] = worth
    return values


with tempfile.TemporaryDirectory() as folder:
    graph, certificate = Path(folder, "graph.json"), Path(folder, "certificate.json")
    graph.write_text(json.dumps(four_regular(1000, random.Random(0))))
    no_efx = Path(__file__).parents[2] / "certificates" / "no-efx-3x8" / "instance.json"
    for name, arguments in (("no-efx-3x8", [no_efx]), ("4-regular graph", [graph, "--orientation"])):
        solved = measure(*EFX, "solve", *arguments, "-o", certificate, expect=(1,), repeat=3)
        print(f"{name}: solve {solved}; verify {measure(*EFX, 'verify', certificate)}")
