"""`solve`: finds an answer, and has the checker confirm it."""

import enum
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

from efx_verified.certifying.certificate import Certificate
from efx_verified.certifying.verification import auditing_callables, confirm
from efx_verified.checker import CLAIMS
from efx_verified.construct.holdings import Step
from efx_verified.construct.narration import describe
from efx_verified.model.instance import Bundles, Instance
from efx_verified.reporting.summary import allocation_rows, notebook_html
from efx_verified.solving.refinement import best_certificate
from efx_verified.solving.request import Request
from efx_verified.solving.routing import Router
from efx_verified.support.errors import ConflictWarning, InputError, UndecidedError, located
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT, Deadline, collector_paused
from efx_verified.support.text import listing


class Status(enum.Enum):
    FOUND = "found"
    NONE_EXISTS = "none-exists"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Result:
    """An answer. Unless it is `UNDECIDED`, its certificate has passed the checker."""

    status: Status
    method: str
    reason: str
    allocation: dict[str, list[str]] | None = None
    certificate: Certificate | None = field(default=None, repr=False)
    _instance: Instance | None = field(default=None, repr=False, compare=False)
    _bundles: Bundles = field(default=(), repr=False, compare=False)

    @property
    def unallocated(self) -> list[str]:
        """The goods that a partial allocation leaves over."""
        return list((self.certificate or {}).get("unallocated", []))

    def _repr_html_(self) -> str:
        verdict = f"undecided: {self.reason}"
        if self.certificate is not None:
            verdict = f"{CLAIMS[self.certificate['claim']][1]}, confirmed by the checker"
        rows = []
        if self._instance is not None and self.allocation is not None:
            rows = allocation_rows(self._instance, self._bundles)
        if self.unallocated:
            rows.append(("left over", "", listing(self.unallocated)))
        return notebook_html(f"{verdict} ({self.method})", rows)


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    root: str | None = None,
    orientation: bool = False,
    partial: bool = False,
    maximize: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    trace: Callable[[str], object] | None = None,
) -> Result:
    """Find an EFX allocation, or prove that none exists, and certify the answer.

    `partial` accepts goods left over, which the result lists as `unallocated`. `maximize` is "nash",
    "utilitarian" or "egalitarian". `root` names the paper's vertex 0. `time_limit` is in seconds, and
    None lifts it. `trace` is called, once the result is checked, with a line for each step of a
    construction. A named method that does not cover the instance raises `NotApplicableError`.

    >>> solve(Instance.from_values({"ana": {"desk": 3}, "ben": {"desk": 2, "lab": 4}})).allocation
    {'ana': ['desk'], 'ben': ['lab']}
    """
    if not isinstance(instance, Instance):
        raise InputError("expected an Instance. Make one with Instance.from_values or load.")
    with located("root"):
        root_index = None if root is None else instance.agent_names.index(root)
    request = Request(method, root_index, orientation, partial, maximize, seed, keep_steps=trace is not None)
    router = Router(instance, request, Deadline(time_limit))
    try:
        with collector_paused(), auditing_callables(instance):
            certificate, bundles = best_certificate(router)
            confirm(certificate)
    except UndecidedError as error:
        return Result(Status.UNDECIDED, router.method, str(error))
    if trace is not None:
        for number, step in enumerate(router.steps, start=1):
            trace(f"{number}. {describe(instance, step)}")
        if router.steps and _final_holders(router.steps) != {
            g: a for a, goods in enumerate(bundles) for g in goods
        }:
            trace("The construction ends here. Goods were then moved to improve its result.")
    allocation = certificate.get("allocation")
    if allocation is not None and instance.conflicts:
        _warn_of_conflicts(instance, allocation)
    status = Status.NONE_EXISTS if allocation is None else Status.FOUND
    return Result(status, router.method, router.reason, allocation, certificate, instance, bundles)


def _final_holders(steps: list[Step]) -> dict[int, int]:
    holders: dict[int, int] = {}
    for step in steps:
        for good in step.released:
            del holders[good]
        holders.update(dict.fromkeys(step.taken, step.agent))
    return holders


def _warn_of_conflicts(instance: Instance, allocation: dict[str, list[str]]) -> None:
    pairs = [(a, g) for a, goods in allocation.items() for g in goods if (a, g) in instance.conflicts]
    if pairs:
        given = listing([f"{agent} gets {good}" for agent, good in pairs], 20)
        warnings.warn(
            f"despite a marked conflict, which counts only as a value of 0: {given}", ConflictWarning, 3
        )
