"""`hunt --dimacs`, read as someone would who has only the file."""

import json
import re
from functools import cache
from itertools import combinations, pairwise, permutations, product

import pytest
import z3
from research.hunts import DIAMOND, allocations, hyperedges, shape

import efx_verified as efx
from efx_verified.research.hunting import dimacs, orders


def read(path):
    """The legend's variables, and the clauses."""
    text = path.read_text(encoding="ascii")
    meanings = [
        (int(agent), frozenset(json.loads(high)), frozenset(json.loads(low)))
        for agent, high, low in re.findall(
            r"(?m)^c variable \d+: agent (\d+) prefers (\[.*\]) to (\[.*\])$", text
        )
    ]
    header, *lines = (line.split() for line in text.splitlines() if not line.startswith("c"))
    assert header == ["p", "cnf", str(len(meanings)), str(len(lines))] and all(
        line[-1] == "0" for line in lines
    )
    return meanings, [set(map(int, line[:-1])) for line in lines]


def models(clauses, variables):
    if set() in clauses:
        return set()
    if not variables:
        return {()}
    return {
        (*rest, literal > 0)
        for literal in (variables, -variables)
        for rest in models(
            [clause - {-literal} for clause in clauses if literal not in clause], variables - 1
        )
    }


@cache
def rankings(edges):
    """Every strict order of the bundles that puts each above its subsets."""
    bundles = [frozenset(goods) for size in range(len(edges) + 1) for goods in combinations(edges, size)]
    ranks = ({b: rank for rank, b in enumerate([bundles[0], *order])} for order in permutations(bundles[1:]))
    return [
        rank for rank in ranks if all(rank[bundle - {g}] < rank[bundle] for bundle in rank for g in bundle)
    ]


def counterexamples(instance, orientation, leftover):
    graph = instance.graph
    every = [
        [set(map(instance.goods.index, bundle)) for bundle in allocation.values()]
        for allocation in allocations(instance.to_dict(), orientation, leftover)
    ]

    def accepted(agent, rank):
        mine = frozenset(graph.edges_at[agent])
        return {
            number
            for number, held in enumerate(every)
            if all(rank[mine & held[agent]] >= rank[mine & (other - {g})] for other in held for g in other)
        }

    choices = [
        [(rank, accepted(i, rank)) for rank in rankings(tuple(graph.edges_at[i]))] for i in graph.vertices
    ]
    for profile in product(*choices):
        if not set.intersection(*(numbers for _, numbers in profile)):
            yield [rank for rank, _ in profile]


@pytest.mark.parametrize(
    ("edges", "orientation", "leftover", "exists"),
    [
        (DIAMOND, True, 0, True),
        (DIAMOND, True, 1, False),
        (DIAMOND, False, 0, False),
        ("ab a a b b", True, 0, True),
        ("ab ac bc a b c", True, 0, True),
        ("ab bc cd da", True, 0, False),
        ("abc abc abc", False, 0, False),
        ("ab", False, 0, False),
    ],
)
def test_the_models_are_the_counterexamples(edges, orientation, leftover, exists, tmp_path):
    instance, path = shape(edges), tmp_path / "f.cnf"
    result = efx.hunt(
        instance, orientation=orientation, leftover=leftover, valuations="monotone", dimacs=path
    )
    meanings, clauses = read(path)
    patches = instance.graph.patches
    in_order = [
        (ends[0], frozenset([first]), frozenset([second]))
        for goods, ends in zip(patches.goods, patches.graph.edges, strict=True)
        for first, second in pairwise(goods)
    ]
    found = list(counterexamples(instance, orientation, leftover))
    assert models(clauses, len(meanings)) == {
        tuple(ranks[agent][high] > ranks[agent][low] for agent, high, low in meanings)
        for ranks in found
        if all(ranks[agent][high] > ranks[agent][low] for agent, high, low in in_order)
    }
    assert bool(found) == (result.status is efx.Status.FOUND) == exists


@pytest.mark.parametrize(("edges", "code"), [(DIAMOND, 0), ("ab ab bc bc ca", 1), ("abc abc abc abc", 1)])
def test_of_a_large_formula_the_part_that_was_used_is_written(edges, code, efx_command, write, monkeypatch):
    monkeypatch.setattr(orders, "_MOST_EDGES_IN_FULL", 0)
    monkeypatch.setattr(dimacs, "_MOST_ALLOCATIONS", 0)
    source = write("s.hyperedges", hyperedges(edges))
    flags = ["--valuations", "monotone", "--orientation", "--dimacs", path := source.with_name("f.cnf")]
    assert efx_command("hunt", source, *flags).code == code
    solver = z3.Solver()
    solver.from_string(re.sub(r"(?m)^c.*\n", "", path.read_text()))
    assert (
        solver.check() == (z3.unsat if code else z3.sat) and "the part that the hunt used" in path.read_text()
    )
    spans = re.findall(r"(?m)^c clauses? (\d+)(?: to (\d+))?: ", path.read_text())
    explained = [number for first, last in spans for number in range(int(first), int(last or first) + 1)]
    assert explained == list(range(1, len(read(path)[1]) + 1))


def test_a_whole_formula_needs_no_hunt_and_names_stay_in_their_comments(tmp_path):
    instance = efx.Instance.from_values({"Zoë": {"p cnf 1 1": 1, "b": 1}, "1 0": {"b": 1}})
    efx.hunt(instance, valuations="monotone", dimacs=(late := tmp_path / "late.cnf"), time_limit=0)
    efx.hunt(instance, valuations="monotone", dimacs=(path := tmp_path / "f.cnf"))
    assert late.read_text() == path.read_text() and read(path)[0] and '"Zo\\u00eb"' in path.read_text()


def test_it_overwrites_no_input_and_goes_with_no_sweep(efx_command, write):
    source = write("s.hyperedges", "a b")
    for arguments in (
        [source, "--dimacs", source],
        [source, "--dimacs", "-"],
        ["--agents", 2, "--dimacs", "f"],
    ):
        assert efx_command("hunt", "--valuations", "monotone", *arguments)[:2] == (2, "")
    assert source.read_text() == "a b"
