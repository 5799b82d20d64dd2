"""What a long computation needs from its surroundings: a time limit, and a place to report progress."""

import copy
import functools
import logging
import math
import time
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from efx_verified.support.errors import InputError, UndecidedError

DEFAULT_TIME_LIMIT = 60.0
POLL_SECONDS = 0.1  # on Windows, Ctrl-C is not seen until a wait for a thread has ended

Options = ParamSpec("Options")
Returned = TypeVar("Returned")

progress = logging.getLogger("efx_verified.progress")


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
            raise InputError(f"the time limit must be 0 seconds or more, not {seconds!r}.")
        self._seconds = seconds
        self._end = math.inf if seconds is None else time.monotonic() + min(seconds, 1e300)

    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def part(self, share: float) -> "Deadline":
        """A deadline after this share of the remaining time. It reports the same limit."""
        earlier = copy.copy(self)
        earlier._end = time.monotonic() + share * self.remaining()
        return earlier

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise self.expired()

    def expired(self) -> UndecidedError:
        return UndecidedError(f"the time limit of {self._seconds or 0:g} s ran out")


def plain_options(function: Callable[Options, Returned]) -> Callable[Options, Returned]:
    """Let a public function take NumPy's and pandas' numbers and lists as keyword arguments."""

    @functools.wraps(function)
    def converting(*arguments: Any, **options: Any) -> Returned:
        plain = {
            name: v.tolist() if hasattr(v, "tolist") and not hasattr(v, "items") else v
            for name, v in options.items()
        }
        return function(*arguments, **plain)

    return converting
