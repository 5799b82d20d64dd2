"""What the server of `efx app` refuses, and how it ends."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from efx_verified.app.server import USUAL_PORT
from efx_verified.support.files import MAX_FILE_BYTES

from app.running import EFX, body_of, endless, is_running, started, until

pytestmark = pytest.mark.skipif(
    not Path("/proc/self/task").is_dir(), reason="looks at processes through /proc"
)
TABLE = b"Item,Ana,Ben\ndesk,3,2\nlamp,1,4\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cwd")


@pytest.fixture(scope="module")
def app(folder):
    with started(folder) as running:
        yield running


def fetch(app, path="", body=None, token=True, **headers):
    address = urlsplit(app.address)
    connection = http.client.HTTPConnection(address.netloc, timeout=60)
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(
        "GET" if body is None else "POST", (address.path if token else "/") + path, body, named
    )
    return connection.getresponse()


def request(data=TABLE, name="t.csv", **choices):
    return body_of({name: data}, **choices)


def result(app, task, body):
    return json.loads(fetch(app, task, body).read().splitlines()[-1])["result"]


def test_it_listens_on_127_0_0_1_only_with_a_new_token_each_time(app, tmp_path):
    port = urlsplit(app.address).port
    rows = [
        row.split()
        for name in ("tcp", "tcp6")
        if (table := Path("/proc/net", name)).exists()
        for row in table.read_text().splitlines()
    ]
    assert [row[1] for row in rows if row[1].endswith(f":{port:04X}") and row[3] == "0A"] == [
        f"0100007F:{port:04X}"
    ]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        free = probe.getsockname()[1]
    with started(tmp_path, "--no-browser", "--port", free) as other:
        assert re.fullmatch(rf"http://127\.0\.0\.1:{free}/[\w-]{{32}}/", other.address)
        assert urlsplit(other.address).path != urlsplit(app.address).path


def test_a_port_in_use_is_bad_input(app):
    for port in (urlsplit(app.address).port, 70_000):
        done = subprocess.run(
            [*EFX, "app", "--no-browser", "--port", str(port)], capture_output=True, text=True
        )
        assert done.returncode == 2 and "--port" in done.stderr


def test_it_opens_the_browser_unless_told_not_to(tmp_path):
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" >> opened\n')
    browser.chmod(0o755)
    environment = os.environ | {"BROWSER": str(browser)}
    with started(tmp_path, env=environment) as quiet, started(tmp_path, "--port", 0, env=environment) as app:
        assert fetch(quiet).status == 200
        assert (
            until(lambda: (opened := tmp_path / "opened").exists() and opened.read_text())
            == f"{app.address}\n"
        )


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("", None),
        ("app.js", None),
        ("forget", b""),
        *((t, request()) for t in ("read", "solve", "show", "download")),
    ],
)
def test_a_request_needs_the_token_and_our_own_host_and_origin(path, body, app):
    address = urlsplit(app.address)
    assert fetch(app, path, body, Origin=f"http://{address.netloc}").status == 200
    assert fetch(app, path, body, token=False).status == 403
    assert fetch(app, f"{address.path[1:-2]}/{path}", body, token=False).status == 403
    for host in (
        "example.test",
        f"example.test:{address.port}",
        f"127.0.0.1.example.test:{address.port}",
        "127.0.0.1:1",
    ):
        assert fetch(app, path, body, Host=host).status == 403
    for origin in ("null", "http://example.test", "http://127.0.0.1:1", f"https://{address.netloc}"):
        assert fetch(app, path, body, Origin=origin).status == 403


def test_it_reads_no_path_that_a_request_names(app, write):
    secret = str(write("secret.csv", "Item,Zed,Yan\ndesk,1,2\n"))
    assert {fetch(app, path).status for path in ("../server.py", "%2e%2e/server.py", secret)} == {404}
    assert result(app, "read", request(name=secret))["agents"]["names"] == ["Ana", "Ben"]
    limits = ({"seats": secret}, {"load": secret}, {"load": "-"}, {"places": {"desk": secret}})
    for choices in ({"shares": {"Ana": secret}}, *(each | {"kind": "places"} for each in limits)):
        assert "number" in str(result(app, "solve", request(**choices))["error"])
    for use in ("answers", "people", "earlier"):
        assert "Zed" not in str(result(app, "solve", request(uses={secret: use})))
    for choices in (
        {"shares": secret},
        {"conflicts": secret},
        {"reading": {"clashes": secret}},
        {"solving": {"trace": 1}},
        {"solving": {"keep": secret}},
        {"rules": [secret]},
    ):
        assert "not one that the page makes" in str(result(app, "solve", request(**choices))["error"])


def test_it_stores_nothing_and_forgets_when_told(app, folder):
    def forgotten():
        assert fetch(app, "forget", b"").status == 200
        return until(lambda: not any(map(is_running, app.workers())))

    refuted = Path(__file__).parents[2] / "certificates" / "no-efx-3x8" / "instance.json"
    forgotten()
    response = fetch(app, "solve", request(refuted.read_bytes(), name="i.json"))
    assert b"no-efx-allocation" in response.read() and response.getheader("Cache-Control") == "no-store"
    assert list(folder.iterdir()) == [] and list(Path("/dev/shm").glob(f"efx-{app.process.pid}-*")) == []
    assert any(map(is_running, app.workers())) and forgotten()


@pytest.mark.slow
def test_a_second_start_has_the_same_port_unless_it_is_taken(tmp_path):
    """Otherwise the browser could not find the job that it keeps."""
    try:
        socket.create_server(("127.0.0.1", USUAL_PORT)).close()
    except OSError:
        pytest.skip("the usual port is taken")
    for _ in range(2):
        with started(tmp_path, "--no-browser") as first, started(tmp_path, "--no-browser") as second:
            assert urlsplit(first.address).port == USUAL_PORT != urlsplit(second.address).port


def test_the_limits_on_files_hold(app):
    assert fetch(app, "read", b"", Content_Length=str(2 * MAX_FILE_BYTES)).status == 413
    assert fetch(app, "read", iter([])).status == 411
    huge = Path(__file__).parents[1] / "faults" / "cells-11M.xlsx"
    assert "limit" in str(result(app, "read", request(huge.read_bytes(), name=huge.name))["error"])


def test_the_policy_allows_nothing_inline_and_nothing_from_elsewhere(app):
    policy = fetch(app).getheader("Content-Security-Policy")
    assert policy.startswith("default-src 'none'") and not re.search(r"unsafe|\*|http", policy)
    assert "frame-src" not in policy


@pytest.mark.parametrize("how", ["the page leaves", signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_running_solve_ends(how, tmp_path):
    with started(tmp_path) as app:
        response = fetch(app, "solve", endless())
        assert response.read(1) == b" " and list(Path("/dev/shm").glob(f"efx-{app.process.pid}-*"))
        (worker,) = app.workers()
        if how == "the page leaves":
            response.fp.raw._sock.shutdown(socket.SHUT_RDWR)
        else:
            app.process.send_signal(how)
        until(lambda: not is_running(worker))
        if how == signal.SIGINT:
            assert (app.process.wait(60), app.process.stderr.read()) == (130, "efx: interrupted.\n")
