"""Tells each agent, in her own numbers, why an EFX allocation is fair to her."""

import os
from collections.abc import Mapping
from typing import Any

from efx_verified.certifying.reading import embedded_instance
from efx_verified.certifying.verification import verified
from efx_verified.model.envy import View, values_less_each, views
from efx_verified.model.instance import Bundles, Instance
from efx_verified.support import text
from efx_verified.support.errors import InputError

_MOST_ENVIED = 3


def explain(certificate: Mapping[str, Any] | str | os.PathLike[str]) -> dict[str, str]:
    """Each agent's explanation. Raises `InputError` unless the certificate holds and has an allocation."""
    document = verified(certificate)
    if "allocation" not in document:
        raise InputError("this certificate has no allocation to explain.")
    instance = embedded_instance(document)
    bundles = instance.index_bundles(document["allocation"])
    return {
        instance.agents[view.agent]: explanation(instance, bundles, view) for view in views(instance, bundles)
    }


def explanation(instance: Instance, bundles: Bundles, view: View) -> str:
    goods, own = instance.name_goods(bundles[view.agent]), text.number(view.own)
    sentences = [f"You get {text.listing(goods)}, worth {own} to you." if goods else "You get nothing."]
    envied = view.envied
    if not view.others:
        sentences.append("Nobody else holds anything that is of value to you.")
    elif not envied:
        best = max(view.others, key=view.others.__getitem__)
        sentences.append(
            "You would gain nothing by a trade: the best other share, "
            f"{text.shorten(instance.agents[best])}'s, "
            f"is worth {text.number(view.others[best])} to you."
        )
    sentences += (_about_envy(instance, bundles, view, other) for other in envied[:_MOST_ENVIED])
    if (more := len(envied) - _MOST_ENVIED) > 0:
        sentences.append(
            f"You prefer {text.plural(more, 'more share')}, and there too removing any one good ends that."
        )
    return " ".join(sentences)


def _about_envy(instance: Instance, bundles: Bundles, view: View, other: int) -> str:
    opening = (
        f"{text.shorten(instance.agents[other])}'s share is worth {text.number(view.others[other])} to you"
    )
    if len(bundles[other]) == 1:
        (good,) = instance.name_goods(bundles[other])
        return f"{opening}, but it is a single good, {text.shorten(good)}, which cannot be split."
    rests = values_less_each(instance, view.agent, sorted(bundles[other]))
    mildest = max(rests, key=rests.__getitem__)
    return (
        f"{opening}, but take any one good from it, even {text.shorten(instance.goods[mildest])}, and it is "
        f"worth at most {text.number(rests[mildest])}, no more than your {text.number(view.own)}."
    )
