"""A status line for long runs, shown only on a terminal."""

import logging
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from efx_verified.support.runtime import progress

QUIET_SECONDS = 1.5


class _StatusLine(logging.Handler):
    def __init__(self, terminal: TextIO) -> None:
        super().__init__()
        self.finished = threading.Event()
        self.drawing = threading.RLock()
        self.line_is_free = True
        self._terminal = terminal
        self._message = "working"
        self._width = 0

    def emit(self, record: logging.LogRecord) -> None:
        self._message = record.getMessage()

    def tick(self) -> None:
        start = time.monotonic()
        while not self.finished.wait(0.2):
            elapsed = time.monotonic() - start
            with self.drawing:
                if elapsed >= QUIET_SECONDS and self.line_is_free:
                    self.draw(f"[{elapsed:.0f} s] {self._message}"[: shutil.get_terminal_size().columns - 1])

    def draw(self, line: str) -> None:
        if line or self._width:
            self._terminal.write(f"\r{line:<{self._width}}\r")
            self._terminal.flush()
            self._width = len(line)


class _Sharing:
    """A stream on the same terminal, which wipes the status line before it writes."""

    def __init__(self, stream: TextIO, status: _StatusLine) -> None:
        self._stream, self._status = stream, status

    def write(self, text: str) -> int:
        with self._status.drawing:
            self._status.draw("")
            self._status.line_is_free = text.endswith("\n")
            return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        if name == "buffer":
            self.write("")  # raw output follows, so the status line stays away
        return getattr(self._stream, name)


@contextmanager
def progress_display() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    status = _StatusLine(sys.stderr)
    ticker = threading.Thread(target=status.tick, daemon=True)
    with ExitStack() as cleanup:
        cleanup.enter_context(redirect_stderr(cast(TextIO, _Sharing(sys.stderr, status))))
        if sys.stdout.isatty():
            cleanup.enter_context(redirect_stdout(cast(TextIO, _Sharing(sys.stdout, status))))
        progress.setLevel(logging.INFO)
        progress.addHandler(status)
        ticker.start()
        try:
            yield
        finally:
            status.finished.set()
            ticker.join()
            status.draw("")
            progress.removeHandler(status)
