import json

import pytest

import efx_verified as efx
from efx_verified.construct import multi_hypergraph
from efx_verified.research import campaign
from efx_verified.search.cpsat.encoding import Encoding

from support import CORPUS, LAB_SPACE, TRAPS


@pytest.mark.slow
def test_a_short_campaign_agrees_on_all_cores(efx_command):
    outcome = efx_command("crosscheck", "--count", 12, "--json")
    assert (outcome.code, outcome.json()["agreed"]) == (0, 12)
    assert outcome.json() == efx.crosscheck(count=12, jobs=1)


def test_undecided_cases_are_counted_apart(efx_command):
    outcome = efx_command("crosscheck", LAB_SPACE, "--time-limit", 0)
    assert outcome.code == 3 and "0 agree, 1 undecided, 0 disagree" in outcome.out


def caught(efx_command, path, tmp_path):
    outcome = efx_command("crosscheck", path, "-o", tmp_path, "--json")
    assert outcome.code == 1
    (disagreement,) = outcome.json()["disagreements"]
    assert efx_command("crosscheck", disagreement["file"], "-o", tmp_path).code == 1
    return " ".join(disagreement["findings"]), efx.load(disagreement["file"])


def test_a_bug_planted_in_a_construction_is_caught_and_shrunk(efx_command, monkeypatch, tmp_path):
    monkeypatch.setattr(multi_hypergraph, "minimal_envied_subset", lambda state, agents, goods: goods)
    path = tmp_path / "i.json"
    path.write_text(
        json.dumps({"root": {}, "ana": {"x": 3, "y": 2, "z": 2}, "ben": {"x": 3, "y": 1, "z": 1}})
    )
    findings, shrunk = caught(efx_command, path, tmp_path)
    assert "multi-hypergraph" in findings and len(shrunk.goods) == 2


def test_a_bug_planted_in_an_encoding_is_caught_and_shrunk(efx_command, monkeypatch, tmp_path):
    """The planted encoding forgets that the good removed may be one of no value."""
    honest = Encoding.efx_demands
    monkeypatch.setattr(Encoding, "efx_demands", lambda *arguments: list(honest(*arguments))[1:])
    findings, shrunk = caught(efx_command, TRAPS / "zero-valued-good.json", tmp_path)
    assert "the back ends find different EFX allocations" in findings and len(shrunk.goods) == 2


def test_an_interrupted_campaign_resumes(tmp_path, monkeypatch):
    results, honest, compared = tmp_path / "results.jsonl", campaign.compare, []

    def interrupted_once(instance, time_limit):
        compared.append(instance)
        if len(compared) == 4:
            raise KeyboardInterrupt
        return honest(instance, time_limit)

    monkeypatch.setattr(campaign, "compare", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        efx.crosscheck(count=5, jobs=1, results=results)
    with results.open("a") as file:
        file.write('{"case": "torn')
    assert efx.crosscheck(count=5, jobs=1, results=results)["agreed"] == 5
    assert len(compared) == 6
    assert [json.loads(line).get("case") for line in results.read_text().splitlines()][1:] == [
        f"0-{number}" for number in range(5)
    ]


def test_another_file_is_not_taken_for_results(efx_command, write):
    path = write("notes.txt", "precious")
    assert efx_command("crosscheck", "--results", path).code == 2
    assert path.read_text() == "precious"


def test_files_are_crosschecked(efx_command):
    paths = [CORPUS / name / "instance.json" for name in ("no-efx-3x8", "theorem-2-park-on-j2")]
    assert "2 cases: 2 agree" in efx_command("crosscheck", *paths, "--jobs", 1).out
