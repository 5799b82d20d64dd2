"""Goods that sit with someone who has no use for them."""

from collections.abc import Collection, Sequence

from efx_verified.model.instance import Instance


def parked_goods(instance: Instance, bundles: Sequence[Collection[int]]) -> list[tuple[int, int]]:
    """Each good that adds to no bundle of its holder, with that holder."""
    parked = []
    for agent, (valuation, bundle) in enumerate(zip(instance.valuations, bundles, strict=True)):
        valued = set(valuation.valued_goods())
        parked += [(good, agent) for good in bundle if good not in valued]
    return sorted(parked)
