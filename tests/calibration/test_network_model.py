"""A `Network` is calibrated as its saved workbook is. The mines are made up."""

import pickle

import pandas as pd
import pytest

from ventres import Airway, Branch, Network, VentresError, VentresWarning, calibrate, read_network

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:The input has")]
Q = "Airflow [m3/s]"
SURVEY = pd.DataFrame({"Leg": ["North", "South"], Q: [55, 8]})


def built():
    drift = Airway(resistance="0.16 Ns2/m8")
    return Network(
        [
            Branch("North", "Surface", "A", drift),
            Branch("South", "Surface", "A", Airway(resistance="9 Ns2/m8")),
            Branch("Out", "A", "Surface", drift, fan="1000 Pa"),
        ]
    )


def deep():
    airways = {
        "Airway": ["In", "North", "South", "Out"],
        "From": ["Surface", "A", "A", "B"],
        "To": ["A", "B", "B", "Surface"],
        "Diameter [m]": 4,
        "Length [m]": 800,
        "Lining": ["smooth concrete", "Our drift", "Our drift", "smooth concrete"],
        "Device": [None, None, "Our door", None],
        "Fan": [None, None, None, "Main"],
    }
    tables = {
        "Airways": airways,
        "Fans": {"Fan": "Main", Q: [40, 60, 90], "Static pressure [Pa]": [900, 650, 100]},
        "Junctions": {
            "Junction": ["Surface", "A", "B"],
            "Elevation [m]": [0, -800, -800],
            "Dry bulb [degC]": [10, 18, 25],
        },
        "Presets": {
            "Name": ["Our drift", "Our door"],
            "k factor [kg/m3]": [0.014, None],
            "Added resistance [Ns2/m8]": [None, 5],
        },
    }
    frames = {name: pd.DataFrame(table) for name, table in tables.items()}
    return frames, {"Surface pressure": "80 kPa"}


def read():
    frames, settings = deep()
    return read_network(frames, settings=settings)


def changed():
    return read().with_changed("Out", fan_speed="90 %").with_changed("In", k="0.006 kg/m3")


@pytest.mark.parametrize("make", [built, read, changed])
def test_a_network_gives_the_fit_of_its_saved_workbook(make, tmp_path):
    make().save(tmp_path / "mine.xlsx")
    ours, saved = calibrate(make(), SURVEY), calibrate(tmp_path / "mine.xlsx", SURVEY)
    assert list(ours) == list(saved)
    for name in ("Airways", "Readings", "Measure next"):
        pd.testing.assert_frame_equal(ours[name], saved[name])
    said = [p.code for p in ours.problems if p.code != "default-curve-density"]
    assert said == [p.code for p in saved.problems]  # The saved workbook states the density.
    before = [make().solve().airflow(name).m_as("m**3/s") for name in make().names]
    assert ours.table["Former airflow [m3/s]"].tolist() == pytest.approx(before)
    ours.save(tmp_path / "calibrated.xlsx")
    assert read_network(tmp_path / "calibrated.xlsx").names == make().names


def test_a_network_that_was_read_gives_the_fit_of_its_source():
    frames, settings = deep()
    direct, ours = calibrate(frames, SURVEY, settings=settings), calibrate(read(), SURVEY)
    for column in ("Resistance [Ns2/m8]", Q):
        assert ours.table[column].tolist() == pytest.approx(direct.table[column].tolist())
    assert "default-curve-density" in [problem.code for problem in ours.problems]


def with_calibration_columns(drop="Measured pressure drop [kPa]"):
    frames, settings = deep()
    frames["Airways"]["Hold"] = ["yes", None, None, None]
    frames["Airways"]["Resistance uncertainty [%]"] = [None, None, 10, None]
    frames["Airways"][drop] = [None, 0.3, None, None]
    return frames, settings


@pytest.mark.parametrize("drop", ["Measured pressure drop [kPa]", "Measured dp (in. w.g.)"])
def test_a_network_keeps_the_columns_of_a_calibration(drop):
    frames, settings = with_calibration_columns(drop)
    direct = calibrate(frames, settings=settings)
    sealed = Branch("Old", "A", "B", Airway(resistance="1 Ns2/m8"))
    mine = read_network(frames, settings=settings).with_added(sealed).with_closed("Old")
    ours = calibrate(pickle.loads(pickle.dumps(mine.with_changed("In", air=None))))
    assert ours.table["Known from"][0] == "held"
    assert len(ours["Readings"]) == 1
    for column in ("Resistance [Ns2/m8]", "Highest resistance [Ns2/m8]"):
        assert ours.table[column][:4].tolist() == pytest.approx(direct.table[column].tolist(), 1e-4)


@pytest.mark.parametrize("header", ["Hold", "Resistance uncertainty [%]"])
def test_a_bad_cell_stops_the_calibration_and_not_the_network(header):
    frames, settings = deep()
    frames["Airways"][header] = ["perhaps", None, None, None]
    mine = read_network(frames, settings=settings)
    with pytest.raises(VentresError, match="(?i)" + header.split(" [")[0]):
        calibrate(mine, SURVEY)


def test_saving_says_which_columns_are_lost(tmp_path):
    frames, settings = with_calibration_columns()
    with pytest.warns(VentresWarning, match="Hold"):
        read_network(frames, settings=settings).save(tmp_path / "mine.xlsx")


def test_problems_name_airways_and_no_file_or_cell():
    mine = built().with_added(Branch("Stub", "A", "Face", Airway(resistance="1 Ns2/m8")))
    problems = [p for p in calibrate(mine, SURVEY).problems if "Network" in p.sheet]
    [dead_end] = [p for p in problems if p.code == "dead-end"]
    assert dead_end.cells == '"Stub"'
    assert str(dead_end).count("Stub") == 1
    assert not [p for p in problems if "xlsx" in str(p) or "row" in p.cells]


def test_an_error_names_no_file():
    with pytest.raises(VentresError) as error:
        calibrate(built().with_changed("Out", fan=None), SURVEY)
    assert "no-airflow" in [problem.code for problem in error.value.problems]
    assert "xlsx" not in str(error.value)
