"""A table with agents along one side and goods along the other."""

from collections.abc import Callable, Sequence

from efx_verified.formats.bids import Bids
from efx_verified.formats.options import Options
from efx_verified.formats.sheets import headings
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.grid import Grid
from efx_verified.formats.sheets.matrix_layout import arrange
from efx_verified.formats.sheets.totals import is_dropped_total
from efx_verified.model.numbers import Number
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing


def read_matrix(grid: Grid, cells: CellValues, options: Options, bids: Bids) -> None:
    grid, goods_in_rows = arrange(grid, cells, options, bids.notes)
    bids.notes.append(
        "goods in rows, agents in columns" if goods_in_rows else "agents in rows, goods in columns"
    )
    # From here on, matrix[a][g] has the agents down its first column and the goods along its first row.
    sheet = [grid.header, *grid.rows]
    matrix: Sequence[Sequence[str]] = [row.cells for row in sheet]
    if goods_in_rows:
        matrix = list(zip(*matrix, strict=True))

    def place(a: int, g: int) -> str:
        row, column = (g, a) if goods_in_rows else (a, g)
        return grid.place(sheet[row], column) if row and column else f"row {sheet[row].number}"

    copies = [a for a in range(1, len(matrix)) if headings.key(matrix[a][0]) in headings.COPIES]
    agents, goods = [a for a in range(1, len(matrix)) if a not in copies], list(range(1, len(matrix[0])))
    if len(copies) > 1 or any(headings.key(matrix[0][g]) == "copies" for g in goods):
        raise InputError('"copies" must stand once, in the place of an agent. Is --goods-in right?')
    value = cells.parse(
        (matrix[a][g] for a in agents for g in goods),
        lambda cell: next(place(a, g) for a in agents for g in goods if matrix[a][g] == cell),
    )

    columns = list(zip(*matrix, strict=True))
    agents, goods = (
        _without_totals(matrix, agents, goods, value, options, bids, lambda a: place(a, 0)),
        _without_totals(columns, goods, agents, value, options, bids, lambda g: place(0, g)),
    )
    blank = [matrix[a][0] for a in agents if goods and not any(matrix[a][g] for g in goods)]
    blank += [matrix[0][g] for g in goods if goods_in_rows and not any(matrix[a][g] for a in agents)]
    if blank:
        bids.notes.append(f"CHECK: every value is blank for {listing(blank, 4)}")
    names = {}
    for g in goods:
        with located(place(0, g)):
            names[g] = bids.add_good(matrix[0][g])
        for a in copies:
            with located(place(a, g)):
                bids.set_copies(names[g], matrix[a][g] or "1")
    for a in agents:
        with located(place(a, 0)):
            agent = bids.add_agent(matrix[a][0])
        bids.values[agent] = {names[g]: worth for g in goods if (worth := value(matrix[a][g]))}
        if cells.conflict_marks:
            bids.conflicts.update((agent, names[g]) for g in goods if cells.is_conflict(matrix[a][g]))


def _without_totals(
    lines: Sequence[Sequence[str]],
    chosen: list[int],
    across: list[int],
    value: Callable[[str], Number],
    options: Options,
    bids: Bids,
    place: Callable[[int], str],
) -> list[int]:
    labelled = [k for k in chosen if headings.may_be_total(lines[k][0])]
    others, dropped = [k for k in chosen if k not in labelled], []
    for k in labelled:
        pairs = [(value(lines[k][j]), sum(value(lines[i][j]) for i in others)) for j in across if lines[k][j]]
        with located(place(k)):
            if is_dropped_total(lines[k][0], pairs, options, bids.notes):
                dropped.append(k)
    return [k for k in chosen if k not in dropped]
