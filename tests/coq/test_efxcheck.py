"""The verified checker gives the verdicts of checker.py, whose own tests hold it to the definitions."""

import json
import os
import re
import subprocess

import pytest

from efx_verified import checker

import costly
import format_3
from coq.agreement import campaign, disagreements
from coq.programs import COQ, EFXCHECK, needs_coq, verdicts
from support import CORPUS, FAULTS, PROJECT, SHARED, needs_shared

pytestmark = needs_coq
GOOD = CORPUS / "lab-space" / "certificate.json"
COSTLY = costly.KINDS | format_3.COSTLY


def test_the_corpus_and_the_released_certificates():
    paths = [
        *CORPUS.glob("*/*.json"),
        *(PROJECT / "tests" / "released").rglob("*.json"),
        *FAULTS.glob("*.json"),
    ]
    assert disagreements(paths) == []
    assert sum(code == 0 for code, _ in verdicts(paths)) > 80


def test_what_must_be_rejected():
    paths = list((FAULTS / "must-reject").iterdir())
    assert [code for code, _ in verdicts(paths)] == [1] * len(paths) and paths


@pytest.mark.slow
def test_tampered_certificates(tmp_path):
    found, outcomes = campaign(8000, 1, tmp_path)
    assert found == []
    said = " ".join(line for _, line in outcomes)
    for words in (*(meaning for _, meaning in checker.CLAIMS.values()), "Theorem 1", "Theorem 2", "chores"):
        assert f"{words}" in said
    for words in (
        "even without",
        "whichever good",
        "is wasted",
        "which clash",
        "it is false",
        "does not follow",
        "who has a conflict with it",
        "which is pinned to her",
        "holders in all",
    ):
        assert words in said
    assert all(f"Property ({k}) fails" in said for k in (1, 2, 3))


@pytest.mark.parametrize("name", COSTLY)
def test_costly_certificates_hold(name, write):
    assert verdicts([write("c.json", COSTLY[name](5000))])[0][0] == 0


def with_notes(text):
    return json.dumps(json.loads(GOOD.read_text()) | {"notes": {"x": "?"}}).replace('"?"', text).encode()


EDGES_OF_JSON = [
    "NaN",
    "-Infinity",
    "01",
    "-",
    "-0",
    "1.",
    "1e5",
    "1E+",
    "[1,]",
    '{"a":1,}',
    "'a'",
    "/**/1",
    "nul",
]
EDGES_OF_JSON += [
    '"\\x41"',
    '"\\u12"',
    '"\\u+123"',
    '"\\ud800\\u00"',
    '"\t"',
    '"\\/"',
    "9" * 4300,
    "9" * 4301,
    "\f1",
]
EDGES_OF_JSON += [
    "[" * 300 + "]" * 300,
    "[" * 100_000,
    '{"a":1,"\\u0061":2}',
    '[{"😀":1,"\\ud83d\\ude00":2}]',
]
EDGES_OF_JSON += ['{"\\ud83d":1,"\\ude00":2}', '{"é":1,"\\u00E9":2}', '[{"a":1,"a":2},']


def test_the_parser_takes_what_python_takes(write):
    files = [
        *map(with_notes, EDGES_OF_JSON),
        b"",
        b" ",
        b"[]",
        GOOD.read_bytes() + b"x",
        GOOD.read_bytes() + b"\0",
    ]
    files += [
        with_notes('"?"').replace(b"?", bad)
        for bad in (b"\xc0\x80", b"\xf4\x90\x80\x80", b"\xe2\x82", b"\xbf")
    ]
    paths = [write(f"{k}.json", data) for k, data in enumerate(files)]
    assert disagreements(paths) == []
    assert {code for code, _ in verdicts(paths)} == {0, 1, 2}


@pytest.mark.parametrize(("numerator", "code"), [(10**399 + 1, 0), (10**399 + 2, 1)])
def test_long_fractions_are_compared_exactly(numerator, code, write):
    values = {
        "x": f"{10**399 + 1}/{3 * 10**399 + 1}",
        "y": f"{numerator}/{3 * 10**399 + 1}",
        "z": "0." + "0" * 398 + "1",
    }
    valuations = {"a": {"kind": "additive", "values": values}, "b": costly.NOTHING}
    claim = {"claim": "efx-allocation", "allocation": {"a": ["x"], "b": ["y", "z"]}}
    path = write("c.json", costly.certificate({good: ["a"] for good in values}, valuations, **claim))
    assert verdicts([path])[0][0] == checker.judge(str(path))[0] == code


def run(*arguments, **streams):
    return subprocess.run(
        [EFXCHECK, *arguments], **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    )


def test_arguments_and_exit_codes(tmp_path):
    bad = next((FAULTS / "must-reject").iterdir())
    cases = [[GOOD], [bad, GOOD], [GOOD, tmp_path / "absent", bad], [tmp_path], [], ["--help"]]
    assert [run(*case).returncode for case in cases] == [0, 1, 2, 2, 2, 2]
    assert run("-", input=GOOD.read_bytes()).stdout.startswith(b"-: valid: a complete EFX allocation")
    with open("/dev/full", "w") as full:  # noqa: PTH123
        assert run(GOOD, stdout=full).returncode == 2
    reading, writing = os.pipe()
    os.close(reading)
    assert run(GOOD, stdout=writing).returncode == 141
    os.close(writing)


def test_a_name_cannot_drive_the_terminal(write):
    certificate = costly.certificate({}, {}, claim="efx-allocation", allocation={"\x1b[2J\u202e%\n": []})
    assert 'names "\\u001b[2J\\u202e%\\u000a", which' in verdicts([write("c.json", certificate)])[0][1]


@needs_shared
def test_the_statements_are_those_that_were_first_written_down(tmp_path):
    first = (SHARED / "coq" / "Spec.v").read_text()
    first = re.sub(
        r"Record instance .*?\}\.",
        "Import Efx.Spec(instance, Build_instance, n, m, ends, v).",
        first,
        flags=re.S,
    )
    names = re.findall(r"^Definition ((?:theorem|lemma)_\w+)", first, re.M)
    claims = "".join(f"Check Efx.Main.{name}_holds : {name}.\n" for name in names)
    (tmp_path / "Same.v").write_text(f"Require Efx.Spec Efx.Main.\n{first}\n{claims}")
    done = subprocess.run(["coqc", "-Q", COQ, "Efx", "Same.v"], cwd=tmp_path, capture_output=True, text=True)
    assert (len(names), done.returncode, done.stderr) == (9, 0, "")
