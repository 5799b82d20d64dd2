"""Among the fair answers: no favour for any row, high welfare, no needless envy, and no stalls."""

import gc
import hashlib
import itertools
import random
from collections import Counter

import pytest
from benchmarks import tables

import efx_verified as efx
from efx_verified.cli.process import collector_paused
from efx_verified.heuristics import improvement
from efx_verified.model import bulk
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.welfare import nash

from support import PROJECT, SHARED, needs_shared

HARD = PROJECT / "tests" / "solving" / "hard"


def table(family, agents, goods, seed):
    return efx.Instance.from_values(tables.values(family, agents, goods, seed))


def score(instance, allocation):
    return nash([instance.value(agent, goods) for agent, goods in allocation.items()])


def shuffled(node, rng):
    """Every object, and every list of names or rows, in another order."""
    if isinstance(node, dict):
        return {key: shuffled(node[key], rng) for key in rng.sample(list(node), len(node))}
    if isinstance(node, list) and all(isinstance(entry, str | dict | list) for entry in node):
        return [shuffled(entry, rng) for entry in rng.sample(node, len(node))]
    return node


KINDS = ["additive", "budget-additive", "k-demand", "coverage", "table"]
CASES = [
    *(({"family": "dense", "agents": 4, "goods": 9, "kind": kind}, {}) for kind in KINDS),
    ({"family": "dense", "agents": 6, "goods": 8, "values": "binary"}, {"envy_free": True}),
    ({"family": "dense", "agents": 4, "goods": 6, "values": "binary"}, {"maximize": "utilitarian"}),
    ({"family": "hypergraph", "agents": 12, "goods": 20, "values": "binary"}, {}),
    (
        {"family": "graph", "agents": 8, "goods": 12, "values": "binary"},
        {"orientation": True, "partial": True},
    ),
    ({"family": "reviewers", "agents": 12, "goods": 10}, {}),
    ({"family": "courses", "agents": 8, "goods": 6}, {}),
    ({"family": "chores", "agents": 4, "goods": 9}, {}),
]


@pytest.mark.parametrize(("shape", "options"), CASES, ids=str)
@pytest.mark.slow
def test_the_order_of_the_input_does_not_matter(shape, options):
    document, found = efx.generate(**shape).to_dict(), []
    for trial in range(3):
        instance = efx.Instance.from_dict(shuffled(document, random.Random(trial)))
        result = efx.solve(instance, seed=5, **options)
        assert efx.verify(result.certificate, instance=instance)
        assert list(result.allocation) == list(instance.agents)
        found.append({agent: set(goods) for agent, goods in result.allocation.items()})
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize("terms", [{}, {"load": "0-1"}, {"chores": True}])
def test_of_two_identical_claimants_each_wins_about_half_the_seeds(terms):
    instance = efx.Instance.from_values({"ana": {"piano": 5}, "ben": {"piano": 5}}, **terms)
    wins = sum(bool(efx.solve(instance, seed=seed).allocation["ana"]) for seed in range(200))
    assert 75 < wins < 125


def test_anyone_can_compute_the_lottery():
    instance = efx.Instance.from_values({"ana": {"piano": 5}, "ben": {"piano": 5}})
    pairs = set()
    for seed in range(20):
        first = min(
            instance.agents, key=lambda name: hashlib.sha256(f"{seed}:agent:{name}".encode()).digest()
        )
        pairs.add(bool(efx.solve(instance, seed=seed).allocation[first]))
    assert len(pairs) == 1


def test_the_output_says_when_the_lottery_mattered(efx_command, write):
    tied = write("tied.json", {"ana": {"x": 5}, "ben": {"x": 5}})
    assert "a lottery with --seed 3 chose this one" in efx_command("solve", tied, "--seed", 3).text
    outcome = efx_command("solve", tied, "--json")
    assert outcome.json()["notes"]["lottery"] == {"seed": 0, "mattered": True} and "lottery" in outcome.err
    clear = efx_command("solve", write("clear.json", {"ana": {"x": 5, "y": 1}, "ben": {"x": 1, "y": 5}}))
    assert "lottery" not in clear.out.lower()


@pytest.mark.parametrize(("name", "best"), [("6x18", 355.7), ("10x40", 276.3)])
def test_auto_comes_close_to_the_best_fair_welfare(name, best):
    """`best` is from an integer program outside this package."""
    instance = efx.load(HARD / f"points-{name}.json")
    count, product = score(instance, efx.solve(instance).allocation)
    assert count == len(instance.agents) and product ** (1 / count) > 0.99 * best


@needs_shared
@pytest.mark.parametrize(("name", "total"), [("conference-bids", 318), ("student-projects", 213)])
def test_nobody_gets_nothing_on_real_bids(name, total):
    instance = efx.load(SHARED / "data" / "bids" / f"{name}.csv")
    values = [instance.value(*share) for share in efx.solve(instance).allocation.items()]
    assert min(values) > 0 and sum(values) >= total


@needs_shared
def test_nor_when_the_bids_mark_conflicts():
    instance = efx.load(next(SHARED.rglob("00039-00000003.cat")))
    assert instance.terms.conflicts and all(
        instance.value(*share) for share in efx.solve(instance).allocation.items()
    )


def test_under_conflicts_alone_nobody_is_left_out_for_a_higher_total():
    values = {"ana": {"x": 9, "y": 1}, "ben": {"x": 1}, "cy": {"z": 1}}
    result = efx.solve(efx.Instance.from_values(values, conflicts={"cy": ["x"]}))
    assert result.allocation == {"ana": ["y"], "ben": ["x"], "cy": ["z"]}
    assert result.certificate["notes"]["objective"] != "utilitarian"


def test_goods_that_nobody_values_are_spread_over_those_whom_nobody_envies():
    values = {"ana": {"x": 3}, "ben": {"y": 3}, "cy": {"z": 3}, "dee": {"z": 1}}
    allocation = efx.solve(efx.Instance.from_values(values, goods=[*"xyz", *"123456"])).allocation
    assert {agent: sum(map(str.isdigit, goods)) for agent, goods in allocation.items()} == {
        "ana": 2,
        "ben": 2,
        "cy": 0,
        "dee": 2,
    }


@pytest.mark.parametrize(
    "terms", [{}, {"chores": True}, {"entitlements": {"a0": 2, "a1": 1, "a2": 1}}, {"load": "1-2"}]
)
def test_envy_free_is_found_exactly_where_it_exists(terms):
    outcomes = Counter()
    for seed in range(12):
        instance = efx.Instance.from_values(tables.values(tables.points, 3, 5, seed), **terms)
        exists = any(efx.check(instance, allocation).envy_free for allocation in efx.allocations(instance))
        result = efx.solve(instance, envy_free=True)
        assert bool(efx.check(instance, result.allocation).envy_free) == exists
        assert efx.verify(result.certificate).envy_free == exists
        assert ("is also envy-free" in efx.report(result.certificate)) == exists
        outcomes[result.certificate["notes"]["envy_free_search"]] += 1
    assert set(outcomes) == {"found", "none exists"}


@pytest.mark.parametrize("options", [{}, {"maximize": "utilitarian"}])
@pytest.mark.parametrize("terms", [{}, {"chores": True}])
def test_envy_free_beyond_enumeration(terms, options):
    instance = efx.load(HARD / "points-5x15.json", **terms)
    assert efx.check(instance, efx.solve(instance, envy_free=True, **options).allocation).envy_free


def test_envy_free_falls_back_and_says_so(efx_command, write):
    path = write("t.json", {"ana": {"x": 5}, "ben": {"x": 4}})
    outcome = efx_command("solve", path, "--envy-free")
    assert outcome.code == 0 and "no envy-free allocation exists, so this falls back on EFX" in outcome.text
    assert efx_command("solve", path, "--envy-free", "--method", "two-agents").code == 2


def three_types(rng, agents, goods):
    return tables.widely_spread(rng, 3, goods) * (agents // 3)


def test_local_search_starts_afresh_where_it_stalls():
    result = efx.solve(table(three_types, 60, 180, 19), method="local-search", time_limit=None)
    assert 0 < result.certificate["notes"]["repairs"] < 20_000


@pytest.mark.parametrize(
    "family", [tables.points, tables.identically_ordered, tables.few_types, tables.zero_rich]
)
@pytest.mark.slow
def test_the_dense_path_is_fair_and_only_improves(family, monkeypatch):
    monkeypatch.setattr(bulk, "LEAST_DENSE", 1)
    instance = table(family, 12, 40, 3)
    first = efx.solve(instance, method="local-search")
    assert family is not tables.identically_ordered or first.certificate["notes"]["repairs"] == 0
    start, deadline = instance.index_bundles(first.allocation), efx.support.runtime.Deadline()
    bundles, changes = improvement.improve(instance, start, False, deadline)
    improved = instance.name_bundles(bundles)
    turned = efx.Instance.from_dict(shuffled(instance.to_dict(), random.Random(0)))
    answers = [efx.solve(each).allocation.items() for each in (instance, turned)]
    assert len({frozenset((a, g) for a, goods in answer for g in goods) for answer in answers}) == 1
    assert efx.check(instance, improved)
    assert (score(instance, improved) > score(instance, first.allocation)) == (changes > 0)


@pytest.mark.parametrize("goods", [5, 9])
@pytest.mark.parametrize("chores", [False, True])
def test_check_says_whether_another_allocation_is_better_for_all(goods, chores, efx_command, write):
    values, sign, seen = tables.values(tables.points, 3, goods, 4), -1 if chores else 1, set()
    path, names = write("t.json", values), list(values["a0"])

    def worths(holders):
        return [
            sign * sum(row[g] for g, h in zip(names, holders, strict=True) if h == a)
            for a, row in values.items()
        ]

    every = {holders: worths(holders) for holders in itertools.product(values, repeat=goods)}
    for holders in [max(every, key=lambda h: sum(every[h])), *random.Random(0).sample(list(every), 3)]:
        allocation = {a: [g for g, h in zip(names, holders, strict=True) if h == a] for a in values}
        outcome = efx_command("check", path, write("a.json", allocation), "--json", *["--chores"] * chores)
        own, verdict = every[holders], outcome.json()["pareto_optimal"]
        better = [w for w in every.values() if w != own and all(map(int.__ge__, w, own))]
        assert verdict["valid"] == (not better) and outcome.code == (not outcome.json()["efx"]["valid"])
        if better:
            witness = verdict["witness"]["allocation"]
            assert [sign * sum(values[a][g] for g in witness[a]) for a in values] in better
        seen.add(verdict["valid"])
    assert seen == {True, False}


def test_check_cannot_tell_for_a_large_allocation(efx_command, write):
    path = write("t.json", tables.values(tables.points, 30, 100, 0))
    assert "Pareto-optimal could not tell" in efx_command("check", path, write("a.json", {})).text


def test_the_summary_speaks_to_its_reader(efx_command, write):
    outcome = efx_command("solve", write("t.json", tables.values(tables.points, 3, 5, 0)))
    assert "Agent Value Out of Share Goods" in outcome.text and "Theorem" not in outcome.out


def test_the_renumbered_instance_is_freed_without_the_cycle_collector():
    instance = efx.generate("hypergraph", agents=40, goods=100)
    gc.collect()
    before = sum(isinstance(thing, Hypergraph) for thing in gc.get_objects())
    with collector_paused(True):
        efx.solve(instance)
        assert sum(isinstance(thing, Hypergraph) for thing in gc.get_objects()) == before
