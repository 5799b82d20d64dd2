"""Both states, the counts and the objectives stay true to the definition as the loop changes them."""

import gc
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.heuristics.loop import Plan, Search
from efx_verified.heuristics.moves.quota_sift import QuotaSift
from efx_verified.heuristics.moves.sampling import Sampler
from efx_verified.heuristics.objectives import Total
from efx_verified.heuristics.scale import Scale
from efx_verified.heuristics.setup import search_of, state_of
from efx_verified.heuristics.starting.starts import Start, Starts
from efx_verified.heuristics.states.base import GRAVE, State
from efx_verified.heuristics.states.sparse import EnvyGraph
from efx_verified.model.counts import FREE
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import Inclusion, left_out
from efx_verified.support.runtime import Deadline

import naive
import samples
from naive_terms import Definition, as_sets

HOT = Plan(1500, temperatures=(2, 2), prices=(0.5, 0.5), growth=1, left_out=0.5)


@given(samples.rngs)
def test_the_envy_graph_stays_true_under_moves(rng):
    instance = samples.any_instance(rng, 4, 8)
    document, agents, state = instance.to_dict(), range(len(instance.agents)), EnvyGraph(Rules(instance))
    for _ in range(12):
        goods = rng.sample(range(len(instance.goods)), min(3, len(instance.goods)))
        state.move([(good, (*state.holders[good], FREE)[0], rng.choice([FREE, *agents])) for good in goods])
        state.take_stock()
        allocation = instance.name_bundles(state.bundles)
        worth = [[naive.value(document, i, bundle) for bundle in allocation.values()] for i in allocation]
        assert state.enviers == [{i for i in agents if worth[i][j] > worth[i][i]} for j in agents]
        assert (not state.faults) == naive.is_efx(document, allocation)


def mid_sized(rng):
    agents, goods, top = rng.randint(3, 7), rng.randint(4, 9), rng.choice([3, 200, 10**6, 10**25])
    names = [f"g{k}" for k in range(goods)]
    document = efx.Instance.from_values(
        {f"a{k}": {good: rng.choice([0, 1, rng.randint(0, top)]) for good in names} for k in range(agents)},
        seats={good: rng.choice([(0, 2), (1, 3), (2, 2), (0, 5)]) for good in names},
        load={f"a{k}": rng.choice([(0, 1), (1, 3), (0, 4), (2, 6)]) for k in range(agents)},
        conflicts={"a0": names[:1]},
        clashes=[rng.sample(names, 2) for _ in range(rng.randrange(4))],
    ).to_dict()
    return efx.Instance.from_dict(
        document | (samples.pins_and_quotas(rng, document) if rng.random() < 0.6 else {})
    )


@pytest.mark.parametrize("way", ["sparse", "table", "batches"])
@settings(max_examples=80)
@given(rng=samples.rngs)
def test_the_faults_and_the_objective_stay_true(way, rng):
    instance = samples.with_terms(rng) if way == "sparse" and rng.random() < 0.6 else mid_sized(rng)
    rules, scale, definition = Rules(instance), Scale(instance), Definition(instance.to_dict())
    if not isinstance(start := Starts(rules, False, 0, Deadline()).in_turns(), Start):
        return
    floor, gravity = rng.choice([None, 0, 2, Fraction(7, 2)]), rng.choice([0, GRAVE])
    state = state_of(rules, None if way == "sparse" else scale.grid, start.bundles, False, gravity=gravity)
    objective = Total(state, scale, Inclusion(floor) if rules.terms.constrained else None, 1.0)
    search = search_of(objective, rng) if way == "batches" else Search(objective, Sampler(objective, rng))
    hopeless = left_out(instance, state.bundles, floor) - objective.left_out
    for _ in range(4):
        search.run(HOT, Deadline())
        x = as_sets(instance.name_bundles(state.bundles))
        envious = {(i, j) for i, others in state.envies.items() for j in others if j != FREE}
        assert definition.feasible(x)
        assert {(instance.agents[i], instance.agents[j]) for i, j in envious} == set(
            definition.envious_pairs(x)
        )
        assert (FREE in state.envied) == definition.wasteful(x)
        assert not gravity or (not state.grave) == definition.holds("ef1", x)
        assert objective.welfare == pytest.approx(
            sum(scale.gain(a, g) for a in state.agents for g in state.bundles[a])
        )
        if rules.terms.constrained and scale.top < 10**7:
            assert objective.left_out + hopeless == left_out(instance, state.bundles, floor)
        assert search.is_fair == definition.holds("efx", as_sets(instance.name_bundles(search.best)))


def test_the_sift_by_quota_agrees_with_the_counts():
    rng, document = random.Random(4), efx.generate("reviewers", agents=24, goods=30, seed=2).to_dict()
    agents, goods = document["agents"], list(document["goods"])
    quotas = [
        {"per": "good", "agents": agents[:12], "bounds": [1, 2]},
        {"per": "good", "agents": agents[8:20], "bounds": [0, 2]},
        {"per": "agent", "goods": goods[:15], "bounds": [1, 2]},
        {"per": "group", "goods": goods[:3], "bounds": [9, 9]},
    ]
    pins = {"pins": {agents[0]: [g for g in goods if g not in document["conflicts"].get(agents[0], [])][:1]}}
    instance = efx.Instance.from_dict(document | pins | {"format": "efx-instance/3", "quotas": quotas})
    rules, scale = Rules(instance), Scale(instance)
    state = state_of(rules, scale.grid, Starts(rules, False, 0, Deadline()).first().bundles, False)
    batches, verdicts = search_of(Total(state, scale, None, 1.0), rng).moves, set()
    sift, batches._quotas = batches._quotas, QuotaSift(state)
    batches._quotas.layers = []
    for _ in range(3):
        chains = batches._feasible(*batches._draw(0.5))
        for k, is_allowed in enumerate(sift.allows(chains.agents, chains.goods)):
            assert is_allowed == state.tally.allows(state.tally.steps(chains.change(k)))
            verdicts.add(bool(is_allowed))
    assert verdicts == {True, False}


def test_the_sift_of_many_changes_agrees_with_the_effect_of_each():
    instance = efx.generate("reviewers", agents=30, goods=40, seed=2)
    rules, scale = Rules(instance), Scale(instance)
    state = state_of(rules, scale.grid, Starts(rules, False, 0, Deadline()).first().bundles, False)
    for objective in (Total(state, scale, Inclusion(), 1.0), Total(state, scale, Inclusion(3), 1.0)):
        batches = search_of(objective, random.Random(1)).moves
        chains = batches._feasible(*batches._draw(0.5))
        assert chains.agents.shape[1] > 100
        for k, expected in enumerate(zip(*objective.effects(chains), strict=True)):
            change = chains.change(k)
            left, welfare, gaps = objective.effect(change, state.owns_after(change))
            assert (left + gaps, welfare) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("terms", [{}, {"seats": 2, "load": "even"}])
def test_no_state_outlives_a_solve_that_has_no_collector(terms, monkeypatch):
    monkeypatch.setattr("efx_verified.heuristics.improvement._MOST_CLIMB_WORK", 50)  # ends in mid-sweep
    monkeypatch.setattr("efx_verified.heuristics.improvement._MOST_ANNEALED", 0)
    valuations = efx.generate("hypergraph", agents=100, goods=300).to_dict()["valuations"]
    instance = efx.Instance.from_values({agent: v["values"] for agent, v in valuations.items()}, **terms)
    gc.collect()
    gc.disable()
    try:
        before = sum(State in type(each).__mro__ for each in gc.get_objects())
        efx.solve(instance)
        assert sum(State in type(each).__mro__ for each in gc.get_objects()) == before
    finally:
        gc.enable()
