"""Where side tables come from: FILE or FILE#SHEET, or a mapping or a frame in Python."""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from efx_verified.formats.options import Options, fold
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.workbook import any_sheet
from efx_verified.model.names import clean_name, expect_object
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import is_file, is_folder, read_bytes, source_name
from efx_verified.support.text import quote

_TOP_ROWS = 12  # a header is sought among these
_OF_ANY_ROW = ("ignore", "values", "header")


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def split(path: str | os.PathLike[str]) -> tuple[str, str | None]:
    """The file and the sheet of FILE#SHEET, unless a file has that very name. Both may hold a #."""
    text = os.fspath(path)
    if "#" in text and not (is_file(text) or is_folder(text)):
        for mark in reversed(list(re.finditer("#", text))):
            file = text[: mark.start()]
            if is_file(file):
                return file, text[mark.end() :]
    return text, None


def exists(path: str | os.PathLike[str]) -> bool:
    return is_file(file := split(path)[0]) or is_folder(file)


def with_sheet_of(path: str | os.PathLike[str], options: Options) -> tuple[str, Options]:
    """For the main file, where FILE#SHEET is short for --sheet."""
    file, sheet = split(path)
    if sheet is not None and options.sheet is not None and sheet.casefold() != str(options.sheet).casefold():
        raise InputError(
            f"--sheet names another sheet, {quote(str(options.sheet))}. Drop one.", source_name(path)
        )
    return file, options if sheet is None else replace(options, sheet=sheet)


class Source(NamedTuple):
    name: str
    sheet: Sheet
    roles: Mapping[str, str]  # by folded heading or address
    taken: Collection[str] = ()  # headings that --role would apply to the main sheet


class Sources:
    """Each file is read once. `--role` speaks of one as FILE:HEADING, or by a heading that only it has."""

    def __init__(self, paths: Iterable[str] = ()) -> None:
        self.paths = list(dict.fromkeys(paths))
        self.notes: list[str] = []
        self._sheets: dict[str, Sheet] = {}
        self._roles: dict[str, dict[str, str]] = {path: {} for path in self.paths}
        self._main: Collection[str] = ()

    def _sheet(self, path: str) -> Sheet:
        if path not in self._sheets:
            (file, sheet), notes = split(path), list[str]()
            with located(source_name(path)):
                self._sheets[path] = any_sheet(read_bytes(file), notes, sheet, f"{source_name(file)}#SHEET")
            self.notes += (f"{source_name(path)}: {note}" for note in notes if sheet is None)
        return self._sheets[path]

    def open(self, given: Any) -> Source:
        if not is_path(given):
            sheet = Sheet(enumerate(_rows_of(given), start=1))
            sheet.has_own_header = True
            return Source("the list", sheet, {})
        path = os.fspath(given)
        return Source(source_name(path), self._sheet(path), self._roles.get(path, {}), self._main)

    def _with_heading(self, heading: str) -> list[str]:
        def has_it(row: Sequence[str]) -> bool:
            return fold(heading) in map(fold, row) and not any(map(str.isdecimal, row))

        return [path for path in self.paths if any(map(has_it, self._sheet(path).rows[:_TOP_ROWS]))]

    def share_out(
        self, options: Options, main: Sequence[Sequence[str]], grouping: Collection[str]
    ) -> Options:
        """Keeps the side files' roles, and returns the options for the main file, which has these rows.

        A line of the main sheet that a quota is `grouping` by holds no values.
        """
        if not self.paths and not grouping:
            return options
        filled = [sum(map(bool, row[1:])) for row in main[:_TOP_ROWS]]
        top = main[: filled.index(max(filled)) + 1] if filled else []
        titles = {fold(cell) for row in top for cell in row}
        self._main = titles | set(map(fold, {cell for row in main for cell in row[:1]}))
        kept = {}
        for heading, role in options.roles.items():
            owners = [path for path in self.paths if heading.startswith(f"{path}:")]
            own = heading.removeprefix(f"{owners[0]}:") if owners else heading
            # A pupil may be called Max, but her row has no use for the roles of a column headed so.
            if not owners and fold(own) not in (self._main if role in _OF_ANY_ROW else titles):
                owners = self._with_heading(own)
            for path in owners:
                self._roles[path][fold(own)] = role
            if not owners:
                kept[heading] = role
        unstated = set(self._main).difference(map(fold, kept))
        kept |= {heading: "ignore" for heading in grouping if fold(heading) in unstated}
        return options if kept == options.roles else replace(options, role=kept or None)


def _rows_of(given: Any) -> list[list[str]]:
    """From `{name: {heading: value}}`, or a frame whose index or one of whose columns has the names."""
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        frame = given if given.index.name is None and given.index.dtype.kind == "i" else given.reset_index()
        rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        return [list(map(str, frame.columns)), *([*map(_text, row)] for row in rows)]
    entries = {
        clean_name(name): expect_object(row, "headings and their values")
        for name, row in expect_object(given, "names and their columns, or a path").items()
    }
    titles = list(dict.fromkeys(title for row in entries.values() for title in row))
    return [
        ["name", *map(str, titles)],
        *([name, *(_text(row.get(title)) for title in titles)] for name, row in entries.items()),
    ]


def _text(value: object) -> str:
    return "" if value is None else str(value).removesuffix(".0" * isinstance(value, float))
