"""A job says what it could not do, and a bad cell that would change the result fails its row.

The mines are made up. Expected figures are from p = R Q², worked in each test.
"""

import datetime
import math

import pandas as pd
import pytest

from ventres import VentresError, calculate_airways, calibrate, reduce_survey, solve_network
from ventres.fixes import IgnoreColumns, RunJob

pytestmark = pytest.mark.usefixtures("quiet")
Q, R = "Airflow [m3/s]", "Resistance [Ns2/m8]"
CURVE = {"Fan": "AX", Q: [30, 50, 70, 90], "Pressure [Pa]": [1500, 1250, 800, 100]}


def codes(report):
    return [problem.code for problem in report.problems]


def errors(job, source):
    with pytest.raises(VentresError) as caught:
        job(source)
    return [(p.sheet, p.cells) for p in caught.value.problems if p.severity == "error"]


def stopes(header):
    return pd.DataFrame(
        {
            "Airway": ["Decline", "Upper", "Lower", "Raise"],
            "From": ["Surface", "A", "A", "B"],
            "To": ["A", "B", "B", "Surface"],
            R: [0.05, 0.05, 0.8, 0.05],
            "Fan pressure [Pa]": [None, None, None, 1200],
            header: [None, 30, 30, None],
        }
    )


@pytest.mark.parametrize("header", ["Required airflow (m3/s)", "REGULATED AIRFLOW, m3/s"])
def test_a_required_airflow_is_forced_with_a_warning_and_its_fix_frees_it(header):
    report = solve_network(stopes(header))
    [problem] = [p for p in report.problems if p.code == "airflows-forced"]
    assert report.table[Q][1:3].tolist() == pytest.approx([30, 30])
    free = solve_network(stopes(header), columns=dict([problem.fixes[0].choice]))
    total = math.sqrt(1200 / (0.1 + 1 / (0.05**-0.5 + 0.8**-0.5) ** 2))
    assert free.table[Q][1:3].tolist() == pytest.approx([0.8 * total, 0.2 * total])
    confirmed = solve_network(stopes(header), columns=dict([problem.fixes[1].choice]))
    assert confirmed.table[Q][1:3].tolist() == pytest.approx([30, 30])
    assert "airflows-forced" not in codes(confirmed)


@pytest.mark.parametrize("header", ["Fixed airflow [m3/s]", "Fixed flow (m3/s)"])
def test_an_airflow_that_is_called_fixed_needs_no_warning(header):
    assert "airflows-forced" not in codes(solve_network(stopes(header)))


def mine(curve=None, **airway):
    columns = {"Airway": ["Drive", "Fan house"], "From": ["Surface", "A"], "To": ["A", "Surface"]}
    airways = pd.DataFrame(columns | {R: [0.25, 0.01], "Fan": [None, "AX"]} | airway)
    return {"Airways": airways, "Fans": pd.DataFrame(CURVE | (curve or {}))}


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Fan speed [%]", -60), ("Fans in parallel", -2), ("Fan speed [rpm]", "9 80 x")],
)
def test_a_bad_setting_of_a_fan_is_an_error(header, cell):
    source = mine({"Speed [rpm]": 980}, **{header: [None, cell]})
    assert errors(solve_network, source) == [("Airways", "F3")]


def test_a_bad_fan_cell_that_cannot_change_an_airflow_is_a_warning():
    flows = solve_network(mine()).table[Q].tolist()
    for source in (
        mine(**{"Fan speed [%]": [-60, None]}),
        mine({"Efficiency [%]": [70, 750, 70, 60]}),
    ):
        report = solve_network(source)
        assert "bad-fan-cell" in codes(report)
        assert report.table[Q].tolist() == flows


def test_a_bad_outlet_or_a_bad_speed_that_an_airway_refers_to_is_an_error():
    assert errors(solve_network, mine({"Outlet diameter [m]": [-2, None, None, None]}))
    source = mine({"Speed [rpm]": [-980, None, None, None]}, **{"Fan speed [rpm]": [None, 700]})
    assert ("Fans", "D2") in errors(solve_network, source)


def junctions(*rows):
    return mine() | {"Junctions": pd.DataFrame(rows, columns=["Junction", "Elevation [m]"])}


def test_a_bad_cell_of_a_junction_in_use_is_an_error():
    assert errors(solve_network, junctions(("Surface", 0), ("A", "4OO"))) == [("Junctions", "B3")]


def test_a_bad_cell_of_a_junction_that_no_airway_has_costs_nothing_else():
    report = solve_network(junctions(("Surface", 0), ("A", -400), ("Old", "4OO")))
    assert report.complete
    assert report.table["Elevation change [m]"].tolist() == [-400, 400]


def test_legs_with_only_sizes_take_their_flows_from_traverses():
    legs = pd.DataFrame({"Leg": ["In", "Out"], "Width (m)": [4, 3.5], "Height (m)": 3})
    read = {"Leg": ["In", "Out"], "Velocity 1 (m/s)": [2.5, 2.9], "Velocity 2 (m/s)": [2.55, 2.88]}
    report = reduce_survey({"Legs": legs, "Traverses": pd.DataFrame(read)})
    assert report.table[Q].tolist() == pytest.approx([12 * 2.525, 10.5 * 2.89])
    by_area = pd.DataFrame({"Leg": ["In"], "Area [ft2]": [100]})
    pitot = pd.DataFrame({"Leg": ["In"], "Velocity pressure [Pa]": [15]})
    report = reduce_survey({"Traverses": pitot, "Legs": by_area})
    assert report.table[Q].tolist() == pytest.approx([100 * 0.3048**2 * math.sqrt(2 * 15 / 1.2)])


def dated(header, dates, names=("In", "In")):
    return pd.DataFrame({"Leg": names, header: dates, Q: [30, 28]})


@pytest.mark.parametrize(
    ("header", "dates", "names"),
    [
        (
            "Date",
            [datetime.datetime(2026, 3, 2, 9), datetime.datetime(2026, 3, 3, 9)],
            ("In", "In"),
        ),
        ("Fecha de lectura", ["14/01/2026", "15/02/2026"], ("In", "Out")),
        ("When", ["2026-01-05", "2026-02-02"], ("In", "In")),
        ("Month", ["Jan 2026", "Feb 2026"], ("In", "In")),
    ],
)
def test_readings_of_several_dates_get_a_warning_under_any_header(header, dates, names):
    report = reduce_survey(dated(header, dates, names))
    [problem] = [p for p in report.problems if p.code == "several-dates"]
    assert problem.fixes[0] == IgnoreColumns((header,))
    assert set(problem.fixes[1:]) <= {RunJob("trend")}
    settled = reduce_survey(dated(header, dates, names), columns={header: "ignore"})
    assert "several-dates" not in codes(settled)


@pytest.mark.parametrize("cells", [["2026-03-02", "2026-03-04"], ["Level 1", "Level 20"]])
def test_one_survey_of_a_few_days_needs_no_warning(cells):
    assert "several-dates" not in codes(reduce_survey(dated("Date", cells, ("In", "Out"))))


def test_a_calibration_warns_of_several_dates_too():
    survey = dated("Date", ["2026-01-05", "2026-06-02"], ("Upper", "Lower"))
    assert "several-dates" in codes(calibrate(stopes("Own").drop(columns="Own"), survey))


@pytest.mark.parametrize(
    ("air", "curve", "is_said"),
    [(0.9, {}, True), (1.2, {}, False), (0.9, {"Density [kg/m3]": 0.9}, False)],
)
def test_a_curve_with_no_density_is_said_to_be_for_standard_air(air, curve, is_said):
    report = solve_network(mine(curve, **{"Density [kg/m3]": air}))
    assert ("default-curve-density" in codes(report)) == is_said


def test_a_door_that_a_preferred_resistance_may_include_gets_a_warning():
    row = {"Diameter [m]": 4, "Length [m]": 50, "k [kg/m3]": 0.01, "Added resistance [Ns2/m8]": 25}
    report = calculate_airways(pd.DataFrame([row | {R: 40}]), settings={"Prefer": "resistance"})
    assert report.table[R].tolist() == pytest.approx([65])
    assert "door-beside-preferred-resistance" in codes(report)


def test_a_survey_whose_surface_connections_are_inferred_can_be_calibrated():
    legs = {"Leg": ["In", "Out"], "From": ["Portal", "A"], "To": ["A", "Collar"], Q: 50}
    legs |= {"Pressure drop [Pa]": [100, 150], "Fan pressure [Pa]": [None, 250]}
    report = calibrate(pd.DataFrame(legs))
    assert "surface-connections-inferred" in codes(report)
    assert report.table[Q].tolist() == pytest.approx([50, 50], rel=0.01)
