"""Counterexample-guided search: Z3 proposes values, and each EFX allocation of them must then be broken."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, islice, product

from efx_verified.model.instance import Instance
from efx_verified.research.hunting.formula import Formula, Transcript
from efx_verified.research.hunting.orders import Orders
from efx_verified.research.hunting.weights import Weights
from efx_verified.search.brute import backend as brute
from efx_verified.search.problem import NOBODY, Holders, Problem
from efx_verified.search.smt.session import Session
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline, progress

_ALLOCATIONS_PER_ROUND = 30
_FEW_ALLOCATIONS = 20_000  # up to so many, monotone valuations must break them all from the start


def every_allocation(problem: Problem, most: int) -> list[Holders] | None:
    """Fair or not. None if there are more than `most`."""
    found: list[Holders] = []
    for count in range(problem.leftover + 1):
        for left in combinations(range(len(problem.candidates)), count):
            choices = [[NOBODY] if good in left else some for good, some in enumerate(problem.candidates)]
            if len(found) + max(1, math.prod(map(len, choices))) > most:
                return None
            found += product(*choices)
    return found


class Adversary:
    def __init__(
        self, problem: Problem, valuations: str, deadline: Deadline, kept: Transcript | None
    ) -> None:
        self.problem, self.valuations, self.deadline, self.broken = problem, valuations, deadline, 0
        self.unknowns = (
            Orders(problem, Formula(Session(deadline, "QF_FD"), kept), deadline)
            if valuations == "monotone"
            else Weights(problem, deadline)
        )

    def small_counterexample(self) -> Instance | None:
        if isinstance(self.unknowns, Weights):
            return self._with_least_weights(self.unknowns)
        self._break(every_allocation(self.problem, _FEW_ALLOCATIONS) or [])
        return self._search(self.unknowns.propose)

    def _with_least_weights(self, weights: Weights) -> Instance | None:
        """Weights of 0 and 1 come first. Once others have given one, they are held to 2, 4, 8 and so on."""
        found = self._search(partial(weights.propose, 1))
        if found is not None or self.valuations == "binary":
            return found
        found, largest, most = self._search(partial(weights.propose, None)), weights.largest, 2
        with suppress(UndecidedError):
            while found is not None and most < largest:
                if smaller := self._search(partial(weights.propose, most)):
                    return smaller
                most *= 2
        return found

    def _search(self, propose: Callable[[], Instance | None]) -> Instance | None:
        while (instance := propose()) is not None:
            solutions = brute.allocations(replace(self.problem, instance=instance), self.deadline)
            if not (fair := list(islice(solutions, _ALLOCATIONS_PER_ROUND))):
                return instance
            self._break(fair)
        return None

    def _break(self, allocations: list[Holders]) -> None:
        self.unknowns.rule_out(allocations)
        self.broken += len(allocations)
        progress.info("hunting: %d allocations ruled out", self.broken)
