"""The kinds of valuation that a formula gives. Tables and callables are in `tables`."""

import heapq
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

from efx_verified.model.names import pick
from efx_verified.model.numbers import Number, in_units, to_json
from efx_verified.model.scaling import spelled


class Valuation(ABC):
    """One agent's monotone valuation.

    Values count units of 1/`scale`, so that they are integers. EFX compares one agent's values only
    with each other, so the unit never matters to it. Goods that a valuation does not mention add nothing.
    """

    __slots__ = ("scale",)
    kind: ClassVar[str]
    scale: int

    @abstractmethod
    def value(self, bundle: Collection[int]) -> Number: ...

    @abstractmethod
    def values_less_each(self, bundle: Collection[int]) -> Mapping[int, Number]:
        """For each good of `bundle`, the value of the others."""

    def value_less_one(self, bundle: Collection[int]) -> Number:
        """The most that `bundle` is worth once one good is removed from it."""
        return max(self.values_less_each(bundle).values(), default=0)

    @abstractmethod
    def valued_goods(self) -> Collection[int]:
        """The goods that add value to at least one bundle."""

    @abstractmethod
    def keep_only(self, goods: Collection[int]) -> None:
        """Forget every mention of other goods. `goods` includes all the valued ones."""

    @abstractmethod
    def to_json(self, names: Sequence[str]) -> dict[str, Any]: ...


class Weighted(Valuation):
    """A valuation that rises with a weight for each good."""

    __slots__ = ("weights",)

    def __init__(self, weights: dict[int, int], scale: int = 1) -> None:
        self.weights = weights
        self.scale = scale

    @abstractmethod
    def combine(self, weights: list[int]) -> int: ...

    def value(self, bundle: Collection[int]) -> int:
        weights = self.weights
        return self.combine([weights.get(good, 0) for good in bundle])

    def value_less_one(self, bundle: Collection[int]) -> int:
        weights = self.weights
        return self.combine(sorted([weights.get(good, 0) for good in bundle])[1:])

    def valued_goods(self) -> Collection[int]:
        return self.weights if all(self.weights.values()) else [g for g, w in self.weights.items() if w]

    def keep_only(self, goods: Collection[int]) -> None:
        if goods is not self.weights:
            kept = set(goods)
            self.weights = {good: weight for good, weight in self.weights.items() if good in kept}

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        numbers = spelled(self.weights.values(), self.scale)
        return {
            "kind": self.kind,
            "values": dict(zip(pick(names, self.weights), numbers, strict=True)),
        }


class Additive(Weighted):
    __slots__ = ()
    kind = "additive"

    def combine(self, weights: list[int]) -> int:
        return sum(weights)

    def value(self, bundle: Collection[int]) -> int:
        weights, total = self.weights, 0
        for good in bundle:
            total += weights.get(good, 0)
        return total

    def values_less_each(self, bundle: Collection[int]) -> dict[int, int]:
        total = self.value(bundle)
        return {good: total - self.weights.get(good, 0) for good in bundle}


class BudgetAdditive(Weighted):
    __slots__ = ("budget",)
    kind = "budget-additive"

    def __init__(self, weights: dict[int, int], budget: int, scale: int = 1) -> None:
        super().__init__(weights, scale)
        self.budget = budget

    def combine(self, weights: list[int]) -> int:
        return min(self.budget, sum(weights))

    def values_less_each(self, bundle: Collection[int]) -> dict[int, int]:
        total = sum(self.weights.get(good, 0) for good in bundle)
        return {good: min(self.budget, total - self.weights.get(good, 0)) for good in bundle}

    def valued_goods(self) -> Collection[int]:
        return super().valued_goods() if self.budget else ()

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        return super().to_json(names) | {"budget": to_json(self.budget, self.scale)}


class KDemand(Weighted):
    __slots__ = ("k",)
    kind = "k-demand"

    def __init__(self, weights: dict[int, int], k: int, scale: int = 1) -> None:
        super().__init__(weights, scale)
        self.k = k

    def combine(self, weights: list[int]) -> int:
        return sum(heapq.nlargest(self.k, weights))

    def values_less_each(self, bundle: Collection[int]) -> dict[int, int]:
        weights = {good: self.weights.get(good, 0) for good in bundle}
        best = heapq.nlargest(self.k + 1, weights.values())
        total, reserve = sum(best), best[-1] if len(best) > self.k else 0
        return {good: total - max(weight, reserve) for good, weight in weights.items()}

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        return super().to_json(names) | {"k": self.k}


class Coverage(Valuation):
    __slots__ = ("covers", "weights")
    kind = "coverage"

    def __init__(self, covers: dict[int, tuple[str, ...]], weights: dict[str, int], scale: int = 1) -> None:
        self.covers = covers
        self.weights = weights
        self.scale = scale

    def value(self, bundle: Collection[int]) -> int:
        covered = {element for good in bundle for element in self.covers.get(good, ())}
        return sum([self.weights[element] for element in covered])

    def values_less_each(self, bundle: Collection[int]) -> dict[int, int]:
        covers = {good: self.covers.get(good, ()) for good in bundle}
        whole, times = self.value(bundle), Counter(e for elements in covers.values() for e in elements)
        return {g: whole - sum(self.weights[e] for e in covers[g] if times[e] == 1) for g in bundle}

    def valued_goods(self) -> Collection[int]:
        return [good for good in self.covers if self.value((good,))]

    def keep_only(self, goods: Collection[int]) -> None:
        kept = set(goods)
        self.covers = {good: elements for good, elements in self.covers.items() if good in kept}

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "covers": {names[good]: list(elements) for good, elements in self.covers.items()},
            "weights": {element: to_json(weight, self.scale) for element, weight in self.weights.items()},
        }


class Bonus(Valuation):
    """A base valuation, plus a bonus for holding one good in a bundle of positive base value."""

    __slots__ = ("base", "base_factor", "bonus", "good")
    kind = "bonus"

    def __init__(self, base: Valuation, good: int, bonus: Number) -> None:
        self.base, self.good = base, good
        self.scale = math.lcm(base.scale, bonus.denominator)
        self.base_factor = self.scale // base.scale
        self.bonus = in_units(bonus, self.scale)

    def value(self, bundle: Collection[int]) -> Number:
        value = self.base.value(bundle) * self.base_factor
        return value + self.bonus if value and self.good in bundle else value

    def values_less_each(self, bundle: Collection[int]) -> dict[int, Number]:
        earned = self.bonus if self.good in bundle else 0
        return {
            good: rest * self.base_factor + (earned if rest and good != self.good else 0)
            for good, rest in self.base.values_less_each(bundle).items()
        }

    def valued_goods(self) -> Collection[int]:
        valued = self.base.valued_goods()
        return sorted({*valued, self.good}) if valued and self.bonus else valued

    def keep_only(self, goods: Collection[int]) -> None:
        if self.good not in goods:
            self.bonus = 0
        self.base.keep_only(goods)

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        base = self.base.to_json(names)
        if not self.bonus:
            return base
        return {
            "kind": self.kind,
            "base": base,
            "good": names[self.good],
            "bonus": to_json(self.bonus, self.scale),
        }
