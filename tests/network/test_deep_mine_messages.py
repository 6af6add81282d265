"""A made-up mine of 1,570 m, with slips in its typing, and what is said of them."""

import re

import openpyxl
import pandas as pd
import pytest

from ventres import VentresError, read_network, solve_network
from ventres.sheets.problems import SheetError

pytestmark = pytest.mark.usefixtures("quiet")

PLACES = {
    "Collar": (1450, None), "Portal": (1310, None), "Top": (1520, None), "10L Stn": (650, 24),
    "20L Stn": (-50, 30), "10L Ramp": (660, 27), "10L Ret": (655, 31), "20L Ret": (-40, 37),
    "Fan Drift": (1520, 22),
}  # fmt: skip
AIRWAYS = {
    "Shaft upper": ("Collar", "10L Stn", 0.012), "Shaft lower": ("10L Stn", "20L Stn", 0.011),
    "Decline": ("Portal", "10L Ramp", 0.16), "10L XC": ("10L Stn", "10L Ramp", 0.05),
    "10L stopes": ("10L Ramp", "10L Ret", 0.22), "20L stopes": ("20L Stn", "20L Ret", 0.15),
    "RAR lower": ("20L Ret", "10L Ret", 0.03), "RAR upper": ("10L Ret", "Fan Drift", 0.025),
    "Main fan": ("Fan Drift", "Top", 0.0),
}  # fmt: skip
SETTINGS = {
    "Surface pressure": "85 kPa",
    "Surface dry bulb": "5 C",
    "Openings": "Collar; Portal; Top",
}
DRY, HEIGHT, FIXED, FAN = "DB [C]", "RL [m]", "Fixed airflow [m3/s]", "Fan pressure [Pa]"


@pytest.fixture
def mine():
    airways = pd.DataFrame.from_dict(AIRWAYS, "index", columns=["From", "To", "R [gaul]"])
    airways.loc["Main fan", FAN] = 2000
    nodes = pd.DataFrame.from_dict(PLACES, "index", columns=[HEIGHT, DRY])
    return {"Airways": airways.rename_axis("Airway"), "Nodes": nodes.rename_axis("Node")}


def solved(mine, **settings):
    given = SETTINGS | {name.replace("_", " "): value for name, value in settings.items()}
    return solve_network(mine, settings={name: v for name, v in given.items() if v})


def said(report, severity="check"):
    return " ".join(problem.message for problem in report.problems if problem.severity == severity)


def told(report, code, severity="check"):
    """The messages of one kind of problem."""
    return " ".join(p.message for p in report.problems if (p.code, p.severity) == (code, severity))


def masses(report):
    return report.table["Mass flow [kg/s]"].tolist()


def summary(report, tmp_path):
    report.save(tmp_path / "results.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "results.xlsx")["Summary"]
    return [[cell for cell in row if cell is not None] for row in sheet.values if any(row)]


def test_as_it_stands_it_has_no_check(mine):
    assert not said(solved(mine))


def test_winter_air_enters_past_summer_readings(mine):
    mine["Airways"].loc["Main fan", FAN] = 0
    mine["Nodes"].loc[["Collar", "Portal", "Top"], DRY] = [30, 31, 22]
    report = solved(mine, Surface_dry_bulb="-15 C")
    assert masses(report)[-1] == pytest.approx(118.8, abs=0.1)  # By a separate integration.
    assert '30 °C at "Collar"' in told(report, "intake-air-ignored", "note")


def test_summer_moisture_does_not_enter_in_winter(mine):
    dry = solved(mine, Surface_dry_bulb="-15 C")
    mine["Nodes"].loc["Collar", [DRY, "WB [C]"]] = [30, 25]
    # Air at -15 °C holds 0.12 % of water, which makes it 0.07 % lighter.
    assert masses(solved(mine, Surface_dry_bulb="-15 C")) == pytest.approx(masses(dry), rel=0.005)


def test_a_rows_own_temperature_at_an_intake_stands_with_a_check(mine):
    mine["Airways"].loc["Shaft upper", DRY] = 30
    assert re.search('"Collar".* 30 °C', told(solved(mine), "intake-air-differs"))
    mine["Airways"].loc["Shaft upper", DRY] = 7
    assert not said(solved(mine))


def test_an_intakes_reading_is_doubted_once_air_leaves_by_it(mine):
    mine["Airways"].loc["Main fan", FAN] = -3000
    mine["Nodes"].loc["Collar", DRY] = 35
    assert re.search('"Collar".* 35 °C', told(solved(mine), "intake-reversed"))


@pytest.fixture
def placed(mine):
    east = [0, 900, -610, 0, 0, 200, -600, -600, -600]
    mine["Nodes"][["X [m]", "Y [m]"]] = [(452_000 + x, 6_701_000) for x in east]
    mine["Airways"].loc["Decline", ["R [gaul]", "k [kg/m3]", "Diameter [m]"]] = [None, 0.012, 5]
    return mine


@pytest.mark.parametrize("junction", ["Portal", "10L Ramp"])
@pytest.mark.parametrize("place", [(0, 0), (6_701_000, 452_000)])
def test_an_impossible_length_from_coordinates_names_its_junction(placed, junction, place):
    placed["Nodes"].loc[junction, ["X [m]", "Y [m]"]] = place
    with pytest.raises(SheetError, match=f'"{junction}" lies far .* not believable.* on Nodes'):
        solved(placed)


def test_a_junction_far_from_the_rest_is_doubted(placed):
    assert not said(solved(placed))
    placed["Nodes"].loc["10L Ramp", "X [m]"] += 9000
    assert '"10L Ramp" lies far from the other junctions' in said(solved(placed))


def test_the_summary_has_the_boosters_and_the_regulators(tmp_path):
    rows = [("In", "Surface", "A", 0.1, 1000, None), ("East", "A", "Surface", 1.0, None, 40)]
    rows.append(("West", "A", "Surface", 0.1, None, 20))
    report = solve_network(
        pd.DataFrame(rows, columns=["Airway", "From", "To", "R [gaul]", FAN, FIXED])
    )
    # A is at 1000 - 0.1 × 60² = 640 Pa. East takes 1,600 Pa, and West 40 Pa.
    assert "needs a booster fan of 960 Pa and 38.4 kW" in said(report)
    lines = summary(report, tmp_path)
    assert [line for line in lines if line[0].startswith("Air power")] == [
        ["Air power from fans", "60 kW"],
        ["Air power from boosters", "38.4 kW"],
        ["Air power lost in airways", "86.4 kW"],
        ["Air power lost in regulators", "12 kW"],
    ]
    for title, figures in (
        ("Boosters that the fixed airflows need", ["East", 40, 960, 38.4]),
        ("Regulators", ["West", 20, 600, 1.19 / (600 / 20**2) ** 0.5, 12]),
    ):
        assert lines[lines.index([title]) + 2] == pytest.approx(figures)
    assert ["What to check"] in lines


def test_a_booster_is_only_noted_in_a_model_with_no_fan(mine):
    mine["Airways"].loc["Main fan", [FAN, FIXED]] = [None, 200]
    report = solved(mine)
    assert "needs a booster" in said(report, "note")
    assert not said(report)


def test_a_booster_is_noted_in_python(mine):
    mine["Airways"].loc["20L stopes", FIXED] = 140
    notes = read_network(mine, settings=SETTINGS).solve().notes
    assert any(re.match("20L stopes: .*needs a booster", note) for note in notes)


def test_a_total_airflow_says_which_openings_are_intakes(mine):
    mine["Airways"].loc["Main fan", FAN] = None
    notes = said(solved(mine, Total_airflow="150 m3/s"), "note")
    assert 'the intakes are "Collar" and "Portal", and the exhausts are "Top".' in notes
    mine["Airways"].loc["Decline", ["From", "To"]] = ["10L Ramp", "Portal"]
    notes = said(solved(mine, Total_airflow="150 m3/s"), "note")
    assert 'the intakes are "Collar", and the exhausts are "Portal" and "Top".' in notes


def test_fixed_flows_balance_at_the_solved_densities(mine):
    mine["Airways"].loc[["10L stopes", "20L stopes"], FIXED] = [40, 140]
    free = solved(mine).table["Airflow [m3/s]"][7]
    assert free > 195  # The air expands as it rises.
    mine["Airways"].loc["RAR upper", FIXED] = round(free)
    assert not told(solved(mine), "fixed-airflow-not-met")
    for typed in (180, 230):
        mine["Airways"].loc["RAR upper", FIXED] = typed
        message = told(solved(mine), "fixed-airflow-not-met")
        assert re.search(f"{typed} m³/s.* {free:.4g} m³/s", message)
    mine["Airways"].loc["RAR upper", FIXED] = 18
    with pytest.raises(VentresError, match=r"balance by 162 m³/s.*volume"):
        solved(mine)


def test_a_surface_density_beside_a_surface_pressure(mine):
    # 85,000 / (287.04 × 278.15) is 1.065, and 85,000 / (287.04 × 1.2) is 246.77 K.
    doubts = told(solved(mine, Surface_density="1.2 kg/m3"), "surface-density-ignored")
    assert re.search("1.2 kg/m³.* 1.065 kg/m³", doubts)
    assert not said(solved(mine, Surface_density="1.065 kg/m3"))
    doubts = said(solved(mine, Surface_density="1.2 kg/m3", Surface_dry_bulb=None))
    assert "put the outside air at -26.38 °C" in doubts


@pytest.mark.parametrize("title", ["Node list", "junction_data", "Node Coordinates"])
def test_a_sheet_of_junctions_under_another_name(mine, title):
    renamed = {"Airways": mine["Airways"], title: mine["Nodes"]}
    assert masses(solved(renamed)) == masses(solved(mine))


def test_a_barometer_with_no_elevation_at_all_is_doubted(mine):
    assert "the mine is solved as level" in said(solved({"Airways": mine["Airways"]}))
    assert not said(solved({"Airways": mine["Airways"].assign(**{"dz [m]": 0})}))


@pytest.mark.parametrize("junction", ["Collar", "20L Stn"])
def test_a_junction_with_no_elevation_is_named(mine, junction):
    mine["Nodes"].loc[junction, HEIGHT] = None
    [doubt] = [problem for problem in solved(mine).problems if problem.severity == "check"]
    assert doubt.message.startswith(f'"{junction}" has no elevation on Nodes')


def test_the_airways_sheet_is_free_of_noise(mine, tmp_path):
    report = solved(mine)
    [dry] = [problem for problem in report.problems if problem.code == "default-dry-air"]
    report.save(tmp_path / "results.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "results.xlsx")["Airways"]
    assert dry.message[1:] not in str(list(sheet.values))
    [column] = [cells for cells in sheet.columns if cells[0].value == "End pressure [kPa]"]
    assert column[1].number_format == "#,##0.000"


def test_a_nearly_still_airway_adds_no_digits(mine, tmp_path):
    mine["Airways"].loc["10L XC", "R [gaul]"] = 1e4
    mine["Airways"].loc["10L XC", FIXED] = 0.0001
    solved(mine).save(tmp_path / "results.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "results.xlsx")["Airways"]
    [column] = [cells for cells in sheet.columns if cells[0].value == "Air power [kW]"]
    assert column[1].number_format in ("#,##0.00", "#,##0.000")
