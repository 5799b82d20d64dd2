"""An allocation at a glance: how loads and values spread, who and what fared badly, and the empty seats."""

from collections import Counter
from collections.abc import Mapping, Sequence
from heapq import nsmallest
from typing import Any, NamedTuple

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number, exact, from_units
from efx_verified.model.valuations import Valuation, Weighted
from efx_verified.reporting.words import nouns
from efx_verified.support import text
from efx_verified.support.errors import InputError
from efx_verified.support.lots import divisibles

_MANY_AGENTS = 12
_MOST_BARS = 12
_MOST_NAMED = 5
_MOST_BELOW_FLOOR = 20
_WITHOUT_COUNTS = ("Values", "Costs", "Nothing", "No bids", "No chore")


class Overview(NamedTuple):
    facts: list[tuple[str, str]]  # each with its label
    loads: list[tuple[str, int]]  # bars: a range, and the number of agents in it
    values: list[tuple[str, int]]
    served: list[tuple[str, int]]  # under constraints: goods, by the sum of their holders' values


def floor_in(notes: Mapping[str, Any]) -> Number | None:
    """The floor that a certificate's notes give, if it is a number. Nothing checks the notes."""
    try:
        return exact(notes.get("floor"))
    except InputError:
        return None


def needs_overview(instance: Instance, floor: Number | None = None) -> bool:
    if (instance.terms.constrained and not divisibles(instance.goods)) or floor is not None:
        return bool(instance.agents)
    return len(instance.agents) > _MANY_AGENTS


def overview(instance: Instance, bundles: Bundles, floor: Number | None = None) -> Overview:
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
    served = _served(instance, bundles, singles) if instance.terms.constrained or floor is not None else []
    if instance.terms.constrained:
        facts += _about_seats(instance, bundles, singles)
        facts.append(("Unfilled", _unfilled(instance, bundles)))
        facts += _about_goods(instance, bundles, singles, served) if served else []
    if divisibles(instance.goods):  # what counts goods would count each lot
        facts, loads, served = [fact for fact in facts if fact[0] in _WITHOUT_COUNTS], [], []
    elif floor is not None:
        facts.append(("Floor", _below(instance, served, floor)))
    return Overview(facts, _bars(loads), _bars(values), _bars(served) if instance.terms.constrained else [])


def _about_seats(
    instance: Instance, bundles: Bundles, singles: Sequence[Mapping[int, Number]]
) -> list[tuple[str, str]]:
    seats = text.plural(sum(map(len, bundles)), nouns(instance).seat)
    pinned = [(a, good) for a, pins in instance.terms.pins.items() for good in pins.intersection(bundles[a])]
    unasked = sum(not singles[agent].get(good) for agent, bundle in enumerate(bundles) for good in bundle)
    words = f"{unasked:,} of {seats} go to someone who did not ask"
    if by_pin := sum(not singles[agent].get(good) for agent, good in pinned):
        words += f", {by_pin:,} of them by a pin"
    about_pins = f"{len(pinned):,} of {seats}. Pins count in every figure here, but not in fairness"
    return [("Unasked", words), *[("Pinned", about_pins)] * bool(pinned)]


def _served(instance: Instance, bundles: Bundles, singles: Sequence[Mapping[int, Number]]) -> list[Number]:
    """For each good, the sum of its holders' values."""
    served: list[Number] = [0] * len(instance.goods)
    for valuation, row, bundle in zip(instance.valuations, singles, bundles, strict=True):
        for good in bundle:
            served[good] += from_units(row.get(good, 0), valuation.scale)
    return served


def _about_goods(
    instance: Instance, bundles: Bundles, singles: Sequence[Mapping[int, Number]], served: Sequence[Number]
) -> list[tuple[str, str]]:
    noun, edges = nouns(instance).good, instance.graph.edges
    held = set[int]().union(*bundles)
    missed = [g for g in held if not served[g] and any(singles[agent].get(g) for agent in edges[g])]
    names = f": {text.listing(instance.name_goods(missed), _MOST_NAMED)}" if missed else ""
    return [
        ("Served", f"the sum of the holders' values for a {noun} is {_spread(served, noun)}"),
        ("Lowest", _lowest(instance, served, range(len(served)))),
        (
            "No bidder",
            f"{len(missed):,} of {text.plural(len(served), noun)} go only to holders who did not ask, "
            f"though someone else did{names}",
        ),
    ]


def _below(instance: Instance, served: Sequence[Number], floor: Number) -> str:
    below = [good for good, total in enumerate(served) if total < floor]
    words = (
        f"the holders' values add up to less than {text.number(floor)} "
        f"for {len(below):,} of {text.plural(len(served), nouns(instance).good)}"
    )
    if not below:
        return words
    more = len(below) - _MOST_BELOW_FLOOR
    return f"{words}: {_lowest(instance, served, below, _MOST_BELOW_FLOOR)}" + f" and {more:,} more" * (
        more > 0
    )


def _lowest(
    instance: Instance, served: Sequence[Number], goods: Sequence[int], most: int = _MOST_NAMED
) -> str:
    return ", ".join(
        f"{text.listing([instance.goods[good]])} ({text.number(served[good])})"
        for good in nsmallest(most, goods, key=served.__getitem__)
    )


def _singles(valuation: Valuation) -> dict[int, int] | dict[int, Number]:
    if isinstance(valuation, Weighted):
        return valuation.weights
    return {good: valuation.value((good,)) for good in valuation.valued_goods()}


def _who(instance: Instance, agents: Sequence[int], what: str) -> str:
    names = f": {text.listing(instance.name_agents(agents), _MOST_NAMED)}" if agents else ""
    return f"{len(agents):,} of {len(instance.agents):,} {what}{names}"


def _spread(numbers: Sequence[Number], noun: str = "agent") -> str:
    counts = sorted(Counter(numbers).items())
    if len(counts) <= 4:
        return ", ".join(f"{text.number(number)} for {text.plural(times, noun)}" for number, times in counts)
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
    full = [
        quota
        for quota in instance.terms.quotas
        if quota.per == "group" and sum(held[good] for good in quota.members) == quota.most
    ]
    if closed := {good for quota in full for good in quota.members if good in free}:
        words += f", {sum(map(free.__getitem__, closed)):,} of them closed by a quota that is full"
    empty = instance.name_goods(good for good in free if not held[good])
    return words + (f"; nobody holds {text.listing(empty, 5)}" if empty else "")
