"""Turns whole rows of spelled numbers into integers and back. A large table repeats few spellings."""

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache, partial
from typing import Any, TypeVar

from efx_verified.model.numbers import Number, common_multiple, in_units, to_json

K = TypeVar("K")
V = TypeVar("V")

_MOST_REMEMBERED = 1 << 17
_MOST_SCALES = 8


class Memo(dict[K, V]):
    """A function's recent results, at the speed of a dictionary. Equal results become one object."""

    def __init__(self, function: Callable[[K], V]) -> None:
        self._function = function

    def __missing__(self, key: K) -> V:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        self[key] = result = self._function(key)
        return result

    def of_each(self, keys: Iterable[K]) -> list[V]:
        return list(map(self.__getitem__, keys))


class Scaler:
    """Spellings that are equal must stand for the same number."""

    def __init__(self, read: Callable[[Any], Number]) -> None:
        numbers = Memo(read)
        self._denominators: Memo[Any, int] = Memo(lambda spelling: numbers[spelling].denominator)
        self._at_scale: Callable[[int], Memo[Any, int]] = lru_cache(_MOST_SCALES)(
            lambda scale: Memo(lambda spelling: in_units(numbers[spelling], scale))
        )

    def denominators(self, row: Iterable[Any]) -> set[int]:
        return set(map(self._denominators.__getitem__, row))

    def units(self, row: Iterable[Any], scale: int) -> list[int]:
        return self._at_scale(scale).of_each(row)

    def scaled(self, row: Collection[Any]) -> tuple[list[int], int]:
        """The numbers as integers, and the least scale that makes them so."""
        scale = common_multiple(self.denominators(row))
        return self.units(row, scale), scale


@lru_cache(_MOST_SCALES)
def _spellings(scale: int) -> Memo[int, int | str]:
    return Memo(partial(to_json, scale=scale))


def spelled(units: Collection[int], scale: int) -> Collection[int | str]:
    """`to_json` of each."""
    return units if scale == 1 else _spellings(scale).of_each(units)
