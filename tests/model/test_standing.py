"""What is worked out on arrays is what the plain rules say."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

import efx_verified as efx
from efx_verified.certifying.audit import audit_bundles
from efx_verified.model import bulk
from efx_verified.model.rules import Rules
from efx_verified.model.standing import standings
from efx_verified.reporting.explanation import explanations

KINDS = ("plain", "constraints", "chores", "entitlements", "chores and entitlements")


def drawn(rng, kind):
    """Values with many ties, in an order of each agent's own, and an allocation that may break any rule."""
    agents, goods = [f"a{k}" for k in range(rng.randint(1, 14))], [f"g{k}" for k in range(rng.randint(1, 24))]
    top, unit = rng.choice([1, 3, 100, 2**50]), rng.choice([1, 10, 7])
    values = {
        agent: {
            good: Fraction(rng.randint(0, top), unit)
            for good in rng.sample(goods, len(goods))
            if rng.random() < 0.9
        }
        for agent in agents
    }
    terms = {"chores": "chores" in kind}
    if "entitlements" in kind:
        terms["entitlements"] = {agent: rng.choice([1, 2, 3, "1/3", 10**30]) for agent in agents}
    if kind == "constraints":
        terms |= {
            "seats": {good: (0, rng.randint(0, 5)) for good in goods},
            "load": {agent: (0, rng.choice([0, 1, 2, 3, 5, None])) for agent in agents},
            "conflicts": [(agent, good) for agent in agents for good in goods if rng.random() < 0.05],
            "clashes": [pair for pair in combinations(goods, 2) if rng.random() < 0.02],
        }
        bundles = [rng.sample(range(len(goods)), rng.randint(0, min(6, len(goods)))) for _ in agents]
    else:
        holders = [rng.randint(-1, len(agents) - 1) for _ in goods]
        bundles = [[good for good, held in enumerate(holders) if held == k] for k in range(len(agents))]
    endpoints = dict.fromkeys(goods, agents) if rng.random() < 0.3 else goods
    return efx.Instance.from_values(values, goods=endpoints, **terms), bundles


def all_that_is_said(instance, bundles):
    rules = Rules(instance)
    whole = list(standings(rules, bundles, whole=True))
    return (
        audit_bundles(instance, bundles),
        [words for _, _, words in explanations(rules, bundles)],
        whole,
        [list(standing.view.others) for standing in whole],
    )


@pytest.mark.parametrize("kind", KINDS)
def test_arrays_change_no_audit_and_no_explanation(kind, monkeypatch):
    monkeypatch.setattr(bulk, "LEAST_DENSE", 0)
    on_arrays = 0
    for seed in range(150):
        instance, bundles = drawn(random.Random(seed), kind)
        on_arrays += instance.matrix is not None
        said = all_that_is_said(instance, bundles)
        instance.matrix = None
        assert said == all_that_is_said(instance, bundles), seed
    assert on_arrays > 100


def test_only_a_few_envies_are_written_out():
    instance = efx.Instance.from_values([[1 + good for good in range(400)]] * 200)
    first = next(standings(Rules(instance), [[2 * agent, 2 * agent + 1] for agent in range(200)]))
    assert (first.envied, first.breaches) == (199, 199)
    assert [envy.other for envy in first.envies] == [199, 198, 197]
