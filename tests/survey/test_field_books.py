"""Readings as field books keep them, and what a leg takes from its junctions."""

import numpy as np
import pytest

from tests.survey.small_mine import frame, said
from ventres import reduce_survey

pytestmark = pytest.mark.usefixtures("quiet")
G, GAS = 9.80665, 287.042


def leg(table, **tables):
    return reduce_survey({"Legs": table, **tables}).table.iloc[0]


def test_repeated_velocities_on_the_legs_own_row():
    table = frame(
        "Leg|Area (m2)|V1 (m/s)|V2 (m/s)|V3 (m/s)|Calibration factor|Mean velocity (m/s)",
        ("A", 10, 4.0, 4.1, 4.2, 1.02, None),
        ("B", 10, 3.0, 3.3, None, None, None),
        ("C", 10, 4.0, 4.1, 4.2, 1.02, 4.1),
        ("D", 10, None, None, None, 1.02, 5),
        ("E", None, 4.0, None, None, None, None),
    )
    found = reduce_survey(table).table
    assert found["Airflow [m3/s]"][:4].tolist() == pytest.approx([41.82, 31.5, 41.82, 50])
    assert ["over 5 %" in note for note in found["Notes"]] == [False, True, False, False, False]
    assert "calibration is not applied" in found["Notes"][3]
    assert "needs the leg's area" in found["Notes"][4]
    assert found["Traverse 2 [m/s]"][1] == 3.3


def test_new_columns_do_not_cost_a_leg_that_has_no_need_of_them():
    table = frame(
        "Airflow [m3/s]|dp [Pa]|V1 [m/s]|Correction factor|Fan",
        (40, 100, "stalled", 12, "no"),
        (40, 100, 4, 0.9, "yes"),
    )
    assert reduce_survey(table).complete


def test_velocities_at_the_two_ends_give_the_flow():
    ends = "Start velocity [m/s]|End velocity [m/s]|Start pressure [kPa]|End pressure [kPa]"
    table = frame(
        f"Area [m2]|End area [m2]|{ends}|dz [m]|Dry bulb [C]",
        (10, None, 4, 4, 100, 99.9, 0, 20),
        (10, 5, 4, 8, 100, 99.9, 0, 20),
        (10, None, 4, 5, 100, 99.9, 0, 20),
    )
    found = reduce_survey(table).table
    assert found["Airflow [m3/s]"].tolist() == pytest.approx([40, 40, 45], rel=1e-4)
    kinetic = 99_950 / (GAS * 293.15) * (8**2 - 4**2) / 2
    assert found["Pressure drop [Pa]"][:2].tolist() == pytest.approx([100, 100 - kinetic], rel=1e-3)
    assert ["different airflows" in note.lower() for note in found["Notes"]] == [False, False, True]


# 35 ft of standard air at 617 ft, where it has 1.2030 kg/m³.
THIRTY_FIVE_FEET = 35 * 0.3048 * 1.2030 * G
GROUPS = ["Station", "Level, ft", "Altimeter, ft", "Dry bulb, F", "Area, ft2", "Velocity, fpm"]


@pytest.mark.parametrize(
    "headers",
    [
        [[cell for group in GROUPS for cell in (group, None)], ["A", "B"] * 6],
        [[group.replace(",", f" {end},") if "," in group else f"{group} {end}"
          for group in GROUPS for end in "AB"]],
    ],
)  # fmt: skip
def test_paired_columns_and_altimeters(ventres, workbook, headers):
    path = workbook([*headers, ["P", "Q", 500, 500, 600, 635, 60, 60, 100, 100, 800, 800]])
    run = ventres("survey", path, "-o", "-")
    assert (run.status, run.rows[0]["To"], "Check" in run.err) == (0, "Q", False)
    assert run.drops == pytest.approx([THIRTY_FIVE_FEET], rel=1e-3)
    assert run.column("Airflow [m3/s]") == pytest.approx([80_000 * 4.719474432e-4])


def test_a_roving_altimeter_and_its_base():
    """The base rose by 10 ft of the 45."""
    found = leg(
        frame("From|To|Airflow [m3/s]", ("P", "Q", 30)),
        Stations=frame(
            "Station|Time|RL [m]|Altimeter [m]",
            ("P", "08:00", 0, 590 * 0.3048),
            ("Q", "08:20", 0, 635 * 0.3048),
        ),
        Base=frame("Time|Altimeter [ft]", ("08:00", 590), ("08:20", 600)),
    )
    assert found["Pressure drop [Pa]"] == pytest.approx(THIRTY_FIVE_FEET, rel=1e-3)


def test_a_station_velocity_that_was_not_read_is_allowed_for():
    """The drop is 280 Pa. The first barometer stood in still air, and the second in 18 m/s."""
    moving = 99_500 / (GAS * 293.15) * 18**2 / 2
    stations = frame(
        "Station|RL [m]|Pressure [Pa]|Base [Pa]|Dry bulb [C]",
        ("P", 0, 1e5, 1e5, 20),
        ("Q", 0, 1e5 - 280 - moving, 1e5, 20),
    )
    table = frame("From|To|Area [m2]|Airflow [m3/s]", ("P", "Q", 10, 180))
    found = leg(table, Stations=stations)
    assert 150 < found["Pressure drop [Pa]"] - 280 < found["Pressure drop uncertainty [Pa]"]
    assert found["Largest contributor"] == "station velocity"
    read = leg(table, Stations=stations.assign(**{"Velocity [m/s]": [0, 18]}))
    assert read["Pressure drop [Pa]"] == pytest.approx(280, abs=1)
    assert "no Velocity" not in read["Notes"]


JUNCTIONS = frame(
    "Junction|X [m]|Y [m]|Elevation [m]|Dry bulb [C]|Relative humidity [%]",
    ("P", 0, 0, 100, 15, 50),
    ("Q", 300, 400, 70, 25, 90),
)
BAROMETERS = "From|To|Area [m2]|Airflow [m3/s]|Start pressure [kPa]|End pressure [kPa]"


def test_a_leg_takes_from_its_junctions_what_it_leaves_out():
    bare = frame(BAROMETERS, ("P", "Q", 16, 80, 100, 100.2))
    own = {"Length [m]": np.hypot(500, 30), "dz [m]": -30, "Dry bulb [C]": 15, "RH [%]": 50}
    own |= {"End dry bulb [C]": 25, "End RH [%]": 90}
    shown = ["Pressure drop [Pa]", "Density [kg/m3]", "k factor [kg/m3]"]
    typed = leg(bare.assign(**own))[shown].tolist()
    assert leg(bare, Junctions=JUNCTIONS)[shown].tolist() == pytest.approx(typed)
    other = JUNCTIONS.assign(**{"Dry bulb [C]": 35, "X [m]": [0, 250]})
    assert leg(bare.assign(**own), Junctions=other)[shown].tolist() == pytest.approx(typed)


def test_a_barometers_own_elevation_wins_over_its_junctions():
    stations = frame("Station|RL [m]|Pressure [kPa]", ("P", 0, 100), ("Q", 0, 99.9))
    table = frame("From|To|Airflow [m3/s]", ("P", "Q", 30))
    found = leg(table, Stations=stations, Junctions=JUNCTIONS.assign(**{"Elevation [m]": [0, 2]}))
    assert found["Pressure drop [Pa]"] == pytest.approx(100, abs=0.1)


def test_with_no_barometer_the_surface_pressure_gives_the_density():
    junctions = frame(
        "Junction|RL [m]|Dry bulb [C]", ("P", 0, 20), ("Q", -900, 20), ("R", -900, 20)
    )
    table = frame("From|To|Q [m3/s]|dp [Pa]", ("P", "Q", 30, 5), ("Q", "R", 30, 5))
    settings = {"Surface pressure": "90 kPa"}
    report = reduce_survey({"Legs": table, "Junctions": junctions}, settings=settings)
    isothermal = 90e3 * np.exp(G * 900 / (GAS * 293.15)) / (GAS * 293.15)
    assert report.table["Density [kg/m3]"][1] == pytest.approx(isothermal, rel=1e-4)
    assert "from the Surface pressure" in said(report, "note")


def test_the_surface_settings_weigh_the_outside_air():
    table = frame(
        "From|To|dz [m]|Density [kg/m3]|Q [m3/s]|dp [Pa]|Fan pressure [Pa]",
        ("Adit", "Collar", 40, 1.1, 50, 300, 200),
    )
    settings = {"Openings": "auto", "Surface pressure": "95 kPa", "Surface dry bulb": "-5 degC"}
    [natural] = reduce_survey(table, settings=settings)["Loops"]["Natural ventilation [Pa]"]
    assert natural == pytest.approx((95e3 / (GAS * 268.15) - 1.1) * G * 40, rel=1e-4)
