"""Signs that a column which was left out had something to say."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import combinations

from efx_verified.formats.options import fold
from efx_verified.formats.sheets.cell_kinds import is_address, is_date
from efx_verified.formats.sheets.doubting.reading import Doubt, Reading, named_in
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.support.text import joined, listing, quote

_SAMPLE = 500  # different cells of a column
_MOST_COMPARED = 40  # columns
_LONGEST_MARK = 5
_BARRED_OR_PINNED = {"conflict": "she must not get these", "pin": "they are hers already"}


def names_goods_or_agents(reading: Reading) -> Iterator[Doubt]:
    """A veto, a place that is settled, or a further choice."""
    by_good = reading.shape == "matrix" and reading.layout.goods_in == "rows"
    if reading.shape == "choices" and not reading.choices:
        return
    for column in reading.left_out:
        if reading.shape != "bids" and not by_good and _names(reading, column, reading.goods):
            offers = _BARRED_OR_PINNED | ({"choice": "they are a further choice"} if reading.choices else {})
            if reading.choices and _are_small_counts(reading, column):
                offers["load"] = "it is the most that each may get"
            yield reading.doubt(column, "is left out, but names goods", offers, "ignore")
        elif reading.shape != "bids" and _names(reading, column, reading.agents):
            offers = {"conflict": "they must not get that good", "pin": "it is theirs already"}
            finding = "is left out, but names agents"
            unheeded = ", and no wish to be with someone or apart from her is heeded"
            yield reading.doubt(
                column, finding + unheeded * (not by_good), offers if by_good else {}, "ignore"
            )


def _names(reading: Reading, column: int, names: Collection[str]) -> bool:
    counts = reading.counts(column)
    sample = list(counts)[:_SAMPLE]
    hits = {cell: found for cell in sample if (found := named_in(cell, names))}
    if not hits or list(map(fold, reading.cells(column)[:_SAMPLE])) == list(
        map(fold, reading.names[:_SAMPLE])
    ):
        return False
    if any(len(name) > 1 and not name.isdigit() for found in hits.values() for name in found):
        return not reading.is_known(column) or 2 * sum(map(counts.__getitem__, hits)) > counts.total()
    # A number or a letter may be a class or a serial as well. Such a column is full, and heeds no choice.
    if reading.is_known(column) or 2 * len(hits) < len(sample):
        return False
    if counts.total() < len(reading.rows):
        return True
    if sample == [str(k + 1) for k in range(len(sample))] and len(counts) == len(reading.rows):
        return False
    rows = map(reading.sheet.rows.__getitem__, reading.rows)
    return len(counts) > 1 and not any(row[column] == row[c] for row in rows for c in reading.choices)


def _are_small_counts(reading: Reading, column: int) -> bool:
    """Nobody takes more goods than she could name."""
    counts = reading.counts(column)
    if not all(re.fullmatch("[0-9]{1,2}", cell) for cell in counts):
        return False
    most = max(len(valuation.valued_goods()) for valuation in reading.instance.valuations)
    return 0 < max(map(int, counts), default=0) <= most


def marks_or_counts(reading: Reading) -> Iterator[Doubt]:
    """A yes or no beside choices or bids, or a small number beside choices."""
    for column in reading.left_out:
        if reading.is_known(column):
            continue
        if reading.shape == "bids":
            if _are_marks(reading, column, strictly=False) and _is_about_pairs(reading, column):
                offers = {"conflict": "she must not get a marked good", "pin": "it is hers already"}
                yield reading.doubt(column, "is left out, but marks some of the bids", offers, "ignore")
        elif reading.choices and _are_marks(reading, column, strictly=True):
            offers = {"pin": "a mark means that her first choice is settled"}
            finding = "is left out, but marks some of the agents, whom no mark bars from anything"
            yield reading.doubt(column, finding, offers, "ignore")
        elif reading.choices and _are_small_counts(reading, column) and not _is_serial(reading, column):
            offers = {"load": "it is the most that each may get", "entitlement": "it is her share"}
            if reading.instance.terms.constrained:  # which shares do not go with
                del offers["entitlement"]
            yield reading.doubt(column, "is left out, but holds small counts", offers, "ignore")


def _is_serial(reading: Reading, column: int) -> bool:
    start = int(next(iter(reading.counts(column))))
    return reading.cells(column) == [str(start + k) for k in range(len(reading.rows))]


def _are_marks(reading: Reading, column: int, strictly: bool) -> bool:
    """One thing and blanks, or two things. Strictly, not two classes such as 7a and 7b, or m and f."""
    counts, rows = reading.counts(column), len(reading.rows)
    if len(counts) == 1:
        ((mark, times),) = counts.items()
        is_short = len(mark) <= _LONGEST_MARK
        return times < rows and (mark == "1" or (not mark.isdigit() and (is_short or times > 1)))
    if len(counts) != 2 or counts.keys() == {"0", "1"}:
        return len(counts) == 2
    if not all(len(mark) <= _LONGEST_MARK and not re.search("[0-9]", mark) for mark in counts):
        return False
    return not strictly or max(map(len, counts)) > 1 or 5 * min(counts.values()) < rows


def _is_about_pairs(reading: Reading, column: int) -> bool:
    """Not a fact about each agent, such as her rank, nor about each good."""
    cells = reading.cells(column)
    sides = (reading.names, reading.cells(reading.columns("goods")[0]))
    return not any(len(set(zip(side, cells, strict=True))) == len(set(side)) < len(side) for side in sides)


def most_left_out(reading: Reading) -> Iterator[Doubt]:
    """Columns that draw on one stock of answers were left out, or hardly anything was kept."""
    unexplained = [
        c
        for c in reading.left_out[:_MOST_COMPARED]
        if not reading.is_known(c) and not (is_date(cell := max(reading.cells(c))) or is_address(cell))
    ]
    if reading.shape == "matrix" and len(kept := reading.layout.columns("values")) == 1 and unexplained:
        doubted = set(reading.layout.doubted.values())
        others = [c for c in unexplained if Line("column", c) not in doubted]
        if others and reading.layout.goods_in == "columns" and not reading.is_settled(kept[0]):
            titles = joined(list(map(reading.title, others[:4])))
            finding = f"is the only good, and others are left out ({titles})"
            yield Doubt(
                f"{reading.mention(kept[0])} {finding}. If those hold bids, give each the role with "
                f"--role HEADING=values; to confirm the reading, say {reading.flag(kept[0], 'values')}",
                [Line("column", kept[0])],
            )
    if reading.shape == "matrix":
        return
    stock = {c: _stock(reading.counts(c)) for c in unexplained}
    alike = {c for a, b in combinations(stock, 2) if _share(stock[a], stock[b]) for c in (a, b)}
    kept = reading.choices or reading.layout.columns("values")
    if 2 * sum(reading.counts(c).total() for c in alike) < sum(reading.counts(c).total() for c in kept):
        return
    for column in sorted(alike):
        examples = listing(sorted(stock[column]), 2)
        finding = f"is left out with others like it, which hold much of the sheet ({examples})"
        offers = {"choice": "it names goods that are wanted"} if reading.choices else {}
        yield reading.doubt(column, finding, offers, "ignore")


def _stock(counts: Counter[str]) -> set[str]:
    """Without numbers, which any two columns may share."""
    parts = (part.strip() for cell in list(counts)[:_SAMPLE] for part in re.split("[,;|]", cell))
    return {part for part in parts if re.search(r"[^\W\d]", part)}


def _share(first: set[str], second: set[str]) -> bool:
    return len(first | second) > 2 and 3 * len(first & second) >= min(len(first), len(second)) > 0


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
                [Line("column", good)],
            )
            return
