import pytest
from hypothesis import given, settings

import efx_verified as efx
from efx_verified.model import cycles
from efx_verified.model.hypergraph import Hypergraph

import naive
import samples


def assert_is_cycle(edges, vertices, used):
    assert len(set(vertices)) == len(set(used)) == len(vertices)
    for position, edge in enumerate(used):
        assert {vertices[position], vertices[(position + 1) % len(vertices)]} <= set(edges[edge])


@settings(max_examples=400)
@given(samples.rngs)
def test_the_girth_is_the_papers_and_comes_with_a_cycle(rng):
    agents = rng.randint(2, 10)
    edges = samples.any_edges(rng, agents, rng.randint(0, 7))
    instance = samples.valued(rng, edges + edges[:1], agents, "additive")
    facts = efx.inspect(instance)
    assert facts["girth"] == naive.girth(edges)
    if cycle := facts["shortest_cycle"]:
        assert len(cycle["goods"]) == facts["girth"]
        assert_is_cycle(instance.to_dict()["goods"], cycle["agents"], cycle["goods"])


@pytest.mark.parametrize("lengths", [(9, 5, 7), (4, 300), (300, 299), (6, 3)])
def test_the_shortest_of_several_cycles_through_one_vertex(lengths):
    edges, count = [], 1
    for length in lengths:
        ring = [0, *range(count, count + length - 1)]
        edges += [tuple(sorted((ring[k - 1], ring[k]))) for k in range(length)]
        count += length - 1
    cycle = cycles.shortest_cycle(Hypergraph.from_edges(edges, count))
    assert len(cycle.edges) == min(lengths)
    assert_is_cycle(edges, *cycle)


@pytest.mark.parametrize("hubs", [(), (1,), (2,), (1, 2)])
@pytest.mark.parametrize("closed", [True, False])
def test_triangles_through_hubs(hubs, closed):
    edges = [(0, 1), (0, 2)] + [(1, 2)] * closed
    edges += [(hub, 3 + 100 * hub + leaf) for hub in hubs for leaf in range(100)]
    finder = cycles.TriangleFinder(Hypergraph.from_edges(edges, 400))
    for triangle in (finder.through_vertex(0), finder.through_edge(0)):
        assert (triangle is not None) == closed
        if closed:
            assert_is_cycle(edges, *triangle)


@pytest.mark.parametrize("end", [150, 202])
def test_triangles_through_a_large_edge(end):
    edges = [tuple(range(200)), (0, 201), (end, 201)]
    triangle = cycles.TriangleFinder(Hypergraph.from_edges(edges, 203)).through_vertex(0)
    assert (triangle is not None) == (end < 200)
    if triangle:
        assert_is_cycle(edges, *triangle)


@pytest.mark.parametrize("family", ["hypergraph", "multi-hypergraph"])
@given(rng=samples.rngs)
def test_generated_families_meet_their_theorems(family, rng):
    agents, goods, size = rng.randint(3, 25), rng.randint(0, 40), rng.randint(3, 5)
    instance = efx.generate(family, agents=agents, goods=goods, edge_size=size, seed=rng.randrange(999))
    facts = efx.inspect(instance)
    assert (facts["agents"], facts["goods"]) == (agents, goods)
    assert facts["girth"] is None or facts["girth"] >= 4
    assert facts["guarantees"][family]["applies"]
