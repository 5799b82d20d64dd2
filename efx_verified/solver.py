"""`solve`: finds an answer, and has the checker confirm it."""

import enum
from collections.abc import Callable
from dataclasses import dataclass, field

from efx_verified.certificate import Certificate
from efx_verified.construct.narration import describe
from efx_verified.errors import UndecidedError, located
from efx_verified.model.instance import Instance
from efx_verified.refinement import best_certificate
from efx_verified.request import Request
from efx_verified.routing import Router
from efx_verified.runtime import DEFAULT_TIME_LIMIT, Deadline, collector_paused
from efx_verified.verification import auditing_callables, confirm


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

    `partial` accepts goods left over, which the certificate lists as `unallocated`. `maximize` is "nash",
    "utilitarian" or "egalitarian".
    `root` names the paper's vertex 0. `time_limit` is in seconds, and None lifts it. `trace` is called,
    once the result is checked, with a line for each step of a construction. A named method that does
    not cover the instance raises `NotApplicableError`.

    >>> solve(Instance.from_values({"ana": {"desk": 3}, "ben": {"desk": 2, "lab": 4}})).allocation
    {'ana': ['desk'], 'ben': ['lab']}
    """
    with located("root"):
        root_index = None if root is None else instance.agent_names.index(root)
    request = Request(method, root_index, orientation, partial, maximize, seed, keep_steps=trace is not None)
    router = Router(instance, request, Deadline(time_limit))
    try:
        with collector_paused(), auditing_callables(instance):
            certificate = best_certificate(router)
            confirm(certificate)
    except UndecidedError as error:
        return Result(Status.UNDECIDED, router.method, str(error))
    if trace is not None:
        for number, step in enumerate(router.steps, start=1):
            trace(f"{number}. {describe(instance, step)}")
    allocation = certificate.get("allocation")
    status = Status.NONE_EXISTS if allocation is None else Status.FOUND
    return Result(status, router.method, router.reason, allocation, certificate)
