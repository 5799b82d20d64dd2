"""Real bids and dense tables beside the plain flow and fairpyx, a large conference, and a hard refutation.

Needs the generators and the third-party data in ../shared.
"""

import json
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import efx_verified as efx

from measure import EFX, measure, table

PROJECT = Path(__file__).resolve().parents[2]
SHARED = PROJECT.parent / "shared"
PEER_SECONDS = 120

# Each reads the instance from a certificate, and writes an allocation with the seconds that its method took.
_FLOW = """
import json, sys, time
import efx_verified as efx
from efx_verified.heuristics.starting.starts import Starts
from efx_verified.model.rules import Rules
from efx_verified.support.runtime import Deadline
instance = efx.Instance.from_dict(json.load(open(sys.argv[1]))["instance"])
start = time.perf_counter()
bundles = Starts(Rules(instance), False, 0, Deadline()).first().bundles
json.dump([instance.name_bundles(bundles), time.perf_counter() - start], open(sys.argv[2], "w"))
"""
# fairpyx has only upper bounds. A small value on every pair makes it fill the seats.
_PEER = f"""
import json, signal, sys, time
from fractions import Fraction
import fairpyx
from fairpyx.algorithms import iterated_maximum_matching
signal.alarm({PEER_SECONDS})
raw = json.load(open(sys.argv[1]))["instance"]
agents, goods = raw["agents"], list(raw["goods"])
fill = all(raw.get("seats", {{}}).get(good, [1])[0] for good in goods)
rows = {{a: raw["valuations"][a]["values"] for a in agents}}
values = {{a: {{g: int(Fraction(rows[a].get(g, 0)) * 10**5) + fill for g in goods}} for a in agents}}
clashes = {{g: [h for pair in raw.get("clashes", []) if g in pair for h in pair if h != g] for g in goods}}
instance = fairpyx.Instance(
    valuations=values,
    agent_capacities={{a: raw["loads"][a][1] for a in agents}},
    item_capacities={{g: raw["seats"][g][1] for g in goods}},
    agent_conflicts=raw.get("conflicts", {{}}),
    item_conflicts=clashes,
)
start = time.perf_counter()
allocation = fairpyx.divide(iterated_maximum_matching, instance=instance)
json.dump([allocation, time.perf_counter() - start], open(sys.argv[2], "w"))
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
        "PrefLib 00037-2": (data / "preflib" / "00037-00000002.cat", reviewing),
        "PrefLib 00037-3, the `pc-*`": (folder / "pc.csv", reviewing | {"scores": "yes=2,maybe=1"}),
        "PrefLib 00038-1": (data / "preflib" / "00038-00000001.soi", {"seats": "0-1", "load": 1}),
        "fairpyx's Ariel courses": (data / "fairpyx" / "ariel_5783_input.json", {}),
        "The same, each student ten times": (folder / "tenfold.json", {}),
    }


def outcome(instance, allocation, cost, highest):
    audit, total = efx.check(instance, allocation), sum(instance.value(*pair) for pair in allocation.items())
    infeasible = "" if audit.feasible else ", breaks a bound"
    return f"{float(100 * total / highest):.1f}%, {audit.envious_pairs:,} pairs, {cost}{infeasible}"


def beside_others(folder, fairpyx, *arguments):
    """The size and a cell for each method, and what ours cost."""
    path, answer = folder / "c.json", folder / "answer.json"
    cost = measure(*EFX, "solve", *arguments, "-o", path)
    certificate = json.loads(path.read_text())
    instance = efx.Instance.from_dict(certificate.pop("instance"))
    highest = Fraction(certificate["notes"]["total_without_fairness"])
    size = f"{len(instance.agents):,} x {len(instance.goods):,}"
    cells = [size, outcome(instance, certificate["allocation"], cost, highest)]
    for python, program in ((sys.executable, _FLOW), (fairpyx, _PEER)):
        theirs = measure(python, "-c", program, path, answer, expect=(0, -signal.SIGALRM))
        if theirs.code:
            cells.append(f"none in {PEER_SECONDS} s, {theirs.megabytes:,.0f} MB")
        else:
            allocation, seconds = json.loads(answer.read_text())
            cells.append(outcome(instance, allocation, theirs._replace(seconds=seconds), highest))
    return cells, cost


_HEADINGS = ["Data", "Size", "`efx solve`", "The plain flow", "fairpyx"]


def real_bids(folder, fairpyx):
    rows = []
    for name, (path, options) in data_sets(folder).items():
        flags = [word for flag, value in options.items() for word in (f"--{flag}", value)]
        rows.append([name, *beside_others(folder, fairpyx, path, *flags)[0]])
    return table(_HEADINGS, rows)


def dense(folder, fairpyx):
    rows, costs = [], {}
    for kind, *size in (
        ("conference", "200", "150"),
        ("conference", "1000", "1500"),
        ("conference", "3000", "5000"),
        ("courses", "700", "100"),
        ("courses", "1700", "350"),
    ):
        command = [sys.executable, SHARED / "hard" / "dense.py", kind, *size, folder / kind]
        arguments = subprocess.check_output(command, text=True).split()
        cells, costs[size[0]] = beside_others(folder, fairpyx, *arguments, "--time-limit", 600)
        rows.append([kind.capitalize(), *cells])
    small, large = costs["1000"], costs["3000"]
    return table(_HEADINGS, rows) + (
        "\nThe third row has ten times the scores of the second. It takes "
        f"{large.seconds / small.seconds:.1f} times as long and "
        f"{large.megabytes / small.megabytes:.1f} times the memory.\n"
    )


def quotas(folder):
    rows = []
    for kind, *size in (("school", "900", "60"), ("theses", "400", "720"), ("seniors", "600", "660")):
        command = [sys.executable, SHARED / "hard" / "quotas.py", kind, *size, "1"]
        (folder / "i.json").write_bytes(subprocess.check_output(command))
        cost = measure(*EFX, "solve", folder / "i.json", "-o", folder / "c.json")
        certificate = json.loads((folder / "c.json").read_text())
        instance = efx.Instance.from_dict(certificate["instance"])
        highest = Fraction(certificate["notes"]["total_without_fairness"])
        cell = outcome(instance, certificate["allocation"], cost, highest)
        rows.append([kind.capitalize(), " x ".join(size), cell])
    return table(_HEADINGS[:3], rows)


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


def pages(folder):
    command = [sys.executable, SHARED / "hard" / "generate.py", "conference", "1000", "1000", "1"]
    (folder / "i.json").write_bytes(subprocess.check_output(command))
    solving = [*EFX, "solve", folder / "i.json", "--seats", 3, "--load", "even"]
    book = measure(*solving, "--xlsx", folder / "r.xlsx")
    personal = measure(*solving, "--personal", folder / "pages")
    size = max(page.stat().st_size for page in (folder / "pages").iterdir())
    return (
        f"For 1,000 reviewers and papers, a solve with `--xlsx` takes {book.seconds:.1f} s.\n"
        f"With `--personal` it takes {personal.seconds:.1f} s, and a page has about {size / 1000:.0f} kB.\n"
    )


def costs(folder, *arguments):
    solving = measure(*EFX, "solve", *arguments, "-o", folder / "c.json", expect=(0, 1))
    return solving, measure(*EFX, "verify", folder / "c.json")
