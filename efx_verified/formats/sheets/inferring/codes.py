"""A matrix whose bids are codes or words, and the lines of numbers that stand among them."""

from collections import Counter

from efx_verified.formats.options import fold
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.inferring.draft import Draft
from efx_verified.formats.sheets.word_scores import MOST_WORDS, scores_wanted
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing

_SAMPLED_ROWS = 200


def judge_codes(draft: Draft) -> None:
    """Columns that draw on the same few words are bids, if they outnumber the columns of numbers."""
    columns, cells = [c for c in draft.columns("values") if draft.kinds(c)], draft.cells
    if sum(bool(draft.kinds(c)["text"] or draft.kinds(c)["word"]) for c in columns) < 2:
        return
    rows = draft.rows()
    sample = rows[:: 1 + len(rows) // _SAMPLED_ROWS]
    words: dict[int, list[str]] = {}
    numeric = []
    for column in columns:
        said = Counter(draft.column(column, sample))
        texts = [cell for cell in said if cell and cells.kind(cell) in ("text", "word")]
        numbers = sum(times for cell, times in said.items() if _is_amount(draft, cell))
        if texts and sum(map(said.__getitem__, texts)) >= numbers:
            words[column] = texts
        elif numbers and not texts and not _has_another_role(draft, Line("column", column)):
            numeric.append(Line("column", column))
    titles = set(map(fold, draft.titles.values()))  # a column that names others holds vetoes or pins
    words = {
        c: texts
        for c, texts in words.items()
        if any(cells.is_value(t) or fold(t) not in titles for t in texts)
    }
    spread = Counter(word for texts in words.values() for word in set(map(fold, texts)))
    coded = [
        column
        for column, texts in words.items()
        if all(map(cells.is_value, texts))
        or (len(texts) <= MOST_WORDS and 2 * sum(spread[fold(cell)] > 1 for cell in texts) >= len(texts))
    ]
    scale = {fold(cell): cell for column in coded for cell in words[column]}
    if len(coded) < 2 or len(scale) > MOST_WORDS:
        return
    if unknown := [word for word, cell in scale.items() if not cells.is_value(cell)]:
        _ask_for_scores(
            draft,
            [c for c in coded if not all(map(cells.is_value, words[c]))],
            unknown,
            len(coded) > len(numeric),
        )
    elif len(coded) > len(numeric) and any(map(cells.guess, scale.values())):
        across = [
            Line("row", row)
            for row in rows
            if all(_is_amount(draft, draft.sheet.rows[row][c]) for c in coded)
        ]
        for line in numeric + [
            line for line in across if len(across) < 3 and not _has_another_role(draft, line)
        ]:
            describes = not headings.AGENT_FACTS.isdisjoint(headings.tokens(draft.label(line))[-1:])
            draft.assign(line, "ignore", "it holds numbers among words")
            by_good = draft.options.goods_in == "rows" or headings.names_goods(
                draft.titles[min(draft.titles)]
            )
            bound = "seats" if by_good == (line.axis == "column") else "load"
            if not describes:
                draft.doubt(
                    line,
                    "is left out, since it holds numbers among words. "
                    f"If it is the most for each, say {draft.flag(line, bound)}; "
                    f"to confirm it, {draft.flag(line, 'ignore')}",
                )
    elif not draft.options.points.keys().isdisjoint(scale):
        for line in numeric:
            draft.doubt(
                line,
                f"holds numbers among words, and is read. To leave it out, say {draft.flag(line, 'ignore')}; "
                f"to confirm it, {draft.flag(line, 'values')}",
            )


def _is_amount(draft: Draft, cell: str) -> bool:
    """A number that is no code itself. A dash or a 0 goes with any scale."""
    cells = draft.cells
    return (
        bool(cell)
        and cells.kind(cell) == "number"
        and cells.guess(cell) != 0
        and fold(cell) not in draft.options.points
    )


def _has_another_role(draft: Draft, line: Line) -> bool:
    """By its heading, which a later step will read."""
    label = draft.label(line)
    return bool(
        headings.bound_named(label)
        or headings.may_bound(label)
        or headings.may_be_total(label)
        or headings.key(label) in headings.COPIES | headings.ENTITLEMENT | headings.SUMMARY
    )


def _ask_for_scores(draft: Draft, columns: list[int], unknown: list[str], are_most: bool) -> None:
    lines = [Line("column", column) for column in columns]
    problem = (
        f"the cells under {listing([draft.titles[c] for c in columns], 3)} are codes that we do not know"
    )
    if are_most and columns[1:]:
        raise InputError(
            f"{problem}. {scores_wanted(unknown)}. If they are no bids, leave them out, as in "
            f"{' '.join(draft.flag(line, 'ignore') for line in lines[:8])}.",
            draft.header_place(),
        )
    if columns[1:] and all(
        draft.is_all(c, "text") and Line("column", c) not in draft.stated for c in columns
    ):
        draft.doubts.append(f"{problem}, and may be bids. {scores_wanted(unknown)}")
