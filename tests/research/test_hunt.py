import json
import re

import pytest

import efx_verified as efx

import naive
from support import CORPUS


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
