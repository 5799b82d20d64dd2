"""Columns of choices that are told by their cells: a list, or columns that draw on one stock of goods."""

import re
from collections import Counter
from itertools import combinations

from efx_verified.formats.sheets.cell_kinds import is_date
from efx_verified.formats.sheets.cell_lists import SEPARATORS, separator_of, tier
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import headings, naming
from efx_verified.formats.sheets.inferring.choice_series import (
    Found,
    available,
    candidates,
    mostly_distinct,
    named,
)
from efx_verified.formats.sheets.inferring.draft import Draft
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_MOST_COMPARED = 40  # columns
_FEW_ROWS = 3  # so few may well have no first choice that is another's second
SHARING = "its columns share names, and nobody repeats one"


def answers(draft: Draft) -> list[int]:
    """The columns that are not plainly names, times, addresses or serial numbers."""
    return [
        c
        for c in candidates(draft)[not draft.columns("names") :]
        if draft.kinds(c)
        and (not draft.kinds(c)["date"] or _lists_dates(draft, c))
        and not draft.is_all(c, "address")
        and not headings.is_serial(draft.titles[c])
    ]


def _lists_dates(draft: Draft, column: int) -> bool:
    lists = (tier(cell, SEPARATORS) for cell in draft.column(column))
    is_said = headings.refuses(draft.titles[column]) or draft.role(Line("column", column)) == "conflict"
    return is_said or any(sum(is_date(part) and ":" not in part for part in parts) > 1 for parts in lists)


def by_content(draft: Draft) -> Found | None:
    """With no help from the headings' order."""
    columns, titles = answers(draft), draft.titles
    wished = [c for c in available(draft, columns) if not headings.refuses(titles[c])]
    valued = [c for c in wished if draft.has_values(c) and not headings.is_label(titles[c])]
    texts = [c for c in columns if not draft.has_values(c) and not headings.asks_for_name(titles[c])]
    sharing = _sharing(draft, texts[:_MOST_COMPARED])
    chosen = [c for c in sharing if c in wished]
    may_be_bids = len(valued) >= len(sharing) or (valued and _has_a_row_for_each_bid(draft, sharing))
    # One list that is asked for in order stays one, whatever stands beside it.
    if len(chosen) > 1 and not may_be_bids and sum(_speaks_of_order(titles[c]) for c in chosen) != 1:
        separators = separators_of_tiers(draft, chosen)
        if separators and mostly_distinct(named(draft, chosen, separators)):
            return Found(chosen, SHARING)
    for column in wished if len(valued) < 3 else ():
        others = [c for c in valued if c != column]
        alone = not others or (
            len(others) == 1  # such as how many she wants
            and not draft.has_values(column)
            and not _has_a_row_for_each_bid(draft, [column])
            and all(len(cell) < 2 for cell in draft.column(others[0]))
        )
        if not headings.asks_for_name(titles[column]) and _is_list(draft, column, alone):
            return Found([column], "its cells list goods")
    if not chosen or may_be_bids:
        return None
    rows = named(draft, chosen)
    if not mostly_distinct(rows) or headings.spells_a_rank(next(filter(None, rows), [""])[0]):
        return None
    return _in_columns(draft, chosen, sharing, beside_values=bool(valued))


def stock(draft: Draft, columns: list[int]) -> set[str]:
    """All that they name, alone or in lists."""
    return {
        name for column in columns for cell in set(draft.column(column)) for name in tier(cell, SEPARATORS)
    }


def _sharing(draft: Draft, texts: list[int]) -> list[int]:
    """From the first column that shares a name with another, to the last. Most may agree on one before."""
    stocks = {column: stock(draft, [column]) for column in texts}
    shared = {c for a, b in combinations(texts, 2) if stocks[a] & stocks[b] for c in (a, b)}
    if not shared:
        return []
    start = min(shared)
    while start - 1 in texts and not naming.describes(draft, start - 1):
        is_small = bool(draft.header.rows) and len(draft.rows()) <= _FEW_ROWS
        if not is_small and 2 * len(stocks[start - 1]) > len(draft.rows()):  # names, not a favourite
            break
        start -= 1
    return [
        c
        for c in texts
        if start <= c <= max(shared)
        and not headings.is_remark(draft.titles[c])
        and (c in shared or not naming.describes(draft, c))
    ]


def _has_a_row_for_each_bid(draft: Draft, sharing: list[int]) -> bool:
    others = [c for c in draft.titles if c not in sharing]
    names = [set(draft.column(c)) for c in others if c < sharing[0] and not draft.has_values(c)]
    return any(headings.names_goods(draft.titles[c]) for c in others) or not any(
        4 * len(distinct) > 3 * len(draft.rows()) for distinct in names
    )


def _in_columns(draft: Draft, chosen: list[int], sharing: list[int], beside_values: bool) -> Found | None:
    """Each cell has one word. That may be a good, or a bid on the good that its heading names."""
    rows, first = named(draft, chosen), Line("column", chosen[0])
    words = {cell for row in rows for cell in row}
    if draft.header.rows and sum(draft.titles[c] in words for c in chosen) > 1 and not beside_values:
        no_header = draft.flag(Line("row", draft.header.rows[0]), "values")
        raise InputError(
            f"there is no header, since the same goods stand below. Say {no_header}.", draft.header_place()
        )
    # A scale has few words, and people use one of them twice.
    are_goods = len(words) > len(chosen) + 1 and len(rows) > _FEW_ROWS and not draft.options.scores
    are_goods &= all(len(set(row)) == len(row) for row in rows)
    if are_goods or any(draft.role(Line("column", c)) in ("choice", "conflict", "pin") for c in sharing):
        return Found(chosen, SHARING)
    if beside_values or (len(chosen) < 2 and not draft.options.cells):
        return None
    if not draft.header.rows or draft.options.cells == "ranks":
        return Found(chosen, SHARING)
    raise InputError(
        f"the cells from {draft.mention(first)} on are words, such as {quote(min(words))}. If they name "
        "goods, the best first, say --cells ranks. If they are bids, give each its value with "
        "--scores WORD=N,...",
        draft.header_place(),
    )


def separators_of_tiers(draft: Draft, columns: list[int]) -> str | None:
    """A comma may be part of a name, as in "Chess, advanced". In lists, what follows one may also lead."""
    cells = {cell for column in columns for cell in draft.column(column) if cell}
    are_stated = all(Line("column", column) in draft.stated for column in columns)
    marks = ""
    for mark in " " if separator_of(list(cells)) == " " else SEPARATORS.replace(">", ""):
        lists = [parts for cell in cells for part in tier(cell, marks) if (parts := tier(part, mark))]
        later = {part for parts in lists for part in parts[1:]}
        times = Counter(part for parts in set(map(tuple, lists)) for part in parts)
        recur = any(times[part] > 1 for parts in lists if parts[1:] for part in parts)
        is_unusual = mark != "," and not marks
        if any(parts[0] in later for parts in lists) or (later and recur + are_stated + is_unusual > 1):
            marks += mark
    return marks or None


def _speaks_of_order(title: str) -> bool:
    return not (headings.CHOICE | headings.RANK | {"order"}).isdisjoint(headings.tokens(title))


def _is_list(draft: Draft, column: int, alone: bool) -> bool:
    cells, title = [cell for cell in draft.column(column) if cell], draft.titles[column]
    separator, worded = separator_of(cells), _speaks_of_order(title)
    if separator is None or headings.is_remark(title) or not (alone or worded):
        return False
    lists = [names for names in named(draft, [column], separator) if names]
    if 2 * sum(len(names) > 1 for names in lists) < len(cells) or not mostly_distinct(lists):
        return False
    if any(re.search(r"[:=] *[0-9]+$", name) for names in lists for name in names):
        raise InputError(
            f"{quote(cells[0])} has several goods with their values. "
            "Give each good a column, or each bid a row.",
            f"column {quote(title)}",
        )
    if not draft.is_all(column, "number"):
        return worded or len({name for names in lists for name in names}) < sum(map(len, lists))
    # Such as 3,2, which is also a number.
    if (
        draft.options.decimal
        or not alone
        or not all(re.fullmatch("[1-9][0-9]?", name) for names in lists for name in names)
    ):
        return False
    if draft.options.cells != "ranks" and (len(lists) > 1 or worded):
        raise InputError(
            f"{quote(cells[0])} is ambiguous. If it lists goods, the best first, say --cells ranks. "
            "If it is a number, say --decimal comma.",
            f"column {quote(title)}",
        )
    return draft.options.cells == "ranks"
