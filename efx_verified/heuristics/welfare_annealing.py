"""Anneals Nash welfare. Envy is allowed on the way, at a price, and the best fair allocation is kept."""

import math
import random
from collections.abc import Collection

from efx_verified.heuristics.envy_cycles import allocate_greedily
from efx_verified.heuristics.envy_graph import POOL, EnvyGraph, Moves
from efx_verified.heuristics.pair_set import Pair
from efx_verified.model.instance import Bundles
from efx_verified.model.numbers import Number, from_units
from efx_verified.model.welfare import Score, nash
from efx_verified.support.runtime import Deadline

_HOT, _WARM, _COLD = 0.2, 0.05, 0.01  # in the logarithm of the product of values
_FRESH = 0.6  # of the rounds; the others start from the best so far
_PRICES = (0.3, 0.5, 0.3, 1.0)  # of envy, in one round after another
_ROUND_PER_PAIR, _SHORTEST_ROUND = 30, 2000  # in work
_NOTHING = 6  # how far the logarithm of no value lies below that of the least value


class WelfareAnnealer:
    def __init__(self, state: EnvyGraph, orientation: bool, seed: int, deadline: Deadline) -> None:
        self.state, self.orientation, self.deadline = state, orientation, deadline
        self.rng = random.Random(seed)
        self.goods = [good for good, holder in enumerate(state.holder) if holder != POOL]
        self.pairs = sum(map(len, state.edges_at))
        offsets = [math.log(valuation.scale) for valuation in state.valuations]
        least = min(
            (
                math.log(w) - x
                for row, x in zip(state.weights, offsets, strict=True)
                for w in (row or {}).values()
                if w
            ),
            default=0,
        )
        self.log_of_nothing = [
            min(least, -x if row is None else least) - _NOTHING + x
            for row, x in zip(state.weights, offsets, strict=True)
        ]
        self.best: Bundles | None = None
        self.score: Score = ()
        self._log_best = -math.inf
        self._take_stock()

    def _take_stock(self) -> None:
        self.envy = self._envy_around(range(len(self.state.bundles)))
        pairs = zip(self.state.own, self.log_of_nothing, strict=True)
        self._log_welfare = sum(math.log(own) if own else nothing for own, nothing in pairs)
        self._keep_if_best()

    def _start_afresh(self) -> None:
        """Who gets the dearest goods hardly changes by small steps, so each round draws that anew."""
        if not self.orientation and len(self.goods) == len(self.state.holder):
            self.state.move((good, POOL) for good in self.goods)
            allocate_greedily(self.state, Deadline(), self.rng)
            self._take_stock()

    def run(self, work: int) -> None:
        """Work is counted in values looked at, not in seconds, so that runs repeat."""
        length = max(_SHORTEST_ROUND, _ROUND_PER_PAIR * self.pairs)
        # With too little work for several fresh starts, it stays near the one that it was given.
        rounds = work // length if work >= len(_PRICES) * length else 1
        for number in range(rounds if self.goods else 0):
            is_polish = number >= int(_FRESH * rounds)
            if is_polish and self.best is not None:
                self.return_to_best()
            elif number:
                self._start_afresh()
            price = (
                _PRICES[number % len(_PRICES)]
                * (6 if rounds == 1 else 1)
                * (3 if self.state.envy_free else 1)
            )
            self._cool(_WARM if is_polish else _HOT, price, work // rounds)

    def return_to_best(self) -> None:
        self.state.move((good, agent) for agent, bundle in enumerate(self.best or ()) for good in bundle)
        self._take_stock()

    def _cool(self, hot: float, price: float, work: int) -> None:
        spent = 0
        while spent < work:
            self.deadline.check()
            temperature = hot * (_COLD / hot) ** (spent / work)
            spent += sum(self._step(temperature, price) for _ in range(20))

    def _step(self, temperature: float, price: float) -> int:
        state, moves = self.state, self._propose()
        if not moves:
            return 1
        gain, bar = 0.0, temperature * math.log(1 - self.rng.random())
        values = self._values_after(moves)
        for agent, value in values.items():
            nothing, own = self.log_of_nothing[agent], state.own[agent]
            gain += (math.log(value) if value else nothing) - (math.log(own) if own else nothing)
        before = {p: x for p, x in self.envy.items() if p[0] in values or p[1] in values} if self.envy else {}
        relief = price * sum(before.values())
        work = (
            1
            + len(self.envy) // 8
            + sum(3 + len(state.bundles[a]) for a in values if state.weights[a] is None)
        )
        if gain + relief < bar:
            return work
        undo = state.move(moves)
        after = self._envy_around(values)
        if gain + relief - price * sum(after.values()) < bar:
            state.move(undo)
        else:
            for pair in before:
                del self.envy[pair]
            self.envy |= after
            self._log_welfare += gain
            self._keep_if_best()
        return work + 3 + sum(len(state.endpoints[good]) for good, _ in moves) // 2

    def _envy_around(self, agents: Collection[int]) -> dict[Pair, float]:
        own = self.state.own
        return {
            pair: 0.01 + float(x / (x + own[pair[0]])) for pair, x in self.state.violations_around(agents)
        }

    def _keep_if_best(self) -> None:
        state = self.state
        if not self.envy and self._log_welfare > self._log_best + 1e-9:
            score = nash(
                [from_units(own, v.scale) for own, v in zip(state.own, state.valuations, strict=True)]
            )
            if score > self.score:
                self.best, self.score, self._log_best = (
                    list(map(tuple, state.bundles)),
                    score,
                    self._log_welfare,
                )

    def _values_after(self, moves: Moves) -> dict[int, Number]:
        state, values = self.state, dict[int, Number]()
        for good, target in moves:
            for agent, sign in ((state.holder[good], -1), (target, 1)):
                if (weights := state.weights[agent]) is not None:
                    values[agent] = values.get(agent, state.own[agent]) + sign * weights.get(good, 0)
                elif agent not in values:
                    share = state.bundles[agent] - dict(moves).keys() | {g for g, to in moves if to == agent}
                    values[agent] = state.valuations[agent].value(state.relevant[agent] & share)
        return values

    def _propose(self) -> Moves:
        """A good moves. Its taker may return one or two, or pass one to a third, who may return one."""
        state, draw = self.state, self.rng.random
        good = self.goods[int(draw() * len(self.goods))]
        giver, taker, kind = state.holder[good], self._taker_of(good), draw()
        if taker == giver:
            return []
        moves, theirs = [(good, taker)], tuple(state.bundles[taker])
        if kind > 0.3 and theirs:
            other = theirs[int(draw() * len(theirs))]
            third = giver if kind < 0.7 else self._taker_of(other)
            moves += [(other, third)] * (third != taker)
            source = theirs if kind < 0.42 else tuple(state.bundles[third]) if kind > 0.85 else ()
            if (
                source
                and (last := source[int(draw() * len(source))]) != other
                and state.holder[last] != giver
            ):
                moves.append((last, giver))
        if self.orientation and any(target not in state.endpoints[good] for good, target in moves):
            return []
        return moves

    def _taker_of(self, good: int) -> int:
        ends, draw = self.state.endpoints[good], self.rng.random
        anyone = not ends or (not self.orientation and draw() < 0.1)
        return int(draw() * len(self.state.bundles)) if anyone else ends[int(draw() * len(ends))]
