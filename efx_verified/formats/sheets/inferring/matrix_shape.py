"""The layout of a sheet with agents along one side and goods along the other."""

import re

from efx_verified.formats.options import flag_with, fold
from efx_verified.formats.sheets.cell_lists import SEPARATORS, tier
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import counting, evidence, headings, naming
from efx_verified.formats.sheets.inferring.bid_shape import advice
from efx_verified.formats.sheets.inferring.codes import judge_codes
from efx_verified.formats.sheets.inferring.draft import FLAGGED, Draft
from efx_verified.formats.sheets.inferring.header import without_question
from efx_verified.formats.sheets.inferring.summaries import set_aside_summaries
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_SIDE_ADVICE = "if it is meant so, say --goods-in columns or --goods-in rows"
_MOST_RANKED = 200
MOST_WEIGHED_CELLS = 200_000  # a larger matrix was not typed, and its scales are not compared


class Matrix:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        candidates = draft.open_columns()
        first = Line("column", min(draft.titles))
        may_lack_names = not draft.header.rows or draft.stated.get(first) == "values"
        naming.choose_names(
            draft, [] if may_lack_names and all(map(draft.has_values, candidates)) else candidates
        )
        naming.set_aside_descriptions(draft)
        if draft.names:
            answers = draft.columns("values")
            naming.skip_empty_responses(draft, list(filter(draft.has_values, answers)) or answers)
        naming.keep_last_answers(draft)
        self._set_aside_text()
        short, draft.question = self._without_question({c: draft.titles[c] for c in draft.columns("values")})
        self.off_question = [
            Line("column", c) for c, title in short.items() if draft.question and title == draft.titles[c]
        ]
        draft.titles.update(short)
        for axis, other in (("row", "column"), ("column", "row")):
            set_aside_summaries(draft, self.lines(axis), [line.at for line in self.lines(other)])
        self.goods_in, self.why = self._goods_side()
        self.agent_axis, self.good_axis = ("column", "row") if self.goods_in == "rows" else ("row", "column")

    def lines(self, axis: str) -> list[Line]:
        """Those that hold values, as far as is known."""
        return [
            Line(axis, at) for at in (self.draft.rows() if axis == "row" else self.draft.columns("values"))
        ]

    @property
    def agents(self) -> list[Line]:
        return self.lines(self.agent_axis)

    @property
    def goods(self) -> list[Line]:
        return self.lines(self.good_axis)

    def numbers(self, line: Line, across: list[Line]) -> list[float]:
        return [self.draft.cells.guess(self.draft.sheet.cell(line, other.at)) for other in across]

    def _without_question(self, titles: dict[int, str]) -> tuple[dict[int, str], str]:
        short, question = without_question(titles, self.draft.is_form)
        found = None if question or len(titles) > _MOST_RANKED else counting.around_goods(titles)
        if found and len(set((shorter := titles | found.goods).values())) == len(titles):
            is_rank = not headings.RANK.isdisjoint(headings.tokens(found.affix))
            if is_rank or self.draft.could_be_ranks(list(found.goods)):
                return shorter, found.affix
        if not question and len(titles) <= _MOST_RANKED:  # over ranks, any word in front is a question
            shorter = without_question(titles, is_form=True)[0]
            grid = [Line("column", c) for c in titles if shorter[c] != titles[c]]
            rows = self.lines("row")[:_MOST_RANKED] if len(grid) > 2 else []
            if evidence.are_ranks([self.numbers(row, grid) for row in rows]):
                return shorter, ""
        return short, question

    def _set_aside_text(self) -> None:
        """Conflicts by name, and columns of words among columns of numbers."""
        draft = self.draft
        for line in [*self.lines("column"), *self.lines("row")]:
            if headings.key(draft.label(line)).partition(" ")[0] in headings.CONFLICTS:
                draft.assign(line, "conflict", "its heading says so")
        judge_codes(draft)
        columns = draft.open_columns()
        has_numbers, has_words = (any(draft.kinds(c)[kind] for c in columns) for kind in ("number", "word"))
        mostly_numbers = sum(draft.is_all(c, "number") - draft.is_all(c, "word") for c in columns) > 0
        mostly_numbers &= draft.options.scores is None
        valued = list(filter(draft.has_values, columns))
        for column in columns if len(draft.rows()) > 1 else ():
            kinds, line = set(draft.kinds(column)), Line("column", column)
            if kinds == {"text"} and (has_numbers or has_words):
                self._judge_text(line, has_numbers, leads=len(valued) > 1 and column < valued[0])
            elif kinds == {"word"} and mostly_numbers and any(map(draft.cells.guess, draft.column(column))):
                draft.set_aside_in_doubt(line, "it holds words among numbers")

    def _judge_text(self, line: Line, among_numbers: bool, leads: bool) -> None:
        """Among words, it may hold bids that we do not know, and is left to be refused for those."""
        draft = self.draft
        cells = list(filter(None, draft.column(line.at)))
        if leads and naming.describes(draft, line.at):
            draft.assign(line, "ignore", "it describes the rows")
        elif not among_numbers and len(draft.titles) > 3 and self._names_other_columns(line, cells):
            draft.set_aside_in_doubt(line, "it holds text among values")
        elif any(re.match(r"[0-9]+[ .,]", cell) for cell in cells):
            return
        elif leads and among_numbers and not any(re.search("[0-9]", cell) for cell in cells):
            draft.assign(line, "ignore", "it holds text, and stands before the values")
        elif among_numbers or len(cells) == len(set(cells)) > 2 or any(cell.count(" ") > 1 for cell in cells):
            draft.set_aside_in_doubt(line, "it holds text among values")

    def _names_other_columns(self, line: Line, cells: list[str]) -> bool:
        titles = {fold(title) for column, title in self.draft.titles.items() if column != line.at}
        return any(fold(name) in titles for cell in set(cells) for name in tier(cell, SEPARATORS))

    def _goods_side(self) -> tuple[str, str]:
        draft = self.draft
        if draft.options.goods_in:
            return draft.options.goods_in, FLAGGED
        label, place = " ".join(draft.titles[c] for c in draft.names[:1]), draft.header_place()
        across = [draft.titles[c] for c in draft.columns("values")]
        for row in self.lines("row"):
            if headings.key(draft.label(row)) in headings.HEADER_WORDS and row not in draft.stated:
                raise InputError(
                    f"this looks like a second header. Leave it out with {draft.flag(row, 'ignore')}; "
                    f"or, {_SIDE_ADVICE}.",
                    draft.sheet.address(row),
                )
        corner = headings.key(
            label.replace("\\", "/").partition("/")[0]
        )  # "Item / Person" names the rows first
        copies = [
            Line("column", c)
            for c in draft.open_columns()
            if headings.key(draft.titles[c]) in headings.COPIES
        ]
        if corner in headings.AGENT:
            if copies and headings.key(draft.label(copies[0])) not in headings.SUMMARY:
                raise InputError(
                    f"there is a column of copies, but the rows seem to be agents. If it is a good, say "
                    f"{draft.flag(copies[0], 'values')}; or, {_SIDE_ADVICE}.",
                    place,
                )
            return "columns", f"{quote(label)} names agents"
        is_question = draft.is_form or "your" in headings.tokens(label)  # "What is your name?"
        if headings.names_goods(corner if is_question else " ".join(corner.split()[:1])):
            return "rows", f"{quote(label)} names goods"
        for role, side in (
            ("copies", "rows"),
            ("seats", "rows"),
            ("load", "columns"),
            ("entitlement", "columns"),
        ):
            if draft.columns(role) or (copies and role == "copies"):
                return side, f"it has a column of {role}"
        if (
            len(draft.names) != 1
            or draft.is_form
            or headings.asks_for_name(label)
            or draft.is_all(draft.names[0], "address")
        ):
            return "columns", "the rows are people"
        if corner not in headings.NEUTRAL and draft.header.rows and not draft.sheet.has_own_header:
            self._refuse_values_as_names(label, across)
        return self._side_by_numbers(
            label, doubtful=corner not in headings.NEUTRAL and bool(draft.header.rows)
        )

    def _refuse_values_as_names(self, label: str, across: list[str]) -> None:
        draft, place = self.draft, self.draft.header_place()
        if (
            across
            and all(map(draft.cells.is_value, across))
            and Line("row", draft.header.rows[0]) not in draft.stated
        ):
            no_header = flag_with("role", f"{place}=values")
            bids = f" {advice(draft)}" * (len(draft.titles) == 3)
            raise InputError(
                f"it seems to hold values, not headings. If there is no header, say {no_header}; "
                f"or, {_SIDE_ADVICE}.{bids}",
                place,
            )
        names = Line("column", draft.names[0])
        labels = draft.column(names.at)
        if all(map(draft.cells.is_value, labels)) and labels != ["x"] and names not in draft.stated:
            raise InputError(
                f"the column {quote(label)} seems to hold values. "
                f"If the rows have no names, say {draft.flag(names, 'values')}; or, {_SIDE_ADVICE}.",
                place,
            )

    def _side_by_numbers(self, label: str, doubtful: bool) -> tuple[str, str]:
        """With no word to go by, agents are in rows. Columns that each add up to a budget cast doubt."""
        draft, rows, columns = self.draft, self.lines("row"), self.lines("column")
        spent = {}
        if len(rows) * len(columns) <= MOST_WEIGHED_CELLS:
            spent = {
                a[0].axis: evidence.is_even([sum(self.numbers(line, b)) for line in a])
                for a, b in ((rows, columns), (columns, rows))
                if a
            }
        bounded = any(headings.bound_named(draft.label(line)) in ("seats", "capacity") for line in columns)
        if (spent.get("column") and not spent.get("row")) or (bounded and not doubtful):
            clue = "a column has capacities" if bounded else "each column adds up to the same"
            draft.doubts.append(
                f"the rows are taken to be agents, although {clue}. "
                "If they are goods, say --goods-in rows; to confirm them, --goods-in columns"
            )
        elif doubtful:
            draft.doubts.append(
                f"{quote(label)} is taken to mean agents. If these are goods, say --goods-in rows; "
                "to confirm them, --goods-in columns"
            )
        return "columns", "nothing says otherwise"
