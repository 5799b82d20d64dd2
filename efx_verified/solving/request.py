"""One call to `solve`: its instance and options, and which of them go together."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number, exact
from efx_verified.model.welfare import WELFARE, Inclusion
from efx_verified.search.optimising.incumbent import INCLUSIVE_TOTAL, RELATIVE_COST
from efx_verified.search.problem import SOLVERS, Problem
from efx_verified.support.errors import InputError, NotApplicableError, located

METHODS = ("auto", *GUARANTEES, "local-search", *SOLVERS)


def floor_from(raw: object) -> Number | None:
    with located("--floor"):
        return None if raw is None else exact(raw)


@dataclass(frozen=True)
class Request:
    instance: Instance
    _: KW_ONLY
    method: str = "auto"
    root: str | None = None
    orientation: bool = False
    partial: bool = False
    maximize: str | None = None
    seed: int = 0
    keep_steps: bool = False
    relax: bool = False
    envy_free: bool = False
    floor: Number | None = None
    keep: Mapping[str, Sequence[str]] | None = None
    # Where each local search that failed came nearest to EFX. `relax` goes on from there.
    nearest: list[Bundles] = field(default_factory=list)

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.instance, self.orientation)

    @cached_property
    def earlier(self) -> Bundles:
        """What remains of the allocation to `keep`, if there is one."""
        if self.keep is None:
            return ()
        index = {good: place for place, good in enumerate(self.instance.goods)}
        return [{index[g] for g in self.keep.get(agent, ()) if g in index} for agent in self.instance.agents]

    @property
    def inclusion(self) -> Inclusion | None:
        return Inclusion(self.floor) if self.instance.terms.constrained and not self.maximize else None

    @property
    def objective(self) -> str:
        """The measure by which one fair answer is better than another."""
        terms = self.instance.terms
        if self.maximize or not terms:
            return self.maximize or "nash"
        return INCLUSIVE_TOTAL if terms.constrained else RELATIVE_COST if terms.chores else "utilitarian"

    def __post_init__(self) -> None:
        if not isinstance(self.instance, Instance):
            raise InputError("expected an Instance. Make one with Instance.from_values or load.")
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}. The methods are {', '.join(METHODS)}.")
        if self.maximize is not None and self.maximize not in WELFARE:
            raise InputError(f"cannot maximize {self.maximize!r}. Choose from {', '.join(WELFARE)}.")
        if self.maximize is not None and self.method not in ("auto", "brute", "cpsat"):
            raise InputError("only the methods auto, brute and cpsat can maximize.")
        if self.envy_free and self.method != "auto":
            raise InputError("only the method auto looks for an envy-free allocation.")
        guarantee = GUARANTEES.get(self.method)
        if self.relax and (self.partial or self.method == "charity"):
            raise InputError("--relax gives out every good, and --partial and charity keep EFX. Choose one.")
        self._require_plain_where_needed(guarantee is not None)
        self._check_aims()
        has_root = guarantee.theorem if guarantee else self.method == "auto"
        if self.root is not None and self.orientation:
            raise InputError("a root belongs to the paper's constructions, which do not give orientations.")
        if self.root is not None and not has_root:
            raise InputError("only the methods hypergraph and multi-hypergraph have a root.")
        if guarantee and self.orientation and not guarantee.orients:
            raise NotApplicableError(
                f"the method {self.method} may give goods to non-endpoints. For an orientation use auto."
            )

    def _check_aims(self) -> None:
        for flag, aim in (("--floor", self.floor), ("--keep", self.keep)):
            if aim is not None and self.maximize is not None:
                raise InputError(f"{flag} and --maximize each say what to seek first. Choose one.")
            if aim is not None and self.method not in ("auto", "local-search"):
                raise InputError(f"only the methods auto and local-search heed {flag}.")
        if self.keep is not None and (self.partial or self.envy_free):
            other = "--partial" if self.partial else "--envy-free"
            raise InputError(f"--keep and {other} each say what to seek first. Choose one.")
        if self.floor is not None and not self.instance.terms.constrained:
            raise NotApplicableError(
                "--floor is for an assignment under constraints, and this instance has none. "
                "Give --seats or --load, or leave it out."
            )

    def _require_plain_where_needed(self, is_construction: bool) -> None:
        instance = self.instance
        if is_construction or self.root is not None:
            what = f"the method {self.method}" if is_construction else "a root"
            instance.require_plain(what, "No theorem covers them; use the method auto, with no root.")
        if self.partial:
            seats = (
                ""
                if instance.terms.chores or instance.terms.entitlements
                else ", or seats from 0, such as 0-1,"
            )
            instance.require_plain(
                "--partial", f"Use --relax{seats} to get an answer where no EFX one exists."
            )
        if self.maximize == "nash" and instance.terms.chores:
            raise NotApplicableError(
                "Nash welfare does not apply to chores. Maximize utilitarian or egalitarian."
            )
