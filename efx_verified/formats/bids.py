"""Additive values as they are collected from a file, and the instance that they make."""

import re

from efx_verified.formats.terms import Read
from efx_verified.model.instance import Instance
from efx_verified.model.names import clean_name
from efx_verified.model.numbers import Number
from efx_verified.support.errors import InputError
from efx_verified.support.text import plural, quote

MAX_COPIES = 100_000
MAX_EXPANDED = 2_000_000  # agents, goods and values that copies or counts of voters may expand to


class Bids:
    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self.values: dict[str, dict[str, Number]] = {}
        self.copies: dict[str, int] = {}  # has every good
        self.conflicts: set[tuple[str, str]] = set()  # marked with that word
        self.unlisted: set[tuple[str, str]] = set()  # conflicts by omission
        self.good_noun = ""

    def add_agent(self, label: str) -> str:
        if (name := clean_name(str(label))) in self.values:
            raise InputError(f"the agent {quote(name)} is listed twice.")
        self.values[name] = {}
        return name

    def add_good(self, label: str) -> str:
        if (name := clean_name(str(label))) in self.copies:
            raise InputError(f'the good {quote(name)} is listed twice. For identical goods, give "copies".')
        self.copies[name] = 1
        return name

    def set_copies(self, good: str, cell: str) -> None:
        match = re.fullmatch(r"([0-9]{1,9})(?:[.,]00?)?", cell)
        count = int(match[1]) if match else 0
        if not 1 <= count <= MAX_COPIES:
            raise InputError(f"copies must be a whole number from 1 to {MAX_COPIES:,}, not {quote(cell)}.")
        self.copies[good] = count

    def read(self) -> Read:
        if not self.values or not self.copies:
            raise InputError("the table has no agents or no goods.")
        values, goods, conflicts = self.values, list(self.copies), self.conflicts
        if repeated := sum(count > 1 for count in self.copies.values()):
            if sum(self.copies[good] for row in [goods, *values.values()] for good in row) > MAX_EXPANDED:
                raise InputError(
                    f"with their copies, the goods have more than the limit of {MAX_EXPANDED:,} values."
                )
            each = {g: [f"{g} #{k + 1}" for k in range(n)] if n > 1 else [g] for g, n in self.copies.items()}
            values = {
                agent: {c: v for good, v in row.items() for c in each[good]} for agent, row in values.items()
            }
            goods = [copy for good in goods for copy in each[good]]
            conflicts = {(agent, copy) for agent, good in conflicts for copy in each[good]}
            self.notes.append(f"{plural(repeated, 'good')} with copies")
        instance = Instance.from_values(values, goods=goods)
        instance.good_noun = self.good_noun
        barred: dict[str, list[str]] = {}
        for agent, good in conflicts | self.unlisted:
            barred.setdefault(agent, []).append(good)
        if not barred:
            return Read(instance)
        return Read(instance, {"conflicts": barred}, ["conflicts"], marked=conflicts)
