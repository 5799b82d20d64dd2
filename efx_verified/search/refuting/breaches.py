"""Turns what is unfair in one allocation into lemmas that rule out many, and lemmas into clauses."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from efx_verified.model.counts import Tally
from efx_verified.model.refutation import (
    EnvyLemma,
    Lemma,
    LoadLemma,
    Pair,
    PinLemma,
    QuotaLemma,
    SeatsLemma,
    WasteLemma,
)
from efx_verified.model.rules import Rules, Sets
from efx_verified.search.problem import Problem
from efx_verified.support.runtime import Deadline

Literal = tuple[int, int, bool]  # a good, an agent, and whether she holds it

_FEW_AGENTS = 8  # up to this many, a lemma is stated at once for every possible other


class Breaches:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.deadline, self.rules = problem, deadline, Rules(problem.instance)

    def of_fairness(self, bundles: Sets) -> Iterator[Lemma]:
        """For each agent, one breach of EFX and one of waste."""
        rules = self.rules
        unpinned = [rules.unpinned(agent, bundle) for agent, bundle in enumerate(bundles)]
        holders = rules.holders(unpinned)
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
                        agent, other, bundle, shares[light], unpinned[heavy] - bundles[light]
                    )
                    break
            if tally and (waste := tally.waste(agent)):
                instead = waste[1][0] if waste[1:] else None
                lemma = self._waste(agent, waste[0][0], instead, bundles[agent], tally.holders)
                yield self._within_quotas(lemma, tally) if rules.terms.quotas else lemma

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
                is_pinned = not rules.pins(rival).isdisjoint([*bundle, extra])
                if not is_pinned and all(holder in problem.candidates[good] for good in bundle):
                    yield EnvyLemma(agent, rival, tuple(bundle), extra, tuple(within))
        yield EnvyLemma(agent, other, tuple(bundle), extra, tuple(within))

    def _waste(
        self,
        agent: int,
        good: int,
        instead: int | None,
        mine: Collection[int],
        holders: Sequence[Sequence[int]],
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

    def _within_quotas(self, lemma: WasteLemma, tally: Tally) -> WasteLemma:
        """Adds as much of the allocation as shows that no quota forbids the move."""
        rising = set(tally.cells(lemma.agent, lemma.good))
        falling = {cell for good in lemma.instead for cell in tally.cells(lemma.agent, good)}
        assumed = {(good, agent) for good, agent, _ in self.clause(lemma)}
        added: dict[bool, list[Pair]] = {False: [], True: []}
        for cell in sorted(rising ^ falling):
            if (count := tally.count_of(cell)).rule != "quota":
                continue
            (agents, goods), held = tally.members(cell), cell in falling
            needed = count.least + 1 if held else len(agents) * len(goods) - count.most + 1
            pairs = [(g, a) for g, a in product(goods, agents) if (g in tally.bundles[a]) == held]
            pairs.sort(key=lambda pair: (pair not in assumed, not self._is_settled(*pair), pair))
            added[held] += [pair for pair in pairs[: max(0, needed)] if pair not in assumed]
            assumed.update(added[held])
        return lemma._replace(absent=tuple(added[False]), present=tuple(added[True]))

    def _is_settled(self, good: int, agent: int) -> bool:
        """Whether the pair is the same in every feasible allocation, so that to assume it costs nothing."""
        is_barred = good in self.rules.conflicts(agent) or agent not in self.problem.candidates[good]
        return is_barred or good in self.rules.pins(agent)

    def clause(self, lemma: Lemma) -> list[Literal]:
        """As the checker reads it."""
        match lemma:
            case SeatsLemma(good, agents, held):
                return [(good, agent, not held) for agent in agents]
            case LoadLemma(agent, goods, held):
                return [(good, agent, not held) for good in goods]
            case PinLemma(agent, good):
                return [(good, agent, True)]
            case QuotaLemma(pairs=pairs, held=held):
                return [(good, agent, not held) for good, agent in pairs]
            case WasteLemma(agent, good, instead, without, lacks, keepers, absent, present):
                failing = [*product([good], (agent, *without)), *product(lacks, [agent]), *absent]
                holding = [*product(instead, (agent, *keepers)), *present]
                return [(g, a, True) for g, a in failing] + [(g, a, False) for g, a in holding]
        agent, other, bundle, good, within = lemma
        heavy, light = (agent, other) if self.rules.chores else (other, agent)
        single = [g for g in (*bundle, good) if self.rules.seats[g][1] <= 1]
        beyond = {*self.problem.instance.graph.edges_at[agent], good}.difference(single, set(within) - {good})
        return [(g, heavy, False) for g in (*bundle, good)] + [(g, light, True) for g in sorted(beyond)]
