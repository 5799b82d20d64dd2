"""The evidence that no allocation of some class does better than a number."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from efx_verified.model.numbers import Number
from efx_verified.model.refutation import Bound, Pair

Measure = Literal["total", "nash", "none"]
Among = Literal["feasible", "efx", "envy-free", "no-worse"]


class Leaf(NamedTuple):
    """Multiples of true inequalities, which show the ceiling in one case."""

    unit: int
    weights: Sequence[int] | None = None  # of the agents, for Nash welfare
    need: tuple[Bound, ...] = ()
    allow: tuple[Bound, ...] = ()


class Ceiling(NamedTuple):
    """One entry of a certificate's `notes.bounds`. A pair in the proof splits: it holds, then it does not."""

    measure: Measure
    among: Among
    at_most: Number | Decimal
    proof: Sequence[Leaf | Pair]
