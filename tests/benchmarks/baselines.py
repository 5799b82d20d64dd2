"""What we compare against. Each takes the short form and returns an allocation, or None on time-out.

Run as `python baselines.py NAME FILE`, which prints the seconds and the allocation of each instance.
It imports nothing of
ours, so fairpyx's own environment can run it.
"""

import json
import sys
import time
from pathlib import Path

LIMIT = 60


def literal(values):
    """Algorithms 1-3 as the paper writes them: every loop condition is tested afresh on every agent."""
    root, agents = next(iter(values)), list(values)
    ends = {}
    for agent in agents:
        for good in values[agent]:
            ends.setdefault(good, []).append(agent)
    near = {agent for good in values[root] for agent in ends[good]}
    by_priority = sorted(agents, key=lambda agent: (agent != root, agent not in near))[::-1]
    bundles, free, deadline = {agent: [] for agent in agents}, set(ends), time.monotonic() + LIMIT

    def worth(agent, goods):
        return sum(values[agent].get(good, 0) for good in goods)

    def free_of(agent):
        return [good for good in values[agent] if good in free]

    def wants(agent, goods):
        return worth(agent, goods) > worth(agent, bundles[agent])

    def envied(agent):
        return any(wants(other, bundles[agent]) for other in agents)

    def assign(agent, goods):
        if time.monotonic() > deadline:
            raise TimeoutError
        free.update(bundles[agent])
        free.difference_update(goods)
        bundles[agent] = goods

    def fix_property_3():
        while j := next((j for j in by_priority if any(wants(j, [good]) for good in free_of(j))), None):
            assign(j, [max(free_of(j), key=values[j].get)])

    try:
        fix_property_3()
        while i := next((i for i in agents if wants(i, free_of(i)) and envied(i)), None):
            assign(i, free_of(i))
            fix_property_3()
        while j := next((j for j in agents if free_of(j) and not envied(j)), None):
            assign(j, bundles[j] + free_of(j)[:1])
    except TimeoutError:
        return None
    bundles[root] += sorted(free)
    return bundles


def plain_cpsat(values):
    """A variable for each agent and good, and a constraint for each pair of agents and good."""
    from ortools.sat.python import cp_model

    goods = sorted({good for row in values.values() for good in row})
    if len(values) ** 2 * len(goods) > 10**6:
        return None  # the model alone would not be built in time
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = {(agent, good): model.new_bool_var("") for agent in values for good in goods}
    for good in goods:
        model.add_exactly_one(x[agent, good] for agent in values)
    for i, row in values.items():
        seen = {j: sum(value * x[j, good] for good, value in row.items()) for j in values}
        for j, good in x:
            if j != i:
                model.add(seen[i] >= seen[j] - row.get(good, 0)).only_enforce_if(x[j, good])
    solver.parameters.max_time_in_seconds = LIMIT
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return {agent: [good for good in goods if solver.value(x[agent, good])] for agent in values}


def with_fairpyx(name):
    import fairpyx
    from fairpyx.algorithms.chan_chen_li_wu_maximin_aware import alloc_by_matching

    algorithm = alloc_by_matching if name == "alloc_by_matching" else fairpyx.algorithms.round_robin

    def divide(values):
        goods = sorted({good for row in values.values() for good in row})
        return fairpyx.divide(algorithm, instance=fairpyx.Instance(valuations=values, items=goods))

    return divide


if __name__ == "__main__":
    name, path = sys.argv[1:]
    if name == "plain_cpsat":
        import ortools.sat.python.cp_model  # noqa: F401  (so that the import is not timed)
    method = {"literal": literal, "plain_cpsat": plain_cpsat}.get(name) or with_fairpyx(name)
    content = json.loads(Path(path).read_bytes())
    for short_form in content if isinstance(content, list) else [content]:
        start = time.perf_counter()
        allocation = method(short_form)
        print(json.dumps([time.perf_counter() - start, allocation]))
