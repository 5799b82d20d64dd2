"""Does requests in a process of its own, so that each can be stopped at any moment.

A request is a line of JSON with the task, a scratch folder and the body's length, and then the body. The
answer is a line of JSON for each piece of a file, one for the result, and a NUL.
Spaces may stand before a line. Between requests it remembers the latest files, as parsed.
"""

import base64
import gc
import json
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any

from efx_verified.app import downloads, solving
from efx_verified.app.job import job_in
from efx_verified.app.problem import Memory, Problem, problem_of
from efx_verified.app.reading import describe, vocabulary
from efx_verified.app.remedies import parts_of
from efx_verified.formats.json_file import json_chunks
from efx_verified.solving.solver import Result
from efx_verified.support.errors import InputError

_PULSE_SECONDS = 0.25
_PIECE_BYTES = 1 << 20
_output, _is_busy = threading.RLock(), threading.Event()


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


def _pulse() -> None:
    """Finds out by writing that the server has died. Waiting for the end of our input would be simpler,
    but on Windows a thread that is blocked on it hangs the import of NumPy and other native libraries.
    """
    while _is_busy.wait():
        time.sleep(_PULSE_SECONDS)
        with _output:
            if _is_busy.is_set():
                _write(" ")


def _send(chunks: Iterable[bytes]) -> dict[str, Any]:
    piece = bytearray()
    for chunk in chunks:
        piece += chunk
        if len(piece) >= _PIECE_BYTES:
            _say({"piece": base64.b64encode(piece).decode()})
            piece.clear()
    _say({"piece": base64.b64encode(piece).decode()})
    return {}


def _shown(problem: Problem, result: Result) -> dict[str, Any]:
    return solving.outcome(problem, result) | {"offers": list(downloads.offers(problem, result))}


def _solve(problem: Problem) -> dict[str, Any]:
    if (result := solving.solved(problem)).certificate:
        _send(map(str.encode, json_chunks(result.certificate)))
    return _shown(problem, result)


TASKS: dict[str, Callable[[Problem], dict[str, Any]]] = {
    "read": describe,
    "solve": _solve,
    "show": lambda problem: _shown(problem, solving.kept(problem)),
    "download": lambda problem: _send(downloads.download(problem)),
}


def _result(task: str, body: bytes, memory: Memory) -> dict[str, Any]:
    try:
        job = job_in(body)
    except (ValueError, TypeError, AttributeError, KeyError, RecursionError):
        return {"error": {"parts": ["The request is not one that the page makes."]}}
    try:
        with problem_of(job, memory) as problem:
            try:
                return TASKS[task](problem)
            except InputError as error:
                return {"error": {"parts": parts_of(str(error), vocabulary(problem))}}
    except MemoryError:
        return {"error": {"parts": ["The machine ran out of memory."]}}
    except Exception as error:
        return {"error": {"parts": [f"This is a bug; please report it with the file. {error!a}"]}}


def main() -> None:
    gc.disable()
    threading.Thread(target=_pulse, daemon=True).start()
    memory = Memory()
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        body = sys.stdin.buffer.read(request["length"])
        tempfile.tempdir = os.environ["TMPDIR"] = request["scratch"]
        _is_busy.set()
        result = _result(request["task"], body, memory)
        with _output:  # no pulse may follow the result
            _is_busy.clear()
            _say({"result": result})
            _write("\0")
        del body, result
        gc.collect()
    _output.acquire()  # for good: no pulse may be writing as the interpreter ends


if __name__ == "__main__":
    main()
