"""The options that settle how an ambiguous file is read."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from efx_verified.model.numbers import Number, exact
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import inert, quote

CHOICES = {
    "goods_in": ("rows", "columns"),
    "decimal": ("point", "comma"),
    "totals": ("keep", "drop"),
    "unlisted": ("conflict", "zero"),
    "cells": ("values", "ranks", "costs"),
    "negative": ("zero",),
}
ROLES = (
    "names",
    "values",
    "ignore",
    "copies",
    "seats",
    "load",
    "conflict",
    "entitlement",
    "choice",
    "header",
)
SHEET_OPTIONS = ("goods_in", "columns", "decimal", "totals", "scores", "role", "cells", "negative")
CONFLICT = "conflict"
WORTH_NOTHING = ("no", "no answer", "no response", CONFLICT)


def fold(label: str) -> str:
    """A heading or a word bid, without its letter case, spacing and closing punctuation."""
    return " ".join(label.replace("_", " ").casefold().split()).rstrip(":. ")


@dataclass(frozen=True)
class Options:
    goods_in: str | None = None
    columns: Sequence[str | int] | None = None
    decimal: str | None = None
    totals: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    scores: Mapping[str, object] | None = None
    unlisted: str | None = None
    role: Mapping[str, str] | Sequence[str] | None = None
    cells: str | None = None
    negative: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"expected {' or '.join(choices)}.", flag(name))
        if self.columns is not None and (isinstance(self.columns, str) or len(set(self.columns)) != 3):
            raise InputError(
                "expected the headings or positions of three columns: agent, good and value.", "--columns"
            )
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError("expected one character.", "--delimiter")

    @cached_property
    def points(self) -> dict[str, Number]:
        """The scores, by folded word."""
        points = {}
        for word, score in (self.scores or {}).items():
            with located(f"--scores, {quote(str(word))}"):
                points[fold(str(word))] = exact(score)
        return points

    @cached_property
    def roles(self) -> dict[str, str]:
        """From a mapping, or from texts such as "Loan=ignore"."""
        given = [self.role] if isinstance(self.role, str) else self.role or {}
        pairs = (
            given.items()
            if isinstance(given, Mapping)
            else (str(text).rpartition("=")[::2] for text in given)
        )
        roles = {str(heading): str(role).strip().lower() for heading, role in pairs}
        for heading, role in roles.items():
            if role not in ROLES or not heading.strip():
                raise InputError(
                    f"expected HEADING=ROLE with one of {', '.join(ROLES)}, not {quote(role)}.", "--role"
                )
        return roles

    def allow_only(self, what: str, *names: str) -> None:
        """An option that would have no effect is refused, so that nobody relies on it."""
        for name in self.__dataclass_fields__:
            if getattr(self, name) is not None and name not in names:
                raise InputError(f"{flag(name)} does not apply to {what}.")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flag_with(name: str, argument: str) -> str:
    """The flag with its argument, ready for a shell."""
    return f"{flag(name)} {inert(shlex.quote(argument))}"
