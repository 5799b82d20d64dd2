"""The feasible starts under pins and quotas: by a flow, through hubs, and by mending."""

import random

import pytest

import efx_verified as efx
from efx_verified.heuristics import scale
from efx_verified.heuristics.starting import starts
from efx_verified.heuristics.starting.starts import Start, Starts
from efx_verified.model.rules import Rules
from efx_verified.support.runtime import Deadline

import samples
from naive_terms import Definition, as_sets


def total(definition, x):
    return sum(definition.value(agent, goods) for agent, goods in x.items())


def test_the_first_start_is_feasible_and_has_the_highest_total():
    rng, feasible = random.Random(5), 0
    for _ in range(150):
        instance = samples.with_quotas(rng)
        definition, start = (
            Definition(instance.to_dict()),
            Starts(Rules(instance), False, 0, Deadline()).first(),
        )
        totals = [total(definition, x) for x in definition.allocations("feasible")]
        assert isinstance(start, Start) == bool(totals)
        if totals:
            x, feasible = as_sets(instance.name_bundles(start.bundles)), feasible + 1
            assert definition.feasible(x) and total(definition, x) == max(totals)
    assert feasible > 40


def school(overlap):
    """Two rounds, and a cap on each class. With `overlap`, each workshop also needs girls and boys."""
    rng, pupils, goods = random.Random(1), [f"p{k}" for k in range(120)], [f"w{k}" for k in range(12)]
    quotas = [{"per": "agent", "goods": goods[k::2], "bounds": [1, 1]} for k in range(2)]
    quotas += [{"per": "good", "agents": pupils[k : k + 20], "bounds": [0, 5]} for k in range(0, 120, 20)]
    quotas += [{"per": "good", "agents": pupils[k::2], "bounds": [8, 11]} for k in range(2 * overlap)]
    quotas += [{"per": "group", "goods": goods[:2], "bounds": [0, 36]}]
    return efx.Instance.from_values(
        {pupil: dict(zip(rng.sample(goods[:7], 2), (2, 1), strict=True)) for pupil in pupils},
        goods=goods,
        seats="0-22",
        pins={"p3": ["w11"], "p4": ["w0"]},
        quotas=quotas,
    )


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("hubs", [False, True])
def test_a_school_gets_a_start_with_no_integer_program(overlap, hubs, monkeypatch):
    monkeypatch.setattr(starts, "_FEW_VARIABLES", 0)
    monkeypatch.setattr(starts, "_MOST_VARIABLES", 0)
    monkeypatch.setattr(scale, "_MOST_CELLS", 0 if hubs else 10**6)
    instance = school(overlap)
    start = Starts(Rules(instance), False, 0, Deadline()).first()
    assert Definition(instance.to_dict()).feasible(as_sets(instance.name_bundles(start.bundles)))
    assert overlap or start.highest is start.bundles
