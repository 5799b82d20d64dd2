"""A `.hyperedges` file has one good on each line, as the names of its endpoints."""

import csv
import re
from collections import Counter
from unicodedata import normalize

from efx_verified.model.names import clean_name
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

_COMMENT = re.compile(r'("[^"]*")|(?:^|\s)#.*|^%.*')
_QUOTED = re.compile(r'"[^"]*"')
_MARKS = {",": "commas", ";": "semicolons", "|": "bars", "\t": "tabs"}


def endpoints_in(lines: dict[int, str], notes: list[str]) -> list[list[str]]:
    """Of each good. The lines come with their numbers."""
    kept = {n: bare for n, line in lines.items() if (bare := _COMMENT.sub(r"\1", line).strip())}
    if not kept:
        raise InputError("there is no good in it. Write one on each line, as the names of its endpoints.")
    kept = {number: re.sub(r'("[^"]*")|\s*([,;|])\s*', r"\1\2", line) for number, line in kept.items()}
    unquoted = {number: _QUOTED.sub("", line) for number, line in kept.items()}
    mark = next((mark for mark in _MARKS if any(mark in line for line in unquoted.values())), " ")
    rows = {}
    for number, line in kept.items():
        with located(f"line {number}"):
            rows[number] = _names(line, unquoted[number], mark)
    if mark != " ":
        _refuse_mixed(rows, unquoted, mark)
    edges = list(rows.values())
    notes.append(f"one good on each line, with its endpoints apart by {_MARKS.get(mark, 'spaces')}")
    notes += _doubts(edges)
    return edges


def _names(line: str, unquoted: str, mark: str) -> list[str]:
    if '"' in unquoted:
        raise InputError("a quotation mark is not closed.")
    if stray := re.search(r"[][{}]|^\(|[,;|\t]", unquoted.replace(mark, " ")):
        raise InputError(
            f"{quote(stray[0])} may or may not be part of a name. Write only the names, all kept apart "
            "in one way, and put a name with such a character in double quotes."
        )
    if mark == " ":
        line = re.sub(r'("[^"]*")|\s+', lambda match: match[1] or " ", line)
    try:
        fields = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"it cannot be read: {error}.") from None
    names = [clean_name(field) if field.strip() else "" for field in fields]
    while names and not names[-1]:  # a spreadsheet pads its short rows
        names.pop()
    if not names or not all(names):
        raise InputError("an endpoint has no name.")
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"it names {quote(repeated[0])} twice. For another copy of a good, repeat its line.")
    return names


def _refuse_mixed(rows: dict[int, list[str]], unquoted: dict[int, str], mark: str) -> None:
    """A space is part of a name here, unless it looks as if it was meant to keep names apart."""
    known = {name for row in rows.values() for name in row}
    beside_others = {name for row in rows.values() if len(row) > 1 for name in row}
    for number, row in rows.items():
        for name in row:
            words = name.split()
            is_doubtful = name not in beside_others or known.issuperset(words)
            if len(words) > 1 and is_doubtful and name in normalize("NFC", unquoted[number]):
                raise InputError(
                    f"{quote(name)} could be one name or several. Keep names apart by {_MARKS[mark]} "
                    "throughout, or put this one in double quotes.",
                    f"line {number}",
                )


def _doubts(edges: list[list[str]]) -> list[str]:
    doubts, later = [], {name for edge in edges[1:] for name in edge}
    if sorted(edges[0]) == sorted(map(str, (len(later), len(edges) - 1))):
        doubts.append(
            "the first line is read as a good, but may count the agents and goods. If so, delete it"
        )
    elif later and later.isdisjoint(edges[0]):
        doubts.append(
            "the first line is read as a good, but its names come nowhere else. If it is a heading, delete it"
        )
    if odd := [name for edge in edges for name in edge if re.fullmatch(r"\d*\.\d+|.*:\d*", name)]:
        doubts.append(f"{quote(odd[0])} is read as an agent's name. A line has no label, weight or count")
    return [f"CHECK: {doubt}" for doubt in doubts]
