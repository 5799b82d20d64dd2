"""Properties (1)-(4) for Z3."""

from collections.abc import Collection, Iterator

from efx_verified.model.instance import Instance
from efx_verified.search.problem import NOBODY, Condition, Holders, Problem, PropertyQuery
from efx_verified.search.smt.backend import Formula
from efx_verified.search.smt.session import Session, any_of, declare
from efx_verified.support.runtime import Deadline


def properties(
    instance: Instance, query: PropertyQuery, deadline: Deadline
) -> tuple[Holders, list[Condition]] | None:
    formula = Formula(Problem(instance, orientation=True, leftover=len(instance.goods)), deadline)
    conditions = list(_conditions(formula, query))
    session = Session(deadline, formula.logic)
    session.add(formula.declarations())
    for number, (_, holds) in enumerate(conditions):
        session.add([declare(f"broken{number}"), f"(assert (xor broken{number} {holds}))"])
    if query.fixed is None:
        session.add(f"(assert (not broken{number}))" for number in range(len(conditions)))
    else:
        session.add([f"(assert {formula.exactly(query.fixed)})"])
    if not session.is_satisfiable():
        return None
    model = session.model()
    return formula.decode(model), [
        c for number, (c, _) in enumerate(conditions) if f"broken{number}" in model
    ]


def _conditions(formula: Formula, query: PropertyQuery) -> Iterator[tuple[Condition, str]]:
    graph, root = formula.problem.instance.graph, query.root

    def envied(agent: int) -> str:
        return any_of(f"(not {formula.content(other, agent)})" for other in sorted(graph.neighbours(agent)))

    def content_with_free(agent: int, goods: Collection[int]) -> str:
        return formula.content(agent, NOBODY, goods.__contains__)

    for agent, other in formula.pairs():
        yield Condition(1, agent, other), formula.efx(agent, other)

    yield Condition(2, root), f"(not {envied(root)})"
    for agent in sorted(graph.neighbours(root)):
        holds_edge_of_root = any_of(formula.holds(agent, good) for good in graph.edges_at[root])
        yield Condition(2, agent), f"(=> {envied(agent)} {holds_edge_of_root})"

    for agent, edges in enumerate(graph.edges_at):
        for good in edges:
            same = {g for g in edges if graph.edges[g] == graph.edges[good]} if query.theorem == 2 else {good}
            yield Condition(3, agent, good=good), f"(=> free_{good} {content_with_free(agent, same)})"
        bound = envied(agent) if query.theorem == 1 else str(agent != root).lower()
        yield Condition(4, agent), f"(=> {bound} {content_with_free(agent, set(edges))})"
