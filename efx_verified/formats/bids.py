"""Additive values as they are collected from a file, and the instance that they make."""

from collections.abc import Callable
from itertools import accumulate, chain, cycle
from typing import Any

from efx_verified.formats.terms import Read
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names
from efx_verified.model.numbers import Number, common_denominator, in_units
from efx_verified.model.parsing import Parts, assemble, refuse_too_many
from efx_verified.model.valuations import Additive, Valuation
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import plural, quote

MAX_COPIES = 100_000
MAX_EXPANDED = 2_000_000  # agents, goods and values that copies or counts of voters may expand to

OF_GOODS, OF_AGENTS = ("copies", "seats", "least seats"), ("load", "entitlement", "least load")

_ALIKE = ", perhaps in spellings that look alike"  # cells have lost their outer spaces by now


class Bids:
    """Agents and goods go by their indices."""

    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self.agents, self.goods = Names("agent", growing=True), Names("good", growing=True)
        self.values: list[dict[int, Number]] = []
        # Each agent's, if her values are positive integers in her own units already, in the goods' order.
        self.scales: list[int] = []
        self.conflicts: set[tuple[int, int]] = set()  # those that are marked as such
        self.unlisted: set[tuple[int, int]] = set()  # conflicts by omission
        self.pins: set[tuple[int, int]] = set()
        self.clashes: set[tuple[int, int]] = set()
        self.rounds: dict[str, list[int]] = {}  # every agent holds one good of each
        self.stated: dict[str, dict[int, Any]] = {role: {} for role in (*OF_GOODS, *OF_AGENTS)}
        # The side columns: by heading, the text for each agent or good that has one.
        self.agent_details: dict[str, dict[int, str]] = {}
        self.good_details: dict[str, dict[int, str]] = {}
        self.chores = False
        self.good_noun = ""

    def agent(self, name: str) -> int:
        """Her index. She is added if she is new."""
        if (index := self.agents.index(name)) == len(self.values):
            self.values.append({})
        return index

    def add_agent(self, name: str) -> int:
        known = len(self.values)
        if (index := self.agent(name)) < known:
            raise InputError(f"the agent {quote(self.agents.names[index])} is listed twice{_ALIKE}.")
        return index

    def add_good(self, name: str) -> None:
        known = len(self.goods.names)
        if (index := self.goods.index(name)) < known:
            raise InputError(
                f"the good {quote(self.goods.names[index])} is listed twice{_ALIKE}. "
                'For identical goods, give "copies".'
            )

    def state(self, role: str, index: int, number: Any) -> None:
        """A good's copies or bounds on its seats, or an agent's entitlement or bounds on her load."""
        if role == "copies" and not 1 <= number <= MAX_COPIES:
            raise InputError(f"copies must be a whole number from 1 to {MAX_COPIES:,}, not {number}.")
        if self.stated[role].setdefault(index, number) != number:
            name = (self.goods if role in OF_GOODS else self.agents).names[index]
            raise InputError(f"an earlier cell gives {quote(name)} another number of {role}.")

    def read(self) -> Read:
        if not self.values or not self.goods.names:
            raise InputError("the table has no agents or no goods.")
        each, goods, rows = self._with_copies()
        agents, instance = self.agents.names, Instance(self._parts(goods, rows))
        instance.good_noun = self.good_noun

        def copies(good: int) -> list[str]:
            return [goods.names[copy] for copy in each[good]]

        instance.agent_details = _by_name(self.agent_details, lambda agent: [agents[agent]])
        instance.good_details = _by_name(self.good_details, copies)
        barred: dict[str, list[str]] = {}
        for index, good in self.conflicts | self.unlisted:
            barred.setdefault(agents[index], []).extend(copies(good))
        seats = self._bounds("seats", len(agents))
        fields = {
            "seats": {name: bounds for good, bounds in seats.items() for name in copies(good)},
            "loads": {agents[index]: bounds for index, bounds in self._bounds("load", None).items()},
            "conflicts": barred,
            "clashes": [[*copies(a), *copies(b)] for a, b in sorted(self.clashes)],
            "pins": self._pinned(copies),
            "quotas": [
                {"name": name, "per": "agent", "goods": [*chain(*map(copies, members))], "bounds": [1, 1]}
                for name, members in self.rounds.items()
            ],
            "entitlements": {agents[index]: share for index, share in self.stated["entitlement"].items()},
        }
        stated: dict[str, Any] = {name: entries for name, entries in fields.items() if entries}
        marked = {(agents[index], goods.names[copy]) for index, good in self.conflicts for copy in each[good]}
        return Read(instance, stated | ({"chores": True} if self.chores else {}), list(stated), marked=marked)

    def _bounds(self, role: str, no_limit: int | None) -> dict[int, tuple[int, int | None]]:
        """The seats or the loads, with each least that stands apart from its most."""
        bounds = dict(self.stated[role])
        for index, least in self.stated[f"least {role}"].items():
            low, most = bounds.get(index, (0, no_limit and max(no_limit, least)))
            bounds[index] = max(low, least), most
        return bounds

    def _pinned(self, copies: Callable[[int], list[str]]) -> dict[str, list[str]]:
        """Of a good with copies, each who is pinned to it has another."""
        pinned: dict[str, list[str]] = {}
        turns = {good: cycle(copies(good)) for _, good in self.pins}
        for agent, good in sorted(self.pins):
            pinned.setdefault(self.agents.names[agent], []).append(next(turns[good]))
        return pinned

    def _parts(self, goods: Names, rows: list[dict[int, Any]]) -> Parts:
        if self.scales:  # which saves several passes over a large matrix
            refuse_too_many(self.agents, goods)
            graph = Hypergraph.from_incidence(list(map(tuple, rows)), len(goods.names))
            return Parts(
                tuple(self.agents.names), tuple(goods.names), graph, list(map(Additive, rows, self.scales))
            )
        valuations: list[Valuation] = []
        for agent, row in zip(self.agents.names, rows, strict=True):
            with located(f"agent {quote(agent)}"):
                scale = common_denominator(row.values())
            valuations.append(Additive({good: in_units(value, scale) for good, value in row.items()}, scale))
        return assemble(self.agents, goods, None, valuations)

    def _with_copies(self) -> tuple[list[range], Names, list[dict[int, Number]]]:
        """For each good the indices of its copies, and the goods and the values in those terms."""
        counts = [int(self.stated["copies"].get(good, 1)) for good in range(len(self.goods.names))]
        each = [range(end - count, end) for count, end in zip(counts, accumulate(counts), strict=True)]
        if not (repeated := sum(count > 1 for count in counts)):
            return each, self.goods, self.values
        if sum(counts) + sum(counts[good] for row in self.values for good in row) > MAX_EXPANDED:
            raise InputError(
                f"with their copies, the goods have more than the limit of {MAX_EXPANDED:,} values."
            )
        self.notes.append(f"{plural(repeated, 'good')} with copies")
        names = [
            f"{name} #{k + 1}" if n > 1 else name
            for name, n in zip(self.goods.names, counts, strict=True)
            for k in range(n)
        ]
        return (
            each,
            Names("good", names),
            [{c: v for good, v in row.items() for c in each[good]} for row in self.values],
        )


def _by_name(
    details: dict[str, dict[int, str]], names: Callable[[int], list[str]]
) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for heading, texts in details.items():
        for index, text in texts.items():
            for name in names(index):
                found.setdefault(name, {})[heading] = text
    return found
