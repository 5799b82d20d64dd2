"""What an exact back end is asked, and the interface behind which it answers."""

import importlib
import threading
from collections.abc import Callable, Collection, Generator, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, TypeVar, cast

from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, NotApplicableError
from efx_verified.support.runtime import POLL_SECONDS, Deadline

NOBODY = -1
MAX_VARIABLES = 500_000

Holders = tuple[int, ...]  # who holds each good, or NOBODY
T = TypeVar("T")


@dataclass(frozen=True)
class Problem:
    """The EFX allocations of an instance, or its orientations, with at most `leftover` goods left out."""

    instance: Instance
    orientation: bool = False
    leftover: int = 0

    @cached_property
    def candidates(self) -> Sequence[Sequence[int]]:
        """For each good, the agents who may hold it."""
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

    def require_encodable(self, solver: str) -> None:
        if self.variables > MAX_VARIABLES:
            raise NotApplicableError(
                f"{solver} would need {self.variables:,} variables, above the limit of {MAX_VARIABLES:,}"
            )

    def holders(self, bundles: Sequence[Collection[int]]) -> Holders:
        holder = {good: agent for agent, bundle in enumerate(bundles) for good in bundle}
        return tuple(holder.get(good, NOBODY) for good in range(len(self.instance.goods)))

    def bundles(self, holders: Holders) -> list[list[int]]:
        bundles: list[list[int]] = [[] for _ in self.instance.agents]
        for good, agent in enumerate(holders):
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


SOLVERS = {"brute": "brute", "cpsat": "cpsat", "z3": "smt"}
PROPERTY_SOLVERS = {"cpsat": "cpsat_properties", "z3": "smt_properties"}


def _load(name: str, modules: dict[str, str]) -> object:
    if name not in modules:
        raise InputError(f"there is no solver {name!r} for this. Choose from {', '.join(modules)}.")
    return importlib.import_module(f"efx_verified.search.{modules[name]}")


def backend(name: str) -> Backend:
    """A back end's module, which is imported only now because the solvers are slow to load."""
    return cast(Backend, _load(name, SOLVERS))


def property_backend(name: str) -> PropertyBackend:
    return cast(PropertyBackend, _load(name, PROPERTY_SOLVERS))


def in_background(work: Callable[[], T]) -> Future[T]:
    """Run a solver's call in a thread, so that the calling thread still sees Ctrl-C."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run).start()
    return future


def cancel(future: Future[T], stop: Callable[[], object]) -> None:
    """Ask until the call has ended: a solver misses a request that comes before it has started."""
    while not future.done():
        stop()
        try:
            future.exception(timeout=0.05)
        except TimeoutError:
            continue


def interruptibly(work: Callable[[], T], stop: Callable[[], object]) -> T:
    future = in_background(work)
    try:
        while not wait([future], POLL_SECONDS).done:
            pass
        return future.result()
    finally:
        cancel(future, stop)
