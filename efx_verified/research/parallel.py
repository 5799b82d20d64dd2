"""Runs independent tasks in this process, on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import chain, islice
from typing import TypeVar

from efx_verified.support.errors import InputError
from efx_verified.support.runtime import POLL_SECONDS, Deadline

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def run_tasks(
    work: Callable[[Task], Outcome],
    tasks: Iterable[Task],
    jobs: int | None,
    scheduler: str | None,
    time_limit: float | None,
    deadline: Deadline | None = None,
) -> Generator[Outcome, None, None]:
    """The outcome of each task, in the order in which they finish. `jobs` defaults to all cores.

    Raises `ClusterError` if a cluster cannot go on. It may lack workers for as long as `time_limit`.
    The deadline ends the wait for tasks that run elsewhere.
    """
    if jobs is not None and jobs < 1:
        raise InputError("expected 1 or more.", "jobs")
    waiting, deadline = iter(tasks), deadline or Deadline()
    first = list(islice(waiting, 2))
    waiting = chain(first, waiting)
    if scheduler is not None:
        from efx_verified.research.cluster import run_on_cluster

        yield from run_on_cluster(work, waiting, scheduler, time_limit, deadline)
    elif jobs == 1 or len(first) < 2:
        yield from map(work, waiting)
    else:
        yield from _run_on_cores(work, waiting, jobs, deadline)


def _run_on_cores(
    work: Callable[[Task], Outcome], waiting: Iterator[Task], jobs: int | None, deadline: Deadline
) -> Iterator[Outcome]:
    import loky

    from efx_verified.research.pool import pool_of

    workers = jobs or loky.cpu_count()
    running: set[Future[Outcome]] = set()
    with pool_of(workers) as pool:
        while running := running | {
            pool.submit(work, task) for task in islice(waiting, 4 * workers - len(running))
        }:
            done, running = wait(running, POLL_SECONDS, FIRST_COMPLETED)
            yield from (future.result() for future in done)
            deadline.check()
