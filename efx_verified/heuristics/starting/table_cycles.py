"""Envy-cycle elimination for a large, dense, additive table, in NumPy's exact integers."""

from typing import Any

import numpy as np

from efx_verified.model.instance import Bundles
from efx_verified.support.runtime import Deadline


def by_table_cycles(by_agent: Any, deadline: Deadline) -> Bundles:
    """The poorest non-envied agent takes her favourite good; of equal ones, that which others like best.

    So if all rank the goods alike, they go out in that order, and the result is EFX.
    """
    values = np.ascontiguousarray(by_agent.T)
    places, totals = _Places(len(by_agent), deadline), values.sum(axis=0).clip(1)
    by_rank = np.argsort(-values.sum(axis=1, dtype=float), kind="stable")
    free, contents = by_agent.take(by_rank, axis=1), [list[int]() for _ in by_agent]
    for _ in by_rank:
        sources = places.unenvied()
        agent = sources[np.argmin(places.own[sources] / totals[sources])]
        rank = free[agent].argmax()
        free[:, rank], good = -1, int(by_rank[rank])
        contents[places.place[agent]].append(good)
        places.add(agent, values[good])
    return [contents[place] for place in places.place]


class _Places:
    """Bundles stay in their places when they change hands: `owner[k]` holds place k, and `place[i]` is hers.

    `worth[k, i]` is her value of the bundle in place k, and `enviers[k]` counts those who envy it.
    """

    def __init__(self, agents: int, deadline: Deadline) -> None:
        self.deadline, self.owner, self.place = deadline, np.arange(agents), np.arange(agents)
        self.worth = np.zeros((agents, agents), np.int64)
        self.own, self.enviers = np.zeros(agents, np.int64), np.zeros(agents, np.int64)

    def unenvied(self) -> Any:
        self.deadline.check()
        while not len(sources := self.owner[self.enviers == 0]):
            self._rotate()
        return sources

    def add(self, agent: int, values: Any) -> None:
        place = self.place[agent]
        self.worth[place] += values
        self._take([agent])
        self.enviers[place] = (self.worth[place] > self.own).sum()

    def _take(self, agents: list[int]) -> None:
        """These agents' own values have risen."""
        seen, after = self.worth[:, agents], self.worth[self.place[agents], agents]
        self.enviers -= ((seen > self.own[agents]) & (seen <= after)).sum(axis=1)
        self.own[agents] = after

    def _rotate(self) -> None:
        """Everyone is envied. Following each one's keenest envier makes the rotations few."""
        self.deadline.check()
        path, place = dict[int, int](), int(self.enviers.argmin())
        while place not in path:
            keenness = np.where(self.worth[place] > self.own, self.worth[place] / (self.own + 1), -1)
            path[place] = int(keenness.argmax())
            place = int(self.place[path[place]])
        places = list(path)[list(path).index(place) :]
        takers = [path[place] for place in places]
        self.owner[places], self.place[takers] = takers, places
        self._take(takers)
