"""What every shape of sheet has beside its bids: names, side columns, bounds, conflicts and pins."""

import re
from collections.abc import Iterator, Sequence

from efx_verified.formats.bids import Bids
from efx_verified.formats.options import fold
from efx_verified.formats.sheets import marks
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.layout import Layout
from efx_verified.formats.sheets.notation import plain_count
from efx_verified.model.parsing_terms import entitlement
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

OF_GOODS, OF_AGENTS, OF_PAIRS = ("copies", "seats"), ("load", "entitlement"), ("conflict", "pin")


class LineReader:
    def __init__(self, sheet: Sheet, layout: Layout, cells: CellValues, bids: Bids) -> None:
        self.sheet, self.layout, self.cells, self.bids = sheet, layout, cells, bids
        aside = {
            at for (axis, at), choice in layout.roles.items() if axis == "row" and choice.what != "values"
        }
        self.rows = [row for row in range(len(sheet.rows)) if row not in aside]
        self.names = layout.columns("names")

    def place(self, row: int, column: int) -> str:
        heading = self.layout.headings[column]
        return f"row {self.sheet.numbers[row]}, " + (
            f"column {quote(heading)}" if heading else f"column {column + 1}"
        )

    def label(self, line: Line) -> str:
        if line.axis == "column":
            return self.layout.headings[line.at]
        return (
            " ".join(filter(None, (self.sheet.rows[line.at][c] for c in self.names)))
            if self.names
            else self.sheet.address(line)
        )

    def side_columns(self) -> dict[str, int]:
        """Those that are left out, and the parts of a name, by heading."""
        columns = self.layout.columns("ignore") + self.names * (len(self.names) > 1)
        kept = [c for c in sorted(columns) if self.layout.roles[Line("column", c)].why != "a total"]
        return {str(self.layout.headings[c]) or f"column {c + 1}": c for c in kept}

    def keep_details(self, details: dict[str, dict[int, str]], owners: Sequence[int]) -> None:
        """`owners` has the agent or the good of each row. A column that varies for one is not about her."""
        for heading, column in self.side_columns().items():
            cells = (self.sheet.rows[row][column] for row in self.rows)
            pairs = [pair for pair in dict.fromkeys(zip(owners, cells, strict=True)) if pair[1]]
            if pairs and len(texts := {owner: str(cell) for owner, cell in pairs}) == len(pairs):
                details[heading] = texts

    def further_lines(self) -> Iterator[tuple[Line, str]]:
        for line, (role, _) in self.layout.roles.items():
            if role in (*OF_GOODS, *OF_AGENTS, *OF_PAIRS, "least"):
                if line.axis == "row" and self.layout.shape.what != "matrix":
                    raise InputError(f"only a matrix can have a row of {role}.", self.sheet.address(line))
                yield line, role

    def pairs(self, role: str) -> set[tuple[int, int]]:
        return self.bids.pins if role == "pin" else self.bids.conflicts

    def marks_in(self, line: Line) -> set[str]:
        """The cells that make a pair a conflict, or a pin."""
        cells, heading = (self.sheet.rows[row][line.at] for row in self.rows), self.label(line)
        if self.layout.manners.get(line) == "inverted":
            self.bids.notes.append(f"under {quote(heading)}, a conflict is a pair that is not confirmed")
            return marks.inverted_marks(cells, heading)
        role, is_stated, values = self.layout.role(line), line in self.layout.stated, self.cells.values
        return marks.marks_among(cells, heading, role, is_stated, values, self.cells.options, self.bids.notes)

    def state(self, line: Line, of_goods: bool, index: int, cell: str) -> None:
        """The number that a cell of this line gives the good or the agent at this index."""
        bids, role = self.bids, self.layout.role(line)
        if role != "least" and of_goods != (role in OF_GOODS):
            advice = (
                "--seats FILE gives it." if self.layout.shape.what == "choices" else "Is --goods-in right?"
            )
            raise InputError(f"{role} must be given for each {'agent' if of_goods else 'good'}. {advice}")
        if role == "entitlement":
            bids.state(role, index, entitlement(self.cells.exactly(cell)))
        elif cell and role in ("copies", "least"):
            name = role if role == "copies" else f"least {'seats' if of_goods else 'load'}"
            bids.state(name, index, _bounds(cell, role)[1])
        elif cell:
            least, most = _bounds(cell, role)
            is_exact = self.layout.manners.get(line) == "exact"
            bids.state(role, index, (most * is_exact if least is None else least, most))
        elif role == "seats" and self.layout.shape.what == "matrix":
            raise InputError(
                "the number of seats is blank. Fill it in; for no limit, give the number of agents."
            )


def names_in(cell: str, known: dict[str, str]) -> list[str]:
    """Those in a cell of conflicts or pins. `known` has the spelling of each folded name."""

    def split(text: str, separators: list[str]) -> list[str]:
        if fold(text) in known:
            return [known[fold(text)]]
        if marks.says_none(text):
            return []
        if not separators:
            return [text]
        return [
            name for part in re.split(separators[0], text) for name in split(part.strip(), separators[1:])
        ]

    return split(str(cell), [r"[;|\n]", ",", r"(?<=[0-9]) +(?=[0-9 ]+$)"])


def _bounds(cell: str, role: str) -> tuple[int | None, int]:
    """A range, or one number."""
    match = re.fullmatch(r"(?:([0-9]{1,9}) ?[-\u2013] ?)?([0-9]{1,9})(?:[.,]00?)?", plain_count(cell))
    if match is None or (match[1] and role in ("copies", "least")):
        raise InputError(f"{role} must be a whole number, not {quote(cell)}.")
    return int(match[1]) if match[1] else None, int(match[2])
