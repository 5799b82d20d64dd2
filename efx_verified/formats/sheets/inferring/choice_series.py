"""Columns of choices that are told by their headings: one series, or one for each round."""

import re
from collections import Counter, defaultdict
from itertools import combinations
from typing import NamedTuple

from efx_verified.formats.options import fold
from efx_verified.formats.sheets.cell_lists import ranked, separator_of
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import counting, evidence, headings
from efx_verified.formats.sheets.inferring.draft import Draft

_FEW_CHOICES = 6
_MOST_COLUMNS = 200
_LOOSELY = "a choice, and what follows it"
_COUNTED = "its headings count the choices, and its cells name goods"


class Found(NamedTuple):
    columns: list[int]  # the best first
    why: str
    rounds: dict[str, list[int]] | None = None


def candidates(draft: Draft) -> list[int]:
    """A flag on one of the choices must not hide the others, so its column still counts as evidence."""
    roles = {at: choice.what for (axis, at), choice in draft.roles.items() if axis == "column"}
    return [c for c in draft.titles if roles.get(c, "choice") in ("choice", "conflict", "pin", "ignore")]


def available(draft: Draft, columns: list[int]) -> list[int]:
    """Those to which no flag gives another role."""
    return [c for c in columns if draft.stated.get(Line("column", c), "choice") == "choice"]


def named(draft: Draft, columns: list[int], separator: str | None = None) -> list[list[str]]:
    """The goods in each row."""
    rows = map(draft.sheet.rows.__getitem__, draft.rows())
    return [[name for _, name in ranked([row[c] for c in columns], separator)] for row in rows]


def mostly_distinct(rows: list[list[str]]) -> bool:
    """Nobody names a good twice, but for a few slips."""
    return 4 * sum(len(set(row)) < len(row) for row in rows) <= len(rows) + 1 - (len(rows) < 3)


def with_followers(draft: Draft, column: int) -> list[int]:
    """And the columns straight after it that hold the same kind of cell, unless it holds lists."""
    columns, kind, free = [column], draft.kinds(column).most_common(1)[:1], candidates(draft)
    while columns[-1] + 1 in free and separator_of(draft.column(column)) is None:
        title, kinds = draft.titles[columns[-1] + 1], draft.kinds(columns[-1] + 1)
        if (
            headings.is_remark(title)
            or headings.asks_for_name(title)
            or headings.refuses(title)
            or (kinds and not (kind and kinds[kind[0][0]]))
        ):
            break
        columns.append(columns[-1] + 1)
    return available(draft, columns)


def by_headings(draft: Draft) -> Found | None:
    if not draft.header.rows or len(draft.titles) >= _MOST_COLUMNS:
        return None
    stated, grid = set(draft.columns("choice")), _grid_of_ranks(draft)
    columns = [c for c in candidates(draft) if c not in grid and not headings.refuses(draft.titles[c])]
    if found := _in_rounds(draft, columns):
        return found
    for stem, series in _series(draft, columns).items():
        if series and not stated.isdisjoint(series):
            return Found(series, _COUNTED)
        if series and (why := _why_a_series_of_choices(draft, stem, series)):
            return Found(series, why)
    return None


def _grid_of_ranks(draft: Draft) -> list[int]:
    """The columns of numbers under headings such as "Rank: Bees"."""
    found = counting.around_goods({c: draft.titles[c] for c in candidates(draft)})
    if not found or draft.columns("choice") or any(draft.kinds(c)["text"] for c in found.goods):
        return []
    is_grid = found.is_set_off or not headings.RANK.isdisjoint(headings.tokens(found.affix))
    return list(found.goods) if is_grid or draft.could_be_ranks(list(found.goods)) else []


def _series(draft: Draft, columns: list[int]) -> dict[str, list[int]]:
    """Columns whose headings count from 1 and are otherwise alike, in that order."""
    groups: dict[str, list[tuple[int, int]]] = defaultdict(list)
    titles = draft.titles
    for column in columns:
        is_given_name = headings.name_part(titles[column]) and titles[column].casefold() != "first"
        if not is_given_name and (found := headings.ordinal(titles[column])):
            groups[headings.choice_word(found[1]) or found[1]].append((found[0], column))
    worded = [
        c for c in columns[1:] if headings.choice_word(titles[c]) and not headings.names_a_value(titles[c])
    ]
    counted = {
        stem: [column for _, column in sorted(group)]
        for stem, group in groups.items()
        if sorted(place for place, _ in group) == list(range(1, len(group) + 1))
        and (len(group) > 1 or stem in headings.CHOICE)
    }
    for series in counted.values():  # "Ersatzwunsch" goes on from "Zweitwunsch"
        while series[-1] + 1 in worded and all(len(titles[series[-1] + k].split()) == 1 for k in (0, 1)):
            if series[-1] + 1 in series or not titles[series[-1] + 1].isalpha():
                break
            series.append(series[-1] + 1)
    if not groups and worded and "[" not in titles[worded[0]]:  # such as "Top pick, Runner-up"
        series = with_followers(draft, worded[0])
        words = {headings.choice_word(titles[c]) for c in series}
        is_alike = len(words) == 1 and max(len(titles[c].split()) for c in series) < 3
        return {str(words.pop()) if is_alike else _LOOSELY: series} if len(series) > 1 else {}
    return {stem: available(draft, series) for stem, series in counted.items()}


def _in_rounds(draft: Draft, columns: list[int]) -> Found | None:
    """Headings that count from 1 more than once."""
    counted = {c: found for c in columns if (found := counting.place_in_round(draft.titles[c]))}
    worded = {c: found for c, found in counted.items() if headings.choice_word(draft.titles[c])}
    is_counted = bool(counted)
    counted = counted or _repeated(draft, columns)
    if not worded and len({fold(found.round) for found in counted.values()}) > 1:
        return None
    seen, groups = Counter[tuple[int, str]](), defaultdict[tuple[str, int], dict[int, int]](dict)
    for column, (place, label) in (worded or counted).items():
        seen[place, fold(label)] += 1
        groups[fold(label), seen[place, fold(label)]][place] = column
    runs = [
        [group[place] for place in sorted(group)]
        for group in groups.values()
        if sorted(group) == list(range(1, len(group) + 1))
    ]
    if len(runs) < 2 or max(map(len, runs)) < 2:
        return None
    labels = {run[0]: counted[run[0]].round for run in runs}
    are_alike = len({fold(re.sub(r"[\W\d_]+", "", label)) for label in labels.values()}) == 1
    are_times = (are_alike and is_counted) or all(map(counting.names_a_time, labels.values()))
    kept = [
        (labels[run[0]], available(draft, run))
        for run in runs
        if available(draft, run)
        and _may_name_goods(draft, run, is_spelt=bool(worded))
        and (are_times or _share_goods(draft, run))
    ]
    if len(kept) < 2:
        return Found(kept[0][1], _COUNTED) if kept else None
    are_named = all(re.search(r"[^\W\d_]", label) for label, _ in kept) and len(dict(kept)) == len(kept)
    rounds = {label if are_named else f"Round {k}": run for k, (label, run) in enumerate(kept, start=1)}
    every = [column for run in rounds.values() for column in run]
    if not are_times and not set(every).intersection(draft.columns("choice")):
        lines = [Line("column", column) for column in kept[-1][1]]
        draft.doubt(
            lines[0],
            "is read as the first choice of another round, and everyone gets one good of each round. "
            f"To leave that round out, say {' '.join(draft.flag(line, 'ignore') for line in lines)}; "
            f"to confirm it, {draft.flag(lines[0], 'choice')}",
        )
    return Found(every, _COUNTED, rounds)


def _repeated(draft: Draft, columns: list[int]) -> dict[int, counting.Counted]:
    """Headings that count in no way that we know, but come again in the same order."""
    times = Counter(draft.titles[c] for c in columns)
    again = [c for c in columns if draft.titles[c] and times[draft.titles[c]] > 1]
    order = list(dict.fromkeys(draft.titles[c] for c in again))
    return {c: counting.Counted(order.index(draft.titles[c]) + 1, "") for c in again}


def _may_name_goods(draft: Draft, columns: list[int], is_spelt: bool) -> bool:
    rows = [row for row in named(draft, columns) if row]
    if not rows or not mostly_distinct(rows) or all(headings.spells_a_rank(c) for row in rows for c in row):
        return False
    if is_spelt:
        return all(not draft.cells.is_value(c) or re.fullmatch("[1-9][0-9]*", c) for row in rows for c in row)
    return not any(map(draft.has_values, columns))


def _share_goods(draft: Draft, columns: list[int]) -> bool:
    stocks = [{name for row in named(draft, [column]) for name in row} for column in columns]
    return any(a & b for a, b in combinations(stocks, 2))


def _why_a_series_of_choices(draft: Draft, stem: str, columns: list[int]) -> str | None:
    if any(
        Line("column", c) in draft.stated
        for c in draft.titles
        if draft.role(Line("column", c)) == "values" and headings.ordinal(draft.titles[c])
    ):
        return None
    rows, first = named(draft, columns), Line("column", columns[0])
    spelt = stem in headings.CHOICE or (not stem and not draft.titles[columns[0]].isdigit())
    texts = sum(draft.kinds(c)["text"] + draft.kinds(c)["word"] * (stem in headings.CHOICE) for c in columns)
    texts += sum(draft.kinds(c)["date"] for c in columns) * spelt
    if texts > sum(draft.kinds(c).total() for c in columns) / 2:
        are_places = all(headings.spells_a_rank(cell) for row in rows for cell in row)
        if not are_places and (spelt or (mostly_distinct(rows) and stem not in headings.GOOD)):
            return _COUNTED
        return None
    could_be = (
        any(rows)
        and mostly_distinct(rows)
        and all(re.fullmatch("[1-9][0-9]*", cell) for row in rows for cell in row)
    )
    spent = (
        could_be
        and evidence.is_even([sum(map(float, row)) for row in rows])
        and not evidence.are_ranks([list(map(float, row)) for row in rows])
    )
    if could_be and spelt and not spent:
        return "its headings count the choices, and nobody repeats a number"
    # Numbers that name goods come up again in other places.
    recur = (
        len({(k, cell) for row in rows for k, cell in enumerate(row)})
        > len({cell for row in rows for cell in row}) + 1
    )
    vague = (
        len(stem) > 2 and headings.GOOD.isdisjoint(stem.split()) and len(columns) <= _FEW_CHOICES and recur
    )
    of_goods = any(headings.names_goods(title) for title in draft.titles.values())
    is_open = could_be and not spent and not of_goods and (vague or (stem == _LOOSELY and recur))
    if (spelt or is_open) and not draft.columns("choice"):
        draft.doubt(
            first,
            f"and those after it are read as goods. If their cells name goods in order of preference, say "
            f"{draft.flag(first, 'choice')}; to confirm them, {draft.flag(first, 'values')}",
        )
    return None
