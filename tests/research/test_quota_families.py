"""Generating and shrinking instances with pins and quotas."""

import json
from hashlib import sha256

import pytest

import efx_verified as efx
from efx_verified.research.shrinking import shrink
from efx_verified.research.term_families import QUOTA_FAMILIES, TERM_FAMILIES
from efx_verified.search.brute.quotas import Quotas
from efx_verified.support.runtime import Deadline


@pytest.mark.parametrize("family", QUOTA_FAMILIES)
def test_any_size_gives_an_instance_that_reads_back(family):
    for agents, goods in [(1, 0), (1, 1), (2, 1), (1, 5), (8, 12), (60, 9)]:
        document = efx.generate(family, agents=agents, goods=goods).to_dict()
        assert efx.Instance.from_dict(json.loads(json.dumps(document))).to_dict() == document
    assert document["format"] == "efx-instance/3"


@pytest.mark.parametrize("family", ["school", "theses", "seniors"])
def test_the_ordinary_families_have_a_fair_answer(family):
    assert efx.solve(efx.generate(family)).status is efx.Status.FOUND


def test_the_families_of_format_2_keep_their_instances():
    documents = [efx.generate(family, seed=seed).to_dict() for family in TERM_FAMILIES for seed in range(3)]
    assert sha256(json.dumps(documents).encode()).hexdigest()[:16] == "145f69d6eca40fce"


def test_shrinking_keeps_only_the_terms_that_matter():
    small = shrink(efx.generate("school"), lambda instance: bool(instance.terms.pins), Deadline())
    assert (len(small.agents), len(small.goods), small.terms.stated) == (1, 1, ["pins"])


def test_a_bug_planted_in_the_quotas_is_caught_and_shrunk(monkeypatch):
    """The planted search takes a move for waste although a quota forbids it."""
    monkeypatch.setattr(Quotas, "allow", lambda *_: True)
    cap = {"name": "cap", "per": "group", "goods": ["x", "y"], "bounds": [0, 1]}
    instance = efx.Instance.from_values({"ana": {"x": 1, "y": 1, "z": 1}}).under(
        {"seats": {good: [0, 1] for good in "xyz"}, "pins": {"ana": ["z"]}, "quotas": [cap]}
    )
    (found,) = efx.crosscheck({"cap": instance}, jobs=1)["disagreements"]
    assert list(found["shrunk"]["goods"]) == ["x", "y"] and "pins" not in found["shrunk"]
