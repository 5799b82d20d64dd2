"""Format 3: the checker against the definition, and lemmas and cuts against their rules and enumeration."""

import random
from collections import Counter
from itertools import permutations, product

from efx_verified import checker

import format_3
from naive_terms import Definition

CLAIMS = ("efx-allocation", "efx-orientation", "ef1-allocation", "feasible-allocation")


def judged(check, *arguments):
    """What the check returns, or None if it rejects."""
    try:
        return check(*arguments)
    except checker.Rejected:
        return None


def examined(raw, claim, x):
    return judged(checker.examine, format_3.certificate(raw, claim, allocation={a: sorted(x[a]) for a in x}))


def is_envy_free(definition, x):
    shares = {agent: x[agent] - definition.pins(agent) for agent in x}
    return all(
        definition.value(i, shares[i]) >= definition.usable(i, shares[j]) for i, j in permutations(x, 2)
    )


def test_close_calls_and_tampered_allocations():
    rng, outcomes = random.Random(1), Counter()
    for _ in range(1000):
        raw, x = format_3.close_call(rng, *rng.choice([("abc", "wxyz"), ("ab", "uvwxyz")]))
        if rng.random() < 0.25:
            x[rng.choice(raw["agents"])] ^= {rng.choice(list(raw["goods"]))}
        claim = rng.choice([*CLAIMS, "efx-allocation", "ef1-allocation"])
        definition, verdict = Definition(raw, claim.endswith("orientation")), examined(raw, claim, x)
        assert (verdict is not None) == definition.holds(claim, x), (raw, x)
        assert verdict is None or claim == "feasible-allocation" or verdict == is_envy_free(definition, x)
        outcomes[claim, verdict is None] += 1
    assert all(outcomes[key] > 10 for key in product(CLAIMS, (True, False)))


def test_waste_where_quotas_decide():
    rng, outcomes = random.Random(2), Counter()
    for _ in range(900):
        raw, x = format_3.close_call(rng, "ab")
        raw["valuations"]["b"]["values"], raw["pins"]["b"] = {}, sorted(x["b"])  # so there is no envy
        raw["seats"] = {good: [0, 2] for good in raw["goods"]}
        for good in rng.sample(sorted(raw["goods"]), 3):
            if good not in x["a"]:
                raw["valuations"]["a"]["values"].pop(good, None)
        is_wasteful = Definition(raw).wasteful(x)
        assert (examined(raw, "efx-allocation", x) is None) == is_wasteful, (raw, x)
        outcomes[is_wasteful, Definition(raw | {"quotas": []}).wasteful(x)] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) > 50


def satisfies(x, clause, instance):
    holder, owner = clause.pair or (None, None)
    return any(
        (good in x[a]) == held for (good, held), agents in clause.agents.items() for a in agents
    ) or any(good in x[holder] for good in instance.incident.get(owner, []) if good not in clause.spared)


def test_a_lemma_is_accepted_by_its_rule_and_is_then_true():
    rng, kinds = random.Random(3), Counter()
    for _ in range(130):
        raw, noun = format_3.any_instance(rng), rng.choice(["allocation", "allocation", "orientation"])
        definition, instance = Definition(raw, noun == "orientation"), checker.Instance(raw, 3)
        feasible = list(definition.allocations("feasible"))
        fair = [x for x in feasible if definition.holds("efx", x)]
        lemmas = [format_3.any_lemma(rng, raw) for _ in range(40)]
        lemmas += [format_3.waste_lemma(rng, raw, x) for x in feasible[:8] * 4]
        for lemma in lemmas:
            rule = lemma.get("rule")
            clause = judged(checker.lemma_clause, instance, lemma, "it", f"no-efx-{noun}")
            assert rule in ("seats", "load") or bool(clause) == format_3.lemma_holds(raw, lemma), (raw, lemma)
            if clause:
                is_of_fairness = rule in (None, "waste")
                weaker = judged(checker.lemma_clause, instance, lemma, "it", f"no-feasible-{noun}")
                assert weaker == (None if is_of_fairness else clause)
                worlds = fair if is_of_fairness else feasible
                assert all(satisfies(x, clause, instance) for x in worlds), (raw, lemma)
                kinds[rule, lemma.get("held")] += bool(worlds)
    assert len(kinds) == 9 and min(kinds.values()) > 20, kinds


def test_a_cut_is_accepted_by_its_rule_and_only_if_nothing_is_feasible():
    rng, outcomes = random.Random(4), Counter()
    for _ in range(130):
        raw, orientation = format_3.any_instance(rng), rng.random() < 0.3
        instance, feasible = (
            checker.Instance(raw, 3),
            any(Definition(raw, orientation).allocations("feasible")),
        )
        for _ in range(10 if feasible else 40):
            cut = format_3.any_cut(rng, raw)
            holds = judged(lambda *cut: [checker.check_weighted_cut(*cut)], instance, cut, orientation)
            assert bool(holds) == format_3.cut_holds(raw, cut, orientation), (raw, cut)
            assert not (holds and feasible), (raw, cut)
            outcomes.update((side, entry["rule"]) for side in cut if holds for entry in cut[side])
    assert min(outcomes[key] for key in product(("need", "allow"), ("seats", "load", "quota"))) > 10, outcomes
    assert outcomes["allow", "clash"]


def test_the_random_certificates_go_both_ways():
    rng = random.Random(5)
    certificates = [format_3.any_certificate(rng) for _ in range(100)]
    assert len({(tuple(c)[-1], judged(checker.check, c) is None) for c in certificates}) == 6
