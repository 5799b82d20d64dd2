"""The values of a sheet's cells. The whole table decides whether a comma is a decimal sign."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain

from efx_verified.formats.options import CONFLICT, Options, flag_with, fold
from efx_verified.formats.sheets import cell_kinds
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.marks import declines
from efx_verified.formats.sheets.notation import CONVENTIONS, Reading, is_plain_decimal, read_number
from efx_verified.formats.sheets.word_scores import MOST_WORDS, WordScores, scores_wanted
from efx_verified.model.numbers import MAX_DIGITS, Number, Numeral, exact, from_decimal
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import number, quote

# Where a cell first stands, and its row or column if that has no values.
Where = Callable[[str], tuple[str, str]]


class CellValues:
    def __init__(self, options: Options, sheet: Sheet, notes: list[str]) -> None:
        self.options, self._sheet, self.notes = options, sheet, notes
        self._scores = WordScores(options, notes)
        self._words = self._scores.worth
        self.kind, self.guess = cache(self._kind), cache(self._guess)
        # What `parse` finds:
        self.values: dict[str, Number] = {}
        self.conflict_marks: set[str] = set()
        self.are_whole = True

    def _kind(self, cell: str) -> str:
        if read_number(cell).plain:
            return "number"
        if fold(cell) in self._words:
            return "word"
        if cell_kinds.is_error(cell) or cell_kinds.is_missing(cell):
            return "missing"
        return "date" if cell_kinds.is_date(cell) else "address" if cell_kinds.is_address(cell) else "text"

    def is_value(self, cell: str) -> bool:
        return bool(cell) and self.kind(cell) in ("number", "word")

    def _guess(self, cell: str) -> float:
        """About what the cell is worth, for weighing evidence; or NaN."""
        try:
            word = fold(cell)
            worth = self._words[word] if word in self._words else self.exactly(cell, signed=True)
            value = 0.0 if word not in self._words and worth in self._scores.barred_numbers else float(worth)
        except (InputError, OverflowError):
            return math.nan
        return value if abs(value) < 1e300 else math.nan

    @cached_property
    def _likely_convention(self) -> str:
        typed = {cell for row in self._sheet.rows for cell in row if "," in cell or "." in cell}
        only = {min(plain) for cell in typed if len(plain := read_number(cell).plain) == 1}
        return self.options.decimal or (
            min(only) if len(only) == 1 else "comma" if self._sheet.delimiter == ";" else "point"
        )

    def exactly(self, cell: str, convention: str | None = None, signed: bool = False) -> Number:
        plain, unit = read_number(cell)
        if not plain:
            raise InputError(f"{quote(cell)} is not a number.")
        text = (
            min(plain.values())
            if len(set(plain.values())) == 1
            else plain[convention or self._likely_convention]
        )
        value = -exact(text[1:]) if signed and text.startswith("-") else exact(text)
        if unit == "%":
            value = Fraction(value, 100)
        return value.numerator if value.denominator == 1 else value

    def parse(
        self, rows: Sequence[Sequence[str]], where: Where, as_ranks: bool, conflict_at_minus_100: bool
    ) -> None:
        """Fill in `values` for the cells of these rows."""

        def place(cell: str) -> str:
            return where(cell)[0]

        distinct = set(chain.from_iterable(rows))
        by_score = set() if as_ranks else {word for word in self._words if word.isdigit()}
        self.values = {
            c: int(c)
            for c in distinct
            if c.isdigit() and c.isascii() and len(c) <= MAX_DIGITS and c not in by_score
        }
        self.values[""] = 0
        distinct.difference_update(self.values)
        # In the sheet's order, so that an error names the first of them.
        others = (
            list(dict.fromkeys(filter(distinct.__contains__, chain.from_iterable(rows)))) if distinct else []
        )
        decimals = {} if as_ranks else self._further_decimals(others)
        others = [cell for cell in others if cell not in decimals]
        self.conflict_marks = set(filter(self._scores.bars, others))
        words = {
            cell: self._words.get(fold(cell), 0)
            for cell in others
            if fold(cell) in self._words or cell in self.conflict_marks
        }
        ranks = {
            cell: rank
            for cell in others
            if as_ranks and cell not in words and (rank := headings.spells_a_rank(cell))
        }
        readings = [(cell, read_number(cell)) for cell in others if cell not in words and cell not in ranks]
        if unread := [cell for cell, reading in readings if not reading.plain]:
            mostly_words = (not any(self.values.values()) and len(readings) == len(unread)) or bool(
                self.options.points
            )
            raise self._not_a_number(unread, mostly_words, where(unread[0])[1]).within(place(unread[0]))
        convention = self._convention(readings, place)
        plain = (
            min(
                (cell for cell, value in self.values.items() if value > isinstance(cell, Numeral)),
                default=None,
            )
            if readings
            else None
        )
        first_with_unit = {} if plain is None else {"": plain}
        for cell, reading in readings:
            try:
                self.values[cell] = value = self.exactly(cell, convention, signed=True)
            except InputError as error:
                raise error.within(place(cell)) from None
            if value > isinstance(cell, Numeral):  # a stored number up to 1 may be shown as a percentage
                first_with_unit.setdefault(reading.unit, cell)
        self._check_units(first_with_unit, place)
        self.values |= decimals
        self._bar_numbers()
        self._settle_negatives(
            [cell for cell, _ in readings if self.values[cell] < 0], place, conflict_at_minus_100
        )
        self._scores.note_usual(words, any(self.values.values()), place)
        if as_ranks:
            self._turn_ranks_into_values(self.values | ranks, place)
        self.values |= words
        spoken = (cell for cell in others if not cell[-1].isdigit() and cell not in self.conflict_marks)
        self._scores.doubt_refusals({cell: self.values[cell] for cell in spoken})
        self.are_whole = all(
            isinstance(self.values[cell], int)
            for cell in (self.values if as_ranks else chain(others, decimals))
        )

    def _bar_numbers(self) -> None:
        """By value, so that 0=conflict takes 0.0 too. A blank or a dash is no number here."""
        barred, used = self._scores.barred_numbers, set()
        for cell, value in self.values.items() if barred else ():
            if value in barred and any(map(str.isdigit, cell)):
                self.conflict_marks.add(cell)
                self.values[cell] = 0
                used.add(value)
        self._scores.doubt_unused(lambda: set(chain.from_iterable(self._sheet.rows)), used)

    def _further_decimals(self, cells: list[str]) -> dict[str, Number]:
        """Plain decimals after the first positive one. They can raise no doubt that it does not."""
        plain = (c for c in cells if type(c) is str and is_plain_decimal(c) and c not in self._words)
        next(filter(from_decimal, plain), None)
        return {cell: from_decimal(cell) for cell in plain}

    def worth_of_rank(self, rank: int, largest: int) -> Number:
        by_rank = {word: score for word, score in self.options.points.items() if word.isdigit()}
        if (
            note := "ranks scored as given, and the rest 0"
            if by_rank
            else f"rank 1 is worth {largest}, and each later one 1 less"
        ) not in self.notes:
            self.notes.append(note)
        return by_rank.get(str(rank), 0) if by_rank else largest + 1 - rank

    def _turn_ranks_into_values(self, ranks: dict[str, Number], place: Callable[[str], str]) -> None:
        for cell, rank in ranks.items():
            if not isinstance(rank, int):
                raise InputError(
                    f"{quote(cell)} is no rank. If the numbers are values, say --cells values.", place(cell)
                )
        largest = int(max(ranks.values(), default=0))
        self.values = {cell: rank and self.worth_of_rank(int(rank), largest) for cell, rank in ranks.items()}

    def _settle_negatives(
        self, cells: list[str], place: Callable[[str], str], conflict_at_minus_100: bool
    ) -> None:
        if cells and self.options.negative is None:
            conflicts = ", and -100 or less as a conflict" * conflict_at_minus_100
            lowest = self.values[cells[0]]
            is_code = (
                lowest > -1e9 and isinstance(lowest, int) and all(self.values[c] == lowest for c in cells)
            )
            as_code = (
                f"If it bars the good, say {self.options.scores_flag({str(lowest): CONFLICT})}. "
                if is_code and not conflicts
                else ""
            )
            raise InputError(
                f"{number(lowest)[:30]} is negative. "
                f"To count negative bids as 0{conflicts}, say --negative zero. {as_code}"
                "For chores, write costs of 0 or more.",
                place(cells[0]),
            )
        if cells:
            barred = [cell for cell in cells if conflict_at_minus_100 and self.values[cell] <= -100]
            self.conflict_marks.update(barred)
            self.values |= dict.fromkeys(cells, 0)
            self.notes.append("negative bids are 0" + ", and -100 or less is a conflict" * bool(barred))

    def _not_a_number(self, cells: list[str], mostly_words: bool, line: str) -> InputError:
        cell, leave_out = (
            quote(cells[0]),
            f"; or leave out {line} with {flag_with('role', f'{line}=ignore')}" * bool(line),
        )
        if self._sheet.has_own_header and cells[0].lower() == "nan":
            return InputError("the frame has a missing value. If that means 0, use frame.fillna(0).")
        if fold(cells[0]).lstrip("+-") in ("nan", "inf", "infinity"):
            return InputError(f"{cell} is not a finite number.")
        if cells[0].isdigit() or len(cells[0]) > 1000:
            return InputError(f"{cell} is too long for a number, or not written in plain digits.")
        if cell_kinds.is_error(cells[0]):
            return InputError(
                f"{cell} is not a number, but a spreadsheet's error. "
                "Mend its formula, and save the sheet again."
            )
        if cell_kinds.is_date(cells[0]):
            return InputError(
                f"{cell} is not a number, but a date or a time. Enter it as a number{leave_out}."
            )
        if cell_kinds.is_missing(cells[0]):
            zero = self.options.scores_flag({fold(c): 0 for c in cells if cell_kinds.is_missing(c)})
            return InputError(
                f"{cell} is not a number, but marks a missing answer. Fill it in; "
                f"or, to count it as 0, say {zero}."
            )
        unknown = list(dict.fromkeys(map(fold, cells)))
        if (
            mostly_words
            and len(unknown) <= MOST_WORDS
            and not any(c.isdigit() for word in unknown for c in word)
        ):
            return InputError(f"{cell} is not a number, nor a bid that we know. {scores_wanted(unknown)}.")
        if declines(cells[0]) or (len(cells[0]) == 1 and len(unknown) == 1):
            leave_out += f"; or, if it bars the good, say {self.options.scores_flag({unknown[0]: CONFLICT})}"
        return InputError(f"{cell} is not a number. Correct it{leave_out}.")

    def _convention(self, readings: list[tuple[str, Reading]], place: Callable[[str], str]) -> str:
        against = {name: next((c for c, r in readings if name not in r.plain), None) for name in CONVENTIONS}
        possible = [name for name, cell in against.items() if cell is None]
        if stated := self.options.decimal:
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
            self.notes.append("decimal commas")
        for cell, reading in readings if len(possible) == 2 else ():
            # Points in a comma-separated file are plain notation, and dollars and pounds go with points.
            customary = reading.unit in ("$", "£") or (
                self._sheet.delimiter == "," and "," not in cell and reading.unit in ("", "%")
            )
            if reading.plain["point"] != reading.plain["comma"] and not (
                customary and self._sheet.delimiter != ";"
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
                "unit throughout; or, if a column holds shares, say --role HEADING=entitlement.",
                place(second),
            )
        if "%" in first_with_unit:
            self.notes.append("50% is 0.5")
