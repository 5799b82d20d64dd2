"""The bounds that `solve` and `check` prove, against enumeration, and the words that go with them."""

import json
import random
from fractions import Fraction

import pytest
from benchmarks import tables

import efx_verified as efx
from efx_verified.model.welfare import nash
from efx_verified.solving import bounding

from bounds import Oracle

UNCERTIFIED = "rests on a solver and is not certified"


def table(family, agents, goods, seed=1, **terms):
    return efx.Instance.from_values(tables.values(family, agents, goods, seed), **terms)


def fractional(rng, agents, goods):
    return [[Fraction(rng.randint(0, 9), rng.randint(1, 7)) for _ in range(goods)] for _ in range(agents)]


def score(instance, allocation):
    return nash([instance.value(agent, goods) for agent, goods in allocation.items()])


def shown(result):
    return {
        (reach.measure, reach.among): reach.thousandths for reach in efx.verify(result.certificate).bounds
    }


@pytest.mark.parametrize("family", [tables.points, tables.zero_rich, fractional, tables.few_types])
@pytest.mark.parametrize("options", [{}, {"maximize": "utilitarian"}, {"envy_free": True}])
@pytest.mark.parametrize("terms", [{}, {"load": "1-2"}, {"seats": "1-2", "load": "2"}])
def test_every_bound_of_a_result_is_true(family, options, terms):
    for seed in range(2):
        result = efx.solve(table(family, 3, 4, seed, **terms), relax=True, **options)
        bounds, oracle = result.certificate["notes"]["bounds"], Oracle(result.certificate)
        assert bounds and all(map(oracle.is_true, bounds))


@pytest.mark.parametrize(
    ("family", "size", "envy_free"),
    [(tables.points, (3, 7), False), (tables.points, (3, 7), True), (tables.zero_rich, (3, 6), False)],
)
def test_the_tree_climbs_from_the_worst_fair_allocation_to_the_best(family, size, envy_free):
    from efx_verified.search.bounding.division import Division
    from efx_verified.search.bounding.tree import Tree
    from efx_verified.support.runtime import Deadline

    instance = table(family, *size, 4)
    fair = [a for a in efx.allocations(instance) if not envy_free or efx.check(instance, a).envy_free]
    fair = sorted((a for a in fair if score(instance, a)[0] == size[0]), key=lambda a: score(instance, a))
    assert score(instance, fair[0]) < score(instance, fair[-1])
    among, worst = "envy-free" if envy_free else "efx", instance.index_bundles(fair[0])
    tree = Tree(Division(instance, 1), "nash", among, worst, Deadline())
    assert tree.grow(10_000)
    assert score(instance, instance.name_bundles(tree.better)) == score(instance, fair[-1])
    assert tree.ceiling().at_most == score(instance, fair[-1])[-1]


def test_the_best_orientation_is_found_but_not_certified(monkeypatch):
    from efx_verified.solving import refinement

    instance = table(tables.points, 3, 8, 2)
    best = max(score(instance, a) for a in efx.allocations(instance, orientation=True))
    monkeypatch.setattr(refinement, "branch_and_bound", lambda *_: False)
    monkeypatch.delattr(refinement, "optimise")
    result = efx.solve(instance, orientation=True, maximize="nash")
    assert score(instance, result.allocation) == best and UNCERTIFIED in result.quality


@pytest.mark.parametrize("seed", range(6))
def test_fewer_goods_than_agents_are_matched_as_enumeration_would(seed):
    from efx_verified.search.optimising.incumbent import Incumbent
    from efx_verified.search.optimising.one_each import is_one_each, match_best
    from efx_verified.search.problem import Problem
    from efx_verified.support.runtime import Deadline

    instance = table(fractional, 5, 4, seed)
    every = sorted(efx.allocations(instance), key=lambda a: score(instance, a))
    worst, problem = next(a for a in every if score(instance, a)[0] == 4), Problem(instance)
    best = Incumbent(problem, "nash", problem.holders(instance.index_bundles(worst)))
    assert is_one_each(best)
    match_best(best, Deadline())
    assert best.score == score(instance, every[-1]) > score(instance, worst)


def test_a_table_of_points_gets_the_best_fair_division_with_its_proof(efx_command, write):
    path = write("t.json", tables.values(tables.points, 8, 24, 2))
    result = efx.solve(efx.load(path))
    assert shown(result) == {("nash", "efx"): 1000}
    assert result.certificate["format"] == "efx-certificate/1"
    assert result.certificate["notes"]["optimal_by"] == bounding.CHECKED
    assert result.certificate == efx.solve(efx.load(path)).certificate
    for words in (result.quality, efx.report(result.certificate), efx_command("solve", path).text):
        assert "No fair division does better; the checker confirmed that." in words
        assert UNCERTIFIED not in words


def test_a_large_table_is_near_the_highest_nash_welfare():
    result = efx.solve(table(tables.points, 20, 260))
    assert 980 <= shown(result)["nash", "feasible"] < 1000
    assert "% of that of any feasible division, fair or not; the checker confirmed" in result.quality


def test_one_place_each_is_proved_best():
    rng = random.Random(1)
    values = {f"s{i}": dict(zip(rng.sample("abcdefgh", 3), (3, 2, 1), strict=True)) for i in range(150)}
    result = efx.solve(efx.Instance.from_values(values, seats="0-19", load=1))
    (bound,) = result.certificate["notes"]["bounds"]
    assert len(bound["proof"]) == 1
    assert Fraction(bound["at_most"]) == result.certificate["notes"]["total_without_fairness"]
    assert "No feasible assignment, fair or not, does better" in result.quality


@pytest.mark.parametrize(
    ("terms", "options"),
    [({"chores": True}, {}), ({}, {"maximize": "egalitarian"}), ({"entitlements": {"a0": 2}}, {})],
)
def test_a_claim_beyond_the_reach_of_bounds_says_that_it_rests_on_a_solver(terms, options):
    result = efx.solve(table(tables.points, 3, 5, **terms), **options)
    assert result.certificate["notes"]["optimal"]
    assert UNCERTIFIED in result.quality and "checker confirmed" not in result.quality


def test_a_bound_that_is_skipped_is_said_to_be(monkeypatch):
    monkeypatch.setattr(bounding, "_MOST_GOODS", 100)
    result = efx.solve(efx.generate("hypergraph", agents=120, goods=150, seed=1))
    assert not shown(result)
    assert "No bound on how near it is to the best was proved, since the instance is too" in result.quality


@pytest.mark.parametrize(
    ("terms", "words"), [({}, "the checker confirmed that no envy-free"), ({"chores": True}, UNCERTIFIED)]
)
def test_that_no_allocation_is_envy_free(efx_command, write, terms, words):
    path = write("t.json", {"a": {"x": 9, "y": 1, "z": 1}, "b": {"x": 8, "y": 2, "z": 1}})
    said = efx_command("solve", path, "--envy-free", *(f"--{term}" for term in terms)).text
    assert words in said.partition("Envy:")[2].partition("Verdict:")[0]


def test_the_report_repeats_no_unchecked_note():
    certificate = efx.solve(table(tables.points, 3, 5)).certificate
    del certificate["notes"]["bounds"]
    assert certificate["notes"]["optimal"] and "How good is it?" not in efx.report(certificate)


@pytest.mark.parametrize(
    ("allocation", "claim", "is_optimal"),
    [
        ({"a": ["x"], "b": ["y", "z"]}, "efx-allocation", True),
        ({"a": ["x", "y", "z"]}, "feasible-allocation", True),
        ({"a": ["y", "z"], "b": ["x"]}, "ef1-allocation", False),
        ({"a": ["x"], "b": ["y"]}, "efx-partial", False),
    ],
)
def test_check_certifies_what_holds(efx_command, write, tmp_path, allocation, claim, is_optimal):
    path = write("t.json", {"a": {"x": 9, "y": 1, "z": 1}, "b": {"x": 3, "y": 1, "z": 4}})
    said = efx_command("check", path, write("a.json", allocation), "-o", tmp_path / "c.json").text
    assert ("Pareto-optimal yes; the checker confirmed that" in said) == is_optimal
    assert json.loads((tmp_path / "c.json").read_text())["claim"] == claim
    (entry,) = json.loads(efx_command("verify", tmp_path / "c.json", "--json").out)
    assert entry["valid"] and any("Pareto-optimal" in words for words in entry["bounds"]) == is_optimal


def test_check_says_where_pareto_optimality_rests_on_a_search(efx_command, write):
    path = write("t.json", {"a": {"x": 9, "y": 1}, "b": {"x": 1, "y": 4}})
    said = efx_command("check", path, write("a.json", {"a": ["y"], "b": ["x"]}), "--chores").text
    assert f"Pareto-optimal yes, by a search; that {UNCERTIFIED}" in said
