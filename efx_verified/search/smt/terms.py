"""Constraints, chores and entitlements for Z3, stated as they are defined."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from efx_verified.model.numbers import common_denominator, in_units
from efx_verified.model.valuations import Additive
from efx_verified.search.problem import Holders, Problem
from efx_verified.search.smt.session import MAX_PSEUDO_BOOLEAN, all_of, any_of, between, declare, total

Sum = list[tuple[int, str]]  # weights, each with the condition under which it counts


class TermsFormula:
    def __init__(self, problem: Problem) -> None:
        problem.require_encodable("z3")
        instance = problem.instance
        self.problem, self.terms, self.agents = problem, instance.terms, instance.graph.vertices
        self.weights = [v.weights if isinstance(v, Additive) else {} for v in instance.valuations]
        self.loads = [self.terms.load_of(agent, len(instance.goods)) for agent in self.agents]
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

    def _holding(self, good: int) -> list[str]:
        return [self.holds[agent][good] for agent in self.problem.candidates[good]]

    def declarations(self) -> Iterator[str]:
        for agent, holds in enumerate(self.holds):
            yield from map(declare, holds.values())
            yield f"(assert {between(*self.loads[agent], list(holds.values()))})"
            for barred in [
                *([good] for good in sorted(self.terms.conflicts.get(agent, ()))),
                *self.terms.clashes,
            ]:
                yield f"(assert (not {all_of(holds.get(good, 'false') for good in barred)}))"
        for good in range(len(self.problem.candidates)):
            (least, most), holding = self.terms.seats_of(good), self._holding(good)
            yield f"(assert {between(least, most, holding)})"
            yield f"(define-fun free{good} () Bool {between(0, most - 1, holding)})"
            yield f"(define-fun spare{good} () Bool {between(least + 1, len(holding), holding)})"

    def fairness(self) -> Iterator[str]:
        for agent in self.agents:
            yield from self._no_waste(agent)
            for other in self.agents:
                if other != agent:
                    yield from self._efx(agent, other)

    def _efx(self, agent: int, other: int) -> Iterator[str]:
        heavy, light = (agent, other) if self.terms.chores else (other, agent)
        valued, limit = self.problem.valued[agent], self.loads[agent][1]
        bar = [
            (weight * self.shares[heavy], held)
            for weight, held in self._best(agent, light, valued, len(valued))
        ]
        # Removing any good that she does not value leaves the same, so those share one case.
        cases: dict[int | None, list[str]] = {}
        for good, held in self.holds[heavy].items():
            removable = f"(and {held} (not {self.holds[light].get(good, 'false')}))"
            cases.setdefault(good if self.weights[agent].get(good) else None, []).append(removable)
        for removed, conditions in cases.items():
            rest = self._best(agent, heavy, [good for good in valued if good != removed], limit)
            weighed = [(weight * self.shares[light], held) for weight, held in rest]
            yield f"(=> {any_of(conditions)} {self._at_least(bar, weighed)})"

    def _best(self, agent: int, holder: int, goods: Sequence[int], limit: int) -> Sum:
        """Her value of the best `limit` of those of the goods that the holder has."""
        held = [
            (self.weights[agent][good], self.holds[holder][good])
            for good in goods
            if good in self.holds[holder]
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
        has_room = between(0, self.loads[agent][1] - 1, list(mine.values()))
        for good in self.problem.valued[agent] if self.terms.seats else ():
            rivals = sorted(self.terms.clashing.get(good, set()) & mine.keys())
            ways = {
                other: f"{mine[other]} spare{other}"
                for other in mine
                if weights.get(other, 0) < weights[good]
            }
            for given_up, way in [(None, has_room), *ways.items()]:
                clear = all_of(f"(not {mine[other]})" for other in rivals if other != given_up)
                yield f"(=> (and free{good} {way} {clear}) {mine[good]})"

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
