"""From a job to its instance: what each file is for, what the files say, the kind, and her limits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar

from efx_verified.app.job import Job
from efx_verified.app.limits import keywords
from efx_verified.formats.lists.flags import TermFlags
from efx_verified.formats.lists.sources import with_sheet_of
from efx_verified.formats.loading import instance_in
from efx_verified.formats.options import Options
from efx_verified.formats.sheets.grids.parsed import remembering
from efx_verified.formats.sheets.inferring.meaning import are_housework
from efx_verified.formats.sorting import BALLOTS, UNDECIDED, Part, ballots_among, sorted_out
from efx_verified.model.instance import Instance
from efx_verified.reporting.kinds import KINDS, kind_of, nouns_of
from efx_verified.reporting.words import Nouns
from efx_verified.support.errors import InputError
from efx_verified.support.files import holding, read_bytes
from efx_verified.support.text import joined, quote

T = TypeVar("T")
_KEYWORD_OF = {"things": "good_list", "people": "agent_list", "conflicts": "conflicts", "promises": "pins"}
_HOUSEWORK = "the names sound like housework"


class Memory:
    """What one request has read serves the next, for as long as that brings the same files."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.parsed: dict[Any, Any] = {}
        self._latest: dict[str, tuple[object, Any]] = {}

    def turn_to(self, files: dict[str, bytes]) -> None:
        if list(files.items()) != list(self.files.items()):
            if not self.files.items() <= files.items():
                self.parsed.clear()
            self.files, self._latest = files, {}

    def latest(self, name: str, key: object, make: Callable[[], T]) -> T:
        if name not in self._latest or self._latest[name][0] != key:
            self._latest[name] = key, make()
        found: T = self._latest[name][1]
        return found


class Problem:
    def __init__(self, job: Job, parts: list[Part], memory: Memory) -> None:
        self.job, self.parts, self._memory = job, parts, memory

    def paths(self, use: str) -> list[str]:
        return [part.path for part in self.parts if part.use == use]

    @cached_property
    def answers(self) -> str:
        """The path that holds the values."""
        found = self.paths("answers") + [BALLOTS] * bool(self.paths("ballot"))
        if len(found) > 1:
            raise InputError(f"the answers can come from only one of {joined([*map(quote, found)])}.")
        if not found:
            raise InputError("there are no answers yet. Bring them in step 1, or choose “Ask people” there.")
        return found[0]

    def source(self, cells: str | None = None) -> tuple[str, Options]:
        given: dict[str, Any] = {**self.job.reading, "role": self.job.roles or None}
        if "columns" in given:
            given["columns"] = given["columns"].split(",")
        options = Options(**given)
        return with_sheet_of(self.answers, replace(options, cells=cells) if cells else options)

    def flags(self, more: dict[str, Any]) -> TermFlags:
        given = {name: paths for use, name in _KEYWORD_OF.items() if (paths := self.paths(use))}
        joined_up: dict[str, Any] = {name: [*paths, *more.get(name, ())] for name, paths in given.items()}
        return TermFlags(**more)._replace(**joined_up)

    def _read(self, slot: str, cells: str | None, more: dict[str, Any]) -> Instance:
        (file, options), flags, ignore = self.source(cells), self.flags(more), self.job.ignore_constraints
        read = partial(instance_in, partial(read_bytes, file), file, options, flags, ignore)
        return self._memory.latest(slot, (file, options, flags, ignore), read)

    @cached_property
    def proposal(self) -> tuple[str, str]:
        """The kind that the files suggest, and why."""
        found = self._read("as read", None, {})
        is_open = found.layout and not found.terms and "cells" not in self.job.reading
        if is_open and are_housework(found.goods):
            return "chores", _HOUSEWORK
        return kind_of(found)

    @property
    def kind(self) -> str:
        return self.job.kind or self.proposal[0]

    @property
    def cells(self) -> str | None:
        """What the numbers must be for this kind, if they were read otherwise."""
        found = self._read("as read", None, {})
        if found.terms.chores == (self.kind == "chores") or (found.terms.chores and not found.layout):
            return None
        return "values" if found.terms.chores else "costs"

    @cached_property
    def base(self) -> Instance:
        """What the files say."""
        return self._named(self._read("base" if self.cells else "as read", self.cells, {}))

    @cached_property
    def instance(self) -> Instance:
        more = keywords(self.job, self.kind, self.base)
        return self._named(self._read("whole", self.cells, more)) if more else self.base

    @cached_property
    def noun(self) -> Nouns:
        try:
            noun = nouns_of(self.kind, self._read("as read", None, {}))
        except InputError:
            noun = KINDS[self.job.kind].noun if self.job.kind else Nouns("thing", "place", "person")
        return noun._replace(good=self.job.good_word or noun.good, agent=self.job.agent_word or noun.agent)

    def _named(self, instance: Instance) -> Instance:
        instance.nouns = self.noun
        return instance

    def doubts_about(self, instance: Instance) -> list[str]:
        if self.job.kind or self.proposal[1] != _HOUSEWORK:
            return instance.doubts
        settle = "If more is better, say --cells values; to confirm it, --cells costs"
        return [f"the numbers are read as costs, since {_HOUSEWORK}. {settle}", *instance.doubts]

    def require_all_decided(self) -> None:
        if undecided := self.paths(UNDECIDED):
            raise InputError(f"say in step 1 what {joined([*map(quote, undecided)])} is for.")
        if len(earlier := self.paths("earlier")) > 1:
            raise InputError(f"only one of {joined([*map(quote, earlier)])} can be the earlier result.")


@contextmanager
def problem_of(job: Job, memory: Memory) -> Iterator[Problem]:
    """Meanwhile no file of this machine can be read, whatever path a request names."""
    memory.turn_to(job.files)
    with remembering(memory.parsed), holding(files := memory.files | job.certificates):
        parts = memory.latest("parts", job.uses, lambda: sorted_out([*job.files], job.uses))
        files |= ballots_among(parts)
        yield Problem(job, parts, memory)
