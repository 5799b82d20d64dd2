"""The same instance with its agents and goods in another order, and no trace of the earlier one."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from itertools import compress

from efx_verified.model import bulk
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.instance import Instance
from efx_verified.model.names import pick
from efx_verified.model.numbers import from_units
from efx_verified.model.parsing import Parts
from efx_verified.model.tables import Oracle, Table
from efx_verified.model.terms import Terms
from efx_verified.model.valuations import Additive, Bonus, Coverage, Valuation, Weighted


class Order:
    """`old[k]` is the index that the k-th had, and `new` is the inverse."""

    def __init__(self, names: Sequence[str], old: Sequence[int]) -> None:
        self.names, self.old, self.new = tuple(pick(names, old)), old, [0] * len(old)
        self._indices = list(range(len(old)))
        for index, earlier in zip(self._indices, old, strict=True):
            self.new[earlier] = index

    def forth(self, indices: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted(map(self.new.__getitem__, indices)))

    def back(self, indices: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted(map(self.old.__getitem__, indices)))

    def weights(self, weights: Mapping[int, int]) -> dict[int, int]:
        """In the new order, and without zeros."""
        new = self.new
        return dict(sorted([(new[good], weight) for good, weight in weights.items() if weight]))

    def nonzero(self, row: list[int]) -> dict[int, int]:
        """From a row that is in the new order already."""
        return dict(zip(compress(self._indices, row), filter(None, row), strict=True))


def renumbered(instance: Instance, agents: Order, goods: Order) -> Instance:
    valuations, edges_at = [], []
    matrix = None if instance.matrix is None else instance.matrix.take(agents.old, 0).take(goods.old, 1)
    rows = None if matrix is None else bulk.listed_rows(matrix)
    for agent in agents.old:
        valuation = instance.valuations[agent]
        valuation = (
            _valuation(valuation, goods)
            if rows is None
            else Additive(goods.nonzero(next(rows)), valuation.scale)
        )
        valuations.append(valuation)
        edges = instance.graph.edges_at[agent]
        weights = valuation.weights if isinstance(valuation, Weighted) else {}
        edges_at.append(tuple(weights) if len(weights) == len(edges) else goods.forth(edges))
    graph = Hypergraph.from_incidence(edges_at, len(goods.old))
    moved = Instance(
        Parts(agents.names, goods.names, graph, valuations), _terms(instance.terms, agents, goods)
    )
    moved.matrix = matrix
    return moved


def _valuation(valuation: Valuation, goods: Order) -> Valuation:
    match valuation:
        case Additive():
            return Additive(goods.weights(valuation.weights), valuation.scale)
        case Weighted():
            moved = copy(valuation)
            moved.weights = goods.weights(valuation.weights)
            return moved
        case Coverage():
            covers = sorted(
                (goods.new[good], tuple(sorted(found))) for good, found in valuation.covers.items()
            )
            return Coverage(dict(covers), dict(sorted(valuation.weights.items())), valuation.scale)
        case Bonus():
            bonus = from_units(valuation.bonus, valuation.scale)
            return Bonus(_valuation(valuation.base, goods), goods.new[valuation.good], bonus)
        case Table():
            rows = sorted((goods.forth(row), value) for row, value in valuation.essential.items())
            return Table(
                {frozenset(row): from_units(value, valuation.scale) for row, value in rows}, goods.names
            )
        case Oracle():
            return valuation.seen_through(goods.new, goods.names)
    raise NotImplementedError(valuation.kind)


def _terms(terms: Terms, agents: Order, goods: Order) -> Terms:
    def lists(by_agent: Mapping[int, frozenset[int]]) -> dict[int, frozenset[int]]:
        return dict(sorted((agents.new[a], frozenset(goods.forth(some))) for a, some in by_agent.items()))

    return Terms(
        dict(sorted((goods.new[good], seats) for good, seats in terms.seats.items())),
        dict(sorted((agents.new[agent], load) for agent, load in terms.loads.items())),
        lists(terms.conflicts),
        sorted((first, second) for first, second in map(goods.forth, terms.clashes)),
        terms.chores,
        dict(sorted((agents.new[agent], share) for agent, share in terms.entitlements.items())),
        lists(terms.pins),
        [q._replace(members=(agents if q.per == "good" else goods).forth(q.members)) for q in terms.quotas],
    )
