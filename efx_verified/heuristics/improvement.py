"""Raises the Nash welfare of a fair allocation, by whichever means suit the size of the instance."""

import random
from contextlib import suppress

from efx_verified.heuristics.local_search import LocalSearch
from efx_verified.heuristics.loop import Plan, Search
from efx_verified.heuristics.moves.sweeping import Sweep
from efx_verified.heuristics.objectives import Nash
from efx_verified.heuristics.setup import grid_of, search_of, state_of
from efx_verified.heuristics.starting.envy_cycles import by_envy_cycles
from efx_verified.heuristics.starting.matching import first_goods
from efx_verified.heuristics.states.sparse import EnvyGraph
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules
from efx_verified.model.standing import standings
from efx_verified.model.welfare import Score, nash
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline, progress

_CLIMB = Plan(0, temperatures=(0, 0), prices=(1e12, 1e12), left_out=1e6)
_CLIMB_WORK, _CLIMB_WORK_PER_GOOD, _MOST_CLIMB_WORK = 1.5e6, 150, 7e6

# Sizes are in pairs of a good and one of its endpoints.
_MOST_MATCHED, _MOST_ANNEALED, _MOST_UNREPAIRED = 500_000, 5000, 500
_WORK_PER_PAIR, _MOST_WORK = 3500, 1.3e6
_ROUND_PER_PAIR, _SHORTEST_ROUND = 130, 9000
_HOT, _WARM, _COLD = 0.25, 0.1, 0.008  # in the logarithm of the product of values
_FRESH = 0.6  # of the rounds; the others start from the best so far
_PRICES = (0.3, 0.5, 0.3, 1.0)  # of envy, in one round after another
_REPAIR = Plan(0, (0.003, 0.0005), (0.1, 5), fee=0.01, growth=8, left_out=50, overtime=1)
_REPAIR_WORK_PER_GOOD, _MOST_REPAIR_WORK = 2500, 3e6


def improve(
    instance: Instance, bundles: Bundles, orientation: bool, deadline: Deadline, envy_free: bool = False
) -> tuple[Bundles, int]:
    """By changes that each keep fairness. Returns the bundles and the number of changes."""
    progress.info("improving the allocation")
    if not deadline.remaining():
        return bundles, 0
    rules = Rules(instance)
    if sum(map(len, bundles)) == len(instance.goods) and (grid := grid_of(rules, orientation)):
        envy_free = not any(standing.envied for standing in standings(rules, bundles))
        search = search_of(Nash(state_of(rules, grid, bundles, orientation, envy_free)), random.Random(0))
    else:
        graph = EnvyGraph(rules, bundles, orientation, envy_free)
        search = Search(Nash(graph), Sweep(graph))
    work = min(_MOST_CLIMB_WORK, _CLIMB_WORK + _CLIMB_WORK_PER_GOOD * len(instance.goods))
    search.run(_CLIMB._replace(work=work), deadline)
    return search.state.bundles, search.changes


def explore(
    instance: Instance, bundles: Bundles, orientation: bool, seed: int, deadline: Deadline
) -> Bundles:
    """Beyond single moves, by annealing. Never worse than `bundles`."""
    if _pairs(instance) > _MOST_ANNEALED:
        return bundles
    annealed = anneal(instance, bundles, orientation, seed, deadline) or bundles
    return max(bundles, annealed, key=lambda found: _score(instance, found))


def without_envy(
    instance: Instance, bundles: Bundles, orientation: bool, seed: int, deadline: Deadline
) -> Bundles | None:
    """The best envy-free allocation that annealing meets, if any. In a large instance, repairs come first."""
    if (pairs := _pairs(instance)) > _MOST_UNREPAIRED:
        with suppress(UndecidedError):
            local = LocalSearch(instance, orientation, seed, deadline, bundles, envy_free=True)
            if local.advance(3e5 / (20 * (1000 + len(instance.goods)) + pairs), deadline):
                bundles = local.bundles
    return anneal(instance, bundles, orientation, seed, deadline, envy_free=True)


def repaired(instance: Instance, bundles: Bundles, seed: int, deadline: Deadline) -> Bundles | None:
    """A fair allocation near a complete one of high welfare, if a fixed effort finds one."""
    rules = Rules(instance)
    search = search_of(Nash(state_of(rules, grid_of(rules, False), bundles, False)), random.Random(seed))
    work = min(_MOST_REPAIR_WORK, _REPAIR_WORK_PER_GOOD * len(instance.goods))
    search.run(_REPAIR._replace(work=work), deadline)
    return improve(instance, search.best, False, deadline)[0] if search.is_fair else None


def _pairs(instance: Instance) -> int:
    return sum(map(len, instance.graph.edges_at))


def _score(instance: Instance, bundles: Bundles) -> Score:
    return nash([instance.worth(agent, bundle) for agent, bundle in enumerate(bundles)])


def including_more(
    instance: Instance, bundles: Bundles, orientation: bool, seed: int, deadline: Deadline
) -> Bundles:
    """Other bundles, if someone has nothing and a start from a matching does better."""
    if _pairs(instance) > _MOST_MATCHED or sum(map(len, bundles)) < len(instance.goods):
        return bundles
    score, valued = _score(instance, bundles), [v.valued_goods() for v in instance.valuations]
    if score[0] < min(sum(map(bool, valued)), len(set[int]().union(*valued))):
        with suppress(UndecidedError):
            local = LocalSearch(instance, orientation, seed, deadline, first_goods(instance))
            if local.advance(1500 / (1000 + len(instance.goods)), deadline):
                other = improve(instance, local.bundles, orientation, deadline)[0]
                return other if _score(instance, other) > score else bundles
    return bundles


def anneal(
    instance: Instance,
    bundles: Bundles,
    orientation: bool,
    seed: int,
    deadline: Deadline,
    envy_free: bool = False,
) -> Bundles | None:
    """Who gets the dearest goods hardly changes by small steps, so early rounds draw that anew."""
    progress.info("annealing the allocation")
    rules, rng, pairs = Rules(instance), random.Random(seed), _pairs(instance)
    work, length = min(_MOST_WORK, _WORK_PER_PAIR * pairs), max(_SHORTEST_ROUND, _ROUND_PER_PAIR * pairs)
    # With too little work for several fresh starts, it stays near the one that it was given.
    rounds = int(work // length) if work >= len(_PRICES) * length else 1
    may_redraw = not (orientation or instance.terms) and sum(map(len, bundles)) == len(instance.goods)
    best, grid = None, grid_of(rules, orientation)
    for number in range(rounds):
        is_polish = number >= int(_FRESH * rounds)
        if number and may_redraw and not (is_polish and best):
            bundles = by_envy_cycles(rules, (), Deadline(), rng).bundles
        elif best:
            bundles = best.best
        search = search_of(Nash(state_of(rules, grid, bundles, orientation, envy_free)), rng)
        price = _PRICES[number % len(_PRICES)] * (6 if rounds == 1 else 1) * (3 if envy_free else 1)
        search.run(
            Plan(work / rounds, (_WARM if is_polish else _HOT, _COLD), (price, price), fee=0.01), deadline
        )
        if search.is_fair and (best is None or search.rank < best.rank):
            best = search
        if not deadline.remaining():
            break
    if best is None or instance.terms:
        return None if best is None else best.best
    return improve(instance, best.best, orientation, deadline, envy_free)[0]
