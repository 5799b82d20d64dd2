"""Names that a reader would take for one, though they count as two.

verify.html does the same in `reporting/templates/lookalikes.js`, and a test compares the two.
"""

import json
import re
import unicodedata
from collections.abc import Sequence

from efx_verified.support import text

# Cyrillic and Greek letters, quotes and dashes, by code point, with the ASCII character that each resembles.
_RESEMBLING = {
    "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0423\u0425": "ABEKMHOPCTYX",
    "\u0405\u0406\u0408\u04ae\u04c0\u051a\u051c": "SIJYIQW",
    "\u0430\u0435\u043e\u0440\u0441\u0443\u0445\u043a\u0455\u0456\u0458": "aeopcyxksij",
    "\u04bb\u04cf\u0501\u051b\u051d\u0585\u057d\u0570\u0578": "hldqwouhn",
    "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a5\u03a7": "ABEZHIKMNOPTYX",
    "\u03b1\u03b9\u03ba\u03bd\u03bf\u03c1\u03c5\u03f3\u0251\u0261\u0131\u0269": "aikvopujagii",
    "\u2018\u2019\u02bc\u2032\u201c\u201d\u2010\u2012\u2013\u2014\u2212": "''''\"\"-----",
}
GLYPHS = {odd: plain for odds, plains in _RESEMBLING.items() for odd, plain in zip(odds, plains, strict=True)}
# Spaces, controls other than NUL, and what else leaves no mark. Python and JavaScript read this alike.
UNSEEN = (
    r"[\s\x01-\x1f\x7f-\x9f\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f"
    r"\u202a-\u202e\u2060-\u206f\u2800\u3164\ufe00-\ufe0f\ufeff\U000e0000-\U000e0fff]"
)
_MOST_PAIRS = 3
ADVICE = ". If they are one, correct the spelling"


def twins(names: Sequence[str]) -> list[tuple[str, str]]:
    """Each name that looks like an earlier one, after that one."""
    # Work on one long text, so that a million names take a moment.
    joined = "\0".join(names)
    if joined.count("\0") >= len(names):
        joined = "\0".join(name.replace("\0", "") for name in names)
    bare = re.sub(UNSEEN, "", unicodedata.normalize("NFKD", joined))
    found: dict[int, int] = {}
    # Capitals and small letters resemble different letters, so neither comparison covers the other.
    for form in dict.fromkeys([bare, bare.translate(str.maketrans(GLYPHS))]):
        keys = [key.rstrip(".,;") for key in form.casefold().split("\0")]
        first: dict[str, int] = {}
        for position, key in enumerate(keys) if len(set(keys)) < len(keys) else ():
            if first.setdefault(key, position) != position:
                found.setdefault(position, first[key])
    return [(names[found[position]], names[position]) for position in sorted(found)]


def spelled(name: str) -> str:
    """In quotes, with all but ASCII as codes, so that twins can be told apart."""
    return json.dumps(name[:60] + "..." * (len(name) > 60))


def _difference(first: str, second: str) -> str:
    one, other = (unicodedata.normalize("NFKD", name) for name in (first, second))
    if one == other:
        return "another Unicode form"
    one, other = (re.sub(UNSEEN, "", name.replace("\0", "")) for name in (one, other))
    if one == other:
        return "a stray space or an invisible character"
    if one.casefold().rstrip(".,;") == other.casefold().rstrip(".,;"):
        return "capitals or punctuation"
    return "mixed scripts or similar signs"


def about_twins(first: str, second: str) -> str:
    """Such as `"ben" and "ben " look alike (a stray space or an invisible character)`."""
    codes = "" if (first + second).isascii() else f": {spelled(first)} and {spelled(second)}"
    return f"{text.quote(first)} and {text.quote(second)} look alike ({_difference(first, second)}{codes})"


def lookalikes(names: Sequence[str], noun: str) -> list[str]:
    """A few sentences, without their full stops, on the names that may be one name typed twice."""
    pairs = twins(names)
    more = len(pairs) - _MOST_PAIRS
    return [
        *(f"{about_twins(*pair)}, but count as two {noun}s" for pair in pairs[:_MOST_PAIRS]),
        *[f"Names look alike in {text.plural(more, 'more pair')} of {noun}s"] * (more > 0),
    ]


def doubts_about(agents: Sequence[str], goods: Sequence[str]) -> list[str]:
    """The same as a reader's notes."""
    return [f"CHECK: {words}{ADVICE}" for words in lookalikes(agents, "agent") + lookalikes(goods, "good")]
