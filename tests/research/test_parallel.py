"""However a parallel run ends, it ends, and so does every process that it started."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from app.running import is_running, until

pytestmark = pytest.mark.skipif(
    not Path("/proc/self/task").is_dir(), reason="looks at processes through /proc"
)
# Each of two workers starts a solver that never ends, and a line of input says what happens next.
BUSY = """
import os, signal, subprocess, sys
from efx_verified.research.parallel import run_tasks

def work(task):
    if task:
        with subprocess.Popen([sys.executable, "-c", "import signal; signal.pause()"]):
            os.write(1, b"%d\\n" % os.getpid())

signal.signal(signal.SIGINT, signal.default_int_handler)
outcomes = run_tasks(work, range(3), 2, None, None)
try:
    next(outcomes)
    os.write(1, b"0\\n")
    if input() == "go on":
        next(outcomes)
except (KeyboardInterrupt, RuntimeError):
    pass
outcomes.close()
"""


def members(session):
    found = []
    for pid in (int(entry.name) for entry in Path("/proc").iterdir() if entry.name.isdigit()):
        with suppress(OSError):
            found += [pid] * (os.getsid(pid) == session and is_running(pid))
    return found


@contextmanager
def in_a_slim_container(folder, *arguments):
    """With neither psutil nor pgrep."""
    (folder / "psutil.py").write_text("raise ImportError")
    with subprocess.Popen(
        [sys.executable, *arguments],
        env=os.environ | {"PATH": str(folder), "PYTHONPATH": str(folder)},
        text=True,
        start_new_session=True,
        **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
    ) as process:
        try:
            yield process
            until(lambda: not members(process.pid))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize("command", ["crosscheck --count 4", "prove --agents 3"])
@pytest.mark.slow
def test_a_command_ends_after_its_verdict(command, tmp_path):
    with in_a_slim_container(tmp_path, "-m", "efx_verified", *command.split(), "--jobs", "2") as process:
        _, said = process.communicate(timeout=120)
        assert (process.returncode, said) == (0, "")


@pytest.mark.parametrize("how", ["no more is wanted", signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_busy_workers_and_their_solvers_end(how, tmp_path):
    with in_a_slim_container(tmp_path, "-c", BUSY) as process:
        assert all(process.stdout.readline() for _ in range(3))
        process.stdin.write("stop\n" if how == "no more is wanted" else "go on\n")
        process.stdin.flush()
        if how != "no more is wanted":
            process.send_signal(how)
        process.wait(120)
        if how in ("no more is wanted", signal.SIGINT):
            assert process.communicate(timeout=120)[1] == ""


def test_the_death_of_one_worker_ends_the_others(tmp_path):
    dying = "from efx_verified.research.parallel import run_tasks; import os, signal\n"
    dying += "list(run_tasks(lambda task: signal.pause() if task else os._exit(1), [1, 0], 2, None, None))"
    with in_a_slim_container(tmp_path, "-c", dying) as process:
        assert "TerminatedWorkerError" in process.communicate(timeout=120)[1]
