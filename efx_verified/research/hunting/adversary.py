"""Counterexample-guided search: Z3 proposes values, and each EFX allocation of them must then be broken."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice, product

from efx_verified.model.instance import Instance
from efx_verified.research.hunting.orders import Orders
from efx_verified.research.hunting.weights import Weights
from efx_verified.research.proving import obligations
from efx_verified.search.brute import backend as brute
from efx_verified.search.problem import Holders, Problem
from efx_verified.search.smt.session import any_of
from efx_verified.support.errors import InputError, UndecidedError
from efx_verified.support.runtime import Deadline, progress

_ALLOCATIONS_PER_ROUND = 30
_FEW_ALLOCATIONS = 20_000  # up to so many, monotone valuations must break them all from the start
_MOST_GOODS = 200


class Adversary:
    def __init__(self, shape: Instance, valuations: str, orientation: bool, deadline: Deadline) -> None:
        if max(len(shape.agents), len(shape.goods)) > _MOST_GOODS:
            raise InputError(f"a hunt takes at most {_MOST_GOODS} agents and goods, not {shape.summary()}.")
        self.problem, self.valuations, self.deadline = Problem(shape, orientation), valuations, deadline
        self.unknowns = (Orders if valuations == "monotone" else Weights)(shape, deadline)
        self.broken = 0

    def small_counterexample(self) -> Instance | None:
        if isinstance(self.unknowns, Weights):
            return self._with_least_weights(self.unknowns)
        if math.prod(map(len, self.problem.candidates)) <= _FEW_ALLOCATIONS:
            self._break(product(*self.problem.candidates))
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
            solutions = brute.allocations(Problem(instance, self.problem.orientation), self.deadline)
            if not (fair := list(islice(solutions, _ALLOCATIONS_PER_ROUND))):
                return instance
            self._break(fair)
        return None

    def _break(self, allocations: Iterable[Holders]) -> None:
        self.unknowns.session.add(map(self._someone_envies, allocations))
        progress.info("hunting: %d allocations ruled out", self.broken)

    def _someone_envies(self, holders: Holders) -> str:
        self.broken += 1
        graph = self.problem.instance.graph
        ways: dict[str, None] = {}
        for breach in obligations.of_result(graph, list(map(tuple, self.problem.bundles(holders)))):
            self.deadline.check()
            for agent, rest, own in breach.preferences:
                if any(agent in graph.edges[good] for good in rest):
                    ways[self.unknowns.prefers(agent, rest, own)] = None
        return f"(assert {any_of(ways)})"
