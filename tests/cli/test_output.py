"""Output files are whole or absent, and progress shows only on a terminal."""

import contextlib
import json
import os
import subprocess
import sys

import pytest

import efx_verified as efx
from efx_verified import checker
from efx_verified.support import files
from efx_verified.support.files import write_atomically

from support import CORPUS, LAB_SPACE

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's files, limits and terminals")


def on_a_terminal(command, stdout=None):
    screen, terminal = os.openpty()
    shown = b""
    with subprocess.Popen(command, stdout=stdout or terminal, stderr=terminal):
        os.close(terminal)
        with contextlib.suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(screen, 1000):
                shown += chunk
    os.close(screen)
    return shown


def test_an_input_is_never_overwritten(efx_command, write, tmp_path):
    path = write("i.json", LAB_SPACE.read_text())
    os.link(path, tmp_path / "link.json")
    for target in (path, tmp_path / "link.json"):
        assert efx_command("solve", path, "-o", target).code == 2
    assert path.read_text() == LAB_SPACE.read_text()


@pytest.mark.parametrize("nameless", [True, False])
def test_a_failed_write_leaves_the_earlier_file(nameless, write, tmp_path, monkeypatch):
    if not nameless:
        monkeypatch.setattr(files, "_open_nameless", lambda folder: None)

    def chunks():
        yield "half"
        raise OSError(28, "No space left on device")

    path = write("c.json", "earlier")
    with pytest.raises(efx.InputError, match="No space left"):
        write_atomically(path, chunks())
    assert path.read_text() == "earlier" and list(tmp_path.iterdir()) == [path]
    write_atomically(path, ["later"])
    assert path.read_text() == "later" and list(tmp_path.iterdir()) == [path]


@on_linux
def test_a_kill_in_the_middle_of_writing_leaves_nothing_behind(write, tmp_path):
    path = write("c.json", "earlier")
    script = (
        "import os, sys; from efx_verified.support.files import write_atomically;"
        "write_atomically(sys.argv[1], ('x' * 10**6 if k < 3 else os.kill(os.getpid(), 9) for k in range(9)))"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == -9
    assert path.read_text() == "earlier" and list(tmp_path.iterdir()) == [path]


@on_linux
def test_running_out_of_space_is_one_message_and_loses_nothing(write, tmp_path):
    path = write("c.json", "earlier")
    script = "import resource; from efx_verified.cli.main import run;"
    script += "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); run()"
    command = [sys.executable, "-c", script, "solve", LAB_SPACE, "-o", path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "") and "cannot be written" in done.stderr
    assert path.read_text() == "earlier" and list(tmp_path.iterdir()) == [path]


@on_linux
@pytest.mark.slow
def test_progress_shows_on_a_terminal_and_not_in_a_pipe():
    script = "from efx_verified.cli import main, progress; progress.QUIET_SECONDS = 0; main.run()"
    command = [sys.executable, "-c", script, "solve", CORPUS / "no-efx-3x8" / "instance.json"]
    command += ["--method", "local-search", "--time-limit", "1"]
    assert subprocess.run(command, capture_output=True).stderr == b""
    shown = on_a_terminal(command, stdout=subprocess.DEVNULL)
    assert b"s] local search" in shown and shown.endswith(b" \r")


def shell(line, folder):
    """Runs a line in which $EFX is the command, and $LAB an instance."""
    environment = os.environ | {"EFX": f"{sys.executable} -m efx_verified", "LAB": str(LAB_SPACE)}
    return subprocess.run(["bash", "-c", line], cwd=folder, env=environment, capture_output=True, text=True)


@on_linux
@pytest.mark.parametrize(
    "ending", ["/dev/stdout >>", "/dev/fd/1 >>", "/dev/stderr 2>>", "/dev/fd/7 7>>", "link >>"]
)
def test_an_open_file_is_added_to_and_gets_only_the_certificate(ending, write, tmp_path):
    log = write("log", "earlier\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    assert shell(f"$EFX solve $LAB -o {ending} log", tmp_path).returncode == 0
    assert efx.verify(json.loads(log.read_text().removeprefix("earlier\n")))
    assert log.read_text().startswith("earlier\n")


@on_linux
@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("$EFX solve $LAB -o /dev/stdout | $EFX verify -", 0, ""),
        ("$EFX solve $LAB >&-", 2, "standard output"),
        ("$EFX solve $LAB --json >/dev/full", 2, "standard output: No space"),
        ("$EFX --help >/dev/full", 2, "standard output: No space"),
        ("$EFX solve - <&-", 2, "standard input: cannot be read"),
        ("$EFX solve $LAB --json --trace 2>&- | $EFX verify -", 0, ""),
        ("$EFX solve $LAB --json --trace 2>/dev/full | $EFX verify -", 0, ""),
        ("$EFX solve absent 2>/dev/full", 2, ""),
        ("$EFX solve $LAB -o c.json <&- >&- 2>&-; $EFX verify c.json", 0, ""),
        ("set -o pipefail; $EFX generate dense --goods 9000 | true", 141, ""),
        ("ln -s loop loop; $EFX solve $LAB -o loop", 2, "loop: cannot be written"),
        ("ln -s loop loop; $EFX solve $LAB --csv loop/x.csv", 2, "cannot be written"),
        ("ln -s loop loop; $EFX crosscheck --results loop", 2, "cannot be written"),
        ("ln -s loop loop; $EFX verify loop", 2, "loop: cannot be read"),
        ("$EFX crosscheck --results /dev/stdout", 2, "plain file"),
    ],
)
def test_awkward_streams_and_paths_get_their_own_exit_code(line, code, words, tmp_path):
    done = shell(line, tmp_path)
    assert done.returncode == code and words in done.stderr and done.stderr.count("\n") == bool(words)


@on_linux
@pytest.mark.parametrize("module", ["efx_verified.cli", "efx_verified.checker", "numpy"])
def test_ctrl_c_during_an_import_is_an_interrupt_like_any_other(module):
    script = f"""
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)

class Interrupting:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("an extension module fails like this") from None

sys.meta_path.insert(0, Interrupting())
from efx_verified.__main__ import run
run()
"""
    command = [sys.executable, "-c", script, "count", LAB_SPACE, "--solver", "cpsat"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "efx: interrupted.\n")


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", LAB_SPACE, "-o", "c.dot"],
        ["solve", LAB_SPACE, "-o", "c.hif.json"],
        ["solve", LAB_SPACE, "--csv", "a.xlsx"],
        ["inspect", LAB_SPACE, "-o", "i.SVG"],
        ["generate", "dense", "-o", "i.yaml"],
        ["hunt", LAB_SPACE, "--valuations", "monotone", "-o", "i.hif.json"],
        ["hunt", LAB_SPACE, "--certificate", "c.csv"],
        ["prove", LAB_SPACE, "-o", "i.hif.json"],
        ["reduce", LAB_SPACE, "-o", "i.hif"],
        ["report", CORPUS / "lab-space" / "certificate.json", "-o", "page.pdf"],
        ["checker", "-o", "checker.json"],
    ],
    ids=lambda arguments: f"{arguments[0]} {arguments[-1]}",
)
def test_a_suffix_that_promises_another_format_is_refused(arguments, efx_command, tmp_path):
    outcome = efx_command(*arguments[:-1], tmp_path / arguments[-1])
    assert outcome.code == 2 and "is written as" in outcome.err and list(tmp_path.iterdir()) == []


def test_an_unknown_suffix_still_gets_json_and_a_remark(efx_command, tmp_path):
    outcome = efx_command("solve", LAB_SPACE, "-o", tmp_path / "result.cert")
    assert "written as JSON" in outcome.err and efx.verify(tmp_path / "result.cert")
    with pytest.raises(efx.InputError, match="written as JSON or HIF"):
        efx.save(efx.load(LAB_SPACE), tmp_path / "i.dot")


def test_hunt_writes_hif(efx_command, tmp_path):
    path = tmp_path / "found.hif.json"
    assert efx_command("hunt", CORPUS / "diamond" / "instance.json", "--orientation", "-o", path).code == 0
    assert efx.count(efx.load(path), orientation=True) == 0


@on_linux
@pytest.mark.parametrize("flags", [["--json"], ["--csv", "-"], ["--csv", "/dev/stderr"]])
def test_no_control_character_reaches_a_terminal(flags, write):
    path = write("i.json", {"a\x1b[2J\x9b\x7f": {"x\u202ey\rz": 1}})
    shown = on_a_terminal([sys.executable, "-m", "efx_verified", "solve", path, *flags]).decode()
    assert "\\u202e" in shown and shown.replace("\r\n", "").isprintable()


def test_json_escapes_what_is_invisible_and_loses_nothing(efx_command, write):
    name = "é\x7f\x9b\u202e\U000e0001!"
    outcome = efx_command("solve", write("i.json", {name: {"x": 1}}), "--json")
    assert outcome.out.replace("\n", "").isprintable() and "é" in outcome.out
    assert list(outcome.json()["allocation"]) == [name]


def test_the_checker_is_written_out_and_runs_alone(efx_command, tmp_path):
    assert efx_command("checker", "-o", tmp_path / "checker.py").code == 0
    command = [sys.executable, "-I", "-S", tmp_path / "checker.py", CORPUS / "lab-space" / "certificate.json"]
    assert b"valid" in subprocess.run(command, capture_output=True, check=True).stdout
    assert efx_command("checker").out == (tmp_path / "checker.py").read_text()
    assert efx_command("checker", "-o", checker.__file__).code == 2
