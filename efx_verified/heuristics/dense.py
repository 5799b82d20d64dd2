"""Envy-cycle elimination and improvement for large, dense, additive tables, in NumPy's exact integers."""

from typing import Any

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.welfare import nash
from efx_verified.support.runtime import Deadline, progress

_MOST_AGENTS = 5000  # a table of agents by agents must fit in memory
_SWEEPS, _TRIES_PER_GOOD = 3, 2
_POOL = -1


class DenseTable:
    """`values[g, i]` is agent i's value of good g, and `worth[k, i]` hers of the bundle in place k.

    Bundles stay in their places when they change hands: `owner[k]` holds place k, and `place[i]` is hers.
    """

    def __init__(self, by_agent: Any, deadline: Deadline) -> None:
        import numpy as np

        self.np: Any = np
        self.deadline, self.agents, self._by_agent = deadline, np.arange(len(by_agent)), by_agent
        self.values: Any = np.ascontiguousarray(by_agent.T)
        self.load([[] for _ in by_agent])

    @classmethod
    def of(cls, instance: Instance, deadline: Deadline) -> "DenseTable | None":
        """None unless the instance is such a table."""
        if instance.terms or len(instance.agents) > _MOST_AGENTS or instance.matrix is None:
            return None
        return cls(instance.matrix, deadline)

    def load(self, bundles: Bundles) -> None:
        np = self.np
        self.contents = [sorted(bundle) for bundle in bundles]
        self.owner, self.place = self.agents.copy(), self.agents.copy()
        self.worth = np.stack([self.values[bundle].sum(axis=0) for bundle in self.contents])
        self.own = self.worth.diagonal().copy()
        self.holder = np.full(len(self.values), _POOL)  # by place
        for place, bundle in enumerate(self.contents):
            self.holder[bundle] = place

    @property
    def bundles(self) -> list[list[int]]:
        return [self.contents[place] for place in self.place]

    def _threat(self, bundle: list[int], envy_free: bool) -> Any:
        """For each agent, what her own bundle must reach."""
        rows = self.values[bundle]
        return rows.sum(axis=0) - (rows.min(axis=0) if bundle and not envy_free else 0)

    def is_fair(self, envy_free: bool = False) -> bool:
        return all((self._threat(bundle, envy_free) <= self.own).all() for bundle in self.contents)

    def allocate_greedily(self) -> None:
        """The poorest non-envied agent takes her favourite good; of equal ones, that which others like best.

        So if all rank the goods alike, they go out in that order, and the result is EFX.
        """
        np, totals = self.np, self.values.sum(axis=0).clip(1)
        by_rank = np.argsort(-self.values.sum(axis=1, dtype=float), kind="stable")
        free = self._by_agent.take(by_rank, axis=1)
        enviers = np.zeros(len(self.agents), np.int64)  # by place
        for _ in by_rank:
            while not len(sources := self.owner[enviers == 0]):
                self._rotate(enviers)
            self.deadline.check()
            agent = sources[np.argmin(self.own[sources] / totals[sources])]
            rank, place = free[agent].argmax(), self.place[agent]
            free[:, rank], good = -1, int(by_rank[rank])
            self.contents[place].append(good)
            self.worth[place] += self.values[good]
            self._take([agent], enviers)
            enviers[place] = (self.worth[place] > self.own).sum()

    def _take(self, agents: list[int], enviers: Any) -> None:
        """These agents' own values have risen."""
        seen, after = self.worth[:, agents], self.worth[self.place[agents], agents]
        enviers -= ((seen > self.own[agents]) & (seen <= after)).sum(axis=1)
        self.own[agents] = after

    def _rotate(self, enviers: Any) -> None:
        """Everyone is envied. Following each one's keenest envier makes the rotations few."""
        self.deadline.check()
        np, path, place = self.np, dict[int, int](), int(enviers.argmin())
        while place not in path:
            keenness = np.where(self.worth[place] > self.own, self.worth[place] / (self.own + 1), -1)
            path[place] = int(keenness.argmax())
            place = int(self.place[path[place]])
        places = list(path)[list(path).index(place) :]
        takers = [path[place] for place in places]
        self.owner[places], self.place[takers] = takers, places
        self._take(takers, enviers)

    def improve(self, envy_free: bool) -> int:
        """After `load`: makes gifts and swaps that raise Nash welfare and stay fair, and counts them."""
        np, changes = self.np, 0
        self._threats = np.stack([self._threat(bundle, envy_free) for bundle in self.contents])
        self._held = self.values[np.arange(len(self.holder)), self.holder]
        for _ in range(_SWEEPS):
            progress.info("improving the allocation")
            before = changes
            for good in range(len(self.holder)):
                if not self.deadline.remaining():
                    return changes
                changes += any(
                    self._exchange(good, taker, other, envy_free) for taker, other in self._offers(good)
                )
            if 20 * (changes - before) <= len(self.holder):
                break
        return changes

    def _offers(self, good: int) -> list[tuple[int, int]]:
        """The takers, each with a good in return or none, that floats deem best."""
        np, giver, holder = self.np, self.holder[good], self.holder
        own, wish = self.own + 1e-9, self.values[good]
        left = own[giver] - wish[giver]
        gifts = left * (own + wish) / own
        swaps = (left + self._by_agent[giver]) * ((own + wish)[holder] - self._held) / own[holder]
        gifts[giver], swaps[self.contents[giver]] = 0, 0
        offers = [(gifts[taker := int(gifts.argmax())], taker, _POOL)]
        for _ in range(_TRIES_PER_GOOD):
            other = int(np.argmax(swaps))
            offers.append((swaps[other], int(holder[other]), other))
            swaps[other] = 0
        return [
            (taker, other)
            for gain, taker, other in sorted(offers, reverse=True)
            if gain > own[giver] * (1 + 1e-9)
        ]

    def _exchange(self, good: int, taker: int, other: int, envy_free: bool) -> bool:
        giver, back = int(self.holder[good]), [other] * (other != _POOL)
        pair = [giver, taker]
        bundles = [
            [g for g in self.contents[giver] if g != good] + back,
            [g for g in self.contents[taker] if g != other] + [good],
        ]
        own = self.own.copy()
        own[pair] = after = [
            int(self._by_agent[agent][bundle].sum()) for agent, bundle in zip(pair, bundles, strict=True)
        ]
        if nash(after) <= nash(self.own[pair].tolist()):
            return False
        earlier = self._threats[pair]
        self._threats[pair] = [self._threat(bundle, envy_free) for bundle in bundles]
        if (self._threats[pair] > own).any() or (self._threats[:, pair] > own[pair]).any():
            self._threats[pair] = earlier
            return False
        self.own = own
        for agent, bundle in zip(pair, bundles, strict=True):
            self.contents[agent], self.holder[bundle], self._held[bundle] = (
                bundle,
                agent,
                self._by_agent[agent][bundle],
            )
        return True
