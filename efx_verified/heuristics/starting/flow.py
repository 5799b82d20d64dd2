"""The highest total, by a min-cost flow. It keeps seats, loads, conflicts, and counts that do not overlap."""

import random
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from ortools.graph.python import min_cost_flow

from efx_verified.heuristics.scale import Scale
from efx_verified.model.bulk import lowest
from efx_verified.model.counts import Count
from efx_verified.model.rules import Rules
from efx_verified.support.runtime import Deadline, progress

_UNIT = 1 << 28  # the cost of the largest gain
_NUDGE = 1 << 5  # for each good that an agent has already: among equal totals, goods are spread
_MOST_NUDGES = 24
_MOST_PARTS = 400_000  # of all the agents together
_UNPRICED_PAIRS = 30_000  # a larger table begins with a few arcs, and gets more by their reduced cost
_NEVER = 1 << 60
_SOURCE, _SINK, _HUB, _FIRST = range(4)


class Flow(NamedTuple):
    bundles: list[set[int]]  # within the upper bounds kept. They meet the lower ones if they can, or most
    regret: Any = None  # for a table, each pair's reduced cost
    is_best: bool = True  # not if time ran out


def disjoint_parts(counts: Sequence[Count], most: int) -> list[Count]:
    """Counts for each agent that share no good. One that loses goods to a larger one loses its least too."""
    parts, used = list[Count](), set[int]()
    for count in sorted((c for c in counts if c.per == "agent"), key=lambda c: -len(c.goods or ())):
        goods = set(count.goods or ()) - used
        least = count.least * (len(goods) == len(count.goods or ()))
        if len(parts) < most and (least or len(goods) > count.most):
            parts.append(count._replace(least=least, goods=goods))
            used |= goods
    return parts


class Network:
    """From the source through an agent's nodes, a pair's arc and a good's nodes to the sink.

    An agent has a node for any good, and behind it either one for each part, or one for a good that she
    values and one for a favourite. A good has one for any holder, and before it one for those who value it.
    In a large sparse instance, the pairs of no value share a hub in place of an arc each.
    """

    def __init__(self, rules: Rules, scale: Scale, orientation: bool, seed: int) -> None:
        self.rules, self.rng, instance = (
            rules,
            np.random.default_rng(random.Random(seed).getrandbits(64)),
            rules.instance,
        )
        agents, goods = self.shape = len(rules.loads), len(rules.seats)
        self._parts = disjoint_parts(rules.counts, _MOST_PARTS // max(agents, 1))
        self._width = 1 + (len(self._parts) or 2)
        self._first_good = _FIRST + self._width * agents
        self._part_of = np.zeros(goods, np.int32)
        for node, part in enumerate(self._parts, 1):
            self._part_of[list(part.goods or ())] = node
        grid = None if orientation else scale.grid
        self._is_table, self._has_hub = grid is not None, grid is None and not orientation
        if grid is not None:
            self._agents, self._goods = np.arange(agents)[:, None], np.arange(goods)
            gains, is_valued = grid.values * scale.rates[:-1, None], grid.values > 0
        else:
            rows = instance.graph.edges_at
            self._agents = np.repeat(np.arange(agents), [len(row) for row in rows])
            self._goods = np.fromiter(chain.from_iterable(rows), int, len(self._agents))
            values = [(a, scale.rows[a].get(good, 0)) for a, row in enumerate(rows) for good in row]
            gains, is_valued = (
                np.array([scale.of(*v) for v in values]),
                np.array([x > 0 for _, x in values], bool),
            )
        tops = np.array([scale.of(agent, top) for agent, top in enumerate(scale.tops)])
        level = is_valued * (1 + (gains >= tops[self._agents] * (1 - 1e-12)).astype(np.int8))
        self._tails = (_FIRST + self._width * self._agents).astype(np.int32) + (
            self._part_of[self._goods] if self._parts else level
        )
        self._heads = (self._first_good + 2 * self._goods).astype(np.int32) + is_valued
        self._costs = self.rng.integers(4, size=gains.shape, dtype=np.int8) - (gains * _UNIT).astype(np.int64)
        self._costs = np.where(is_valued, self._costs.clip(max=-4 * _NUDGE * _MOST_NUDGES), 1)
        barred = [agent * goods + good for agent, row in rules.terms.conflicts.items() for good in row]
        self._costs.ravel()[
            barred if self._is_table else np.isin(self._agents * goods + self._goods, barred)
        ] = _NEVER
        self._chosen = self._first_arcs(gains) & (self._costs < _NEVER)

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

    def _frame(self, loads: Sequence[tuple[int, int]], inclusive: bool) -> Any:
        """All arcs but those of pairs, as tail, head, capacity and cost."""
        agents, goods = self.shape
        bonus = _UNIT * min(agents + 2, 50) * inclusive  # for a first holding of value
        reward = _UNIT * min(agents + 2, 200) + 4 * bonus  # for each holding towards a lower bound
        arcs: list[tuple[int, int, int, int]] = []

        def bounded(tail: int, head: int, least: int, most: int, nudge: int = 0, gain: int = reward) -> None:
            stop = max(least, min(most, least + _MOST_NUDGES)) if nudge else least
            arcs.append((tail, head, least, -gain))
            arcs.extend((tail, head, 1, nudge * k) for k in range(least, stop))
            arcs.append((tail, head, most - stop, nudge * stop))

        for agent, (least, most) in enumerate(loads):
            node, most = _FIRST + self._width * agent, min(most, goods)
            bounded(_SOURCE, node, min(least, goods), most, _NUDGE)
            for offset, part in enumerate(self._parts, 1):
                bounded(node, node + offset, min(part.least, goods), min(part.most, goods))
            if not self._parts:
                most = min(most, len(self.rules.instance.graph.edges_at[agent]))
                bounded(node, node + 1, min(inclusive, most), most, _NUDGE, bonus)
                bounded(node + 1, node + 2, 0, most, _NUDGE)
            arcs.append((node, _HUB, goods * self._has_hub, 0))
        for good, (least, most) in enumerate(self.rules.seats):
            node = self._first_good + 2 * good
            bounded(node, _SINK, min(least, agents), min(most, agents))
            bounded(node + 1, node, int(inclusive and least > 0), agents, gain=bonus)
            arcs.append((_HUB, node, agents * self._has_hub, 1))
        arcs.append((_SOURCE, _SINK, agents * goods + 1, 0))
        table = np.array(arcs, np.int64)
        return table[table[:, 2] > 0].T

    def solve(self, loads: Sequence[tuple[int, int]], inclusive: bool, deadline: Deadline) -> Flow:
        """With `inclusive`, it first seeks something of value for each agent, and a bidder for each good."""
        frame, supply = (
            self._frame(loads, inclusive),
            sum(min(most, self.shape[0]) for _, most in self.rules.seats) + 1,
        )
        while True:
            pairs = [each[self._chosen] for each in (self._tails, self._heads, self._costs)]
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
            prices = _potentials(arcs, amounts, self._first_good + 2 * self.shape[1])
            reduced = self._costs + prices[self._tails] - prices[self._heads]
            is_best = not ((reduced < 0) & ~self._chosen).any()
            regret = (reduced / _UNIT).astype(np.float32)
            if is_best or not deadline.remaining():
                return Flow(self._bundles(arcs, amounts), regret, is_best)
            regret[self._chosen] = np.inf
            self._chosen |= self._cheapest(regret, 4) & (self._costs < _NEVER)

    def _bundles(self, arcs: Any, amounts: Any) -> list[set[int]]:
        tails, heads = np.repeat(arcs[:2], amounts * (arcs[1] != _SINK), axis=1)
        agents, goods = (tails - _FIRST) // self._width, (heads - self._first_good) // 2
        is_pair = (tails >= _FIRST) & (tails < self._first_good) & (goods >= 0)
        takers = np.concatenate([agents[is_pair], self.rng.permutation(agents[heads == _HUB])])
        bundles: list[set[int]] = [set() for _ in self.rules.loads]
        for agent, good in zip(
            takers.tolist(), [*goods[is_pair].tolist(), *goods[tails == _HUB].tolist()], strict=True
        ):
            if good not in self.rules.conflicts(agent):
                bundles[agent].add(good)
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
