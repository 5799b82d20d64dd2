"""`--relax`: where EFX is refuted or not found, the strongest of the weaker claims that can be."""

import math
from contextlib import suppress
from dataclasses import replace

from efx_verified.certifying.audit import audit_bundles
from efx_verified.search.brute.backend import allocations
from efx_verified.solving.answer import Answer
from efx_verified.solving.request import Request
from efx_verified.solving.routing import first_answer
from efx_verified.solving.searching import begin_assignment, ceiling_notes
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline

_SHARE_FOR_EFX = 0.7  # of the time
_FEW_ALLOCATIONS = 5000  # up to this many, all are tried


def allowing_less_fairness(request: Request, deadline: Deadline) -> Answer:
    noun = "orientation" if request.orientation else "allocation"
    reason = f"no EFX {noun} was found in time"
    with suppress(UndecidedError):
        answer = first_answer(request, deadline.part(_SHARE_FOR_EFX))
        if answer.refutation is None or answer.shows_infeasibility:
            return answer
        reason = f"the search found that there is no EFX {noun}, which this certificate does not show"
    if isinstance(local := begin_assignment(request, deadline), Answer):
        return local
    problem = replace(request.problem, fair=False)
    few = len(request.instance.goods) < 100 and problem.log_size() <= math.log(_FEW_ALLOCATIONS)
    nearest = request.nearest[0] if request.nearest else local.bundles
    bundles = local.settle(
        nearest, map(problem.bundles, allocations(problem, deadline)) if few else (), deadline
    )
    notes = ceiling_notes(request, local.first)
    audit = audit_bundles(request.instance, bundles)
    if audit:
        return Answer("local-search", "EFX was reached in the search for less", bundles, notes=notes)
    fairness = "ef1" if audit.ef1 and (audit.no_waste is None or audit.no_waste) else "feasible"
    return Answer(
        "local-search",
        reason,
        bundles,
        fairness=fairness,
        notes={"envious_pairs": audit.envious_pairs, **notes},
    )
