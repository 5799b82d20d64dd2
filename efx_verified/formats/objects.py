"""Other libraries' objects, as the short form. Known by their members, so nothing is imported."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from efx_verified.formats import fairpyx
from efx_verified.formats.terms import Read
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, expect_object
from efx_verified.model.parsing import parse_short_form
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote


class Adapted(NamedTuple):
    values: Any
    goods: Any = None


def read_object(source: Any, goods: Any = None) -> Read:
    if hasattr(source, "agent_item_value") and not hasattr(source, "iloc"):
        source, items = fairpyx.arguments_of(source)
        goods = items if goods is None else goods
    elif not (isinstance(source, Mapping) and fairpyx.is_arguments(source)):
        return Read(Instance(parse_short_form(*_adapt(source, goods))))
    bids = Instance(parse_short_form(*_adapt(source["valuations"], goods)))
    return Read(bids, *fairpyx.terms_of(source, bids.agents, bids.goods))


def _adapt(source: Any, goods: Any) -> Adapted:
    if isinstance(source, Mapping):
        return _from_mapping(source, goods)
    if hasattr(source, "columns") and hasattr(source, "iloc"):
        adapted = _from_frame(source)
    elif hasattr(source, "is_multigraph"):
        adapted = _from_graph(source)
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
