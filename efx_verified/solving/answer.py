"""The value that the stages of solving hand to each other."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from efx_verified.certifying.certificate import Construction
from efx_verified.construct.holdings import Step
from efx_verified.model.instance import Bundles
from efx_verified.model.refutation import Cut, Refutation
from efx_verified.support.errors import UndecidedError

ASKED_FOR = "it was asked for"


@dataclass(frozen=True)
class Answer:
    """Bundles or a refutation, with the record of how they were found. Nothing in it has been checked."""

    method: str
    reason: str
    bundles: Bundles = ()
    refutation: Refutation | Cut | None = None
    fairness: str = "efx"  # or the weaker "ef1" or "feasible"
    construction: Construction | None = None
    steps: Sequence[Step] = ()
    notes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def shows_infeasibility(self) -> bool:
        return isinstance(self.refutation, Cut) or bool(self.refutation and self.refutation.of_feasibility)

    def refined(self, bundles: Bundles, **notes: object) -> "Answer":
        return replace(self, bundles=bundles, notes={**self.notes, **notes})


@contextmanager
def running(method: str) -> Iterator[None]:
    """If a limit is reached inside, the error names this method, unless an inner one is named."""
    try:
        yield
    except UndecidedError as error:
        error.method = error.method or method
        raise
