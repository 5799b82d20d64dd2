"""The usual words for the parts of a table."""

from efx_verified.formats.options import fold


def _with_plurals(words: str) -> frozenset[str]:
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


AGENT = _with_plurals(
    "agent person people name who bidder reviewer student player voter heir participant member user "
    "recipient owner holder beneficiary team"
)
GOOD = _with_plurals(
    "good item object thing what resource paper submission project course asset lot alternative product room"
)
VALUE = _with_plurals("value valuation bid score utility utilities point weight worth amount price rating")
COPIES = frozenset({"copies", "quantity", "qty"})
TOTAL = _with_plurals("total sum summe gesamt somme totale totaal suma") | {"grand total", "sum total"}
NEUTRAL = frozenset({"", "id", "#"})


def key(heading: str) -> str:
    """Folds "Item name", "Student ID" and "Value (EUR)" to the word that matters."""
    word = fold(heading.partition("(")[0])
    return word.removesuffix(" name").removesuffix(" id")


def is_total(label: str) -> bool:
    first, _, rest = (word := key(label)).partition(" ")
    return word in TOTAL or (first == "total" and rest in VALUE)
