"""How an allocation looks to each agent."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number, from_units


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


def values_less_each(instance: Instance, agent: int, bundle: Sequence[int]) -> dict[int, Number]:
    """The agent's value of the bundle without each of its goods. One stands for all that are not her edges.

    `bundle` is in increasing order. Many may envy one large bundle, so only her edges in it are visited.
    """
    valuation, edges = instance.valuations[agent], instance.graph.edges_at[agent]
    share, strays = list[int](), list[int]()
    if len(bundle) <= len(edges):
        for good in bundle:
            (share if contains(edges, good) else strays).append(good)
    else:
        share = [good for good in edges if contains(bundle, good)]
        strays = [next(good for good in bundle if not contains(edges, good))]
    rests = valuation.values_less_each(sorted(share + strays[:1]))
    return {good: from_units(rest, valuation.scale) for good, rest in rests.items()}


def contains(ordered: Sequence[int], member: int) -> bool:
    position = bisect_left(ordered, member)
    return position < len(ordered) and ordered[position] == member
