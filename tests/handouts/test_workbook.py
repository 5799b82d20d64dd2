"""`--xlsx` and `--export`, read back with other libraries."""

import csv
import json
import zipfile
from collections import Counter

import openpyxl
import pytest

import efx_verified as efx
from efx_verified.handouts.glance import glance

from support import NASTY, PROJECT

LISTS = PROJECT / "tests" / "lists"
EXAMPLES = PROJECT / "docs" / "examples"
CONFERENCE = [LISTS / "bids.csv", "--conflicts", LISTS / "conflicts.csv", "--seats", 3, "--load", "even"]
EASYCHAIR = "member #,member name,submission #,bid\n11,Ann Lee,1,yes\n12,Bo Ek,1,maybe\n12,Bo Ek,2,yes\n"


def rows(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.values]


def book_of(result, tmp_path):
    efx.save(result, tmp_path / "r.xlsx")
    return openpyxl.load_workbook(tmp_path / "r.xlsx")


def test_a_workshop_day_has_a_page_for_each_workshop_and_each_class(tmp_path):
    day = efx.load(LISTS / "workshops.xlsx", good_list=f"{LISTS / 'workshops.xlsx'}#Places", load=1)
    result = efx.solve(day)
    book = book_of(result, tmp_path)
    assert book.sheetnames == ["By person", "By workshop", "By Class", "Summary"]
    headings, *people = rows(book["By person"])
    assert headings[:5] == ["Participant", "Timestamp", "Class", "Workshop", "Choice"]
    assert {row[0]: [row[3]] for row in people} == result.allocation
    for name, _, group, workshop, choice, *_ in people:
        assert choice == {3: "1st", 2: "2nd", 1: "3rd"}[day.value(name, [workshop])]
        assert group == day.agent_details[name]["Class"]
    lines, starts = rows(book["By workshop"]), [0, *(b.id for b in book["By workshop"].row_breaks.brk)]
    assert [lines[start] for start in starts] == [[name] for name in sorted(day.goods)]
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        (workshop,), (taken,), _, *holders = filter(None, lines[start:end])
        places = int(day.good_details[workshop]["Places"])
        assert taken == f"{len(holders)} of {places} places taken, {places - len(holders)} free"
        assert {row[0] for row in holders} == {a for a, held in result.allocation.items() if workshop in held}
    classes = {row["Class"] for row in day.agent_details.values()}
    assert len(book["By Class"].row_breaks.brk) == len(classes) - 1
    assert {"Verdict", "Quality", "Terms", "Who sees what"} <= {row[0] for row in rows(book["Summary"])}


def test_users_text_stays_text(tmp_path):
    names = [*NASTY, "=1+1", "+1", "007", "<r><t>x</t></r>", "https://example.org", "{=A1}", "a good agent"]
    details = {name: {"=Note": f"={k % 2}"} for k, name in enumerate(names)}
    instance = efx.Instance.from_values({name: {name: 1} for name in names}, agent_list=details)
    book = book_of(efx.solve(instance), tmp_path)
    assert {(row[0], row[2]) for row in rows(book["By person"])[1:]} == {(name, name) for name in names}
    assert not any(cell.data_type == "f" or cell.hyperlink for s in book for row in s for cell in row)
    assert not any("external" in name for name in zipfile.ZipFile(tmp_path / "r.xlsx").namelist())


def test_nothing_nobody_pins_cash_and_doubts_all_show(tmp_path):
    values = {"Ana": {"Piano": 5, "Cash": 10}, "ana": {"Cash": 10}, "Cy": {}}
    instance = efx.Instance.from_values(values, divisible="Cash=500", pins={"Ana": ["Piano"]})
    book = book_of(efx.solve(instance), tmp_path)
    assert rows(book["By person"])[1:] == [
        ["Ana", "Cash (250)", 5],
        ["Ana", "Piano", "1st", 5, "yes"],
        ["ana", "Cash (250)", 5],
        ["Cy", "(nothing)"],
    ]
    assert rows(book["By item"])[1:] == [["Cash (250)", "Ana"], ["Cash (250)", "ana"], ["Piano", "Ana"]]
    assert book.active.title == "Summary" and rows(book.active)[1][0] == "CHECK"


@pytest.mark.parametrize("source", ["sheet", "ballots"])
def test_cash_keeps_its_place_among_ranked_choices(write, tmp_path, source):
    ranked = {"Ana": ["Cash", "Piano"], "Ben": ["Cash", "Clock"]}
    path = write("r.csv", "Name,First choice,Second choice\nAna,Cash,Piano\nBen,Cash,Clock\n")
    if source == "ballots":
        (path := tmp_path / "ballots").mkdir()
        question = {"format": "efx-ballot/1", "list": "", "items": ["Piano", "Clock", "Cash"], "choices": 2}
        for name, ranking in ranked.items():
            (path / f"{name}.json").write_text(json.dumps(question | {"name": name, "ranking": ranking}))
    result = efx.solve(instance := efx.load(path, divisible="Cash=500"))
    assert rows(book_of(result, tmp_path)["By person"])[1:] == [
        ["Ana", "Cash (250)", "1st"],
        ["Ana", "Piano", "2nd"],
        ["Ben", "Cash (250)", "1st"],
        ["Ben", "Clock", "2nd"],
    ]
    assert ("Choices", "1st choice: 2; 2nd choice: 2.") in glance(instance, result.certificate, "").facts


def test_more_pages_than_a_sheet_takes_go_on_to_another(tmp_path, monkeypatch):
    monkeypatch.setattr("efx_verified.handouts.workbook._MOST_PAGES", 2)
    instance = efx.Instance.from_values({"a": {"x": 1, "y": 1, "z": 1}, "b": {"x": 1}}, seats="0-2")
    book = book_of(efx.solve(instance), tmp_path)
    assert rows(book["By item 2"])[0] == ["z"]


def test_hotcrp_gets_numbers_and_addresses(efx_command, tmp_path):
    outcome = efx_command("solve", *CONFERENCE, "--export", f"hotcrp={tmp_path / 'h.csv'}", "--json")
    lines = list(csv.DictReader((tmp_path / "h.csv").open()))
    details = efx.load(LISTS / "bids.csv").agent_details
    assert {(line["paper"], line["email"]) for line in lines} == {
        (paper, details[name]["email"])
        for name, held in outcome.json()["allocation"].items()
        for paper in held
    }
    assert list(lines[0]) == ["paper", "action", "email"] and {line["action"] for line in lines} == {
        "primary"
    }
    assert set(Counter(line["paper"] for line in lines).values()) == {3}


def test_easychair_gets_the_numbers_of_its_reviewer_file_and_no_header(write, tmp_path):
    committee = write("reviewer.csv", "50711,Ann Lee,a@x.example,chair\n50712,Bo Ek,b@x.example,PC member\n")
    result = efx.solve(efx.load(write("b.csv", EASYCHAIR), agent_list=committee, load=1))
    efx.save(result, tmp_path / "e.csv", form="easychair")
    assert (tmp_path / "e.csv").read_text() == "50711,1\n50712,2\n"


@pytest.mark.parametrize(
    ("bids", "system", "words"),
    [
        (EASYCHAIR, "hotcrp", "e-mail address, and none is known for 2 reviewers (Ann Lee, Bo Ek)"),
        ("Reviewer,Paper,Bid\nAda,1,yes\nBo,2,yes\n", "easychair", "EasyChair ID"),
        (EASYCHAIR, "easychair", 'The "member #" of its other exports is another number'),
        ("Reviewer,Paper,Bid\na@x.example,all,yes\nb@x.example,2,yes\n", "hotcrp", "known for 1 paper (all)"),
        ("Reviewer,Paper,Bid\na@x.example,01,yes\nb@x.example,#1,yes\n", "hotcrp", "no two papers"),
        ("Reviewer,Paper,Bid\n=a@x.example,1,yes\nb@x.example,2,yes\n", "hotcrp", "1 reviewer"),
        (EASYCHAIR, "cmt", "expected hotcrp=PATH or easychair=PATH"),
    ],
)
def test_what_an_import_lacks_is_refused_before_solving(efx_command, write, monkeypatch, bids, system, words):
    monkeypatch.delattr("efx_verified.cli.solve.answer_request")
    path = write("b.csv", bids)
    outcome = efx_command("solve", path, "--export", f"{system}={path.with_name('out.csv')}")
    assert outcome.code == 2 and words in outcome.err


def test_solve_says_who_sees_what_and_what_it_could_not_write(efx_command, tmp_path):
    flags = ["-o", tmp_path / "c.json", "--xlsx", tmp_path / "r.xlsx", "--csv", tmp_path / "r.csv"]
    said = efx_command("solve", EXAMPLES / "estate.csv", *flags).text
    assert (
        "c.json It holds everyone's values" in said and "r.csv It shows who gets what, and no values" in said
    )
    assert "Who can see what" in efx.report(tmp_path / "c.json")
    said = efx_command("solve", EXAMPLES / "estate.csv", "--load", 1, "--xlsx", tmp_path / "n.xlsx").text
    assert "Workbook: not written" in said and not (tmp_path / "n.xlsx").exists()


def test_a_workbook_may_not_replace_an_input(efx_command, write):
    path = write("w.xlsx", (LISTS / "workshops.xlsx").read_bytes())
    assert "overwrite an input" in efx_command("solve", f"{path}#1", "--xlsx", path).err
