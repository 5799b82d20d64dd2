"""`--divisible`: cuts cash or the like into equal lots."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from efx_verified.formats.lists.matching import Directory
from efx_verified.model.instance import Instance
from efx_verified.model.names import expect_list
from efx_verified.model.numbers import LIKE_THOUSANDS, to_json
from efx_verified.support.errors import InputError, located
from efx_verified.support.lots import AMOUNT, LOTS, Divisible, divisible_of
from efx_verified.support.text import quote


def divided(instance: Instance, given: Any) -> Instance:
    """`given` is text such as "Cash=12000", a list of such texts, or a mapping from goods to amounts."""
    with located("--divisible"):
        wholes: dict[str, Divisible] = {}
        for whole in _wholes(given, Directory.of(instance, "good")):
            if wholes.setdefault(whole.name, whole) != whole:
                raise InputError(f"{quote(whole.name)} is given two amounts.")
            _refuse_terms_on(instance, whole.name)
        cut = Instance.from_dict(_with_lots(instance.to_dict(), wholes))
    cut.inherit_reading(instance)
    cut.notes += tuple(note for whole in wholes.values() for note in _notes(instance, whole))
    return cut


def _wholes(given: Any, goods: Directory) -> Iterator[Divisible]:
    if hasattr(given, "items"):
        pairs = list(given.items())
    else:
        texts = map(str, [given] if isinstance(given, str) else expect_list(given, "goods"))
        pairs = [(t, None) if "=" not in t or goods.find(t).names else t.rpartition("=")[::2] for t in texts]
    for name, amount in pairs:
        if len(found := goods.find(str(name).strip()).names) != 1:
            advice = "It needs a value from each agent, for the whole of it."
            raise InputError(f"{goods.unknown(str(name)).cause} {advice}")
        yield Divisible(found[0], None if amount is None else _amount(str(amount).strip()))


def _amount(text: str) -> str:
    if not (match := AMOUNT.fullmatch(text)) or not Fraction(match[2]) or not text.isprintable():
        raise InputError(
            f"{quote(text)} is no amount. Write a number above 0 with no mark between thousands, and "
            "perhaps a unit, such as 12000 or €950.50."
        )
    if LIKE_THOUSANDS.fullmatch(match[2]):
        raise InputError(
            f"{quote(text)} could mean two things. Write {match[2].replace('.', '')} or {match[2]}0."
        )
    return text


def _refuse_terms_on(instance: Instance, name: str) -> None:
    """Any count would take each lot for a good of its own."""
    good, terms = instance.good_names.index(name), instance.terms
    obstacles = {
        "is a lot already": divisible_of(name),
        "needs additive values": any(valuation.kind != "additive" for valuation in instance.valuations),
        "cannot have seats": good in terms.seats,
        "cannot go with loads, which would count each lot": terms.loads,
        "cannot be pinned. For a sum that is promised, list it as a good of its own": any(
            good in pins for pins in terms.pins.values()
        ),
        "cannot be in a clash": good in terms.clashing,
        "cannot fall under a quota": any(q.per == "good" or good in q.members for q in terms.quotas),
    }
    for words, applies in obstacles.items():
        if applies:
            raise InputError(f"the divisible {quote(name)} {words}.")


def _with_lots(document: dict[str, Any], wholes: dict[str, Divisible]) -> dict[str, Any]:
    lots = {name: whole.lots() for name, whole in wholes.items()}
    if taken := [lot for each in lots.values() for lot in each if lot in document["goods"]]:
        raise InputError(f"another good is called {quote(taken[0])} already. Rename it.")
    document["goods"] = {
        lot: ends for good, ends in document["goods"].items() for lot in lots.get(good, [good])
    }
    for valuation in document["valuations"].values():
        for good in [good for good in lots if good in valuation["values"]]:
            part = to_json(Fraction(valuation["values"].pop(good)) / LOTS)
            valuation["values"] |= dict.fromkeys(lots[good], part)
    for barred in document.get("conflicts", {}).values():
        barred[:] = [lot for good in barred for lot in lots.get(good, [good])]
    return document


def _notes(instance: Instance, whole: Divisible) -> Iterator[str]:
    yield f"{whole.name} is shared out in steps of {whole.portion(1)}"
    if not instance.graph.edges[instance.good_names.index(whole.name)]:
        yield f"CHECK: nobody gives {quote(whole.name)} a value, so its shares are arbitrary. Add the values"
