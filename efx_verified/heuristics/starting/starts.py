"""Feasible allocations to start from, which are good but not yet fair."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from efx_verified.heuristics.scale import Scale
from efx_verified.heuristics.starting.augmenting import meet_lower_bounds
from efx_verified.heuristics.starting.envy_cycles import by_envy_cycles
from efx_verified.heuristics.starting.mending import Mender
from efx_verified.heuristics.starting.picking import pick_in_turns
from efx_verified.model.counts import FREE, Tally
from efx_verified.model.instance import Bundles
from efx_verified.model.refutation import Cut
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import left_out
from efx_verified.support.runtime import Deadline, progress

if TYPE_CHECKING:
    from efx_verified.heuristics.starting.flow import Keeping, Network

# The integer program runs with few variables, or with more where nothing else is feasible.
_FEW_VARIABLES, _MOST_VARIABLES = 15_000, 60_000


class Start(NamedTuple):
    bundles: Bundles
    highest: Bundles | None = None  # no feasible allocation has a higher total. It may itself break a count
    regret: Any = None  # the flow's reduced costs


class Starts:
    def __init__(
        self, rules: Rules, orientation: bool, seed: int, deadline: Deadline, earlier: Bundles = ()
    ) -> None:
        self.rules, self.orientation, self.deadline, self.earlier = rules, orientation, deadline, earlier
        self.scale, self.rng = Scale(rules.instance), random.Random(seed)

    @cached_property
    def _network(self) -> "Network":
        from efx_verified.heuristics.starting.flow import Network

        return Network(self.rules, self.scale, self.orientation, self.rng.getrandbits(32), self.earlier)

    def first(self) -> Start | Cut | None:
        """Under constraints, the highest total, or a cut. None means that a flow leaves the question open."""
        progress.info("finding a feasible start")
        return self._by_flow(self.rules.loads, False) if self.rules.terms.constrained else self.in_turns()

    def others(self, first: Start, inclusive: bool) -> Iterator[Start]:
        """One that leaves fewer out. And one with even loads, as loose caps can lead far from fairness."""
        rules = self.rules
        if not rules.terms.constrained:
            return
        agents, is_exclusive = (
            len(rules.loads) or 1,
            inclusive and bool(left_out(rules.instance, first.bundles)),
        )
        mean = -(-sum(min(most, agents) for _, most in rules.seats) // agents)
        even = [(least, max(least, min(most, mean))) for least, most in rules.loads]
        for loads in [rules.loads] * is_exclusive + [even] * (even != rules.loads):
            if isinstance(start := self._by_flow(loads, is_exclusive), Start):
                yield start

    def in_turns(self) -> Start | Cut | None:
        """EF1, or close."""
        rules = self.rules
        if not rules.terms and not self.orientation:
            return Start(by_envy_cycles(rules, (), Deadline()).bundles)
        bundles = pick_in_turns(rules, self.orientation, self.rng)
        if cut := meet_lower_bounds(rules, bundles, self.orientation):
            return cut
        return None if (feasible := self._refilled(bundles)) is None else Start(feasible)

    def nearest(self) -> Start | None:
        """With as many of the earlier holdings as there can be, once the fewest are left out."""
        rules, graph = self.rules, self.rules.instance.graph
        if rules.terms.constrained:
            return start if isinstance(start := self._by_flow(rules.loads, True, "first"), Start) else None
        holders = {good: agent for agent, bundle in enumerate(self.earlier) for good in bundle}
        bundles: list[set[int]] = [set() for _ in graph.vertices]
        for good in sorted(range(len(graph.edges)), key=lambda good: good not in holders):
            ends = graph.edges[good]
            if (holder := holders.get(good)) is None or (self.orientation and holder not in ends):
                among = ends if self.orientation or (ends and not rules.chores) else graph.vertices
                holder = min(
                    among,
                    key=lambda a: (Fraction(len(bundles[a]), rules.shares[a]), -self.scale.gain(a, good)),
                )
            bundles[holder].add(good)
        return Start(bundles)

    def _by_flow(
        self, loads: Sequence[tuple[int, int]], inclusive: bool, keeping: "Keeping | None" = None
    ) -> Start | Cut | None:
        keeping = keeping or ("on ties" if self.earlier else "no")
        bundles, regret, is_best = self._network.solve(loads, inclusive, self.deadline.part(0.5), keeping)
        if cut := meet_lower_bounds(self.rules, bundles, self.orientation):
            return cut
        highest = bundles if is_best else None
        if self._is_feasible(bundles):
            return Start(bundles, highest, regret)
        feasible, (open_to, is_all) = self._refilled(bundles), self._open_goods(bundles)
        open_to = [sorted({*goods, *more}) for goods, more in zip(open_to, feasible or open_to, strict=True)]
        if sum(map(len, open_to)) <= (
            _MOST_VARIABLES if feasible is None else _FEW_VARIABLES * (not inclusive)
        ):
            from efx_verified.heuristics.starting.program import best_total_within_counts

            hint = (
                self.rules.tally(feasible) if feasible and self.rules.terms.quotas else self._trimmed(bundles)
            )
            if found := best_total_within_counts(hint, self.scale, open_to, self.deadline):
                return Start(found[0], found[0] if found[1] and is_all else highest, regret)
        return None if feasible is None else Start(feasible, highest, regret)

    def _is_feasible(self, bundles: Bundles) -> bool:
        return next(self.rules.tally(bundles).breached(), None) is None

    def _open_goods(self, start: Bundles) -> tuple[list[list[int]], bool]:
        """What each agent may hold, and whether that is all: in a large instance, her edges and her start."""
        rules, graph = self.rules, self.rules.instance.graph
        few = len(graph.vertices) * len(graph.edges) <= _FEW_VARIABLES and not self.orientation
        open_to = [
            sorted({*(range(len(graph.edges)) if few else edges), *start[agent]} - rules.conflicts(agent))
            for agent, edges in enumerate(graph.edges_at)
        ]
        return open_to, few or self.orientation or not any(count.least for count in rules.counts)

    def _trimmed(self, bundles: Bundles) -> Tally:
        """Without the least valuable of the holdings that pass an upper bound."""
        tally = self.rules.tally(())
        pairs = [(agent, good) for agent, bundle in enumerate(bundles) for good in sorted(bundle)]
        for agent, good in sorted(
            pairs, key=lambda p: (p[1] not in self.rules.pins(p[0]), -self.scale.gain(*p))
        ):
            if not tally.full(agent, good):
                tally.move(change := [(good, FREE, agent)], tally.steps(change))
        return tally

    def _refilled(self, bundles: Bundles) -> Bundles | None:
        """Trim, meet the lower bounds again with no new clash, and mend what is left, if luck allows."""
        if not self.rules.terms.quotas:
            bundles = self._trimmed(bundles).bundles
            meet_lower_bounds(self.rules, bundles, self.orientation, avoid_clashes=True)
        mender = Mender(self.rules.tally(bundles), self.scale, self.orientation, self.rng)
        return mender.tally.bundles if mender.mend(self.deadline) else None
