import json
import random
import re
from itertools import product

import pytest

import efx_verified as efx
from efx_verified.research.hunting import orders
from efx_verified.research.proving import obligations
from efx_verified.research.proving.mask_tables import monotone_variables
from efx_verified.research.proving.symbolic import Masks
from efx_verified.search.problem import Problem
from efx_verified.search.smt.session import Session, any_of
from efx_verified.support.runtime import Deadline

import naive
import samples
from support import CORPUS, PROJECT


def shape_file(name, write):
    """The hypergraph alone, so that nothing can be copied from the known values."""
    return write("shape.json", efx.load(CORPUS / name / "instance.json").to_dict() | {"valuations": {}})


@pytest.mark.parametrize(
    ("name", "valuations"),
    [
        ("k4-positive", "binary"),
        *((n, v) for n in ("k4-positive", "diamond") for v in ("additive", "monotone")),
    ],
)
def test_known_counterexamples_are_rediscovered(name, valuations, efx_command, write, tmp_path):
    found, certificate, shape = tmp_path / "found.json", tmp_path / "c.json", shape_file(name, write)
    options = ["--orientation", "--valuations", valuations, "-o", found, "--certificate", certificate]
    assert efx_command("hunt", shape, *options).code == 0
    document = json.loads(found.read_text())
    assert document["goods"] == json.loads(shape.read_text())["goods"]
    assert not any(naive.efx_allocations(document, orientation=True))
    assert max(map(int, re.findall(r": (\d+)", found.read_text()))) <= (1 if valuations == "binary" else 4)
    assert "no complete EFX orientation exists" in efx_command("verify", certificate, "--instance", found).out


@pytest.mark.parametrize("valuations", ["additive", "binary", "monotone"])
def test_the_four_cycle_has_none(valuations, efx_command, write):
    shape = shape_file("four-cycle-orientation", write)
    outcome = efx_command("hunt", shape, "--orientation", "--valuations", valuations)
    assert outcome.code == 1 and "rests on Z3" in outcome.text


def test_two_agents_always_have_an_allocation():
    result = efx.hunt(efx.generate("dense", agents=2, goods=4), valuations="monotone")
    assert (result.status, result.instance) == (efx.Status.NONE_EXISTS, None)


def test_a_hunt_cut_short_is_undecided(efx_command, write):
    assert efx_command("hunt", shape_file("diamond", write), "--time-limit", 0).code == 3


def test_three_agents_and_six_goods_always_have_an_allocation():
    result = efx.hunt(
        efx.load(PROJECT / "tests" / "solving" / "hard" / "dense-3x6.json"), valuations="monotone"
    )
    assert result.status is efx.Status.NONE_EXISTS


@pytest.mark.parametrize("most_in_full", [7, 0], ids=["a full order", "cycles as they turn up"])
def test_monotone_hunts_agree_with_integer_values(most_in_full, monkeypatch):
    """The reference has an integer for each bundle, ties included, and breaks no symmetry."""
    monkeypatch.setattr(orders, "_MOST_EDGES_IN_FULL", most_in_full)
    rng, outcomes = random.Random(1), []
    for _ in range(40):
        shape = samples.valued(rng, samples.any_edges(rng, 4, rng.randint(4, 6)), 4, "additive")
        session, masks, problem = Session(Deadline()), Masks(shape.graph), Problem(shape, True)
        session.add(monotone_variables(shape.graph))
        for holders in product(*problem.candidates):
            breaches = obligations.of_result(shape.graph, list(map(tuple, problem.bundles(holders))))
            envy = [f"(> v{i}_{masks(i, rest)} v{i}_{masks(i, own)})" for _, ((i, rest, own),) in breaches]
            session.add([f"(assert {any_of(envy)})"])
        outcomes.append(efx.hunt(shape, orientation=True, valuations="monotone").status is efx.Status.FOUND)
        assert outcomes[-1] == session.is_satisfiable()
    assert 5 < sum(outcomes) < 35
