"""An allocation as a short table, for a terminal or a notebook."""

import html

from efx_verified.model.instance import Bundles, Instance
from efx_verified.support import text

MOST_ROWS = 40


def allocation_rows(instance: Instance, bundles: Bundles) -> list[tuple[str, str, str]]:
    rows = [("Agent", "Cost", "Chores") if instance.terms.chores else ("Agent", "Value", "Goods")]
    for agent, bundle in enumerate(bundles[:MOST_ROWS]):
        value, goods = (
            text.number(instance.worth(agent, bundle)),
            text.listing(instance.name_goods(bundle), 6),
        )
        rows.append((text.shorten(instance.agents[agent], 30), value, goods or "-"))
    if (more := len(bundles) - MOST_ROWS) > 0:
        rows.append(("...", "", f"and {text.plural(more, 'more agent')}, all in the certificate"))
    return rows


def notebook_html(heading: str, rows: list[tuple[str, str, str]]) -> str:
    cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in rows)
    table = "".join(f"<tr>{row}</tr>" for row in cells)
    content = f"<p><b>{html.escape(heading)}</b></p><table>{table}</table>"
    # The two classes keep MathJax from reading names with dollar signs as formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'
