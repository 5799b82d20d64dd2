"""A partial allocation with its envy graph, kept up to date at a cost local to each move."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number
from efx_verified.model.valuations import Additive

POOL = -1  # the holder of an unallocated good
_NONE: frozenset[int] = frozenset()

Moves = list[tuple[int, int]]  # goods with their new holders


class EnvyGraph:
    def __init__(self, instance: Instance, bundles: Bundles = (), envy_free: bool = False) -> None:
        """With `envy_free`, all envy counts as a violation."""
        self.envy_free, self.conflicts = envy_free, instance.terms.conflicts
        self.endpoints = instance.graph.edges
        self.edges_at = instance.graph.edges_at
        self.valuations = instance.valuations
        agents = instance.graph.vertices
        self.holder = [POOL] * len(self.endpoints)
        self.bundles: list[set[int]] = [set() for _ in agents]
        self.own: list[Number] = [0 for _ in agents]
        self.worth: list[dict[int, Number]] = [{} for _ in agents]  # worth[i][j] is v_i(X_j), where positive
        self.enviers: list[set[int]] = [set() for _ in agents]
        self.envies: list[set[int]] = [set() for _ in agents]  # envies[i]: those whom i envies
        self.weights: list[dict[Any, int] | None] = [
            v.weights if isinstance(v, Additive) else None for v in self.valuations
        ]
        self.relevant = [
            frozenset(edges) if weights is None else _NONE
            for edges, weights in zip(self.edges_at, self.weights, strict=True)
        ]
        if bundles:
            self._fill(bundles)

    def _fill(self, bundles: Bundles) -> None:
        """As `move` would from the pool, but one agent at a time, which is faster."""
        holder = self.holder
        for agent, bundle in enumerate(bundles):
            self.bundles[agent].update(bundle)
            for good in bundle:
                holder[good] = agent
        for agent, (weights, worth) in enumerate(zip(self.weights, self.worth, strict=True)):
            if weights is None:
                value, edges = self.valuations[agent].value, self.relevant[agent]
                owners = dict.fromkeys(holder[good] for good in self.edges_at[agent] if holder[good] != POOL)
                worth.update((j, x) for j in owners if (x := value(edges & self.bundles[j])))
            for good, weight in (weights or {}).items():
                if weight:
                    worth[holder[good]] = worth.get(holder[good], 0) + weight
            worth.pop(POOL, None)
            self.own[agent] = own = worth.get(agent, 0)
            for other in [other for other, seen in worth.items() if seen > own]:
                self.envies[agent].add(other)
                self.enviers[other].add(agent)

    def is_barred(self, moves: Moves) -> bool:
        return bool(self.conflicts) and any(good in self.conflicts.get(to, ()) for good, to in moves)

    def move(self, moves: Iterable[tuple[int, int]]) -> Moves:
        """Give each good to its new holder. Returns the moves that undo this."""
        undo, touched = [], set[int]()
        for good, target in moves:
            source = self.holder[good]
            undo.append((good, source))
            self.holder[good] = target
            if source != POOL:
                self.bundles[source].remove(good)
                self._revalue(good, source, -1)
            if target != POOL:
                self.bundles[target].add(good)
                self._revalue(good, target, 1)
            touched.update((source, target))
        for agent in touched - {POOL}:
            self._reconsider(agent)
        return undo[::-1]

    def _revalue(self, good: int, owner: int, sign: int) -> None:
        """The good has joined (+1) or left (-1) the owner's bundle."""
        enviers, all_weights, all_worth, own = self.enviers[owner], self.weights, self.worth, self.own
        for agent in self.endpoints[good]:
            weights, worth = all_weights[agent], all_worth[agent]
            if weights is None:
                value = self.valuations[agent].value(self.relevant[agent] & self.bundles[owner])
            else:
                value = worth.get(owner, 0) + sign * weights.get(good, 0)
            if value:
                worth[owner] = value
            else:
                worth.pop(owner, None)
            if value > own[agent]:
                if agent not in enviers and agent != owner:
                    enviers.add(agent)
                    self.envies[agent].add(owner)
            elif agent in enviers:
                enviers.remove(agent)
                self.envies[agent].remove(owner)

    def _reconsider(self, agent: int) -> None:
        """Bring the agent's envy into line with the value of her own bundle."""
        own = self.worth[agent].get(agent, 0)
        if own != self.own[agent]:
            before = self.envies[agent]
            worth = self.worth[agent]
            candidates = before if own > self.own[agent] else worth
            after = {other for other in candidates if worth[other] > own}
            for other in before - after:
                self.enviers[other].remove(agent)
            for other in after - before:
                self.enviers[other].add(agent)
            self.own[agent], self.envies[agent] = own, after

    def excess(self, agent: int, other: int) -> Number:
        """By how much the agent, who envies the other, still does so with one good removed; or 0."""
        bundle = self.bundles[other]
        if len(bundle) == 1 and not self.envy_free:
            return 0
        if self.envy_free or len(bundle) > len(self.edges_at[agent]):
            return self.worth[agent][other] - self.own[agent]
        return max(0, self.valuations[agent].value_less_one(bundle) - self.own[agent])

    def violations_around(self, agents: Collection[int]) -> Iterator[tuple[tuple[int, int], Number]]:
        """The pairs that break EFX and include one of `agents`, with their excess."""
        for centre in agents:
            if self.envy_free or len(self.bundles[centre]) > 1:
                for agent in self.enviers[centre]:
                    if excess := self.excess(agent, centre):
                        yield (agent, centre), excess
            for other in self.envies[centre]:
                if other not in agents and (excess := self.excess(centre, other)):
                    yield (centre, other), excess
