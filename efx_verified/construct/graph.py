"""An EFX allocation on any simple graph, after Christodoulou, Fiat, Koutsoupias and Sgouritsa.

Until the last step the bundles are a partial EFX orientation. An envied agent then holds one edge and has
one envier, so following enviers from her leads along a path to a non-envied agent, her top.
"""

from collections import defaultdict
from itertools import pairwise

from efx_verified.construct.holdings import Built, Rule, Run, Stuck
from efx_verified.construct.watchlist import WatchedHoldings
from efx_verified.model.preferences import Bundle

PICK = Rule("Step 1", "her best free edge")
GIVE_UP = Rule("Shift", "she makes way for her envier")
SHIFT = Rule("Shift", "the edge that she envied")
TAKE_FREE_EDGES = Rule("Step 2", "she prefers all her free edges")
TAKE_FROM_TOP = Rule("Step 3a", "her top's edge with her free edges")
SETTLE_FOR_FREE_EDGE = Rule("Step 3b", "her best free edge")
CROSS_OVER = Rule("Step 3c", "from the other endpoint's top")
ORIENT = Rule("Step 4a", "she is a non-envied endpoint")
PARK = Rule("Step 4b", "parked on an agent who is safe for every endpoint")


def allocate(run: Run, _root: int) -> Built:
    state = GraphOrientation(run)
    state.pick_best_goods(PICK)
    offer_free_edges(state)
    plan = ParkingPlan(state)
    if plan.stranded is not None:
        make_someone_safe(state, plan, plan.stranded)
        state.suspects.add(state.graph.vertices)  # someone's value may have fallen
        offer_free_edges(state)
        plan = ParkingPlan(state)
        if plan.stranded is not None:
            raise Stuck("after step 3 there is still an edge for which nobody is safe")
    for (agent, rule), goods in plan.goods.items():
        state.add_to_bundle(agent, tuple(goods), rule)
    return Built(state.bundles)


def offer_free_edges(state: "GraphOrientation") -> None:
    """Step 2: no envied agent prefers all her free edges to her own."""
    while (agent := state.next_suspect()) is not None:
        if state.envier_of(agent) is not None and state.wants(agent, free := state.free_goods_of(agent)):
            state.shift(state.path_to_top(agent))
            state.replace_bundle(agent, free, TAKE_FREE_EDGES)


def make_someone_safe(state: "GraphOrientation", plan: "ParkingPlan", stranded: int) -> None:
    """Step 3. It is reached only if step 2 did nothing, so every bundle is still a single edge."""
    paths = [state.path_to_top(agent) for agent in state.graph.edges[stranded]]
    for path in paths:
        agent, top = path[0], path[-1]
        if not plan.is_safe(top, agent):
            bundle = state.bundles[top] + state.free_goods_of(agent)
            state.shift(path)
            state.replace_bundle(agent, bundle, TAKE_FROM_TOP)
            return
    # Each top is safe for her own endpoint, so she holds an edge of the other one.
    path_i, path_j = paths
    i, j = path_i[0], path_j[0]
    for_j, for_i = state.bundles[path_i[-1]] + state.free_goods_of(j), state.bundles[path_j[-1]]
    free = [(good,) for good in state.free_goods_of(i)]
    best_free = free[next(state.run.preferences.best_first(i, free))]
    state.shift(path_i)
    if not state.prefers(i, for_i, best_free):
        state.replace_bundle(i, best_free, SETTLE_FOR_FREE_EDGE)
    else:
        state.shift(path_j)
        state.replace_bundle(i, for_i, CROSS_OVER)
        state.replace_bundle(j, for_j, CROSS_OVER)


class GraphOrientation(WatchedHoldings):
    def envier_of(self, agent: int) -> int | None:
        bundle = self.bundles[agent]
        if len(bundle) == 1:
            for other in self.graph.edges[bundle[0]]:
                if other != agent and self.wants(other, bundle):
                    return other
        return None

    def path_to_top(self, agent: int) -> list[int]:
        path = [agent]
        while (envier := self.envier_of(path[-1])) is not None:
            path.append(envier)
            if len(path) > len(self.bundles):
                raise Stuck("the envy graph has a cycle")
        return path

    def shift(self, path: list[int]) -> None:
        """Everyone on the path takes the edge that she envies. The first is left with nothing."""
        edges = [self.bundles[agent] for agent, _ in pairwise(path)]
        self.replace_bundle(path[0], (), GIVE_UP)
        for envier, edge in zip(path[1:], edges, strict=True):
            self.replace_bundle(envier, edge, SHIFT)


class ParkingPlan:
    """Step 4, decided from the state before any parking. `stranded` is an edge with nowhere to go."""

    def __init__(self, state: GraphOrientation) -> None:
        self._state = state
        self._envied = [state.envier_of(agent) is not None for agent in state.graph.vertices]
        self._views: dict[int, tuple[Bundle, dict[int, int]]] = {}
        self._safe: dict[tuple[int, int], bool] = {}
        self.goods: dict[tuple[int, Rule], list[int]] = defaultdict(list)
        self.stranded: int | None = None
        non_envied = [agent for agent in state.graph.vertices if not self._envied[agent]]
        for good in state.free_goods():
            state.run.deadline.check()
            ends = state.graph.edges[good]
            rule, taker = ORIENT, next((agent for agent in ends if not self._envied[agent]), None)
            if taker is None:
                rule, taker = (
                    PARK,
                    next((k for k in non_envied if all(self.is_safe(k, i) for i in ends)), None),
                )
            if taker is None:
                self.stranded = good
                return
            self.goods[taker, rule].append(good)

    def is_safe(self, keeper: int, agent: int) -> bool:
        """Whether the envied agent would not envy the keeper, even with all the agent's free edges."""
        state = self._state
        if agent not in self._views:
            edge_with = {state.holder[good]: good for good in state.graph.edges_at[agent]}
            self._views[agent] = state.free_goods_of(agent), edge_with
        free, edge_with = self._views[agent]
        if keeper not in edge_with:
            return True  # by step 2
        if (keeper, agent) not in self._safe:
            self._safe[keeper, agent] = not state.wants(agent, (edge_with[keeper], *free))
        return self._safe[keeper, agent]
