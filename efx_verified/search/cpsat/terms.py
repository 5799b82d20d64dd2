"""Constraints, chores and entitlements as a CP-SAT model."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import product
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
    """Seats, loads, pins and quotas are counts of holdings, each with a least and a most."""

    def place_goods(self) -> None:
        model, instance = self.model, self.problem.instance
        self.terms = terms = instance.terms
        agents, goods = instance.graph.vertices, range(len(instance.goods))
        self.weights = [v.weights if isinstance(v, Additive) else {} for v in self.valuations]
        self.pins = [terms.pins.get(agent, frozenset()) for agent in agents]
        self.counts: list[tuple[Expression, int, int]] = []
        self.counted_in: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._limits: dict[tuple[int, bool], Literal] = {}
        for good, candidates in enumerate(self.problem.candidates):
            for agent in candidates:
                if good not in terms.conflicts.get(agent, ()):
                    self.holds[agent][good] = model.new_bool_var("")
            self._count(candidates, [good], *terms.seats_of(good))
        self.rooms = []  # for goods beside her pins
        for agent, holds in enumerate(self.holds):
            least, most = terms.load_of(agent, len(goods))
            self._count([agent], holds, least, most)
            self.rooms.append(max(0, most - len(pins := self.pins[agent])))
            if pins:
                self._count([agent], sorted(pins), len(pins), len(pins))
            for pair in terms.clashes:
                model.add_at_most_one(holds[good] for good in pair if good in holds)
        for quota in terms.quotas:
            for each in {"agent": agents, "good": goods, "group": [0]}[quota.per]:
                holders = {"agent": [each], "good": quota.members, "group": agents}[quota.per]
                self._count(
                    holders, [each] if quota.per == "good" else quota.members, quota.least, quota.most
                )

    def _count(self, agents: Iterable[int], goods: Iterable[int], least: int, most: int | None) -> None:
        self.deadline.check()
        pairs = [(agent, good) for agent, good in product(agents, goods) if good in self.holds[agent]]
        most = max(least, len(pairs)) if most is None else most
        number = self.model.new_int_var(least, most, "")
        self.model.add(number == sum(self.holds[agent][good] for agent, good in pairs))
        for pair in pairs:
            self.counted_in[pair].append(len(self.counts))
        self.counts.append((number, least, most))

    def _at_limit(self, count: int, upper: bool) -> Literal:
        if (count, upper) not in self._limits:
            number, least, most = self.counts[count]
            self._limits[count, upper] = (
                self.at_least(number, most) if upper else self.at_least(least, number)
            )
        return self._limits[count, upper]

    def require_efx(self) -> None:
        for agent in self.problem.instance.graph.vertices:
            require = self._require_light_chores if self.terms.chores else self._require_enough_goods
            for comparison in self._comparisons(agent):
                require(agent, *comparison)
            self._require_no_waste(agent)

    @cached_property
    def _set_aside(self) -> list[frozenset[int]]:
        """For each agent, her pins and the goods that she cannot add to them."""
        caps = [(q.members, q.most) for q in self.terms.quotas if q.per == "agent" and q.most is not None]
        return [
            pins.union(
                *(self.terms.clashing.get(good, ()) for good in pins),
                *(goods for goods, most in caps if len(pins.intersection(goods)) >= most),
            )
            for pins in self.pins
        ]

    def _enviable(self, agent: int, other: int) -> Share:
        aside, pins = self._set_aside[agent], self.pins[other]
        return {g: held for g, held in self.share(agent, other).items() if g not in aside and g not in pins}

    def _own_share(self, agent: int) -> Expression:
        """Her value without her pins."""
        return self.own[agent] - sum(self.weights[agent].get(good, 0) for good in self.pins[agent])

    def require_no_envy(self) -> None:
        for agent, own in enumerate(self.own):
            for other, hers, theirs in self._comparisons(agent):
                share = self._enviable(agent, other)
                if self.terms.chores:
                    self.model.add(theirs * own <= hers * self.value(agent, share))
                else:
                    worth = self._usable if self.rooms[agent] < self.rooms[other] else self.value
                    self.model.add(theirs * self._own_share(agent) >= hers * worth(agent, share))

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
        share, mine, own = self._enviable(agent, other), self.holds[agent], self._own_share(agent)
        capped = self.rooms[agent] < min(self.rooms[other] - 1, len(share))
        whole = self._usable(agent, share) if capped else self.value(agent, share)
        for good, held in self.holds[other].items():
            if good in self.pins[other]:
                continue
            rest = whole
            if good in share and capped:
                rest = self._usable(agent, {g: literal for g, literal in share.items() if g != good})
            elif good in share:
                rest = whole - self.weights[agent][good]
            removable = [held, ~mine[good]] if good in mine else [held]
            self.model.add(theirs * own >= hers * rest).only_enforce_if(removable)

    def _usable(self, agent: int, share: Share) -> Expression:
        self.deadline.check()
        best = KDemand(self.weights[agent], self.rooms[agent])
        return self.variable(self._value(best, share), best.value(share))

    def _require_no_waste(self, agent: int) -> None:
        """Each gainful move is blocked: by a clash, or by a count that it would take beyond its limit."""
        terms, mine, weights = self.terms, self.holds[agent], self.weights[agent]
        for good in self.problem.valued[agent]:
            self.deadline.check()
            if terms.seats_of(good)[0] == terms.seats_of(good)[1]:
                continue
            rivals = sorted(mine.keys() & terms.clashing.get(good, ()))
            rising = self.counted_in[agent, good]
            for worse in [None, *(other for other in mine if weights.get(other, 0) < weights[good])]:
                falling = [] if worse is None else self.counted_in[agent, worse]
                blocked = [mine[good]] if worse is None else [mine[good], ~mine[worse]]
                blocked += [self._at_limit(count, True) for count in rising if count not in falling]
                blocked += [self._at_limit(count, False) for count in falling if count not in rising]
                self.model.add_bool_or(blocked + [mine[other] for other in rivals if other != worse])

    def decode(self, solution: Any) -> Holders:
        is_true = solution.boolean_value
        return self.problem.holders(
            [[good for good, held in holds.items() if is_true(held)] for holds in self.holds]
        )
