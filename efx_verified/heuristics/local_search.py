"""Local search for a plain EFX allocation: a greedy start, then annealed repairs aimed at its faults."""

import random

from efx_verified.heuristics.loop import Plan, Search
from efx_verified.heuristics.moves.sampling import Sampler
from efx_verified.heuristics.objectives import Objective
from efx_verified.heuristics.setup import grid_of, state_of
from efx_verified.heuristics.starting.envy_cycles import by_envy_cycles
from efx_verified.heuristics.states.base import State
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import quote

_REPAIR = Plan(0, temperatures=(0.25, 0.02), prices=(1, 1), fee=0.25, until_fair=True)
_REPAIRS, _REPAIRS_PER_GOOD = 2000, 2  # in a first turn
_PATIENCE, _PATIENCE_PER_GOOD = 300, 2  # repairs with no new low in the number of faults


class LocalSearch:
    def __init__(
        self,
        instance: Instance,
        orientation: bool,
        seed: int,
        deadline: Deadline,
        start: Bundles = (),
        envy_free: bool = False,
    ) -> None:
        """`start` gives out all the goods, or at most one each. With `envy_free`, all envy is repaired."""
        if orientation and not all(instance.graph.edges):
            good = quote(instance.goods[instance.graph.edges.index(())])
            raise NotApplicableError(f"{good} has no endpoint, so there is no orientation to search for.")
        self._rules, self._orientation, self._envy_free = Rules(instance), orientation, envy_free
        self._rng, self.repairs, self._restarts = random.Random(seed), 0, 0
        self._work_per_repair = 30 + 2 * sum(map(len, instance.graph.edges_at)) / (len(instance.goods) or 1)
        if not start and (grid := grid_of(self._rules, orientation)) is not None:
            from efx_verified.heuristics.starting.table_cycles import by_table_cycles

            start = by_table_cycles(grid.values, deadline)
            self._begin(state_of(self._rules, grid, start, orientation, envy_free))
        else:
            self._begin(self._greedy(start, deadline, None))
        self._best = self._search

    @property
    def bundles(self) -> Bundles:
        """The best so far."""
        return self._best.best

    def _greedy(self, start: Bundles, deadline: Deadline, rng: random.Random | None) -> State:
        state = by_envy_cycles(self._rules, start, deadline, rng)
        state.orientation, state.envy_free, ends = self._orientation, self._envy_free, state.endpoints
        if self._orientation:
            strays = [
                (good, holder) for good, (holder,) in enumerate(state.holders) if holder not in ends[good]
            ]
            state.move([(good, holder, self._rng.choice(ends[good])) for good, holder in strays])
        state.take_stock()
        return state

    def _begin(self, state: State) -> None:
        self._search, self._stalled = Search(objective := Objective(state), Sampler(objective, self._rng)), 0

    def advance(self, turn: float, deadline: Deadline) -> bool:
        """Repair, for longer in each turn, and afresh where that stalls. Returns whether it has succeeded."""
        goods = len(self._rules.instance.goods)
        end = self.repairs + turn * (_REPAIRS + _REPAIRS_PER_GOOD * goods)
        while not self._best.is_fair and self.repairs < end:
            deadline.check()
            # Waits are mostly short. Every second one is twice as long, every fourth four times, and so on.
            count = self._restarts + 1
            patience = (_PATIENCE + _PATIENCE_PER_GOOD * goods) * (count & -count)
            search, before, repairs = self._search, self._search.rank, min(patience, _REPAIRS)
            search.run(_REPAIR._replace(work=repairs * self._work_per_repair), deadline)
            self.repairs += min(repairs, search.attempts) if search.is_fair else repairs
            self._stalled = 0 if search.rank < before else self._stalled + repairs
            self._best = min(self._best, search, key=lambda search: search.rank)
            if self._stalled >= patience:
                self._restarts += 1
                self._begin(self._greedy((), deadline, self._rng))
        return self._best.is_fair
