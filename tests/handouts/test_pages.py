"""The ballot and the personal pages, in a real browser at a phone's width."""

import hashlib
import json
import random

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

import efx_verified as efx
from efx_verified.reporting.rendering import checker_page, script

from app.running import until
from app.visiting import Reader
from handouts.test_ballots import ITEMS, RELEASED
from support import FAULTS, NASTY, PROJECT

ESTATE = {"Ana": {"Piano": 60, "Cash": 40}, "Ben": {"Clock": 30, "Cash": 70}}


class Visitor(Reader):
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def open(self, html):
        (path := self.folder / "page.html").write_text(html, encoding="utf-8")
        self.browser.get(path.as_uri())

    def saved(self, name):
        path = self.folder / "saved" / name
        until(lambda: path.exists() and path.stat().st_size)
        return path

    def pages(self, result):
        efx.save(result, self.folder / "pages", form="personal")
        return {path.stem: path.read_text(encoding="utf-8") for path in (self.folder / "pages").iterdir()}

    def verdict(self, html):
        self.open(html)
        return until(lambda: "Checking" not in (said := self.text("#verdict")) and said)

    def fingerprint(self, html):
        self.verdict(html)
        return self.text("#fingerprint")

    def compare(self, ballot):
        before = self.text("#compared")
        self.find("#file").send_keys(str(ballot))
        return until(lambda: (said := self.text("#compared")) != before and said)


@pytest.fixture
def visitor(browser, tmp_path):
    saving = {"behavior": "allow", "downloadPath": str(tmp_path / "saved")}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    yield Visitor(browser, tmp_path)
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.execute_script("localStorage.clear(); return document.documentElement.scrollWidth") <= 360


def test_points_by_keyboard_with_a_draft(visitor):
    visitor.open(efx.ballot(ITEMS))
    assert "The organiser sees all your answers" in visitor.text("main")
    visitor.keys(Keys.TAB, "Ana\n", "60\n", "\n", "45\n", "\n")
    assert visitor.text("#state") == "Not saved. 5 points too many."
    visitor.browser.refresh()
    visitor.find("#item-3").send_keys(Keys.BACKSPACE, "0\n")
    visitor.keys("\n")
    assert (
        visitor.saved("ballot-Ana.json").read_text() == (RELEASED / "points" / "ballot-Ana.json").read_text()
    )
    visitor.find("#forget").click()
    visitor.browser.refresh()
    assert visitor.text("#state") == "100 points left to spread."


def test_ranks_of_items_whose_names_stay_text(visitor):
    visitor.open(efx.ballot(dict.fromkeys([*NASTY, "__proto__"], NASTY[1]), ranks=2, title=NASTY[0]))
    visitor.find("#name").send_keys("<b>Ben")
    first, second = map(Select, visitor.browser.find_elements("css selector", "select"))
    first.select_by_index(5)
    second.select_by_index(5)
    assert "chosen twice" in visitor.text("#state")
    second.select_by_index(2)
    visitor.find("#save").click()
    instance = efx.load(visitor.saved("ballot--b-Ben.json").parent)
    assert [instance.value("<b>Ben", [good]) for good in ("__proto__", NASTY[1], NASTY[0])] == [2, 1, 0]
    assert visitor.browser.title == NASTY[0]


def test_an_heir_confirms_that_her_ballot_was_used(visitor, write):
    pages = visitor.pages(efx.solve(efx.load(RELEASED / "points", divisible="Cash=2000")))
    assert "fair to you" in visitor.verdict(pages["Ana"]) and "it speaks for you alone" in visitor.text(
        "main"
    )
    assert "Piano" in visitor.text("#share") and "#" not in visitor.text("main")
    hers = RELEASED / "points" / "ballot-Ana.json"
    assert "Exactly the values of your ballot were used" in visitor.compare(hers)
    other = write("b.json", hers.read_text().replace("60", "61").replace(": 40", ": 39"))
    assert "Piano: you gave 61, but 60 was used" in visitor.compare(other)
    assert "is from Ben" in visitor.compare(hers.with_name("ballot-Ben.json"))
    assert "no ballot" in visitor.compare(write("x.json", "{}"))


def test_an_altered_page_fails(visitor):
    page = visitor.pages(efx.solve(efx.Instance.from_values(ESTATE)))["Ben"]
    shares = '"Ana":["Piano"],"Ben":["Cash","Clock"]'
    assert shares in page.replace(", ", ",").replace(": ", ":")
    start = page.index('"allocation"', page.index('id="certificate"'))
    altered = page[:start] + '"allocation":{"Ana":["Piano","Cash","Clock"]' + page[page.index("}", start) :]
    assert "The check failed" in visitor.verdict(altered) and not visitor.find("#share").is_displayed()


def test_a_rule_that_singles_her_out_is_no_green_verdict(visitor):
    certificate = json.loads((FAULTS / "misleading" / "one-of-25.json").read_text())
    result = efx.Result(efx.Status.FOUND, "", "", certificate["allocation"], certificate)
    (limited,) = certificate["instance"]["loads"]
    assert "Read the warning" in visitor.verdict(visitor.pages(result)[limited])
    assert "partly" in visitor.find("#verdict").get_attribute("class")
    assert "You get at most 1" in visitor.text("#own-rules")


def test_the_fingerprint_follows_the_shares_and_terms_and_no_value(visitor, write):
    def fingerprints(values, **terms):
        pages = visitor.pages(efx.solve(efx.Instance.from_values(values, **terms)))
        return {visitor.fingerprint(pages[agent]) for agent in values}

    (plain,) = fingerprints(ESTATE)
    assert fingerprints({"Ana": {"Piano": 9}, "Ben": {"Clock": 1, "Cash": 2}}) == {plain}
    (swapped,) = fingerprints({"Ben": ESTATE["Ana"], "Ana": ESTATE["Ben"]})
    (limited,) = fingerprints(ESTATE, load="0-2")
    (pinned,) = fingerprints(ESTATE, pins={"Ana": ["Piano"]})
    assert len({plain, swapped, limited, pinned}) == 4


def test_reviewers_and_their_chair_see_one_fingerprint(visitor, write):
    examples = PROJECT / "docs" / "examples"
    lists = {"agent_list": examples / "committee.csv", "conflicts": examples / "conflicts.csv"}
    lists["good_list"] = examples / "papers.csv"
    bids = efx.load(examples / "bids.csv", seats=3, load="even", per_good="Rank:senior=1-", **lists)
    result = efx.solve(bids)
    (fingerprint,) = set(map(visitor.fingerprint, visitor.pages(result).values()))
    visitor.open(checker_page())
    visitor.find("#file").send_keys(str(write("c.json", result.certificate)))
    assert until(lambda: visitor.text("#fingerprint")) == fingerprint


def test_names_stay_text_on_a_personal_page(visitor):
    pages = visitor.pages(efx.solve(efx.Instance.from_values({name: {name: 1} for name in NASTY})))
    for html in pages.values():
        assert "fair to you" in visitor.verdict(html) and visitor.text("#name") == visitor.text("#share")
        assert not visitor.browser.find_elements("css selector", "img")


def test_the_digest_is_sha_256(visitor):
    visitor.open(efx.ballot(ITEMS))
    messages = [random.Random(size).randbytes(size) for size in (0, 1, 55, 56, 63, 64, 65, 1000)]
    run = f"{script('fingerprint')}; return arguments[0].map((bytes) => sha256(Uint8Array.from(bytes)))"
    found = visitor.browser.execute_script(run, list(map(list, messages)))
    assert ["".join(f"{word:08x}" for word in words) for words in found] == [
        hashlib.sha256(message).hexdigest() for message in messages
    ]
