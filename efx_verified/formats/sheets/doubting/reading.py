"""A sheet together with what was made of it, as the signs look at it."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cache, cached_property
from operator import itemgetter
from typing import NamedTuple

from efx_verified.formats.options import Options, flag_with, fold
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.instance import Instance
from efx_verified.support.text import quote

_LONGEST_IN_FLAG = 40


class Doubt(NamedTuple):
    words: str
    about: Sequence[Line] = ()  # no later doubt is raised about these lines


class Reading:
    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        options: Options,
        is_known: Callable[[int], bool],
        instance: Instance,
        used: Collection[str],
    ) -> None:
        self.sheet, self.layout, self.options, self.instance = sheet, layout, options, instance
        self.is_known = is_known  # whether the inference understood a column's heading
        self.shape = layout.shape.what
        self.stated = {line for line, role in layout.roles.items() if role.why == "a flag says so"}
        self.cells, self.counts = cache(self._cells), cache(self._counts)
        self._used = set(map(fold, used))

    @cached_property
    def rows(self) -> list[int]:
        """Those that were read."""
        aside = {
            at for (axis, at), role in self.layout.roles.items() if axis == "row" and role.what != "values"
        }
        return [row for row in range(len(self.sheet.rows)) if row not in aside]

    def columns(self, *roles: str) -> list[int]:
        """In the sheet's order. Not for the role of values, which a layout does not list."""
        given = self.layout.roles.items()
        found = (at for (axis, at), role in given if axis == "column" and role.what in roles)
        return sorted(filter(self.layout.headings.__contains__, found))

    def is_settled(self, column: int) -> bool:
        """Whether a flag says what it is for."""
        return Line("column", column) in self.stated or fold(self.layout.headings[column]) in self._used

    @cached_property
    def choices(self) -> list[int]:
        """The columns that name goods in order of preference."""
        return self.layout.columns("choice") if self.shape == "choices" else []

    @cached_property
    def left_out(self) -> list[int]:
        """The columns with content that nothing uses, and that no flag set aside."""
        return [c for c in self.columns("ignore") if not self.is_settled(c) and any(self.cells(c))]

    def _cells(self, column: int) -> list[str]:
        return list(map(itemgetter(column), map(self.sheet.rows.__getitem__, self.rows)))

    def _counts(self, column: int) -> Counter[str]:
        """How often each thing stands in it, blanks and dashes aside."""
        counts = Counter[str]()
        for cell, times in Counter(self.cells(column)).items():
            if cell.strip("-\u2013"):
                counts[fold(cell)] += times
        return counts

    @cached_property
    def names(self) -> list[str]:
        """Of the rows that were read."""
        columns = list(map(self.cells, self.layout.columns("names")))
        if len(columns) == 1:
            return columns[0]
        return [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]

    @cached_property
    def goods(self) -> set[str]:
        return set(map(fold, self.instance.goods))

    @cached_property
    def agents(self) -> set[str]:
        return set(map(fold, self.instance.agents))

    def title(self, column: int) -> str:
        heading = self.layout.headings[column]
        return quote(heading) if heading and heading != f"column {column + 1}" else str(column + 1)

    def mention(self, column: int) -> str:
        return f"the column {self.title(column)}"

    def flag(self, column: int, role: str) -> str:
        """The flag that gives this column, and no other, that role."""
        heading, line = self.layout.headings[column], Line("column", column)
        usable = (
            0 < len(heading) <= _LONGEST_IN_FLAG
            and heading.isprintable()
            and not re.fullmatch(r"-.*|(row|column) [0-9]+", fold(heading))
            and [c for c, other in self.layout.headings.items() if fold(other) == fold(heading)] == [column]
        )
        return flag_with("role", f"{heading if usable else self.sheet.address(line)}={role}")

    def doubt(self, column: int, finding: str, offers: dict[str, str], confirming: str) -> Doubt:
        """`offers` has, for each likely role, the case in which it is right."""
        ways = [
            f"if {case}, {'say ' * (k == 0)}{self.flag(column, role)}"
            for k, (role, case) in enumerate(offers.items())
        ]
        ways.append(f"to confirm the reading, {'say ' * (not ways)}{self.flag(column, confirming)}")
        advice = "; ".join(ways)
        return Doubt(
            f"{self.mention(column)} {finding}. {advice[0].upper()}{advice[1:]}", [Line("column", column)]
        )


def named_in(cell: str, names: Collection[str]) -> list[str]:
    """Those of the folded names that a cell holds, alone or in a list."""
    if (whole := fold(cell)) in names:
        return [whole]
    return [name for name in map(fold, re.split(r"[,;|>\n]", cell)) if name in names]
