"""From a sheet to bids, in three steps: infer a layout, apply it, and ask for a second opinion."""

from collections.abc import Collection
from functools import partial

from efx_verified.formats.bids import Bids
from efx_verified.formats.options import Options, fold
from efx_verified.formats.sheets.applying import apply_layout
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.doubting.opinion import as_notes, second_opinion
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.inferring.inference import infer_layout
from efx_verified.formats.sheets.known_headings import is_known
from efx_verified.formats.sheets.layout import Layout
from efx_verified.formats.terms import Read
from efx_verified.model.instance import Instance
from efx_verified.support.text import joined, listing, plural, quote


def read_sheet(sheet: Sheet, options: Options, notes: list[str]) -> Read:
    cells, bids = CellValues(options, sheet, notes), Bids(notes)
    layout, doubts = infer_layout(sheet, cells, options)
    notes += _described(sheet, layout)
    notes += as_notes(doubts)
    apply_layout(sheet, layout, cells, bids)
    read = bids.read()
    read.bids.layout = layout.to_json(sheet)

    def review(instance: Instance, used: Collection[str], seats_given: bool) -> tuple[str, ...]:
        found = second_opinion(sheet, layout, options, partial(is_known, layout), instance, used, seats_given)
        before, after = _ignored(sheet, layout), _ignored(sheet, layout, used)
        return tuple(kept for note in found for kept in (after if note in before else [note]))

    return read._replace(review=review)


def _ignored(sheet: Sheet, layout: Layout, used: Collection[str] = ()) -> list[str]:
    """A note on the columns that were left out, but for those that quotas go by."""
    titles = [
        layout.headings.get(line.at) or sheet.address(line)
        for line, (role, why) in sorted(layout.roles.items())
        if line.axis == "column" and role == "ignore" and why != "a total"
    ]
    titles = [title for title in titles if fold(title) not in map(fold, used)]
    return [f"columns ignored: {listing(titles)}"] * bool(titles)


def _described(sheet: Sheet, layout: Layout) -> list[str]:
    def titles(role: str) -> list[str]:
        return [quote(layout.headings[column]) for column in layout.columns(role)]

    rows = {at: choice for (axis, at), choice in sorted(layout.roles.items()) if axis == "row"}
    header = [at for at, choice in rows.items() if choice.what == "header"]
    numbers = joined([str(sheet.numbers[at]) for at in header])
    notes = (
        []
        if header == [0]
        else [f"the header is row{'s' * (len(header) > 1)} {numbers}" if header else "no header"]
    )
    if skipped := sum(choice.why == "a title" for choice in rows.values()):
        notes.append(f"{plural(skipped, 'row')} above it skipped")
    if layout.shape.what == "matrix":
        notes.append(
            "goods in rows, agents in columns"
            if layout.goods_in == "rows"
            else "agents in rows, goods in columns"
        )
    elif layout.shape.what == "bids":
        notes.append(
            "agent, good and value in the columns "
            f"{', '.join([' with '.join(titles('names')), *titles('goods'), *titles('values')])}"
        )
    elif layout.goods_in == "rows":
        notes.append("agents in columns, and their choices in rows")
    else:
        choices = listing([layout.headings[c] for c in layout.columns("choice")], 3)
        notes.append(
            f"agents in {joined(titles('names'))}" + f", and their choices in {choices}" * bool(choices)
        )
    if layout.cells.what != "values":
        notes.append(f"the cells are {layout.cells.what}, since {layout.cells.why}")
    names = layout.columns("names") or [min(layout.headings)]
    left_out = []
    for line, (role, why) in sorted(layout.roles.items()):
        cells = (
            [layout.headings.get(line.at, "")]
            if line.axis == "column"
            else [sheet.rows[line.at][c] for c in names]
        )
        label = " ".join(filter(None, cells)) or sheet.address(Line(*line))
        if role == "ignore" and (why == "a total" or (line.axis == "row" and why != "a title")):
            left_out.append(
                f"{quote(label)} left out "
                f"{'as' if why.startswith('a ') and 'flag' not in why else 'since'} {why}"
            )
        elif role in ("seats", "load", "least", "entitlement", "conflict", "pin"):
            exact = "exact " * (layout.manners.get(line) == "exact")
            notes.append(f"{quote(label)} read as {exact}{role}")
    left_out = list(dict.fromkeys(left_out))
    more = [f"{len(left_out) - 4:,} more rows left out"] * (len(left_out) > 4)
    return notes + _ignored(sheet, layout) + left_out[:4] + more
