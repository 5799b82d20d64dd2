"""Each file in tests/sheets is made up after the layout of a real export, and has one right reading."""

import pandas as pd
import pytest

import efx_verified as efx

from support import PROJECT, matrix, reading_of

SHEETS = PROJECT / "tests" / "sheets"
BIDS = (60, 25, 15), (30, 50, 20), (45, 15, 40)


def three(goods, *rows, names=("Ida", "Jon", "Kit")):
    return matrix(goods, **dict(zip(names, rows, strict=True)))


ESTATE = three("Clock Rug Lamp", *BIDS)
REVIEWERS, VOTERS = ("Ida Ash", "Jon Oak", "Kit Elm"), ("voter 1", "voter 2", "voter 3")
PAPERS, WORDS = ["Paper 1", "Paper 2", "Paper 3"], {"scores": {"yes": 2, "maybe": 1}}
FIRST_CHOICES = three(PAPERS, (2, 0, 0), (0, 2, 0), (0, 0, 2), names=VOTERS)

# File, options, values, terms, and words of its one doubt.
READ = [
    ("rank-grid.csv", {}, three("Bees Tides Maps", (3, 2, 1), (1, 3, 2), (2, 1, 3)), {}, None),
    ("rank-long.csv", {}, three("Bees Tides Maps", (2, 1, 0), (0, 2, 1), (1, 0, 2)), {}, None),
    (
        "choice-names.csv",
        {},
        three("Bees Tides Maps Clay", (3, 2, 1, 0), (0, 3, 0, 2), (2, 0, 3, 1)),
        {},
        None,
    ),
    (
        "choice-numbers.csv",
        {},
        three("12 7 3 15 9", (3, 2, 1, 0, 0), (1, 3, 0, 2, 0), (2, 0, 3, 0, 1)),
        {},
        None,
    ),
    (
        "list-in-cell.tsv",
        {"cells": "ranks"},
        three("1 2 3 4", (0, 1, 2, 0), (2, 0, 0, 1), (1, 2, 0, 0)),
        {},
        None,
    ),
    ("form-metadata.xlsx", {}, ESTATE, {}, None),
    ("form-name-question.csv", {}, ESTATE, {}, None),
    (
        "timestamp-as-agent.csv",
        {},
        three(
            "Clock Rug Lamp",
            (10, 80, 10),
            *BIDS[1:],
            names=[f"{name}@example.org" for name in ("ida", "jon", "kit")],
        ),
        {},
        "only the last answer",
    ),
    (
        "two-row-header.csv",
        {"scores": {"yes": 2, "under reserve": 1}},
        three(["2025-05-05 early", "2025-05-05 late", "2025-05-06 early"], (2, 0, 1), (0, 2, 2), (1, 0, 2)),
        {},
        None,
    ),
    ("side-column.csv", {}, three("Cabin Van Boat", *BIDS), {}, None),
    ("side-column.csv", {"role": {"Loan": "ignore"}}, three("Cabin Van Boat", *BIDS), {}, None),
    ("appraisal-with-flag.csv", {"goods_in": "rows"}, ESTATE, {}, None),
    ("summary-line.csv", {}, three("Mon Tue Wed", (1, 0, 1), (1, 1, 0), (0, 1, 1)), {}, None),
    (
        "capacity-line.csv",
        {},
        three("Logic Optics Greek", (50, 30, 20), (10, 60, 30), (35, 5, 60)),
        {"seats": {"Logic": [0, 2], "Optics": [0, 1], "Greek": [0, 2]}},
        None,
    ),
    (
        "entitlement-column.csv",
        {"role": ["Seats=entitlement"]},
        matrix(
            "Harbour Parks Schools Roads",
            North=(20, 30, 40, 10),
            South=(50, 10, 10, 30),
            West=(5, 45, 25, 25),
        ),
        {"entitlements": {"North": 31, "South": 12, "West": 7}},
        None,
    ),
    (
        "chores.csv",
        {},
        (CHORES := three("Dishes Bins Bathroom Hoover", (2, 9, 6, 3), (8, 1, 7, 3), (5, 4, 10, 1))),
        {"chores": True},
        None,
    ),
    ("chores.csv", {"cells": "values"}, CHORES, {}, None),
    (
        "conflict-column.csv",
        {},
        three("2 3 4", (5, 0, 0), (3, 10, 0), (0, 0, 7), names=REVIEWERS),
        {"conflicts": {"Ida Ash": ["1"]}},
        None,
    ),
    (
        "negative-bids.csv",
        {"negative": "zero"},
        {"Ida Ash": {"2": 5}, "Jon Oak": {"1": 10}, "Kit Elm": {"3": 7}},
        {"conflicts": {"Ida Ash": ["1"]}},
        None,
    ),
    (
        "export-headings.csv",
        WORDS,
        three("14 15 21", (2, 1, 0), (0, 2, 0), (0, 0, 2), names=REVIEWERS),
        {"conflicts": {"Jon Oak": ["14"]}},
        None,
    ),
    (
        "long-as-matrix.csv",
        WORDS,
        three("14 15 21", (2, 0, 0), (0, 2, 0), (0, 0, 1), names=REVIEWERS),
        {},
        None,
    ),
    (
        "no-header.csv",
        {"columns": [2, 1, 3]},
        {
            "~Ida_Ash1": {"aB3x": "81/100", "Q9rt": "2/5"},
            "~Jon_Oak1": {"aB3x": "1/4", "Zz01": "9/10"},
            "~Kit_Elm1": {"Q9rt": "33/50"},
        },
        {},
        None,
    ),
    ("conflict-unlisted.cat", {}, FIRST_CHOICES, {"conflicts": {"voter 1": ["Paper 4"]}}, None),
    ("conflict-unlisted.cat", {"unlisted": "zero"}, FIRST_CHOICES, {}, None),
    ("categories-from-zero.cat", {}, three(PAPERS, (1, 0, 0), (0, 1, 0), (0, 0, 1), names=VOTERS), {}, None),
    (
        "numbered-from-zero.soc",
        {},
        three("Bees Tides Maps", (3, 1, 2), (3, 1, 2), (2, 3, 1), names=VOTERS),
        {},
        None,
    ),
    (
        "old-preflib.soi",
        {},
        three("Bees Tides Maps", (2, 1, 0), (0, 2, 1), (1, 0, 2), names=VOTERS),
        {},
        None,
    ),
    ("hidden.xlsx", {}, {name: row | {"Piano (sold)": 90} for name, row in ESTATE.items()}, {}, "is hidden"),
    ("ods.ods", {}, three("Clock Rug", (60, 25), (30, 50), (45, 15)), {}, None),
    ("old-excel.xls", {}, three("Clock Rug", (60, 25), (30, 50), (45, 15)), {}, None),
    ("strict-ooxml.xlsx", {}, matrix("Piano Clock Books", Ana=(45, 10, 15), Ben=(50, 5, 30)), {}, None),
    ("hif-weight-in-attrs.json", {}, three("Clock Rug Lamp", (9, 1, 0), (1, 7, 0), (0, 0, 3)), {}, None),
]
REFUSED = {
    "list-in-cell.tsv": "ambiguous.*--cells ranks",
    "entitlement-column.csv": "ambiguous.*--role Seats=entitlement",
    "negative-bids.csv": "-100 is negative.*--negative zero",
    "no-header.csv": "no header.*--columns 2,1,3",
    "formula-zero.xlsx": "cell B4: its formula has never been calculated",
}


@pytest.mark.parametrize(
    ("name", "options", "values", "terms", "doubt"), READ, ids=[case[0] for case in READ]
)
def test_it_is_read_rightly(name, options, values, terms, doubt):
    instance = efx.load(SHEETS / name, **options)
    assert reading_of(instance) == (values, terms)
    assert [doubt in found for found in instance.doubts] == [True] * bool(doubt)


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_for_its_true_cause(name):
    with pytest.raises(efx.InputError, match=REFUSED[name]):
        efx.load(SHEETS / name)


def test_every_file_has_its_test():
    assert {path.name for path in SHEETS.iterdir()} == {*(case[0] for case in READ), *REFUSED, "estate.xlsx"}


@pytest.mark.parametrize("name", ["export-headings.csv", "long-as-matrix.csv", "two-row-header.csv"])
def test_common_bid_words_have_stated_scores(name):
    instance, stated = efx.load(SHEETS / name), next(case for case in READ if case[0] == name)
    assert reading_of(instance)[0] == stated[2]
    assert any(note.startswith("words scored yes=2, ") for note in instance.notes)


@pytest.mark.parametrize("name", ["rank-grid.csv", "rank-long.csv", "choice-names.csv", "side-column.csv"])
def test_a_frame_of_it_reads_alike(name):
    frame = pd.read_csv(SHEETS / name).fillna("")
    assert reading_of(efx.Instance.from_values(frame)) == reading_of(efx.load(SHEETS / name))


@pytest.mark.parametrize(
    "good",
    ["Loan", "Count", "Rank", "Seats", "Capacity", "Shares", "Weight", "Choice wine", "Average", "Time"],
)
@pytest.mark.parametrize("goods_in", ["rows", "columns"])
def test_a_good_may_have_any_name(good, goods_in, write):
    rows = [["Name", "Piano", good, "Rug"], ["Ida", 50, 30, 25], ["Jon", 20, 45, 40], ["Kit", 35, 12, 60]]
    if goods_in == "rows":
        rows = list(zip(["Item", *rows[0][1:]], *rows[1:], strict=True))
    instance = efx.load(write("t.csv", "".join(",".join(map(str, row)) + "\n" for row in rows)))
    assert reading_of(instance) == (
        three(["Piano", good, "Rug"], (50, 30, 25), (20, 45, 40), (35, 12, 60)),
        {},
    )


OTHER_SHAPES = {
    "a semicolon file with commas in every row": (
        "Name, first;Clock;Rug\nAsh, Ida;1,5;2\nOak, Jon;3;4,5\n",
        {"Ash, Ida": {"Clock": "3/2", "Rug": 2}, "Oak, Jon": {"Clock": 3, "Rug": "9/2"}},
        {},
    ),
    "a name in two columns": (
        "Last name,First name,Clock,Rug\nAsh,Ida,7,2\nOak,Jon,0,5\n",
        {"Ida Ash": {"Clock": 7, "Rug": 2}, "Jon Oak": {"Rug": 5}},
        {},
    ),
    "a list in a cell": (
        'Name,Ranking\nIda,"Rug;Clock;"\nJon,"Clock;Rug;"\n',
        matrix("Clock Rug", Ida=(1, 2), Jon=(2, 1)),
        {},
    ),
    "choices in rows": (
        "Rank,Ida,Jon\n1,Rug,Clock\n2,Clock,Rug\n",
        matrix("Clock Rug", Ida=(1, 2), Jon=(2, 1)),
        {},
    ),
    "a row of units": (
        "Name,Clock,Rug\n,EUR,EUR\nIda,7,2\nJon,0,5\n",
        matrix("Clock Rug", Ida=(7, 2), Jon=(0, 5)),
        {},
    ),
    "conflicts by name": (
        "Name,Clock,Rug,Conflicts\nIda,7,2,\nJon,0,5,Clock\n",
        matrix("Clock Rug", Ida=(7, 2), Jon=(0, 5)),
        {"conflicts": {"Jon": ["Clock"]}},
    ),
    "a column of loads": (
        "Name,Clock,Rug,Max load\nIda,7,2,1\nJon,0,5,2\n",
        matrix("Clock Rug", Ida=(7, 2), Jon=(0, 5)),
        {"loads": {"Ida": [0, 1], "Jon": [0, 2]}},
    ),
}


@pytest.mark.parametrize("shape", OTHER_SHAPES)
def test_other_shapes(shape, write):
    content, values, terms = OTHER_SHAPES[shape]
    instance = efx.load(write("t.csv", content))
    assert (*reading_of(instance), list(instance.doubts)) == (values, terms, [])
