"""The 3D view in Chromium. Its pixels are read, as a user would see them."""

import numpy as np
import pandas as pd
import pytest

import ventres
from benchmarks.mines import stacked
from tests.page.test_browser import choose, drop
from tests.page.test_report import HOSTILE
from ventres.reports.drawing import mine as record
from ventres.reports.drawing.picture import picture_of

pytestmark = pytest.mark.usefixtures("quiet")
# The middle of all the pixels of a colour, or null if there are hardly any.
WHERE = """async (canvas, colour) => {
    await new Promise(requestAnimationFrame);
    const {width, height} = canvas;
    const {data} = canvas.getContext("2d").getImageData(0, 0, width, height);
    const rgb = [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
    let [x, y, count] = [0, 0, 0];
    for (let n = 0; n < width * height; n++)
        if (rgb.every((value, k) => data[4 * n + k] === value))
            x += n % width, y += n / width, count++;
    return count > 50 ? {x: x / count, y: y / count} : null;
}"""
DRIVE = HOSTILE[0]


def u_mine():
    """A made-up mine, far from its grid's origin: a shaft, a drive to the east, and a raise."""
    types = ["Shaft", HOSTILE[1], "Raise"]
    airways = {"Airway": ["Down", DRIVE, "Up"], "From": ["W", "A", "B"], "To": ["A", "B", "E"]}
    airways |= {"Airway type": types, "Fan pressure [Pa]": [None, None, 500]}
    junctions = {"Junction": ["W", "A", "B", "E"], "Opening": ["yes", "no", "no", "yes"]}
    junctions |= {"X [m]": 37e6 + np.array([0, 0, 300, 300]), "Y [m]": 37e6}
    return {
        "Airways": pd.DataFrame(airways),
        "Junctions": pd.DataFrame(junctions | {"Elevation [m]": [0, -200, -200, 0]}),
        "Airway types": pd.DataFrame({"Name": types, "Diameter [m]": 4, "k factor [kg/m3]": 0.01}),
    }


def show(page):
    """Show the 3D view by type, and return a function that finds a type on the screen."""
    page.get_by_label("3D", exact=True).check()
    page.select_option("#shade", "Airway type")
    keys = page.locator(".shade:visible li:has(path)").all()
    colours = {key.text_content(): key.locator("path").get_attribute("fill") for key in keys}
    return lambda name: page.locator("canvas").evaluate(WHERE, colours[name])


def test_turn_the_mine_and_show_part_of_it(browser, tmp_path):
    ventres.solve_network(u_mine()).save(path := tmp_path / "mine.html")
    (page := browser.new_page()).goto(path.as_uri())
    where, canvas = show(page), page.locator("canvas")
    shaft, drive, rise = first = [where(name) for name in ("Shaft", HOSTILE[1], "Raise")]
    assert shaft["x"] < drive["x"] < rise["x"]  # Looking north, east is on the right.
    assert drive["y"] > max(shaft["y"], rise["y"])
    for _ in range(36):  # Half a turn
        canvas.press("ArrowRight")
    assert where("Raise")["x"] < where("Shaft")["x"]
    box = canvas.bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 300)
    page.mouse.down()
    page.mouse.move(box["x"] + 550, box["y"] + 300, steps=3)
    page.mouse.up()
    assert where("Shaft") == pytest.approx(shaft, abs=2)
    canvas.press("Shift+ArrowLeft")
    assert where("Shaft")["x"] > shaft["x"] + 50

    page.fill("#lowest", "-150")
    assert [bool(where(name)) for name in ("Shaft", HOSTILE[1], "Raise")] == [True, False, True]
    page.get_by_label("Raise", exact=True).uncheck()
    assert not where("Raise")
    assert "1 of 3" in page.inner_text("#showing")
    choose(page, "Up")  # What is found is shown again.
    assert where("Raise")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Whole mine").click()
    assert where(HOSTILE[1]) == pytest.approx(first[1], abs=2)


def test_click_an_airway_and_change_it_in_3d(browser, address, tmp_path):
    ventres.read_network(u_mine()).save(path := tmp_path / "mine.xlsx")
    (page := browser.new_page()).goto(address)
    drop(page, path)
    page.locator("canvas").click(position=show(page)(HOSTILE[1]))
    assert page.inner_text("#chosen-name") == DRIVE
    page.select_option("#what-if [name=what]", "fixed")
    page.fill("#what-if [name=value]", "20")
    with page.expect_navigation():
        page.press("#what-if [name=value]", "Enter")
    assert page.locator("canvas").is_visible()
    assert "20 (was " in page.locator("#scene script").text_content()


def test_the_3d_view_has_every_airway_in_the_colours_of_the_others(monkeypatch):
    monkeypatch.setattr(record, "MOST_DRAWN", 40)
    mine = ventres.solve_network(stacked(120, levels=2))._outcome.mine
    picture = picture_of(mine)
    classes = {airway[0]: airway[4] for airway in picture.scene.data["airways"]}
    assert sorted(classes) == list(range(mine.names.size))
    assert 0 < len(ways := picture.drawn[0].ways) <= 40
    assert all(way.classes == classes[way.row] for way in ways)


def test_arrows_follow_the_air_and_coordinates_are_small():
    tables = u_mine()
    tables["Airways"].loc[1, ["From", "To"]] = "B", "A"
    scene = picture_of(ventres.solve_network(tables)._outcome.mine).scene
    [drive] = (airway for airway in scene.data["airways"] if airway[1] == DRIVE)
    assert (drive[5], drive[-1]) == (-1, [300, 0, -200, 0, 0, -200])


def test_a_mine_with_no_elevations_has_no_3d_view():
    tables = stacked(20)
    del tables["Junctions"]["Elevation [m]"]
    assert picture_of(ventres.solve_network(tables)._outcome.mine).scene is None
