"""Every sentence of an explanation is true, whatever the claim, the valuations and the terms."""

import json
import random
from collections import Counter
from itertools import combinations

import pytest

import efx_verified as efx
from efx_verified.model.rules import Rules
from efx_verified.reporting.parking import parked_goods, why_parked

import naive
import samples
from misleading import pins_and_quotas_met_by
from naive_terms import Definition, subsets
from statements import RULES, Reader
from support import FAULTS

MISLEADING = FAULTS / "misleading"
CLAIMS = ("efx-orientation", "efx-allocation", "ef1-allocation", "feasible-allocation")


def with_constraints(rng):
    """An instance and an allocation. The terms are drawn last, so that it meets them."""
    agents, goods = [f"a{k}" for k in range(rng.randint(1, 6))], [f"g{k}" for k in range(rng.randint(1, 6))]
    x = {agent: samples.some(rng, goods, rng.choice([0.2, 0.5])) for agent in agents}
    counts = {good: sum(good in bundle for bundle in x.values()) for good in goods}
    apart = [pair for pair in combinations(goods, 2) if not any({*pair} <= {*x[a]} for a in agents)]
    terms = {
        "seats": {g: [rng.choice([0, n]), n + rng.choice([0, 0, 1])] for g, n in counts.items()},
        "loads": {
            a: [rng.choice([0, len(x[a])]), rng.choice([len(x[a]), len(x[a]), len(x[a]) + 1, None])]
            for a in agents
        },
        "conflicts": {a: samples.some(rng, [g for g in goods if g not in x[a]], 0.1) for a in agents},
        "clashes": samples.some(rng, apart, 0.5),
    }
    return additive(rng, agents, goods).under(terms), x


def with_pins_and_quotas(rng):
    instance, x = with_constraints(rng)
    return efx.Instance.from_dict(instance.to_dict() | pins_and_quotas_met_by(x, instance.goods, rng)), x


def with_chores_or_entitlements(rng):
    agents, goods = [f"a{k}" for k in range(rng.randint(1, 6))], [f"g{k}" for k in range(rng.randint(1, 7))]
    shares = {"entitlements": {agent: rng.choice([1, 2, "1/3", "1.001"]) for agent in agents}}
    terms = rng.choice([{"chores": True}, shares, shares | {"chores": True}])
    instance = additive(rng, agents, goods).under(terms)
    return instance, dealt(rng, instance, goods)


def with_any_valuations(rng):
    instance = samples.any_instance(rng, 6, 7)
    return instance, dealt(rng, instance, samples.some(rng, instance.goods, rng.choice([0.6, 1, 1])))


def additive(rng, agents, goods):
    values = {agent: {good: rng.choice([0, 1, 2, 3, "7/2", 20]) for good in goods} for agent in agents}
    return efx.Instance.from_values(values)


def dealt(rng, instance, goods):
    holder = {good: rng.choice(instance.agents) for good in goods}
    return {agent: [good for good in goods if holder[good] == agent] for agent in instance.agents}


def strongest_certificate(instance, allocation):
    """None if it is partial and not EFX."""
    common = {"instance": instance.to_dict(), "allocation": allocation}
    left_over = sorted(set(instance.goods) - set(naive.given_out(allocation)))
    version = f"efx-certificate/{max(2, instance.terms.format)}"
    certificates = [common | {"format": version, "claim": claim} for claim in CLAIMS]
    certificates += [
        common | {"format": "efx-certificate/1", "claim": "efx-partial", "unallocated": left_over}
    ]
    return next(filter(efx.verify, certificates), None)


@pytest.mark.slow
def test_every_sentence_is_true():
    rng, used, claims = random.Random(0), Counter(), set()
    draws = [with_constraints, with_chores_or_entitlements, with_any_valuations] * 400
    for draw in [*draws, *[with_pins_and_quotas] * 500]:
        if certificate := strongest_certificate(*draw(rng)):
            claims.add(certificate["claim"])
            for agent, paragraph in efx.explain(certificate).items():
                used.update(Reader(certificate, agent).read(paragraph))
    assert used.keys() == RULES.keys() and claims == {*CLAIMS, "efx-partial"}


@pytest.mark.parametrize(
    ("name", "agent", "words"),
    [
        ("load-zero", "ben", "In full, the best other share is ana's, worth 1000 to you."),
        ("conflicts-all", "ben", "Conflicts bar you from house, car, lamp"),
        ("entitlement-tiny", "ben", "Your entitlement is 0.001, out of 1.0010"),
        ("house-withheld", "ana", "house, worth 900 to you, goes to nobody, because the terms let nobody"),
        ("clash-waste-big", "ana", "together worth 2 to you; the rule against waste covers giving up one"),
        ("one-of-25", "Margaret", "You may hold at most 1 good."),
        ("one-of-25", "Margaret", "is worth 7420 to you in full, or 2210 counting only the best 1"),
    ],
)
def test_she_is_told_what_is_odd(name, agent, words):
    certificate = json.loads((MISLEADING / f"{name}.json").read_text())
    paragraphs = efx.explain(certificate)
    assert words in paragraphs[agent]
    assert all("within the terms" in said and "envy-free" not in said for said in paragraphs.values())
    assert name == "one-of-25" or Reader(certificate, agent).read(paragraphs[agent])


def test_what_is_said_of_parked_goods_is_true_even_without_efx():
    rng, used = random.Random(0), set()
    for _ in range(400):
        instance = samples.any_instance(rng, 5, 5)
        x = dealt(rng, instance, instance.goods)
        bundles = instance.index_bundles(x)
        for good, holder in parked_goods(instance, bundles):
            for reason in why_parked(Rules(instance), bundles, good).split("; "):
                used.add(reason.split()[0] + reason.split()[1] * reason.startswith("it"))
                assert is_true_of_parked(instance, x, instance.goods[good], instance.agents[holder], reason)
    assert used >= {"nobody", "if", "itcould", "itwould"}


def is_true_of_parked(instance, x, good, holder, reason):
    terms = Definition(instance.to_dict())
    takers = [
        agent
        for agent in terms.agents
        if any(terms.value(agent, some | {good}) > terms.value(agent, some) for some in subsets(terms.goods))
    ]
    named = reason.split('"')[1::2]
    if holder in takers or not named:
        return holder not in takers and reason == (
            f"it is of value to {len(takers) - 3} more" if takers else "nobody values it"
        )
    taker = named[0]
    moved = {agent: set(x[agent]) - {good} for agent in x} | {taker: {*x[taker], good}}
    envious = {agent for agent, other in terms.envious_pairs(moved) if other == taker}
    return {
        f'if "{taker}" had it, "{named[-1]}" would envy that share beyond EFX': named[-1] in envious,
        f'it could go to "{taker}", and nobody would envy that share beyond EFX': not envious,
        f'it would add nothing to what "{taker}" holds': terms.value(taker, moved[taker])
        == terms.value(taker, x[taker]),
    }[reason]
