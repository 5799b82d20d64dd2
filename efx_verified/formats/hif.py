"""The Hypergraph Interchange Format: nodes are agents, edges are goods, incidences carry the values."""

from collections.abc import Iterator, Mapping
from typing import Any

from efx_verified.formats.json_file import compact
from efx_verified.model.instance import Instance
from efx_verified.model.names import clean_name, expect_list, expect_object
from efx_verified.model.numbers import Number, Numeral, exact, from_units, kind_of
from efx_verified.model.valuations import Additive
from efx_verified.support import text
from efx_verified.support.errors import InputError, located

_CHOICES = {"network-type": ("undirected", "directed", "asc"), "direction": ("head", "tail")}
_LISTS = {
    "nodes": ("node",),
    "edges": ("edge",),
    "incidences": ("edge", "node"),
}  # with their required fields


def is_hif(document: Mapping[str, Any]) -> bool:
    lists = [document.get(name) for name in _LISTS]
    of_objects = any(
        isinstance(items, list) and all(isinstance(x, dict) for x in items[:1]) for items in lists
    )
    return of_objects or isinstance(document.get("network-type"), str)


def instance_from_hif(document: Any, notes: list[str]) -> Instance:
    _validate(document, ("incidences",), ("nodes", "edges", "network-type", "metadata"))
    values: dict[str, dict[str, Number]] = {}
    endpoints: dict[str, list[str]] = {}
    spelling: dict[tuple[str, str], object] = {}
    for part, required in _LISTS.items():
        with located(part):
            entries = expect_list(document.get(part, []), "objects")
        for position, entry in enumerate(entries, start=1):
            try:
                _validate(entry, required, ("weight", "attrs", *["direction"] * (part == "incidences")))
                ids = {field: _name(entry, field, spelling) for field in required}
                row = values.setdefault(ids["node"], {}) if "node" in ids else {}
                ends = endpoints.setdefault(ids["edge"], []) if "edge" in ids else []
                if part == "incidences":
                    weight = exact(entry.get("weight", entry.get("attrs", {}).get("weight", 1)))
                    if ids["edge"] not in row:
                        ends.append(ids["node"])
                    if row.setdefault(ids["edge"], weight) != weight:
                        raise InputError("an earlier incidence gives the same node and edge another weight.")
            except InputError as error:
                raise error.within(f"{part}, item {position}") from None
    notes.append("HIF: nodes are agents, edges are goods, an incidence's weight is the value (1 if absent)")
    if any("weight" in entry.get("attrs", {}) and "weight" not in entry for entry in document["incidences"]):
        notes.append('weights taken from "attrs"')
    elif all("weight" not in entry for entry in document["incidences"]):
        numeric = {
            key
            for e in document["incidences"]
            for key, x in e.get("attrs", {}).items()
            if type(x) in (int, Numeral)
        }
        if numeric:
            notes.append(
                f'CHECK: every value is 1, and {text.listing(sorted(numeric), 3)} under "attrs" is '
                'ignored. To use it, rename it "weight"'
            )
    if any("weight" in entry for part in ("nodes", "edges") for entry in document.get(part, [])):
        notes.append("weights of nodes and edges ignored")
    if any("direction" in entry for entry in document["incidences"]):
        notes.append("directions ignored")
    return Instance.from_values(
        {a: {"kind": "additive", "values": row} for a, row in values.items()}, goods=endpoints
    )


def _validate(raw: object, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
    """What the format's schema demands of one object."""
    entry = expect_object(raw, ", ".join(required))
    for field in required:
        if field not in entry:
            raise InputError(f'HIF requires the field "{field}".')
    for field, value in entry.items():
        if field not in required and field not in optional:
            raise InputError(f"HIF has no field {text.quote(field)} here.")
        if field in _CHOICES and value not in _CHOICES[field]:
            raise InputError(f'"{field}" must be one of {", ".join(_CHOICES[field])}, not {kind_of(value)}.')
        if field in ("metadata", "attrs") and not isinstance(value, dict):
            raise InputError(f'"{field}" must be an object, not {kind_of(value)}.')
        if field == "weight" and type(value) not in (int, Numeral):
            raise InputError(f'"weight" must be a number, not {kind_of(value)}.')


def _name(entry: Mapping[str, Any], field: str, spelling: dict[tuple[str, str], object]) -> str:
    raw = entry[field]
    if type(raw) not in (str, int):
        raise InputError(f'"{field}" must be a string or an integer, not {text.shorten(str(raw))}.')
    name = clean_name(raw)
    if type(spelling.setdefault((field, name), raw)) is not type(raw):
        raise InputError(f"the {field} {text.quote(name)} appears as both a string and an integer. Use one.")
    return name


def hif_chunks(instance: Instance) -> Iterator[str]:
    """Raises `InputError`, before it yields anything, unless every value can be written exactly."""
    instance.require_plain("HIF", "Name a .json file, which keeps them.")
    agents, goods = list(map(compact, instance.agents)), list(map(compact, instance.goods))
    incidences = []
    for agent, (valuation, edges) in enumerate(
        zip(instance.valuations, instance.graph.edges_at, strict=True)
    ):
        place = f"agent {text.quote(instance.agents[agent])}"
        if not isinstance(valuation, Additive):
            raise InputError(f"HIF holds only additive values, not the kind {valuation.kind}.", place)
        for good in edges:
            weight = text.numeral(from_units(valuation.value((good,)), valuation.scale), places=400)
            if "/" in weight:
                raise InputError(f"{text.shorten(weight)} has no exact decimal form, which HIF needs.", place)
            incidences.append(f'{{"edge": {goods[good]}, "node": {agents[agent]}, "weight": {weight}}}')
    parts = {
        "nodes": [f'{{"node": {agent}}}' for agent in agents],
        "edges": [f'{{"edge": {good}}}' for good in goods],
        "incidences": incidences,
    }
    yield '{\n "network-type": "undirected"'
    for name, entries in parts.items():
        yield f',\n "{name}": [\n  ' + ",\n  ".join(entries) + "\n ]"
    yield "\n}\n"
