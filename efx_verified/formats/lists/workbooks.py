"""Points out a workbook's other sheets where they list its goods or agents, and names the flags."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress

from efx_verified.formats.lists import bounds, sources
from efx_verified.formats.lists.matching import Directory
from efx_verified.formats.lists.rosters import BOUND_OF, Roster
from efx_verified.formats.options import flag_with
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.workbook import sheet_names, workbook_sheet
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError
from efx_verified.support.text import joined, quote

MOST_BYTES = 2 << 20  # a larger workbook is not read again for the sake of a hint
_MOST_SHEETS = 6


def _sheets(data: bytes) -> dict[str, Sheet]:
    found = {}
    names = sheet_names(data) if len(data) <= MOST_BYTES else []
    for name in names[:_MOST_SHEETS] if len(names) > 1 else ():
        with suppress(InputError):
            found[name] = workbook_sheet(data, name, [])
    return found


def _lists(
    sheets: dict[str, Sheet], file: str, instance: Instance, nouns: Collection[str]
) -> Iterator[tuple[str, str]]:
    """What each sheet that is a list has, and the flag that takes it."""
    for name, sheet in sheets.items():
        for noun in nouns:
            side, role = Directory.of(instance, noun), BOUND_OF[noun]
            with suppress(InputError):
                roster = Roster(sources.Source(name, sheet, {}), "list", side, [], ())
                if 2 * (len(roster.entries.rows) - len(roster.entries.new)) < len(side.names):
                    continue
                what, counts = (
                    "places" if noun == "good" else "loads",
                    bounds.numeric(roster.table, roster.entries.free),
                )
                if roster.bound_columns(is_wanted=False):
                    yield (
                        f"the sheet {quote(name)} has the {what}",
                        flag_with(f"{noun}_list", f"{file}#{name}"),
                    )
                elif len(counts) == 1 and counts[0] in roster.unexplained():
                    yield f"the sheet {quote(name)} may have the {what}", flag_with(role, f"{file}#{name}")
                elif roster.entries.new:
                    yield (
                        f"the sheet {quote(name)} lists more {noun}s",
                        flag_with(f"{noun}_list", f"{file}#{name}"),
                    )


def unused_lists(
    data: bytes, file: str, main: Sheet, instance: Instance, nouns: Collection[str]
) -> list[str]:
    """Doubts about the sides in `nouns`, for which no list or bound was given."""
    others = (
        {name: sheet for name, sheet in _sheets(data).items() if sheet.rows[:2] != main.rows[:2]}
        if nouns
        else {}
    )
    return [
        f"CHECK: {what}, but is not used. To use it, say {flag}"
        for what, flag in _lists(others, file, instance, nouns)
    ]


def advice_on_sheets(data: bytes, file: str, read: Callable[[Sheet], Instance]) -> str:
    """If no sheet was chosen: which has the answers, provided that the others are lists for only one."""
    found = []
    for name in _sheets(data):
        sheets = _sheets(data)  # afresh, since reading one may change it
        with suppress(InputError):
            instance = read(sheets.pop(name))
            if len(instance.agents) > 1 and (lists := list(_lists(sheets, file, instance, BOUND_OF))):
                whats, flags = zip(*lists, strict=True)
                found.append(
                    f" It seems that {joined([f'the sheet {quote(name)} has the answers', *whats])}: "
                    f"say {flag_with('sheet', name)} {' '.join(flags)}"
                )
    return found[0] if len(found) == 1 else ""
