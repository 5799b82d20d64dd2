"""Each sign of a misread sheet raises one CHECK, whatever the headings say, and each of its flags works."""

import ast
import io
import random
import re
import shlex

import pytest

import efx_verified as efx

from formats.following_advice import advice_in, read
from support import PROJECT, SHARED, needs_shared, reading_of

WISHES = ["Ida,Bees,Maps", "Jon,Maps,Clay", "Kit,Clay,Bees", "Lea,Judo,Maps"]
BIDS = ["Ida,Bees,3", "Ida,Maps,1", "Jon,Bees,2", "Jon,Maps,5"]
POINTS = ["Ida,60,25,15", "Jon,30,50,20", "Kit,45,15,40"]


def beside(header, rows, *cells):
    return "\n".join([header, *(f"{row},{cell}" for row, cell in zip(rows, cells, strict=True))])


def wishes(heading, *cells):
    return beside(f"Name,Choice 1,Choice 2,{heading}", WISHES, *cells)


def bids(heading, *cells):
    return beside(f"Reviewer,Paper,Bid,{heading}", BIDS, *cells)


CROWD = "Name,Choice 1,Choice 2\n" + "".join(f"P{k},{k % 3 + 1},{(k + 1) % 3 + 1}\n" for k in range(9))
IN_ONE_ORDER = "Name,Pick 1,Pick 2\n" + "".join(
    f"{a}{b},Lab {a},Lab {b}\n" for a in "ABCDEFG" for b in "ABCDEFG" if a < b
)

# The sheet, words of its one doubt, and the roles or settings that it offers. The last confirms the reading.
SIGNS = {
    "names goods": (
        wishes("Zork", "Clay", "", "", "Bees"),
        '"Zork" is left out, but names goods',
        "conflict pin choice ignore",
    ),
    "names goods beside values": (
        beside("Name,Bees,Maps,Clay,Zork", POINTS, "Clay", "", "Bees"),
        '"Zork" is left out, but names goods',
        "conflict pin ignore",
    ),
    "names holders": (
        beside("Item,Ida,Jon,Zork", ["Rug,7,4", "Van,2,5", "Pot,1,1"], "Jon", "", ""),
        '"Zork" is left out, but names agents',
        "conflict pin ignore",
    ),
    "names friends": (wishes("Zork", "Jon", "Ida", "", ""), '"Zork" is left out, but names agents', "ignore"),
    "names authors": (
        bids("Zork", "Jon", "Max", "Jon", "Max"),
        '"Zork" is left out, but names agents',
        "ignore",
    ),
    "may name goods": (wishes("Zork", "", "Radio", "", ""), "goods that nobody chose", "conflict pin ignore"),
    "names numbered goods": (
        "Name,Choice 1,Choice 2,Assigned no\nIda,1,2,\nJon,2,3,4\nKit,3,1,\nLea,4,2,\n",
        '"Assigned no" is left out, but names goods',
        "conflict pin choice ignore",
    ),
    "marks agents": (
        wishes("Zork", "blo", "vix", "blo", "blo"),
        '"Zork" is left out, but marks',
        "pin ignore",
    ),
    "marks bids": (bids("Zork", "", "*", "", ""), '"Zork" is left out, but marks', "conflict pin ignore"),
    "marks bids in words": (bids("Zork", "vix", "blo", "vix", "vix"), '"blo" means', "conflict pin ignore"),
    "counts beside bids": (bids("Zork", 1, 1, 2, 2), "holds small counts", "load entitlement ignore"),
    "counts among goods": (
        "Name,Zork,Lab A,Lab B,Lab C\nIda,1,2,1,0\nJon,2,0,2,1\nKit,1,1,0,2\nLea,2,2,2,0\n",
        '"Zork" is read as a good, but holds small counts',
        "load entitlement ignore values",
    ),
    "counts among agents": (
        "Paper,Zork blip,Ida,Jon,Kit\nA,1,10,20,30\nB,2,30,10,20\nC,2,30,15,25\n",
        'the column "Zork blip" is read as an agent, but holds counts',
        "seats ignore values",
    ),
    "counts under the agents": (
        "Name,Bees,Maps\nIda,2,2\nJon,0,2\nKit,1,1\nLea,2,0\nZork,3,4\n",
        'the row "Zork" is read as an agent, but holds counts',
        "seats ignore values",
    ),
    "numbered choices": (
        "Name,Blip,Blop,Zork\n"
        + "".join(f"P{k},{k % 4 + 1},{(k + 1) % 4 + 1},{(k + 3) % 4 + 1}\n" for k in range(8)),
        "nobody repeats a number",
        "choice values",
    ),
    "vetoes as a round": (
        beside("Name,Wahl 1,Wahl 2,Zorkwahl 1", WISHES, "Clay", "Judo", "Maps", "Bees"),
        'the column "Zorkwahl 1"',
        "conflict pin ignore choice",
    ),
    "counts": (
        wishes("Zork", 1, 2, 1, 1),
        '"Zork" is left out, but holds small counts',
        "load entitlement ignore",
    ),
    "headings that do not count": (
        beside("Name,Blipwunsch,Blopwunsch,Zorkwunsch", WISHES, "Clay", "Judo", "Maps", "Bees"),
        '"Zorkwunsch" is read as a choice after "Blipwunsch" and "Blopwunsch"',
        "conflict pin ignore choice",
    ),
    "a heading out of pattern": (
        wishes("Zork blip choice 3", "Clay", "Judo", "Maps", "Bees"),
        '"Zork blip choice 3" is read as a choice',
        "conflict pin ignore choice",
    ),
    "goods that one agent names": (
        "Name,Choice 1,Choice 2,Choice 3\n"
        + "".join(f"{row.replace(',', f'{k},', 1)},note {row[0]}{k}\n" for k in (1, 2) for row in WISHES),
        '"Choice 3" is read as a choice, but no two agents',
        "ignore choice",
    ),
    "ticks in a cell": (
        "Name,Wishes\nIda,Bees;Maps\nJon,Maps;Clay\n",
        'the column "Wishes"',
        "values conflict ranks",
    ),
    "two people": (
        "Reviewer,Zork,Paper,Bid\n"
        + "".join(
            f"{who},P{k},{k}\n"
            for who, ks in [("Ash,Ida", "12"), ("Ash,Jon", "34"), ("Oak,Kit", "13")]
            for k in ks
        ),
        '"Zork" has both "Jon" and "Ida" for "Ash"',
        "names ignore",
    ),
    "mixed marks": (
        bids("Conflict", "yes", "advisor", "", "x"),
        '"Conflict" is read as marks',
        "ignore conflict",
    ),
    "too few seats": (CROWD, "6 of the 9 agents must go without", "0-4 1"),
}


@pytest.mark.parametrize("sign", SIGNS)
def test_a_sign_raises_a_doubt_whose_flags_work(sign, write, efx_command):
    sheet, words, offered = SIGNS[sign]
    instance, (doubt,) = read(path := write("t.csv", sheet))
    advice = advice_in(doubt)
    assert words in doubt
    assert [shlex.split(flags)[1].rpartition("=")[2] for flags in advice] == offered.split()
    readings = []
    for flags in advice:
        after, doubts = read(path, flags)
        assert after and not doubts, (flags, doubts)
        readings.append(reading_of(after))
    assert [found == reading_of(instance) for found in readings] == [False] * (len(advice) - 1) + [True]
    outcome = efx_command("inspect", path, *shlex.split(advice[0]))
    assert outcome.code == 0 and "CHECK" not in outcome.out + outcome.err


def test_a_frame_gets_a_second_opinion():
    frame = pytest.importorskip("pandas").read_csv(io.StringIO(SIGNS["names goods"][0]), index_col=0)
    (doubt,) = efx.Instance.from_values(frame).doubts
    assert '"Zork" is left out, but names goods' in doubt


def test_the_seats_that_are_suggested_give_everyone_a_place(write):
    path = write("t.csv", CROWD)
    instance, _ = read(path, advice_in(efx.load(path).doubts[0])[0])
    assert all(len(bundle) == 1 for bundle in efx.solve(instance).allocation.values())


def test_choices_in_one_order_may_be_ticks(write):
    path = write("t.csv", IN_ONE_ORDER)
    (doubt,) = efx.load(path, seats=3).doubts
    assert "none contradicts another" in doubt and not efx.load(path, seats=3, cells="values").doubts


@pytest.mark.parametrize(
    "cells",
    [
        ("7a", "7b", "7a", "7a"),
        "mfmf",
        (7, 8, 7, 9),
        (1, 2, 3, 4),
        ("yes",) * 4,
        ("", "Bees are great", "", ""),
    ],
)
def test_a_column_that_only_describes_raises_no_doubt(cells, write):
    assert efx.load(write("t.csv", wishes("Zork", *cells))).doubts == []


@pytest.mark.parametrize(
    "headings", ["Pick A,Pick B", "Wunsch I,Wunsch II", "Choice one,Choice two", "1st,2nd"]
)
def test_headings_that_count_raise_no_doubt(headings, write):
    assert efx.load(write("t.csv", "\n".join([f"Name,{headings}", *WISHES]))).doubts == []


@pytest.mark.parametrize("name", ["bids", "estate", "wishes"])
def test_the_examples_raise_no_doubt(name):
    assert efx.load(PROJECT / "docs" / "examples" / f"{name}.csv").doubts == []


def test_a_column_that_a_quota_goes_by_is_neither_doubted_nor_ignored(write):
    path = write("t.csv", wishes("Zork", "blo", "vix", "blo", "blo"))
    assert efx.load(path, seats="0-3", load=1).doubts
    instance = efx.load(path, seats="0-3", load=1, per_good="Zork=0-2")
    assert not instance.doubts and not any("ignored" in note for note in instance.notes)


@needs_shared
@pytest.mark.parametrize(
    ("name", "heading", "role", "terms"),
    [
        ("veto-column.csv", "Gegenwunsch", "conflict", ("conflicts", "Ida", ["Rudern"])),
        ("preassigned-column.csv", "already placed in", "pin", ("pins", "Jon", ["4"])),
    ],
)
def test_a_veto_and_a_place_that_is_settled(name, heading, role, terms):
    path = SHARED / "sheets" / name
    (doubt,) = efx.load(path, load=1).doubts
    (flags,) = (flags for flags in advice_in(doubt) if f"{heading}={role}" in flags)
    instance, doubts = read(path, flags, "--load 1")
    assert not doubts and instance.to_dict()[terms[0]][terms[1]] == terms[2]


@needs_shared
def test_a_workshop_day_is_asked_for_its_places():
    assert any(
        "106 of the 120 agents" in doubt
        for doubt in efx.load(SHARED / "jobs" / "workshops.xlsx", sheet="Form responses 1").doubts
    )


# The flags that lead past a refusal, and the position of a column that is then doubted.
TWINS = {
    "conflict-words": ("--columns 1,2,3", 3),
    "load-column": ("", 1),
    "no-conflict-heading": ("--columns 1,2,3", 3),
    "preassigned-column": ("--role 'column 2=choice'", 3),
    "seats-required": ("", 1),
    "split-names": ("", 2),
    "tier-columns": ("", 5),
    "two-tick-lists": ("", 3),
    "unavailable-list": ("", 2),
    "veto-column": ("--cells ranks", 4),
    "wide-seats": ("", 1),
}


def nonsense(match):
    rng = random.Random(match[0].lower())
    return "".join(rng.choice("bdfgklrvz") + rng.choice("aeiou") for _ in range(3))


@needs_shared
@pytest.mark.parametrize("name", TWINS)
def test_under_nonsense_headings_the_column_is_still_doubted(name, write):
    header, _, body = (SHARED / "sheets" / f"{name}.csv").read_text(encoding="utf-8").partition("\n")
    header, (flags, column) = re.sub(r"[^\W\d_]{2,}", nonsense, header), TWINS[name]
    instance, doubts = read(path := write("t.csv", f"{header}\n{body}"), flags)
    (doubt,) = (doubt for doubt in doubts if f'"{re.split("[,;]", header)[column]}"' in doubt)
    assert instance and advice_in(doubt)
    for advice in advice_in(doubt):
        after, later = read(path, flags, advice)
        assert after and doubt not in later, (advice, later)


def test_the_second_opinion_takes_no_word_from_the_inference():
    for path in (PROJECT / "efx_verified" / "formats" / "sheets" / "doubting").glob("*.py"):
        modules = [
            node.module for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)
        ]
        assert not [
            module
            for module in modules
            if "inferring" in module or module.endswith((".cell_values", ".marks", ".known_headings"))
        ]
