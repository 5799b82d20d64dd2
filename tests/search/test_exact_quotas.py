"""Exact search under pins and quotas, against the naive definition."""

import json
import random
from itertools import islice

import pytest

import efx_verified as efx
from efx_verified.certifying.certificate import refutation_certificate
from efx_verified.model.refutation import Refutation
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import WELFARE
from efx_verified.research.generators import draw_instance
from efx_verified.search.optimising.incumbent import Incumbent
from efx_verified.search.optimising.optimum import optimise
from efx_verified.search.problem import SOLVERS, Problem, backend
from efx_verified.search.refuting import edge_formula, rup
from efx_verified.search.refuting.breaches import Breaches
from efx_verified.search.refuting.lemmas import LemmaSearch
from efx_verified.solving import pareto
from efx_verified.support.runtime import Deadline

from naive_terms import Definition, as_sets
from support import SHARED, needs_shared


def tiny(count):
    """Problems, some of them for orientations, each with its definition."""
    for seed in range(count):
        rng = random.Random(seed)
        agents = rng.choice([2, 3, 3])
        edge_size, values = agents - (rng.random() < 0.3), rng.choice(["prizes", "uniform", "binary"])
        instance = draw_instance(rng, "quotas", agents, 6 - agents, edge_size, "additive", values)
        orientation = rng.random() < 0.3
        yield Problem(instance, orientation), Definition(instance.to_dict(), orientation)


def indexed(instance, x):
    return [set(instance.good_names.indices(sorted(x[agent]))) for agent in instance.agents]


def values_in(definition, x):
    return [definition.value(agent, x[agent]) for agent in definition.agents]


@pytest.mark.parametrize("solver", SOLVERS)
def test_enumeration_gives_each_efx_allocation_once(solver):
    for problem, definition in tiny(300 if solver == "brute" else 100):
        expected = [problem.holders(indexed(problem.instance, x)) for x in definition.allocations("efx")]
        assert sorted(backend(solver).allocations(problem, Deadline())) == sorted(expected)


@needs_shared
@pytest.mark.parametrize("solver", SOLVERS)
def test_the_published_answers(solver):
    folder = SHARED / "assignments" / "format-3"
    for name, answer in json.loads((folder / "ANSWERS.json").read_text()).items():
        instance = efx.load(folder / f"{name}.json")
        found = list(efx.allocations(instance, solver=solver))
        assert len(found) == efx.count(instance, solver=solver) == answer["count"]
        feasible = backend("brute").allocations(Problem(instance, fair=False), Deadline())
        assert len(list(feasible)) == answer["feasible"]
        if found and solver != "z3":
            best = efx.solve(instance, method=solver, maximize="utilitarian").allocation
            assert sum(instance.value(agent, best[agent]) for agent in best) == answer["highest_total"]


@pytest.mark.parametrize("solver", ["brute", "cpsat"])
def test_the_best_is_found_from_the_worst(solver):
    for number, (problem, definition) in enumerate(tiny(90)):
        instance, objective, envy_free = problem.instance, list(WELFARE)[number % 3], number % 4 == 0
        scored = [(WELFARE[objective](values_in(definition, x)), x) for x in definition.allocations("efx")]
        if scored:
            worst = indexed(instance, min(scored, key=lambda pair: pair[0])[1])
            best = Incumbent(problem, objective, problem.holders(worst), envy_free)
            assert optimise(best, solver, Deadline())
            is_envy_free = Rules(instance).is_envy_free
            scores = [score for score, x in scored if not envy_free or is_envy_free(indexed(instance, x))]
            assert (best.score if best.found else None) == max(scores, default=None)


@pytest.mark.parametrize("few", [0.5, 5000], ids=["cpsat", "brute"])
def test_only_a_feasible_allocation_is_better_for_all(few, monkeypatch):
    monkeypatch.setattr(pareto, "_FEW_ALLOCATIONS", few)
    for problem, _ in tiny(50):
        instance = problem.instance
        definition = Definition(instance.to_dict())
        feasible = list(definition.allocations("feasible"))
        others = [values_in(definition, x) for x in feasible]
        for x, own in zip(feasible[-2:], others[-2:], strict=True):
            verdict = pareto.pareto_verdict(instance, indexed(instance, x))
            assert verdict.valid != any(own != other == list(map(max, own, other)) for other in others)
            assert verdict.valid or definition.feasible(as_sets(verdict.witness["allocation"]))


def test_each_unfair_allocation_is_ruled_out_by_lemmas_that_the_checker_accepts():
    fields = set()
    for problem, definition in tiny(200):
        instance, breaches, lemmas = problem.instance, Breaches(problem, Deadline()), []
        for x in islice(definition.allocations("feasible"), 30):
            found = list(breaches.of_fairness(bundles := indexed(instance, x)))
            met = (any((g in bundles[a]) == held for g, a, held in breaches.clause(each)) for each in found)
            assert all(met) == (not found) == definition.holds("efx", x)
            lemmas += found
        unfinished = Refutation([], lemmas, [])
        certificate = refutation_certificate(instance, unfinished, {}, orientation=problem.orientation)
        assert "does not end with the empty clause" in efx.verify(certificate).message
        fields.update(*certificate["refutation"]["lemmas"])
    assert fields >= {"absent", "present", "within"}


def test_the_lemmas_alone_decide_feasibility():
    for problem, definition in tiny(50):
        instance, orientation = problem.instance, problem.orientation
        outcome = LemmaSearch(Problem(instance, orientation, fair=False), Deadline()).finish()
        if isinstance(outcome, Refutation):
            assert efx.verify(refutation_certificate(instance, outcome, {}, orientation=orientation))
        else:
            assert definition.feasible(as_sets(instance.name_bundles(problem.bundles(outcome))))


@pytest.mark.parametrize("method", ["auto", *SOLVERS])
def test_none_exists_comes_with_a_proof(method):
    words = set()
    for seed in (164, 1508, 2235):
        instance = efx.generate("quotas", agents=3, goods=4, seed=seed)
        certificate = efx.solve(instance, method=method).certificate
        assert certificate["claim"] == "no-efx-allocation" and efx.verify(certificate, instance=instance)
        words.update(*([*lemma, lemma.get("rule")] for lemma in certificate["refutation"]["lemmas"]))
    assert words >= {"pin", "quota", "waste", "within"}


def test_an_orientation_with_a_pin_is_not_left_to_the_plain_formula():
    plain = efx.Instance.from_values({"ana": {"x": 1, "y": 1}, "ben": {"x": 1}, "cy": {"y": 1}})
    pinned = plain.under({"pins": {"ben": ["y"]}})
    assert edge_formula.suits(Problem(plain, True)) and not edge_formula.suits(Problem(pinned, True))
    assert efx.solve(pinned, orientation=True, method="z3").certificate["claim"] == "no-feasible-orientation"


def test_a_unit_that_z3_does_not_write_down_is_supplied(monkeypatch):
    """With 1 false the first four clauses conflict, and with 1 true the others do."""
    premises = [[a, b, c] for a, x, y in ((1, 2, 3), (-1, 4, 5)) for b in (x, -x) for c in (y, -y)]
    monkeypatch.setattr(rup, "_solver_proof", lambda *_: [[1, 2], [1, -2], [-1, 4]])
    assert [1] in [clause for clause, _ in rup.trimmed_proof(premises, Deadline()).values()]
