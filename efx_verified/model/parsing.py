"""From the plain data of the short and the full form to validated, indexed parts."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from itertools import chain, count, islice
from typing import Any, NamedTuple

from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.names import Names, clean_name, expect_fields, expect_list, expect_object
from efx_verified.model.numbers import (
    TOO_LARGE,
    Number,
    Numeral,
    common_denominator,
    exact,
    in_units,
    kind_of,
)
from efx_verified.model.scaling import Scaler
from efx_verified.model.tables import Oracle, Table
from efx_verified.model.terms import FIELDS, format_of
from efx_verified.model.valuations import (
    Additive,
    Bonus,
    BudgetAdditive,
    Coverage,
    KDemand,
    Valuation,
    Weighted,
)
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

INSTANCE_FORMATS = ("efx-instance/1", "efx-instance/2", "efx-instance/3")
MAX_COUNT = 10_000_000

_SCALER = Scaler(exact)


class Parts(NamedTuple):
    agents: tuple[str, ...]
    goods: tuple[str, ...]
    graph: Hypergraph
    valuations: list[Valuation]


def too_many_names() -> InputError:
    return InputError(f"there are more agents or goods than the limit of {MAX_COUNT:,}.")


def refuse_too_many(agents: Names, goods: Names) -> None:
    if max(len(agents.names), len(goods.names)) > MAX_COUNT:
        raise too_many_names()


def parse_short_form(values: object, declared_goods: object = None) -> Parts:
    """`values` maps each agent to her values by good, to a valuation object, or to a callable."""
    rows = expect_object(values, "agents and their values")
    agents = Names("agent", rows)
    if declared_goods is None and (plain := _plain_integers(rows.values())):
        return assemble(agents, plain[0], None, plain[1])
    goods, endpoints = (
        (Names("good", growing=True), None) if declared_goods is None else _goods(declared_goods, agents)
    )
    valuations: list[Valuation] = []
    for agent, row in zip(agents.names, rows.values(), strict=True):
        try:
            if callable(row) and declared_goods is None:
                raise InputError("a callable does not say which goods there are. Pass them as `goods=`.")
            if callable(row) or _names_a_kind(row):
                valuations.append(_valuation(row, agent, goods))
            else:
                valuations.append(Additive(*_weights(row, goods)))
        except InputError as error:
            raise error.within(f"agent {quote(agent)}") from None
    return assemble(agents, goods, endpoints, valuations)


def parse_full_form(document: object) -> tuple[Parts, dict[str, Any]]:
    """Also gives the fields of terms, as they stand."""
    fields = dict(expect_object(document, "format, agents, goods and valuations"))
    if (stated := fields.get("format", INSTANCE_FORMATS[0])) not in INSTANCE_FORMATS:
        raise InputError(
            f"expected {' or '.join(map(quote, INSTANCE_FORMATS))}, found {kind_of(stated)}.", "format"
        )
    terms = {name: fields.pop(name) for name in FIELDS if name in fields}
    for name in terms:
        if INSTANCE_FORMATS.index(stated) < (needed := format_of([name]) - 1):
            raise InputError(f'the field {quote(name)} needs "format": {quote(INSTANCE_FORMATS[needed])}.')
    expect_fields(fields, "format", "agents", "goods", "valuations")
    with located("agents"):
        agents = Names("agent", expect_list(fields["agents"], "names"))
    goods, endpoints = _goods(fields["goods"], agents)
    with located("valuations"):
        given = expect_object(fields["valuations"], "agents and their valuations")
        specifications = dict(zip(agents.indices(given), given.values(), strict=True))
    valuations: list[Valuation] = []
    for index, agent in enumerate(agents.names):
        try:
            specified = index in specifications
            valuations.append(_valuation(specifications[index], agent, goods) if specified else Additive({}))
        except InputError as error:
            raise error.within(f"agent {quote(agent)}") from None
    return assemble(agents, goods, endpoints, valuations), terms


def _plain_integers(rows: Collection[Any]) -> tuple[Names, list[Valuation]] | None:
    """The usual short form in a few bulk passes, or None if anything in it needs a closer look."""
    if not {dict}.issuperset(map(type, rows)):
        return None
    if not {int}.issuperset(map(type, chain.from_iterable(map(dict.values, rows)))):
        return None
    values = list(chain.from_iterable(map(dict.values, rows)))
    if not values or min(values) < 0 or max(values) >= TOO_LARGE:
        return None
    index: dict[Any, int] = defaultdict(count().__next__)
    pairs = zip(list(map(index.__getitem__, chain.from_iterable(rows))), values, strict=True)
    valuations: list[Valuation] = [Additive(dict(islice(pairs, len(row)))) for row in rows]
    goods = Names.if_clean("good", list(index))
    return None if goods is None else (goods, valuations)


def _goods(raw: object, agents: Names) -> tuple[Names, list[tuple[int, ...]] | None]:
    with located("goods"):
        if not isinstance(raw, Mapping):
            return Names("good", expect_list(raw, "names, or an object of goods and their endpoints")), None
        goods = Names("good", raw)
    if (endpoints := agents.index_sets(raw.values())) is not None:
        return goods, endpoints
    endpoints = []
    for good, ends in zip(goods.names, raw.values(), strict=True):
        try:
            endpoints.append(tuple(sorted(agents.indices(expect_list(ends, "agents")))))
        except InputError as error:
            raise error.within(f"endpoints of good {quote(good)}") from None
    return goods, endpoints


def assemble(
    agents: Names, goods: Names, endpoints: list[tuple[int, ...]] | None, valuations: list[Valuation]
) -> Parts:
    refuse_too_many(agents, goods)
    if goods.names and not agents.names:
        raise InputError("there are goods but no agents to give them to.")
    if endpoints is None:
        valued = [valuation.valued_goods() for valuation in valuations]
        graph = Hypergraph.from_incidence([tuple(sorted(edges)) for edges in valued], len(goods.names))
        for valuation, edges in zip(valuations, valued, strict=True):
            valuation.keep_only(edges)
    else:
        graph = Hypergraph.from_edges(endpoints, len(agents.names))
        for agent, valuation, edges in zip(agents.names, valuations, graph.edges_at, strict=True):
            if isinstance(valuation, Weighted) and tuple(sorted(valuation.weights)) == edges:
                continue
            strays = () if isinstance(valuation, Oracle) else set(valuation.valued_goods()).difference(edges)
            if strays:
                raise InputError(
                    "the agent values this good but is not one of its endpoints. "
                    "Add her to them, or remove the value.",
                    f"agent {quote(agent)}, good {quote(goods.names[min(strays)])}",
                )
            valuation.keep_only(edges)
    return Parts(tuple(agents.names), tuple(goods.names), graph, valuations)


def _names_a_kind(row: object) -> bool:
    """Tells a valuation object from the values of goods, one of which may be called "kind"."""
    return isinstance(row, dict | Mapping) and isinstance(row.get("kind"), str) and row["kind"] in _KINDS


def _valuation(raw: object, agent: str, goods: Names) -> Valuation:
    if callable(raw):
        return Oracle(raw, agent, goods.names)
    specification = expect_object(raw, '"kind" and its fields')
    if not _names_a_kind(specification):
        found = kind_of(specification["kind"]) if "kind" in specification else "none"
        raise InputError(f'"kind" must be one of {", ".join(_KINDS)}; found {found}.')
    return _KINDS[specification["kind"]](specification, goods)


def _numbers(raw: object, names: Names) -> dict[int, Number]:
    row = expect_object(raw, f"{names.noun}s and their values")
    numbers = {}
    for index, value in zip(names.indices(row), row.values(), strict=True):
        try:
            numbers[index] = exact(value)
        except InputError as error:
            raise error.within(f"{names.noun} {quote(names.names[index])}") from None
    return numbers


def _weights(raw: object, names: Names, *others: Number) -> tuple[dict[int, int], int]:
    """Integer weights by index, and the scale that also makes `others` whole."""
    if type(raw) is dict and not others:
        values = raw.values()
        if (types := set(map(type, values))) == {int} and min(values) >= 0 and max(values) < TOO_LARGE:
            return dict(zip(names.indices(raw), values, strict=True)), 1
        if types <= {int, float, str, Numeral}:
            indices = names.indices(raw)
            with suppress(InputError):  # it is raised again below, with its place
                # A float means its shortest decimal form, which need not be the integer that it equals.
                spellings = [str(v) if type(v) is float else v for v in values] if float in types else values
                units, scale = _SCALER.scaled(spellings)
                return dict(zip(indices, units, strict=True)), scale
    numbers = _numbers(raw, names)
    scale = common_denominator([*numbers.values(), *others])
    return {index: in_units(value, scale) for index, value in numbers.items()}, scale


def _additive(raw: Mapping[str, Any], goods: Names) -> Valuation:
    return Additive(*_weights(expect_fields(raw, "kind", "values")["values"], goods))


def _budget_additive(raw: Mapping[str, Any], goods: Names) -> Valuation:
    expect_fields(raw, "kind", "values", "budget")
    with located("budget"):
        budget = exact(raw["budget"])
    weights, scale = _weights(raw["values"], goods, budget)
    return BudgetAdditive(weights, in_units(budget, scale), scale)


def _k_demand(raw: Mapping[str, Any], goods: Names) -> Valuation:
    expect_fields(raw, "kind", "values", "k")
    with located("k"):
        k = exact(raw["k"])
        if not isinstance(k, int) or k < 1:
            raise InputError("expected a whole number, 1 or more.")
    weights, scale = _weights(raw["values"], goods)
    return KDemand(weights, k, scale)


def _coverage(raw: Mapping[str, Any], goods: Names) -> Valuation:
    expect_fields(raw, "kind", "covers", "weights")
    with located("weights"):
        elements = Names("element", expect_object(raw["weights"], "elements and their weights"))
        weights, scale = _weights(raw["weights"], elements)
    covers = {}
    with located("covers"):
        listed = expect_object(raw["covers"], "goods and the elements that they cover")
        for good, covered in listed.items():
            with located(f"good {quote(clean_name(good))}"):
                indices = elements.indices(expect_list(covered, "elements"))
            covers[good] = tuple(elements.names[index] for index in indices)
        by_index = dict(zip(goods.indices(covers), covers.values(), strict=True))
    return Coverage(by_index, dict(zip(elements.names, weights.values(), strict=True)), scale)


def _table(raw: Mapping[str, Any], goods: Names) -> Valuation:
    expect_fields(raw, "kind", "bundles")
    rows: dict[frozenset[int], Number] = {}
    for position, row in enumerate(expect_list(raw["bundles"], "bundles"), start=1):
        try:
            expect_fields(row, "goods", "value")
            bundle = frozenset(goods.indices(expect_list(row["goods"], "goods")))
            if bundle in rows:
                raise InputError("the same bundle is listed earlier. Keep one of them.")
            rows[bundle] = exact(row["value"])
        except InputError as error:
            raise error.within(f"bundle {position}") from None
    return Table(rows, goods.names)


def _bonus(raw: Mapping[str, Any], goods: Names) -> Valuation:
    expect_fields(raw, "kind", "base", "good", "bonus")
    with located("base"):
        base = expect_object(raw["base"], '"kind" and its fields')
        if base.get("kind") == Bonus.kind:
            raise InputError("a bonus cannot have another bonus as its base.")
        valuation = _valuation(base, "", goods)
    with located("bonus"):
        return Bonus(valuation, goods.index(raw["good"]), exact(raw["bonus"]))


_KINDS: dict[str, Callable[[Mapping[str, Any], Names], Valuation]] = {
    Additive.kind: _additive,
    Table.kind: _table,
    BudgetAdditive.kind: _budget_additive,
    KDemand.kind: _k_demand,
    Coverage.kind: _coverage,
    Bonus.kind: _bonus,
}
