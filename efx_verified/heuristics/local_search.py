"""Local search for an EFX allocation: a greedy start, then annealed repairs aimed at violated pairs."""

import math
import random
from collections.abc import Collection

from efx_verified.heuristics.dense import DenseTable
from efx_verified.heuristics.envy_cycles import allocate_greedily
from efx_verified.heuristics.envy_graph import POOL, EnvyGraph, Moves
from efx_verified.heuristics.pair_set import Pair, PairSet
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline, progress
from efx_verified.support.text import quote

_PATIENCE, _PATIENCE_PER_GOOD = 300, 2  # repairs with no new low in the number of violations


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
        self.envy_free = envy_free
        if orientation and not all(instance.graph.edges):
            good = quote(instance.goods[instance.graph.edges.index(())])
            raise NotApplicableError(f"{good} has no endpoint, so there is no orientation to search for.")
        self.instance, self.orientation, self.deadline = instance, orientation, deadline
        self.rng, self.repairs, self.violated = random.Random(seed), 0, PairSet()
        self._fewest, self._last_gain, self.restarts = math.inf, 0, 0
        table = None if orientation or start else DenseTable.of(instance, deadline)
        if table is not None:
            table.allocate_greedily()
            self.bundles: Bundles = table.bundles
        if table is None or not table.is_fair():
            self._begin(table.bundles if table else start, None)

    def _begin(self, start: Bundles, rng: random.Random | None) -> None:
        self.state = state = EnvyGraph(self.instance, start, self.envy_free)
        if POOL in state.holder:
            allocate_greedily(state, self.deadline, rng)
        if self.orientation:
            strays = (g for g, holder in enumerate(state.holder) if holder not in state.endpoints[g])
            state.move([(good, self.rng.choice(state.endpoints[good])) for good in strays])
        for good, holder in enumerate(state.holder if state.conflicts else ()):
            if state.is_barred([(good, holder)]):
                among = state.endpoints[good] if self.orientation else range(len(state.bundles))
                able = [agent for agent in among if not state.is_barred([(good, agent)])]
                state.move([(good, min(able, key=lambda a: (len(state.enviers[a]), len(state.bundles[a]))))])
        self.bundles, self.violated, self._fewest = state.bundles, PairSet(), math.inf
        for pair, _ in state.violations_around(range(len(state.bundles))):
            self.violated.add(pair)

    def advance(self, repairs: int) -> bool:
        """Try up to this many repairs, afresh whenever they stall. Returns whether the allocation is EFX."""
        for _ in range(repairs):
            if not self.violated:
                break
            self.deadline.check()
            if self.repairs % 1000 == 0:
                progress.info("local search: %d pairs still break EFX", len(self.violated))
            self._step(temperature=0.3 * (1.02 - self.repairs % 2000 / 2000))
            self.repairs += 1
            if len(self.violated) < self._fewest:
                self._fewest, self._last_gain = len(self.violated), self.repairs
            elif self.repairs - self._last_gain > self._patience():
                self.restarts += 1
                self._begin((), self.rng)
        return not self.violated

    def _patience(self) -> int:
        """Mostly short. Every second wait is twice as long, every fourth four times, and so on."""
        count = self.restarts + 1
        return (_PATIENCE + _PATIENCE_PER_GOOD * len(self.state.holder)) * (count & -count)

    def _step(self, temperature: float) -> None:
        state = self.state
        moves = self._propose(*self.rng.choice(self.violated.pairs))
        if state.is_barred(moves) or (
            self.orientation and any(target not in state.endpoints[good] for good, target in moves)
        ):
            return
        involved = {agent for good, target in moves for agent in (state.holder[good], target)}
        before = dict(state.violations_around(involved))
        cost_before = self._cost(before)
        undo = state.move(moves)
        after = dict(state.violations_around(involved))
        rise = self._cost(after) - cost_before
        if rise > 0 and self.rng.random() >= math.exp(-rise / temperature):
            state.move(undo)
            return
        for pair in before:
            self.violated.remove(pair)
        for pair in after:
            self.violated.add(pair)

    def _cost(self, violations: dict[Pair, Number]) -> float:
        """Each violation counts a little for itself, and for its size relative to what is envied."""
        own = self.state.own
        return sum(0.25 + float(excess / (excess + own[agent])) for (agent, _), excess in violations.items())

    def _pick(self, goods: Collection[int]) -> int:
        return self.rng.choice(tuple(goods))

    def _propose(self, agent: int, other: int) -> Moves:
        """A change that may end the agent's envy: she gains a good, or the other loses one."""
        state, rng = self.state, self.rng
        draw = rng.random()
        if draw < 0.1:
            return [(g, agent) for g in state.bundles[other]] + [(g, other) for g in state.bundles[agent]]
        good = self._pick(state.bundles[other]) if draw < 0.7 else rng.choice(state.edges_at[agent])
        source = state.holder[good]
        if source != agent and (draw < 0.3 or draw >= 0.7):
            target = agent
        elif state.endpoints[good] and (self.orientation or rng.random() < 0.6):
            target = rng.choice(state.endpoints[good])
        else:
            target = rng.randrange(len(state.bundles))
        moves = [(good, target)]
        if target != source and state.bundles[target] and rng.random() < 0.5:
            moves.append((self._pick(state.bundles[target]), source))
        return moves
