"""The errors that the package raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class EfxError(Exception):
    """The base of every error that this package raises."""


class InputError(EfxError):
    """A file, value or option cannot be used. The message names the place and the cause."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    def within(self, place: str) -> "InputError":
        """The same error, with a wider place put in front of the one that it names."""
        return type(self)(self.cause, f"{place}, {self.place}" if self.place else place)


class NotApplicableError(InputError):
    """The method that was asked for does not cover this instance."""


class RejectedError(InputError):
    """A certificate that was given as input does not hold."""


class ConflictWarning(UserWarning):
    """An agent is given a good that she marked as a conflict."""


class UndecidedError(EfxError):
    """A limit was reached before the answer. This never means that none exists."""

    method = ""  # the one that was running, if that is known


class ClusterError(UndecidedError):
    """A cluster cannot run the remaining tasks."""


class InternalError(EfxError):
    """A fault of this package, such as a result that the checker rejects."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Name `place` in every input error raised inside."""
    try:
        yield
    except InputError as error:
        raise error.within(place) from None
