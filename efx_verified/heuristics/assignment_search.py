"""Local search under constraints, chores or entitlements: from a high total to a fair one."""

import math
import random
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from efx_verified.heuristics.loop import Plan, Search
from efx_verified.heuristics.objectives import Objective, Total
from efx_verified.heuristics.setup import grid_of, search_of, state_of
from efx_verified.heuristics.starting.starts import Start, Starts
from efx_verified.heuristics.states.base import GRAVE, State
from efx_verified.model.instance import Bundles
from efx_verified.model.welfare import Inclusion
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline

# In units of what a holding is worth on average.
_PLAN = Plan(0, (0.02, 0.0005), (0.02, 5), fee=0.03, growth=14, left_out=4, overtime=0.5)
_WORK_PER_HOLDING, _WORK_PER_FAULT, _MOST_POLISH = 3000, 100_000, 6e6  # whichever is least
_REPAIR_WORK = 20_000  # times the faults to the power of 0.7: of many, one change mends several
_QUICK = 3e6  # with no more work than this, each start gets a run
_CLOSE_ENOUGH = 0.995  # of the highest total: no other start is tried then


class AssignmentSearch:
    def __init__(self, starts: Starts, first: Start, inclusion: Inclusion | None, seed: int) -> None:
        self._starts, self._inclusion, self._rng, self.first = starts, inclusion, random.Random(seed), first
        self._typical = abs(self._total(first.bundles)) / (sum(map(len, first.bundles)) or 1) or 1.0
        self._known: list[Start] = []
        self._best: Search | None = None
        self.repairs = 0

    @property
    def bundles(self) -> Bundles:
        """The best so far."""
        return self.first.bundles if self._best is None else self._best.best

    def _total(self, bundles: Bundles) -> float:
        return sum(
            self._starts.scale.gain(agent, good) for agent, goods in enumerate(bundles) for good in goods
        )

    def _objective(self, state: State) -> Objective:
        return Total(state, self._starts.scale, self._inclusion, self._typical)

    def _other_starts(self) -> Iterator[Start]:
        return self._starts.others(self.first, self._inclusion is not None)

    def _search(self, bundles: Bundles, regret: Any, gravity: float = 0) -> Search:
        starts = self._starts
        grid = grid_of(starts.rules, starts.orientation, starts.scale)
        state = state_of(starts.rules, grid, bundles, starts.orientation, gravity=gravity)
        return search_of(self._objective(state), self._rng, regret)

    def _keep(self, search: Search) -> Search:
        self._best = search if self._best is None or search.rank < self._best.rank else self._best
        return self._best

    def _plan(self, search: Search) -> Plan:
        state = search.state
        holdings, faults = sum(map(len, state.bundles)), state.faults + search.objective.left_out
        is_open = self.first.highest is not self.first.bundles  # even a fair start may gain
        polish = min(
            _WORK_PER_HOLDING * holdings, _WORK_PER_FAULT * faults + is_open * _MOST_POLISH, _MOST_POLISH
        )
        return _PLAN._replace(work=polish + _REPAIR_WORK * faults**0.7)

    def advance(self, turn: int, deadline: Deadline) -> bool:
        """Start afresh, with more work in each turn. Returns whether `bundles` are now EFX with no waste."""
        deadline.check()
        self._known = self._known or [self.first, *self._other_starts()]
        searches = [self._search(start.bundles, start.regret) for start in self._known]
        for search in searches:
            self._keep(search)
        self._run(searches, turn, deadline)
        return self._keep(searches[0]).is_fair

    def _run(self, searches: list[Search], turn: int, deadline: Deadline) -> None:
        fewest, lowest_loss = min(search.rank[2:] for search in searches)
        searches.sort(key=lambda search: (search.rank[2] > fewest, search.rank[1], search.rank[3]))
        highest = -lowest_loss
        if self.first.highest is not self.first.bundles:
            highest = self._total(self.first.highest) / self._typical if self.first.highest else math.inf
        for search in searches:
            search.objective.ceiling = 0 if self._inclusion and self._inclusion.floor else fewest, highest
        for search in searches:
            plan = self._plan(search)
            search.run(plan._replace(work=turn * plan.work), deadline)
            self.repairs += search.attempts
            _, faults, left_out, loss = self._keep(search).rank
            if not faults and (
                plan.work > _QUICK or (left_out <= fewest and loss <= _CLOSE_ENOUGH * lowest_loss)
            ):
                break

    def settle(self, nearest: Bundles, more: Iterable[Bundles], deadline: Deadline) -> Bundles:
        """Give up on EFX. The best of `more`, and of runs for EF1 from the `nearest` and from picking."""
        self._best = None
        picked = (start.bundles for _ in range(3) if isinstance(start := self._starts.in_turns(), Start))
        for bundles in chain([nearest], picked):
            search = self._search(bundles, self.first.regret, GRAVE)
            plan = self._plan(search)._replace(prices=(0.3, 3))
            search.run(plan._replace(work=1e5 + plan.work / 3, overtime=0), deadline.part(0.6))
            if not self._keep(search).rank[0] and plan.work > _QUICK:
                break
        with suppress(UndecidedError):
            for bundles in more:
                self._keep(self._search(bundles, None, GRAVE))
        return self.bundles
