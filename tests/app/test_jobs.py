"""Five whole jobs, from an owner's files to what she hands on, in a real browser."""

import csv
import re
from collections import Counter

import xlsxwriter
from python_calamine import CalamineWorkbook
from selenium.webdriver import Keys

from app.running import until
from app.visiting import OUR_TERMS
from support import PROJECT

LISTS = PROJECT / "tests" / "lists"


def sheets(path):
    book = CalamineWorkbook.from_path(str(path))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def her_page(page, path):
    page.browser.get(path.as_uri())
    return until(lambda: "Checking" not in (said := page.text("#verdict")) and said)


def test_an_estate_with_a_promise_and_cash(page):
    page.look("first screen")
    page.bring(LISTS / "estate.csv")
    assert "3 heirs (Margaret, Tom, Lucy)" in page.text("#reading")
    page.look("estate read")
    page.press("Share it out in parts")
    page.type("#rules [name=amount]", "12000")
    page.press("Add a rule: a promise, cash or a quota")
    page.press("Promise an item to someone")
    assert "rule 2 is not complete" in page.text("#terms") and not page.find("#solve").is_enabled()
    page.choose("#rules li:last-child [name=good]", "Piano")
    page.choose("#rules [name=agent]", "Lucy")
    assert "The result is fair" in page.solve()
    page.look("estate solved")
    assert "Piano (promised)" in page.text("#people") and "certificate" not in page.text("#downloads")
    assert "one person's own values and nobody else's" in page.text("#downloads")
    assert not OUR_TERMS.search(page.report())
    cash = [row for row in sheets(page.download("result.xlsx"))["By person"] if "Cash" in row[1]]
    assert len(cash) > 1 and sum(int(re.sub(r"\D", "", row[1])) for row in cash) == 12000
    pages = page.unzipped("pages.zip")
    assert sorted(path.stem for path in pages.iterdir()) == ["Lucy", "Margaret", "Tom"]
    assert "3130" in (pages / "Tom.html").read_text() and ":3130" not in (pages / "Lucy.html").read_text()
    assert "fair to you" in her_page(page, pages / "Lucy.html") and "Piano" in page.text("#share")


def test_a_workshop_day_and_its_second_round(page):
    page.bring(LISTS / "workshops.xlsx")
    assert page.uses() == {"workshops.xlsx#Form responses 1": "answers", "workshops.xlsx#Places": "things"}
    assert "120 pupils" in page.text("#reading") and "These add up" in page.text("#terms")
    page.look("workshops read")
    assert re.search(r"✓ The result is fair.*1st choice: \d+.*Nobody.*Unfilled", page.solve(), re.DOTALL)
    page.look("workshops solved")
    book = sheets(page.download("result.xlsx"))
    assert [*book] == ["By person", "By workshop", "By Class", "Summary"]
    heads, *before = book["By person"]
    assert len(before) == 120 and not OUR_TERMS.search(page.report())

    answers = sheets(LISTS / "workshops.xlsx")
    form = answers["Form responses 1"]
    form[1:3] = []
    form.append([form[1][0], "New Pupil", *form[1][2:]])
    with xlsxwriter.Workbook(changed := page.folder / "workshops (1).xlsx") as out:
        for name, cells in answers.items():
            sheet = out.add_worksheet(name)
            for k, row in enumerate(cells):
                sheet.write_row(k, 0, [cell if isinstance(cell, float) else str(cell) for cell in row])
    page.bring(changed)
    assert page.find("#keeps").is_selected() and "119 pupils" in page.text("#reading")
    assert "✓ The result is fair" in page.solve() and "New Pupil (new): gets" in page.text("#moves")
    page.look("workshops again")
    workshop = heads.index("Workshop")
    old = {row[0]: row[workshop] for row in before}
    new = {row[0]: row[workshop] for row in sheets(page.download("result.xlsx"))["By person"][1:]}
    moved = [name for name in new if old.get(name, new[name]) != new[name]]
    assert len(new) == 119 and len(moved) <= 2 and all(name in page.text("#moves") for name in moved)


def test_a_conference_with_conflicts_and_seniors(page):
    page.bring(LISTS / "conflicts.csv", LISTS / "bids.csv")
    assert page.uses() == {"bids.csv": "answers", "conflicts.csv": "conflicts"}
    assert "reviews for each paper: 3" in page.text("#terms").lower()
    page.press("Add a rule: a promise or a quota")
    page.press("Each paper needs some of certain reviewers")
    page.type("#rules [name=name]", "Seniors")
    boxes = page.browser.find_elements("css selector", "#rules [type=checkbox]")[::3]
    for box in boxes:
        box.click()
    page.settled()
    page.look("conference read")
    bids = rows(LISTS / "bids.csv")
    ticked = [box.get_attribute("value") for box in boxes]
    seniors = {b["email"] for b in bids if {b["email"], f"{b['first']} {b['last']}"} & {*ticked}}
    assert "The result is fair" in page.solve() and len(seniors) == len(boxes)
    page.look("conference solved")
    reviews = {(row["paper"], row["email"]) for row in rows(page.download("hotcrp.csv"))}
    assert Counter(paper for paper, _ in reviews) == {bid["paper"]: 3 for bid in bids}
    assert {paper for paper, email in reviews if email in seniors} == {bid["paper"] for bid in bids}
    assert reviews.isdisjoint((row["paper"], row["email"]) for row in rows(LISTS / "conflicts.csv"))
    assert "Not yet: the import needs each reviewer's EasyChair ID" in page.text("#downloads")
    assert not OUR_TERMS.search(page.report())


def test_a_flats_chores(page):
    page.click("[value=typed]")
    page.find("[id='typed 0 1']").click()
    page.keys("Ida\tJon\tKit\t", "Dishes\nLaundry\nTypo\nVacuuming\nBins\n\n")
    page.keys("9000\n2000\n1\n12,000\n500\n\n", "4000\n6000\n1\n3000\n900\n\n", "100\n7000\n1\n8000\n800")
    page.click("[aria-label='Delete Typo']")
    assert "12,000" in page.text("#reading") and page.find("[id='total 1']").text == "?"
    page.look("chores unclear")
    page.press("The point is decimal")
    assert page.find("[id='total 1']").text == "23500" and page.find("[value=chores]").is_selected()
    page.press("They are costs")
    page.browser.get("about:blank")
    page.browser.back()
    page.loaded()
    assert "3 people (Ida, Jon, Kit) and 4 chores" in page.text("#reading")
    assert "✓ The result is fair" in page.solve()
    page.look("chores solved")
    page.browser.refresh()
    page.loaded()
    assert "The result is fair" in page.outcome() and not OUR_TERMS.search(page.report())
    does = {row["chore"]: row["agent"] for row in rows(page.download("result.csv"))}
    assert does.keys() == {"Dishes", "Laundry", "Vacuuming", "Bins"}
    assert (does["Dishes"], does["Laundry"], does["Vacuuming"]) == ("Kit", "Ida", "Jon")


def test_from_no_file_to_a_doubting_heir(page):
    page.click("[value=ask]")
    page.type("#items", "Piano - upright, needs tuning\nClock\nRug\nCash")
    ballot = page.download("ballot.html", "#make-ballot")
    page.look("ballot made")
    for name, points in {"Ana": "50 10 10 30", "Ben": "5 40 15 40", "Cy": "20 20 30 30"}.items():
        page.browser.get(ballot.as_uri())
        assert "upright, needs tuning" in page.text("main")
        page.keys(Keys.TAB, f"{name}\n", *(f"{each}\n" for each in points.split()))
        page.download(f"ballot-{name}.json", "#save")
        page.find("#forget").click()
    page.visit()
    page.click("[value=file]")
    page.bring(*sorted(ballot.parent.glob("ballot-*.json")))
    assert set(page.uses().values()) == {"ballot"} and "3 heirs (Ana, Ben, Cy)" in page.text("#reading")
    page.press("Share it out in parts")
    assert "The result is fair" in page.solve()
    page.look("ballots solved")
    assert "fair to you" in her_page(page, page.unzipped("pages.zip") / "Ben.html")
    page.find("#file").send_keys(str(ballot.with_name("ballot-Ben.json")))
    assert "Exactly the values of your ballot were used" in until(lambda: page.text("#compared"))

    page.visit()
    page.outcome()
    page.click("[aria-label^='Not Clock for Ben']")
    assert "Ben: " in until(lambda: page.outcome() and page.text("#moves"))
    her_page(page, page.unzipped("pages.zip") / "Ben.html")
    assert "Clock" in page.text("#own-rules") and "Clock" not in page.text("#share")
