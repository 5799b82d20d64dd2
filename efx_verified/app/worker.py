"""Does one request in a process of its own, so that it can be stopped at any moment.

Its argument is the task. Its input is a line of JSON with the choices, and then the file.
It prints a line of JSON for each step of progress, and one for the result. Spaces may stand before a line.
"""

import gc
import json
import logging
import os
import signal
import sys
import threading
import time
from typing import Any

from efx_verified.app.choices import Choices
from efx_verified.app.reading import describe
from efx_verified.app.remedies import parts_of
from efx_verified.app.solving import answer
from efx_verified.support.errors import InputError
from efx_verified.support.runtime import progress

TASKS = {"read": describe, "solve": answer}
_PULSE_SECONDS = 0.25
_output = threading.RLock()


def _write(text: str) -> None:
    """If the server no longer listens, this process ends, and its solvers with it."""
    with _output:
        try:
            print(text, end="", flush=True)
        except OSError:
            if hasattr(os, "killpg"):
                os.killpg(0, signal.SIGKILL)
            os._exit(1)


def _say(event: dict[str, Any]) -> None:
    _write(json.dumps(event) + "\n")


class _Relay(logging.Handler):
    """At most a few messages a second."""

    last = 0.0

    def emit(self, record: logging.LogRecord) -> None:
        if record.created - self.last > 0.2 or not record.args:
            self.last = record.created
            _say({"progress": record.getMessage()})


def _pulse() -> None:
    """Finds out by writing that the server has died. Waiting for the end of our input would be simpler,
    but on Windows a thread that is blocked on it hangs the import of NumPy and other native libraries.
    """
    while True:
        time.sleep(_PULSE_SECONDS)
        _write(" ")


def _result(task: str, body: bytes) -> dict[str, Any]:
    line, _, data = body.partition(b"\n")
    try:
        choices = Choices(**json.loads(line))
    except (ValueError, TypeError, AttributeError, RecursionError):
        return {"error": {"parts": ["The request is not one that the page makes."]}}
    try:
        return TASKS[task](choices, data)
    except InputError as error:
        return {"error": {"parts": parts_of(str(error))}}
    except MemoryError:
        return {"error": {"parts": ["The machine ran out of memory."]}}
    except Exception as error:
        return {"error": {"parts": [f"This is a bug; please report it with the file. {error!a}"]}}


def main(task: str) -> None:
    gc.disable()
    body = sys.stdin.buffer.read()
    threading.Thread(target=_pulse, daemon=True).start()
    progress.setLevel(logging.INFO)
    progress.addHandler(_Relay())
    result = _result(task, body)
    _output.acquire()  # for good: no pulse may follow the result, or be writing as the interpreter ends
    _say({"result": result})


if __name__ == "__main__":
    main(*sys.argv[1:])
