"""The flags and keywords that give terms, and the side tables that they name."""

import os
from dataclasses import replace
from typing import Any, NamedTuple, get_args

from efx_verified.formats.lists import sources
from efx_verified.formats.lists.bounds import written_range
from efx_verified.formats.lists.quotas import Rule, rules_in
from efx_verified.formats.lists.sources import is_path
from efx_verified.formats.options import Options
from efx_verified.model.terms import Per
from efx_verified.support.errors import InputError

NAMING = {"good_list": "good", "agent_list": "agent", "seats": "good", "load": "agent"}  # they may add names


class TermFlags(NamedTuple):
    seats: Any = None
    load: Any = None
    conflicts: Any = None
    clashes: Any = None
    chores: bool = False
    entitlements: Any = None
    pins: Any = None
    quotas: Any = None
    good_list: Any = None
    agent_list: Any = None
    per_agent: Any = None
    per_good: Any = None
    per_group: Any = None

    def rules(self) -> list[Rule]:
        given = zip(get_args(Per), (self.per_agent, self.per_good, self.per_group), strict=True)
        return [rule for per, texts in given for rule in rules_in(per, texts)]

    def grouping(self) -> list[str]:
        """The headings that quotas may name."""
        return [heading for rule in self.rules() for heading, _ in rule.readings()]

    def tables(self, name: str) -> list[Any]:
        """Those that one flag gives."""
        given = getattr(self, name)
        if name.endswith("_list"):
            return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
        is_even = name == "load" and isinstance(given, str) and given.strip().lower() == "even"
        return (
            [given]
            if is_path(given) and not (is_even or written_range(given)) and sources.exists(given)
            else []
        )

    def paths(self) -> list[str]:
        """Of the side tables, each as FILE or FILE#SHEET."""
        named = [
            table
            for name in (*NAMING, "conflicts", "clashes", "pins", "entitlements")
            for table in self.tables(name)
        ]
        named += (rule.path for rule in self.rules() if rule.path and sources.exists(rule.path))
        return [os.fspath(path) for path in named if is_path(path)]


def with_costs_as_chores(options: Options, flags: TermFlags) -> tuple[Options, TermFlags]:
    """--chores and --cells costs are one flag."""
    if flags.chores and options.cells not in (None, "costs"):
        raise InputError(
            f"--chores says that the numbers are costs, and --cells that they are {options.cells}. "
            "Choose one."
        )
    chores = flags.chores or options.cells == "costs"
    return replace(options, cells="costs") if chores else options, flags._replace(chores=chores)
