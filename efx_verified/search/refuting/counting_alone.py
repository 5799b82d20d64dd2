"""Seeks an agent whose own terms cannot be met in whole goods, which a linear program may not see.

The search by lemmas is slow on a large instance, but quick on one agent. Her lemmas hold in the whole too.
"""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.instance import Instance
from efx_verified.model.parsing import Parts
from efx_verified.model.refutation import Lemma, QuotaLemma, Refutation, SeatsLemma
from efx_verified.model.terms import Terms
from efx_verified.search.problem import Problem
from efx_verified.search.refuting.lemmas import LemmaSearch
from efx_verified.support.runtime import Deadline

_MOST_TRIED = 20


def refutation_of_one_agent(problem: Problem, deadline: Deadline) -> Refutation | None:
    """For a problem that asks only for feasibility."""
    quotas = [index for index, quota in enumerate(problem.instance.terms.quotas) if quota.per == "agent"]
    for agent in _suspects(problem)[:_MOST_TRIED]:
        alone = replace(problem, instance=_alone(problem.instance, agent, quotas))
        if isinstance(found := LemmaSearch(alone, deadline).finish(), Refutation):
            return found._replace(
                variables=[(good, agent) for good, _ in found.variables],
                lemmas=[_restored(lemma, agent, quotas) for lemma in found.lemmas],
            )
    return None


def _suspects(problem: Problem) -> list[int]:
    """Those pinned to a good that they may not hold. Then, if goods clash, those with the least choice."""
    terms, edges_at, goods = problem.instance.terms, problem.instance.graph.edges_at, problem.instance.goods
    misplaced = [
        a for a, pins in terms.pins.items() if problem.orientation and not pins.issubset(edges_at[a])
    ]
    unlike: dict[Hashable, tuple[float, int]] = {}
    for agent, edges in enumerate(edges_at) if terms.clashes else ():
        load, barred = terms.load_of(agent, len(goods)), terms.conflicts.get(agent, frozenset())
        choices = len(set(edges) - barred) if problem.orientation else len(goods) - len(barred)
        kind = load, barred, terms.pins.get(agent), problem.orientation and tuple(edges)
        unlike.setdefault(kind, (choices / (load[0] + 1), agent))
    return misplaced + [agent for _, agent in sorted(unlike.values())]


def _alone(instance: Instance, agent: int, quotas: list[int]) -> Instance:
    def hers(by_agent: Any) -> dict[int, Any]:
        return {0: by_agent[agent]} if agent in by_agent else {}

    terms, goods = instance.terms, instance.goods
    graph = Hypergraph.from_incidence([instance.graph.edges_at[agent]], len(goods))
    own = Terms(
        seats=dict.fromkeys(range(len(goods)), (0, 1)),
        loads=hers(terms.loads),
        conflicts=hers(terms.conflicts),
        clashes=terms.clashes,
        pins=hers(terms.pins),
        quotas=[terms.quotas[index] for index in quotas],
    )
    return Instance(Parts((instance.agents[agent],), goods, graph, [instance.valuations[agent]]), own)


def _restored(lemma: Any, agent: int, quotas: list[int]) -> Lemma:
    if isinstance(lemma, SeatsLemma):
        return lemma._replace(agents=(agent,))
    if isinstance(lemma, QuotaLemma):
        pairs = tuple((good, agent) for good, _ in lemma.pairs)
        return lemma._replace(quota=quotas[lemma.quota], agent=agent, pairs=pairs)
    restored: Lemma = lemma._replace(agent=agent)
    return restored
