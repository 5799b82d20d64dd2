"""A fair-division instance."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from efx_verified.model.adapters import adapt
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.names import Names, expect_list, expect_object, pick
from efx_verified.model.numbers import Number, from_units
from efx_verified.model.parsing import INSTANCE_FORMAT, Parts, parse_full_form, parse_short_form
from efx_verified.support import text
from efx_verified.support.errors import InputError, located

Bundles = Sequence[Collection[int]]  # for each agent, the indices of her goods


class Instance:
    """Agents, goods with their endpoints, and a monotone valuation for each agent.

    Make one with `from_values`, `from_dict` or `efx_verified.load`. The public members are those two,
    `agents`, `goods`, `notes`, `value` and `to_dict`; the others work on indices and serve the package.
    """

    def __init__(self, parts: Parts) -> None:
        self.agents, self.goods, self.graph, self.valuations = parts
        self.notes: tuple[str, ...] = ()  # how the input was read
        self.conflicts: frozenset[tuple[str, str]] = frozenset()  # agents with goods that they marked so

    @classmethod
    def from_values(
        cls,
        values: Any,
        *,
        goods: Mapping[Any, Any] | Sequence[Any] | None = None,
        ignore_constraints: bool = False,
    ) -> "Instance":
        """Build an instance from each agent's values.

        An agent maps to `{good: value}`, to a valuation object of the full form, or to a callable that
        takes a frozenset of goods' names. `goods` lists the goods or maps each to its endpoints;
        callables need it. `values` may also be nested lists, a NumPy array, a pandas frame, a networkx
        graph or a fairpyx instance, whose capacities and conflicts need `ignore_constraints`.

        >>> Instance.from_values({"ana": {"desk": 3}, "ben": len}, goods=["desk", "lab"])
        <Instance: 2 agents, 2 goods>
        """
        adapted = adapt(values, goods)
        dropped = ", ".join(adapted.constraints)
        if dropped and not ignore_constraints:
            raise InputError(
                f"it has {dropped}, which are not modelled, so the result could break them. To "
                "divide one of "
                "each good regardless, pass --ignore-constraints, or ignore_constraints=True in Python."
            )
        instance = cls(parse_short_form(adapted.values, adapted.goods))
        instance.notes = (f"ignored: {dropped}",) if dropped else ()
        return instance

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Instance":
        """Build an instance from the full form, such as a certificate's `instance`."""
        return cls(parse_full_form(document))

    def to_dict(self) -> dict[str, Any]:
        """The full form, ready for `json.dump`."""
        agents, goods = self.agents, self.goods
        return {
            "format": INSTANCE_FORMAT,
            "agents": list(agents),
            "goods": self.name_endpoints(),
            "valuations": {
                agent: valuation.to_json(goods)
                for agent, valuation in zip(agents, self.valuations, strict=True)
            },
        }

    def value(self, agent: str, goods: Iterable[str]) -> int | Fraction:
        """What a bundle is worth to an agent, exactly."""
        bundle = self.good_names.indices(expect_list(goods if isinstance(goods, str) else [*goods], "goods"))
        return self.worth(self.agent_names.index(agent), bundle)

    def worth(self, agent: int, bundle: Collection[int]) -> Number:
        valuation = self.valuations[agent]
        return from_units(valuation.value(bundle), valuation.scale)

    @cached_property
    def agent_names(self) -> Names:
        return Names.verbatim("agent", self.agents)

    @cached_property
    def good_names(self) -> Names:
        return Names.verbatim("good", self.goods)

    @cached_property
    def trimmed(self) -> "Instance":
        """The same valuations, without the endpoints who value a good at nothing. Often `self`."""
        valued = [valuation.valued_goods() for valuation in self.valuations]
        if sum(map(len, valued)) == sum(map(len, self.graph.edges_at)):
            return self
        graph = Hypergraph.from_incidence([sorted(goods) for goods in valued], len(self.goods))
        return Instance(Parts(self.agents, self.goods, graph, self.valuations))

    def name_endpoints(self) -> dict[str, list[str]]:
        name = self.agents.__getitem__
        return dict(zip(self.goods, [[*map(name, ends)] for ends in self.graph.edges], strict=True))

    def name_agents(self, agents: Iterable[int]) -> list[str]:
        return [self.agents[agent] for agent in sorted(agents)]

    def name_goods(self, goods: Iterable[int]) -> list[str]:
        return list(pick(self.goods, sorted(goods)))

    def name_unallocated(self, bundles: Bundles) -> list[str]:
        return self.name_goods(set(range(len(self.goods))).difference(*bundles))

    def name_bundles(self, bundles: Sequence[Iterable[int]]) -> dict[str, list[str]]:
        return dict(zip(self.agents, map(self.name_goods, bundles), strict=True))

    def index_bundles(self, allocation: object) -> list[list[int]]:
        """The sorted bundles of `{agent: [good, ...]}`, which must be disjoint. An absent agent has none."""
        given = expect_object(allocation, "agents and their goods")
        bundles: list[list[int]] = [[] for _ in self.agents]
        holder: dict[int, int] = {}
        for agent, goods in zip(self.agent_names.indices(given), given.values(), strict=True):
            with located(f"agent {text.quote(self.agents[agent])}"):
                bundles[agent] = sorted(self.good_names.indices(expect_list(goods, "goods")))
                for good in bundles[agent]:
                    if holder.setdefault(good, agent) != agent:
                        other = text.quote(self.agents[holder[good]])
                        raise InputError(f"{text.quote(self.goods[good])} is also given to {other}.")
        return bundles

    def summary(self) -> str:
        return f"{text.plural(len(self.agents), 'agent')}, {text.plural(len(self.goods), 'good')}"

    def __repr__(self) -> str:
        return f"<Instance: {self.summary()}>"
