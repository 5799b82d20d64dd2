"""Theorem 1: an EFX allocation on a hypergraph of girth at least 4, by Algorithms 1-3."""

from collections import defaultdict, deque
from collections.abc import Iterable
from heapq import heappop, heappush

from efx_verified.construct.holdings import Built, Rule, Run
from efx_verified.construct.orientation import PartialOrientation
from efx_verified.model.preferences import Bundle

TAKE_BEST_GOOD = Rule("Algorithm 1, line 3", "her best free good")
TAKE_FREE_GOODS = Rule("Algorithm 2, line 4", "she is envied and prefers all her free goods")
ORIENT_LEFTOVERS = Rule("Algorithm 3, line 2", "she is a non-envied endpoint")
PARK_ON_ROOT = Rule("Algorithm 3, line 4", "parked on the root")


def allocate(run: Run, root: int) -> Built:
    state = EdgeOrientation(run, root)
    orient(state)
    orientation = list(state.bundles)
    complete(state)
    return Built(state.bundles, orientation)


def offer_single_goods(state: "EdgeOrientation") -> None:
    """Algorithm 1 (FixProp3): reach Property (3)."""
    while (choice := state.highest_agent_with_a_better_free_good()) is not None:
        agent, good = choice
        state.replace_bundle(agent, (good,), TAKE_BEST_GOOD)


def orient(state: "EdgeOrientation") -> None:
    """Algorithm 2: reach a partial orientation with Properties (1)-(4)."""
    offer_single_goods(state)
    while (agent := state.envied_agent_who_prefers_free_goods()) is not None:
        state.replace_bundle(agent, state.free_goods_of(agent), TAKE_FREE_GOODS)
        offer_single_goods(state)


def complete(state: "EdgeOrientation") -> None:
    """Algorithm 3: allocate the remaining goods without creating envy."""
    candidates = deque(state.graph.vertices)
    envied_by = defaultdict(list)
    while candidates:
        agent = candidates.popleft()
        if not (free := state.free_goods_of(agent)):
            continue
        if (envier := state.envier_of(agent)) is not None:
            envied_by[envier].append(agent)
        else:
            state.add_to_bundle(agent, free, ORIENT_LEFTOVERS)
            candidates += envied_by.pop(agent, ())  # she may no longer envy them
    state.add_to_bundle(state.root, state.free_goods(), PARK_ON_ROOT)


class EdgeOrientation(PartialOrientation):
    """Each released good is on offer to one endpoint: the highest who has not declined it.

    So Algorithm 1 looks at each pair of a good and an endpoint at most twice, over the whole run.
    """

    def __init__(self, run: Run, root: int) -> None:
        super().__init__(run, root)
        self._newcomers = reversed(self.by_label)  # at the start, everyone is offered all her free goods
        self._offers: dict[int, list[int]] = {}
        self._offered_labels: list[int] = []  # negated, for a max-heap

    def _offer(self, goods: Iterable[int]) -> None:
        queues, undecided, offers = self._queues, self._undecided, self._offers
        for good in goods:
            if remaining := undecided[good]:
                agent = queues[good][remaining - 1]
                if agent not in offers:
                    offers[agent] = []
                    heappush(self._offered_labels, -self.label[agent])
                offers[agent].append(good)

    def highest_agent_with_a_better_free_good(self) -> tuple[int, int] | None:
        """That agent and her best free good, which the caller must give her."""
        undecided, best_improvement = self._undecided, self.run.preferences.best_improvement
        for agent in self._newcomers:
            if (best := best_improvement(agent, self.free_goods_of(agent), ())) is not None:
                undecided[best] = self._queues[best].index(agent)  # those above her have passed it over
                return agent, best
        while self._offered_labels:
            agent = self.by_label[-heappop(self._offered_labels)]
            offers = sorted(self._offers.pop(agent))
            best = best_improvement(agent, offers, self.bundles[agent])
            for good in offers:
                undecided[good] -= 1
            if best is None:
                self._offer(offers)
            else:
                offers.remove(best)
                self._offer(offers)
                return agent, best
        return None

    def replace_bundle(self, agent: int, bundle: Bundle, rule: Rule) -> Bundle:
        released = super().replace_bundle(agent, bundle, rule)
        self._offer(released)
        return released

    def envier_of(self, agent: int) -> int | None:
        # Two agents share at most one good, so under Property (1) only a single good can be envied.
        bundle = self.bundles[agent]
        return self.keenest_for(bundle[0]) if len(bundle) == 1 else None

    def envied_agent_who_prefers_free_goods(self) -> int | None:
        while (agent := self.next_suspect()) is not None:
            if self.envier_of(agent) is not None and self.wants(agent, self.free_goods_of(agent)):
                return agent
        return None
