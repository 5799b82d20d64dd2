"""Cells that are no numbers: dates, addresses, a spreadsheet's errors, and marks for a missing answer."""

import re

from efx_verified.formats.options import fold

_DAYS = (
    r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}",
    r"\d{1,2}([-/.])\d{1,2}\1(?:\d{4}|\d\d)(?![\d.,])",
    r"\d{1,2} [^\W\d]{3,9}\.? \d{4}",
    r"[^\W\d]{3,9}\.? \d{1,2},? \d{4}",
)
_DATE = re.compile(rf"(?:\w+,? )?(?:{'|'.join(_DAYS)})(?:[ T,].*)?|\d\d?:\d\d(?::\d\d)?(?: ?[APap][Mm])?")
_NUMBERED_ERROR = r"(?:Err|Fehler|Fout|Errore|Erro) ?: ?[57]\d\d"  # LibreOffice's
# Most end in ! or ? in every language. The words for "not available" do not.
_ERROR = re.compile(
    r"#[¡¿]?(?P<word>[^\W\d][\w/. ]{1,24}[!?]|[^\W\d]/[^\W\d])"
    r"|#(?:NV|YOK|HIÁNYZIK|NENÍ_K_DISPOZICI|NEDOSTUPNÝ|GETTING_DATA)"
    rf"|{_NUMBERED_ERROR}|Err:\d+|###+"
)
_LABELLED = re.compile(r"([0-9]{1,3}) ?[-\u2013:=(] ?([^\W\d][^\d]*)|(-?[0-9]{1,4})[XYZ]")
_MISSING = frozenset(
    {
        "n/a",
        "na",
        "n.a",
        "nan",
        "null",
        "none",
        "nil",
        "?",
        "??",
        "tbd",
        "unknown",
        "no preference",
        "any",
        "anything",
        "no choice",
        "k.a",
    }
)


def is_date(cell: str) -> bool:
    return len(cell) < 80 and _DATE.fullmatch(cell) is not None


def is_address(cell: str) -> bool:
    return len(cell) < 300 and re.fullmatch(r"[^@\s]+@[^@\s]+\.\w+", cell) is not None


def is_error(cell: str) -> bool:
    match = _ERROR.fullmatch(cell)
    return match is not None and (match["word"] is None or match["word"].isupper())


def may_hold_error(text: str) -> bool:
    """A quick test of many cells at once."""
    return "#" in text or (":" in text and any(word in text for word in ("Err", "Fehler", "Fout")))


def is_missing(cell: str) -> bool:
    return fold(cell) in _MISSING


def labelled_number(cell: str) -> str | None:
    """The number of a point on a scale, such as "5 - Very keen", or of HotCRP's "5X" with its expertise."""
    match = _LABELLED.fullmatch(cell)
    return match and (match[1] or match[3])


def label_of_number(cell: str) -> str:
    """The "Very keen" of such a cell, or nothing."""
    match = _LABELLED.fullmatch(cell)
    return (match[2] or "").removesuffix(")") if match else ""
