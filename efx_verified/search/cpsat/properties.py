"""Properties (1)-(4) for CP-SAT."""

from collections.abc import Iterator

from efx_verified.model.instance import Instance
from efx_verified.search.cpsat.backend import solve_once
from efx_verified.search.cpsat.encoding import Encoding, Literal
from efx_verified.search.problem import Condition, Holders, Problem, PropertyQuery
from efx_verified.support.runtime import Deadline


def properties(
    instance: Instance, query: PropertyQuery, deadline: Deadline
) -> tuple[Holders, list[Condition]] | None:
    encoding = Encoding(Problem(instance, orientation=True, leftover=len(instance.goods)), deadline)
    conditions = list(_conditions(encoding, query))
    if query.fixed is None:
        encoding.model.add_bool_and([holds for _, holds in conditions])
    else:
        for agent, holds in enumerate(encoding.holds):
            encoding.model.add_bool_and(
                [x if query.fixed[good] == agent else ~x for good, x in holds.items()]
            )
    if (solver := solve_once(encoding.model, deadline)) is None:
        return None
    return encoding.decode(solver), [c for c, holds in conditions if not solver.boolean_value(holds)]


def _conditions(encoding: Encoding, query: PropertyQuery) -> Iterator[tuple[Condition, Literal]]:
    graph, own, root = encoding.problem.instance.graph, encoding.own, query.root

    def content_with(agent: int, share: dict[int, Literal]) -> Literal:
        return encoding.at_least(own[agent], encoding.value(agent, share))

    envy: list[list[Literal]] = [[] for _ in graph.vertices]
    for agent in graph.vertices:
        for other in encoding.problem.rivals(agent):
            envy[other].append(~content_with(agent, dict(encoding.share(agent, other))))
            for literals, demand in encoding.efx_demands(agent, other):
                met = encoding.at_least(own[agent], demand)
                yield Condition(1, agent, other), encoding.any_of([met, *(~x for x in literals)])
    envied = [encoding.any_of(literals) for literals in envy]

    yield Condition(2, root), ~envied[root]
    for agent in sorted(graph.neighbours(root)):
        shared = [held for good, held in encoding.holds[agent].items() if root in graph.edges[good]]
        yield Condition(2, agent), encoding.any_of([~envied[agent], *shared])

    for agent in graph.vertices:
        free = {good: encoding.left_out[good] for good in graph.edges_at[agent]}
        for good in free:
            patch = [good] if query.theorem == 1 else graph.patches.goods[graph.patches.of_good[good]]
            content = content_with(agent, {member: free[member] for member in patch})
            yield Condition(3, agent, good=good), encoding.any_of([~free[good], content])
        if query.theorem == 1:
            yield Condition(4, agent), encoding.any_of([~envied[agent], content_with(agent, free)])
        elif agent != root:
            yield Condition(4, agent), content_with(agent, free)
