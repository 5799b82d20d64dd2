"""Step 4 for the page: solves, or takes up a result that the page has kept, and says what it means."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from efx_verified.app.job import EARLIER, RESULT
from efx_verified.app.problem import Problem
from efx_verified.app.reading import vocabulary
from efx_verified.app.remedies import plain
from efx_verified.certifying.verification import verified_with_verdict
from efx_verified.handouts.glance import glance
from efx_verified.handouts.lists import Lists
from efx_verified.handouts.printout import reasons
from efx_verified.model.instance import Instance
from efx_verified.reporting.quality import quality
from efx_verified.reporting.words import obstacle_in
from efx_verified.solving.solver import Result, Status, solve
from efx_verified.support import text
from efx_verified.support.errors import InputError

_MOST_SHOWN = 10_000


def arguments(problem: Problem) -> dict[str, Any]:
    """Those of `solve`. An earlier result among her files comes before the page's own."""
    given = dict(problem.job.solving)
    if earlier := problem.paths("earlier") or [EARLIER] * (EARLIER in problem.job.certificates):
        return given | {"keep": earlier[0], "envy_free": False, "partial": False}
    return given


def solved(problem: Problem) -> Result:
    problem.require_all_decided()
    return solve(problem.instance, **arguments(problem))


def kept(problem: Problem) -> Result:
    """It may come from a saved job that anyone wrote, so it must pass the checker, for these very files."""
    instance = problem.instance
    try:
        certificate, verdict = verified_with_verdict(RESULT, instance)
    except InputError:
        raise InputError("the saved result does not hold for these files and choices. Solve again.") from None
    notes = certificate.setdefault("notes", {})
    if not verdict.envy_free:
        notes.pop("envy_free", None)
    result = Result(Status.NONE_EXISTS, "", "", certificate.get("allocation"), certificate, instance)
    if result.allocation is None:
        return result
    words = quality(instance, instance.index_bundles(result.allocation), notes, verdict.bounds)
    return replace(result, status=Status.FOUND, quality=words)


def doubts(problem: Problem) -> list[str]:
    """What is still open from the first two steps."""
    say, chosen = vocabulary(problem), problem.job.uses
    unused = [p for p in problem.parts if p.use == "unused" and not (p.is_outdated or p.path in chosen)]
    unsettled = problem.doubts_about(problem.instance)
    return [
        *(f"{text.quote(part.path)} is not used: {plain(part.why, say).rstrip('.')}." for part in unused),
        *(f"Still to check in step 2: {plain(doubt, say).rstrip('.')}." for doubt in unsettled),
    ]


def outcome(problem: Problem, result: Result) -> dict[str, Any]:
    instance, say, certificate = problem.instance, vocabulary(problem), result.certificate
    known = {"claim": result.claim, "has_terms": bool(instance.terms)}
    if certificate is None:
        return known | {"reason": plain(result.reason, say)}
    if result.allocation is None:
        obstacle = obstacle_in(instance, certificate)
        return known | {"obstacle": obstacle and [plain(words, say) for words in obstacle]}
    notes = certificate["notes"]
    return known | {
        **glance(instance, certificate, result.quality)._asdict(),
        "doubts": doubts(problem),
        "is_envy_free": bool(notes.get("envy_free")),
        "was_drawn": bool(notes.get("lottery", {}).get("mattered")),
        "people": list(_people(instance, result.allocation, problem)),
    }


def _people(instance: Instance, allocation: object, problem: Problem) -> Iterator[dict[str, Any]]:
    """A holding `can_bind` if a promise or a bar could be put on it."""
    bundles = instance.index_bundles(allocation)
    why, goods = reasons(instance, bundles), set(instance.goods)
    can_bind = not (instance.terms.chores or instance.terms.entitlements)
    for name, holdings in [*Lists(instance, bundles, problem.noun).held.items()][:_MOST_SHOWN]:
        listed = [
            each._asdict() | {"value": text.number(each.value), "can_bind": can_bind and each.good in goods}
            for each in holdings
        ]
        yield {"name": name, "holdings": listed, "why": why.get(name, "")}
