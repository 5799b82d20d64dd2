"""One call to `solve`: its instance and options, and which of them go together."""

from dataclasses import dataclass
from functools import cached_property

from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.model.instance import Instance
from efx_verified.model.welfare import WELFARE
from efx_verified.search.problem import SOLVERS, Problem
from efx_verified.support.errors import InputError, NotApplicableError

METHODS = ("auto", *GUARANTEES, "local-search", *SOLVERS)


@dataclass(frozen=True)
class Request:
    instance: Instance
    method: str
    root: str | None
    orientation: bool
    partial: bool
    maximize: str | None
    seed: int
    keep_steps: bool

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.instance, self.orientation)

    def __post_init__(self) -> None:
        if not isinstance(self.instance, Instance):
            raise InputError("expected an Instance. Make one with Instance.from_values or load.")
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}. The methods are {', '.join(METHODS)}.")
        if self.maximize is not None and self.maximize not in WELFARE:
            raise InputError(f"cannot maximize {self.maximize!r}. Choose from {', '.join(WELFARE)}.")
        if self.maximize is not None and self.method not in ("auto", "brute", "cpsat"):
            raise InputError("only the methods auto, brute and cpsat can maximize.")
        guarantee = GUARANTEES.get(self.method)
        has_root = guarantee.theorem if guarantee else self.method == "auto"
        if self.root is not None and self.orientation:
            raise InputError("a root belongs to the paper's constructions, which do not give orientations.")
        if self.root is not None and not has_root:
            raise InputError("only the methods hypergraph and multi-hypergraph have a root.")
        if guarantee and self.orientation:
            raise NotApplicableError(
                f"the method {self.method} may give goods to non-endpoints. For an orientation use auto."
            )
