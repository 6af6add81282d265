"""A short trial in Firefox. It uses Selenium, since Playwright cannot drive Debian's Firefox."""

import os
import shutil

import pytest

import ventres
from tests.oracles import lacks
from tests.page.test_3d import WHERE, u_mine

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("quiet")]


class Firefox:
    """Each step waits for what it needs, and never for a page to load."""

    def __init__(self, driver):
        self.driver = driver

    def until(self, condition):
        from selenium.common import WebDriverException
        from selenium.webdriver.support.wait import WebDriverWait

        wait = WebDriverWait(self.driver, 60, 0.1, [WebDriverException])
        return wait.until(lambda _: condition())

    def find(self, selector, words=""):
        def found():
            every = self.driver.find_elements("css selector", selector)
            is_ready = self.driver.execute_script("return document.readyState") == "complete"
            return is_ready and next(
                (e for e in every if words in e.get_property("textContent")), None
            )

        return self.until(found)

    def open(self, address, path):
        self.driver.get(address)
        self.find(".drop")
        self.find("#file").send_keys(str(path))


@pytest.fixture
def firefox():
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    gecko = shutil.which("geckodriver")
    if lacks("selenium") or not ((program and gecko) or os.environ.get("VENTRES_NEED_ORACLES")):
        pytest.skip("Firefox, geckodriver or Selenium is not installed")
    assert program, "Firefox is not on the PATH"
    assert gecko, "geckodriver is not on the PATH"  # Selenium would try to download it.
    from selenium import webdriver

    options = webdriver.FirefoxOptions()
    options.binary_location, options.page_load_strategy = program, "none"
    options.add_argument("-headless")
    with webdriver.Firefox(options, webdriver.FirefoxService(gecko)) as driver:
        driver.set_window_size(1366, 900)
        yield Firefox(driver)


def test_a_mine_in_3d_and_a_kept_correction(firefox, address, tmp_path):
    ventres.read_network(u_mine()).save(path := tmp_path / "mine.xlsx")
    firefox.open(address, path)
    firefox.find("label:has([name=view])", "3D").click()
    firefox.find("#shade option", "Airway type").click()

    def where(name):
        keys = firefox.driver.find_elements("css selector", ".shade li:has(path)")
        key = next(key for key in keys if key.text == name)
        colour = key.find_element("css selector", "path").get_attribute("fill")
        script = f"return ({WHERE})(...arguments)"
        return firefox.driver.execute_script(script, firefox.find("canvas"), colour)["x"]

    assert where("Shaft") < where("Raise")  # Looking north, east is on the right.
    firefox.find("canvas").send_keys("\ue014" * 36)  # The right arrow, for half a turn
    assert where("Raise") < where("Shaft")
    firefox.find("button", "Show in US units").click()
    firefox.find("button", "Show in SI units")
    firefox.open(address, path)
    assert "Units = us" in firefox.find("#kept").text


def test_cancel_and_quit_a_long_calibration(firefox, own_server, long_calibration):
    process, address = own_server
    firefox.open(address, long_calibration)
    firefox.find("#busy:not([hidden])", "Fitting")
    last = "return performance.getEntriesByType('resource').at(-1).name"
    progress = firefox.driver.execute_script(last)
    firefox.find("#busy button", "Cancel").click()
    stage = "return fetch(arguments[0]).then(reply => reply.json())"
    firefox.until(lambda: firefox.driver.execute_script(stage, progress) == {"stage": ""})
    firefox.find("#file").send_keys(str(long_calibration))
    firefox.find("#busy:not([hidden])", "Fitting")
    firefox.find("#quit button").click()
    firefox.find("h1", "has stopped")
    assert process.wait(15) == 0
