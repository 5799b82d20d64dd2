"""A result as one page for its owner: the lists to print, and why it is fair to each."""

from itertools import islice

from efx_verified.certifying.certificate import Certificate
from efx_verified.handouts.glance import glance
from efx_verified.handouts.lists import Lists
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules
from efx_verified.reporting.audience import SHOWS
from efx_verified.reporting.explanation import explanations
from efx_verified.reporting.rendering import render
from efx_verified.reporting.vocabulary import Vocabulary, everyday_nouns

_MOST_EXPLAINED = 10_000


def reasons(instance: Instance, bundles: Bundles) -> dict[str, str]:
    say, explained = Vocabulary.of(instance), islice(explanations(Rules(instance), bundles), _MOST_EXPLAINED)
    return {instance.agents[view.agent]: say(words) for view, _, words in explained}


def printout(instance: Instance, certificate: Certificate, quality: str, doubts: list[str]) -> str:
    """The certificate must hold, and have an allocation."""
    bundles, noun = instance.index_bundles(certificate["allocation"]), everyday_nouns(instance)
    return render(
        "printout",
        [],
        glance=glance(instance, certificate, quality),
        doubts=doubts,
        blocks=Lists(instance, bundles, noun).to_print(),
        reasons=reasons(instance, bundles),
        audience=SHOWS["report"],
    )
