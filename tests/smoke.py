"""Uses each dependency once. `.ci/run` runs it on the lowest versions that the package allows."""

import tempfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import efx_verified as efx

from app.running import endless, is_running, started, until

TESTS = Path(__file__).resolve().parent
CORPUS = TESTS.parent / "certificates"


def leave_the_app_while_it_solves():
    fetch = build_opener(ProxyHandler({})).open
    with tempfile.TemporaryDirectory() as folder, started(folder) as app:
        assert b"Divide it fairly" in fetch(app.address).read()
        with fetch(f"{app.address}solve", endless()) as response:
            assert response.read(1) == b" "
            (worker,) = app.workers()
        until(lambda: not is_running(worker))


if __name__ == "__main__":
    from distributed import LocalCluster

    refuted = efx.solve(efx.load(CORPUS / "no-efx-3x8" / "instance.json"))
    assert refuted.status is efx.Status.NONE_EXISTS and "<svg" in efx.report(refuted.certificate)
    estate = efx.load(TESTS / "sheets" / "estate.xlsx")
    assert estate.to_dict() == efx.load(TESTS.parent / "docs" / "examples" / "estate.csv").to_dict()
    assert efx.load(TESTS / "sheets" / "ods.ods").goods == efx.load(TESTS / "sheets" / "old-excel.xls").goods
    assert efx.solve(estate, method="cpsat", maximize="nash").certificate["notes"]["optimal"]
    assert efx.prove(agents=3)["verdict"] == "proved"
    diamond = efx.load(CORPUS / "diamond" / "instance.json")
    assert efx.hunt(diamond, orientation=True, valuations="monotone", symmetric=True, jobs=1).certificate
    assert efx.crosscheck(count=4, jobs=2)["agreed"] == 4
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        assert efx.crosscheck(count=2, scheduler=cluster.scheduler_address)["agreed"] == 2
    leave_the_app_while_it_solves()
    print("The smoke test passed.")
