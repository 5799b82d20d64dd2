"""Tells an agent what pins leave out of her comparisons."""

from collections import defaultdict
from collections.abc import Iterator

from efx_verified.model.rules import Rules, Sets, View
from efx_verified.model.terms import ANY_LOAD
from efx_verified.support import text

_MOST_NAMED = 5


class Pins:
    def __init__(self, rules: Rules, bundles: Sets) -> None:
        self.rules, self.instance, self.bundles = rules, rules.instance, bundles
        self.pinned_to: dict[int, list[int]] = defaultdict(list)
        for agent, pins in rules.terms.pins.items():
            for good in pins:
                self.pinned_to[good].append(agent)

    def of_her_own(self, view: View) -> Iterator[str]:
        if not (pins := self.rules.pins(view.agent)):
            return
        names = text.listing(self.instance.name_goods(pins), _MOST_NAMED)
        yield (
            f"{names} {'is' if len(pins) == 1 else 'are'} pinned to you and set aside, "
            f"so in comparisons your share counts as {text.number(view.own)}."
        )
        aside, valued = self.rules.set_aside[view.agent], self.instance.valuations[view.agent].valued_goods()
        if len(pins) == self.rules.terms.loads.get(view.agent, ANY_LOAD)[1]:
            yield "Your pins leave you no room for more."
        elif shut := [good for good in valued if good in aside and good not in pins]:
            names = text.listing(self.instance.name_goods(shut), _MOST_NAMED)
            yield f"Beside your pins you may not hold {names}, counted as 0 for you."

    def of_others(self, agent: int) -> Iterator[str]:
        """The best share with a pin that she values, if it beats all that she holds."""
        valuation = self.instance.valuations[agent]
        valued = filter(self.pinned_to.__contains__, valuation.valued_goods()) if self.pinned_to else ()
        if others := sorted({other for good in valued for other in self.pinned_to[good]} - {agent}):
            best = max(others, key=lambda other: valuation.value(self.bundles[other]))
            theirs, own = (self.instance.worth(agent, self.bundles[holder]) for holder in (best, agent))
            if theirs > own:
                yield (
                    f"With pins counted, {text.shorten(self.instance.agents[best])}'s share is worth "
                    f"{text.number(theirs)} to you, against your {text.number(own)}."
                )
