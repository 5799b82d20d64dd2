"""Chooses the columns that name a sheet's rows, and sets aside those that only describe them."""

import re
from collections.abc import Sequence

from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import evidence, headings
from efx_verified.formats.sheets.inferring.draft import Draft


def choose_names(draft: Draft, among: Sequence[int]) -> None:
    """A name, a name in two parts, other text, an address, or else the first column."""
    draft.names = draft.columns("names")
    if draft.names or not among:
        return
    titles, rows = draft.titles, draft.rows()
    texts = [
        c
        for c in among
        if (kinds := draft.kinds(c))
        and not kinds["date"]
        and 2 * (kinds["text"] + kinds["address"]) > kinds.total()
    ]
    # A form that was answered anonymously has its own column of names, blank or all alike.
    telling = [c for c in texts if len(rows) < 2 or len(set(draft.column(c, rows)) - {""}) > 1] or texts
    parts = {part: c for c in reversed(texts) if (part := headings.name_part(titles[c]))}
    plain = [c for c in telling if not draft.is_all(c, "address")]
    named = [c for c in plain if headings.is_label(titles[c]) or headings.asks_for_name(titles[c])]

    if len(parts) == 1:
        parts |= _other_part(draft, parts, plain if len(rows) > 3 else texts)

    def repeats(column: int) -> bool:
        """So much that it must be a group, such as a room or a class. A form may have a few answers twice."""
        cells = [cell for cell in draft.column(column, rows) if not headings.may_be_total(cell)]
        return len(cells) - len(set(cells)) > len(cells) // 4

    if not any(line.what == "goods" for line in draft.roles.values()):
        plain = [c for c in plain if not repeats(c)] or plain
        named = [
            c
            for c in named
            if c in plain or headings.key(titles[c]) in headings.AGENT or headings.asks_for_name(titles[c])
        ]
    named.sort(key=lambda c: (not all(draft.column(c, rows)), headings.is_serial(titles[c])))
    if len(parts) == 2 and not any(
        c not in parts.values() and headings.key(titles[c]) == "name" for c in named
    ):
        draft.names, why = [parts["given"], parts["family"]], "it is one part of a name"
    elif named:
        draft.names, why = named[:1], "its heading says so"
    elif telling and not (headings.is_label(titles[among[0]]) and among[0] not in texts):
        addresses = [c for c in telling if draft.is_all(c, "address")]
        unremarked = [c for c in plain if not headings.is_remark(titles[c]) and all(draft.column(c, rows))]
        distinct = [c for c in unremarked if len(set(draft.column(c, rows))) == len(rows) or not addresses]
        draft.names, why = (distinct or addresses or plain)[:1], "it is the first with text for each row"
    else:
        # A time or a frame's index stands first, but a numbered person is a better name.
        people = [c for c in among if headings.key(titles[c]) in headings.AGENT and draft.kinds(c)]
        draft.names, why = (
            (people if people and (draft.is_form or not titles[among[0]]) else list(among))[:1],
            "it is the first",
        )
        if draft.is_all(draft.names[0], "date") and any(":" in cell for cell in draft.column(draft.names[0])):
            line = Line("column", draft.names[0])
            draft.doubt(
                line,
                "has times, but names the rows for lack of another. "
                f"Name one with --role HEADING=names, or say {draft.flag(line, 'names')}",
            )
    draft.names += _telling_namesakes_apart(draft, [c for c in among if c not in draft.names])
    for column in draft.names:
        draft.assign(Line("column", column), "names", why)


def _other_part(draft: Draft, parts: dict[str, int], texts: list[int]) -> dict[str, int]:
    """Beside "Vorname", "Name" is the family's; and beside "Apellido", "Nombre" is the given one."""
    ((part, known),) = parts.items()
    for column in (
        texts if headings.key(draft.titles[known]) not in ("first", "last", "family", "given") else ()
    ):
        if column != known and not headings.NAME.isdisjoint(headings.words(draft.titles[column])[-2:]):
            pairs = zip(draft.column(known), draft.column(column), strict=True)
            if 2 * sum(bool(own) and own in whole for own, whole in pairs) < len(draft.rows()):
                return {"family" if part == "given" else "given": column}
    return {}


def _telling_namesakes_apart(draft: Draft, others: Sequence[int]) -> list[int]:
    """An address or a person's own number, if two people have one name."""
    names = list(zip(*map(draft.column, draft.names), strict=True))
    for column in others if len(set(names)) < len(names) else ():
        title = draft.titles[column]
        if draft.is_all(column, "address") or (
            headings.is_serial(title) and headings.key(title) in headings.AGENT
        ):
            marked = {
                (name, cell.casefold())
                for name, cell in zip(names, draft.column(column), strict=True)
                if cell
            }
            if len(marked) > len({name for name, _ in marked}):
                return [column]
    # On a form a name may come twice. Elsewhere it would be refused, so the text beside it is its other part.
    is_refused = not draft.is_form and len(set(names)) < len(names)
    for column in (draft.names[-1] + 1, draft.names[0] - 1) if is_refused else ():
        if column not in others or not draft.columns("choice") or describes(draft, column):
            continue
        cells = draft.column(column)
        if all(cell.istitle() for cell in cells) and len(set(zip(names, cells, strict=True))) == len(names):
            return [column]
    return []


def describes(draft: Draft, column: int) -> bool:
    """By its heading, or since it holds classes such as 7a."""
    title = draft.titles[column]
    return (
        bool(headings.name_part(title))
        or not headings.AGENT_FACTS.isdisjoint(headings.tokens(title))
        or all(re.fullmatch(r"([0-9]{1,2} ?[^\W\d])?", cell) for cell in draft.column(column))
    )


def set_aside_descriptions(draft: Draft) -> None:
    """Times, addresses, remarks and serial numbers."""
    for column in draft.open_columns():
        line, title, kinds = Line("column", column), draft.titles[column], draft.kinds(column)
        if not title:
            draft.assign(line, "ignore", "it has no heading")
        elif (
            draft.is_all(column, "date")
            and (draft.is_form or headings.is_remark(title))
            and _may_describe(draft, column)
        ):
            draft.assign(line, "ignore", "it holds dates")
        elif draft.is_all(column, "address"):
            draft.assign(line, "ignore", "it holds addresses")
        elif (
            not draft.has_values(column)
            and (kinds or draft.is_form)
            and (headings.is_remark(title) or headings.asks_for_name(title))
        ):
            draft.assign(line, "ignore", "it holds remarks")
        elif (
            draft.is_form
            and headings.is_form_field(title)
            and (not draft.has_values(column) or column < min(draft.names) or "total" in title.lower())
        ):
            draft.assign(line, "ignore", "the form added it")
        elif draft.is_form and column < min(draft.names, default=0) and not headings.is_serial(title):
            later = [c for c in draft.open_columns() if c > min(draft.names)]
            may_be_bids = kinds["number"] and any(draft.kinds(c)["number"] for c in later)
            instead = "values" if may_be_bids and not draft.columns("choice") else None
            draft.assign(line, "ignore", "it stands before the names, among what the form added", instead)
        elif headings.is_serial(title) or (
            column < min(draft.names, default=0) and draft.is_all(column, "number")
        ):
            _judge_serial(draft, line)


def _may_describe(draft: Draft, column: int) -> bool:
    """A spreadsheet turns a bid such as 1/2 into a date, and that must not pass for a time of answering."""
    title = draft.titles[column]
    timed = all(":" in cell and not cell.endswith("00:00:00") for cell in draft.column(column) if cell)
    return (
        timed
        or column < min(draft.names, default=0)
        or headings.is_remark(title)
        or headings.is_form_field(title)
    )


def _judge_serial(draft: Draft, line: Line) -> None:
    headed = headings.is_serial(draft.titles[line.at])
    numbers = [draft.cells.guess(cell) for cell in draft.column(line.at) if cell]
    if headed and (not draft.has_values(line.at) or len(numbers) == 1 or evidence.are_identifiers(numbers)):
        draft.assign(line, "ignore", "it holds identifiers")
    elif draft.columns("choice"):  # beside which nothing holds values
        return
    elif headed and draft.options.goods_in is None:
        draft.assign(line, "ignore", "its heading suggests identifiers", instead="values")
    elif len(numbers) > 2 and evidence.are_identifiers(numbers) and draft.names == [line.at + 1]:
        draft.assign(line, "ignore", "its numbers look like identifiers", instead="values")


def skip_empty_responses(draft: Draft, answers: Sequence[int]) -> None:
    """Someone who opened the form and left is nobody; or, if she answered at another time, not twice."""
    rows = draft.sheet.rows
    empty = [row for row in draft.rows() if not any(rows[row][column] for column in answers)]
    if not empty or len(empty) == len(draft.rows()):
        return
    known = {draft.label(Line("row", row)).casefold() for row in set(draft.rows()).difference(empty)}
    for line in (Line("row", row) for row in empty):
        if not (name := draft.label(line).casefold()):
            draft.assign(line, "ignore", "it is an empty response")
        elif name in known:
            draft.assign(
                line, "ignore", f"{draft.sheet.address(line)} is an empty response; her other one counts"
            )
        known.add(name)


def keep_last_answers(draft: Draft) -> None:
    """Someone who fills in a form again means to correct herself."""
    last: dict[str, int] = {}
    for row in reversed(draft.rows()) if draft.is_form else ():
        line = Line("row", row)
        if (name := draft.label(line).casefold()) and (later := last.setdefault(name, row)) != row:
            counted = draft.sheet.address(Line("row", later))
            draft.assign(line, "ignore", f"she answers again in {counted}")
            draft.doubt(
                line,
                f"answers twice, and only the last answer, in {counted}, counts. To confirm that, say "
                f"{draft.flag(line, 'ignore')}; "
                f"to count the earlier, {draft.flag(Line('row', later), 'ignore')}",
            )
