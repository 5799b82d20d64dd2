"""A fair-division instance."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from efx_verified.model import bulk
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.names import Names, expect_list, expect_object, pick
from efx_verified.model.numbers import Number, from_units
from efx_verified.model.parsing import INSTANCE_FORMATS, Parts, parse_full_form
from efx_verified.model.parsing_terms import parse_terms
from efx_verified.model.refutation import Cut
from efx_verified.model.terms import NO_TERMS, Terms
from efx_verified.model.valuations import Additive
from efx_verified.support import text
from efx_verified.support.errors import InputError, NotApplicableError, located
from efx_verified.support.lots import merged

Bundles = Sequence[Collection[int]]  # for each agent, the indices of her goods
Details = dict[str, dict[str, str]]  # for an agent or a good, the text under each heading


class Instance:
    """Agents, goods with their endpoints, and a monotone valuation for each agent.

    Make one with `from_values`, `from_dict` or `efx_verified.load`. The public members are those two,
    `agents`, `goods`, `agent_details`, `good_details`, `notes`, `value` and `to_dict`; the others work on
    indices and serve the package.
    """

    def __init__(self, parts: Parts, terms: Terms = NO_TERMS) -> None:
        self.agents, self.goods, self.graph, self.valuations = parts
        self.terms = terms
        self.notes: tuple[str, ...] = ()  # how the input was read
        self.layout: dict[str, Any] | None = None  # of the sheet that it was read from
        self.is_ranked = False  # whether its values stand for the ranks of ballots
        self.good_noun = ""  # what the input calls a good, such as "paper"
        self.nouns: tuple[str, str, str] | None = None  # its owner's words for a good, a seat and an agent
        # Side columns, such as class, address and title. They never enter `to_dict` or a certificate.
        self.agent_details: Details = {}
        self.good_details: Details = {}
        self.ignored_conflicts: frozenset[tuple[str, str]] = (
            frozenset()
        )  # marked in the input, but not binding
        self.unconstrained: Instance | None = (
            None  # the same bids, if a format-1 certificate may speak of them
        )

    @classmethod
    def from_values(
        cls,
        values: Any,
        *,
        goods: Mapping[Any, Any] | Sequence[Any] | None = None,
        ignore_constraints: bool = False,
        seats: Any = None,
        load: Any = None,
        conflicts: Any = None,
        clashes: Any = None,
        chores: bool = False,
        entitlements: Any = None,
        pins: Any = None,
        quotas: Any = None,
        good_list: Any = None,
        agent_list: Any = None,
        per_agent: Any = None,
        per_good: Any = None,
        per_group: Any = None,
        divisible: Any = None,
        **reading: Any,
    ) -> "Instance":
        """Build an instance from each agent's values.

        An agent maps to `{good: value}`, to a valuation object of the full form, or to a callable that
        takes a frozenset of goods' names. `goods` lists the goods or maps each to its endpoints;
        callables need it. `values` may also be nested lists, a NumPy array, a pandas frame, a networkx
        graph or a fairpyx instance. The other keywords are those of `load`; the ones that say
        how a sheet is read, such as `role` and `cells`, are for frames.

        >>> Instance.from_values({"ana": {"desk": 3}, "ben": len}, goods=["desk", "lab"])
        <Instance: 2 agents, 2 goods>
        """
        from efx_verified.formats.objects import instance_from_object

        terms = (seats, load, conflicts, clashes, bool(chores), entitlements, pins, quotas)
        lists = (good_list, agent_list, per_agent, per_good, per_group)
        return instance_from_object(values, goods, (*terms, *lists, divisible), ignore_constraints, reading)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Instance":
        """Build an instance from the full form, such as a certificate's `instance`."""
        parts, fields = parse_full_form(document)
        return cls(parts).under(fields)

    def to_dict(self) -> dict[str, Any]:
        """The full form, ready for `json.dump`."""
        agents, goods = self.agents, self.goods
        return {
            "format": INSTANCE_FORMATS[self.terms.format - 1],
            "agents": list(agents),
            "goods": self.name_endpoints(),
            "valuations": {
                agent: valuation.to_json(goods)
                for agent, valuation in zip(agents, self.valuations, strict=True)
            },
            **self.terms.to_json(agents, goods),
        }

    def inherit_reading(self, source: "Instance") -> None:
        """For an instance made from `source`: take over what its input said beside the values."""
        self.notes, self.layout, self.is_ranked = source.notes, source.layout, source.is_ranked
        self.good_noun = source.good_noun
        self.agent_details, self.good_details = source.agent_details, source.good_details

    def under(self, fields: Mapping[str, Any]) -> "Instance":
        """The same values under these fields of terms. Values of conflicts are dropped, with a note."""
        if not (terms := parse_terms(fields, self.agent_names, self.good_names)):
            return self
        valuations, edges_at, dropped = list(self.valuations), list(self.graph.edges_at), []
        for agent, valuation in enumerate(self.valuations):
            if not isinstance(valuation, Additive):
                raise NotApplicableError(
                    f"only additive values can go with {terms}, not the kind {valuation.kind}. "
                    "Give a value for each good, or do without them.",
                    f"agent {text.quote(self.agents[agent])}",
                )
            if barred := {good for good in terms.conflicts.get(agent, ()) if valuation.weights.get(good)}:
                kept = {good: weight for good, weight in valuation.weights.items() if good not in barred}
                valuations[agent] = Additive(kept, valuation.scale)
                edges_at[agent] = [good for good in edges_at[agent] if good not in barred]
                dropped += [f"{self.agents[agent]} on {good}" for good in self.name_goods(barred)]
        graph = Hypergraph.from_incidence(edges_at, len(self.goods)) if dropped else self.graph
        instance = Instance(Parts(self.agents, self.goods, graph, valuations), terms)
        instance.inherit_reading(self)
        if dropped:
            instance.notes += (
                f"{text.plural(len(dropped), 'value')} on a conflict dropped: {text.listing(dropped, 3)}",
            )
        return instance

    @property
    def doubts(self) -> list[str]:
        """The notes that ask the owner to check something."""
        return text.doubts_among(self.notes)

    def require_plain(self, what: str, way_on: str) -> None:
        """For what is defined only without terms."""
        if self.terms:
            drop = " --ignore-constraints drops a file's own constraints." * self.terms.constrained
            raise NotApplicableError(f"{what} does not apply to {self.terms}. {way_on}{drop}")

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

    @property
    def trimmed(self) -> "Instance":
        """The same valuations, without the endpoints who value a good at nothing. Often `self`."""
        return self._smaller or self

    @cached_property
    def _smaller(self) -> "Instance | None":
        """Never `self`, since the command frees no cycle of references."""
        valued = [valuation.valued_goods() for valuation in self.valuations]
        if sum(map(len, valued)) == sum(map(len, self.graph.edges_at)):
            return None
        graph = Hypergraph.from_incidence([sorted(goods) for goods in valued], len(self.goods))
        return Instance(Parts(self.agents, self.goods, graph, self.valuations))

    @cached_property
    def matrix(self) -> Any:
        """A NumPy row of values for each agent, or None unless this is a large, dense, additive table."""
        rows = [valuation.weights for valuation in self.valuations if isinstance(valuation, Additive)]
        return bulk.matrix(rows, len(self.goods)) if len(rows) == len(self.agents) else None

    def name_endpoints(self) -> dict[str, list[str]]:
        name = self.agents.__getitem__
        return dict(zip(self.goods, [[*map(name, ends)] for ends in self.graph.edges], strict=True))

    def name_agents(self, agents: Iterable[int]) -> list[str]:
        return [self.agents[agent] for agent in sorted(agents)]

    def name_goods(self, goods: Iterable[int]) -> list[str]:
        return list(pick(self.goods, sorted(goods)))

    def name_cut(self, cut: Cut) -> dict[str, list[str]]:
        return {cut.side: (self.name_goods if cut.side == "goods" else self.name_agents)(cut.members)}

    def name_unallocated(self, bundles: Bundles) -> list[str]:
        return self.name_goods(set(range(len(self.goods))).difference(*bundles))

    def name_bundles(self, bundles: Sequence[Iterable[int]]) -> dict[str, list[str]]:
        return dict(zip(self.agents, map(self.name_goods, bundles), strict=True))

    def index_bundles(self, allocation: object) -> list[list[int]]:
        """The sorted bundles of `{agent: [good, ...]}`. Only under constraints may they overlap."""
        given = expect_object(allocation, "agents and their goods")
        bundles: list[list[int]] = [[] for _ in self.agents]
        holder: dict[int, int] = {}
        for agent, goods in zip(self.agent_names.indices(given), given.values(), strict=True):
            with located(f"agent {text.quote(self.agents[agent])}"):
                bundles[agent] = sorted(self.good_names.indices(expect_list(goods, "goods")))
                for good in () if self.terms.constrained else bundles[agent]:
                    if holder.setdefault(good, agent) != agent:
                        other = text.quote(self.agents[holder[good]])
                        raise InputError(f"{text.quote(self.goods[good])} is also given to {other}.")
        return bundles

    def summary(self) -> str:
        noun = "chore" if self.terms.chores else "good"
        return f"{text.plural(len(self.agents), 'agent')}, {text.plural(len(merged(self.goods)), noun)}"

    def __repr__(self) -> str:
        return f"<Instance: {self.summary()}>"
