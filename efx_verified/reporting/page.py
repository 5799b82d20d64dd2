"""`report`: one self-contained HTML page for a certificate."""

import base64
import hashlib
import os
from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

from efx_verified.certifying.reading import embedded_instance, involved_in, used_part
from efx_verified.certifying.verification import verified
from efx_verified.model.envy import View, views
from efx_verified.model.instance import Instance
from efx_verified.reporting.explanation import explanation
from efx_verified.reporting.parking import parked_goods, why_parked
from efx_verified.reporting.replay import replay
from efx_verified.support import text
from efx_verified.support.runtime import progress

_TEMPLATES = Path(__file__).with_name("templates")
_MOST_LISTED = 2000
_MOST_MAPPED = 300
_MOST_DRAWN = 1500  # agents and goods together
_MOST_LINES = 5000
_MOST_REASONS = 40


def report(certificate: Mapping[str, Any] | str | os.PathLike[str]) -> str:
    """The page's HTML. The page verifies nothing, so a certificate that does not hold raises `InputError`."""
    import jinja2

    document = verified(certificate)
    progress.info("laying out the page")
    instance = embedded_instance(document)
    content = _allocation(instance, document) if "allocation" in document else _refutation(instance, document)
    loader, strict = jinja2.FileSystemLoader(_TEMPLATES), jinja2.StrictUndefined
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=strict, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"number": text.number, "plural": text.plural, "shorten": text.shorten}
    script = (_TEMPLATES / "stepper.js").read_text(encoding="utf-8")
    return environment.get_template(
        "allocation.html" if "allocation" in document else "refutation.html"
    ).render(
        claim=document["claim"],
        agents=list(map(text.visible, instance.agents)),
        goods=list(map(text.visible, instance.goods)),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **content,
    )


def _allocation(instance: Instance, document: dict[str, Any]) -> dict[str, Any]:
    bundles = instance.index_bundles(document["allocation"])
    holder = {good: agent for agent, bundle in enumerate(bundles) for good in bundle}
    shown, parked = (
        list(islice(views(instance, bundles), _MOST_LISTED)),
        dict(parked_goods(instance, bundles)),
    )
    drawing = _drawing(instance, instance.graph.vertices, range(len(instance.goods)), holder)
    construction = document.get("construction")
    return {
        "shares": [
            (view, sorted(bundles[view.agent]), explanation(instance, bundles, view)) for view in shown
        ],
        "unallocated": [good for good in range(len(instance.goods)) if good not in holder],
        "parked": parked,
        "reasons": [(good, why_parked(instance, bundles, good)) for good in islice(parked, _MOST_REASONS)],
        "heat": [_heat(view) for view in shown] if len(instance.agents) <= _MOST_MAPPED else None,
        "holder": holder,
        "drawing": drawing,
        "construction": construction,
        "steps": replay(instance, construction) if construction and drawing else [],
    }


def _heat(view: View) -> dict[int, tuple[Any, str]]:
    """Her value of each share, with its shade: "own", "envy", or "level0" to "level3"."""
    row = {
        other: (value, "envy" if value > view.own else f"level{min(3, int(Fraction(4 * value) / view.own))}")
        for other, value in view.others.items()
    }
    return row | {view.agent: (view.own, "own")}


def _refutation(instance: Instance, document: dict[str, Any]) -> dict[str, Any]:
    named_agents, named_goods = involved_in(document)
    agents, goods = instance.agent_names.indices(named_agents), set(instance.good_names.indices(named_goods))
    lemmas, steps = used_part(document["refutation"])
    values = {
        agent: [
            (good, instance.worth(agent, (good,))) for good in instance.graph.edges_at[agent] if good in goods
        ]
        for agent in agents[:_MOST_LISTED]
    }
    return {
        "blamed_agents": agents,
        "blamed_goods": sorted(goods),
        "values": values,
        "without_endpoints": [good for good in sorted(goods) if not instance.graph.edges[good]],
        "lemmas": [_lemma_in_words(instance, lemma) for lemma in lemmas[:_MOST_REASONS]],
        "lemma_count": len(lemmas),
        "step_count": len(steps),
        "drawing": _drawing(instance, agents, sorted(goods), {}),
        "holder": {},
        "parked": {},
    }


def _lemma_in_words(instance: Instance, lemma: dict[str, Any]) -> str:
    agent, other = text.shorten(lemma["agent"]), text.shorten(lemma["other"])
    high, low = (text.number(instance.value(lemma["agent"], lemma[part])) for part in ("bundle", "within"))
    holding = (
        f"nothing of hers beyond {text.braces(lemma['within'])}" if lemma["within"] else "none of her goods"
    )
    return (
        f"{other} cannot hold {text.braces(lemma['bundle'])} with {text.shorten(lemma['good'])} while "
        f"{agent} holds "
        f"{holding}: even without {text.shorten(lemma['good'])}, {agent} would see {high} there, against "
        f"at most {low}."
    )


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
