"""How a file was read, for the page: its cells and roles, each doubt with its place, and its terms."""

import re
from contextlib import suppress
from typing import Any

from efx_verified.app.choices import Choices
from efx_verified.app.remedies import parts_of
from efx_verified.formats.loading import opened
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.inferring.inference import infer_layout
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.instance import Instance
from efx_verified.model.valuations import Additive
from efx_verified.reporting.inspection import about_terms
from efx_verified.support import text
from efx_verified.support.errors import InputError

_MOST_CELLS, _MOST_COLUMNS = 400_000, 1000  # that are sent to be shown
_MOST_NAMES = 5000


def describe(choices: Choices, data: bytes) -> dict[str, Any]:
    """Even a file that is refused shows its sheet, since a click there may be all that it needs."""
    view, (sheet, layout) = dict[str, Any](), _sheet_of(choices, data)
    if sheet is not None:
        view["grid"] = _grid_of_sheet(sheet, layout)
    try:
        instance = choices.instance(data, with_terms=False)
    except InputError as error:
        return view | {"error": _placed(str(error), sheet, layout)}
    return view | {
        "grid": view.get("grid") or _grid_of_values(instance),
        "agents": {"count": len(instance.agents), "names": instance.agents[:_MOST_NAMES]},
        "goods": {"count": len(instance.goods), "names": instance.goods[:_MOST_NAMES]},
        "notes": parts_of("; ".join(text.choices_among(instance.notes))),
        "doubts": [_placed(doubt, sheet, layout) for doubt in instance.doubts],
        "stated": instance.terms.stated,
        "terms": _terms(choices, data, instance),
    }


def _sheet_of(choices: Choices, data: bytes) -> tuple[Sheet | None, Layout | None]:
    """As far as they can be had. Reading the instance then says what is wrong."""
    sheet = layout = None
    with suppress(InputError):
        options = choices.options()
        if isinstance(found := opened(data, choices.name, options, [], choices.ignore_constraints), Sheet):
            sheet = found
            layout = infer_layout(sheet, CellValues(options, sheet, []), options)[0]
    return sheet, layout


def _terms(choices: Choices, data: bytes, as_read: Instance) -> dict[str, Any]:
    try:
        instance = choices.instance(data) if choices.seats or choices.load or choices.shares else as_read
    except InputError as error:
        return {"error": parts_of(error.cause)}
    return about_terms(instance) if instance.terms else {}


def _grid_of_sheet(sheet: Sheet, layout: Layout | None) -> dict[str, Any]:
    width = min(sheet.width, _MOST_COLUMNS)
    rows = sheet.rows[: _MOST_CELLS // width]
    roles = {sheet.address(line): choice for line, choice in layout.roles.items()} if layout else {}
    unused = (Line("column", at) for at in range(width) if layout and at not in layout.headings)
    return {
        "numbers": sheet.numbers[: len(rows)],
        "rows": [[text.shorten(text.visible(cell), 60) for cell in row[:width]] for row in rows],
        "is_cut": len(rows) < len(sheet.rows) or width < sheet.width,
        "roles": {sheet.address(line): ("ignore", "it is not in use") for line in unused} | roles,
        "layout": layout
        and {"shape": layout.shape.what, "cells": layout.cells.what, "goods_in": layout.goods_in},
    }


def _grid_of_values(instance: Instance) -> dict[str, Any]:
    """A file that is no sheet has no roles to choose."""
    goods = range(min(len(instance.goods), _MOST_COLUMNS))
    rows = [["", *instance.goods[: len(goods)]]]
    for agent, valuation in enumerate(instance.valuations[: _MOST_CELLS // (1 + len(goods))]):
        valued, barred = valuation.valued_goods(), instance.terms.conflicts.get(agent, ())
        cells = {good: text.number(instance.worth(agent, [good])) for good in valued if good in goods}
        pins = instance.terms.pins.get(agent, ())
        cells |= {good: f"{cells.get(good, 0)} (pinned)" for good in pins}
        label = instance.agents[agent] + f" ({valuation.kind}: each alone)" * (
            not isinstance(valuation, Additive)
        )
        rows.append([label, *("conflict" if good in barred else cells.get(good, "") for good in goods)])
    return {"rows": rows, "is_cut": len(rows) <= len(instance.agents) or len(goods) < len(instance.goods)}


def _placed(message: str, sheet: Sheet | None, layout: Layout | None) -> dict[str, Any]:
    """With the row and the column that it is about, by their positions, where it names any."""
    if sheet is None:
        return {"parts": parts_of(message)}
    if layout and (line := layout.doubted.get(message)):
        return {"parts": parts_of(message, sheet.address(line)), line.axis: line.at}
    place: dict[str, int] = {}
    if (row := re.search(r"\brows? ([0-9]+)", message)) and int(row[1]) in sheet.numbers:
        place["row"] = sheet.numbers.index(int(row[1]))
    headings = {text.quote(heading): at for at, heading in layout.headings.items()} if layout else {}
    if column := re.search(r'\bcolumn ([0-9]+|"[^"]*")', message):
        at = int(column[1]) - 1 if column[1].isdigit() else headings.get(column[1], -1)
        place |= {"column": at} if 0 <= at < sheet.width else {}
    return {"parts": parts_of(message), **place}
