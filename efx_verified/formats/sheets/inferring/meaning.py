"""What a sheet's numbers mean: values, ranks or costs."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from efx_verified.formats.sheets.inferring import evidence, headings
from efx_verified.formats.sheets.inferring.draft import FLAGGED, Draft
from efx_verified.formats.sheets.layout import Choice
from efx_verified.formats.sheets.marks import TICK
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_BEST = r"(?:the |your |my )?(?:best|favou?rite|top|first|highest|most)"
_ONE_IS_BEST = re.compile(rf"\b1 ?(?:=|:|is|for|being|means|-|\() ?{_BEST}")
_MORE_IS_BEST = re.compile(rf"\b(?:[2-9]|\d\d+) ?(?:=|:|is|for|being|means|\() ?{_BEST}|higher is better")
_MOST = 0.6  # of the agents: a few always slip
_SAMPLED_CELLS = 10_000
_RANKS_OR_VALUES = "If 1 is the best, say --cells ranks; if more is better, --cells values"


def meaning_of_cells(
    draft: Draft, about_values: str, good_noun: str, goods: list[str], rows: Callable[[], Iterable[list[str]]]
) -> Choice:
    """`about_values` is what the headings say of the numbers, and `rows` gives each agent's cells."""
    if draft.options.cells is not None:
        return Choice(draft.options.cells, FLAGGED)
    text = f"{about_values} {draft.title_text}".casefold()
    said = set(headings.tokens(text))
    if TICK in next((row for row in rows() if any(row)), ()):  # a tick says what suits her, chore or not
        said -= headings.DUTY
    return (
        _costs(draft, said, good_noun, goods)
        or _ranks(draft, text, said, rows)
        or Choice("values", "nothing says otherwise")
    )


def are_housework(goods: Sequence[str]) -> bool:
    count = sum(not headings.HOUSEWORK.isdisjoint(headings.tokens(good)) for good in goods[:100])
    return 2 < count >= len(goods) / 2


def _costs(draft: Draft, said: set[str], good_noun: str, goods: list[str]) -> Choice | None:
    noun = set(headings.tokens(good_noun))
    settle = "If the numbers are costs, say --chores; if more is better, --cells values"
    if noun & headings.DUTY and said & (headings.COST | headings.CHORE | {"cost"}):
        return Choice("costs", "its headings speak of tasks and their costs")
    wanted = said & (headings.VALUE | headings.RANK | headings.PREFERENCE)
    if noun & headings.CHORE and not wanted and draft.options.goods_in is None:
        return Choice("costs", f"{quote(good_noun)} names chores")
    if (
        noun & headings.DUTY
        and not wanted
        and draft.options.goods_in is None
        and draft.options.columns is None
    ):
        raise InputError(f"{quote(good_noun)} may be wanted or dreaded. {settle}.", draft.header_place())
    if (
        (noun | said) & (headings.CHORE | headings.DUTY | headings.COST)
        or "cost" in said
        or are_housework(goods)
    ):
        draft.doubts.append(f"the numbers are read as values, but the sheet may be about chores. {settle}")
    return None


def _ranks(draft: Draft, text: str, said: set[str], rows: Callable[[], Iterable[list[str]]]) -> Choice | None:
    cells = draft.cells
    first = next((cell for row in rows() for cell in row if cell), "")
    if headings.spells_a_rank(first) and not cells.is_value(first):
        return Choice("ranks", f"cells such as {quote(first)} name places")
    if _MORE_IS_BEST.search(text):
        return None
    worded = bool(said & headings.RANK or _ONE_IS_BEST.search(text))
    sample = [
        list(map(cells.guess, row))
        for row in islice(rows(), max(3, _SAMPLED_CELLS // len(next(iter(rows()), ()) or [0])))
    ]
    numeric = cells.kind(first) == "number"
    permutations = numeric and evidence.are_ranks(sample)
    mostly = numeric and evidence.are_ranks(sample, _MOST)
    # "Preference" and "priority" are used both ways round.
    wishes = headings.CHOICE - headings.PREFERENCE - {"priority"}
    is_wished = draft.question.casefold() in wishes
    if (worded or is_wished) and permutations:
        return Choice("ranks", "its headings say so, and each agent's numbers run from 1 with none twice")
    scored = said & headings.VALUE or not said.isdisjoint({"rate", "much", "many"})
    if worded and numeric:
        numbers = {
            cells.guess(cell) for row in rows() for cell in row if cell and cells.kind(cell) == "number"
        }
        if all(x.is_integer() for x in numbers) and min(numbers - {0}, default=0) == 1 and not scored:
            if not _ONE_IS_BEST.search(text) and any(
                len(set(filter(None, row))) < len(list(filter(None, row))) for row in rows()
            ):
                draft.doubts.append(
                    f"the numbers are read as ranks, although some repeat. {_RANKS_OR_VALUES}"
                )
            return Choice("ranks", "its headings say so")
    if mostly and not scored and (draft.question or (said & headings.ORDER and not draft.title_text)):
        draft.doubts.append(
            "the numbers are read as ranks, since most agents' run from 1 with none twice. "
            f"{_RANKS_OR_VALUES}"
        )
        return Choice("ranks", "most agents' numbers run from 1 with none twice")
    if mostly or (numeric and (worded or said & headings.ORDER - {"place", "places"})):
        clue = (
            "most agents' run from 1 with none twice, as ranks do"
            if mostly
            else "the sheet speaks of an order"
        )
        draft.doubts.append(f"the numbers are read as values, but {clue}. {_RANKS_OR_VALUES}")
    return None
