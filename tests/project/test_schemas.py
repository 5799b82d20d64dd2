"""The JSON Schemas, held to the code."""

import json

import pytest
from hypothesis import given, settings
from jsonschema import Draft202012Validator

import efx_verified as efx
from efx_verified import checker
from efx_verified.model import parsing

import samples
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
