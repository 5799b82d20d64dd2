"""The first step in reading a sheet: infer its layout. A flag overrules one choice, and no other."""

from collections import defaultdict

from efx_verified.formats.options import Options
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.inferring import bid_shape, choice_shape, headings
from efx_verified.formats.sheets.inferring.draft import FLAGGED, Draft, roles_by_address
from efx_verified.formats.sheets.inferring.header import Header, find_header, is_units
from efx_verified.formats.sheets.inferring.matrix_lines import judge_lines
from efx_verified.formats.sheets.inferring.matrix_shape import Matrix
from efx_verified.formats.sheets.inferring.meaning import meaning_of_cells
from efx_verified.formats.sheets.inferring.summaries import either
from efx_verified.formats.sheets.layout import Choice, Layout
from efx_verified.formats.sheets.marks import TICKS
from efx_verified.formats.sheets.restoring import refuse_undivided, restore_cells
from efx_verified.support.errors import InputError
from efx_verified.support.text import plural


def infer_layout(sheet: Sheet, cells: CellValues, options: Options) -> tuple[Layout, list[str]]:
    """The layout, and the doubts about it. Each doubt names the flag that settles it."""
    refuse_undivided(sheet)
    header = _header(sheet, cells, options)
    restore_cells(sheet, header.rows, header.body, header.titles, cells)
    draft = Draft(sheet, header, cells, options)
    _set_aside_units(draft)
    goods_in = separator = None
    hotcrp = False
    if options.columns is None and (shape := choice_shape.find_choices(draft)):
        if any(line.axis == "row" and role.what == "choice" for line, role in draft.roles.items()):
            goods_in = "rows"
        else:
            separator = choice_shape.assign_roles(draft)
        if options.cells == "costs":
            raise InputError(
                "the cells name choices, which cannot be costs. Give a cost for each chore.", "--chores"
            )
        meaning = Choice("ranks", "choices stand in order")
        if options.cells or not (goods_in or draft.columns("choice")):
            meaning = Choice(options.cells, FLAGGED) if options.cells else Choice("values", shape.why)
    else:
        _refuse_short_rows(draft)
        if found := bid_shape.find_bid_columns(draft):
            shape, meaning = Choice("bids", found.why), _bids(draft, found)
            hotcrp = headings.key(draft.titles[found.value]) in ("preference", "pref") or bool(
                draft.columns("conflict")
            )
        else:
            judge_lines(matrix := Matrix(draft))
            shape, meaning, goods_in = Choice("matrix", matrix.why), _matrix(draft, matrix), matrix.goods_in
    for line in sheet.hidden:
        if draft.role(line) == "values" and (line.axis == "row" or line.at in draft.titles):
            draft.doubt(line, f"is hidden in the sheet, but is read. {either(draft, line)}")
    # A name in two parts is joined in the order of `names`.
    titles = {column: draft.titles[column] for column in [*draft.names, *draft.titles]}
    for line, (role, _) in draft.roles.items():
        if role in ("seats", "load") and headings.is_exact(draft.label(line)):
            draft.manners[line] = "exact"
    layout = Layout(
        shape,
        meaning,
        goods_in,
        titles,
        draft.roles,
        separator,
        hotcrp,
        draft.doubted,
        draft.stated,
        draft.rounds,
        draft.manners,
    )
    return layout, draft.doubts


def _header(sheet: Sheet, cells: CellValues, options: Options) -> Header:
    stated = roles_by_address(sheet, options)
    if sheet.has_own_header:
        stated.setdefault(Line("row", 0), "header")
    by_position = bid_shape.positions(options.columns, sheet.width)
    if by_position and cells.is_value(sheet.rows[0][by_position[2]]):
        stated.setdefault(Line("row", 0), "values")
    return find_header(sheet, cells.is_value, stated)


def _set_aside_units(draft: Draft) -> None:
    line = Line("row", draft.header.body[0])
    label, *rest = (draft.sheet.rows[line.at][column] for column in draft.titles)
    said = set(filter(None, rest))
    # With no name beside it, any one word over all the columns will do, and so will a rule of dashes.
    is_filler = not any(map(str.isalnum, label)) and (
        not any(character.isalnum() or character in TICKS for cell in said for character in cell)
        or (len(said) == 1 < len(rest) and all(rest) and not draft.cells.is_value(rest[0]))
    )
    if said and (is_filler or is_units(rest)) and len(draft.header.body) > 1:
        draft.assign(line, "ignore", "it is a row of units")


def _refuse_short_rows(draft: Draft) -> None:
    sheet, width = (
        draft.sheet,
        max(c for c in draft.titles if Line("column", c) not in draft.stated or c == min(draft.titles)) + 1,
    )
    for row in draft.rows() if sheet.delimiter else ():
        if sheet.lengths[row] < width:
            raise InputError(
                f"it has {plural(sheet.lengths[row], 'cell')}, but the header has {width}. "
                "A blank cell needs its separator too. Is the file cut short, or is --delimiter needed?",
                sheet.address(Line("row", row)),
            )


def _bids(draft: Draft, found: bid_shape.BidColumns) -> Choice:
    bid_shape.assign_roles(draft, found)
    by_agent: dict[str, list[str]] = defaultdict(list)
    name = ""
    for row in draft.rows():
        name = draft.label(Line("row", row)) or name
        by_agent[name].append(draft.sheet.rows[row][found.value])
    goods = list(dict.fromkeys(draft.column(found.good)))
    return meaning_of_cells(
        draft, draft.titles[found.value], draft.titles[found.good], goods, by_agent.values
    )


def _matrix(draft: Draft, matrix: Matrix) -> Choice:
    agents, goods = matrix.agents, matrix.goods
    corner = " ".join(draft.titles[column] for column in draft.names[:1])
    noun, _, remark = corner.partition("(")
    return meaning_of_cells(
        draft,
        f"{draft.question} {remark}" + f" {noun}" * (not headings.is_label(noun)),
        noun.strip() if matrix.goods_in == "rows" else "",
        [draft.label(good) for good in goods],
        lambda: ([draft.sheet.cell(agent, good.at) for good in goods] for agent in agents),
    )
