"""What a hunt looks for, what it answers, and how a candidate becomes a checked counterexample."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, NamedTuple

from efx_verified.certifying.certificate import Certificate
from efx_verified.model.instance import Instance
from efx_verified.research.proving.mask_tables import MOST_EDGES
from efx_verified.research.resuming import digest_of
from efx_verified.research.shrinking import without_goods
from efx_verified.search.problem import Problem
from efx_verified.solving.solver import Status, solve
from efx_verified.support.errors import InputError, InternalError, UndecidedError
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import plural, quote

VALUATIONS = ("additive", "binary", "monotone")
FOUND, RULED_OUT, OPEN = "found", "ruled-out", "open"  # what became of a symmetry
DEFAULT_LEVELS = 12
_MOST_LEVELS = 1000
_MOST_GOODS = 200


@dataclass(frozen=True)
class HuntResult:
    """`FOUND` comes with a checked refutation. `NONE_EXISTS` rests on the solver."""

    status: Status
    reason: str
    instance: Instance | None = None
    certificate: Certificate | None = field(default=None, repr=False)
    without: dict[tuple[str, ...], Certificate] = field(default_factory=dict, repr=False)
    symmetries: list[dict[str, Any]] = field(default_factory=list, repr=False)
    shape: Instance | None = field(default=None, repr=False)


class Question(NamedTuple):
    orientation: bool
    valuations: str
    time_limit: float | None  # for one shape
    leftover: int = 0
    symmetric: bool = False
    levels: int | None = None

    def checked(self) -> "Question":
        """With the default filled in."""
        Deadline(self.time_limit)
        if self.valuations not in VALUATIONS:
            raise InputError(
                f"there is no class of valuations {self.valuations!r}. Choose from {', '.join(VALUATIONS)}."
            )
        if type(self.leftover) is not int or self.leftover < 0:
            raise InputError("expected a whole number of goods, 0 or more.", "leftover")
        if not self.symmetric:
            if self.levels is not None:
                raise InputError("only a symmetric hunt has them. Add --symmetric.", "levels")
            return self
        if self.valuations != "monotone":
            raise InputError("a symmetric hunt is among monotone valuations. Add --valuations monotone.")
        levels = DEFAULT_LEVELS if self.levels is None else self.levels
        if type(levels) is not int or not 1 <= levels <= _MOST_LEVELS:
            raise InputError(f"expected a whole number from 1 to {_MOST_LEVELS:,}.", "levels")
        return self._replace(levels=levels)

    def problem(self, shape: Instance) -> Problem:
        shape.require_plain("hunt", "Give it the hypergraph alone.")
        if max(len(shape.agents), len(shape.goods)) > _MOST_GOODS:
            raise InputError(f"a hunt takes at most {_MOST_GOODS} agents and goods, not {shape.summary()}.")
        for name, edges in zip(shape.agents, shape.graph.edges_at, strict=True):
            if len(edges) > MOST_EDGES and self.valuations == "monotone" and not self.symmetric:
                raise InputError(
                    f"a hunt among monotone valuations takes at most {MOST_EDGES} edges at an agent, "
                    f"and {quote(name)} has {len(edges)}. With --symmetric, repeated edges count for less."
                )
        return Problem(shape, self.orientation, min(self.leftover, len(shape.goods)))

    def digest(self, vertices: Sequence[str], edges: dict[str, list[str]]) -> str:
        parts = [self.orientation, self.valuations, vertices, {e: sorted(ends) for e, ends in edges.items()}]
        # Results files know the simpler questions by these parts alone.
        return digest_of(*parts, *[self.leftover, self.levels] * bool(self.leftover or self.symmetric))

    @property
    def noun(self) -> str:
        return "orientation" if self.orientation else "allocation"

    @property
    def sought(self) -> str:
        """What a counterexample lacks."""
        return f"EFX {self.noun}" + f" with up to {plural(self.leftover, 'good')} left over" * (
            self.leftover > 0
        )

    def smaller(self, found: Instance) -> Iterator[tuple[tuple[str, ...], Instance]]:
        """To leave some goods over is to give out all those of the instance without them."""
        for count in range(1, min(self.leftover, len(found.goods)) + 1):
            yield from ((goods, without_goods(found, goods)) for goods in combinations(found.goods, count))

    def certified(self, found: Instance, deadline: Deadline) -> HuntResult:
        def refutation(instance: Instance) -> Certificate:
            result = solve(
                instance, method="brute", orientation=self.orientation, time_limit=deadline.remaining()
            )
            if result.status is Status.FOUND:
                raise InternalError("a supposed counterexample has a solution")
            if result.certificate is None:
                raise UndecidedError("time ran out while a candidate was being certified")
            return result.certificate

        reason, whole = f"these {self.valuations} valuations admit no {self.sought}", refutation(found)
        without = {goods: refutation(rest) for goods, rest in self.smaller(found)}
        return HuntResult(Status.FOUND, reason, found, whole, without)
