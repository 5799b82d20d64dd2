"""The exact back ends against the naive definition, and the ways in which solvers mislead."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from fractions import Fraction

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.search.cpsat import backend as cpsat
from efx_verified.search.cpsat.encoding import Encoding
from efx_verified.search.problem import PROPERTY_SOLVERS, SOLVERS, Problem, backend
from efx_verified.search.smt.backend import Formula
from efx_verified.support.runtime import Deadline

import naive
import samples
from support import CORPUS, TRAPS

every_solver = pytest.mark.parametrize("solver", SOLVERS)


def ordered(allocations):
    return sorted(map(json.dumps, allocations))


@every_solver
@pytest.mark.parametrize("orientation", [False, True])
@settings(max_examples=60)
@given(rng=samples.rngs)
def test_enumeration_gives_each_efx_allocation_once(solver, orientation, rng):
    instance = samples.any_instance(rng, 3, 5)
    expected = ordered(naive.efx_allocations(instance.to_dict(), orientation))
    assert ordered(efx.allocations(instance, orientation=orientation, solver=solver)) == expected


@every_solver
@settings(max_examples=25)
@given(rng=samples.rngs)
def test_enumeration_with_one_good_left_out(solver, rng):
    instance = samples.any_instance(rng, 3, 4)
    document, problem = instance.to_dict(), Problem(instance, leftover=1)
    expected = list(naive.efx_allocations(document))
    for good in instance.goods:
        expected += naive.efx_allocations(document | {"goods": [g for g in instance.goods if g != good]})
    found = backend(solver).allocations(problem, Deadline())
    assert ordered(instance.name_bundles(problem.bundles(holders)) for holders in found) == ordered(expected)


@every_solver
def test_values_beyond_floats(solver, efx_command):
    assert efx_command("count", TRAPS / "beyond-floats.json", "--solver", solver) == (0, "2\n", "")


@every_solver
@pytest.mark.parametrize("unit", ["1/3", "1/2", 2**27, 2**31, 2**33 + 1, 2**55])
def test_the_size_of_the_unit_does_not_matter(solver, unit):
    rows = {"ana": {"w": 1, "x": 1, "y": 2, "z": 0}, "ben": {"w": 2, "x": 1, "y": 1, "z": 1}}
    expected = len(list(naive.efx_allocations(efx.Instance.from_values(rows).to_dict())))
    scaled = {agent: {good: Fraction(unit) * v for good, v in row.items()} for agent, row in rows.items()}
    assert efx.count(efx.Instance.from_values(scaled), solver=solver) == expected


def test_values_too_large_for_cpsat_are_refused_by_name():
    instance = efx.Instance.from_values({"ana": {"x": 2**62, "y": 1}, "ben": {"x": 1, "y": 1}})
    with pytest.raises(efx.NotApplicableError, match=r'"ana".*too large for cpsat'):
        efx.count(instance, solver="cpsat")
    assert efx.count(instance, solver="z3") == efx.count(instance) == 2


@every_solver
def test_callables(solver):
    instance = efx.Instance.from_values(
        {"ana": len, "ben": lambda goods: len(goods) ** 2}, goods=list("wxyz")
    )
    assert efx.count(instance, solver=solver) == 6
    assert efx.solve(instance, method=solver).status is efx.Status.FOUND


@every_solver
def test_a_count_cut_short_is_undecided(solver, efx_command, write):
    path = write("i.json", efx.generate("dense", agents=3, goods=25, values="binary").to_dict())
    outcome = efx_command("count", path, "--solver", solver, "--time-limit", 0.5)
    assert (outcome.code, outcome.out) == (3, "") and "undecided" in outcome.err


@pytest.mark.parametrize("method", ["auto", "local-search", *SOLVERS])
def test_giving_up_is_never_none_exists(method, efx_command):
    path = CORPUS / "k4-positive" / "instance.json"
    assert efx_command("solve", path, "--orientation", "--method", method, "--time-limit", 0).code == 3
    if method != "local-search":
        outcome = efx_command("solve", path, "--orientation", "--method", method)
        assert outcome.code == 1 and "4 agents (1, 2, 3, 4)" in outcome.text


def test_a_false_infeasible_does_not_become_a_claim(monkeypatch):
    monkeypatch.setattr(cpsat, "solve_once", lambda model, deadline: None)
    result = efx.solve(efx.load(TRAPS / "ties.json"), method="cpsat")
    assert result.status is efx.Status.FOUND and "cpsat wrongly reported" in result.reason


@every_solver
def test_runs_repeat_and_an_iterator_can_be_left_early(solver):
    instance = efx.generate("dense", agents=3, goods=9, values="binary")
    runs = []
    for _ in range(2):
        with closing(efx.allocations(instance, solver=solver)) as found:
            runs.append([next(found) for _ in range(5)])
    assert runs[0] == runs[1]


def test_an_abandoned_iterator_does_not_block_the_exit():
    script = (
        "import efx_verified as efx;"
        "found = efx.allocations(efx.generate('dense', agents=3, goods=25), solver='cpsat');"
        "next(found); next(found)"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 0


def test_orientations_of_a_sparse_instance_get_a_model_of_linear_size():
    sizes = []
    for agents in (50, 200):
        problem = Problem(efx.generate("graph", agents=agents, goods=2 * agents), orientation=True)
        encoding = Encoding(problem, Deadline())
        encoding.require_efx()
        sizes.append((len(encoding.model.proto.constraints), len(list(Formula(problem, Deadline()).pairs()))))
    assert all(large < 4.5 * small for small, large in zip(*sizes, strict=True))


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@every_solver
@pytest.mark.slow
def test_ctrl_c_ends_a_search(solver, write):
    path = write("i.json", efx.generate("dense", agents=8, goods=40, values="near-identical").to_dict())
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "import efx_verified.search.cpsat.backend, efx_verified.search.smt.backend;"
        "from efx_verified.cli.main import run;"
        "print(flush=True); run()"
    )
    command = [sys.executable, "-c", script, "count", path, "--solver", solver, "--time-limit", "inf"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=120), process.returncode) == (("", "efx: interrupted.\n"), 130)


@pytest.mark.parametrize("solver", PROPERTY_SOLVERS)
@pytest.mark.parametrize("theorem", [1, 2])
def test_each_property_is_judged_as_defined(solver, theorem):
    failed = set()

    @settings(max_examples=80)
    @given(samples.rngs)
    def run(rng):
        instance = samples.any_instance(rng, 4, 6)
        document, root = instance.to_dict(), rng.choice(instance.agents)
        partial = {agent: [] for agent in instance.agents}
        for good, ends in document["goods"].items():
            if ends and rng.random() < 0.6:
                partial[rng.choice(ends)].append(good)
        verdict = efx.check_properties(instance, partial, theorem=theorem, root=root, solver=solver)
        holds = naive.properties(document, theorem, root, partial)
        assert set(verdict.witness) == {f"({item})" for item in holds if not holds[item]}
        assert verdict.valid == all(holds.values())
        failed.update(verdict.witness)

    run()
    assert failed == {"(1)", "(2)", "(3)", "(4)"}


@pytest.mark.parametrize("solver", PROPERTY_SOLVERS)
@pytest.mark.parametrize("theorem", [1, 2])
@settings(max_examples=20)
@given(rng=samples.rngs)
def test_the_solvers_find_partial_orientations_with_all_four_properties(solver, theorem, rng):
    instance, root = samples.theorem_instance(rng, theorem, "mixed")
    partial = efx.find_partial_orientation(instance, theorem=theorem, root=root, solver=solver)
    assert all(naive.properties(instance.to_dict(), theorem, root, partial).values())


@pytest.mark.parametrize("solver", PROPERTY_SOLVERS)
def test_outside_the_hypotheses_there_may_be_no_such_orientation(solver):
    instance = efx.load(CORPUS / "k4-positive" / "instance.json")
    assert efx.find_partial_orientation(instance, theorem=1, root="1", solver=solver) is None
    verdict = efx.check_properties(instance, {"1": ["e34"]}, theorem=1, root="1", solver=solver)
    assert "not an endpoint" in verdict.witness["(1)"]


@pytest.mark.parametrize("solver", PROPERTY_SOLVERS)
def test_tabulating_a_callable_stops_at_the_deadline(solver):
    asked = []

    def slow(goods):
        asked.append(time.sleep(0.01))
        return len(goods)

    instance = efx.Instance.from_values({"ana": slow, "ben": len}, goods=list("abcdefghij"))
    assert efx.solve(instance, method=solver, time_limit=0.2).status is efx.Status.UNDECIDED
    assert len(asked) < 50
