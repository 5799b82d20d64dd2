"""The JSON Schemas, held to the code."""

import json
import random

import pytest
from hypothesis import given, settings
from jsonschema import Draft202012Validator

import efx_verified as efx
from efx_verified import checker
from efx_verified.model import parsing

import bounds
import costly
import samples
from edits import GONE, edited
from support import CORPUS, LAB_SPACE

SCHEMAS = {
    name: json.loads((CORPUS / f"{name}.schema.json").read_text()) for name in ("instance", "certificate")
}
INSTANCE, CERTIFICATE = (Draft202012Validator(schema) for schema in SCHEMAS.values())


@pytest.mark.parametrize("name", SCHEMAS)
def test_the_schemas_know_the_same_kinds_as_the_code(name):
    Draft202012Validator.check_schema(SCHEMAS[name])
    kinds = {kind["properties"]["kind"]["const"] for kind in SCHEMAS[name]["$defs"]["valuation"]["oneOf"]}
    assert kinds == set(checker.KINDS) == set(parsing._KINDS)


def test_the_schema_knows_the_same_claims_as_the_checker():
    assert SCHEMAS["certificate"]["properties"]["claim"]["enum"] == list(checker.CLAIMS)


@settings(max_examples=50)
@given(samples.rngs)
def test_what_we_write_fits_the_schemas(rng):
    instance = rng.choice([samples.any_instance, samples.with_terms])(rng)
    assert INSTANCE.is_valid(instance.to_dict())
    assert CERTIFICATE.is_valid(efx.solve(instance).certificate)


@settings(max_examples=25)
@given(samples.rngs)
def test_pins_and_quotas_fit_the_schema_only_in_format_3(rng):
    document = samples.with_quotas(rng).to_dict()
    assert INSTANCE.is_valid(document)
    assert not INSTANCE.is_valid(document | {"format": "efx-instance/2"})
    for fields in ({"per": "good"}, {"per": "day"}, {"agents": []}, {"bounds": [1]}, {"name": 1}):
        damaged = document | {"quotas": [{"per": "agent", "goods": [], "bounds": [0, 1]} | fields]}
        assert not INSTANCE.is_valid(damaged)
        with pytest.raises(efx.InputError):
            efx.Instance.from_dict(damaged)


@pytest.mark.parametrize("path", sorted(CORPUS.glob("*/*.json")), ids=lambda p: f"{p.parent.name}/{p.name}")
def test_the_corpus_fits_the_schemas(path):
    assert (INSTANCE if path.name == "instance.json" else CERTIFICATE).is_valid(json.loads(path.read_text()))


@pytest.mark.parametrize(
    "damage",
    [
        lambda c: c.pop("allocation"),
        lambda c: c.update(extra=1),
        lambda c: c.update(format="efx-certificate/2"),
        lambda c: c.update(claim="ef1-allocation"),
        lambda c: c["instance"].update(chores=True),
        lambda c: c["instance"].update(format="efx-instance/2"),
        lambda c: c.update(unallocated=[]),
        lambda c: c.update(claim="efx-partial"),
        lambda c: c.update(claim="no-efx-allocation"),
        lambda c: c["construction"].update(theorem=3),
        lambda c: c["instance"].update(goods=list(c["instance"]["goods"])),
        lambda c: c["instance"]["valuations"]["ana"]["values"].update(freezer=4.5),
        lambda c: c["instance"]["valuations"]["ana"]["values"].update(freezer="4/0"),
    ],
)
def test_the_schema_and_the_checker_reject_the_same_shapes(damage):
    certificate = efx.solve(efx.load(LAB_SPACE), method="hypergraph").certificate
    damage(certificate)
    assert not CERTIFICATE.is_valid(certificate)
    assert not efx.verify(certificate)


@pytest.mark.parametrize(
    "document", [{}, {"ana": {"x": -1}}, {"ana": {"x": "a"}}, {"ana": 1}, {"format": "x"}]
)
def test_the_schema_and_the_reader_refuse_the_same_shapes(document, write):
    assert not INSTANCE.is_valid(document)
    with pytest.raises(efx.InputError):
        efx.load(write("i.json", document))


def test_the_schema_knows_the_same_bounds_as_the_checker():
    fields, rng = SCHEMAS["certificate"]["$defs"]["bound"]["properties"], random.Random(1)
    assert fields["measure"]["enum"] == list(checker.MEASURES)
    assert fields["among"]["enum"] == list(checker.CLASSES)
    certificates = [bounds.honest(rng, is_exact=False) for _ in range(20)]
    assert all(map(CERTIFICATE.is_valid, certificates + [make(6) for make in costly.BOUNDS.values()]))


@pytest.mark.parametrize(
    ("path", "wrong"),
    [
        ("at_most", 6),
        ("at_most", "6E1"),
        ("among", GONE),
        ("measure", "nash"),
        ("why", ""),
        ("proof", []),
        ("proof.0", ["g0"]),
        ("proof.1.unit", -1),
        ("proof.1.weights", {"a0": 1, "a1": 1}),
        ("proof.1.need.0.good", GONE),
        ("proof.1.need.0.times", "1"),
        ("proof.1.allow", [{"rule": "efx", "agent": "a1", "other": "a0", "good": "g0", "times": 1}]),
    ],
)
def test_the_schema_and_the_checker_reject_the_same_shapes_of_a_bound(path, wrong):
    certificate = edited(costly.many_agents_envy_one(2), {f"notes.bounds.0.{path}": wrong})
    assert not CERTIFICATE.is_valid(certificate)
    assert not efx.verify(certificate)


def test_a_bound_needs_an_allocation():
    refuted = costly.one_step_repeats_a_long_hint(2)
    assert CERTIFICATE.is_valid(refuted | {"notes": {"bounds": []}})
    assert not CERTIFICATE.is_valid(refuted | {"notes": costly.many_bounds(1)["notes"]})
