"""Turns what is wrong with one allocation into lemmas that rule out many, and lemmas into clauses."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

from efx_verified.model.refutation import EnvyLemma, Lemma, LoadLemma, SeatsLemma, WasteLemma
from efx_verified.model.rules import Rules, Sets
from efx_verified.model.terms import ONE_SEAT
from efx_verified.search.problem import Problem
from efx_verified.support.runtime import Deadline

Literal = tuple[int, int, bool]  # a good, an agent, and whether she holds it

_FEW_AGENTS = 8  # up to this many, a lemma is stated at once for every possible other
_FEW_LEMMAS = 500  # up to this many, a bound is spelt out at once


class Breaches:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.deadline, self.rules = problem, deadline, Rules(problem.instance)
        graph = problem.instance.graph
        self.open_to = (
            graph.edges_at if problem.orientation else [range(len(graph.edges))] * len(graph.vertices)
        )

    def of_fairness(self, bundles: Sets) -> Iterator[Lemma]:
        """For each agent, one breach of EFX and one of waste."""
        rules, holders = self.rules, self.rules.holders(bundles)
        tally = rules.tally(bundles) if rules.terms.seats else None
        for agent, valuation in enumerate(rules.usable):
            self.deadline.check()
            shares = defaultdict(list)
            for good in self.problem.valued[agent]:
                for holder in holders[good]:
                    shares[holder].append(good)
            own = valuation.value(shares[agent])
            for other in range(len(bundles)) if rules.chores else list(shares):
                weight, fair = rules.sides(agent, own, other, valuation.value(shares[other]))
                rests = rules.rests(agent, other, bundles) if weight > fair and other != agent else {}
                if max(rests.values(), default=0) > fair:
                    heavy, light = (agent, other) if rules.chores else (other, agent)
                    removed = max(rests, key=rests.__getitem__)
                    bundle = [good for good in shares[heavy] if good != removed]
                    yield from self._envy(
                        agent, other, bundle, shares[light], bundles[heavy] - bundles[light]
                    )
                    break
            if tally and (waste := tally.waste(agent)):
                instead = waste[1][0] if waste[1:] else None
                yield self._waste(agent, waste[0][0], instead, bundles[agent], holders)

    def _outweighs(self, agent: int, other: int, bundle: Collection[int], within: Collection[int]) -> bool:
        self.deadline.check()
        value = self.rules.usable[agent].value
        own, theirs = (value(bundle), value(within)) if self.rules.chores else (value(within), value(bundle))
        weight, fair = self.rules.sides(agent, own, other, theirs)
        return weight > fair

    def _envy(
        self, agent: int, other: int, bundle: list[int], within: list[int], removable: Collection[int]
    ) -> Iterator[EnvyLemma]:
        """Shrink the heavy bundle and grow the light one, so that the lemma rules out more."""
        problem, rules, value = self.problem, self.rules, self.rules.usable[agent].value
        for good in sorted(bundle, key=lambda good: value((good,))):
            if self._outweighs(agent, other, smaller := [g for g in bundle if g != good], within):
                bundle = smaller
        extra = min(set(removable).difference(bundle))
        out_of_reach = {extra, *within, *(good for good in bundle if rules.seats[good][1] <= 1)}
        for good in sorted(set(problem.valued[agent]) - out_of_reach, key=lambda g: (value((g,)), g)):
            if self._outweighs(agent, other, bundle, [*within, good]):
                within = [*within, good]
        within = sorted(
            {*within, *problem.instance.graph.edges_at[agent]}.difference(
                set(problem.valued[agent]) - {*within}, [extra]
            )
        )
        for rival in problem.candidates[extra] if len(problem.candidates[extra]) <= _FEW_AGENTS else ():
            if rival not in (agent, other) and self._outweighs(agent, rival, bundle, within):
                holder = agent if rules.chores else rival
                if all(holder in problem.candidates[good] for good in bundle):
                    yield EnvyLemma(agent, rival, tuple(bundle), extra, tuple(within))
        yield EnvyLemma(agent, other, tuple(bundle), extra, tuple(within))

    def _waste(
        self, agent: int, good: int, instead: int | None, mine: Collection[int], holders: Sequence[list[int]]
    ) -> WasteLemma:
        rules, everyone, goods = self.rules, self.problem.instance.graph.vertices, range(len(holders))
        lacks = rules.clashing(good) - {instead}
        others = [other for other in everyone if other != agent and other not in holders[good]]
        others.sort(key=lambda other: other in self.problem.candidates[good])
        without = tuple(others[: max(0, len(everyone) - rules.seats[good][1])])
        if instead is not None:
            keepers = [other for other in holders[instead] if other != agent][: rules.seats[instead][0]]
            return WasteLemma(agent, good, (instead,), without, tuple(sorted(lacks)), tuple(keepers))
        more = [other for other in goods if other != good and other not in mine and other not in lacks]
        more = more[: max(0, len(goods) - len(lacks) - rules.loads[agent][1])]
        return WasteLemma(agent, good, (), without, tuple(sorted([*lacks, *more])), ())

    def _bounds(
        self,
    ) -> Iterator[tuple[type[SeatsLemma] | type[LoadLemma], int, Sequence[int], tuple[int, int]]]:
        """Each good with other than one seat, and each agent with a load: the partners and their bounds."""
        for good, seats in enumerate(self.rules.seats):
            if seats != ONE_SEAT:
                yield SeatsLemma, good, self.problem.candidates[good], seats
        for agent in sorted(self.rules.terms.loads):
            yield LoadLemma, agent, self.open_to[agent], self.rules.loads[agent]

    def of_pairs(self) -> Iterator[LoadLemma]:
        """Every conflict and every clash."""
        terms = self.rules.terms
        for agent, goods in enumerate(map(set, self.open_to) if terms.conflicts or terms.clashes else ()):
            barred = [*((good,) for good in sorted(self.rules.conflicts(agent))), *terms.clashes]
            yield from (LoadLemma(agent, some, True) for some in barred if goods.issuperset(some))

    def of_small_bounds(self) -> Iterator[Lemma]:
        for make, subject, partners, (least, most) in self._bounds():
            for size, held in ((most + 1, True), (max(0, len(partners) - least + 1), False)):
                if size <= len(partners) and math.comb(len(partners), size) <= _FEW_LEMMAS:
                    yield from (make(subject, some, held) for some in combinations(partners, size))

    def of_bounds(self, bundles: Sets) -> Iterator[Lemma]:
        holders = self.rules.holders(bundles)
        for make, subject, partners, (least, most) in self._bounds():
            chosen = set(holders[subject] if make is SeatsLemma else bundles[subject])
            if len(chosen) > most:
                yield make(subject, tuple(sorted(chosen)[: most + 1]), True)
            elif len(chosen) < least:
                others = [partner for partner in partners if partner not in chosen]
                yield make(subject, tuple(others[: max(0, len(partners) - least + 1)]), False)

    def clause(self, lemma: Lemma) -> list[Literal]:
        """As the checker reads it."""
        match lemma:
            case SeatsLemma(good, agents, held):
                return [(good, agent, not held) for agent in agents]
            case LoadLemma(agent, goods, held):
                return [(good, agent, not held) for good in goods]
            case WasteLemma(agent, good, instead, without, lacks, keepers):
                literals = [(good, other, True) for other in (agent, *without)] + [
                    (g, agent, True) for g in lacks
                ]
                return literals + [(g, other, False) for g in instead for other in (agent, *keepers)]
        agent, other, bundle, good, within = lemma
        heavy, light = (agent, other) if self.rules.chores else (other, agent)
        single = [g for g in (*bundle, good) if self.rules.seats[g][1] <= 1]
        beyond = {*self.problem.instance.graph.edges_at[agent], good}.difference(single, set(within) - {good})
        return [(g, heavy, False) for g in (*bundle, good)] + [(g, light, True) for g in sorted(beyond)]
