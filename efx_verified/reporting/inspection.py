"""The structure of an instance, and the guarantees that cover it."""

from typing import Any

from efx_verified.certifying.certificate import cut_json
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.construct.hypotheses import with_goods
from efx_verified.heuristics.starting.starts import Starts
from efx_verified.model.cycles import shortest_cycle
from efx_verified.model.instance import Instance
from efx_verified.model.refutation import Cut
from efx_verified.model.rules import Rules
from efx_verified.reporting.words import describe_terms, obstacle_of_cut
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT, Deadline, progress


def inspect(instance: Instance) -> dict[str, Any]:
    """Sizes, the girth with a shortest cycle, and each guarantee's root or obstacle, as JSON data.

    The girth is the paper's: that of Berge cycles once repeated edges are removed. It is None if there
    is no cycle.
    """
    progress.info("measuring the girth")
    graph, patches = instance.graph, instance.graph.patches
    cycle = shortest_cycle(patches.graph)
    return {
        "agents": len(instance.agents),
        "goods": len(instance.goods),
        "valuation_kinds": sorted({valuation.kind for valuation in instance.valuations}),
        "patches": len(patches.goods),
        "largest_edge": max(map(len, graph.edges), default=0),
        "largest_multiplicity": max(map(len, patches.goods), default=0),
        "largest_degree": max(map(len, graph.edges_at), default=0),
        "goods_without_endpoints": graph.edges.count(()),
        "agents_without_edges": sum(not edges for edges in graph.edges_at),
        "girth": cycle and len(cycle.edges),
        "shortest_cycle": cycle
        and {
            "agents": [instance.agents[agent] for agent in cycle.vertices],
            "goods": [instance.goods[good] for good in with_goods(cycle, patches.goods).edges],
        },
        "guarantees": {name: _coverage(instance, name) for name in GUARANTEES},
        **({"layout": instance.layout | {"checks": instance.doubts}} if instance.layout else {}),
        **({"terms": about_terms(instance)} if instance.terms else {}),
    }


def about_terms(instance: Instance) -> dict[str, Any]:
    """`feasible` is None where clashes or quotas leave that to a search."""
    rules = Rules(instance)
    facts: dict[str, Any] = {
        "fields": instance.terms.stated,
        "described": describe_terms(instance),
        "feasible": True,
    }
    if not instance.terms.constrained:
        return facts
    first = Starts(rules, False, 0, Deadline()).first
    if instance.terms.format == 3:
        from efx_verified.search.refuting.counting import start_or_cut

        start = start_or_cut(first, rules, False, Deadline(DEFAULT_TIME_LIMIT))
    else:
        start = first()
    if isinstance(start, Cut):
        cut = cut_json(instance, start)
        words, advice = obstacle_of_cut(instance, cut, False)
        return facts | {"feasible": False, "cut": cut, "obstacle": words, "advice": advice}
    return facts if start is not None else facts | {"feasible": None}


def _coverage(instance: Instance, name: str) -> dict[str, Any]:
    guarantee = GUARANTEES[name]
    progress.info("testing the hypotheses of %s", guarantee.title)
    if instance.terms:
        return {"applies": False, "obstacle": f"it does not cover {instance.terms}"}
    obstacle = ""
    for shape in dict.fromkeys([instance, instance.trimmed]):
        try:
            root = guarantee.admit(shape, None, Deadline())
        except NotApplicableError as error:
            obstacle = obstacle or str(error)
        else:
            coverage = {"applies": True, "after_dropping_endpoints": shape is not instance}
            return coverage | ({"root": instance.agents[root]} if guarantee.theorem else {})
    return {"applies": False, "obstacle": obstacle}
