"""What a sheet's numbers suggest, whatever its headings say. It works in floats, and reads no value."""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

Numbers = Sequence[float]

_ROUND_BUDGETS = (1, 10, 20, 50, 100, 200, 500, 1000, 10_000)
_OTHER_SCALE = 12


def close(stated: float, true: float) -> bool:
    """A spreadsheet's own sums are rounded."""
    return math.isclose(stated, true, rel_tol=1e-12)


def _rounds_to(stated: float, true: float) -> bool:
    return any(
        abs(stated - true) <= 0.501 / 10**places and round(stated, places) == stated for places in range(15)
    ) or close(stated, true)


SUMMARIES: dict[str, Callable[[float, Numbers], bool]] = {
    "sum": lambda stated, others: close(stated, math.fsum(others)),
    "mean": lambda stated, others: _rounds_to(stated, math.fsum(others) / len(others)),
    "median": lambda stated, others: close(stated, statistics.median(others)),
    "count": lambda stated, others: (
        stated in (sum(map(bool, others)), others.count(max(others)) * bool(max(others)))
    ),
    "difference": lambda stated, others: len(others) == 2 and close(abs(stated), abs(others[0] - others[1])),
    "largest": lambda stated, others: stated == max(others),
    "smallest": lambda stated, others: stated == min(others),
}


def summary_kind(places: Iterable[tuple[float, Numbers]], among: Iterable[str]) -> str | None:
    """Which summary of the others the stated numbers are, at every place."""
    fitting, seen = list(among), False
    for stated, others in places:
        fitting, seen = [name for name in fitting if others and SUMMARIES[name](stated, others)], True
        if not fitting:
            return None
    return fitting[0] if seen else None


def are_ranks(rows: Sequence[Numbers], share: float = 1) -> bool:
    """In this share of the rows the numbers are 1 to k, once each; and that is too much to be chance.

    Blanks do not count, nor does one large number that stands for "not ranked".
    """
    large = {x for row in rows for x in row if x > 2 * len(row)}
    unranked = {0, *(large if len(large) == 1 else ())}
    ranked = [ranks for row in rows if (ranks := sorted(x for x in row if x not in unranked))]
    regular = [ranks for ranks in ranked if ranks == list(range(1, len(ranks) + 1))]
    return len(regular) >= share * len(ranked) and sum(len(ranks) - 1 for ranks in regular) > (
        1 if len(regular) == len(ranked) else 3
    )


def budget(sums: Numbers) -> float | None:
    """The sum that half of the agents or more have in common: a round one if they are two, any if more."""
    counts = Counter(round(total, 6) for total in sums if total).most_common(1)
    for total, times in counts:
        if 2 * times >= len(sums) and times >= (2 if total in _ROUND_BUDGETS else 3):
            return total
    return None


def is_even(sums: Numbers) -> bool:
    """Whether every agent has spent the same budget."""
    return budget(sums) is not None and len({round(total, 6) for total in sums if total}) == 1


def is_on_another_scale(total: float, sums: Numbers) -> bool:
    """Of one agent's sum among all of them."""
    if (common := budget(sums)) is not None and common >= 10:
        return total > 0 and not common / 2 <= total <= common * 1.5
    usual = [other for other in sums if other]
    if not total or len(usual) < 3:
        return False
    middle = statistics.median(usual)
    usual.remove(total)
    # People who give prices agree roughly, so there a smaller gap tells.
    gap = 1.7 if min(usual) >= 1000 and max(usual) <= 1.25 * min(usual) else _OTHER_SCALE
    return not middle / gap <= total <= middle * gap


def are_identifiers(numbers: Numbers) -> bool:
    """Whole and all different: in a run, or long and of one length."""
    if len(numbers) < 2 or len(set(numbers)) < len(numbers) or not all(x.is_integer() for x in numbers):
        return False
    in_a_run = list(numbers) == [numbers[0] + k for k in range(len(numbers))]
    long = (
        min(numbers) >= 1000
        and len({len(str(int(x))) for x in numbers}) == 1
        and any(x % 10 for x in numbers)
    )
    return in_a_run or long
