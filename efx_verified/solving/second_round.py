"""`keep`: an earlier allocation by name, and who has moved since."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from efx_verified.formats.allocations import earlier_allocation, load_allocation
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing

Named = Mapping[str, Sequence[str]]


def earlier_from(raw: Any, instance: Instance, encoding: str | None = None) -> Named | None:
    """From a path, a result, a certificate or an allocation. It may name agents and goods that have gone."""
    if raw is None:
        return None
    with located("--keep"):
        if isinstance(raw, str | os.PathLike):
            earlier: Named = load_allocation(raw, instance, encoding, is_earlier=True)
        else:
            earlier = earlier_allocation(getattr(raw, "certificate", raw))
        pairs = [(agent, good) for agent, goods in earlier.items() for good in goods]
        agents, goods = set(instance.agents), set(instance.goods)
        if pairs and not any(agent in agents and good in goods for agent, good in pairs):
            raise InputError(
                f"none of its holdings names an agent and a good of this instance. It has agents such as "
                f"{listing(list(earlier), 3)} and goods such as {listing([good for _, good in pairs], 3)}. "
                "Is it the right file?"
            )
        holders: dict[str, str] = {}
        for agent, good in () if instance.terms.constrained else pairs:
            if agent in agents and holders.setdefault(good, agent) != agent:
                raise InputError(
                    f"it gives {listing([good])} to both {listing([holders[good]])} and {listing([agent])}, "
                    "but here a good has one holder. Give the same --seats as then."
                )
    return earlier


def moves_since(earlier: Named, allocation: Named, instance: Instance) -> dict[str, Any]:
    """For the certificate's notes. `changed` counts the holdings taken away whose agent and good remain."""
    goods, moves = set(instance.goods), []
    for agent, now in allocation.items():
        before, after = set(earlier.get(agent, ())), set(now)
        if before != after:
            left = [good for good in earlier.get(agent, ()) if good not in after]
            moves.append({"agent": agent, "from": left, "to": [good for good in now if good not in before]})
    held = [good for agent, bundle in earlier.items() if agent in allocation for good in bundle]
    return {
        "changed": sum(good in goods for move in moves for good in move["from"]),
        "of": sum(good in goods for good in held),
        "moves": moves,
        "new_agents": [agent for agent in allocation if agent not in earlier],
        "agents_gone": [agent for agent in earlier if agent not in allocation],
        "goods_gone": list(dict.fromkeys(g for bundle in earlier.values() for g in bundle if g not in goods)),
    }
