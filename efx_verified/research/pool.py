"""A pool of worker processes that ends with its owner, and leaves no process behind."""

import gc
import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from pathlib import Path

import loky
from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess

from efx_verified.support.runtime import POLL_SECONDS

_FEEDER_SECONDS = 2  # it may be stuck in a write to a dead worker


@contextmanager
def pool_of(workers: int) -> Iterator[Executor]:
    """Leaving it kills the workers, whatever they are doing, and the solvers that they started."""
    earlier = set(threading.enumerate())
    executor = loky.ProcessPoolExecutor(
        workers, context=_Context(), initializer=_prepare_worker, initargs=(os.getpid(),)
    )
    try:
        yield executor
    finally:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Failed to kill subprocesses")  # `_Worker.kill` then does it
            executor.shutdown(kill_workers=True)
        # This daemon frees a semaphore as it ends. An exit that cut that short would be reported as a leak.
        for thread in set(threading.enumerate()) - earlier:
            if thread.name == "QueueFeederThread":
                thread.join(_FEEDER_SECONDS)


class _Worker(LokyProcess):  # type: ignore[misc]
    def kill(self) -> None:
        """Without psutil and pgrep, loky falls back on this, which its own class lacks on POSIX."""
        if os.name != "posix":
            self.terminate()
        elif self.is_alive():
            _kill_tree(self.pid)


class _Context(LokyContext):  # type: ignore[misc]
    Process = _Worker


def _prepare_worker(owner: int) -> None:
    """These processes are our own. They ignore Ctrl-C, and are killed by their owner."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(owner,), daemon=True).start()


def _end_with(owner: int) -> None:
    """An owner that is killed cannot kill us, but we then get another parent."""
    while os.getppid() == owner:
        time.sleep(POLL_SECONDS)
    for child in _children(os.getpid()):
        _kill_tree(child)
    os._exit(1)


def _kill_tree(pid: int) -> None:
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGSTOP)  # so that it starts no other meanwhile
        for child in _children(pid):
            _kill_tree(child)
        os.kill(pid, signal.SIGKILL)


def _children(parent: int) -> list[int]:
    """As Linux lists them. It is there that pgrep may be missing."""
    children = []
    with suppress(OSError):
        for process in Path("/proc").iterdir():
            with suppress(OSError, ValueError):  # it has ended, or is no process
                _state, its_parent, *_ = (process / "stat").read_bytes().rpartition(b")")[2].split()
                if int(its_parent) == parent:
                    children.append(int(process.name))
    return children
