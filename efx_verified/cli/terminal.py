"""Lays out results for a terminal."""

import textwrap
import unicodedata
from collections.abc import Sequence
from itertools import islice

from efx_verified import text
from efx_verified.model.instance import Instance

MOST_ROWS = 40
_WIDTH = 100


def field(label: str, content: str) -> None:
    opening = (label and f"{label}:").ljust(13)
    lines = textwrap.wrap(content, _WIDTH - len(opening), break_on_hyphens=False, break_long_words=False)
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
    for label, names in (("Agents", instance.agents), ("Goods", instance.goods)):
        field(label, f"{len(names):,} ({text.listing(names, 4)})" if names else "0")


def show_allocation(instance: Instance, allocation: dict[str, list[str]]) -> None:
    rows = [("Agent", "Value", "Goods")]
    for agent, goods in islice(allocation.items(), MOST_ROWS):
        value = text.number(instance.value(agent, goods))
        rows.append((text.shorten(agent, 30), value, text.listing(goods, 6) or "-"))
    print()
    table(rows, right_aligned=[1])
    if len(allocation) > MOST_ROWS:
        print(
            f"... and {text.plural(len(allocation) - MOST_ROWS, 'more agent')}; -o or --json gives them all."
        )
    print()
