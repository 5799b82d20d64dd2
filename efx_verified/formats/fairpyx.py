"""fairpyx's instances, as objects or as the arguments that make one. Its capacities are upper bounds."""

from collections.abc import Iterable, KeysView, Mapping
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

from efx_verified.model.names import expect_list

_UNMODELLED = ("item_weights", "item_categories", "category_capacities", "agent_target_weights")
_ARGUMENTS = (
    "agent_capacities",
    "agent_entitlements",
    "agent_conflicts",
    "item_capacities",
    "item_conflicts",
    *_UNMODELLED,
)


class Stated(NamedTuple):
    fields: dict[str, Any]  # as in format 2
    labels: list[str]
    unmodelled: list[str]


def is_arguments(source: Mapping[Any, Any]) -> bool:
    inner = source.get("valuations")
    if not (set(source) <= {"valuations", *_ARGUMENTS} and isinstance(inner, Mapping | list) and inner):
        return False
    return all(
        isinstance(row, Mapping | list) for row in (inner.values() if isinstance(inner, Mapping) else inner)
    )


def arguments_of(instance: Any) -> tuple[dict[str, Any], list[Any]]:
    """The arguments that say what the object says, and its items."""
    agents, items = list(instance.agents), list(instance.items)
    rows = getattr(instance, "_valuations", None)
    if isinstance(instance.items, KeysView) and isinstance(rows, Mapping):
        # fairpyx takes its items from the capacities or the first agent, and so misses the others.
        items = list(dict.fromkeys(chain(items, *(row for row in rows.values() if isinstance(row, Mapping)))))

    def table(member: str, keys: list[Any]) -> dict[Any, Any]:
        found = {}
        for key in keys if hasattr(instance, member) else ():
            try:
                found[key] = getattr(instance, member)(key)
            except LookupError:
                continue
        return found

    # Where no capacity was given, fairpyx counts the items that it knows of.
    capped = getattr(instance, "_agent_capacities", True) is not None
    capacities, weights = table("agent_capacity", agents if capped else []), table("item_weight", items)
    all_items = sum(weights.get(item, 1) for item in items)
    return {
        "valuations": {
            agent: {item: instance.agent_item_value(agent, item) for item in items} for agent in agents
        },
        "agent_capacities": {agent: most for agent, most in capacities.items() if most < all_items},
        "agent_entitlements": table("agent_entitlement", agents),
        "agent_conflicts": table("agent_conflicts", agents),
        "item_capacities": table("item_capacity", items),
        "item_conflicts": table("item_conflicts", items),
        "item_weights": weights if any(most < all_items for most in capacities.values()) else None,
        "category_capacities": getattr(instance, "categories_capacities", None),
        "agent_target_weights": getattr(instance, "_agent_target_weights", None),
    }, items


def terms_of(arguments: Mapping[str, Any], agents: Iterable[str], goods: Iterable[str]) -> Stated:
    def table(argument: str, names: Iterable[str]) -> dict[Any, Any]:
        """An argument is one number for all, a list in order, or a mapping."""
        given = arguments.get(argument)
        if given is None or isinstance(given, Real | str):
            return {} if given is None else dict.fromkeys(names, given)
        pairs = given.items() if isinstance(given, Mapping) else enumerate(expect_list(given, argument))
        return {str(key) if isinstance(key, Real) else key: entry for key, entry in pairs}

    seats, shares = table("item_capacities", goods), table("agent_entitlements", agents)
    clashing = table("item_conflicts", goods).items()
    fields = {
        "agent_capacities": (
            "loads",
            {a: [0, most] for a, most in table("agent_capacities", agents).items()},
        ),
        "agent_entitlements": ("entitlements", shares if _differ(shares, agents) else {}),
        "agent_conflicts": (
            "conflicts",
            {a: listed for a, listed in table("agent_conflicts", agents).items() if listed},
        ),
        "item_capacities": ("seats", seats if any(most != 1 for most in seats.values()) else {}),
        "item_conflicts": (
            "clashes",
            [[g, h] for g, others in clashing for h in expect_list(others, "items") if g != str(h)],
        ),
    }
    stated = {label: field for label, field in fields.items() if field[1]}
    terms: dict[str, Any] = dict(stated.values())
    if terms.keys() - {"entitlements"}:
        terms["seats"] = {good: [0, most] for good, most in (dict.fromkeys(goods, 1) | seats).items()}
    weighted = any(weight != 1 for weight in table("item_weights", goods).values())
    unmodelled = [
        name for name in _UNMODELLED if (weighted if name == "item_weights" else arguments.get(name))
    ]
    return Stated(terms, [*stated, *unmodelled], unmodelled)


def _differ(shares: Mapping[Any, Any], agents: Iterable[str]) -> bool:
    every = [*shares.values(), *(1 for agent in agents if agent not in shares)]
    return any(share != every[0] for share in every)
