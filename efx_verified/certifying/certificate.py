"""Writes certificates. Nothing here checks them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import ROUND_UP, Decimal
from typing import Any, NamedTuple

from efx_verified.model.ceiling import Ceiling, Leaf
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import TOO_LARGE
from efx_verified.model.parsing import Parts
from efx_verified.model.refutation import (
    NAMING_AGENTS,
    NAMING_PAIRS,
    Bound,
    Cut,
    EnvyLemma,
    Lemma,
    LoadLemma,
    PinLemma,
    QuotaLemma,
    Refutation,
    SeatsLemma,
    WasteLemma,
)
from efx_verified.model.tables import Oracle
from efx_verified.support import text
from efx_verified.support.runtime import progress

_FORMAT_2_CLAIMS = ("ef1-", "feasible-", "no-feasible-")
_RULES = {SeatsLemma: "seats", LoadLemma: "load", PinLemma: "pin", QuotaLemma: "quota", WasteLemma: "waste"}

Certificate = dict[str, Any]


class Construction(NamedTuple):
    theorem: int
    root: int
    orientation: Bundles


def allocation_certificate(
    instance: Instance,
    bundles: Bundles,
    notes: dict[str, Any],
    construction: Construction | None = None,
    *,
    orientation: bool = False,
    partial: bool = False,
    fairness: str = "efx",
) -> Certificate:
    """`fairness` is "efx", or one of the weaker "ef1" and "feasible"."""
    reads = _Reads(instance)
    reads.of_allocation(bundles, fairness)
    noun = "partial" if partial else "orientation" if orientation and fairness == "efx" else "allocation"
    claim = f"{fairness}-{noun}"
    evidence: dict[str, Any] = {"allocation": instance.name_bundles(bundles)}
    if partial:
        evidence["unallocated"] = instance.name_unallocated(bundles)
    if construction is not None:
        reads.of_construction(construction)
        evidence["construction"] = {
            "theorem": construction.theorem,
            "root": instance.agents[construction.root],
            "orientation": instance.name_bundles(construction.orientation),
        }
    return _certificate(claim, evidence, notes, reads)


def refutation_certificate(
    instance: Instance, refutation: Refutation | Cut, notes: dict[str, Any], *, orientation: bool
) -> Certificate:
    agents, goods, reads = instance.agents, instance.goods, _Reads(instance)
    noun = "orientation" if orientation else "allocation"
    if isinstance(refutation, Cut):
        return _certificate(f"no-feasible-{noun}", {"cut": cut_json(instance, refutation)}, notes, reads)
    reads.of_lemmas(refutation.lemmas)
    evidence = {
        "lemmas": [_lemma_json(instance, lemma) for lemma in refutation.lemmas],
        "variables": [[goods[good], agents[agent]] for good, agent in refutation.variables],
        "proof": [
            {
                "clause": clause,
                "hints": [hint if isinstance(hint, int) else goods[hint.good] for hint in hints],
            }
            for clause, hints in refutation.proof
        ],
    }
    claim = f"no-{'feasible' if refutation.of_feasibility else 'efx'}-{noun}"
    return _certificate(claim, {"refutation": evidence}, notes, reads)


def cut_json(instance: Instance, cut: Cut) -> dict[str, Any]:
    if cut.side != "counts":
        return instance.name_cut(cut)
    return {
        "need": [_bound_json(instance, bound) for bound in cut.need],
        "allow": [_bound_json(instance, bound) for bound in cut.allow],
    }


def ceiling_json(instance: Instance, ceiling: Ceiling) -> dict[str, Any]:
    def leaf_json(leaf: Leaf) -> dict[str, Any]:
        fields: dict[str, Any] = {"unit": leaf.unit}
        if leaf.weights is not None:
            fields["weights"] = dict(zip(instance.agents, leaf.weights, strict=True))
        need, allow = ([_bound_json(instance, bound) for bound in side] for side in (leaf.need, leaf.allow))
        return fields | {"need": need, "allow": allow}

    at_most = ceiling.at_most
    if not isinstance(at_most, Decimal) and max(at_most.numerator, at_most.denominator) >= TOO_LARGE:
        at_most = text.rounded(at_most, 50, ROUND_UP)
    return {
        "measure": ceiling.measure,
        "among": ceiling.among,
        "at_most": f"{at_most:e}".replace("+", "") if isinstance(at_most, Decimal) else str(at_most),
        "proof": [
            leaf_json(step) if isinstance(step, Leaf) else [instance.goods[step[0]], instance.agents[step[1]]]
            for step in ceiling.proof
        ],
    }


def _bound_json(instance: Instance, bound: Bound) -> dict[str, Any]:
    fields: dict[str, Any] = {"rule": bound.rule}
    if bound.quota is not None:
        fields["quota"] = bound.quota + 1
    if bound.agent is not None:
        fields["agent"] = instance.agents[bound.agent]
    if bound.other is not None:
        fields["other"] = instance.agents[bound.other]
    if goods := instance.name_goods(bound.goods):
        fields |= {"goods": goods} if bound.rule == "clash" else {"good": goods[0]}
    return fields | {"times": bound.times}


def _lemma_json(instance: Instance, lemma: Lemma) -> dict[str, Any]:
    fields: dict[str, Any] = {"rule": _RULES[type(lemma)]} if type(lemma) in _RULES else {}
    for field, value in lemma._asdict().items():
        names = instance.agents if field in NAMING_AGENTS else instance.goods
        if value is None or (field in ("absent", "present") and not value):
            continue
        if field in NAMING_PAIRS:
            fields[field] = [[instance.goods[good], instance.agents[agent]] for good, agent in sorted(value)]
        elif isinstance(value, tuple):
            fields[field] = [names[index] for index in sorted(value)]
        elif field == "quota":
            fields[field] = value + 1
        else:
            fields[field] = value if field == "held" else names[value]
    return fields


def format_for(claim: str, instance_format: int) -> str:
    """The lowest that holds them."""
    return f"efx-certificate/{max(instance_format, 2 if claim.startswith(_FORMAT_2_CLAIMS) else 1)}"


def _certificate(claim: str, evidence: dict[str, Any], notes: dict[str, Any], reads: "_Reads") -> Certificate:
    progress.info("drawing up the certificate")
    if reads.oracles:
        notes = notes | {
            "callables": {
                "agents": reads.instance.name_agents(reads.oracles),
                "embedded": "These agents' valuations were Python callables. Their tables hold only the "
                "values that the check reads, so the claim carries over if the callables are monotone.",
            }
        }
    return {
        "format": format_for(claim, reads.instance.terms.format),
        "claim": claim,
        **evidence,
        "notes": notes,
        "instance": reads.tabulated().to_dict(),
    }


class _Reads:
    """The bundles whose values the check of a certificate depends on, for each agent with a callable."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.oracles = {i: v for i, v in enumerate(instance.valuations) if isinstance(v, Oracle)}
        self._bundles: dict[int, list[Collection[int]]] = defaultdict(list)

    def _shares(self, bundles: Bundles) -> Iterator[tuple[int, dict[int | None, list[int]]]]:
        """For each such agent, her edges by their holder."""
        holder = {good: j for j, bundle in enumerate(bundles) for good in bundle} if self.oracles else {}
        for agent in self.oracles:
            shares: dict[int | None, list[int]] = defaultdict(list)
            for good in self.instance.graph.edges_at[agent]:
                shares[holder.get(good)].append(good)
            yield agent, shares

    def of_allocation(self, bundles: Bundles, fairness: str = "efx") -> None:
        for agent, shares in self._shares(bundles):
            value, reads = self.oracles[agent].value, self._bundles[agent]
            own = value(bundles[agent])
            reads += shares.values()
            for other, share in shares.items():
                if (
                    other is not None
                    and (fairness != "efx" or len(share) == len(bundles[other]))
                    and value(share) > own
                ):
                    reads += ([good for good in share if good != dropped] for dropped in share)

    def of_construction(self, construction: Construction) -> None:
        self.of_allocation(construction.orientation)
        for agent, shares in self._shares(construction.orientation):
            groups = defaultdict(list)
            for good in shares[None]:
                groups[good if construction.theorem == 1 else self.instance.graph.edges[good]].append(good)
            self._bundles[agent] += groups.values()

    def of_lemmas(self, lemmas: Sequence[Lemma]) -> None:
        for lemma in lemmas:
            if isinstance(lemma, EnvyLemma):
                self._bundles[lemma.agent] += (lemma.bundle, lemma.within)

    def tabulated(self) -> Instance:
        """The instance with a table of the values read in place of each callable."""
        instance, valuations = self.instance, list(self.instance.valuations)
        for agent, oracle in self.oracles.items():
            valuations[agent] = oracle.as_table(self._bundles[agent])
        return Instance(Parts(instance.agents, instance.goods, instance.graph, valuations), instance.terms)
