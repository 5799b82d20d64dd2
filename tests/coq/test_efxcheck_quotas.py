"""In format 3, the verified checker gives the verdicts of the naive definitions and of checker.py."""

import json
import random
from collections import Counter

import pytest

import format_3
from coq.agreement import disagreements
from coq.programs import needs_coq, verdicts
from naive_terms import Definition

pytestmark = needs_coq


@pytest.fixture
def accepted(tmp_path):
    def judge(certificates):
        paths = [tmp_path / f"{k}.json" for k in range(len(certificates))]
        for path, certificate in zip(paths, certificates, strict=True):
            path.write_text(json.dumps(certificate))
        assert disagreements(paths) == []
        return [code == 0 for code, _ in verdicts(paths)]

    return judge


def test_allocations(accepted):
    rng, certificates, truths = random.Random(1), [], []
    for _ in range(500):
        raw, x = format_3.close_call(rng, *rng.choice([("abc", "uvwxyz"), ("ab", "wxyz"), ("a", "uvwxyz")]))
        if rng.random() < 0.3:
            x[rng.choice(raw["agents"])] ^= {rng.choice(list(raw["goods"]))}
        definition, given = Definition(raw), {agent: sorted(x[agent]) for agent in x}
        for claim in ("feasible-allocation", "efx-allocation", "ef1-allocation"):
            certificates.append(format_3.certificate(raw, claim, allocation=given))
            truths.append(definition.holds(claim, x))
    assert accepted(certificates) == truths
    assert min(Counter((k % 3, truth) for k, truth in enumerate(truths)).values()) > 50


def test_lemmas(accepted):
    rng, cases = random.Random(2), []
    for _ in range(300):
        raw, x = format_3.close_call(rng)
        cases += [(raw, format_3.waste_lemma(rng, raw, x)) for _ in range(2)]
        raw = format_3.any_instance(rng)
        cases += [(raw, format_3.any_lemma(rng, raw)) for _ in range(4)]
    cases = [(raw, lemma) for raw, lemma in cases if lemma.get("rule") not in ("seats", "load")]
    certificates = [format_3.with_idle_lemmas(raw, [lemma]) for raw, lemma in cases]
    truths = [format_3.lemma_holds(c["instance"], c["refutation"]["lemmas"][1]) for c in certificates]
    assert accepted(certificates) == truths
    seen = Counter((lemma.get("rule"), truth) for (_, lemma), truth in zip(cases, truths, strict=True))
    assert len(seen) == 8 and min(seen.values()) >= 5


def test_cuts(accepted):
    rng, certificates, truths = random.Random(3), [], []
    for _ in range(200):
        raw, noun = format_3.any_instance(rng), rng.choice(["allocation", "orientation"])
        for k, cut in enumerate(format_3.any_cut(rng, raw) for _ in range(25)):
            if (truth := format_3.cut_holds(raw, cut, noun == "orientation")) or k < 5:
                certificates.append(format_3.certificate(raw, f"no-feasible-{noun}", cut=cut))
                truths.append(truth)
    assert accepted(certificates) == truths and sum(truths) > 30
