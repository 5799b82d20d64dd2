"""Additive valuations as Z3's unknowns: a weight for each good and endpoint."""

from collections.abc import Iterable

from efx_verified.model.instance import Instance
from efx_verified.research.proving import obligations
from efx_verified.search.problem import Holders, Problem
from efx_verified.search.smt.session import Session, any_of, declare, total
from efx_verified.support.runtime import Deadline


class Weights:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.shape = problem, (shape := problem.instance)
        self.session, self.deadline, self.largest = Session(deadline), deadline, 0
        self._names = [
            f"w{agent}_{good}" for agent, edges in enumerate(shape.graph.edges_at) for good in edges
        ]
        self._bounds: set[int] = set()
        self.session.add(f"{declare(name, 'Int')}(assert (>= {name} 0))" for name in self._names)

    def rule_out(self, allocations: Iterable[Holders]) -> None:
        self.session.add(map(self._someone_envies, allocations))

    def _someone_envies(self, holders: Holders) -> str:
        ways: dict[str, None] = {}
        for agent, rest, own in obligations.envy_in(self.shape.graph, self.problem.bundles(holders)):
            self.deadline.check()
            ways[f"(> {self._total(agent, rest)} {self._total(agent, own)})"] = None
        return f"(assert {any_of(ways)})"

    def _total(self, agent: int, goods: Iterable[int]) -> str:
        return total(f"w{agent}_{good}" for good in goods if agent in self.shape.graph.edges[good])

    def propose(self, most: int | None) -> Instance | None:
        """Values that meet the demands so far, with no weight above `most`."""
        if most is not None and most not in self._bounds:
            self._bounds.add(most)
            limits = (f"(assert (=> within{most} (<= {name} {most})))" for name in self._names)
            self.session.add([declare(f"within{most}"), *limits])
        if not self.session.is_satisfiable(*[f"within{most}"] * (most is not None)):
            return None
        shape, model = self.shape, self.session.model()
        self.largest = max((model.get(name, 0) for name in self._names), default=0)
        values = {
            shape.agents[agent]: {shape.goods[good]: model.get(f"w{agent}_{good}", 0) for good in edges}
            for agent, edges in enumerate(shape.graph.edges_at)
        }
        return Instance.from_values(values, goods=shape.name_endpoints())
