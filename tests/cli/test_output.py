"""Output files are whole or absent, and progress shows only on a terminal."""

import contextlib
import os
import subprocess
import sys

import pytest

import efx_verified as efx
from efx_verified.support import files
from efx_verified.support.files import write_atomically

from support import CORPUS, LAB_SPACE

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's files, limits and terminals")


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
def test_progress_shows_on_a_terminal_and_not_in_a_pipe():
    script = "from efx_verified.cli import main, progress; progress.QUIET_SECONDS = 0; main.run()"
    command = [sys.executable, "-c", script, "solve", CORPUS / "no-efx-3x8" / "instance.json"]
    command += ["--method", "local-search", "--time-limit", "1"]
    assert subprocess.run(command, capture_output=True).stderr == b""
    screen, terminal = os.openpty()
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal):
        os.close(terminal)
        with contextlib.suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(screen, 1000):
                shown += chunk
    os.close(screen)
    assert b"s] local search" in shown and shown.endswith(b" \r")
