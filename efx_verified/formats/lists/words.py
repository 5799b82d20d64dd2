"""What the headings of side tables usually say. A heading that is not known here raises a doubt."""

import re

from efx_verified.formats.sheets import marks
from efx_verified.formats.sheets.inferring import headings

_LEAST = r"least|lower|fewest|untergrenze|mindest(?:ens)?|m[ií]n(?:im(?:um|al|[oa])e?)?"
_MOST = r"most|upper|obergrenze|höchst(?:ens)?|m[aá]x(?:im(?:um|al|[oa])e?)?|massimo"
_ROOM_FOR = r"capacit\w*|capacidade?|kapazität|places|seats|spots|plätze|plazas|posti|plaatsen|cupos?|vagas"
_COUNT = (
    r"size|count|num(?:ber)?|no|nr|n|total|bound|limit|load|reviews?|enroll?ment|group|attendees|children|kids"
    r"|tn|teilnehme[nr]\w*|(?:an)?zahl|personen|kinder|nombre|número|aantal"
    r"|at|of|per|the|de|available|free|exact(?:ly)?|required|needed"
)
# Numbers that bound nothing.
_FACTS = (
    r"room|raum|zimmer|salle|sala|aula|floor|building|round|slot|period|day|week|term|track|id|code|phone"
    r"|price|fee|cost|credits|ects|duration|length|minutes?|hours?|level|pages|age|grade|year|class|semester"
    r"|budget|\w*(?:alter|jahrgang|klasse|stufe)"
)


def _tokens(heading: str) -> list[str]:
    return headings.tokens(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))


def _has(pattern: str, said: list[str]) -> bool:
    return any(re.fullmatch(pattern, word) for word in said)


def is_fact(heading: str) -> bool:
    """Whether it is a number of another kind, such as a room's or an age."""
    said = _tokens(heading)
    is_counted = _has(f"{_ROOM_FOR}|size", said) or not headings.AGENT.isdisjoint(said)
    return _has(_FACTS, said) and not is_counted and headings.bound_named(heading) is None


def bound_in(heading: str) -> str | None:
    """Which bound it may name: least, most or exact. A fact or a serial number is none, and gives "fact"."""
    if is_fact(heading):
        return "fact"
    said = _tokens(heading)
    least, most = _has(rf"(?:{_LEAST})\w*|from|von", said), _has(rf"(?:{_MOST})\w*|to|bis", said)
    if least != most:
        return "least" if least else "most"
    if _has("exact(?:ly)?|required|needed", said):
        return "exact"
    if most or _has(_ROOM_FOR, said) or headings.bound_named(heading):
        return "most"
    return "fact" if headings.is_serial(heading) else None


def is_plain_bound(heading: str) -> bool:
    """Whether every word of it is known. "Places taken" and "Min score" only look like bounds."""

    def is_known(word: str) -> bool:
        rest = re.sub(rf"^(?:{_LEAST}|{_MOST})", "", word)
        return any(
            not each or each in headings.AGENT or each in headings.GOOD or _has(known, [each])
            for each in (word, rest, rest.removesuffix("zahl"))
        )

    known = f"{_LEAST}|{_MOST}|{_ROOM_FOR}|{_COUNT}"
    return bound_in(heading) not in (None, "fact") and (
        headings.bound_named(heading) is not None or all(map(is_known, _tokens(heading)))
    )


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


def heads_conflicts(heading: str) -> bool:
    """Such as "Conflict" or "conflicttype", but not "No conflict" or "Conflict waived"."""
    pattern = r"((type|kind|reason)(of|for)|has|is|in)?(conflict(s|ed)?|coi)(ofinterest)?(type|kind|reason)?"
    return re.fullmatch(pattern, "".join(_tokens(heading))) is not None


def tick(cell: str) -> bool | None:
    """None for any other cell, also a count or a kind of conflict."""
    if marks.says_none(cell):
        return False
    is_short = re.fullmatch(r"1([.,]0+)?([eE]\+?0+)?", cell) or (
        len(cell) < 5 and not any(map(str.isdigit, cell))
    )
    is_word = cell.casefold() in (*marks.CONFLICT_WORDS, "checked", "verdadero")
    return True if marks.says_yes(cell) and (is_short or is_word) else None


def affirms(cell: str) -> bool:
    return marks.says_yes(cell) and not denies(cell)


def denies(cell: str) -> bool:
    return tick(cell) is False or not {"no", "not", "none", "non", "false"}.isdisjoint(_tokens(cell))
