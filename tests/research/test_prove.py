"""`efx prove`: what it proves, what it refutes, and that the explorer itself can be caught out."""

import json
from collections import Counter

import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.construct import graph
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.construct.holdings import Run
from efx_verified.model.preferences import ValuedPreferences
from efx_verified.research.proving import symbolic
from efx_verified.research.proving.shapes import shapes

import naive
import planted
import samples
from support import CORPUS

K4 = CORPUS / "k4-positive" / "instance.json"
CYCLE = ["01", "12", "23", "03"]
K23 = ["02", "03", "04", "12", "13", "14"]
TRIPLE = ["012", "13", "13", "13"]


def shape(edges, isolated=""):
    agents = sorted(set("".join(edges) + isolated))
    goods = {f"e{k}": list(edge) for k, edge in enumerate(edges)}
    return efx.Instance.from_values({agent: {} for agent in agents}, goods=goods)


def test_the_numbers_of_shapes():
    by_size = [shapes("hypergraph", agents) for agents in range(2, 7)]
    assert [len(found) for found in by_size] == [1, 2, 5, 13, 46]
    assert [sum(max(map(len, edges)) == 2 for edges in found) for found in by_size] == [1, 1, 3, 6, 19]
    assert [len(shapes("graph", agents)) for agents in range(2, 6)] == [1, 2, 6, 21]
    assert [len(shapes("bipartite", agents)) for agents in range(2, 7)] == [1, 1, 3, 5, 17]
    assert all(naive.girth(edges) in (None, 4, 5) for edges in by_size[3])


@pytest.mark.parametrize(
    ("method", "edges", "isolated"),
    [
        ("hypergraph", ["01", "12", "23", "13"], ""),  # a triangle away from the root
        ("hypergraph", ["01", "12", "1", "1", "2", ""], ""),  # private and unwanted goods
        ("multi-hypergraph", TRIPLE, ""),
        ("multi-hypergraph", ["0123", "0123", "14"], ""),
        ("multi-hypergraph", ["012", "13", "13", "24", "34"], ""),
        ("multi-hypergraph", ["12", "23", "13", "13"], "0"),
        ("graph", ["01", "02", "12", "13", "23"], ""),
        ("graph", ["01", "02", "12", "0", "1", ""], ""),
        ("triangle-free", [*CYCLE, "01"], ""),
        ("triangle-free", ["01", "01", "12", "12", "1", ""], "3"),
        ("bipartite", [*K23, "0", "0"], "5"),
        ("two-agents", ["01", "01", "01", "0", "1", ""], ""),
    ],
)
def test_constructions_are_proved_on_a_shape(method, edges, isolated):
    summary = efx.prove(shape(edges, isolated), method=method, jobs=1, time_limit=None)
    assert (summary["verdict"], summary["within_hypotheses"]) == ("proved", True)


@pytest.mark.parametrize(
    ("method", "agents"),
    [
        ("hypergraph", 3),
        ("multi-hypergraph", 4),
        ("graph", 3),
        ("triangle-free", 3),
        ("two-agents", 2),
        ("bipartite", 4),
    ],
)
@pytest.mark.slow
def test_constructions_are_proved_on_all_small_shapes(method, agents, efx_command):
    outcome = efx_command("prove", "--method", method, "--agents", agents, "--goods", 3, "--jobs", 1)
    assert outcome.code == 0 and "proved for every monotone valuation" in outcome.out


def test_bipartite_must_give_an_orientation(monkeypatch):
    parking = GUARANTEES["bipartite"]._replace(allocate=GUARANTEES["hypergraph"].allocate)
    monkeypatch.setitem(GUARANTEES, "bipartite", parking)
    summary = efx.prove(shape(K23), method="bipartite", jobs=1)
    assert summary["verdict"] == "refuted" and "not an orientation" in summary["runs"][-1]["detail"]


def test_theorem_1_is_refuted_on_k4(efx_command, tmp_path):
    path = tmp_path / "counterexample.json"
    outcome = efx_command("prove", K4, "--method", "hypergraph", "-o", path)
    assert outcome.code == 1 and "outside the method's hypotheses" in outcome.text
    assert_really_fails("hypergraph", json.loads(path.read_text()), "1")


def assert_really_fails(method, document, root):
    instance = efx.Instance.from_dict(document)
    run = Run(instance.graph, ValuedPreferences(instance.valuations))
    allocation = instance.name_bundles(GUARANTEES[method].allocate(run, instance.agents.index(root)).bundles)
    assert not naive.is_efx(document, allocation)


@pytest.mark.parametrize(
    ("plant", "method", "edges"),
    [
        (planted.reverse_priorities, "hypergraph", CYCLE),
        (planted.skip_the_loop_for_property_4, "hypergraph", K23),
        (planted.park_on_an_arbitrary_agent, "hypergraph", CYCLE),
        (planted.let_j1_equal_j2, "multi-hypergraph", TRIPLE),
        (planted.do_not_minimise, "multi-hypergraph", TRIPLE),
    ],
)
def test_a_planted_bug_is_caught_with_a_concrete_counterexample(plant, method, edges, monkeypatch):
    plant(monkeypatch)
    summary = efx.prove(shape(edges), method=method, root="0", jobs=1)
    assert summary["verdict"] == "refuted"
    assert_really_fails(method, summary["counterexample"], "0")


def test_a_property_that_fails_without_harming_efx_is_caught(monkeypatch):
    planted.skip_the_loop_for_property_4(monkeypatch)
    summary = efx.prove(shape(["01", "12", "13"]), root="0")
    assert (summary["verdict"], summary["runs"][0]["detail"]) == ("refuted", "Property (4) fails")


def test_a_construction_that_stops_is_refuted(monkeypatch):
    monkeypatch.setattr(graph, "make_someone_safe", lambda *arguments: None)
    summary = efx.prove(efx.load(K4), method="graph")
    assert summary["verdict"] == "refuted" and "nobody is safe" in summary["runs"][0]["detail"]


def test_z3_catches_an_explorer_that_prunes_too_much(monkeypatch):
    honest = symbolic.Knowledge.chain_for
    monkeypatch.setattr(
        symbolic.Knowledge, "chain_for", lambda self, goal: honest(self, goal._replace(strict=False))
    )
    with pytest.raises(efx.InternalError, match="Z3 finds a valuation"):
        efx.prove(efx.load(K4), root="1")


def test_an_explorer_that_skips_a_branch_is_caught(monkeypatch):
    honest = symbolic.advance
    monkeypatch.setattr(
        symbolic, "advance", lambda script: honest(script) and (len(script) != 5 or honest(script))
    )
    with pytest.raises(efx.InternalError, match="do not cover every case"):
        efx.prove(shape(CYCLE), root="0")


@pytest.mark.parametrize(
    ("method", "edges"),
    [
        ("hypergraph", CYCLE),
        ("multi-hypergraph", TRIPLE),
        ("graph", ["01", "02", "12", "23"]),
        ("triangle-free", ["01", "01", "12", "12"]),
        ("two-agents", ["01"] * 4),
    ],
)
def test_concrete_valuations_land_on_exactly_one_explored_path(method, edges):
    hypergraph_, allocate = shape(edges).graph, GUARANTEES[method].allocate
    start = symbolic.Knowledge((), lambda facts, clashing: None)
    paths = list(symbolic.explore(hypergraph_, start, lambda p: allocate(Run(hypergraph_, p), 0)))
    landings = Counter()

    @settings(max_examples=60)
    @given(samples.rngs)
    def run(rng):
        kind = rng.choice(["additive", "monotone"])
        valuations = samples.valued(rng, hypergraph_.edges, len(hypergraph_.edges_at), kind).valuations
        values = [
            [v.value([g for k, g in enumerate(own) if mask >> k & 1]) for mask in range(1 << len(own))]
            for v, own in zip(valuations, hypergraph_.edges_at, strict=True)
        ]
        (number,) = (
            number
            for number, (_, knowledge) in enumerate(paths)
            if all(
                v[a] >= v[b] + strict
                for v, known in zip(values, knowledge, strict=True)
                for a, b, strict in known.facts
            )
        )
        assert paths[number][0] == allocate(Run(hypergraph_, ValuedPreferences(valuations)), 0)
        landings[number] += 1

    run()
    assert len(landings) > 10


@pytest.mark.parametrize("extra", [[], ["--completion"]])
def test_a_shape_over_its_budget_is_undecided(extra, efx_command):
    outcome = efx_command("prove", "--agents", 2, "--time-limit", 0, "--jobs", 1, *extra)
    assert outcome.code == 3 and "proved" not in outcome.out


@pytest.mark.parametrize(
    ("method", "edges"), [("hypergraph", CYCLE), ("hypergraph", K23), ("multi-hypergraph", TRIPLE)]
)
def test_the_completion_lemmas_hold(method, edges):
    assert efx.prove(shape(edges), method=method, root="0", completion=True)["verdict"] == "proved"


@pytest.mark.parametrize(
    ("method", "edges", "premise"),
    [
        *(("hypergraph", K23, premise) for premise in (1, 2, 3, 4)),
        *(("multi-hypergraph", TRIPLE, premise) for premise in (1, 4)),
        ("multi-hypergraph", ["012", "13", "24", "24"], 2),
        ("multi-hypergraph", ["0123", "0123", "1"], 3),
        ("multi-hypergraph", ["012", "034", "35", "35"], 5),
    ],
)
def test_each_premise_of_the_completion_lemmas_is_needed(method, edges, premise):
    summary = efx.prove(shape(edges), method=method, root="0", completion=True, without=premise)
    assert summary["verdict"] == "refuted" and "the completion fails" in summary["runs"][0]["detail"]


@pytest.mark.slow
def test_a_proof_on_dask_gives_the_same_summary():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        assert efx.prove(agents=3, scheduler=cluster.scheduler_address) == efx.prove(agents=3, jobs=1)


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        [K4, "--agents", 3],
        ["--agents", 1],
        ["--agents", 3, "--root", "0"],
        [K4, "--method", "graph", "--completion"],
        [K4, "--without", 2],
        ["--agents", 2, "--method", "multi-hypergraph"],
    ],
)
def test_a_request_that_would_prove_nothing_is_refused(arguments, efx_command):
    assert efx_command("prove", *arguments)[:2] == (2, "")
