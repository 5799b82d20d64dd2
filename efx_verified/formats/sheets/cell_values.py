"""Numbers as people type them. The whole table decides whether a comma is a decimal sign."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from efx_verified.formats.options import CONFLICT, WORTH_NOTHING, Options, fold
from efx_verified.model.numbers import Number, Numeral, exact
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

_UNIT = r"%|(?:US|[ACR])?\$|[€£¥₹₩₽₺₪]|(?i:USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_UNIT})? ?(?P<digits>.*?) ?(?P<after>{_UNIT})?", re.DOTALL
)
_BLANKS = ("", "-", "\u2013", "\u2014")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '\u2019])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    whole, fraction = rf"(?P<whole>{grouped}|\d*)", rf"(?:[{decimal}](?P<fraction>\d*))?"
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{decimal}]?\d){whole}{fraction}(?P<power>[eE][-+]?\d+)?", re.ASCII
    )


_CONVENTIONS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


class _Reading(NamedTuple):
    plain: dict[str, str]  # under each convention that fits, the number in plain notation
    unit: str = ""


def _read(cell: str) -> _Reading:
    if isinstance(cell, Numeral) or (cell.isascii() and cell.isdigit()):
        return _Reading(dict.fromkeys(_CONVENTIONS, cell))
    # Wide digits and narrow spaces become plain ones. NFKC would also turn 1½ into 11/2, and 10² into 102.
    text = "".join(
        c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell[:1000]
    )
    text = " ".join(text.replace("\u2212", "-").split())
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    dressed = _DRESSED.fullmatch(text)
    if dressed is None or len(cell) > 1000 or (dressed["before"] and dressed["after"]):
        return _Reading({})
    digits, unit = dressed["sign"] + dressed["digits"], dressed["before"] or dressed["after"] or ""
    if text in _BLANKS or (unit and digits in _BLANKS[1:]):
        return _Reading(dict.fromkeys(_CONVENTIONS, "0"))
    if whole_amount := re.fullmatch(r"(.*\d[.,])[-\u2013]", digits):  # 100,- is a price with no cents
        digits = whole_amount[1]
    if re.fullmatch(r"[-+]?\d+/\d+", digits, re.ASCII):
        return _Reading(dict.fromkeys(_CONVENTIONS, digits), unit)
    plain = {}
    for name, pattern in _CONVENTIONS.items():
        if match := pattern.fullmatch(digits):
            parts = match.groupdict("")
            whole = parts["whole"].replace(parts["gap"], "") or "0"
            plain[name] = f"{parts['sign']}{whole}.{parts['fraction']}{parts['power']}"
    return _Reading(plain, unit.upper())


class CellValues:
    def __init__(self, options: Options, delimiter: str | None, notes: list[str]) -> None:
        self._options, self._delimiter, self._notes = options, delimiter, notes
        self._words = (
            dict.fromkeys(WORTH_NOTHING, 0) | options.points if options.scores is not None else {CONFLICT: 0}
        )
        self.conflict_marks: set[str] = set()  # the spellings of the word among the cells that were parsed

    def is_conflict(self, cell: str) -> bool:
        return cell in self.conflict_marks

    def is_value(self, cell: str) -> bool:
        return bool(cell) and (fold(cell) in self._words or bool(_read(cell).plain))

    def parse(self, cells: Iterable[str], place: Callable[[str], str]) -> Callable[[str], Number]:
        """A lookup for the values of these cells. `place` tells where a cell first stands."""
        # A stored number and a typed one can have the same text and different meanings.
        distinct = [cell for _, cell in dict.fromkeys((type(cell), cell) for cell in cells)]
        words = {cell: self._words[fold(cell)] for cell in distinct if fold(cell) in self._words}
        self.conflict_marks.update(cell for cell in words if fold(cell) == CONFLICT)
        readings = [(cell, _read(cell)) for cell in distinct if cell not in words]
        for cell, reading in readings:
            if not reading.plain:
                raise self._not_a_number(cell).within(place(cell))
        convention = self._convention(readings, place)
        values = {(type(cell), cell): words[cell] for cell in distinct if cell in words}
        first_with_unit: dict[str, str] = {}
        for cell, reading in readings:
            try:
                value = exact(reading.plain[convention])
            except InputError as error:
                raise error.within(place(cell)) from None
            values[type(cell), cell] = exact(Fraction(value, 100)) if reading.unit == "%" else value
            # A stored number up to 1 may be shown as a percentage.
            if value > (1 if isinstance(cell, Numeral) else 0):
                first_with_unit.setdefault(reading.unit, cell)
        self._check_units(first_with_unit, place)
        return lambda cell: values[type(cell), cell]

    def _not_a_number(self, cell: str) -> InputError:
        if fold(cell).lstrip("+-") in ("nan", "inf", "infinity"):
            return InputError(f"{quote(cell)} is not a finite number.")
        if cell.isdigit() or len(cell) > 1000:
            return InputError(f"{quote(cell)} is too long for a number, or not written in plain digits.")
        advice = "Give word bids their values with --scores, such as --scores yes=2,maybe=1"
        if self._options.scores is not None:
            advice = "Add it to --scores"
        return InputError(f"{quote(cell)} is not a number. {advice}; or correct it, or remove its column.")

    def _convention(self, readings: list[tuple[str, _Reading]], place: Callable[[str], str]) -> str:
        against = {name: next((c for c, r in readings if name not in r.plain), None) for name in _CONVENTIONS}
        possible = [name for name, cell in against.items() if cell is None]
        if stated := self._options.decimal:
            if (cell := against[stated]) is not None:
                raise InputError(f"{quote(cell)} is not a number with a decimal {stated}.", place(cell))
            return stated
        if not possible:
            with_comma, with_point = str(against["point"]), str(against["comma"])
            raise InputError(
                f"{quote(with_comma)} has a decimal comma, but {quote(with_point)} in {place(with_point)} "
                "has a decimal point. Use one of them throughout.",
                place(with_comma),
            )
        if possible == ["comma"]:
            self._notes.append("decimal commas")
        for cell, reading in readings if len(possible) == 2 else ():
            # Points in a comma-separated file are plain notation, and dollars and pounds go with points.
            customary = reading.unit in ("$", "£") or (
                self._delimiter == "," and "," not in cell and reading.unit in ("", "%")
            )
            if reading.plain["point"] != reading.plain["comma"] and not (
                customary and self._delimiter != ";"
            ):
                a, b = (text.rstrip(".") for text in reading.plain.values())
                with located(place(cell)):
                    raise InputError(
                        f"{quote(cell)} is {a} with --decimal point and {b} with --decimal comma. Say which."
                    )
        return possible[0]

    def _check_units(self, first_with_unit: dict[str, str], place: Callable[[str], str]) -> None:
        if "%" not in first_with_unit:
            first_with_unit.pop("", None)  # a currency sign on only some cells changes no value
        if len(first_with_unit) > 1:
            first, second = list(first_with_unit.values())[:2]
            raise InputError(
                f"{quote(second)} is not in the same unit as {quote(first)} in {place(first)}. Use one "
                "unit throughout.",
                place(second),
            )
        if "%" in first_with_unit:
            self._notes.append("50% is 0.5")
