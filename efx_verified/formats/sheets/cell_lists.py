"""Cells that name goods: one each, a ranked list, or a tier of equals."""

import re
from collections.abc import Sequence

from efx_verified.formats.sheets.cell_kinds import is_missing

SEPARATORS = ";\n>|,"  # the first that is there counts


def separator_of(cells: Sequence[str]) -> str | None:
    spaced = all(re.fullmatch("[0-9 ]*", cell) for cell in cells)
    return next((mark for mark in (" " if spaced else SEPARATORS) if any(mark in c for c in cells)), None)


def _are_named(names: Sequence[str]) -> list[str]:
    stripped = (str(name).strip() for name in names)
    return [name for name in stripped if name not in ("", "-", "\u2013") and not is_missing(name)]


def tier(cell: str, separators: str | None) -> list[str]:
    """The goods of a cell, where any of these characters may stand between two."""
    return _are_named(re.split(f"[{re.escape(separators)}]", cell) if separators else [cell])


def ranked(cells: Sequence[str], separator: str | None) -> list[tuple[int, str]]:
    """The goods that one agent's cells name, each with its rank. An empty place keeps the ranks after it.

    A lone cell is a list in order, such as "1. Bees, 2. Tides" or "Maps > Bees = Tides". Several are tiers.
    """
    if separator is not None and len(cells) == 1:
        cells = [re.sub(r"^\s*[0-9]{1,2}[.)] +", "", part) for part in cells[0].split(separator)]
        separator = "=" if separator == ">" else None
    return [(rank, name) for rank, cell in enumerate(cells, start=1) for name in tier(cell, separator)]
