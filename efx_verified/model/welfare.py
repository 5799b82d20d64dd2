"""Measures of how good an allocation is. Each rises with every agent's value."""

import math
from collections.abc import Callable, Sequence

from efx_verified.model.numbers import Number

Score = tuple[Number, ...]


def nash(values: Sequence[Number]) -> Score:
    """First the number of agents with positive value, then the product of their values."""
    positive = [value for value in values if value]
    return len(positive), math.prod(positive)


WELFARE: dict[str, Callable[[Sequence[Number]], Score]] = {
    "nash": nash,
    "utilitarian": lambda values: (sum(values),),
    "egalitarian": lambda values: (min(values, default=0),),
}
