"""Raises the Nash welfare of an EFX allocation by moves and swaps that keep it EFX."""

from collections.abc import Callable, Iterator, Sequence

from efx_verified.heuristics.envy_graph import POOL, EnvyGraph, Moves
from efx_verified.model.numbers import Number, from_units
from efx_verified.model.welfare import nash
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline, progress

# Work is counted in values looked at, not in seconds, so that runs repeat.
_BASE_WORK = 1_500_000
_WORK_PER_GOOD = 150
_MOST_WORK = 10_000_000


def climb(state: EnvyGraph, orientation: bool, deadline: Deadline) -> int:
    """Returns the number of changes. At the deadline it keeps what it has."""
    improver = _Improver(state, orientation, deadline)
    try:
        improver.run()
    except UndecidedError:
        progress.info("the improvement was cut short")
    return improver.changes


class _Improver:
    def __init__(self, state: EnvyGraph, orientation: bool, deadline: Deadline) -> None:
        self.state, self.orientation, self.deadline = state, orientation, deadline
        self.work_left = min(_MOST_WORK, _BASE_WORK + _WORK_PER_GOOD * len(state.holder))
        self.changes = 0

    def run(self) -> None:
        """Cheap and rewarding changes come first, in case the work runs out."""
        state = self.state
        goods = [good for good, holder in enumerate(state.holder) if holder != POOL]
        self._sweep([good for good in goods if state.holder[good] not in state.endpoints[good]], self._gifts)
        self._sweep(goods, self._gifts)
        while self.work_left > 0 and self._sweep(goods, self._gifts, self._swaps):
            pass

    def _sweep(self, goods: Sequence[int], *proposers: Callable[[int], Iterator[Moves]]) -> bool:
        before = self.changes
        for good in goods:
            if self.work_left <= 0:
                break
            self.deadline.check()
            for moves in (moves for propose in proposers for moves in propose(good)):
                if self.work_left <= 0 or self._apply_if_efx(moves):
                    break
        return self.changes > before

    def _gifts(self, good: int) -> Iterator[Moves]:
        """Moves of the good that raise Nash welfare, best first. Nobody who is envied can take a good."""
        state, giver = self.state, self.state.holder[good]
        self.work_left -= 1 + len(state.endpoints[good])
        takers = [agent for agent in state.endpoints[good] if agent != giver and not state.enviers[agent]]
        left = self._value_after(giver, None, good) if takers else 0
        gains = {taker: self._value_after(taker, good, None) for taker in takers}
        better = [taker for taker in takers if self._raises_nash(giver, left, taker, gains[taker])]
        for taker in sorted(better, key=lambda taker: state.own[taker] / gains[taker]):
            yield [(good, taker)]

    def _swaps(self, good: int) -> Iterator[Moves]:
        """Exchanges for the good that raise Nash welfare, each with one good of a taker."""
        state, giver = self.state, self.state.holder[good]
        for taker in state.endpoints[good]:
            if taker == giver or self.work_left <= 0:
                continue
            for other in sorted(state.bundles[taker]):
                if not self.orientation or giver in state.endpoints[other]:
                    values = self._value_after(giver, other, good), self._value_after(taker, good, other)
                    if self._raises_nash(giver, values[0], taker, values[1]):
                        yield [(good, taker), (other, giver)]
                if self.work_left <= 0:
                    return

    def _value_after(self, agent: int, gained: int | None, lost: int | None) -> Number:
        state = self.state
        if (weights := state.weights[agent]) is not None:
            self.work_left -= 1
            return state.own[agent] + weights.get(gained, 0) - weights.get(lost, 0)
        share = (state.relevant[agent] & state.bundles[agent]) - {lost}
        self.work_left -= 4 + len(share)
        return state.valuations[agent].value(share if gained is None else share | {gained})

    def _raises_nash(self, a: int, value_a: Number, b: int, value_b: Number) -> bool:
        own = self.state.own
        if own[a] and own[b]:
            return value_a * value_b > own[a] * own[b]
        scale_a, scale_b = self.state.valuations[a].scale, self.state.valuations[b].scale
        after = nash([from_units(value_a, scale_a), from_units(value_b, scale_b)])
        return after > nash([from_units(own[a], scale_a), from_units(own[b], scale_b)])

    def _apply_if_efx(self, moves: Moves) -> bool:
        state = self.state
        involved = {agent for good, target in moves for agent in (state.holder[good], target)}
        self.work_left -= 40 + 2 * sum(len(state.endpoints[good]) for good, _ in moves)
        self.work_left -= sum(len(state.worth[agent]) for agent in involved)
        if state.is_barred(moves):
            return False
        undo = state.move(moves)
        if next(state.violations_around(involved), None):
            state.move(undo)
            return False
        self.changes += 1
        return True
