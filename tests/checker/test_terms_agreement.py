"""Format 2: the checker against the definition, and its lemmas and cuts against enumeration."""

import random
from collections import Counter
from itertools import product

from efx_verified import checker

import costly
import samples
from naive_terms import Definition, subsets

CLAIMS = ("efx-allocation", "efx-orientation", "ef1-allocation", "feasible-allocation")


def accepted(instance, claim, **evidence):
    try:
        return bool(
            checker.check({"format": "efx-certificate/2", "instance": instance, "claim": claim, **evidence})
        )
    except checker.Rejected:
        return False


def test_feasible_and_tampered_allocations():
    rng, outcomes = random.Random(1), Counter()
    for number in range(260):
        instance = (samples.with_terms(rng) if number % 6 else samples.any_instance(rng, 3, 4)).to_dict()
        feasible = list(Definition(instance).allocations("feasible"))
        for x in rng.sample(feasible, min(5, len(feasible))) or [
            {agent: set() for agent in instance["agents"]}
        ]:
            for _ in range(rng.choice([0, 0, 0, 1, 2]) if instance["goods"] else 0):
                x[rng.choice(instance["agents"])] ^= {rng.choice(list(instance["goods"]))}
            for claim in CLAIMS:
                verdict = accepted(instance, claim, allocation={a: sorted(x[a]) for a in x if x[a]})
                assert verdict == Definition(instance, claim.endswith("orientation")).holds(claim, x), (
                    instance,
                    x,
                )
                outcomes[claim, verdict] += 1
    assert all(outcomes[key] > 50 for key in product(CLAIMS, (True, False)))


def close_call(rng):
    """An instance with mixed denominators, built around an allocation that is feasible and nearly fair."""
    agents, goods, numbers = [*"abc"], [*"uvwxyz"], [0, 1, "1", "0.5", "1/3", "2/3", "1.50"]
    family = rng.choice(["seats", "seats", "chores", "entitlements"])
    holders = {good: rng.sample(agents, rng.randint(0, 2) if family == "seats" else 1) for good in goods}
    x = {agent: {good for good in goods if agent in holders[good]} for agent in agents}
    ends = {good: samples.some(rng, agents, rng.choice([0.2, 0.9])) for good in goods}
    values = {a: {g: rng.choice(numbers) for g in goods if a in ends[g]} for a in agents}
    raw = costly.certificate(ends, {a: {"kind": "additive", "values": values[a]} for a in agents})["instance"]
    if family == "seats":
        raw["seats"] = {
            g: [rng.randint(0, len(h)), len(h) + (rng.random() < 0.2)] for g, h in holders.items()
        }
        raw["loads"] = {agent: [0, len(x[agent]) + (rng.random() < 0.3)] for agent in agents}
    else:
        raw["entitlements"] = {agent: rng.choice(numbers[1:]) for agent in samples.some(rng, agents, 0.6)}
    return raw | {"format": "efx-instance/2", "chores": family == "chores"}, x


def test_close_calls_in_fractions():
    rng, outcomes = random.Random(4), Counter()
    for _ in range(700):
        instance, x = close_call(rng)
        for claim in ("efx-allocation", "ef1-allocation"):
            verdict = accepted(instance, claim, allocation={agent: sorted(x[agent]) for agent in x})
            assert verdict == Definition(instance).holds(claim, x), (instance, x)
            outcomes[claim, verdict] += 1
    assert len(outcomes) == 4 and min(outcomes.values()) > 40


def satisfies(x, clause, instance):
    holder, owner = clause.pair or (None, None)
    return any(
        (good in x[a]) == held for (good, held), agents in clause.agents.items() for a in agents
    ) or any(good in x[holder] for good in instance.incident.get(owner, []) if good not in clause.spared)


def test_every_accepted_lemma_is_true():
    rng, kinds = random.Random(2), Counter()
    for _ in range(220):
        raw, noun = samples.with_terms(rng).to_dict(), rng.choice(["allocation", "allocation", "orientation"])
        definition, instance = Definition(raw, noun == "orientation"), checker.Instance(raw, 2)
        feasible = list(definition.allocations("feasible"))
        worlds = {"feasible": feasible, "efx": [x for x in feasible if definition.holds("efx", x)]}
        for _ in range(80):
            lemma, denied = (
                samples.any_lemma(rng, definition.agents, definition.goods),
                rng.choice(["efx", "efx", "feasible"]),
            )
            try:
                clause = checker.lemma_clause(instance, lemma, "it", f"no-{denied}-{noun}")
            except checker.Rejected:
                continue
            assert all(satisfies(x, clause, instance) for x in worlds[denied]), (raw, lemma)
            kinds[lemma.get("rule"), lemma.get("held")] += bool(worlds[denied])
    assert len(kinds) == 6 and min(kinds.values()) > 100


def test_a_cut_is_accepted_only_if_nothing_is_feasible_and_without_clashes_one_always_is():
    rng, outcomes = random.Random(3), Counter()
    for _ in range(500):
        raw, noun = samples.with_terms(rng, 3, 3).to_dict(), rng.choice(["allocation", "orientation"])
        cuts = [{side: sorted(members)} for side in ("goods", "agents") for members in subsets(raw[side])]
        sides = {min(cut) for cut in cuts if accepted(raw, f"no-feasible-{noun}", cut=cut)}
        feasible = any(Definition(raw, noun == "orientation").allocations("feasible"))
        assert not (sides and feasible) and (sides or feasible or "clashes" in raw), raw
        outcomes.update(sides)
    assert min(outcomes["goods"], outcomes["agents"]) > 15
