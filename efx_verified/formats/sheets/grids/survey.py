"""What a workbook says of a sheet beside its values. Positions count from 0."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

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


class Book(NamedTuple):
    """An open workbook of any format. Its sheets go by name."""

    visible: dict[str, bool]
    has_content: Callable[[str], bool]
    read: Callable[[str], tuple[list[list[str]], Survey]]


def stored(value: object) -> str:
    """A cell's value as text. A number keeps the digits that a spreadsheet shows, so that =0.1+0.2 is 0.3."""
    if isinstance(value, float):
        return Stored(int(value) if value.is_integer() and abs(value) <= 2**53 else f"{value:.15g}")
    if isinstance(value, str):
        return value
    if isinstance(value, (datetime, time, timedelta)):
        return _moment(value)
    return Stored(value) if type(value) is int else str(value)


def _moment(value: datetime | time | timedelta) -> str:
    """Spelt alike from every format, and to the second: a sum of times falls just short of the hour."""
    if isinstance(value, datetime):
        rounded = min(value, datetime.max - timedelta(seconds=1)) + timedelta(milliseconds=500)
        return str(rounded.replace(microsecond=0)).removesuffix(" 00:00:00")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    minutes, seconds = divmod(abs(total := round(value.total_seconds())), 60)
    return f"{'-' * (total < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def cell_name(row: int, column: int) -> str:
    """Such as B3."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"
