"""The one place where input files become text."""

import codecs
import re

from efx_verified.formats.foreign import refuse_binary, refuse_by_signature
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN_SIGNS = "€£¥°²½§«»\xa0\u2018\u2019\u201c\u201d\u2013\u2014"


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. A guess at its encoding is added to `notes`."""
    refuse_by_signature(data)
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = encoding or marked or _bare_utf16(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {quote(known or '')}.", "--encoding") from None
    except UnicodeError as error:
        if not (marked or (encoding and _bare_utf16(data))):  # the bytes of UTF-16 look binary
            refuse_binary(data)
        text = "" if known else _as_western(data)
        if not text:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"this is not {known or 'UTF-8'} text. Save it as UTF-8, or name its code page with "
                "--encoding, "
                "such as cp1250, cp1251, cp1252, gbk or cp932.",
                f"line {line}",
            ) from None
        notes.append(
            "CHECK: the file is not UTF-8, and is read as Windows-1252. If names look wrong, name "
            "another with --encoding; to confirm it, say --encoding cp1252"
        )
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise InputError("there is a NUL character, so this is not a text file.", f"line {line}")
    if not text or text.isspace():
        raise InputError("the file is empty.")
    return text


def _bare_utf16(data: bytes) -> str | None:
    """Without a mark, UTF-16 shows by the zero bytes of its digits and separators."""
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if len(data) % 2 or max(even, odd) * 8 < min(len(data), 2000) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _as_western(data: bytes) -> str:
    """Windows-1252, if it looks so: accents among plain letters. Other scripts come in long runs."""
    try:
        text = data.decode("cp1252")
    except UnicodeError:
        return ""
    for match in re.finditer(r"[^\x00-\x7f]+", text):
        letters = [character for character in match[0] if character not in _WESTERN_SIGNS]
        around = text[max(0, match.start() - 1) : match.end() + 1]
        if letters and not (
            len(letters) <= 2 and "".join(letters).isalpha() and re.search("[A-Za-zàéè]", around)
        ):
            return ""
    return text
