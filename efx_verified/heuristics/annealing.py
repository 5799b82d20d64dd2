"""Repairs a feasible allocation until it is EFX, and then raises its total while it stays so."""

import math
import random

from efx_verified.heuristics.exchanges import Exchanges
from efx_verified.heuristics.seating import FREE, Change, Fault, Seating, reverse, touched_by
from efx_verified.support.runtime import Deadline, progress

_TEMPERATURE = 0.25
_THRIFT = 3.0  # at first, the loss of one typical good counts as this many faults
_GRAVITY = 4.0  # when EF1 will do, a grave fault counts as this many others
_TINY = 1e-9


class Annealer:
    def __init__(self, state: Seating, seed: int, deadline: Deadline) -> None:
        self.state, self.rng, self.deadline = state, random.Random(seed), deadline
        self.exchanges = Exchanges(state, self.rng)
        self.start = [sorted(bundle) for bundle in state.bundles]
        self.typical = abs(state.total) / (sum(map(len, self.start)) or 1) or 1.0
        self.steps = 0
        self.gravity = 0.0
        self._patience = 300 + 6 * len({agent for agent, _ in state.faults})  # steps in which thrift halves
        self._journal: list[Change] = []  # the changes since the best allocation so far
        self._best = self.rank()

    def rank(self) -> tuple[bool, int, float]:
        """Lower is better: EF1 with no waste, then few faults, then a high total."""
        return bool(self.state.grave), len(self.state.faults), -self.state.total

    def repair(self, steps: int) -> bool:
        """Returns whether the allocation is now EFX with no waste. Cheap repairs are tried first."""
        for _ in range(steps):
            if not self.state.faults:
                break
            self.deadline.check()
            if self.steps % 200 == 0:
                progress.info("repairing: %d faults left", len(self.state.faults))
            self.steps += 1
            thrift = _THRIFT * 0.5 ** (self.steps / self._patience)
            self._step(thrift, _TEMPERATURE * (1.02 - self.steps % 2000 / 2000))
            if self.rank() < self._best:
                self._keep()
        return not self.state.faults

    def settle(self, steps: int) -> None:
        """Give up on EFX, and end on the best allocation by `rank`."""
        self.gravity = _GRAVITY
        try:
            self.repair(steps)
        finally:
            self.restore()

    def raise_total(self, tries: int, ceiling: float) -> int:
        """Make a change that gains, repair what it breaks, and undo both unless the total is no lower."""
        state, exchanges, rng, raised = self.state, self.exchanges, self.rng, 0
        self._keep()
        lost: list[tuple[int, int]] = []
        for attempt in range(tries):
            if state.total >= ceiling - _TINY or not self.deadline.remaining():
                break
            if attempt % 200 == 0:
                progress.info("raising the total: %d changes so far", raised)
            if not lost:
                lost = [
                    (a, g) for a, goods in enumerate(self.start) for g in goods if g not in state.bundles[a]
                ]
                lost += [
                    (a, rng.choice(goods))
                    for a in rng.choices(state.agents, k=len(lost) + 20)
                    if (goods := exchanges.wanted[a])
                ]
                rng.shuffle(lost)
            if not lost or (good := lost[-1][1]) in state.bundles[taker := lost.pop()[0]]:
                continue
            found = exchanges.best(good, exchanges.giver_of(good), taker, 4, 0.1 * self.typical)
            if found is None or found[1] < -_TINY:
                continue
            self._try(found[0], 2.0 + 2 * (found[1] > _TINY))
            for _ in range(8 if found[1] > _TINY else 2):
                if state.faults:
                    self._step(_THRIFT, 0.05)
            if not state.faults and state.total >= -self._best[2] - _TINY:
                raised += state.total > -self._best[2] + _TINY
                self._keep()
            self.restore()
        return raised

    def _keep(self) -> None:
        self._best = self.rank()
        self._journal.clear()

    def restore(self) -> None:
        """Go back to the best allocation so far."""
        state, touched, tempted = self.state, set[int](), set[int]()
        while self._journal:
            state.move(change := reverse(self._journal.pop()))
            touched |= touched_by(change)
            tempted |= state.tempted_by(change)
        state.record(state.recorded_faults(touched, tempted), dict(state.find_faults(touched, tempted)))

    def _step(self, thrift: float, temperature: float) -> None:
        state, rng = self.state, self.rng
        faults = state.grave if self.gravity and state.grave and rng.random() < 0.8 else state.faulty
        if found := self._propose(*rng.choice(faults.pairs), thrift):
            self._try(found[0], thrift * found[1] / self.typical - temperature * math.log(1 - rng.random()))

    def _propose(self, agent: int, other: int, thrift: float) -> tuple[Change, float] | None:
        """A change that may mend the fault: the heavy bundle loses a good, or the light one gains one."""
        state, exchanges, rng = self.state, self.exchanges, self.rng
        breadth, noise = 4 if thrift > 0.3 else 1, 0.5 * self.typical / max(thrift, _TINY)
        if other == FREE and (waste := state.rules.waste(agent, state.bundles[agent], state.holders)):
            return exchanges.best(waste[0], FREE, agent, breadth, noise)
        heavy, light = (agent, other) if state.rules.chores else (other, agent)
        if (draw := rng.random()) < 0.05:
            mine, theirs = state.bundles[agent], state.bundles[other]
            change = [(g, agent, other) for g in mine - theirs] + [(g, other, agent) for g in theirs - mine]
            gain = sum(exchanges.gain(taker, g) - exchanges.gain(giver, g) for g, giver, taker in change)
            return (change, gain) if state.allows(change) else None
        if draw < 0.6:
            good = rng.choice(tuple(state.bundles[heavy]))
            return exchanges.best(
                good, heavy, light if draw < 0.25 else exchanges.taker_of(good), breadth, noise
            )
        good = rng.choice(exchanges.wanted[agent])
        return exchanges.best(good, exchanges.giver_of(good), light, breadth, noise)

    def _try(self, change: Change, allowance: float) -> None:
        """Make the change, unless the faults' cost rises by more than the allowance."""
        state, touched = self.state, touched_by(change)
        if not state.has_slack and allowance < -sum(
            map(self._cost, state.recorded_faults(touched, ()).values())
        ):
            return  # not even mending every fault would pay for it
        state.move(change)
        tempted = state.tempted_by(change)
        before, after = state.recorded_faults(touched, tempted), {}
        allowance += sum(map(self._cost, before.values()))
        for pair, fault in state.find_faults(touched, tempted) if allowance >= 0 else ():
            after[pair] = fault
            if (allowance := allowance - self._cost(fault)) < 0:
                break
        if allowance < 0:
            state.move(reverse(change))
        else:
            state.record(before, after)
            self._journal.append(change)

    def _cost(self, fault: Fault) -> float:
        return 0.5 + fault.size + self.gravity * fault.grave
