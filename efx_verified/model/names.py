"""Names of agents and goods, and the indices that stand for them."""

import difflib
import numbers
import unicodedata
from collections.abc import Collection, Iterable, KeysView, Mapping, Sequence, ValuesView
from functools import cached_property
from itertools import count
from operator import itemgetter
from typing import Any

from efx_verified.model.lookalikes import about_twins
from efx_verified.model.numbers import Numeral, kind_of
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

MAX_NAME_LENGTH = 1000


def clean_name(raw: object) -> str:
    """Names that differ only by surrounding spaces or Unicode normalisation are one name."""
    if isinstance(raw, str) and not isinstance(raw, Numeral):
        name = str(raw).strip()
    elif isinstance(raw, numbers.Integral) and not isinstance(raw, bool) and int(raw).bit_length() < 256:
        name = str(raw)
    else:
        raise InputError(f"expected a name, found {kind_of(raw)}.")
    if not name:
        raise InputError("a name is empty.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"the name {quote(name)} is longer than {MAX_NAME_LENGTH:,} characters.")
    if name.isascii():
        return name
    try:
        name.encode()
    except UnicodeEncodeError:
        raise InputError(f"the name {quote(name)} is not valid Unicode text.") from None
    return unicodedata.normalize("NFC", name)


def _are_clean(raws: list[Any]) -> bool:
    """A quick test, for long lists, that `clean_name` would change and refuse nothing."""
    if set(map(type, raws)) != {str} or list(map(str.strip, raws)) != raws or not all(raws):
        return False
    joined = " ".join(raws)
    return (
        joined.isprintable()
        and unicodedata.is_normalized("NFC", joined)
        and max(map(len, raws)) <= MAX_NAME_LENGTH
    )


class Names:
    """The agents or the goods of an instance, in their order of first appearance."""

    def __init__(self, noun: str, declared: Iterable[object] = (), *, growing: bool = False) -> None:
        """If the list is `growing`, each new name that is looked up joins it."""
        self.noun = noun
        self.names: list[str] = []
        self._open = True
        raws: list[Any] = list(declared)
        if _are_clean(raws) and len(index := dict(zip(raws, count()))) == len(raws):
            self.names, self._index = raws, index
        elif raws:
            self.indices(raws)
        self._open = growing

    @classmethod
    def verbatim(cls, noun: str, distinct: Iterable[str]) -> "Names":
        """Names that are known to differ, as they stand. It puts off indexing them until one is looked up."""
        names = cls(noun)
        names.names = list(distinct)
        return names

    @classmethod
    def if_clean(cls, noun: str, distinct: list[Any]) -> "Names | None":
        return cls.verbatim(noun, distinct) if _are_clean(distinct) else None

    @cached_property
    def _index(self) -> dict[object, int]:
        return dict(zip(self.names, count()))

    def has(self, name: str) -> bool:
        return name in self._index

    def index(self, raw: object) -> int:
        name = raw if type(raw) is str and raw in self._index else clean_name(raw)
        found = self._index.get(name)
        if found is None:
            if not self._open:
                raise InputError(f"there is no {self.noun} {quote(name)}.{suggestion(name, self.names)}")
            found = self._index[name] = len(self.names)
            self.names.append(name)
        return found

    def indices(self, raws: Collection[object]) -> list[int]:
        """The indices of names that must all differ."""
        try:
            found = list(map(self._index.__getitem__, raws))
        except (KeyError, TypeError):
            found = [self.index(raw) for raw in raws]
        if len(set(found)) < len(found):
            spellings: dict[int, object] = {}
            for index, raw in zip(found, raws, strict=True):
                if index in spellings:
                    raise InputError(self.listed_twice(spellings[index], raw))
                spellings[index] = raw
        return found

    def listed_twice(self, first: object, second: object) -> str:
        """Why these two spellings of one name cannot both stand."""
        words = f"the {self.noun} {quote(self.names[self.index(first)])} is listed twice"
        if str(first) == str(second):
            return f"{words}."
        return f"{words}: {about_twins(str(first), str(second))}, and are read as one name."

    def index_sets(self, lists: Collection[Any]) -> list[tuple[int, ...]] | None:
        """Sorted indices for many lists at once, or None if one of them needs a closer look."""
        lookup = self._index.__getitem__
        try:
            found = [tuple(sorted(set(map(lookup, raws)))) for raws in lists]
        except (KeyError, TypeError):
            return None
        plain = {list}.issuperset(map(type, lists)) and sum(map(len, found)) == sum(map(len, lists))
        return found if plain else None


def pick(names: Sequence[str], indices: Collection[int]) -> Sequence[str]:
    """The names at these indices. Fetching them in one call lets their cache misses overlap."""
    return itemgetter(*indices)(names) if len(indices) > 1 else [names[index] for index in indices]


def suggestion(name: str, choices: Collection[str]) -> str:
    """A sentence that offers the closest choice, if one is close and there are few enough to compare."""
    close = difflib.get_close_matches(name, list(choices), n=1) if len(choices) * len(name) < 50_000 else []
    return f" Did you mean {quote(close[0])}?" if close else ""


def expect_list(raw: object, of: str) -> Collection[Any]:
    if isinstance(raw, list | tuple | range | KeysView | ValuesView):
        return raw
    if getattr(raw, "ndim", 0) == 1 and hasattr(raw, "tolist"):  # NumPy's and pandas' lists
        return list(raw.tolist())
    if isinstance(raw, set | frozenset):
        return sorted(raw, key=str)  # a set's own order changes between runs
    raise InputError(f"expected a list of {of}, found {kind_of(raw)}.")


def expect_object(raw: object, of: str) -> Mapping[Any, Any]:
    if type(raw) is dict or isinstance(raw, Mapping):
        return raw
    raise InputError(f"expected an object of {of}, found {kind_of(raw)}.")


def expect_fields(raw: object, *fields: str) -> Mapping[str, Any]:
    """An object with exactly these fields."""
    if type(raw) is dict and len(raw) == len(fields) and all(field in raw for field in fields):
        return raw
    wanted = ", ".join(map(quote, fields))
    found = expect_object(raw, wanted)
    for field in found:
        if field not in fields:
            raise InputError(f"unknown field {quote(str(field))}. The fields here are {wanted}.")
    for field in fields:
        if field not in found:
            raise InputError(f"the field {quote(field)} is missing.")
    return found
