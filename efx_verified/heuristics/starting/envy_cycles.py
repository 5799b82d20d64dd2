"""A first allocation by envy-cycle elimination: the poorest non-envied agent takes her favourite good."""

import random
from heapq import heappop, heappush

from efx_verified.heuristics.states.sparse import EnvyGraph
from efx_verified.model.counts import FREE, Change
from efx_verified.model.instance import Bundles
from efx_verified.model.rules import Rules
from efx_verified.model.valuations import Additive
from efx_verified.support.runtime import Deadline

_SHORTLIST = 16  # of an agent's best single goods, how many are tried together with her bundle


def by_envy_cycles(
    rules: Rules, start: Bundles, deadline: Deadline, rng: random.Random | None = None
) -> EnvyGraph:
    """Complete an allocation of at most one good each. It ends up EF1, and often EFX.

    With `rng`, the agents start in a random order, and their needs are weighed with some noise.
    """
    state = EnvyGraph(rules, start)
    if not all(state.holders):
        _Greedy(state, deadline, rng).run()
    return state


class _Greedy:
    def __init__(self, state: EnvyGraph, deadline: Deadline, rng: random.Random | None) -> None:
        self.state = state
        self.deadline, self.rng = deadline, rng
        self.totals = [v.value(edges) or 1 for v, edges in zip(state.valuations, state.edges_at, strict=True)]
        self.demand = [0] * len(state.holders)
        for weights in state.weights:
            for good, weight in (weights or {}).items():
                self.demand[good] += weight
        self.wishes = [self._wish_list(agent) for agent in range(len(state.bundles))]
        self.ready: list[tuple[float, int]] = []
        for agent in range(len(state.bundles)):
            self._enqueue(agent)
        self.waiting: dict[int, None] = {}  # envied agents who could use another good

    def _wish_list(self, agent: int) -> list[int]:
        """Her edges, with the best last. Of equal goods: that with fewest rivals, then the dearest."""
        self.deadline.check()
        value, endpoints = self.state.valuations[agent].value, self.state.endpoints
        return sorted(
            self.state.edges_at[agent],
            key=lambda good: (value((good,)), -len(endpoints[good]), self.demand[good]),
        )

    def run(self) -> None:
        state = self.state
        while self.ready or self.waiting:
            self.deadline.check()
            if not self.ready:
                self._unblock(next(reversed(self.waiting)))
                continue
            _, agent = heappop(self.ready)
            if (good := self._favourite(agent)) is None:
                continue
            if state.enviers[agent]:
                self.waiting[agent] = None
            else:
                self._move([(good, FREE, agent)], [agent])
                self._enqueue(agent)
        unwanted = [good for good, holders in enumerate(state.holders) if not holders]
        if unwanted:
            while (keeper := self._source_or_rotate(0)) is None:
                self.deadline.check()
            state.move([(good, FREE, keeper) for good in unwanted])

    def _enqueue(self, agent: int) -> None:
        share = float(self.state.own[agent] / self.totals[agent])
        heappush(self.ready, ((share + 1e-9) * (1 + self.rng.random()) if self.rng else share, agent))

    def _favourite(self, agent: int) -> int | None:
        state, wishes = self.state, self.wishes[agent]
        while wishes and state.holders[wishes[-1]]:
            wishes.pop()
        valuation = state.valuations[agent]
        if not wishes or isinstance(valuation, Additive) or len(state.bundles[agent]) > _SHORTLIST:
            return wishes[-1] if wishes else None
        shortlist = [good for good in reversed(wishes[-_SHORTLIST:]) if not state.holders[good]]
        return max(shortlist, key=lambda good: valuation.value([*state.bundles[agent], good]))

    def _move(self, moves: Change, gainers: list[int]) -> None:
        """Make the moves, and wake the waiting agents whom nobody envies any more."""
        state = self.state
        relieved = [other for agent in gainers for other in state.above[agent]]
        state.move(moves)
        for agent in relieved + gainers:
            if agent in self.waiting and not state.enviers[agent]:
                del self.waiting[agent]
                self._enqueue(agent)

    def _unblock(self, agent: int) -> None:
        """Everyone who wants a good is envied. Undo an envy cycle, or park a good on a non-envied agent."""
        good = self._favourite(agent)
        if good is None:
            del self.waiting[agent]
        elif (source := self._source_or_rotate(agent)) is not None:
            self._move([(good, FREE, source)], [source])

    def _source_or_rotate(self, agent: int) -> int | None:
        """Follow enviers to a non-envied agent; or, on meeting a cycle, rotate its bundles."""
        state = self.state
        path: dict[int, int] = {}  # from an agent to one of her enviers
        while agent not in path:
            if not state.enviers[agent]:
                return agent
            path[agent] = min(state.enviers[agent])
            agent = path[agent]
        cycle = [agent]
        while path[cycle[-1]] != agent:
            cycle.append(path[cycle[-1]])
        self._move([(good, owner, path[owner]) for owner in cycle for good in state.bundles[owner]], cycle)
        return None
