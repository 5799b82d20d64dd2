import json
import runpy

import pytest

import efx_verified as efx
from efx_verified.search.problem import SOLVERS

from support import CORPUS, SHARED, needs_shared

REGENERATE = runpy.run_path(str(CORPUS / "regenerate.py"))
CASES = REGENERATE["CASES"]


def test_every_folder_is_a_described_case():
    assert {path.parent.name for path in CORPUS.glob("*/instance.json")} == set(CASES)
    assert len(CASES) >= 25
    assert (CORPUS / "README.md").read_text() == REGENERATE["readme"]()


@pytest.mark.parametrize("name", CASES)
def test_stored_certificates_hold_and_solving_again_makes_the_same_claims(name):
    instance, fresh = efx.load(CORPUS / name / "instance.json"), REGENERATE["certificates_of"](name)
    assert {path.stem for path in (CORPUS / name).iterdir()} == {"instance", *fresh}
    for stem, certificate in fresh.items():
        stored = json.loads((CORPUS / name / f"{stem}.json").read_text())
        assert efx.verify(stored, instance=efx.reduce(instance) if stem == "reduced" else instance)
        assert stored["claim"] == certificate["claim"]
    if "step" in CASES[name]:
        assert CASES[name]["step"] in fresh["certificate"]["notes"]["steps"]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", [name for name in CASES if "counts" in CASES[name]])
@pytest.mark.slow
def test_every_back_end_reproduces_the_known_counts(name, solver):
    instance = efx.load(CORPUS / name / "instance.json")
    for noun, expected in CASES[name]["counts"].items():
        assert efx.count(instance, orientation=noun == "orientations", solver=solver) == expected


@needs_shared
def test_the_corpus_has_the_published_instances_and_answers():
    for name, answers in json.loads((SHARED / "instances" / "ANSWERS.json").read_text()).items():
        assert (CORPUS / name / "instance.json").read_bytes() == (
            SHARED / "instances" / f"{name}.json"
        ).read_bytes()
        assert CASES[name]["counts"] == {key[4:]: n for key, n in answers.items() if key.startswith("efx_")}
