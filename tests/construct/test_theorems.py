"""Both of the paper's constructions, step by step, against the naive definitions."""

from collections import Counter

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.construct import hypergraph, multi_hypergraph
from efx_verified.construct.holdings import Run
from efx_verified.model.preferences import ValuedPreferences

import naive
import samples
from samples import OnlyComparisons

MODULES = {1: hypergraph, 2: multi_hypergraph}
ORIENTING = {
    1: (hypergraph.TAKE_BEST_GOOD, hypergraph.TAKE_FREE_GOODS),
    2: (multi_hypergraph.TAKE_MINIMAL_SET, multi_hypergraph.TAKE_FREE_GOODS),
}
BRANCHES = {
    1: [hypergraph.TAKE_FREE_GOODS, hypergraph.ORIENT_LEFTOVERS, hypergraph.PARK_ON_ROOT],
    2: [
        multi_hypergraph.TAKE_FREE_GOODS,
        multi_hypergraph.PARK_ON_J1,
        multi_hypergraph.PARK_ON_J2,
        multi_hypergraph.PARK_ON_ROOT,
        "parking on an empty root",
        "parking on a root who holds something",
    ],
}


def steps_of(theorem, instance, root, preferences):
    steps = []
    run = Run(instance.graph, preferences, on_step=steps.append)
    return MODULES[theorem].allocate(run, instance.agents.index(root)), steps


def assert_highest_agent_takes_her_best_good(document, root, partial, agent, good):
    edges = document["goods"]
    free = [g for g in edges if g not in naive.given_out(partial)]
    neighbours = {i for ends in edges.values() if root in ends for i in ends}
    by_label = sorted(document["agents"], key=lambda i: (i != root, i not in neighbours))
    own = {i: naive.value(document, i, partial[i]) for i in by_label}
    assert agent == [i for i in by_label if any(naive.value(document, i, [g]) > own[i] for g in free)][-1]
    assert good == max(free, key=lambda g: naive.value(document, agent, [g]))


def replay(theorem, instance, root, steps):
    """Checks each property wherever the paper claims it. Returns the partial orientation."""
    document, partial = instance.to_dict(), {agent: [] for agent in instance.agents}
    for step in steps:
        if step.rule not in ORIENTING[theorem]:
            break
        agent, taken = instance.agents[step.agent], instance.name_goods(step.taken)
        holds = naive.properties(document, theorem, root, partial)
        assert holds[1] and holds[2]
        if step.rule == hypergraph.TAKE_BEST_GOOD:
            assert_highest_agent_takes_her_best_good(document, root, partial, agent, *taken)
        elif step.rule == ORIENTING[theorem][1]:
            assert holds[3] and not holds[4]
            assert theorem == 2 or naive.is_envied(document, partial, agent)
        assert instance.name_goods(step.released) == partial[agent]
        assert naive.value(document, agent, taken) > naive.value(document, agent, partial[agent])
        partial[agent] = taken
    assert all(naive.properties(document, theorem, root, partial).values())
    return partial


@pytest.mark.parametrize("kind", ["additive", "monotone", "mixed"])
@pytest.mark.parametrize("theorem", [1, 2])
def test_properties_hold_where_claimed_and_the_result_is_efx(theorem, kind):
    reached = Counter()

    @settings(max_examples=400)
    @given(samples.rngs)
    def run(rng):
        instance, root = samples.theorem_instance(rng, theorem, kind)
        built, steps = steps_of(theorem, instance, root, ValuedPreferences(instance.valuations))
        partial = replay(theorem, instance, root, steps)
        assert partial == instance.name_bundles(built.orientation)
        allocation = instance.name_bundles(built.bundles)
        assert naive.is_complete(instance.to_dict(), allocation)
        assert naive.is_efx(instance.to_dict(), allocation)
        reached.update({step.rule for step in steps})
        if steps and steps[-1].rule == multi_hypergraph.PARK_ON_ROOT:
            reached[
                "parking on a root who holds something" if partial[root] else "parking on an empty root"
            ] += 1

    run()
    assert [branch for branch in BRANCHES[theorem] if not reached[branch]] == []


@pytest.mark.parametrize("theorem", [1, 2])
@given(rng=samples.rngs)
def test_additive_fast_paths_take_the_same_steps_as_the_general_code(theorem, rng):
    instance, root = samples.theorem_instance(rng, theorem, "additive")
    fast = steps_of(theorem, instance, root, ValuedPreferences(instance.valuations))
    assert fast == steps_of(theorem, instance, root, OnlyComparisons(instance))


@pytest.mark.parametrize(("theorem", "method"), [(1, "hypergraph"), (2, "multi-hypergraph")])
@settings(max_examples=300)
@given(rng=samples.rngs)
def test_a_root_is_accepted_exactly_when_the_hypotheses_hold(theorem, method, rng):
    agents = rng.randint(3, 8)
    edges = samples.any_edges(rng, agents, rng.randint(2, 7))
    instance = samples.valued(rng, edges, agents, "additive")

    def root_used(root):
        try:
            return efx.solve(instance, method=method, root=root).certificate["construction"]["root"]
        except efx.NotApplicableError:
            return None

    valid = [name for index, name in enumerate(instance.agents) if naive.admits(theorem, edges, index)]
    assert [agent for agent in instance.agents if root_used(agent) == agent] == valid
    assert root_used(None) == next(iter(valid), None)


class CountingPreferences(OnlyComparisons):
    goods_read = 0

    def prefers(self, agent, bundle, other):
        self.goods_read += len(bundle)
        return super().prefers(agent, bundle, other)


def hub(size):
    """Each leaf first takes the good that she shares with the hub, and then releases it."""
    values = {"root": {}, "hub": {"prize": 10 * size} | {f"e{k}": 1 for k in range(size)}}
    values["rival"] = {"prize": 1}
    for k in range(size):
        values[f"envier{k}"] = {f"e{k}": 1}
        values[f"leaf{k}"] = {f"e{k}": 3, f"p{k}": 2, f"q{k}": 2}
    return values


def huge_edge(size):
    """One good passes through the hands of every agent."""
    return {"root": {}} | {f"a{k}": {"e": 3, f"p{k}": 2, f"q{k}": 2} for k in range(size)}


@pytest.mark.parametrize("shape", [hub, huge_edge])
@pytest.mark.parametrize("theorem", [1, 2])
def test_the_number_of_comparisons_grows_linearly(theorem, shape):
    counts = []
    for size in (100, 400):
        instance = efx.Instance.from_values(shape(size))
        preferences = CountingPreferences(instance)
        steps_of(theorem, instance, "root", preferences)
        counts.append(preferences.goods_read)
    assert counts[1] < 4.5 * counts[0]
