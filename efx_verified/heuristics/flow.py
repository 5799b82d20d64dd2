"""The highest total within the bounds on seats and loads, by a min-cost flow. Clashes are not considered."""

import random
from collections.abc import Sequence

from efx_verified.heuristics.gains import Gains
from efx_verified.model.rules import Rules

_UNIT = 1 << 26  # the cost of the largest gain
_NUDGE = 1 << 6  # for each good that an agent has already: among equal totals, goods are spread
_MOST_NUDGES = 24
_DENSE_PAIRS = 400_000  # above this, pairs of no value share one node in place of an arc each
_SOURCE, _SINK, _HUB, _FIRST = range(4)


def best_total(
    rules: Rules, gains: Gains, orientation: bool, loads: Sequence[tuple[int, int]], rng: random.Random
) -> list[set[int]]:
    """Bundles within every upper bound. They meet the lower ones if they can, or in large instances most."""
    import numpy as np
    from ortools.graph.python import min_cost_flow

    graph = rules.instance.graph
    agents, goods = len(graph.vertices), len(graph.edges)
    first_good, reward = _FIRST + 3 * agents, _UNIT * min(agents + 2, 200)
    arcs: list[tuple[int, int, int, int]] = []  # tail, head, capacity, cost

    def spreading(tail: int, head: int, start: int, most: int) -> None:
        stop = max(start, min(most, start + _MOST_NUDGES))
        arcs.extend((tail, head, 1, _NUDGE * k) for k in range(start, stop))
        if most > stop:
            arcs.append((tail, head, most - stop, _NUDGE * stop))

    # Each agent has three nodes in a row: for any good, for one that she values, and for a favourite.
    dense = orientation or agents * goods <= _DENSE_PAIRS
    for agent, row in enumerate(gains):
        node, (least, most) = _FIRST + 3 * agent, loads[agent]
        arcs.append((_SOURCE, node, min(least, goods), -reward))
        spreading(_SOURCE, node, min(least, goods), min(most, goods))
        spreading(node, node + 1, 0, min(most, len(row)))
        spreading(node + 1, node + 2, 0, min(most, len(row)))
        if not dense:
            arcs.append((node, _HUB, goods, 0))
    for good, (least, most) in enumerate(rules.seats):
        arcs.append((first_good + good, _SINK, min(least, agents), -reward))
        arcs.append((first_good + good, _SINK, min(most - least, agents), 0))
        if not dense:
            arcs.append((_HUB, first_good + good, agents, 1))
    supply = sum(min(most, agents) for _, most in rules.seats)
    arcs.append((_SOURCE, _SINK, supply, 0))
    first_pair = len(arcs)
    for agent, row in enumerate(gains):
        node, best, barred = _FIRST + 3 * agent, max(row.values(), default=0), rules.conflicts(agent)
        for good, gain in row.items():
            cost = min(-_NUDGE * 4 * _MOST_NUDGES, rng.randrange(4) - round(gain * _UNIT))
            arcs.append((node + 1 + (gain == best), first_good + good, 1, cost))
        others = graph.edges_at[agent] if orientation else range(goods) if dense else ()
        arcs += [(node, first_good + good, 1, 1) for good in others if good not in row and good not in barred]

    table, flow = np.array(arcs, dtype=np.int64), min_cost_flow.SimpleMinCostFlow()
    indices = flow.add_arcs_with_capacity_and_unit_cost(*table.T)
    flow.set_node_supply(_SOURCE, supply)
    flow.set_node_supply(_SINK, -supply)
    bundles: list[set[int]] = [set() for _ in gains]
    if flow.solve() != flow.OPTIMAL:
        return bundles
    table[:, 2] = flow.flows(indices)
    for tail, head, amount, _ in table[first_pair:].tolist():
        if amount:
            bundles[(tail - _FIRST) // 3].add(head - first_good)
    takers = [
        (tail - _FIRST) // 3
        for tail, _, amount, _ in table[table[:, 1] == _HUB].tolist()
        for _ in range(amount)
    ]
    seats = [
        head - first_good for _, head, amount, _ in table[table[:, 0] == _HUB].tolist() for _ in range(amount)
    ]
    rng.shuffle(takers)
    for agent, good in zip(takers, seats, strict=True):
        if good not in rules.conflicts(agent):
            bundles[agent].add(good)
    return bundles
