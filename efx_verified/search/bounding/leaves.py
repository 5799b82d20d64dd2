"""What a leaf shows in the current case, in exact integers."""

import math
from collections.abc import Sequence
from heapq import nlargest
from itertools import islice
from typing import NamedTuple

from efx_verified.model.ceiling import Leaf
from efx_verified.search.bounding.division import Division, Fact

LONGEST_TIE = 10**110  # checkers round products, so they can tell a longer one only from one a little higher
_MARGIN_BITS = 400


class Draft(NamedTuple):
    """A leaf whose facts still have their meaning."""

    unit: int
    weights: Sequence[int] | None = None
    facts: Sequence[tuple[Fact, int]] = ()

    @property
    def cost(self) -> int:
        return sum(fact.cost for fact, _ in self.facts)

    def leaf(self) -> Leaf:
        need, allow = (
            tuple(fact.entry._replace(times=times) for fact, times in self.facts if fact.is_need is side)
            for side in (True, False)
        )
        return Leaf(self.unit, self.weights, need, allow)


class Quotient(NamedTuple):
    """The measure is at most the product of the numbers `above`, divided by that of those `below`."""

    above: Sequence[int]
    below: Sequence[int]

    @property
    def floor(self) -> int:
        """With room for a checker's rounding."""
        above = math.prod(self.above)
        return (above + (above >> _MARGIN_BITS)) // math.prod(self.below)

    @property
    def log10(self) -> float:
        return math.fsum(map(math.log10, self.above)) - math.fsum(map(math.log10, self.below))


def closes(division: Division, draft: Draft, goal: int) -> bool:
    """Whether the measure is below the goal in this case. No measure is below a goal of 0."""
    shown = quotient(division, draft)
    return shown is None or (goal > 0 and all(shown.below) and shown.floor < goal)


def quotient(division: Division, draft: Draft) -> Quotient | None:
    """None if the case is empty."""
    unit, agents = draft.unit, len(division.agents)
    bids: list[dict[int, int]] = [{} for _ in division.goods]
    for agent, (row, weight) in enumerate(
        zip(division.values, draft.weights or [unit] * agents, strict=True)
    ):
        for good, value in row.items() if weight else ():
            bids[good][agent] = weight * value
    premiums = _capped(division, bids, unit) if draft.weights else []
    total, of_agent, of_good = 0, [0] * agents, [0] * len(bids)
    for fact, times in draft.facts:
        total += times * fact.constant
        for who, amounts, sign in fact.parts:
            if amounts is None:
                of_agent[who or 0] += sign * times
            for good, amount in amounts.items() if amounts else ():
                if who is None:
                    of_good[good] += sign * times * amount
                else:
                    bids[good][who] = bids[good].get(who, 0) + sign * times * amount
    if (best := _auction(division, bids, of_agent, of_good)) is None or (total := total + best) < 0:
        return None
    if not draft.weights:
        return Quotient([total], [unit])
    return Quotient(
        [total] * agents + premiums, [*draft.weights, *[agents] * agents, *[unit] * len(premiums)]
    )


def _capped(division: Division, bids: list[dict[int, int]], unit: int) -> list[int]:
    """Cuts the bids down to the unit. Returns the highest bid on each good where that was more."""
    premiums = []
    for offers, case in zip(bids, division.known, strict=True):
        if max(offers.values(), default=0) > unit:
            rivals = [agent for agent in case if case[agent]] or [a for a in offers if a not in case]
            premiums.append(max((offers.get(agent, 0) for agent in rivals), default=0))
            offers.update({agent: unit for agent, bid in offers.items() if bid > unit})
    return [premium for premium in premiums if premium > unit]


def _auction(
    division: Division, bids: list[dict[int, int]], of_agent: list[int], of_good: list[int]
) -> int | None:
    """The highest sum of bids that the seats and the case allow. None if they allow nothing."""
    total, keenest = 0, sorted(division.agents, key=lambda agent: -of_agent[agent])
    for offers, case, (least, most), extra in zip(bids, division.known, division.seats, of_good, strict=True):
        holders = [agent for agent in case if case[agent]]
        if len(holders) > most or len(keenest) - len(case) + len(holders) < least:
            return None
        total += sum(offers.get(agent, 0) + of_agent[agent] + extra for agent in holders)
        if free := min(most - len(holders), len(keenest)):
            amounts = [bid + of_agent[agent] for agent, bid in offers.items() if agent not in case]
            if len(offers) < len(keenest):
                amounts += islice((of_agent[a] for a in keenest if a not in offers and a not in case), free)
            for seat, amount in enumerate(nlargest(free, amounts), len(holders)):
                total += amount + extra if seat < least else max(0, amount + extra)
    return total


def tie(own: Sequence[int]) -> Draft:
    """The weights under which these values are exactly the best, if any are.

    An agent with nothing weighs so much that the bound is 0 wherever she cannot get anything.
    """
    unit, product = math.lcm(*filter(None, own)), math.prod(filter(None, own))
    return Draft(unit, [unit // value if value else unit * product for value in own])
