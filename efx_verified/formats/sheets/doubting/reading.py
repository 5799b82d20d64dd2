"""A sheet together with what was made of it, as the signs look at it."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, cached_property
from itertools import combinations
from operator import itemgetter
from typing import NamedTuple

from efx_verified.formats.options import Options, flag_with, fold
from efx_verified.formats.sheets.cell_kinds import is_address, is_date
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.instance import Instance
from efx_verified.support.text import joined, quote

SAMPLE = 500  # different cells of a column
_LONGEST_IN_FLAG = 40
_MOST_COMPARED = 40  # columns
_MOST_MENTIONED = 8


Way = tuple[str, str]  # a case, and the flags that are right in it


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
        return (
            Line("column", column) in self.layout.stated or fold(self.layout.headings[column]) in self._used
        )

    @cached_property
    def choices(self) -> list[int]:
        """The columns that name goods in order of preference."""
        return self.layout.columns("choice") if self.shape == "choices" else []

    @cached_property
    def left_out(self) -> list[int]:
        """The columns with content that nothing uses, and that no flag set aside."""
        return [c for c in self.columns("ignore") if not self.is_settled(c) and any(self.cells(c))]

    @cached_property
    def unexplained(self) -> list[int]:
        """Those left out that hold neither times nor addresses, under headings that are not understood."""
        unknown = (c for c in self.left_out[:_MOST_COMPARED] if not self.is_known(c))
        return [c for c in unknown if not (is_date(cell := max(self.cells(c))) or is_address(cell))]

    def alike(self) -> dict[int, set[str]]:
        """The unexplained columns that draw on one stock of answers with another, and each one's stock."""
        stocks = {
            c: {
                part
                for cell in list(self.counts(c))[:SAMPLE]
                for part in parts_of(cell)
                if re.search(r"[^\W\d]", part)  # any two columns may share numbers
            }
            for c in self.unexplained
        }
        pairs = (pair for pair in combinations(stocks, 2) if _share(*map(stocks.__getitem__, pair)))
        return {c: stocks[c] for c in sorted({c for pair in pairs for c in pair})}

    @cached_property
    def header(self) -> list[int]:
        """Its rows, if there is one."""
        return sorted(line.at for line, role in self.layout.roles.items() if role.what == "header")

    def size(self, column: int) -> int:
        """How many of its cells are filled in."""
        return self.counts(column).total()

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

    def mention(self, *columns: int) -> str:
        titles = list(map(self.title, columns[:_MOST_MENTIONED]))
        titles += [f"{len(columns) - len(titles):,} more"] * (len(columns) > len(titles))
        return f"the column{'s' * (len(columns) > 1)} {joined(titles)}"

    def flags(self, columns: Iterable[int], role: str) -> str:
        return " ".join(self.flag(column, role) for column in columns)

    def flag(self, column: int, role: str) -> str:
        """The flag that gives this column, and no other, that role."""
        heading, line = self.layout.headings[column], Line("column", column)
        written = " ".join(self.sheet.rows[row][column] for row in self.header)  # with any question
        usable = (
            0 < len(heading) <= _LONGEST_IN_FLAG
            and heading.isprintable()
            and fold(heading) == fold(written)
            and not re.fullmatch(r"-.*|(row|column) [0-9]+", fold(heading))
            and [c for c, other in self.layout.headings.items() if fold(other) == fold(heading)] == [column]
        )
        return flag_with("role", f"{heading if usable else self.sheet.address(line)}={role}")

    def offers_for_counts(self, column: int) -> dict[str, str]:
        """What a small number beside each agent may be. Shares do not go with constraints."""
        terms = self.instance.terms
        offers = {} if terms.entitlements or terms.loads else {"load": "it is the most that each may get"}
        may_be_shares = self.size(column) == len(self.rows) and "0" not in self.counts(column)
        return offers | (
            {"entitlement": "it is her share"} if may_be_shares and not terms.constrained else {}
        )

    def doubt(
        self, column: int, finding: str, offers: dict[str, str], confirming: str, more: Iterable[Way] = ()
    ) -> Doubt:
        """`offers` has, for each likely role, the case in which it is right."""
        ways = [*more, *((case, self.flag(column, role)) for role, case in offers.items())]
        return Doubt(
            f"{self.mention(column)} {finding}. {advice(ways, self.flag(column, confirming))}",
            lines([column]),
        )


def advice(ways: Sequence[Way], confirming: str) -> str:
    parts = [*((f"if {case}", flags) for case, flags in ways), ("to confirm the reading", confirming)]
    text = "; ".join(f"{case}, {'say ' * (k == 0)}{flags}" for k, (case, flags) in enumerate(parts))
    return text[0].upper() + text[1:]


def lines(columns: Iterable[int]) -> list[Line]:
    return [Line("column", column) for column in columns]


def parts_of(cell: str) -> list[str]:
    """Of a list."""
    return list(filter(None, map(str.strip, re.split(r"[,;|>\n]", cell))))


def _share(first: set[str], second: set[str]) -> bool:
    return len(first | second) > 2 and 3 * len(first & second) >= min(len(first), len(second)) > 0


def named_in(cell: str, names: Collection[str]) -> list[str]:
    """Those of the folded names that a cell holds, alone or in a list."""
    if (whole := fold(cell)) in names:
        return [whole]
    return [name for name in map(fold, parts_of(cell)) if name in names]
