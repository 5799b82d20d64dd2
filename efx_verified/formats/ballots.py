"""A folder of the files that a ballot page gives out. docs/handing-on.md describes one."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from efx_verified.formats.decoding import decode
from efx_verified.formats.json_file import parse_json
from efx_verified.formats.lists.matching import squeeze
from efx_verified.formats.terms import Read
from efx_verified.model.instance import Instance
from efx_verified.model.names import Names, clean_name, expect_list, expect_object
from efx_verified.model.parsing import parse_short_form
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import inert, listing, plural, quote

FORMAT = "efx-ballot/1"
MOST_POINTS = 1_000_000
_MARK = re.compile(rb'"format"\s*:\s*"efx-ballot/')
_MOST_NAMED = 300


class _Question(NamedTuple):
    list: str  # a digest of all that the page showed
    items: tuple[str, ...]
    kind: str  # "points" or "ranks"
    size: int  # the budget, or the number of choices


class _Ballot(NamedTuple):
    question: _Question
    name: str
    values: dict[str, int]


def is_ballot(data: bytes) -> bool:
    """By its content, since mail may change a file's name."""
    start = data[:2000].replace(b"\0", b"")
    return bool(_MARK.search(start)) and start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


def read_ballots(files: Mapping[str, bytes], notes: list[str]) -> Read:
    if not any(map(is_ballot, files.values())):
        raise InputError(
            "cannot be read: it is a folder with no ballots. Name a file, or a folder of ballots."
        )
    ballots, strays = {}, []
    for file, data in files.items():
        if is_ballot(data) or _is_meant_as_one(file, data):
            with located(inert(file)):
                ballots[file] = _ballot(parse_json(decode(data, None, [])))
        elif b'id="efx-ballot"' not in data:  # the page itself may lie there
            strays.append(file)
    question, people = _common_question(ballots), _one_each(ballots, notes)
    names = listing([ballot.name for ballot in people], _MOST_NAMED)
    notes.append(f"{plural(len(people), 'ballot')}, from {names}")
    if question.kind == "ranks":
        notes.append(f"a first choice is worth {question.size}, and each later one 1 less")
    if strays:
        notes.append(
            f"CHECK: {plural(len(strays), 'file')} in the folder left out, as no ballot ({listing(strays)}). "
            "If one should count, ask for the file that the ballot page gave"
        )
    bids = Instance(parse_short_form({ballot.name: ballot.values for ballot in people}, list(question.items)))
    return Read(bids, has_fixed_goods=True, is_ranked=question.kind == "ranks")


def _is_meant_as_one(file: str, data: bytes) -> bool:
    """A damaged ballot must not pass for another kind of file."""
    return file.lower().endswith(".json") and not re.search(rb'"efx-(certificate|instance|job)/', data[:200])


def _ballot(document: Any) -> _Ballot:
    fields = expect_object(document, "the fields of a ballot")
    if (stated := fields.get("format")) != FORMAT:
        is_later = str(stated).startswith("efx-ballot/")
        raise InputError(
            "a later release made this ballot." if is_later else "this is no ballot. Move it away."
        )
    kind, size_field, answer_field = (
        ("points", "budget", "points") if "budget" in fields else ("ranks", "choices", "ranking")
    )
    if fields.keys() != (expected := {"format", "list", "items", "name", size_field, answer_field}):
        raise InputError(
            f"its fields are not those of a ballot: {listing(sorted(fields.keys() ^ expected))}."
        )
    with located('"items"'):
        items = Names("item", expect_list(fields["items"], "items"))
    with located('"name"'):
        name = clean_name(fields["name"])
    with located(f'"{size_field}"'):
        size = _whole(fields[size_field])
    with located(f'"{answer_field}"'):
        values = (_points if kind == "points" else _ranks)(fields[answer_field], items, size)
    return _Ballot(_Question(str(fields["list"]), tuple(items.names), kind, size), name, values)


def _whole(raw: object) -> int:
    if type(raw) is not int or not 0 <= raw <= MOST_POINTS:
        raise InputError(f"expected a whole number from 0 to {MOST_POINTS:,}.")
    return raw


def _points(raw: Any, items: Names, budget: int) -> dict[str, int]:
    given, values = expect_object(raw, "items and their points"), {}
    for index, points in zip(items.indices(given), given.values(), strict=True):
        with located(quote(items.names[index])):
            values[items.names[index]] = _whole(points)
    if (spent := sum(values.values())) != budget:
        raise InputError(f"they add up to {spent:,}, not {budget:,}. Ask for a new ballot.")
    return {item: points for item, points in values.items() if points}


def _ranks(raw: Any, items: Names, choices: int) -> dict[str, int]:
    ranking = items.indices(expect_list(raw, "items"))
    if not 0 < len(ranking) <= choices:
        raise InputError(f"expected 1 to {choices:,} items, found {len(ranking):,}. Ask for a new ballot.")
    return {items.names[index]: choices - position for position, index in enumerate(ranking)}


def _common_question(ballots: Mapping[str, _Ballot]) -> _Question:
    files = defaultdict(list)
    for file, ballot in ballots.items():
        files[ballot.question].append(file)
    usual, *others = sorted(files, key=lambda question: -len(files[question]))
    if others:
        changed = sorted(set(usual.items) ^ set(others[0].items))
        how = f"differ in {listing(changed, 4)}" if changed else "differ in their words, order or rules"
        raise InputError(
            f"{listing(files[others[0]], 4)} was made for another list than {listing(files[usual], 4)}: the "
            f"two lists {how}. Have everyone fill in the same ballot."
        )
    return usual


def _one_each(ballots: Mapping[str, _Ballot], notes: list[str]) -> list[_Ballot]:
    first: dict[str, str] = {}
    for file, ballot in ballots.items():
        if (earlier := first.setdefault(squeeze(ballot.name), file)) == file:
            continue
        if ballots[earlier].values != ballot.values:
            raise InputError(
                f"{quote(earlier)} and {quote(file)} are both from {quote(ballot.name)}, and differ. "
                "Keep the one that counts; or if they are two people, have one add to her name."
            )
        notes.append(
            f"CHECK: {quote(earlier)} and {quote(file)} have the same name and answers, and count once. "
            "If they are two people, have one add to her name; if not, delete one"
        )
    return [ballots[file] for file in first.values()]
