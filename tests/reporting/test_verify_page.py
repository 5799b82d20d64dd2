"""The page of `efx checker -o verify.html`, in a real browser."""

import json

import pytest
from checker.test_bounds_rules import EFX, NASH
from selenium.webdriver.support.wait import WebDriverWait

import efx_verified as efx
from efx_verified import checker
from efx_verified.reporting.fine_print import fine_print
from efx_verified.reporting.rendering import checker_script, script

import costly
import format_3
from edits import GONE, edited
from misleading import MISLEADING, ODDITIES, odd_certificates
from support import CORPUS, FAULTS, NASTY

ROWS = (
    "return [...document.querySelectorAll('tbody tr')].map(row => [...row.cells].map(cell => "
    "cell.textContent))"
)
ESTATE = {"ana": {"desk": 12.5, "lamp, red": "1/3"}, "ben": {"desk": 10**30 + 1, "lab": 10**31}}


class Page:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def wait(self, condition):
        return WebDriverWait(self.browser, 60, 0.02).until(lambda _: condition())

    def verdict_on(self, name):
        self.wait(lambda: self.find("#detail").text.startswith(f"{name}: "))
        return self.find("#verdict").text

    def check(self, path):
        self.browser.execute_script("document.getElementById('detail').textContent = ''")
        self.find("#file").send_keys(str(path))
        return self.verdict_on(path.name)

    def bounds(self):
        return [item.text for item in self.browser.find_elements("css selector", "#bounds li")]

    def shows(self, *rows):
        return self.wait(lambda: all(row in self.browser.execute_script(ROWS) for row in rows))


@pytest.fixture
def page(browser, efx_command, tmp_path):
    assert "drop a certificate" in efx_command("checker", "-o", tmp_path / "verify.html").text
    browser.get((tmp_path / "verify.html").as_uri())
    yield Page(browser)
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def test_the_shipped_script_is_marked_and_can_stand_inside_a_page():
    source = script("efxcheck.generated")
    assert source.startswith("// @generated") and not any(
        s in source.lower() for s in ("</script", "<!--", "http")
    )


def test_the_corpus_gets_the_words_of_the_python_checker(page):
    for path in sorted(set(CORPUS.glob("*/*.json")) - set(CORPUS.glob("*/instance.json"))):
        headline, detail = page.check(path).split("\n")
        clauses = [detail[:-1], *(sentence[0].lower() + sentence[1:-1] for sentence in page.bounds())]
        assert headline.startswith("✓ The certificate holds")
        assert "; ".join(clauses) == f"{path.name}: {checker.judge(str(path))[1]}"


def test_it_lists_what_the_bounds_establish(page, write):
    stated = [other["notes"]["bounds"][0] for other in (EFX, NASH, EFX)]
    path = write("c.json", edited(EFX, {"notes.bounds": stated}))
    assert page.check(path).endswith("c.json: valid: a complete EFX allocation.")
    assert page.bounds() == [
        "No complete EFX allocation has a higher total value.",
        "Its Nash welfare is at least 89.4% of that of any feasible allocation, fair or not.",
    ]
    verdict = page.check(write("false.json", edited(EFX, {"notes.bounds.0.at_most": "6"})))
    assert "✗ The certificate is rejected" in verdict and "does not show the bound" in verdict
    assert not page.find("#bounds").is_displayed()
    assert "holds" in page.check(write("none.json", edited(EFX, {"notes": GONE})))
    assert not page.find("#bounds").is_displayed()


def test_it_shows_the_allocation_and_the_exact_values(page, write):
    assert "holds" in page.check(write("c.json", efx.solve(efx.Instance.from_values(ESTATE)).certificate))
    assert page.shows(["ana", 'desk, "lamp, red"'], ["desk", "12.5 (gets\xa0it)", f"{10**30 + 1}"])
    assert page.shows(["lamp, red", "1/3 (gets\xa0it)", "0"])


def test_it_shows_terms_leftovers_and_other_kinds(page):
    page.check(CORPUS / "reviewers" / "certificate.json")
    assert page.wait(lambda: "may not get" in page.find("#tables").text)
    assert "but its claim is a weaker one" in page.check(CORPUS / "no-efx-3x8" / "partial.json")
    assert page.wait(
        lambda: "Left over" in page.find("#tables").text and "a bundle with" in page.find("#tables").text
    )


def test_it_shows_pins_and_quotas(page, write):
    values = {"ana": {"desk": 3, "lamp": 1, "rug": 1}, "ben": {"desk": 1, "lamp": 1, "rug": 2}}
    quotas = [
        {"name": NASTY[0], "per": "agent", "goods": ["desk", "rug"], "bounds": [1, 1]},
        {"name": "Senior", "per": "good", "agents": ["ana"], "bounds": [0, None]},
        {"per": "group", "goods": [], "bounds": [0, 10**30]},
    ]
    instance = efx.Instance.from_values(values).to_dict()
    instance |= {"format": "efx-instance/3", "pins": {"ana": ["desk"], "ben": []}, "quotas": quotas}
    given = {"ana": ["lamp", "desk"], "ben": ["rug"]}
    certificate = format_3.certificate(instance, "efx-allocation", allocation=given)
    assert "within the terms (pins, quotas)" in page.check(write("c.json", certificate))
    assert page.shows(["ana", "desk", "lamp"], ["ben", "", "rug"], ["desk", "3 (pinned)", "1"])
    assert page.shows(
        ["ana", "must get (pinned)", "desk"],
        [f"1: {NASTY[0]}", "each agent gets 1 of these goods", "desk, rug"],
        ["2: Senior", "each good goes to 0 or more of these agents", "ana"],
        ["3", f"holders of these goods, in all: 0 to {10**30}", "(nothing)"],
    )
    certificate["allocation"] = {"ana": ["lamp", "rug"], "ben": ["desk"]}
    assert '"ana" lacks "desk", which is pinned to her' in page.check(write("c.json", certificate))


@pytest.mark.parametrize("name", ODDITIES)
def test_the_top_of_the_page_shows_what_is_odd(name, page):
    noun = "warnings" if name == "conflicts-all.json" else "warning"  # there only one agent has values, too
    assert f"Read the {noun} below" in page.check(MISLEADING / name)
    page.find("#find").send_keys("nobody of this name")
    page.wait(lambda: not page.browser.execute_script(ROWS))
    assert ODDITIES[name] in page.find("#warnings").text
    assert "partly" in page.find("#verdict").get_attribute("class")
    assert page.find("#warnings").location["y"] < page.find("#checked").location["y"]
    has_terms = json.loads((MISLEADING / name).read_text())["format"] != "efx-certificate/1"
    assert (
        page.find("#terms").is_displayed() == has_terms == ("within its terms" in page.find("#headline").text)
    )
    assert "Read the warning" not in page.check(CORPUS / "lab-space" / "certificate.json")
    assert not page.find("#warnings").is_displayed() and not page.find("#terms").is_displayed()


def test_its_fine_print_is_that_of_efx_verify(page):
    run = """const checked = (text) => efxcheck(new TextEncoder().encode(text).buffer).certificate;
        return arguments[0].map((text) => finePrint(checked(text)));"""
    certificates = list(odd_certificates(400))
    found = page.browser.execute_script(f"{checker_script()}\n{run}", list(map(json.dumps, certificates)))
    assert found == [fine_print(certificate)._asdict() for certificate in certificates]


def test_twins_and_numbers_cannot_be_mistaken_in_the_tables(page):
    page.check(MISLEADING / "twin-good-cyrillic.json")
    assert page.shows(["ben", '"h\\u043euse", lamp'])
    page.check(MISLEADING / "thousands-point.json")
    assert page.shows(["house", "1", "1000 (gets\xa0it)"])


def test_short_names_stay_whole_on_a_phone(page):
    size = page.browser.get_window_size()
    page.browser.set_window_size(340, 700)
    page.check(MISLEADING / "one-of-25.json")
    page.shows(["Margaret", "Car"])
    page.wait(lambda: "Margaret" in page.find("section:nth-child(2) thead").text)
    lines = (
        "return [...document.querySelectorAll('.listing bdi')].map((name) => name.getClientRects().length)"
    )
    assert set(page.browser.execute_script(lines)) == {1}
    page.browser.set_window_size(**size)


def test_tampered_and_malformed_files_show_no_values(page, write):
    certificate = efx.solve(efx.Instance.from_values(ESTATE)).certificate
    assert "holds" in page.check(write("good.json", certificate))
    certificate["allocation"]["ana"] += certificate["allocation"].pop("ben")
    verdict = page.check(write("tampered.json", certificate))
    assert "✗ The certificate is rejected" in verdict and '"ben" envies "ana" even without' in verdict
    assert not page.find("#checked").is_displayed()
    for path in (FAULTS / "must-reject").iterdir():
        too_deep = path.stem == "long-denominator"  # its arithmetic may need more stack than a browser has
        assert page.check(path).startswith(("✗", "? No verdict") if too_deep else "✗")
    for content in (
        b"",
        b"name,ana\ndesk,3\n",
        b"\xff\xfe\x00",
        json.dumps(certificate)[:-9],
        b"[" * 100_000,
    ):
        assert "No verdict" in page.check(write("malformed.json", content))


def test_a_dropped_file_is_checked(page):
    drop = """const data = new DataTransfer();
        for (const name of arguments[1]) data.items.add(new File([arguments[0]], name));
        document.body.dispatchEvent(new DragEvent('drop', {dataTransfer: data, bubbles: true}));"""
    content = (CORPUS / "lab-space" / "certificate.json").read_text()
    page.browser.execute_script(drop, content, ["c.json"])
    assert "holds" in page.verdict_on("c.json")
    page.browser.execute_script(drop, content, ["a.json", "b.json"])
    assert "one file at a time" in page.find("#verdict").text


def test_names_are_text(page, write):
    certificate = efx.solve(efx.Instance.from_values({name: {name: 1} for name in NASTY})).certificate
    page.check(write("c.json", certificate))
    assert page.shows([NASTY[0], NASTY[0]], [NASTY[1], NASTY[1]])
    certificate["allocation"] = {NASTY[1] + "\u202e": []}
    assert f"{NASTY[1]}\\u202e" in page.check(write("c.json", certificate))
    assert page.browser.title == "Check an EFX certificate" and not page.browser.find_elements(
        "css selector", "img"
    )


def test_100000_goods_leave_the_page_free(page, write):
    instance = efx.generate("hypergraph", agents=20_000, goods=100_000)
    page.find("#file").send_keys(str(write("c.json", efx.solve(instance, method="hypergraph").certificate)))
    assert page.find("#headline").text == "Checking…"  # the main thread answers meanwhile
    assert "holds" in page.verdict_on("c.json")
    page.wait(lambda: "Rows 1 to 50 of" in page.find(".key").text)
    page.find(".later").click()
    page.wait(lambda: "Rows 51 to 100 of" in page.find(".key").text)
    page.find("#find").send_keys(instance.agents[-1])
    assert page.wait(lambda: {row[0] for row in page.browser.execute_script(ROWS)} == {instance.agents[-1]})


@pytest.mark.parametrize("name", costly.KINDS)
def test_long_lists_need_no_deep_stack(name, page, write):
    assert "holds" in page.check(write("c.json", costly.KINDS[name](20_000)))


def test_many_pins_and_quotas_need_no_deep_stack(page, write):
    goods = costly.names("g", 12_000)
    instance = costly.certificate({good: [] for good in goods}, {"a": costly.NOTHING})["instance"]
    quotas = [{"per": "agent", "goods": goods, "bounds": [1, None]}]
    quotas += [{"per": "group", "goods": [good], "bounds": [1, 1]} for good in goods]
    instance |= {"format": "efx-instance/3", "pins": {"a": goods}, "quotas": quotas}
    certificate = format_3.certificate(instance, "efx-allocation", allocation={"a": goods})
    assert "holds" in page.check(write("c.json", certificate))


def a_proof_of_10000_steps():
    """One branch is 5,000 splits deep."""
    goods, agents = costly.names("g", 50), costly.names("a", 110)
    bare = costly.certificate({good: [] for good in goods}, dict.fromkeys(agents, costly.NOTHING))
    certificate = costly.under_terms(bare, {"a0": goods}, {})
    splits = [[good, agent] for good in goods for agent in agents][:5000]
    return costly.bounded(certificate, 0, [*splits, *[costly.leaf()] * 5001])


def a_leaf_for_1000_agents_and_1500_goods():
    goods, agents = costly.names("g", 1500), costly.names("a", 1000)
    values = {agent: {goods[(k + j) % 1500]: 1 + j for j in range(20)} for k, agent in enumerate(agents)}
    valuations = {agent: {"kind": "additive", "values": values[agent]} for agent in agents}
    ends = {good: [agent for agent in agents if good in values[agent]] for good in goods}
    certificate = costly.under_terms(costly.certificate(ends, valuations), {"a0": goods}, {})
    loads = [{"rule": "load", "agent": agent, "times": k} for k, agent in enumerate(agents)]
    proof = [costly.leaf(10**6, loads, weights=dict.fromkeys(agents, 10**5))]
    return costly.bounded(certificate, "1e9999", proof, "nash")


@pytest.mark.parametrize("make", [a_proof_of_10000_steps, a_leaf_for_1000_agents_and_1500_goods])
def test_large_bounds_need_no_deep_stack(make, page, write):
    assert "holds" in page.check(write("c.json", make()))
    assert len(page.bounds()) == 1
