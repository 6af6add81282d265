"""Ducts sheets as sites head them. The duct is the second reference case in test_ducts.py."""

import openpyxl
import pandas as pd
import pytest

from ventres import VentresError, calculate_ducts

pytestmark = pytest.mark.usefixtures("quiet")
ROW = {
    "Duct": "A",
    "Diameter [m]": 1,
    "Length [m]": 1000,
    "k factor [kg/m3]": 0.0027,
    "Leakage [mm2/m2]": 10,
    "Face airflow [m3/s]": 10,
}
STATIC = "Static pressure [Pa]"
FORCING = pytest.approx(1917.4, abs=0.05)


def run(own, *without, **options):
    row = {header: cell for header, cell in ROW.items() if not header.startswith(without)} | own
    return calculate_ducts(pd.DataFrame([row]), **options)


def codes(report, severity):
    return [p.code for p in report.problems if p.severity == severity]


def said(report, severity):
    return " ".join(p.message for p in report.problems if p.severity.lower() == severity)


@pytest.mark.parametrize("header", ["Leakage", "Leakage factor"])
def test_a_leakage_needs_its_unit(header):
    with pytest.raises(VentresError, match=r"no unit for.*Leakage \[mm2/m2\]"):
        run({header: 0.1}, "Leakage")
    assert run({header: "10 mm2/m2"}, "Leakage").table[STATIC][0] == FORCING
    assert run({f"{header} (mm²/m²)": 10}, "Leakage").table[STATIC][0] == FORCING


def test_a_leakage_that_may_be_a_share_of_the_air():
    assert "10 %" in said(run({"Leakage": 0.1}, "Leakage", assume="si"), "check")
    with pytest.raises(VentresError, match=r"area of leaks.*mm2/m2"):
        run({"Leakage (%)": 10}, "Leakage")


def test_calc_needs_the_unit_of_a_leakage(ventres):
    flags = ("--diameter=1 m", "--length=1 km", "--k=0.003 kg/m3", "--airflow=10 m3/s")
    assert "has no unit" in ventres("calc", *flags, "--leakage=0.0001").err


@pytest.mark.parametrize("header", ["System", "Mode", "Type", "Fan type"])
@pytest.mark.parametrize("word", ["Exhaust", "Suction", "EXTRACTION FAN"])
def test_exhausting_under_other_names(header, word):
    """Tight, it needs k L per Q² / A³ and two velocity pressures: 1,750.8 + 2 × 97.27 Pa."""
    report = run({header: word, "Leakage [mm2/m2]": 0})
    assert report.table[STATIC][0] == pytest.approx(1945.4, abs=0.05)
    assert "forcing" not in said(report, "note") + said(report, "check")


def test_forcing_is_said_when_it_is_assumed():
    report = run({"Fan type": "Axial", "Type": "Layflat"})
    assert report.table[STATIC][0] == FORCING
    assert "default-forcing" in codes(report, "note")
    assert "default-forcing" not in codes(run({"Mode": "Blowing"}), "note")


@pytest.mark.parametrize("header", ["Duct", "Remarks", "Fan type"])
def test_a_hint_of_exhausting_is_a_check(header):
    assert "named-as-exhausting" in codes(run({header: "Axial, on exhaust"}), "check")


def test_fabric_in_a_column_of_ones_own_collapses_too():
    assert "collapses" in said(run({"Type": "Lay-flat", "Mode": "Suction"}), "check")
    assert not said(run({"Type": "Prefabricated steel", "Mode": "Suction"}), "check")


def test_an_unknown_system_is_refused():
    with pytest.raises(VentresError, match="Use forcing or exhausting"):
        run({"System": "Force-exhaust overlap"})


HEADING = {"Width (m)": 5, "Height (m)": 5}


@pytest.mark.parametrize("heading", [HEADING, HEADING | {"Shape": "arch"}, {"Area (m2)": 25}])
def test_the_ducts_diameter_wins_over_the_headings_section(heading):
    report = run(heading | {"Duct dia (mm)": 1000, "Duct length (m)": 1000}, "Diameter", "Length")
    assert report.table[STATIC][0] == FORCING
    assert "duct-round-by-diameter" in codes(report, "note")


def test_a_duct_the_size_of_a_heading_is_doubted():
    assert "very large for a duct" in said(run(HEADING, "Diameter"), "check")
    assert not said(run({"Width (m)": 1.2, "Height (m)": 0.8}, "Diameter"), "check")


def test_a_number_of_fans_is_in_series(workbook):
    """Two fans of 5,000 - 30 Q² against 1,750.8 + 97.27 Pa at 10 m³/s, with no leaks."""
    row = ROW | {"Leakage [mm2/m2]": 0, "Fan": "Aux", "No. of fans": 2}
    fans = [("Fan", "a0 [Pa]", "a2 [Ns2/m8]"), ("Aux", 5000, -30)]
    report = calculate_ducts(workbook(Ducts=[row, row.values()], Fans=fans))
    assert report.table["Face airflow [m3/s]"][0] == pytest.approx((1e4 / 78.481) ** 0.5, rel=1e-5)
    assert "in series" in said(report, "note")


@pytest.mark.parametrize("leak", [{"Leakage [mm2/m2]": 10}, {"Leakage coefficient": 128.255}])
def test_twin_ducts_are_two_of_one(leak):
    """The coefficient is 10e-6 × 100 π × √(2 × 1,000 / 1.2), in L/s."""
    row = run(leak | {"No. of ducts": 2, "Face airflow [m3/s]": 20}, "Leakage").table.iloc[0]
    assert row[STATIC] == FORCING
    assert row["Fan airflow [m3/s]"] == pytest.approx(2 * 11.1574, abs=1e-4)
    assert row["Leakage coefficient"] == pytest.approx(128.255, abs=1e-3)


def test_an_added_resistance_passes_the_fans_air():
    plain, added = (run(own).table.iloc[0] for own in ({}, {"Added resistance [Ns2/m8]": 2}))
    gain = added["Fan pressure [Pa]"] - plain["Fan pressure [Pa]"]
    assert gain == pytest.approx(2 * 11.1574**2, rel=1e-5)


def test_presets_give_a_ducts_lining_and_devices(workbook):
    row = ROW | {"k factor [kg/m3]": None, "Lining": "Our layflat", "Device": "Silencer"}
    presets = [("Name", "k factor [kg/m3]", "Added resistance [Ns2/m8]")]
    presets += [("Our layflat", 0.0027), ("Silencer", None, 2)]
    sucking = row | {"Duct": "B", "System": "exhausting"}
    report = calculate_ducts(
        workbook(Ducts=[sucking, row.values(), sucking.values()], Presets=presets)
    )
    assert report.table[STATIC][0] == FORCING
    at_the_fan = (2 + 0.6 / 0.785398**2) * 11.1574**2
    assert report.table["Fan pressure [Pa]"][0] == pytest.approx(1917.4 + at_the_fan, abs=0.06)
    assert "collapses under suction" in said(report, "check")


def test_the_density_is_that_of_the_air_as_given():
    """Dry air at 100 kPa and 20 °C, whatever the duct's own pressure."""
    report = run({"Start pressure [kPa]": 100, "Dry bulb [degC]": 20})
    assert report.table["Density [kg/m3]"][0] == pytest.approx(1e5 / (287.04 * 293.15), rel=1e-4)


READINGS = {"Fan airflow [m3/s]": 11.1574, STATIC: 1917.4}


@pytest.mark.parametrize("static", [1.9174, 19174])
def test_a_measured_k_must_be_believable(static):
    assert "unusual for a duct" in said(run(READINGS | {STATIC: static}, "k", "Leak"), "check")
    assert not said(run(READINGS, "k", "Leak"), "check")


@pytest.mark.parametrize(("a0", "severity"), [(2040, "note"), (4000, "check")])
def test_a_measured_duct_may_name_its_fan_and_lining(workbook, a0, severity):
    row = ROW | READINGS | {"k factor [kg/m3]": None, "Leakage [mm2/m2]": 30}
    row |= {"Lining": "collapsible fabric duct", "Fan": "Aux"}
    fans = [("Fan", "a0 [Pa]"), ("Aux", a0)]
    report = calculate_ducts(workbook(Ducts=[row, row.values()], Fans=fans))
    found = report.table.iloc[0][["k factor [kg/m3]", "Leakage [mm2/m2]", "Face airflow [m3/s]"]]
    assert list(found) == pytest.approx([0.0027, 10, 10], rel=2e-4)
    assert {"measured-k-used", "measured-duct-ignores-input"} <= set(codes(report, "note"))
    assert "0.0037" in said(report, "note")
    assert "leakage of 30 mm²/m²" in said(report, "note")
    assert "measured-fan-pressure" in codes(report, severity)
    assert all(figure in said(report, severity) for figure in ("2,038 Pa", f"{a0:,} Pa"))


def test_a_measured_k_is_net_of_an_equivalent_length():
    row = run(READINGS | {"Equivalent length [m]": 350}, "k", "Leak").table.iloc[0]
    assert row["k factor [kg/m3]"] == pytest.approx(0.0027 / 1.35, rel=2e-4)


def test_a_suction_is_not_read_as_forcing():
    with pytest.raises(VentresError, match="is a suction"):
        run(READINGS | {STATIC: -1917.4}, "k", "Leak")


def test_a_resistance_for_100_m_is_doubted():
    assert "duct-resistance-unusual" in codes(run({"Resistance [Ns2/m8]": 1.75}, "k"), "check")


def test_a_missing_section_is_the_only_error():
    with pytest.raises(VentresError, match="section is missing") as error:
        run({"Diameter [m]": None, "Fan pressure [Pa]": 2000})
    assert [problem.severity for problem in error.value.problems].count("error") == 1


def test_a_required_airflow_beside_a_fans_nameplate_is_no_reading():
    plate = {"Required airflow [m3/s]": 10, "Fan airflow [m3/s]": 16, STATIC: 2500}
    report = run(plate, "Face")
    assert report.table[STATIC][0] == FORCING
    assert "required-airflow-not-a-reading" in [problem.code for problem in report.problems]


def test_an_outlet_in_a_ducts_own_row_gets_a_check():
    assert "on the Fans sheet" in said(run({"Outlet diameter (mm)": 700}), "check")


@pytest.mark.parametrize(
    ("own", "check"),
    [
        ({"No. of fans": 0}, "so ventres uses 1"),
        ({"No. of fans": 2, "No of ducts": 2}, "If each duct has its own"),
        ({"No. of fans": 2, "No of ducts": 2, "Fans in parallel": 1}, None),
    ],
)
def test_a_count_of_fans_that_may_mean_something_else(own, check):
    flows = [5, 15, 25, 35]
    curve = {
        "Fan": "F",
        "Airflow [m3/s]": flows,
        "Pressure [Pa]": [3000 - 2 * q * q for q in flows],
    }
    ducts = pd.DataFrame([ROW | own | {"Fan": "F", "Face airflow [m3/s]": None}])
    checks = said(calculate_ducts({"Ducts": ducts, "Fans": pd.DataFrame(curve)}), "check")
    assert check in checks if check else not checks


def test_results_show_their_notes_and_are_not_taken_for_an_input(tmp_path):
    run({}).save(path := tmp_path / "results.xlsx")
    sheet = openpyxl.load_workbook(path)["Ducts"]
    notes = next(cell for cell in sheet[1] if cell.value == "Notes")
    assert not any(
        d.hidden and d.min <= notes.column <= d.max for d in sheet.column_dimensions.values()
    )
    with pytest.raises(VentresError, match="holds results of ventres"):
        calculate_ducts(path)
