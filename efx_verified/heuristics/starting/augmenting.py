"""Meets the lower bounds on seats and loads by augmenting paths, or finds the cut that shows why none can."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from efx_verified.model.refutation import Cut
from efx_verified.model.rules import Rules


class _Side(NamedTuple):
    """The goods or the agents."""

    name: str
    bounds: Sequence[tuple[int, int]]
    partners: list[set[int]]
    adjacent: Sequence[Sequence[int]]


def meet_lower_bounds(
    rules: Rules, bundles: list[set[int]], orientation: bool, avoid_clashes: bool = False
) -> Cut | None:
    """Add to bundles that are within every upper bound. With `avoid_clashes`, a cut proves nothing."""

    def barred(agent: int, good: int) -> bool:
        return good in rules.conflicts(agent) or (
            avoid_clashes and bool(rules.clashing(good) & bundles[agent])
        )

    graph = rules.instance.graph
    goods = _Side("goods", rules.seats, list(map(set, rules.holders(bundles))), graph.edges)
    agents = _Side("agents", rules.loads, bundles, graph.edges_at)
    for side, across in ((goods, agents), (agents, goods)):
        if sum(least for least, _ in side.bounds) > sum(
            min(most, len(side.bounds)) for _, most in across.bounds
        ):
            return Cut(side.name, tuple(range(len(side.bounds))))
    return _fill(goods, agents, orientation, lambda good, agent: barred(agent, good)) or _fill(
        agents, goods, orientation, barred
    )


def _fill(side: _Side, across: _Side, orientation: bool, barred: Callable[[int, int], bool]) -> Cut | None:
    """No count across ever falls. Those from whom no path leads on stay stuck, and together are the cut."""
    stuck: set[int] = set()
    alive = set(range(len(across.bounds)))
    for member, (least, _) in enumerate(side.bounds):
        while len(side.partners[member]) < least and member not in stuck:
            reached, crossed = _augment(member, side, across, alive, stuck, orientation, barred)
            stuck.update(reached)
            alive.difference_update(crossed)
    return Cut(side.name, tuple(sorted(stuck))) if stuck else None


def _augment(
    start: int,
    side: _Side,
    across: _Side,
    alive: set[int],
    stuck: set[int],
    orientation: bool,
    barred: Callable[[int, int], bool],
) -> tuple[Collection[int], Collection[int]]:
    """Give `start` one more partner, and return nothing; or return what was reached on each side."""
    gives_up: dict[int, int | None] = {start: None}  # for each member, the partner that it would pass on
    takes: dict[int, int] = {}  # for each partner, the member that would take it

    def flip(partner: int | None) -> None:
        while partner is not None:
            member = takes[partner]
            _toggle(side, across, member, partner)
            if (partner := gives_up[member]) is not None:
                _toggle(side, across, member, partner)

    queue, unseen = [start], alive
    for member in queue:
        passed_over = []
        for partner in side.adjacent[member] if orientation else unseen:
            if partner in takes or partner not in alive:
                continue
            if partner in side.partners[member] or barred(member, partner):
                passed_over.append(partner)
                continue
            takes[partner] = member
            if len(across.partners[partner]) < across.bounds[partner][1]:
                flip(partner)
                return (), ()
            for other in across.partners[partner]:
                if len(side.partners[other]) > side.bounds[other][0]:
                    _toggle(side, across, other, partner)
                    flip(partner)
                    return (), ()
                if other not in gives_up and other not in stuck:
                    gives_up[other] = partner
                    queue.append(other)
        unseen = set(passed_over)
    return gives_up, takes


def _toggle(side: _Side, across: _Side, member: int, partner: int) -> None:
    side.partners[member] ^= {partner}
    across.partners[partner] ^= {member}
