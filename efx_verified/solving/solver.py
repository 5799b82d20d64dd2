"""`solve`: finds an answer, and has the checker confirm it."""

import enum
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from efx_verified.certifying.certificate import Certificate, allocation_certificate, refutation_certificate
from efx_verified.certifying.verification import auditing_callables, confirm
from efx_verified.construct.holdings import Step
from efx_verified.construct.narration import describe
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import to_json
from efx_verified.reporting.quality import quality
from efx_verified.reporting.summary import allocation_rows, notebook_html
from efx_verified.reporting.words import obstacle_in, verdict_words
from efx_verified.solving.answer import Answer
from efx_verified.solving.refinement import best_answer
from efx_verified.solving.request import Request, floor_from
from efx_verified.solving.second_round import earlier_from, moves_since
from efx_verified.support.errors import ConflictWarning, UndecidedError
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT, Deadline, plain_options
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
    # How good the allocation is: what the checker confirmed, and what rests on a solver. May be empty.
    quality: str = field(default="", repr=False, compare=False, kw_only=True)

    @property
    def unallocated(self) -> list[str]:
        """The goods that a partial allocation leaves over."""
        return list((self.certificate or {}).get("unallocated", []))

    @property
    def claim(self) -> str | None:
        """The certificate's claim, such as "efx-allocation"."""
        return None if self.certificate is None else str(self.certificate["claim"])

    @property
    def obstacle(self) -> str | None:
        """Which terms are at odds, if they cannot be met."""
        found = self.certificate and self._instance and obstacle_in(self._instance, self.certificate)
        return found.words if found else None

    def _repr_html_(self) -> str:
        verdict = f"undecided: {self.reason}"
        if self.certificate is not None:
            verdict = verdict_words(self.certificate)
        rows = []
        if self._instance is not None and self.allocation is not None:
            rows = allocation_rows(self._instance, self._instance.index_bundles(self.allocation))
        if self.unallocated:
            rows.append(("left over", "", "", "", listing(self.unallocated)))
        rows += [("quality", "", "", "", self.quality)] * bool(self.quality)
        rows += [("CHECK", "", "", "", doubt) for doubt in (self._instance.doubts if self._instance else ())]
        return notebook_html(f"{verdict} ({self.method})", rows)


@plain_options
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
    relax: bool = False,
    envy_free: bool = False,
    floor: float | Fraction | str | None = None,
    keep: "str | os.PathLike[str] | Mapping[str, Any] | Result | None" = None,
) -> Result:
    """Find an EFX allocation, or prove that none exists, and certify the answer.

    `partial` accepts goods left over, which the result lists as `unallocated`. `maximize` is "nash",
    "utilitarian" or "egalitarian". `root` names the paper's vertex 0. `time_limit` is in seconds, and
    None lifts it. `trace` is called, once the result is checked, with a line for each step of a
    construction. With `relax`, the result may be only EF1, or only feasible: see its `claim`.
    `envy_free` looks for an allocation with no envy at all, and falls back on EFX. Under constraints,
    `floor` asks for as few goods as possible whose holders' values add up to less. `keep` takes an earlier
    allocation, certificate or result, or its file, and changes as little of it as it can. With the method
    auto, ties go by a lottery that is drawn from `seed`, and the order of agents and goods does not matter.
    A named method that does not cover the instance raises `NotApplicableError`.

    >>> solve(Instance.from_values({"ana": {"desk": 3}, "ben": {"desk": 2, "lab": 4}})).allocation
    {'ana': ['desk'], 'ben': ['lab']}
    """
    request = Request(
        instance,
        method=method,
        root=root,
        orientation=orientation,
        partial=partial,
        maximize=maximize,
        seed=seed,
        keep_steps=trace is not None,
        relax=relax,
        envy_free=envy_free,
        floor=floor_from(floor),
    )
    if keep is not None:
        request = replace(request, keep=earlier_from(keep, instance))
    return answer_request(request, Deadline(time_limit), trace)[0]


def answer_request(
    request: Request, deadline: Deadline, trace: Callable[[str], object] | None
) -> tuple[Result, Bundles]:
    """The result, and its bundles by index, which take seconds to look up again in a large instance."""
    instance = request.instance
    try:
        with auditing_callables(instance):
            answer = best_answer(request, deadline)
            certificate = _certificate(request, answer)
            if (verdict := confirm(certificate)).envy_free:
                certificate["notes"]["envy_free"] = True
    except UndecidedError as error:
        return Result(Status.UNDECIDED, error.method or request.method, str(error)), ()
    if trace is not None and answer.steps:
        for number, step in enumerate(answer.steps, start=1):
            trace(f"{number}. {describe(instance, step)}")
        if _final_holders(answer.steps) != {g: a for a, goods in enumerate(answer.bundles) for g in goods}:
            trace("The construction ends here. Goods were then moved to improve its result.")
    allocation = certificate.get("allocation")
    if allocation is not None and instance.ignored_conflicts:
        _warn_of_conflicts(instance, allocation)
    status = Status.NONE_EXISTS if allocation is None else Status.FOUND
    result = Result(status, answer.method, answer.reason, allocation, certificate, instance)
    if allocation is not None:
        words = quality(instance, answer.bundles, certificate["notes"], verdict.bounds, request.orientation)
        result = replace(result, quality=words)
    return result, answer.bundles


def _certificate(request: Request, answer: Answer) -> Certificate:
    instance, orientation = request.instance, request.orientation
    notes = {"method": answer.method, "why": answer.reason, **answer.notes}
    if request.floor is not None:
        notes["floor"] = to_json(request.floor)
    if instance.doubts:
        notes["checks"] = instance.doubts
    if answer.refutation is not None:
        return refutation_certificate(instance, answer.refutation, notes, orientation=orientation)
    if request.keep is not None:
        notes["keep"] = moves_since(request.keep, instance.name_bundles(answer.bundles), instance)
    may_leave_goods = request.partial or answer.method == "charity"
    partial = may_leave_goods and sum(map(len, answer.bundles)) < len(instance.goods)
    return allocation_certificate(
        instance,
        answer.bundles,
        notes,
        answer.construction,
        orientation=orientation,
        partial=partial,
        fairness=answer.fairness,
    )


def _final_holders(steps: Sequence[Step]) -> dict[int, int]:
    holders: dict[int, int] = {}
    for step in steps:
        for good in step.released:
            del holders[good]
        holders.update(dict.fromkeys(step.taken, step.agent))
    return holders


def _warn_of_conflicts(instance: Instance, allocation: dict[str, list[str]]) -> None:
    pairs = [(a, g) for a, goods in allocation.items() for g in goods if (a, g) in instance.ignored_conflicts]
    if pairs:
        given = listing([f"{agent} gets {good}" for agent, good in pairs], 20)
        warnings.warn(
            f"despite a marked conflict, which counts only as a value of 0: {given}", ConflictWarning, 4
        )
