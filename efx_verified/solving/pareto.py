"""Whether some feasible allocation, fair or not, is as good for everyone and better for someone."""

import math
from contextlib import suppress

from efx_verified.certifying.audit import Audit
from efx_verified.certifying.certificate import Certificate, allocation_certificate, ceiling_json
from efx_verified.certifying.verification import Verdict, confirm
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules
from efx_verified.reporting.quality import UNCERTIFIED
from efx_verified.search.brute.backend import allocations
from efx_verified.search.problem import Problem
from efx_verified.solving.bounding import proved_undominated
from efx_verified.support import text
from efx_verified.support.errors import InternalError, NotApplicableError, UndecidedError
from efx_verified.support.runtime import Deadline, progress

_FEW_ALLOCATIONS = 5000  # up to this many, all are tried
_MOST_VARIABLES = 2500


def certify_audited(instance: Instance, bundles: Bundles, audit: Audit) -> Certificate | None:
    """The strongest claim that holds, with any proof that it is Pareto-optimal. None if no claim does."""
    is_feasible = bool(audit.feasible if instance.terms else audit.complete)
    if not (audit or is_feasible):
        return None
    ceiling = proved_undominated(instance, bundles) if is_feasible else None
    notes = {"bounds": [ceiling_json(instance, ceiling)]} if ceiling else {}
    fairness = (
        "efx" if audit else "ef1" if audit.ef1 and (audit.no_waste or not instance.terms) else "feasible"
    )
    certificate = allocation_certificate(instance, bundles, notes, partial=not is_feasible, fairness=fairness)
    confirm(certificate)
    return certificate


def pareto_verdict(
    instance: Instance, bundles: Bundles, certificate: Certificate | None = None
) -> Verdict | None:
    """A failed verdict has the better allocation as its witness. None means that it could not tell.

    The `certificate` is that of `certify_audited`.
    """
    if certificate and "bounds" in certificate["notes"]:
        return Verdict(True, "yes; the checker confirmed that", {"certified": True})
    problem = Problem(instance, fair=False)
    if problem.variables > _MOST_VARIABLES:
        return None
    progress.info("looking for an allocation that is better for all")
    with suppress(UndecidedError, NotApplicableError):
        better = _better(problem, bundles)
        if better is not None:
            return _dominated(instance, bundles, better)
        return Verdict(True, f"yes, by a search; {UNCERTIFIED}", {"certified": False})
    return None


def _gainers(instance: Instance, bundles: Bundles, other: Bundles) -> list[int]:
    """None of them if anyone loses."""
    sign, gainers = -1 if instance.terms.chores else 1, []
    for agent, valuation in enumerate(instance.valuations):
        if (gain := sign * (valuation.value(other[agent]) - valuation.value(bundles[agent]))) < 0:
            return []
        gainers += [agent] * (gain > 0)
    return gainers


def _better(problem: Problem, bundles: Bundles) -> Bundles | None:
    """With as few goods moved as the search can manage."""
    if problem.log_size() > math.log(_FEW_ALLOCATIONS):
        from efx_verified.search.cpsat.pareto import dominating

        return dominating(problem, bundles)
    others = map(problem.bundles, allocations(problem, Deadline()))
    better = (other for other in others if _gainers(problem.instance, bundles, other))
    return min(
        better,
        key=lambda other: sum(len(set(a) ^ set(b)) for a, b in zip(bundles, other, strict=True)),
        default=None,
    )


def _dominated(instance: Instance, bundles: Bundles, better: Bundles) -> Verdict:
    gainers = _gainers(instance, bundles, better)
    if not gainers or Rules(instance).tally(better).breaches():
        raise InternalError("the allocation that was to be better for all is not")
    gains = [
        f"{instance.agents[a]} ({text.number(instance.worth(a, bundles[a]))} to "
        f"{text.number(instance.worth(a, better[a]))})"
        for a in gainers
    ]
    message = f"another allocation is worse for nobody, and better for {text.listing(gains)}"
    return Verdict(
        False,
        message,
        {"allocation": instance.name_bundles(better), "better_for": instance.name_agents(gainers)},
    )
