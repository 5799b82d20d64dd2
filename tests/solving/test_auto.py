"""Routing, improvement, optimisation and leftovers."""

import math
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.heuristics import improvement
from efx_verified.solving import routing
from efx_verified.support.runtime import Deadline

import naive
import samples
from support import CORPUS

NO_EFX = CORPUS / "no-efx-3x8" / "instance.json"
MEASURES = {
    "nash": lambda values: (sum(map(bool, values)), math.prod(filter(None, values))),
    "utilitarian": sum,
    "egalitarian": min,
}


def welfare(measure, document, allocation):
    return MEASURES[measure]([naive.value(document, agent, goods) for agent, goods in allocation.items()])


@pytest.mark.parametrize(
    ("family", "agents", "goods", "method"),
    [
        ("hypergraph", 9, 14, "hypergraph"),
        ("multi-hypergraph", 9, 20, "multi-hypergraph"),
        ("graph", 6, 15, "graph"),
        ("triangle-free", 6, 14, "triangle-free"),
        ("dense", 2, 30, "two-agents"),
        ("dense", 9, 9, "single-goods"),
        ("dense", 4, 12, "local-search"),
    ],
)
def test_auto_uses_the_first_guarantee_that_applies(family, agents, goods, method):
    assert efx.solve(efx.generate(family, agents=agents, goods=goods)).method == method


def test_auto_drops_endpoints_who_value_a_good_at_nothing(efx_command, write):
    document = efx.generate("hypergraph", agents=6, goods=9).to_dict()
    path = write("i.json", document | {"goods": dict.fromkeys(document["goods"], document["agents"])})
    result = efx.solve(efx.load(path))
    assert result.method == "hypergraph" and "are dropped" in result.reason
    assert "hypergraph (Theorem 1) applies once endpoints" in efx_command("inspect", path).out


def test_auto_does_not_wait_for_a_pseudo_polynomial_construction(monkeypatch):
    monkeypatch.setattr(routing, "_PATIENCE", 0)
    instance = efx.Instance.from_values({"root": {}} | {a: {f"g{k}": 1 for k in range(200)} for a in "abc"})
    result = efx.solve(instance)
    assert result.method == "local-search" and "too many steps" in result.reason
    assert efx.solve(instance, method="multi-hypergraph").status is efx.Status.FOUND


@pytest.mark.parametrize("kind", samples.KINDS)
def test_local_search_finds_orientations(kind):
    instance = efx.generate("sparse", agents=12, goods=60, kind=kind)
    result = efx.solve(instance, method="local-search", orientation=True)
    assert result.certificate["claim"] == "efx-orientation"
    assert naive.is_orientation(instance.to_dict(), result.allocation)


@pytest.mark.parametrize("work", [0, 60, 10**6])
@given(rng=samples.rngs)
def test_improvement_keeps_efx_and_ends_where_no_move_helps(work, rng):
    instance = samples.any_instance(rng, 4, 7)
    document, before = instance.to_dict(), next(efx.allocations(instance))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(improvement, "_MOST_CLIMB_WORK", work)
        bundles, changes = improvement.improve(instance, instance.index_bundles(before), False, Deadline())
    after = instance.name_bundles(bundles)
    assert naive.is_complete(document, after) and naive.is_efx(document, after)
    reached = welfare("nash", document, after)
    assert reached > welfare("nash", document, before) if changes else after == before
    assert changes <= work
    for good in instance.goods if work == 10**6 else ():
        for taker in instance.agents:
            moved = {i: [g for g in after[i] if g != good] + [good] * (i == taker) for i in after}
            assert not naive.is_efx(document, moved) or welfare("nash", document, moved) <= reached


def with_fractions(rng):
    document = samples.any_instance(rng, 3, 5).to_dict()
    for valuation in document["valuations"].values():
        unit = Fraction(1, rng.choice([1, 3, 1000]))
        if valuation["kind"] == "additive":
            valuation["values"] = {good: str(unit * value) for good, value in valuation["values"].items()}
    return efx.Instance.from_dict(document)


@pytest.mark.parametrize(
    ("method", "measure"), [("auto", None), *((m, w) for m in ("auto", "brute", "cpsat") for w in MEASURES)]
)
@settings(max_examples=40)
@given(rng=samples.rngs)
def test_the_best_efx_allocation_is_found(method, measure, rng):
    instance, orientation = with_fractions(rng), rng.random() < 0.3
    document, result = (
        instance.to_dict(),
        efx.solve(instance, method=method, maximize=measure, orientation=orientation),
    )
    scores = [welfare(measure or "nash", document, x) for x in naive.efx_allocations(document, orientation)]
    if scores:
        assert welfare(measure or "nash", document, result.allocation) == max(scores)
        assert result.certificate["notes"]["optimal"] is True
    else:
        assert result.status is efx.Status.NONE_EXISTS


@pytest.mark.parametrize("measure", MEASURES)
def test_cpsat_and_brute_force_reach_the_same_optimum(measure):
    instance = efx.generate("dense", agents=4, goods=9, seed=5)
    found = [efx.solve(instance, method=method, maximize=measure).allocation for method in ("brute", "cpsat")]
    assert len({welfare(measure, instance.to_dict(), allocation) for allocation in found}) == 1


def test_an_optimum_that_was_not_established_is_reported_so(efx_command, write):
    path = write("i.json", efx.generate("dense", agents=12, goods=40, values="near-identical").to_dict())
    outcome = efx_command("solve", path, "--maximize", "egalitarian", "--time-limit", 3, "--json")
    assert outcome.code == 0
    assert (outcome.json()["notes"]["objective"], outcome.json()["notes"]["optimal"]) == (
        "egalitarian",
        False,
    )


@pytest.mark.parametrize("method", ["auto", "brute", "cpsat"])
def test_partial_leaves_exactly_one_good_of_the_counterexample(method, efx_command):
    certificate = efx_command("solve", NO_EFX, "--partial", "--method", method, "--json").json()
    assert (certificate["claim"], len(certificate["unallocated"])) == ("efx-partial", 1)
    assert certificate["notes"]["fewest_left_over"] is True


def test_partial_is_mentioned_when_there_is_no_allocation(efx_command):
    assert "--partial" in efx_command("solve", NO_EFX).out
    assert "--partial" in efx_command("solve", NO_EFX, "--time-limit", 0).out
    assert "Left over: 1 good" in efx_command("solve", NO_EFX, "--partial").text


@settings(max_examples=60)
@given(samples.rngs)
def test_a_partial_orientation_leaves_as_few_goods_as_possible(rng):
    instance = samples.any_instance(rng, 3, 5)
    document, result = instance.to_dict(), efx.solve(instance, orientation=True, partial=True)
    left = result.certificate.get("unallocated", [])
    assert result.certificate["claim"] == ("efx-partial" if left else "efx-orientation")
    assert naive.is_orientation(document, result.allocation)
    for size in range(len(left)):
        for dropped in combinations(instance.goods, size):
            kept = {good: ends for good, ends in document["goods"].items() if good not in dropped}
            assert not any(naive.efx_allocations(document | {"goods": kept}, orientation=True))


def test_the_output_says_why_a_good_is_parked(efx_command):
    outcome = efx_command("solve", CORPUS / "efx-against-pareto-2x3" / "instance.json")
    assert '"b" is with "a2": if "a1" had it, "a2" would envy that share beyond EFX' in outcome.text


def test_the_output_says_which_allocations_the_result_is_the_best_of(efx_command):
    path = CORPUS / "heavy-edge-with-private-goods" / "instance.json"
    assert "No fair division does better; the checker confirmed" in efx_command("solve", path).text
    outcome = efx_command("solve", path, "--orientation", "--partial", "--maximize", "utilitarian")
    assert "no EFX orientation with as few left over has higher utilitarian" in outcome.text


def test_a_trace_says_when_goods_moved_after_it(efx_command):
    arguments = ["solve", CORPUS / "theorem-1-park-on-root" / "instance.json", "--trace"]
    assert "Goods were then moved" in efx_command(*arguments, "--seed", 1).out
    assert "Goods were then moved" not in efx_command(*arguments, "--method", "hypergraph").out
