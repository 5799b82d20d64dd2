"""Runs many cases in parallel, and records each in a file from which an interrupted run resumes."""

import hashlib
import json
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from efx_verified.research.parallel import run_tasks
from efx_verified.support.errors import ClusterError, InputError
from efx_verified.support.files import is_plain_or_new
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import inert

Record = dict[str, Any]
Case = TypeVar("Case")


def digest_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:24]


class ResultsFile:
    """One JSON line for each case. `is_whole` tells a record from a damaged line."""

    def __init__(
        self, path: str | os.PathLike[str], command: str, is_whole: Callable[[Record], bool]
    ) -> None:
        self._path, self._is_whole = Path(path), is_whole
        self.records: dict[str, Record] = {}
        header, place = f'{{"format": "efx-{command}/1"}}\n'.encode(), inert(str(path))
        try:
            if not is_plain_or_new(self._path):
                raise InputError("results are read back to resume, so name a plain file.", place)
            content = self._path.read_bytes() if self._path.exists() else b""
            if header.startswith(content):
                self._path.write_bytes(content := header)
            if not content.startswith(header):
                raise InputError(f"this is not a results file of {command}. Name another.", place)
            *lines, torn = content.removeprefix(header).split(b"\n")
            for number, line in enumerate(lines, start=2):
                self._read(line, f"{place}, line {number}")
            os.truncate(self._path, len(content) - len(torn))  # a line that a kill cut short
        except OSError as error:
            raise InputError(f"cannot be used: {error.strerror}.", place) from None

    def _read(self, line: bytes, place: str) -> None:
        try:
            if not self._is_whole(record := json.loads(line)):
                raise ValueError
            self.records[record["digest"]] = record
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise InputError("this line is damaged. Delete it, and its case will run again.", place) from None

    def append(self, record: Record) -> None:
        with self._path.open("a", encoding="utf-8", newline="") as file:
            file.write(json.dumps(record) + "\n")


class Where(NamedTuple):
    jobs: int | None
    scheduler: str | None
    time_limit: float | None


def run_cases(
    work: Callable[[tuple[str, Case]], Record],
    cases: Iterable[tuple[str, Case]],
    log: ResultsFile | None,
    where: Where,
    on_record: Callable[[Record], None],
    deadline: Deadline | None = None,
) -> str | None:
    """Each case comes with its digest. Every record is passed on, recorded ones too.

    Returns why a cluster stopped, if one did. An error from `on_record`, or the deadline, ends the tasks.
    """

    def open_cases() -> Iterator[tuple[str, Case]]:
        for digest, case in cases:
            if log is not None and digest in log.records:
                on_record(log.records[digest])
            else:
                yield digest, case

    waiting = open_cases()
    try:
        with closing(run_tasks(work, waiting, *where, deadline)) as records:
            for record in records:
                if log is not None:
                    log.append(record)
                on_record(record)
    except ClusterError as error:
        deque(waiting, maxlen=0)  # finds those that are in the log
        return str(error)
    return None
