"""What a workbook says of a sheet beside its values. Positions count from 0."""

from dataclasses import dataclass, field

from efx_verified.formats.sheets.grids.sheet import Range, Stored
from efx_verified.support.errors import InputError


@dataclass
class Survey:
    has_content: bool = False
    uncalculated: list[str] = field(default_factory=list)  # the places of formulas that have no result
    errors: list[tuple[int, int, str]] = field(default_factory=list)  # such as #DIV/0!, which reads as blank
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Range] = field(default_factory=list)

    def refuse_uncalculated_formulas(self) -> None:
        if self.uncalculated:
            raise InputError(
                "its formula has never been calculated. "
                "Open the file in a spreadsheet program, recalculate it, and save it.",
                f"cell {self.uncalculated[0]}",
            )


def stored(value: object) -> str:
    """A cell's value as text. A number keeps the digits that a spreadsheet shows, so that =0.1+0.2 is 0.3."""
    if isinstance(value, float):
        return Stored(int(value) if value.is_integer() and abs(value) <= 2**53 else f"{value:.15g}")
    return Stored(value) if type(value) is int else str(value)


def cell_name(row: int, column: int) -> str:
    """Such as B3."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"
