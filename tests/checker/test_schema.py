"""The schema of certificates takes the shapes of format 3 that the checker takes, and only in format 3."""

import json
import random

from jsonschema import Draft202012Validator

import format_3
from edits import GONE, edited
from support import CORPUS

SCHEMA = Draft202012Validator(json.loads((CORPUS / "certificate.schema.json").read_text()))
FORMAT_2 = {"format": "efx-certificate/2", "instance.format": "efx-instance/2"}


def test_well_formed_certificates_fit_and_need_their_format():
    rng = random.Random(1)
    for _ in range(40):
        certificate = format_3.any_certificate(rng)
        lemmas = certificate.get("refutation", {}).get("lemmas", [])
        assert SCHEMA.is_valid(certificate) == all(len(lemma.get("instead", [])) < 2 for lemma in lemmas)
        assert not any(SCHEMA.is_valid(edited(certificate, {key: FORMAT_2[key]})) for key in FORMAT_2)


def test_the_new_evidence_needs_format_3():
    raw = format_3.spread(2)[0]
    waste = {"rule": "waste", "agent": "a0", "good": "g0", "instead": [], "without": [], "lacks": []}
    lemmas = [waste | {"keepers": [], part: []} for part in ("absent", "present")]
    lemmas += [{"rule": "pin", "agent": "a0", "good": "g0"}]
    lemmas += [{"rule": "quota", "quota": 1, "agent": "a0", "pairs": [], "held": True}]
    cut = format_3.certificate(raw, "no-feasible-allocation", cut={"need": [], "allow": []})
    for certificate in [cut, *(format_3.with_idle_lemmas(raw, [lemma]) for lemma in lemmas)]:
        assert SCHEMA.is_valid(edited(certificate, {"instance.quotas": GONE}))
        assert not SCHEMA.is_valid(edited(certificate, FORMAT_2 | {"instance.quotas": GONE}))
