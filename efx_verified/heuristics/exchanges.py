"""Feasible changes that move one chosen good: transfers, swaps and chains of three."""

import random
from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

from efx_verified.heuristics.seating import FREE, Change, Seating

T = TypeVar("T")


class Exchanges:
    def __init__(self, state: Seating, rng: random.Random) -> None:
        self.state, self.rng = state, rng
        self.wanted = [list(row) for row in state.gains]

    def gain(self, agent: int, good: int) -> float:
        return 0 if agent == FREE else self.state.gains[agent].get(good, 0)

    def some(self, among: Collection[T], count: int) -> Sequence[T]:
        return self.rng.sample(tuple(among), count) if len(among) > count else tuple(among)

    def giver_of(self, good: int) -> int:
        """A free seat if there is one, or else a holder, more often one who cares little for the good."""
        holders, rng = self.state.holders[good], self.rng
        if not holders or (len(holders) < self.state.rules.seats[good][1] and rng.random() < 0.8):
            return FREE
        return min(self.some(holders, rng.randint(1, 3)), key=lambda holder: self.gain(holder, good))

    def taker_of(self, good: int) -> int:
        state, rng = self.state, self.rng
        if len(state.holders[good]) > state.rules.seats[good][0] and rng.random() < 0.3:
            return FREE
        if state.orientation:
            return rng.choice(state.rules.instance.graph.edges[good])
        bidders = state.bidders[good]
        return rng.choice(bidders)[0] if bidders and rng.random() < 0.7 else rng.choice(state.agents)

    def best(
        self, good: int, giver: int, taker: int, breadth: int, noise: float
    ) -> tuple[Change, float] | None:
        """A feasible change that moves the good so, with its gain: the best of a sample, but for noise."""
        first, base, random = (
            (good, giver, taker),
            self.gain(taker, good) - self.gain(giver, good),
            self.rng.random,
        )
        endings = [
            (gain + noise * random(), gain, moves)
            for gain, moves in self._endings(good, giver, taker, breadth)
        ]
        for _, gain, moves in sorted(endings, reverse=True)[:12]:
            if self.state.allows(change := [first, *moves]):
                return change, base + gain
        return None

    def _endings(self, good: int, giver: int, taker: int, breadth: int) -> Iterator[tuple[float, Change]]:
        """What else may move, with its gain. The taker may pass a good on, and the giver may get one."""
        state, gain, loads = self.state, self.gain, self.state.rules.loads
        bundles, draw = state.bundles, self.rng.random()
        in_the_way = () if taker == FREE else state.rules.clashing(good) & bundles[taker]
        may_grow = taker == FREE or (len(bundles[taker]) < loads[taker][1] and not in_the_way)
        may_shrink = giver == FREE or len(bundles[giver]) > loads[giver][0]
        refills: list[tuple[float, Change]] = [(0, [])] * may_shrink
        for other in self.some(self.wanted[giver], 4 * breadth) if giver != FREE and state.has_slack else ():
            if len(state.holders[other]) < state.rules.seats[other][1] and other not in bundles[giver]:
                refills.append((gain(giver, other), [(other, FREE, giver)]))
        if may_grow:
            yield from refills
            if refills and draw < 0.3:
                return
        for passed in self.some(in_the_way or bundles[taker], breadth) if taker != FREE else ():
            loss = gain(taker, passed)
            yield gain(giver, passed) - loss, [(passed, taker, giver)]
            if giver != FREE and len(state.holders[passed]) > state.rules.seats[passed][0]:
                yield from ((more - loss, [(passed, taker, FREE), *moves]) for more, moves in refills)
            thirds = [agent for agent, _ in self.some(state.bidders[passed], 3 * breadth - 2)]
            for third in thirds if draw > 0.5 or breadth > 1 else ():
                if third == giver or passed in bundles[third]:
                    continue
                move, net = (passed, taker, third), gain(third, passed) - loss
                if may_shrink and len(bundles[third]) < loads[third][1]:
                    yield net, [move]
                for last in self.some(bundles[third], breadth):
                    yield net + gain(giver, last) - gain(third, last), [move, (last, third, giver)]
        for other in self.some(self.wanted[giver], breadth) if giver != FREE and breadth > 1 else ():
            for third in self.some(state.holders[other], 3) if other not in bundles[giver] else ():
                move, net = (other, third, giver), gain(giver, other) - gain(third, other)
                if may_grow and len(bundles[third]) > loads[third][0]:
                    yield net, [move]
                for passed in (
                    self.some(in_the_way or bundles[taker], 3) if taker not in (FREE, third) else ()
                ):
                    yield net + gain(third, passed) - gain(taker, passed), [move, (passed, taker, third)]
