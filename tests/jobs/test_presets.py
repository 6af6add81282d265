"""Expected values are Atkinson's R = k L per / A³, and resistances in series and parallel."""

import openpyxl
import pandas as pd
import pytest

import ventres
from ventres.jobs import airways, network, survey, templates
from ventres.jobs.job import Job
from ventres.jobs.options import Options

PRESETS = pd.DataFrame(
    {
        "Name": ["Drive", "Steel door", "Stopping"],
        "k factor [kg/m3]": [0.012, None, None],
        "Added resistance [Ns2/m8]": [None, 20, 1000],
    }
)
PER_METRE = 0.012 * 20 / 25**3


def mine(device="steel door"):
    return pd.DataFrame(
        {
            "Airway": ["Intake", "Level", "Door", "Stopping", "Return"],
            "From": ["Surface", "A", "A", "A", "B"],
            "To": ["A", "B", "B", "B", "Surface"],
            "Width [m]": 5,
            "Height [m]": 5,
            "Length [m]": [900, 1500, 40, 40, 900],
            "Lining": "drive",
            "Device": [None, None, device, "Stopping", None],
            "Density [kg/m3]": 1.2,
        }
    )


def run(kind, **sheets):
    return kind.run(Job(sheets, kind.SPECS, Options()))


def column(outcome, header):
    return list(outcome.tables[0].only(header).columns[0].values)


def said(outcome):
    return " ".join(problem.message for problem in outcome.found)


def test_devices_add_to_the_wall_and_to_an_added_resistance():
    table = mine("2 x steel door; stopping").assign(**{"Added resistance [Ns2/m8]": 3})
    outcome = run(airways, Airways=table, Presets=PRESETS)
    assert column(outcome, "Resistance")[2] == pytest.approx(1043 + 40 * PER_METRE, rel=1e-10)
    assert column(outcome, "Lining")[2] == "drive"
    assert column(outcome, "Device")[3] == "Stopping"


def test_each_door_and_stopping_is_added_to_its_drive():
    table = mine().assign(**{"Fan pressure [Pa]": [None] * 4 + [800]})
    paths = (1500 * PER_METRE, 20 + 40 * PER_METRE, 1000 + 40 * PER_METRE)
    whole = 1800 * PER_METRE + sum(r**-0.5 for r in paths) ** -2
    outcome = run(network, Airways=table, Presets=PRESETS)
    assert column(outcome, "Airflow")[0] == pytest.approx((800 / whole) ** 0.5, rel=1e-6)


def test_an_unknown_device_is_an_error_with_the_nearest_name():
    outcome = run(airways, Airways=mine("steel dor"), Presets=PRESETS)
    assert "1 failed" in outcome.headline
    assert "Steel door" in said(outcome)


def test_a_device_column_and_presets_sheet_of_the_users_own_get_checks():
    own = pd.DataFrame({"Colour": ["red"], "Size": [3]})
    outcome = run(airways, Airways=mine().assign(Lining="raise-bored"), Presets=own)
    assert outcome.headline == "5 airways computed."
    assert "adds no resistance" in said(outcome)
    assert "a Presets table has" in said(outcome)


def test_a_survey_compares_with_the_sites_lining_and_is_net_of_its_device():
    drop = (20 + 40 * PER_METRE) * 25
    legs = mine()[2:3].assign(**{"Airflow [m3/s]": 5, "Pressure drop [Pa]": drop})
    outcome = run(survey, Legs=legs, Presets=PRESETS)
    assert column(outcome, "Tabulated k factor") == pytest.approx([0.012])
    assert column(outcome, "k factor") == pytest.approx([0.012], rel=1e-3)


def test_the_us_calculator_adds_a_resistance(libreoffice, tmp_path):
    templates.write("calculator", path := tmp_path / "us.xlsx", "us")

    def cell(book, name):
        return book.active[book.defined_names[name].value.split("!")[1].replace("$", "")]

    book = openpyxl.load_workbook(path)
    cell(book, "Added_resistance").value = 10
    book.save(path)
    book = openpyxl.load_workbook(libreoffice("xlsx", path)[0], data_only=True)
    # McPherson's shaft loses 55.348 Pa, and 10 P.U., of 0.001 in.wg per kcfm², take R Q² more.
    expected = 55.348 / 249.089 + 10e-9 * (150 * 60 / 0.3048**3) ** 2
    assert cell(book, "Pressure_drop").value == pytest.approx(expected, rel=2e-3)


def test_a_calibration_fills_presets_and_its_model_counts_a_device_once(tmp_path):
    table = mine().assign(
        **{
            "Fan pressure [Pa]": [None] * 4 + [800],
            "Measured airflow [m3/s]": [None, 134, 3, None, None],
            "Measured pressure drop [Pa]": [None, 380, None, None, None],
        }
    )
    ventres.calibrate({"Airways": table, "Presets": PRESETS}).save(path := tmp_path / "fit.xlsx")
    sheets = pd.read_excel(path, sheet_name=None)
    fitted, learnt = sheets["Airways"], sheets["Presets"]
    again = network.run(Job(path, network.SPECS, Options()))
    flows = fitted.filter(regex=r"^Airflow \[").iloc[:, 0]
    assert column(again, "Airflow") == pytest.approx(list(flows), rel=1e-4)
    door = learnt.set_index("Name").filter(like="Added").loc["Steel door"].item()
    assert door == pytest.approx(380 / 3**2, rel=0.15)
    assert run(airways, Airways=mine(), Presets=learnt).headline == "5 airways computed."
