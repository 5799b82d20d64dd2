"""What the command does to its own process. The library leaves all of this alone."""

import _thread
import contextlib
import gc
import io
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any, TextIO

interrupted = threading.Event()  # a library may turn the KeyboardInterrupt into another error


@contextlib.contextmanager
def collector_paused(paused: bool) -> Iterator[None]:
    """The cycle collector otherwise rescans millions of small acyclic objects."""
    was_enabled = gc.isenabled()
    if paused:
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "A worker was restarted", module="loky")  # it only frees memory
        warnings.showwarning = lambda message, *_: print(f"efx: warning: {message}", file=sys.stderr)
        yield


def take_over() -> None:
    """Make Ctrl-C reliable, and the standard streams safe to use whatever state they are in."""
    sys.unraisablehook = _repeat_a_lost_interrupt
    for library in ("distributed.client", "distributed.batched"):  # we say ourselves what became of a cluster
        logging.getLogger(library).disabled = True
    # A closed descriptor is taken, so that no file lands on it, in a way that still makes its use fail.
    for descriptor, mode in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_WRONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            os.set_inheritable(os.open(os.devnull, mode), True)
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BufferedReader(io.FileIO(0, closefd=False)))
    sys.stdout = _text_stream(sys.stdout, _Results(1, "w", closefd=False))
    sys.stderr = _text_stream(sys.stderr, _Messages(2, "w", closefd=False))
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, _interrupt)


def _interrupt(*_: object) -> None:
    interrupted.set()
    raise KeyboardInterrupt


def _repeat_a_lost_interrupt(lost: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that lands in a finaliser, and Z3's objects have many."""
    if lost.exc_type is KeyboardInterrupt:
        threading.Timer(0.02, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(lost)


class _Results(io.FileIO):
    """Fails once, by name. What is still buffered then is dropped, or exiting would fail again."""

    failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.failed else super().write(data)
        except OSError as error:
            self.failed = True
            raise OSError(error.errno, error.strerror, "standard output") from None


class _Messages(io.FileIO):
    """A message that cannot be shown must not change the outcome."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def _text_stream(stream: TextIO | None, raw: io.FileIO) -> TextIO:
    if isinstance(stream, io.TextIOWrapper) and stream.isatty():  # a Windows console needs its own class
        stream.reconfigure(errors="backslashreplace")
        return stream
    encoding, by_line = getattr(stream, "encoding", None), isinstance(raw, _Messages)
    return io.TextIOWrapper(io.BufferedWriter(raw), encoding, "backslashreplace", line_buffering=by_line)
