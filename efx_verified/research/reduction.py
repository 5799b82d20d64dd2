"""Lemma 4.1: from any instance I to a multi-hypergraph I' with no cycle, and from its solutions back."""

import os
from collections.abc import Collection, Mapping
from typing import Any

from efx_verified.certifying.certificate import Certificate, allocation_certificate
from efx_verified.certifying.verification import confirm, verified
from efx_verified.model.instance import Instance
from efx_verified.model.numbers import to_json
from efx_verified.model.tables import explicit
from efx_verified.model.valuations import Bonus
from efx_verified.support.errors import InputError, NotApplicableError
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import quote


def reduce(instance: Instance) -> Instance:
    """The lemma's I'. Its first agent is vertex 0 and its first good is e0."""
    _require_hypotheses(instance)
    agents, goods = instance.agents, instance.goods
    vertex_0, e0 = _unused("0", agents), _unused("e0", goods)
    valuations = {
        a: explicit(v, Deadline()).to_json(goods) for a, v in zip(agents, instance.valuations, strict=True)
    }
    vertex_1 = next((agent for agent in agents if valuations[agent]["kind"] != Bonus.kind), None)
    if vertex_1 is None:
        raise NotApplicableError("Lemma 4.1 needs an agent whose valuation is not of the kind bonus.")
    # e0 is worth nothing to vertex 1 alone, and with any other good more than all of M.
    bonus = to_json(instance.value(vertex_1, goods))
    valuations[vertex_1] = {"kind": Bonus.kind, "base": valuations[vertex_1], "good": e0, "bonus": bonus}
    endpoints = {e0: [vertex_0, vertex_1]} | {good: list(agents) for good in goods}
    return Instance.from_values({vertex_0: {e0: 1}} | valuations, goods=endpoints)


def decode(instance: Instance, certificate: Mapping[str, Any] | str | os.PathLike[str]) -> Certificate:
    """Decode a certificate for `reduce(instance)` into a checked one with at most one good left out."""
    reduced = reduce(instance)
    document = verified(certificate, instance=reduced)
    if document["claim"] not in ("efx-allocation", "efx-orientation"):
        raise InputError(f"only a complete allocation can be decoded, and this claims {document['claim']}.")
    # With m = n, e0 may be someone else's only good. Dropping it costs her nothing.
    e0, allocation = reduced.goods[0], document["allocation"]
    kept = {agent: [good for good in allocation.get(agent, []) if good != e0] for agent in instance.agents}
    notes = {"method": "reduction", "why": "decoded from an EFX allocation of the instance of Lemma 4.1"}
    decoded = allocation_certificate(instance, instance.index_bundles(kept), notes, partial=True)
    confirm(decoded)
    return decoded


def _require_hypotheses(instance: Instance) -> None:
    instance.require_plain("reduce (Lemma 4.1)", "Give it the values alone.")
    if not 0 < len(instance.agents) <= len(instance.goods):
        raise NotApplicableError(
            f"Lemma 4.1 needs at least as many goods as agents (m >= n), and this has {instance.summary()}."
        )
    for agent, valuation in zip(instance.agents, instance.valuations, strict=True):
        for index, good in enumerate(instance.goods):
            if not valuation.value((index,)):
                raise NotApplicableError(
                    f"Lemma 4.1 needs positive values, and {quote(agent)} values {quote(good)} at 0."
                )


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "'"
    return name
