"""Signs that what was read as choices in order is something else."""

import re
from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from efx_verified.formats.sheets.doubting.reading import Doubt, Reading, named_in
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.model.valuations import Additive
from efx_verified.support.text import joined

_OTHER_ROLES = {
    "conflict": "it names what she must not get",
    "pin": "it names what is hers already",
    "ignore": "it is no wish at all",
}
_FEWEST_ROWS = 4  # in which a pattern is more than chance
_AGREEMENTS = 12  # of which each is about as likely as a coin's toss, among rankings


def grid_of_ranks(reading: Reading) -> Iterator[Doubt]:
    """The goods are 1 to k under k headings that differ by something other than a count."""
    columns = reading.choices
    ranks = {str(k + 1) for k in range(len(columns))}
    if len(columns) < 2 or not _uncounted(reading) or any(map(reading.is_settled, columns)):
        return
    if {cell for column in columns for cell in reading.counts(column)} <= ranks:
        first = columns[0]
        yield Doubt(
            f"{reading.mention(first)} and those after it are read as choices among the goods 1 to "
            f"{len(columns)}, but look like ranks. If each heading names a good, say --goods-in columns "
            f"--cells ranks; to confirm the reading, {reading.flag(first, 'choice')}",
            [Line("column", column) for column in columns],
        )


def _uncounted(reading: Reading) -> list[int]:
    """The choices whose headings are not known to name their places."""

    def counts(place: int, column: int) -> bool:
        numbers = re.findall(r"\d+", reading.layout.headings[column])
        return reading.is_known(column) or str(place) in (number.lstrip("0") for number in numbers)

    return [column for place, column in enumerate(reading.choices, start=1) if not counts(place, column)]


def uncounted_choices(reading: Reading) -> Iterator[Doubt]:
    """Only a heading can tell a last choice from a veto."""
    columns, uncounted = reading.choices, _uncounted(reading)
    if len(columns) < 2:
        return
    was_looked_at = reading.options.cells is not None or any(
        reading.is_settled(c) and any(named_in(cell, reading.goods) for cell in reading.counts(c))
        for c in reading.columns("choice", "conflict", "pin", "ignore")
    )
    for column in columns[1:]:
        flaw = _flaw_of_heading(reading, column, uncounted) or (
            column in uncounted and _flaw_of_cells(reading, column)
        )
        if flaw and not reading.is_settled(column):
            yield reading.doubt(column, f"is read as a choice, but {flaw}", _OTHER_ROLES, "choice")
    if uncounted == columns and not was_looked_at:
        others = joined(list(map(reading.title, columns[:-1][:12])))
        finding = f"is read as the last choice, after {others}, but their headings are not known to count"
        doubt = reading.doubt(columns[-1], finding, _OTHER_ROLES, "choice")
        yield doubt._replace(words=f"{doubt.words}. The other columns take these roles too")


def _flaw_of_heading(reading: Reading, column: int, uncounted: list[int]) -> str | None:
    if column in uncounted:
        return "its heading is not known to count as the others do" if uncounted != reading.choices else None

    def length(column: int) -> int:
        """In words, without a remark in brackets."""
        return len(
            re.findall(r"[^\W\d_]+", re.sub(r"\(.*?\)|\d+[^\W\d]*", "", reading.layout.headings[column]))
        )

    others = [length(c) for c in reading.choices if c != column]
    if len(others) > 1 and len(set(others)) == 1 and length(column) > others[0]:
        return "its heading breaks the pattern of the others"
    return None


def _flaw_of_cells(reading: Reading, column: int) -> str | None:
    """Choices are filled in from the first, and thin out slowly."""
    filled = [reading.counts(c).total() for c in reading.choices]
    own, place = reading.counts(column).total(), reading.choices.index(column)
    if own and 2 * own < max(filled[place + 1 :], default=0):
        return "it is blank more often than a later one"
    if own and len(reading.rows) >= _FEWEST_ROWS and 2 * own < filled[place - 1] == len(reading.rows):
        return "few fill it in, and all the one before it"
    return None


def lone_goods(reading: Reading) -> Iterator[Doubt]:
    """What nobody else names is a remark or a name, in a sheet where people do want the same things."""
    if not reading.choices:
        return
    counts = {
        column: Counter(good for cell in reading.cells(column) for good in named_in(cell, reading.goods))
        for column in reading.choices
        if len(reading.counts(column)) == reading.counts(column).total() >= _FEWEST_ROWS - 1
    }
    if not counts:
        return
    named = Counter(
        good
        for column in reading.choices
        for cell in reading.cells(column)
        for good in named_in(cell, reading.goods)
    )
    uncounted = _uncounted(reading)
    for column, own in counts.items():
        if not own or any(named[good] > 1 for good in own) or reading.is_settled(column):
            continue
        rest = [times for good, times in named.items() if good not in own]
        by_chance = (rest.count(1) / sum(rest)) ** len(own) if rest else float(len(own) < _FEWEST_ROWS)
        if by_chance < (0.1 if column in uncounted else 0.001):
            finding = "is read as a choice, but no two agents name any of its goods"
            offers = {"ignore": "it holds remarks or names"} if rest else {}
            yield reading.doubt(column, finding, offers, "choice")


def one_order(reading: Reading) -> Iterator[Doubt]:
    """A form writes ticked boxes in its own order, so no list contradicts another."""
    columns, layout = reading.choices, reading.layout
    are_tiers = len(columns) > 1 and layout.separator is not None
    if not columns or are_tiers or reading.options.cells is not None or layout.cells.what != "ranks":
        return
    worth = (
        valuation.weights for valuation in reading.instance.valuations if isinstance(valuation, Additive)
    )
    lists = {tuple(sorted(filter(own.get, own), key=own.__getitem__)) for own in worth}
    steps = [step for goods in lists for step in pairwise(goods)]
    agreements = len(steps) - len({good for step in steps for good in step})
    if not steps or (len(columns) > 1 and agreements < _AGREEMENTS) or _has_cycle(set(steps)):
        return
    where, barred = f"from {reading.mention(columns[0])} on", ""
    if len(columns) == 1:
        where = f"in {reading.mention(columns[0])}"
        barred = f"if she must not get them, {reading.flag(columns[0], 'conflict')}; "
    yield Doubt(
        f"the lists {where} are read as rankings, but none contradicts another, as with ticked boxes. "
        f"If each listed good is worth the same, say --cells values; {barred}to confirm them, --cells ranks"
    )


def _has_cycle(steps: set[tuple[int, int]]) -> bool:
    order = TopologicalSorter[int]()
    for worse, better in steps:
        order.add(worse, better)
    try:
        order.prepare()
    except CycleError:
        return True
    return False


def most_go_without(reading: Reading, seats_given: bool) -> Iterator[Doubt]:
    """People who rank a few things are sorted into groups, as a rule."""
    instance = reading.instance
    agents, goods = len(instance.agents), len(instance.goods)
    if reading.shape != "choices" and reading.layout.cells.what != "ranks":
        return
    if seats_given or instance.terms.seats or reading.columns("seats") or 2 * goods >= agents:
        return
    load = " --load 1" * (not instance.terms.loads)
    if not instance.terms.entitlements:  # which do not go with seats
        yield Doubt(
            f"each good has one seat, so {agents - goods:,} of the {agents:,} agents must go without. "
            f"If a good takes several, say how many, as in --seats 0-{-(-agents // goods) + 1}{load}, or "
            "for each with --seats FILE; to confirm one seat, --seats 1"
        )
