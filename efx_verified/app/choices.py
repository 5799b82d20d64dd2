"""What the page asks for, as arguments of the API and as the `efx solve` command that does the same."""

import re
import shlex
from dataclasses import dataclass, field
from typing import Any

from efx_verified.formats.lists.flags import TermFlags
from efx_verified.formats.loading import instance_in
from efx_verified.formats.options import Options, flag
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT
from efx_verified.support.text import quote

_READING = {
    "goods_in",
    "columns",
    "cells",
    "decimal",
    "totals",
    "negative",
    "delimiter",
    "encoding",
    "sheet",
    "unlisted",
}
_SOLVING = {"seed": 0, "time_limit": DEFAULT_TIME_LIMIT, "envy_free": False, "relax": False, "partial": False}
_BOUNDS = re.compile(r"([0-9]{1,9})(-([0-9]{1,9})?)?")
_SHARE = re.compile(r"[0-9]+([./][0-9]+)?")


@dataclass(frozen=True)
class Choices:
    """No text of a request reaches an argument that could take it for a path."""

    name: str  # of the file, for its suffix and for messages
    reading: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    scores: dict[str, str] = field(default_factory=dict)
    ignore_constraints: bool = False
    seats: str = ""
    load: str = ""
    shares: dict[str, str] = field(default_factory=dict)
    solving: dict[str, Any] = field(default_factory=dict)
    wants_values: bool = False  # back as a download, since the page made the file

    def __post_init__(self) -> None:
        texts = [self.name, self.seats, self.load]
        texts += (
            text for part in (self.reading, self.roles, self.scores, self.shares) for text in part.values()
        )
        known = self.reading.keys() <= _READING and self.solving.keys() <= _SOLVING.keys()
        if not known or not all(isinstance(text, str) for text in texts):
            raise TypeError

    def options(self) -> Options:
        given: dict[str, Any] = {**self.reading, "role": self.roles or None, "scores": self.scores or None}
        if "columns" in given:
            given["columns"] = given["columns"].split(",")
        return Options(**given)

    def instance(self, data: bytes, with_terms: bool = True) -> Instance:
        flags = TermFlags()
        if with_terms:
            load = self.load if self.load == "even" else _bounds(self.load)
            flags = TermFlags(_bounds(self.seats), load, entitlements=self._entitlements())
        return instance_in(lambda: data, self._file(), self.options(), flags, bool(self.ignore_constraints))

    def _entitlements(self) -> dict[str, str] | None:
        for agent, share in self.shares.items():
            if not _SHARE.fullmatch(share):
                raise InputError(f"the share of {quote(agent)} must be a number, such as 2 or 0.5.")
            if "=" in agent:
                raise InputError(f"a name with = cannot have a share here. Rename {quote(agent)}.")
        return self.shares or None

    def _file(self) -> str:
        name = re.split(r"[/\\]", self.name)[-1] or "values"
        return f"./{name}" if name.startswith("-") else name

    def command(self) -> str:
        given: list[tuple[str, Any]] = [
            *self.reading.items(),
            *(("role", f"{line}={role}") for line, role in self.roles.items()),
            ("scores", _pairs(self.scores)),
            ("ignore_constraints", bool(self.ignore_constraints)),
            ("seats", self.seats),
            ("load", self.load),
            ("entitlements", _pairs(self.shares)),
            *((name, value) for name, value in self.solving.items() if value != _SOLVING[name]),
        ]
        words = ["efx", "solve", self._file()]
        for name, value in given:
            if value is True:
                words.append(flag(name))
            elif value is not False and (text := "tab" if value == "\t" else str(value)):
                words += [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
        return shlex.join([*words, "-o", "certificate.json"])


def _pairs(mapping: dict[str, str]) -> str:
    return ",".join(f"{key}={value}" for key, value in mapping.items())


def _bounds(text: str) -> tuple[int, int | None] | None:
    if not text:
        return None
    if not (match := _BOUNDS.fullmatch(text)):
        raise InputError(f"{quote(text)} is not a whole number, or a range such as 2-3.")
    return int(match[1]), None if match[2] == "-" else int(match[3] or match[1])
