"""Picks a method, runs it, and has its answer checked."""

import enum
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from efx_verified.certificate import Certificate, Construction, allocation_certificate
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.construct.holdings import Run, Step
from efx_verified.construct.narration import describe
from efx_verified.errors import InputError, InternalError, NotApplicableError, located
from efx_verified.heuristics.local_search import local_search
from efx_verified.model.instance import Instance
from efx_verified.model.preferences import ValuedPreferences
from efx_verified.model.tables import Oracle
from efx_verified.runtime import DEFAULT_TIME_LIMIT, Deadline, OutOfTime, collector_paused, progress
from efx_verified.verification import confirm

METHODS = ("auto", *GUARANTEES, "local-search")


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
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    trace: Callable[[str], object] | None = None,
) -> Result:
    """Find an EFX allocation and certify it.

    `root` names the paper's vertex 0. `time_limit` is in seconds, and None lifts it. `trace` is called,
    once the result is checked, with a line for each step of a construction. A named method that does
    not cover the instance raises `NotApplicableError`.

    >>> solve(Instance.from_values({"ana": {"desk": 3}, "ben": {"desk": 2, "lab": 4}})).allocation
    {'ana': ['desk'], 'ben': ['lab']}
    """
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}. The methods are {', '.join(METHODS)}.")
    if root is not None and method == "local-search":
        raise InputError("only the methods hypergraph and multi-hypergraph have a root.")
    with located("root"):
        root_index = None if root is None else instance.agent_names.index(root)
    attempt = _Attempt(instance, root_index, Deadline(time_limit), seed, [] if trace else None)
    with collector_paused():
        try:
            certificate = attempt.run(method)
            confirm(certificate)
        except OutOfTime:
            _audit_callables(instance)
            return Result(Status.UNDECIDED, attempt.method, f"the time limit of {time_limit:g} s ran out")
        except InternalError:
            _audit_callables(instance)  # a callable that is not monotone voids every guarantee
            raise
    _audit_callables(instance)
    if trace is not None:
        for number, step in enumerate(attempt.steps or (), start=1):
            trace(f"{number}. {describe(instance, step)}")
    return Result(Status.FOUND, attempt.method, attempt.reason, certificate["allocation"], certificate)


def _audit_callables(instance: Instance) -> None:
    for valuation in instance.valuations:
        if isinstance(valuation, Oracle):
            valuation.audit()


@dataclass
class _Attempt:
    instance: Instance
    root: int | None
    deadline: Deadline
    seed: int
    steps: list[Step] | None
    method: str = "auto"
    reason: str = "it was asked for"

    def run(self, method: str) -> Certificate:
        obstacles = []
        for name in GUARANTEES if method == "auto" else GUARANTEES.keys() & {method}:
            guarantee = GUARANTEES[name]
            try:
                root = guarantee.admit(self.instance, self.root, self.deadline)
            except NotApplicableError as obstacle:
                obstacles.append(f"{guarantee.title} does not apply: {obstacle}")
            else:
                if method == "auto":
                    self.reason = guarantee.hypotheses
                return self._construct(name, root)
        if method in GUARANTEES or self.root is not None:
            raise NotApplicableError(f"{'. '.join(obstacles)}. The method auto takes any instance.")
        if obstacles:
            self.reason = obstacles[-1]
        self.method = "local-search"
        bundles, steps = local_search(self.instance, self.seed, self.deadline)
        return allocation_certificate(self.instance, bundles, self._notes(seed=self.seed, repairs=steps))

    def _construct(self, name: str, root: int) -> Certificate:
        self.method = name
        guarantee, instance = GUARANTEES[name], self.instance
        progress.info("running %s", guarantee.title)
        on_step = None if self.steps is None else self.steps.append
        run = Run(instance.graph, ValuedPreferences(instance.valuations), self.deadline, on_step)
        built = guarantee.allocate(run, root)
        construction = None
        if guarantee.theorem is not None and built.orientation is not None:
            construction = Construction(guarantee.theorem, root, built.orientation)
        steps = {rule.source: count for rule, count in sorted(run.steps.items())}
        return allocation_certificate(instance, built.bundles, self._notes(steps=steps), construction)

    def _notes(self, **details: Any) -> dict[str, Any]:
        return {"method": self.method, "why": self.reason, **details}
