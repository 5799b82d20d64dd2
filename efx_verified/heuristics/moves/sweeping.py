"""Every gift and then every swap of a plain division, in order, until none is made."""

from collections.abc import Callable, Iterator, Sequence

from efx_verified.heuristics.loop import Plan
from efx_verified.heuristics.states.sparse import EnvyGraph
from efx_verified.model.counts import Change

_ROUND, _LEAST_GAIN = 200, 1e-10


def _pays(first: float, second: float) -> bool:
    """Given by what factors two agents' values change. Infinity times 0 may pay."""
    return not first * second <= 1


class Sweep:
    """It offers only what may raise Nash welfare. Cheap and rewarding changes come first."""

    def __init__(self, state: EnvyGraph) -> None:
        self._offers, self.exhausted = iter(_Offers(state)), False

    def round(self, temperature: float, plan: Plan, aim: float) -> Iterator[tuple[Change, float]]:
        for _ in range(_ROUND):
            if (change := next(self._offers, None)) is None:
                self.exhausted = True
                return
            if change:
                yield change, _LEAST_GAIN


class _Offers:
    """It must not hold its own generator: the command runs with no collector, so the state would stay."""

    def __init__(self, state: EnvyGraph) -> None:
        self.state, self._changes = state, 0

    def __iter__(self) -> Iterator[Change]:
        holders, endpoints = self.state.holders, self.state.endpoints
        goods = [good for good, held in enumerate(holders) if held]
        yield from self._sweep(
            [good for good in goods if holders[good][0] not in endpoints[good]], self._gifts
        )
        yield from self._sweep(goods, self._gifts)
        before = -1
        while before < self._changes:
            before = self._changes
            yield from self._sweep(goods, self._gifts, self._swaps)

    def _sweep(
        self, goods: Sequence[int], *proposers: Callable[[int, int], Iterator[Change]]
    ) -> Iterator[Change]:
        """An empty change lets the loop look at the clock."""
        holders = self.state.holders
        for good in goods:
            (giver,) = holders[good]
            for change in (change for propose in proposers for change in propose(good, giver)):
                yield change
                if holders[good][0] != giver:
                    self._changes += 1
                    break
            yield []

    def _gifts(self, good: int, giver: int) -> Iterator[Change]:
        """The best first. Nobody who is envied can take a good."""
        state, ends = self.state, self.state.endpoints[good]
        state.work += 2 + len(ends) / 4
        takers = [agent for agent in ends if agent != giver and not state.enviers[agent]]
        left = self._ratio(giver, None, good) if takers else 0
        for ratio, taker in sorted(
            [(self._ratio(taker, good, None), taker) for taker in takers], reverse=True
        ):
            if _pays(left, ratio):
                yield [(good, giver, taker)]

    def _swaps(self, good: int, giver: int) -> Iterator[Change]:
        state = self.state
        for taker in state.endpoints[good]:
            at_most = self._ratio(taker, good, None)
            for other in sorted(state.bundles[taker]) if taker != giver else ():
                mine = self._ratio(giver, other, good)
                if _pays(mine, at_most) and _pays(mine, self._ratio(taker, good, other)):
                    yield [(good, giver, taker), (other, taker, giver)]
            yield []

    def _ratio(self, agent: int, gained: int | None, lost: int | None) -> float:
        """Of her value after such an exchange to her value now. It is infinite if she has far more."""
        state, own = self.state, self.state.own[agent]
        if (weights := state.weights[agent]) is not None:
            state.work += 1.5
            value = own + weights.get(gained, 0) - weights.get(lost, 0)
        else:
            share = state.bundles[agent].intersection(state.edges_at[agent]) - {lost}
            state.work += 3 + len(share) / 2
            value = state.valuations[agent].value(share if gained is None else share | {gained})
        return float("inf") if value > own * 10**30 else float(value / own) if own else 1.0
