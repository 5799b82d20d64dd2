"""Runs a solver's call in a thread, so that the calling thread still sees Ctrl-C."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from efx_verified.support.runtime import POLL_SECONDS

T = TypeVar("T")


def in_background(work: Callable[[], T]) -> Future[T]:
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run).start()
    return future


def cancel(future: Future[T], stop: Callable[[], object]) -> None:
    """Ask until the call has ended: a solver misses a request that comes before it has started."""
    while not future.done():
        stop()
        try:
            future.exception(timeout=0.05)
        except TimeoutError:
            continue


def interruptibly(work: Callable[[], T], stop: Callable[[], object]) -> T:
    future = in_background(work)
    try:
        while not wait([future], POLL_SECONDS).done:
            pass
        return future.result()
    finally:
        cancel(future, stop)
