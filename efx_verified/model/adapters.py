"""Other libraries' objects, as the short form. Known by their members, so nothing is imported."""

import math
from collections.abc import KeysView, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from efx_verified.model.names import Names, expect_object
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

FAIRPYX_CONSTRAINTS = (
    "agent_capacities",
    "agent_entitlements",
    "agent_conflicts",
    "item_capacities",
    "item_weights",
    "item_conflicts",
    "item_categories",
    "category_capacities",
    "agent_target_weights",
)


class Adapted(NamedTuple):
    values: Any
    goods: Any = None
    constraints: Sequence[str] = ()  # what the object says that we do not model


def adapt(source: Any, goods: Any) -> Adapted:
    if isinstance(source, Mapping):
        return _from_mapping(source, goods)
    if hasattr(source, "columns") and hasattr(source, "iloc"):
        adapted = _from_frame(source)
    elif hasattr(source, "is_multigraph"):
        adapted = _from_graph(source)
    elif hasattr(source, "agent_item_value"):
        adapted = _from_fairpyx(source)
    elif _is_list(source):
        return _from_mapping(dict(enumerate(source)), goods)
    else:
        return Adapted(source, goods)
    return adapted if goods is None else adapted._replace(goods=goods)


def _is_list(source: object) -> bool:
    return isinstance(source, list | tuple) or (
        getattr(source, "ndim", 0) > 0 and not hasattr(source, "iloc")
    )


def _from_mapping(source: Mapping[Any, Any], goods: Any) -> Adapted:
    inner = source.get("valuations")
    if set(source) <= {"valuations", *FAIRPYX_CONSTRAINTS} and isinstance(inner, Mapping | list) and inner:
        rows = inner.values() if isinstance(inner, Mapping) else inner
        if all(isinstance(row, Mapping | list) for row in rows):  # the arguments of a fairpyx instance
            return adapt(inner, goods)._replace(
                constraints=[name for name in FAIRPYX_CONSTRAINTS if source.get(name)]
            )
    if not source or not all(map(_is_list, source.values())):
        return Adapted(source, goods)
    names = range(len(next(iter(source.values())))) if goods is None else list(goods)
    for agent, row in source.items():
        if len(row) != len(names):
            raise InputError(f"expected {len(names)} values, found {len(row)}.", f"agent {quote(str(agent))}")
    return Adapted(
        {agent: dict(zip(names, _entries(row), strict=True)) for agent, row in source.items()}, goods
    )


def _entries(row: Any) -> Any:
    """NumPy's scalars are kept, since a float32 turned into a float has another shortest decimal form."""
    return row.astype(int) if getattr(getattr(row, "dtype", None), "kind", "") == "b" else row


def _from_frame(frame: Any) -> Adapted:
    """The index names the agents and the columns the goods, unless the columns are agent, good and value."""
    columns = {k: _entries(frame.iloc[:, k].to_numpy()) for k in range(len(frame.columns))}
    titles = [str(title).strip().lower() for title in frame.columns]
    titles = ["good" if title == "item" else title for title in titles]
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        raise InputError("the frame has several levels of labels. Use frame.reset_index(), or flatten them.")
    if str(frame.index.name).strip().lower() in ("good", "goods", "item", "items"):
        raise InputError("the index must name the agents, not the goods. Use frame.T.")
    if frame.isna().to_numpy().any():
        raise InputError("the frame has missing values. If they mean 0, use frame.fillna(0).")
    if sorted(titles) == ["agent", "good", "value"]:
        values: dict[Any, dict[Any, Any]] = {}
        for agent, good, value in zip(
            *(columns[titles.index(t)] for t in ("agent", "good", "value")), strict=True
        ):
            if good in values.setdefault(agent, {}):
                raise InputError(f"{quote(str(agent))} has two values for {quote(str(good))}.")
            values[agent][good] = value
        return Adapted(values)
    if "agent" in titles:
        raise InputError(
            'name three columns agent, good and value; or, for a matrix, use frame.set_index("agent").'
        )
    agents, goods = Names("agent", map(str, frame.index)).names, Names("good", map(str, frame.columns)).names
    return Adapted(
        {a: {good: columns[k][row] for k, good in enumerate(goods)} for row, a in enumerate(agents)}, goods
    )


def _from_graph(graph: Any) -> Adapted:
    """An edge is worth its "weight", or 1, to both ends. "values" maps each end to her own value instead."""
    if graph.is_directed():
        raise InputError("the graph is directed. Use graph.to_undirected().")
    name_of = dict(zip(graph.nodes, Names("agent", map(str, graph.nodes)).names, strict=True))
    values: dict[str, dict[str, Any]] = {name: {} for name in name_of.values()}
    endpoints: dict[str, list[str]] = {}
    for *edge, data in graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True):
        good, ends = str(data.get("name", "-".join(map(str, edge)))), dict.fromkeys(edge[:2])
        with located(f"edge {quote(good)}"):
            if good in endpoints:
                raise InputError('another edge has the same name. Give each a distinct "name".')
            if "value" in data and "weight" not in data and "values" not in data:
                raise InputError('its value must be under "weight", or by endpoint under "values".')
            given = expect_object(
                data.get("values", dict.fromkeys(ends, data.get("weight", 1))), "endpoints and values"
            )
            if not set(given) <= set(ends):
                raise InputError('"values" names a node that is not an endpoint.')
        endpoints[good] = [name_of[node] for node in ends]
        for node, value in given.items():
            values[name_of[node]][good] = value
    return Adapted(values, endpoints)


def _from_fairpyx(instance: Any) -> Adapted:
    agents, items = list(instance.agents), list(instance.items)
    rows = getattr(instance, "_valuations", None)
    if isinstance(instance.items, KeysView) and isinstance(rows, Mapping):
        # fairpyx takes its items from the capacities or the first agent, and so misses the others.
        items = list(dict.fromkeys(chain(items, *(row for row in rows.values() if isinstance(row, Mapping)))))
    weights = [_stated(instance, "item_weight", item, 1) for item in items]
    # Where no capacity was given, fairpyx counts the items that it knows of.
    capped = getattr(instance, "_agent_capacities", True) is not None
    present = {
        "agent_capacities": capped
        and any(_stated(instance, "agent_capacity", agent, math.inf) < sum(weights) for agent in agents),
        "agent_entitlements": len({_stated(instance, "agent_entitlement", agent, 1) for agent in agents}) > 1,
        "agent_target_weights": bool(getattr(instance, "_agent_target_weights", None)),
        "agent_conflicts": any(instance.agent_conflicts(agent) for agent in agents),
        "item_capacities": any(_stated(instance, "item_capacity", item, 1) != 1 for item in items),
        "item_conflicts": any(_stated(instance, "item_conflicts", item, ()) for item in items),
        "category_capacities": bool(getattr(instance, "categories_capacities", None)),
    }
    values = {agent: {item: instance.agent_item_value(agent, item) for item in items} for agent in agents}
    return Adapted(values, items, [name for name, found in present.items() if found])


def _stated(instance: Any, member: str, key: object, default: object) -> Any:
    """What one of a fairpyx instance's functions gives, though its table may lack the key."""
    try:
        return getattr(instance, member)(key)
    except (AttributeError, LookupError):
        return default
