"""Goods that sit with someone who has no use for them, and why they are there."""

from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules
from efx_verified.support.lots import divisible_of
from efx_verified.support.text import quote

_MOST_TAKERS = 3


def parked_goods(instance: Instance, bundles: Bundles) -> list[tuple[int, int]]:
    """Each good that adds to no bundle of its holder, with that holder. Under terms, none is said to be."""
    parked: list[tuple[int, int]] = []
    if instance.terms:
        return parked
    for agent, (valuation, bundle) in enumerate(zip(instance.valuations, bundles, strict=True)):
        goods = valuation.valued_goods()
        valued = goods if isinstance(goods, dict) else set(goods)
        parked += [(good, agent) for good in bundle if good not in valued]
    # One lot stands for all that she has of a divisible good.
    firsts = {(divisible_of(instance.goods[g]) or g, agent): (g, agent) for g, agent in sorted(parked)}
    return sorted(firsts.values())


def why_parked(rules: Rules, bundles: Bundles, good: int) -> str:
    """What giving a parked good to someone who values it would do."""
    instance, valuations = rules.instance, rules.instance.valuations
    takers = [agent for agent in instance.graph.edges[good] if good in valuations[agent].valued_goods()]
    reasons = []
    for taker in takers[:_MOST_TAKERS]:
        name, bundle = quote(instance.agents[taker]), {*bundles[taker], good}
        watchers = sorted({agent for held in bundle for agent in instance.graph.edges[held]} - {taker})
        envious = (
            i
            for i in watchers
            if max(rules.rests(i, taker, {i: set(), taker: bundle}).values())
            > valuations[i].value(bundles[i])
        )
        if (other := next(envious, None)) is not None:
            watcher = quote(instance.agents[other])
            reasons.append(f"if {name} had it, {watcher} would envy that share beyond EFX")
        elif valuations[taker].value(bundle) == valuations[taker].value(bundles[taker]):
            reasons.append(f"it would add nothing to what {name} holds")
        else:
            reasons.append(f"it could go to {name}, and nobody would envy that share beyond EFX")
    if len(takers) > _MOST_TAKERS:
        reasons.append(f"it is of value to {len(takers) - _MOST_TAKERS:,} more")
    return "; ".join(reasons) or "nobody values it"
