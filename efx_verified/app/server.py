"""The server of `efx app`. It stores nothing: each request brings the files with it."""

import asyncio
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FrameType

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.types import Receive, Scope, Send

from efx_verified.app.guard import Guard
from efx_verified.app.workers import Errand, Workers
from efx_verified.support.errors import InputError
from efx_verified.support.files import MAX_FILE_BYTES

_STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_ROOM_FOR_CHOICES = 1 << 20
_TASKS = ("read", "solve", "show", "download")
USUAL_PORT = 8537  # a browser keeps a job under the port, so the next start should have the same


class _Task:
    """Passes the request's body to a worker, and the worker's lines back."""

    def __init__(self, workers: Workers, name: str) -> None:
        self._workers, self._name = workers, name

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        length = request.headers.get("content-length", "")
        if "transfer-encoding" in request.headers or not length.isdigit():
            await PlainTextResponse("The request must state its length.", 411)(scope, receive, send)
        elif int(length) > MAX_FILE_BYTES + _ROOM_FOR_CHOICES:
            words = f"The files are larger than the limit of {MAX_FILE_BYTES >> 20:,} MB."
            await PlainTextResponse(words, 413, {"Connection": "close"})(scope, receive, send)
        else:
            await self._relay(request, int(length), send)

    async def _relay(self, request: Request, length: int, send: Send) -> None:
        with suppress(ClientDisconnect, ConnectionError):
            async with self._workers.errand(self._name, length) as errand:
                async for chunk in request.stream():
                    await errand.write(chunk)
                await _respond_until_left(errand, request.receive, send)
            await send({"type": "http.response.body"})  # only now, so that the next finds the worker free


async def _respond_until_left(errand: Errand, receive: Receive, send: Send) -> None:
    """Starlette's own streaming listens for the page's leaving only under some versions of ASGI."""
    headers = [(b"content-type", b"application/x-ndjson")]
    await send({"type": "http.response.start", "status": 200, "headers": headers})

    async def respond() -> None:
        async for chunk in errand.answer():
            await send({"type": "http.response.body", "body": chunk, "more_body": True})

    async def listen() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass

    tasks = [asyncio.create_task(respond()), asyncio.create_task(listen())]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in done:
            task.result()
    finally:
        for task in tasks:
            task.cancel()


def _fixed(path: str, content: str, kind: str) -> Route:
    async def respond(_: Request) -> Response:
        return Response(content, media_type=kind)

    return Route(path, respond)


def _routes(workers: Workers) -> list[BaseRoute]:
    """All that can be fetched is read now, so no request names a file."""

    async def forget(_: Request) -> Response:
        workers.stop_all()
        return Response()

    return [
        *(
            _fixed(
                f"/{file.name}".removesuffix("index.html"),
                file.read_text(encoding="utf-8"),
                _TYPES[file.suffix],
            )
            for file in _STATIC.iterdir()
            if file.suffix in _TYPES
        ),
        _fixed("/limits.js", f"export const MOST_BYTES = {MAX_FILE_BYTES};", "text/javascript"),
        *(Route(f"/{name}", _Task(workers, name), methods=["POST"]) for name in _TASKS),
        Route("/forget", forget, methods=["POST"]),
    ]


class _Server(uvicorn.Server):
    workers: Workers

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.workers.stop_all()
        super().handle_exit(sig, frame)


def _listen(port: int | None) -> socket.socket:
    if port is None:
        with suppress(OSError):
            return socket.create_server(("127.0.0.1", USUAL_PORT))
        port = 0
    if not 0 <= port <= 65535:
        raise InputError("expected a number from 0 to 65535.", "--port")
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        raise InputError(
            f"cannot listen there: {reason}. Leave it out to get a free port.", f"--port {port}"
        ) from None


def serve(port: int | None, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. Port 0 is any free one, and None the usual one if that is free."""
    with _listen(port) as listener:
        port, token, workers = listener.getsockname()[1], secrets.token_urlsafe(24), Workers()
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=_routes(workers))]), port, token)
        config = uvicorn.Config(
            app,
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            proxy_headers=False,
            log_level="critical",
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        server = _Server(config)
        server.workers = workers
        announce(f"http://127.0.0.1:{port}/{token}/")
        server.run([listener])
