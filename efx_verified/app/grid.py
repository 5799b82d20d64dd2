"""The cells that the page shows of the answers, with the role of each row and column."""

import re
from typing import Any

from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.instance import Instance
from efx_verified.model.valuations import Additive
from efx_verified.support import text

_MOST_CELLS, _MOST_COLUMNS = 400_000, 1000  # that are sent to be shown


def of_sheet(sheet: Sheet, layout: Layout | None) -> dict[str, Any]:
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


def of_values(instance: Instance) -> dict[str, Any]:
    """A file that is no sheet has no roles to choose."""
    goods = range(min(len(instance.goods), _MOST_COLUMNS))
    rows = [["", *instance.goods[: len(goods)]]]
    for agent, valuation in enumerate(instance.valuations[: _MOST_CELLS // (1 + len(goods))]):
        valued, barred = valuation.valued_goods(), instance.terms.conflicts.get(agent, ())
        cells = {good: text.number(instance.worth(agent, [good])) for good in valued if good in goods}
        pins = instance.terms.pins.get(agent, ())
        cells |= {good: f"{cells.get(good, 0)} (promised)" for good in pins}
        label = instance.agents[agent] + f" ({valuation.kind}: each alone)" * (
            not isinstance(valuation, Additive)
        )
        rows.append([label, *("conflict" if good in barred else cells.get(good, "") for good in goods)])
    return {"rows": rows, "is_cut": len(rows) <= len(instance.agents) or len(goods) < len(instance.goods)}


def place_of(message: str, sheet: Sheet, layout: Layout | None) -> dict[str, int]:
    """The positions of the row and the column that a message names."""
    place: dict[str, int] = {}
    if (row := re.search(r"\brows? ([0-9]+)", message)) and int(row[1]) in sheet.numbers:
        place["row"] = sheet.numbers.index(int(row[1]))
    headings = {text.quote(heading): at for at, heading in layout.headings.items()} if layout else {}
    if column := re.search(r'\bcolumn ([0-9]+|"[^"]*")', message):
        at = int(column[1]) - 1 if column[1].isdigit() else headings.get(column[1], -1)
        place |= {"column": at} if 0 <= at < sheet.width else {}
    return place
