"""A state for any valuation. A change costs only as much as its goods have endpoints."""

from collections.abc import Collection, Iterator

from efx_verified.heuristics.states.base import Fault, State
from efx_verified.model.counts import FREE, Change
from efx_verified.model.instance import Bundles
from efx_verified.model.numbers import Number
from efx_verified.model.rules import Rules

_NONE: frozenset[int] = frozenset()


class EnvyGraph(State):
    """`worth[i][j]` is v_i(X_j), where that is positive.

    `above[i]` has those whom i envies, and `enviers[j]` those who envy j. Under terms, both may have more.
    """

    def __init__(
        self, rules: Rules, bundles: Bundles = (), orientation: bool = False, envy_free: bool = False
    ) -> None:
        super().__init__(rules, bundles, orientation, envy_free)
        self.worth: list[dict[int, Number]] = [{} for _ in self.agents]
        self.above: list[set[int]] = [set() for _ in self.agents]
        self.enviers: list[set[int]] = [set() for _ in self.agents]
        self._relevant = [
            frozenset(edges) if weights is None else _NONE
            for edges, weights in zip(self.edges_at, self.weights, strict=True)
        ]
        self._least_share = min(rules.shares, default=1)
        self._bar: list[Number | float] = [float("inf")] * len(
            self.agents
        )  # up to this, she envies no bundle
        for agent in self.agents:
            self._survey(agent)
            self._reconsider(agent)

    def _survey(self, agent: int) -> None:
        holders, weights, worth = self.holders, self.weights[agent], self.worth[agent]
        pins = self.rules.terms.pins
        if weights is None:
            value, edges = self.valuations[agent].value, self._relevant[agent]
            owners = dict.fromkeys(holder for good in self.edges_at[agent] for holder in holders[good])
            worth.update((j, x) for j in owners if (x := value(edges & self.bundles[j])))
        for good, weight in (weights or {}).items():
            for holder in holders[good] if weight else ():
                if not (pins and good in pins.get(holder, ())):
                    worth[holder] = worth.get(holder, 0) + weight

    def _revalue(self, change: Change) -> None:
        touched = set[int]()
        for good, giver, taker in change:
            for owner, sign in ((giver, -1), (taker, 1)):
                if owner != FREE:
                    self._shift(good, owner, sign)
                    touched.add(owner)
        for agent in touched:
            self._reconsider(agent)

    def _shift(self, good: int, owner: int, sign: int) -> None:
        """The good has joined (+1) or left (-1) the owner's bundle."""
        enviers, all_weights, all_worth, bar = self.enviers[owner], self.weights, self.worth, self._bar
        self.work += 2 + len(self.endpoints[good]) / 3
        for agent in self.endpoints[good]:
            weights, worth = all_weights[agent], all_worth[agent]
            if weights is None:
                value = self.valuations[agent].value(self._relevant[agent] & self.bundles[owner])
                self.work += 2
            else:
                value = worth.get(owner, 0) + sign * weights.get(good, 0)
            if value:
                worth[owner] = value
            else:
                worth.pop(owner, None)
            if value > bar[agent]:
                if agent not in enviers and agent != owner:
                    enviers.add(agent)
                    self.above[agent].add(owner)
            elif agent in enviers:
                enviers.remove(agent)
                self.above[agent].remove(owner)

    def _reconsider(self, agent: int) -> None:
        """Bring the agent's envy into line with the value of her own bundle."""
        worth, rules = self.worth[agent], self.rules
        self.own[agent] = bar = worth.get(agent, 0)
        if rules.terms.entitlements:
            bar = bar * self._least_share // rules.shares[agent]
        if bar != self._bar[agent] and not rules.chores:
            before = self.above[agent]
            candidates = before if bar > self._bar[agent] else worth
            after = {other for other in candidates if worth[other] > bar and other != agent}
            for other in before - after:
                self.enviers[other].remove(agent)
            for other in after - before:
                self.enviers[other].add(agent)
            self._bar[agent], self.above[agent] = bar, after
            self.work += 1 + len(candidates) / 12

    def _envy_around(self, agents: Collection[int]) -> Iterator[Fault]:
        measure = self._size if self.rules.terms or self.gravity else self._plain_size
        for agent, other in self._burdened(agents) if self.rules.chores else self._envious(agents):
            if (size := measure(agent, other, self.worth[agent].get(other, 0))) is not None:
                yield agent, other, size

    def _envious(self, agents: Collection[int]) -> Iterator[tuple[int, int]]:
        bundles, few = self.bundles, 0 if self.envy_free else 1
        for centre in agents:
            for agent in self.enviers[centre] if len(bundles[centre]) > few else ():
                yield agent, centre
            for other in self.above[centre]:
                if other not in agents and len(bundles[other]) > few:
                    yield centre, other

    def _burdened(self, agents: Collection[int]) -> Iterator[tuple[int, int]]:
        """The pairs in which the first finds her chores the heavier."""
        own, shares, worth = self.own, self.rules.shares, self.worth
        for centre in agents:
            mine, share, sees = own[centre], shares[centre], worth[centre]
            self.work += len(own) / 4
            if mine and len(self.bundles[centre]) > 1:
                yield from [(centre, j) for j in self.agents if mine * shares[j] > sees.get(j, 0) * share]
            for i in self.agents if len(agents) < len(own) else ():
                if own[i] * share > worth[i].get(centre, 0) * shares[i] and i not in agents:
                    yield i, centre

    def _plain_size(self, agent: int, other: int, theirs: Number) -> float | None:
        """`_size` with no terms, which is quicker."""
        bundle, own = self.bundles[other], self.own[agent]
        self.work += 2
        if not self.envy_free and len(bundle) <= len(self.edges_at[agent]):
            theirs = self.valuations[agent].value_less_one(bundle)
            self.work += len(bundle) / 8
        return float((theirs - own) / theirs) if theirs > own else None
