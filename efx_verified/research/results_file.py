"""A campaign's results, one JSON line each, from which an interrupted campaign resumes."""

import json
import os
from pathlib import Path
from typing import Any

from efx_verified.support.errors import InputError
from efx_verified.support.files import descriptor_behind
from efx_verified.support.text import inert

_HEADER = b'{"format": "efx-crosscheck/1"}\n'


class ResultsFile:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self.records: dict[str, dict[str, Any]] = {}
        try:
            if descriptor_behind(self._path) is not None or (
                self._path.exists() and not self._path.is_file()
            ):
                raise InputError("results are read back to resume, so name a plain file.", inert(str(path)))
            content = self._path.read_bytes() if self._path.exists() else b""
            if _HEADER.startswith(content):
                self._path.write_bytes(content := _HEADER)
            if not content.startswith(_HEADER):
                raise InputError("this is not a results file of crosscheck. Name another.", inert(str(path)))
            *lines, torn = content.removeprefix(_HEADER).split(b"\n")
            for number, line in enumerate(lines, start=2):
                self._read(line, f"{inert(str(path))}, line {number}")
            os.truncate(self._path, len(content) - len(torn))  # a line that a kill cut short
        except OSError as error:
            raise InputError(f"cannot be used: {error.strerror}.", inert(str(path))) from None

    def _read(self, line: bytes, place: str) -> None:
        try:
            record = json.loads(line)
            if {"case", "disagreements", "undecided", "constructions", "shrunk"} - record.keys():
                raise ValueError
            self.records[record["digest"]] = record
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise InputError("this line is damaged. Delete it, and its case will run again.", place) from None

    def append(self, record: dict[str, Any]) -> None:
        with self._path.open("a", encoding="utf-8", newline="") as file:
            file.write(json.dumps(record) + "\n")
