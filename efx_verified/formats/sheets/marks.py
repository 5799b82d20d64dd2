"""What a cell says of a conflict: that there is one, that there is none, or that a good is declined."""

import re
import unicodedata
from collections.abc import Iterable

from efx_verified.formats.options import CONFLICT, Options, fold
from efx_verified.formats.sheets.notation import read_number
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, quote

TICK = "\u2713"
TICKS = (TICK, "\u2714", "\u2714\ufe0f", "\u2705", "\u2611", "\u2611\ufe0f", "\u221a")
CONFLICT_WORDS = (
    *(CONFLICT, "coi", "conflict of interest", "conflicted", "konflikt", "interessenkonflikt", "befangen"),
    *("conflit", "conflicto", "conflitto", "conflito"),
)

_NOT = "no|not|non|none|without|kein|keine|keiner|nicht|ohne|pas|aucun|aucune|sans|sin|ningun|ninguno|ninguna"
_NOT += "|nessun|nessuno|nessuna|senza|nao|sem|nenhum|nenhuma|geen|niet|ingen|inga|brak"
_TOPIC = r"(?:\w*[ck]onfli\w+|cois?|befangen\w*)"
_NONE = re.compile(
    rf"{_NOT}|n|f|nein|nee|nej|nei|nie|ne|ei|нет|否|无|false|falsch|faux|falso|onwaar|unchecked|nope|nothing"
    r"|n a|na|k a|nan|null|nil|not applicable"
    rf"|(?:{_NOT}) (?:known|declared|reported)"
    rf"|(?:i have |there is |i am )?(?:{_NOT}) (?:(?:a|in|de|en|hay|known|declared) )?{_TOPIC}"
    r"(?: (?:of|d|de|di) \w+)?(?: known| declared)?"
    rf"|{_TOPIC} ?(?:free|frei|no|none)|unbefangen|unconflicted"
)
_SOME = re.compile(
    rf"(?:yes|ja|oui|si|sim)(?: .*)?|y|j|x|t|tak|да|是|true|wahr|vrai|vero|verdadero|waar|checked"
    rf"|(?:(?:has|in|is|pinned|declared) )?{_TOPIC}(?: (?:of|d|de|di) \w+)?"
    r"|(?:same |recent |former |phd )?(?:co ?)?"
    r"(?:author|advis[eo]r|advisee|supervisor|student|collaborator|colleague|institution(?:al)?|personal|family)"
)
_DECLINES = re.compile(
    r"not (?:willing|available|possible)|unwilling|unavailable|impossible|can ?not(?: .*)?|can t(?: .*)?"
    r"|never|veto|declined?|refused?|kann nicht|geht nicht|auf keinen fall|indisponible|no puedo"
)


def _words(cell: str) -> str:
    """Without case, accents and punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", cell[:200]) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def _is_zero(cell: str) -> bool | None:
    """None if it is no number. A dash is 0."""
    plain = read_number(cell).plain
    return not re.search("[1-9]", re.split("[eE/]", min(plain.values()))[0]) if plain else None


def says_none(cell: str) -> bool:
    """Whether a cell for conflicts, or for other marks or names, says that there are none."""
    return not cell.strip("-\u2013\u2014/.\u2610 ") or bool(_is_zero(cell) or _NONE.fullmatch(_words(cell)))


def says_yes(cell: str) -> bool:
    return cell in TICKS or _is_zero(cell) is False or _SOME.fullmatch(_words(cell)) is not None


def declines(word: str) -> bool:
    """Whether a bid refuses the good, which is more than not wanting it."""
    return _DECLINES.fullmatch(_words(word)) is not None


def conflict_marks(column: Iterable[str], heading: str, options: Options, notes: list[str]) -> set[str]:
    """Those cells of a column of marks that mean a conflict. An unknown word does, with a doubt."""
    cells = list(dict.fromkeys(column))
    given = {word: bool(score) for word, score in options.points.items() if not score}
    given |= dict.fromkeys(options.barring, True)
    # The scores are for the bids too, where 0 or "no" may be a conflict.
    marks = [
        cell for cell in cells if not says_none(cell) and (says_yes(cell) or given.get(fold(cell), True))
    ]
    unknown = list(dict.fromkeys(fold(c) for c in marks if not says_yes(c) and fold(c) not in given))
    if unknown and len(marks) == len(cells):
        raise InputError(
            f"every row would be a conflict. Say which of {listing(unknown)} means none, as in "
            f"{options.scores_flag({unknown[0]: 0})}.",
            f"column {quote(heading)}",
        )
    if unknown:
        notes.append(
            f"CHECK: in the column {quote(heading)}, a conflict is read from {listing(unknown)}. To confirm "
            f"that, say {options.scores_flag(dict.fromkeys(unknown[:20], CONFLICT))}; "
            "a word with the score 0 is no conflict"
        )
    return set(marks)
