"""The best solution so far, scored exactly whatever a solver makes of it."""

from collections.abc import Sequence

from efx_verified.model.numbers import Number, from_units
from efx_verified.model.welfare import WELFARE, Score
from efx_verified.search.problem import NOBODY, Holders, Problem

FEWEST_LEFT_OUT = "fewest-left-out"
RELATIVE_COST = "relative-cost"  # the sum of costs, each divided by what all the chores would cost that agent


class Incumbent:
    def __init__(self, problem: Problem, objective: str, holders: Holders) -> None:
        """`objective` is a measure of welfare or one of the two above. Costs count as negative."""
        self.problem, self.objective, self.holders = problem, objective, holders
        self.scales = [valuation.scale for valuation in problem.instance.valuations]
        self.sign = -1 if problem.instance.terms.chores else 1
        if objective == RELATIVE_COST:
            pairs = zip(problem.instance.valuations, problem.valued, strict=True)
            self.objective, self.scales = "utilitarian", [int(v.value(goods)) or 1 for v, goods in pairs]
        self._scaled = any(scale != 1 for scale in self.scales)
        self.score = self.score_of(self.values_in(holders), holders.count(NOBODY))

    def values_in(self, holders: Holders) -> list[Number]:
        pairs = zip(self.problem.instance.valuations, self.problem.bundles(holders), strict=True)
        return [valuation.value(bundle) for valuation, bundle in pairs]

    def score_of(self, values: Sequence[Number], left_out: int) -> Score:
        if self.objective == FEWEST_LEFT_OUT:
            return (-left_out,)
        if self.sign < 0:
            values = [-value for value in values]
        return WELFARE[self.objective](list(map(from_units, values, self.scales)) if self._scaled else values)

    def offer(self, holders: Holders) -> None:
        score = self.score_of(self.values_in(holders), holders.count(NOBODY))
        if score > self.score:
            self.holders, self.score = holders, score
