import pytest

from app.running import started
from app.visiting import Page


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with started(tmp_path_factory.mktemp("cwd")) as running:
        yield running


@pytest.fixture
def page(browser, app, tmp_path):
    (folder := tmp_path / "work").mkdir()
    yield Page(browser, app.address, folder)
    assert browser.get_log("browser") == []
    fetched = browser.execute_script("return performance.getEntriesByType('resource').map(e => e.name)")
    assert all(name.startswith(app.address) for name in fetched)
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    if browser.current_url == app.address:
        assert browser.execute_script("return !localStorage.length && !document.cookie")
