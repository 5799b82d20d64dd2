"""The page of `efx app` in a real browser, as its owner uses it."""

import json
import re
import shlex
import subprocess
import zipfile

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import efx_verified as efx

from app.running import EFX, until

OUR_TERMS = re.compile(
    r"--[a-z]|\b(EFX|EF1|(?i:agents?|goods|a good|parked|loads?|feasible|waste-free|flags?|pin(s|ned)?))\b"
)


class Reader:
    """Of whatever page `self.browser` shows."""

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def text(self, selector):
        return self.find(selector).text

    def keys(self, *pressed):
        ActionChains(self.browser).send_keys(*pressed).perform()


class Page(Reader):
    def __init__(self, browser, address, folder, width=360):
        self.browser, self.address, self.folder = browser, address, folder
        saving = {"behavior": "allow", "downloadPath": str(folder / "downloads")}
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
        screen = {"width": width, "height": 740, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get("about:blank")
        origin = {"origin": address[: address.index("/", 8)], "storageTypes": "all"}
        browser.execute_cdp_cmd("Storage.clearDataForOrigin", origin)
        self.visit()

    def visit(self):
        self.browser.get(self.address)
        self.loaded()

    def loaded(self):
        until(lambda: self.browser.execute_script("return document.body?.ariaBusy") == "false")
        self.settled()

    def settled(self):
        until(lambda: self.find("#see").get_attribute("aria-busy") == "false")

    def bring(self, *paths):
        self.find("#file").send_keys("\n".join(map(str, paths)))
        until(lambda: self.find("#bring").get_attribute("aria-busy") == "false")
        self.settled()

    def click(self, selector):
        self.find(selector).click()
        self.settled()

    def press(self, label):
        self.browser.find_element("xpath", f"//*[self::button or self::summary][.='{label}']").click()
        self.settled()

    def type(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text)
        self.settled()

    def choose(self, selector, label):
        Select(self.find(selector)).select_by_visible_text(label)
        self.settled()

    def chosen(self, selector):
        return Select(self.find(selector)).first_selected_option.text

    def uses(self):
        menus = self.browser.find_elements("css selector", "#parts select")
        return {menu.get_attribute("id")[4:]: menu.get_attribute("value") for menu in menus}

    def start_anew(self):
        body = self.find("body")
        self.find("#clear").click()
        self.browser.switch_to.alert.accept()
        until(lambda: self.find("body") != body)
        self.loaded()

    def outcome(self):
        return until(lambda: self.text("#outcome"))

    def solve(self):
        self.find("#solve").click()
        return self.outcome()

    def download(self, name, button=None):
        (path := self.folder / "downloads" / name).unlink(missing_ok=True)
        if not (start := self.find(button or f"button[name='{name}']")).is_displayed():
            self.find("#other-downloads summary").click()
        start.click()
        until(lambda: path.exists() and path.stat().st_size and not list(path.parent.glob("*.crdownload")))
        return path

    def unzipped(self, name):
        with zipfile.ZipFile(self.download(name)) as archive:
            archive.extractall(folder := self.folder / name.removesuffix(".zip"))
        return folder

    def report(self):
        words = re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", self.download("report.html").read_text("utf-8"))
        return " ".join(words.split())

    def certificate(self):
        """The downloaded one. It must hold, and be what the offered command writes, but for her doubts."""
        path, folder = self.download("certificate.json"), self.unzipped("repeat.zip")
        program, *arguments = shlex.split((folder / "command.txt").read_text())
        subprocess.run([*EFX, *arguments], cwd=folder, capture_output=True)
        ours, theirs = (json.loads(file.read_text(encoding="utf-8")) for file in (path, folder / path.name))
        for certificate in (ours, theirs):
            certificate["notes"].pop("checks", None)
        assert program == "efx" and efx.verify(path) and ours == theirs
        return ours

    def look(self, step=""):
        """What must hold at every step."""
        words = self.browser.execute_script(
            "return [...document.querySelectorAll('main, main *')].map((part) => part.checkVisibility() "
            "? [part.ariaLabel, part.title, part.placeholder, "
            "part.matches('main, select') && part.innerText] : []).join(' ')"
        )
        assert not OUR_TERMS.search(words), (step, OUR_TERMS.search(words))
        assert self.browser.execute_script("return document.documentElement.scrollWidth <= innerWidth"), step
        assert not self.browser.execute_script(
            "return [...document.querySelectorAll('input, select, textarea')]"
            ".filter((field) => !field.ariaLabel && !field.labels.length).length"
        )
