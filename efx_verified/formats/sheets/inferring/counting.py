"""Headings that count: "First choice", "Zweitwunsch", "Round 2, choice 1". And those that only seem to."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from efx_verified.formats.sheets.inferring import headings

_TOKEN = re.compile(r"\d+(?:(?:st|nd|rd|th|er|re|ère|ème|e)\b|[.ºª°](?!\d))?|[^\W\d_]+", re.IGNORECASE)
_SEQUENCE = frozenset(
    "top best main next last other another further backup reserve spare alternative alternate "  # noqa: SIM905
    "fallback favourite favorite final nr no number of for".split()
)
_TIME = re.compile(
    r"round|runde|tour|ronda|turno|session|slot|block|period|term|semester|week|woche|semaine|day|jour|día"
    r"|am|pm|morning|afternoon|evening|autumn|fall|winter|spring|summer|\w*(?:day|tag|mittag|abend)"
    r"|mon|tue|wed|thu|fri|sat|sun|mittwoch|matin|midi|(?:lun|mar|mercre|jeu|vendre)di|mañana|tarde"
)
_ALSO_IN_NAMES = headings.ORDER - headings.CHOICE - {"priorität"}  # as in "Place Vendôme"
_PUNCTUATION = " \t\n:_-\u2013.,/|?()[]"


class Counted(NamedTuple):
    place: int
    round: str  # what else the heading says


def place_in_round(heading: str) -> Counted | None:
    """Of several numbers, the place is the one beside the word "choice", and an ordinal sooner than not."""
    found = list(_TOKEN.finditer(heading))
    said = [match[0].casefold() for match in found]
    worded = [k for k, word in enumerate(said) if headings.choice_word(word)]

    def likelihood(k: int) -> tuple[bool, bool, bool, bool]:
        beside = not {k - 1, k, k + 1}.isdisjoint(worded)
        return beside, not said[k].isdigit(), k - 1 in worded, k + 1 in worded

    places = {k: counted[0] for k, word in enumerate(said) if (counted := headings.ordinal(word))}
    if not places:
        return None
    at = max(reversed(places), key=likelihood)
    rest = heading
    for k in sorted({at, *worded}, reverse=True):
        rest = f"{rest[: found[k].start()]} {rest[found[k].end() :]}"
    return Counted(places[at], " ".join(rest.split()).strip(_PUNCTUATION))


def names_a_time(label: str) -> bool:
    return any(map(_TIME.fullmatch, headings.tokens(label))) or bool(re.search(r"\d[:./]\d", label))


class Affixed(NamedTuple):
    goods: dict[int, str]
    affix: str
    is_set_off: bool  # by more than a space


def around_goods(titles: Mapping[int, str]) -> Affixed | None:
    """The goods in headings such as "Rank: Bees", "Wish_Bees" or "Bees (rank)", and what they share."""
    groups: dict[tuple[str, bool, bool], dict[int, str]] = {}
    for column, title in titles.items():
        for word in re.finditer(r"[^\W\d_]+", spaced := re.sub(r"(?<=[a-z])(?=[A-Z])", "\0", title)):
            if word[0].casefold() not in headings.RANK | headings.CHOICE | headings.ORDER:
                continue
            before, after = spaced[: word.start()], spaced[word.end() :]
            for leads, good, affix in ((True, after, before + word[0]), (False, before, word[0] + after)):
                gap = good[:2] if leads else good[-2:]
                is_set_off = any(mark in gap for mark in _PUNCTUATION[3:])
                if is_set_off or word[0].casefold() not in _ALSO_IN_NAMES:
                    key = affix.replace("\0", " ").strip(_PUNCTUATION).casefold(), leads, is_set_off
                    groups.setdefault(key, {})[column] = _trimmed(good.replace("\0", ""), leads)
    found = [
        Affixed(goods, affix, is_set_off)
        for (affix, _, is_set_off), goods in groups.items()
        if 1 < len(goods) == len(set(goods.values()))
        and all(_is_a_name(g, is_set_off) for g in goods.values())
    ]
    return max(found, key=lambda affixed: (len(affixed.goods), len(affixed.affix)), default=None)


def _trimmed(good: str, follows: bool) -> str:
    if not follows:
        return good.rstrip(_PUNCTUATION.replace(")", "").replace("]", ""))
    good = re.sub(r"^ (?:for|of|für|de|pour) ", "", good).lstrip(_PUNCTUATION[:-4])
    return good[1:-1].strip() if good[:1] + good[-1:] in ("()", "[]") else good


def _is_a_name(good: str, is_set_off: bool) -> bool:
    """Not a place in an order, as "First", "Top" and "no. 2" are. "Lab 2" is a name if it stands apart."""
    counted = headings.ordinal(good)
    said = set(headings.tokens(counted[1] if counted else good))
    if counted and not (is_set_off and re.search(r"[^\W\d_]\W*\d+$", good)):
        return False
    return not said <= _SEQUENCE | headings.CHOICE
