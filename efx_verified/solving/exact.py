"""Counting, enumeration and Properties (1)-(4) by the exact back ends, in terms of names."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing

from efx_verified.certifying.certificate import Construction, allocation_certificate
from efx_verified.certifying.verification import Verdict, auditing_callables, confirm
from efx_verified.model.instance import Instance
from efx_verified.search.problem import NOBODY, Condition, Problem, PropertyQuery, backend, property_backend
from efx_verified.support.errors import InputError, InternalError, located
from efx_verified.support.runtime import DEFAULT_TIME_LIMIT, Deadline, plain_options, progress
from efx_verified.support.text import quote


@plain_options
def count(
    instance: Instance,
    *,
    orientation: bool = False,
    solver: str = "brute",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> int:
    """The number of complete EFX allocations, on the solver's word. Raises `UndecidedError` on time-out.

    >>> count(Instance.from_values({"ana": {"x": 1, "y": 1}, "ben": {"x": 1, "y": 1}}))
    2
    """
    total = 0
    found = backend(solver).allocations(Problem(instance, orientation), Deadline(time_limit))
    with auditing_callables(instance), closing(found):
        for total, _ in enumerate(found, start=1):
            if total % 100 == 0:
                progress.info("counting with %s: %d so far", solver, total)
    return total


@plain_options
def allocations(
    instance: Instance, *, orientation: bool = False, solver: str = "brute", time_limit: float | None = None
) -> Iterator[dict[str, list[str]]]:
    """Each complete EFX allocation, once it has passed the checker. Raises `UndecidedError` on time-out."""
    problem = Problem(instance, orientation)
    with (
        auditing_callables(instance),
        closing(backend(solver).allocations(problem, Deadline(time_limit))) as found,
    ):
        for holders in found:
            certificate = allocation_certificate(
                instance, problem.bundles(holders), {}, orientation=orientation
            )
            confirm(certificate)
            yield certificate["allocation"]


@plain_options
def check_properties(
    instance: Instance,
    orientation: Mapping[str, Sequence[str]],
    *,
    theorem: int,
    root: str,
    solver: str = "z3",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Verdict:
    """A solver's verdict on Properties (1)-(4). The witness maps each failed "(k)" to a breach."""
    query = _query(instance, theorem, root)
    holders = [NOBODY] * len(instance.goods)
    for agent, bundle in enumerate(instance.index_bundles(orientation)):
        for good in bundle:
            holders[good] = agent
            if agent not in instance.graph.edges[good]:
                breach = (
                    f"{quote(instance.agents[agent])} is not an endpoint of {quote(instance.goods[good])}"
                )
                return Verdict(False, f"Property (1) fails: {breach}", {"(1)": breach})
    with auditing_callables(instance):
        fixed = query._replace(fixed=tuple(holders))
        answer = property_backend(solver).properties(instance, fixed, Deadline(time_limit))
    if answer is None:
        raise InternalError(f"{solver} found no model of a given orientation")
    breaches = {
        f"({c.property})": _describe(instance, query, c) for c in sorted(answer[1], key=lambda c: c[:2])
    }
    message = "; ".join(f"Property {item} fails: {breach}" for item, breach in breaches.items())
    return Verdict(not breaches, message or f"Properties (1)-(4) of Theorem {theorem} hold", breaches)


@plain_options
def find_partial_orientation(
    instance: Instance,
    *,
    theorem: int,
    root: str,
    solver: str = "z3",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> dict[str, list[str]] | None:
    """A checked partial orientation with Properties (1)-(4), or None if the solver says there is none."""
    query = _query(instance, theorem, root)
    with auditing_callables(instance):
        answer = property_backend(solver).properties(instance, query, Deadline(time_limit))
        if answer is None:
            return None
        bundles = Problem(instance).bundles(answer[0])
        construction = Construction(theorem, query.root, bundles)
        confirm(allocation_certificate(instance, bundles, {}, construction, partial=True))
    return instance.name_bundles(bundles)


def _query(instance: Instance, theorem: int, root: str) -> PropertyQuery:
    instance.require_plain("Theorem 1 or 2", "Use solve, which searches.")
    if type(theorem) is not int or theorem not in (1, 2):
        raise InputError("expected 1 or 2.", "theorem")
    with located("root"):
        return PropertyQuery(theorem, instance.agent_names.index(root))


def _describe(instance: Instance, query: PropertyQuery, condition: Condition) -> str:
    agent = quote(instance.agents[condition.agent])
    if condition.other is not None:
        return f"{agent} envies a proper subset of the bundle of {quote(instance.agents[condition.other])}"
    if condition.good is not None:
        what = "the free good" if query.theorem == 1 else "the free part of the patch of"
        return f"{agent} prefers {what} {quote(instance.goods[condition.good])} to her bundle"
    if condition.property == 4:
        return f"{agent} prefers all her free goods together to her bundle"
    if condition.agent == query.root:
        return f"the root {agent} is envied"
    return f"{agent} is an envied neighbour of the root, but holds no edge of the root"
