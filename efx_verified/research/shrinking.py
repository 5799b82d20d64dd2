"""Makes an instance smaller: by named goods, or for as long as it keeps failing."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

from efx_verified.model.instance import Instance
from efx_verified.model.terms import members_of
from efx_verified.support.errors import InputError
from efx_verified.support.runtime import Deadline

Document = dict[str, Any]


def shrink(instance: Instance, fails: Callable[[Instance], bool], deadline: Deadline) -> Instance:
    """An instance that still fails, from which no single cut fails too, unless time ran out."""
    while True:
        for document in _cuts(instance.to_dict()):
            if not deadline.remaining():
                return instance
            try:
                smaller = Instance.from_dict(document)
            except InputError:  # the cut broke a rule, such as monotonicity
                continue
            if fails(smaller):
                instance = smaller
                break
        else:
            return instance


def without_goods(instance: Instance, dropped: Collection[str]) -> Instance:
    document = instance.to_dict()
    kept = {good: ends for good, ends in document["goods"].items() if good not in dropped}
    return Instance.from_dict(_restricted(document, document["agents"], kept))


def _cuts(document: Document) -> Iterator[Document]:
    agents, goods = document["agents"], document["goods"]
    for agent in agents:
        kept = {good: [a for a in ends if a != agent] for good, ends in goods.items()}
        yield _restricted(document, [a for a in agents if a != agent], kept)
    for good in goods:
        yield _restricted(document, agents, {g: ends for g, ends in goods.items() if g != good})
    for good, ends in goods.items():
        for agent in ends:
            yield _restricted(document, agents, goods | {good: [a for a in ends if a != agent]})
    for field in ("seats", "loads", "conflicts", "pins", "entitlements"):
        for name in (entries := document.get(field, {})):
            yield document | {field: {other: entry for other, entry in entries.items() if other != name}}
    for field in ("clashes", "quotas"):
        for k in range(len(entries := document.get(field, []))):
            yield document | {field: entries[:k] + entries[k + 1 :]}
    for valuations in _with_a_smaller_number(document["valuations"]):
        yield document | {"valuations": valuations}


def _restricted(document: Document, agents: list[str], goods: dict[str, list[str]]) -> Document:
    valuations = {
        agent: _on(document["valuations"][agent], {good for good, ends in goods.items() if agent in ends})
        for agent in agents
    }
    kept = {"seats": goods, "loads": agents, "conflicts": agents, "pins": agents, "entitlements": agents}
    terms: Document = {
        field: {name: entry for name, entry in document[field].items() if name in names}
        for field, names in kept.items()
        if field in document
    }
    for field in ("conflicts", "pins"):
        for agent, listed in terms.get(field, {}).items():
            terms[field][agent] = [good for good in listed if good in goods]
    for quota in document.get("quotas", ()):
        side = members_of(quota["per"])
        members = [name for name in quota[side] if name in (agents if side == "agents" else goods)]
        terms.setdefault("quotas", []).append(quota | {side: members})
    if "clashes" in document:
        terms["clashes"] = [pair for pair in document["clashes"] if goods.keys() >= set(pair)]
    return document | {"agents": agents, "goods": goods, "valuations": valuations} | terms


def _on(valuation: Document, goods: set[str]) -> Document:
    if "base" in valuation:
        base = _on(valuation["base"], goods)
        return valuation | {"base": base} if valuation["good"] in goods else base
    if "bundles" in valuation:
        return valuation | {
            "bundles": [row for row in valuation["bundles"] if goods.issuperset(row["goods"])]
        }
    field = "covers" if "covers" in valuation else "values"
    return valuation | {field: {good: entry for good, entry in valuation[field].items() if good in goods}}


def _with_a_smaller_number(node: Any) -> Iterator[Any]:
    """Copies with one integer made smaller."""
    if isinstance(node, dict):
        for key, child in node.items():
            yield from (node | {key: changed} for changed in _with_a_smaller_number(child))
    elif isinstance(node, list):
        for k, child in enumerate(node):
            yield from ([*node[:k], changed, *node[k + 1 :]] for changed in _with_a_smaller_number(child))
    elif isinstance(node, int):
        yield from sorted(smaller for smaller in {0, 1, node // 2} if smaller < node)
