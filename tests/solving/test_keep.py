"""`keep`: the fewest left out, then the fewest holdings taken away, then the best welfare."""

import json
import math
import random

import pytest
from ortools.sat.python import cp_model

import efx_verified as efx

import samples
from naive_terms import Definition, as_sets

WISHES = {"Ida": {"Bees": 2, "Maps": 1}, "Jon": {"Bees": 2, "Clay": 1}, "Kim": {"Maps": 2, "Clay": 1}}


def lost(earlier, allocation, goods):
    return sum(good in goods and good not in allocation[a] for a in allocation for good in earlier.get(a, ()))


def merit(definition, instance, earlier, x):
    values, kept = [definition.value(*pair) for pair in x.items()], -lost(earlier, x, instance.goods)
    if not instance.terms:
        return sum(map(bool, values)), kept, math.prod(filter(None, values))
    if instance.terms.chores:
        return 0, kept, 0
    return -definition.left_out(x) * instance.terms.constrained, kept, sum(values)


def test_small_instances_get_the_best_by_that_order():
    rng, moved = random.Random(2), 0
    for _ in range(120):
        instance = rng.choice([samples.with_terms, samples.with_quotas, samples.any_instance])(rng, 3, 4)
        definition, earlier = Definition(instance.to_dict()), {"gone": ["lost"]}
        for good in instance.goods:
            earlier.setdefault(rng.choice(instance.agents), []).append(good)
        fair = [merit(definition, instance, earlier, x) for x in definition.allocations("efx")]
        if fair and instance.goods:
            result = efx.solve(instance, keep=earlier)
            assert merit(definition, instance, earlier, as_sets(result.allocation)) == max(fair)
            assert result.certificate["notes"]["keep"]["changed"] == -max(fair)[1]
            moved += max(fair)[1] < 0
    assert moved > 30


def pupils(seed):
    rng, goods = random.Random(seed), [f"w{k}" for k in range(12)]
    order = [sorted(goods, key=lambda good: rng.random() * (4 + goods.index(good))) for _ in range(70)]
    return {f"p{k}": dict(zip(each, (3, 2, 1), strict=False)) for k, each in enumerate(order)}, goods


def fewest_moves_to_the_highest_total(values, goods, earlier):
    model = cp_model.CpModel()
    holds = {(agent, good): model.new_bool_var("") for agent in values for good in goods}
    for agent in values:
        model.add_exactly_one(holds[agent, good] for good in goods)
    for good in goods:
        model.add(sum(holds[agent, good] for agent in values) <= 7)
    stay = sum(holds[agent, earlier[agent][0]] for agent in values)
    model.maximize(1000 * sum(values[a].get(g, 0) * held for (a, g), held in holds.items()) + stay)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return len(values) - solver.value(stay)


@pytest.mark.parametrize("seed", range(3))
def test_with_one_good_each_it_moves_no_more_than_the_highest_total_takes(seed):
    values, goods = pupils(seed)
    first = efx.solve(efx.Instance.from_values(values, goods=goods, seats="0-7", load=1))
    del values[next(agent for agent, held in first.allocation.items() if held == ["w0"])]
    second = efx.solve(efx.Instance.from_values(values, goods=goods, seats="0-7", load=1), keep=first, seed=9)
    assert second.claim == "efx-allocation"
    assert lost(first.allocation, second.allocation, goods) <= fewest_moves_to_the_highest_total(
        values, goods, first.allocation
    )


@pytest.mark.parametrize("terms", [{}, {"chores": True}, {"seats": 2, "load": "even"}], ids=str)
def test_a_fair_allocation_stays_and_a_newcomer_takes_little_more_than_her_share(terms):
    rng = random.Random(1)
    values = {f"a{k}": {f"g{g}": rng.randint(1, 99) for g in range(42)} for k in range(8)}
    before = efx.Instance.from_values(dict(list(values.items())[:7]), **terms)
    first = efx.solve(before, method="local-search")
    assert efx.solve(before, keep=first.certificate, seed=5).allocation == first.allocation
    second = efx.solve(
        efx.Instance.from_values(values, **terms), keep=first.allocation, method="local-search"
    )
    assert second.certificate["notes"]["keep"]["changed"] <= len(second.allocation["a7"]) + 2


@pytest.mark.parametrize("flag", ["-o", "--csv"])
def test_the_command_says_who_moved_and_who_has_gone(efx_command, write, tmp_path, flag):
    earlier, terms = (
        tmp_path / ("first.json" if flag == "-o" else "first.csv"),
        ["--seats", "0-1", "--load", 1],
    )
    first = WISHES | {"Jon": {"Bees": 9, "Clay": 1}, "Kim": {"Clay": 2}}
    assert not efx_command("solve", write("a.json", json.dumps(first)), *terms, flag, earlier).code
    later = write("b.json", json.dumps({"Ida": WISHES["Ida"], "Kim": first["Kim"], "Lev": {"Maps": 1}}))
    said = efx_command("solve", later, *terms, "--keep", earlier).text
    assert "Gone: 1 agent (Jon)" in said and "Moved: 1 of 2 agents who took part before" in said
    assert "Ida: from Maps to Bees Lev (new): gets Maps" in said
    assert "overwrite" in efx_command("solve", later, *terms, "--keep", earlier, flag, earlier).err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"keep": {"Zoe": ["Bees"]}}, "Is it the right file"),
        ({"keep": {"Ida": ["Bees"], "Jon": ["Bees"]}}, "has one holder"),
        ({"keep": {"Ida": "Bees"}}, '"Ida"'),
        ({"keep": {"format": "efx-certificate/1", "claim": "no-efx-allocation"}}, "holds no allocation"),
        ({"keep": 3}, "expected"),
        ({"keep": {}, "maximize": "nash"}, "Choose one"),
        ({"keep": {}, "method": "z3"}, "heed --keep"),
    ],
)
def test_what_cannot_be_kept_is_refused(options, words):
    with pytest.raises(efx.InputError, match=words):
        efx.solve(efx.Instance.from_values(WISHES), **options)
