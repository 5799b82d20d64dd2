"""A message that names flags is still a sentence on the page, which has fields and buttons instead."""

import json
import re

import pytest

from efx_verified.app.choices import Choices
from efx_verified.app.reading import describe

from formats.test_advice import CASES, TWO
from support import CORPUS, PROJECT, reading_of

CHOICES = "Student,First choice,Second choice\nIda,Clock,Rug\nJon,Rug,Clock\n"
# The file, how it is read, and what the page says, with each button in brackets.
SENTENCES = [
    (
        "Chore,Ida,Jon\nBins,conflict,4\nDishes,2,5\n",
        {},
        "chores cannot be combined with conflicts. To keep the constraints, give values for how willing each "
        "agent is, and say in step 3 exactly how many each takes. To do without them, tick “Ignore the "
        "file's own limits”.",
    ),
    ("Name,Clock,Rug\nIda,7,n/a\nJon,4,5\n", {}, "to count it as 0, enter n/a=0 under “Values of words”."),
    ("Reviewer,Paper,Bid\nIda,a,keen\nJon,a,yes\n", {}, "Give a value to keen under “Values of words”"),
    ("Name,Clock,Rug\nIda,7,50%\nJon,4,5\n", {}, "if a column holds shares, set its menu to “share”."),
    ("Item,René,Jon\nClock,7,4\n".encode("cp1252"), {}, "to confirm it, choose [Read it as cp1252]"),
    (CHOICES, {"cells": "costs"}, "t.csv, the cells name choices, which cannot be costs."),
    ("Name,Bees (2 seats),Maps\nIda,7,2\nJon,4,5\n", {}, "Give them in step 3, and confirm it with [Read"),
    (CASES["bids with unknown headings"][0], {}, "are the columns Wer, Was, Wieviel]"),
]


def remarks(content, name="t.csv", **choices):
    view = describe(Choices(name, **choices), content.encode() if isinstance(content, str) else content)
    return [entry["parts"] for entry in ([view["error"]] if "error" in view else view["doubts"])]


def shown(remarks):
    return " ".join("".join(p if isinstance(p, str) else f"[{p['label']}]" for p in r) for r in remarks)


@pytest.mark.parametrize(("content", "reading", "words"), SENTENCES, ids=range(len(SENTENCES)))
def test_the_sentence(content, reading, words):
    assert words in shown(remarks(content, reading=reading))


@pytest.mark.parametrize("case", CASES)
def test_no_flag_or_argument_is_left_over(case):
    sheet = CASES[case][0]
    said = shown(remarks(sheet if isinstance(sheet, str) else sheet.read_bytes()))
    assert said and not re.search(r"--[a-z]|[A-Z]{4,}|(”|columns) \S*[=,]\S", said)


def test_no_command_or_flag_is_named_for_other_files():
    certificate = next(CORPUS.glob("*/certificate.json")).read_bytes()
    assert "verify.html checks it" in shown(remarks(certificate, "c.json"))
    said = shown(remarks(json.dumps({"a": {"x": 1}}), "i.json", reading={"decimal": "comma"}))
    assert "“Decimal sign” does not apply" in said


@pytest.mark.parametrize("case", ["bids with no header", "bids with unknown headings", "merged names"])
def test_a_button_confirms_the_columns_of_bids(case):
    sheet = CASES[case][0]
    buttons = [part for parts in remarks(sheet) for part in parts if isinstance(part, dict)]
    reading = next(button["reading"] for button in buttons if "columns" in button.get("reading", ()))
    choices = Choices("t.csv", reading)
    assert remarks(sheet, reading=reading) == [] and f"--columns {reading['columns']}" in choices.command()
    assert reading_of(choices.instance(sheet.encode()))[0] == TWO


def test_a_picture_is_named():
    assert "this is a PNG picture" in shown(remarks(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "values.csv"))


def test_a_workbook_with_a_sheet_of_places():
    book = (PROJECT / "tests" / "lists" / "workshops.xlsx").read_bytes()
    way_on = "use the command line, with --good-list 'w.xlsx#Places'"
    assert shown(remarks(book, "w.xlsx")).endswith(f"choose [Read the sheet Form responses 1], or {way_on}")
    said = shown(remarks(book, "w.xlsx", reading={"sheet": "1"}))
    assert "say how many in step 3" in said and said.endswith(f"To use it, {way_on}")
