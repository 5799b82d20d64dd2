"""Local search under constraints, chores or entitlements: a start, repair to EFX, then a higher total."""

import random
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain

from efx_verified.heuristics.annealing import Annealer
from efx_verified.heuristics.seating import Seating
from efx_verified.heuristics.starts import Start, Starts
from efx_verified.model.instance import Bundles
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline

_STEPS_PER_FAULT = 20
_CLOSE_ENOUGH = 0.99  # of the first start's total: no other start is tried then
_TRIES = (200, 40, 6000)  # to raise the total: at least, for each good given out, and at most
_SETTLING_STEPS = 3000


class AssignmentSearch:
    def __init__(self, starts: Starts, first: Start, seed: int, deadline: Deadline) -> None:
        self._starts, self._rng, self._deadline = starts, random.Random(seed), deadline
        self._known, self._more = [first], starts.others()
        self.bundles: Bundles = first
        self.repairs = 0

    def _annealers(self) -> Iterable[Annealer]:
        """A fresh one for each start, the best start first. Later starts are made only if needed."""
        for start in self._known:
            yield self._annealer(start)
        for start in self._more:
            self._known.append(start)
            yield self._annealer(start)

    def _annealer(self, start: Bundles) -> Annealer:
        starts = self._starts
        state = Seating(starts.rules, starts.gains, start, starts.orientation)
        return Annealer(state, self._rng.getrandbits(32), self._deadline)

    def advance(self, repairs: int) -> bool:
        """Start afresh, with about this many repairs. Returns whether `bundles` are now EFX with no waste."""
        gains, best = self._starts.gains, None
        total = sum(
            gains[agent].get(good, 0) for agent, bundle in enumerate(self._known[0]) for good in bundle
        )
        ceiling = total if self._starts.rules.terms.constrained else self._starts.best_conceivable()
        try:
            for annealer in self._annealers():
                repaired = annealer.repair(repairs + _STEPS_PER_FAULT * len(annealer.state.faults))
                self.repairs += annealer.steps
                if repaired:
                    least, each, most = _TRIES
                    annealer.raise_total(min(most, least + each * sum(map(len, annealer.start))), ceiling)
                    best = annealer if best is None else min(best, annealer, key=Annealer.rank)
                    if best.state.total >= _CLOSE_ENOUGH * ceiling:
                        break
        except UndecidedError:
            if best is None:
                raise
        if best is not None:
            self.bundles = best.state.bundles
        return best is not None

    def settle(self, more: Iterable[Bundles]) -> Bundles:
        """The nearest to EFX that is found by the deadline, among the results of repair and `more`."""
        best = self._annealer(self.bundles)
        with suppress(UndecidedError):
            for annealer in chain(self._annealers(), self._annealers()):
                try:
                    annealer.settle(_SETTLING_STEPS + _STEPS_PER_FAULT * len(annealer.state.faults))
                finally:
                    best = min(best, annealer, key=Annealer.rank)
            for bundles in more:
                best = min(best, self._annealer(bundles), key=Annealer.rank)
        return best.state.bundles
