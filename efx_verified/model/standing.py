"""How each agent stands towards the other shares, for the audit and for explanations.

In a dense table she has a view of every share, of which a few decide all that is said. There they are
picked on arrays, and only those are written out.
"""

from collections import defaultdict
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number, from_units
from efx_verified.model.rules import Envy, Rules, Sets, View

if TYPE_CHECKING:
    from efx_verified.model.share_table import Shares

MOST_TOLD = 3  # envies that an agent is told of one by one


class Standing(NamedTuple):
    """The counts are of all shares. The rest may be cut down, in the same order, to these:

    - the `MOST_TOLD` most envied of those that break EFX, and of those that do not;
    - the most envied that breaks EF1, that breaks EFX ignoring zeros, and that sets her alpha;
    - the best for its entitlement, the best in full, and one that her limit lowers.
    """

    view: View
    in_full: Mapping[int, Number]  # what `view.others` would be with no limit, and nothing set aside for her
    envies: list[Envy]
    envied: int
    breaches: int  # how many of the envied shares break EFX
    overlapping: int  # how many of them have a good that she holds too


def standings(rules: Rules, bundles: Bundles, *, whole: bool = False) -> Iterator[Standing]:
    """One for each agent. With `whole`, nothing is cut down."""
    sets = list(map(set, bundles))
    if rules.instance.matrix is None:
        return _one_by_one(rules, sets)
    from efx_verified.model.share_table import ShareTable

    table = ShareTable(rules, sets)
    return (_from_arrays(rules, sets, agent, table.seen_by(agent), whole) for agent in range(len(sets)))


def _one_by_one(rules: Rules, bundles: Sets) -> Iterator[Standing]:
    unpinned = [rules.unpinned(agent, bundle) for agent, bundle in enumerate(bundles)]
    holders, largest = rules.holders(unpinned), max(map(len, bundles), default=0)
    for view in rules.views(bundles):
        envies = rules.envies(view, bundles)
        is_capped = rules.rooms[view.agent] < largest or view.agent in rules.set_aside
        yield Standing(
            view,
            _values_in_full(rules.instance, view.agent, holders) if is_capped else view.others,
            envies,
            len(envies),
            sum(envy.breaks_efx for envy in envies),
            sum(not bundles[view.agent].isdisjoint(unpinned[envy.other]) for envy in envies),
        )


def _values_in_full(instance: Instance, agent: int, holders: Sequence[Sequence[int]]) -> dict[int, Number]:
    parts = defaultdict(list)
    for good in instance.valuations[agent].valued_goods():
        for holder in holders[good]:
            parts[holder].append(good)
    return {other: instance.worth(agent, part) for other, part in parts.items() if other != agent}


def _from_arrays(rules: Rules, bundles: Sets, agent: int, shares: "Shares", whole: bool) -> Standing:
    valuation, envied = rules.instance.valuations[agent], shares.envied
    told = envied.tolist() if whole else _telling_envies(shares)
    shown = set(range(len(bundles)) if whole else [*told, *_telling_shares(shares, agent, rules.chores)])
    shown.discard(agent)

    def values(units: Any, place: Mapping[int, int]) -> dict[int, Number]:
        """In the order in which she meets the holders among her goods, which settles ties."""
        shares = {other: rules.unpinned(other, bundles[other]) for other in shown if units[other]}
        met = sorted((min(map(place.__getitem__, _among(goods, place))), o) for o, goods in shares.items())
        return {other: from_units(int(units[other]), valuation.scale) for _, other in met}

    edges = set(rules.instance.graph.edges_at[agent])
    held = {good: good for other in shown for good in bundles[other] if good in edges}
    view = View(agent, from_units(int(shares.full[agent]), valuation.scale), values(shares.usable, held))
    in_full = view.others
    if (shares.full != shares.usable).any():
        in_full = values(shares.full, dict(zip(valuation.valued_goods(), count())))
    return Standing(
        view,
        in_full,
        [_envy(rules, bundles, view, other) for other in told],
        len(envied),
        int(shares.breaks_efx[envied].sum()),
        int(shares.overlaps[envied].sum()),
    )


def _among(bundle: Collection[int], goods: Container[int]) -> Iterator[int]:
    return filter(goods.__contains__, bundle)


def _telling_envies(shares: "Shares") -> list[int]:
    envied = shares.envied
    breaches = envied[shares.breaks_efx[envied]]
    chosen = {
        *breaches[:MOST_TOLD].tolist(),
        *envied[~shares.breaks_efx[envied]][:MOST_TOLD].tolist(),
        *envied[shares.breaks_efx_ignoring_zeros[envied]][:1].tolist(),
        *envied[shares.breaks_ef1[envied]][:1].tolist(),
    }
    if len(breaches):
        chosen.add(int(breaches[shares.gravity[breaches].argmax()]))
    return list(filter(chosen.__contains__, envied.tolist()))


def _telling_shares(shares: "Shares", agent: int, chores: bool) -> Iterator[int]:
    others = shares.full.nonzero()[0]
    if len(others := others[others != agent]):
        for merit in (-shares.weighed[others],) if chores else (shares.weighed[others], shares.full[others]):
            yield from others[merit == merit.max()].tolist()
    yield from (shares.full != shares.usable).nonzero()[0][:1].tolist()


def _envy(rules: Rules, bundles: Sets, view: View, other: int) -> Envy:
    weight, fair = rules.sides(view.agent, view.own, other, view.others.get(other, 0))
    rests, scale = rules.rests(view.agent, other, bundles), rules.instance.valuations[view.agent].scale
    return Envy(view.agent, other, weight, fair, {g: from_units(rests[g], scale) for g in sorted(rests)})
