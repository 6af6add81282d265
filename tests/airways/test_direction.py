"""Upcast and downcast shafts. Pressures are by Bernoulli, and flows by Kirchhoff's laws."""

import pandas as pd
import pytest

from ventres import (
    Air,
    Airway,
    Branch,
    Network,
    calculate_airways,
    calibrate,
    read_network,
    reduce_survey,
    solve_network,
)

pytestmark = pytest.mark.usefixtures("quiet")
G = 9.80665
SHAFT = {"Shaft": "No.2", "Depth (m)": 400, "R (Ns2/m8)": 0.05, "Density (kg/m3)": 1.2}
SHAFT |= {"Barometer (kPa)": 95, "Quantity (m3/s)": 100}
COLUMN, DROP = 1.2 * G * 400 / 1000, 0.5  # kPa
UP, DOWN = 95 + COLUMN + DROP, 95 + COLUMN - DROP  # At the bottom.


def warnings_of(report):
    return {problem.code for problem in report.problems if problem.severity != "note"}


def shaft(cells):
    report = calculate_airways(pd.DataFrame([SHAFT | cells]))
    return pytest.approx(report.table["End pressure [kPa]"][0]), warnings_of(report)


@pytest.mark.parametrize(
    ("cells", "end_pressure", "codes"),
    [
        ({"Direction": "Upcast"}, UP, set()),
        ({"Direction": "up-cast", "Quantity (m3/s)": -100}, UP, set()),
        ({"Direction": "downcast"}, DOWN, set()),
        ({"Type": "Upcast"}, UP, set()),
        ({"Duty of shaft": "UP-CAST"}, UP, set()),
        ({"Remarks": "was upcast"}, DOWN, {"ignored-columns"}),
        ({"Formerly": "upcast", "Direction": "downcast"}, DOWN, set()),
        ({"Direction": "downcast", "Quantity (m3/s)": -100}, UP, {"flow-against-direction"}),
        ({"Direction": "North", "Depth (m)": None}, 95 - DROP, set()),
        ({"Direction": "up", "From": "Surface", "To": "Foot"}, UP, set()),
        ({"Direction": "up", "From": "Foot", "To": "Surface"}, 95 - COLUMN - DROP, set()),
        ({"Direction": "up", "From": "P", "To": "Q"}, UP, {"upcast-top-unknown"}),
        ({"Direction": "up", "From": "P", "To": "Q", "dz (m)": -400}, UP, set()),
        ({"Direction": "up", "From": "P", "To": "Q", "dz (m)": 400}, 95 - COLUMN - DROP, set()),
    ],
)
def test_the_pressure_at_the_end(cells, end_pressure, codes):
    assert shaft(cells) == (end_pressure, codes)


def test_a_column_of_directions_may_be_ignored():
    report = calculate_airways(pd.DataFrame([SHAFT | {"Was": "upcast"}]), columns={"Was": "ignore"})
    assert report.table["End pressure [kPa]"][0] == pytest.approx(DOWN)


def test_the_advice_for_an_upcast_keeps_the_barometer_at_the_top():
    named = {"Shaft": "Main upcast"}
    [advice] = [
        p
        for p in calculate_airways(pd.DataFrame([SHAFT | named])).problems
        if p.code == "upcast-falls"
    ]
    assert "Direction" in advice.message
    assert shaft(named | {"Direction": "upcast"}) == (UP, set())


def mine(*lifts):
    """A downcast of 1.2 kg/m³, and an upcast of 1.1 kg/m³ in two lifts. Each has R = 0.05."""
    rows = [
        ("Down", "Portal", "A", "downcast", 400, 1.2, 1000),
        ("Level", "A", "B", None, None, 1.2, None),
    ]
    rows += [(f"Lift {n}", *ends, "upcast", 200, 1.1, None) for n, ends in enumerate(lifts)]
    headers = [
        "Airway",
        "From",
        "To",
        "Direction",
        "Depth (m)",
        "Density (kg/m3)",
        "Fan pressure (Pa)",
    ]
    return pd.DataFrame(rows, columns=headers).assign(**{"R (Ns2/m8)": 0.05})


SETTINGS = {"Openings": "Portal; Collar"}
WITH_THE_AIR, FROM_THE_TOP = [("B", "C"), ("C", "Collar")], [("C", "B"), ("Collar", "C")]
# Each airway loses (R / 1.2) m² / ρ, and the fan and the lighter upcast drive them all.
MASS = ((1000 + 0.1 * G * 400) / (0.05 / 1.2 * (2 / 1.2 + 2 / 1.1))) ** 0.5


@pytest.mark.parametrize(("lifts", "sign"), [(WITH_THE_AIR, 1), (FROM_THE_TOP, -1)])
def test_a_network_may_draw_its_upcast_either_way(lifts, sign):
    report = solve_network(mine(*lifts), settings=SETTINGS)
    masses = report.table["Mass flow [kg/s]"].tolist()
    assert masses == pytest.approx([MASS, MASS, sign * MASS, sign * MASS])
    assert warnings_of(report) == set()


@pytest.mark.parametrize("lifts", [WITH_THE_AIR, FROM_THE_TOP])
def test_the_top_stays_the_top_in_python(lifts, tmp_path):
    model = read_network(mine(*lifts), settings=SETTINGS)
    stub = Branch("Stub", "B", "Face", Airway(resistance="1 gaul"), air=Air(density="1.2 kg/m3"))
    model.with_added(stub).save(tmp_path / "saved.xlsx")
    rebuilt = Network(map(model.branch, model.names), openings=["Portal", "Collar"])
    for same in (rebuilt, read_network(tmp_path / "saved.xlsx")):
        assert same.solve().airflow("Level").m == pytest.approx(MASS / 1.2)


def test_a_network_warns_of_air_that_moves_against_the_direction():
    table = mine(*WITH_THE_AIR).assign(**{"Fan pressure (Pa)": [None, None, None, -3000]})
    assert "flow-against-direction" in warnings_of(solve_network(table, settings=SETTINGS))


@pytest.mark.parametrize("lifts", [WITH_THE_AIR, FROM_THE_TOP])
def test_a_survey_closes_and_calibrates_with_its_upcast_either_way(lifts):
    legs = mine(*lifts).drop(columns="R (Ns2/m8)")
    legs["Airflow (m3/s)"] = airflow = MASS / legs["Density (kg/m3)"]
    legs["Pressure drop (Pa)"] = 0.05 / 1.2 * MASS * airflow
    report = reduce_survey(legs, settings=SETTINGS)
    assert report.table["Resistance [Ns2/m8]"].tolist() == pytest.approx([0.05] * 4)
    assert report["Loops"]["Misclosure [Pa]"].tolist() == pytest.approx([0], abs=1e-6)
    fitted = calibrate(legs, settings=SETTINGS).table
    assert fitted["Resistance [Ns2/m8]"].tolist() == pytest.approx([0.05] * 4, rel=0.01)
