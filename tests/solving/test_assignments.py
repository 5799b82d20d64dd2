"""Solving, counting and auditing under constraints, chores and entitlements, against the definition."""

import json
import math
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.heuristics import scale, setup
from efx_verified.heuristics.starting import flow, starts
from efx_verified.research.term_families import TERM_FAMILIES
from efx_verified.search.problem import SOLVERS
from efx_verified.search.refuting import bounds
from efx_verified.solving import relaxing

import samples
from naive_terms import Definition, as_sets
from support import CORPUS, SHARED, needs_shared


def canonical(allocations):
    return sorted([sorted(bundle) for bundle in x.values()] for x in allocations)


def right_claim(definition, noun, fairness=("efx",)):
    for level in fairness:
        if any(definition.allocations(level)):
            return f"{level}-{noun if level == 'efx' else 'allocation'}"
    return f"no-efx-{noun}" if any(definition.allocations("feasible")) else f"no-feasible-{noun}"


def tiny(rng):
    instance, orientation = samples.with_terms(rng), rng.random() < 0.3
    return instance, orientation, Definition(instance.to_dict(), orientation)


@pytest.mark.parametrize("solver", SOLVERS)
@settings(max_examples=120)
@given(rng=samples.rngs)
def test_each_back_end_enumerates_what_the_definition_accepts(solver, rng):
    instance, orientation, definition = tiny(rng)
    found = efx.allocations(instance, orientation=orientation, solver=solver)
    assert canonical(found) == canonical(definition.allocations("efx"))


@pytest.mark.parametrize(("method", "few_lemmas"), [("auto", 500), ("brute", 500), ("z3", 0)])
def test_solve_makes_the_right_claim(method, few_lemmas, monkeypatch):
    monkeypatch.setattr(bounds, "_FEW_LEMMAS", few_lemmas)
    claims = Counter()

    @settings(max_examples=150)
    @given(samples.rngs)
    def run(rng):
        instance, orientation, definition = tiny(rng)
        if instance.terms:
            result = efx.solve(instance, method=method, orientation=orientation)
            assert result.claim == right_claim(definition, "orientation" if orientation else "allocation")
            assert efx.verify(result.certificate, instance=instance) and "<h1>" in efx.report(
                result.certificate
            )
            claims[result.claim.rpartition("-")[0]] += 1

    run()
    assert set(claims) == {"efx", "no-efx", "no-feasible"}


@pytest.mark.parametrize(
    "name", ["none-equal-loads", "none-without-waste", "entitlements-none", "weighted-chores-none"]
)
@pytest.mark.parametrize("exhaustive", [True, False])
def test_relax_gives_the_strongest_claim_with_the_fewest_envious_pairs(name, exhaustive, monkeypatch):
    monkeypatch.setattr(relaxing, "_FEW_ALLOCATIONS", 5000 if exhaustive else 1)
    instance = efx.load(CORPUS / name / "instance.json")
    result, definition = efx.solve(instance, relax=True), Definition(instance.to_dict())
    assert result.claim == right_claim(definition, "allocation", ("efx", "ef1", "feasible"))
    fewest = min(len(definition.envious_pairs(x)) for x in definition.allocations(result.claim))
    assert len(definition.envious_pairs(as_sets(result.allocation))) == fewest
    assert result.certificate["notes"]["envious_pairs"] == fewest


def test_relax_falls_back_on_feasible_and_says_so(efx_command, write, tmp_path):
    path = write("i.json", {agent: dict.fromkeys("wxyz", 1) for agent in ("ana", "ben")})
    flags = ["--load", write("loads.csv", "ben,4,4\n")]
    assert "--relax" in efx_command("solve", path, *flags).out
    outcome = efx_command("solve", path, *flags, "--relax", "-o", tmp_path / "c.json")
    assert (
        outcome.code == 0
        and "no claim that it is fair" in outcome.text
        and "1 pair of agents breaks" in outcome.text
    )
    assert "1 pair" in efx_command("solve", path, *flags, "--relax", "--json").err
    assert "the removal of no single good ends it" in efx.explain(tmp_path / "c.json")["ana"]


@pytest.mark.parametrize("as_callables", [False, True])
def test_relax_works_on_format_1_of_any_kind(as_callables):
    loaded = efx.load(CORPUS / "no-efx-3x8" / "instance.json")
    callables = {agent: lambda goods, agent=agent: loaded.value(agent, goods) for agent in loaded.agents}
    result = efx.solve(
        efx.Instance.from_values(callables, goods=loaded.goods) if as_callables else loaded, relax=True
    )
    assert (result.claim, result.certificate["notes"]["envious_pairs"]) == ("ef1-allocation", 1)
    assert Definition(loaded.to_dict()).holds("ef1", as_sets(result.allocation))
    assert result.certificate["instance"]["format"] == "efx-instance/1"


def test_relax_answers_even_with_no_time():
    instance = efx.Instance.from_values([[1000, *range(59)]] * 20, load=3)
    assert efx.solve(instance, time_limit=0).status is efx.Status.UNDECIDED
    assert efx.check(instance, efx.solve(instance, time_limit=0, relax=True).allocation).feasible


@pytest.mark.parametrize("method", ["auto", "brute", "cpsat"])
@settings(max_examples=60)
@given(rng=samples.rngs)
def test_the_best_is_found(method, rng):
    instance, orientation, definition = tiny(rng)
    chores, solutions = instance.terms.chores, list(definition.allocations("efx"))
    goal = rng.choice(["utilitarian", "egalitarian", *[None] * (method == "auto"), *["nash"] * (not chores)])
    floor = rng.choice([None, 1, 3]) if goal is None and instance.terms.constrained else None

    def score(x):
        values = [definition.value(agent, x[agent]) * (-1 if chores else 1) for agent in x]
        if goal is None and chores:
            return sum(
                Fraction(v, definition.value(a, definition.goods) or 1)
                for a, v in zip(x, values, strict=True)
            )
        if goal is None and instance.terms.constrained:
            return -definition.left_out(x, floor), sum(values)
        if goal == "nash":
            return sum(map(bool, values)), math.prod(filter(None, values))
        return min(values) if goal == "egalitarian" else sum(values)

    if solutions and instance.terms:
        result = efx.solve(instance, method=method, orientation=orientation, maximize=goal, floor=floor)
        assert score(as_sets(result.allocation)) == max(map(score, solutions))


@settings(max_examples=300)
@given(samples.rngs)
def test_the_audit_follows_the_definition(rng):
    instance, _, _ = tiny(rng)
    definition = Definition(instance.to_dict())
    x = rng.choice([*definition.allocations("feasible"), {agent: set() for agent in instance.agents}])
    if instance.terms.constrained and rng.random() < 0.3:
        x[rng.choice(instance.agents)] ^= {rng.choice(instance.goods)}
    if instance.terms:
        audit = efx.check(instance, x)
        assert (bool(audit), audit.feasible.valid) == (definition.holds("efx", x), definition.feasible(x))
    if instance.terms and definition.feasible(x):
        assert audit.envious_pairs == len(definition.envious_pairs(x))
        assert (audit.ef1.valid, audit.no_waste.valid) == (
            not definition.envious_pairs(x, any),
            not definition.wasteful(x),
        )


@pytest.mark.parametrize("family", TERM_FAMILIES)
def test_generated_families_of_some_size_get_an_answer(family):
    instance = efx.generate(family, agents=12, goods=30, seed=1)
    result = efx.solve(instance, relax=True, time_limit=20)
    assert (
        efx.verify(result.certificate, instance=instance) and instance.to_dict()["format"] == "efx-instance/2"
    )


@pytest.mark.parametrize("shape", ["sparse", "dense"])
@settings(max_examples=100)
@given(rng=samples.rngs)
def test_the_ways_for_large_instances_decide_feasibility_rightly(shape, rng):
    instance, orientation, definition = tiny(rng)
    with pytest.MonkeyPatch.context() as patch:
        if shape == "sparse":
            patch.setattr(scale.Scale, "grid", None)
        patch.setattr(flow, "_UNPRICED_PAIRS", 0)
        patch.setattr(setup, "_FEWEST_CELLS", 1)
        patch.setattr(starts, "_FEW_VARIABLES", 0)
        patch.setattr(starts, "_MOST_VARIABLES", 0)
        result = efx.solve(instance, orientation=orientation, relax=True)
    assert (result.allocation is not None) == any(definition.allocations("feasible"))


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (
            lambda i: efx.solve(i, method="hypergraph"),
            "the method hypergraph does not apply to seats, loads and",
        ),
        (lambda i: efx.solve(i, root="ana"), "use the method auto"),
        (lambda i: efx.solve(i, partial=True), "--partial does not apply.*--relax"),
        (lambda i: efx.prove(i), "prove does not apply"),
        (lambda i: efx.hunt(i), "hunt does not apply"),
        (lambda i: efx.reduce(i), "reduce .* does not apply"),
        (lambda i: efx.find_partial_orientation(i, theorem=1, root="ana"), "does not apply"),
        (lambda i: efx.save(i, "never.hif"), "HIF does not apply"),
        (lambda i: efx.solve(efx.generate("chores"), maximize="nash"), "does not apply to chores"),
        (lambda i: efx.generate("chores", kind="table"), "only additive values can go with chores"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(action, words):
    with pytest.raises(efx.NotApplicableError, match=words):
        action(efx.load(CORPUS / "reviewers" / "instance.json"))


def test_a_campaign_with_terms_agrees():
    assert efx.crosscheck(count=15, terms=True, jobs=1)["agreed"] == 15


@needs_shared
@pytest.mark.parametrize(
    ("name", "flags", "highest"),
    [
        ("preflib/00039-00000001.cat", {"seats": 3, "load": "even"}, 231),
        ("preflib/00039-00000003.cat", {"seats": 3, "load": "even"}, 864),
        ("preflib/00038-00000001.soi", {"seats": "0-1", "load": 1}, 153),
        ("fairpyx/ariel_5783_input.json", {}, 21_942),
    ],
)
def test_real_bids_end_efx_near_the_highest_total(name, flags, highest):
    instance = efx.load(SHARED / "data" / name, **flags)
    result = efx.solve(instance)
    assert (result.claim, result.certificate["notes"]["total_without_fairness"]) == (
        "efx-allocation",
        highest,
    )
    assert sum(instance.value(*pair) for pair in result.allocation.items()) >= 0.985 * highest


@needs_shared
def test_the_corpus_has_the_shared_cases_and_their_answers():
    claims = {"exists": "efx-allocation", "none": "no-efx-allocation", "infeasible": "no-feasible-allocation"}
    cases = json.loads((CORPUS / "cases.json").read_text())
    for name, answer in json.loads((SHARED / "assignments" / "ANSWERS.json").read_text()).items():
        assert (CORPUS / name / "instance.json").read_bytes() == (
            SHARED / "assignments" / f"{name}.json"
        ).read_bytes()
        if cases[name]["certificates"]:
            stored = json.loads((CORPUS / name / "certificate.json").read_text())
            assert (stored["claim"], stored.get("cut")) == (claims[answer["status"]], answer.get("cut"))
            assert cases[name]["counts"] == {"allocations": answer["count"]}


def test_a_result_says_which_terms_are_at_odds():
    values, cap = {"Ida": {"x": 1}, "Jon": {"y": 1}}, {"name": "Fir", "per": "group", "goods": ["x", "y"]}
    for most in (1, 2):
        result = efx.solve(efx.Instance.from_values(values, quotas=[cap | {"bounds": [0, most]}]))
        assert result.obstacle is None if most == 2 else '"Fir" takes at most 1' in result.obstacle
