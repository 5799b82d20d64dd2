"""The checker against the naive definition, on honest, tampered and malformed certificates."""

import copy
import json
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import efx_verified as efx

import naive
import samples
from support import TRAPS, WRONG_EVERYWHERE, places


def certificate_for(rng):
    theorem = rng.choice([1, 2])
    instance, root = samples.theorem_instance(rng, theorem, rng.choice(["additive", "mixed"]))
    method = "hypergraph" if theorem == 1 else "multi-hypergraph"
    return efx.solve(instance, method=method, root=root).certificate


def holds_naively(certificate):
    instance, allocation = certificate["instance"], certificate["allocation"]
    everything = allocation | {None: certificate.get("unallocated", [])}
    built = certificate["construction"]
    return (
        naive.is_complete(instance, everything)
        and naive.is_efx(instance, allocation)
        and (certificate["claim"] != "efx-orientation" or naive.is_orientation(instance, allocation))
        and all(naive.properties(instance, built["theorem"], built["root"], built["orientation"]).values())
    )


def take_a_good(rng, bundles):
    owners = [agent for agent in bundles if bundles[agent]]
    bundle = bundles[rng.choice(owners)] if owners else []
    return [bundle.pop(rng.randrange(len(bundle)))] if bundle else []


def either_allocation(rng, certificate):
    return rng.choice([certificate["allocation"], certificate["construction"]["orientation"]])


def move(rng, certificate):
    bundles = either_allocation(rng, certificate)
    bundles[rng.choice(list(bundles))].extend(take_a_good(rng, bundles))


def drop(rng, certificate):
    take_a_good(rng, either_allocation(rng, certificate))


def double(rng, certificate):
    bundles = either_allocation(rng, certificate)
    bundles[rng.choice(list(bundles))].extend(take_a_good(rng, copy.deepcopy(bundles)))


def change_a_value(rng, certificate):
    rows = [v["values"] for v in certificate["instance"]["valuations"].values() if v.get("values")]
    if rows:
        row = rng.choice(rows)
        row[rng.choice(list(row))] = rng.choice([0, "1/2", 3, 5000])


def change_the_root(rng, certificate):
    certificate["construction"]["root"] = rng.choice(certificate["instance"]["agents"])


def change_the_theorem(rng, certificate):
    certificate["construction"]["theorem"] = 3 - certificate["construction"]["theorem"]


def claim_an_orientation(rng, certificate):
    certificate["claim"] = "efx-orientation"


def claim_a_partial_allocation(rng, certificate):
    certificate.update(claim="efx-partial", unallocated=take_a_good(rng, certificate["allocation"]))


@pytest.mark.parametrize(
    "tamper",
    [
        move,
        drop,
        double,
        change_a_value,
        change_the_root,
        change_the_theorem,
        claim_an_orientation,
        claim_a_partial_allocation,
    ],
)
def test_the_checker_agrees_with_the_definition_after_tampering(tamper):
    verdicts = Counter()

    @settings(max_examples=150)
    @given(samples.rngs)
    def run(rng):
        certificate = certificate_for(rng)
        tamper(rng, certificate)
        verdict = efx.verify(certificate)
        assert bool(verdict) == holds_naively(certificate), verdict.message
        verdicts[verdict.valid] += 1

    run()
    assert verdicts[False] > 0


def test_each_property_is_named_when_it_is_the_first_to_fail():
    named = set()

    @settings(max_examples=400)
    @given(samples.rngs)
    def run(rng):
        certificate = certificate_for(rng)
        built = certificate["construction"]
        for tamper in (change_the_root, change_the_theorem):
            if rng.random() < 0.3:
                tamper(rng, certificate)
        for good in take_a_good(rng, built["orientation"]):
            if rng.random() < 0.3:
                built["orientation"][built["root"]].append(good)
        holds = naive.properties(certificate["instance"], *built.values())
        if failed := [item for item in holds if not holds[item]]:
            assert efx.verify(certificate).message.startswith(f"Property ({failed[0]}) fails")
            named.add(failed[0])

    run()
    assert named == {1, 2, 3, 4}


@settings(max_examples=600)
@given(samples.rngs, st.sampled_from(WRONG_EVERYWHERE))
def test_a_malformed_certificate_is_rejected_without_an_exception(rng, junk):
    certificate = certificate_for(rng)
    del certificate["notes"]
    container, key = rng.choice(list(places(certificate)))
    container[key] = junk
    assert not efx.verify(certificate) or (key, junk) == ("k", 10**400)


@given(samples.rngs)
def test_an_unknown_field_is_rejected_anywhere_but_in_the_notes(rng):
    certificate = certificate_for(rng)
    certificate["notes"]["anything"] = [1.5, None]
    assert efx.verify(certificate)
    rng.choice([node for node, _ in places(certificate) if isinstance(node, dict)])["extra"] = None
    assert not efx.verify(certificate)


def claim(trap):
    return {
        "format": "efx-certificate/1",
        "claim": "efx-allocation",
        "instance": efx.load(TRAPS / f"{trap}.json").to_dict(),
        "allocation": json.loads((TRAPS / f"{trap}.allocation.json").read_text()),
    }


def test_a_rejection_names_its_witness_and_zero_valued_goods_count():
    verdict = efx.verify(claim("zero-valued-good"))
    assert not verdict
    assert verdict.witness == {"agent": "ana", "envies": "ben", "without": "y", "own_value": 0, "value": 1}
    assert '"ana" envies "ben" even without "y"' in verdict.message


def test_decimals_add_up_exactly():
    assert efx.verify(claim("decimals"))


def test_a_value_at_a_non_endpoint_cannot_hide_envy():
    certificate = claim("zero-valued-good")
    certificate["instance"]["goods"]["x"] = ["ben"]
    assert "only her own edges" in efx.verify(certificate).message
