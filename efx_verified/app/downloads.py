"""Step 5 for the page: the files that suit a job, whose values each shows, and their content."""

import io
import re
import shlex
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from efx_verified.app import solving
from efx_verified.app.problem import Problem
from efx_verified.app.reading import vocabulary
from efx_verified.app.remedies import plain
from efx_verified.formats.formula_guard import guard_table
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.lists.items import Items, read_items
from efx_verified.formats.loading import opened
from efx_verified.formats.options import flag
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.handouts import personal
from efx_verified.handouts.ballot import ballot_page
from efx_verified.handouts.conference import SYSTEMS, Export
from efx_verified.handouts.printout import printout
from efx_verified.handouts.saving import content
from efx_verified.reporting.audience import SHOWS
from efx_verified.reporting.rendering import checker_page
from efx_verified.solving.second_round import earlier_from
from efx_verified.solving.solver import Result
from efx_verified.support.errors import InputError
from efx_verified.support.files import Content, encoded, read_bytes
from efx_verified.support.text import quote

_ALL_VALUES = "It holds everyone's values."
# The label, the file's name, and who may see it.
_FILES = {
    "personal": ("A page for each agent", "pages.zip", SHOWS["personal"]),
    "xlsx": ("Workbook with lists to print", "result.xlsx", SHOWS["xlsx"]),
    "report": ("Report, with the lists first", "report.html", SHOWS["report"]),
    "hotcrp": ("Import for HotCRP", "hotcrp.csv", SHOWS["export"]),
    "easychair": ("Import for EasyChair", "easychair.csv", SHOWS["export"]),
    "csv": ("Plain list", "result.csv", SHOWS["csv"]),
    "ballot": ("A ballot, to ask about these goods", "ballot.html", SHOWS["ballot"]),
    "values": ("The table that you entered", "", _ALL_VALUES),
    "json": ("Full certificate", "certificate.json", SHOWS["certificate"]),
    "checker": ("The page that checks a certificate", "verify.html", "It holds no values."),
    "repeat": ("The command that repeats this result", "repeat.zip", _ALL_VALUES),
}
_FIRST = {"reviewers": (*SYSTEMS, "xlsx", "personal", "report"), "places": ("xlsx", "report", "personal")}
_USUALLY_FIRST = ("personal", "report", "xlsx")
_PROOF = ("json", "checker", "repeat")


def offers(problem: Problem, result: Result) -> Iterator[dict[str, Any]]:
    say, has_lists = vocabulary(problem), result.allocation is not None
    first = _FIRST.get(problem.kind, _USUALLY_FIRST) * has_lists
    ballot = ["ballot"] * (problem.kind in ("things", "places"))
    for key in (*first, *["csv", *ballot] * has_lists, "values", *_PROOF) if result.certificate else ():
        label, file, shows = _FILES[key]
        offer = {"key": key, "label": say(label), "file": file, "shows": shows, "is_first": key in first}
        try:
            if key in SYSTEMS:
                Export(key, problem.instance)
            elif key == "personal":
                personal.require_few_enough(problem.instance)
                offer["caution"] = "; ".join(personal.namesakes(problem.instance))
        except InputError as error:
            offer["refusal"] = plain(error.cause, say)
        yield offer


def download(problem: Problem) -> Iterable[bytes]:
    match key := problem.job.download:
        case "ballot":
            return encoded([_ballot(problem)])
        case "values":
            return encoded([_values(problem)])
        case "checker":
            return encoded([checker_page()])
    result, instance = solving.kept(problem), problem.instance
    certificate = result.certificate or {}
    if key == "repeat":
        return _zipped(_to_repeat(problem))
    if key not in _FILES or (result.allocation is None and key != "json"):
        raise InputError("there is no such file for this result.")
    if key == "personal":
        return _zipped((page.file, [page.html]) for page in personal.pages(certificate, problem.noun))
    if key == "report":
        return encoded([printout(instance, certificate, result.quality, solving.doubts(problem))])
    return encoded(content(result, key))


class _Outlet(io.RawIOBase):
    """It cannot seek, so a zip file can be sent while it is written."""

    def __init__(self) -> None:
        self.pending: list[bytes] = []

    def write(self, data: Any) -> int:
        self.pending.append(bytes(data))
        return len(data)


def _zipped(files: Iterable[tuple[str, Content]]) -> Iterator[bytes]:
    outlet = _Outlet()
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, chunks in files:
            archive.writestr(name, b"".join(encoded(chunks)))
            yield b"".join(outlet.pending)
            outlet.pending.clear()
    yield b"".join(outlet.pending)


def _to_repeat(problem: Problem) -> Iterator[tuple[str, Content]]:
    given, words = solving.arguments(problem), ["efx", "solve", "instance.json"]
    yield "instance.json", json_chunks(problem.instance.to_dict())
    if "keep" in given:
        yield "earlier.json", json_chunks(earlier_from(given["keep"], problem.instance))
        given["keep"] = "earlier.json"
    for name, value in given.items():
        words += [flag(name)] * value if isinstance(value, bool) else [flag(name), str(value)]
    yield "command.txt", [shlex.join([*words, "-o", "certificate.json"]), "\n"]


def _values(problem: Problem) -> str:
    """What was typed or pasted, made safe to open in a spreadsheet if it is a table."""
    file, options = problem.source()
    data = read_bytes(file)
    found, text = (
        opened(data, file, options, [], problem.job.ignore_constraints),
        data.decode(errors="replace"),
    )
    return guard_table(text, found.delimiter) if isinstance(found, Sheet) and found.delimiter else text


def _items(problem: Problem) -> Items:
    """The lines that she typed, or else her list of things, or else those of the answers."""
    if lines := [line for line in problem.job.ballot.get("items", "").splitlines() if line.strip()]:
        pairs = [re.split(r"\t| - ", f"{line}\t", maxsplit=1) for line in lines]
        read_items([name for name, _ in pairs])  # refuses a name that stands twice
        return read_items({name: about.strip() for name, about in pairs})
    if lists := problem.paths("things"):
        return read_items(lists[0])
    if not problem.parts:
        raise InputError("list the goods first, one on each line.")
    return read_items(list(problem.base.goods))


def _ballot(problem: Problem) -> str:
    asked = problem.job.ballot
    if not re.fullmatch("[0-9]{0,9}", count := asked.get("count", "").strip()):
        raise InputError(f"{quote(count)} is not a whole number.")
    items, given = _items(problem), int(count) if count else None
    try:
        if asked.get("rule") == "ranks":
            return ballot_page(items, None, given or min(3, len(items.descriptions)), asked.get("title"))
        return ballot_page(items, given, None, asked.get("title"))
    except InputError as error:
        raise InputError(error.cause, error.place and "how many") from None
