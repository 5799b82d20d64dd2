"""The five steps of `efx app`, in a real browser."""

import json
import random
import shlex
import shutil
import subprocess

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import efx_verified as efx
from efx_verified.reporting.rendering import checker_page

from app.running import EFX, NEVER_SETTLED, is_running, started, until
from support import CORPUS, NASTY, PROJECT

EXAMPLES, SHEETS = PROJECT / "docs" / "examples", PROJECT / "tests" / "sheets"
FORM = """Timestamp,Name,Bees,Tides,Maps,Year
2026-03-02 09:00,Ida,1,2,3,2024
2026-03-02 09:04,Jon,3,1,2,2023
2026-03-02 10:31,Kit,2,3,1,2024
2026-03-02 11:02,Lev,1,3,2,2025
"""


class Page:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def text(self, selector):
        return self.find(selector).text

    def settled(self):
        until(
            lambda: (
                self.find("#see").get_attribute("aria-busy") == "false"
                or not self.find("#see").is_displayed()
            )
        )

    def bring(self, path):
        shutil.copy(path, self.folder)
        self.find("#file").send_keys(str(path))
        until(self.find("#see").is_displayed)
        self.settled()

    def click(self, selector):
        self.find(selector).click()
        self.settled()

    def press(self, label):
        self.browser.find_element("xpath", f"//button[.='{label}']").click()

    def type(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text)
        self.settled()

    def outcome(self):
        return until(lambda: self.text("#outcome"))

    def solve(self):
        self.find("#solve").click()
        return self.outcome()

    def download(self, name):
        self.find(f"a[download='{name}']").click()
        path = self.folder / "downloads" / name
        until(lambda: path.exists() and path.stat().st_size and not list(path.parent.glob("*.crdownload")))
        return path

    def report(self):
        self.browser.switch_to.frame(self.find("iframe"))
        try:
            return until(
                lambda: self.browser.execute_script(
                    "return document.querySelector('footer') && document.body.innerText"
                )
            )
        finally:
            self.browser.switch_to.default_content()

    def certificate(self):
        """The downloaded one, which must hold, and be what the command that is shown writes."""
        path = self.download("certificate.json")
        program, *arguments = shlex.split(self.text("#command"))
        subprocess.run([*EFX, *arguments], cwd=self.folder, capture_output=True)
        assert (
            program == "efx"
            and efx.verify(path)
            and (self.folder / path.name).read_bytes() == path.read_bytes()
        )
        return json.loads(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with started(tmp_path_factory.mktemp("cwd")) as running:
        yield running


@pytest.fixture
def page(browser, app, tmp_path):
    (folder := tmp_path / "work").mkdir()
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder / "downloads")}
    )
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride",
        {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False},
    )
    browser.get(app.address)
    yield Page(browser, folder)
    assert browser.get_log("browser") == []
    fetched = browser.execute_script(
        "return performance.getEntriesByType('resource').map(entry => entry.name)"
    )
    assert all(name.startswith(app.address) for name in fetched)
    assert browser.execute_script(
        "return document.documentElement.scrollWidth <= innerWidth && !localStorage.length && "
        "!document.cookie"
    )


def test_an_estate(page):
    page.bring(EXAMPLES / "estate.csv")
    assert "3 people (Ana, Ben, Cy) and 6 things" in page.text("#reading")
    assert Select(page.find("[id='row 9']")).first_selected_option.text == "left out"
    page.click("#unequal summary")
    page.type("#shares input", "2")
    assert "Found" in page.solve() and "You get" in page.report()
    assert page.certificate()["instance"]["entitlements"] == {"Ana": 2}
    assert (
        "Piano" in page.download("allocation.csv").read_text()
        and "Piano" in page.download("report.html").read_text()
    )
    assert page.download("verify.html").read_text(encoding="utf-8") == checker_page()
    page.click("#swap")
    assert "6 people" in page.text("#reading") and not page.find("#take").is_displayed()


def test_a_ranking_form_whose_reading_is_corrected(page, write):
    page.bring(write("form.csv", FORM))
    assert "Check" in page.text("#reading") and "--" not in page.text("#reading")
    assert page.text("#sheet .marked").startswith("Year") and "Check" in page.text("#sheet .marked")
    Select(page.find("[id='column 6']")).select_by_visible_text("left out")
    page.settled()
    page.press("They are ranks")
    page.settled()
    assert "Check" not in page.text("#reading") and "3 things" in page.text("#reading")
    page.click("[value=projects]")
    assert "cannot add up" in page.text("#terms") and "need 4 seats" in page.text("#terms")
    assert "The limits cannot be met" in page.solve()
    page.press("Change the limits")
    page.type("#places", "2")
    assert "These add up" in page.text("#terms") and "Found" in page.solve()
    assert page.certificate()["allocation"] == {
        "Ida": ["Bees"],
        "Jon": ["Tides"],
        "Kit": ["Maps"],
        "Lev": ["Bees"],
    }


def test_a_file_with_pins_and_quotas(page):
    page.bring(CORPUS / "workshops" / "instance.json")
    page.click("[value=projects]")
    assert "(pinned)" in page.text("#sheet") and "Morning" in page.text("#terms")
    assert "Pins are set aside" in page.solve() and "pinned to you" in page.report()
    assert page.certificate()["format"] == "efx-certificate/3"
    page.bring(CORPUS / "supervisors-overbooked" / "instance.json")
    assert "cannot add up" in page.text("#terms") and "Dr Oak" in page.solve()


def test_conference_bids(page):
    page.bring(EXAMPLES / "bids.csv")
    page.click("[value=reviewers]")
    assert "These add up" in page.text("#terms") and "Found" in page.solve()
    certificate = page.certificate()
    assert "--seats 3 --load even" in page.text("#command") and "conflicts" in certificate["instance"]
    assert sum(map(len, certificate["allocation"].values())) == 3 * len(certificate["instance"]["goods"])


def test_600_reviewers(page, write):
    rng = random.Random(0)
    bids = [
        f"r{r},p{p},{rng.choice(['yes', 'maybe'])}" for r in range(600) for p in rng.sample(range(500), 15)
    ]
    page.bring(write("bids.csv", "\n".join(["Reviewer,Paper,Bid", *bids])))
    page.press("Later rows")
    assert "600 people" in page.text("#reading") and "51 to 100 of 9,001" in page.text("#pages")
    page.click("[value=reviewers]")
    assert "Found" in page.solve() and "600" in page.report()


def test_typing_by_keyboard_alone_with_running_totals(page):
    def keys(*pressed):
        ActionChains(page.browser).send_keys(*pressed).perform()

    keys(Keys.TAB, Keys.RIGHT, Keys.RIGHT, Keys.TAB, Keys.TAB)
    keys("Ana\tBen\t\t", "desk, oak\t60\t1/2\t\t", "lamp\t40.5\tlots")
    assert page.text("#typed tfoot").split() == ["Total", "100.5", "?", "0"]
    until(lambda: "Not read" in page.text("#reading"))
    assert (
        "lots" in page.text("#sheet .marked")
        and page.find("[aria-label='lamp, to Ana']").get_attribute("value") == "40.5"
    )
    keys(Keys.BACKSPACE * 4, "7")
    until(lambda: page.find("#solve").is_displayed() and page.find("#solve").is_enabled())
    for _ in range(60):
        keys(Keys.TAB)
        if page.browser.switch_to.active_element == page.find("#solve"):
            break
    keys(Keys.ENTER)
    assert "Found" in page.outcome()
    shutil.copy(page.download("values.csv"), page.folder)
    assert page.certificate()["allocation"] == {"Ana": ["desk, oak"], "Ben": ["lamp"]}


def test_the_example_as_chores_and_pasted_cells(page):
    page.find("#example").click()
    until(page.find("#say").is_displayed)
    page.click("[value=chores]")
    assert "costs" in page.solve() and page.find("#cells").get_attribute("value") == "costs"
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
            "=Ana\t+Ben\t\t", "@desk\t60\t1\t\t", "-1+2, oak\t4\t70"
        ).perform()
    else:
        page.browser.execute_script(
            "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))",
            page.find("#pasted"),
            "Item\t=Ana\t+Ben\n@desk\t60\t1\n-1+2, oak\t4\t70\n",
        )
    until(lambda: "oak" in page.text("#reading") and page.find("#solve").is_enabled())
    assert "Found" in page.solve()
    values = page.download("values.csv" if source == "typed" else "values.tsv")
    assert all(f"'{name}" in values.read_text() for name in ("=Ana", "+Ben", "@desk", "-1+2"))
    shutil.copy(values, page.folder)
    assert page.certificate()["allocation"] == {"=Ana": ["@desk"], "+Ben": ["-1+2, oak"]}


def test_a_refused_sheet_is_shown_and_a_click_mends_it(page):
    page.bring(SHEETS / "negative-bids.csv")
    assert "Not read" in page.text("#sheet .marked") and not page.find("#say").is_displayed()
    page.press("Count them as 0")
    page.settled()
    assert "Found" in page.solve() and page.certificate()


def test_none_exists_has_a_way_on(page):
    page.bring(CORPUS / "no-efx-3x8" / "instance.json")
    assert "No EFX division exists" in page.solve() and "This is proved" in page.report()
    page.press("Leave a few things over")
    assert "weaker claim" in page.outcome() and page.certificate()["claim"] == "efx-partial"


def test_stopping_ends_the_work_and_undecided_has_a_way_on(page, app):
    page.bring(NEVER_SETTLED)
    page.click("[value=reviewers]")
    page.type("#reviews", "1")
    page.find("#solve").click()
    until(lambda: "search" in page.text("#progress") or "repair" in page.text("#progress"))
    (worker,) = app.workers()
    page.find("#stop").click()
    until(lambda: not is_running(worker))
    assert "Stopped" in page.text("#outcome")
    page.find("#work summary").click()
    page.type("#time-limit", "0")
    assert "Undecided" in page.solve() and "Allow 60 seconds" in page.text("#outcome")
    page.type("#time-limit", "3")
    page.solve()
    page.press("Accept a weaker kind of fairness")
    assert "Found" in page.outcome() and "--relax" in page.text("#command")


def test_names_stay_text(page, write):
    rows = [
        "Item," + ",".join(f'"{name.replace(chr(34), chr(34) * 2)}"' for name in NASTY),
        "<b>x</b>,1,2,3,4",
        "--role y=ignore,9,3,5,1",
    ]
    page.bring(write("-n'a $(me).csv", "\n".join(rows)))
    assert NASTY[1] in page.text("#reading") and "<b>x</b>" in page.text("#sheet")
    assert "Found" in page.solve() and NASTY[0] in page.report() and page.certificate()
    assert page.browser.title == "Divide it fairly" and not page.browser.find_elements(
        "css selector", "img, #sheet b"
    )
