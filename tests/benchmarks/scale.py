"""Whole processes on 100,000 and on a million goods."""

import json
import sys

import efx_verified as efx

from measure import EFX, measure, short_form, table

SIZES = (100_000, 1_000_000)
JSON_LOAD = (sys.executable, "-c", "import json, sys; json.load(open(sys.argv[1], encoding='utf-8'))")


def costs_at(goods, folder):
    files = {family: folder / f"{family}.json" for family in ("hypergraph", "multi-hypergraph", "graph")}
    for family, path in files.items():
        path.write_text(json.dumps(short_form(efx.generate(family, agents=goods // 5, goods=goods))))
    certificate, other, limit = folder / "certificate.json", folder / "other.json", ("--time-limit", "inf")
    commands = {
        "`json.load` of the input": (*JSON_LOAD, files["hypergraph"]),
        "`solve --method hypergraph`": (
            *EFX,
            "solve",
            files["hypergraph"],
            "--method",
            "hypergraph",
            "-o",
            certificate,
        ),
        "`solve` (auto)": (*EFX, "solve", files["hypergraph"], "-o", other, *limit),
        "`json.load` of the certificate": (*JSON_LOAD, certificate),
        "`verify`": (*EFX, "verify", certificate),
        **{
            f"`solve --method {method}`": (
                *EFX,
                "solve",
                files[method],
                "--method",
                method,
                "-o",
                other,
                *limit,
            )
            for method in ("multi-hypergraph", "graph")
        },
        "`inspect`": (*EFX, "inspect", files["hypergraph"]),
    }
    return {
        label: measure(*command, repeat=3 if goods == SIZES[0] else 1) for label, command in commands.items()
    }


def compare(folder):
    small, large = (costs_at(goods, folder) for goods in SIZES)
    rows = []
    for label in small:
        floor = large["`json.load` of the certificate" if label == "`verify`" else "`json.load` of the input"]
        on_same_file = not any(word in label for word in ("json.load", "multi", "method graph"))
        growth = ", ".join(f"{b / a:.1f}x" for a, b in zip(small[label][:2], large[label][:2], strict=True))
        rows.append(
            (
                label,
                small[label],
                large[label],
                growth,
                f"{large[label].seconds / floor.seconds:.1f}x" * on_same_file,
            )
        )
    headings = (
        "Command",
        "100,000 goods",
        "1,000,000 goods",
        "Growth in time, memory",
        "Against its `json.load`",
    )
    return table(headings, rows)
