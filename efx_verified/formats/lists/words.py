"""What the headings of side tables usually say. A heading that is not known here raises a doubt."""

import re

from efx_verified.formats.sheets import marks
from efx_verified.formats.sheets.inferring import headings

_LEAST = re.compile(r"least|lower|fewest|from|von|untergrenze|mindest\w*|m[ií]n(?!ute|uto|or|ist)\w*")
_MOST = re.compile(r"most|upper|to|bis|obergrenze|höchst\w*|m[aá]x\w*")
_ROOM_FOR = re.compile(
    r"capacit\w*|capacidad|kapazität|places|seats|spots|plätze|plazas|posti|plaatsen|cupos?"
)
_EXACT = frozenset({"exact", "exactly", "required", "needed"})
# Numbers that bound nothing.
_FACTS = headings.AGENT_FACTS | frozenset(
    [
        "room",
        "raum",
        "zimmer",
        "salle",
        "sala",
        "aula",
        "floor",
        "building",
        "round",
        "slot",
        "period",
        "day",
        "week",
        "term",
        "track",
        "id",
        "code",
        "phone",
        "price",
        "fee",
        "cost",
        "credits",
        "ects",
        "duration",
        "length",
        "minutes",
        "hours",
        "level",
        "pages",
        "jahrgang",
        "klasse",
        "stufe",
    ]
)


def _tokens(heading: str) -> list[str]:
    return headings.tokens(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))


def bound_in(heading: str) -> str | None:
    """ "least", "most" or "exact"; or "fact" for a number of another kind, such as a room's or an age."""
    said = _tokens(heading)
    least, most = (any(map(words.fullmatch, said)) for words in (_LEAST, _MOST))
    sized = any(map(_ROOM_FOR.fullmatch, said)) or headings.bound_named(heading) is not None
    counted = sized or any(word in headings.AGENT or word == "size" for word in said)
    if not counted and not _FACTS.isdisjoint(said):
        return "fact"
    if least != most:
        return "least" if least else "most"
    if not _EXACT.isdisjoint(said):
        return "exact"
    return "most" if most or sized else "fact" if headings.is_serial(heading) else None


def is_heading(cell: str) -> bool:
    """Whether it is a usual heading of a column of names."""
    return (
        headings.is_label(cell)
        or headings.key(cell) in ("title", "email", "e-mail")
        or headings.name_part(cell) is not None
    )


def heads(heading: str, noun: str) -> bool:
    if noun == "agent":
        return headings.key(heading) in headings.AGENT
    return noun == "good" and headings.names_goods(heading)


def tick(cell: str) -> bool | None:
    return True if marks.says_yes(cell) else False if not cell or marks.says_none(cell) else None


def denies(cell: str) -> bool:
    return tick(cell) is False or not {"no", "not", "none", "non", "false"}.isdisjoint(_tokens(cell))
