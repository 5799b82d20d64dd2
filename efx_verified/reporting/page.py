"""`report`: one self-contained HTML page for a certificate."""

import os
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any

from efx_verified.certifying.audit import audit_bundles
from efx_verified.certifying.reading import embedded_instance, involved_in, used_part
from efx_verified.certifying.verification import verified_with_verdict
from efx_verified.model.instance import Instance
from efx_verified.model.lookalikes import ADVICE, spelled, twins
from efx_verified.model.names import Names
from efx_verified.model.numbers import Number
from efx_verified.model.rules import Envy, Rules, View
from efx_verified.model.standing import standings
from efx_verified.reporting.audience import SHOWS
from efx_verified.reporting.explanation import explanations
from efx_verified.reporting.fine_print import fine_print
from efx_verified.reporting.overview import floor_in, needs_overview, overview
from efx_verified.reporting.parking import parked_goods, why_parked
from efx_verified.reporting.quality import confirmed
from efx_verified.reporting.rendering import render
from efx_verified.reporting.replay import replay
from efx_verified.reporting.words import (
    lemma_words,
    nouns,
    obstacle_in,
    pairs_breaking_efx,
)
from efx_verified.support import text
from efx_verified.support.lots import divisible_of, divisibles, merged, whole_name
from efx_verified.support.runtime import progress

_MOST_LISTED = 10_000
_MOST_MAPPED = 300
_MOST_DRAWN = 1500  # agents and goods together
_MOST_LINES = 5000
_MOST_REASONS = 40
_OUTPUTS = {
    "This report": "report",
    "The certificate": "certificate",
    "Personal pages": "personal",
    "The workbook": "xlsx",
    "The CSV": "csv",
}

_SCRIPTS = ("stepper", "finder")


def report(certificate: Mapping[str, Any] | str | os.PathLike[str]) -> str:
    """The page's HTML. The page verifies nothing, so a certificate that does not hold raises `InputError`."""
    document, verdict = verified_with_verdict(certificate)
    progress.info("laying out the page")
    instance = embedded_instance(document)
    rules = Rules(instance)
    kind = next(part for part in ("allocation", "refutation", "cut") if part in document)
    content = {"allocation": _allocation, "refutation": _refutation, "cut": _cut}[kind](rules, document)
    checks, small = document.get("notes", {}).get("checks"), fine_print(document, nouns(instance))
    doubts = [text.inert(str(check)) for check in checks] if isinstance(checks, list) else []
    return render(
        kind,
        _SCRIPTS,
        claim=document["claim"],
        agents=_told_apart(instance.agents),
        goods=(goods := _told_apart(instance.goods)),
        merged=partial(_merged, instance, goods),
        good_count=len(merged(instance.goods)),
        terms=instance.terms,
        checks=[doubt for doubt in doubts if f"{doubt.removesuffix(ADVICE)}." not in small.warnings],
        fine_print=small,
        audience={
            label: SHOWS[key] for label, key in [*_OUTPUTS.items()][: None if kind == "allocation" else 2]
        },
        quality=confirmed(instance, verdict.bounds),
        obstacle=obstacle_in(instance, document),
        noun=nouns(instance),
        **{"holder": {}, "parked": {}} | content,
    )


def _told_apart(names: Sequence[str]) -> list[str]:
    alike = {name for pair in twins(names) for name in pair}
    return [spelled(name) if name in alike else text.visible(whole_name(name)) for name in names]


def _merged(instance: Instance, shown: Sequence[str], goods: Sequence[int]) -> list[tuple[int, str]]:
    """Each good with what to call it. The first lot of a divisible one stands for all."""
    counts, found = divisibles(instance.goods[good] for good in goods), []
    for good in goods:
        if not (whole := divisible_of(instance.goods[good])):
            found.append((good, shown[good]))
        elif whole in counts:
            found.append((good, text.visible(whole.share(counts.pop(whole)))))
    return found


def _allocation(rules: Rules, document: dict[str, Any]) -> dict[str, Any]:
    instance = rules.instance
    bundles = instance.index_bundles(document["allocation"])
    holders = rules.holders(bundles)
    holder = {good: agents[0] for good, agents in enumerate(holders) if agents}
    mapped, parked = len(bundles) <= _MOST_MAPPED, dict(parked_goods(instance, bundles))
    shown = list(islice(explanations(rules, bundles, whole=mapped), _MOST_LISTED))
    has_lots = bool(divisibles(instance.goods))
    is_drawn = not (instance.terms or has_lots)
    drawing = _drawing(instance, instance.graph.vertices, range(len(holders)), holder) if is_drawn else None
    construction, weaker = document.get("construction"), not document["claim"].startswith("efx-")
    floor = floor_in(document.get("notes", {}))
    many = needs_overview(instance, floor)
    return {
        "shares": [
            (agent, instance.worth(agent, bundle), bundle, words)
            for agent, (bundle, (_, _, words)) in enumerate(zip(bundles, shown, strict=False))
        ],
        "holders": holders[:_MOST_LISTED] if many and not has_lots else None,
        "is_drawn": is_drawn,
        "overview": overview(instance, bundles, floor) if many else None,
        "envy_free": not any(envies for _, envies, _ in shown)
        and (
            len(shown) == len(bundles) or not any(standing.envied for standing in standings(rules, bundles))
        ),
        "breaches": weaker and pairs_breaking_efx(audit_bundles(instance, bundles).envious_pairs),
        "unallocated": instance.good_names.indices(document.get("unallocated", [])),
        "parked": parked,
        "reasons": [(good, why_parked(rules, bundles, good)) for good in islice(parked, _MOST_REASONS)],
        "heat": [_heat(rules, view, envies) for view, envies, _ in shown] if mapped else None,
        "holder": holder,
        "drawing": drawing,
        "construction": construction,
        "steps": replay(instance, construction) if construction and drawing else [],
    }


def _heat(rules: Rules, view: View, envies: list[Envy]) -> dict[int, tuple[Number, str]]:
    """Her value of each share, with its shade: "own", "envy", "breach", or "level0" to "level3"."""
    row = {}
    for other, value in view.others.items():
        weight, fair = rules.sides(view.agent, view.own, other, value)
        row[other] = value, f"level{min(3, 4 * weight // (fair or 1))}"
    for envy in envies:
        row[envy.other] = view.others.get(envy.other, 0), "breach" if envy.breaks_efx else "envy"
    return row | {view.agent: (view.own, "own")}


def _refutation(rules: Rules, document: dict[str, Any]) -> dict[str, Any]:
    instance = rules.instance
    named_agents, named_goods = involved_in(document)
    agents, goods = instance.agent_names.indices(named_agents), set(instance.good_names.indices(named_goods))
    lemmas, steps = used_part(document["refutation"])
    values = {
        agent: [
            (good, instance.worth(agent, (good,))) for good in instance.graph.edges_at[agent] if good in goods
        ]
        for agent in agents[:_MOST_LISTED]
    }
    oriented = document["claim"].endswith("orientation")
    return {
        "blamed_agents": agents,
        "blamed_goods": sorted(goods),
        "values": values if document["claim"].startswith("no-efx") else {},
        "without_endpoints": [good for good in sorted(goods) if oriented and not instance.graph.edges[good]],
        "lemmas": [lemma_words(rules, lemma) for lemma in lemmas[:_MOST_REASONS]],
        "lemma_count": len(lemmas),
        "step_count": len(steps),
        "drawing": None if instance.terms else _drawing(instance, agents, sorted(goods), {}),
    }


def _cut(rules: Rules, document: dict[str, Any]) -> dict[str, Any]:
    instance, cut = rules.instance, document["cut"]
    counts = [*cut.get("need", ()), *cut.get("allow", ())]

    def named(side: str, names: Names) -> list[int]:
        listed = {name for part in (cut, *counts) for name in part.get(f"{side}s", ())}
        return sorted(names.indices(listed | {count[side] for count in counts if side in count}))

    quotas = sorted({count["quota"] - 1 for count in counts if "quota" in count})
    return {
        "blamed_goods": named("good", instance.good_names),
        "blamed_agents": named("agent", instance.agent_names),
        "blamed_quotas": [instance.terms.quotas[quota].name for quota in quotas],
    }


def _drawing(
    instance: Instance, agents: Collection[int], goods: Collection[int], holder: dict[int, int]
) -> dict[str, Any] | None:
    from efx_verified.reporting.drawing import lay_out

    if not 0 < len(agents) + len(goods) <= _MOST_DRAWN:
        return None
    included = set(agents)
    endpoints = {good: [end for end in instance.graph.edges[good] if end in included] for good in goods}
    return {
        "layout": lay_out(list(agents), endpoints, holder),
        "endpoints": endpoints,
        "all_lines": sum(map(len, endpoints.values())) <= _MOST_LINES,
    }
