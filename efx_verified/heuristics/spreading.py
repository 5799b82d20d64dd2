"""Spreads the goods that nobody values over those whom nobody envies. That keeps EFX and every value."""

from heapq import heapify, heapreplace

from efx_verified.heuristics.states.sparse import EnvyGraph
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules


def spread_unwanted(instance: Instance, bundles: Bundles, orientation: bool) -> Bundles:
    wanted = instance.trimmed.graph.edges
    if all(wanted):
        return bundles
    unwanted = sorted(good for bundle in bundles for good in bundle if not wanted[good])
    kept = [[good for good in bundle if wanted[good]] for bundle in bundles]
    enviers = EnvyGraph(Rules(instance), kept).enviers
    counts = [[0, len(bundle), agent] for agent, bundle in enumerate(kept)]
    # Nobody envies those who held such goods, so each has somewhere to go.
    queue = [count for count in counts if not enviers[count[2]]]
    heapify(queue)
    for good in unwanted:
        ends = instance.graph.edges[good]
        count = min(counts[agent] for agent in ends if not enviers[agent]) if orientation else queue[0]
        kept[count[2]].append(good)
        count[0] += 1
        if not orientation:
            heapreplace(queue, count)
    return kept
