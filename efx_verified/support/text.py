"""Small helpers for messages, which keep users' text inert on a terminal."""

import re
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from efx_verified.support.lots import merged

_LONGEST_QUOTE = 60
_LONGEST_NUMBER = 40  # characters
_LIKE_THOUSANDS = re.compile(r"^-?[1-9]\d{0,2}\.\d{3}(?!\d)")


def inert(text: str) -> str:
    """`text` with control and invisible characters spelled as escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def visible(name: str) -> str:
    """Inert, and in quotes if it is empty or has spaces around it."""
    return inert(name) if name and name.strip(" ") == name else f'"{inert(name)}"'


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def shorten(text: str, width: int = _LONGEST_QUOTE) -> str:
    return visible(_cut(text, width))


def quote(name: str) -> str:
    return f'"{inert(_cut(name, _LONGEST_QUOTE))}"'


def plural(count: int, noun: str) -> str:
    ending = "" if count == 1 else "es" if noun.endswith(("ch", "sh")) else "s"
    return f"{count:,} {noun}{ending}"


def listing(names: Sequence[str], most: int = 8) -> str:
    """The first `most` names, and a count of the rest. A name with a comma is quoted, and lots are merged."""
    names = merged(names)
    shown = ", ".join(quote(name) if "," in name else shorten(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def braces(names: Sequence[str], most: int = 8) -> str:
    return "{" + listing(names, most) + "}"


def chain(agents: Sequence[str], goods: Sequence[str], most: int = 12) -> str:
    """A cycle, like `ana -[desk]- ben -[lab]- ana`."""
    links = [f"{shorten(a)} -[{shorten(g)}]-" for a, g in zip(agents[:most], goods[:most], strict=True)]
    return " ".join([*links, *["..."] * (len(agents) > most), shorten(agents[0])])


def number(value: int | Fraction, places: int = 20) -> str:
    """For people: exact unless that is long, and never so that it could be taken for thousands.

    >>> number(Fraction(1, 3)), number(Fraction("1.234")), number(Fraction(1, 81) + Fraction(1, 10**50))
    ('1/3', '1.2340', 'about 0.0123457')
    """
    is_short = max(abs(value.numerator), value.denominator) < 10**_LONGEST_NUMBER
    if is_short and len(exact := numeral(value, places)) <= _LONGEST_NUMBER:
        return _LIKE_THOUSANDS.sub(r"\g<0>0", exact)
    near = rounded(value, 6)
    return "about " + _LIKE_THOUSANDS.sub(r"\g<0>0", format(near, "f" if abs(near.adjusted()) < 12 else "e"))


def rounded(value: int | Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """To so many significant digits. Unlike `str` and `float`, it takes a number of any length."""
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX, traps=[])
    return context.normalize(context.divide(value.numerator, value.denominator))


def numeral(value: int | Fraction, places: int = 20) -> str:
    """For programs, and exact: a decimal if so many places are enough, otherwise a fraction."""
    if value.denominator > 1:
        digits, rest = divmod(value.numerator * 10**places, value.denominator)
        if not rest:
            return format(Decimal(f"{digits}e-{places}"), "f").rstrip("0")
    return str(value)


def span(least: int, most: int | None) -> str:
    """Such as "3", "2 to 3" or "2 or more"."""
    return f"{least:,} or more" if most is None else f"{least:,}" + f" to {most:,}" * (most != least)


def joined(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def doubts_among(notes: Sequence[str]) -> list[str]:
    """What a reader's notes ask the owner to check."""
    return [note.removeprefix("CHECK: ") for note in notes if note.startswith("CHECK: ")]


def choices_among(notes: Sequence[str]) -> list[str]:
    """A reader's notes, less its doubts."""
    return [note for note in notes if not note.startswith("CHECK: ")]
