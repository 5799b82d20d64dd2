"""The quotas of an allocation that is filled in one good at a time."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence, Set
from typing import NamedTuple

from efx_verified.model.terms import Terms


class _Quota(NamedTuple):
    per: str
    members: frozenset[int]
    least: int
    most: float

    def covers(self, agent: int, good: int) -> bool:
        return (agent if self.per == "good" else good) in self.members


class Quotas:
    """It reads the search's own `bundles`, in which the first goods of `order` have all their holders."""

    def __init__(self, terms: Terms, bundles: Sequence[Set[int]], order: Sequence[int]) -> None:
        self.terms, self.bundles, self.order = terms, bundles, order
        self.position = {good: position for position, good in enumerate(order)}
        self.all = [
            _Quota(q.per, frozenset(q.members), q.least, math.inf if q.most is None else q.most)
            for q in terms.quotas
        ]
        self.of_agents = [quota for quota in self.all if quota.per == "good"]
        self.of_goods = [quota for quota in self.all if quota.per != "good"]
        self.naming: dict[int, list[_Quota]] = defaultdict(list)
        for quota in self.of_goods:
            for good in quota.members:
                self.naming[good].append(quota)

    def shut_out(self, agent: int, goods: Collection[int]) -> set[int]:
        """Before the search begins: the goods for which her pins leave no room."""
        return {
            good
            for good in goods
            for quota in self.naming[good]
            if quota.per == "agent" and self._number(quota, agent, good) >= quota.most
        }

    def can_be_met(self, depth: int) -> bool:
        """Of those that the latest good bears on."""
        good = self.order[depth - 1] if depth else -1
        for quota in [*self.of_agents, *self.naming[good]] if depth else self.of_goods:
            waiting = [] if quota.per == "good" else [g for g in quota.members if self.position[g] >= depth]
            to_come = sum(self.terms.seats_of(g)[1] if quota.per == "group" else 1 for g in waiting)
            for agent in range(len(self.bundles) if quota.per == "agent" else 1):
                if not quota.least - to_come <= self._number(quota, agent, good) <= quota.most:
                    return False
        return True

    def allow(self, agent: int, good: int, given_up: Collection[int]) -> bool:
        """Whether they still hold once she has taken the good and given up the others."""
        steps = [(good, 1), *((other, -1) for other in given_up)]
        for quota in self.all:
            moved = [(g, step) for g, step in steps if quota.covers(agent, g)]
            for g, step in moved:
                net = step if quota.per == "good" else sum(step for _, step in moved)
                if not quota.least <= self._number(quota, agent, g) + net <= quota.most:
                    return False
        return True

    def _number(self, quota: _Quota, agent: int, good: int) -> int:
        """What it counts for this agent, for this good, or in all."""
        if quota.per == "good":
            return sum(good in self.bundles[member] for member in quota.members)
        bundles = [self.bundles[agent]] if quota.per == "agent" else self.bundles
        return sum(len(quota.members & bundle) for bundle in bundles)
