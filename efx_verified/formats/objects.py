"""Other libraries' objects, as the short form. Known by their members, so nothing is imported."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from efx_verified.formats import fairpyx
from efx_verified.formats.lists.flags import TermFlags, with_costs_as_chores
from efx_verified.formats.lists.sources import Sources
from efx_verified.formats.options import Options
from efx_verified.formats.terms import Read, settle
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, expect_object
from efx_verified.model.parsing import parse_short_form
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote


class Adapted(NamedTuple):
    values: Any
    goods: Any = None


def instance_from_object(
    source: Any, goods: Any, terms: Sequence[Any], ignore_constraints: bool, reading: dict[str, Any]
) -> Instance:
    """`terms` are the fields of `TermFlags`."""
    options, flags = with_costs_as_chores(Options(**reading), TermFlags(*terms))
    files, is_frame = Sources(flags.paths()), hasattr(source, "columns") and hasattr(source, "iloc")
    titles = [[str(source.index.name), *map(str, source.columns)]] if is_frame else []
    labels = [[str(label)] for label in source.index] if is_frame and (files.paths or flags.rules()) else []
    options = files.share_out(options, titles + labels, flags.grouping())
    if not is_frame:
        options.allow_only("anything but a frame", "cells" * flags.chores)
        read = read_object(source, goods)
    else:
        from efx_verified.formats.sheets.grids.frames import read_frame

        read = read_frame(source, goods, options)
    return settle(read, flags, ignore_constraints, files)


def read_object(source: Any, goods: Any = None) -> Read:
    if hasattr(source, "agent_item_value"):
        source, items = fairpyx.arguments_of(source)
        goods = items if goods is None else goods
    elif not (isinstance(source, Mapping) and fairpyx.is_arguments(source)):
        return Read(Instance(parse_short_form(*_adapt(source, goods))))
    bids = Instance(parse_short_form(*_adapt(source["valuations"], goods)))
    return Read(bids, *fairpyx.terms_of(source, bids.agents, bids.goods))


def _adapt(source: Any, goods: Any) -> Adapted:
    if isinstance(source, Mapping):
        return _from_mapping(source, goods)
    if hasattr(source, "is_multigraph"):
        return _from_graph(source) if goods is None else _from_graph(source)._replace(goods=goods)
    return _from_mapping(dict(enumerate(source)), goods) if _is_list(source) else Adapted(source, goods)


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
