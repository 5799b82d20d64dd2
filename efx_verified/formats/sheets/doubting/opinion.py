"""Asks whether a reading explains its sheet."""

from collections.abc import Callable, Collection
from itertools import chain

from efx_verified.formats.options import Options
from efx_verified.formats.sheets.doubting import choices, left_out, matrices, rows
from efx_verified.formats.sheets.doubting.reading import Reading
from efx_verified.formats.sheets.grids.sheet import Line, Sheet
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.instance import Instance
from efx_verified.support.text import plural

_MOST_DOUBTS = 8


def second_opinion(
    sheet: Sheet,
    layout: Layout,
    options: Options,
    is_known: Callable[[int], bool],
    instance: Instance,
    used: Collection[str] = (),
    seats_given: bool = False,
) -> tuple[str, ...]:
    """The instance's notes, with a CHECK for each doubt. `used` has the headings that quotas go by.

    A line gets one doubt, from the first sign that it shows. That replaces any doubt of the inference.
    """
    reading = Reading(sheet, layout, options, is_known, instance, used)
    signs = chain(
        choices.grid_of_ranks(reading),
        choices.lone_goods(reading),
        choices.uncounted_choices(reading),
        choices.vetoes_as_a_round(reading),
        choices.one_order(reading),
        rows.namesakes(reading),
        rows.mixed_marks(reading),
        matrices.answers_left_out(reading),
        matrices.numbered_choices(reading),
        matrices.counts_among_goods(reading),
        matrices.counts_among_agents(reading),
        left_out.names_goods_or_agents(reading),
        left_out.marks_or_counts(reading),
        left_out.most_left_out(reading),
        left_out.lone_goods_of_bids(reading),
        choices.most_go_without(reading, seats_given),
    )
    doubts, answered = [], {Line("column", c) for c in reading.columns("ignore") if reading.is_settled(c)}
    for words, about in signs:
        if answered.isdisjoint(about):
            doubts.append(words)
            answered.update(about)
    replaced = {f"CHECK: {words}" for words, line in layout.doubted.items() if line in answered}
    return (*(note for note in instance.notes if note not in replaced), *as_notes(doubts))


def as_notes(doubts: list[str]) -> list[str]:
    notes = [f"CHECK: {doubt}" for doubt in doubts[:_MOST_DOUBTS]]
    if (more := len(doubts) - _MOST_DOUBTS) > 0:
        notes.append(f"CHECK: {plural(more, 'more doubt')} will show once these are settled with --role")
    return notes
