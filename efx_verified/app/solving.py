"""Solves for the page, and gathers what its owner can take away."""

from typing import Any

from efx_verified.app.choices import Choices
from efx_verified.formats.allocations import allocation_csv
from efx_verified.formats.formula_guard import guard_table
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.loading import opened
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.reporting.fine_print import unequal_treatment
from efx_verified.reporting.page import report
from efx_verified.reporting.words import nouns, obstacle_in, verdict_words
from efx_verified.solving.solver import solve


def answer(choices: Choices, data: bytes) -> dict[str, Any]:
    instance = choices.instance(data)
    result = solve(instance, **choices.solving)
    known = {"command": choices.command(), "has_terms": bool(instance.terms), "claim": result.claim}
    if (certificate := result.certificate) is None:
        return known | {"verdict": result.reason}
    files = {"report": report(certificate), "certificate": "".join(json_chunks(certificate))}
    if choices.wants_values:
        files["values"] = _values(choices, data)
    obstacle = obstacle_in(instance, certificate)
    return known | {
        "verdict": verdict_words(certificate),
        "obstacle": obstacle and obstacle.words,
        "notes": certificate["notes"],
        "warnings": unequal_treatment(certificate, nouns(instance)),
        "files": files | ({"csv": allocation_csv(certificate)} if "allocation" in certificate else {}),
    }


def _values(choices: Choices, data: bytes) -> str:
    """What was typed or pasted, made safe to open in a spreadsheet if it is a table."""
    text = data.decode(errors="replace")
    found = opened(data, choices.name, choices.options(), [], choices.ignore_constraints)
    return guard_table(text, found.delimiter) if isinstance(found, Sheet) and found.delimiter else text
