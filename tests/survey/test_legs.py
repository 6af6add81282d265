"""Reducing each leg, against simulation, print and hand calculation."""

import numpy as np
import pandas as pd
import pytest

from tests.survey import simulation
from ventres import VentresError, reduce_survey

pytestmark = pytest.mark.usefixtures("quiet")
METHODS = {"gauge": "gauge and tube", "leapfrog": "leapfrog", "roving": "roving barometer"}


def frame(headers, *rows):
    return pd.DataFrame(rows, columns=headers.split("|"))


def leg(**tables):
    return reduce_survey(tables).table.iloc[0]


@pytest.mark.parametrize("method", METHODS)
def test_a_simulated_mine_gives_its_k_back(method):
    report = reduce_survey(simulation.survey(method))
    assert report.table["k factor [kg/m3]"].to_numpy() == pytest.approx(simulation.TRUE_K, rel=0.02)
    assert set(report.table["Method"]) == {METHODS[method]}
    expected = {"surface-connections-inferred", "loops-untested", "density-changes-along-leg"}
    assert {problem.code for problem in report.problems} == expected
    assert {problem.severity for problem in report.problems} == {"note"}
    assert report["Junctions"]["Imbalance [m3/s]"].abs().max() < 0.3


def test_methods_mix_in_one_workbook():
    tables = simulation.survey("roving")
    others = [simulation.survey(method)["Legs"] for method in ("gauge", "leapfrog")]
    tables["Legs"] = pd.concat([others[0][:1], others[1][1:2], tables["Legs"][2:]])
    table = reduce_survey(tables).table
    assert table["Method"].tolist() == [*METHODS.values(), "roving barometer"]
    assert table["k factor [kg/m3]"].to_numpy() == pytest.approx(simulation.TRUE_K, rel=0.02)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_the_stated_uncertainty_covers_the_truth_95_times_in_100(method):
    generator, clean = np.random.default_rng(7), simulation.survey(method)
    drop = reduce_survey(clean).table["Pressure drop [Pa]"]
    k_hits, drop_hits = [], []
    for _ in range(75):
        table = reduce_survey(simulation.with_noise(clean, generator)).table
        k = table["k factor [kg/m3]"]
        k_hits += list(abs(k - simulation.TRUE_K) <= k * table["k uncertainty [%]"] / 100)
        drop_hits += list(
            abs(table["Pressure drop [Pa]"] - drop) <= table["Pressure drop uncertainty [Pa]"]
        )
    # 300 trials at 95 % have a standard deviation of 1.3 %.
    assert [np.mean(k_hits), np.mean(drop_hits)] == pytest.approx([0.95, 0.95], abs=0.04)


def test_a_barometer_leg_by_leapfrog_and_by_roving():
    """Worked out independently: 107.4 Pa at one time, and 126.4 Pa with the base rising."""
    ends = "|".join(
        f"{e} pressure [kPa]|{e} dry bulb [C]|{e} wet bulb [C]|{e} velocity [m/s]"
        for e in ("Start", "End")
    )
    legs = frame(
        f"Airflow [m3/s]|Depth [m]|{ends}", (20, 79, 103.75, 15.6, 13, 2, 104.61, 17.2, 14.2, 1.5)
    )
    assert leg(Legs=legs)["Pressure drop [Pa]"] == pytest.approx(107.4, abs=1)
    assert leg(**roving())["Pressure drop [Pa]"] == pytest.approx(126.4, abs=1)


def roving(times=("23:50", "00:10"), log=(("23:40", 98.773), ("00:20", 98.809))):
    return {
        "Legs": frame("Leg|From|To|Airflow [m3/s]", ("L", 1, "2", 20), ("Other", 2, 3, 20)),
        "Stations": frame(
            "Station|Time|Elevation [m]|Pressure [kPa]|Dry bulb [C]|Wet bulb [C]|Velocity [m/s]",
            ("1", times[0], 0, 103.75, 15.6, 13, 2),
            (2.0, times[1], -79, 104.61, 17.2, 14.2, 1.5),
        ),
        "Base": frame("Time|Pressure [kPa]", *log),
    }


def errors(tables):
    """The code and the sheet of each error, in a survey whose first leg has no resistance."""
    report = reduce_survey(tables)
    assert np.isnan(report.table["Resistance [Ns2/m8]"][0])
    return [(p.code, p.sheet) for p in report.problems if p.severity == "error"]


def log_with(row):
    return [("23:40", 98.773), ("23:45", 98.7775), row, ("00:00", 98.791), ("00:20", 98.809)]


FAULTY = [("23:50", 9.8), ("23:50", 99.8), ("23:50", "ERR"), ("late", 98.782), (None, 98.782)]


@pytest.mark.parametrize("row", FAULTY)
def test_a_faulty_base_reading_fails_the_leg_that_needs_it(row):
    found = errors(roving(log=log_with(row)))
    assert sorted(found) == [("faulty-base-reading", "Stations"), ("faulty-station", "Legs")]


@pytest.mark.parametrize(
    ("row", "times"),
    [(row, ("23:45", "00:05")) for row in FAULTY]
    + [(("23:50", unread), ("23:50", "00:10")) for unread in (None, 0)],
)
def test_an_empty_or_unneeded_base_reading_is_reported_and_ignored(row, times):
    report = reduce_survey(roving(times, log_with(row)))
    assert report.table["Pressure drop [Pa]"][0] == pytest.approx(126.4, abs=1)
    warned = [p for p in report.problems if (p.sheet, p.severity) == ("Base", "check")]
    assert [problem.cells[1:] for problem in warned] == ["4"]
    assert report.complete


def test_a_faulty_station_fails_a_gauge_leg_that_needs_its_air():
    tables = roving()
    tables["Legs"]["Pressure drop [Pa]"] = 120
    tables["Stations"]["Dry bulb [C]"] = [15.6, 1720]
    tables["Legs"]["Density [kg/m3]"] = [None, 1.25]
    assert ("faulty-station", "Legs") in errors(tables)
    tables["Legs"]["Density [kg/m3]"] = 1.25
    assert leg(**tables)["Pressure drop [Pa]"] == 120


def test_a_faulty_traverse_fails_the_leg_that_needs_it():
    legs = frame(
        "Leg|Area [m2]|Pressure drop [Pa]|Airflow [m3/s]",
        ("A", 10, 20, None),
        ("B", 10, 20, 40),
        ("C", 10, 20, None),
    )
    readings = [("A", 4), ("A", "4.x"), ("B", 4), ("B", "4.x"), ("C", 4)]
    report = reduce_survey({"Legs": legs, "Traverses": frame("Leg|Velocity [m/s]", *readings)})
    for header, value in (("Airflow [m3/s]", 40), ("Resistance [Ns2/m8]", 20 / 40**2)):
        assert report.table[header].tolist() == pytest.approx([np.nan, value, value], nan_ok=True)
    faulty = [(p.severity, p.name) for p in report.problems if p.code == "faulty-traverse"]
    assert faulty == [("error", "A")]


def test_a_reading_outside_the_log_is_not_used():
    tables = roving(times=("23:50", "00:45"))
    tables["Legs"].loc[2] = ("Third", 3, 4, 20)
    report = reduce_survey(tables)
    assert np.isnan(report.table["Pressure drop [Pa]"][0])
    assert any("outside the base log" in problem.message for problem in report.problems)
    assert report["Junctions"]["Imbalance [m3/s]"].notna().sum() == 2  # The leg still balances.


def test_dates_on_one_table_only_and_a_station_read_twice():
    tables = roving(log=[("2026-03-04 23:40", 98.773), ("2026-03-05 00:20", 98.809)])
    tables["Stations"].loc[2] = ("1", "23:41", None, 103.9, 15.6, 13, 2)
    assert leg(**tables)["Pressure drop [Pa]"] == pytest.approx(126.4, abs=1)
    del tables["Base"]
    assert "no Base log" in leg(**tables)["Notes"]


def test_a_barometer_leg_needs_its_elevation():
    legs = frame(
        "Airflow [m3/s]|Start pressure [Pa]|End pressure [Pa]|Elevation change [m]",
        (9, 1e5, 99900, 0),
        (9, 1e5, 99900, None),
    )
    table = reduce_survey(legs, settings={"Elevation accuracy": "1 m"}).table
    assert table["Pressure drop [Pa]"][0] == pytest.approx(100, abs=0.01)
    assert table["Pressure drop uncertainty [Pa]"][0] == pytest.approx(
        np.hypot(11.65, 5 * 2**0.5), rel=0.01
    )
    assert table["Largest contributor"][0] == "elevation"
    assert "needs its elevation change" in table["Notes"][1]


@pytest.mark.parametrize(
    ("side", "ratio"), [("end", 1 / 1.06), ("bottom", 1 / 1.06), ("top", 1 / 0.94), (None, 1)]
)
def test_the_tube_correction_is_6_per_cent_in_1000_m(side, ratio):
    found = leg(
        Legs=frame("Airflow [m3/s]|Depth [m]|Pressure drop [Pa]|Gauge at", (200, 1000, 300, side))
    )
    assert found["Pressure drop [Pa]"] == pytest.approx(300 * ratio, rel=0.003)
    assert ("air in the tube" in found["Notes"]) == (side is None)


DRIFT = "Width [m]|Height [m]|Length [m]|Density [kg/m3]|Airflow [m3/s]|Pressure drop [Pa]"


def test_a_drift_with_poor_instruments():
    poor = {
        "Airflow accuracy": "10 %",
        "Gauge accuracy": "20 Pa",
        "Area accuracy": 0,
        "Power tariff": 0.2,
    }
    found = reduce_survey(frame(DRIFT, (3, 3, 500, 1.07, 37, 100)), settings=poor).table.iloc[0]
    assert found["k factor [kg/m3]"] == pytest.approx(0.00995, abs=5e-6)
    assert round(found["k uncertainty [%]"]) == round(found["Resistance uncertainty [%]"]) == 28
    assert found["Actual resistance [Ns2/m8]"] == pytest.approx(100 / 37**2)
    assert found["Resistance per 100 m [Ns2/m8]"] == pytest.approx(100 / 37**2 * 1.2 / 1.07 / 5)
    assert found["Yearly cost"] == pytest.approx(3.7 * 8760 * 0.2 / 0.7)


def test_k_and_roughness_are_net_of_local_losses():
    legs = frame(
        f"{DRIFT}|Shock factor|Dry bulb [C]|Lining",
        (4, 3, 450, 1.1, 60, 154.6875, 0.75, 20, "shotcrete"),
        (5.5, 4.5, 1200, 1.15, 82.5, 88.968, 0, 25, "rock"),
    )
    table = reduce_survey(legs).table
    assert (table["k factor [kg/m3]"][0], table["Tabulated k factor [kg/m3]"][0]) == pytest.approx(
        (0.012, 0.0055)
    )
    assert table["Roughness [mm]"][1] == pytest.approx(150, rel=1e-4)
    assert "not in the table" in table["Notes"][1]


@pytest.mark.parametrize(
    ("airflow", "drop", "code"),
    [
        (0, 50, "zero-flow"),
        (37, -100, "drop-against-flow"),
        (37, 0.5, "drop-within-uncertainty"),
        (37, 3000, "implausible-k"),
    ],
)
def test_odd_legs_get_a_note_and_stay_in_the_balance(airflow, drop, code):
    report = reduce_survey(
        frame(
            f"From|To|{DRIFT}",
            ("A", "B", 3, 3, 500, 1.2, airflow, drop),
            ("B", "C", 3, 3, 500, 1.2, 30, 70),
        )
    )
    [problem] = [problem for problem in report.problems if problem.code == code]
    assert problem.message[1:] in report.table["Notes"][0]
    assert not report.table["Resistance [Ns2/m8]"][0] < 0
    assert report["Junctions"].set_index("Junction")["Imbalance [m3/s]"]["B"] == pytest.approx(
        airflow - 30
    )
    assert report.complete


def test_traverses_and_pitot_grids():
    legs = frame("Leg|Area [m2]|Density [kg/m3]", *((name, 10, 1.2) for name in "ABCD")).assign(
        **{"Pressure drop [Pa]": 50}
    )
    traverses = frame(
        "Leg|Reading 1 [m/s]|Reading 2 [m/s]|Velocity pressure [Pa]|"
        "Area [m2]|Calibration|Density [kg/m3]",
        ("A", 4.0, 4.1, None, 8, 1.02, None),
        ("A", 4.2, None, None, None, None, None),
        ("B", 3.0, 3.3, None, None, None, None),
        ("C", None, None, 15, None, None, None),
        ("C", None, None, 60, None, None, None),
        ("D", 5.0, None, None, None, None, 1.08),
        ("E", 5.0, None, None, None, None, None),
    )
    report = reduce_survey({"Legs": legs, "Traverses": traverses})
    assert report.table["Airflow [m3/s]"].tolist() == pytest.approx([4.1 * 1.02 * 8, 31.5, 75, 45])
    assert ["over 5 %" in note for note in report.table["Notes"]] == [False, True, False, False]
    assert "no leg has this name" in report.problems[0].message


def test_huebschers_raw_readings_give_his_printed_lambda(data):
    raw = pd.read_csv(data / "friction/huebscher1947_square_duct.csv", skipinitialspace=True)
    legs = pd.DataFrame(
        {
            "Leg": raw["Test no."],
            "Width (in)": raw["Hydraulic diameter"],
            "Height (in)": raw["Hydraulic diameter"],
            "Length (ft)": 1,
            "Velocity (ft/min)": raw["Mean velocity"],
            "Temperature (°F)": raw["Temperature"],
            "Density (lb/ft3)": raw["Density"],
            "Pressure drop (in. w.g.)": raw["Pressure gradient"],
        }
    )
    found = reduce_survey(legs, units="us").table["Darcy-Weisbach lambda"]
    assert found.to_numpy() == pytest.approx(raw["f"].to_numpy(), rel=0.015)


def test_a_gauge_on_a_level_leg_needs_no_correction():
    legs = frame(
        "To|Airflow [m3/s]|Pressure drop [Pa]|Gauge at|Start pressure [kPa]",
        ("B", 99, 2000, "B", 90),
    )
    assert leg(Legs=legs)["Pressure drop [Pa]"] == 2000


def test_traverse_tables_as_people_keep_them():
    legs = frame("Leg|Area [m2]|Pressure drop [Pa]", ("A", 10, 20), ("B", 10, 20))
    traverses = frame(
        "Leg|Point|Velocity pressure|Width|Height|Dry bulb [C]",
        ("A", 1, 9.6, 5, 4, 30),
        (None, 2, 9.6, None, None, 30),
        ("B", 1, 9.6, None, None, 30),
        (None, 2, -2.4, None, None, 30),
    )
    report = reduce_survey({"Legs": legs, "Traverses": traverses}, assume="si")
    assert report.table["Airflow [m3/s]"].tolist() == pytest.approx([80, 10])
    assert "differ in sign" in report.table["Notes"][1]
    assert any(
        p.code == "ignored-columns" and "Dry bulb [C]" in p.fixes[-1].headers
        for p in report.problems
    )


def test_logs_that_cannot_be_trusted():
    two_days = [("23:40", 98.773), ("00:20", 98.809), ("23:45", 98.9), ("00:25", 98.85)]
    with pytest.raises(VentresError, match="give their dates"):
        reduce_survey(roving(log=two_days))
    flat = [(2345 + i if i < 15 else i - 15, 98.85 if i == 5 else 98.8) for i in range(30)]
    assert ("faulty-base-reading", "Stations") in errors(roving(log=flat))
    del flat[5]
    assert leg(**roving(log=flat))["Pressure drop [Pa]"] == pytest.approx(107.4, abs=1)


def test_base_pressures_beside_the_stations_whose_air_wins():
    tables = roving()
    del tables["Base"]
    tables["Stations"]["Base pressure [kPa]"] = [98.782, 98.8]
    tables["Legs"]["Dry bulb [C]"] = 35
    found = leg(**tables)
    assert (found["Pressure drop [Pa]"], found["Notes"]) == (pytest.approx(126.4, abs=1), "")


@pytest.mark.parametrize(("count", "spike"), [(14, 0.2), (5, 0.1), (14, -0.06)])
def test_a_spike_on_a_drifting_log(count, spike):
    log = [
        (f"{8 + i // 6:02}:{i % 6}0", 98.782 + 0.009 * i + spike * (i == 2)) for i in range(count)
    ]
    report = reduce_survey(roving(("08:10", "08:30"), log))
    assert report.table["Pressure drop [Pa]"][0] == pytest.approx(126.4, abs=1)
    assert [problem.cells for problem in report.problems if problem.sheet == "Base"] == ["B4"]


def test_readings_that_contradict_each_other_are_doubted():
    tables = roving()
    tables["Legs"]["Start pressure [kPa]"] = 103.75
    assert leg(**tables)["Method"] == "roving barometer"
    tables["Stations"].loc[2] = ("2", "00:15", -79, 104.9, 17.2, 14.2, 1.5)
    tables["Legs"]["Density [kg/m3]"] = 1.0
    notes = leg(**tables)["Notes"]
    assert "readings that disagree" in notes
    assert "temperatures give 1.24" in notes
    both = frame(
        "Q [m3/s]|dp [Pa]|dz [m]|Start pressure [kPa]|End pressure [kPa]", (50, 100, 0, 100, 99.5)
    )
    assert "barometers give a drop of 500 Pa" in leg(Legs=both)["Notes"]


def test_an_unmeasured_leg_with_a_fan_is_not_taken_as_frictionless():
    legs = frame("Q [m3/s]|Fan pressure [Pa]|Length [m]", (50, 200, None), (50, 200, 500))
    assert reduce_survey(legs)["Airways"]["Resistance [Ns2/m8]"].tolist() == [0, "not measured"]


def test_a_bare_fraction_in_a_percentage_setting_is_refused():
    with pytest.raises(VentresError, match=r"0\.1 % or 10 %"):
        reduce_survey(
            frame(DRIFT, (3, 3, 500, 1.07, 37, 100)), settings={"Anemometer accuracy": 0.1}
        )
