"""The soundness of the checker on proofs that nothing exists."""

import copy
import json
from itertools import product

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified import checker
from efx_verified.model.refutation import Refutation
from efx_verified.search.problem import Problem
from efx_verified.search.refuting.lemmas import LemmaSearch
from efx_verified.support.runtime import Deadline

import naive
import samples
from support import CORPUS, WRONG_EVERYWHERE, places

K4 = json.loads((CORPUS / "k4-positive" / "orientation.json").read_text())


def lemma(certificate):
    return certificate["refutation"]["lemmas"][0]


def last_step(certificate):
    return certificate["refutation"]["proof"][-1]


def next_number(certificate):
    return len(certificate["refutation"]["lemmas"]) + len(certificate["refutation"]["proof"])


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda c: c["refutation"].update(proof=[]), "does not end with the empty clause"),
        (lambda c: c["refutation"]["proof"].pop(), "does not end with the empty clause"),
        (lambda c: c["refutation"].update(proof=[{"clause": [], "hints": []}]), "does not follow"),
        (lambda c: lemma(c).update(within=lemma(c)["bundle"]), "lemma 1 is false"),
        (lambda c: lemma(c).update(bundle=[]), "lemma 1 is false"),
        (lambda c: lemma(c).update(good=lemma(c)["bundle"][0]), "twice"),
        (lambda c: lemma(c).update(other=lemma(c)["agent"]), "needs two agents"),
        (lambda c: lemma(c).update(good="e99"), "does not belong"),
        (lambda c: last_step(c)["hints"].pop(), "does not follow"),
        (lambda c: last_step(c)["hints"].reverse(), "does not follow"),
        (lambda c: last_step(c).update(hints=[next_number(c)]), "bad hint"),
        (lambda c: last_step(c).update(hints=[0]), "bad hint"),
        (lambda c: last_step(c).update(hints=[-1]), "bad hint"),
        (lambda c: last_step(c).update(hints=["e99"]), "bad hint"),
        (lambda c: last_step(c).update(clause=[0]), "bad literal"),
        (lambda c: c.update(claim="no-efx-allocation"), "does not follow"),
        (lambda c: c.update(claim="efx-orientation"), "unknown field"),
        (lambda c: c.update(allocation={}), "unknown field"),
        (lambda c: c["instance"]["valuations"]["1"]["values"].update(e12=1), "is false"),
        (lambda c: c["instance"]["goods"]["e13"].append("2"), "does not follow"),
    ],
)
def test_a_damaged_proof_is_rejected(damage, words):
    certificate = copy.deepcopy(K4)
    assert efx.verify(certificate)
    damage(certificate)
    verdict = efx.verify(certificate)
    assert not verdict and words in verdict.message


@pytest.mark.parametrize("junk", WRONG_EVERYWHERE, ids=lambda junk: str(junk)[:8])
def test_junk_anywhere_in_a_proof_is_rejected_without_an_exception(junk):
    certificate = copy.deepcopy(K4)
    for container, key in list(places(certificate["refutation"])):
        original, container[key] = container[key], junk
        if junk != -1:  # which is a well-formed literal
            assert not efx.verify(certificate)
        container[key] = original


def test_a_proof_survives_any_order_of_keys():
    assert efx.verify(json.loads(json.dumps(K4, sort_keys=True)))


def test_a_proof_moved_to_other_values_is_accepted_only_if_they_have_no_solution():
    verdicts = set()

    @settings(max_examples=300)
    @given(samples.rngs)
    def run(rng):
        certificate = copy.deepcopy(K4)
        for _ in range(rng.randint(1, 3)):
            values = rng.choice(list(certificate["instance"]["valuations"].values()))["values"]
            values[rng.choice(list(values))] = rng.randint(0, 4)
        valid, solvable = (
            efx.verify(certificate).valid,
            any(naive.efx_allocations(certificate["instance"], True)),
        )
        assert not (valid and solvable)
        verdicts.add((valid, solvable))

    run()
    assert verdicts >= {(True, False), (False, True)}


def satisfies(holder, clause, edges=()):
    """`edges` are those of the lemma's agent."""
    written = any(
        (holder[good] == i) == held for (good, held), agents in clause.agents.items() for i in agents
    )
    return written or any(
        clause.pair and holder[good] == clause.pair[0] for good in set(edges) - {*clause.spared}
    )


def test_every_accepted_lemma_is_true_of_every_efx_allocation():
    accepted = []

    @settings(max_examples=150)
    @given(samples.rngs)
    def run(rng):
        document = samples.any_instance(rng, 3, 5).to_dict()
        instance, agents, goods = checker.Instance(document), document["agents"], list(document["goods"])
        holders = [{g: i for i in agents for g in x[i]} for x in naive.efx_allocations(document)]
        for _ in range(30 if goods else 0):
            raw = {"agent": rng.choice(agents), "other": rng.choice(agents), "good": rng.choice(goods)}
            raw |= {part: [good for good in goods if rng.random() < 0.4] for part in ("bundle", "within")}
            try:
                accepted.append(checker.envy_clause(instance, raw, "it"))
            except checker.Rejected:
                continue
            edges = instance.incident[raw["agent"]]
            assert all(satisfies(holder, accepted[-1], edges) for holder in holders)

    run()
    assert len(accepted) > 50


def test_every_accepted_step_is_implied_by_its_hints():
    accepted, goods, agents = [], "xy", "abc"
    literals = list(product(goods, (True, False), agents))
    worlds = [dict(zip(goods, holders, strict=True)) for holders in product(agents, repeat=2)]

    @settings(max_examples=100)
    @given(samples.rngs)
    def run(rng):
        for _ in range(100):
            clause, *premises = (checker.clause_of(rng.sample(literals, rng.randint(1, 2))) for _ in range(5))
            hints = rng.sample([*premises, *((good, set(agents)) for good in goods)], rng.randint(0, 6))
            if checker.follows(None, clause, hints):
                accepted.append(clause)
                assert all(satisfies(w, clause) for w in worlds if all(satisfies(w, p) for p in premises))

    run()
    assert len(accepted) > 100


@pytest.mark.parametrize("orientation", [False, True])
@given(rng=samples.rngs)
def test_the_lemma_search_decides_like_the_definition(orientation, rng):
    instance = samples.any_instance(rng, 3, 5)
    problem, solutions = (
        Problem(instance, orientation),
        list(naive.efx_allocations(instance.to_dict(), orientation)),
    )
    outcome = LemmaSearch(problem, Deadline()).finish()
    if solutions:
        assert instance.name_bundles(problem.bundles(outcome)) in solutions
    else:
        assert isinstance(outcome, Refutation)
        assert efx.solve(instance, orientation=orientation).status is efx.Status.NONE_EXISTS


def test_proofs_are_trimmed():
    refutation = efx.solve(efx.load(CORPUS / "no-efx-3x8" / "instance.json")).certificate["refutation"]
    used = {hint for step in refutation["proof"] for hint in step["hints"] if isinstance(hint, int)}
    assert used == set(range(1, len(refutation["lemmas"]) + len(refutation["proof"])))


def test_a_refutation_for_callables():
    document = efx.load(CORPUS / "no-efx-3x8" / "instance.json").to_dict()
    callables = {i: lambda goods, i=i: naive.value(document, i, goods) for i in document["agents"]}
    result = efx.solve(efx.Instance.from_values(callables, goods=document["goods"]), method="brute")
    assert result.status is efx.Status.NONE_EXISTS
    assert efx.verify(result.certificate | {"instance": document})
