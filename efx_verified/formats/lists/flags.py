"""The flags and keywords that give terms, and the side tables that they name."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, get_args

from efx_verified.formats.lists import sources
from efx_verified.formats.lists.sources import is_path
from efx_verified.formats.options import Options
from efx_verified.model.names import expect_list
from efx_verified.model.terms import Per
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

NAMING = {"good_list": "good", "agent_list": "agent", "seats": "good", "load": "agent"}  # they may add names
PAIRS = ("conflicts", "clashes", "pins")  # a list of pairs may hold the paths of tables too
_EXAMPLES = {"agent": "Round=1", "good": "Class=0-4 or Rank:senior=1-", "group": "Supervisor=0-4"}
_RANGE = re.compile(r"\s*(-?[0-9.]+)\s*(?:([-\u2013]|\.\.)\s*([0-9.]*))?\s*")


def written_range(raw: object) -> list[str | None] | None:
    """From "3", "2-3" or "2-"."""
    match = _RANGE.fullmatch(raw.replace("..", "-")) if isinstance(raw, str) else None
    return match and [match[1], (match[3] or None) if match[2] else match[1]]


class Rule(NamedTuple):
    per: Per
    column: str  # or COLUMN:VALUE
    bounds: Any  # a range, a path, or a mapping from values to ranges

    @property
    def path(self) -> str | None:
        is_file = sources.is_path(self.bounds) and not written_range(self.bounds)
        return os.fspath(self.bounds) if is_file else None

    def readings(self) -> Iterator[tuple[str, str | None]]:
        """The heading and the value. Either may hold a colon."""
        yield self.column, None
        for colon in re.finditer(":", self.column):
            yield self.column[: colon.start()], self.column[colon.end() :].strip()


def rules_in(per: Per, given: Any) -> list[Rule]:
    """From texts such as "Round=1", or a mapping from columns to bounds."""
    if hasattr(given, "items"):
        return [Rule(per, str(column), raw) for column, raw in given.items()]
    rules = []
    with located(f"--per-{per}"):
        for text in (
            [] if given is None else [given] if isinstance(given, str) else expect_list(given, "texts")
        ):
            cuts = [
                (str(text)[: sign.start()], str(text)[sign.end() :]) for sign in re.finditer("=", str(text))
            ]
            column, raw = next(
                (cut for cut in cuts if sources.exists(cut[1])), cuts[-1] if cuts else ("", "")
            )
            if not column.strip() or not raw.strip():
                raise InputError(f"expected COLUMN=RANGE, such as {_EXAMPLES[per]}, not {quote(str(text))}.")
            rules.append(Rule(per, column.strip(), raw))
    return rules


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
    divisible: Any = None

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
        if name in PAIRS and isinstance(given, list):
            return list(filter(is_path, given))
        is_even = name == "load" and isinstance(given, str) and given.strip().lower() == "even"
        return (
            [given]
            if is_path(given) and not (is_even or written_range(given)) and sources.exists(given)
            else []
        )

    def paths(self) -> list[str]:
        """Of the side tables, each as FILE or FILE#SHEET."""
        named = [table for name in (*NAMING, *PAIRS, "entitlements") for table in self.tables(name)]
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
