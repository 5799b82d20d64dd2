"""The agents whom a rule must look at again."""

from collections.abc import Iterable
from heapq import heappop, heappush

from efx_verified.construct.holdings import FREE, Holdings, Rule, Run
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.preferences import Bundle


class Watchlist:
    """Starts with everyone. Low degrees come first, so a hub is looked at once for many changes around it."""

    def __init__(self, graph: Hypergraph) -> None:
        self._edges_at = graph.edges_at
        self._is_listed = [True] * len(graph.edges_at)
        self._heap = sorted(map(self._key, graph.vertices))

    def _key(self, agent: int) -> int:
        return len(self._edges_at[agent]) * len(self._edges_at) + agent

    def add(self, agents: Iterable[int]) -> None:
        for agent in agents:
            if not self._is_listed[agent]:
                self._is_listed[agent] = True
                heappush(self._heap, self._key(agent))

    def pop(self) -> int | None:
        if not self._heap:
            return None
        agent = heappop(self._heap) % len(self._edges_at)
        self._is_listed[agent] = False
        return agent


class WatchedHoldings(Holdings):
    """Tracks who may have come to prefer all her free goods to her bundle."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.suspects = Watchlist(run.graph)
        self._recently_freed: list[int] = []

    def replace_bundle(self, agent: int, bundle: Bundle, rule: Rule) -> Bundle:
        released = super().replace_bundle(agent, bundle, rule)
        self._recently_freed += released
        self.suspects.add((agent,))
        return released

    def next_suspect(self) -> int | None:
        """An agent whose bundle has changed, or whose free goods have grown, since she was last returned."""
        if self._recently_freed:
            for good in set(self._recently_freed):
                if self.holder[good] == FREE:
                    self.suspects.add(self.graph.edges[good])
            self._recently_freed.clear()
        return self.suspects.pop()
