"""One good each, for as many agents as possible, with the highest product of values."""

import math

from efx_verified.model.instance import Instance

_UNIT = 1 << 16  # logarithms are counted in these parts of one


def first_goods(instance: Instance) -> list[list[int]]:
    import numpy as np
    from ortools.graph.python import min_cost_flow

    agents, goods = len(instance.agents), len(instance.goods)
    source, sink = agents + goods, agents + goods + 1
    pairs = [
        (agent, agents + good, 1, round(_UNIT * (math.log(valuation.scale) - math.log(value))))
        for agent, valuation in enumerate(instance.valuations)
        for good in instance.graph.edges_at[agent]
        if (value := valuation.value((good,)))
    ]
    ends = [(source, agent, 1, 0) for agent in range(agents)] + [
        (agents + g, sink, 1, 0) for g in range(goods)
    ]
    flow = min_cost_flow.SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(*np.array(pairs + ends, dtype=np.int64).T)
    flow.set_node_supply(source, agents)
    flow.set_node_supply(sink, -agents)
    bundles: list[list[int]] = [[] for _ in range(agents)]
    if flow.solve_max_flow_with_min_cost() == flow.OPTIMAL:
        for (agent, node, _, _), used in zip(pairs, flow.flows(arcs).tolist(), strict=False):
            bundles[agent] += [node - agents] * used
    return bundles
