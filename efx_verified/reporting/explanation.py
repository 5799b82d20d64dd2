"""Tells each agent, in her own numbers, why an allocation is fair to her, or where it is not."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from efx_verified.certifying.reading import embedded_instance
from efx_verified.certifying.verification import verified
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Envy, Rules, View
from efx_verified.model.standing import standings
from efx_verified.model.terms import ANY_LOAD
from efx_verified.reporting.comparisons import ChoreComparisons, GoodComparisons
from efx_verified.reporting.pins import Pins
from efx_verified.reporting.vacancies import Vacancies
from efx_verified.support import text
from efx_verified.support.errors import InputError

_WITHIN_THE_TERMS = "Fairness is judged only within the terms, which are taken as given."


def explain(certificate: Mapping[str, Any] | str | os.PathLike[str]) -> dict[str, str]:
    """Each agent's explanation. Raises `InputError` unless the certificate holds and has an allocation."""
    document = verified(certificate)
    if "allocation" not in document:
        raise InputError("this certificate has no allocation to explain.")
    instance = embedded_instance(document)
    explained = explanations(Rules(instance), instance.index_bundles(document["allocation"]))
    return {instance.agents[view.agent]: words for view, _, words in explained}


def explanations(
    rules: Rules, bundles: Bundles, *, whole: bool = False
) -> Iterator[tuple[View, list[Envy], str]]:
    """Unless they are asked for `whole`, views and envies may be cut down as `Standing` says."""
    instance, sets, holders = rules.instance, list(map(set, bundles)), rules.holders(bundles)
    comparisons = ChoreComparisons if rules.chores else GoodComparisons
    vacancies, pins = Vacancies(rules, sets, holders), Pins(rules, sets)
    entitled = text.number(sum(rules.terms.entitlements.get(a, 1) for a in instance.graph.vertices))
    for standing in standings(rules, bundles, whole=whole):
        view = standing.view
        sentences = [
            _share(instance, view.agent, bundles),
            *_own_terms(instance, view.agent, entitled),
            *pins.of_her_own(view),
            *comparisons(rules, sets, standing).sentences(),
            *pins.of_others(view.agent),
            *vacancies.sentences(view.agent),
            *[_WITHIN_THE_TERMS] * bool(rules.terms),
        ]
        yield view, standing.envies, " ".join(sentences)


def _share(instance: Instance, agent: int, bundles: Bundles) -> str:
    goods = text.listing(instance.name_goods(bundles[agent]))
    own = text.number(instance.worth(agent, bundles[agent]))
    if instance.terms.chores:
        return f"You do {goods}, at a cost of {own} to you." if goods else "You have nothing to do."
    return f"You get {goods}, worth {own} to you." if goods else "You get nothing."


def _own_terms(instance: Instance, agent: int, entitled: str) -> Iterator[str]:
    """`entitled` is the sum of all the entitlements."""
    terms = instance.terms
    least, most = terms.loads.get(agent, ANY_LOAD)
    if most == 0:
        yield "You may hold no goods."
    elif least == most:
        yield f"You must hold exactly {text.plural(least, 'good')}."
    elif most is not None:
        yield f"You {f'must hold {least:,} to' if least else 'may hold at most'} {text.plural(most, 'good')}."
    elif least:
        yield f"You must hold at least {text.plural(least, 'good')}."
    if barred := terms.conflicts.get(agent):
        yield f"Conflicts bar you from {text.listing(instance.name_goods(barred), 5)}, counted as 0 for you."
    if terms.entitlements:
        own = text.number(terms.entitlements.get(agent, 1))
        yield f"Your entitlement is {own}, out of {entitled} for everyone together."
