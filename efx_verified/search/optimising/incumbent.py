"""The best solution so far, scored exactly whatever a solver makes of it."""

import math
from collections.abc import Container, Iterable, Sequence
from typing import Any

from efx_verified.model.instance import Bundles
from efx_verified.model.numbers import Number, from_units
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import WELFARE, Score, poorly_served
from efx_verified.search.problem import NOBODY, Holders, Problem

FEWEST_LEFT_OUT = "fewest-left-out"
RELATIVE_COST = "relative-cost"  # the sum of costs, each divided by what all the chores would cost that agent
INCLUSIVE_TOTAL = "inclusive-total"  # the fewest agents and goods left out, and then the highest sum
_NONE_YET: Any = (-math.inf,)


class Incumbent:
    def __init__(
        self,
        problem: Problem,
        objective: str,
        holders: Holders,
        envy_free: bool = False,
        floor: Number | None = None,
        earlier: Bundles = (),
    ) -> None:
        """`objective` is a measure of welfare or one of the three above. Costs count as negative.

        With `envy_free`, only solutions without envy count, and until one is `found` any of them is better.
        With `earlier` bundles, losing few of their holdings comes right after leaving few out.
        """
        self.problem, self.objective, self.holders, self.floor = problem, objective, holders, floor
        self.scales = [valuation.scale for valuation in problem.instance.valuations]
        self.sign = -1 if problem.instance.terms.chores else 1
        if objective == RELATIVE_COST:
            pairs = zip(problem.instance.valuations, problem.valued, strict=True)
            self.objective, self.scales = "utilitarian", [int(v.value(goods)) or 1 for v, goods in pairs]
        self.earlier = earlier
        self._rules = Rules(problem.instance)
        self._scaled = any(scale != 1 for scale in self.scales)
        self.envy_free, self.is_tied = envy_free, False  # tied: another solution is known to be as good
        self.score: Score = _NONE_YET
        self.offer(holders)

    @property
    def found(self) -> bool:
        return self.score is not _NONE_YET

    def values_in(self, holders: Holders) -> list[Number]:
        pairs = zip(self.problem.instance.valuations, self.problem.bundles(holders), strict=True)
        return [valuation.value(bundle) for valuation, bundle in pairs]

    def score_of(self, values: Sequence[Number], left_out: int, lost: int = 0) -> Score:
        """`left_out` counts the goods that have no holder; or, for an inclusive total, the poorly served."""
        score = self._merit(values, left_out)
        return (*score[:-1], -lost, score[-1]) if self.earlier else score

    def lost(self, bundles: Bundles, goods: Container[int]) -> int:
        """How many of the earlier holdings of these goods are gone."""
        pairs = zip(self.earlier, bundles, strict=False)
        return sum(good in goods and good not in now for before, now in pairs for good in before)

    def _merit(self, values: Sequence[Number], left_out: int) -> Score:
        if self.objective == FEWEST_LEFT_OUT:
            return (-left_out,)
        if self.sign < 0:
            values = [-value for value in values]
        if self._scaled:
            values = list(map(from_units, values, self.scales))
        if self.objective == INCLUSIVE_TOTAL:
            return -left_out - values.count(0), sum(values)
        return WELFARE[self.objective](values)

    def poorly_served(self, bundles: Bundles, goods: Iterable[int]) -> int:
        return poorly_served(self.problem.instance, bundles, self.floor, goods)

    def offer(self, holders: Holders) -> None:
        left_out, goods = holders.count(NOBODY), range(len(self.problem.candidates))
        bundles = self.problem.bundles(holders)
        if self.objective == INCLUSIVE_TOTAL:
            left_out = self.poorly_served(bundles, goods)
        score = self.score_of(self.values_in(holders), left_out, self.lost(bundles, goods))
        if score < self.score or (self.envy_free and not self._rules.is_envy_free(bundles)):
            return
        if score > self.score:
            self.holders, self.score, self.is_tied = holders, score, False
        self.is_tied |= holders != self.holders
