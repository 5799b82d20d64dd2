"""Exact numbers: reading them, and scaling one agent's numbers to integers."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import ROUND_DOWN, Decimal
from fractions import Fraction
from functools import lru_cache

from efx_verified.support import text
from efx_verified.support.errors import InputError

Number = int | Fraction

MAX_DIGITS = 400  # in a numerator or a denominator; room for every float
MAX_SCALE_DIGITS = 2000  # in the common denominator of one agent's numbers
TOO_LARGE: int = 10**MAX_DIGITS
_SCALE_TOO_LARGE: int = 10**MAX_SCALE_DIGITS

_NUMERAL = re.compile(r"[-+]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[-+]?\d+))?)", re.ASCII)
LIKE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")  # as 12.000 may mean twelve thousand
_TOO_LONG = f"the number is too long. Use at most {MAX_DIGITS} digits above and below the fraction line."


class Numeral(str):
    """A number as a JSON file spells it, kept as text so that nothing is rounded."""


def exact(raw: object) -> Number:
    """The non-negative number that `raw` stands for. A float means its shortest decimal form."""
    value: Number
    if isinstance(raw, str):
        value = _parse(raw.strip())
    elif isinstance(raw, bool) or not isinstance(raw, numbers.Real | Decimal):
        raise InputError(f"expected a number, found {kind_of(raw)}.")
    elif isinstance(raw, numbers.Rational):
        value = int(raw.numerator) if raw.denominator == 1 else Fraction(raw)
    else:
        value = _parse(str(raw))
    if abs(value.numerator) >= TOO_LARGE or value.denominator >= TOO_LARGE:
        raise InputError(_TOO_LONG)
    if value.numerator < 0:
        raise InputError(
            f"{text.shorten(text.number(value))} is negative. "
            "Values must be 0 or more; for chores, write costs and pass --chores."
        )
    return value


@lru_cache(maxsize=1 << 16)
def _parse(numeral: str) -> Number:
    if len(numeral) > 2 * MAX_DIGITS + 2:
        raise InputError(_TOO_LONG)
    if numeral.isascii() and numeral.replace(".", "", 1).isdigit():
        return from_decimal(numeral)
    match = _NUMERAL.fullmatch(numeral)
    if match is None:
        infinite = numeral.lower().lstrip("+-") in ("nan", "inf", "infinity")
        cause = "is not a finite number" if infinite else "is not a number"
        raise InputError(f"{text.quote(numeral)} {cause}. Write values like 3, 0.25 or 1/3.")
    if abs(int(match["exponent"] or 0)) > 3 * MAX_DIGITS:
        raise InputError(_TOO_LONG)
    try:
        value = Fraction(numeral)
    except ZeroDivisionError:
        raise InputError(f"{text.quote(numeral)} divides by zero.") from None
    return value.numerator if value.denominator == 1 else value


def from_decimal(numeral: str) -> Number:
    """Of digits with at most one point."""
    whole, _, places = numeral.partition(".")
    return from_units(int(whole + places), 10 ** len(places))


def common_denominator(values: Iterable[Number]) -> int:
    return common_multiple({value.denominator for value in values})


def common_multiple(denominators: Iterable[int]) -> int:
    scale = 1
    for denominator in denominators:
        scale = math.lcm(scale, denominator)
        if scale >= _SCALE_TOO_LARGE:
            raise InputError(
                f"the values' common denominator has more than {MAX_SCALE_DIGITS} digits. Round them."
            )
    return scale


def in_units(value: Number, scale: int) -> int:
    return value.numerator * (scale // value.denominator)


def from_units(units: Number, scale: int) -> Number:
    if scale == 1:
        return units
    value = Fraction(units, scale)
    return value.numerator if value.denominator == 1 else value


def to_json(units: Number, scale: int = 1) -> int | str:
    above, below = units.numerator, units.denominator * scale
    common = math.gcd(above, below)
    return above // common if common == below else f"{above // common}/{below // common}"


def total_to_json(total: Number) -> int | str:
    """A sum across agents can be of any length. A long one is cut to 50 significant digits."""
    if max(total.numerator, total.denominator) < TOO_LARGE:
        return to_json(total)
    return str(text.rounded(total, 50, ROUND_DOWN))


def kind_of(raw: object) -> str:
    """What a misplaced value is, in words that suit both JSON and Python."""
    if raw is None:
        return "null"
    if isinstance(raw, bool):
        return str(raw).lower()
    if isinstance(raw, Numeral | numbers.Real | Decimal):
        return "a number"
    if isinstance(raw, str):
        return f"the text {text.quote(raw)}"
    if isinstance(raw, dict):
        return "an object"
    return "a list" if isinstance(raw, list | tuple) else f"a value of type {type(raw).__name__}"
