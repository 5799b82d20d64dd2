"""Real bids beside the plain flow and fairpyx, a large conference, and the hardest refutation.

Needs the third-party data in ../shared.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import efx_verified as efx
from efx_verified.heuristics.starting.starts import Starts
from efx_verified.model.rules import Rules
from efx_verified.support.runtime import Deadline

from measure import EFX, measure, table

PROJECT = Path(__file__).resolve().parents[2]
SHARED = PROJECT.parent / "shared"

# fairpyx has only upper bounds. A small value on every pair makes it fill the seats.
_PEER = """
import json, sys, time
import fairpyx
from fairpyx.algorithms import iterated_maximum_matching
raw = json.load(sys.stdin)
agents, goods = raw["agents"], list(raw["goods"])
fill = all(raw.get("seats", {}).get(good, [1])[0] for good in goods)
values = {a: {g: raw["valuations"][a]["values"].get(g, 0) * 1000 + fill for g in goods} for a in agents}
clashes = {g: [h for pair in raw.get("clashes", []) if g in pair for h in pair if h != g] for g in goods}
instance = fairpyx.Instance(
    valuations=values,
    agent_capacities={a: raw["loads"][a][1] for a in agents},
    item_capacities={g: raw["seats"][g][1] for g in goods},
    agent_conflicts=raw.get("conflicts", {}),
    item_conflicts=clashes,
)
start = time.perf_counter()
allocation = fairpyx.divide(iterated_maximum_matching, instance=instance)
json.dump([allocation, time.perf_counter() - start], sys.stdout)
"""


def data_sets(folder):
    data, reviewing = SHARED / "data", {"seats": 3, "load": "even"}
    lines = (data / "preflib" / "00037-00000003.csv").read_text().splitlines(keepends=True)
    (folder / "pc.csv").write_text("".join(line for line in lines if line.startswith(("Bidder", "pc-"))))
    courses = json.loads((data / "fairpyx" / "ariel_5783_input.json").read_text())
    for field in ("valuations", "agent_capacities", "agent_conflicts"):
        courses[field] = {f"{name}-{k}": entry for name, entry in courses[field].items() for k in range(10)}
    (folder / "tenfold.json").write_text(json.dumps(courses))
    return {
        "PrefLib 00039-1": (data / "preflib" / "00039-00000001.cat", reviewing),
        "PrefLib 00039-3": (data / "preflib" / "00039-00000003.cat", reviewing),
        "PrefLib 00037-3, the `pc-*`": (folder / "pc.csv", reviewing | {"scores": "yes=2,maybe=1"}),
        "PrefLib 00038-1": (data / "preflib" / "00038-00000001.soi", {"seats": "0-1", "load": 1}),
        "fairpyx's Ariel courses": (data / "fairpyx" / "ariel_5783_input.json", {}),
        "The same, each student ten times": (folder / "tenfold.json", {}),
    }


def outcome(instance, allocation, seconds, highest):
    audit, total = efx.check(instance, allocation), sum(instance.value(*pair) for pair in allocation.items())
    infeasible = "" if audit.feasible else ", breaks a bound"
    return f"{100 * total / highest:.1f}%, {audit.envious_pairs:,} pairs, {seconds:.2f} s{infeasible}"


def real_bids(folder, fairpyx):
    rows = []
    for name, (path, options) in data_sets(folder).items():
        flags = [word for flag, value in options.items() for word in (f"--{flag}", value)]
        cost = measure(*EFX, "solve", path, *flags, "-o", folder / "c.json")
        certificate = json.loads((folder / "c.json").read_text())
        instance, start = efx.Instance.from_dict(certificate["instance"]), time.perf_counter()
        flow = instance.name_bundles(Starts(Rules(instance), False, 0, Deadline()).first().bundles)
        seconds, highest = time.perf_counter() - start, certificate["notes"]["total_without_fairness"]
        printed = subprocess.check_output(
            [fairpyx, "-c", _PEER], input=json.dumps(certificate["instance"]), text=True
        )
        results = [(certificate["allocation"], cost.seconds), (flow, seconds), json.loads(printed)]
        size = f"{len(instance.agents)} x {len(instance.goods)}"
        rows.append(
            [name, size, f"{highest:,}", *(outcome(instance, *result, highest) for result in results)]
        )
    return table(["Data", "Size", "Highest total", "`efx solve`", "The plain flow", "fairpyx"], rows)


def large(folder):
    rows = []
    for size in (1000, 10_000):
        command = [sys.executable, SHARED / "hard" / "generate.py", "conference", str(size), str(size), "1"]
        (folder / "i.json").write_bytes(subprocess.check_output(command))
        rows.append(
            [
                f"A conference of {size:,} reviewers and papers",
                *costs(folder, folder / "i.json", "--seats", 3, "--load", "even"),
            ]
        )
    rows.append(
        [
            "`chores-none-4x13`, refuted",
            *costs(folder, PROJECT / "certificates" / "chores-none-4x13" / "instance.json"),
        ]
    )
    return table(["Instance", "Solve, check and write", "Verify"], rows)


def costs(folder, *arguments):
    solving = measure(*EFX, "solve", *arguments, "-o", folder / "c.json", expect=(0, 1))
    return solving, measure(*EFX, "verify", folder / "c.json")
