"""The worker needs no open input, and the server needs no particular version of ASGI to stop it."""

import asyncio
import json
import subprocess
import sys

import pytest

from efx_verified.app.server import _Task
from efx_verified.app.workers import Workers

from app.running import endless

WORKER = [sys.executable, "-P", "-m", "efx_verified.app.worker"]
ENDLESS = endless()


def errand(body, folder):
    return json.dumps({"task": "solve", "length": len(body), "scratch": str(folder)}).encode() + b"\n" + body


def test_the_worker_answers_with_its_input_closed(tmp_path):
    """So no thread of it waits there, which on Windows would hang the import of NumPy."""
    body = errand(endless(1), tmp_path)
    done = subprocess.run(WORKER, input=body, capture_output=True, start_new_session=True, timeout=120)
    *_, last = map(json.loads, done.stdout.removesuffix(b"\0").splitlines())
    assert (done.returncode, done.stderr) == (0, b"") and "claim" in last["result"]


def test_a_worker_with_nothing_to_say_ends_when_nobody_listens(tmp_path):
    silent = "from efx_verified.app import worker; import threading\n"
    silent += "worker.TASKS['solve'] = lambda *_: threading.Event().wait(); worker.main()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", silent], start_new_session=True, **pipes) as worker:
        try:
            worker.stdin.write(errand(ENDLESS, tmp_path))
            worker.stdin.close()
            assert worker.stdout.read(1) == b" "
            worker.stdout.close()
            assert worker.wait(120) != 0
        finally:
            worker.kill()


@pytest.mark.parametrize("version", ["2.3", "2.4"])
def test_the_server_sees_the_page_leave(version):
    """As in uvicorn, sending to a page that has left raises nothing."""

    async def visit():
        inbox = asyncio.Queue()
        inbox.put_nowait({"type": "http.request", "body": ENDLESS})

        async def send(message):
            if message["type"] == "http.response.body":
                inbox.put_nowait({"type": "http.disconnect"})

        headers = [(b"content-length", b"%d" % len(ENDLESS))]
        scope = {"type": "http", "asgi": {"spec_version": version}, "headers": headers}
        await asyncio.wait_for(_Task(Workers(), "solve")(scope, inbox.get, send), 120)
        await asyncio.sleep(0.1)  # lets the loop reap the worker

    asyncio.run(visit())
