"""Changes to a network, as the page takes and reports them."""

import io
import re

import openpyxl
import pytest

from tests.page.samples import LOOP, words


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"do": "close"}, "no air moves anywhere"),
        ({"what": "resistance", "value": "-1"}, "is not believable"),
        ({"what": "resistance", "value": "5 m"}, "is a unit of length"),
    ],
)
def test_a_what_if_that_fails_says_why_and_can_be_undone(post, change, message):
    failed = post(f"{post('open', [('a.csv', LOOP)]).request.url}/change", row="0", **change)
    assert message in words(failed)
    assert "In: 10 m" in post(f"{failed.request.url}/change", do="undo").text


def changed(post, sheet, row, what, value):
    url = post("open", [("a.csv", sheet)]).request.url
    return post(f"{url}/change", row=row, what=what, value=value)


def test_a_what_ifs_downloads_say_what_was_changed_and_what_the_fan_then_does(post, client):
    url = changed(post, LOOP, "0", "resistance", "7").request.url
    report = client.get(f"{url}/download/report")
    assert "In: whole resistance = 7" in words(report)
    assert "<title>Changed</title>" in report.text
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{url}/download/workbook").data))
    rows = list(book["Summary"].values)
    firsts = [row[0] for row in rows]
    assert "In: whole resistance = 7" in firsts[2]
    for when, airflow in (("before", 10), ("after", 5)):  # 200 Pa across 2, and then across 8
        assert rows[firsts.index(f"Fans, {when}") + 2][:3] == ("Out", pytest.approx(airflow), 200)


def test_a_what_if_outlasts_a_change_of_units(post):
    url = changed(post, LOOP, "0", "resistance", "7").request.url
    assert "In: 10.6 (was 21.2) kcfm" in post(f"{url}/correct", units="us").text


@pytest.mark.parametrize(
    ("cells", "said"), [(b"yes,", "this branch is closed"), (b",2", "its airflow is fixed, so")]
)
def test_a_what_if_that_can_move_no_air_says_why(post, cells, said):
    sheet = LOOP.replace(b"[Pa]", b"[Pa],Closed,Fixed airflow [m3/s]") + b"Side,Surface,A,1,,"
    assert f"Side: {said}" in words(changed(post, sheet + cells, "2", "resistance", "3"))


def test_a_what_ifs_check_names_the_airway_and_no_cell_of_an_unseen_file(post):
    text = words(changed(post, LOOP, "1", "pressure", "30000"))
    assert "After the change (Out): fan pressure" in text
    assert "a.changed.xlsx]" not in text


def test_a_fan_that_is_sped_up_says_what_power_that_takes(post, workbook):
    fans = [["Fan", "Airflow [m3/s]", "Pressure [Pa]"], ["F", 0, 400], ["F", 10, 200], ["F", 14, 8]]
    airways = [["Airway", "From", "To", "Resistance [Ns2/m8]", "Fan"]]
    airways += [["In", "Surface", "A", 1], ["Out", "A", "Surface", 1, "F"]]
    url = post("open", [("a.xlsx", workbook(Airways=airways, Fans=fans).read_bytes())]).request.url
    faster = words(post(f"{url}/change", row="1", what="share", value="150"))
    assert "150 % of its curve's speed, and needs 3.4 times the power" in faster


HELD = LOOP.replace(b"[Pa]", b"[Pa],Fixed airflow [m3/s],Area [m2]") + b"Side,A,Surface,1,,-2,9\n"


def test_a_fixed_airflow_says_its_direction_and_can_be_let_go(post):
    page = post("open", [("a.csv", HELD)])
    assert "to remove it. From A to Surface is positive, and it now carries -2" in page.text
    freed = post(f"{page.request.url}/change", row="2", what="fixed", value="")
    assert "Side: no fixed airflow" in words(freed)
    assert f"Side: {(200 / 1.25) ** 0.5 / 2:.2f} (was 2)" in freed.text  # Two of 1 make 0.25.


def test_a_what_ifs_summary_has_a_loss_as_negative_and_the_opening_to_set(post, client):
    url = changed(post, HELD, "2", "fixed", "-1").request.url
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{url}/download/workbook").data))
    regulator, change = [row for row in book["Summary"].values if row[0] == "Side"][1:]
    assert change[1:5] == pytest.approx((2, 1, -1, -50))
    intake = (399**0.5 - 1) / 2  # 200 = Q² + (Q + 1)²
    assert regulator[3] == pytest.approx(1 / ((intake**2 - 1) ** 0.5 / 1.19 + 0.65 / 9), rel=1e-3)


def test_a_bad_what_if_is_told_by_its_airway(post):
    text = words(changed(post, LOOP, "0", "fixed", "lots"))
    assert ('In: "lots"' in text, "fixed_airflow:" in text) == (True, False)


def test_an_airway_is_said_to_be_held_only_while_it_is(post):
    shut = changed(post, HELD, "2", "opening", "0")
    assert ("Side: 0 (was 2)" in shut.text, "its airflow is fixed" in shut.text) == (True, False)
    held = changed(post, HELD, "2", "resistance", "4")
    assert "Side: its airflow is fixed" in words(held)
    row = re.search(r'data-row="(\d+)">Side<', held.text)[1]
    freed = post(f"{held.request.url}/change", row=row, what="fixed", value="")
    assert "Side: no fixed airflow" in words(freed)
    assert "its airflow is fixed" not in freed.text


DEEP = (
    b"Airway,From,To,Resistance [Ns2/m8],Fan pressure [Pa],Elevation change [m],Density [kg/m3]\n"
    b"In,Surface,A,1,,-100,1.2\nRamp,A,B,1,,-200,1.2\nOut,B,Surface,1,900,300,1.1\n"
)


def added(post, sheet, **form):
    url = post("open", [("a.csv", sheet)]).request.url
    return post(f"{url}/change", do="add", **{"name": "New", "resistance": "1"} | form)


def test_a_new_airway_takes_its_elevation_change_from_the_mine(post, client):
    url = added(post, DEEP, start="B", end="A").request.url
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{url}/download/model").data))
    headers, *rows = book["Airways"].values
    assert rows[3][headers.index("Elevation change [m]")] == pytest.approx(200)


@pytest.mark.parametrize(
    ("form", "remedy"),
    [
        ({"start": "A", "end": "Surface"}, "Give the new airway's elevation change"),
        ({"start": "A", "end": "Bb"}, "There is no junction"),
        ({"start": "A", "end": "A"}, "two different junctions"),
        ({"start": "A", "end": "B", "name": "Ramp"}, "another name"),
        ({"start": "A", "end": "B", "resistance": "", "diameter": "3"}, "no k factor"),
    ],
)
def test_a_new_airway_that_cannot_be_made_says_why(post, form, remedy):
    assert remedy in words(added(post, DEEP, **form))


def test_a_new_airway_in_compressible_air_makes_no_draught_of_its_own(post, client, workbook):
    rows = [line.split(",")[:6] for line in DEEP.decode().splitlines()]
    settings = [("Setting", "Value"), ("Surface pressure", "95 kPa"), ("Power tariff", 0.25)]
    url = post("open", [("a.xlsx", workbook(Airways=rows, Settings=settings).read_bytes())])
    form = {"name": "Twin", "start": "A", "end": "B", "resistance": "1"}
    page = post(f"{url.request.url}/change", do="add", **form)
    assert "assumes 0.25 a kWh" in words(page)
    assert "Cost at the same airflow" in words(page)
    book = openpyxl.load_workbook(
        io.BytesIO(client.get(f"{page.request.url}/download/workbook").data)
    )
    after = {row[0]: row[2] for row in book["Changes"].values}
    assert after["Twin"] == pytest.approx(after["Ramp"])
