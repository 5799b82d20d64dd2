"""`hunt --leftover`."""

import json
import os

import pytest
from research.hunts import fair_allocations, hyperedges, shape

import efx_verified as efx

TWICE = "ab a a b b cd c c d d"  # each half can lack an orientation, which one leftover mends
MODES = [["--valuations", name] for name in ("additive", "monotone")]


@pytest.mark.parametrize("flags", [*MODES, [*MODES[1], "--symmetric", "--jobs", 1]], ids=str)
def test_every_choice_of_leftovers_has_its_refutation(flags, efx_command, write, tmp_path):
    source, folder = write("s.hyperedges", hyperedges(TWICE)), tmp_path / "proofs"
    folder.mkdir()
    outputs = ["-o", tmp_path / "found.json", "--certificate", folder / "c.json"]
    outcome = efx_command("hunt", source, "--orientation", "--leftover", 1, *flags, *outputs)
    assert outcome.code == 0 and "no EFX orientation with up to 1 good left over" in outcome.text
    found = json.loads((tmp_path / "found.json").read_text())
    assert not any(fair_allocations(found, True, 1))
    assert "11 of 11 certificates valid" in efx_command("verify", folder).out
    for number, good in enumerate(found["goods"], start=1):
        rest = json.loads((folder / f"c-without-{number}.json").read_text())["instance"]
        assert [other for other in found["goods"] if other != good] == list(rest["goods"])


@pytest.mark.parametrize("valuations", ["additive", "binary", "monotone"])
@pytest.mark.parametrize(("edges", "leftover"), [("ab a a b b", 1), (TWICE, 2), ("ab", 10**9)])
def test_enough_leftovers_always_help(edges, leftover, valuations):
    result = efx.hunt(shape(edges), orientation=True, valuations=valuations, leftover=leftover)
    assert result.status is efx.Status.NONE_EXISTS and "left over. This rests on Z3" in result.reason


def test_several_certificates_do_not_go_to_one_stream(efx_command, write, tmp_path):
    source = write("s.hyperedges", hyperedges(TWICE))
    (device := tmp_path / "device").symlink_to(os.devnull)
    for stream in ("-", device):
        outcome = efx_command("hunt", source, "--orientation", "--leftover", 1, "--certificate", stream)
        assert outcome.code == 2 and "name a plain file" in outcome.err
    assert not list(tmp_path.glob("*-without-*"))


def test_a_sweep_keeps_and_rechecks_all_the_refutations(tmp_path):
    log = tmp_path / "log.jsonl"

    def swept(leftover):
        shapes = [shape(TWICE), shape("ab a a b b")]
        return efx.sweep(shapes, orientation=True, leftover=leftover, jobs=1, results=log)

    assert [result.status.value for leftover in (1, 0) for result in swept(leftover)] == [
        *("found", "none-exists"),
        *("found", "found"),
    ]
    assert list(swept(1)[0].without) == [(good,) for good in shape(TWICE).goods]
    header, line, *_ = log.read_text().splitlines()
    record = json.loads(line)
    (first, _), (_, second), *others = without = record["without"]
    for forged in (without[1:], [[first, second], without[1], *others]):
        log.write_text(f"{header}\n{json.dumps(record | {'without': forged})}\n")
        with pytest.raises(efx.InputError, match="line 2: this line is damaged"):
            swept(1)
