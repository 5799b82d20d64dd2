"""The parts of which the fine print makes its sentences."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from efx_verified.model.numbers import Number
from efx_verified.support import text

MOST_NAMED = 5

Bounds = tuple[int, int | None]


def exact(raw: int | str) -> Number:
    return raw if isinstance(raw, int) else Fraction(raw)


def some(entries: Sequence[Any], words: Callable[[Any], str]) -> str:
    more = len(entries) - MOST_NAMED
    return ", ".join(map(words, entries[:MOST_NAMED])) + f" and {more:,} more" * (more > 0)


def named(name: str) -> str:
    return text.listing([name])


def some_pairs(pairs: Sequence[tuple[str, str]], between: str) -> str:
    return some(pairs, lambda pair: f" {between} ".join(map(named, pair)))


def most_common(values: Sequence[Any]) -> Any:
    """Among those the highest, so that it is the worse off who stand out."""
    counts = Counter(values)
    return max(counts, key=lambda value: (counts[value], value))


def span(bounds: Bounds, noun: str) -> str:
    least, most = bounds
    if most is None:
        return f"at least {text.plural(least, noun)}" if least else f"any number of {noun}s"
    if least == most:
        return f"exactly {text.plural(most, noun)}" if most else f"no {noun}"
    return f"{least:,} to {text.plural(most, noun)}" if least else f"at most {text.plural(most, noun)}"
