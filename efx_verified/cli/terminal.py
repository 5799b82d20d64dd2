"""Lays out results for a terminal."""

import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number
from efx_verified.reporting.overview import needs_overview, overview
from efx_verified.reporting.summary import MOST_ROWS, allocation_rows
from efx_verified.reporting.words import describe_terms
from efx_verified.support import text
from efx_verified.support.lots import merged

WIDTH = 100


def field(label: str, content: str) -> None:
    opening = (label and f"{label}:").ljust(13)
    lines = textwrap.wrap(content, WIDTH - len(opening), break_on_hyphens=False, break_long_words=False)
    print(opening + ("\n" + " " * len(opening)).join(lines))


def _columns(cell: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else not unicodedata.combining(c) for c in cell)


def table(rows: Sequence[Sequence[str]], right_aligned: Sequence[int] = ()) -> None:
    widths = [max(map(_columns, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = []
        for position, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - _columns(cell))
            cells.append(padding + cell if position in right_aligned else cell + padding)
        print("  ".join(cells).rstrip())


def show_reading(instance: Instance) -> None:
    """How the file was understood, so that a misreading shows at once."""
    for label, names in (
        ("Agents", instance.agents),
        ("Chores" if instance.terms.chores else "Goods", merged(instance.goods)),
    ):
        field(label, f"{len(names):,} ({text.listing(names, 4)})" if names else "0")
    if notes := text.choices_among(instance.notes):
        field("Read as", "; ".join(notes))
    if instance.terms:
        field("Terms", "; ".join(describe_terms(instance)))
    show_doubts(instance)


def show_doubts(instance: Instance) -> None:
    """Each on one line, so that its flag can be copied."""
    for doubt in instance.doubts:
        print(f"{'CHECK:':<13}{doubt}.")


def show_layout(layout: dict[str, Any]) -> None:
    """The top left of the sheet with the role of each row and column, and the reasons."""
    rows, columns, corner = layout["rows"], layout["columns"], layout["top_left"]
    shown = columns[: min(len(corner[0]), 7)]
    lines = [
        ["", "", *(f"column {c['column']}" for c in shown)],
        ["", "", *(f"[{c['role']}]" for c in shown)],
    ]
    for row, cells in zip(rows, corner, strict=False):
        lines.append(
            [
                f"row {row['row']}",
                f"[{row['role']}]",
                *(cell and text.shorten(cell, 14) for cell in cells[: len(shown)]),
            ]
        )
    print()
    table(lines)
    print()
    side = f", with goods in {layout['goods_in']}" if layout["goods_in"] else ""
    field("Shape", f"{layout['shape']}{side}: {layout['why']['shape']}")
    field("Cells", f"{layout['cells']}: {layout['why']['cells']}")
    others = [entry for entry in (*columns, *rows) if entry["role"] != "values"]
    for entry in others[:MOST_ROWS]:
        axis = "column" if "column" in entry else "row"
        heading = f"{text.quote(entry['heading'])}: " if entry.get("heading") else ""
        field(f"{axis.capitalize()} {entry[axis]}", f"{heading}{entry['role']} ({entry['why']})")
    field("The rest", "values" if len(others) <= MOST_ROWS else "see --json")
    print()


def show_overview(instance: Instance, bundles: Bundles, floor: Number | None = None) -> None:
    if needs_overview(instance, floor):
        print()
        for label, fact in overview(instance, bundles, floor).facts:
            field(label, fact)


def show_shares(instance: Instance, bundles: Bundles) -> None:
    table(allocation_rows(instance, bundles), right_aligned=[1, 2, 3])


def show_allocation(instance: Instance, bundles: Bundles, floor: Number | None) -> None:
    show_overview(instance, bundles, floor)
    if instance.terms and len(bundles) > MOST_ROWS:
        field("Shares", "--csv lists them all, and `efx report` shows them from the certificate")
    else:
        print()
        show_shares(instance, bundles)
    print()
