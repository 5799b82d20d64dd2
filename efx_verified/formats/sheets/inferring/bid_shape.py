"""The layout of a sheet with a row for each bid: an agent, a good and a value."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from efx_verified.formats.options import flag_with, fold
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import headings, naming
from efx_verified.formats.sheets.inferring.bid_extras import judge_further_columns
from efx_verified.formats.sheets.inferring.draft import FLAGGED, Draft
from efx_verified.formats.sheets.inferring.summaries import judge_labelled
from efx_verified.formats.sheets.layout import Choice
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, quote

_MOST_COLUMNS = 10  # of a sheet whose shape is told from its structure alone


class BidColumns(NamedTuple):
    agents: list[int]  # those among which the names are chosen
    good: int
    value: int
    why: str


def positions(columns: Sequence[str | int] | None, width: int) -> list[int] | None:
    """The columns of --columns, if it gives them by position."""
    numbers = [int(name) for name in map(str, columns or ()) if re.fullmatch(" *[0-9]{1,9} *", name)]
    if len(numbers) == 3 and all(1 <= number <= width for number in numbers):
        return [number - 1 for number in numbers]
    return None


def find_bid_columns(draft: Draft) -> BidColumns | None:
    """None if the sheet has another shape."""
    if draft.options.columns is not None:
        agent, good, value = _flagged(draft, list(map(str, draft.options.columns)))
        return BidColumns([agent], good, value, FLAGGED)
    if draft.options.goods_in is not None or draft.columns("choice"):
        return None
    found = _by_headings(draft) or _by_structure(draft)
    if not found:
        _refuse_repeating_pair(draft)
    return found


def _flagged(draft: Draft, names: list[str]) -> list[int]:
    if (found := positions(names, draft.sheet.width)) and set(found) <= draft.titles.keys():
        return found
    matches = [[c for c, title in draft.titles.items() if fold(title) == fold(name)] for name in names]
    for name, columns in zip(names, matches, strict=True):
        if len(columns) != 1:
            titles = listing(list(draft.titles.values()))
            raise InputError(
                f"{quote(name)} must head exactly one of the columns {titles}.", draft.header_place()
            )
    return [columns[0] for columns in matches]


def columns_flag(draft: Draft, columns: tuple[int, int, int]) -> str:
    titles = [draft.titles[c] for c in columns]
    plain = all(title.isprintable() and title[:1].isalpha() and "," not in title for title in titles)
    by_name = plain and draft.header.rows and not draft.cells.is_value(titles[2])
    return flag_with("columns", ",".join(titles if by_name else (str(c + 1) for c in columns)))


def advice(draft: Draft, columns: tuple[int, int, int] | None = None) -> str:
    """Names the flag for a row for each bid, with the likeliest columns if there are any."""
    if columns is None:
        return "If each row is one bid, name its columns with --columns AGENT,GOOD,VALUE."
    return (
        "If each row is one bid, name the agent first, then the good and the value, as in "
        f"{columns_flag(draft, columns)}."
    )


def _repeats(draft: Draft, column: int) -> bool:
    """Subtotals aside."""
    counts = Counter(draft.column(column))
    return any(times > 1 and not headings.may_be_total(cell) for cell, times in counts.items())


def _by_headings(draft: Draft) -> BidColumns | None:
    titles, candidates = draft.titles, draft.open_columns()
    stated = [c for c in draft.columns("values") if Line("column", c) in draft.stated]
    goods = [c for c in candidates if headings.names_goods(titles[c])] or [
        c for c in candidates if fold(titles[c]) == "title"
    ]
    if not goods and len(titles) > 3:
        return None
    agents = draft.columns("names") or [c for c in candidates if c not in goods and _names_agents(draft, c)]
    values = [
        c for c in candidates if headings.names_a_value(titles[c]) and not headings.bound_named(titles[c])
    ]
    values = stated if len(stated) == 1 and goods else [c for c in values if draft.has_values(c)] or values
    if len(values) > 1 and goods and agents:  # a bid beats a system's own score
        values = [
            c for c in values if not {"bid", "preference"}.isdisjoint(headings.tokens(titles[c]))
        ] or values
    if goods and agents and len(values) == 1:
        others = [
            c for c in candidates if c not in (*goods, *agents, *values) and not headings.is_serial(titles[c])
        ]
        numeric = [c for c in others if draft.is_all(c, "number") and all(draft.column(c))]
        if len(numeric) < 2 or (_repeats(draft, agents[0]) and _repeats(draft, goods[0])):
            good = min(goods, key=lambda c: -len(set(draft.column(c))))
            return BidColumns(agents, good, values[0], "its headings name an agent, a good and a value")
    # Three columns with only some of the usual headings could be either shape.
    ending = [headings.ends_in_value(title) for title in list(titles.values())[1:]]
    partly = len(titles) == 3 and not draft.stated and (sum(ending) == 1 or (agents and len(goods) == 1))
    partly = partly and not headings.may_be_total(titles[max(titles)])
    if (goods and agents and values and not stated) or partly:
        if found := _by_structure(draft):
            return found
        guess = (agents[0], goods[0], values[0]) if goods and agents and values else None
        raise InputError(
            f"the headings are ambiguous. {advice(draft, guess)} For a matrix, say --goods-in columns or "
            "--goods-in rows.",
            draft.header_place(),
        )
    return None


def _names_agents(draft: Draft, column: int) -> bool:
    title = draft.titles[column]
    return bool(
        headings.key(title) in headings.AGENT | headings.NAME
        or headings.tokens(title)[-2:] in (["your", "name"], ["full", "name"])
        or headings.name_part(title)
        or draft.is_all(column, "address")
    )


def _by_structure(draft: Draft) -> BidColumns | None:
    """Two columns that tell each row from the others only together, and one value to the right of them."""
    titles, rows = draft.titles, draft.rows()
    if len(titles) > _MOST_COLUMNS:
        return None
    columns = [
        c
        for c in titles
        if draft.role(Line("column", c)) in ("values", "names") and titles[c] and not draft.is_all(c, "date")
    ]
    valued = [c for c in columns if draft.has_values(c)]
    keys = [c for c in columns if c not in valued[-1:] and all(draft.column(c, rows[:1]))]
    numeric = [
        c
        for c in keys
        if c in valued and not headings.is_serial(titles[c]) and not headings.is_label(titles[c])
    ]
    if not valued or len(keys) < 2 or (numeric and (len(keys) > 2 or draft.is_form)) or keys[0] > valued[-1]:
        return None
    texts = [c for c in keys if c not in valued]
    first = texts[0] if texts else keys[0]
    partners = [
        c
        for c in keys
        if c != first and len(set(zip(draft.column(first), draft.column(c), strict=True))) == len(rows)
    ]
    partners = [c for c in partners if _repeats(draft, c)] or partners
    labelled = [
        c
        for c in partners
        if headings.is_label(titles[c]) and headings.key(titles[c]) != headings.key(titles[first])
    ]
    two_texts = len(columns) == 3 and len(texts) == 2 and _repeats(draft, texts[1])
    if not partners or not (
        _repeats(draft, first)
        or two_texts
        or (labelled and texts[-1:] != [first] and headings.names_goods(titles[labelled[0]]) and not numeric)
    ):
        return None
    second = (labelled or partners)[0]
    if headings.names_goods(titles[first]) or _names_agents(draft, second) or _are_profiles(draft, second):
        first, second = second, first
    guess, value = (first, second, valued[-1]), valued[-1]
    if draft.header.rows and draft.cells.is_value(titles[value]):
        raise InputError(f"there is no header. {advice(draft, guess)}", draft.header_place())
    known = _names_agents(draft, first) or headings.names_goods(titles[second])
    if not known or (second in numeric and not headings.names_a_value(titles[value])):
        both = (
            ""
            if _repeats(draft, first) and _repeats(draft, second)
            else " For a matrix, say --goods-in columns or --goods-in rows."
        )
        raise InputError(
            f"names repeat down its columns, which a matrix does not have. {advice(draft, guess)}{both}",
            draft.header_place(),
        )
    draft.doubts.append(
        f"each row is read as one bid. To confirm that, say {columns_flag(draft, guess)}; "
        "for a matrix, --goods-in columns"
    )
    return BidColumns([first], second, value, "two columns together tell the rows apart")


def _refuse_repeating_pair(draft: Draft) -> None:
    """Further columns hide the structure. But two that both repeat, and never together, are no matrix."""
    rows, columns = len(draft.rows()), draft.open_columns()
    if len(draft.titles) > _MOST_COLUMNS or draft.columns("names"):
        return
    texts = [c for c in columns if not draft.has_values(c) and not draft.kinds(c)["date"]]
    cells = {c: draft.column(c) for c in texts if all(draft.column(c))}
    if any(len(set(own)) == rows or headings.name_part(draft.titles[c]) for c, own in cells.items()):
        return
    keys = [c for c in columns if c in cells or (c < max(texts, default=0) and draft.is_all(c, "number"))]
    repeating = [c for c in keys if 2 * len(set(draft.column(c))) <= rows]
    for first, second in combinations(repeating, 2):
        later = [c for c in columns if c > second]
        pairs = set(zip(draft.column(first), draft.column(second), strict=True))
        if later and second in cells and len(pairs) == rows:
            value = next(filter(draft.has_values, later), later[-1])
            guess = (second, first, value) if _names_agents(draft, second) else (first, second, value)
            raise InputError(
                f"names repeat down its columns, which a matrix does not have. {advice(draft, guess)}",
                draft.header_place(),
            )


def _are_profiles(draft: Draft, column: int) -> bool:
    """OpenReview's, such as ~Ida_Ash1."""
    return all(cell.startswith("~") or "@" in cell for cell in draft.column(column))


def assign_roles(draft: Draft, found: BidColumns) -> None:
    draft.roles[Line("column", found.good)] = Choice("goods", found.why)
    draft.roles[Line("column", found.value)] = Choice("values", found.why)
    if found.why == FLAGGED or len(found.agents) == 1:
        draft.assign(Line("column", found.agents[0]), "names", found.why)
    naming.choose_names(draft, found.agents)
    for column in draft.columns("values"):
        if column != found.value and (line := Line("column", column)) in draft.stated:
            raise InputError(
                f"a row for each bid has one value, so {draft.mention(line)} cannot hold values too.",
                "--role",
            )
    judge_further_columns(draft, found.good)
    _set_aside_totals(draft, found)
    for column in (draft.names[0], found.good):
        blank = [row for row in draft.rows()[1:] if not draft.sheet.rows[row][column]]
        if (
            blank
            and not any(first[1] == column for first, _ in draft.sheet.merged)
            and found.why != FLAGGED
            and (column == found.good or len(draft.names) == 1)
        ):
            flag = columns_flag(draft, (draft.names[0], found.good, found.value))
            draft.doubts.append(
                f"a blank cell under {quote(draft.titles[column])} takes the name above, as a merged cell "
                f"would. To confirm that, say {flag}; "
                f"to leave a row out, {draft.flag(Line('row', blank[0]), 'ignore')}"
            )


def _set_aside_totals(draft: Draft, found: BidColumns) -> None:
    """A total is of the whole table, or of the one agent or good that its row names."""
    sides, cells = (draft.names[0], found.good), draft.sheet.rows
    labels = set(filter(headings.may_be_total, {cell for side in sides for cell in draft.column(side)}))
    if not labels:
        return
    labelled = [row for row in draft.rows() if any(cells[row][side] in labels for side in sides)]
    parts: dict[tuple[str, str], list[float]] = defaultdict(list)
    for row in set(draft.rows()).difference(labelled):
        for key in {(cells[row][sides[0]], ""), ("", cells[row][sides[1]]), ("", "")}:
            parts[key].append(draft.cells.guess(cells[row][found.value]))
    for row in labelled:
        agent, good = ("" if cells[row][side] in labels else cells[row][side] for side in sides)
        label = next(cells[row][side] for side in sides if cells[row][side] in labels)
        places = [(draft.cells.guess(cells[row][found.value]), parts[agent, good])]
        judge_labelled(draft, Line("row", row), label, places.copy)
