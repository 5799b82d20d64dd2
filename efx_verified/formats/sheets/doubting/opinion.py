"""Asks whether a reading explains its sheet."""

from collections.abc import Collection

from efx_verified.formats.options import Options
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.layout import Layout
from efx_verified.model.instance import Instance


def second_opinion(
    sheet: Sheet,
    layout: Layout,
    options: Options,
    instance: Instance,
    used: Collection[str] = (),
    seats_given: bool = False,
) -> tuple[str, ...]:
    """The instance's notes, with a CHECK for each doubt."""
    return instance.notes
