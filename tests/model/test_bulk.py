"""The passes for large instances give what the plain ones do."""

import random

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.model import bulk
from efx_verified.model.hypergraph import Hypergraph

import samples


@settings(max_examples=200)
@given(samples.rngs)
def test_the_bulk_passes_change_no_answer(rng):
    agents = rng.randint(2, 9)
    edges = samples.any_edges(rng, agents, rng.randint(1, 5)) + [tuple(range(agents))] * (rng.random() < 0.1)
    document = samples.valued(rng, edges, agents, "additive").to_dict()
    short = {agent: valuation["values"] for agent, valuation in document["valuations"].items()}

    def answers():
        instances = efx.Instance.from_dict(document), efx.Instance.from_values(short)
        return [(instance.to_dict(), efx.inspect(instance)) for instance in instances]

    plain = answers()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bulk, "LARGE", 0)
        assert answers() == plain
    as_text = {agent: {good: str(value) for good, value in row.items()} for agent, row in short.items()}
    assert efx.Instance.from_values(as_text).to_dict() == plain[1][0]


@pytest.mark.parametrize("chance", [0.5, 0.9, 0.995, 1])
def test_a_nearly_full_incidence_is_transposed_by_its_gaps(chance):
    rng = random.Random(1)
    rows = [[good for good in range(300) if rng.random() < chance] for _ in range(20)]
    expected = [tuple(agent for agent, row in enumerate(rows) if good in row) for good in range(300)]
    assert Hypergraph.from_incidence(rows, 300).edges == expected


def test_digests_are_ordered_as_bytes_are():
    digests = [random.Random(seed).randbytes(32) for seed in range(500)]
    for lots in (digests, [*digests, digests[0][:8] + bytes(24)]):
        assert bulk.order_of_digests(lots) == sorted(range(len(lots)), key=lots.__getitem__)
