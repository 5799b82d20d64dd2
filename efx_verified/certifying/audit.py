"""`check`: audits an allocation made anywhere, against EFX and its neighbours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from efx_verified.certifying.certificate import allocation_certificate
from efx_verified.certifying.verification import Verdict, auditing_callables, verify
from efx_verified.model.counts import Breach
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.numbers import Number
from efx_verified.model.rules import Envy, Rules
from efx_verified.model.standing import standings
from efx_verified.model.terms import Quota
from efx_verified.support import text
from efx_verified.support.errors import InternalError
from efx_verified.support.runtime import progress

CRITERIA = ("complete", "orientation", "envy_free", "efx", "efx_ignoring_zeros", "ef1")
_MOST_BREACHES = 5
_ENDINGS = {"clash": ", which clash", "conflict": " despite a conflict", "pin": ", which is pinned to her"}


@dataclass(frozen=True)
class Audit:
    """Truthy exactly if the allocation is EFX in the strict sense, complete or not.

    Under constraints, or with chores or entitlements, it must also be `feasible` and have `no_waste`.
    For other instances those two are None. `alpha` is the largest a <= 1 with v_i(X_i) >= a * v_i(X_j - g)
    throughout; the witness of `efx` sets it. `envious_pairs` counts the ordered pairs that break EFX.
    """

    complete: Verdict
    orientation: Verdict
    envy_free: Verdict
    efx: Verdict
    efx_ignoring_zeros: Verdict
    ef1: Verdict
    alpha: Fraction
    feasible: Verdict | None = None
    no_waste: Verdict | None = None
    envious_pairs: int = 0

    def __bool__(self) -> bool:
        return all(verdict is None or verdict for verdict in (self.feasible, self.efx, self.no_waste))

    @property
    def witness(self) -> Mapping[str, Any]:
        """That of the first of `feasible`, `efx` and `no_waste` to fail."""
        return next(
            (v.witness for v in (self.feasible, self.efx, self.no_waste) if v is not None and not v), {}
        )


def check(instance: Instance, allocation: Mapping[str, Sequence[str]]) -> Audit:
    """Audit `{agent: [good, ...]}`. An agent who is absent holds nothing.

    >>> audit = check(Instance.from_values({"ana": {"x": 1, "y": 0}, "ben": {"x": 1}}), {"ben": ["x", "y"]})
    >>> bool(audit), bool(audit.efx_ignoring_zeros), audit.witness["without"]
    (False, True, 'y')
    """
    with auditing_callables(instance):
        bundles = instance.index_bundles(allocation)
        audit = audit_bundles(instance, bundles)
        second_opinion = verify(allocation_certificate(instance, bundles, {}, partial=not instance.terms))
        if second_opinion.valid != bool(audit):
            raise InternalError(f"the audit and the checker disagree: {second_opinion.message}")
    return audit


def audit_bundles(instance: Instance, bundles: Bundles) -> Audit:
    progress.info("auditing the allocation")
    auditor = _Auditor(Rules(instance), list(map(set, bundles)))
    auditor.examine_holdings()
    for standing in standings(auditor.rules, bundles):
        auditor.envious_pairs += standing.breaches
        for envy in standing.envies:
            auditor.examine(envy, standing.view.own)
    names = (*CRITERIA, "feasible", "no_waste") if instance.terms else CRITERIA
    verdicts: dict[str, Any] = {name: auditor.failures.get(name, Verdict(True, "yes")) for name in names}
    return Audit(**verdicts, alpha=auditor.alpha, envious_pairs=auditor.envious_pairs)


class _Auditor:
    def __init__(self, rules: Rules, bundles: list[set[int]]) -> None:
        self.rules, self.instance, self.bundles = rules, rules.instance, bundles
        self.holders = rules.holders(bundles)
        self.alpha, self.envious_pairs = Fraction(1), 0
        self.failures: dict[str, Verdict] = {}

    def examine_holdings(self) -> None:
        instance, rules, holders = self.instance, self.rules, self.holders
        if left := instance.name_goods(
            g for g, (least, _) in enumerate(rules.seats) if len(holders[g]) < least
        ):
            words = "too few hold" if instance.terms.seats else "nobody holds"
            self.failures["complete"] = Verdict(False, f"{words} {text.listing(left)}", {"unallocated": left})
        for agent, bundle, edges in zip(instance.agents, self.bundles, instance.graph.edges_at, strict=True):
            if strays := instance.name_goods(bundle.difference(edges)):
                message = f"{text.quote(agent)} holds {text.quote(strays[0])} but is not one of its endpoints"
                self.failures["orientation"] = Verdict(False, message, {"agent": agent, "good": strays[0]})
                break
        if not instance.terms:
            return
        tally = rules.tally(self.bundles)
        if breaches := list(map(self._describe, tally.breaches())):
            message = "; ".join(breach["message"] for breach in breaches[:_MOST_BREACHES])
            more = f"; and {len(breaches) - _MOST_BREACHES:,} more" * (len(breaches) > _MOST_BREACHES)
            self.failures["feasible"] = Verdict(False, message + more, {"breaches": breaches})
        for index, agent in enumerate(instance.agents if instance.terms.constrained else ()):
            if waste := tally.waste(index):
                witness = {"agent": agent, "good": instance.goods[waste[0][0]]}
                message = (
                    f"{text.quote(agent)} would gain by taking a free seat of {text.quote(witness['good'])}"
                )
                for instead, _, _ in waste[1:]:
                    witness["instead"] = instance.goods[instead]
                    message += f" in place of {text.quote(witness['instead'])}"
                self.failures["no_waste"] = Verdict(False, message, witness)
                break

    def _describe(self, breach: Breach) -> dict[str, Any]:
        instance, goods = self.instance, self.instance.name_goods(breach.goods)
        if breach.quota is not None:
            return self._describe_quota(breach, instance.terms.quotas[breach.quota])
        if breach.agent is None:
            count, bounds = len(self.holders[breach.goods[0]]), self.rules.seats[breach.goods[0]]
            message = f"{text.quote(goods[0])} has {text.plural(count, 'holder')}, not {text.span(*bounds)}"
            return {"rule": breach.rule, "goods": goods, "message": message}
        agent, held = instance.agents[breach.agent], " and ".join(map(text.quote, goods))
        verb = "lacks" if breach.rule == "pin" else "holds"
        if breach.rule == "load":
            load = text.span(*instance.terms.loads[breach.agent])
            held = f"{text.plural(len(self.bundles[breach.agent]), 'good')}, not {load}"
        else:
            held += _ENDINGS[breach.rule]
        return {
            "rule": breach.rule,
            "agent": agent,
            "goods": goods,
            "message": f"{text.quote(agent)} {verb} {held}",
        }

    def _describe_quota(self, breach: Breach, quota: Quota) -> dict[str, Any]:
        goods, name = self.instance.name_goods(breach.goods), f"the quota {text.quote(quota.name)}"
        facts: dict[str, Any] = {"rule": breach.rule, "quota": quota.name, "goods": goods}
        if breach.agent is not None:
            facts["agent"] = agent = self.instance.agents[breach.agent]
            found = f"{text.quote(agent)} holds {text.plural(breach.number, 'good')} of {name}"
        elif goods:
            found = f"{text.quote(goods[0])} has {text.plural(breach.number, 'holder')} from {name}"
        else:
            found = f"the goods of {name} have {text.plural(breach.number, 'holder')} in all"
        return facts | {"message": f"{found}, not {text.span(quota.least, quota.most)}"}

    def examine(self, envy: Envy, own: Number) -> None:
        valuation, fair, rests = self.rules.counted[envy.agent], envy.fair, envy.rests
        self._fail("envy_free", envy, own, None)
        if fair < self.alpha * rests[mildest := envy.mildest]:
            self.alpha = Fraction(fair) / rests[mildest]
            self.failures.pop("efx", None)
            self._fail("efx", envy, own, mildest)
        for good, rest in rests.items():
            if rest > fair and (rest < envy.weight or valuation.value((good,))):
                self._fail("efx_ignoring_zeros", envy, own, good)
                break
        if rests[harshest := envy.harshest] > fair:
            self._fail("ef1", envy, own, harshest)

    def _fail(self, criterion: str, envy: Envy, own: Number, good: int | None) -> None:
        if criterion in self.failures:
            return
        instance, chores = self.instance, self.rules.chores
        agent, envied = instance.agents[envy.agent], instance.agents[envy.other]
        weight = envy.weight if good is None else envy.rests[good]
        theirs = instance.worth(envy.agent, self.bundles[envy.other]) if chores else weight
        witness = {"agent": agent, "envies": envied, "own_value": weight if chores else own, "value": theirs}
        message = f"{text.quote(agent)} envies {text.quote(envied)}"
        if good is not None:
            witness["without"] = instance.goods[good]
            message += f" even without {'her chore ' * chores}{text.quote(instance.goods[good])}"
        if chores:
            message += (
                f": hers cost her {text.number(weight)}, and the other's would cost her {text.number(theirs)}"
            )
        else:
            message += f": {text.number(weight)} against her own {text.number(own)}"
        if self.rules.pins(envy.agent) or self.rules.pins(envy.other):
            message += ", with pins set aside"
        if envy.fair != (theirs if chores else own):
            message += f", which their entitlements make {text.number(envy.fair)}"
        self.failures[criterion] = Verdict(False, message, witness)
