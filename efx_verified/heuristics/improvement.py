"""Raises the Nash welfare of a fair allocation, by whichever means suit the size of the instance."""

from contextlib import suppress

from efx_verified.heuristics.climbing import climb
from efx_verified.heuristics.dense import DenseTable
from efx_verified.heuristics.envy_graph import EnvyGraph
from efx_verified.heuristics.local_search import LocalSearch
from efx_verified.heuristics.matching import first_goods
from efx_verified.heuristics.welfare_annealing import WelfareAnnealer
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.welfare import Score, nash
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline, progress

# Sizes are in pairs of a good and one of its endpoints.
_MOST_MATCHED = 500_000
_MOST_ANNEALED = 5000
_WORK_PER_PAIR, _MOST_WORK = 800, 300_000
_REPAIRS = 3000
_MOST_UNREPAIRED, _REPAIR_WORK = 500, 600_000


def improve(
    instance: Instance, bundles: Bundles, orientation: bool, deadline: Deadline
) -> tuple[Bundles, int]:
    """By single moves and swaps. Returns the bundles and the number of changes."""
    progress.info("improving the allocation")
    if not deadline.remaining():
        return bundles, 0
    is_complete = sum(map(len, bundles)) == len(instance.goods)
    if is_complete and not orientation and (table := DenseTable.of(instance, deadline)):
        table.load(bundles)
        changes = table.improve(envy_free=table.is_fair(envy_free=True))
        return table.bundles, changes
    state = EnvyGraph(instance, bundles)
    return state.bundles, climb(state, orientation, deadline)


def explore(
    instance: Instance, bundles: Bundles, orientation: bool, seed: int, deadline: Deadline
) -> Bundles:
    """Beyond single moves: a start that leaves nobody out, and annealing. Never worse than `bundles`."""
    pairs = _pairs(instance)
    bundles = including_more(instance, bundles, orientation, seed, deadline)
    if pairs > _MOST_ANNEALED:
        return bundles
    return _annealed(EnvyGraph(instance, bundles), pairs, orientation, seed, deadline) or bundles


def without_envy(
    instance: Instance, bundles: Bundles, orientation: bool, seed: int, deadline: Deadline
) -> Bundles | None:
    """The best envy-free allocation that annealing meets, if any. In a large instance, repairs come first."""
    if (pairs := _pairs(instance)) > _MOST_UNREPAIRED:
        with suppress(UndecidedError):
            local = LocalSearch(instance, orientation, seed, deadline, bundles, envy_free=True)
            if local.advance(_REPAIR_WORK // (20 + pairs // len(instance.goods))):
                bundles = local.bundles
    return _annealed(EnvyGraph(instance, bundles, envy_free=True), pairs, orientation, seed, deadline)


def _pairs(instance: Instance) -> int:
    return sum(map(len, instance.graph.edges_at))


def _score(instance: Instance, bundles: Bundles) -> Score:
    return nash([instance.worth(agent, bundle) for agent, bundle in enumerate(bundles)])


def including_more(
    instance: Instance, bundles: Bundles, orientation: bool, seed: int, deadline: Deadline
) -> Bundles:
    """Other bundles, if someone has nothing and a start from a matching does better. It heeds conflicts."""
    if _pairs(instance) > _MOST_MATCHED or sum(map(len, bundles)) < len(instance.goods):
        return bundles
    score, valued = _score(instance, bundles), [v.valued_goods() for v in instance.valuations]
    if score[0] < min(sum(map(bool, valued)), len(set[int]().union(*valued))):
        with suppress(UndecidedError):
            local = LocalSearch(instance, orientation, seed, deadline, first_goods(instance))
            if local.advance(_REPAIRS):
                other = improve(instance, local.bundles, orientation, deadline)[0]
                return other if _score(instance, other) > score else bundles
    return bundles


def _annealed(
    state: EnvyGraph, pairs: int, orientation: bool, seed: int, deadline: Deadline
) -> Bundles | None:
    progress.info("annealing the allocation")
    annealer = WelfareAnnealer(state, orientation, seed, deadline)
    with suppress(UndecidedError):
        annealer.run(min(_MOST_WORK, _WORK_PER_PAIR * pairs))
    if annealer.best is None:
        return None
    annealer.return_to_best()
    climb(state, orientation, deadline)
    return state.bundles
