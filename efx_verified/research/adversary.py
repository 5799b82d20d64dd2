"""Counterexample-guided search: Z3 proposes values, and each EFX allocation of them must then be broken."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from efx_verified.model.instance import Instance
from efx_verified.research.proving import obligations
from efx_verified.research.proving.mask_tables import MOST_EDGES, monotone_variables, tables_in, with_tables
from efx_verified.research.proving.symbolic import Masks
from efx_verified.search import brute
from efx_verified.search.problem import Problem
from efx_verified.search.z3_session import Session, any_of, declare, total
from efx_verified.support.errors import InputError, UndecidedError
from efx_verified.support.runtime import Deadline, progress
from efx_verified.support.text import quote

_ALLOCATIONS_PER_ROUND = 30
_MOST_GOODS = 200


class Adversary:
    def __init__(self, shape: Instance, valuations: str, orientation: bool, deadline: Deadline) -> None:
        self.shape, self.orientation, self.deadline = shape, orientation, deadline
        self.monotone, self.masks = valuations == "monotone", Masks(shape.graph)
        self.session = Session(deadline)
        self.variables: list[str] = []
        self.broken = 0
        if max(len(shape.agents), len(shape.goods)) > _MOST_GOODS:
            raise InputError(f"a hunt takes at most {_MOST_GOODS} agents and goods, not {shape.summary()}.")
        for agent, edges in enumerate(shape.graph.edges_at):
            if not self.monotone:
                self.variables += (names := [f"w{agent}_{good}" for good in edges])
                self.session.add(f"{declare(name, 'Int')}(assert (>= {name} 0))" for name in names)
            elif len(edges) <= MOST_EDGES:
                self.variables.append(f"v{agent}_{(1 << len(edges)) - 1}")
            else:
                raise InputError(
                    f"a hunt among monotone valuations takes at most {MOST_EDGES} edges at an agent, "
                    f"and {quote(shape.agents[agent])} has {len(edges)}."
                )
        if self.monotone:
            self.session.add(monotone_variables(shape.graph))
        if valuations == "binary":
            self.session.add(f"(assert (<= {name} 1))" for name in self.variables)

    def smallest_counterexample(self) -> Instance | None:
        """Once there is one, look for one whose numbers are at most 1, 2, 4 and so on."""
        found = self._search()
        bound = 1
        with suppress(UndecidedError):
            while found is not None and bound < max(found[1].values(), default=0):
                limits = (f"(assert (=> within{bound} (<= {name} {bound})))" for name in self.variables)
                self.session.add([declare(f"within{bound}"), *limits])
                found = self._search(f"within{bound}") or found
                bound *= 2
        return None if found is None else found[0]

    def _search(self, *assumptions: str) -> tuple[Instance, dict[str, int]] | None:
        while self.session.is_satisfiable(*assumptions):
            model = self.session.model()
            problem = Problem(self._instance(model), self.orientation)
            fair = list(islice(brute.allocations(problem, self.deadline), _ALLOCATIONS_PER_ROUND))
            if not fair:
                return problem.instance, model
            self.session.add(f"(assert {any_of(self._ways_to_break(problem.bundles(x)))})" for x in fair)
            self.broken += len(fair)
            progress.info("hunting: %d allocations ruled out", self.broken)
        return None

    def _ways_to_break(self, bundles: list[list[int]]) -> Iterator[str]:
        breaches = obligations.of_result(self.shape.graph, list(map(tuple, bundles)))
        for agent, bundle, own in (preference for breach in breaches for preference in breach.preferences):
            self.deadline.check()
            if self.masks(agent, bundle):
                yield f"(> {self._value(agent, bundle)} {self._value(agent, own)})"

    def _value(self, agent: int, bundle: Sequence[int]) -> str:
        if self.monotone:
            return f"v{agent}_{self.masks(agent, tuple(bundle))}"
        return total(f"w{agent}_{good}" for good in bundle if agent in self.shape.graph.edges[good])

    def _instance(self, model: dict[str, int]) -> Instance:
        shape = self.shape
        if self.monotone:
            return with_tables(shape, tables_in(model, shape.graph))
        values = {
            shape.agents[agent]: {shape.goods[good]: model.get(f"w{agent}_{good}", 0) for good in edges}
            for agent, edges in enumerate(shape.graph.edges_at)
        }
        return Instance.from_values(values, goods=shape.name_endpoints())
