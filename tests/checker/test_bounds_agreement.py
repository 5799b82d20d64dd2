"""Bounds: the checker against enumeration and against the rule, on honest and on tampered proofs.

For a longer run: PYTHONPATH=tests python tests/checker/test_bounds_agreement.py COUNT
"""

import random
import sys
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

from efx_verified import checker

import bounds


def reach_of(certificate):
    """What its one bound shows, or None if it is rejected."""
    try:
        (reach,) = checker.establish(certificate)[1]
    except checker.Rejected:
        return None
    return reach


def confirm(certificate, reach):
    """The reach is true of the class that it names, and its share is the greatest that the bound gives."""
    oracle, (bound,) = bounds.Oracle(certificate), certificate["notes"]["bounds"]
    assert oracle.is_true(bound | {"among": reach.among}), certificate
    assert reach.measure == bound["measure"] and reach.among in (bound["among"], "feasible")
    if reach.measure != "none":
        at_most, own = bounds.read(bound["at_most"]), oracle.measure(reach.measure, oracle.own)
        n = len(oracle.own) if reach.measure == "nash" else 1
        share, higher = (Fraction(reach.thousandths + more, 1000) for more in (0, 1))
        assert share**n * at_most <= own and (share == 1 or higher**n * at_most > own), certificate
        assert reach.is_zero == (at_most == 0)


def compare(seed, count, tamperings):
    """Returns how often each kind of bound, entry and outcome came up."""
    rng, seen = random.Random(seed), Counter()
    for k in range(count):
        certificate = bounds.honest(rng, is_exact=k % 3 == 0)
        (bound,), lower = certificate["notes"]["bounds"], bounds.lowered(certificate)
        confirm(certificate, checker.establish(certificate)[1][0])
        assert lower is None or not reach_of(lower), certificate
        seen.update(["honest", certificate["format"], (bound["measure"], bound["among"])])
        for leaf in (step for step in bound["proof"] if isinstance(step, dict)):
            seen.update((side, e["rule"]) for side in ("need", "allow") for e in leaf[side] if e["times"])
        for other in (bounds.tampered(rng, certificate) for _ in range(tamperings)):
            if reach := reach_of(other):
                confirm(other, reach)
            is_true = reach or bounds.Oracle(other).is_true(other["notes"]["bounds"][0])
            seen["accepted" if reach else "true, but rejected" if is_true else "false, and rejected"] += 1
    return seen


def test_an_honest_proof_shows_its_bound_and_no_lower_one_and_tampering_proves_nothing_false():
    seen = compare(1, 90, 3)
    assert min(seen["accepted"], seen["true, but rejected"], seen["false, and rejected"]) > 25, seen


@pytest.mark.slow
def test_the_same_with_every_kind_of_bound_and_entry():
    seen = compare(2, 200, 3)
    kinds = [*product(("total", "nash"), bounds.CLASSES), ("none", "envy-free")]
    kinds += [*product(("need", "allow"), ("seats", "load", "clash", "quota"))]
    kinds += [*product(["need"], bounds.CLASSES[1:]), *(f"efx-certificate/{k}" for k in "123")]
    assert [kind for kind in kinds if not seen[kind]] == []


if __name__ == "__main__":
    print(*compare(3, int(sys.argv[1]), 10).most_common(), sep="\n")
