"""Cut and choose for two agents, after Plaut and Roughgarden."""

from efx_verified.construct.holdings import Built, Holdings, Rule, Run
from efx_verified.construct.subroutines import cut

CHOOSE = Rule("Choose", "the part that she prefers")
KEEP = Rule("Cut", "the remaining part of her own cut")


def allocate(run: Run, _root: int) -> Built:
    state, cutter, chooser = Holdings(run), 0, 1
    chosen, rest = cut(run, cutter, state.free_goods())
    if state.prefers(chooser, rest, chosen):
        chosen, rest = rest, chosen
    state.add_to_bundle(chooser, chosen, CHOOSE)
    state.add_to_bundle(cutter, rest, KEEP)
    return Built(state.bundles)
