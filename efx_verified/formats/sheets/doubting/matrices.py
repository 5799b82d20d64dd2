"""Signs that what was read as a matrix of values is, in part or in whole, something else."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile

from efx_verified.formats.options import flag_with
from efx_verified.formats.sheets.doubting.reading import Doubt, Reading, advice, lines, parts_of
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.model.valuations import Additive
from efx_verified.support.text import listing, quote

_FEW_CHOICES = 6
_MOST_GOODS = 200  # under headings that someone typed


def _goods(reading: Reading) -> list[int]:
    """The columns of values, if they stand for goods and are few."""
    layout = reading.layout
    is_small = (
        reading.shape == "matrix" and layout.goods_in == "columns" and len(layout.headings) <= _MOST_GOODS
    )
    return layout.columns("values") if is_small and reading.header else []


def _is_foreign(reading: Reading) -> bool:
    """Not even the heading of the names is understood, so an unknown one is no evidence of a good."""
    names = reading.layout.columns("names")
    return any(reading.layout.headings[c] for c in names) and not any(map(reading.is_known, names))


def answers_left_out(reading: Reading) -> Iterator[Doubt]:
    """Columns of text that list things, or draw on one stock of them, hold more than was kept."""
    if not (kept := _goods(reading)):
        return
    alike = reading.alike()
    group = [c for c in reading.unexplained if c in alike or _holds_lists(reading, c)]
    if not group or 2 * sum(map(reading.size, group)) < sum(map(reading.size, kept)):
        if len(kept) == 1:
            yield from _one_good(reading, kept[0])
        return
    rows = [
        [part for cell in row for part in parts_of(cell)]
        for row in zip(*map(reading.cells, group), strict=True)
    ]
    stock = sorted({part for row in rows for part in row})
    ways = []
    if 4 * sum(len(set(row)) < len(row) for row in rows) < len(rows):
        ways.append(("these are goods, the best first", reading.flags(group, "choice")))
        ways += [("one bars or settles them", "the role conflict or pin for it")] * (len(group) > 1)
    if not any(_holds_lists(reading, column) for column in group):
        ways.append(("these are bids", "--scores WORD=N,..."))
    yield Doubt(
        f"much of the sheet is left out: {listing(stock, 3)} in {reading.mention(*group)}. "
        + advice(ways, reading.flags(group, "ignore")),
        lines(group),
    )


def _holds_lists(reading: Reading, column: int) -> bool:
    """Most cells have several parts, which come up again in other company."""
    lists = list(map(parts_of, reading.counts(column)))
    times = Counter(part for parts in lists for part in parts)
    return 2 * sum(len(parts) > 1 for parts in lists) > len(lists) and len(times) < times.total()


def _one_good(reading: Reading, good: int) -> Iterator[Doubt]:
    doubted = set(reading.layout.doubted.values())
    others = [c for c in reading.unexplained if doubted.isdisjoint(lines([c]))]
    if others and not reading.is_settled(good):
        yield Doubt(
            f"{reading.mention(good)} is the only good, and nothing is read from {reading.mention(*others)}. "
            "If there are further bids, say where with --role HEADING=values; "
            f"to confirm the reading, say {reading.flag(good, 'values')}",
            lines([good]),
        )


def numbered_choices(reading: Reading) -> Iterator[Doubt]:
    """Nobody repeats a number, as if each named a good. Values would tie by chance."""
    goods, options = _goods(reading), reading.options
    if not 2 <= len(goods) <= _FEW_CHOICES or options.cells or options.goods_in or options.scores:
        return
    if reading.layout.cells.what != "values" or any(map(reading.is_settled, goods)):
        return

    def may_be_choices(columns: list[int]) -> bool:
        rows = ([cell for cell in row if cell] for row in zip(*map(reading.cells, columns), strict=True))
        return all(len(set(row)) == len(row) for row in rows) and all(
            re.fullmatch("[1-9][0-9]{0,2}", cell) for cell in reading.counts(columns[-1])
        )

    run = list(takewhile(lambda c: may_be_choices(goods[: goods.index(c) + 1]), goods))
    is_foreign = _is_foreign(reading)
    if len(run) < (2 if is_foreign else len(goods)) or lines(run)[0] in reading.layout.doubted.values():
        return
    rows = [[int(cell) for cell in row if cell] for row in zip(*map(reading.cells, run), strict=True)]
    numbers = {number for row in rows for number in row}
    is_shared_out = len(set(map(sum, rows))) == 1 or max(numbers, default=0) <= len(run)
    if is_shared_out or 2 * len(numbers) < max(numbers):
        return
    by_chance = math.prod(1 - k / len(numbers) for row in rows for k in range(len(row)))
    if by_chance < (0.6 if is_foreign else 0.002):
        yield Doubt(
            f"{reading.mention(*run)} are read as goods, but nobody repeats a number in them. If the numbers "
            f"name goods, the best first, say {reading.flags(run, 'choice')}; "
            f"to confirm the reading, {reading.flag(run[0], 'values')}",
            lines(run),
        )


def counts_among_goods(reading: Reading) -> Iterator[Doubt]:
    """The first or the last good has small counts, and its heading or its cells are unlike the others'."""
    goods = _goods(reading)
    for column in (goods[0], goods[-1]) if len(goods) > 2 else ():
        counts, others = reading.counts(column), [c for c in goods if c != column]
        are_counts = counts.total() == len(reading.rows) > 1 and all(
            re.fullmatch("[1-9]", cell) for cell in counts
        )
        if (
            not are_counts
            or reading.is_settled(column)
            or lines([column])[0] in reading.layout.doubted.values()
        ):
            continue
        if max(map(int, counts)) < max(len(goods), len(reading.rows)) and (
            flaw := _unlike(reading, column, others)
        ):
            offers = reading.offers_for_counts(column)
            if _is_foreign(reading) and reading.options.goods_in is None:
                offers["seats"] = "the rows are goods, and it is the most holders of each"
            offers["ignore"] = "it is a mere fact"
            yield reading.doubt(
                column, f"is read as a good, but holds small counts, and {flaw}", offers, "values"
            )


def _unlike(reading: Reading, column: int, others: list[int]) -> str | None:
    own, *rest = (re.findall(r"[^\W_]+", reading.layout.headings[c].casefold()) for c in (column, *others))
    if not own or not all(rest):
        return None
    is_foreign = _is_foreign(reading)
    shared = set(rest[0]).intersection(*rest)
    is_longer = is_foreign and len(set(map(len, rest))) == 1 and len(own) > len(rest[0])
    scale = {cell for c in others for cell in reading.counts(c)}
    is_rated_alike = all(reading.size(c) == len(reading.rows) for c in others) and "0" not in scale
    if is_rated_alike and scale <= {*reading.counts(column), "1"}:
        return None
    rows = zip(*map(reading.cells, (column, *others)), strict=True)
    if len({sum(int(cell) for cell in row if re.fullmatch("[0-9]{1,9}", cell)) for row in rows}) == 1:
        return None  # it is part of everyone's budget, or of her ranks
    if len(rest) > 2 - is_foreign and (is_longer or (shared and shared.isdisjoint(own))):
        return "its heading breaks the pattern of the others"
    if is_foreign and len(rest) > 2 and len(reading.rows) > 3:
        is_full = (reading.size(c) == len(reading.rows) and "0" not in reading.counts(c) for c in others)
        if not any(is_full):
            return "it is the only one that everyone wants"
    return None


def counts_among_agents(reading: Reading) -> Iterator[Doubt]:
    """The first or the last agent has a count for every good, off the scale that all the others use."""
    instance, layout = reading.instance, reading.layout
    agents, goods = len(instance.agents), len(instance.goods)
    if (
        reading.shape != "matrix"
        or layout.cells.what != "values"
        or agents < 4
        or not 1 < goods <= _MOST_GOODS
    ):
        return
    by_good = layout.goods_in == "rows"
    ends = lines(layout.columns("values")) if by_good else [Line("row", row) for row in reading.rows]
    valuations = [valuation for valuation in instance.valuations if isinstance(valuation, Additive)]
    for end in (0, len(ends) - 1) if len(ends) <= agents else ():
        line, own = ends[end], valuations[end]
        counts = own.weights.values()
        is_open = line not in layout.stated and line not in layout.doubted.values()
        if not is_open or own.scale != 1 or len(counts) < goods or max(counts) >= agents:
            continue
        highest = [max(v.weights.values()) // v.scale for v in valuations if v is not own and v.weights]
        if highest and (min(counts) > max(highest) or 5 * max(counts) <= min(highest)):
            seats, left_out, kept = (
                flag_with("role", f"{reading.sheet.address(line)}={role}")
                for role in ("seats", "ignore", "values")
            )
            ways = [("they are the most holders of each good", seats), ("they are mere facts", left_out)]
            yield Doubt(
                f"the {line.axis} {quote(instance.agents[end])} is read as an agent, but holds counts on "
                f"another scale than the others. {advice(ways, kept)}",
                [line],
            )
