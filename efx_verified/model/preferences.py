"""The one interface through which the constructions learn about values."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from efx_verified.model.numbers import Number
from efx_verified.model.valuations import Additive, Valuation
from efx_verified.support.runtime import Deadline

Bundle = tuple[int, ...]


class Preferences(ABC):
    """Answers "is this bundle worth more to this agent than that one?", and nothing else.

    The other methods are defined by `prefers`. A subclass may speed them up, but not change their answers.
    """

    @abstractmethod
    def prefers(self, agent: int, bundle: Bundle, other: Bundle) -> bool:
        """Whether `bundle` is worth strictly more to `agent` than `other`."""

    def best_improvement(self, agent: int, goods: Sequence[int], own: Bundle) -> int | None:
        """The first of the agent's favourite `goods`, if she prefers it alone to `own`."""
        best = None
        for good in goods:
            if self.prefers(agent, (good,), own if best is None else (best,)):
                best = good
        return best

    def pare(self, agent: int, bundle: Bundle, own: Bundle) -> Bundle:
        """Drop each good of `bundle` in turn, if the agent still prefers what remains to `own`."""
        for good in bundle:
            rest = tuple(other for other in bundle if other != good)
            if self.prefers(agent, rest, own):
                bundle = rest
        return bundle

    def even_out(self, agent: int, poorer: Bundle, richer: Bundle) -> tuple[Bundle, Bundle]:
        """Move over each good of `richer` in turn, if the agent prefers what remains to `poorer`."""
        for good in richer:
            rest = tuple(other for other in richer if other != good)
            if self.prefers(agent, rest, poorer):
                poorer, richer = (*poorer, good), rest
        return poorer, richer

    def best_first(self, agent: int, bundles: Sequence[Bundle]) -> Iterator[int]:
        """The positions of the bundles by falling value, the earlier first among equals."""
        remaining = list(range(len(bundles)))
        while remaining:
            best = remaining[0]
            for position in remaining[1:]:
                if self.prefers(agent, bundles[position], bundles[best]):
                    best = position
            remaining.remove(best)
            yield best


class ValuedPreferences(Preferences):
    """The preferences that concrete valuations give."""

    def __init__(self, valuations: Sequence[Valuation], deadline: Deadline | None = None) -> None:
        self._deadline = deadline or Deadline()
        self._valuations = valuations
        # Many bundles are compared with the same one, the agent's own, which may be large.
        self._reference: list[Bundle] = [()] * len(valuations)
        self._reference_value: list[Number] = [0] * len(valuations)

    def _value_of_reference(self, agent: int, bundle: Bundle) -> Number:
        if self._reference[agent] is not bundle:
            self._reference[agent] = bundle
            self._reference_value[agent] = self._valuations[agent].value(bundle)
        return self._reference_value[agent]

    def prefers(self, agent: int, bundle: Bundle, other: Bundle) -> bool:
        if len(bundle) > 16:  # a single step can make very many such comparisons
            self._deadline.check()
        return self._valuations[agent].value(bundle) > self._value_of_reference(agent, other)

    def best_improvement(self, agent: int, goods: Sequence[int], own: Bundle) -> int | None:
        valuation = self._valuations[agent]
        if not isinstance(valuation, Additive):
            return super().best_improvement(agent, goods, own)
        weights, best, best_value = valuation.weights, None, self._value_of_reference(agent, own)
        for good in goods:
            if (value := weights.get(good, 0)) > best_value:
                best, best_value = good, value
        return best

    def pare(self, agent: int, bundle: Bundle, own: Bundle) -> Bundle:
        valuation = self._valuations[agent]
        if not isinstance(valuation, Additive):
            return super().pare(agent, bundle, own)
        weights, kept = valuation.weights, []
        surplus = valuation.value(bundle) - self._value_of_reference(agent, own)
        for good in bundle:
            if (weight := weights.get(good, 0)) < surplus:
                surplus -= weight
            else:
                kept.append(good)
        return tuple(kept)

    def even_out(self, agent: int, poorer: Bundle, richer: Bundle) -> tuple[Bundle, Bundle]:
        valuation = self._valuations[agent]
        if not isinstance(valuation, Additive):
            return super().even_out(agent, poorer, richer)
        moved, kept = list(poorer), []
        gap = valuation.value(richer) - valuation.value(poorer)
        for good in richer:
            if (weight := valuation.weights.get(good, 0)) < gap:
                gap -= 2 * weight
                moved.append(good)
            else:
                kept.append(good)
        return tuple(moved), tuple(kept)

    def best_first(self, agent: int, bundles: Sequence[Bundle]) -> Iterator[int]:
        value = self._valuations[agent].value
        return iter(sorted(range(len(bundles)), key=lambda position: -value(bundles[position])))
