"""Our methods beside the baselines, in process, on the same instances."""

import json
import math
import subprocess
import sys
import time
from pathlib import Path
from statistics import mean, median

import efx_verified as efx

from measure import short_form, table

BASELINES = {
    "literal": "The paper's pseudocode, literally",
    "plain_cpsat": "A plain CP-SAT model",
    "round_robin": "fairpyx `round_robin`",
    "alloc_by_matching": "fairpyx `alloc_by_matching`",
}
WORKLOADS = {
    "Dense, 6 x 14": ("dense", 6, 14, 10),
    "Girth 4, 30 x 60": ("hypergraph", 30, 60, 5),
    "Girth 4, 1,000 x 3,000": ("hypergraph", 1000, 3000, 1),
}


def ours(method, values):
    def once():
        start = time.perf_counter()
        allocation = efx.solve(efx.Instance.from_values(values), method=method).allocation
        return time.perf_counter() - start, allocation

    return min((once() for _ in range(3)), key=lambda run: run[0])


def baseline(name, path, fairpyx_python):
    python = sys.executable if name in ("literal", "plain_cpsat") else fairpyx_python
    output = subprocess.check_output([python, Path(__file__).with_name("baselines.py"), name, path])
    return json.loads(output.splitlines()[-1])


def welfare_of(instance, allocation):
    """The geometric mean of the positive values, and the number of agents who have none."""
    values = [instance.value(agent, allocation.get(agent, [])) for agent in instance.agents]
    return math.exp(mean(math.log(value) for value in values if value)), values.count(0)


def compare(folder, fairpyx_python):
    """The table, and the median seconds of each method by workload."""
    rows = []
    for workload, (family, agents, goods, count) in WORKLOADS.items():
        runs = {}
        for seed in range(count):
            values = short_form(efx.generate(family, agents=agents, goods=goods, seed=seed))
            values = {agent: row for agent, row in values.items() if row}  # fairpyx divides by their total
            instance, path = efx.Instance.from_values(values), folder / "peers.json"
            path.write_text(json.dumps(values))
            girth_4 = family == "hypergraph"
            answers = {
                f"efx `{method}`": ours(method, values) for method in ["auto", *["hypergraph"] * girth_4]
            }
            for name, label in BASELINES.items():
                if girth_4 or name != "literal":
                    answers[label] = baseline(name, path, fairpyx_python)
            for label, (elapsed, allocation) in answers.items():
                if allocation is not None:
                    audit = efx.check(instance, allocation)
                    score = elapsed, bool(audit and audit.complete), *welfare_of(instance, allocation)
                runs.setdefault(label, []).extend([] if allocation is None else [score])
        for label, scores in runs.items():
            if not scores:
                rows.append((workload, label, "no answer", "", "", ""))
                continue
            times, fair, welfare, empty = zip(*scores, strict=True)
            rows.append(
                (
                    workload,
                    label,
                    f"{median(times):.3g} s",
                    f"{sum(fair)} of {count}",
                    f"{mean(welfare):.0f}",
                    f"{mean(empty):.1f}",
                )
            )
    return table(
        (
            "Agents x goods",
            "Method",
            "Median time",
            "Complete and EFX",
            "Nash welfare",
            "Agents with nothing",
        ),
        rows,
    )
