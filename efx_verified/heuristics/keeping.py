"""A second round: the search for a fair allocation that takes away few of the earlier holdings."""

import math
from collections.abc import Iterator
from typing import Any

from efx_verified.heuristics.assignment_search import AssignmentSearch
from efx_verified.heuristics.loop import Plan, Search
from efx_verified.heuristics.objectives import Chains, Effect, Nash, Objective, rolled
from efx_verified.heuristics.starting.starts import Start
from efx_verified.heuristics.states.base import Owns, State
from efx_verified.model.counts import FREE, Change
from efx_verified.model.instance import Bundles
from efx_verified.support.runtime import Deadline

# In units of one holding that is taken away.
_PLAN = Plan(0, (0.3, 0.05), (1, 6), fee=0.5, growth=6, left_out=12, overtime=0.5)
_POLISH = Plan(0, temperatures=(0, 0), prices=(1e12, 1e12), left_out=1e6)
_WORK = 150_000  # times the size of the task to the power of 0.7
_MOST_WORK = 3e7


class Keeping(Objective):
    """Each earlier holding that is lost costs 1. Another objective says who is left out, and breaks ties."""

    def __init__(self, inner: Objective, earlier: Bundles, weight: float) -> None:
        """At that `weight`, all of the other's welfare is worth less than 1."""
        super().__init__(state := inner.state)
        self._inner, self._weight = inner, weight
        self._earlier = {(agent, good) for agent, bundle in enumerate(earlier) for good in bundle}
        self._lost = {(agent, good) for agent, good in self._earlier if good not in state.bundles[agent]}
        self._new = {(a, g) for a, bundle in enumerate(state.bundles) for g in bundle} - self._earlier
        self.left_out, self.welfare = inner.left_out, weight * inner.welfare - len(self._lost)
        self._table: Any = None

    @property
    def unsettled(self) -> int:
        return len(self._lost) + len(self._new)

    def effect(self, change: Change, owns: Owns) -> Effect:
        left_out, welfare, gaps = self._inner_effect = self._inner.effect(change, owns)
        kept = sum(
            ((taker, g) in self._earlier) - ((giver, g) in self._earlier) for g, giver, taker in change
        )
        return left_out, kept + self._weight * welfare, gaps

    def commit(self, change: Change, effect: Effect) -> None:
        super().commit(change, effect)
        self._inner.commit(change, self._inner_effect)
        for good, *agents in change:
            for pair in ((agent, good) for agent in agents if agent != FREE):
                (self._lost if pair in self._earlier else self._new).symmetric_difference_update([pair])

    def needy(self) -> tuple[list[int], list[int]]:
        agents, goods = self._inner.needy()
        return agents, goods + sorted(good for _, good in self._new)

    def wanted(self) -> list[tuple[int, int]]:
        return sorted(self._lost)

    def rates(self, own: Any) -> Any:
        return self._inner.rates(own)

    def effects(self, chains: Chains) -> tuple[Any, Any]:
        import numpy as np

        if self._table is None:
            self._table = np.zeros((len(self.state.own) + 1, len(self.state.holders) + 1), np.int8)
            self._table[tuple(np.array(list(self._earlier), int).reshape(-1, 2).T)] = 1
        left_out, welfare = self._inner.effects(chains)
        kept = self._table[chains.agents, chains.goods] - self._table[chains.agents, rolled(chains.goods, 1)]
        return left_out, kept.sum(axis=0) + self._weight * welfare


class KeepingSearch(AssignmentSearch):
    """It starts from what is left of the earlier allocation, and from `first` too, if that is fair."""

    def _objective(self, state: State) -> Objective:
        if state.rules.terms:
            inner, span = super()._objective(state), sum(map(len, self.first.bundles)) + 1 / self._typical
        else:
            inner = Nash(state)
            span = sum(
                math.log(2 + int(v.value(e))) for v, e in zip(state.valuations, state.edges_at, strict=True)
            )
        return Keeping(inner, self._starts.earlier, 1 / (20 * span + 20))

    def _other_starts(self) -> Iterator[Start]:
        if nearest := self._starts.nearest():
            yield nearest._replace(regret=self.first.regret)
        yield from super()._other_starts()

    def _plan(self, search: Search) -> Plan:
        state, objective = search.state, search.objective
        assert isinstance(objective, Keeping)
        task = state.faults + objective.left_out + objective.unsettled / 4
        size = min(1, len(state.own) * len(state.holders) / 100)
        return _PLAN._replace(work=min(_MOST_WORK, _WORK * size * task**0.7))

    def _run(self, searches: list[Search], turn: int, deadline: Deadline) -> None:
        """The nearest start goes first. The others follow only if it stays unfair, or leaves more out."""
        searches.sort(key=lambda search: search.rank[2:])
        for search in sorted(searches, key=lambda search: search.rank[3]):
            if search is searches[0] and search.is_fair and search.state.rules.terms.constrained:
                break
            plan = self._plan(search)
            search.run(plan._replace(work=turn * plan.work), deadline.part(0.8))
            self.repairs += search.attempts
            best = self._keep(search)
            if search.is_fair and best.rank[2] <= searches[0].rank[2]:
                break
        if (best := self._keep(searches[0])).is_fair:
            search = self._search(best.best, self.first.regret)
            search.run(_POLISH._replace(work=self._plan(search).work / 4), deadline)
            self._keep(search)
