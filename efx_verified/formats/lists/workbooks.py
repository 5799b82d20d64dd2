"""Points out a workbook's other sheets where they list its goods or agents, and names the flags."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from efx_verified.formats.lists import bounds, sources
from efx_verified.formats.lists.matching import Directory, squeeze
from efx_verified.formats.lists.rosters import BOUND_OF, Roster
from efx_verified.formats.options import flag_with
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.workbook import sheet_names, workbook_sheet
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError
from efx_verified.support.text import joined, quote

_MOST_BYTES = 2 << 20  # a larger workbook is not read again for the sake of a hint
_MOST_SHEETS = 6


class Workbook:
    """The main file. `paths` are those of the side tables that flags name."""

    def __init__(self, data: bytes, file: str) -> None:
        self.data, self.file = data, file

    def _unused(self, paths: Collection[str]) -> list[str]:
        named = map(sources.split, paths)
        taken = {squeeze(sheet) for file, sheet in named if sheet and Path(file) == Path(self.file)}
        return [name for name in sheet_names(self.data) if squeeze(name) not in taken]

    def _sheets(self, paths: Collection[str] = ()) -> dict[str, Sheet]:
        found = {}
        names = self._unused(paths) if len(self.data) <= _MOST_BYTES else []
        for name in names[:_MOST_SHEETS] if len(names) > 1 else ():
            with suppress(InputError):
                found[name] = workbook_sheet(self.data, name, [])
        return found

    def remaining_sheet(self, paths: Collection[str]) -> str | None:
        """The one with the answers, if flags take all the others."""
        return left[0] if paths and len(left := self._unused(paths)) == 1 else None

    def unused_lists(
        self, top: Sequence[Sequence[str]], instance: Instance, nouns: Collection[str], paths: Collection[str]
    ) -> list[str]:
        """Doubts about the sides in `nouns`, which have no list or bound. The answers begin with `top`."""
        sheets = self._sheets(paths) if nouns else {}
        others = {name: sheet for name, sheet in sheets.items() if sheet.rows[:2] != top}
        return [
            f"CHECK: {what}, but is not used. To use it, say {flag}{_one_each(instance)}"
            for what, flag in _lists(others, self.file, instance, nouns)
        ]

    def advice_on_sheets(self, read: Callable[[Sheet], Instance]) -> str:
        """If no sheet was chosen: which has the answers, provided that the others are lists for only one."""
        found = []
        for name in self._sheets():
            sheets = self._sheets()  # afresh, since reading one may change it
            with suppress(InputError):
                instance = read(sheets.pop(name))
                if len(instance.agents) > 1 and (lists := [*_lists(sheets, self.file, instance, BOUND_OF)]):
                    whats, flags = zip(*lists, strict=True)
                    found.append(
                        f" It seems that {joined([f'the sheet {quote(name)} has the answers', *whats])}: "
                        f"say {flag_with('sheet', name)} {' '.join(flags)}{_one_each(instance)}"
                    )
        return found[0] if len(found) == 1 else ""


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


def _one_each(instance: Instance) -> str:
    """Places alone let someone take several of her choices."""
    is_form = instance.layout is not None and instance.layout["shape"] == "choices"
    is_open = not (instance.terms.loads or instance.terms.quotas)
    return "; if everyone takes one, add --load 1" * (is_form and is_open)
