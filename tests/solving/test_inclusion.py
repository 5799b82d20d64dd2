"""Leaving nobody out, the floor, dense tables, and what `--relax` and `--maximize` must at least reach."""

import random
from fractions import Fraction

import pytest

import efx_verified as efx
from efx_verified.heuristics.scale import Scale
from efx_verified.heuristics.starting import flow
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import WELFARE
from efx_verified.support.runtime import Deadline

from support import SHARED, needs_shared


def scores(agents, goods, seed, number=lambda x: f"{x:.3f}"):
    """Every pair has a score, which is higher for experts and for goods near her topic."""
    rng = random.Random(seed)
    topics, skills = [rng.random() ** 2 for _ in range(goods)], [rng.uniform(0.3, 1) for _ in range(agents)]
    return {
        f"r{i}": {
            f"p{g}": number(skill * (0.8 * (1 - abs(topic - i / agents)) ** 4 + 0.2 * rng.random()))
            for g, topic in enumerate(topics)
        }
        for i, skill in enumerate(skills)
    }


def values(instance, result):
    return [instance.value(*pair) for pair in result.allocation.items()]


def served(instance, result):
    holders = result.allocation.items()
    return [sum(instance.value(a, [g]) for a, goods in holders if g in goods) for g in instance.goods]


@pytest.mark.parametrize("number", [lambda x: f"{x:.3f}", lambda x: f"{x / 7:.25f}"], ids=["short", "long"])
@pytest.mark.slow
def test_a_dense_conference_ends_efx_near_the_highest_total(number):
    instance = efx.Instance.from_values(scores(40, 50, 1, number), seats=3, load="even")
    result = efx.solve(instance)
    assert result.claim == "efx-allocation" and result.allocation == efx.solve(instance).allocation
    highest = Fraction(result.certificate["notes"]["total_without_fairness"])
    assert 0.95 * highest < sum(values(instance, result)) < highest


@pytest.mark.parametrize("terms", [{"seats": 3, "load": "even"}, {"seats": "0-4", "load": "0-2"}])
def test_pricing_reaches_the_total_of_the_whole_flow(terms, monkeypatch):
    instance, totals = efx.Instance.from_values(scores(150, 120, 2), **terms), []
    for most in (0, 10**6):
        monkeypatch.setattr(flow, "_UNPRICED_PAIRS", most)
        rules = Rules(instance)
        bundles = flow.Network(rules, Scale(instance), False, 0).solve(rules.loads, False, Deadline()).bundles
        totals.append(sum(instance.worth(*pair) for pair in enumerate(bundles)))
    assert totals[0] == totals[1] > 0


def test_a_floor_lifts_the_worst_served_goods(efx_command, write):
    table = scores(40, 30, 3)
    instance = efx.Instance.from_values(table, seats=2, load="1-2")
    floor = sorted(served(instance, efx.solve(instance)))[3]
    assert min(served(instance, efx.solve(instance, floor=floor))) >= floor
    outcome = efx_command(
        "solve", write("i.json", table), "--seats", 2, "--load", "1-2", "--floor", float(floor)
    )
    assert outcome.code == 0 and "Floor:" in outcome.out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--floor", "1"], "--floor is for an assignment under constraints"),
        (["--floor", "high", "--load", "1"], "--floor: "),
        (["--floor", "1", "--load", "1", "--maximize", "nash"], "Choose one"),
        (["--floor", "1", "--load", "1", "--method", "z3"], "auto and local-search"),
    ],
)
def test_a_floor_that_cannot_apply_is_refused(flags, words, efx_command, write):
    outcome = efx_command("solve", write("i.json", {"ana": {"x": 1}, "ben": {"y": 1}}), *flags)
    assert outcome.code == 2 and words in outcome.err


def test_nobody_is_left_out_for_a_higher_total_unless_that_is_asked_for():
    table = {}
    for k in range(20):
        table |= {f"a{k}": {f"x{k}": 9, f"y{k}": 1}, f"b{k}": {f"x{k}": 1}}
    instance = efx.Instance.from_values(table, load=1)
    assert sum(values(instance, efx.solve(instance))) == 40
    assert sum(values(instance, efx.solve(instance, maximize="utilitarian"))) == 180


@needs_shared
def test_every_pupil_gets_a_choice_on_every_seed():
    instance = efx.load(SHARED / "hard" / "left-out.csv", load=1)
    assert all(all(values(instance, efx.solve(instance, seed=seed))) for seed in range(12))


@needs_shared
def test_real_papers_get_a_bidder_wherever_they_can():
    instance = efx.load(SHARED / "data" / "preflib" / "00037-00000002.cat", seats=3, load="even")
    result = efx.solve(instance)
    assert served(instance, result).count(0) == 8 and sum(values(instance, result)) >= 0.99 * 1700


@pytest.mark.parametrize("measure", WELFARE)
@pytest.mark.slow
def test_maximize_is_no_worse_by_its_measure_than_the_default(measure):
    instance = efx.generate("reviewers", agents=14, goods=16, seed=3)
    results = efx.solve(instance, maximize=measure, time_limit=3), efx.solve(instance)
    asked, default = (WELFARE[measure](values(instance, result)) for result in results)
    assert asked >= default


@pytest.mark.parametrize("terms", [{"seats": "0-9", "load": "0-4"}, {"seats": "0-6"}])
def test_relax_reaches_ef1_with_no_time_where_picking_does(terms):
    instance = efx.Instance.from_values(scores(60, 25, 4), **terms)
    assert efx.solve(instance, relax=True, time_limit=0).claim in ("ef1-allocation", "efx-allocation")
