"""With no more goods than agents, one good each is EFX: a bundle less one good is empty."""

from efx_verified.construct.holdings import Built, Holdings, Rule, Run

PICK = Rule("Pick", "her best free good")
SPREAD = Rule("Spread", "she holds nothing")


def allocate(run: Run, _root: int) -> Built:
    state = Holdings(run)
    state.pick_best_goods(PICK)
    empty_handed = [agent for agent, bundle in enumerate(state.bundles) if not bundle]
    for agent, good in zip(empty_handed, state.free_goods(), strict=False):
        state.add_to_bundle(agent, (good,), SPREAD)
    return Built(state.bundles)
