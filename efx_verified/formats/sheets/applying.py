"""The second step in reading a sheet: apply a layout. Nothing is guessed here."""

from collections.abc import Sequence
from itertools import compress

from efx_verified.formats.bids import Bids
from efx_verified.formats.options import fold
from efx_verified.formats.sheets.cell_errors import refuse_errors
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.choice_reader import ChoiceReader
from efx_verified.formats.sheets.grids.sheet import Line, Sheet, look_up
from efx_verified.formats.sheets.grids.survey import cell_name
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.layout import Layout
from efx_verified.formats.sheets.line_reader import OF_GOODS, OF_PAIRS, LineReader, names_in
from efx_verified.model.names import Names
from efx_verified.model.scaling import Scaler
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote


def apply_layout(sheet: Sheet, layout: Layout, cells: CellValues, bids: Bids) -> None:
    refuse_errors(sheet, layout)
    bids.chores = layout.cells.what == "costs"
    if layout.shape.what == "choices":
        ChoiceReader(sheet, layout, cells, bids).read()
    elif layout.shape.what == "matrix":
        _ValueReader(sheet, layout, cells, bids).matrix()
    else:
        _ValueReader(sheet, layout, cells, bids).bid_rows()


class _ValueReader(LineReader):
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
        in_rows = self.layout.goods_in == "rows"
        for line, _ in self.further_lines():
            of_goods = (line.axis == "column") == in_rows
            self._read_line(line, of_goods, goods if of_goods else agents)
        self.keep_details(bids.good_details if in_rows else bids.agent_details, range(len(self.rows)))
        self._keep_side_rows(bids.agent_details if in_rows else bids.good_details, columns)
        self._fill_in(block)

    def _read_line(self, line: Line, of_goods: bool, across: Sequence[Line]) -> None:
        """It has a number for each good or each agent, or names those who are barred or pinned."""
        role, others = self.layout.role(line), self.bids.agents if of_goods else self.bids.goods
        names = Names.verbatim(others.noun, others.names)
        known = {fold(name): name for name in others.names} if role in OF_PAIRS else {}
        for index, other in enumerate(across):
            cell = self.sheet.cell(line, other.at)
            with located(self.place(*((line.at, other.at) if line.axis == "row" else (other.at, line.at)))):
                if role not in OF_PAIRS:
                    self.state(line, of_goods, index, cell)
                    continue
                for found in map(names.index, [str(cell)] if names.has(cell) else names_in(cell, known)):
                    self.pairs(role).add((found, index) if of_goods else (index, found))

    def _keep_side_rows(self, details: dict[str, dict[int, str]], columns: Sequence[int]) -> None:
        """A row that a flag leaves out may describe the columns, as "Supervisor" does."""
        read = {self.label(Line("row", row)) for row in self.rows} if self.layout.stated else set()
        for line in self.layout.stated:
            is_aside = line.axis == "row" and self.layout.role(line) == "ignore"
            if is_aside and (label := self.label(line)) and label not in read:
                cells = (str(self.sheet.cell(line, column)) for column in columns)
                details[label] = {index: cell for index, cell in enumerate(cells) if cell}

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

    def bid_rows(self) -> None:
        bids, layout, cells = self.bids, self.layout, self.cells
        (good_column,), further = layout.columns("goods"), list(self.further_lines())
        block = self.read_values(layout.columns("values"))
        marked = [
            (line.at, self.marks_in(line), self.pairs(role)) for line, role in further if role in OF_PAIRS
        ]
        numbered = [
            (line, role in OF_GOODS or layout.manners.get(line) == "of goods")
            for line, role in further
            if role not in OF_PAIRS
        ]
        bids.good_noun = headings.key(layout.headings[good_column])
        name = title = ""
        agents, goods = [], []
        for row, (cell,) in zip(self.rows, block, strict=True):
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
                for column, marks, pairs in marked:
                    if written[column] in marks:
                        pairs.add((agent, good))
                for line, of_goods in numbered:
                    if written[line.at]:
                        self.state(line, of_goods, good if of_goods else agent, written[line.at])
            except InputError as error:
                raise error.within(f"row {self.sheet.numbers[row]}") from None
        self.keep_details(bids.agent_details, agents)
        self.keep_details(bids.good_details, goods)
        self._part_details(agents, goods)

    def _part_details(self, agents: list[int], goods: list[int]) -> None:
        """A column may pass for a detail of both, if it has blanks or one side has a row each."""
        sides = (self.bids.agent_details, agents), (self.bids.good_details, goods)
        for heading in sides[0][0].keys() & sides[1][0].keys():
            column = self.side_columns()[heading]
            cells = [self.sheet.rows[row][column] for row in self.rows]
            fits = [
                (
                    len(set(owners)) < len(owners),
                    len(set(zip(owners, cells, strict=True))) == len(set(owners)),
                )
                for _, owners in sides
            ]
            if fits[0] != fits[1]:
                del sides[fits.index(min(fits))][0][heading]
