"""The constraints as lemmas. Pins, conflicts and clashes take one each, and a bounded count takes many."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from efx_verified.model.refutation import Lemma, LoadLemma, Pair, PinLemma, QuotaLemma, SeatsLemma
from efx_verified.model.rules import Rules, Sets
from efx_verified.model.terms import ONE_SEAT
from efx_verified.search.problem import Problem
from efx_verified.support.runtime import Deadline

_FEW_LEMMAS = 500  # up to this many, a bound is spelt out at once


class Counted(NamedTuple):
    """From `least` to `most` of these pairs hold. `lemma` says that some cannot all hold, or all fail."""

    pairs: Sequence[Pair]
    least: int
    most: int
    lemma: Callable[[Sequence[Pair], bool], Lemma]

    def too_many(self, held: bool) -> int:
        """How many pairs break it by holding, or by failing to."""
        return self.most + 1 if held else max(0, len(self.pairs) - self.least + 1)


def _seats_lemma(good: int, pairs: Sequence[Pair], held: bool) -> Lemma:
    return SeatsLemma(good, tuple(agent for _, agent in pairs), held)


def _load_lemma(agent: int, pairs: Sequence[Pair], held: bool) -> Lemma:
    return LoadLemma(agent, tuple(good for good, _ in pairs), held)


class Bounds:
    def __init__(self, problem: Problem, rules: Rules, deadline: Deadline) -> None:
        self.problem, self.rules, self.deadline = problem, rules, deadline
        graph = problem.instance.graph
        self.open_to = (
            graph.edges_at if problem.orientation else [range(len(graph.edges))] * len(graph.vertices)
        )
        self.counts = [*self._seats_and_loads(), *self._quotas()]

    def _seats_and_loads(self) -> Iterator[Counted]:
        """Not a single seat, which a proof takes as a fact."""
        for good, seats in enumerate(self.rules.seats):
            if seats != ONE_SEAT:
                pairs = [(good, agent) for agent in self.problem.candidates[good]]
                yield Counted(pairs, *seats, partial(_seats_lemma, good))
        for agent in sorted(self.rules.terms.loads):
            pairs = [(good, agent) for good in self.open_to[agent]]
            yield Counted(pairs, *self.rules.loads[agent], partial(_load_lemma, agent))

    def _quotas(self) -> Iterator[Counted]:
        agents, goods = range(len(self.open_to)), range(len(self.problem.candidates))
        for index, quota in enumerate(self.rules.terms.quotas):
            members = dict.fromkeys(quota.members)  # in order, and quick to search
            if quota.per == "agent":
                yield from (self._quota(index, agent, None, [agent], members) for agent in agents)
            elif quota.per == "good":
                yield from (self._quota(index, None, good, members, [good]) for good in goods)
            else:
                yield self._quota(index, None, None, agents, members)

    def _quota(
        self, index: int, agent: int | None, good: int | None, agents: Collection[int], goods: Collection[int]
    ) -> Counted:
        self.deadline.check()
        if not self.problem.orientation:
            pairs = list(product(goods, agents))
        elif agent is None:
            pairs = [(g, a) for g in goods for a in self.problem.candidates[g] if a in agents]
        else:
            pairs = [(g, agent) for g in self.open_to[agent] if g in goods]

        def lemma(some: Sequence[Pair], held: bool) -> Lemma:
            """It knows nothing of orientations, so to miss the least it names the impossible pairs too."""
            if self.problem.orientation and not held:
                some = [*some, *sorted(set(product(goods, agents)).difference(pairs))]
            return QuotaLemma(index, agent, good, tuple(some), held)

        *_, least, most = self.rules.terms.quotas[index]
        return Counted(pairs, least, max(least, len(pairs)) if most is None else most, lemma)

    def of_pairs(self) -> Iterator[Lemma]:
        """Every pin, conflict and clash."""
        terms = self.rules.terms
        yield from (
            PinLemma(agent, good) for agent in sorted(terms.pins) for good in sorted(terms.pins[agent])
        )
        for agent, goods in enumerate(map(set, self.open_to) if terms.conflicts or terms.clashes else ()):
            barred = [*((good,) for good in sorted(self.rules.conflicts(agent))), *terms.clashes]
            yield from (LoadLemma(agent, some, True) for some in barred if goods.issuperset(some))

    def of_small_counts(self) -> Iterator[Lemma]:
        for count, held in product(self.counts, (True, False)):
            self.deadline.check()
            size = count.too_many(held)
            if size <= len(count.pairs) and math.comb(len(count.pairs), size) <= _FEW_LEMMAS:
                yield from (count.lemma(some, held) for some in combinations(count.pairs, size))

    def broken_by(self, bundles: Sets) -> Iterator[Lemma]:
        for count in self.counts:
            number = sum(good in bundles[agent] for good, agent in count.pairs)
            if not count.least <= number <= count.most:
                held = number > count.most
                some = [(good, agent) for good, agent in count.pairs if (good in bundles[agent]) == held]
                yield count.lemma(some[: count.too_many(held)], held)
