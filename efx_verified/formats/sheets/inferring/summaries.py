"""Rows and columns that sum up the others. They are told by their label and their numbers together."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import evidence, headings
from efx_verified.formats.sheets.inferring.draft import Draft
from efx_verified.formats.sheets.inferring.evidence import Numbers
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

Places = Callable[[], Iterable[tuple[float, Numbers]]]  # each stated number, with those that it may sum up


def set_aside_summaries(draft: Draft, lines: Sequence[Line], across: Sequence[int]) -> None:
    """`lines` are a matrix's rows or its columns, and `across` the positions of their values."""
    labelled = [line for line in lines if headings.may_be_summary(draft.label(line))]
    unlabelled = [line for line in lines if line not in labelled]

    def places(line: Line, others: Sequence[Line]) -> Iterator[tuple[float, Numbers]]:
        cell, guess = draft.sheet.cell, draft.cells.guess
        return (
            (guess(cell(line, k)), [guess(cell(other, k)) for other in others])
            for k in across
            if cell(line, k)
        )

    for line in labelled:
        # A name such as "Count" that sums up nothing is one of those that a total adds.
        named = [
            other for other in labelled if other != line and not headings.may_be_total(draft.label(other))
        ]
        fits = evidence.summary_kind(places(line, unlabelled), ["sum"])
        others = (
            unlabelled
            if fits or not headings.may_be_total(draft.label(line))
            else [
                *unlabelled,
                *(
                    other
                    for other in named
                    if not evidence.summary_kind(places(other, unlabelled), evidence.SUMMARIES)
                ),
            ]
        )
        judge_labelled(draft, line, draft.label(line), partial(places, line, others))
    for line in (
        dict.fromkeys([unlabelled[-1], unlabelled[0]]) if len(unlabelled) > 2 and len(across) > 1 else ()
    ):
        others = [other for other in unlabelled if other != line and draft.role(other) == "values"]
        worded = any(draft.cells.kind(draft.sheet.cell(other, across[0])) == "word" for other in others)
        counts = worded and all(draft.cells.kind(draft.sheet.cell(line, k)) == "number" for k in across)
        kinds = [
            "sum",
            *["mean"] * (len(others) > 2),
            *["count"] * counts,
            *["difference"] * (line == unlabelled[-1]),
        ]
        if not (kind := evidence.summary_kind(places(line, others), kinds)):
            continue
        # Identical lines are each other's mean, and a line of ones is the sum of lines that do not overlap.
        found = list(places(line, others))
        telling = sum(
            sum(map(bool, rest)) > 1 and (kind != "mean" or len(set(rest)) > 1) for _, rest in found
        )
        stated = {number for number, _ in found}
        if kind == "mean" and _may_round_by_chance(found):
            continue
        is_sure = kind != "mean" and len(others) > 2 and len(across) > 2 and telling > 1
        if is_sure or min(stated) < 0:
            draft.assign(line, "ignore", f"it is the {kind} of the others", instead="values")
            break
        if telling > (kind != "sum") + 1 and (len(stated) > 1 or counts or worded or max(stated) < 10):
            draft.doubt(line, f"is the {kind} of the others, but counts as a name. {either(draft, line)}")
            break


def _may_round_by_chance(places: Sequence[tuple[float, Numbers]]) -> bool:
    """Among small whole numbers, somebody's are often the rounded means of the others'."""
    if not all(stated.is_integer() for stated, _ in places):
        return False
    ways = math.prod(max(rest) - min(rest) + 1 for _, rest in places[:20])
    return {stated for stated, _ in places} <= {0, 1} or ways < 100


def either(draft: Draft, line: Line) -> str:
    return f"To leave it out, say {draft.flag(line, 'ignore')}; to confirm it, {draft.flag(line, 'values')}"


def judge_labelled(draft: Draft, line: Line, label: str, places: Places) -> None:
    is_total, policy = headings.may_be_total(label), draft.options.totals
    if line in draft.roles or (is_total and policy == "keep"):
        return
    if not is_total:
        several = any(len(others) > 1 for _, others in places())
        # A line of copies is no summary just because it equals someone's values.
        kinds = ["sum", "count"] if headings.key(label) in headings.COPIES else evidence.SUMMARIES
        if several and (kind := evidence.summary_kind(places(), kinds)):
            draft.assign(line, "ignore", f"it is the {kind} of the others")
        elif headings.key(label) in headings.SUMMARY - headings.COPIES - headings.MAY_BE_SHARE:
            draft.doubt(line, f"does not sum up the others, so it counts as a name. {either(draft, line)}")
        return
    wrong = next(
        (
            (stated, sum(others))
            for stated, others in places()
            if not evidence.SUMMARIES["sum"](stated, others)
        ),
        None,
    )
    if wrong is None or policy == "drop":
        draft.assign(line, "ignore", "a total")
    elif not headings.is_total(label):
        draft.doubt(line, f"is not the sum of the others, so it counts as a name. {either(draft, line)}")
    elif not any(map(math.isnan, wrong)):  # a cell that is no number is refused for what it is
        raise InputError(
            f"{quote(label)} looks like a total, but gives {wrong[0]:.15g} where the others add up to "
            f"{wrong[1]:.15g}. Correct it, or say --totals drop or --totals keep.",
            draft.sheet.address(line) if line.axis == "row" else draft.header_place(),
        )
