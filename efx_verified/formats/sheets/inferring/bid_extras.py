"""The further columns of a sheet with a row for each bid: conflicts, copies, bounds and shares."""

import re
from collections import Counter
from collections.abc import Sequence

from efx_verified.formats.options import CONFLICT, fold
from efx_verified.formats.sheets import marks
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.inferring.draft import Draft
from efx_verified.support.errors import InputError


def judge_further_columns(draft: Draft, good: int) -> None:
    for column in draft.open_columns():
        _judge_further_column(draft, Line("column", column), good)
    for column in draft.columns("conflict"):
        _judge_conflicts(draft, Line("column", column))
    for column in draft.columns("least"):
        _judge_least(draft, Line("column", column), good)


def _depends_on(draft: Draft, line: Line, columns: Sequence[int]) -> bool:
    rows = zip(draft.column(line.at), *map(draft.column, columns), strict=True)
    stated = {row for row in rows if row[0]}
    return len(stated) == len({row[1:] for row in stated})


def _bounded(draft: Draft, line: Line, good: int, bound: str | None) -> list[str]:
    """Of seats and load, those that agree with the heading and have one number for each name."""
    sides = {"seats": [good], "load": draft.names}
    return [
        role for role, side in sides.items() if bound in (role, "capacity") and _depends_on(draft, line, side)
    ]


def _judge_further_column(draft: Draft, line: Line, good: int) -> None:
    title, cells = draft.titles[line.at], set(draft.column(line.at)) - {""}
    bound = headings.bound_named(title) if draft.holds_counts(line.at) else None
    fitting = _bounded(draft, line, good, bound) if bound else []
    if bound and not fitting:  # "Reviews needed" is said of a paper, and "Max reviews" of a reviewer
        fitting = _bounded(draft, line, good, "capacity")
    if headings.key(title) in headings.COPIES:
        draft.assign(line, "copies", "its heading says so")
    elif headings.speaks_of_conflicts(title) or (
        not cells.isdisjoint(spelt := {cell for cell in cells if fold(cell) in marks.CONFLICT_WORDS})
        and all(map(marks.says_none, cells - spelt))
    ):
        draft.assign(line, "conflict", "it marks conflicts")
    elif headings.key(title) in headings.ENTITLEMENT:
        draft.assign(line, "entitlement", "its heading says so")
    elif len(fitting) == 1:
        role = "least" if bound == "least" else fitting[0]
        draft.assign(line, role, "its heading names a bound, and it has one number for each name")
    elif bound:
        offered = "least" if bound == "least" else (fitting or ["seats"])[0]
        draft.assign(line, "ignore", "it is not clear what it bounds", instead=offered)
    else:
        draft.assign(line, "ignore", "it is none of the three")


def _judge_conflicts(draft: Draft, line: Line) -> None:
    """A heading may turn its marks round, and may do so in words that we do not know."""
    title, cells = draft.titles[line.at], draft.column(line.at)
    advice = (
        f"To confirm that, say {draft.flag(line, 'conflict')}; to leave it out, {draft.flag(line, 'ignore')}"
    )
    if headings.denies_conflicts(title):
        draft.manners[line] = "inverted"
        if "" in marks.inverted_marks(cells, title):
            draft.doubt(line, f"marks the pairs with no conflict, so each blank is read as one. {advice}")
    elif fold(title).removesuffix("?") not in (*marks.CONFLICT_WORDS, *headings.CONFLICTS):
        marked = sum(times for cell, times in Counter(cells).items() if marks.says_yes(cell))
        if 2 * marked > len(cells):
            turned = {fold(cell): 0 if marks.says_yes(cell) else CONFLICT for cell in dict.fromkeys(cells)}
            if len(turned) == 2 and all(map(str.isalpha, turned)):
                advice += (
                    f"; to turn it round, {draft.flag(line, 'conflict')} {draft.options.scores_flag(turned)}"
                )
            draft.doubt(line, f"makes most bids conflicts, so its marks may mean the opposite. {advice}")


def _judge_least(draft: Draft, line: Line, good: int) -> None:
    fitting = _bounded(draft, line, good, "capacity")
    if len(fitting) > 1:  # it goes with the most, or else with its noun
        noun = headings.bound_named(re.sub(r"(?i)min(imum)?|least", "max", draft.titles[line.at]))
        fitting = [role for role in fitting if draft.columns(role)] or [
            role for role in fitting if role == noun
        ]
    if len(fitting) != 1:
        raise InputError(
            f"it is not clear whether {draft.mention(line)} bounds seats or loads. Head it "
            '"Min seats" or "Min load", with one number for each good or each agent.',
            "--role",
        )
    if fitting == ["seats"]:
        draft.manners[line] = "of goods"
