import pytest

import efx_verified as efx
from efx_verified.research.generators import DISTRIBUTIONS, KINDS

import naive
from support import SHARED, needs_shared


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("values", DISTRIBUTIONS)
@pytest.mark.parametrize("family", ["dense", "sparse"])
def test_local_search_solves_ordinary_instances(family, values, kind):
    instance = efx.generate(family, agents=6, goods=14, kind=kind, values=values)
    allocation = efx.solve(instance, method="local-search").allocation
    assert naive.is_complete(instance.to_dict(), allocation)
    assert naive.is_efx(instance.to_dict(), allocation)


@needs_shared
@pytest.mark.parametrize("name", ["conference-bids.csv", "student-projects.csv", "course-points.json"])
def test_real_bid_files_are_solved(name, efx_command, tmp_path):
    path, certificate = SHARED / "data" / "bids" / name, tmp_path / "c.json"
    assert efx_command("solve", path, "-o", certificate).code == 0
    assert "valid: a complete EFX allocation" in efx_command("verify", certificate, "--instance", path).out
