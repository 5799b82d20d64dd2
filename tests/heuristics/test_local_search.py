import pytest
from hypothesis import given

import efx_verified as efx
from efx_verified.heuristics.envy_graph import POOL, EnvyGraph
from efx_verified.research.generators import DISTRIBUTIONS, KINDS

import naive
import samples
from support import SHARED, needs_shared


@given(samples.rngs)
def test_the_envy_graph_stays_true_under_moves_and_their_undoing(rng):
    instance = samples.any_instance(rng, 4, 8)
    document, agents, state = instance.to_dict(), range(len(instance.agents)), EnvyGraph(instance)
    for _ in range(12 if instance.goods else 0):
        moves = [(rng.randrange(len(instance.goods)), rng.choice([POOL, *agents])) for _ in range(3)]
        undo = state.move(moves)
        if rng.random() < 0.3:
            state.move(undo)
        allocation = instance.name_bundles(state.bundles)
        worth = [[naive.value(document, i, bundle) for bundle in allocation.values()] for i in allocation]
        assert state.enviers == [{i for i in agents if worth[i][j] > worth[i][i]} for j in agents]
        assert (not any(state.violations_around(agents))) == naive.is_efx(document, allocation)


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
