"""`efx app` as a process of its own. It is the installed package, not the sources in this folder."""

import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

EFX = [sys.executable, "-P", "-m", "efx_verified"]
NEVER_SETTLED = Path(__file__).resolve().parents[1] / "solving" / "hard" / "unsettled.csv"


class App(NamedTuple):
    process: subprocess.Popen
    address: str

    def workers(self):
        listing = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(pid) for children in listing for pid in children.read_text().split()]


@contextmanager
def started(folder, *flags, **environment):
    command = [*EFX, "app", "--json", *map(str, flags or ["--no-browser", "--port", 0])]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        command, cwd=folder, text=True, preexec_fn=_heed_ctrl_c, **pipes, **environment
    ) as process:
        try:
            yield App(process, json.loads(process.stdout.readline())["address"])
        finally:
            process.kill()


def body_of(files, **choices):
    """A request as the page makes it."""
    files = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    head = {"files": [[name, len(data)] for name, data in files.items()]} | choices
    return b"".join([json.dumps(head).encode(), b"\n", *files.values()])


def endless(seconds=600):
    """A request whose solving takes all its time."""
    limits = {"kind": "reviewers", "seats": "1", "load": "5", "solving": {"time_limit": seconds}}
    return body_of({"t.csv": NEVER_SETTLED.read_bytes()}, **limits)


def _heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def until(condition):
    """Its first true result. The limit only keeps a failing test from hanging."""
    end = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return result


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
