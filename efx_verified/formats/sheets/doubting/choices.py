"""Signs that what was read as choices in order is something else."""

import re
from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from efx_verified.formats.options import fold
from efx_verified.formats.sheets.doubting.reading import Doubt, Reading, advice, lines, named_in, parts_of
from efx_verified.model.valuations import Additive
from efx_verified.support.text import joined

_OTHER_ROLES = {
    "conflict": "it names what she must not get",
    "pin": "it names what is hers already",
    "ignore": "it is no wish at all",
}
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi")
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
            lines(columns),
        )


def _uncounted(reading: Reading) -> list[int]:
    """The choices whose headings are not known to name their places."""

    def counts(place: int, column: int) -> bool:
        heading = reading.layout.headings[column].casefold()
        numbers = [number.lstrip("0") for number in re.findall(r"\d+", heading)]
        letters = (chr(ord("a") + place - 1), *_ROMAN[place - 1 : place])
        return reading.is_known(column) or str(place) in numbers or heading.rpartition(" ")[2] in letters

    series = list(reading.layout.rounds.values()) or [reading.choices]
    return sorted(
        (c for columns in series for place, c in enumerate(columns, start=1) if not counts(place, c)),
        key=reading.choices.index,
    )


def uncounted_choices(reading: Reading) -> Iterator[Doubt]:
    """Only a heading can tell a last choice from a veto."""
    columns, uncounted = reading.choices, _uncounted(reading)
    if len(columns) < 2:
        return
    sound = []
    for column in columns:
        flaw = column in uncounted and _flaw_of_cells(reading, column)
        flaw = flaw or (_flaw_of_heading(reading, column, uncounted) if reading.header else None)
        if flaw and not reading.is_settled(column):
            yield reading.doubt(column, f"is read as a choice, but {flaw}", _OTHER_ROLES, "choice")
        else:
            sound.append(column)
    if uncounted == columns and len(sound) > 1 and reading.header and not _were_looked_at(reading, sound):
        others = joined(list(map(reading.title, sound[:-1][:12])))
        finding = f"is read as a choice after {others}, but their headings are not known to count"
        doubt = reading.doubt(sound[-1], finding, _OTHER_ROLES, "choice")
        yield doubt._replace(words=f"{doubt.words}. The other columns take these roles too")


def _were_looked_at(reading: Reading, columns: list[int]) -> bool:
    """Whether a flag says where the choices end, or takes the first with all that follow it."""
    if list(filter(reading.is_settled, columns)) == columns[:1] or reading.is_settled(columns[-1]):
        return True
    return any(
        column > columns[-1]
        and reading.is_settled(column)
        and 2 * reading.size(column) >= reading.size(columns[0])
        and any(named_in(cell, reading.goods) for cell in reading.counts(column))
        for column in reading.columns("conflict", "pin", "ignore")
    )


def _flaw_of_heading(reading: Reading, column: int, uncounted: list[int]) -> str | None:
    if column == reading.choices[0]:  # which often has the whole question
        return None
    if column in uncounted:
        return "its heading is not known to count as the others do" if uncounted != reading.choices else None

    own, others = _words(reading, column), [_words(reading, c) for c in reading.choices if c != column]
    if len(others) < 2 or reading.layout.rounds:
        return None
    is_longer = len(set(map(len, others))) == 1 and len(own) > len(others[0])
    is_reworded = all(other == others[0] for other in others) and bool(own) and set(own).isdisjoint(others[0])
    return "its heading breaks the pattern of the others" if is_longer or is_reworded else None


def _words(reading: Reading, column: int) -> list[str]:
    """Of its heading, without numbers, and without a remark in brackets."""
    heading = re.sub(r"\(.*?\)|\d+[^\W\d]*", "", reading.layout.headings[column].casefold())
    return re.findall(r"[^\W\d_]+", heading)


def vetoes_as_a_round(reading: Reading) -> Iterator[Doubt]:
    """A later round has other headings and the first one's goods, yet nobody names a good in both."""
    first, *later = reading.layout.rounds.values() or [[]]
    for columns in later:
        is_open = not any(map(reading.is_settled, columns))
        if not is_open or not set(lines(columns)).isdisjoint(reading.layout.doubted.values()):
            continue
        wanted, others = (
            [
                {fold(part) for cell in row for part in parts_of(cell)}
                for row in zip(*map(reading.cells, cs), strict=True)
            ]
            for cs in (first, columns)
        )
        rows = [pair for pair in zip(wanted, others, strict=True) if all(pair)]
        is_reworded = _words(reading, columns[0]) != _words(reading, first[0])
        is_one_stock = not set[str]().union(*wanted).isdisjoint(set[str]().union(*others))
        if rows and is_reworded and is_one_stock and all(a.isdisjoint(b) for a, b in rows):
            ways = [(case, reading.flags(columns, role)) for role, case in _OTHER_ROLES.items()]
            yield Doubt(
                f"a further round is read from {reading.mention(*columns)}, but nobody names a good of "
                f"her first round in it. {advice(ways, reading.flag(columns[0], 'choice'))}",
                lines(columns),
            )


def _flaw_of_cells(reading: Reading, column: int) -> str | None:
    """Choices stand together, draw on the same goods, are filled in from the first, and thin out slowly."""
    columns = reading.choices
    filled, place = list(map(reading.size, columns)), columns.index(column)
    if not (own := filled[place]):
        return None
    if 2 * own < max(filled[place + 1 :], default=0):
        return "it is blank more often than a later one"
    if 2 * own < filled[0] and 3 * own < 2 * filled[place - 1]:
        return "few fill it in"
    others = sorted(c for c in columns if c != column)
    if others[-1] - others[0] == len(others) - 1 > 0 and column not in (others[0] - 1, others[-1] + 1):
        return "it stands apart from the others"
    named = [{good for cell in reading.counts(c) for good in named_in(cell, reading.goods)} for c in columns]
    goods = named.pop(place)
    rest = set[str]().union(*named)
    if own >= _FEWEST_ROWS and goods.isdisjoint(rest) and len(rest) < sum(map(len, named)):
        return "the others name none of its goods"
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
    if (
        not columns
        or are_tiers
        or layout.rounds
        or reading.options.cells is not None
        or layout.cells.what != "ranks"
    ):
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
    terms = instance.terms
    if terms.entitlements:  # which do not go with seats
        return
    rounds = sum(quota.least for quota in terms.quotas if quota.per == "agent")
    wanted = sum(max(1, rounds, terms.load_of(agent, goods)[0]) for agent in range(agents))
    load = " --load 1" * (
        not terms.loads and not terms.quotas and all(len(p) < 2 for p in terms.pins.values())
    )
    yield Doubt(
        f"each good has one seat, so {agents - goods:,} of the {agents:,} agents must go without. "
        f"If a good has several places, say how many, as in --seats 0-{min(agents, -(-wanted // goods) + 1)}"
        f"{load}, or for each with --seats FILE; to confirm one seat, --seats 1"
    )
