"""From the plain data of their fields to validated terms."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast, get_args

from efx_verified.model.names import Names, expect_fields, expect_list, expect_object
from efx_verified.model.numbers import Number, common_denominator, exact, kind_of
from efx_verified.model.terms import (
    ANY_LOAD,
    CONSTRAINTS,
    ONE_SEAT,
    Load,
    Per,
    Quota,
    Seats,
    Terms,
    members_of,
)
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

    def some_goods(raw: object) -> frozenset[int]:
        return frozenset(goods.indices(expect_list(raw, "goods")))

    if not isinstance(chores := fields.get("chores", False), bool):
        raise InputError(f"expected true or false, found {kind_of(chores)}.", "chores")
    terms = Terms(
        by_name("seats", goods, seat_bounds, ONE_SEAT),
        by_name("loads", agents, load_bounds, ANY_LOAD),
        by_name("conflicts", agents, some_goods, frozenset()),
        _clashes(fields.get("clashes", ()), goods),
        chores,
        by_name("entitlements", agents, entitlement, 1),
        by_name("pins", agents, some_goods, frozenset()),
        _quotas(fields.get("quotas", ()), agents, goods),
    )
    for agent, pinned in terms.pins.items():
        if both := pinned & terms.conflicts.get(agent, frozenset()):
            raise InputError(
                f"{quote(goods.names[min(both)])} is pinned to her, and is also one of her conflicts. "
                "Drop the pin or the conflict.",
                f"agent {quote(agents.names[agent])}",
            ).within("pins")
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


def _quotas(raw: object, agents: Names, goods: Names) -> list[Quota]:
    quotas = []
    with located("quotas"):
        for position, entry in enumerate(expect_list(raw, "quotas"), start=1):
            name = entry.get("name") if isinstance(entry, Mapping) else None
            with located(f"quota {position}" + (f" ({quote(name)})" if isinstance(name, str) else "")):
                quotas.append(_quota(entry, f"quota {position}", agents, goods))
    return [quota for quota in quotas if (quota.least, quota.most) != ANY_LOAD]


def _quota(raw: object, default_name: str, agents: Names, goods: Names) -> Quota:
    fields = dict(expect_object(raw, "name, per, goods or agents, and bounds"))
    if not isinstance(name := fields.pop("name", default_name), str):
        raise InputError(f"expected text, found {kind_of(name)}.", "name")
    if (per := fields.get("per")) not in get_args(Per):
        found = quote(per) if isinstance(per, str) else kind_of(per)
        raise InputError(f'expected "agent", "good" or "group", found {found}.', "per")
    side = members_of(per := cast(Per, per))
    expect_fields(fields, "per", side, "bounds")
    with located(side):
        members = (agents if side == "agents" else goods).indices(expect_list(fields[side], side))
    with located("bounds"):
        return Quota(name, per, tuple(sorted(members)), *load_bounds(fields["bounds"]))


def _clashes(raw: object, goods: Names) -> list[tuple[int, int]]:
    pairs = set()
    with located("clashes"):
        for position, pair in enumerate(expect_list(raw, "pairs of goods"), start=1):
            with located(f"pair {position}"):
                if len(indices := goods.indices(expect_list(pair, "two goods"))) != 2:
                    raise InputError(f"expected two goods, found {len(indices)}.")
            pairs.add((min(indices), max(indices)))
    return sorted(pairs)
