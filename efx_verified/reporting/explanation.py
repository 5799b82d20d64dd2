"""Tells each agent, in her own numbers, why an allocation is fair to her, or where it is not."""

import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from efx_verified.certifying.reading import embedded_instance
from efx_verified.certifying.verification import verified
from efx_verified.model.instance import Bundles
from efx_verified.model.rules import Envy, Rules, Sets, View
from efx_verified.support import text
from efx_verified.support.errors import InputError

_MOST_ENVIED = 3


def explain(certificate: Mapping[str, Any] | str | os.PathLike[str]) -> dict[str, str]:
    """Each agent's explanation. Raises `InputError` unless the certificate holds and has an allocation."""
    document = verified(certificate)
    if "allocation" not in document:
        raise InputError("this certificate has no allocation to explain.")
    instance = embedded_instance(document)
    explained = explanations(Rules(instance), instance.index_bundles(document["allocation"]))
    return {instance.agents[view.agent]: words for view, _, words in explained}


def explanations(rules: Rules, bundles: Bundles) -> Iterator[tuple[View, list[Envy], str]]:
    sets = list(map(set, bundles))
    for view in rules.views(bundles):
        envies = rules.envies(view, sets)
        explainer = _Chores if rules.chores else _Goods
        yield view, envies, explainer(rules, sets, view).paragraph(envies)


class _Goods:
    noun = "good"

    def __init__(self, rules: Rules, bundles: Sets, view: View) -> None:
        self.rules, self.instance, self.bundles, self.view = rules, rules.instance, bundles, view
        self.goods = text.listing(self.instance.name_goods(bundles[view.agent]))
        self.own = text.number(view.own)

    def paragraph(self, envies: list[Envy]) -> str:
        envies = sorted(envies, key=lambda envy: not envy.breaks_efx)
        sentences = (
            [self.opening(), *map(self.about, envies[:_MOST_ENVIED])]
            if envies
            else [self.opening(), self.content()]
        )
        if more := envies[_MOST_ENVIED:]:
            breaches = sum(envy.breaks_efx for envy in more)
            ending = (
                f"{breaches:,} of them beyond EFX"
                if breaches
                else f"and there too removing any one {self.noun} ends that"
            )
            sentences.append(f"You prefer {text.plural(len(more), 'more share')}, {ending}.")
        return " ".join(sentences)

    def agent(self, agent: int) -> str:
        return text.shorten(self.instance.agents[agent])

    def good(self, good: int) -> str:
        return text.shorten(self.instance.goods[good])

    def ratio(self, other: int) -> str:
        """How the two entitlements compare, if they differ."""
        theirs, mine = (self.instance.terms.entitlements.get(a, 1) for a in (other, self.view.agent))
        return (
            ""
            if theirs == mine
            else f" (for an entitlement of {text.number(theirs)} against your {text.number(mine)})"
        )

    def worth(self, other: int) -> str:
        most = self.rules.loads[self.view.agent][1]
        capped = f", counting only the best {most}, the most that you may hold" * (
            len(self.bundles[other]) > most
        )
        return f"is worth {text.number(self.view.others[other])} to you{capped}{self.ratio(other)}"

    def opening(self) -> str:
        return f"You get {self.goods}, worth {self.own} to you." if self.goods else "You get nothing."

    def content(self) -> str:
        others, shares = self.view.others, self.rules.shares
        if not others:
            return "Nobody else holds anything that is of value to you."
        best = max(others, key=lambda other: Fraction(others[other], shares[other]))
        opening = (
            "For your entitlement, no share beats yours"
            if self.instance.terms.entitlements
            else "You would gain nothing by a trade"
        )
        return f"{opening}: the best other share, {self.agent(best)}'s, {self.worth(best)}."

    def about(self, envy: Envy) -> str:
        opening, theirs = (
            f"{self.agent(envy.other)}'s share {self.worth(envy.other)}",
            self.bundles[envy.other],
        )
        good, rest = self.good(envy.mildest), text.number(envy.rests[envy.mildest])
        bar = (
            f"your {self.own}"
            if envy.fair == self.view.own
            else f"the {text.number(envy.fair)} that would match yours"
        )
        if len(theirs) == 1:
            return f"{opening}, but it is a single good, {good}, which cannot be split."
        if envy.breaks_efx:
            return f"{opening}, and without {good} still {rest}, more than {bar}. {self.shortfall(envy)}"
        which = " that you do not hold too" * (not theirs.isdisjoint(self.bundles[envy.agent]))
        return (
            f"{opening}, but take any one good{which} from it, even {good}, "
            f"and it is worth at most {rest}, no more than {bar}."
        )

    def shortfall(self, envy: Envy) -> str:
        if envy.rests[envy.harshest] > envy.fair:
            return f"That breaks EFX, and the removal of no single {self.noun} ends it."
        return f"That breaks EFX, though it ends without {self.good(envy.harshest)}."


class _Chores(_Goods):
    noun = "chore"

    def cost(self, other: int) -> str:
        return f"would cost you {text.number(self.view.others.get(other, 0))}{self.ratio(other)}"

    def opening(self) -> str:
        return (
            f"You do {self.goods}, at a cost of {self.own} to you."
            if self.goods
            else "You have nothing to do."
        )

    def content(self) -> str:
        view, shares = self.view, self.rules.shares
        if not view.own or not view.others:
            return "Nobody has a lighter share."
        lightest = min(view.others, key=lambda other: Fraction(view.others[other], shares[other]))
        opening = (
            "For your entitlement, no share is lighter"
            if self.instance.terms.entitlements
            else "You would gain nothing by a trade"
        )
        return f"{opening}: the lightest other share, {self.agent(lightest)}'s, {self.cost(lightest)}."

    def about(self, envy: Envy) -> str:
        opening = f"{self.agent(envy.other)}'s share {self.cost(envy.other)}"
        chore, rest, bar = (
            self.good(envy.mildest),
            text.number(envy.rests[envy.mildest]),
            text.number(envy.fair),
        )
        if len(envy.rests) == 1:
            return f"{opening}, but yours is a single chore, which cannot be split."
        if envy.breaks_efx:
            return (
                f"{opening}, and without {chore} yours still costs {rest}, more than {bar}. "
                f"{self.shortfall(envy)}"
            )
        return (
            f"{opening}, but drop any one of your chores, even {chore}, "
            f"and yours costs at most {rest}, no more than {bar}."
        )
