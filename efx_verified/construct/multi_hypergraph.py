"""Theorem 2: an EFX allocation on a multi-hypergraph of girth at least 4, by Algorithms 4-6."""

from collections import deque

from efx_verified.construct.holdings import Built, Rule, Run, Stuck
from efx_verified.construct.orientation import PartialOrientation
from efx_verified.construct.subroutines import minimal_envied_subset
from efx_verified.model.preferences import Bundle

TAKE_MINIMAL_SET = Rule("Algorithm 4, line 4", "a minimal envied set of one patch")
TAKE_FREE_GOODS = Rule("Algorithm 5, line 3", "she prefers all her free goods")
PARK_ON_J1 = Rule("Algorithm 6, line 5", "parked on j1")
PARK_ON_J2 = Rule("Algorithm 6, line 7", "parked on j2")
PARK_ON_ROOT = Rule("Algorithm 6, line 9", "parked on the root")


def allocate(run: Run, root: int) -> Built:
    state = PatchOrientation(run, root)
    orient(state)
    orientation = list(state.bundles)
    complete(state)
    return Built(state.bundles, orientation)


def offer_patches(state: "PatchOrientation") -> None:
    """Algorithm 4 (FixProp3Gen): reach Property (3)."""
    while (free := state.envied_free_part_of_a_patch()) is not None:
        subset = minimal_envied_subset(state, state.graph.edges[free[0]], free)
        taker = state.highest_agent_who_wants(subset)
        if taker is None:
            raise Stuck("nobody envies the result of Subroutine 7")
        state.replace_bundle(taker, subset, TAKE_MINIMAL_SET)


def orient(state: "PatchOrientation") -> None:
    """Algorithm 5: reach a partial orientation with Properties (1)-(4)."""
    offer_patches(state)
    while (agent := state.non_root_who_prefers_free_goods()) is not None:
        state.replace_bundle(agent, state.free_goods_of(agent), TAKE_FREE_GOODS)
        offer_patches(state)


def complete(state: PartialOrientation) -> None:
    """Algorithm 6: park the remaining goods on j1, j2 and the root."""
    root = state.root
    if state.bundles[root]:
        good = state.bundles[root][0]
        j1, j2 = parking_places(state, good)
        others = (agent for agent in state.graph.edges[good] if agent not in (j1, root))
        goods = {free for agent in others for free in state.free_goods_of(agent)}
        state.add_to_bundle(j1, tuple(sorted(goods)), PARK_ON_J1)
        state.add_to_bundle(j2, state.free_goods_of(j1), PARK_ON_J2)
    state.add_to_bundle(root, state.free_goods(), PARK_ON_ROOT)


def parking_places(state: PartialOrientation, good: int) -> tuple[int, int]:
    """Two endpoints who hold nothing of this good's patch. By Property (2) nobody envies them."""
    patches = state.graph.patches
    holders = {state.holder[other] for other in patches.goods[patches.of_good[good]]}
    places = [agent for agent in state.graph.edges[good] if agent not in holders]
    if len(places) < 2:
        raise Stuck("the root's patch has no two endpoints to serve as j1 and j2")
    return places[0], places[1]


class PatchOrientation(PartialOrientation):
    """Keeps a queue of the patches whose free part somebody may envy."""

    def __init__(self, run: Run, root: int) -> None:
        super().__init__(run, root)
        self._patches = run.graph.patches
        self._unsettled = deque(range(len(self._patches.goods)))
        self._is_unsettled = [True] * len(self._patches.goods)

    def highest_agent_who_wants(self, bundle: Bundle) -> int | None:
        """`bundle` is a non-empty part of one patch."""
        if len(bundle) == 1:
            return self.keenest_for(bundle[0])
        endpoints = sorted(self.graph.edges[bundle[0]], key=self.label.__getitem__, reverse=True)
        return next((agent for agent in endpoints if self.wants(agent, bundle)), None)

    def envied_free_part_of_a_patch(self) -> Bundle | None:
        """The paper's U_e(X), for an edge e at which Property (3) fails."""
        while self._unsettled:
            patch = self._patches.goods[self._unsettled[0]]
            self.run.spend(len(patch))
            free = self.free_among(patch)
            if free and self.highest_agent_who_wants(free) is not None:
                return free
            self._is_unsettled[self._unsettled.popleft()] = False
        return None

    def replace_bundle(self, agent: int, bundle: Bundle, rule: Rule) -> Bundle:
        released = super().replace_bundle(agent, bundle, rule)
        for good in released:
            patch = self._patches.of_good[good]
            if not self._is_unsettled[patch]:
                self._is_unsettled[patch] = True
                self._unsettled.append(patch)
        return released

    def non_root_who_prefers_free_goods(self) -> int | None:
        while (agent := self.next_suspect()) is not None:
            if agent != self.root and self.wants(agent, self.free_goods_of(agent)):
                return agent
        return None
