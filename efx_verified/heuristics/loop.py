"""The one search loop. It anneals an objective, and allows faults on the way, at a price that grows."""

import math
import random
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from efx_verified.heuristics.objectives import Objective
from efx_verified.model.counts import Change
from efx_verified.model.instance import Bundles
from efx_verified.support.runtime import Deadline, progress

_TINY = 1e-10
_DEAREST = 1e6  # the highest surcharge
_LATE, _LATE_GROWTH = 0.5, 3  # in this last part of a run, surcharges grow so many times as fast
_FADING = 0.1  # of the growth, once an agent has no fault
# A run that is behind the clock hurries: it must begin by the first share of its time, and end by the second.
_HURRY = 0.25, 0.75


class Plan(NamedTuple):
    """One run. Temperatures and prices are in the objective's units, and move from the first to the last."""

    work: float
    temperatures: tuple[float, float]
    prices: tuple[float, float]  # of a fault
    fee: float = 0.03  # what a fault weighs beside its size
    growth: float = 0  # the logarithm of the surcharge of an agent who envies throughout
    left_out: float = 6  # the price of that
    overtime: float = 0  # as a share of the work, while nothing fair has been met
    until_fair: bool = False


class Moves(Protocol):
    def round(self, temperature: float, plan: Plan, aim: float) -> Iterable[tuple[Change, float]]:
        """Some changes, each with the least gain for which to make it. A share `aim` aims at faults."""

    @property
    def exhausted(self) -> bool: ...


def draw_bar(rng: random.Random, temperature: float) -> float:
    return temperature * math.log(1 - rng.random())


class Search:
    """It remembers the best allocation that it meets: the fairest, and of those the objective's best."""

    def __init__(self, objective: Objective, moves: Moves) -> None:
        self.state, self.objective, self.moves = objective.state, objective, moves
        self.attempts = self.changes = 0
        self.rank = self._rank()
        self._at_best: dict[int, set[int]] = {}  # the bundles that have changed since, as they were

    def _rank(self) -> tuple[bool, int, int, float]:
        """Lower is better."""
        return bool(self.state.grave), self.state.faults, self.objective.left_out, -self.objective.welfare

    @property
    def is_fair(self) -> bool:
        return not self.rank[1]

    @property
    def best(self) -> Bundles:
        return [list(self._at_best.get(agent, bundle)) for agent, bundle in enumerate(self.state.bundles)]

    def run(self, plan: Plan, deadline: Deadline) -> None:
        """Ends early at the deadline."""
        state, begun, seconds, done = self.state, self.state.work, deadline.remaining(), 0.0
        state.fee, state.surcharge = plan.fee, {}
        while (left := deadline.remaining()) and not (self._is_over(plan) or self.moves.exhausted):
            by_clock = 0 if left == math.inf else (1 - left / seconds - _HURRY[0]) / (_HURRY[1] - _HURRY[0])
            before, done = (
                done,
                max((state.work - begun) / (plan.work or _TINY), by_clock * bool(plan.growth)),
            )
            if not plan.work or done >= 1 + plan.overtime * (not self.is_fair):
                break
            if int(100 * done) > int(100 * before):
                progress.info("local search: %d%% done, %d faults left", min(100 * done, 99), state.faults)
            self._reprice(plan, done, done - before)
            hot, cold = plan.temperatures
            temperature = cold + (hot - cold) * max(0, 1 - done) ** 2
            aim = 1 if plan.until_fair else 0.6 if done > 1 - _LATE else 0.2
            for change, bar in self.moves.round(temperature, plan, aim):
                if self._try(change, bar, plan) and self._is_over(plan):
                    break

    def _is_over(self, plan: Plan) -> bool:
        _, faults, left_out, loss = self.rank
        fewest, highest = self.objective.ceiling
        return not faults and (plan.until_fair or (left_out <= fewest and -loss >= highest - 1e-7))

    def _reprice(self, plan: Plan, done: float, step: float) -> None:
        state, (first, last) = self.state, plan.prices
        state.price = first * (last / first) ** min(1, max(0, (done - 1 + _LATE) / _LATE))
        if plan.growth:
            growth = math.exp(plan.growth * min(step, 1) * (_LATE_GROWTH if done > 1 - _LATE else 1))
            fading, earlier = growth**-_FADING, state.surcharge
            state.surcharge = {agent: x * fading for agent, x in earlier.items() if x * fading > 1}
            state.surcharge |= {
                agent: min(_DEAREST, earlier.get(agent, 1) * growth) for agent in state.envies
            }
            state.work += len(earlier) / 5

    def _try(self, change: Change, bar: float, plan: Plan) -> bool:
        state, objective = self.state, self.objective
        owns = state.owns_after(change)
        left_out, welfare, gaps = effect = objective.effect(change, owns)
        allowance = welfare - plan.left_out * (left_out + gaps) - bar + (state.faults and state.relief(owns))
        state.work += 2 * len(change)
        if allowance < 0:
            return False
        self.attempts += 1
        if not state.attempt(change, owns, allowance):
            return False
        self.changes += 1
        objective.commit(change, effect)
        rank = self._rank()
        if (*rank[:3], rank[3] + _TINY) < self.rank:
            self.rank, self._at_best = rank, {}
        else:
            for agent in owns.keys() - self._at_best.keys():
                self._at_best[agent] = state.bundles[agent] ^ {g for g, *ends in change if agent in ends}
        return True
