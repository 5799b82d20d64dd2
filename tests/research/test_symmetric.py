"""`hunt --symmetric`."""

import json
import random
from itertools import combinations, permutations

import pytest
import z3
from research.hunts import DIAMOND, allocations, fair_allocations, hyperedges, shape

import efx_verified as efx
from efx_verified.research.hunting import levels, symmetric
from efx_verified.research.hunting.kinds import Kinds
from efx_verified.research.hunting.symmetries import cycles, symmetries
from efx_verified.search.problem import Problem
from efx_verified.support.runtime import Deadline

from support import PROJECT

SMALL = ["ab ab ab a b", "abc abc abc abc", "ab ab bc bc ac ac", DIAMOND, "abc abc cd cd", "ab ab a a b b"]


def listed(edges, orientation=False, leftover=0):
    problem = Problem(shape(edges), orientation, leftover)
    return problem, [symmetry for _, symmetry in symmetries(problem, Deadline())]


def moves(symmetry):
    """Where each good goes."""
    return {
        good: image
        for ring in symmetry.rings
        for kind, following in zip(ring, ring[1:] + ring[:1], strict=True)
        for good, image in zip(kind, following, strict=True)
    }


@pytest.fixture
def hunt(efx_command, write):
    return lambda edges, *flags: efx_command(
        "hunt", write("s.hyperedges", hyperedges(edges)), "--valuations", "monotone", "--symmetric", *flags
    )


@pytest.mark.slow
def test_the_known_counterexample_is_found_from_its_bare_shape(hunt, efx_command, tmp_path):
    found, certificate = tmp_path / "found.json", tmp_path / "c.json"
    outcome = hunt("abc " * 8, "--time-limit", "inf", "-o", found, "--certificate", certificate)
    assert outcome.code == 0 and "Symmetry: agents a -> " in outcome.text
    assert not any(fair_allocations(json.loads(found.read_text())))
    assert "no complete EFX allocation exists" in efx_command("verify", certificate, "--instance", found).out


@pytest.mark.parametrize("edges", [*SMALL, "abcdefgh abcdefgh", "ab bc cd de ef fa", "abc " * 8])
def test_each_symmetry_maps_the_shape_to_itself(edges):
    problem, found = listed(edges)
    ends = problem.instance.graph.edges
    assert len(set(found)) == len(found)
    for symmetry in found:
        assert sorted(good for kind in symmetry.kinds for good in kind) == list(range(len(ends)))
        assert all(len({ends[good] for good in kind}) == 1 for kind in symmetry.kinds)
        for good, image in moves(symmetry).items():
            assert {symmetry.agents[end] for end in ends[good]} == set(ends[image])


@pytest.mark.parametrize(
    ("edges", "lengths"),
    [
        ("abcd", ["1111", "112", "13", "22", "4"]),
        ("ab bc cd de ea", ["11111", "122", "5"]),
        ("ab bc cd da", ["1111", "112", "22", "22", "4"]),
        ("ab ab bc", ["111"]),
    ],
)
def test_permutations_that_differ_only_in_names_come_once(edges, lengths):
    found = {symmetry.agents for symmetry in listed(edges)[1]}
    assert sorted("".join(sorted(str(len(cycle)) for cycle in cycles(one))) for one in found) == lengths


def test_the_sample_of_a_large_group_has_its_rotation():
    assert any(len(cycles(symmetry.agents)) == 1 for symmetry in listed("abcdefgh")[1])


@pytest.mark.parametrize("edges", SMALL)
def test_the_fair_allocations_of_kinds_are_those_of_the_definition(edges):
    rng = random.Random(edges)
    for orientation, leftover in ((False, 0), (True, 0), (True, 2), (False, 1)):
        problem, found = listed(edges, orientation, leftover)
        kinds, values = Kinds(problem, rng.choice(found).kinds), []
        for views in kinds.less_one:
            values.append(worth := [0])
            worth += (max(worth[less] for less in lesser) + rng.choice([0, 0, 1, 3]) for lesser in views[1:])
        instance = kinds.instance(values)
        step = {instance.goods[g]: kinds.steps[k] for k, kind in enumerate(kinds.kinds) for g in kind}
        expected = {
            tuple(
                sum(step[good][i] for good in bundle) for i in range(len(values)) for bundle in one.values()
            )
            for one in fair_allocations(instance.to_dict(), orientation, leftover)
        }
        fair = kinds.fair(values, 10**6, Deadline())
        assert expected == (set() if fair is None else {tuple(views.flat) for views in fair.views})


def has_counterexample(problem, symmetry, most):
    """With an integer for each agent and set of goods, and the symmetry as equations."""
    instance, solver, image = problem.instance, z3.Solver(), moves(symmetry)
    edges_at = instance.graph.edges_at

    def value(agent, goods):
        return z3.Int(f"{agent} {sorted(set(goods) & set(edges_at[agent]))}")

    for agent, edges in enumerate(edges_at):
        for goods in (set(goods) for size in range(len(edges) + 1) for goods in combinations(edges, size)):
            worth = value(agent, goods)
            solver.add(z3.And(worth >= 1, worth <= most) if goods else worth == 0)
            solver.add(*(worth >= value(agent, goods - {good}) for good in goods))
            solver.add(worth == value(symmetry.agents[agent], map(image.get, goods)))
            for first, second in (pair for kind in symmetry.kinds for pair in permutations(kind, 2)):
                if first in goods and second not in goods:
                    solver.add(worth == value(agent, goods ^ {first, second}))
    for allocation in allocations(instance.to_dict(), problem.orientation, problem.leftover):
        held = [set(map(instance.goods.index, bundle)) for bundle in allocation.values()]
        pairs = permutations(range(len(held)), 2)
        solver.add(z3.Or([value(i, held[j] - {g}) > value(i, held[i]) for i, j in pairs for g in held[j]]))
    return solver.check() == z3.sat


@pytest.mark.parametrize("few", [10_000, 1], ids=["all at once", "as they turn up"])
def test_a_symmetry_is_ruled_out_only_if_it_has_no_counterexample(few, monkeypatch):
    monkeypatch.setattr(levels, "_FEW_ALLOCATIONS", few)
    outcomes = []
    for edges in (DIAMOND, "ab a a b b", "ab ac bc a b c", "ab ab a b"):
        problem, found = listed(edges, orientation=True)
        for symmetry, most in ((symmetry, most) for symmetry in found for most in (1, 2, 4)):
            values = levels.Levels(problem, symmetry, most, 0, Deadline()).search(10**6)
            outcomes.append(values is not None)
            assert outcomes[-1] == has_counterexample(problem, symmetry, most)
    assert 5 < sum(outcomes) < len(outcomes) - 5


def test_a_fruitless_hunt_is_undecided_and_says_what_it_ruled_out(hunt):
    outcome = hunt("ab bc ca", "--levels", 5, "--jobs", 1)
    assert outcome.code == 3 and "undecided: ruled out 3 of 3 symmetries, at 5 levels" in outcome.text
    answer = hunt("ab bc ca", "--json", "--jobs", 1).json()
    assert [(s["agents"], s["status"]) for s in answer["symmetries"]] == [
        ([["a", "b", "c"]], "ruled-out"),
        ([["b", "c"]], "ruled-out"),
        ([], "ruled-out"),
    ]
    assert "ruled out 0 symmetries, at 12 levels; the time limit" in hunt("ab", "--time-limit", 0).text


def test_kinds_lift_the_limit_on_edges_as_far_as_they_can(hunt):
    found = efx.hunt(
        shape("ab" + " a b" * 11), orientation=True, valuations="monotone", symmetric=True, jobs=1
    )
    assert found.status is efx.Status.FOUND and efx.verify(found.certificate, instance=found.instance)
    outcome = hunt(" ".join(f"a{leaf}" for leaf in "bcdefghijkl"))
    assert outcome.code == 2 and "at most 1,024 different bundles" in outcome.err


def test_a_hunt_resumes_and_larger_budgets_follow_spent_ones(hunt, tmp_path, monkeypatch):
    log, tried, honest = tmp_path / "log.jsonl", [], symmetric.Levels
    monkeypatch.setattr(symmetric, "_FIRST_CONFLICTS", 2)
    monkeypatch.setattr(symmetric, "Levels", lambda *given: tried.append(given[1:4]) or honest(*given))
    flags = ["abc " * 5, "--jobs", 1, "--results", log, "--levels", 4]
    first, lines = hunt(*flags), log.read_text().splitlines(keepends=True)
    assert {json.loads(line)["status"] for line in lines[1:]} == {"open", "ruled-out"}
    assert len(set(tried)) == len(tried) == len(lines) - 1
    log.write_text("".join(lines[:-3]) + lines[-3][:20])
    assert hunt(*flags).out == hunt(*flags).out == first.out and tried[-3:] == tried[-6:-3]
    hunt(*flags[:-1], 1)
    assert tried[-1][1] == 1


def test_a_released_results_file_resumes(hunt, write, monkeypatch):
    log = write("log.jsonl", (PROJECT / "tests" / "released" / "symmetric-hunt-1.jsonl").read_bytes())
    monkeypatch.setattr(symmetric, "Levels", None)
    assert hunt(DIAMOND, "--orientation", "--jobs", 1, "--results", log).code == 0


def test_recorded_values_are_checked_again(hunt, tmp_path):
    flags = [DIAMOND, "--orientation", "--jobs", 1, "--results", log := tmp_path / "log.jsonl"]
    assert hunt(*flags).code == hunt(*flags).code == 0
    *earlier, found = log.read_text().splitlines()
    record = json.loads(found)
    for values in ([[min(1, value) for value in row] for row in record["values"]], [[0]], [["1"]]):
        log.write_text("\n".join([*earlier, json.dumps(record | {"values": values}), ""]))
        outcome = hunt(*flags)
        assert outcome.code == 2 and "is damaged" in outcome.err


@pytest.mark.slow
def test_processes_and_dask_rule_out_the_same():
    distributed = pytest.importorskip("distributed")

    def hunted(**where):
        return efx.hunt(shape("abc " * 5), valuations="monotone", symmetric=True, time_limit=None, **where)

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        assert hunted(scheduler=cluster.scheduler_address).symmetries == hunted(jobs=2).symmetries
    assert {symmetry["status"] for symmetry in hunted(jobs=2).symmetries} == {"ruled-out"}


def test_a_symmetric_sweep_never_says_none(efx_command):
    outcome = efx_command("hunt", "--agents", 3, "--valuations", "monotone", "--symmetric", "--jobs", 1)
    assert outcome.code == 3 and "4 shapes: 0 found, 4 undecided" in outcome.text
    assert "ruled out 10 of 10 symmetries at 12 levels, and all those of 4 shapes" in outcome.text


@pytest.mark.parametrize(
    "options",
    [
        {"symmetric": True},
        {"valuations": "monotone", "levels": 4},
        {"valuations": "monotone", "symmetric": True, "levels": 0},
        {"valuations": "monotone", "symmetric": True, "jobs": 0},
        {"valuations": "monotone", "symmetric": True, "dimacs": "f.cnf"},
        {"dimacs": "f.cnf"},
        {"results": "log.jsonl"},
        {"leftover": -1},
        {"leftover": 1.5},
    ],
)
def test_options_that_do_not_fit_are_refused(options):
    with pytest.raises(efx.InputError):
        efx.hunt(shape("ab"), **options)
