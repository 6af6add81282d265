"""A survey's results as a model. Figures are those of the mine worked by hand."""

import openpyxl
import pytest

from tests.survey.small_mine import CURVE, LEGS, cells, frame, legs, said
from ventres import reduce_survey

pytestmark = pytest.mark.usefixtures("quiet")
FLOWS = [leg[3] for leg in LEGS]


def with_fans(table, fans=CURVE):
    return reduce_survey({"Legs": table, "Fans": fans})


def test_the_only_fan_belongs_to_the_only_fan_pressure():
    report = with_fans(legs(surface=True))
    fan = report["Airways"].iloc[-1]
    assert (fan["Fan"], fan["Airflow [m3/s]"], fan["Resistance [Ns2/m8]"]) == ("F1", 100, 0)
    assert report["Airways"]["Fan pressure [Pa]"].isna().all()
    assert report["Fans"].values.tolist() == CURVE.values.tolist()
    assert "the only fan" in said(report, "note")
    assert not said(report, "check")


def test_with_two_fan_pressures_only_a_name_gives_a_curve():
    table = legs(surface=True, Bypass=250)
    table.loc[3, "Fan pressure [Pa]"] = 50
    assert "Fan" not in with_fans(table)["Airways"]
    table.loc[6, "Fan"] = "F1"
    assert with_fans(table)["Airways"]["Fan pressure [Pa]"].dropna().tolist() == [50]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"Pressure [Pa]": [1500, 500]}, "which gives 1,000 Pa"),
        ({"Density [kg/m3]": 1.0}, "which gives 960 Pa"),
        ({"Airflow [m3/s]": [20, 60]}, "outside the range"),
    ],
)
def test_a_duty_off_the_curve_is_doubted(change, words):
    assert words in said(with_fans(legs(surface=True), CURVE.assign(**change)), "check")


@pytest.mark.parametrize(("name", "fans"), [("F1", CURVE.replace({300: "torn"})), ("F2", CURVE)])
def test_a_fan_with_no_sound_curve_keeps_its_measured_pressure(name, fans):
    report = with_fans(legs(surface=True).assign(Fan=[None] * 6 + [name]), fans)
    assert report.complete
    assert said(report, "check")
    assert report["Airways"]["Fan pressure [Pa]"][6] == 800


def test_a_named_fan_with_no_pressure_is_no_part_of_a_loop():
    table = legs(surface=True).drop(columns="Fan pressure [Pa]").assign(Fan=[None] * 6 + ["F1"])
    report = with_fans(table)
    assert "Main fan" in report["Unchecked loops"]["Legs"][0]
    assert report["Airways"].iloc[-1][["Fan", "Resistance [Ns2/m8]"]].tolist() == ["F1", 0]


def test_the_results_carry_the_junctions_and_the_settings():
    junctions = frame("Node|Easting [ft]|Northing [ft]|RL [m]|DB [C]", ("A", 1000, 0, -5, 18))
    settings = {"Surface pressure": "950 hPa", "Surface dry bulb": "50 degF"}
    report = reduce_survey({"Legs": legs(), "Junctions": junctions}, settings=settings)
    shown = ["X [m]", "Y [m]", "Elevation [m]", "Dry bulb [degC]"]
    found = report["Junctions"].set_index("Junction").loc["A", shown]
    assert found.tolist() == pytest.approx([304.8, 0, -5, 18])
    assert report["Settings"].values.tolist() == [
        ["Openings", "In; Out"],
        ["Surface pressure [kPa]", 95],
        ["Surface dry bulb [degC]", 10],
    ]


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_network_solves_the_results_as_they_stand(ventres, workbook, units):
    fans = cells(CURVE.rename(columns={"Fan": "Name"}))  # It would do for Stations, or for Legs.
    path = workbook(Fans=fans, March=cells(legs(surface=True, Stope=None)))
    run = ventres("survey", path, "-o", "model.xlsx", "--units", units)
    assert (run.status, "Check" in run.err) == (0, False)
    assert ventres("network", "model.xlsx", "-o", "-").column("Airflow [m3/s]") == pytest.approx(
        FLOWS
    )
    if units == "si":  # With 0.02 more, 0.1 Q² = 1,800 - 10 Q.
        book = openpyxl.load_workbook("model.xlsx")
        book["Airways"]["D2"] = 0.03
        book.save("model.xlsx")
        intake = ventres("network", "model.xlsx", "-o", "-").column("Airflow [m3/s]")[0]
        assert intake == pytest.approx(20_500**0.5 - 50)


@pytest.mark.parametrize("named", [True, False])
def test_a_network_solves_the_results_with_openings_of_any_name(ventres, workbook, named):
    places = [("In", 0), ("A", 200), ("B", 400), ("C", 600), ("D", 800), ("E", 900), ("Out", 910)]
    junctions = [("Junction", "X [m]", "Y [m]", "Elevation [m]", "Dry bulb [C]")]
    junctions += [(name, x, 0, 50, 20) for name, x in places]
    settings = [("Surface pressure [kPa]", 101), ("Surface dry bulb [C]", 20)]
    path = workbook(
        Legs=cells(legs().assign(**{"Density [kg/m3]": 1.2})),
        Junctions=junctions,
        Fans=cells(CURVE),
        Settings=settings + [("Openings", "In; Out")] * named,
    )
    assert ventres("survey", path, "-o", "model.xlsx").status == 0
    run = ventres("network", "model.xlsx", "-o", "-")
    assert run.status == 0, run.err
    assert run.column("Airflow [m3/s]") == pytest.approx(FLOWS, rel=0.005)
    assert "Check" not in run.err
