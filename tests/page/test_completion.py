"""From centrelines to airflows on the page.

The made-up mine is a ramp and a raise in series, so Q = √(p / Σ k L per / A³).
"""

import io
import math

import openpyxl
import pytest

from tests.page.test_browser import choose, column, download, drop, press
from ventres import read_network

LINES = """Layer,X1 [m],Y1 [m],Z1 [m],X2 [m],Y2 [m],Z2 [m]
Ramp,0,0,0,240,0,-70
Ramp,240,0,-70,240,240,-140
Ramp,240,240,-140,0,240,-210
Raise,0,240,-210,0,240,0
"""
RAISE = 0.005 * 210 * 3 * math.pi / (2.25 * math.pi) ** 3
RAMP = 0.012 * 750 * 18 / 20**3
AIRFLOW = "Airflow [m3/s]"


@pytest.fixture
def solve(post, client):
    """Post the form with the fan in the raise. It returns the answer, and the raise's collar."""
    run = post("open", [("mine.csv", LINES.encode())]).request.url
    book = io.BytesIO(client.get(f"{run}/download/workbook").data)
    airways = openpyxl.load_workbook(book)["Airways"].iter_rows(min_row=2, values_only=True)
    ends = {row[5]: row[:3] for row in airways}
    name, foot, collar = ends["Raise"]
    [portal] = set(ends["Ramp"][1:]) - {foot}
    ramp, shaft = (
        f"type{column(book, 'Name', 'Airway types').index(t)}_" for t in ("Ramp", "Raise")
    )
    form = {
        f"{ramp}width": "5", f"{ramp}height": "400 cm", f"{ramp}k": "0,012",
        f"{shaft}diameter": "3", f"{shaft}k": "0.005", "openings": f"{portal}; {collar}",
        "fan0_airway": name, "fan0_way": "out", "fan0_pressure": "400",
    }  # fmt: skip
    return lambda **other: (post(f"{run}/complete", **form | other), collar)


def fan_row(client, answer):
    book = io.BytesIO(client.get(f"{answer.request.url}/download/workbook").data)
    row = column(book, "Airway type").index("Raise")
    return [
        column(book, header)[row] for header in ("To", "Elevation change [m]", "Airflow [m³/s]")
    ]


@pytest.mark.parametrize(("way", "rise"), [("out", 210), ("in", -210), ("against", -210)])
def test_the_fan_blows_the_way_that_was_chosen(solve, client, way, rise):
    answer, collar = solve(fan0_way=way)
    end, change, airflow = fan_row(client, answer)
    assert (end == collar) == (rise > 0)
    assert (change, airflow) == pytest.approx((rise, math.sqrt(400 / (RAMP + RAISE))))


def test_a_fan_curve(solve, client):
    points = {f"fan0_airflow{n}": q for n, q in enumerate((50, 100, 150))}
    points |= {f"fan0_pressure{n}": 900 - 4 * q for n, q in enumerate((50, 100, 150))}
    airflow = fan_row(client, solve(fan0_pressure="", **points)[0])[2]
    assert (RAMP + RAISE) * airflow**2 == pytest.approx(900 - 4 * airflow)


@pytest.mark.parametrize(
    "mistake",
    [
        {"type0_k": ""},
        {"type0_k": "rough"},
        {"type0_k": "12"},
        {"type0_lining": "smooth concrete"},
        {"openings": "J99"},
        {"fan0_airway": "<b>"},
        {"fan0_way": ""},
        {"fan0_airflow0": "50"},
        {"fan0_pressure": "0"},
    ],
)
def test_entries_survive_a_mistake(solve, mistake):
    text = solve(**mistake)[0].text
    assert 'role="alert"' in text
    assert 'value="400 cm"' in text
    assert 'value="<b>"' not in text


def test_from_lines_to_a_what_if(browser, address, tmp_path):
    page = browser.new_page()
    page.goto(address)
    (lines := tmp_path / "mine.csv").write_text(LINES, encoding="utf-8")
    drop(page, lines)
    sizes = {"Width of Ramp": "5", "Height of Ramp": "4", "k factor of Ramp": "0.012"}
    for label, text in (sizes | {"Diameter of Raise": "3", "Pressure of fan 1": "400"}).items():
        page.get_by_label(label).fill(text)
    for box in page.locator("#complete [type=checkbox]").all():
        box.check()
    name = page.locator("#fan-airways option", has_text="Raise").get_attribute("value")
    page.get_by_label("Airway of fan 1").fill(name)
    page.get_by_label("Direction of fan 1").select_option("out")
    press(page, "Solve it as a model")
    assert "Raise" in page.get_by_role("alert").inner_text()

    page.get_by_label("k factor of Raise").fill("0.005")
    press(page, "Solve it as a model")
    model = download(page, "Download the model", tmp_path)
    airflow = read_network(model).solve().airways[AIRFLOW]
    assert airflow.abs().tolist() == pytest.approx([math.sqrt(400 / (RAMP + RAISE))] * 2)

    choose(page, name)
    page.get_by_label("What to change").select_option("pressure")
    page.get_by_label("New value").fill("1600")
    press(page, "Try it")
    changed = read_network(download(page, "Save the changed model", tmp_path)).solve()
    assert changed.airways[AIRFLOW].tolist() == pytest.approx((2 * airflow).tolist())
    page.get_by_role("link", name="Change the sizes or fans").click()
    assert page.get_by_label("k factor of Raise").input_value() == "0.005"
