"""The usual words for the parts of a table. They are evidence, and the numbers are weighed with them."""

import re
from functools import lru_cache

from efx_verified.formats.options import fold
from efx_verified.formats.sheets import marks


def _with_plurals(words: str) -> frozenset[str]:
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


AGENT = _with_plurals(
    "agent person people name who bidder reviewer student player voter heir participant member user "
    "recipient owner holder beneficiary team pupil referee respondent applicant employee sibling "
    "signature profile tail gutachter schüler erbe élève étudiant alumno"
)
GOOD = _with_plurals(
    "good item object thing what resource paper submission project course asset lot alternative product room "
    "gegenstand artikel objet objeto articolo topic heirloom seminar workshop module thesis manuscript "
    "forum head beitrag thema projekt kurs atelier sujet tema"
)
CHORE = _with_plurals("chore housework")
DUTY = _with_plurals("task duty duties job shift errand aufgabe tâche tarea")  # wanted or not
VALUE = _with_plurals(
    "value valuation bid score utility utilities point weight worth amount price rating punkte wert"
)
PREFERENCE = _with_plurals("preference pref interest affinity label")
COST = _with_plurals("effort burden dislike disutility annoyance unpleasantness")
RANK = _with_plurals("rank ranking ranked rang rangfolge reihenfolge classement")
ORDER = _with_plurals(
    "order position priority priorities place placing choice wish wishes priorität orden ordre"
)
CHOICE = _with_plurals(
    "choice preference pref wish pick priority rank wahl wunsch voeu vœu choix keuze opción "
    "wishes wünsche voeux vœux elección scelta escolha opção"
)
COPIES = frozenset({"copies", "quantity", "qty", "count", "number of copies"})
CONFLICTS = _with_plurals("conflict conflicted coi")
ENTITLEMENT = _with_plurals("entitlement")
MAY_BE_SHARE = _with_plurals("share weight stake vote mandate")
TOTAL = _with_plurals("total subtotal sum summe gesamt somme totale totaal suma") | {
    "grand total",
    "sum total",
}
SUMMARY = _with_plurals(
    "average avg mean median count tally vote maximum highest lowest minimum mittelwert moyenne"
)
# What may be said of a good beside its bids, or of an agent beside hers. Each may also be a name.
GOOD_FACTS = _with_plurals(
    "loan mortgage debt owed lien cost estimate appraisal appraised insurance insured tax year age size "
    "gap difference equity"
)
AGENT_FACTS = _with_plurals(
    "age grade year class semester left remaining unused unspent budget "
    "form klasse classe clase klas jahrgang"
)
HEADER_WORDS = frozenset({"agent", "name", "person", "item", "good"})  # too general to be anyone's name
NEUTRAL = frozenset({"", "id", "#"})
HOUSEWORK = _with_plurals(
    "dishes laundry bin trash rubbish garbage vacuum vacuuming hoover hoovering cleaning mopping ironing "
    "dusting "
    "cooking shopping groceries mowing bathroom toilet recycling"
)

_SERIAL = frozenset({"id", "#", "no", "nr", "number"})
_REMARK = _with_plurals(
    "timestamp date email note remark comment description "
    "bemerkung bemerkungen anmerkung anmerkungen kommentar remarque commentaire comentario"
)
_SEATS = _with_plurals("seat place spot slot space plätze plaza posti plaatsen")
_CAPACITY = _with_plurals("capacity capacities limit quota cap kapazität capacité capacidad")
_MOST = frozenset({"max", "maximum", "maximal", "maximale", "máximo", "most", "höchstens"})
_LEAST = frozenset({"min", "minimum", "minimal", "minimale", "mínimo", "least", "mindestens"})
_EXACT = _with_plurals("required needed exact exactly benötigt benötigte requis requise necesario")
_HOLDERS = _with_plurals("staff volunteer helper tutor ta worker teilnehmer personen helfer personne persona")
_HELD = _with_plurals(
    "load review workload assignment groups classes lab section session tutorial night day gruppen kurse"
)
_CLEAR = frozenset({"unconflicted", "unbefangen", "cleared", "absent", "absence"})
_REFUSAL = re.compile(
    r"\b(?:can(?: ?| you | i )not|can t|unable|unavailab\w+|not (?:available|possible|free|want\w*)"
    r"|(?:do not|don t) want"
    r"|veto\w*|blackout|impossible|least (?:favou?rite|preferred|wanted)|(?:gegen|nicht|anti)(?:wunsch|wahl)"
    r"|kann\w*(?: \w+)? nicht|nicht (?:kann\w*|verfügbar|möglich)|verhindert|indisponib\w+|no pued\w+)\b"
)
_FILLERS = frozenset(
    {"your", "the", "of", "per", "no", "number", "available", "what", "is", "full", "please", "enter"}
    | {"at", "num", "anzahl", "de"}
)
_ORDINALS = (
    "first|erste?[rs]?|premi(?:er|ère)|primer[ao]?|prim[ao]|primeir[ao]|eerste",
    "second|zweite?[rs]?|deuxième|second[aeo]|segund[ao]|tweede",
    "third|dritte?[rs]?|troisième|tercer[ao]?|terz[ao]|terceir[ao]|derde",
    "fourth|vierte?[rs]?|quatrième|[cq]uart[ao]|vierde",
    "fifth|fünfte?[rs]?|cinquième|quint[ao]|vijfde",
    "sixth|sechste?[rs]?|sixième|se[xs]t[ao]|zesde",
    *("seventh", "eighth", "ninth", "tenth"),
)
_ORDINAL = re.compile("|".join(f"({spellings})" for spellings in _ORDINALS))
_GIVEN = re.compile(r"(first|given|fore) ?name|first|given|vorname|rufname|pr[eé]nom|voornaam|förnamn|imię")
_FAMILY = re.compile(
    r"(last|family|sur) ?name|last|family|nachname|familienname|nom famille|apellidos?|cognome|sobrenome"
    r"|achternaam|efternamn|nazwisko"
)
NAME = frozenset({"name", "nom", "nombre", "nome", "naam", "namn"})  # a whole one, or the other part


@lru_cache(maxsize=1 << 14)
def key(heading: str) -> str:
    """Folds "Item name", "Student ID", "submission #" and "Value (EUR)" to the word that matters."""
    word = fold(re.sub(r"(?<=[a-z])(?=I[dD]$|Name$)", " ", heading).partition("(")[0])
    return re.sub(r"(?<=.) (name|id|#|no|nr|number|title|e-?mail)$", "", word)


def words(heading: str) -> list[str]:
    return fold(heading.partition("(")[0]).split()


def tokens(text: str) -> list[str]:
    """All its words, those in brackets too."""
    return re.findall(r"[^\W_]+", text.casefold())


def _split(heading: str) -> list[str]:
    """The words before any bracket, also those of "maxLoad"."""
    return tokens(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading.partition("(")[0]))


def _gist(heading: str) -> set[str]:
    return set(_split(heading)) - _FILLERS


def is_label(heading: str) -> bool:
    return key(heading) in AGENT or names_goods(heading)


def names_goods(heading: str) -> bool:
    return any(key(heading) in nouns for nouns in (GOOD, CHORE, DUTY))


def asks_for_name(heading: str) -> bool:
    said = tokens(heading)
    return key(heading) in AGENT or said[:3] == ["who", "are", "you"] or not NAME.isdisjoint(said)


def name_part(heading: str) -> str | None:
    gist = " ".join(
        word for word in tokens(heading) if word not in _FILLERS and (word == "name" or word not in AGENT)
    )
    return "given" if _GIVEN.fullmatch(gist) else "family" if _FAMILY.fullmatch(gist) else None


def names_a_value(heading: str) -> bool:
    """It is made of words for a value or a rank, and of nothing else."""
    gist = _gist(heading)
    return bool(gist) and gist <= VALUE | PREFERENCE | COST | RANK | ORDER | {"cost"}


def ends_in_value(heading: str) -> bool:
    return any(word in VALUE or word.endswith(("wert", "preis")) for word in words(heading)[-1:])


def is_total(label: str) -> bool:
    first, _, rest = (word := key(label)).partition(" ")
    return word in TOTAL or (first == "total" and rest in VALUE)


def may_be_total(label: str) -> bool:
    """Such as "Row total". It may also be a name, so only its sums can tell."""
    return is_total(label) or key(label) == "all" or not TOTAL.isdisjoint(words(label))


def may_be_summary(label: str) -> bool:
    return may_be_total(label) or not SUMMARY.isdisjoint(tokens(label))


def is_serial(heading: str) -> bool:
    return not _SERIAL.isdisjoint(words(heading)[-1:])


def is_remark(heading: str) -> bool:
    return not _REMARK.isdisjoint(words(heading))


def is_form_field(heading: str) -> bool:
    """What a form adds to its answers."""
    pattern = (
        r"(points|feedback) - .*|total (points|score)|score|quiz feedback|progress|duration.*|status|finished"
        r"|last page|seed"
    )
    return bool(
        re.fullmatch(pattern + r"|.*\b(time|name|language|latitude|longitude|address)", fold(heading))
    )


def bound_named(heading: str) -> str | None:
    """ "seats" or "load" if it says which, "capacity" if it may be either, and "least" for a lower bound."""
    gist = _gist(heading)
    rest = gist - _MOST - _LEAST - _CAPACITY - _EXACT
    of_seats = _SEATS | AGENT | _HOLDERS | {"size", "group", "class", "enrolment", "enrollment"}
    of_load = GOOD | DUTY | CHORE | _HELD
    if not gist & (_CAPACITY | _EXACT) and not (rest and gist & (_MOST | _LEAST)):
        is_size = "size" in gist and len(gist) > 1 and gist <= {"size", "room", "group", "class"}
        if is_size or (gist and gist <= _SEATS):
            return "seats"
        return "load" if gist in ({"load"}, {"workload"}) else None
    kind = "capacity" if not rest else "seats" if rest <= of_seats else "load" if rest <= of_load else None
    kind = kind or ("capacity" if rest <= of_seats | of_load else None)
    return "least" if kind and gist & _LEAST else kind


def may_bound(heading: str) -> bool:
    """It starts like a bound, or ends like one, among words that are not known. "Max Weber" is a name."""
    said = _split(heading)
    is_name = "@" in heading or re.fullmatch(r"(?:Max|Min)(?:-\w+)?(?: \w+)* [A-ZÀ-Þ].*", heading)
    counts = re.match(r"(?:(?:number|no|nr) of|how many|anzahl|wie viele|nombre de) ", " ".join([*said, ""]))
    is_bound = len(said) > 1 and (said[0] in (_MOST | _LEAST) - {"most", "least"} or said[-1] in _EXACT)
    return bool(counts or (is_bound and not is_name) or said in (["demand"], ["bedarf"]))


def is_least(heading: str) -> bool:
    return not _LEAST.isdisjoint(_gist(heading))


def is_exact(heading: str) -> bool:
    """Of a bound, as in "Seats required"."""
    return not _EXACT.isdisjoint(tokens(heading)) and (_MOST | _LEAST).isdisjoint(tokens(heading))


def refuses(heading: str) -> bool:
    """Whether it asks what someone cannot do, or does not want."""
    return _REFUSAL.search(" ".join(tokens(heading))) is not None


def speaks_of_conflicts(heading: str) -> bool:
    return any(map(marks.is_about_conflicts, _gist(heading) | set(tokens(heading))))


def denies_conflicts(heading: str) -> bool:
    """Whether a yes under it means that there is none, as under "No conflict" or "Eligible"."""
    said = set(_split(heading))
    if any(word.endswith(("free", "frei")) or word in _CLEAR for word in said):
        return True
    is_allowing = not said.isdisjoint({"eligible", "allowed", "available", "permitted"})
    is_negated = any(map(marks.negates, said)) and said.isdisjoint({"yes", "ja", "oui"})
    return is_negated if speaks_of_conflicts(heading) else is_allowing and not is_negated


def ordinal(text: str) -> tuple[int, str] | None:
    """The place that "2nd choice", "Choice 2", "Second" or "Zweitwunsch" names, and its other words."""
    plain = re.sub(r"(?<=[^\W\d_])(?=wunsch\b|wahl\b)", " ", re.sub(r"\(.*?\)", "", text).casefold())
    found = re.findall(r"\d+(?:st|nd|rd|th|(?:er|ère|re|ème|e|º|ª)\b)?|[^\W\d_]+", plain)
    places = {}
    for at, word in enumerate(found):
        if spelt := _ORDINAL.fullmatch(word):
            places[at] = spelt.lastindex or 0
        elif (digits := re.match("[0-9]+", word)) and len(digits[0]) < 6:
            places[at] = int(digits[0])
    if len(places) != 1:
        return None
    ((at, place),) = places.items()
    return place, " ".join(found[:at] + found[at + 1 :])


def choice_word(heading: str) -> str | None:
    """The word for a choice in it, also at the end of a compound such as "Erstwunsch"."""
    found = (word for token in tokens(heading) for word in ("wunsch", "wahl", token) if token.endswith(word))
    return next((word for word in found if word in CHOICE), None)


def spells_a_rank(cell: str) -> int | None:
    """From "1st", "First choice", "Choice 1" or "1 (best)"."""
    found = None if cell.isdigit() or not re.search("[A-Za-z]", cell) else ordinal(cell)
    return found[0] if found and set(found[1].split()) <= CHOICE else None
