"""What envy, feasibility and waste mean for one instance.

Heuristics, the audit and explanations all ask here. The checker and the exact back ends state the rules for
themselves.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from efx_verified.model.counts import Count, Tally, counts_of
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number, common_denominator, from_units, in_units
from efx_verified.model.valuations import Additive, KDemand, Valuation

Sets = Sequence[Set[int]]  # for each agent, her goods
_NONE: frozenset[int] = frozenset()


class View(NamedTuple):
    """How an allocation looks to one agent."""

    agent: int
    own: Number  # here and in the others' bundles, pins are set aside
    others: dict[int, Number]  # what she could make of each other bundle, where that is positive


class Envy(NamedTuple):
    """A bundle outweighs what is fair: the other's, or with chores the agent's own."""

    agent: int
    other: int
    weight: Number
    fair: Number  # the most that it could weigh without envy
    rests: dict[int, Number]  # its weight less each good that counts as removed

    @property
    def mildest(self) -> int:
        """The good whose removal helps least. EFX turns on it."""
        return max(self.rests, key=self.rests.__getitem__)

    @property
    def harshest(self) -> int:
        """The good whose removal helps most. EF1 turns on it."""
        return min(self.rests, key=self.rests.__getitem__)

    @property
    def breaks_efx(self) -> bool:
        return self.rests[self.mildest] > self.fair


class Rules:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.terms = instance, instance.terms
        self.chores = self.terms.chores
        scale = common_denominator(self.terms.entitlements.values())
        self.shares = [in_units(self.terms.entitlements.get(a, 1), scale) for a in instance.graph.vertices]

    # Feasibility

    @cached_property
    def seats(self) -> list[tuple[int, int]]:
        return [self.terms.seats_of(good) for good in range(len(self.instance.goods))]

    @cached_property
    def loads(self) -> list[tuple[int, int]]:
        return [self.terms.load_of(agent, len(self.instance.goods)) for agent in self.instance.graph.vertices]

    def conflicts(self, agent: int) -> Set[int]:
        return self.terms.conflicts.get(agent, _NONE)

    def pins(self, agent: int) -> Set[int]:
        return self.terms.pins.get(agent, _NONE)

    def clashing(self, good: int) -> Set[int]:
        return self.terms.clashing.get(good, _NONE)

    def holders(self, bundles: Bundles) -> list[list[int]]:
        holders: list[list[int]] = [[] for _ in self.instance.goods]
        for agent, bundle in enumerate(bundles):
            for good in bundle:
                holders[good].append(agent)
        return holders

    @cached_property
    def counts(self) -> list[Count]:
        return counts_of(self.instance)

    def tally(self, bundles: Bundles) -> Tally:
        return Tally(self.instance, self.counts, bundles)

    # Envy

    def unpinned(self, agent: int, bundle: Set[int]) -> Set[int]:
        """What fairness looks at in her bundle."""
        return bundle - pins if (pins := self.pins(agent)) else bundle

    @cached_property
    def rooms(self) -> list[int]:
        """How many goods each agent may hold beside her pins."""
        return [max(0, most - len(self.pins(agent))) for agent, (_, most) in enumerate(self.loads)]

    @cached_property
    def set_aside(self) -> dict[int, Set[int]]:
        """For some agents, the goods that count for nothing in fairness: her pins, and what they shut out."""
        quotas = [
            (set(q.members), q.most) for q in self.terms.quotas if q.per == "agent" and q.most is not None
        ]
        closed = frozenset[int]().union(*(goods for goods, most in quotas if not most))
        aside: dict[int, Set[int]] = dict.fromkeys(self.instance.graph.vertices, closed) if closed else {}
        for agent, pins in self.terms.pins.items():
            filled = [goods for goods, most in quotas if len(goods & pins) >= most]
            aside[agent] = pins.union(*filled, *map(self.clashing, pins))
            is_broken = any(len(goods & pins) > most for goods, most in quotas)
            if is_broken or any(self.clashing(good) & pins for good in pins):
                aside[agent] = frozenset(range(len(self.instance.goods)))
        return aside

    @cached_property
    def counted(self) -> Sequence[Valuation]:
        """Each agent's values, without those that are set aside."""
        valuations = list(self.instance.valuations)
        for agent, aside in self.set_aside.items():
            if isinstance(valuation := valuations[agent], Additive):
                weights = {good: weight for good, weight in valuation.weights.items() if good not in aside}
                valuations[agent] = Additive(weights, valuation.scale)
        return valuations

    @cached_property
    def usable(self) -> Sequence[Valuation]:
        """What each agent can make of another's bundle: as many of its best goods as she has room for."""
        valuations = list(self.counted)
        for agent, (_, most) in self.terms.loads.items():
            if most is not None and isinstance(valuation := valuations[agent], Additive):
                valuations[agent] = KDemand(valuation.weights, self.rooms[agent], valuation.scale)
        return valuations

    def views(self, bundles: Bundles) -> Iterator[View]:
        holders = self.holders(
            [self.unpinned(a, {*b}) for a, b in enumerate(bundles)] if self.terms.pins else bundles
        )
        for agent, edges in enumerate(self.instance.graph.edges_at):
            parts, usable = defaultdict(list), self.usable[agent]
            for good in edges:
                for holder in holders[good]:
                    parts[holder].append(good)
            own = self.instance.worth(agent, parts.pop(agent, ()))
            values = {other: from_units(usable.value(part), usable.scale) for other, part in parts.items()}
            yield View(agent, own, {other: value for other, value in values.items() if value})

    def sides(self, agent: int, own: Number, other: int, theirs: Number) -> tuple[Number, Number]:
        """The weight of the bundle that may be too heavy, and the most that it may weigh without envy."""
        mine, others = self.shares[agent], self.shares[other]
        if self.chores:
            return own, theirs if mine == others else Fraction(theirs * mine, others)
        return theirs, own if mine == others else Fraction(own * others, mine)

    def rests(self, agent: int, other: int, bundles: Sets | Mapping[int, Set[int]]) -> Mapping[int, Number]:
        """In her units, that bundle's weight less each good that counts as removed.

        Many may envy one large bundle, so of its goods that are not her edges, one may stand for all.
        """
        mine, valuation, edges = bundles[agent], self.usable[agent], self.instance.graph.edges_at[agent]
        if self.chores:
            return valuation.values_less_each(mine)
        goods = theirs = self.unpinned(other, bundles[other])
        if len(theirs) > len(edges) + len(mine):
            goods = {good for good in edges if good in theirs}
            goods.add(next(good for good in theirs if good not in goods and good not in mine))
        rests = valuation.values_less_each(goods)
        return rests if mine.isdisjoint(goods) else {g: rest for g, rest in rests.items() if g not in mine}

    def rest_range(self, agent: int, other: int, bundles: Sets, whole: Number) -> tuple[Number, Number]:
        """The least and the most of `rests`. If additive, `whole` is her counted sum on that bundle."""
        mine, valuation = bundles[agent], self.counted[agent]
        heavy = mine if self.chores else self.unpinned(other, bundles[other])
        if not isinstance(valuation, Additive) or len(heavy) > self.rooms[agent] + 1:
            rests = self.rests(agent, other, bundles).values()
            return min(rests, default=0), max(rests, default=0)
        weights = [valuation.weights.get(good, 0) for good in (mine if self.chores else heavy - mine)]
        return (whole - max(weights), whole - min(weights)) if weights else (0, 0)

    def is_envy_free(self, bundles: Bundles) -> bool:
        sets = list(map(set, bundles))
        return not any(self.envies(view, sets) for view in self.views(bundles))

    def envies(self, view: View, bundles: Sets) -> list[Envy]:
        """Whom the agent envies, the most envied first."""
        agent, scale, found = view.agent, self.instance.valuations[view.agent].scale, []
        for other in self.instance.graph.vertices if self.chores and view.own else view.others:
            weight, fair = self.sides(agent, view.own, other, view.others.get(other, 0))
            if weight > fair and other != agent and (rests := self.rests(agent, other, bundles)):
                found.append(
                    Envy(agent, other, weight, fair, {g: from_units(rests[g], scale) for g in sorted(rests)})
                )
        return sorted(found, key=lambda envy: (envy.fair - envy.weight, envy.other))
