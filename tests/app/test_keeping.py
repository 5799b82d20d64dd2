"""What the browser keeps of a job, and the job as a file."""

import json

import pytest

from app.running import until
from support import PROJECT

LISTS, SAVED = PROJECT / "tests" / "lists", PROJECT / "tests" / "released" / "jobs-1" / "estate.efx.json"
KEPT = """indexedDB.open("efx").onsuccess = ({ target }) => {
  const count = target.result.transaction("job-1").objectStore("job-1").count();
  count.onsuccess = () => arguments[0](count.result);
}"""


def test_a_closed_tab_loses_nothing_and_clearing_leaves_nothing(page):
    page.bring(LISTS / "bids.csv", LISTS / "conflicts.csv")
    page.type("#seats", "2")
    outcome, first = page.solve(), page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    page.visit()
    assert page.outcome() == outcome and page.find("#seats").get_attribute("value") == "2"
    assert page.browser.execute_async_script(KEPT) > 0 and "This browser keeps" in page.text("#keeping")
    page.start_anew()
    assert page.browser.execute_async_script(KEPT) == 0 and not page.find("#see").is_displayed()
    page.browser.close()
    page.browser.switch_to.window(first)
    until(
        lambda: page.browser.execute_script(
            "return document.body.inert || !document.body.innerText.includes('bids')"
        )
    )


def test_a_saved_job_opens_as_it_was(page):
    page.bring(LISTS / "workshops.xlsx")
    page.type("#seats", "11")
    outcome, certificate = page.solve(), page.certificate()
    saved = page.download("job.efx.json", "#save-job")
    assert json.loads(saved.read_text()).keys() == json.loads(SAVED.read_text()).keys()
    page.start_anew()
    page.bring(saved)
    assert page.outcome() == outcome and page.certificate() == certificate


def test_a_released_job_opens_whole(page):
    page.bring(SAVED)
    assert "The result is fair" in page.outcome() and "Clock (promised)" in page.text("#people")
    assert page.uses() == {"estate.csv": "answers", "conflicts.csv": "conflicts"}
    assert page.find("#rules [name=amount]").get_attribute("value") == "900"
    kept = json.loads(json.loads(SAVED.read_text())["result"]["certificate"])
    assert json.loads(page.download("certificate.json").read_text()) == kept


def test_a_saved_result_is_checked_and_not_believed(page, write):
    job = json.loads(SAVED.read_text())
    certificate = json.loads(job["result"]["certificate"])
    shares = certificate["allocation"]
    certificate["allocation"] = shares | {"Ana": [], "Ben": shares["Ana"] + shares["Ben"]}
    page.bring(write("j.json", job | {"result": job["result"] | {"certificate": json.dumps(certificate)}}))
    assert "does not hold" in page.outcome() and not page.find("#take").is_displayed()
    page.start_anew()
    page.bring(write("j.json", job | {"rules": job["rules"][:1]}))
    assert "does not hold" in page.outcome()


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:500], "cut short"),
        (lambda text: text.replace("efx-job/1", "efx-job/2"), "opens only efx-job/1"),
        (lambda text: text.replace('"seats": ""', '"seats": 3'), "“seats”"),
        (lambda text: text.replace('"seats"', '"sets"'), "“seats”"),
    ],
)
def test_a_damaged_job_is_refused_and_hers_stays(damage, words, page, write):
    page.click("#example")
    page.bring(write("j.json", damage(SAVED.read_text())))
    assert words in page.text("#notices") and "(Ana, Ben, Cy)" in page.text("#reading")
