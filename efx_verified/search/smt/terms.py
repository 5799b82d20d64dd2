"""Constraints, chores and entitlements for Z3, stated as they are defined."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise, product
from typing import NamedTuple

from efx_verified.model.numbers import common_denominator, in_units
from efx_verified.model.valuations import Additive
from efx_verified.search.problem import Holders, Problem
from efx_verified.search.smt.session import MAX_PSEUDO_BOOLEAN, all_of, any_of, between, declare, total

Sum = list[tuple[int, str]]  # weights, each with the condition under which it counts


class _Count(NamedTuple):
    """How many of the goods the agents hold in all."""

    agents: Iterable[int]
    goods: Iterable[int]
    least: int
    most: int | None
    is_personal: bool = False  # whether it is about what one agent may hold, whatever the others do


class TermsFormula:
    """`declarations` states every constraint as a count, and notes what `fairness` needs of them."""

    def __init__(self, problem: Problem) -> None:
        problem.require_encodable("z3")
        instance = problem.instance
        self.problem, self.terms, self.agents = problem, instance.terms, instance.graph.vertices
        self.weights = [v.weights if isinstance(v, Additive) else {} for v in instance.valuations]
        self.loads = [self.terms.load_of(agent, len(instance.goods)) for agent in self.agents]
        self.pins = [self.terms.pins.get(agent, frozenset()) for agent in self.agents]
        self.set_aside = [set(pins) for pins in self.pins]  # and the goods that she cannot add to them
        self.counted_in: dict[tuple[int, int], list[int]] = defaultdict(list)
        scale = common_denominator(self.terms.entitlements.values())
        self.shares = [in_units(self.terms.entitlements.get(agent, 1), scale) for agent in self.agents]
        self.holds: list[dict[int, str]] = [{} for _ in self.agents]
        for good, candidates in enumerate(problem.candidates):
            for agent in candidates:
                self.holds[agent][good] = f"x_{good}_{agent}"
        largest = max((sum(weights.values()) for weights in self.weights), default=0) * max(
            self.shares, default=1
        )
        self.logic = "QF_FD" if largest < MAX_PSEUDO_BOOLEAN else None

    def _counts(self) -> Iterator[_Count]:
        terms, goods = self.terms, range(len(self.problem.candidates))
        for agent, holds in enumerate(self.holds):
            yield _Count([agent], holds, *self.loads[agent], is_personal=True)
            yield _Count([agent], sorted(terms.conflicts.get(agent, ())), 0, 0, is_personal=True)
            yield from (_Count([agent], pair, 0, 1, is_personal=True) for pair in terms.clashes)
            yield from (_Count([agent], [good], 1, 1) for good in sorted(self.pins[agent]))
        for good, candidates in enumerate(self.problem.candidates):
            yield _Count(candidates, [good], *terms.seats_of(good))
        for _, per, members, least, most in terms.quotas:
            if per == "agent":
                yield from (_Count([agent], members, least, most, is_personal=True) for agent in self.agents)
            elif per == "good":
                yield from (_Count(members, [good], least, most) for good in goods)
            else:
                yield _Count(self.agents, members, least, most)

    def declarations(self) -> Iterator[str]:
        for holds in self.holds:
            yield from map(declare, holds.values())
        for index, (agents, goods, least, most, is_personal) in enumerate(self._counts()):
            pairs = [(agent, good) for agent, good in product(agents, goods) if good in self.holds[agent]]
            held = [self.holds[agent][good] for agent, good in pairs]
            most = len(held) if most is None else most
            is_filled = is_personal and sum(good in self.pins[agent] for agent, good in pairs) >= most
            for agent, good in pairs:
                self.counted_in[agent, good].append(index)
                if is_filled:
                    self.set_aside[agent].add(good)
            yield f"(assert {between(least, most, held)})"
            yield f"(define-fun room{index} () Bool {between(0, most - 1, held)})"
            yield f"(define-fun spare{index} () Bool {between(least + 1, len(held), held)})"

    def fairness(self) -> Iterator[str]:
        for agent in self.agents:
            yield from self._no_waste(agent)
            for other in self.agents:
                if other != agent:
                    yield from self._efx(agent, other)

    def _efx(self, agent: int, other: int) -> Iterator[str]:
        heavy, light = (agent, other) if self.terms.chores else (other, agent)
        valued = [good for good in self.problem.valued[agent] if good not in self.set_aside[agent]]
        limit = max(0, self.loads[agent][1] - len(self.pins[agent]))
        bar = [
            (weight * self.shares[heavy], held)
            for weight, held in self._best(agent, light, valued, len(valued))
        ]
        # Removing any good that she does not value leaves the same, so those share one case.
        cases: dict[int | None, list[str]] = {}
        for good, held in self.holds[heavy].items():
            if good not in self.pins[heavy]:
                removable = f"(and {held} (not {self.holds[light].get(good, 'false')}))"
                cases.setdefault(good if self.weights[agent].get(good) else None, []).append(removable)
        for removed, conditions in cases.items():
            rest = self._best(agent, heavy, [good for good in valued if good != removed], limit)
            weighed = [(weight * self.shares[light], held) for weight, held in rest]
            yield f"(=> {any_of(conditions)} {self._at_least(bar, weighed)})"

    def _best(self, agent: int, holder: int, goods: Sequence[int], limit: int) -> Sum:
        """Her value of the best `limit` of those of the goods that the holder has, her pins aside."""
        held = [
            (self.weights[agent][good], self.holds[holder][good])
            for good in goods
            if good in self.holds[holder] and good not in self.pins[holder]
        ]
        if len(held) <= limit:
            return held
        # That is the integral over t of how many goods, up to the limit, are worth t or more.
        return [
            (level - lower, between(count, len(held), [name for weight, name in held if weight >= level]))
            for lower, level in pairwise(sorted({0, *(weight for weight, _ in held)}))
            for count in range(1, limit + 1)
        ]

    def _at_least(self, left: Sum, right: Sum) -> str:
        if not right:
            return "true"
        if self.logic is None:
            # A value times a share can have more digits than Python will write of an int.
            sums = (total(f"(ite {held} {Decimal(w)} 0)" for w, held in side) for side in (left, right))
            return f"(>= {' '.join(sums)})"
        both = [*left, *((weight, f"(not {held})") for weight, held in right)]
        weights = " ".join(str(weight) for weight, _ in both)
        return (
            f"((_ pbge {sum(weight for weight, _ in right)} {weights}) {' '.join(held for _, held in both)})"
        )

    def _no_waste(self, agent: int) -> Iterator[str]:
        mine, weights = self.holds[agent], self.weights[agent]
        for good in self.problem.valued[agent] if self.terms.seats else ():
            rising = self.counted_in[agent, good]
            worse = [(mine[g], self.counted_in[agent, g]) for g in mine if weights.get(g, 0) < weights[good]]
            for has_it, falling in [("true", []), *worse]:
                room = (f"room{count}" for count in rising if count not in falling)
                spare = (f"spare{count}" for count in falling if count not in rising)
                yield f"(=> {all_of([has_it, *room, *spare])} {mine[good]})"

    def exactly(self, holders: Holders) -> str:
        pairs = zip(self.holds, map(set, self.problem.bundles(holders)), strict=True)
        return all_of(
            held if good in bundle else f"(not {held})"
            for holds, bundle in pairs
            for good, held in holds.items()
        )

    def decode(self, model: dict[str, int]) -> Holders:
        return self.problem.holders(
            [[good for good, held in holds.items() if held in model] for holds in self.holds]
        )
