"""Steps that several constructions share."""

from collections.abc import Iterable

from efx_verified.construct.holdings import Holdings, Run
from efx_verified.model.preferences import Bundle


def minimal_envied_subset(state: Holdings, agents: Iterable[int], goods: Bundle) -> Bundle:
    """Subroutine 7: a subset of `goods` that one of `agents` envies, with no envied proper subset."""
    for agent in agents:
        if len(goods) == 1:
            break
        state.run.spend(len(goods))
        goods = state.run.preferences.pare(agent, goods, state.bundles[agent])
    return goods


def cut(run: Run, cutter: int, goods: Bundle) -> tuple[Bundle, Bundle]:
    """Two parts, either of which the cutter could hold with EFX towards the other."""
    poorer: Bundle = ()
    richer = goods
    while True:
        run.spend(len(goods))
        poorer, remaining = run.preferences.even_out(cutter, poorer, richer)
        if len(remaining) == len(richer):
            return poorer, richer
        richer = remaining
        if run.preferences.prefers(cutter, poorer, richer):
            poorer, richer = richer, poorer
