"""Numbers as people type them: with signs for money, groups of thousands, and either decimal sign."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from efx_verified.formats.sheets.cell_kinds import labelled_number
from efx_verified.model.numbers import Numeral

_UNIT = r"%|(?:US|[ACR])?\$|[€£¥₹₩₽₺₪]|(?i:USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_UNIT})? ?(?P<digits>.*?) ?(?P<after>{_UNIT})?", re.DOTALL
)
_BLANKS = ("", "-", "\u2013", "\u2014")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '\u2019])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    whole, fraction = rf"(?P<whole>{grouped}|\d*)", rf"(?:[{decimal}](?P<fraction>\d*))?"
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{decimal}]?\d){whole}{fraction}(?P<power>[eE][-+]?\d+)?", re.ASCII
    )


CONVENTIONS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


# It can be read in no other way: three places after a point might be thousands, unless a 0 leads.
is_plain_decimal = re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)\d{1,100}\.\d{1,100}", re.ASCII).fullmatch


class Reading(NamedTuple):
    plain: dict[str, str]  # under each convention that fits, the number in plain notation
    unit: str = ""


def narrow(text: str) -> str:
    """With full-width letters and digits as plain ones, and accents composed."""
    if text.isascii():
        return text
    plain = (unicodedata.normalize("NFKC", c) if unicodedata.east_asian_width(c) == "F" else c for c in text)
    return unicodedata.normalize("NFC", "".join(plain))


def plain_count(cell: str) -> str:
    """A count in plain digits, also if it is written as 2E+00."""
    cell = narrow(cell)
    if re.fullmatch(r"[0-9](\.[0-9]{1,20})?[eE]\+?0?[0-8]", cell) and Decimal(cell) % 1 == 0:
        return str(int(Decimal(cell)))
    return cell


def read_number(cell: str) -> Reading:
    if (isinstance(cell, Numeral) and cell[-1:].isdigit()) or (cell.isascii() and cell.isdigit()):
        return Reading(dict.fromkeys(CONVENTIONS, cell))
    if is_plain_decimal(cell):
        return Reading({"point": cell})
    cell = labelled_number(cell) or cell
    # Wide digits and narrow spaces become plain ones. NFKC would also turn 1½ into 11/2, and 10² into 102.
    text = "".join(
        c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell[:1000]
    )
    text = " ".join(text.replace("\u2212", "-").split())
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    dressed = _DRESSED.fullmatch(text)
    if dressed is None or len(cell) > 1000 or (dressed["before"] and dressed["after"]):
        return Reading({})
    digits, unit = dressed["sign"] + dressed["digits"], dressed["before"] or dressed["after"] or ""
    if text in _BLANKS or (unit and digits in _BLANKS[1:]):
        return Reading(dict.fromkeys(CONVENTIONS, "0"))
    if whole_amount := re.fullmatch(r"(.*\d[.,])[-\u2013]", digits):  # 100,- is a price with no cents
        digits = whole_amount[1]
    if re.fullmatch(r"[-+]?\d+/\d+", digits, re.ASCII):
        return Reading(dict.fromkeys(CONVENTIONS, digits), unit)
    plain = {}
    for name, pattern in CONVENTIONS.items():
        if match := pattern.fullmatch(digits):
            parts = match.groupdict("")
            whole = parts["whole"].replace(parts["gap"], "") or "0"
            plain[name] = f"{parts['sign']}{whole}.{parts['fraction']}{parts['power']}"
    return Reading(plain, unit.upper())
