"""A feasible allocation with what is unfair in it, kept up to date at a cost local to each change."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from efx_verified.heuristics.gains import Gains
from efx_verified.heuristics.pair_set import Pair, PairSet
from efx_verified.model.numbers import Number
from efx_verified.model.rules import Rules
from efx_verified.model.valuations import Additive

FREE = -1  # in place of an agent: a free seat

Move = tuple[int, int, int]  # a good, who gives it up, and who takes it
Change = list[Move]  # no good stands twice in one


class Fault(NamedTuple):
    """Envy beyond EFX; or, with FREE as the other of its pair, waste."""

    size: float  # from 0 to 1
    grave: bool  # whether it breaks the claim of EF1 too


class Seating:
    """It holds a number for each pair of an agent and a holder of one of her edges, and for no other pair."""

    def __init__(
        self, rules: Rules, gains: Gains, start: Iterable[Collection[int]], orientation: bool
    ) -> None:
        instance = rules.instance
        self.rules, self.gains, self.orientation = rules, gains, orientation
        self.agents = instance.graph.vertices
        self.bundles: list[set[int]] = [set() for _ in self.agents]
        self.holders: list[list[int]] = [[] for _ in instance.goods]
        self.has_slack = any(least < most for least, most in rules.seats)
        # Under another kind of valuation every edge weighs as much as all, so the sums are upper bounds.
        self.bidders: list[list[tuple[int, Number]]] = [[] for _ in instance.goods]
        for agent, (valuation, row) in enumerate(zip(instance.valuations, gains, strict=True)):
            bound = 0 if isinstance(valuation, Additive) else valuation.value(row)
            for good in row:
                self.bidders[good].append(
                    (agent, valuation.weights[good] if isinstance(valuation, Additive) else bound)
                )
        self.sees: list[dict[int, Number]] = [{} for _ in self.agents]  # sees[i][j] is i's sum on j's bundle
        self.seen_by: list[dict[int, Number]] = [{} for _ in self.agents]  # and so is seen_by[j][i]
        self.own: list[Number] = [0 for _ in self.agents]
        self.faults: dict[Pair, Fault] = {}
        self.faulty, self.grave = PairSet(), PairSet()
        self._faults_at: list[set[Pair]] = [set() for _ in self.agents]
        self.total = 0.0
        self.move([(good, FREE, agent) for agent, bundle in enumerate(start) for good in sorted(bundle)])
        self.record({}, dict(self.find_faults(self.agents, self.agents)))

    def allows(self, change: Change) -> bool:
        """Whether the result would be feasible."""
        rules, bundles = self.rules, self.bundles
        growth: dict[int, int] = {}
        for good, giver, taker in change:
            count = len(self.holders[good]) + (taker != FREE) - (giver != FREE)
            if giver == taker or not rules.seats[good][0] <= count <= rules.seats[good][1]:
                return False
            growth[giver] = growth.get(giver, 0) - 1
            growth[taker] = growth.get(taker, 0) + 1
            if taker == FREE:
                continue
            if good in bundles[taker] or good in rules.conflicts(taker):
                return False
            if self.orientation and taker not in rules.instance.graph.edges[good]:
                return False
            if rivals := rules.clashing(good):
                after = bundles[taker] ^ {other for other, *ends in change if taker in ends}
                if not rivals.isdisjoint(after):
                    return False
        growth.pop(FREE, None)
        return len({good for good, _, _ in change}) == len(change) and all(
            rules.loads[agent][0] <= len(bundles[agent]) + step <= rules.loads[agent][1]
            for agent, step in growth.items()
        )

    def move(self, change: Change) -> None:
        """Make the change, and leave the faults as they are."""
        for good, giver, taker in change:
            if giver != FREE:
                self.holders[good].remove(giver)
                self._toggle(good, giver, -1)
            if taker != FREE:
                self.holders[good].append(taker)
                self._toggle(good, taker, 1)
        for agent in touched_by(change):
            valuation = self.rules.instance.valuations[agent]
            is_sum = isinstance(valuation, Additive)
            self.own[agent] = (
                self.sees[agent].get(agent, 0) if is_sum else valuation.value(self.bundles[agent])
            )

    def _toggle(self, good: int, holder: int, sign: int) -> None:
        self.bundles[holder] ^= {good}
        self.total += sign * self.gains[holder].get(good, 0)
        seen, sees = self.seen_by[holder], self.sees
        for agent, weight in self.bidders[good]:
            if value := seen.get(agent, 0) + sign * weight:
                seen[agent] = sees[agent][holder] = value
            elif weight:
                del seen[agent], sees[agent][holder]

    def tempted_by(self, change: Change) -> set[int]:
        """Those whose waste may differ after this change, which has been made."""
        agents = touched_by(change)
        for good, giver, taker in change:
            count, (least, most) = len(self.holders[good]), self.rules.seats[good]
            if taker == FREE and count == most - 1:  # it has just got a free seat
                agents.update(agent for agent, _ in self.bidders[good])
            if giver == FREE and count == least + 1:  # its holders may now give it up
                agents.update(self.holders[good])
            if (giver == FREE and count == most) or (taker == FREE and count == least):
                agents.update(agent for agent, other in self.grave.pairs if other == FREE)
        return agents

    def recorded_faults(self, touched: Collection[int], tempted: Collection[int]) -> dict[Pair, Fault]:
        pairs = [pair for agent in touched for pair in self._faults_at[agent]]
        pairs += [(agent, FREE) for agent in tempted if (agent, FREE) in self.faults]
        return {pair: self.faults[pair] for pair in pairs}

    def find_faults(self, touched: Collection[int], tempted: Collection[int]) -> Iterator[tuple[Pair, Fault]]:
        """The waste of the `tempted`, and the envy from and towards the `touched`."""
        rules = self.rules
        for agent in tempted if self.has_slack else ():
            if rules.waste(agent, self.bundles[agent], self.holders):
                yield (agent, FREE), Fault(0.5, True)
        for agent, other, theirs in self._suspects(touched):
            whole, fair = rules.sides(agent, self.own[agent], other, theirs)
            least, most = rules.rest_range(agent, other, self.bundles, whole)
            if most > fair:
                yield (agent, other), Fault(float((most - fair) / most), least > fair)

    def _suspects(self, touched: Collection[int]) -> Iterator[tuple[int, int, Number]]:
        """The pairs in which there may be envy, with the first one's sum on the other's bundle."""
        own, shares, bundles = self.own, self.rules.shares, self.bundles
        for centre in touched:
            mine, share, sees, seen = own[centre], shares[centre], self.sees[centre], self.seen_by[centre]
            if self.rules.chores:
                for j in self.agents if mine and len(bundles[centre]) > 1 else ():
                    if mine * shares[j] > sees.get(j, 0) * share:
                        yield centre, j, sees.get(j, 0)
                for i in self.agents if len(touched) < len(own) else ():
                    if own[i] * share > seen.get(i, 0) * shares[i] and i not in touched:
                        yield i, centre, seen.get(i, 0)
                continue
            yield from [
                (centre, j, v)
                for j, v in sees.items()
                if v * share > mine * shares[j] and j != centre and len(bundles[j]) > 1
            ]
            if len(bundles[centre]) > 1 and len(touched) < len(own):
                yield from [
                    (i, centre, v)
                    for i, v in seen.items()
                    if v * shares[i] > own[i] * share and i not in touched
                ]

    def record(self, before: dict[Pair, Fault], after: dict[Pair, Fault]) -> None:
        for pair, fault in before.items():
            del self.faults[pair]
            self.faulty.remove(pair)
            if fault.grave:
                self.grave.remove(pair)
            for agent in pair if FREE not in pair else ():
                self._faults_at[agent].remove(pair)
        for pair, fault in after.items():
            self.faults[pair] = fault
            self.faulty.add(pair)
            if fault.grave:
                self.grave.add(pair)
            for agent in pair if FREE not in pair else ():
                self._faults_at[agent].add(pair)


def touched_by(change: Change) -> set[int]:
    return {agent for _, giver, taker in change for agent in (giver, taker)} - {FREE}


def reverse(change: Change) -> Change:
    return [(good, taker, giver) for good, giver, taker in reversed(change)]
