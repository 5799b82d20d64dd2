"""Which headings the reader understands. The second opinion has no words, and asks this instead."""

from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import headings
from efx_verified.formats.sheets.layout import Layout

_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_BINDING_NOBODY = frozenset(
    {"gender", "sex", "geschlecht", "house", "allergies", "diet", "why", "reason", "motivation"}
    | {"anything else", "expertise", "confidence", "topic score"}
)


def is_known(layout: Layout, column: int) -> bool:
    """Whether its heading gives a choice's place, asks for the names, or asks for a mere fact."""
    heading, role = layout.headings[column], layout.role(Line("column", column))
    if role == "choice":
        choices = layout.columns("choice")
        *earlier, own = (_place(layout.headings[c]) for c in choices[: choices.index(column) + 1])
        return bool(layout.rounds) or own > max(earlier, default=0)
    if role == "names":
        return bool(
            headings.is_label(heading) or headings.asks_for_name(heading) or headings.name_part(heading)
        )
    tests = (headings.is_remark, headings.is_serial, headings.is_form_field, headings.asks_for_name)
    gist = headings.key(heading).rstrip("?")
    return any(test(heading) for test in tests) or gist in headings.AGENT_FACTS or gist in _BINDING_NOBODY


def _place(heading: str) -> int:
    """Or 0."""
    if found := headings.ordinal(heading):
        return found[0]
    *stem, last = headings.tokens(heading) or [""]
    return _NUMBERS.index(last) + 1 if last in _NUMBERS and headings.choice_word(" ".join(stem)) else 0
