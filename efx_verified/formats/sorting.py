"""Says what each of several files, or each sheet of a workbook, is for. The readers are tried on them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from efx_verified.formats.ballots import is_ballot
from efx_verified.formats.lists import words
from efx_verified.formats.lists.matching import OTHERWISE, Directory
from efx_verified.formats.lists.rosters import Roster
from efx_verified.formats.lists.sources import Source, Sources, split
from efx_verified.formats.lists.table import Table
from efx_verified.formats.loading import load
from efx_verified.formats.sheets.grids.workbook import sheet_names
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError
from efx_verified.support.files import holding, read_bytes
from efx_verified.support.text import quote

USES = ("answers", "things", "people", "conflicts", "promises", "ballot", "earlier", "unused")
UNDECIDED = ""
BALLOTS = "ballots"  # the folder that they are read from
_LISTS = {"good": "things", "agent": "people"}
_NAMED = {
    "conflicts": r"conflicts?|cois?|veto(es)?",
    "promises": r"pins?|pinned|promise[sd]?|fixed",
    "earlier": r"allocations?|assignments?|results?",
}
_OUR_RESULT = re.compile(
    rb'(\xef\xbb\xbf)?(agent,(good|chore)(,pinned)?\r?\n|\s*\{\s*"format":\s*"efx-certif)'
)
_OUR_SHEETS = ("By person", "Summary")


class Part(NamedTuple):
    path: str  # FILE or FILE#SHEET
    use: str
    why: str = ""  # where it is unused or undecided
    is_outdated: bool = False


class _Candidate:
    def __init__(self, path: str) -> None:
        self.path, (self.file, self.sheet) = path, split(path)

    @cached_property
    def bids(self) -> Instance | None:
        """A doubt that one choice would settle must not hide the answers."""
        for lenience in ({}, {"negative": "zero", "decimal": "point"}, {"cells": "values"}):
            with suppress(InputError):
                found = load(self.path, **lenience)  # type: ignore[arg-type]
                return found if min(len(found.agents), len(found.goods)) > 1 else None
        return None

    @cached_property
    def source(self) -> Source | str:
        """Its table, or why it has none."""
        try:
            return Sources([self.path]).open(self.path)
        except InputError as error:
            return error.cause

    @property
    def top(self) -> Sequence[str]:
        return () if isinstance(self.source, str) else next(iter(self.source.sheet.rows), ())

    @cached_property
    def named_use(self) -> str | None:
        said = re.findall("[a-z]+", (self.sheet or self.file).lower())
        for use, pattern in _NAMED.items():
            if any(re.fullmatch(pattern, word) for word in said):
                return use
        return "conflicts" if any(map(words.heads_conflicts, self.top)) and not self.bids else None

    def size(self) -> int:
        if self.bids:
            return sum(len(valuation.valued_goods()) for valuation in self.bids.valuations)
        return 0 if isinstance(self.source, str) else len(self.source.sheet.rows) * (len(self.top) - 1)

    def is_like(self, other: "_Candidate") -> bool:
        """Whether both are answers to one question."""
        if not (self.bids and other.bids) or self.named_use != other.named_use:
            return False
        shapes = {(bids.layout or {}).get("shape") for bids in (self.bids, other.bids)}
        is_laid_out_alike = len(shapes) == 1 and (shapes != {"choices"} or _overlap(self.top, other.top))
        return is_laid_out_alike and _overlap(self.bids.goods, other.bids.goods)

    def beside(self, bids: Instance) -> Part:
        if isinstance(self.source, str):
            return Part(self.path, "unused", self.source)
        sides = {noun: Directory.of(bids, noun) for noun in _LISTS}
        table = Table(self.source, "pairs", list(sides.values()), [])
        known = {noun: _known_share(table, side) for noun, side in sides.items()}
        has_pairs = min(known.values()) >= 0.5
        if self.named_use and (has_pairs or not table.rows or self.named_use == "conflicts"):
            return Part(self.path, self.named_use)
        lists = [
            (merit, _LISTS[noun])
            for noun, side in sides.items()
            if (merit := _merit_as_list(self.source, side, has_pairs))
        ]
        if lists:
            return Part(self.path, max(lists)[1])
        if has_pairs:
            return Part(
                self.path, UNDECIDED, "it has pairs of an agent and a good, and does not say what for"
            )
        if max(known.values()) >= 0.5:  # its reader will say what is wrong with it
            return Part(self.path, _LISTS[max(known, key=known.__getitem__)])
        return Part(self.path, "unused", "few or none of its names are in the answers")


def _overlap(ours: Sequence[str], theirs: Sequence[str]) -> bool:
    return 2 * len({*ours} & {*theirs}) > max(len({*ours}), len({*theirs}))


def _known_share(table: Table, side: Directory) -> float:
    """Of the rows that have one of these names in some column."""
    counts = (len(table.matches(key, side)) for key in table.keys())  # noqa: SIM118
    return max(counts, default=0) / max(1, len(table.sample))


def _merit_as_list(source: Source, side: Directory, has_pairs: bool) -> tuple[bool, bool, float] | None:
    with suppress(InputError):
        roster = Roster(source, "list", side, [], ())
        table, entries = roster.table, roster.entries
        known = len(entries.rows) - len(entries.new)
        has_bounds = roster.bound_columns(is_wanted=False) is not None
        is_of_pairs = has_pairs and (len(table.columns) <= 2 or known < 0.8 * len(side.names))
        if 2 * known >= min(len(entries.rows), len(side.names)) and (has_bounds or not is_of_pairs):
            is_by_name = any(match.how != OTHERWISE for match in table.matches(entries.key, side))
            is_no_count = words.bound_in(table.titles[entries.key[0]]) in (None, "fact")
            return is_no_count, is_by_name, known / len(side.names)
    return None


def _parts_of(file: str) -> Iterator[Part]:
    data, sheets = read_bytes(file), []
    with suppress(InputError):
        sheets = sheet_names(data)
    if is_ballot(data):
        yield Part(file, "ballot")
    elif _OUR_RESULT.match(data):
        yield Part(file, "earlier")
    elif sheets and (sheets[0], sheets[-1]) == _OUR_SHEETS:
        yield Part(f"{file}#{sheets[0]}", "earlier")
    elif len(sheets) > 1:
        yield from (Part(f"{file}#{sheet}", UNDECIDED) for sheet in sheets)
    else:
        yield Part(file, UNDECIDED)


def ballots_among(parts: Sequence[Part]) -> dict[str, bytes]:
    """As the files of one folder."""
    return {
        f"{BALLOTS}/{part.path}": read_bytes(split(part.path)[0]) for part in parts if part.use == "ballot"
    }


def sorted_out(files: Sequence[str], chosen: Mapping[str, str]) -> list[Part]:
    """`files` stand in the order in which they came. Some parts have a use that their owner has `chosen`."""
    found = (part for file in files for part in _parts_of(file))
    parts = {p.path: p._replace(use=chosen.get(p.path, p.use)) for p in found}
    rest = [_Candidate(path) for path, part in parts.items() if part.use == UNDECIDED]
    answers = next((_Candidate(path) for path, part in parts.items() if part.use == "answers"), None)
    bids = None
    if ballots := ballots_among([*parts.values()]):
        with holding(ballots), suppress(InputError):
            bids = load(BALLOTS)
    elif answers is None and rest:
        rest.remove(answers := _likeliest(rest))
        is_bare_list = len(answers.top) == 1 and answers.top[0][:1].isalnum() and not (rest or answers.bids)
        parts[answers.path] = Part(answers.path, "things" if is_bare_list else "answers")
    bids = bids or (answers.bids if answers and rest else None)
    for other in rest:
        if answers and other.is_like(answers):
            parts[other.path] = _second_answers(other, answers)
        elif bids:
            parts[other.path] = other.beside(bids)
        else:
            parts[other.path] = Part(other.path, UNDECIDED, "that shows only once the answers can be read")
    return _without_old_sheets([*parts.values()], rest, answers)


def _likeliest(candidates: list[_Candidate]) -> _Candidate:
    """The one that explains most of the others, in its latest version."""

    def merit(one: _Candidate) -> tuple[bool, int, int]:
        others = (other for other in candidates if other is not one and not other.is_like(one))
        explained = sum(other.beside(one.bids).use != "unused" for other in others) if one.bids else 0
        return one.named_use not in ("conflicts", "promises"), explained, one.size()

    best = max(candidates, key=merit) if len(candidates) > 1 else candidates[0]
    return [one for one in candidates if one is best or _is_version(one, best)][-1]


def _is_version(one: _Candidate, other: _Candidate) -> bool:
    is_like = one.file != other.file and one.is_like(other)
    return bool(is_like and one.bids and other.bids and _overlap(one.bids.agents, other.bids.agents))


def _second_answers(other: _Candidate, answers: _Candidate) -> Part:
    if _is_version(other, answers):
        return Part(other.path, "unused", f"{quote(answers.file)} takes its place", True)
    return Part(other.path, UNDECIDED, "it holds answers too, and only one table of those can be used")


def _without_old_sheets(parts: list[Part], rest: list[_Candidate], answers: _Candidate | None) -> list[Part]:
    """A workbook that replaces the answers of another also replaces its sheets of the same use."""
    if answers is None:
        return parts
    old = {other.file for other in rest if _is_version(other, answers)}
    renewed = {part.use for part in parts if split(part.path)[0] == answers.file} - {"unused", UNDECIDED}
    stale = {other.path for other in rest if other.file in old}
    why = f"{quote(answers.file)} takes its place"
    return [Part(p.path, "unused", why, True) if p.path in stale and p.use in renewed else p for p in parts]
