"""Quotas from a column of the goods or of the agents: --per-agent, --per-good and --per-group."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from efx_verified.formats.lists import bounds, sources
from efx_verified.formats.lists.entries import entries_of
from efx_verified.formats.lists.flags import Rule, written_range
from efx_verified.formats.lists.matching import Directory, near_misses, squeeze
from efx_verified.formats.lists.table import Table
from efx_verified.formats.options import fold
from efx_verified.formats.sheets.cell_kinds import is_error
from efx_verified.model.instance import Instance
from efx_verified.model.names import suggestion
from efx_verified.model.parsing_terms import load_bounds
from efx_verified.model.terms import Load, Per, members_of
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, plural, quote


def quotas_of(
    rules: list[Rule], bids: Instance, files: sources.Sources, notes: list[str]
) -> list[dict[str, Any]]:
    """In the order of the rules, and then of the values. A rule for one value overrules that for all."""
    columns: dict[tuple[Per, str], _Column] = {}
    for rule in rules:
        with located(f"--per-{rule.per}"):
            heading, value = _heading(rule, bids)
            if (rule.per, heading) not in columns:
                columns[rule.per, heading] = _Column(rule.per, heading, _side(rule.per, bids), notes)
            columns[rule.per, heading].bound(rule, value, files)
    return [quota for column in columns.values() for quota in column.quotas()]


def _side(per: Per, bids: Instance) -> Directory:
    return Directory.of(bids, "agent" if per == "good" else "good")


def _heading(rule: Rule, bids: Instance) -> tuple[str, str | None]:
    def headings(per: Per) -> dict[str, str]:
        return {fold(heading): heading for row in _side(per, bids).details.values() for heading in row}

    known, noun = headings(rule.per), _side(rule.per, bids).noun
    for heading, value in rule.readings():
        if fold(heading) in known:
            return known[fold(heading)], value
    heading = rule.column.partition(":")[0]
    if fold(heading) in headings("agent" if rule.per == "good" else "good"):
        advice = " It is a column of the " + (
            "goods, which --per-agent and --per-group take."
            if noun == "agent"
            else "agents, which --per-good takes."
        )
    elif known:
        advice = suggestion(heading, known.values()) or f" They have {listing(list(known.values()))}."
    else:
        advice = f" Give a file that has it as --{noun}-list."
    raise InputError(f"the {noun}s have no column {quote(heading)} with anything in it.{advice}")


def _in_natural_order(value: str) -> tuple[list[tuple[int, str]], str]:
    parts = re.findall(r"[0-9]+|[^0-9]+", value.casefold())
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if "0" <= part[0] <= "9" else (1 << 30, part)
        for part in parts
    ], value


class _Column:
    """The members of each value in one column, and their bounds."""

    def __init__(self, per: Per, heading: str, side: Directory, notes: list[str]) -> None:
        self.per, self.heading, self.side, self.notes = per, heading, side, notes
        self.cells = {name: side.details.get(name, {}).get(heading, "") for name in side.names}
        self.members = self._members()
        self.values = Directory(heading, list(self.members), {})
        self.general: dict[str, Load] = {}
        self.special: dict[str, Load] = {}
        self.is_whole = False  # whether a rule is for every value

    def _members(self) -> dict[str, list[str]]:
        """A cell lists several values if it has a semicolon, or if one of its parts also stands alone."""
        alone = set(map(squeeze, self.cells.values()))
        members: dict[str, dict[str, None]] = {}
        spellings: dict[str, Counter[str]] = {}
        for name, cell in self.cells.items():
            if is_error(cell):
                raise InputError(
                    f"{quote(name)} has a spreadsheet's error, {cell}, under {quote(self.heading)}."
                )
            parts = [part.strip() for part in re.split(r"[;\n]" if ";" in cell else r"[,\n]| [&+/] ", cell)]
            is_list = ";" in cell or any(squeeze(part) in alone for part in parts if part)
            for value in filter(None, parts if is_list else [cell]):
                members.setdefault(squeeze(value), {})[name] = None
                spellings.setdefault(squeeze(value), Counter())[value] += 1
        named = {
            max(sorted(seen), key=seen.__getitem__): list(members[key]) for key, seen in spellings.items()
        }
        return {value: named[value] for value in sorted(named, key=_in_natural_order)}

    def _value(self, text: str) -> str:
        if not (found := self.values.find(text).names):
            raise InputError(
                f"no {self.side.noun} has {quote(text)} under {quote(self.heading)}. "
                f"The values there are {listing(list(self.members))}."
            )
        return found[0]

    def bound(self, rule: Rule, value: str | None, files: sources.Sources) -> None:
        if rule.path is not None:
            if not sources.exists(rule.path):
                raise InputError(
                    f"{quote(rule.path)} is not a number, a range such as 0-4 "
                    "or the name of a file that exists."
                )
            found = self._from_table(files.open(rule.path))
        elif isinstance(rule.bounds, Mapping):
            found = {self._value(str(text)): _bounds(raw) for text, raw in rule.bounds.items()}
        else:
            found = dict.fromkeys(self.members, _bounds(rule.bounds))
        if value is not None:
            found = {name: found[name] for name in [self._value(value)] if name in found}
        self.is_whole |= value is None
        is_special = value is not None or rule.path is not None or isinstance(rule.bounds, Mapping)
        given = self.special if is_special else self.general
        for name, pair in found.items():
            if given.setdefault(name, pair) != pair:
                raise InputError(f"{quote(self._name(name))} is given two ranges. Keep one.")

    def _from_table(self, source: sources.Source) -> dict[str, Load]:
        with located(source.name):
            table = Table(source, "numbers", [self.values], self.notes)
            table.allow_roles("seats", "load", "least")
            entries = entries_of(table, self.values, may_add=True)
            role = "load" if table.with_role("load") else "seats"
            columns = bounds.bound_columns(table, entries.free, role, needed=True)
            assert columns is not None
            found = {}
            for name, row in entries.rows.items():
                with located(f"row {row.number}"):
                    found[name] = load_bounds(columns.of(row))
        if entries.new:
            tell = table.doubt if any(found[name][0] for name in entries.new) else table.note
            tell(f"no {self.side.noun} has {listing(entries.new, 5)} under {quote(self.heading)}")
        return {name: pair for name, pair in found.items() if name in self.members}

    def _name(self, value: str) -> str:
        return value if value.casefold().startswith(self.heading.casefold()) else f"{self.heading}: {value}"

    def quotas(self) -> list[dict[str, Any]]:
        given, flag, heading = self.general | self.special, f"--per-{self.per}", quote(self.heading)
        doubts = [
            f"{quote(value)} and {quote(other)} under {heading} count as two. "
            "If they are one, correct the spelling"
            for value, other in near_misses(given, self.members, 0.85).items()
            if value < other or other not in given
        ][:3]
        if self.is_whole and (blank := [name for name, cell in self.cells.items() if not cell]):
            doubts.append(
                f"{flag} does not count {plural(len(blank), self.side.noun)} with nothing under {heading} "
                f"({listing(blank, 3)}). If it should, fill that in"
            )
        if self.is_whole and (free := [value for value in self.members if value not in given]):
            doubts.append(
                f"{flag} gives no bounds for {listing(free, 3)} under {heading}. If it should, add them"
            )
        sizes = [
            f"{value} ({plural(len(members), self.side.noun)})"
            for value, members in self.members.items()
            if value in given
        ]
        self.notes.append(f"{flag} goes by {heading}: {listing(sizes, 4)}")
        self.notes += (f"CHECK: {doubt}" for doubt in doubts)
        return [
            {
                "name": self._name(value),
                "per": self.per,
                members_of(self.per): members,
                "bounds": given[value],
            }
            for value, members in self.members.items()
            if value in given
        ]


def _bounds(raw: object) -> Load:
    return load_bounds(written_range(raw) or raw)
