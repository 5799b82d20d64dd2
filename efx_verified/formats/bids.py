"""Additive values as they are collected from a file, and the instance that they make."""

from itertools import accumulate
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
        self.stated: dict[str, dict[int, Any]] = {
            role: {} for role in ("copies", "seats", "load", "entitlement")
        }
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
            name = (self.goods if role in ("copies", "seats") else self.agents).names[index]
            raise InputError(f"an earlier cell gives {quote(name)} another number of {role}.")

    def read(self) -> Read:
        if not self.values or not self.goods.names:
            raise InputError("the table has no agents or no goods.")
        each, goods, rows = self._with_copies()
        agents, instance = self.agents.names, Instance(self._parts(goods, rows))
        instance.good_noun = self.good_noun
        barred: dict[str, list[str]] = {}
        for index, good in self.conflicts | self.unlisted:
            barred.setdefault(agents[index], []).extend(goods.names[copy] for copy in each[good])
        fields = {
            "seats": {
                goods.names[c]: bounds for good, bounds in self.stated["seats"].items() for c in each[good]
            },
            "loads": {agents[index]: bounds for index, bounds in self.stated["load"].items()},
            "conflicts": barred,
            "entitlements": {agents[index]: share for index, share in self.stated["entitlement"].items()},
        }
        stated: dict[str, Any] = {name: entries for name, entries in fields.items() if entries}
        marked = {(agents[index], goods.names[copy]) for index, good in self.conflicts for copy in each[good]}
        return Read(instance, stated | ({"chores": True} if self.chores else {}), list(stated), marked=marked)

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
