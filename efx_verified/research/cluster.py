"""Runs tasks on a Dask cluster, and says why when the cluster cannot go on."""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any, TypeVar

from efx_verified.support.errors import ClusterError, InputError
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import inert, listing

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_ANSWER_SECONDS = 10
_LEAST_PATIENCE = 30.0
_LOOK_EVERY = 1.0


def run_on_cluster(
    work: Callable[[Task], Outcome],
    waiting: Iterator[Task],
    address: str,
    time_limit: float | None,
    deadline: Deadline,
) -> Iterator[Outcome]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('a scheduler needs the extra "cluster": pip install ".[cluster]".') from None
    try:
        client = Client(address, timeout=_ANSWER_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there: {inert(str(error))}.", inert(address)) from None
    watch = _Watch(client, math.inf if time_limit is None else max(time_limit, _LEAST_PATIENCE))
    running: list[Any] = []
    try:
        watch.look()
        while running := running + [
            client.submit(work, task, pure=False)
            for task in islice(waiting, max(0, watch.room - len(running)))
        ]:
            for future in [future for future in running if future.done()]:
                running.remove(future)
                yield future.result(_ANSWER_SECONDS)
            time.sleep(0.01)
            deadline.check()
            watch.look()
    except KilledWorker:
        raise ClusterError(
            "one task ended every Dask worker that took it, perhaps for lack of memory"
        ) from None
    except Exception as error:
        if isinstance(error, CancelledError | OSError) or client.status != "running":
            raise ClusterError(f"the Dask scheduler at {inert(address)} has stopped") from None
        raise
    finally:
        client.close()


class _Watch:
    """Workers come and go, so the cluster is looked at again and again."""

    def __init__(self, client: Any, patience: float) -> None:
        self.client, self.patience = client, patience
        self.room = 0  # how many tasks to keep submitted
        self._vetted: set[str] = set()
        self._last_look = -math.inf
        self._idle_since: float | None = None

    def look(self) -> None:
        def has_package() -> bool:  # nested, so that it travels as code, not as a name in the package
            from importlib.util import find_spec

            return find_spec("efx_verified") is not None

        client, now = self.client, time.monotonic()
        if now < self._last_look + _LOOK_EVERY:
            return
        if client.status != "running":
            raise ConnectionError
        if self._last_look == -math.inf and not client.run_on_scheduler(has_package):
            raise ClusterError("the Dask scheduler lacks the package efx-verified. Install it there too")
        threads = client.nthreads(callback_timeout=_ANSWER_SECONDS)
        if new := sorted(threads.keys() - self._vetted):
            answers = client.run(has_package, workers=new, on_error="ignore")
            if lacking := [worker for worker, has in answers.items() if not has]:
                raise ClusterError(f"these Dask workers lack the package efx-verified: {listing(lacking, 3)}")
            self._vetted.update(answers)
        self._last_look, self.room = now, 4 * max(4, sum(threads.values()))
        if threads:
            self._idle_since = None
        elif self._idle_since is None:
            self._idle_since = now
            how_long = "" if self.patience == math.inf else f" up to {self.patience:g} s"
            warnings.warn(f"the Dask scheduler has no workers; waiting{how_long} for one", stacklevel=1)
        elif now > self._idle_since + self.patience:
            raise ClusterError(f"the Dask scheduler has had no workers for {self.patience:g} s")
