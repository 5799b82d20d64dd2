"""The usual words for the parts of a table."""

from efx_verified.formats.options import fold


def _with_plurals(words: str) -> frozenset[str]:
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


AGENT = _with_plurals(
    "agent person people name who bidder reviewer student player voter heir participant member user "
    "recipient owner holder beneficiary team"
)
GOOD = _with_plurals(
    "good item object thing what resource paper submission project course asset lot alternative product room "
    "gegenstand artikel objet objeto articolo"
)
CHORE = _with_plurals("chore task duty duties job")
VALUE = _with_plurals("value valuation bid score utility utilities point weight worth amount price rating")
COPIES = frozenset({"copies", "quantity", "qty", "count", "number of copies"})
TOTAL = _with_plurals("total subtotal sum summe gesamt somme totale totaal suma") | {
    "grand total",
    "sum total",
}
HEADER_WORDS = frozenset({"agent", "name", "person", "item", "good"})  # too general to be anyone's name
_SERIAL = frozenset({"id", "#", "no", "nr", "number"})
_REMARK = _with_plurals("timestamp date email note remark comment description")
NEUTRAL = frozenset({"", "id", "#"})


def key(heading: str) -> str:
    """Folds "Item name", "Student ID" and "Value (EUR)" to the word that matters."""
    word = fold(heading.partition("(")[0])
    return word.removesuffix(" name").removesuffix(" id")


def is_total(label: str) -> bool:
    first, _, rest = (word := key(label)).partition(" ")
    return word in TOTAL or (first == "total" and rest in VALUE)


def words(heading: str) -> list[str]:
    return fold(heading.partition("(")[0]).split()


def is_label(heading: str) -> bool:
    return key(heading) in AGENT or key(heading) in GOOD


def may_be_total(label: str) -> bool:
    """Such as "Row total". It may also be a name, so only its sums can tell."""
    return is_total(label) or key(label) == "all" or not TOTAL.isdisjoint(words(label))


def is_serial(heading: str) -> bool:
    return not _SERIAL.isdisjoint(words(heading)[-1:])


def is_remark(heading: str) -> bool:
    return not _REMARK.isdisjoint(words(heading))
