"""Orientations by construction, by one formula, and by CP-SAT's turn."""

import random
from itertools import combinations

import pytest

import efx_verified as efx
from efx_verified.search.brute import backend as brute
from efx_verified.search.problem import Problem
from efx_verified.search.refuting import edge_formula
from efx_verified.search.refuting.lemmas import LemmaSearch
from efx_verified.search.smt.session import any_of
from efx_verified.support.runtime import Deadline

import samples
from support import PROJECT

HARD = PROJECT / "tests" / "solving" / "hard"


def on_edges(*edges):
    return samples.valued(random.Random(0), edges, 1 + max(map(max, filter(None, edges))), "additive")


def test_a_tree_needs_no_search():
    rng = random.Random(1)
    result = efx.solve(on_edges(*((rng.randrange(v), v) for v in range(1, 300))), orientation=True)
    assert (result.method, result.claim) == ("bipartite", "efx-orientation")


@pytest.mark.parametrize(
    ("edges", "obstacle"),
    [
        ([(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)], "cycle of odd length"),
        ([(0, 1), (0, 1)], "share more than one good"),
        ([(0, 1), (0,), (1,)], "is private, as is a good on the other side"),
        ([(0, 1), ()], "has no endpoint"),
        ([(0, 1, 2)], "has the 3 endpoints"),
    ],
)
def test_bipartite_names_its_obstacle(edges, obstacle):
    with pytest.raises(efx.NotApplicableError, match=obstacle):
        efx.solve(on_edges(*edges), method="bipartite", orientation=True)


@pytest.mark.parametrize("most_listed", [8, 1], ids=["by clauses", "by inequalities"])
def test_the_formula_agrees_with_enumeration(most_listed, monkeypatch):
    monkeypatch.setattr(edge_formula, "_MOST_LISTED", most_listed)
    rng, counts = random.Random(2), []
    for _ in range(120):
        agents = rng.randint(4, 5)
        edges = [(0, 1, 2)] * (rng.random() < 0.3)
        edges += [
            e for e in combinations(range(agents), 2) if rng.random() < 0.7 and not (edges and e[1] < 3)
        ]
        edges += [(rng.randrange(agents),) for _ in range(rng.choice([0, 0, 2]))]
        problem = Problem(samples.valued(rng, edges, agents, rng.choice([*samples.KINDS, "monotone"])), True)
        assert edge_formula.suits(problem)
        formula, found = edge_formula.EdgeFormula(problem, Deadline()), set()
        while (holders := formula.solve()) is not None:
            found.add(holders)
            elsewhere = (formula._holds(agent, good, False) for good, agent in enumerate(holders))
            formula.session.add([f"(assert {any_of(elsewhere)})"])
        assert found == set(brute.allocations(problem, Deadline()))
        counts.append(len(found))
    assert min(counts) == 0 and sum(counts) > 500


def test_a_large_graph_goes_to_the_formula_and_its_denial_is_proved():
    rng = random.Random(3)
    pairs = rng.sample(list(combinations(range(200), 2)), 400)
    values = {
        f"a{v}": {f"e{k}": rng.randint(1, 100) for k, ends in enumerate(pairs) if v in ends}
        for v in range(200)
    }
    result = efx.solve(efx.Instance.from_values(values), orientation=True)
    assert (result.method, result.claim) == ("z3", "efx-orientation")
    k4 = efx.load(PROJECT / "certificates" / "k4-positive" / "instance.json").to_dict()["valuations"]
    values |= {
        f"k{agent}": {f"k{g}": x for g, x in valuation["values"].items()} for agent, valuation in k4.items()
    }
    assert efx.solve(efx.Instance.from_values(values), orientation=True).claim == "no-efx-orientation"


def test_cpsat_gets_a_turn():
    result = efx.solve(efx.load(HARD / "partition-yes-40.json"), orientation=True)
    assert (result.method, result.claim) == ("cpsat", "efx-orientation")


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_a_denial_with_no_proof_stays_undecided_and_says_so(method, efx_command, monkeypatch):
    def finish(search):
        raise search.deadline.expired()

    monkeypatch.setattr(LemmaSearch, "finish", finish)
    outcome = efx_command("solve", HARD / "partition-no-16.json", "--orientation", "--method", method)
    assert outcome.code == 3 and "cpsat finds that no EFX orientation exists, but no proof" in outcome.text
