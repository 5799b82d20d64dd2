"""An allocation at a glance: how loads and values spread, who fared badly, and which seats are empty."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number
from efx_verified.model.valuations import Valuation, Weighted
from efx_verified.reporting.words import nouns
from efx_verified.support import text

_MANY_AGENTS = 12
_MOST_BARS = 12


class Overview(NamedTuple):
    facts: list[tuple[str, str]]  # each with its label
    loads: list[tuple[str, int]]  # bars: a range, and the number of agents in it
    values: list[tuple[str, int]]


def needs_overview(instance: Instance) -> bool:
    return len(instance.agents) > _MANY_AGENTS or (instance.terms.constrained and bool(instance.agents))


def overview(instance: Instance, bundles: Bundles) -> Overview:
    chores, noun, count = instance.terms.chores, nouns(instance), len(bundles)
    values = [instance.worth(agent, bundle) for agent, bundle in enumerate(bundles)]
    loads = list(map(len, bundles))
    facts = [
        ("Loads", _spread(loads)),
        ("Costs" if chores else "Values", f"{_spread(values)}; {text.number(sum(values))} in all"),
    ]
    singles = list(map(_singles, instance.valuations))
    tops = [max(row.values(), default=0) for row in singles]
    bidders = [agent for agent, top in enumerate(tops) if top]
    with_top = sum(tops[agent] in map(singles[agent].get, bundles[agent]) for agent in bidders)
    if chores:
        facts.append(
            ("Worst chore", f"{with_top:,} of {count:,} do a chore that they gave their highest cost")
        )
        facts.append(
            ("No chore", _who(instance, [agent for agent, load in enumerate(loads) if not load], "get none"))
        )
    else:
        facts.append(
            (
                "Top bid",
                f"{with_top:,} of {len(bidders):,} get a {noun.good} that they gave their highest value",
            )
        )
        facts.append(
            (
                "Nothing",
                _who(instance, [a for a in bidders if not values[a]], "get nothing that they asked for"),
            )
        )
        if len(bidders) < count:
            facts.append(
                ("No bids", _who(instance, [a for a, top in enumerate(tops) if not top], "asked for nothing"))
            )
    if instance.terms.constrained:
        unasked = sum(not singles[agent].get(good) for agent, bundle in enumerate(bundles) for good in bundle)
        facts.append(
            ("Unasked", f"{unasked:,} of {text.plural(sum(loads), noun.seat)} go to someone who did not ask")
        )
        facts.append(("Unfilled", _unfilled(instance, bundles)))
    return Overview(facts, _bars(loads), _bars(values))


def _singles(valuation: Valuation) -> dict[int, int] | dict[int, Number]:
    if isinstance(valuation, Weighted):
        return valuation.weights
    return {good: valuation.value((good,)) for good in valuation.valued_goods()}


def _who(instance: Instance, agents: Sequence[int], what: str) -> str:
    names = f": {text.listing(instance.name_agents(agents), 5)}" if agents else ""
    return f"{len(agents):,} of {len(instance.agents):,} {what}{names}"


def _spread(numbers: Sequence[Number]) -> str:
    counts = sorted(Counter(numbers).items())
    if len(counts) <= 4:
        return ", ".join(
            f"{text.number(number)} for {text.plural(times, 'agent')}" for number, times in counts
        )
    low, middle, high = counts[0][0], sorted(numbers)[(len(numbers) - 1) // 2], counts[-1][0]
    return f"from {text.number(low)} to {text.number(high)}, with a median of {text.number(middle)}"


def _bars(numbers: Sequence[Number]) -> list[tuple[str, int]]:
    counts = sorted(Counter(numbers).items())
    if len(counts) <= _MOST_BARS:
        return [(text.number(number), times) for number, times in counts]
    low, width = counts[0][0], counts[-1][0] - counts[0][0]
    groups: dict[int, list[tuple[Number, int]]] = {}
    for number, times in counts:
        groups.setdefault(min(_MOST_BARS - 1, (number - low) * _MOST_BARS // width), []).append(
            (number, times)
        )
    return [
        (
            " to ".join(dict.fromkeys(text.number(group[k][0]) for k in (0, -1))),
            sum(times for _, times in group),
        )
        for group in groups.values()
    ]


def _unfilled(instance: Instance, bundles: Bundles) -> str:
    held, noun = Counter(good for bundle in bundles for good in bundle), nouns(instance)
    free = {
        good: most - held[good]
        for good, (_, most) in sorted(instance.terms.seats.items())
        if most > held[good]
    }
    if not free:
        return f"no {noun.seat}"
    words = f"{text.plural(sum(free.values()), noun.seat)} of {text.plural(len(free), noun.good)}"
    empty = instance.name_goods(good for good in free if not held[good])
    return words + (f"; nobody holds {text.listing(empty, 5)}" if empty else "")
