"""Both checkers on large certificates, and on ones that are built to be costly."""

import json
import sys
from pathlib import Path

import efx_verified as efx
from efx_verified import checker

import awkward
from measure import measure, table

sys.path.append(str(Path(__file__).parent.parent))

import costly
from coq.programs import EFXCHECK


def by_theorem_1(instance):
    return efx.solve(instance, method="hypergraph").certificate


LARGE = {
    "That many goods, by Theorem 1": lambda size: by_theorem_1(
        efx.generate("hypergraph", agents=size // 5, goods=size)
    ),
    "A hub with that many goods": lambda size: by_theorem_1(efx.Instance.from_values(awkward.hub(size))),
}
COSTLY = {
    name.capitalize(): make
    for name, make in costly.KINDS.items()
    if name in costly.PROOFS or name.endswith("bonus")
}


def compare(folder, cases):
    rows, programs = [], ([sys.executable, checker.__file__], [EFXCHECK])
    for name, make in cases.items():
        paths = [folder / "small.json", folder / "large.json"]
        for path, size in zip(paths, (10_000, 100_000), strict=True):
            path.write_text(json.dumps(make(size)))
        costs = [measure(*program, path, repeat=2) for program in programs for path in paths]
        rows.append(
            [
                name,
                f"{paths[1].stat().st_size / 1e6:.1f} MB",
                *costs,
                f"{costs[3].seconds / costs[1].seconds:.1f}x",
            ]
        )
    headings = [
        "`checker.py`, size 10,000",
        "100,000",
        "`efxcheck`, size 10,000",
        "100,000",
        "Against `checker.py`",
    ]
    return table(["Certificate", "Larger file", *headings], rows)
