"""A faultless gauge survey of a deep mine, with no barometers. Its truth is from deep_mines."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.network.deep_mines import Mine, solved
from tests.survey.small_mine import cells, said
from ventres import reduce_survey

pytestmark = pytest.mark.usefixtures("quiet")
PLACES = {
    "Portal": (1520, 5), "A": (650, 24), "B": (-50, 30), "C": (-40, 37), "D": (655, 31),
    "Collar": (1520, 22), "Stack": (1520, 22),
}  # fmt: skip
AIRWAYS = [
    ("Portal", "A", 0.012), ("A", "B", 0.011), ("A", "D", 0.25), ("B", "C", 0.15),
    ("C", "D", 0.03), ("D", "Collar", 0.025), ("Collar", "Stack", 0.0),
]  # fmt: skip
MINE = Mine({name: (*place, 0) for name, place in PLACES.items()}, AIRWAYS, 85e3, (4200, -0.045))
MASS, PRESSURE = solved(MINE, running=True)
AT = {name: PRESSURE[name] / (287.042 * (t + 273.15)) for name, (_, t) in PLACES.items()}
DENSITY = np.array([(AT[a] + AT[b]) / 2 if r else AT[a] for a, b, r in AIRWAYS])
DROP = np.array([r for *_, r in AIRWAYS]) / 1.2 * MASS**2 / DENSITY
SETTINGS = {"Surface pressure": "85 kPa", "Surface dry bulb": "5 degC"}
OPENINGS = ("Portal", "Stack")


def survey():
    legs = pd.DataFrame([airway[:2] for airway in AIRWAYS], columns=["From", "To"])
    legs["Airflow [m3/s]"] = MASS / DENSITY
    # The gauge stands at the start, and the still air in its tube has the mean pressure.
    tube = [2 * PRESSURE[a] / (PRESSURE[a] + PRESSURE[b]) for a, b, _ in AIRWAYS]
    legs["Pressure drop [Pa]"], legs["Gauge at"] = [*(DROP * tube)[:-1], None], "start"
    legs["Fan pressure [Pa]"] = [None] * 6 + [PRESSURE["Stack"] - PRESSURE["Collar"]]
    junctions = pd.DataFrame(
        [
            (name, z, *((None, "yes") if name in OPENINGS else (t, None)))
            for name, (z, t) in PLACES.items()
        ],
        columns=["Junction", "Elevation [m]", "Dry bulb [C]", "Opening"],
    )
    return {"Legs": legs, "Junctions": junctions}


@pytest.mark.parametrize("outside", ["named", "auto", "Surface"])
def test_densities_allow_for_the_cold_intake_and_the_fans_suction(outside):
    tables, settings = survey(), SETTINGS
    if outside != "named":
        del tables["Junctions"]["Opening"]
        settings = SETTINGS | {"Openings": "auto"}
    if outside == "Surface":
        tables["Legs"] = tables["Legs"].replace(dict.fromkeys(OPENINGS, "Surface"))
        tables["Junctions"] = tables["Junctions"][:-1].replace({"Portal": "Surface"})
    report = reduce_survey(tables, settings=settings)
    assert report.table["Density [kg/m3]"].tolist() == pytest.approx(DENSITY, rel=0.002)
    assert not said(report, "check")


def test_a_drop_that_was_not_read_is_inferred_near_the_truth():
    tables = survey()
    tables["Legs"].loc[5, "Pressure drop [Pa]"] = None
    found = reduce_survey(tables, settings=SETTINGS).table
    assert found["Density [kg/m3]"].tolist() == pytest.approx(DENSITY, rel=0.002)
    # 0.2 % of the weight of two columns of 1,570 m is some 70 Pa.
    assert found["Pressure drop [Pa]"][5] == pytest.approx(DROP[5], abs=70)


@pytest.mark.parametrize("temperatures", ["Junctions", "Legs"])
def test_the_model_leaves_estimated_densities_to_the_network(ventres, workbook, temperatures):
    tables = survey()
    if temperatures == "Legs":
        del tables["Junctions"]["Dry bulb [C]"]
        tables["Legs"]["Dry bulb [C]"] = [None, *(PLACES[a][1] for a, _, _ in AIRWAYS[1:])]
        tables["Legs"]["End dry bulb [C]"] = [PLACES[b][1] for _, b, _ in AIRWAYS]
    sheets = {name: cells(table) for name, table in tables.items()}
    ventres("survey", workbook(**sheets, Settings=SETTINGS.items()), "-o", "model.xlsx")
    run = ventres("network", "model.xlsx", "-o", "-")
    assert run.column("Mass flow [kg/s]") == pytest.approx(MASS, rel=0.01)
    assert "Check" not in run.err
    assert "columns were not used" not in run.err

    book = openpyxl.load_workbook("model.xlsx")
    [fan] = (c for c in book["Airways"].columns if c[0].value.startswith("Fan pressure"))
    fan[-1].value = None
    book.save("stopped.xlsx")
    stopped = ventres("network", "stopped.xlsx", "-o", "-").column("Mass flow [kg/s]")
    assert stopped == pytest.approx(solved(MINE, running=False)[0], rel=0.01)


def test_the_model_keeps_a_density_that_was_read():
    tables = survey()
    tables["Legs"].loc[1, "Density [kg/m3]"] = 1.14
    model = reduce_survey(tables, settings=SETTINGS)["Airways"]
    assert model["Density [kg/m3]"].dropna().to_dict() == {1: 1.14}


def with_a_spare_opening():
    tables = survey()
    tables["Junctions"].loc[7] = ("Adit", 1310, None, "yes")
    return tables


def test_an_opening_with_no_leg_is_named_and_no_good_leg_is_blamed():
    tables = with_a_spare_opening()
    tables["Legs"].loc[0, "Airflow [m3/s]"] -= 45  # That much comes by the leg that is left out.
    report = reduce_survey(tables, settings=SETTINGS)
    [check] = [p for p in report.problems if p.code == "surface-connection-unreached"]
    assert (check.severity, '"Adit"' in check.message) == ("check", True)
    assert '"Adit"' in report["Junctions"].set_index("Junction").loc["A", "Notes"]
    assert report["Measure again"].empty
    adjusted = report.table["Adjusted airflow [m3/s]"].tolist()
    assert adjusted == pytest.approx(tables["Legs"]["Airflow [m3/s]"].tolist(), rel=0.002)


def test_an_opening_with_no_leg_hides_no_wrong_flow_between_two_junctions():
    tables = with_a_spare_opening()
    tables["Legs"].loc[3, "Airflow [m3/s]"] *= 1.5
    report = reduce_survey(tables, settings=SETTINGS)
    assert report["Measure again"]["Leg"][0] == report.table["Leg"][3]
