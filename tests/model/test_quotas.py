"""Pins and quotas: how they are read, and that the rules agree with the definition."""

import json
import random

import pytest

import efx_verified as efx
from efx_verified.model import bulk
from efx_verified.model.rules import Rules
from efx_verified.model.standing import standings

import samples
from naive_terms import Definition
from support import SHARED, needs_shared

BASE = {
    "format": "efx-instance/3",
    "agents": ["ana", "ben"],
    "goods": ["x", "y"],
    "valuations": {"ana": {"kind": "additive", "values": {"x": 1}}},
}
ROUND = {"name": "Round 1", "per": "agent", "goods": ["x"], "bounds": [0, 1]}


@pytest.mark.parametrize("least_dense", [1, bulk.LEAST_DENSE], ids=["arrays", "sparse"])
def test_the_rules_agree_with_the_definition(least_dense, monkeypatch):
    monkeypatch.setattr(bulk, "LEAST_DENSE", least_dense)
    rng, feasible = random.Random(3), 0
    for _ in range(400):
        instance = samples.with_quotas(rng, 3, 5)
        rules, definition = Rules(instance), Definition(instance.to_dict())
        for _ in range(5):
            x = {a: {*samples.some(rng, instance.goods, 0.3), *definition.pins(a)} for a in instance.agents}
            bundles = instance.index_bundles({agent: sorted(goods) for agent, goods in x.items()})
            tally = rules.tally(bundles)
            assert (not tally.breaches()) == definition.feasible(x)
            assert sum(each.breaches for each in standings(rules, bundles)) == len(
                definition.envious_pairs(x)
            )
            if definition.feasible(x):
                feasible += 1
                assert any(map(tally.waste, instance.graph.vertices)) == definition.wasteful(x)
    assert feasible > 100


@needs_shared
def test_the_definition_gives_the_published_counts():
    folder = SHARED / "assignments" / "format-3"
    for name, answer in json.loads((folder / "ANSWERS.json").read_text()).items():
        definition = Definition(efx.load(folder / f"{name}.json").to_dict())
        assert len(list(definition.allocations("efx"))) == answer["count"]
        assert len(list(definition.allocations("feasible"))) == answer["feasible"]


@pytest.mark.parametrize(
    ("fields", "version"),
    [
        ({"pins": {"ana": []}, "quotas": [ROUND | {"bounds": [0, None]}]}, 1),
        ({"pins": {}, "loads": {"ana": [0, 1]}}, 2),
        ({"pins": {"ana": ["y"]}}, 3),
        ({"quotas": [ROUND]}, 3),
    ],
)
def test_an_instance_is_written_in_the_lowest_format(fields, version):
    written = efx.Instance.from_dict(BASE | fields).to_dict()
    assert written["format"] == f"efx-instance/{version}"
    assert efx.Instance.from_dict(written).to_dict() == written


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"pins": {"ana": ["y"]}, "conflicts": {"ana": ["y"]}}, ["pins", '"ana"', '"y"', "conflict"]),
        ({"pins": {"cy": ["y"]}}, ["pins", '"cy"']),
        ({"pins": {"ana": ["z"]}}, ["pins", '"ana"', '"z"']),
        ({"pins": {"ana": ["y"]}, "chores": True}, ["chores cannot be combined with pins"]),
        ({"pins": {"ana": ["y"]}, "format": "efx-instance/2"}, ['"pins" needs', "efx-instance/3"]),
        (
            {"quotas": [ROUND, ROUND | {"bounds": [2, 1]}]},
            ['quota 2 ("Round 1")', "bounds", "above the most"],
        ),
        ({"quotas": [ROUND | {"goods": ["z"]}]}, ["quota 1", '"z"']),
        ({"quotas": [ROUND | {"per": "good"}]}, ["quota 1", "agents"]),
        ({"quotas": [ROUND | {"per": ["agent"]}]}, ["quota 1", "per"]),
        ({"quotas": [ROUND | {"name": 1}]}, ["quota 1", "name"]),
        ({"quotas": ROUND}, ["quotas"]),
    ],
)
def test_bad_terms_are_named_by_place(fields, words):
    with pytest.raises(efx.InputError) as caught:
        efx.Instance.from_dict(BASE | fields)
    assert all(word in str(caught.value) for word in words), caught.value
