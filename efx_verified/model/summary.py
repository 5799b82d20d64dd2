"""An allocation as a short table, for a terminal or a notebook."""

from itertools import islice

from efx_verified import text
from efx_verified.model.instance import Instance

_MOST_ROWS = 40


def allocation_rows(instance: Instance, allocation: dict[str, list[str]]) -> list[tuple[str, str, str]]:
    rows = [("Agent", "Value", "Goods")]
    for agent, goods in islice(allocation.items(), _MOST_ROWS):
        value = text.number(instance.value(agent, goods))
        rows.append((text.shorten(agent, 30), value, text.listing(goods, 6) or "-"))
    if (more := len(allocation) - _MOST_ROWS) > 0:
        rows.append(("...", "", f"and {text.plural(more, 'more agent')}, all in the certificate"))
    return rows
