"""What `efx hunt` writes and shows, be it of one shape or of a sweep."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from efx_verified.certifying.certificate import Certificate
from efx_verified.cli import output, terminal
from efx_verified.research.hunting.question import FOUND, OPEN, RULED_OUT
from efx_verified.research.resuming import Record
from efx_verified.support import text
from efx_verified.support.files import check_destination

_MOST_ROWS = 12


def write_without(
    path: str,
    goods: Iterable[str],
    without: Iterable[tuple[Sequence[str], Certificate]],
    inputs: Sequence[str],
) -> None:
    """Beside the certificate at `path`, one for each choice of leftovers, named by their numbers."""
    number_of, whole = {good: str(number) for number, good in enumerate(goods, start=1)}, Path(path)
    for left, certificate in without:
        name = str(whole.with_stem("-".join([whole.stem, "without", *(number_of[good] for good in left)])))
        check_destination(name, inputs)
        output.write_json(name, certificate)


def show_values(certificate: Certificate, is_saved: bool) -> None:
    valuations = certificate["instance"]["valuations"]
    terminal.table(
        [(text.shorten(agent), _values(valuation, is_saved)) for agent, valuation in valuations.items()]
    )


def _values(valuation: dict[str, Any], is_saved: bool) -> str:
    if "values" in valuation:
        return "  ".join(f"{text.shorten(good)}: {value}" for good, value in valuation["values"].items())
    if len(rows := valuation["bundles"]) > _MOST_ROWS and is_saved:
        return f"a table of {len(rows):,} bundles"
    return "  ".join(f"{text.braces(row['goods'])}: {row['value']}" for row in rows)


def show_symmetries(symmetries: Sequence[Record]) -> None:
    """The one that gave a counterexample, or else a tally for each permutation of the agents."""
    if found := [symmetry for symmetry in symmetries if symmetry["status"] == FOUND]:
        rings = (_cycle(list(map(text.braces, ring))) for ring in found[0]["goods"])
        terminal.field("Symmetry", f"agents {_cycles(found[0])}; goods {'; '.join(rings)}")
        return
    statuses: dict[str, list[str]] = {}
    for symmetry in symmetries:
        statuses.setdefault(_cycles(symmetry), []).append(symmetry["status"])
    rows = [
        (agents, *(f"{listed.count(status):,}" for status in (RULED_OUT, OPEN)))
        for agents, listed in statuses.items()
    ]
    if rows:
        terminal.table([("Agents", "Ruled out", "Open"), *rows], right_aligned=(1, 2))


def _cycle(members: list[str]) -> str:
    return " -> ".join(members + members[:1] * (len(members) > 1))


def _cycles(symmetry: Record) -> str:
    return "; ".join(_cycle(list(map(text.shorten, cycle))) for cycle in symmetry["agents"]) or "all in place"
