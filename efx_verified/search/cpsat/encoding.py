"""Allocations and their values as a CP-SAT model.

Every auxiliary variable is a function of the allocation, so that enumeration meets each allocation once.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ortools.sat.python import cp_model

from efx_verified.model.tables import Table, explicit
from efx_verified.model.valuations import Additive, Bonus, BudgetAdditive, Coverage, KDemand, Valuation
from efx_verified.search.problem import NOBODY, Holders, Problem
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import quote

Literal = Any
Expression = Any
Share = Mapping[int, Literal]  # for each good, whether it is in the bundle; absent goods are not

MAX_TOTAL = 1 << 60  # CP-SAT refuses a constraint whose terms can add up to 2^62


class Encoding:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        problem.require_encodable("cpsat")
        self.problem, self.deadline = problem, deadline
        self.model = cp_model.CpModel()
        self.valuations = [explicit(valuation, deadline) for valuation in problem.instance.valuations]
        for name, valuation in zip(problem.instance.agents, self.valuations, strict=True):
            if _largest_sum(valuation) >= MAX_TOTAL:
                raise NotApplicableError(
                    f"the values of {quote(name)}, as integers, are too large for cpsat. Use z3 or brute"
                )
        self.holds: list[dict[int, Literal]] = [{} for _ in self.valuations]
        self.left_out: list[Literal] = []
        self.place_goods()
        self.size = [self.variable(sum(holds.values()), len(holds)) for holds in self.holds]
        self._larger: dict[tuple[int, int], Literal] = {}
        self.own = [self.value(agent, self.share(agent, agent)) for agent in range(len(self.holds))]

    def place_goods(self) -> None:
        problem, model = self.problem, self.model
        for good, candidates in enumerate(problem.candidates):
            self.deadline.check()
            choices = [model.new_bool_var("") for _ in candidates]
            for agent, choice in zip(candidates, choices, strict=True):
                self.holds[agent][good] = choice
            if problem.leftover:
                self.left_out.append(model.new_bool_var(""))
            model.add_exactly_one(choices + self.left_out[-1:])
        if problem.leftover:
            model.add(sum(self.left_out) <= problem.leftover)

    def variable(self, expression: Expression, most: int) -> Expression:
        variable = self.model.new_int_var(0, most, "")
        self.model.add(variable == expression)
        return variable

    def at_least(self, left: Expression, right: Expression) -> Literal:
        literal = self.model.new_bool_var("")
        self.model.add(left >= right).only_enforce_if(literal)
        self.model.add(left < right).only_enforce_if(~literal)
        return literal

    def any_of(self, literals: Sequence[Literal]) -> Literal:
        if len(literals) == 1:
            return literals[0]
        literal = self.model.new_bool_var("")
        self.model.add_bool_or([*literals, ~literal])
        self.model.add_bool_and([~other for other in literals]).only_enforce_if(~literal)
        return literal

    def all_of(self, literals: Sequence[Literal]) -> Literal:
        return ~self.any_of([~literal for literal in literals])

    def share(self, agent: int, holder: int) -> Share:
        """The part of the holder's bundle that can matter to the agent."""
        holds = self.holds[holder]
        return {good: holds[good] for good in self.problem.valued[agent] if good in holds}

    def value(self, agent: int, share: Share) -> Expression:
        self.deadline.check()
        valuation = self.valuations[agent]
        return self.variable(self._value(valuation, share), int(valuation.value(share)))

    def _value(self, valuation: Valuation, share: Share) -> Expression:
        most = int(valuation.value(share))
        if not most:
            return 0
        match valuation:
            case Additive(weights=weights):
                return sum(weights.get(good, 0) * held for good, held in share.items())
            case BudgetAdditive(weights=weights):
                capped = self.model.new_int_var(0, most, "")
                self.model.add_min_equality(capped, [most, self._value(Additive(weights), share)])
                return capped
            case KDemand(weights=weights, k=k):
                counted: list[Literal] = []
                ranked = sorted(share, key=lambda good: -weights.get(good, 0))
                for good in ranked:
                    room = [self.at_least(k - 1, sum(counted))] if len(counted) >= k else []
                    counted.append(self.all_of([share[good], *room]))
                return sum(weights.get(good, 0) * held for good, held in zip(ranked, counted, strict=True))
            case Coverage(covers=covers, weights=elements):
                coverers: dict[str, list[Literal]] = {}
                for good, held in share.items():
                    for element in covers.get(good, ()):
                        coverers.setdefault(element, []).append(held)
                return sum(elements[element] * self.any_of(held) for element, held in coverers.items())
            case Table():
                best = self.model.new_int_var(0, most, "")
                rows = self._rows(valuation, share)
                self.model.add_max_equality(best, [value * self.all_of(held) for held, value in rows])
                return best
            case Bonus(base=base, good=key):
                worth = self.variable(self._value(base, share), int(base.value(share)))
                earned = self.all_of([share[key], self.at_least(worth, 1)]) if key in share else 0
                return valuation.base_factor * worth + valuation.bonus * earned
        raise NotApplicableError(f"cpsat cannot encode a valuation of kind {valuation.kind}")

    def _rows(self, table: Table, share: Share) -> Iterator[tuple[list[Literal], int]]:
        for row, value in table.essential.items():
            self.deadline.check()
            if row <= share.keys():
                yield [share[good] for good in sorted(row)], value

    def efx_demands(self, agent: int, other: int) -> Iterator[tuple[list[Literal], Expression]]:
        """EFX towards the other: if all the literals hold, her own value must reach the expression."""
        valuation, share = self.valuations[agent], self.share(agent, other)
        if isinstance(valuation, Table):
            for held, value in self._rows(valuation, share):
                if (other, len(held)) not in self._larger:
                    self._larger[other, len(held)] = self.at_least(self.size[other], len(held) + 1)
                yield [*held, self._larger[other, len(held)]], value
            return
        whole = self.value(agent, share)
        if len(share) < len(self.holds[other]):
            yield [self.at_least(self.size[other], sum(share.values()) + 1)], whole
        for good, in_bundle in share.items():
            if isinstance(valuation, Additive):
                yield [in_bundle], whole - valuation.weights[good]
            else:
                yield [in_bundle], self.value(agent, {g: held for g, held in share.items() if g != good})

    def require_efx(self) -> None:
        for agent, own in enumerate(self.own):
            for other in self.problem.rivals(agent):
                for literals, demand in self.efx_demands(agent, other):
                    self.model.add(own >= demand).only_enforce_if(literals)

    def require_no_envy(self) -> None:
        for agent, own in enumerate(self.own):
            for other in self.problem.rivals(agent):
                self.model.add(own >= self.value(agent, self.share(agent, other)))

    def decode(self, solution: Any) -> Holders:
        return tuple(
            next((agent for agent in candidates if solution.boolean_value(self.holds[agent][good])), NOBODY)
            for good, candidates in enumerate(self.problem.candidates)
        )


def _largest_sum(valuation: Valuation) -> int:
    """A bound on the terms of any one sum in the valuation's encoding."""
    match valuation:
        case Table():
            return max(valuation.rows.values(), default=0)
        case Bonus():
            return valuation.base_factor * _largest_sum(valuation.base) + valuation.bonus
        case Additive() | BudgetAdditive() | KDemand() | Coverage():
            return sum(valuation.weights.values())
    return 0
