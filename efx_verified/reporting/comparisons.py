"""The sentences in which an agent's share is set against the others."""

from abc import ABC, abstractmethod
from collections.abc import Set
from fractions import Fraction

from efx_verified.model.numbers import Number
from efx_verified.model.rules import Envy, Rules, Sets
from efx_verified.model.standing import MOST_TOLD, Standing
from efx_verified.support import text
from efx_verified.support.lots import shown


class _Comparisons(ABC):
    def __init__(self, rules: Rules, bundles: Sets, standing: Standing) -> None:
        self.rules, self.instance, self.bundles, self.standing = rules, rules.instance, bundles, standing
        self.view, self.in_full, self.mine = standing.view, standing.in_full, bundles[standing.view.agent]
        self.is_capped = self.in_full is not self.view.others and self.in_full != self.view.others
        self.has_pins = bool(rules.pins(self.view.agent))

    def sentences(self) -> list[str]:
        if len(self.bundles) == 1:
            return ["Yours is the only share."]
        if not self.standing.envies:
            return self.without_envy()
        told = sorted(self.standing.envies, key=lambda envy: not envy.breaks_efx)[:MOST_TOLD]
        sentences = list(map(self.about, told))
        if more := self.standing.envied - len(told):
            breaches = self.standing.breaches - sum(envy.breaks_efx for envy in told)
            removed = self.once_removed(more, self.standing.overlapping > sum(map(self.overlaps, told)))
            ending = f"{breaches:,} of them beyond EFX" if breaches else f"but not {removed}"
            sentences.append(self.measured(f"you envy {text.plural(more, 'more share')}, {ending}."))
        return sentences + self.beyond_her_limit([envy.other for envy in told])

    @abstractmethod
    def without_envy(self) -> list[str]: ...

    @abstractmethod
    def about(self, envy: Envy) -> str: ...

    @abstractmethod
    def once_removed(self, shares: int, overlap: bool) -> str: ...

    def overlaps(self, envy: Envy) -> bool:
        return not self.mine.isdisjoint(self.unpinned(envy.other))

    def unpinned(self, other: int) -> Set[int]:
        return self.rules.unpinned(other, self.bundles[other])

    def measured(self, comparison: str) -> str:
        """Opens with how shares are measured, unless that is simply by her values."""
        if self.instance.terms.entitlements:
            return f"With each share divided by its holder's entitlement, {comparison}"
        if self.is_capped:
            limit = "counting only what you could add to your pins" if self.has_pins else "within your limit"
            comparison = f"{'and ' * bool(self.rules.terms.pins)}{limit}, {comparison}"
        return self.pins_aside(comparison)

    def pins_aside(self, words: str) -> str:
        return f"With pins set aside, {words}" if self.rules.terms.pins else words[0].upper() + words[1:]

    def beyond_her_limit(self, told: list[int]) -> list[str]:
        """The best share in full, if it beats hers and she has not been told of it."""
        if not self.is_capped:
            return []
        best = max(self.in_full, key=lambda other: (self.in_full[other], other in told))
        if best in told or self.in_full[best] <= self.view.own:
            return []
        worth = text.number(self.in_full[best])
        opening = "With pins set aside but all else counted" if self.rules.terms.pins else "In full"
        return [f"{opening}, the best other share is {self.agent(best)}'s, worth {worth} to you."]

    def per_entitlement(self, other: int) -> Number:
        value = self.view.others[other]
        return Fraction(value, self.rules.shares[other]) if self.instance.terms.entitlements else value

    def ratio(self, other: int) -> str:
        """How the two entitlements compare, if they differ."""
        theirs, mine = (self.instance.terms.entitlements.get(a, 1) for a in (other, self.view.agent))
        if theirs == mine:
            return ""
        return f" (for an entitlement of {text.number(theirs)} against your {text.number(mine)})"

    def shortfall(self, envy: Envy, removable: str) -> str:
        if envy.rests[envy.harshest] > envy.fair:
            return f"That breaks EFX, and the removal of no single {removable} ends it."
        return f"That breaks EFX, though the envy ends without {self.good(envy.harshest)}."

    def agent(self, agent: int) -> str:
        return text.shorten(self.instance.agents[agent])

    def good(self, good: int) -> str:
        return text.shorten(shown(self.instance.goods[good]))


class GoodComparisons(_Comparisons):
    def without_envy(self) -> list[str]:
        if not self.in_full:
            aside = ", leaving aside your conflicts" * bool(self.rules.conflicts(self.view.agent))
            return [self.pins_aside(f"no other share is worth anything to you{aside}.")]
        if not self.view.others:
            if not self.has_pins:
                return ["With a limit of 0, every other share is counted as 0.", *self.beyond_her_limit([])]
            why = "no other share has a good that you value and could add to your pins."
            return [self.pins_aside(why), *self.beyond_her_limit([])]
        best = max(self.view.others, key=lambda other: (self.per_entitlement(other), self.in_full[other]))
        comparison = (
            "no share is worth more to you than yours: "
            f"the best other share, {self.agent(best)}'s, {self.worth(best)}."
        )
        return [self.measured(comparison), *self.beyond_her_limit([best])]

    def about(self, envy: Envy) -> str:
        apart = " apart from its pins" * bool(self.rules.pins(envy.other))
        opening = f"{self.agent(envy.other)}'s share{apart} {self.worth(envy.other)}"
        good, removable = self.good(envy.mildest), self.removable(self.overlaps(envy))
        if len(self.unpinned(envy.other)) == 1:
            if self.rules.seats[envy.mildest][1] > 1:
                return f"{opening}, but it is a single place in {good}, and without that it is empty."
            return f"{opening}, but it is a single good, {good}, which cannot be split."
        rest, fair = text.number(envy.rests[envy.mildest]), text.number(envy.fair)
        rest += " counted that way" * (self.in_full[envy.other] != envy.weight)
        bar = f"your {fair}" if envy.fair == self.view.own else f"the {fair} that would match yours"
        bar += " apart from your pins" * self.has_pins
        if envy.breaks_efx:
            shortfall = self.shortfall(envy, removable)
            return f"{opening}, and without {good} still {rest}, more than {bar}. {shortfall}"
        return (
            f"{opening}, but take any one {removable} from it, even {good}, "
            f"and it is worth at most {rest}, no more than {bar}."
        )

    def once_removed(self, shares: int, overlap: bool) -> str:
        return f"once any one {self.removable(overlap)} is taken from {'each' if shares > 1 else 'it'}"

    def removable(self, overlap: bool) -> str:
        return "good" + " that you do not hold too" * overlap

    def worth(self, other: int) -> str:
        full, usable = self.in_full[other], self.view.others[other]
        words = f"is worth {text.number(full)} to you{self.ratio(other)}"
        if usable == full:
            return words
        room, addable = (
            self.rules.rooms[self.view.agent],
            self.unpinned(other) - self.rules.pins(self.view.agent),
        )
        best = f"best {text.plural(room, 'good')}" if room < len(addable) else "goods"
        best += " that you could add to your pins" * self.has_pins
        return f"{words} in full, or {text.number(usable)} counting only the {best}"


class ChoreComparisons(_Comparisons):
    def without_envy(self) -> list[str]:
        if not self.view.own:
            return ["No share would cost you less than yours."]
        lightest = min(self.view.others, key=self.per_entitlement)
        comparison = (
            "no share would cost you less than yours: "
            f"the lightest other share, {self.agent(lightest)}'s, {self.cost(lightest)}."
        )
        return [self.measured(comparison)]

    def about(self, envy: Envy) -> str:
        opening = f"{self.agent(envy.other)}'s share {self.cost(envy.other)}"
        if len(self.mine) == 1:
            return f"{opening}, but yours is a single chore, which cannot be split."
        chore, rest = self.good(envy.mildest), text.number(envy.rests[envy.mildest])
        bar = text.number(envy.fair)
        if envy.fair != self.view.others.get(envy.other, 0):
            bar = f"the {bar} that would match it"
        if envy.breaks_efx:
            shortfall = self.shortfall(envy, "chore")
            return f"{opening}, and without {chore} yours still costs {rest}, more than {bar}. {shortfall}"
        return (
            f"{opening}, but drop any one of your chores, even {chore}, "
            f"and yours costs at most {rest}, no more than {bar}."
        )

    def once_removed(self, shares: int, overlap: bool) -> str:
        return "once you drop any one of your chores"

    def cost(self, other: int) -> str:
        return f"would cost you {text.number(self.view.others.get(other, 0))}{self.ratio(other)}"
