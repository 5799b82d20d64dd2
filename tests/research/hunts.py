"""Shapes to hunt on, and the definitions to hold a hunt to."""

from itertools import product

from efx_verified.formats.graphs import shape_of

import naive

DIAMOND = "ab ac bc bd cd"


def shape(edges):
    """From words such as "ab abc", with a letter for each endpoint."""
    return shape_of(sorted(set(edges) - {" "}), edges.split()).instance()


def hyperedges(edges):
    return "\n".join(map(" ".join, edges.split()))


def allocations(document, orientation=False, leftover=0):
    agents, goods = document["agents"], document["goods"]
    for holders in product(*([*(ends if orientation else agents), None] for ends in goods.values())):
        if holders.count(None) <= leftover:
            yield {i: [g for g, holder in zip(goods, holders, strict=True) if holder == i] for i in agents}


def fair_allocations(document, orientation=False, leftover=0):
    return (one for one in allocations(document, orientation, leftover) if naive.is_efx(document, one))
