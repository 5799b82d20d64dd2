"""Lemma 4.1, confirmed by the solvers."""

import json

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.search.problem import SOLVERS

import naive
import samples
from support import CORPUS, TRAPS


def positive_instance(rng, agents, goods):
    kind = rng.choice(samples.KINDS)
    return efx.generate("dense", agents=agents, goods=goods, kind=kind, seed=rng.randrange(10**6))


def certificate(reduced, allocation):
    claim = {"format": "efx-certificate/1", "claim": "efx-allocation"}
    return claim | {"instance": reduced.to_dict(), "allocation": allocation}


@settings(max_examples=30)
@given(samples.rngs)
def test_the_reduced_instance_has_the_stated_structure(rng):
    agents = rng.randint(2, 4)
    instance = positive_instance(rng, agents, agents + rng.randint(0, 2))
    reduced = efx.reduce(instance)
    document, facts = reduced.to_dict(), efx.inspect(reduced)
    assert (facts["agents"], facts["goods"], facts["girth"]) == (agents + 1, len(instance.goods) + 1, None)
    assert not any(naive.admits(2, document["goods"].values(), root) for root in reduced.agents)
    assert {good: ends for good, ends in document["goods"].items() if "0" in ends} == {"e0": ["0", "a1"]}
    assert naive.value(document, "a1", ["e0"]) == 0
    for good in instance.goods:
        assert naive.value(document, "a1", ["e0", good]) > instance.value("a1", instance.goods)
    bundle = rng.sample(instance.goods, 2)
    assert all(
        naive.value(document, agent, bundle) == instance.value(agent, bundle) for agent in instance.agents
    )


@pytest.mark.parametrize("solver", SOLVERS)
@settings(max_examples=12)
@given(rng=samples.rngs)
def test_with_more_goods_than_agents_vertex_0_gets_e0_and_every_solution_decodes(solver, rng):
    instance = positive_instance(rng, *rng.choice([(2, 3), (2, 4), (3, 4)]))
    reduced = efx.reduce(instance)
    solutions = list(efx.allocations(reduced, solver=solver))
    assert len(solutions) == len(list(naive.efx_allocations(reduced.to_dict()))) > 0
    for allocation in solutions:
        assert "e0" in allocation["0"] and len(allocation["0"]) <= 2
        decoded = efx.decode(instance, certificate(reduced, allocation))
        assert len(decoded["unallocated"]) <= 1 and naive.is_efx(instance.to_dict(), decoded["allocation"])


@pytest.mark.parametrize("solver", SOLVERS)
def test_with_as_many_goods_as_agents_e0_may_go_elsewhere_and_the_lemma_survives(solver):
    instance = efx.load(CORPUS / "reduction-m-equals-n" / "instance.json")
    reduced = efx.reduce(instance)
    solutions = list(efx.allocations(reduced, solver=solver))
    assert (len(solutions), sum("e0" not in allocation["0"] for allocation in solutions)) == (24, 18)
    assert all(len(efx.decode(instance, certificate(reduced, x))["unallocated"]) <= 1 for x in solutions)


def test_decoding_an_instance_with_no_complete_allocation_leaves_one_good_out(efx_command, tmp_path):
    original = CORPUS / "no-efx-3x8" / "instance.json"
    reduced, solved, decoded = (tmp_path / name for name in ("reduced.json", "solved.json", "decoded.json"))
    assert efx_command("reduce", original, "-o", reduced).code == 0
    assert efx_command("solve", reduced, "-o", solved).code == 0
    assert efx_command("reduce", original, "--decode", solved, "-o", decoded).code == 0
    assert efx_command("verify", decoded, "--instance", original).code == 0
    assert len(json.loads(decoded.read_text())["unallocated"]) == 1
    outcome = efx_command("reduce", TRAPS / "ties.json", "--decode", solved)
    assert outcome.code == 1 and "another instance" in outcome.err


def test_the_reduced_instance_stays_compact_and_takes_no_name_in_use():
    instance = efx.Instance.from_values({agent: {f"e{k}": k + 1 for k in range(30)} for agent in "012"})
    reduced = efx.reduce(instance)
    assert (reduced.agents[0], reduced.goods[0]) == ("0'", "e0'")
    assert len(json.dumps(reduced.to_dict())) < 1.3 * len(json.dumps(instance.to_dict()))


@pytest.mark.parametrize(
    ("values", "words"),
    [({"ana": {"x": 1}, "ben": {"x": 1}}, "m >= n"), ({"ana": {"x": 1, "y": 0}}, '"ana" values "y" at 0')],
)
def test_unmet_hypotheses_are_refused_by_name(values, words, efx_command, write):
    outcome = efx_command("reduce", write("i.json", values))
    assert outcome.code == 2 and words in outcome.err
