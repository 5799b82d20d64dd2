"""A layout: every choice that is made in reading a sheet, with the evidence for it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

from efx_verified.formats.sheets.grids.sheet import Line, Sheet

_CORNER = (10, 12)  # the rows and columns that are shown
_MOST_ROWS = 1000  # beyond these, only rows that are not plain values are listed


class Choice(NamedTuple):
    what: str
    why: str = ""


VALUES = Choice("values")


@dataclass(frozen=True)
class Layout:
    """`shape` is "matrix", "bids" (a row for each bid) or "choices" (goods named in order of preference)."""

    shape: Choice
    cells: Choice  # "values", "ranks" or "costs"
    goods_in: str | None  # for a matrix: "rows" or "columns"
    headings: dict[int, str]  # of the columns in use; choices stand in their order of preference
    roles: dict[Line, Choice]  # of the rows and columns that do not hold values
    separator: str | None  # between the goods of one list; in several tiers, any of these characters
    conflict_at_minus_100: bool
    doubted: dict[str, Line]  # the line that a doubt is about, where there is one
    stated: Collection[Line]  # those whose role a flag gives
    rounds: dict[str, list[int]]  # the columns of choices of each, if the headings count more than once
    # What a line's role leaves open: "exact" bounds, "inverted" marks, and a least "of goods" among bids.
    manners: dict[Line, str]

    def role(self, line: Line) -> str:
        return self.roles.get(line, VALUES).what

    def columns(self, role: str) -> list[int]:
        return [column for column in self.headings if self.role(Line("column", column)) == role]

    def to_json(self, sheet: Sheet) -> dict[str, Any]:
        def entry(line: Line) -> dict[str, Any]:
            what, why = self.roles.get(line, VALUES)
            return {
                line.axis: sheet.numbers[line.at] if line.axis == "row" else line.at + 1,
                "role": what,
                "why": why,
            }

        columns = sorted(self.headings)
        rows = sorted(
            {*range(min(_MOST_ROWS, len(sheet.rows))), *(at for axis, at in self.roles if axis == "row")}
        )
        return {
            "shape": self.shape.what,
            "goods_in": self.goods_in,
            "cells": self.cells.what,
            "why": {"shape": self.shape.why, "cells": self.cells.why},
            "columns": [entry(Line("column", at)) | {"heading": self.headings[at]} for at in columns],
            "rows": [entry(Line("row", at)) for at in rows],
            "top_left": [[str(row[at]) for at in columns[: _CORNER[1]]] for row in sheet.rows[: _CORNER[0]]],
        }
