"""Feasible allocations to start from, which are good but not yet fair."""

import random
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heapreplace

from efx_verified.heuristics.augmenting import meet_lower_bounds
from efx_verified.heuristics.envy_cycles import allocate_greedily
from efx_verified.heuristics.envy_graph import EnvyGraph
from efx_verified.heuristics.flow import best_total
from efx_verified.heuristics.gains import Gains, gains_of
from efx_verified.model.refutation import Cut
from efx_verified.model.rules import Rules
from efx_verified.support.runtime import Deadline, progress

Start = list[set[int]]

_MOST_VARIABLES = 60_000  # for the integer program


class Starts:
    def __init__(self, rules: Rules, orientation: bool, seed: int, deadline: Deadline) -> None:
        self.rules, self.orientation, self.deadline = rules, orientation, deadline
        self.gains: Gains = gains_of(rules.instance)
        self.rng = random.Random(seed)

    def first(self) -> Start | Cut | None:
        """The highest total, or a cut. None means that clashes left the question open."""
        progress.info("finding a feasible start")
        if self.rules.terms.constrained:
            return self._by_flow(self.rules.loads)
        start = self._by_picking() if self.rules.terms or self.orientation else self._by_envy_cycles()
        return meet_lower_bounds(self.rules, start, self.orientation) or start

    def best_conceivable(self) -> float:
        """With no constraints: the total if each good goes where it gains most."""
        graph, gains = self.rules.instance.graph, self.gains
        return sum(
            max([gains[agent].get(good, 0) for agent in ends] + [0.0] * (len(ends) < len(gains)))
            for good, ends in enumerate(graph.edges)
        )

    def others(self) -> Iterator[Start]:
        """With loose caps, the highest total can be far from fair, so even loads get a turn."""
        agents, seats = len(self.rules.loads) or 1, self.rules.seats
        mean = -(-sum(min(most, agents) for _, most in seats) // agents)
        even = [(least, max(least, min(most, mean))) for least, most in self.rules.loads]
        if (
            self.rules.terms.constrained
            and even != self.rules.loads
            and isinstance(start := self._by_flow(even), list)
        ):
            yield start

    def _by_flow(self, loads: Sequence[tuple[int, int]]) -> Start | Cut | None:
        rules = self.rules
        start = best_total(rules, self.gains, self.orientation, loads, self.rng)
        if cut := meet_lower_bounds(rules, start, self.orientation):
            return cut
        if not any(rules.clashing(good) & bundle for bundle in start for good in bundle):
            return start
        for row, bundle in zip(self.gains, start, strict=True):
            for good in sorted(bundle, key=lambda good: row.get(good, 0)):
                if rules.clashing(good) & bundle:
                    bundle.remove(good)
        if sum(map(len, open_to := self._open_goods(start))) <= _MOST_VARIABLES:
            from efx_verified.heuristics.clash_program import best_total_without_clashes

            if found := best_total_without_clashes(rules, self.gains, open_to, start, self.deadline):
                return found
        return self._refilled(start)

    def _open_goods(self, start: Start) -> list[list[int]]:
        """All that each agent may hold, or in a large instance only her edges and her start."""
        graph = self.rules.instance.graph
        few = len(graph.vertices) * len(graph.edges) <= _MOST_VARIABLES and not self.orientation
        return [
            sorted(
                {*(range(len(graph.edges)) if few else edges), *start[agent]} - self.rules.conflicts(agent)
            )
            for agent, edges in enumerate(graph.edges_at)
        ]

    def _refilled(self, start: Start) -> Start | None:
        """Meet the lower bounds again with no new clash, if that works by luck and a few tries."""
        rules = self.rules
        for _ in range(20):
            self.deadline.check()
            meet_lower_bounds(rules, start, self.orientation, avoid_clashes=True)
            if next(rules.breaches(start), None) is None:
                return start
            for bundle in start:
                for good in self.rng.sample(sorted(bundle), len(bundle)):
                    if rules.clashing(good) & bundle:
                        bundle.remove(good)
        return None

    def _by_envy_cycles(self) -> Start:
        """EF1 for any monotone valuations."""
        state = EnvyGraph(self.rules.instance)
        allocate_greedily(state, Deadline())
        return state.bundles

    def _by_picking(self) -> Start:
        """Agents take their best goods in turns, in proportion to their shares. That is EF1, or close."""
        rules, graph = self.rules, self.rules.instance.graph
        start: Start = [set() for _ in graph.vertices]
        free = set(range(len(graph.edges)))
        for good in range(len(graph.edges)) if rules.chores else ():
            unbothered = (
                a
                for a in (graph.edges[good] if self.orientation else graph.vertices)
                if good not in self.gains[a]
            )
            if (
                taker := min(unbothered, key=lambda a: len(start[a]) / rules.shares[a], default=None)
            ) is not None:
                start[taker].add(good)
                free.remove(good)
        wishes = [sorted(row, key=row.__getitem__) for row in self.gains]
        top = max(rules.shares, default=1)
        turns = [(0.0, self.rng.random(), agent) for agent in graph.vertices]
        heapify(turns)
        while turns and free:
            time, lot, agent = turns[0]
            while wishes[agent] and wishes[agent][-1] not in free:
                wishes[agent].pop()
            if wishes[agent]:
                free.remove(wishes[agent][-1])
                start[agent].add(wishes[agent].pop())
                heapreplace(turns, (time + 1 / max(rules.shares[agent] / top, 1e-18), lot, agent))
            else:
                heappop(turns)
        return start
