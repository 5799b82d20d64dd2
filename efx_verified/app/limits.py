"""Her numbers and sentences, as the keywords of `load`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from efx_verified.app.job import Job, Rule
from efx_verified.formats.lists.joining import even_load
from efx_verified.model.instance import Instance
from efx_verified.reporting.kinds import KINDS
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

Span = tuple[int, int | None]
_SPAN = re.compile(r"([0-9]{1,9})(-([0-9]{1,9})?)?")
_SHARE = re.compile(r"[0-9]+([./][0-9]+)?")


def keywords(job: Job, kind: str, base: Instance) -> dict[str, Any]:
    """`base` is what her files say."""
    given = _of_rules(job.rules)
    if KINDS[kind].seats:
        # Quotas may stand in for loads, as with one workshop in each round.
        needs_some = any(least for least, _ in given["per_agent"].values())
        needs_some |= any(quota.least for quota in base.terms.quotas if quota.per == "agent")
        given["seats"] = _seats(job, kind, base)
        given["load"] = _load(job, "" if needs_some else KINDS[kind].load, base, given["seats"])
    elif shares := {name: share for name, share in job.shares.items() if name in base.agents}:
        for name, share in shares.items():
            if not _SHARE.fullmatch(share):
                raise InputError(f"the share of {quote(name)} must be a number, such as 2 or 0.5.")
        given["entitlements"] = dict.fromkeys(base.agents, "1") | shares
    return {name: value for name, value in given.items() if value}


def _span(text: str, least: int | None = None) -> Span:
    """With a `least`, a single number is only the most."""
    if not (match := _SPAN.fullmatch("".join(text.split()).replace("\u2013", "-"))):
        raise InputError(f"{quote(text)} is not a whole number, or a range such as 2-3.")
    first = int(match[1])
    if match[2]:
        return first, int(match[3]) if match[3] else None
    return first if least is None else min(least, first), first


def _seats(job: Job, kind: str, base: Instance) -> dict[str, Span]:
    """A good's own number comes first, then that for all, then the file's, and last the usual."""
    found, stated = {}, base.terms.seats
    for good, name in enumerate(base.goods):
        if text := job.places.get(name) or job.seats or KINDS[kind].seats * (good not in stated):
            found[name] = _span(text, stated.get(good, (0,))[0] if kind == "places" else None)
    return found


def _load(job: Job, usual: str, base: Instance, seats: Mapping[str, Span]) -> Any:
    """The `usual` is for those to whom no file gives a number."""
    stated = base.terms.to_json(base.agents, base.goods)
    if not (text := job.load.strip().lower() or usual):
        return None
    if job.load.strip() or "loads" not in stated:
        return text if text == "even" else _span(text)
    if not (rest := [name for name in base.agents if name not in stated["loads"]]):
        return None
    seats = {**stated.get("seats", {}), **seats}
    return dict.fromkeys(rest, even_load(base, seats, stated["loads"], []) if text == "even" else _span(text))


def _of_rules(rules: Sequence[Rule]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for number, rule in enumerate(rules, start=1):
        if not all(_required(rule)):
            raise InputError(f"rule {number} is not complete. Fill it in, or remove it.")
        if rule.type in ("promise", "bar"):
            name = "pins" if rule.type == "promise" else "conflicts"
            given.setdefault(name, []).append((rule.agent, rule.good))
        elif rule.type == "cash":
            given.setdefault("divisible", []).append(
                f"{rule.good}={rule.amount}" if rule.amount else rule.good
            )
        elif rule.type == "group":
            quota = {"name": rule.name, "per": "good", "agents": rule.agents, "bounds": _counted(rule)}
            given.setdefault("quotas", []).append(quota)
        else:
            columns = given.setdefault(f"per_{rule.per}", {})
            columns[rule.column] = _within_both(_counted(rule), columns.get(rule.column, (0, None)))
    for name in ("per_agent", "per_good", "per_group"):
        given[name] = _with_general_rules(given.get(name, {}))
    return given


def _required(rule: Rule) -> list[object]:
    if rule.type in ("promise", "bar", "cash"):
        return [rule.good, rule.agent or rule.type == "cash"]
    return [rule.count, *([rule.name, rule.agents] if rule.type == "group" else [rule.per, rule.column])]


def _counted(rule: Rule) -> Span:
    if not re.fullmatch("[0-9]{1,9}", rule.count):
        raise InputError(f"{quote(rule.count)} is not a whole number.")
    return 0 if rule.how == "most" else int(rule.count), None if rule.how == "least" else int(rule.count)


def _within_both(one: Span, other: Span) -> Span:
    return max(one[0], other[0]), min((most for _, most in (one, other) if most is not None), default=None)


def _with_general_rules(columns: Mapping[str, Span]) -> dict[str, Span]:
    """Each of her sentences must hold, while in `load` one for a single value overrules that for all."""
    found = dict(columns)
    for column in columns:
        for general in [other for other in columns if column.startswith(f"{other}:")]:
            found[column] = _within_both(found[column], columns[general])
    return found
