"""An allocation as a short table, for a terminal or a notebook."""

from efx_verified import text
from efx_verified.model.instance import Bundles, Instance

_MOST_ROWS = 40


def allocation_rows(instance: Instance, bundles: Bundles) -> list[tuple[str, str, str]]:
    rows = [("Agent", "Value", "Goods")]
    for agent, bundle in enumerate(bundles[:_MOST_ROWS]):
        value, goods = (
            text.number(instance.worth(agent, bundle)),
            text.listing(instance.name_goods(bundle), 6),
        )
        rows.append((text.shorten(instance.agents[agent], 30), value, goods or "-"))
    if (more := len(bundles) - _MOST_ROWS) > 0:
        rows.append(("...", "", f"and {text.plural(more, 'more agent')}, all in the certificate"))
    return rows
