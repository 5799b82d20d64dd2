"""Picks the state and the moves that suit an instance. NumPy is loaded only for a table."""

import random
from typing import TYPE_CHECKING, Any, cast

from efx_verified.heuristics.loop import Search
from efx_verified.heuristics.moves.sampling import Sampler
from efx_verified.heuristics.objectives import Objective
from efx_verified.heuristics.scale import Grid, Scale
from efx_verified.heuristics.states.base import State
from efx_verified.heuristics.states.sparse import EnvyGraph
from efx_verified.model.instance import Bundles
from efx_verified.model.rules import Rules

if TYPE_CHECKING:
    from efx_verified.heuristics.states.dense import Table

_MOST_AGENTS = 6000  # a table of agents by agents must fit in memory
_FEWEST_CELLS = 400


def grid_of(rules: Rules, orientation: bool, scale: Scale | None = None) -> Grid | None:
    """None if the sparse state is the one to use."""
    instance, agents = rules.instance, len(rules.instance.agents)
    if orientation or agents > _MOST_AGENTS:
        return None
    if rules.terms:
        return (scale or Scale(instance)).grid if agents * len(instance.goods) >= _FEWEST_CELLS else None
    return None if instance.matrix is None else Grid(instance.matrix, [0] * agents)


def state_of(
    rules: Rules,
    grid: Grid | None,
    bundles: Bundles,
    orientation: bool,
    envy_free: bool = False,
    gravity: float = 0,
) -> State:
    if grid is None:
        state: State = EnvyGraph(rules, bundles, orientation, envy_free)
    else:
        from efx_verified.heuristics.states.dense import Table

        state = Table(rules, grid, bundles, envy_free)
    state.gravity = gravity
    state.take_stock()
    return state


def search_of(objective: Objective, rng: random.Random, regret: Any = None) -> Search:
    if isinstance(state := objective.state, EnvyGraph):
        return Search(objective, Sampler(objective, rng))
    from efx_verified.heuristics.moves.batches import Batches

    return Search(objective, Batches(cast("Table", state), objective, regret, rng))
