"""Measures of how good an allocation is. Each rises with every agent's value."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from efx_verified.model.instance import Bundles, Instance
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


class Inclusion(NamedTuple):
    """What comes before the total under constraints: that few agents and goods are left out."""

    floor: Number | None = None


def left_out(instance: Instance, bundles: Bundles, floor: Number | None = None) -> int:
    """The agents who value something but get none of it, and the goods that are poorly served."""
    pairs = zip(instance.valuations, bundles, strict=True)
    agents = sum(
        not valuation.value(bundle) and bool(valuation.valued_goods()) for valuation, bundle in pairs
    )
    return agents + poorly_served(instance, bundles, floor, range(len(instance.goods)))


def poorly_served(instance: Instance, bundles: Bundles, floor: Number | None, goods: Iterable[int]) -> int:
    """How many of the goods have holders whose values add up to less than the floor.

    With no floor: how many are held, and valued by someone, but by none of their holders.
    """
    sums: dict[int, Number] = {}
    for agent, bundle in enumerate(bundles):
        for good in bundle:
            sums[good] = sums.get(good, 0) + instance.worth(agent, (good,))
    if floor is not None:
        return sum(sums.get(good, 0) < floor for good in goods)
    edges, valuations = instance.graph.edges, instance.valuations
    return sum(sums.get(g) == 0 and any(valuations[a].value((g,)) for a in edges[g]) for g in goods)
