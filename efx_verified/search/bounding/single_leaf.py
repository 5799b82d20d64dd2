"""Bounds among all feasible allocations that need no tree."""

import math
from contextlib import suppress
from decimal import Decimal

from efx_verified.model.ceiling import Ceiling
from efx_verified.model.instance import Bundles
from efx_verified.model.numbers import from_units
from efx_verified.search.bounding.division import Division
from efx_verified.search.bounding.leaves import LONGEST_TIE, Draft, closes, quotient, tie
from efx_verified.support.runtime import Deadline

_DIGITS = 7  # of a bound on a product
_LONGEST = 10**390  # of a leaf's numbers


def on_total(division: Division, bundles: Bundles, deadline: Deadline) -> Ceiling | None:
    draft = Draft(1)
    if division.tally.counts:
        from efx_verified.search.bounding.pricing import priced_draft

        draft = priced_draft(division, bundles, deadline)
    if draft.cost > division.allowance or (shown := quotient(division, draft)) is None:
        return None
    return Ceiling("total", "feasible", from_units(shown.floor, division.scale), [draft.leaf()])


def on_product(division: Division, draft: Draft) -> Ceiling | None:
    if (shown := quotient(division, draft)) is None or not all(shown.above):
        return None
    log = shown.log10 - len(division.agents) * math.log10(division.scale)
    exponent = math.floor(log) + 1 - _DIGITS
    at_most = Decimal(f"{math.floor(10 ** (log - exponent)) + 2}e{exponent}")
    return Ceiling("nash", "feasible", at_most, [draft.leaf()])


def on_product_exactly(division: Division, bundles: Bundles) -> Ceiling | None:
    """If a market would give out just these bundles; or if they leave someone with nothing, as all must."""
    own = division.own(bundles)
    if sum(value.bit_length() for value in own) > LONGEST_TIE.bit_length() and all(own):
        return None
    draft = tie(own) if all(own) else _crowded(division)
    if draft is None or not closes(division, draft, math.prod(own) + 1):
        return None
    return Ceiling("nash", "feasible", from_units(math.prod(own), division.scale ** len(own)), [draft.leaf()])


def _crowded(division: Division) -> Draft | None:
    """Some agents value fewer goods than there are of them. They weigh so much that the bound is below 1."""
    unit = sum(sum(row.values()) for row in division.values) or 1
    if len(division.agents) * math.log(unit + 1) > math.log(_LONGEST):
        return None
    holders: dict[int, int] = {}

    def is_served(agent: int, tried: set[int]) -> bool:
        tried.add(agent)
        wanted = [good for good, value in division.values[agent].items() if value]
        for good in sorted(wanted, key=holders.__contains__):
            if good not in holders or (holders[good] not in tried and is_served(holders[good], tried)):
                holders[good] = agent
                return True
        return False

    with suppress(RecursionError):
        for agent in division.agents:
            if not is_served(agent, crowd := set[int]()):
                weight = unit ** len(division.agents) + 1
                return Draft(unit, [weight if other in crowd else 1 for other in division.agents])
    return None
