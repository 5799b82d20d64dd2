"""Adds what flags and side tables say to the terms that an input states."""

import os
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from efx_verified.formats.lists import sources
from efx_verified.formats.lists.flags import NAMING, TermFlags, written_range
from efx_verified.formats.lists.matching import Directory
from efx_verified.formats.lists.pairs import Taker, read_pairs
from efx_verified.formats.lists.quotas import quotas_of
from efx_verified.formats.lists.rosters import Roster
from efx_verified.formats.lists.sources import Sources, is_path
from efx_verified.formats.lists.table import Row
from efx_verified.formats.options import flag, fold
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, expect_list
from efx_verified.model.parsing_terms import load_bounds, parse_terms, seat_bounds
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, plural, quote, span

_FIELD_OF = {"seats": "seats", "load": "loads"}


class Joining:
    """A flag overrides the bounds and shares that it names, and adds to the other terms."""

    def __init__(
        self, bids: Instance, fields: dict[str, Any], flags: TermFlags, files: Sources, has_fixed_goods: bool
    ) -> None:
        self.has_fixed_goods = has_fixed_goods
        self.bids, self.fields, self.flags, self.files = bids, fields, flags, files
        self.notes = files.notes
        self.used = set(map(fold, flags.grouping()))
        self.rosters: list[tuple[str, Roster]] = []
        # For each pair, whether it is a conflict or a pin, and who says so.
        self.pairs = {
            (agent, good): (field, "the instance itself")
            for field in ("conflicts", "pins")
            for agent, goods in fields.get(field, {}).items()
            for good in goods
        }

    def finished(self) -> tuple[Instance, dict[str, Any]]:
        """The values with everyone who is listed, and all the fields of terms."""
        flags, fields = self.flags, self.fields
        self._take_lists()
        self._bounds("seats", "good")
        self._bounds("load", "agent")
        self._conflicts_and_pins()
        if flags.quotas is not None:
            # Alone, so that an error counts as she does.
            parse_terms({"quotas": flags.quotas}, self.bids.agent_names, self.bids.good_names)
            fields["quotas"] = [*fields.get("quotas", []), *expect_list(flags.quotas, "quotas")]
        if made := quotas_of(flags.rules(), self.bids, self.files, self.notes):
            fields["quotas"] = [*fields.get("quotas", []), *made]
        self._pairs("clashes", "good", fields.setdefault("clashes", []).append)
        self._entitlements()
        self.bids.notes += tuple(dict.fromkeys(self.notes))
        return self.bids, fields | ({"chores": flags.chores} if flags.chores else {})

    def _side(self, noun: str) -> Directory:
        return Directory.of(self.bids, noun)

    def _roster(self, given: Any, name: str, noun: str) -> Roster:
        kind = "list" if name.endswith("_list") else name
        return Roster(self.files.open(given), kind, self._side(noun), self.notes, self.used)

    def _take_lists(self) -> None:
        """First of all, so that every other term may speak of those whom they add."""
        listed: dict[str, set[str]] = {}
        for name, noun in NAMING.items():
            for given in self.flags.tables(name):
                with located(flag(name)):
                    self.rosters.append((name, roster := self._roster(given, name, noun)))
                self._refuse_other_goods(noun, roster.entries.new, f"{flag(name)} has", "they lack")
                self.bids = roster.joined_to(self.bids)
                if roster.entries.new and (self.flags.chores or self.fields.get("chores")):
                    roster.table.doubt(
                        f"no costs are known for {listing(roster.entries.new, 3)}, so they count as 0"
                    )
                if roster.flag == "list":
                    listed.setdefault(noun, set()).update(roster.entries.rows)
        for noun, names in listed.items():
            if absent := [name for name in self._side(noun).names if name not in names]:
                self._refuse_other_goods(noun, absent, "they have", "--good-list lacks")
                self.notes.append(
                    f"CHECK: --{noun}-list has no row for {plural(len(absent), noun)} "
                    f"({listing(absent, 5)}). Being in the answers is enough to take part. "
                    "Add the rows, correct the spelling, or delete the answers"
                )

    def _refuse_other_goods(self, noun: str, names: Sequence[str], has: str, lacks: str) -> None:
        if self.has_fixed_goods and noun == "good" and names:
            raise InputError(
                f"the ballots were made for another list: {has} {listing(names, 4)}, which {lacks}. "
                "Give the list that they were made for, or ask again."
            )

    def _bounds(self, role: str, noun: str) -> None:
        given, stated = getattr(self.flags, role), self.fields.setdefault(_FIELD_OF[role], {})
        names = self.bids.good_names if noun == "good" else self.bids.agent_names
        validate = seat_bounds if noun == "good" else load_bounds
        found: dict[str, Any] = {}
        for name, roster in self.rosters:
            if roster.side.noun == noun:
                with located(flag(name)):
                    found |= self._listed_bounds(roster, stated | found, validate)
        with located(flag(role)):
            if self.flags.tables(role):
                self._note_absent(found, names, role)
            elif hasattr(given, "items"):
                found |= {name: written_range(raw) or raw for name, raw in _by_name(given, names).items()}
            elif given is not None:
                if not (rest := [name for name in names.names if name not in found]) and found:
                    self.notes.append(
                        f"CHECK: {flag(role)} overrides the list's own numbers. To use those, drop it"
                    )
                    rest, found = list(names.names), {}
                elif found:
                    self.notes.append(f"{flag(role)} is for the {plural(len(rest), noun)} with no number")
                found |= dict.fromkeys(rest, self._for_all(given, role, validate, found))
        stated |= found
        added = (name for _, r in self.rosters if r.side.noun == noun for name in r.entries.new)
        if stated and not self.flags.tables(role) and (unbounded := set(added).difference(stated)):
            self._note_absent(set(names.names).difference(unbounded), names, role)

    def _listed_bounds(
        self, roster: Roster, earlier: Mapping[str, Any], validate: Callable[[Any], Any]
    ) -> dict[str, Any]:
        """A table that gives only the least keeps an earlier most. A blank row of a list yields to others."""
        has_flag = getattr(self.flags, roster.role) is not None
        if (columns := roster.bound_columns(is_wanted=not earlier and not has_flag)) is None:
            return {}
        unlimited = len(self.bids.agents) if roster.role == "seats" else None
        if columns.most is None and not earlier and unlimited:
            roster.table.note("it gives no most, so a good may take everyone")

        def read(name: str, row: Row) -> Any:
            least, most = columns.of(row)
            if roster.flag == "list" and (least, most) == (0, None) and (has_flag or name in earlier):
                return None
            if columns.most is None and most is None:
                least = load_bounds([least, None])[0]
                most = earlier[name][1] if name in earlier else unlimited and max(least, unlimited)
            return validate([least, most])

        return {name: pair for name, pair in roster.by_name(read).items() if pair is not None}

    def _for_all(
        self, given: Any, role: str, validate: Callable[[Any], Any], others: Mapping[str, Any]
    ) -> Any:
        if role == "load" and isinstance(given, str) and given.strip().lower() == "even":
            return even_load(self.bids, self.fields["seats"], others, self.notes)
        if is_path(given) and not written_range(given):
            forms = "a number, a range such as 2-3" + ", even" * (role == "load")
            raise InputError(f"{quote(os.fspath(given))} is not {forms} or the name of a file that exists.")
        return validate(written_range(given) or given)

    def _add_pair(self, field: str, origin: str, pair: tuple[str, str]) -> None:
        """No pair may be both. The error stands at the later of the two, and says where the other is from."""
        earlier, origin = self.pairs.setdefault(pair, (field, origin))
        if earlier != field:
            agent, good = map(quote, pair)
            clash = f"{good} is pinned to {agent}, but {origin} gives her a conflict with it"
            if earlier == "pins":
                clash = f"{agent} has a conflict with {good}, but {origin} pins it to her"
            raise InputError(f"{clash}. Drop the pin or the conflict.")

    def _conflicts_and_pins(self) -> None:
        for name, roster in self.rosters:
            with located(flag(name)):
                roster.pairs(
                    self._side("good" if roster.side.noun == "agent" else "agent"),
                    {role: partial(self._add_pair, f"{role}s", flag(name)) for role in ("conflict", "pin")},
                )
        for field in ("conflicts", "pins"):
            self._pairs(field, "agent", partial(self._add_pair, field, flag(field)))
            self.fields[field] = {}
        for (agent, good), (field, _) in self.pairs.items():
            self.fields[field].setdefault(agent, []).append(good)

    def _pairs(self, field: str, noun: str, take: Taker) -> None:
        """Of an agent or a good, and a good."""
        if (given := getattr(self.flags, field)) is None:
            return
        with located(flag(field)):
            for path in [given] if is_path(given) else self.flags.tables(field):
                source, goods = self.files.open(path), self._side("good")
                first_side, role = (goods, "clash") if noun == "good" else (self._side(noun), field[:-1])
                with located(source.name):
                    read_pairs(source, [first_side, goods], role, take, self.notes)
            if is_path(given) or isinstance(given, list):
                given = [] if is_path(given) else [pair for pair in given if not is_path(pair)]
            if hasattr(given, "items"):
                given = [
                    (name, other) for name, others in given.items() for other in expect_list(others, "goods")
                ]
            pairs = [list(expect_list(pair, "two names")) for pair in expect_list(given, "pairs")]
            if any(len(pair) != 2 for pair in pairs):
                raise InputError("each pair must have two names.")
            second = self.bids.good_names
            first = second if noun == "good" else self.bids.agent_names
            for a, b in pairs:
                take((first.names[first.index(a)], second.names[second.index(b)]))

    def _entitlements(self) -> None:
        given, agents = self.flags.entitlements, self.bids.agent_names
        stated = self.fields.setdefault("entitlements", {})
        for name, roster in self.rosters:
            if roster.side.noun == "agent":
                with located(flag(name)):
                    stated |= roster.shares()
        with located("--entitlements"):
            if hasattr(given, "items"):
                stated |= _by_name(given, agents)
            elif given is not None:
                stated |= (found := self._shares(given))
                self._note_absent(found, agents, "entitlement")

    def _shares(self, given: Any) -> dict[str, Any]:
        if not is_path(given):
            raise InputError(
                "expected each agent with her share, such as ana=2,ben=1, or the name of a file."
            )
        if not isinstance(given, str) or "=" not in given or sources.exists(given):
            return self._roster(given, "entitlements", "agent").shares()
        pairs = re.findall(r"([^=]*)=([^,]*),?", given)  # a name may hold a comma
        indices = self.bids.agent_names.indices([name for name, _ in pairs])
        if re.sub(r"[^=]*=[^,]*,?", "", given).strip():
            raise InputError("expected each agent with her share, such as ana=2,ben=1.")
        return {self.bids.agents[index]: share for index, (_, share) in zip(indices, pairs, strict=True)}

    def _note_absent(self, found: Collection[str], names: Names, what: str) -> None:
        if absent := [name for name in names.names if name not in found]:
            default = "no limit" if what == "load" else "1"
            self.notes.append(
                f"CHECK: no {what} given for {plural(len(absent), names.noun)} ({listing(absent, 3)}); "
                f"unless the instance says otherwise, that means {default}. "
                f"To settle it, add them to {flag('entitlements' if what == 'entitlement' else what)}"
            )


def _by_name(given: Any, names: Names) -> dict[str, Any]:
    given = dict(given.items())
    return dict(zip((names.names[index] for index in names.indices(given)), given.values(), strict=True))


def even_load(
    bids: Instance, seats: Mapping[str, Any], others: Mapping[str, Any], notes: list[str]
) -> tuple[int, int]:
    """The mean load rounded down and up. Where seats are a range: from the fewest seats and from the most.

    The `others` have loads of their own, and are taken to carry their most.
    """
    count = max(1, len(bids.agents))
    with located("--seats"):
        bounds = [seat_bounds(seats.get(good, 1)) for good in bids.goods]
    fewest, most = sum(least for least, _ in bounds), sum(min(most, count) for _, most in bounds)
    taken = sum(least if limit is None else limit for least, limit in others.values())
    fewest, most, count = max(0, fewest - taken), most - taken, count - len(others)
    low = fewest // count
    load = low, max(low, -(-max(fewest, most) // count))
    notes.append(f"an even load is {span(*load)}")
    return load
