"""Signs that rows were taken for what they are not: two people for one, or any remark for a mark."""

import re
from collections.abc import Iterator

from efx_verified.formats.options import flag_with, fold
from efx_verified.formats.sheets.cell_kinds import is_address, is_date
from efx_verified.formats.sheets.doubting.reading import Doubt, Reading
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.support.text import listing, quote

_LONGEST_NAME = 3  # words


def namesakes(reading: Reading) -> Iterator[Doubt]:
    """Two rows share a name, and differ in a column of text beside it."""
    names = reading.layout.columns("names")
    if not names or reading.layout.goods_in == "rows":
        return
    for column in (max(names) + 1, min(names) - 1):
        if column not in reading.left_out or not (found := _two_under_one_name(reading, column)):
            continue
        name, first, second, dropped = found
        both = " ".join(reading.flag(c, "names") for c in sorted([*names, column]))
        confirming = [flag_with("role", f"{reading.sheet.address(line)}=ignore") for line in dropped]
        outcome = "only the last answer counts" if dropped else "is read as one agent"
        yield Doubt(
            f"{reading.mention(column)} has both {quote(first)} and {quote(second)} for {quote(name)}, "
            f"{'and' if dropped else 'who'} {outcome}. If these are two people, say {both}; "
            f"to confirm the reading, {' '.join(confirming) or reading.flag(column, 'ignore')}",
            dropped or [Line("column", column)],
        )


def _two_under_one_name(reading: Reading, column: int) -> tuple[str, str, str, list[Line]] | None:
    """The name, the two cells, and the row that gave way to the other, if one did."""
    rows, names = reading.sheet.rows, reading.layout.columns("names")
    dropped = [
        line
        for line, role in reading.layout.roles.items()
        if line.axis == "row" and role.what == "ignore" and line not in reading.layout.stated
    ]
    if reading.shape != "bids" and not dropped:
        return None
    pairs = dict.fromkeys(zip(reading.names, reading.cells(column), strict=True))
    # A part of a name is on every row of its owner. A remark or a title changes from bid to bid.
    if reading.shape == "bids" and (
        2 * len(pairs) > min(3 * len(set(reading.names)), len(reading.rows)) or not all(reading.cells(column))
    ):
        return None
    others = [
        (" ".join(filter(None, (rows[line.at][c] for c in names))), rows[line.at][column], [line])
        for line in dropped
    ]
    seen: dict[str, str] = {}
    for name, cell, lines in [*((name, cell, []) for name, cell in pairs), *others]:
        if name and _may_be_a_name(cell) and fold(other := seen.setdefault(fold(name), cell)) != fold(cell):
            return name, cell, other, lines
    return None


def _may_be_a_name(cell: str) -> bool:
    is_short = len(cell.split()) <= _LONGEST_NAME
    return is_short and bool(re.search(r"[^\W\d]", cell)) and not is_date(cell) and not is_address(cell)


def mixed_marks(reading: Reading) -> Iterator[Doubt]:
    """A mark is there or not. With more kinds of cell, some may mean the opposite of the others."""
    for role in ("conflict", "pin") if reading.shape == "bids" else ():
        for column in reading.columns(role):
            counts = reading.counts(column)
            is_doubted = any(f"column {reading.title(column)}" in doubt for doubt in reading.instance.doubts)
            if reading.is_settled(column) or is_doubted or len(counts) < 2:
                continue
            binding, scored = (
                _binding(reading, column, role),
                {*reading.options.points, *reading.options.barring},
            )
            if len(binding) > 1 and not scored.issuperset(binding):
                finding = (
                    f"is read as marks, but several different things count as a {role}: "
                    f"{listing(binding, 4)}. Clear any cell that is none"
                )
                yield reading.doubt(column, finding, {"ignore": "none is"}, role)


def _binding(reading: Reading, column: int, role: str) -> list[str]:
    """The things in the column that stand only beside pairs which the instance binds."""
    instance = reading.instance
    bound = instance.terms.conflicts if role == "conflict" else instance.terms.pins
    agents, goods = list(map(fold, instance.agents)), list(map(fold, instance.goods))
    pairs = {(agents[agent], goods[good]) for agent, held in bound.items() for good in held}
    rows = zip(reading.names, reading.cells(reading.columns("goods")[0]), reading.cells(column), strict=True)
    free = {
        fold(cell)
        for agent, good, cell in rows
        if cell and agent and good and (fold(agent), fold(good)) not in pairs
    }
    return [mark for mark in reading.counts(column) if mark not in free]
