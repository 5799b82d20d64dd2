"""The layout of a sheet whose cells name goods in order of preference, or list them so in one cell."""

from efx_verified.formats.sheets.cell_lists import separator_of
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import choice_content, headings, naming
from efx_verified.formats.sheets.inferring.choice_series import Found, by_headings, named, with_followers
from efx_verified.formats.sheets.inferring.draft import FLAGGED, Draft
from efx_verified.formats.sheets.layout import Choice
from efx_verified.support.errors import InputError


def find_choices(draft: Draft) -> Choice | None:
    """If the sheet has this shape, give the role "choice" to its lines, and return the shape."""
    if shape := _choices_in_rows(draft):
        return shape
    if stated := draft.columns("choice"):
        found = _with_stated(draft, stated)
    elif draft.options.goods_in is not None:
        return None
    elif not (inferred := by_headings(draft) or choice_content.by_content(draft)):
        return _only_conflicts(draft)
    else:
        found = inferred
    for column in found.columns:
        draft.assign(Line("column", column), "choice", found.why)
        draft.titles[column] = draft.titles.pop(column)  # they go last, in their order of preference
    draft.rounds = found.rounds or {}
    return Choice("choices", found.why)


def _with_stated(draft: Draft, stated: list[int]) -> Found:
    """A flag confirms one of the choices that were found, or adds to them."""
    found = counted = by_headings(draft)
    if not counted:
        try:
            found = choice_content.by_content(draft)
        except InputError:  # the flag settles what was ambiguous
            found = None
    alone = Found(with_followers(draft, stated[0]) if len(stated) == 1 else stated, FLAGGED)
    if not found:
        return alone
    further = [column for column in stated if column not in found.columns]
    if not counted:
        goods = {name for row in named(draft, found.columns, ",;\n|") for name in row}
        is_related = further != stated or any(
            goods.intersection(row) for row in named(draft, stated * 2, ",;\n|")
        )
        if not is_related or (stated[0] <= found.columns[0] and len(alone.columns) > 1):
            return alone
        return Found(sorted([*found.columns, *further]), found.why)
    if found.rounds and further:
        raise InputError(
            f"{draft.mention(Line('column', further[0]))} belongs to none of the rounds. "
            "Head it like the other choices of its round.",
            "--role",
        )
    before = [column for column in further if column < min(found.columns)]
    return found._replace(columns=[*before, *found.columns, *further[len(before) :]])


def _only_conflicts(draft: Draft) -> Choice | None:
    """A form that asks only what each cannot do."""
    stated, columns = draft.columns("conflict"), choice_content.answers(draft)
    columns = [c for c in columns if draft.role(Line("column", c)) == "values"]
    barring = stated or [
        c for c in columns if headings.refuses(draft.titles[c]) and not draft.is_all(c, "word")
    ]
    rest = [c for c in columns if c not in barring and not naming.describes(draft, c)]
    if not barring or draft.options.scores or any(map(draft.has_values, rest)):
        return None
    if any(headings.names_goods(draft.titles[c]) for c in draft.open_columns() if c not in barring):
        return None
    if not stated and any(draft.is_all(c, "number") for c in barring):
        return None
    asked = [
        c
        for c in rest
        if not (headings.is_remark(draft.titles[c]) or headings.asks_for_name(draft.titles[c]))
    ]
    if asked and not stated:
        return None
    for column in barring:
        draft.assign(Line("column", column), "conflict", "its heading says so")
    return Choice("choices", "it lists only what each must not get")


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


def assign_roles(draft: Draft) -> str | None:
    """Of the other rows and columns. Returns what stands between the goods of a cell, if it has several."""
    choices = draft.columns("choice")
    naming.choose_names(draft, sorted(draft.open_columns()))
    if not draft.names:
        raise InputError("the choices need a column of names beside them.", draft.header_place())
    naming.set_aside_descriptions(draft)
    if choices:  # otherwise a blank is an answer
        naming.skip_empty_responses(draft, choices + draft.columns("conflict") + draft.columns("pin"))
    naming.keep_last_answers(draft)
    for column in draft.columns("values"):
        _judge_further_column(draft, Line("column", column))
    if len(choices) == 1:
        separator = separator_of(draft.column(choices[0]))
    else:
        separator = choice_content.separators_of_tiers(draft, choices)
    lists = [named(draft, columns, separator) for columns in draft.rounds.values() or [choices]]
    for row, *rounds in zip(draft.rows(), *lists, strict=True):
        if any(len(set(names)) < len(names) for names in rounds):
            line = Line("row", row)
            confirming = draft.flag(line, "values")
            draft.doubt(
                line, f"names a good twice, and its better place counts. To confirm that, say {confirming}"
            )
    return separator


def _judge_further_column(draft: Draft, line: Line) -> None:
    title = draft.titles[line.at]
    if line in draft.stated:
        raise InputError(f"{draft.mention(line)} cannot hold values beside the choices.", "--role")
    bound = headings.bound_named(title) if draft.holds_counts(line.at) else None
    if bound in ("load", "capacity", "least"):
        draft.assign(line, "least" if bound == "least" else "load", "its heading says so")
    elif headings.speaks_of_conflicts(title) and not headings.denies_conflicts(title):
        draft.assign(line, "conflict", "its heading says so")
    elif _may_be_first_choice(draft, line.at):
        draft.assign(line, "ignore", "nobody names its words under the choices after it", instead="choice")
    else:
        draft.assign(line, "ignore", "it is no choice")


def _may_be_first_choice(draft: Draft, column: int) -> bool:
    """Choices that are told by the goods they share would miss a first one on which all agree."""
    after = draft.roles.get(Line("column", column + 1))
    return (
        after is not None
        and after.what == "choice"
        and after.why == choice_content.SHARING
        and draft.is_all(column, "text")
        and not naming.describes(draft, column)
        and len(set(cells := draft.column(column))) < len(cells)
    )
