"""How an allocation looks to each agent."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number, from_units
from efx_verified.model.valuations import Additive


class View(NamedTuple):
    agent: int
    own: Number
    others: dict[int, Number]  # her value of each other bundle, where positive

    @property
    def envied(self) -> list[int]:
        """Those whom she envies, the most envied first."""
        return sorted(
            (j for j, value in self.others.items() if value > self.own), key=lambda j: (-self.others[j], j)
        )


def views(instance: Instance, bundles: Bundles) -> Iterator[View]:
    holder = {good: agent for agent, bundle in enumerate(bundles) for good in bundle}
    for agent, edges in enumerate(instance.graph.edges_at):
        shares = defaultdict(list)
        for good in edges:
            if good in holder:
                shares[holder[good]].append(good)
        values = {other: instance.worth(agent, share) for other, share in shares.items()}
        yield View(agent, values.pop(agent, 0), {other: value for other, value in values.items() if value})


def values_less_each(instance: Instance, agent: int, bundle: Collection[int]) -> dict[int, Number]:
    """The agent's value of the bundle without each of its goods."""
    valuation, goods = instance.valuations[agent], sorted(bundle)
    share = set(goods).intersection(instance.graph.edges_at[agent]) if len(goods) > 8 else set(goods)
    whole = valuation.value(share)

    def without(good: int) -> Number:
        if isinstance(valuation, Additive):
            return whole - valuation.weights.get(good, 0)
        return valuation.value(share - {good}) if good in share else whole

    return {good: from_units(without(good), valuation.scale) for good in goods}
