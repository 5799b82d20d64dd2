"""Agents take their best goods in turns, in proportion to their shares. That is EF1, or close."""

import random
from heapq import heapify, heappop, heapreplace

from efx_verified.model.counts import FREE
from efx_verified.model.rules import Rules


def pick_in_turns(rules: Rules, orientation: bool, rng: random.Random) -> list[set[int]]:
    """Bundles within every upper bound. Under constraints, goods of no value are taken to meet lower ones."""
    graph = rules.instance.graph
    tally = rules.tally([rules.pins(agent) for agent in graph.vertices])
    seats = enumerate(rules.seats if rules.terms.constrained else ())
    lacking = {good: None for good, (least, _) in seats if least > len(tally.holders[good])}

    def take(agent: int, good: int) -> bool:
        if (
            good in tally.bundles[agent]
            or tally.full(agent, good)
            or (orientation and agent not in graph.edges[good])
        ):
            return False
        tally.move(change := [(good, FREE, agent)], tally.steps(change))
        if len(tally.holders[good]) >= rules.seats[good][0]:
            lacking.pop(good, None)
        return True

    rows = [tally.weights(agent) for agent in graph.vertices]
    for good, ends in enumerate(graph.edges if rules.chores else ()):
        unbothered = [
            agent for agent in (ends if orientation else graph.vertices) if not rows[agent].get(good)
        ]
        if unbothered:
            take(min(unbothered, key=lambda agent: len(tally.bundles[agent]) / rules.shares[agent]), good)
    wishes = [
        iter(sorted(filter(row.__getitem__, row), key=row.__getitem__, reverse=not rules.chores))
        for row in rows
    ]
    top, turns = max(rules.shares, default=1), [(0.0, rng.random(), agent) for agent in graph.vertices]
    heapify(turns)
    while turns:
        time, lot, agent = turns[0]
        has_room = len(tally.bundles[agent]) < rules.loads[agent][1]
        if has_room and any(take(agent, good) for goods in (wishes[agent], lacking) for good in goods):
            heapreplace(turns, (time + 1 / max(rules.shares[agent] / top, 1e-18), lot, agent))
        else:
            heappop(turns)
    return tally.bundles
