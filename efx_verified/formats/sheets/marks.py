"""What a cell says of a conflict: that there is one, that there is none, or that a good is declined."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from efx_verified.formats.options import CONFLICT, Options, fold
from efx_verified.formats.sheets.cell_kinds import is_missing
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
    rf"{_NOT}|n|f|nu|nein|nee|nej|nei|nie|ne|ei|нет|否|无|false|falsch|faux|falso|onwaar|unchecked|nope|nothing"
    r"|n a|na|k a|nan|null|nil|not applicable"
    rf"|(?:{_NOT}) (?:known|declared|reported)"
    rf"|(?:i have |there is |i am )?(?:{_NOT}) (?:(?:a|in|de|en|hay|known|declared) )?{_TOPIC}"
    r"(?: (?:of|d|de|di) \w+)?(?: known| declared)?"
    rf"|{_TOPIC} ?(?:free|frei|no|none)|unbefangen|unconflicted"
)
_SOME = re.compile(
    rf"(?:yes|ja|oui|si|sim)(?: .*)?|y|j|x|t|da|tak|да|是|true|wahr|vrai|vero|verdadero|waar|checked"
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


def negates(word: str) -> bool:
    return re.fullmatch(_NOT, _words(word)) is not None


def is_about_conflicts(text: str) -> bool:
    return any(re.fullmatch(rf"{_TOPIC}|unbefangen", word) for word in _words(text).split())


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


def marks_among(
    column: Iterable[str],
    heading: str,
    role: str,
    is_stated: bool,
    bids: Collection[str],
    options: Options,
    notes: list[str],
) -> set[str]:
    """Those cells of a column that mark a conflict, or a pin. An unknown word does, with a doubt."""
    cells = list(dict.fromkeys(column))
    given = {word: bool(score) for word, score in options.points.items()}
    given |= dict.fromkeys(options.barring, True)
    # The scores are for the bids too, where 0 or "no" may be a conflict.
    bid = set(map(fold, bids)) if given else set()
    turned = any(says_yes(cell) and not given.get(fold(cell), True) for cell in cells)

    def is_mark(cell: str) -> bool:
        if turned and fold(cell) in given and fold(cell) not in bid:
            return given[fold(cell)]
        return not says_none(cell) and (says_yes(cell) or given.get(fold(cell), True))

    marks = list(filter(is_mark, cells))
    unknown = list(dict.fromkeys(fold(c) for c in marks if not says_yes(c) and fold(c) not in given))
    is_one_mark = len(set(map(fold, marks))) == 1
    if unknown and len(marks) == len(cells):
        raise InputError(
            f"every row would be a {role}. Say which of {listing(unknown)} means none, as in "
            f"{options.scores_flag({unknown[0]: 0})}.",
            f"column {quote(heading)}",
        )
    if unknown and not (is_one_mark and (is_stated or not _words(unknown[0]))):
        confirming = options.scores_flag(dict.fromkeys(unknown[:20], CONFLICT if role == CONFLICT else 1))
        notes.append(
            f"CHECK: in the column {quote(heading)}, a {role} is read from {listing(unknown)}. To confirm "
            f"that, say {confirming}; a word with the score 0 is no {role}"
        )
    return set(marks)


def inverted_marks(column: Iterable[str], heading: str) -> set[str]:
    """The conflicts under a heading such as "No conflict". Among nothing but ticks, a blank is one."""
    cells, marks = dict.fromkeys(column), set()
    for cell in filter(None, cells):
        if is_missing(cell) and fold(cell) != "none":
            continue
        if not says_none(cell) and not says_yes(cell):
            raise InputError(f"{quote(cell)} is neither yes nor no. Correct it.", f"column {quote(heading)}")
        if says_none(cell) != (is_about_conflicts(cell) or fold(cell) == "none"):
            marks.add(cell)
    return marks or ({""} & cells.keys() if any(cells) else set())
