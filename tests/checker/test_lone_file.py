"""`python checker.py`, with nothing installed. Exit code 1 means a rejection, and nothing else."""

import ast
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from efx_verified import checker

import costly
import format_3
from support import CORPUS, FAULTS

GOOD = CORPUS / "lab-space" / "certificate.json"
BAD = FAULTS / "must-reject" / "endpoint-twice.json"
SOURCE = Path(checker.__file__).read_text()
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's files and limits")


@pytest.fixture
def lone(tmp_path):
    """Runs a shell line in which $CHECK is a lone copy."""
    shutil.copy(checker.__file__, tmp_path)

    def run(line, python=sys.executable):
        names = {
            "CHECK": f"{python} -S -s checker.py",
            "GOOD": str(GOOD),
            "BAD": str(BAD),
            "PATH": os.defpath,
        }
        done = subprocess.run(["bash", "-c", line], cwd=tmp_path, env=names, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    return run


@on_linux
@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("$CHECK $GOOD", 0, f"{GOOD}: valid: a complete EFX allocation"),
        ("$CHECK - <$GOOD", 0, "-: valid"),
        ("$CHECK $BAD $GOOD", 1, "REJECTED"),
        ("$CHECK absent $BAD", 2, "absent: UNREADABLE"),
        ("$CHECK $'a\\eb'", 2, '"a\\x1bb": UNREADABLE'),
        ("PYTHONIOENCODING=ascii $CHECK é", 2, "\\xe9: UNREADABLE"),
        ("$CHECK", 2, "Usage"),
        ("$CHECK --help", 2, "Usage"),
        ("$CHECK -h $GOOD", 2, "Usage"),
        ("$CHECK - <&-", 2, "UNREADABLE"),
        ("$CHECK $GOOD >&-", 2, "standard output is closed"),
        ("$CHECK $GOOD >/dev/full", 2, "No space left"),
        ("$CHECK $GOOD 2>&1 >/dev/full | cat; exit ${PIPESTATUS[0]}", 2, "No space left"),
        ("$CHECK $GOOD 2>&- >/dev/full", 2, ""),
        ("$CHECK $GOOD 2>&-", 0, "valid"),
        ("mkfifo p; exec 3<>p 4>p 3<&-; $CHECK $GOOD >&4", 141, ""),
        ("truncate -s 900M big; ulimit -v 400000; $CHECK big", 3, "NOT CHECKED: out of memory"),
    ],
)
def test_each_outcome_has_its_exit_code(line, code, words, lone):
    found, printed = lone(line)
    assert found == code and words in printed and "Traceback" not in printed


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (GOOD.read_text().replace('"claim":', '"claim": "efx-partial", "claim":'), 1, '"claim" twice'),
        (GOOD.read_text()[:-20], 2, "UNREADABLE"),
        ("[" * 200_000, 2, "nested too deeply"),
        ("[NaN]", 2, "NaN is not a JSON number"),
        (b"\xff\x00\x01", 2, "UNREADABLE"),
        ("[]", 1, "must be an object"),
    ],
    ids=lambda part: str(part)[-20:],
)
def test_what_is_not_a_certificate(content, code, words, write):
    found, verdict = checker.judge(str(write("c.json", content)))
    assert found == code and words in verdict


@pytest.mark.parametrize(("error", "code"), [(TypeError, 70), (ValueError, 70), (KeyboardInterrupt, 130)])
def test_a_fault_of_the_checker_or_an_interrupt_is_no_rejection(error, code, monkeypatch):
    def failing(certificate):
        raise error

    monkeypatch.setattr(checker, "establish", failing)
    assert checker.main([str(GOOD)]) == code


@pytest.mark.parametrize(("version", "code"), [((3, 8, 99), 2), ((3, 9), 0)])
def test_an_older_python_is_refused_in_words(version, code):
    script = f"import runpy, sys; sys.version_info = {version}; del sys.argv[0];"
    script += "runpy.run_path(sys.argv[0], run_name='__main__')"
    done = subprocess.run(
        [sys.executable, "-c", script, checker.__file__, GOOD], capture_output=True, text=True
    )
    assert (done.returncode, "needs Python 3.9" in done.stderr) == (code, bool(code))


def test_it_keeps_to_the_syntax_of_python_3_6_and_to_the_standard_library():
    nodes = list(ast.walk(ast.parse(SOURCE, feature_version=(3, 6))))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {"." * node.level + node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names - {"__future__"}


def python_3_9():
    candidates = [shutil.which("python3.9"), *Path.home().glob(".pyenv/versions/3.9.*/bin/python")]
    working = (c for c in candidates if c and subprocess.run([c, "-V"], capture_output=True).returncode == 0)
    return next(working, None) or pytest.skip("needs Python 3.9, on the PATH or from pyenv")


@on_linux
def test_it_runs_on_python_3_9(lone, write):
    paths = set(CORPUS.glob("*/*.json")) - set(CORPUS.glob("*/instance.json"))
    makers = [*costly.KINDS.values(), *format_3.COSTLY.values(), *costly.BOUNDS.values()]
    paths |= {write(f"{k}.json", json.dumps(make(5))) for k, make in enumerate(makers)}
    code, printed = lone(f"$CHECK {' '.join(map(str, paths))}", python_3_9())
    assert (code, printed.count(": valid: ")) == (0, len(paths))
