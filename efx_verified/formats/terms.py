"""Joins the terms that an input states with those that flags give."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from efx_verified.formats import term_sheets
from efx_verified.formats.options import Options
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, expect_list
from efx_verified.model.parsing_terms import load_bounds, parse_terms, seat_bounds
from efx_verified.model.terms import CONSTRAINTS
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, plural, quote, span

_RANGE = re.compile(r"\s*(-?[0-9.]+)\s*(?:([-\u2013]|\.\.)\s*([0-9.]*))?\s*")


class Read(NamedTuple):
    """What an input holds."""

    bids: Instance  # the values alone
    fields: Mapping[str, Any] = {}  # its terms, as the fields of the full form
    labels: Sequence[str] = ()  # its own words for what --ignore-constraints drops
    unmodelled: Sequence[str] = ()
    marked: Collection[tuple[str, str]] = ()  # the conflicts that it marks with that word
    is_full_form: bool = False


class TermFlags(NamedTuple):
    seats: Any = None
    load: Any = None
    conflicts: Any = None
    clashes: Any = None
    chores: bool = False
    entitlements: Any = None
    pins: Any = None
    quotas: Any = None

    def files(self) -> list[str]:
        """The values that may name a file."""
        return [os.fspath(value) for value in self if isinstance(value, str | os.PathLike)]


def with_costs_as_chores(options: Options, flags: TermFlags) -> tuple[Options, TermFlags]:
    """--chores and --cells costs are one flag."""
    if flags.chores and options.cells not in (None, "costs"):
        raise InputError(
            f"--chores says that the numbers are costs, and --cells that they are {options.cells}. "
            "Choose one."
        )
    chores = flags.chores or options.cells == "costs"
    return replace(options, cells="costs") if chores else options, flags._replace(chores=chores)


def settle(read: Read, flags: TermFlags, ignore_constraints: bool) -> Instance:
    bids, fields = read.bids, dict(read.fields)
    if ignore_constraints:
        fields = {
            name: raw
            for name, raw in fields.items()
            if name not in CONSTRAINTS and (read.is_full_form or name == "chores")
        }
        bids.notes += (f"ignored: {', '.join(read.labels)}",) * bool(read.labels)
    elif read.unmodelled:
        raise InputError(
            f"it has {', '.join(read.unmodelled)}, which are not modelled, so the result could break them. "
            "Remove them; or, to divide one of each good regardless, pass --ignore-constraints, or "
            "ignore_constraints=True in Python."
        )
    flagged = any(value is not None and value is not False for value in flags)
    if flagged:
        stated = parse_terms(fields, bids.agent_names, bids.good_names).to_json(bids.agents, bids.goods)
        fields = _with_flags(bids, stated, flags)
    instance = bids.under(fields) if fields else bids
    if ignore_constraints:
        instance.ignored_conflicts = frozenset(read.marked)
    if instance is not bids and not (flagged or read.is_full_form or instance.terms.chores):
        instance.unconstrained = bids
    return instance


def _with_flags(bids: Instance, fields: dict[str, Any], flags: TermFlags) -> dict[str, Any]:
    """A flag overrides the bounds and shares that it names, and adds to the other terms."""
    agents, goods = bids.agent_names, bids.good_names
    if flags.seats is not None:
        with located("--seats"):
            fields["seats"] = fields.get("seats", {}) | _bounds(flags.seats, goods, bids)
    if isinstance(flags.load, str) and flags.load.strip().lower() == "even":
        fields["loads"] = dict.fromkeys(bids.agents, _even_load(bids, fields.get("seats", {})))
    elif flags.load is not None:
        with located("--load"):
            fields["loads"] = fields.get("loads", {}) | _bounds(flags.load, agents, bids)
    if flags.conflicts is not None or flags.pins is not None:
        fields |= _conflicts_and_pins(bids, fields, flags)
    if flags.quotas is not None:
        parse_terms({"quotas": flags.quotas}, agents, goods)  # alone, so that an error counts as she does
        fields["quotas"] = [*fields.get("quotas", []), *expect_list(flags.quotas, "quotas")]
    if flags.clashes is not None:
        with located("--clashes"):
            _pairs(flags.clashes, goods, goods, bids, fields.setdefault("clashes", []).append)
    if flags.entitlements is not None:
        with located("--entitlements"):
            fields["entitlements"] = fields.get("entitlements", {}) | _shares(flags.entitlements, bids)
    return fields | ({"chores": flags.chores} if flags.chores else {})


def _conflicts_and_pins(bids: Instance, fields: dict[str, Any], flags: TermFlags) -> dict[str, Any]:
    """No pair may be both. The error stands at the later of the two, and says where the other is from."""
    source = {
        (agent, good): (field, "the instance itself")
        for field in ("conflicts", "pins")
        for agent, goods in fields.get(field, {}).items()
        for good in goods
    }

    def add(field: str, pair: tuple[str, str]) -> None:
        earlier, origin = source.setdefault(pair, (field, f"--{field}"))
        if earlier != field:
            agent, good = map(quote, pair)
            clash = f"{good} is pinned to {agent}, but {origin} gives her a conflict with it"
            if earlier == "pins":
                clash = f"{agent} has a conflict with {good}, but {origin} pins it to her"
            raise InputError(f"{clash}. Drop the pin or the conflict.")

    for field, given in (("conflicts", flags.conflicts), ("pins", flags.pins)):
        if given is not None:
            with located(f"--{field}"):
                _pairs(given, bids.agent_names, bids.good_names, bids, partial(add, field))
    joined: dict[str, dict[str, list[str]]] = {"conflicts": {}, "pins": {}}
    for (agent, good), (field, _) in source.items():
        joined[field].setdefault(agent, []).append(good)
    return joined


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _by_name(given: Any, names: Names) -> dict[str, Any]:
    given = dict(given.items())
    return dict(zip((names.names[index] for index in names.indices(given)), given.values(), strict=True))


def _bounds(given: Any, names: Names, bids: Instance) -> dict[str, Any]:
    validate = seat_bounds if names.noun == "good" else load_bounds
    if hasattr(given, "items"):
        return {name: _range(raw) or raw for name, raw in _by_name(given, names).items()}
    if not _is_path(given) or _range(given):
        return dict.fromkeys(names.names, validate(_range(given) or given))
    if given != "-" and not os.path.lexists(given):
        forms = "a number, a range such as 2-3" + ", even" * (names.noun == "agent")
        raise InputError(f"{quote(os.fspath(given))} is not {forms} or the name of a file that exists.")
    found = term_sheets.read_bounds(given, names, validate, bids)
    _note_absent(found, names, "seats" if names.noun == "good" else "load", bids)
    return found


def _range(raw: object) -> list[str | None] | None:
    """From "3", "2-3" or "2-"."""
    match = _RANGE.fullmatch(raw.replace("..", "-")) if isinstance(raw, str) else None
    return match and [match[1], (match[3] or None) if match[2] else match[1]]


def _even_load(bids: Instance, seats: Mapping[str, Any]) -> tuple[int, int]:
    """The mean load rounded down and up. Where seats are a range: from the fewest seats and from the most."""
    count = max(1, len(bids.agents))
    with located("--seats"):
        bounds = [seat_bounds(seats.get(good, 1)) for good in bids.goods]
    fewest, most = sum(least for least, _ in bounds), sum(min(most, count) for _, most in bounds)
    low = fewest // count
    load = low, max(low, -(-max(fewest, most) // count))
    bids.notes += (f"an even load is {span(*load)}",)
    return load


def _pairs(given: Any, first: Names, second: Names, bids: Instance, take: term_sheets.Taker) -> None:
    if _is_path(given):
        term_sheets.read_pairs(given, first, second, bids, take)
        return
    if hasattr(given, "items"):
        given = [(name, other) for name, others in given.items() for other in expect_list(others, "goods")]
    pairs = [list(expect_list(pair, "two names")) for pair in expect_list(given, "pairs")]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("each pair must have two names.")
    for a, b in pairs:
        take((first.names[first.index(a)], second.names[second.index(b)]))


def _shares(given: Any, bids: Instance) -> dict[str, Any]:
    if hasattr(given, "items"):
        return _by_name(given, bids.agent_names)
    if not _is_path(given):
        raise InputError("expected each agent with her share, such as ana=2,ben=1, or the name of a file.")
    if isinstance(given, str) and "=" in given and not os.path.lexists(given):
        pairs = re.findall(r"([^=]*)=([^,]*),?", given)  # a name may hold a comma
        indices = bids.agent_names.indices([name for name, _ in pairs])
        if re.sub(r"[^=]*=[^,]*,?", "", given).strip():
            raise InputError("expected each agent with her share, such as ana=2,ben=1.")
        found = {bids.agents[index]: share for index, (_, share) in zip(indices, pairs, strict=True)}
    else:
        found = term_sheets.read_shares(given, bids)
    _note_absent(found, bids.agent_names, "entitlement", bids)
    return found


def _note_absent(found: Collection[str], names: Names, what: str, bids: Instance) -> None:
    if absent := [name for name in names.names if name not in found]:
        flag = "--entitlements" if what == "entitlement" else f"--{what}"
        default = "no limit" if what == "load" else "1"
        bids.notes += (
            f"CHECK: no {what} given for {plural(len(absent), names.noun)} ({listing(absent, 3)}); "
            f"unless the instance says otherwise, that means {default}. To settle it, add them to {flag}",
        )
