"""Campaigns on a Dask cluster of this machine."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

import efx_verified as efx
from efx_verified.research import cluster as cluster_module

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def cluster(cleanup):
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    return cleanup.enter_context(distributed.LocalCluster(n_workers=0, **options))


@pytest.fixture
def start_workers(cluster, cleanup, tmp_path):
    def start(count, prelude=""):
        script = f"import sys; {prelude}from distributed.cli.dask_worker import main; main()"
        command = [sys.executable, "-c", script, cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--local-directory", tmp_path]
        workers = [
            cleanup.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)) for _ in range(count)
        ]
        for worker in workers:
            cleanup.callback(worker.kill)
        cluster.wait_for_workers(count, timeout=120)
        return workers

    return start


def under_way(cluster, cleanup, results):
    """A campaign that has recorded a few of its cases."""
    running = cleanup.enter_context(ThreadPoolExecutor()).submit(
        efx.crosscheck, count=30, scheduler=cluster.scheduler_address, results=results
    )
    while not running.done() and not (results.exists() and results.read_text().count("\n") > 3):
        time.sleep(0.02)
    assert not running.done()
    return running


def test_a_campaign_survives_a_killed_worker(cluster, start_workers, cleanup, tmp_path):
    workers = start_workers(2)
    running = under_way(cluster, cleanup, tmp_path / "results.jsonl")
    workers[0].kill()
    summary = running.result(timeout=300)
    assert summary == efx.crosscheck(count=30, jobs=1)
    assert summary["agreed"] == 30


def test_a_scheduler_that_stops_is_named_and_the_results_are_kept(cluster, start_workers, cleanup, tmp_path):
    start_workers(1)
    running = under_way(cluster, cleanup, tmp_path / "results.jsonl")
    cluster.close()
    summary = running.result(timeout=300)
    assert "has stopped" in summary["stopped"] and summary["agreed"] >= 3
    assert summary["agreed"] == (tmp_path / "results.jsonl").read_text().count("\n") - 1
    assert summary["agreed"] + len(summary["undecided"]) == 30


@pytest.mark.parametrize("command", [["crosscheck", "--count", 2], ["prove", "--agents", 3]])
def test_a_cluster_with_no_workers_is_named(command, cluster, efx_command, monkeypatch):
    monkeypatch.setattr(cluster_module, "_LEAST_PATIENCE", 0)
    outcome = efx_command(*command, "--scheduler", cluster.scheduler_address, "--time-limit", 0.5)
    assert outcome.code == 3 and "waiting up to 0.5 s" in outcome.err and "has had no workers" in outcome.err


def test_workers_that_lack_the_package_are_named(cluster, start_workers):
    start_workers(1, "sys.modules['efx_verified'] = None; ")
    summary = efx.crosscheck(count=2, scheduler=cluster.scheduler_address)
    assert "lack the package efx-verified: tcp://127.0.0.1" in summary["stopped"]
