"""The server of `efx app`. It keeps nothing: each request brings the file with it."""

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
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.types import Receive, Scope, Send

from efx_verified.app.guard import Guard
from efx_verified.app.jobs import Jobs
from efx_verified.reporting import page
from efx_verified.reporting.rendering import checker_page, digest, script
from efx_verified.support.errors import InputError
from efx_verified.support.files import MAX_FILE_BYTES

_STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_ROOM_FOR_CHOICES = 1 << 20

# The report has styles of its own, so it is shown in a frame that has no origin, and no way out.
_FRAME_SCRIPT = (
    "onmessage = (e) => { if (e.source === parent) { document.write(e.data); document.close(); } };"
)


class _Task:
    """Passes the request's body to a worker, and the worker's lines back."""

    def __init__(self, jobs: Jobs, name: str) -> None:
        self._jobs, self._name = jobs, name

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        length = request.headers.get("content-length", "")
        if "transfer-encoding" in request.headers or not length.isdigit():
            await PlainTextResponse("The request must state its length.", 411)(scope, receive, send)
        elif int(length) > MAX_FILE_BYTES + _ROOM_FOR_CHOICES:
            words = f"The file is larger than the limit of {MAX_FILE_BYTES >> 20:,} MB."
            await PlainTextResponse(words, 413, {"Connection": "close"})(scope, receive, send)
        else:
            await self._relay(request, send)

    async def _relay(self, request: Request, send: Send) -> None:
        async with self._jobs.started(self._name) as (to_worker, from_worker):
            with suppress(ClientDisconnect, ConnectionError):
                async for chunk in request.stream():
                    to_worker.write(chunk)
                    await to_worker.drain()
                to_worker.close()
                await _respond_until_left(from_worker, request.receive, send)


async def _respond_until_left(lines: asyncio.StreamReader, receive: Receive, send: Send) -> None:
    """Starlette's own streaming listens for the page's leaving only under some versions of ASGI."""

    async def respond() -> None:
        headers = [(b"content-type", b"application/x-ndjson")]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        while chunk := await lines.read(1 << 16):
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
        await send({"type": "http.response.body"})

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


def _fixed(path: str, content: str, kind: str, headers: dict[str, str] | None = None) -> Route:
    async def respond(_: Request) -> Response:
        return Response(content, headers=headers, media_type=kind)

    return Route(path, respond)


def _routes(jobs: Jobs) -> list[BaseRoute]:
    """All that can be fetched is read now, so no request names a file."""
    hashes = " ".join(f"'sha256-{digest(source)}'" for source in (_FRAME_SCRIPT, *map(script, page.SCRIPTS)))
    framed = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src {hashes}"
    framed += "; sandbox allow-scripts; frame-ancestors 'self'; base-uri 'none'; form-action 'none'"
    frame = f"<!doctype html><title>Report</title><script>{_FRAME_SCRIPT}</script>"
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
        _fixed("/frame", frame, HTMLResponse.media_type, {"Content-Security-Policy": framed}),
        _fixed(
            "/verify.html", checker_page(), HTMLResponse.media_type, {"Content-Disposition": "attachment"}
        ),
        *(Route(f"/{name}", _Task(jobs, name), methods=["POST"]) for name in ("read", "solve")),
    ]


class _Server(uvicorn.Server):
    jobs: Jobs

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.jobs.stop_all()
        super().handle_exit(sig, frame)


def serve(port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. Port 0 is any free one."""
    if not 0 <= port <= 65535:
        raise InputError("expected a number from 0 to 65535.", "--port")
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        raise InputError(
            f"cannot listen there: {reason}. Leave it out to get a free port.", f"--port {port}"
        ) from None
    with listener:
        port, token, jobs = listener.getsockname()[1], secrets.token_urlsafe(24), Jobs()
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=_routes(jobs))]), port, token)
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
        server.jobs = jobs
        announce(f"http://127.0.0.1:{port}/{token}/")
        server.run([listener])
