"""Each step of `efx app`, in a real browser."""

import html
import random
from collections import Counter

import pytest
from selenium.webdriver import ActionChains, Keys

import efx_verified as efx
from efx_verified.reporting.rendering import checker_page

from app.running import NEVER_SETTLED, is_running, until
from support import CORPUS, NASTY, PROJECT

LISTS = PROJECT / "tests" / "lists"
FAIR = "The result is fair"
EXAMPLES, SHEETS = PROJECT / "docs" / "examples", PROJECT / "tests" / "sheets"
FORM = """Timestamp,Name,Bees,Tides,Maps,Year
2026-03-02 09:00,Ida,1,2,3,2024
2026-03-02 09:04,Jon,3,1,2,2023
2026-03-02 10:31,Kit,2,3,1,2024
2026-03-02 11:02,Lev,1,3,2,2025
"""


def test_an_estate(page):
    page.bring(EXAMPLES / "estate.csv")
    assert "3 heirs (Ana, Ben, Cy) and 6 items" in page.text("#reading")
    assert page.chosen("[id='row 9']") == "left out"
    page.click("#unequal summary")
    page.type("#shares input", "2")
    assert FAIR in page.solve() and "You get" in page.report()
    assert page.certificate()["instance"]["entitlements"] == {"Ana": 2}
    assert (
        "Piano" in page.download("result.csv").read_text()
        and "Piano" in page.download("report.html").read_text()
    )
    assert page.download("verify.html").read_text(encoding="utf-8") == checker_page()
    page.click("#swap")
    assert "6 heirs" in page.text("#reading") and not page.find("#take").is_displayed()


def test_a_ranking_form_whose_reading_is_corrected(page, write):
    page.bring(write("form.csv", FORM))
    assert "Check" in page.text("#reading") and "--" not in page.text("#reading")
    assert page.text("#sheet .marked").startswith("Year") and "Check" in page.text("#sheet .marked")
    page.choose("[id='column 6']", "left out")
    page.press("They are ranks")
    page.settled()
    assert "Check" not in page.text("#reading") and "3 workshops" in page.text("#reading")
    page.click("[value=places]")
    assert "cannot add up" in page.text("#terms") and "need 4 places" in page.text("#terms")
    assert "The limits cannot be met" in page.solve()
    page.press("Change the limits")
    page.type("#seats", "2")
    assert "These add up" in page.text("#terms") and FAIR in page.solve()
    assert page.certificate()["allocation"] == {
        "Ida": ["Bees"],
        "Jon": ["Tides"],
        "Kit": ["Maps"],
        "Lev": ["Bees"],
    }


def test_a_file_with_pins_and_quotas(page):
    page.bring(CORPUS / "workshops" / "instance.json")
    page.click("[value=places]")
    assert "(promised)" in page.text("#sheet") and "Morning" in page.text("#terms")
    assert "Promises are set aside" in page.solve() and "promised to you" in page.report()
    assert page.certificate()["format"] == "efx-certificate/3"
    page.start_anew()
    page.bring(CORPUS / "supervisors-overbooked" / "instance.json")
    assert "cannot add up" in page.text("#terms") and "Dr Oak" in page.solve()


def test_conference_bids(page):
    page.bring(EXAMPLES / "bids.csv")
    page.click("[value=reviewers]")
    assert "These add up" in page.text("#terms") and FAIR in page.solve()
    certificate = page.certificate()
    assert {"seats", "loads", "conflicts"} <= certificate["instance"].keys()
    assert sum(map(len, certificate["allocation"].values())) == 3 * len(certificate["instance"]["goods"])


def test_600_reviewers(page, write):
    rng = random.Random(0)
    bids = [
        f"r{r},p{p},{rng.choice(['yes', 'maybe'])}" for r in range(600) for p in rng.sample(range(500), 15)
    ]
    page.bring(write("bids.csv", "\n".join(["Reviewer,Paper,Bid", *bids])))
    page.press("Later rows")
    assert "600 reviewers" in page.text("#reading") and "51 to 100 of 9,001" in page.text("#pages")
    page.click("[value=reviewers]")
    assert FAIR in page.solve() and "r599" in page.report()


def test_typing_by_keyboard_alone_with_running_totals(page):
    keys = page.keys
    keys(Keys.TAB, Keys.RIGHT, Keys.RIGHT, Keys.TAB, Keys.TAB)
    keys("Ana\tBen\t\t", "desk, oak\t60\t1/2\t\t\t", "lamp\t40.5\tlots")
    until(lambda: "Not read" in page.text("#reading"))
    assert (
        "lots" in page.text("#sheet .marked")
        and page.find("[aria-label='lamp, to Ana']").get_attribute("value") == "40.5"
    )
    keys(Keys.BACKSPACE * 4, "7")
    until(lambda: page.find("#solve").is_displayed() and page.find("#solve").is_enabled())
    assert page.text("#typed tfoot").replace("✕", "").split() == ["Total", "100.5", "7.5", "0"]
    for _ in range(80):
        keys(Keys.TAB)
        if page.browser.switch_to.active_element == page.find("#solve"):
            break
    keys(Keys.ENTER)
    assert FAIR in page.outcome()
    assert efx.load(page.download("values.csv")).value("Ben", ["desk, oak"]) == 0.5
    assert page.certificate()["allocation"] == {"Ana": ["desk, oak"], "Ben": ["lamp"]}


def test_the_example_as_chores_and_pasted_cells(page):
    page.find("#example").click()
    until(page.find("#say").is_displayed)
    page.click("[value=chores]")
    assert "Worst chores" in page.solve() and page.find("#cells").get_attribute("value") == "costs"
    page.click("[value=paste]")
    paste = (
        "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input', {bubbles: true}))"
    )
    page.browser.execute_script(paste, page.find("#pasted"), "Item\tUna\tVic\nboat\t5\t9\n")
    until(lambda: "(Una, Vic)" in page.text("#reading"))
    page.click("[value=typed]")
    assert until(lambda: "(Ana, Ben, Cy)" in page.text("#reading"))


@pytest.mark.parametrize("source", ["typed", "paste"])
def test_the_values_run_no_formula_and_read_back(source, page):
    page.click(f"[value={source}]")
    if source == "typed":
        ActionChains(page.browser).click(page.find("#typed input")).send_keys(
            "=Ana\t+Ben\t\t", "@desk\t60\t1\t\t\t", "-1+2, oak\t4\t70"
        ).perform()
    else:
        page.browser.execute_script(
            "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))",
            page.find("#pasted"),
            "Item\t=Ana\t+Ben\n@desk\t60\t1\n-1+2, oak\t4\t70\n",
        )
    until(lambda: "oak" in page.text("#reading") and page.find("#solve").is_enabled())
    assert FAIR in page.solve()
    values = page.download("values.csv" if source == "typed" else "values.tsv")
    assert all(f"'{name}" in values.read_text() for name in ("=Ana", "+Ben", "@desk", "-1+2"))
    assert (
        page.certificate()["allocation"]
        == efx.solve(efx.load(values)).allocation
        == {"=Ana": ["@desk"], "+Ben": ["-1+2, oak"]}
    )


def test_a_refused_sheet_is_shown_and_a_click_mends_it(page):
    page.bring(SHEETS / "negative-bids.csv")
    assert "Not read" in page.text("#sheet .marked") and not page.find("#say").is_displayed()
    page.press("Count them as 0")
    page.type("#seats", "1")
    assert FAIR in page.solve() and page.certificate()


def test_none_exists_has_a_way_on(page):
    page.bring(CORPUS / "no-efx-3x8" / "instance.json")
    assert "No fair result exists" in page.solve() and page.certificate()["claim"] == "no-efx-allocation"
    page.look()
    page.press("Leave a few things over")
    assert (
        "⚠ The result is fair, but leaves something over" in page.outcome()
        and page.certificate()["claim"] == "efx-partial"
    )


def test_stopping_ends_the_work_and_undecided_has_a_way_on(page, app):
    page.bring(NEVER_SETTLED)
    page.click("[value=reviewers]")
    page.type("#seats", "1")
    page.find("#solve").click()
    until(lambda: "1 s" in page.text("#progress"))
    (worker,) = filter(is_running, app.workers())
    page.find("#stop").click()
    until(lambda: not is_running(worker))
    assert "Stopped" in page.text("#outcome")
    page.find("#lottery summary").click()
    page.type("#time-limit", "0")
    assert "Undecided" in page.solve() and "Allow 60 seconds" in page.text("#outcome")
    page.type("#time-limit", "3")
    page.solve()
    page.press("Accept a weaker kind of fairness")
    assert "The result" in page.outcome()
    assert "--relax" in (page.unzipped("repeat.zip") / "command.txt").read_text()


def test_names_stay_text(page, write):
    rows = [
        "Item," + ",".join(f'"{name.replace(chr(34), chr(34) * 2)}"' for name in NASTY),
        "<b>x</b>,1,2,3,4",
        "--role y=ignore,9,3,5,1",
    ]
    page.bring(write("-n'a $(me).csv", "\n".join(rows)))
    assert NASTY[1] in page.text("#reading") and "<b>x</b>" in page.text("#sheet")
    assert "⚠ 2 of 4 heirs get nothing" in page.solve() and "an item" in page.outcome()
    assert (
        NASTY[0] in page.text("#people") and NASTY[0] in html.unescape(page.report()) and page.certificate()
    )
    assert page.browser.title == "Divide it fairly" and not page.browser.find_elements(
        "css selector", "img, #sheet b"
    )


def test_many_who_get_nothing_are_a_warning_until_places_are_typed(page):
    page.bring(LISTS / "workshops.xlsx")
    page.choose("[id='use workshops.xlsx#Places']", "not used")
    page.click("input[value=things]")
    assert page.solve().startswith("⚠ 106 of 120") and "Amy Lee" in page.text(".glance")
    page.look("many get nothing")
    page.click("[value=places]")
    page.type("#seats", "10")
    page.press("Type the places of each workshop")
    page.type("#places [name=Cooking]", "3")
    page.press("Add a rule: a promise or a quota")
    page.press("Mix the pupils by a column")
    page.type("#rules [name=count]", "2")
    page.choose("#rules [name=column]", "each Class")
    page.type("#rules [name=count]", "4")
    assert FAIR in page.solve()
    page.look("places typed")
    classes = efx.load(f"{LISTS}/workshops.xlsx#Form responses 1").agent_details
    allocation = page.certificate()["allocation"]
    held = Counter(good for (good,) in allocation.values())
    assert held["Cooking"] == 3 and max(held.values()) == 10
    assert max(Counter((good, classes[name]["Class"]) for name, (good,) in allocation.items()).values()) == 4


def test_a_pair_is_fixed_from_the_result_and_few_move(page):
    page.bring(LISTS / "workshops.xlsx")
    page.solve()
    before = page.certificate()["allocation"]
    page.choose("#pairing [name=agent]", "Amy Brown")
    page.choose("#pairing [name=good]", "Drama")
    page.press("Solve again")
    assert FAIR in page.outcome() and "Amy Brown: from Cooking to Drama" in page.text("#moves")
    after = page.certificate()["allocation"]
    assert after["Amy Brown"] == ["Drama"] and sum(before[name] != after[name] for name in after) <= 4


def test_no_file_is_dropped_in_silence(page, write):
    pairs = write("more.csv", "Who,What\nAna,Piano\nBen,Clock\n")
    page.bring(EXAMPLES / "estate.csv", write("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), pairs)
    assert page.uses() == {"estate.csv": "answers", "photo.png": "unused", "more.csv": ""}
    assert "PNG picture" in page.text("#parts") and not page.find("#solve").is_enabled()
    page.look("undecided")
    page.choose("[id='use more.csv']", "conflicts: who may not get what")
    assert page.solve().startswith("⚠") and '"photo.png" is not used' in page.outcome()
    assert page.certificate()["instance"]["conflicts"] == {"Ana": ["Piano"], "Ben": ["Clock"]}
    page.click("[aria-label='Remove photo.png']")
    assert "photo" not in page.solve()


def test_corrections_do_not_outlast_the_answers_that_they_were_for(page, write):
    page.bring(write("t.csv", "Item,Ana,Ben\ndesk,1,2\nlamp,2,1\nrug,3,3\n"))
    page.choose("[id='row 3']", "left out")
    assert "2 items (desk, rug)" in page.text("#reading")
    page.bring(write("t.csv", "Item,Ana,Ben\nbed,5,5\ndesk,1,2\nlamp,2,1\n"))
    assert "3 items" in page.text("#reading") and "step 2 are undone" in page.text("#notices")


def test_printing_gives_the_lists_first(page):
    def comes_first(selector, other):
        page.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        try:
            return page.find(selector).rect["y"] < min(200, page.find(other).rect["y"])
        finally:
            page.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})

    page.bring(LISTS / "workshops.xlsx")
    page.solve()
    page.browser.execute_script("dispatchEvent(new Event('beforeprint'))")
    assert comes_first("#lists", "#outcome") and page.text("#people").count("choice") == 120
    page.browser.get(page.download("report.html").as_uri())
    assert comes_first(".lists", "header")


def test_the_typed_table_deletes_restores_and_keeps_its_headings_in_view(page):
    page.click("#example")
    page.click("[aria-label='Delete Ben']")
    assert "2 heirs (Ana, Cy)" in page.text("#reading")
    page.press("Undo the deletion")
    assert "3 heirs" in page.text("#reading")
    page.find("[id='typed 6 0']").click()
    page.keys(*(f"\nthing {k}" for k in range(20)))
    assert abs(page.find("#typed thead th").rect["y"] - page.find("#typed-frame").rect["y"]) < 2
    assert page.find("#typed-frame").get_property("scrollTop") > 300
