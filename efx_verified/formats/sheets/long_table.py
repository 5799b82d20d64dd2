"""A table with a row for each bid: an agent, a good and a value."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from efx_verified.formats.bids import Bids
from efx_verified.formats.options import Options, fold
from efx_verified.formats.sheets import headings
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grid import Grid, Row
from efx_verified.formats.sheets.totals import is_dropped_total
from efx_verified.model.names import clean_name
from efx_verified.model.numbers import Number
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, quote

COLUMNS_ADVICE = "If each row is one bid, name its columns with --columns AGENT,GOOD,VALUE."


class Columns(NamedTuple):
    agent: int
    good: int
    value: int


def long_columns(grid: Grid, cells: CellValues, options: Options) -> Columns | None:
    """Where the three columns are, or None if the table is a matrix."""
    titles, place = grid.header.cells, f"row {grid.header.number}"
    if options.columns is not None:
        folded = list(map(fold, titles))
        for name in options.columns:
            if folded.count(fold(name)) != 1:
                raise InputError(
                    f"{quote(name)} must head exactly one of the columns {listing(titles)}.", place
                )
        return Columns(*(folded.index(fold(name)) for name in options.columns))
    keys = list(map(headings.key, titles))
    roles = (headings.AGENT, headings.GOOD, headings.VALUE)
    found = [[column for column, key in enumerate(keys) if key in words] for words in roles]
    if options.goods_in is not None:
        return None
    if all(len(columns) == 1 for columns in found):
        others = (column for column in range(len(titles)) if [column] not in found)
        if sum(all(cells.is_value(row.cells[column]) for row in grid.rows) for column in others) < 2:
            return Columns(*(columns[0] for columns in found))
    # Three columns with only some of the usual headings could be either shape.
    ends_in_value = [not headings.VALUE.isdisjoint(headings.words(title)[-1:]) for title in titles[1:]]
    partly = len(titles) == 3 and (sum(ends_in_value) == 1 or (found[0] and len(found[1]) == 1))
    if all(found) or (partly and not headings.may_be_total(titles[-1])):
        raise InputError(
            f"the headings are ambiguous. {COLUMNS_ADVICE} For a matrix, say --goods-in columns or rows.",
            place,
        )
    return None


def read_long(grid: Grid, columns: Columns, cells: CellValues, options: Options, bids: Bids) -> None:
    titles = grid.header.cells
    bids.notes.append("agent, good and value in the columns " + ", ".join(quote(titles[k]) for k in columns))
    bids.good_noun = headings.key(titles[columns.good])
    rest = [column for column in range(len(titles)) if column not in columns]
    copies = next((column for column in rest if headings.key(titles[column]) in headings.COPIES), None)
    if ignored := [titles[column] or "(the first)" for column in rest if column != copies]:
        bids.notes.append(f"columns ignored: {listing(ignored)}")
    value = cells.parse(
        (row.cells[columns.value] for row in grid.rows),
        lambda cell: next(grid.place(r, columns.value) for r in grid.rows if r.cells[columns.value] == cell),
    )
    stated_copies: dict[str, str] = {}
    for row in _without_totals(grid.rows, columns, value, options, bids):
        try:
            agent, good = (clean_name(str(row.cells[column])) for column in (columns.agent, columns.good))
            values, cell = bids.values.setdefault(agent, {}), row.cells[columns.value]
            if good in values:
                raise InputError(f"{quote(agent)} already has a value for {quote(good)}. Keep one row.")
            values[good] = value(cell)
            bids.copies.setdefault(good, 1)
            if cells.is_conflict(cell):
                bids.conflicts.add((agent, good))
            if copies is not None and (count := row.cells[copies]):
                bids.set_copies(good, count)
                if stated_copies.setdefault(good, count) != count:
                    raise InputError(f"an earlier row gives {quote(good)} another number of copies.")
        except InputError as error:
            raise error.within(f"row {row.number}") from None


def _without_totals(
    rows: list[Row], columns: Columns, value: Callable[[str], Number], options: Options, bids: Bids
) -> list[Row]:
    """A total is of the whole table, or of the one agent or good that its row names."""
    sides = (columns.agent, columns.good)
    labels = set(filter(headings.may_be_total, {row.cells[side] for row in rows for side in sides}))
    labelled = {
        row.number: row for row in rows if labels and not labels.isdisjoint(row.cells[s] for s in sides)
    }
    sums: Counter[tuple[str, str]] = Counter()
    for row in rows if labelled else ():
        if row.number not in labelled:
            agent, good, cell = (row.cells[column] for column in columns)
            sums.update(dict.fromkeys([(agent, ""), ("", good), ("", "")], value(cell)))
    dropped = set()
    for number, row in labelled.items():
        agent, good = ("" if row.cells[side] in labels else row.cells[side] for side in sides)
        label = next(row.cells[side] for side in sides if row.cells[side] in labels)
        with located(f"row {number}"):
            if is_dropped_total(
                label, [(value(row.cells[columns.value]), sums[agent, good])], options, bids.notes
            ):
                dropped.add(number)
    return [row for row in rows if row.number not in dropped]
