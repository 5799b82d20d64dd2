"""Signs that a column which was left out had something to say."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from efx_verified.formats.options import CONFLICT, fold
from efx_verified.formats.sheets.doubting.reading import SAMPLE, Doubt, Reading, Way, advice, lines, named_in
from efx_verified.support.text import listing, quote

_LONGEST_MARK = 5
_MOST_MARKS = 5
_COUNTS = "is left out, but holds small counts"
_BARRED_OR_PINNED = {"conflict": "she must not get these", "pin": "they are hers already"}


def names_goods_or_agents(reading: Reading) -> Iterator[Doubt]:
    """A veto, a place that is settled, or a further choice."""
    by_good = reading.shape == "matrix" and reading.layout.goods_in == "rows"
    if reading.shape == "bids":
        yield from _names_beside_bids(reading)
    if reading.shape == "bids" or (reading.shape == "choices" and not reading.choices):
        return
    for column in reading.left_out:
        if not by_good and _names(reading, column, reading.goods):
            offers = _BARRED_OR_PINNED | ({"choice": "they are a further choice"} if reading.choices else {})
            if reading.choices and _are_small_counts(reading, column):
                offers |= reading.offers_for_counts(column)
            yield reading.doubt(column, "is left out, but names goods", offers, "ignore")
        elif _names(reading, column, reading.agents):
            offers = {"conflict": "they must not get that good", "pin": "it is theirs already"}
            finding = "is left out, but names agents"
            unheeded = ", and no wish to be with someone or apart from her is heeded"
            yield reading.doubt(
                column, finding + unheeded * (not by_good), offers if by_good else {}, "ignore"
            )
        elif _may_name_further_goods(reading, column):
            finding = "is left out, but may name goods that nobody chose"
            yield reading.doubt(column, finding, _BARRED_OR_PINNED, "ignore")


def _may_name_further_goods(reading: Reading, column: int) -> bool:
    """A few cells look like the goods' names, and the choices are too few to have shown every good."""
    if (
        not reading.choices
        or column not in reading.unexplained
        or 2 * reading.size(column) > len(reading.rows)
    ):
        return False
    cells = set(filter(None, reading.cells(column)))
    if not set(map(_look, cells)) <= set(map(_look, reading.instance.goods)) or max(
        map(len, cells)
    ) < 2 - all(map(str.isdigit, cells)):
        return False
    named = Counter(
        good for c in reading.choices for cell in reading.cells(c) for good in named_in(cell, reading.goods)
    )
    unseen = (list(named.values()).count(1) + 1) / (named.total() + 1)  # after Good and Turing
    return unseen ** len(cells) > 0.01


def _look(name: str) -> tuple[bool, bool, bool, bool]:
    """Whether it has letters, digits, a capital first, and the length or the punctuation of a sentence."""
    is_sentence = len(name.split()) > 2 or name[-1] in ".!?"
    return any(map(str.isalpha, name)), any(map(str.isdigit, name)), name[0].isupper(), is_sentence


def _names_beside_bids(reading: Reading) -> Iterator[Doubt]:
    """With a row for each agent, the bids may be choices. Otherwise, such a name may be an author's."""
    (good,) = reading.columns("goods")

    def names_others(column: int, names: Collection[str], own: list[str]) -> bool:
        pairs = list(dict.fromkeys(zip(reading.cells(column), own, strict=True)))[:SAMPLE]
        return any(
            _is_a_word(name) and name != fold(row) for cell, row in pairs for name in named_in(cell, names)
        )

    unknown = [c for c in reading.left_out if not reading.is_known(c)]
    of_goods = [c for c in unknown if names_others(c, reading.goods, reading.cells(good))]
    if of_goods and len(set(reading.names)) == len(reading.rows):
        group = sorted({good, *of_goods, *reading.alike()})
        others = [c for c in group if c != good]
        ways = [("all are choices, the best first", reading.flags(group, "choice"))]
        yield Doubt(
            f"only {reading.mention(good)} is read as goods, one for each agent, but they come up in "
            f"{reading.mention(*others)} too. {advice(ways, reading.flags(others, 'ignore'))}",
            lines(group),
        )
    for column in unknown:
        if column in of_goods or names_others(column, reading.agents, reading.names):
            finding = (
                f"is left out, but names {'goods' if column in of_goods else 'agents'}. "
                "If that bars or settles any pair, list those with --conflicts FILE or --pins FILE"
            )
            yield reading.doubt(column, finding, {}, "ignore")


def _is_a_word(name: str) -> bool:
    return len(name) > 1 and not name.isdigit()


def _names(reading: Reading, column: int, names: Collection[str]) -> bool:
    counts = reading.counts(column)
    sample = list(counts)[:SAMPLE]
    hits = {cell: found for cell in sample if (found := named_in(cell, names))}
    if not hits or list(map(fold, reading.cells(column)[:SAMPLE])) == list(map(fold, reading.names[:SAMPLE])):
        return False
    if any(_is_a_word(name) for found in hits.values() for name in found):
        return not reading.is_known(column) or 2 * sum(map(counts.__getitem__, hits)) > counts.total()
    # A number or a letter may be a class or a serial as well. Such a column is full, and heeds no choice.
    if 2 * len(hits) < len(sample) or (reading.is_known(column) and 2 * counts.total() > len(reading.rows)):
        return False
    if counts.total() < len(reading.rows):
        return True
    if sample == [str(k + 1) for k in range(len(sample))] and len(counts) == len(reading.rows):
        return False
    rows = map(reading.sheet.rows.__getitem__, reading.rows)
    slips = sum(row[column] == row[c] for row in rows for c in reading.choices)
    return len(counts) > 1 and 4 * slips * len(names) <= len(reading.rows) * len(reading.choices)


def _are_small_counts(reading: Reading, column: int) -> bool:
    """Nobody takes more goods than she could name."""
    counts = reading.counts(column)
    if not all(re.fullmatch("[0-9]{1,2}", cell) for cell in counts):
        return False
    most = max(len(valuation.valued_goods()) for valuation in reading.instance.valuations)
    return 0 < max(map(int, counts), default=0) <= most


def marks_or_counts(reading: Reading) -> Iterator[Doubt]:
    """A yes or no beside choices or bids, or a small number for each agent or good."""
    for column in reading.unexplained:
        if reading.shape == "bids":
            yield from _beside_bids(reading, column)
        elif reading.choices and _are_marks(reading, column, strictly=True):
            pairs = zip(reading.cells(column), reading.cells(reading.choices[0]), strict=True)
            can_be_pins = all(first for mark, first in pairs if mark)
            meanings = {"pin": "her first choice is settled"} if can_be_pins else {}
            ways = _ways_with_marks(reading, column, meanings)
            yield reading.doubt(column, "is left out, but marks some of the agents", {}, "ignore", ways)
        elif (
            (reading.choices or reading.layout.goods_in == "columns")
            and _are_small_counts(reading, column)
            and not _is_serial(reading, column)
        ):
            yield reading.doubt(column, _COUNTS, reading.offers_for_counts(column), "ignore")


def _beside_bids(reading: Reading, column: int) -> Iterator[Doubt]:
    cells = reading.cells(column)
    of_agents, of_goods = (
        len(set(zip(side, cells, strict=True))) == len(set(side)) < len(side)
        for side in (reading.names, reading.cells(reading.columns("goods")[0]))
    )
    if not (of_agents or of_goods):
        if _are_marks(reading, column, strictly=False):
            meanings = {CONFLICT: "she must not get the good", "pin": "it is hers already"}
            ways = _ways_with_marks(reading, column, meanings)
            yield reading.doubt(column, "is left out, but marks some of the bids", {}, "ignore", ways)
    elif all(cells) and _are_small_counts(reading, column):
        offers = reading.offers_for_counts(column) if of_agents else {}
        offers |= {"seats": "it is the most holders of each good"} if of_goods else {}
        yield reading.doubt(column, _COUNTS, offers, "ignore")


def _ways_with_marks(reading: Reading, column: int, meanings: dict[str, str]) -> Iterator[Way]:
    """Of two words, the rarer is the likelier mark. The flags name it, since the reader may know neither."""
    marks = [mark for mark, _ in reversed(reading.counts(column).most_common())]
    are_bids = any(mark in reading.counts(c) for c in reading.layout.columns("values") for mark in marks)
    are_words = all(mark.replace(" ", "").isalpha() for mark in marks) and not are_bids
    are_words &= len(marks) == 2 or bool(reading.choices)
    is_close = 3 * reading.counts(column)[marks[0]] > reading.size(column)
    for role, meaning in meanings.items():
        if not are_words:
            yield f"a mark means that {meaning}", reading.flag(column, role)
        for mark in marks[: 1 + is_close] if are_words else ():
            scores = dict.fromkeys(marks, "0") | {mark: CONFLICT if role == CONFLICT else "1"}
            flags = f"{reading.flag(column, role)} {reading.options.scores_flag(scores)}"
            yield f"{quote(mark)} means that {meaning}", flags


def _is_serial(reading: Reading, column: int) -> bool:
    start = int(next(iter(reading.counts(column))))
    return reading.cells(column) == [str(start + k) for k in range(len(reading.rows))]


def _are_marks(reading: Reading, column: int, strictly: bool) -> bool:
    """A few words and blanks, or two words. Strictly, not two classes such as 7a and 7b, or m and f."""
    counts, rows = reading.counts(column), len(reading.rows)
    if len(counts) == 1:
        ((mark, times),) = counts.items()
        is_short = len(mark) <= _LONGEST_MARK
        return times < rows and (
            mark == "1" or (not mark.isdigit() and (is_short or (times > 1 and len(mark.split()) <= 2)))
        )
    if counts.keys() == {"0", "1"}:
        return True
    is_worded = not any(re.search("[0-9]", mark) for mark in counts)
    if strictly:
        is_pair = len(counts) == 2 and is_worded and (longest := max(map(len, counts))) <= _LONGEST_MARK
        return is_pair and (longest > 1 or 5 * min(counts.values()) < rows)
    if any(len(mark.split()) > 2 for mark in counts) or not any(map(str.isalpha, "".join(counts))):
        return False
    return (len(counts) == 2 and is_worded) or (len(counts) <= _MOST_MARKS and counts.total() < rows)


def most_left_out(reading: Reading) -> Iterator[Doubt]:
    """Columns that draw on one stock of answers were left out beside choices or bids."""
    if reading.shape == "matrix":
        return
    alike, kept = reading.alike(), reading.choices or reading.layout.columns("values")
    if 2 * sum(map(reading.size, alike)) < sum(map(reading.size, kept)):
        return
    for column, stock in alike.items():
        finding = (
            f"is left out with others like it, which hold much of the sheet ({listing(sorted(stock), 2)})"
        )
        offers = {"choice": "it names goods that are wanted"} | _BARRED_OR_PINNED if reading.choices else {}
        yield reading.doubt(column, finding, offers, "ignore")


def lone_goods_of_bids(reading: Reading) -> Iterator[Doubt]:
    """No two bids are for one good, while a column that was left out would give each good several."""
    if reading.shape != "bids" or reading.options.columns is not None:
        return
    (good,), rows = reading.columns("goods"), len(reading.rows)
    if rows < 4 or len(reading.instance.goods) < rows or len(reading.counts(good)) < rows:
        return
    for column in reading.left_out:
        cells = reading.cells(column)
        if all(cells) and 1 < len(set(cells)) < rows == len(
            set(zip(reading.names, cells, strict=True))
        ) > len(set(reading.names)):
            agent, value = reading.layout.columns("names")[0] + 1, reading.layout.columns("values")[0] + 1
            yield Doubt(
                f"{reading.mention(good)} is read as the goods, but no two agents name the same, such as "
                f"{quote(reading.cells(good)[0])}. If {reading.mention(column)} holds them, say "
                f"--columns {agent},{column + 1},{value}; "
                f"to confirm the reading, --columns {agent},{good + 1},{value}",
                lines([good]),
            )
            return
