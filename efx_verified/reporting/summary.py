"""An allocation as a short table, for a terminal or a notebook."""

import html
from collections.abc import Collection
from fractions import Fraction

from efx_verified.model.instance import Bundles, Instance
from efx_verified.support import text
from efx_verified.support.lots import merged

MOST_ROWS = 40
_MOST_GOODS = 6


def allocation_rows(instance: Instance, bundles: Bundles) -> list[tuple[str, ...]]:
    """Each share stands beside what all the goods together are worth to its holder."""
    value, goods = ("Cost", "Chores") if instance.terms.chores else ("Value", "Goods")
    rows: list[tuple[str, ...]] = [("Agent", value, "Out of", "Share", goods)]
    for agent, bundle in enumerate(bundles[:MOST_ROWS]):
        own, total = instance.worth(agent, bundle), instance.worth(agent, instance.graph.edges_at[agent])
        share = f"{round(Fraction(100 * own, total))}%" if total else "-"
        listed = _listed(instance, bundle, instance.terms.pins.get(agent, frozenset())) or "-"
        rows.append(
            (text.shorten(instance.agents[agent], 30), text.number(own), text.number(total), share, listed)
        )
    if (more := len(bundles) - MOST_ROWS) > 0:
        rows.append(("...", "", "", "", f"and {text.plural(more, 'more agent')}, all in the certificate"))
    return rows


def _listed(instance: Instance, bundle: Collection[int], pins: frozenset[int]) -> str:
    """Pinned and divisible goods come first, so that they are not cut off."""
    pinned = instance.name_goods(pins.intersection(bundle))
    goods = [*pinned, *merged(instance.name_goods(good for good in bundle if good not in pins))]
    shown = [
        text.listing([good]) + " (pinned)" * (k < len(pinned)) for k, good in enumerate(goods[:_MOST_GOODS])
    ]
    return ", ".join(shown) + f" and {len(goods) - len(shown):,} more" * (len(goods) > len(shown))


def notebook_html(heading: str, rows: list[tuple[str, ...]]) -> str:
    cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in rows)
    table = "".join(f"<tr>{row}</tr>" for row in cells)
    content = f"<p><b>{html.escape(heading)}</b></p><table>{table}</table>"
    # The two classes keep MathJax from reading names with dollar signs as formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'
