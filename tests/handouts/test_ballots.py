"""`efx ballot`, and a folder of the files that its page gives out."""

import json
import shutil

import pytest

import efx_verified as efx

from support import PROJECT, reading_of

RELEASED = PROJECT / "tests" / "released" / "ballots-1"
ITEMS = ["Piano", "Clock", "Cash"]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASED / "points", tmp_path / "ballots")


def change(folder, file="ballot-Ben.json", **fields):
    ballot = json.loads((folder / "ballot-Ben.json").read_text())
    (folder / file).write_text(json.dumps(ballot | fields))


def test_released_ballots_open():
    points, ranks = efx.load(RELEASED / "points"), efx.load(RELEASED / "ranks")
    assert reading_of(points)[0] == {"Ana": {"Piano": 60, "Cash": 40}, "Ben": {"Clock": 30, "Cash": 70}}
    assert reading_of(ranks)[0] == {"Ana": {"Clock": 2, "Piano": 1}, "Ben": {"Piano": 2}}
    assert ranks.goods == tuple(ITEMS) and not points.doubts


def test_solve_says_who_has_answered_and_who_has_not(efx_command, folder, write):
    said = efx_command("solve", folder, "--agent-list", write("heirs.csv", "Name\nAna\nBen\nCy\n")).text
    assert "2 ballots, from Ana, Ben" in said and "added that the answers lack (Cy)" in said


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"list": "0" * 16}, "was made for another list"),
        ({"items": [*ITEMS, "Rug"]}, "the two lists differ in Rug"),
        ({"points": {"Clock": 31, "Cash": 70}}, "add up to 101, not 100"),
        ({"points": {"Clock": 130, "Cash": -30}}, "expected a whole number"),
        ({"points": {"Rug": 100}}, "Rug"),
        ({"name": " ana"}, "and differ"),
        ({"name": ""}, '"name"'),
        ({"format": "efx-ballot/2"}, "a later release"),
        ({"extra": 1}, "not those of a ballot: extra"),
    ],
)
def test_a_ballot_that_cannot_count_is_refused_by_name(folder, fields, words):
    change(folder, **fields)
    with pytest.raises(efx.InputError, match=words) as refusal:
        efx.load(folder)
    assert "ballot-Ben.json" in str(refusal.value)


def test_a_list_of_other_goods_is_refused(folder, write):
    with pytest.raises(efx.InputError, match="made for another list"):
        efx.load(folder, good_list=write("items.csv", "Item\nPiano\nClock\nCash\nRug\n"))


def test_no_file_is_passed_over_in_silence(folder):
    change(folder, "ballot-Ben (1).json")
    (folder / "from Cy.docx").write_bytes(b"my answers")
    (folder / "ballot.html").write_text(efx.ballot(ITEMS))
    twice, stray = efx.load(folder).doubts
    assert "count once" in twice and stray.startswith("1 file") and "from Cy.docx" in stray
    (folder / "ballot-Cy.json").write_text((folder / "ballot-Ana.json").read_text()[:-30])
    with pytest.raises(efx.InputError, match=r"ballot-Cy\.json"):
        efx.load(folder)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_ballot_outlasts_mail_and_an_editor(folder, encoding):
    before, file = efx.load(folder).to_dict(), folder / "ballot-Ben.json"
    (folder / "ballot-Ben.txt").write_bytes(file.read_text().replace("\n", "\r\n").encode(encoding))
    file.unlink()
    assert efx.load(folder).to_dict() == before


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("i.csv", "Item,Description\nPiano,Needs tuning\nClock,\nCash,\n"),
        ("i.csv", "Our things\n\nNo;Item;Description\n1;Piano;Needs tuning\n2;Clock;\n3;Cash;\n"),
        ("i.csv", "Room,Item\nHall,Piano\nHall,Clock\n,Cash\n"),
        ("i.csv", "Piano\nClock\nCash\n"),
        ("i.txt", "Piano\nClock\n\nCash\n"),
    ],
)
def test_lists_of_items(efx_command, write, tmp_path, name, content):
    assert (
        efx_command("ballot", write(name, content), "-o", tmp_path / "b.html", "--json").json()["items"]
        == ITEMS
    )
    assert ("Needs tuning" in (tmp_path / "b.html").read_text()) == ("Needs tuning" in content)


def test_two_columns_that_may_name_the_items_raise_a_doubt(efx_command, write, tmp_path):
    items = write("i.csv", "Room,Item\nHall,Piano\nAttic,Clock\n")
    assert "say --role Item=names" in efx_command("ballot", items, "-o", tmp_path / "b.html").text


def test_a_ballot_from_a_sheet_of_values_shows_none_of_them(write):
    page = efx.ballot(write("e.csv", "Item,Ana,Ben\nPiano,73519,62408\nClock,51397,40286\n"))
    assert "Piano" in page and not any(secret in page for secret in ("73519", "40286", "Ana"))


@pytest.mark.parametrize("options", [{"points": 0}, {"ranks": 4}, {"points": 10, "ranks": 2}])
def test_rules_that_cannot_be_followed_are_refused(options):
    with pytest.raises(efx.InputError):
        efx.ballot(ITEMS, **options)
