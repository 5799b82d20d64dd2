"""Finds a sheet's header, which may have several rows or none, and makes one heading for each column."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from efx_verified.formats.options import flag_with
from efx_verified.formats.sheets.cell_kinds import is_date
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.inferring import headings
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_MOST_TITLES = 100
_MOST_HEADER_ROWS = 3


class Header(NamedTuple):
    rows: list[int]
    body: list[int]
    titles: dict[int, str]  # for each column in use


def find_header(sheet: Sheet, is_value: Callable[[str], bool], stated: Mapping[Line, str]) -> Header:
    """`stated` has the roles that flags give by address. Rows in neither part are titles or footnotes."""
    rows = [row for row in range(len(sheet.rows)) if stated.get(Line("row", row)) != "ignore"]
    rows = _without_footnotes(sheet, rows, stated)
    search = _Search(sheet, rows, is_value, stated)
    header = [row for row in rows if stated.get(Line("row", row)) == "header"]
    if not header and not (rows and Line("row", rows[0]) in stated):
        header = search.header_rows()
    body = [row for row in rows if not header or row > header[-1]]
    columns = sorted(
        column for column, last in sheet.last_uses(rows).items() if not header or last >= header[0]
    )
    if not body:
        raise _no_table()
    titles = _joined(sheet, header, columns)
    if (
        header
        and len(set(titles.values())) < len(titles)
        and (above := search.group_row(header[0])) is not None
    ):
        header = [above, *header]
        titles = _joined(sheet, header, columns)
    return Header(header, body, titles)


def _no_table() -> InputError:
    return InputError("expected a header and at least one row of values, in two columns or more.")


def _without_footnotes(sheet: Sheet, rows: list[int], stated: Mapping[Line, str]) -> list[int]:
    """Lone cells at the end, set off by an empty row from a table whose last rows have none between them."""
    end, number = len(rows), [sheet.numbers[row] for row in rows]
    while (
        end > 2
        and sum(map(bool, sheet.rows[rows[end - 1]])) == 1
        and Line("row", rows[end - 1]) not in stated
    ):
        end -= 1
        if number[end] > number[end - 1] + 1 == number[end - 2] + 2 and rows[end] == rows[end - 1] + 1:
            return rows[:end]
    return rows


def _joined(sheet: Sheet, header: Sequence[int], columns: Sequence[int]) -> dict[int, str]:
    """A heading in an upper row reaches on to the right, over the columns that have one below it."""
    if not header:
        return {column: f"column {column + 1}" for column in columns}
    rows = [sheet.rows[row] for row in header]
    if rows[-1][columns[0]].startswith("{") and len(rows) == 3:  # Qualtrics: codes, questions, import IDs
        rows = rows[1:2]
    parts: dict[int, list[str]] = {column: [] for column in columns}
    lowest = [rows[-1][column] for column in columns[1:] if rows[-1][column]]
    for row in rows:
        labels = sum(map(bool, row)) - bool(row[columns[0]])
        if row is not rows[-1] and labels == 1 < len(set(lowest)) == len(columns) - 1:
            # One label over headings that all differ adds nothing.
            row = tuple(cell * (column == columns[0]) for column, cell in enumerate(row))
        reaching = ""
        for column in columns:
            spans = row is not rows[-1] and bool(rows[-1][column])
            reaching = str(row[column]) or (reaching if spans else "")
            parts[column] += [reaching] * bool(reaching)
            reaching = reaching if spans and column != columns[0] else ""
    for found in parts.values():  # SurveyMonkey's second row, under a question that has no options
        if len(found) > 1 and found[-1] in ("Response", "Open-Ended Response"):
            found.pop()
    corner = parts[columns[0]]
    if len(corner) > 1 and headings.is_label(corner[-1]):
        del corner[:-1]
    return {column: " ".join(dict.fromkeys(found)) for column, found in parts.items()}


class _Search:
    def __init__(
        self, sheet: Sheet, rows: list[int], is_value: Callable[[str], bool], stated: Mapping[Line, str]
    ) -> None:
        self.sheet, self.rows, self.is_value, self.stated = sheet, rows, is_value, stated
        self.last_use = {
            c: row for c, row in sheet.last_uses(rows).items() if Line("column", c) not in stated
        }

    def filled(self, row: int) -> set[int]:
        return {column for column, cell in enumerate(self.sheet.rows[row]) if cell}

    def header_rows(self) -> list[int]:
        """From the first row with a heading for every column in use below it, the first column aside."""
        gap: InputError | None = None
        for position, row in enumerate(self.rows[: min(len(self.rows) - 1, _MOST_TITLES)]):
            cells, filled, following = self.sheet.rows[row], self.filled(row), self.rows[position + 1]
            used = sorted(filled.union(column for column, last in self.last_use.items() if last > row))
            bare = [column for column in used[1:] if column not in filled]
            if self._is_labelled_header(following) and not any(map(headings.is_label, cells)):
                continue  # a title, however wide
            if len(used) > 1 and not bare:
                labelled = headings.key(cells[used[0]]) in headings.HEADER_WORDS
                if gap and not labelled and any(self.is_value(cells[column]) for column in used[1:]):
                    break  # these are values, so the incomplete row above them was the header
                return self._extended(position, used[0])
            below = self.filled(following)
            grouped = not below >= set(used[1:]) or headings.is_label(cells[used[0]])
            if bare and below >= set(bare) and grouped and self._continues(position + 1, used[0]):
                return self._extended(position, used[0])
            if bare and (len(filled) > 1 or min(filled) > used[0]):
                gap = gap or self._gap(position, bare[0])
        raise gap or _no_table()

    def _is_labelled_header(self, row: int) -> bool:
        filled = [cell for cell in self.sheet.rows[row] if cell]
        return (
            len(filled) > 1
            and headings.key(filled[0]) in headings.HEADER_WORDS
            and not any(map(self.is_value, filled))
        )

    def _extended(self, position: int, first: int) -> list[int]:
        end = position + 1
        while end - position < _MOST_HEADER_ROWS and self._continues(end, first):
            end += 1
        return self.rows[position:end]

    def _continues(self, position: int, first: int) -> bool:
        """Whether this row is one more of the header: it names nobody, and holds no value."""
        if position + 1 >= len(self.rows) or Line("row", self.rows[position]) in self.stated:
            return False
        cells, last = self.sheet.rows[self.rows[position]], self.sheet.rows[self.rows[-1]]
        if headings.key(cells[first]) in headings.HEADER_WORDS:
            return True
        nameless = not cells[first] or (is_date(last[first]) and not is_date(cells[first]))
        distinct = set(cells) - {""}
        return (
            nameless and len(distinct) > 1 and not any(map(self.is_value, distinct)) and not is_units(cells)
        )

    def group_row(self, first: int) -> int | None:
        """The row just above the header, if it can tell equal headings apart."""
        above = first - 1
        if above in self.rows[:_MOST_TITLES] and self.sheet.numbers[above] + 1 == self.sheet.numbers[first]:
            return above if len(self.filled(above)) > 1 else None
        return None

    def _gap(self, position: int, column: int) -> InputError:
        sheet, header = self.sheet, self.sheet.address(Line("row", self.rows[position]))
        stray = next(row for row in self.rows[position + 1 :] if sheet.rows[row][column])
        return InputError(
            f"{quote(sheet.rows[stray][column])} has no heading in {header}. Add one; "
            "or put quotes around a cell "
            "that holds the separator; "
            f"or leave the column out with {flag_with('role', f'column {column + 1}=ignore')}.",
            f"row {sheet.numbers[stray]}, column {column + 1}",
        )


def is_units(cells: Sequence[str]) -> bool:
    units = "[%$€£¥]|eur|usd|gbp|chf|euros?|dollars?|pounds?|points?|pts|hours?|h|min|kg|units?"
    unit = rf"[(\[]?(in )?({units})[)\]]?"
    return all(re.fullmatch(unit, cell.casefold()) for cell in cells if cell)


def without_question(titles: Mapping[int, str], is_form: bool) -> tuple[dict[int, str], str]:
    """The headings without a question that several of them repeat, and that question."""
    groups: dict[str, dict[int, str]] = {}
    for column, title in titles.items():
        match = re.fullmatch(r"(.*?)\s*\[([^\[\]]+)\]|(.*\S)(?: - |: |\? )(.+)", title, re.DOTALL)
        if match:
            groups.setdefault(match[1] or match[3] or "", {})[column] = (match[2] or match[4]).strip()
    if not any(len(group) > 1 for group in groups.values()) and len(titles) > 1:
        split = [title.split() for title in titles.values()]
        start = len(os.path.commonprefix(split))  # noqa: RUF071
        if 3 <= start < min(map(len, split)):
            rests = (" ".join(words[start:]).rstrip("?") for words in split)
            groups = {" ".join(split[0][:start]): dict(zip(titles, rests, strict=True))}
    short, questions = dict(titles), []
    for question, group in groups.items():
        is_question = (
            is_form or len(question.split()) > 2 or not headings.RANK.isdisjoint(headings.tokens(question))
        )
        if len(group) > 1 and is_question:
            short |= group
            questions.append(question)
    return (short if len(set(short.values())) == len(set(titles.values())) else dict(titles)), " ".join(
        questions
    )
