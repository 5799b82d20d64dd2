"""A partial EFX allocation of any instance, after Chaudhury, Kavitha, Mehlhorn and Sgouritsa.

Nobody envies the pool of free goods, and it has fewer goods than there are non-envied agents, or sources.
Each step raises someone's value and lowers nobody's, or shrinks the pool.
"""

from collections.abc import Iterable

from efx_verified.construct.holdings import Built, Holdings, Rule, Run, Stuck
from efx_verified.construct.subroutines import minimal_envied_subset
from efx_verified.model.preferences import Bundle

GIVE_UP = Rule("Exchange", "she is about to get something better")
ROTATE = Rule("Step 1", "along an envy cycle")
ADD = Rule("Step 2", "this keeps EFX")
TAKE_FROM_POOL = Rule("Step 3", "a minimal envied part of the pool")
CASCADE = Rule("Step 5", "along a cycle of sources")


def allocate(run: Run, _root: int) -> Built:
    state = Charity(run)
    while True:
        parent = remove_envy_cycles(state)
        sources = {agent: None for agent in state.graph.vertices if agent not in parent}
        if add_pool_goods(state, sources, True) or offer_pool(state) or add_pool_goods(state, sources, False):
            continue
        pool = state.free_goods()
        if not pool or len(pool) < len(sources):
            return Built(state.bundles)
        cascade(state, parent, next(iter(sources)), list(pool))


def remove_envy_cycles(state: "Charity") -> dict[int, int]:
    """Step 1. Returns one envier of each envied agent, her parent in a forest whose roots are the sources."""
    while True:
        parent = {
            agent: envier
            for agent, bundle in enumerate(state.bundles)
            if (envier := state.envier_of(bundle, holder=agent)) is not None
        }
        reached_from: dict[int, int] = {}
        rotation: dict[int, Bundle] = {}
        for start in parent:
            agent = start
            while agent in parent and agent not in reached_from:
                reached_from[agent], agent = start, parent[agent]
            while reached_from.get(agent) == start and parent[agent] not in rotation:
                rotation[parent[agent]], agent = state.bundles[agent], parent[agent]
        if not rotation:
            return parent
        state.exchange(rotation, ROTATE)


def add_pool_goods(state: "Charity", sources: dict[int, None], endpoints_only: bool) -> bool:
    """Step 2, for each pool good in turn. Only a source can take one."""
    added = False
    for good in state.free_goods():
        for agent in filter(sources.__contains__, state.graph.edges[good]) if endpoints_only else sources:
            if state.keeps_efx(agent, good):
                state.add_to_bundle(agent, (good,), ADD)
                added = True
                break
    return added


def offer_pool(state: "Charity") -> bool:
    """Step 3, for each agent in turn. Her part of the pool is her free edges."""
    taken = False
    for agent in state.graph.vertices:
        if state.wants(agent, free := state.free_goods_of(agent)):
            subset, taker = state.minimal(free)
            state.replace_bundle(taker, subset, TAKE_FROM_POOL)
            taken = True
    return taken


def cascade(state: "Charity", parent: dict[int, int], source: int, pool: list[int]) -> None:
    """Step 5: each source's bundle, with a pool good, pays for an agent below the next source."""
    offers: dict[int, tuple[dict[int, Bundle], int]] = {}
    while source not in offers:
        subset, agent = state.minimal((*state.bundles[source], pool.pop()))
        gains = {agent: subset}
        while agent in parent:
            gains[parent[agent]], agent = state.bundles[agent], parent[agent]
        offers[source], source = (gains, agent), agent
    on_cycle: dict[int, Bundle] = {}
    while source in offers:
        gains, source = offers.pop(source)
        on_cycle |= gains
    state.exchange(on_cycle, CASCADE)


class Charity(Holdings):
    def _interested_in(self, goods: Iterable[int]) -> list[int]:
        self.run.deadline.check()
        return sorted(set[int]().union(*[self.graph.edges[good] for good in goods]))

    def envier_of(self, bundle: Bundle, holder: int | None = None) -> int | None:
        return next((i for i in self._interested_in(bundle) if i != holder and self.wants(i, bundle)), None)

    def keeps_efx(self, agent: int, good: int) -> bool:
        bundle, pare = (*self.bundles[agent], good), self.run.preferences.pare
        return len(bundle) == 1 or not any(
            other != agent
            and self.wants(other, bundle)
            and pare(other, bundle, self.bundles[other]) != bundle
            for other in self._interested_in(bundle)
        )

    def minimal(self, goods: Bundle) -> tuple[Bundle, int]:
        """A minimal envied subset, and an agent who envies it."""
        subset = minimal_envied_subset(self, self._interested_in(goods), goods)
        if (envier := self.envier_of(subset)) is None:
            raise Stuck("nobody envies a minimal envied set")
        return subset, envier

    def exchange(self, bundles: dict[int, Bundle], rule: Rule) -> None:
        """Give out all these bundles at once."""
        for agent in bundles:
            if self.bundles[agent]:
                self.replace_bundle(agent, (), GIVE_UP)
        for agent, bundle in bundles.items():
            self.replace_bundle(agent, bundle, rule)
