"""A message that names flags is still a sentence on the page, which has fields and buttons instead."""

import json
import re

import pytest

from efx_verified.app.job import job_in
from efx_verified.app.problem import Memory, problem_of
from efx_verified.app.reading import describe

from app.running import body_of
from app.visiting import OUR_TERMS
from formats.test_advice import CASES, TWO
from support import CORPUS, PROJECT, reading_of

CHOICES = "Student,First choice,Second choice\nIda,Clock,Rug\nJon,Rug,Clock\n"
FOLDERS = [PROJECT / "tests" / folder for folder in ("sheets", "formats/forms", "lists")]
SAMPLES = sorted(path for folder in FOLDERS for path in folder.iterdir())
# The file, how it is read, and what the page says, with each button in brackets.
SENTENCES = [
    (
        "Chore,Ida,Jon\nBins,conflict,4\nDishes,2,5\n",
        {},
        "chores cannot be combined with conflicts. To keep the rules, give values for how willing each "
        "person is, and say in step 3 exactly how many each takes. To do without them, tick “Ignore the "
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


def problem(content, name="t.csv", **choices):
    return problem_of(job_in(body_of({name: content}, **choices)), Memory())


def remarks(content, name="t.csv", **choices):
    with problem(content, name, **choices) as posed:
        view = describe(posed)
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
    assert "Set it to “an earlier result”" in shown(
        remarks(certificate, "c.json", uses={"c.json": "answers"})
    )
    said = shown(remarks(json.dumps({"a": {"x": 1}}), "i.json", reading={"decimal": "comma"}))
    assert "“Decimal sign” does not apply" in said


@pytest.mark.parametrize("case", ["bids with no header", "bids with unknown headings", "merged names"])
def test_a_button_confirms_the_columns_of_bids(case):
    sheet = CASES[case][0]
    buttons = [part for parts in remarks(sheet) for part in parts if isinstance(part, dict)]
    reading = next(button["reading"] for button in buttons if "columns" in button.get("reading", ()))
    assert remarks(sheet, reading=reading) == []
    with problem(sheet, reading=reading) as posed:
        assert reading_of(posed.base)[0] == TWO


def test_a_picture_is_named():
    assert "this is a PNG picture" in shown(remarks(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "values.csv"))


def test_a_workbook_with_a_sheet_of_places():
    book = (PROJECT / "tests" / "lists" / "workshops.xlsx").read_bytes()
    assert remarks(book, "w.xlsx") == []
    unused = remarks(book, "w.xlsx", uses={"w.xlsx#Places": "unused"}, kind="things")
    ((*_, button),) = [parts for parts in unused if "is not used" in shown([parts])]
    assert button == {"label": "It is the list of items", "uses": {"w.xlsx#Places": "things"}}


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_no_term_of_ours_is_used_about_any_sample(path):
    with problem(path.read_bytes(), path.name) as posed:
        view = describe(posed)
    messages = [entry["parts"] for entry in ([view["error"]] if "error" in view else view["doubts"])]
    terms = view.get("terms", {})
    said = shown([*messages, view.get("notes", []), terms.get("error", []), [terms.get("advice", "")]])
    assert not OUR_TERMS.search(re.sub(r'"[^"]*"|columns? ignored: [^;]*', "", said.replace(path.name, "")))
