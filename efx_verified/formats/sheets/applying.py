"""The second step in reading a sheet: apply a layout. Nothing is guessed here."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress

from efx_verified.formats.bids import Bids
from efx_verified.formats.options import fold
from efx_verified.formats.sheets.cell_kinds import is_error
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grids.sheet import Line, Sheet, look_up
from efx_verified.formats.sheets.grids.survey import cell_name
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.inferring.choice_shape import ranked
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.names import Names
from efx_verified.model.parsing_terms import entitlement
from efx_verified.model.scaling import Scaler
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

_OF_GOODS, _OF_AGENTS = ("copies", "seats"), ("load", "entitlement")
_NO_CONFLICT = ("", "0", "no", "n", "false", "none", "-")


def apply_layout(sheet: Sheet, layout: Layout, cells: CellValues, bids: Bids) -> None:
    reader = _Reader(sheet, layout, cells, bids)
    bids.chores = layout.cells.what == "costs"
    {"matrix": reader.matrix, "bids": reader.bid_rows, "choices": reader.choices}[layout.shape.what]()


class _Reader:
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

    def read_values(self, columns: Sequence[int]) -> Sequence[Sequence[str]]:
        """Parse the cells of these columns, and return them by row."""
        self._refuse_merged_values(columns)
        start, stop = (columns[0], columns[-1] + 1) if columns else (0, 0)
        in_a_run = list(columns) == list(range(start, stop))
        block = [
            cells[start:stop] if in_a_run else [cells[c] for c in columns]
            for cells in map(self.sheet.rows.__getitem__, self.rows)
        ]

        def where(cell: str) -> tuple[str, str]:
            row, k = next((row, cells.index(cell)) for row, cells in enumerate(block) if cell in cells)
            lines = {
                Line("column", columns[k]): [cells[k] for cells in block],
                Line("row", self.rows[row]): block[row],
            }
            alien = [
                line
                for line, cells in lines.items()
                if len(cells) > 1 and not any(map(self.cells.is_value, cells))
            ]
            return self.place(self.rows[row], columns[k]), self.sheet.address(alien[0]) if alien and len(
                columns
            ) > 1 else ""

        self.cells.parse(
            block,
            where,
            self.layout.cells.what == "ranks",
            self.layout.conflict_at_minus_100,
        )
        return block

    def _refuse_merged_values(self, columns: Sequence[int]) -> None:
        """A value merged over several cells looks like that of each, but is stored in only one."""
        rows = (
            {self.sheet.numbers[row] - 1: self.sheet.rows[row] for row in self.rows}
            if self.sheet.merged
            else {}
        )
        for first, last in self.sheet.merged:
            if first[0] in rows and first[1] in columns and rows[first[0]][first[1]]:
                place = f"cells {cell_name(*first)}:{cell_name(*last)}"
                raise InputError(
                    "a value is merged over several cells. Unmerge them and fill in each.", place
                )

    def matrix(self) -> None:
        bids, columns = self.bids, self.layout.columns("values")
        block: Sequence[Sequence[str]] = self.read_values(columns)
        agents, goods = [Line("row", row) for row in self.rows], [Line("column", c) for c in columns]
        if self.layout.goods_in == "rows":
            agents, goods, block = goods, agents, list(zip(*block, strict=True)) or [() for _ in goods]
            bids.good_noun = " ".join(headings.key(self.layout.headings[c]) for c in self.names[:1])
        for lines, add in ((goods, bids.add_good), (agents, bids.add_agent)):
            for line in lines:
                with located(self.sheet.address(line)):
                    add(self.label(line))
        for line, role in self._further_lines():
            of_goods = line.axis != ("column" if self.layout.goods_in == "columns" else "row")
            for index, other in enumerate(goods if of_goods else agents):
                with located(
                    self.place(*((line.at, other.at) if line.axis == "row" else (other.at, line.at)))
                ):
                    self._state(role, of_goods, index, self.sheet.cell(line, other.at))
        in_rows = self.layout.goods_in == "rows"
        self._keep_details(bids.good_details if in_rows else bids.agent_details, range(len(self.rows)))
        self._fill_in(block)

    def _side_columns(self) -> dict[str, int]:
        """Those that are left out, and the parts of a name, by heading."""
        columns = self.layout.columns("ignore") + self.names * (len(self.names) > 1)
        kept = [c for c in sorted(columns) if self.layout.roles[Line("column", c)].why != "a total"]
        return {str(self.layout.headings[c]) or f"column {c + 1}": c for c in kept}

    def _keep_details(self, details: dict[str, dict[int, str]], owners: Sequence[int]) -> None:
        """`owners` has the agent or the good of each row. A column that varies for one is not about her."""
        for heading, column in self._side_columns().items():
            cells = (self.sheet.rows[row][column] for row in self.rows)
            pairs = [pair for pair in dict.fromkeys(zip(owners, cells, strict=True)) if pair[1]]
            if pairs and len(texts := {owner: str(cell) for owner, cell in pairs}) == len(pairs):
                details[heading] = texts

    def _fill_in(self, block: Sequence[Sequence[str]]) -> None:
        """The values and the marked conflicts, from a row of cells for each agent."""
        bids, marks, table = self.bids, self.cells.conflict_marks, self.cells.values
        indices, scaler = list(range(len(bids.goods.names))), Scaler(table.__getitem__)
        for agent, cells in enumerate(block):
            with located(f"agent {quote(bids.agents.names[agent])}"):
                units, scale = (look_up(table, cells), 1) if self.cells.are_whole else scaler.scaled(cells)
            bids.values[agent] = dict(zip(compress(indices, units), filter(None, units), strict=True))
            bids.scales.append(scale)
            if marks:
                marked = compress(indices, map(marks.__contains__, cells))
                bids.conflicts.update((agent, good) for good in marked)

    def _further_lines(self) -> Iterator[tuple[Line, str]]:
        for line, (role, _) in self.layout.roles.items():
            if role in (*_OF_GOODS, *_OF_AGENTS, "conflict"):
                if line.axis == "row" and self.layout.shape.what != "matrix":
                    raise InputError(f"only a matrix can have a row of {role}.", self.sheet.address(line))
                yield line, role

    def _state(self, role: str, of_goods: bool, index: int, cell: str) -> None:
        """What a cell says of the good or the agent at this index."""
        bids = self.bids
        if role != "conflict" and of_goods != (role in _OF_GOODS):
            raise InputError(
                f"{role} must be given for each {'agent' if of_goods else 'good'}. Is --goods-in right?"
            )
        if role == "conflict":
            names = bids.agents if of_goods else bids.goods
            parts = (
                [cell]
                if names.has(str(cell))
                else []
                if fold(cell) in _NO_CONFLICT
                else re.split(r"[,;\n]", cell)
            )
            find = (
                names.index
                if self.layout.shape.what == "choices"
                else Names.verbatim(names.noun, names.names).index
            )
            others = [find(str(part)) for part in parts if part.strip()]
            bids.conflicts.update((other, index) if of_goods else (index, other) for other in others)
        elif role == "entitlement":
            bids.state(role, index, entitlement(self.cells.exactly(cell)))
        elif cell:
            bids.state(role, index, _bounds(cell, role)[1] if role == "copies" else _bounds(cell, role))
        elif role == "seats" and self.layout.shape.what == "matrix":
            raise InputError(
                "the number of seats is blank. Fill it in; for no limit, give the number of agents."
            )

    def bid_rows(self) -> None:
        bids, layout, cells = self.bids, self.layout, self.cells
        (good_column,), further = layout.columns("goods"), list(self._further_lines())
        bids.good_noun = headings.key(layout.headings[good_column])
        name = title = ""
        agents, goods = [], []
        for row, (cell,) in zip(self.rows, self.read_values(layout.columns("values")), strict=True):
            written = self.sheet.rows[row]
            try:
                # A blank cell is the lower part of a merged one.
                new_name, new_title = self.label(Line("row", row)), str(written[good_column])
                name, title = new_name or name * bool(new_title), new_title or title * bool(new_name)
                agent, good = bids.agent(name), bids.goods.index(title)
                if good in bids.values[agent]:
                    raise InputError(f"{quote(name)} already has a value for {quote(title)}. Keep one row.")
                bids.values[agent][good] = cells.values[cell]
                agents.append(agent)
                goods.append(good)
                if cell in cells.conflict_marks:
                    bids.conflicts.add((agent, good))
                for line, role in further:
                    if role != "conflict" and written[line.at]:
                        self._state(
                            role, role in _OF_GOODS, good if role in _OF_GOODS else agent, written[line.at]
                        )
                    elif role == "conflict" and fold(written[line.at]) not in _NO_CONFLICT:
                        bids.conflicts.add((agent, good))
            except InputError as error:
                raise error.within(f"row {self.sheet.numbers[row]}") from None
        self._keep_details(bids.agent_details, agents)
        self._keep_details(bids.good_details, goods)
        # With one row for each, any column passes for a detail of theirs.
        if (len(bids.values) == len(agents)) != (len(bids.goods.names) == len(goods)):
            single, other = bids.agent_details, bids.good_details
            for heading in single.keys() & other.keys():
                del (single if len(bids.values) == len(agents) else other)[heading]

    def choices(self) -> None:
        bids, layout = self.bids, self.layout
        agents, places = [Line("row", row) for row in self.rows], layout.columns("choice")
        if layout.goods_in == "rows":
            agents = [Line("column", column) for column in layout.columns("values")]
            places = sorted(at for (_, at), choice in layout.roles.items() if choice.what == "choice")
        lists = [ranked([self.sheet.cell(agent, at) for at in places], layout.separator) for agent in agents]
        largest = max((rank for names in lists for rank, _ in names), default=0)
        spelling: dict[str, str] = {}  # each agent typed the names herself
        for agent, names in zip(agents, lists, strict=True):
            with located(self.sheet.address(agent)):
                values = bids.values[bids.add_agent(self.label(agent))]
                for rank, name in names:
                    if is_error(name):
                        raise InputError(f"{quote(name)} is a spreadsheet's error. Mend its formula.")
                    good = bids.goods.index(spelling.setdefault(fold(name), name))
                    values.setdefault(
                        good, self.cells.worth_of_rank(rank, largest) if layout.cells.what == "ranks" else 1
                    )
        for line, role in self._further_lines():
            for index, row in enumerate(self.rows):
                with located(self.place(row, line.at)):
                    self._state(role, False, index, self.sheet.rows[row][line.at])
        if layout.goods_in != "rows":
            self._keep_details(bids.agent_details, range(len(self.rows)))


def _bounds(cell: str, role: str) -> tuple[int, int]:
    """One number is the most."""
    match = re.fullmatch(r"(?:([0-9]{1,9}) ?[-\u2013] ?)?([0-9]{1,9})(?:[.,]00?)?", cell)
    if match is None or (match[1] and role == "copies"):
        raise InputError(f"{role} must be a whole number, not {quote(cell)}.")
    return int(match[1] or 0), int(match[2])
