"""Bounds: the verified checker agrees with checker.py, and accepts none that enumeration refutes."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from checker.test_bounds_rules import CASES, EFX, NASH, TOTAL, WORDS, junk

import efx_verified as efx

import bounds
import costly
from coq.agreement import disagreements
from coq.programs import needs_coq, verdicts
from edits import edited
from support import CORPUS

pytestmark = needs_coq


@pytest.fixture
def agreed(write):
    """The exit code and the verdict for each certificate, on which the two checkers must agree."""

    def judge(certificates):
        paths = [write(f"{k}.json", certificate) for k, certificate in enumerate(certificates)]
        assert disagreements(paths) == []
        return verdicts(paths)

    return judge


@pytest.mark.parametrize("topic", CASES)
def test_each_rule_at_its_boundary(topic, agreed):
    certificate, cases = CASES[topic]
    found = agreed(edited(certificate, edits) for edits, _ in cases)
    assert [code for code, _ in found] == [int(words is not None) for _, words in cases]


def test_the_words(agreed):
    found = agreed(edited(certificate, edits) for certificate, edits, _ in WORDS)
    assert all(said.endswith(words) for (_, said), (*_, words) in zip(found, WORDS, strict=True))
    several = edited(TOTAL, {"notes.bounds": [c["notes"]["bounds"][0] for c in (EFX, NASH, EFX, TOTAL)]})
    assert "89.4%" in agreed([several])[0][1]


@pytest.mark.slow
def test_junk_anywhere(agreed):
    assert sum(code == 1 for code, _ in agreed(certificate for certificate, *_ in junk())) > 500


@pytest.mark.parametrize(("count", "least"), [(15, 3), pytest.param(400, 150, marks=pytest.mark.slow)])
def test_honest_and_tampered_proofs(count, least, agreed):
    rng, seen = random.Random(count), Counter()
    honest = [bounds.honest(rng, is_exact=k % 3 == 0) for k in range(count)]
    assert {code for code, _ in agreed(honest)} == {0}
    assert {code for code, _ in agreed(filter(None, map(bounds.lowered, honest)))} == {1}
    tampered = [bounds.tampered(rng, certificate) for certificate in honest for _ in range(4)]
    for certificate, (code, _) in zip(tampered, agreed(tampered), strict=True):
        seen[code, bounds.Oracle(certificate).is_true(certificate["notes"]["bounds"][0])] += 1
    assert not seen[0, False] and min(seen[0, True], seen[1, True], seen[1, False]) >= least, seen


def with_long_values(rng):
    """Its bound is the optimum, which may have more than the 150 digits to which products are rounded."""
    certificate = bounds.any_certificate(rng)
    for valuation in certificate["instance"]["valuations"].values():
        factor = 1 + rng.randrange(10 ** rng.choice([30, 52, 60]))
        valuation["values"] = {good: str(Fraction(x) * factor) for good, x in valuation["values"].items()}
    measure, among = bounds.any_claim(rng, certificate)
    best = bounds.Oracle(certificate).optimum(measure, among)
    return bounds.with_bounds(certificate, bounds.Prover(certificate, measure, among).prove(rng, best))


@pytest.mark.slow
def test_both_round_long_products_alike(agreed):
    rng = random.Random(5)
    found = agreed(with_long_values(rng) for _ in range(80))
    assert sum(code == 0 for code, _ in found) > 40 and any("does not show" in said for _, said in found)


@pytest.mark.slow
def test_the_bounds_that_solve_writes(agreed):
    shapes = [(2, 5), (3, 6), (3, 7), (6, 18), (25, 120)]
    instances = [efx.generate("dense", agents=n, goods=m, seed=n + m) for n, m in shapes]
    instances.append(efx.load(CORPUS / "reviewers" / "instance.json"))
    certificates = [efx.solve(instance).certificate for instance in instances]
    assert all(certificate["notes"]["bounds"] for certificate in certificates)
    assert {code for code, _ in agreed(certificates)} == {0}
    for certificate in certificates[:3]:
        assert all(map(bounds.Oracle(certificate).is_true, certificate["notes"]["bounds"]))
    too_low = [edited(certificate, {"notes.bounds.0.at_most": "1"}) for certificate in certificates]
    assert {code for code, _ in agreed(too_low)} == {1}


@pytest.mark.slow
def test_costly_bounds_hold(agreed):
    sizes = {costly.a_product_of_many_huge_numbers: 4}  # Coq's arithmetic is quadratic in the digits
    assert {code for code, _ in agreed(make(sizes.get(make, 600)) for make in costly.BOUNDS.values())} == {0}
    vast = [costly.powers_of_ten(measure, 99_999_999) for measure in ("total", "nash")]
    assert {code for code, _ in agreed(vast)} == {0}


@pytest.mark.slow
@pytest.mark.parametrize("kind", costly.OVERPRICED)
def test_the_allowance_runs_out_at_the_same_size(kind, agreed):
    found = agreed(map(costly.OVERPRICED[kind], range(3, 131)))
    assert found[0][0] == 0 and "would cost too much" in found[-1][1]
