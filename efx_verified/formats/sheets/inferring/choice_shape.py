"""The layout of a sheet whose cells name goods in order of preference, or list them so in one cell."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from efx_verified.formats.sheets.cell_kinds import is_missing
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import evidence, headings, naming
from efx_verified.formats.sheets.inferring.draft import FLAGGED, Draft
from efx_verified.formats.sheets.layout import Choice
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_SEPARATORS = (";", "\n", ">", "|", ",")
_FEW_CHOICES = 6
_LOOSELY = "a choice, and what follows it"


def ranked(cells: Sequence[str], separator: str | None) -> list[tuple[int, str]]:
    """The goods that one agent's cells name, each with its rank. An empty place keeps the ranks after it."""
    if separator is not None:  # as in "1. Bees, 2. Tides" or "Maps > Bees = Tides"
        cells = [
            re.sub(r"^\s*[0-9]{1,2}[.)] +", "", part) for cell in cells for part in cell.split(separator)
        ]
    places = enumerate((cell.split("=") if separator == ">" else [cell] for cell in cells), start=1)
    named = ((rank, str(name).strip()) for rank, names in places for name in names)
    return [(rank, name) for rank, name in named if name not in ("", "-", "\u2013") and not is_missing(name)]


def _names(cells: Sequence[str], separator: str | None = None) -> list[str]:
    return [name for _, name in ranked(cells, separator)]


def find_choices(draft: Draft) -> Choice | None:
    """If the sheet has this shape, give the role "choice" to its lines, and return the shape."""
    if shape := _choices_in_rows(draft):
        return shape
    if draft.options.goods_in is not None and not draft.columns("choice"):
        return None
    series = _series(draft) if draft.header.rows else {}
    if stated := draft.columns("choice"):
        group = next((group for group in series.values() if set(stated) < set(group)), None)
        return _chosen(
            draft, group or (_with_followers(draft, stated[0]) if len(stated) == 1 else stated), FLAGGED
        )
    for stem, columns in series.items():
        if why := _why_a_series_of_choices(draft, stem, columns):
            return _chosen(draft, columns, why)
    return _by_content(draft)


def _choices_in_rows(draft: Draft) -> Choice | None:
    """A column for each agent, and rows labelled "1st choice" and so on, or numbered under "Rank"."""
    first, *others = draft.titles
    rows = [row for row in draft.header.body if draft.role(Line("row", row)) in ("values", "choice")]
    labels, stated = (
        draft.column(first, rows[:200]),
        [draft.stated.get(Line("row", row)) for row in rows[:200]],
    )
    counted = [str(rank) for rank in range(1, len(rows) + 1)]
    numbered = (
        list(map(str, labels)) == counted and bool(others) and all(draft.is_all(c, "text") for c in others)
    )
    numbered &= not (headings.RANK | headings.ORDER | headings.CHOICE).isdisjoint(
        headings.tokens(draft.titles[first])
    )
    spelt = len(rows) > 1 and [str(headings.spells_a_rank(label)) for label in labels] == counted
    if "choice" not in stated and ("values" in stated or not (numbered or spelt)):
        return None
    why = FLAGGED if "choice" in stated else "its rows count the choices"
    for row in rows:
        draft.assign(Line("row", row), "choice", why)
    draft.assign(Line("column", first), "names", why)
    draft.names = [first]
    return Choice("choices", why)


def _with_followers(draft: Draft, column: int) -> list[int]:
    """And the columns straight after it that hold the same kind of cell, unless it holds lists."""
    columns, kind = [column], draft.kinds(column).most_common(1)[:1]
    while columns[-1] + 1 in draft.open_columns() and separator_of(draft.column(column)) is None:
        title, kinds = draft.titles[columns[-1] + 1], draft.kinds(columns[-1] + 1)
        if (
            headings.is_remark(title)
            or headings.asks_for_name(title)
            or (kinds and not (kind and kinds[kind[0][0]]))
        ):
            break
        columns.append(columns[-1] + 1)
    return columns


def _chosen(draft: Draft, columns: list[int], why: str) -> Choice:
    for column in columns:
        draft.assign(Line("column", column), "choice", why)
        draft.titles[column] = draft.titles.pop(column)  # they go last, in their order of preference
    return Choice("choices", why)


def _series(draft: Draft) -> dict[str, list[int]]:
    """Columns whose headings count from 1 and are otherwise alike, in that order."""
    groups: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for column in draft.open_columns() + draft.columns("choice") if len(draft.titles) < 200 else ():
        title = draft.titles[column]
        is_given_name = headings.name_part(title) and title.casefold() != "first"
        if not is_given_name and (found := headings.ordinal(title)):
            groups[headings.choice_word(found[1]) or found[1]].append((found[0], column))
    worded = [
        c
        for c in draft.open_columns()[1:200]
        if headings.choice_word(draft.titles[c]) and not headings.names_a_value(draft.titles[c])
    ]
    if (
        not groups
        and worded
        and len(columns := _with_followers(draft, worded[0])) > 1
        and "[" not in draft.titles[worded[0]]
    ):
        words = {headings.choice_word(draft.titles[c]) for c in columns}
        # Such as "Erstwunsch, Zweitwunsch", or "Top pick, Runner-up".
        return {
            str(words.pop())
            if len(words) == 1 and max(len(draft.titles[c].split()) for c in columns) < 3
            else _LOOSELY: columns
        }
    return {
        stem: [column for _, column in sorted(group)]
        for stem, group in groups.items()
        if sorted(place for place, _ in group) == list(range(1, len(group) + 1))
        and (len(group) > 1 or stem in headings.CHOICE)
    }


def _named(draft: Draft, columns: list[int], separator: str | None = None) -> list[list[str]]:
    return [_names([draft.sheet.rows[row][c] for c in columns], separator) for row in draft.rows()]


def _mostly_distinct(rows: list[list[str]]) -> bool:
    """Nobody names a good twice, but for a few slips."""
    return 4 * sum(len(set(row)) < len(row) for row in rows) <= len(rows) + 1 - (len(rows) < 3)


def _why_a_series_of_choices(draft: Draft, stem: str, columns: list[int]) -> str | None:
    if any(
        Line("column", c) in draft.stated
        for c in draft.titles
        if draft.role(Line("column", c)) == "values" and headings.ordinal(draft.titles[c])
    ):
        return None
    rows, first = _named(draft, columns), Line("column", columns[0])
    spelt = stem in headings.CHOICE or (not stem and not draft.titles[columns[0]].isdigit())
    texts = sum(draft.kinds(c)["text"] + draft.kinds(c)["word"] * (stem in headings.CHOICE) for c in columns)
    if texts > sum(draft.kinds(c).total() for c in columns) / 2:
        ranked = all(headings.spells_a_rank(cell) for row in rows for cell in row)
        if not ranked and (spelt or (_mostly_distinct(rows) and stem not in headings.GOOD)):
            return "its headings count the choices, and its cells name goods"
        return None
    could_be = (
        any(rows)
        and _mostly_distinct(rows)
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
    if spelt or (could_be and not spent and not of_goods and (vague or (stem == _LOOSELY and recur))):
        draft.doubt(
            first,
            f"and those after it are read as goods. If their cells name goods in order of preference, say "
            f"{draft.flag(first, 'choice')}; to confirm them, {draft.flag(first, 'values')}",
        )
    return None


def separator_of(cells: list[str]) -> str | None:
    spaced = all(re.fullmatch("[0-9 ]*", cell) for cell in cells)
    return next(
        (mark for mark in (" " if spaced else _SEPARATORS) if any(mark in cell for cell in cells)), None
    )


def _by_content(draft: Draft) -> Choice | None:
    """With no help from the headings' order."""
    columns = [
        c
        for c in draft.open_columns()[not draft.columns("names") :]
        if draft.kinds(c) and not draft.kinds(c)["date"]
    ]
    columns = [
        c for c in columns if not draft.is_all(c, "address") and not headings.is_serial(draft.titles[c])
    ]
    valued = [c for c in columns if draft.has_values(c) and not headings.is_label(draft.titles[c])]
    for column in columns if len(valued) < 3 else ():
        if not headings.asks_for_name(draft.titles[column]) and _is_list(
            draft, column, alone=set(valued) <= {column}
        ):
            return _chosen(draft, [column], "its cells list goods")
    texts = [c for c in columns if draft.is_all(c, "text") and not headings.asks_for_name(draft.titles[c])]
    sharing = sorted(
        {
            c
            for a, b in combinations(texts[:40], 2)
            if set(draft.column(a)) & set(draft.column(b)) - {""}
            for c in (a, b)
        }
    )
    sharing = [c for c in texts if sharing and (c <= sharing[-1] and not headings.is_remark(draft.titles[c]))]
    rows = _named(draft, sharing)
    if (
        valued
        or not sharing
        or not _mostly_distinct(rows)
        or headings.spells_a_rank(next(filter(None, rows), [""])[0])
    ):
        return None
    if not draft.header.rows:
        return _chosen(draft, sharing, "its columns share names, and nobody repeats one")
    first, words = Line("column", sharing[0]), {cell for row in rows for cell in row}
    if sum(draft.titles[c] in words for c in sharing) > 1:
        no_header = draft.flag(Line("row", draft.header.rows[0]), "values")
        raise InputError(
            f"there is no header, since the same goods stand below. Say {no_header}.", draft.header_place()
        )
    if draft.options.cells == "ranks":
        return _chosen(draft, sharing, FLAGGED)
    raise InputError(
        f"the cells from {draft.mention(first)} on are words, such as {quote(min(words))}. "
        "If they name goods, the best "
        "first, say --cells ranks. If they are bids, give each its value with --scores WORD=N,...",
        draft.header_place(),
    )


def _is_list(draft: Draft, column: int, alone: bool) -> bool:
    cells, title = [cell for cell in draft.column(column) if cell], draft.titles[column]
    separator, said = separator_of(cells), headings.tokens(title)
    worded = not (headings.CHOICE | headings.RANK | {"order"}).isdisjoint(said)
    if separator is None or headings.is_remark(title) or not (alone or worded):
        return False
    lists = [_names([cell], separator) for cell in cells]
    if 2 * sum(len(names) > 1 for names in lists) < len(lists) or not _mostly_distinct(lists):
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


def assign_roles(draft: Draft) -> str | None:
    """Of the other rows and columns. Returns the separator, if the choices are a list in one cell."""
    if not (choices := draft.columns("choice")):
        return None
    naming.choose_names(draft, sorted(draft.open_columns()))
    if not draft.names:
        raise InputError("the choices need a column of names beside them.", draft.header_place())
    naming.set_aside_descriptions(draft)
    naming.keep_last_answers(draft)
    for column in draft.columns("values"):
        line, title = Line("column", column), draft.titles[column]
        if line in draft.stated:
            raise InputError(f"{draft.mention(line)} cannot hold values beside the choices.", "--role")
        if headings.bound_named(title) in ("load", "capacity") and draft.is_all(column, "number"):
            draft.assign(line, "load", "its heading says so")
        elif not headings.CONFLICTS.isdisjoint(headings.tokens(title)):
            draft.assign(line, "conflict", "its heading says so")
        else:
            named = {name for c in choices for name in draft.column(c)} & set(draft.column(column)) - {""}
            doubtful = bool(named) and not draft.is_all(column, "number")
            draft.assign(
                line,
                "ignore",
                "it names goods, but is not one of the choices" if doubtful else "it is no choice",
                "choice" if doubtful else None,
            )
    separator = separator_of(draft.column(choices[0])) if len(choices) == 1 else None
    lists = _named(draft, choices, separator)
    for row, names in zip(draft.rows(), lists, strict=True):
        if len(set(names)) < len(names):
            line = Line("row", row)
            draft.doubt(
                line,
                "names a good twice, and its better place counts. "
                f"To confirm that, say {draft.flag(line, 'values')}",
            )
    before = {pair for names in lists for pair in combinations(names[:30], 2)}
    if separator and draft.options.cells is None and not any((b, a) in before for a, b in before):
        draft.doubts.append(
            "the lists are read as rankings, but none contradicts another, as with ticked boxes. "
            "If each listed good "
            "is worth the same, say --cells values; to confirm them, --cells ranks"
        )
    return separator
