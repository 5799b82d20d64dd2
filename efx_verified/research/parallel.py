"""Runs independent tasks in this process, on this machine's cores, or on a Dask cluster."""

import logging
import signal
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeVar

from efx_verified.support.errors import InputError
from efx_verified.support.text import inert

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_CONNECT_SECONDS = 10


def run_tasks(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int | None, scheduler: str | None
) -> Generator[Outcome, None, None]:
    """The outcome of each task, in the order in which they finish. `jobs` defaults to all cores."""
    if jobs is not None and jobs < 1:
        raise InputError("expected 1 or more.", "jobs")
    waiting = iter(tasks)
    first = list(islice(waiting, 2))
    waiting = chain(first, waiting)
    if scheduler is None and (jobs == 1 or len(first) < 2):
        yield from map(work, waiting)
        return
    with _cores(jobs) if scheduler is None else _cluster(scheduler) as (executor, workers):
        running: set[Future[Outcome]] = set()
        while running := running | {
            executor.submit(work, t) for t in islice(waiting, 4 * workers - len(running))
        }:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)


@contextmanager
def _cores(jobs: int | None) -> Iterator[tuple[Executor, int]]:
    import loky

    warnings.filterwarnings("ignore", "A worker was restarted", module="loky")  # it only frees memory
    workers = jobs or loky.cpu_count()
    # Workers ignore Ctrl-C and are killed from here.
    executor = loky.ProcessPoolExecutor(
        workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield executor, workers
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs the extra "cluster": pip install ".[cluster]".') from None
    logging.getLogger("distributed").setLevel(logging.ERROR)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there: {inert(str(error))}.", inert(address)) from None
    with client:
        yield client.get_executor(pure=False), max(4, sum(client.nthreads().values()))
