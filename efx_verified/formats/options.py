"""The options that settle how an ambiguous file is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from efx_verified.model.numbers import Number, exact
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

CHOICES = {
    "goods_in": ("rows", "columns"),
    "decimal": ("point", "comma"),
    "totals": ("keep", "drop"),
    "unlisted": ("conflict", "zero"),
}
CONFLICT = "conflict"
WORTH_NOTHING = ("no", "no answer", "no response", CONFLICT)


def fold(label: str) -> str:
    """A heading or a word bid, without its letter case, spacing and closing punctuation."""
    return " ".join(label.replace("_", " ").casefold().split()).rstrip(":. ")


@dataclass(frozen=True)
class Options:
    goods_in: str | None = None
    columns: Sequence[str] | None = None
    decimal: str | None = None
    totals: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    scores: Mapping[str, object] | None = None
    unlisted: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"expected {' or '.join(choices)}.", flag(name))
        if self.columns is not None and (isinstance(self.columns, str) or len(set(self.columns)) != 3):
            raise InputError("expected the headings of three columns: agent, good and value.", "--columns")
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

    def allow_only(self, what: str, *names: str) -> None:
        """An option that would have no effect is refused, so that nobody relies on it."""
        for name in self.__dataclass_fields__:
            if getattr(self, name) is not None and name not in names:
                raise InputError(f"{flag(name)} does not apply to {what}.")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
