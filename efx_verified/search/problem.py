"""What an exact back end is asked, and the interface behind which it answers."""

import importlib
import math
from collections import Counter
from collections.abc import Collection, Generator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, cast

from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, NotApplicableError
from efx_verified.support.runtime import Deadline

NOBODY = -1
MAX_VARIABLES = 500_000

# Who holds each seat, or NOBODY. A good's seats follow each other, in order of their holders. Most have one.
Holders = tuple[int, ...]


@dataclass(frozen=True)
class Problem:
    """The EFX allocations of an instance, or its orientations, with at most `leftover` goods left out."""

    instance: Instance
    orientation: bool = False
    leftover: int = 0
    fair: bool = True  # if not, every feasible allocation is a solution

    @cached_property
    def candidates(self) -> Sequence[Sequence[int]]:
        """For each good, the agents who may hold it, conflicts aside."""
        graph = self.instance.graph
        return graph.edges if self.orientation else [graph.vertices] * len(graph.edges)

    @cached_property
    def valued(self) -> list[list[int]]:
        """For each agent, the goods that can matter to her."""
        return [sorted(valuation.valued_goods()) for valuation in self.instance.valuations]

    def rivals(self, agent: int) -> list[int]:
        """Those whom the agent could envy. Only these pairs need constraints."""
        return sorted({other for good in self.valued[agent] for other in self.candidates[good]} - {agent})

    @property
    def variables(self) -> int:
        return sum(map(len, self.candidates))

    def log_size(self) -> float:
        """The logarithm of the number of ways to fill the seats, or less if that is astronomical."""
        size, terms = 0.0, self.instance.terms
        pinned = Counter(good for pins in terms.pins.values() for good in pins)
        for good, candidates in enumerate(self.candidates):
            (least, most), others = terms.seats_of(good), len(candidates)
            if good in pinned:
                least, most, others = (max(0, number - pinned[good]) for number in (least, most, others))
            counts = range(least, min(most, least + 40) + 1)
            size += math.log(max(1, sum(math.comb(others, count) for count in counts)))
        return size

    def require_encodable(self, solver: str) -> None:
        if self.variables > MAX_VARIABLES:
            raise NotApplicableError(
                f"{solver} would need {self.variables:,} variables, above the limit of {MAX_VARIABLES:,}"
            )

    @property
    def is_plain(self) -> bool:
        """Whether it is the EFX of format 1, for which each back end has an encoding apart."""
        return self.fair and not self.instance.terms

    @cached_property
    def seats(self) -> Sequence[int]:
        """The good of each seat."""
        terms, goods, agents = self.instance.terms, range(len(self.instance.goods)), len(self.instance.agents)
        return [g for g in goods for _ in range(min(terms.seats_of(g)[1], agents))] if terms.seats else goods

    def holders(self, bundles: Sequence[Collection[int]]) -> Holders:
        waiting: dict[int, list[int]] = {}
        for agent in reversed(range(len(bundles))):
            for good in bundles[agent]:
                waiting.setdefault(good, []).append(agent)
        return tuple(waiting[good].pop() if waiting.get(good) else NOBODY for good in self.seats)

    def bundles(self, holders: Holders) -> list[list[int]]:
        bundles: list[list[int]] = [[] for _ in self.instance.agents]
        for good, agent in zip(self.seats, holders, strict=True):
            if agent != NOBODY:
                bundles[agent].append(good)
        return bundles


class PropertyQuery(NamedTuple):
    """Properties (1)-(4) in one theorem's version, of the orientation `fixed` or of any that has them all."""

    theorem: int
    root: int
    fixed: Holders | None = None


class Condition(NamedTuple):
    """One instance of a property. It speaks of an agent, and perhaps of another agent or of a free good."""

    property: int
    agent: int
    other: int | None = None
    good: int | None = None


class Backend(Protocol):
    def allocations(self, problem: Problem, deadline: Deadline) -> Generator[Holders, None, None]:
        """Each solution once. Raises `UndecidedError` rather than stop early."""


class PropertyBackend(Protocol):
    def properties(
        self, instance: Instance, query: PropertyQuery, deadline: Deadline
    ) -> tuple[Holders, list[Condition]] | None:
        """A partial orientation and the conditions that it breaks, or None if the search finds none."""


SOLVERS = {"brute": "brute.backend", "cpsat": "cpsat.backend", "z3": "smt.backend"}
PROPERTY_SOLVERS = {"cpsat": "cpsat.properties", "z3": "smt.properties"}


def _load(name: str, modules: dict[str, str]) -> object:
    if name not in modules:
        raise InputError(f"there is no solver {name!r} for this. Choose from {', '.join(modules)}.")
    return importlib.import_module(f"efx_verified.search.{modules[name]}")


def backend(name: str) -> Backend:
    """A back end's module, which is imported only now because the solvers are slow to load."""
    return cast(Backend, _load(name, SOLVERS))


def property_backend(name: str) -> PropertyBackend:
    return cast(PropertyBackend, _load(name, PROPERTY_SOLVERS))
