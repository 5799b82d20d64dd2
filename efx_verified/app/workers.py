"""The workers. A busy one ends, with its solvers and their files, when nobody waits for it."""

import asyncio
import json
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


class Errand:
    """One request to a worker."""

    def __init__(self, worker: asyncio.subprocess.Process) -> None:
        assert worker.stdin and worker.stdout
        self._to, self._from, self.is_done = worker.stdin, worker.stdout, False

    async def write(self, chunk: bytes) -> None:
        self._to.write(chunk)
        await self._to.drain()

    async def answer(self) -> AsyncIterator[bytes]:
        while not self.is_done and (chunk := await self._from.read(1 << 16)):
            self.is_done = chunk.endswith(b"\0")
            yield chunk.removesuffix(b"\0")


class Workers:
    """One that has finished waits for the next request, so that the files need not be parsed again."""

    def __init__(self) -> None:
        self._busy: set[asyncio.subprocess.Process] = set()
        self._idle: asyncio.subprocess.Process | None = None

    async def _take(self) -> asyncio.subprocess.Process:
        worker, self._idle = self._idle, None
        if worker is not None and worker.returncode is None:
            return worker
        command = (sys.executable, "-P", "-m", "efx_verified.app.worker")
        return await asyncio.create_subprocess_exec(
            *command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )

    @asynccontextmanager
    async def errand(self, task: str, length: int) -> AsyncIterator[Errand]:
        in_memory = Path(_MEMORY).is_dir() and os.access(_MEMORY, os.W_OK)
        with tempfile.TemporaryDirectory(
            prefix=f"efx-{os.getpid()}-", dir=_MEMORY if in_memory else None, ignore_cleanup_errors=True
        ) as scratch:
            self._busy.add(worker := await self._take())
            errand = Errand(worker)
            try:
                request = {"task": task, "length": length, "scratch": scratch}
                await errand.write(f"{json.dumps(request)}\n".encode())
                yield errand
            finally:
                if errand.is_done and self._idle is None and worker in self._busy:
                    self._idle = worker
                else:
                    _kill(worker)
                self._busy.discard(worker)

    def stop_all(self) -> None:
        for worker in filter(None, [*self._busy, self._idle]):
            _kill(worker)
        self._busy, self._idle = set(), None


def _kill(worker: asyncio.subprocess.Process) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(worker.pid, signal.SIGKILL)
        else:
            worker.kill()
