"""The highest total, by a min-cost flow. It keeps all counts but clashes and quotas that overlap."""

import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from typing import Any, Literal, NamedTuple

import numpy as np
from ortools.graph.python import min_cost_flow

from efx_verified.heuristics.scale import Scale
from efx_verified.heuristics.starting.parts import parts_of
from efx_verified.model.bulk import lowest
from efx_verified.model.instance import Bundles
from efx_verified.model.rules import Rules
from efx_verified.support.runtime import Deadline, progress

_UNIT = 1 << 28  # the cost of the largest gain
_NUDGE = 1 << 5  # for each good that an agent has already: among equal totals, goods are spread
_MOST_NUDGES = 24
_MOST_PARTS = 400_000  # of all the agents together
_UNPRICED_PAIRS = 30_000  # a larger table begins with a few arcs, and gets more by their reduced cost
_NEVER = 1 << 60
_TIE = 1 << 13  # for an earlier holding, if it only breaks ties
_KEEPING_SHIFT = 8  # if it comes first, it is worth a unit, and gains shrink by so many bits
_SOURCE, _SINK, _FIRST = range(3)


# What an earlier holding is worth: nothing, less than any gain, or more.
Keeping = Literal["no", "on ties", "first"]


class Flow(NamedTuple):
    bundles: list[set[int]]  # within the upper bounds kept. They meet the lower ones if they can, or most
    regret: Any = None  # for a table, each pair's reduced cost
    is_best: bool = True  # not if time ran out


class Network:
    """From the source through an agent's nodes, a pair's arc and a good's nodes to the sink.

    An agent has a node for any good, and behind it either one for each part of the goods, or one for a good
    that she values and one for a favourite. A good has one for any holder, and before it either one for each
    part of the agents, or one for those who value it. A group of goods has a node before the sink.
    In a large sparse instance, the pairs of no value share hubs: one for each two parts.
    """

    def __init__(
        self, rules: Rules, scale: Scale, orientation: bool, seed: int, earlier: Bundles = ()
    ) -> None:
        self.rules, self.rng = rules, np.random.default_rng(random.Random(seed).getrandbits(64))
        agents, goods = self.shape = len(rules.loads), len(rules.seats)
        self._of_goods = parts_of(rules.counts, "agent", goods, _MOST_PARTS // max(agents, 1))
        self._of_agents = parts_of(rules.counts, "good", agents, _MOST_PARTS // max(goods, 1))
        self._groups = parts_of(rules.counts, "group", goods, goods)
        self._widths = 1 + (len(self._of_goods.bounds) or 2), 1 + (len(self._of_agents.bounds) or 1)
        self._first_good = _FIRST + self._widths[0] * agents
        self._first_group = self._first_good + self._widths[1] * goods
        self._first_hub = self._first_group + len(self._groups.bounds)
        grid = None if orientation else scale.grid
        self._is_table, self._has_hub = grid is not None, grid is None and not orientation
        if grid is not None:
            self._agents, self._goods = np.arange(agents)[:, None], np.arange(goods)
            gains, is_valued = grid.values * scale.rates[:-1, None], grid.values > 0
        else:
            rows = list(rules.instance.graph.edges_at)
            for agent, more in () if orientation else [*rules.terms.pins.items(), *enumerate(earlier)]:
                rows[agent] = sorted({*rows[agent], *more})
            self._agents = np.repeat(np.arange(agents), [len(row) for row in rows])
            self._goods = np.fromiter(chain.from_iterable(rows), int, len(self._agents))
            values = [(a, scale.rows[a].get(good, 0)) for a, row in enumerate(rows) for good in row]
            gains = np.array([scale.of(*value) for value in values])
            is_valued = np.array([value > 0 for _, value in values], bool)
        tops = np.array([scale.of(agent, top) for agent, top in enumerate(scale.tops)])
        level = is_valued * (1 + (gains >= tops[self._agents] * (1 - 1e-12)).astype(np.int8))
        self._tails = (_FIRST + self._widths[0] * self._agents).astype(np.int32) + (
            self._of_goods.of[self._goods] if self._of_goods.bounds else level
        )
        self._heads = (self._first_good + self._widths[1] * self._goods).astype(np.int32) + (
            self._of_agents.of[self._agents] if self._of_agents.bounds else is_valued
        )
        self._costs = self.rng.integers(4, size=gains.shape, dtype=np.int8) - (gains * _UNIT).astype(np.int64)
        self._costs = np.where(is_valued, self._costs.clip(max=-4 * _NUDGE * _MOST_NUDGES), 1)
        self._chosen, self._pinned = self._first_arcs(gains), self._places(rules.terms.pins.items())
        self._barred, self._earlier = map(self._places, (rules.terms.conflicts.items(), enumerate(earlier)))

    def _places(self, holdings: Iterable[tuple[int, Collection[int]]]) -> Any:
        """An index of those of the pairs that have an arc."""
        keys = np.array([agent * self.shape[1] + good for agent, row in holdings for good in row], int)
        if self._is_table:
            return np.divmod(keys, self.shape[1] or 1)
        return np.isin(self._agents * self.shape[1] + self._goods, keys)

    def _first_arcs(self, gains: Any) -> Any:
        """Of a large table: the pairs that stand out in their row or column, and some by lot."""
        if not self._is_table or gains.size <= _UNPRICED_PAIRS:
            return np.ones(gains.shape, bool)
        gains = gains.astype(np.float32)
        usual = (gains.mean(axis=1, keepdims=True) + 1e-9) * (gains.mean(axis=0) + 1e-9)
        lots = self.rng.random(gains.shape, np.float32)
        return self._cheapest(1e-3 * lots - gains / usual, 6) | (
            lots * min(self.shape) < 6 + 2 * self._mean_load()
        )

    def _mean_load(self) -> float:
        agents, goods = self.shape
        seats = sum(min(most, agents) for _, most in self.rules.seats)
        return min(seats, sum(min(most, goods) for _, most in self.rules.loads)) / max(agents, goods)

    def _cheapest(self, costs: Any, count: int) -> Any:
        chosen, count = np.zeros(costs.shape, bool), count + int(self._mean_load())
        np.put_along_axis(chosen, lowest(costs, count), True, 1)
        np.put_along_axis(chosen.T, lowest(costs.T, count), True, 1)
        return chosen

    def _frame(self, loads: Sequence[tuple[int, int]], bonus: int, reward: int) -> Any:
        """All arcs but those of pairs, as tail, head, capacity and cost."""
        (agents, goods), (by_agent, by_good) = self.shape, self._widths
        arcs: list[tuple[int, int, int, int]] = []

        def bounded(tail: int, head: int, least: int, most: int, nudge: int = 0, gain: int = reward) -> None:
            stop = max(least, min(most, least + _MOST_NUDGES)) if nudge else least
            arcs.append((tail, head, least, -gain))
            arcs.extend((tail, head, 1, nudge * k) for k in range(least, stop))
            arcs.append((tail, head, most - stop, nudge * stop))

        for agent, (least, most) in enumerate(loads):
            node, most = _FIRST + by_agent * agent, min(most, goods)
            bounded(_SOURCE, node, min(least, goods), most, _NUDGE)
            for part, (fewest, highest) in enumerate(self._of_goods.bounds, 1):
                bounded(node, node + part, min(fewest, goods), min(highest, goods))
            if not self._of_goods.bounds:
                most = min(most, len(self.rules.instance.graph.edges_at[agent]))
                bounded(node, node + 1, min(bool(bonus), most), most, _NUDGE, bonus)
                bounded(node + 1, node + 2, 0, most, _NUDGE)
            for part in range(len(self._of_goods.bounds) + 1) if self._has_hub else ():
                arcs.append(
                    (node + part, self._first_hub + part * by_good + self._of_agents.of[agent], goods, 0)
                )
        for good, (least, most) in enumerate(self.rules.seats):
            node, group = self._first_good + by_good * good, self._groups.of[good]
            bounded(
                node, self._first_group + group - 1 if group else _SINK, min(least, agents), min(most, agents)
            )
            for part, (fewest, highest) in enumerate(self._of_agents.bounds, 1):
                bounded(node + part, node, min(fewest, agents), min(highest, agents))
            if not self._of_agents.bounds:
                bounded(node + 1, node, int(bool(bonus and least)), agents, gain=bonus)
            for part in range(len(self._of_agents.bounds) + 1) if self._has_hub else ():
                arcs.append(
                    (self._first_hub + self._of_goods.of[good] * by_good + part, node + part, agents, 1)
                )
        for node, (least, most) in enumerate(self._groups.bounds, self._first_group):
            bounded(node, _SINK, min(least, agents * goods), min(most, agents * goods))
        arcs.append((_SOURCE, _SINK, agents * goods + 1, 0))
        table = np.array(arcs, np.int64)
        return table[table[:, 2] > 0].T

    def _priced(self, reward: int, keeping: Keeping) -> Any:
        costs = self._costs.copy()
        if keeping == "first":
            costs[costs < 0] >>= _KEEPING_SHIFT
        if keeping != "no":
            self._chosen[self._earlier] = True
            costs[self._earlier] -= _UNIT if keeping == "first" else _TIE
        self._chosen[self._pinned], costs[self._pinned] = True, -4 * reward
        self._chosen[self._barred], costs[self._barred] = False, _NEVER
        return costs

    def solve(
        self, loads: Sequence[tuple[int, int]], inclusive: bool, deadline: Deadline, keeping: Keeping = "no"
    ) -> Flow:
        """With `inclusive`, it first seeks something of value for each agent, and a bidder for each good."""
        bonus = _UNIT * min(len(loads) + 2, 50) * inclusive  # for a first holding of value
        reward = _UNIT * min(len(loads) + 2, 200) + 4 * bonus  # for each holding towards a lower bound
        frame, costs = self._frame(loads, bonus, reward), self._priced(reward, keeping)
        supply = sum(min(most, len(loads)) for _, most in self.rules.seats) + 1
        while True:
            pairs = [each[self._chosen] for each in np.broadcast_arrays(self._tails, self._heads, costs)]
            arcs = np.concatenate([frame, [*pairs[:2], np.ones(len(pairs[0]), int), pairs[2]]], axis=1)
            progress.info("finding the highest total, on %d pairs", len(pairs[0]))
            solver = min_cost_flow.SimpleMinCostFlow()
            indices = solver.add_arcs_with_capacity_and_unit_cost(*arcs)
            solver.set_nodes_supplies(np.array([_SOURCE, _SINK]), np.array([supply, -supply]))
            if solver.solve() != solver.OPTIMAL:
                return Flow([set() for _ in loads], is_best=False)
            amounts = solver.flows(indices)
            if not self._is_table:
                return Flow(self._bundles(arcs, amounts))
            prices = _potentials(arcs, amounts, self._first_hub)
            reduced = costs + prices[self._tails]
            reduced -= prices[self._heads]
            is_best = not ((reduced < 0) & ~self._chosen).any()
            regret = reduced.astype(np.float32) / _UNIT
            if is_best or not deadline.remaining():
                return Flow(self._bundles(arcs, amounts), regret, is_best)
            regret[self._chosen] = np.inf
            self._chosen |= self._cheapest(regret, 4) & (costs < _NEVER)

    def _bundles(self, arcs: Any, amounts: Any) -> list[set[int]]:
        tails, heads = np.repeat(arcs[:2], amounts * (arcs[1] != _SINK), axis=1)
        agents, goods = (tails - _FIRST) // self._widths[0], (heads - self._first_good) // self._widths[1]
        is_pair = (tails >= _FIRST) & (tails < self._first_good) & (goods >= 0) & (heads < self._first_hub)
        bundles: list[set[int]] = [set() for _ in self.rules.loads]
        for agent, good in zip(agents[is_pair].tolist(), goods[is_pair].tolist(), strict=True):
            bundles[agent].add(good)
        waiting = defaultdict(list)
        for place in self.rng.permutation(np.flatnonzero(heads >= self._first_hub)).tolist():
            waiting[heads[place]].append(int(agents[place]))
        for hub, good in zip(
            tails[tails >= self._first_hub], goods[tails >= self._first_hub].tolist(), strict=True
        ):
            takers = waiting[hub]
            for place in range(-1, -1 - min(len(takers), 20), -1):
                if good not in bundles[takers[place]] and good not in self.rules.conflicts(takers[place]):
                    bundles[takers.pop(place)].add(good)
                    break
        return bundles


def _potentials(arcs: Any, amounts: Any, nodes: int) -> Any:
    """Prices under which no arc that has room is a bargain: shortest paths in the residual network."""
    tails, heads, capacities, costs = arcs
    forth, back = amounts < capacities, amounts > 0
    tails, heads = np.r_[tails[forth], heads[back]], np.r_[heads[forth], tails[back]]
    costs, prices, has_fallen = (
        np.r_[costs[forth], -costs[back]],
        np.zeros(nodes, np.int64),
        np.ones(nodes, bool),
    )
    while len(live := np.flatnonzero(has_fallen[tails])):
        before = prices.copy()
        np.minimum.at(prices, heads[live], prices[tails[live]] + costs[live])
        has_fallen = prices < before
    return prices
