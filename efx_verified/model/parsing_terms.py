"""From the plain data of format 2's fields to validated terms."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from efx_verified.model.names import Names, expect_list, expect_object
from efx_verified.model.numbers import Number, common_denominator, exact, kind_of
from efx_verified.model.terms import ANY_LOAD, CONSTRAINTS, ONE_SEAT, Load, Seats, Terms
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import joined, quote

MAX_BOUND = 10**9
T = TypeVar("T")


def parse_terms(fields: Mapping[str, Any], agents: Names, goods: Names) -> Terms:
    def by_name(field: str, names: Names, read: Callable[[Any], T], default: object) -> dict[int, T]:
        with located(field):
            given = expect_object(fields.get(field, {}), f"{names.noun}s and their {field}")
            entries = {}
            for index, raw in zip(names.indices(given), given.values(), strict=True):
                try:
                    entries[index] = read(raw)
                except InputError as error:
                    raise error.within(f"{names.noun} {quote(names.names[index])}") from None
        return {index: entry for index, entry in entries.items() if entry != default}

    if not isinstance(chores := fields.get("chores", False), bool):
        raise InputError(f"expected true or false, found {kind_of(chores)}.", "chores")
    terms = Terms(
        by_name("seats", goods, seat_bounds, ONE_SEAT),
        by_name("loads", agents, load_bounds, ANY_LOAD),
        by_name(
            "conflicts", agents, lambda raw: frozenset(goods.indices(expect_list(raw, "goods"))), frozenset()
        ),
        _clashes(fields.get("clashes", ()), goods),
        chores,
        by_name("entitlements", agents, entitlement, 1),
    )
    with located("entitlements"):
        common_denominator(terms.entitlements.values())
    constraints = [name for name in terms.stated if name in CONSTRAINTS]
    if constraints and (others := terms.stated[len(constraints) :]):
        way_on = "Give larger shares as larger loads." if others == ["entitlements"] else _CHORES_AS_GOODS
        raise InputError(
            f"{' and '.join(others)} cannot be combined with {joined(constraints)}. {way_on} "
            "--ignore-constraints drops a file's own constraints."
        )
    return terms


_CHORES_AS_GOODS = "To keep the constraints, give values for how willing each agent is, and an exact --load."


def load_bounds(raw: object) -> Load:
    """A pair, or one number for both."""
    pair = list(
        expect_list([raw, raw] if isinstance(raw, numbers.Real | str) else raw, "the least and the most")
    )
    if len(pair) != 2:
        raise InputError(f"expected the least and the most, found a list of {len(pair)}.")
    least, most = _count(pair[0]), None if pair[1] is None else _count(pair[1])
    if most is not None and least > most:
        raise InputError(f"the least, {least}, is above the most, {most}. Put the least first.")
    return least, most


def seat_bounds(raw: object) -> Seats:
    least, most = load_bounds(raw)
    if most is None:
        raise InputError("seats need a most. For no limit, give the number of agents.")
    return least, most


def _count(raw: object) -> int:
    try:
        if isinstance(count := exact(raw), int) and count <= MAX_BOUND:
            return count
    except InputError:
        pass
    found = quote(str(raw)) if isinstance(raw, str | numbers.Real) else kind_of(raw)
    raise InputError(f"expected a whole number from 0 to {MAX_BOUND:,}, found {found}.")


def entitlement(raw: object) -> Number:
    if str(raw).strip().startswith("-") or not (share := exact(raw)):
        raise InputError("an entitlement must be above 0. Leave out an agent who is to get nothing.")
    return share


def _clashes(raw: object, goods: Names) -> list[tuple[int, int]]:
    pairs = set()
    with located("clashes"):
        for position, pair in enumerate(expect_list(raw, "pairs of goods"), start=1):
            with located(f"pair {position}"):
                if len(indices := goods.indices(expect_list(pair, "two goods"))) != 2:
                    raise InputError(f"expected two goods, found {len(indices)}.")
            pairs.add((min(indices), max(indices)))
    return sorted(pairs)
