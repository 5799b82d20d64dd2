"""The highest Nash welfare where goods are too few for anyone to get two, in exact arithmetic."""

from fractions import Fraction

from efx_verified.model.numbers import from_units
from efx_verified.search.optimising.incumbent import Incumbent
from efx_verified.support.runtime import Deadline

_Worth = dict[tuple[int, int], Fraction]  # of a good to an agent, if it is positive


def is_one_each(best: Incumbent) -> bool:
    """Whether each good is the only one of someone who values it. Any rival that serves as many is so too."""
    problem = best.problem
    if best.objective != "nash" or best.envy_free or best.earlier or problem.leftover or not problem.is_plain:
        return False
    return sum(map(bool, best.values_in(best.holders))) == len(problem.instance.goods)


def match_best(best: Incumbent, deadline: Deadline) -> None:
    """Passes goods round cycles of agents while that raises the product. Every step is EFX."""
    problem = best.problem
    worth = {
        (good, agent): Fraction(from_units(value, valuation.scale))
        for agent, valuation in enumerate(problem.instance.valuations)
        for good in problem.instance.graph.edges_at[agent]
        if (value := valuation.value((good,)))
    }
    held = [bundle[0] if bundle else None for bundle in map(list, problem.bundles(best.holders))]
    while cycle := _gainful_cycle(worth, held, deadline):
        before = held.copy()
        for taker, giver in cycle.items():
            held[taker] = before[giver]
        best.offer(problem.holders([[] if good is None else [good] for good in held]))


def _gainful_cycle(worth: _Worth, held: list[int | None], deadline: Deadline) -> dict[int, int]:
    """Bellman and Ford's search, with products for sums. Maps each taker to her giver."""
    agents = range(len(held))
    passes = [
        (giver, taker, Fraction(1) if good is None else worth[good, taker] / worth[good, giver])
        for giver, good in enumerate(held)
        for taker in agents
        if (held[taker] is not None if good is None else (good, taker) in worth)
    ]
    gains, givers = [Fraction(1)] * len(held), dict[int, int]()
    while True:
        deadline.check()
        last = None
        for giver, taker, factor in passes:
            if (gain := gains[giver] * factor) > gains[taker]:
                gains[taker], givers[taker], last = gain, giver, taker
        if last is None:
            return {}
        for _ in agents:
            last = givers.get(last, -1)
        if last >= 0:
            cycle = dict[int, int]()
            while last not in cycle:
                cycle[last] = givers[last]
                last = givers[last]
            return cycle
