"""The checker's verdict is the naive definition's, on many tiny certificates that no solver made."""

import random
from collections import Counter
from itertools import product

from efx_verified import checker

import costly
import naive
import samples


def tiny_valuation(rng, edges, may_have_bonus=True):
    numbers = [0, 1, 1, 2, 3, "1/2"]
    values = {good: rng.choice(numbers) for good in edges if rng.random() < 0.9}
    kind = rng.choice(list(checker.KINDS))
    if kind == "bonus" and may_have_bonus and edges:
        base = tiny_valuation(rng, edges, False)
        return {"kind": kind, "base": base, "good": rng.choice(edges), "bonus": rng.choice(numbers)}
    if kind == "table":
        rows = samples.monotone_table(rng, edges)["bundles"]
        share = rng.choice([0.05, 0.2, 0.9])
        return {"kind": kind, "bundles": rng.sample(rows, round(share * len(rows)))}
    if kind == "coverage":
        covers = {good: rng.sample("pqr", rng.randint(0, 2)) for good in values}
        return {
            "kind": kind,
            "covers": covers,
            "weights": {element: rng.choice(numbers) for element in "pqr"},
        }
    more = {"budget-additive": {"budget": rng.randint(0, 4)}, "k-demand": {"k": rng.randint(1, 3)}}
    return {"kind": kind if kind in more else "additive", "values": values, **more.get(kind, {})}


def tiny_instance(rng, most_agents=4, most_goods=6):
    agents = list("abcd")[: rng.randint(2, most_agents)]
    goods = {
        g: rng.sample(agents, rng.choice([1, 2, 2, len(agents)]))
        for g in "uvwxyz"[: rng.randint(1, most_goods)]
    }
    valuations = {a: tiny_valuation(rng, [g for g in goods if a in goods[g]]) for a in agents}
    return costly.certificate(goods, valuations)["instance"]


def rejection(certificate):
    try:
        checker.check({"format": "efx-certificate/1"} | certificate)
    except checker.Rejected as error:
        return error
    return None


def test_values():
    rng = random.Random(1)
    for _ in range(1500):
        edges = list("uvwxyz")[: rng.randint(1, 6)]
        raw, bundle = (
            tiny_valuation(rng, edges),
            rng.sample([*edges, "other"], rng.randint(0, len(edges) + 1)),
        )
        valuation = checker.read_valuation(raw, set(edges))
        assert valuation.value(bundle) == naive.evaluate(raw, bundle)
        assert valuation.values_less_each(bundle) == {g: naive.evaluate(raw, {*bundle} - {g}) for g in bundle}


def any_holders(rng, instance):
    anyone = rng.choice(instance["agents"])
    return {good: rng.choice([None, anyone, *ends * 4]) for good, ends in instance["goods"].items()}


def best_single_goods(rng, instance):
    """These have Property (3) of Theorem 1, so that (4) is put to the test."""
    holders = dict.fromkeys(instance["goods"])
    for agent in rng.sample(instance["agents"], len(instance["agents"])):
        if free := [good for good, ends in instance["goods"].items() if agent in ends and not holders[good]]:
            holders[max(free, key=lambda good: naive.value(instance, agent, [good]))] = agent
    return holders


def test_allocations_and_the_four_properties():
    rng, outcomes = random.Random(2), Counter()
    for _ in range(500):
        instance = tiny_instance(rng)
        agents, goods = instance["agents"], instance["goods"]
        for _ in range(6):
            holders = rng.choice([any_holders, best_single_goods])(rng, instance)
            bundles = {agent: [good for good in goods if holders[good] == agent] for agent in agents}
            partial = {"instance": instance, "claim": "efx-partial", "allocation": bundles}
            partial["unallocated"] = [good for good in goods if holders[good] is None]
            assert (rejection(partial) is None) == naive.is_efx(instance, bundles)
            built = {"theorem": rng.choice([1, 2]), "root": rng.choice(agents), "orientation": bundles}
            error = rejection(partial | {"allocation": {}, "unallocated": [*goods], "construction": built})
            holds = naive.properties(instance, *built.values())
            first = next((item for item in holds if not holds[item]), None)
            assert (error and error.witness.get("property", 1)) == first
            outcomes[built["theorem"], first] += 1
    assert set(outcomes) == set(product([1, 2], [None, 1, 2, 3, 4]))


def propagates(clause, hints):
    """Unit propagation on literals that are written out. A hint may be a good with its candidates."""
    false = set(clause)
    for hint in hints:
        if isinstance(hint, tuple):
            good, candidates, everyone = hint
            holders = [agent for agent in everyone if (good, False, agent) in false]
            if len(holders) > 1:
                return True
            false |= {(good, True, agent) for agent in everyone if holders and agent not in holders}
            hint = {(good, True, agent) for agent in candidates}
        left = [(good, not held, agent) for good, held, agent in hint - false]
        if len(left) != 1:
            return not left
        false.add(left[0])
    return False


def test_lemmas_and_steps():
    rng, outcomes = random.Random(3), Counter()
    for _ in range(250):
        raw = tiny_instance(rng, 3)
        instance, agents, goods = checker.Instance(raw), raw["agents"], list(raw["goods"])
        literals = list(product(goods, (True, False), agents))
        pool = [((g, set(raw["goods"][g])), (g, raw["goods"][g], agents)) for g in goods]
        pool += [
            (checker.clause_of(c), set(c)) for c in (rng.sample(literals, rng.randint(1, 3)) for _ in goods)
        ]
        for _ in range(8 if len(goods) > 1 else 0):
            (agent, other), (good, *bundle) = rng.sample(agents, 2), rng.sample(goods, 2)
            within = rng.sample(goods, rng.choice([0, 0, 1]))
            if naive.value(raw, agent, within) < naive.value(raw, agent, bundle):
                lemma = {"agent": agent, "other": other, "bundle": bundle, "good": good, "within": within}
                beyond = [g for g in goods if agent in raw["goods"][g] and g not in (good, *bundle, *within)]
                written = {(g, False, other) for g in (good, *bundle)} | {(g, True, agent) for g in beyond}
                pool.append((checker.lemma_clause(instance, lemma, "it", "no-efx-allocation"), written))
        for _ in range(40):
            hints = rng.choices(pool, k=rng.randint(1, 4))
            aimed_at = sorted(hints[0][1]) if isinstance(hints[0][1], set) else []
            clause = [*rng.sample(aimed_at, max(0, len(aimed_at) - rng.randint(0, 2))), rng.choice(literals)]
            if not any((good, not held, agent) in clause for good, held, agent in clause):
                verdict = checker.follows(instance, checker.clause_of(clause), [ours for ours, _ in hints])
                assert verdict == propagates(clause, [written for _, written in hints])
                outcomes[verdict] += 1
    assert min(outcomes[True], outcomes[False]) > 500
