"""From a sheet to bids, in three steps: infer a layout, apply it, and ask for a second opinion."""

from functools import partial

from efx_verified.formats.bids import Bids
from efx_verified.formats.options import Options
from efx_verified.formats.sheets.applying import apply_layout
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.doubting.opinion import as_notes, second_opinion
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.inferring.inference import infer_layout
from efx_verified.formats.sheets.layout import Layout
from efx_verified.formats.terms import Read
from efx_verified.support.text import joined, listing, plural, quote


def read_sheet(sheet: Sheet, options: Options, notes: list[str]) -> Read:
    cells, bids = CellValues(options, sheet, notes), Bids(notes)
    layout, doubts = infer_layout(sheet, cells, options)
    notes += _described(sheet, layout)
    notes += as_notes(doubts)
    apply_layout(sheet, layout, cells, bids)
    read = bids.read()
    read.bids.layout = layout.to_json(sheet)
    return read._replace(review=partial(second_opinion, sheet, layout, options, partial(_is_known, layout)))


def _is_known(layout: Layout, column: int) -> bool:
    """Whether its heading is understood: as a choice's place, or as a fact that binds nobody."""
    heading = layout.headings[column]
    if layout.role(Line("column", column)) == "choice":
        return headings.ordinal(heading) is not None
    tests = (headings.is_remark, headings.is_serial, headings.is_form_field, headings.asks_for_name)
    return any(test(heading) for test in tests) or heading.casefold() in headings.AGENT_FACTS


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
        notes.append(
            f"agents in {joined(titles('names'))}, and their choices in "
            f"{listing([layout.headings[c] for c in layout.columns('choice')], 3)}"
        )
    if layout.cells.what != "values":
        notes.append(f"the cells are {layout.cells.what}, since {layout.cells.why}")
    names = layout.columns("names") or [min(layout.headings)]
    ignored, left_out = [], []
    for line, (role, why) in sorted(layout.roles.items()):
        cells = (
            [layout.headings.get(line.at, "")]
            if line.axis == "column"
            else [sheet.rows[line.at][c] for c in names]
        )
        label = " ".join(filter(None, cells)) or sheet.address(Line(*line))
        if role == "ignore" and line.axis == "column" and why != "a total":
            ignored.append(label)
        elif role == "ignore" and why != "a title":
            left_out.append(
                f"{quote(label)} left out "
                f"{'as' if why.startswith('a ') and 'flag' not in why else 'since'} {why}"
            )
        elif role in ("seats", "load", "entitlement", "conflict"):
            notes.append(f"{quote(label)} read as {role}")
    left_out = list(dict.fromkeys(left_out))
    more = [f"{len(left_out) - 4:,} more rows left out"] * (len(left_out) > 4)
    return notes + [f"columns ignored: {listing(ignored)}"] * bool(ignored) + left_out[:4] + more
