"""A flag that a doubt or a refusal names, pasted into a shell, gives the right reading with no doubt left."""

import re
import shlex

import pytest

import efx_verified as efx

from support import PROJECT, matrix, reading_of

SHEETS = PROJECT / "tests" / "sheets"
FLAG = re.compile(r"--chores|--[a-z-]+ (?:'[^']*'|[^\s;]*[^\s;.,])")
TWO = matrix("Clock Rug", Ida=(7, 2), Jon=(4, 5))
THREE = matrix("Clock Rug Lamp", Ida=(60, 25, 15), Jon=(30, 50, 20), Kit=(45, 15, 40))
ESTATE = ["Clock,60,30,45", "Rug,25,50,15", "Lamp,15,20,40"]
BIDDERS = ["Ida,60,25,15", "Jon,30,50,20", "Kit,45,15,40"]
ORDERS = "Name,Clock,Rug,Lamp\nIda,1,2,3\nJon,3,1,2\n"
CHOSEN = "Student,Top pick,Runner-up,Backup\nIda,12,7,3\nJon,7,15,9\nKit,3,12,7\n"


def beside(header, rows, *cells):
    return "\n".join([header, *(f"{row},{cell}" for row, cell in zip(rows, cells, strict=True))])


# The sheet, the words in the flag that its owner would choose, and the right values.
CASES = {
    "numbers like ranks": (ORDERS, "ranks", matrix("Clock Rug Lamp", Ida=(3, 2, 1), Jon=(1, 3, 2))),
    "values like ranks": (ORDERS, "values", matrix("Clock Rug Lamp", Ida=(1, 2, 3), Jon=(3, 1, 2))),
    "tied ranks": (
        "Name,Rank [Clock],Rank [Rug]\nIda,1,1\nJon,2,1\n",
        "ranks",
        matrix("Clock Rug", Ida=(2, 2), Jon=(1, 2)),
    ),
    "a half rank": (
        "student,project,rank\nIda,Clock,1\nIda,Rug,2.5\nJon,Rug,1\n",
        "values",
        {"Ida": {"Clock": 1, "Rug": "5/2"}, "Jon": {"Rug": 1}},
    ),
    "numbered choices": (
        CHOSEN,
        "=choice",
        matrix("12 7 3 15 9", Ida=(3, 2, 1, 0, 0), Jon=(0, 3, 0, 2, 1), Kit=(2, 1, 3, 0, 0)),
    ),
    "choices with no header": (
        "Ida,Clock,Rug\nJon,Rug,Clock\nKit,Clock,Rug\n",
        "row 1",
        matrix("Clock Rug", Ida=(2, 1), Jon=(1, 2), Kit=(2, 1)),
    ),
    "ticked boxes": (
        "Name,Wishes\nIda,Clock;Rug\nJon,Rug;Lamp\n",
        "values",
        matrix("Clock Rug Lamp", Ida=(1, 1, 0), Jon=(0, 1, 1)),
    ),
    "a list or a decimal": (
        SHEETS / "list-in-cell.tsv",
        "ranks",
        matrix("1 2 3 4", Ida=(0, 1, 2, 0), Jon=(2, 0, 0, 1), Kit=(1, 2, 0, 0)),
    ),
    "a decimal or a list": (
        SHEETS / "list-in-cell.tsv",
        "comma",
        matrix("wishes", Ida=["16/5"], Jon=["7/5"], Kit=["21/10"]),
    ),
    "a loan": (beside("Item,Ida,Jon,Kit,Loan", ESTATE, 20, 0, 5), "ignore", THREE),
    "another scale": (beside("Item,Ida,Jon,Kit,Gewicht", ESTATE, 9000, 4000, 700), "ignore", THREE),
    "a mean": (beside("Item,Ida,Jon,Kit,Schnitt", ESTATE, 45, 30, 25), "ignore", THREE),
    "a sum": (beside("Name,Clock,Rug,Lamp,Punkte gesamt", BIDDERS, 100, 100, 99), "ignore", THREE),
    "an age": (beside("Name,Clock,Rug,Lamp,Age", BIDDERS, 44, 31, 58), "ignore", THREE),
    "a number that spoils a budget": (
        beside("Name,Clock,Rug,Lamp,Alter", BIDDERS, 44, 31, 58),
        "ignore",
        THREE,
    ),
    "shares": (beside("Name,Clock,Rug,Lamp,Share", BIDDERS, 2, 1, 1), "entitlement", THREE),
    "seats of parties": (beside("Name,Clock,Rug,Lamp,Seats", BIDDERS, 31, 12, 7), "entitlement", THREE),
    "text among values": (
        beside("Name,Clock,Rug,Lamp,Wohnort", BIDDERS, "Ulm", "Linz", "Bern"),
        "ignore",
        THREE,
    ),
    "a blank column": ("Item,Ida,Jon,Winner\nClock,7,4,\nRug,2,5,\n", "ignore", TWO),
    "a good called Copies": (
        "Name,Clock,Copies\nIda,7,2\nJon,4,5\n",
        "values",
        matrix("Clock Copies", Ida=(7, 2), Jon=(4, 5)),
    ),
    "a lower bound": ("Name,Clock,Rug\nMin seats,1.5,1\nIda,7,2\nJon,4,5\n", "ignore", TWO),
    "an unknown corner": ("Ding,Ida,Jon\nClock,7,4\nRug,2,5\n", "rows", TWO),
    "budgets in columns": ("\n".join([",Ida,Jon,Kit", *ESTATE]), "rows", THREE),
    "a second header": ("Name,Clock,Rug\nIda,7,2\nName,Clock,Rug\nJon,4,5\n", "ignore", TWO),
    "a matrix with no header": (
        "Ida,7,2,9\nJon,4,5,3\n",
        "row 1",
        matrix(["column 2", "column 3", "column 4"], Ida=(7, 2, 9), Jon=(4, 5, 3)),
    ),
    "bids with no header": ("Ida,Clock,7\nIda,Rug,2\nJon,Clock,4\nJon,Rug,5\n", "columns", TWO),
    "bids with unknown headings": (
        "Wer,Was,Wieviel\nIda,Clock,7\nIda,Rug,2\nJon,Clock,4\nJon,Rug,5\n",
        "columns",
        TWO,
    ),
    "merged names": ("agent,good,value\nIda,Clock,7\n,Rug,2\nJon,Clock,4\n,Rug,5\n", "columns", TWO),
    "a stray cell": ("Name,Clock,Rug\nIda,7,2\nJon,4,5,late\n", "ignore", TWO),
    "a wrong total": ("Item,Ida,Jon\nClock,7,4\nRug,2,5\nTotal,9,10\n", "drop", TWO),
    "an answer twice": (
        "Timestamp,Name,Clock,Rug\n1/2/2025 9:00,Ida,1,9\n1/2/2025 9:05,Jon,4,5\n1/2/2025 9:10,Ida,7,2\n",
        "row 2",
        TWO,
    ),
    "n/a": ("Name,Clock,Rug\nIda,7,n/a\nJon,4,5\n", "scores", matrix("Clock Rug", Ida=(7, 0), Jon=(4, 5))),
    "a word among numbers": ("Name,Clock,Rug\nIda,7,yes\nJon,4,5\n", "scores", TWO),
    "negative bids": (
        "Name,Clock,Rug\nIda,7,-2\nJon,4,5\n",
        "zero",
        matrix("Clock Rug", Ida=(7, 0), Jon=(4, 5)),
    ),
    "tasks": ("Task,Ida,Jon\nClock,7,4\nRug,2,5\n", "chores", TWO),
    "housework": (
        "Name,Dishes,Laundry,Bins\nIda,7,2,9\n",
        "chores",
        matrix("Dishes Laundry Bins", Ida=(7, 2, 9)),
    ),
    "a hidden row": (SHEETS / "hidden.xlsx", "ignore", THREE),
}


def advice_for(path):
    try:
        return " ".join(efx.load(path).doubts)
    except efx.InputError as error:
        return str(error)


@pytest.mark.parametrize("case", CASES)
def test_following_the_advice(case, efx_command, write, tmp_path):
    sheet, wish, values = CASES[case]
    path = write("t.csv", sheet) if isinstance(sheet, str) else sheet
    flag = next(flag for flag in FLAG.findall(advice_for(path)) if wish in flag)
    outcome = efx_command("inspect", path, *shlex.split(flag), "-o", tmp_path / "read.json")
    assert outcome.code == 0 and "CHECK" not in outcome.out + outcome.err
    found, terms = reading_of(efx.load(tmp_path / "read.json"))
    assert found == values
    assert set(terms) == {"chores": {"chores"}, "entitlement": {"entitlements"}}.get(wish, set())


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("#DIV/0!", "a spreadsheet's error"),
        ("n/a", "a missing answer"),
        ("2025-01-02", "a date"),
        ("7x7", "not a number"),
    ],
)
def test_a_refusal_names_the_true_cause(cell, cause, write):
    with pytest.raises(efx.InputError, match=f'row 2, column "Rug": .*{cause}') as refusal:
        efx.load(write("t.csv", f"Name,Clock,Rug\nIda,7,{cell}\nJon,4,5\n"))
    assert ("--scores" in str(refusal.value)) == (cell == "n/a")


@pytest.mark.parametrize("output", [["--json"], ["--csv", "-"]])
def test_a_doubt_reaches_standard_error_when_the_output_is_data(output, efx_command):
    outcome = efx_command("solve", SHEETS / "hidden.xlsx", *output)
    assert outcome.code == 0 and "CHECK: the row" in outcome.err and "CHECK" not in outcome.out


def test_a_doubt_stands_again_beside_the_verdict_and_in_the_report(efx_command, tmp_path):
    lines = efx_command("solve", SHEETS / "hidden.xlsx", "-o", tmp_path / "c.json").out.splitlines()
    verdict = next(k for k, line in enumerate(lines) if line.startswith("Verdict:"))
    assert lines[verdict + 1].startswith("CHECK:") and lines[verdict + 1] in lines[:verdict]
    assert "is hidden in the sheet" in efx.report(tmp_path / "c.json")


def test_inspect_shows_the_layout(efx_command):
    path = SHEETS / "capacity-line.csv"
    assert "row 2 [seats] Capacity 2 1 2 row 3 [values] Ida 50 30 20" in efx_command("inspect", path).text
    layout = efx_command("inspect", path, "--json").json()["layout"]
    assert [row["role"] for row in layout["rows"]] == ["header", "seats", "values", "values", "values"]
    assert [column["role"] for column in layout["columns"]] == ["names", "values", "values", "values"]
    assert layout["top_left"][1] == ["Capacity", "2", "1", "2"]


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("Clok=ignore", 'Did you mean "Clock"'),
        ("Clock=boss", "HEADING=ROLE"),
        ("row 9=ignore", "nothing in row 9"),
    ],
)
def test_a_wrong_role_is_refused(flag, words, efx_command, write):
    outcome = efx_command("inspect", write("t.csv", ORDERS), "--role", flag)
    assert outcome.code == 2 and words in outcome.err
