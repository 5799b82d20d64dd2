"""`check`: audits an allocation made anywhere, against EFX and its neighbours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from efx_verified.certifying.certificate import allocation_certificate
from efx_verified.certifying.verification import Verdict, auditing_callables, verify
from efx_verified.model.envy import View, values_less_each, views
from efx_verified.model.instance import Instance
from efx_verified.model.numbers import Number
from efx_verified.support import text
from efx_verified.support.errors import InternalError
from efx_verified.support.runtime import progress

CRITERIA = ("complete", "orientation", "envy_free", "efx", "efx_ignoring_zeros", "ef1")


@dataclass(frozen=True)
class Audit:
    """Truthy exactly if the allocation is EFX in the strict sense, complete or not.

    `alpha` is the largest a <= 1 with v_i(X_i) >= a * v_i(X_j - g) throughout; the witness of `efx` sets it.
    """

    complete: Verdict
    orientation: Verdict
    envy_free: Verdict
    efx: Verdict
    efx_ignoring_zeros: Verdict
    ef1: Verdict
    alpha: Fraction

    def __bool__(self) -> bool:
        return self.efx.valid

    @property
    def witness(self) -> Mapping[str, Any]:
        return self.efx.witness


def check(instance: Instance, allocation: Mapping[str, Sequence[str]]) -> Audit:
    """Audit `{agent: [good, ...]}`. An agent who is absent holds nothing.

    >>> audit = check(Instance.from_values({"ana": {"x": 1, "y": 0}, "ben": {"x": 1}}), {"ben": ["x", "y"]})
    >>> bool(audit), bool(audit.efx_ignoring_zeros), audit.witness["without"]
    (False, True, 'y')
    """
    progress.info("auditing the allocation")
    with auditing_callables(instance):
        auditor = _Auditor(instance, instance.index_bundles(allocation))
        for view in views(instance, auditor.bundles):
            for other in view.envied:
                auditor.examine(view, other)
        verdicts = {name: auditor.failures.get(name, Verdict(True, "yes")) for name in CRITERIA}
        second_opinion = verify(allocation_certificate(instance, auditor.bundles, {}, partial=True))
        if second_opinion.valid != verdicts["efx"].valid:
            raise InternalError(f"the audit and the checker disagree: {second_opinion.message}")
    return Audit(**verdicts, alpha=auditor.alpha)


class _Auditor:
    def __init__(self, instance: Instance, bundles: list[list[int]]) -> None:
        self.instance, self.bundles = instance, bundles
        self.alpha = Fraction(1)
        self.failures: dict[str, Verdict] = {}
        if left := instance.name_unallocated(bundles):
            self.failures["complete"] = Verdict(
                False, f"nobody holds {text.listing(left)}", {"unallocated": left}
            )
        for agent, bundle, edges in zip(instance.agents, bundles, instance.graph.edges_at, strict=True):
            if strays := instance.name_goods(set(bundle).difference(edges)):
                message = f"{text.quote(agent)} holds {text.quote(strays[0])} but is not one of its endpoints"
                self.failures["orientation"] = Verdict(False, message, {"agent": agent, "good": strays[0]})
                break

    def examine(self, view: View, other: int) -> None:
        """The agent envies the other."""
        valuation, whole = self.instance.valuations[view.agent], view.others[other]
        rests = values_less_each(self.instance, view.agent, self.bundles[other])
        self._fail("envy_free", view, other, None, whole)
        mildest = max(rests, key=rests.__getitem__)
        if view.own < self.alpha * rests[mildest]:
            self.alpha = Fraction(view.own) / rests[mildest]
            self.failures.pop("efx", None)
            self._fail("efx", view, other, mildest, rests[mildest])
        for good, rest in rests.items():
            if rest > view.own and (rest < whole or valuation.value((good,))):
                self._fail("efx_ignoring_zeros", view, other, good, rest)
                break
        if rests[harshest := min(rests, key=rests.__getitem__)] > view.own:
            self._fail("ef1", view, other, harshest, rests[harshest])

    def _fail(self, criterion: str, view: View, other: int, good: int | None, value: Number) -> None:
        if criterion not in self.failures:
            agent, envied = self.instance.agents[view.agent], self.instance.agents[other]
            witness = {"agent": agent, "envies": envied, "own_value": view.own, "value": value}
            message = f"{text.quote(agent)} envies {text.quote(envied)}"
            if good is not None:
                witness["without"] = self.instance.goods[good]
                message += f" even without {text.quote(self.instance.goods[good])}"
            message += f": {text.number(value)} against her own {text.number(view.own)}"
            self.failures[criterion] = Verdict(False, message, witness)
