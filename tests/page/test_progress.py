"""The progress of a long calibration in a browser, and the ways to end it.

Playwright cannot look into a tab that waits for its next page. So the tab reports what its box
shows, and the mouse clicks where a button is.
"""

import json

import pytest

from tests.page.samples import LOOP
from tests.page.test_browser import drop

REPORT = """() => void setInterval(() => {
    const middle = selector => {
        const {x, y, width, height} = document.querySelector(selector).getBoundingClientRect();
        return [x + width / 2, y + height / 2];
    };
    const words = document.querySelector("#busy:not([hidden])")?.textContent;
    console.log(JSON.stringify({words, cancel: middle("#busy button"), quit: middle("#quit")}));
}, 200)"""


def fitting(browser, address, path):
    """Open a file. Once it is being fitted, return its tab, its buttons and its progress."""
    (page := browser.new_page()).goto(address)
    page.evaluate(REPORT)
    with (
        page.expect_console_message(lambda said: "Fitting" in said.text, timeout=120_000) as said,
        page.expect_request("**/progress/*") as asked,
    ):
        page.set_input_files("#file", path)
    return page, json.loads(said.value.text), lambda: page.request.get(asked.value.url).json()


def ends(progress, page):
    """Whether a task's thread ends soon. Until it has, its ticket has a stage."""
    return any(page.wait_for_timeout(100) or not progress()["stage"] for _ in range(100))


def test_quit_in_the_middle_of_a_long_calibration(browser, own_server, long_calibration, tmp_path):
    process, address = own_server
    page, buttons, progress = fitting(browser, address, long_calibration)
    (other := browser.new_page()).goto(address)
    (path := tmp_path / "loop.csv").write_bytes(LOOP)
    drop(other, path)
    assert "In: 10" in other.content()
    assert progress()["stage"]
    with page.expect_event("load"):
        page.mouse.click(*buttons["quit"])
    assert "has stopped" in page.inner_text("h1")
    assert process.wait(15) == 0


def test_cancel_and_closing_the_tab_each_stop_the_work(browser, address, long_calibration):
    page, buttons, progress = fitting(browser, address, long_calibration)
    page.mouse.click(*buttons["cancel"])
    assert ends(progress, page)
    assert (page.url, page.is_visible("#busy")) == (address, False)
    closed, _, progress = fitting(browser, address, long_calibration)
    closed.close()
    assert ends(progress, page)


def test_a_new_tab_is_led_to_its_run(browser, address):
    run = browser.request.post(f"{address}example/mine", max_redirects=0).headers["location"]
    (page := browser.new_page()).goto(
        f"{address}run/{run.split('/')[-1]}/wait", wait_until="commit"
    )
    page.get_by_role("link", name="Download the workbook").wait_for()


def test_the_box_closes_after_a_download(browser, address):
    (page := browser.new_page()).goto(address)
    page.get_by_role("button", name="A mine").click()
    with page.expect_response(lambda r: "/progress/" in r.url and r.json()["stage"] == ""):
        page.get_by_role("link", name="Download the workbook").click()
    page.locator("#busy").wait_for(state="hidden")


@pytest.mark.parametrize("width", [500, 900, 1366])
def test_the_message_on_a_large_file_covers_no_part_of_the_bar(browser, address, width):
    (page := browser.new_page()).goto(address)
    page.set_viewport_size({"width": width, "height": 600})
    page.evaluate("""() => document.getElementById("open").dataset.limit =
        document.getElementById("open").dataset.limit.replace(/\\d+/, "1")""")
    page.set_input_files("#file", {"name": "big " * 20, "mimeType": "text/csv", "buffer": LOOP})
    assert "big big" in page.inner_text("#busy")
    bar = page.locator(".bar").bounding_box()
    assert page.locator("#busy").bounding_box()["y"] > bar["y"] + bar["height"]
    page.get_by_role("button", name="Close").click()
    assert page.is_hidden("#busy")
