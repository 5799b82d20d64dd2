"""A layout in the making: the choices so far, the flags that overrule them, and the doubts."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from efx_verified.formats.options import Options, flag_with, fold
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.inferring.header import Header
from efx_verified.formats.sheets.layout import Choice
from efx_verified.formats.sheets.notation import plain_count
from efx_verified.model.names import suggestion
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

FLAGGED = "a flag says so"
_SAMPLED_CELLS = 40_000  # a column's kind is told from this many cells of the sheet, and 8 rows or more


def is_count(cell: str) -> bool:
    """A whole number, a range or a blank."""
    return re.fullmatch(r"([0-9]+ ?[-\u2013] ?)?[0-9]*([.,]00?)?", plain_count(cell)) is not None


def roles_by_address(sheet: Sheet, options: Options) -> dict[Line, str]:
    stated = {}
    for name, role in options.roles.items():
        if match := re.fullmatch(r"(row|column) ([0-9]{1,9})", fold(name)):
            number = int(match[2])
            if match[1] == "row" and number in sheet.numbers:
                stated[Line("row", sheet.numbers.index(number))] = role
            elif match[1] == "column" and 1 <= number <= sheet.width:
                stated[Line("column", number - 1)] = role
            else:
                raise InputError(f"the sheet has nothing in {match[0]}.", "--role")
    return stated


class Draft:
    def __init__(self, sheet: Sheet, header: Header, cells: CellValues, options: Options) -> None:
        self.sheet, self.header, self.cells, self.options = sheet, header, cells, options
        self.titles = dict(header.titles)
        self.question = ""  # what several headings repeat
        self.names: list[int] = []
        self.rounds: dict[str, list[int]] = {}
        self.manners: dict[Line, str] = {}
        self.doubts: list[str] = []
        self.doubted: dict[str, Line] = {}  # the doubts that are about one line
        self.stated = roles_by_address(sheet, options)
        for name, role in options.roles.items():
            if not re.fullmatch(r"(row|column) [0-9]{1,9}", fold(name)):
                self.stated.update(dict.fromkeys(self._lines_headed(name), role))
        self.roles = {line: Choice(role, FLAGGED) for line, role in self.stated.items()}
        inside = {*header.rows, *header.body}
        for row in (row for row in range(len(sheet.rows)) if row not in inside):
            self.assign(Line("row", row), "ignore", "a title" if row < header.body[0] else "a footnote")
        for row in header.rows:
            self.assign(Line("row", row), "header", "it has a heading for each column")
        self._sample = header.body[:: max(1, len(header.body) // max(8, _SAMPLED_CELLS // sheet.width))]
        self._kinds: dict[int, Counter[str]] = {}

    def _lines_headed(self, name: str) -> list[Line]:
        """By the whole heading, by the last part of one, or by a row's label."""
        wanted, rows, first = fold(name), self.sheet.rows, min(self.titles)
        ending = re.compile(rf"(?:.*\W)?{re.escape(wanted)}[]?]?", re.DOTALL)
        columns = [c for c, title in self.titles.items() if fold(title) == wanted]
        labelled = [
            row
            for row in (() if columns else self.header.body)
            if any(
                fold(cell) == wanted and (c == first or not self.cells.is_value(cell))
                for c, cell in enumerate(rows[row][:40])
            )
        ]
        if (
            not columns
            and not labelled
            and len(alike := [c for c, title in self.titles.items() if ending.fullmatch(fold(title))]) == 1
        ):
            columns = alike
        if not columns and not labelled:
            close = suggestion(name, [*self.titles.values(), *(rows[row][first] for row in self.header.body)])
            raise InputError(
                f'no column or row is headed {quote(name)}.{close} "row 3" and "column 3" work too.', "--role"
            )
        return [*(Line("column", c) for c in columns), *(Line("row", row) for row in labelled)]

    def assign(self, line: Line, role: str, why: str, instead: str | None = None) -> None:
        """Unless the line has a role already. With another role to offer `instead`, the choice is a doubt."""
        if line not in self.roles:
            self.roles[line] = Choice(role, why)
            if role in ("seats", "load", "least"):  # a doubt so far took the line for values
                self.doubts[:] = [words for words in self.doubts if self.doubted.get(words) != line]
                self.doubted = {words: about for words, about in self.doubted.items() if about != line}
            if instead:
                outcome = "is left out" if role == "ignore" else f"is read as {role}"
                self.doubt(line, f"{outcome}, since {why}. If that is wrong, say {self.flag(line, instead)}")

    def set_aside_in_doubt(self, line: Line, why: str) -> None:
        """For a line that could not be read as values."""
        if line not in self.roles:
            self.assign(line, "ignore", why)
            self.doubt(line, f"is left out, since {why}. To confirm that, say {self.flag(line, 'ignore')}")

    def doubt(self, line: Line, words: str) -> None:
        if line not in self.stated:
            self.doubts.append(f"{self.mention(line)} {words}")
            self.doubted[self.doubts[-1]] = line

    def role(self, line: Line) -> str:
        return self.roles[line].what if line in self.roles else "values"

    def columns(self, role: str) -> list[int]:
        roles = {at: choice.what for (axis, at), choice in self.roles.items() if axis == "column"}
        return [column for column in self.titles if roles.get(column, "values") == role]

    def open_columns(self) -> list[int]:
        """Those that have no role yet."""
        taken = {at for axis, at in self.roles if axis == "column"}
        return [column for column in self.titles if column not in taken]

    def rows(self) -> list[int]:
        """The rows of values."""
        other = {at for (axis, at), choice in self.roles.items() if axis == "row" and choice.what != "values"}
        return [row for row in self.header.body if row not in other]

    def column(self, column: int, rows: Iterable[int] | None = None) -> list[str]:
        cells = self.sheet.rows
        return [cells[row][column] for row in (self.rows() if rows is None else rows)]

    def kinds(self, column: int) -> Counter[str]:
        """How many of a column's sampled cells are of each kind, blanks aside."""
        if column not in self._kinds:
            rows = (row for row in self._sample if row not in self._aside)
            self._kinds[column] = Counter(map(self.cells.kind, filter(None, self.column(column, rows))))
        return self._kinds[column]

    @cached_property
    def _aside(self) -> set[int]:
        return set(self.header.body).difference(self.rows())

    def has_values(self, column: int) -> bool:
        return bool(self.kinds(column)["number"] or self.kinds(column)["word"])

    def is_all(self, column: int, kind: str) -> bool:
        return set(self.kinds(column)) == {kind}

    def holds_counts(self, column: int) -> bool:
        return any(cells := self.column(column)) and all(map(is_count, set(cells)))

    def could_be_ranks(self, columns: list[int]) -> bool:
        """No number is above that of the columns, but for one that stands for "not ranked"."""
        cells = {cell for column in columns for cell in self.column(column, self._sample)}
        numbers = {self.cells.guess(cell) for cell in cells if cell and self.cells.kind(cell) == "number"}
        beyond = numbers.difference(range(len(columns) + 1))
        return len(beyond) < 2 and all(x > 2 * len(columns) for x in beyond)

    @cached_property
    def is_form(self) -> bool:
        """Whether it has the time of each answer."""
        return any(self.is_all(column, "date") for column in list(self.titles)[:8])

    @cached_property
    def title_text(self) -> str:
        """Of the titles and the footnotes."""
        rows, first = self.sheet.rows, min([*self.header.rows, *self.header.body])
        return " ".join(
            cell for row in (*rows[:first], *rows[self.header.body[-1] + 1 :]) for cell in row if cell
        )

    def label(self, line: Line) -> str:
        if line.axis == "column":
            return self.titles.get(line.at, "")
        return " ".join(filter(None, (self.sheet.rows[line.at][c] for c in self.names or [min(self.titles)])))

    def mention(self, line: Line) -> str:
        label = self.label(line)
        return f"the {line.axis} {quote(label)}" if label else self.sheet.address(line)

    def flag(self, line: Line, role: str) -> str:
        """The flag that gives this line, and no other, that role."""
        label = self.label(line)
        try:
            usable = (
                0 < len(label) <= 40
                and label.isprintable()
                and label[0] != "-"
                and self._lines_headed(label) == [line]
            )
        except InputError:
            usable = False
        return flag_with("role", f"{label if usable else self.sheet.address(line)}={role}")

    def header_place(self) -> str:
        return self.sheet.address(Line("row", [*self.header.rows, *self.header.body][0]))
