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
    first, *later = found.columns
    if found.why == choice_content.SHARING and later:
        line, own = Line("column", first), choice_content.stock(draft, [first])
        if own.isdisjoint(choice_content.stock(draft, later)):
            draft.doubt(
                line,
                "is read as the first choice, but no later choice names any of its goods. "
                f"To leave it out, say {draft.flag(line, 'ignore')}; "
                f"to confirm it, {draft.flag(line, 'choice')}",
            )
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
        own, others = (choice_content.stock(draft, columns) for columns in (stated, found.columns))
        is_related = not own.isdisjoint(others)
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
    titles, stated = draft.titles, draft.columns("conflict")
    if draft.options.scores or not (stated or any(map(headings.refuses, titles.values()))):
        return None
    columns = [c for c in choice_content.answers(draft) if draft.role(Line("column", c)) == "values"]
    barring = stated or [
        c
        for c in columns
        if headings.refuses(titles[c]) and not draft.is_all(c, "word") and not draft.is_all(c, "number")
    ]
    rest = [c for c in columns if c not in barring and not naming.describes(draft, c)]
    valued = list(filter(draft.has_values, rest))
    barred = choice_content.stock(draft, barring)
    # One column of digits may say how many each takes. More would be bids, as would one that is barred.
    is_load = len(valued) == 1 and draft.holds_counts(valued[0]) and titles[valued[0]] not in barred
    if not barred or (valued and not (is_load and all(len(cell) < 2 for cell in draft.column(valued[0])))):
        return None
    if any(headings.names_goods(titles[c]) for c in draft.open_columns() if c not in barring):
        return None
    asked = [c for c in rest if not (headings.asks_for_name(titles[c]) or headings.bound_named(titles[c]))]
    if not stated and any(not headings.is_remark(titles[c]) for c in asked):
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
    else:
        draft.assign(line, "ignore", "it is no choice")
