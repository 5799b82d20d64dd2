"""The workers that are running. Each ends, with its solvers and their files, when nobody waits for it."""

import asyncio
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

# Z3 hands over a proof only through files. They hold no name or value, and stay in memory where they can.
_MEMORY = "/dev/shm"


class Jobs:
    def __init__(self) -> None:
        self._running: set[asyncio.subprocess.Process] = set()

    @asynccontextmanager
    async def started(self, task: str) -> AsyncIterator[tuple[asyncio.StreamWriter, asyncio.StreamReader]]:
        in_memory = Path(_MEMORY).is_dir() and os.access(_MEMORY, os.W_OK)
        with tempfile.TemporaryDirectory(
            dir=_MEMORY if in_memory else None, ignore_cleanup_errors=True
        ) as scratch:
            worker = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "efx_verified.app.worker", task),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"TMPDIR": scratch},
                start_new_session=True,
            )
            self._running.add(worker)
            try:
                assert worker.stdin and worker.stdout
                yield worker.stdin, worker.stdout
            finally:
                self._running.discard(worker)
                _kill(worker)

    def stop_all(self) -> None:
        for worker in list(self._running):
            _kill(worker)


def _kill(worker: asyncio.subprocess.Process) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(worker.pid, signal.SIGKILL)
        else:
            worker.kill()
