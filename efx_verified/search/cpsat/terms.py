"""Constraints, chores and entitlements as a CP-SAT model."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from efx_verified.model.valuations import Additive, KDemand
from efx_verified.search.cpsat.encoding import MAX_TOTAL, Encoding, Expression, Literal, Share
from efx_verified.search.problem import Holders, Problem
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline


def efx_encoding(problem: Problem, deadline: Deadline) -> Encoding:
    encoding = Encoding(problem, deadline) if problem.is_plain else TermsEncoding(problem, deadline)
    encoding.require_efx()
    return encoding


class TermsEncoding(Encoding):
    def place_goods(self) -> None:
        model, instance = self.model, self.problem.instance
        self.terms = terms = instance.terms
        self.weights = [v.weights if isinstance(v, Additive) else {} for v in self.valuations]
        self.loads = [terms.load_of(agent, len(instance.goods)) for agent in instance.graph.vertices]
        self.counts: list[Expression] = []
        for good, candidates in enumerate(self.problem.candidates):
            self.deadline.check()
            able = [agent for agent in candidates if good not in terms.conflicts.get(agent, ())]
            for agent in able:
                self.holds[agent][good] = model.new_bool_var("")
            self.counts.append(
                self._bounded([self.holds[agent][good] for agent in able], *terms.seats_of(good))
            )
        for holds, load in zip(self.holds, self.loads, strict=True):
            self.deadline.check()
            self._bounded(list(holds.values()), *load)
            for pair in terms.clashes:
                model.add_at_most_one(holds[good] for good in pair if good in holds)

    def _bounded(self, literals: list[Literal], least: int, most: int) -> Expression:
        count = self.model.new_int_var(least, most, "")
        self.model.add(count == sum(literals))
        return count

    def require_efx(self) -> None:
        free = [self.at_least(self.terms.seats_of(g)[1] - 1, count) for g, count in enumerate(self.counts)]
        spare = [self.at_least(count, self.terms.seats_of(g)[0] + 1) for g, count in enumerate(self.counts)]
        for agent in self.problem.instance.graph.vertices:
            require = self._require_light_chores if self.terms.chores else self._require_enough_goods
            for comparison in self._comparisons(agent):
                require(agent, *comparison)
            self._require_no_waste(agent, free, spare)

    def require_no_envy(self) -> None:
        for agent, own in enumerate(self.own):
            for other, hers, theirs in self._comparisons(agent):
                share = self.share(agent, other)
                if self.terms.chores:
                    self.model.add(theirs * own <= hers * self.value(agent, share))
                else:
                    worth = self._usable if self.loads[agent][1] < self.loads[other][1] else self.value
                    self.model.add(theirs * own >= hers * worth(agent, share))

    def _comparisons(self, agent: int) -> Iterator[tuple[int, int, int]]:
        """Each agent whom she could envy, with the two entitlements."""
        shares = self.terms.entitlements
        for other in (
            self.problem.instance.graph.vertices if self.terms.chores else self.problem.rivals(agent)
        ):
            ratio = Fraction(shares.get(agent, 1), shares.get(other, 1))
            if sum(self.weights[agent].values()) * (ratio.numerator + ratio.denominator) >= MAX_TOTAL:
                raise NotApplicableError("the values and shares are too large for cpsat. Use z3 or brute")
            if other != agent:
                yield other, ratio.numerator, ratio.denominator

    def _require_light_chores(self, agent: int, other: int, hers: int, theirs: int) -> None:
        burden = self.value(agent, self.share(agent, other))
        for good, held in self.holds[agent].items():
            rest = self.own[agent] - self.weights[agent].get(good, 0)
            self.model.add(theirs * rest <= hers * burden).only_enforce_if(held)

    def _require_enough_goods(self, agent: int, other: int, hers: int, theirs: int) -> None:
        share, mine, weights = self.share(agent, other), self.holds[agent], self.weights[agent]
        capped = self.loads[agent][1] < self.loads[other][1] - 1
        whole = self._usable(agent, share) if capped else self.value(agent, share)
        for good, held in self.holds[other].items():
            rest = whole - weights.get(good, 0)
            if capped and good in share:
                rest = self._usable(agent, {g: literal for g, literal in share.items() if g != good})
            removable = [held, ~mine[good]] if good in mine else [held]
            self.model.add(theirs * self.own[agent] >= hers * rest).only_enforce_if(removable)

    def _usable(self, agent: int, share: Share) -> Expression:
        self.deadline.check()
        best = KDemand(self.weights[agent], self.loads[agent][1])
        return self.variable(self._value(best, share), best.value(share))

    def _require_no_waste(self, agent: int, free: list[Literal], spare: list[Literal]) -> None:
        terms, mine, weights = self.terms, self.holds[agent], self.weights[agent]
        full = self.at_least(self.size[agent], self.loads[agent][1])
        for good in self.problem.valued[agent]:
            self.deadline.check()
            if terms.seats_of(good)[0] == terms.seats_of(good)[1]:
                continue
            rivals = {other: mine[other] for other in sorted(terms.clashing.get(good, ())) if other in mine}
            self.model.add_bool_or([mine[good], ~free[good], full, *rivals.values()])
            for worse, held in mine.items():
                if weights.get(worse, 0) < weights[good]:
                    in_the_way = [literal for other, literal in rivals.items() if other != worse]
                    self.model.add_bool_or([mine[good], ~free[good], ~held, ~spare[worse], *in_the_way])

    def decode(self, solution: Any) -> Holders:
        is_true = solution.boolean_value
        return self.problem.holders(
            [[good for good, held in holds.items() if is_true(held)] for holds in self.holds]
        )
