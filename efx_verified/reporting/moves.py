"""What `efx solve --keep` says about who has moved."""

from collections.abc import Iterator, Mapping
from typing import Any

from efx_verified.model.instance import Instance
from efx_verified.model.lookalikes import about_twins, twins
from efx_verified.support import text

_MOST_GOODS = 12  # on each side of a move


def lines_about_moves(kept: Mapping[str, Any], instance: Instance) -> Iterator[tuple[str, str]]:
    """Labels and words. Everyone who has moved gets a line, since each must be told."""
    noun, new = "chore" if instance.terms.chores else "good", set(kept["new_agents"])
    gone = [
        f"{text.plural(len(names), what)} ({text.listing(names)})"
        for what, names in (("agent", kept["agents_gone"]), (noun, kept["goods_gone"]))
        if names
    ]
    if gone:
        yield "Gone", text.joined(gone)
    for names, present in ((kept["agents_gone"], instance.agents), (kept["goods_gone"], instance.goods)):
        for pair in [pair for pair in twins([*names, *present]) if {*pair} & {*names}][:3] if names else ():
            yield "CHECK", f"{about_twins(*pair)}, so one counts as gone and the other as new."
    moved = sum(move["agent"] not in new for move in kept["moves"])
    yield (
        "Moved",
        f"{moved:,} of {text.plural(len(instance.agents) - len(new), 'agent')} who took part before; "
        f"{kept['of'] - kept['changed']:,} of the {text.plural(kept['of'], 'holding')} that could stay, stay",
    )
    for move in sorted(kept["moves"], key=lambda move: move["agent"] in new):
        before, after = (
            text.listing(move[side], _MOST_GOODS) if move[side] else "" for side in ("from", "to")
        )
        words = (
            f"from {before} to {after}"
            if before and after
            else f"loses {before}"
            if before
            else f"gets {after}"
        )
        yield "", f"{text.shorten(move['agent'])}{' (new)' * (move['agent'] in new)}: {words}"
