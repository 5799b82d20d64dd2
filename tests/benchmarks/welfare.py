"""How good `auto`'s answer is among the fair ones, on tables of points. No tuning used these seeds."""

import json
import math
import subprocess
import time
from pathlib import Path
from statistics import geometric_mean, mean, median

import tables
from ortools.math_opt.python import mathopt

import efx_verified as efx

from measure import table

SIZES = [(5, 15), (6, 18), (8, 24), (10, 25), (10, 40)]
SEEDS = range(5000, 5008)
FAIRPYX = ["round_robin", "alloc_by_matching"]


def welfare(values, allocation):
    """An agent with nothing counts as having 1 of her 1,000 points."""
    return geometric_mean(sum(row[g] for g in allocation.get(a, ())) or 1 for a, row in values.items())


def unconstrained(values):
    """The highest Nash welfare, fair or not, by an integer program with tangents 2% apart."""
    model, goods, logs = mathopt.Model(), list(values["a0"]), []
    holds = {(agent, good): model.add_binary_variable() for agent in values for good in goods}
    for good in goods:
        model.add_linear_constraint(mathopt.fast_sum(holds[agent, good] for agent in values) == 1)
    for agent, row in values.items():
        own = model.add_variable(lb=1)
        model.add_linear_constraint(own == mathopt.fast_sum(row[good] * holds[agent, good] for good in goods))
        logs.append(model.add_variable())
        for point in (50 * 1.02**step for step in range(152)):
            model.add_linear_constraint(logs[-1] <= math.log(point) - 1 + own / point)
    model.maximize(mathopt.fast_sum(logs))
    chosen = mathopt.solve(model, mathopt.SolverType.HIGHS).variable_values()
    return {agent: [good for good in goods if chosen[holds[agent, good]] > 0.5] for agent in values}


def timed(instance, **options):
    start = time.perf_counter()
    return efx.solve(instance, **options), time.perf_counter() - start


def by_fairpyx(name, cases, folder, python):
    (path := folder / "tables.json").write_text(json.dumps(cases))
    output = subprocess.check_output([python, Path(__file__).with_name("baselines.py"), name, path])
    return [json.loads(line)[1] for line in output.splitlines()[-len(cases) :]]


def compare(folder, fairpyx):
    cases = [tables.values(tables.points, *size, seed) for size in SIZES for seed in SEEDS]
    instances = [efx.Instance.from_values(values) for values in cases]
    runs = {
        label: [timed(instance, **options) for instance in instances]
        for label, options in {
            "`auto`": {},
            "`--maximize nash`": {"maximize": "nash"},
            "`--envy-free`": {"envy_free": True},
        }.items()
    }
    best = [result for result, _ in runs["`--maximize nash`"]]
    found = {label: [result.allocation for result, _ in results] for label, results in runs.items()}
    found["The highest Nash welfare, fair or not"] = list(map(unconstrained, cases))
    found |= {f"fairpyx `{name}`": by_fairpyx(name, cases, folder, fairpyx) for name in FAIRPYX}
    rows = []
    for label, allocations in found.items():
        shares = [
            welfare(v, a) / welfare(v, b.allocation) for v, a, b in zip(cases, allocations, best, strict=True)
        ]
        audits = list(map(efx.check, instances, allocations))
        fair, envy_free = (
            sum(bool(a.complete and getattr(a, name)) for a in audits) for name in ("efx", "envy_free")
        )
        slowest = f"{max(seconds for _, seconds in runs[label]):.1f} s" if label in runs else ""
        rows.append((label, f"{mean(shares):.2%}", f"{min(shares):.2%}", fair, envy_free, slowest))
    settled = sum(is_proved_best(result) for result, _ in runs["`auto`"])
    open_ = sum(
        result.certificate["notes"]["envy_free_search"] == "none found" for result, _ in runs["`--envy-free`"]
    )
    headings = [
        "Method",
        "Mean share of the best EFX",
        "Worst",
        "Complete and EFX",
        "Complete and envy-free",
        "Slowest",
    ]
    remark = (
        f"`auto` proved its answer the best on {settled} of the {len(cases)} tables, "
        f"and `--envy-free` left {open_} of them open."
    )
    return f"{table(headings, rows)}\n{remark}\n"


def is_proved_best(result):
    return any((b.measure, b.thousandths) == ("nash", 1000) for b in efx.verify(result.certificate).bounds)


def bounds():
    rows = []
    sizes = [(10, 40), (15, 60), (20, 100), (50, 500)]
    for family, size in [*((tables.points, size) for size in sizes), (tables.identically_ordered, (10, 40))]:
        runs = [timed(efx.Instance.from_values(tables.values(family, *size, seed))) for seed in SEEDS]
        others = [result for result, _ in runs if not is_proved_best(result)]
        shares = [efx.verify(result.certificate).bounds[-1].thousandths / 1000 for result in others]
        times = [seconds for _, seconds in runs]
        rows.append(
            (
                f"{family.__name__.replace('_', ' ').capitalize()}, {size[0]} x {size[1]}",
                len(runs) - len(others),
                f"{mean(shares):.1%}, at worst {min(shares):.1%}" if shares else "",
                f"{median(times):.1f} s, at most {max(times):.1f} s",
            )
        )
    return table(["Table", "Proved the best EFX", "Mean share of the others", "Median time"], rows)


def first_and_last():
    firsts, lasts = [], []
    for seed in range(5000, 5100):
        values = tables.values(tables.points, 8, 10, seed)
        for rows, shares in ((values, firsts), (dict(reversed(values.items())), lasts)):
            instance = efx.Instance.from_values(rows)
            shares.append(instance.value("a0", efx.solve(instance, seed=seed).allocation["a0"]))
    return (
        f"On 100 tables of 8 x 10, a person gets {mean(firsts):.1f} points on average in the first row, "
        f"and {mean(lasts):.1f} in the last.\n"
    )
