"""Random changes, one at a time: gifts, swaps and short chains. Some aim at a fault."""

import random
from collections.abc import Collection, Iterator, Sequence

from efx_verified.heuristics.loop import Plan, draw_bar
from efx_verified.heuristics.objectives import Objective
from efx_verified.model.counts import FREE, Change, Move

_ROUND = 20  # draws; and one more for every so many agents, as each round reprices them


class Sampler:
    exhausted = False

    def __init__(self, objective: Objective, rng: random.Random) -> None:
        self.state, self.objective, self.rng, self._draw = objective.state, objective, rng, rng.random
        self._is_bound = self.state.rules.terms.constrained

    def round(self, temperature: float, plan: Plan, aim: float) -> Iterator[tuple[Change, float]]:
        state, draw = self.state, self._draw
        faulty, (agents, goods) = list(state.envies), self.objective.needy()
        wanted = self.objective.wanted()
        for _ in range(_ROUND + len(state.own) // _ROUND):
            state.work += 5
            if faulty and draw() < aim:
                change = self._mending(agent) if (agent := self._any(faulty)) in state.envies else None
            elif wanted and draw() < 0.4:
                agent, good = wanted[int(draw() * len(wanted))]
                change = self._completed((good, self._giver(good), agent))
            elif (agents or goods) and draw() < 0.3:
                is_agent = draw() * (len(agents) + len(goods)) < len(agents)
                change = self._to(self._any(agents)) if is_agent else self._of(self._any(goods))
            else:
                change = self._of(int(draw() * len(state.holders))) if state.holders else None
            if change and len({good for good, _, _ in change}) == len(change):
                yield change, draw_bar(self.rng, temperature)

    def _any(self, among: Collection[int]) -> int:
        return (among if isinstance(among, Sequence) else tuple(among))[int(self._draw() * len(among))]

    def _mending(self, agent: int) -> Change | None:
        """The heavy bundle of one of her faults loses a good, or the light one gains one."""
        state, kind = self.state, self._draw()
        if (other := self._any(state.envies[agent])) == FREE:
            return state.thriftier(agent) if kind < 0.5 else self._to(agent)
        heavy, light = (agent, other) if state.rules.chores else (other, agent)
        if kind < 0.08:
            mine, theirs = state.bundles[agent], state.bundles[other]
            return [(g, agent, other) for g in mine - theirs] + [(g, other, agent) for g in theirs - mine]
        if kind < 0.7:
            good = self._any(state.bundles[heavy])
            return self._completed((good, heavy, light if kind < 0.3 else self._taker(good)))
        good = self._any(state.edges_at[agent])
        return self._completed((good, self._giver(good), light))

    def _to(self, agent: int) -> Change | None:
        good = self._any(self.state.edges_at[agent])
        return self._completed((good, self._giver(good), agent))

    def _of(self, good: int) -> Change | None:
        return self._completed((good, self._giver(good), self._taker(good)))

    def _giver(self, good: int) -> int:
        state, holders = self.state, self.state.holders[good]
        if state.has_slack and len(holders) < state.rules.seats[good][1] and self._draw() < 0.7:
            return FREE
        return holders[int(self._draw() * len(holders))] if holders else FREE

    def _taker(self, good: int) -> int:
        state, ends, draw = self.state, self.state.endpoints[good], self._draw
        if state.has_slack and len(state.holders[good]) > state.rules.seats[good][0] and draw() < 0.3:
            return FREE
        if ends and (state.orientation or draw() < 0.85):
            return ends[int(draw() * len(ends))]
        return int(draw() * len(state.own))

    def _completed(self, first: Move) -> Change | None:
        """The taker may pass a good on, and the giver may take another. The last two may close a ring."""
        state, draw, change = self.state, self._draw, [first]
        good, giver, taker = first
        if giver == taker or (giver == FREE and not state.has_slack):
            return None
        if (kind := draw()) < 0.25 and taker != FREE and state.bundles[taker]:
            passed = self._parting(taker, good)
            change.append((passed, taker, third := self._taker(passed)))
            good, taker = passed, third
        if self._is_bound and 0.15 < kind < 0.55 and giver != FREE and state.edges_at[giver]:
            wish = self._any(state.edges_at[giver])
            change.append((wish, third := self._giver(wish), giver))
            giver = third
        if (
            giver != taker != FREE
            and state.bundles[taker]
            and (draw() < 0.65 or self._must_close(giver, taker))
        ):
            change.append((self._parting(taker, good), taker, giver))
            if draw() < 0.25 and not self._is_bound:
                change.append((self._any(state.bundles[taker]), taker, giver))
        return change

    def _must_close(self, giver: int, taker: int) -> bool:
        if not self._is_bound:
            return False
        loads, bundles = self.state.rules.loads, self.state.bundles
        return len(bundles[taker]) >= loads[taker][1] or (
            giver != FREE and len(bundles[giver]) <= loads[giver][0]
        )

    def _parting(self, agent: int, coming: int) -> int:
        """A good of hers: if there is one, that which stands in the way of the coming one."""
        tally, terms = self.state.tally, self.state.rules.terms
        for cell in tally.full(agent, coming) if terms.clashes or terms.quotas else ():
            count = tally.count_of(cell)
            if count.per == "agent" and (in_the_way := tally.bundles[agent].intersection(count.members)):
                return self._any(in_the_way)
        return self._any(tally.bundles[agent])
