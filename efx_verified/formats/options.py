"""The options that settle how an ambiguous file is read."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from efx_verified.model.numbers import Number, exact
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import inert, numeral, quote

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
    "least",
    "conflict",
    "pin",
    "entitlement",
    "choice",
    "header",
)
SHEET_OPTIONS = ("goods_in", "columns", "decimal", "totals", "scores", "role", "cells", "negative")
CONFLICT = "conflict"
WORTH_NOTHING = ("no", "no answer", "no response", CONFLICT)
_EACH_WORD_ONCE = "expected each word once, with its value, such as yes=2,maybe=1,no=conflict."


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
    scores: Mapping[Any, object] | str | None = None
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
    def _scores(self) -> dict[str, Number | None]:
        """By folded word, from a mapping or from text such as "yes=2,no=conflict". A conflict is None."""
        scores: dict[str, Number | None] = {}
        for word, score in _score_pairs({} if self.scores is None else self.scores):
            with located(f"--scores, {quote(word)}"):
                is_word = isinstance(score, str) and score.strip().isalpha()
                if is_word and fold(str(score)) != CONFLICT:
                    raise InputError(f"{quote(str(score))} is not a number, nor the word {CONFLICT}.")
                value = None if is_word else exact(score)
            if scores.setdefault(fold(word), value) != value:
                raise InputError(_EACH_WORD_ONCE, "--scores")
        return scores

    @cached_property
    def points(self) -> dict[str, Number]:
        """The scores that are numbers, by folded word."""
        return {word: score for word, score in self._scores.items() if score is not None}

    @cached_property
    def barring(self) -> list[str]:
        """The folded words and numbers whose score is "conflict"."""
        return [word for word, score in self._scores.items() if score is None]

    def scores_flag(self, more: Mapping[str, object]) -> str:
        """The flag with these scores and those that were given, since a second one replaces the first."""
        given = {word: CONFLICT if score is None else numeral(score) for word, score in self._scores.items()}
        return flag_with(
            "scores", ",".join(f"{word}={score}" for word, score in (given | dict(more)).items())
        )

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


def _score_pairs(scores: object) -> list[tuple[str, object]]:
    """In text, only a comma after a score ends a pair, so a word may have commas."""
    if isinstance(scores, str):
        parts = re.findall(r"(.*?)=([^=,]*)(?:,|$)|(.+)", scores.strip(), re.DOTALL)
        pairs: list[tuple[str, object]] = [(word, score.strip()) for word, score, _ in parts]
        if not pairs or len({fold(word) for word, _ in pairs}) < len(pairs):
            raise InputError(_EACH_WORD_ONCE, "--scores")
    elif hasattr(scores, "items"):
        pairs = [(str(word), score) for word, score in scores.items()]
    else:
        raise InputError(_EACH_WORD_ONCE, "--scores")
    if not all(fold(word) for word, _ in pairs):
        raise InputError(_EACH_WORD_ONCE, "--scores")
    return pairs


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flag_with(name: str, argument: str) -> str:
    """The flag with its argument, ready for a shell."""
    return f"{flag(name)}{'=' if argument.startswith('-') else ' '}{inert(shlex.quote(argument))}"
