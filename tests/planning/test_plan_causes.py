"""What a plan says of its limits, in made-up mines."""

import pandas as pd
import pytest

import ventres
from tests.planning.test_plan import (
    FIXED,
    MAIN,
    MINIMUM,
    YES,
    R,
    after,
    by_name,
    codes,
    derived,
    mine,
)

pytestmark = pytest.mark.filterwarnings("ignore::ventres.VentresWarning")
AREA, FASTEST, SLOWEST = "Area [m2]", "Maximum velocity [m/s]", "Minimum velocity [m/s]"
SPEED = "Maximum fan speed"


def deep(outside=5, **changes):
    places = {"Junction": ["Surface", "A", "B"], "Elevation [m]": [0, -1200, -1200]}
    junctions = pd.DataFrame(places | {"Dry bulb [C]": [outside, outside + 12, 32]})
    settings = {"Surface pressure": "100 kPa", "Surface dry bulb": f"{outside} C"}
    return ventres.plan(mine(**changes) | {"Junctions": junctions}, settings=settings)


def shortfall(report):
    return " ".join(p.message for p in report.problems if p.code == "requirement-out-of-reach")


def solved_mass(report, tmp_path):
    report.save(tmp_path / "plan.xlsx")
    again = ventres.solve_network(tmp_path / "plan.xlsx")
    junctions = again["Junctions"].set_index("Junction")
    barometer = junctions.filter(like="Barometric").iloc[:, 0]
    return by_name(again.table, "Mass flow [kg/s]"), barometer


def test_a_plan_keeps_a_maximum_velocity_where_the_air_is_thinnest(tmp_path):
    mass, _ = solved_mass(deep(), tmp_path)
    at_collar = mass["Intake"] / (100e3 / 287.05 / 278.15) / 20
    assert deep(Intake={AREA: 20, FASTEST: 1.01 * at_collar}).complete
    # This limit is above the velocity at the mean density, which is 5 % less.
    assert not deep(Intake={AREA: 20, FASTEST: 0.98 * at_collar}).complete


def test_a_plan_keeps_a_minimum_velocity_where_the_air_is_densest(tmp_path):
    mass, barometer = solved_mass(deep(Intake={AREA: 20, SLOWEST: 6}), tmp_path)
    density = 1000 * barometer["A"] / 287.05 / 290.15
    assert mass["Intake"] / density / 20 == pytest.approx(6, rel=1e-3)


def test_a_plan_that_counts_on_natural_ventilation_says_so():
    assert "plan-depends-on-season" in codes(deep())
    assert "plan-depends-on-season" not in codes(ventres.plan(mine()))


@pytest.mark.parametrize(
    ("changes", "said", "unsaid"),
    [
        ({"Deep": {MINIMUM: 60}}, [SPEED, 'resistance of "Deep"'], "velocity"),
        ({"Intake": {AREA: 10, FASTEST: 8}}, ["Maximum velocity", "enlarge"], SPEED),
        ({"Deep": {AREA: 10, FASTEST: 2}}, ["both", "Maximum velocity"], SPEED),
        ({"Deep": {"Closed": "yes"}}, ["closed"], SPEED),
        ({"Deep": {"From": "B", "To": "A"}}, ["swap"], SPEED),
        ({"Deep": {FIXED: 10, "Adjustable": None}}, ["Fixed airflow"], SPEED),
        ({"Deep": {"To": "End"}}, ["dead end"], SPEED),
        ({"Deep": {MINIMUM: 60}, "Return": {"Adjustable": None}}, ['"Return" faster'], SPEED),
        ({"Door": {R: 9e9}, "{Leak}": {"From": "A", "To": "B", R: 0.01}}, ['"{Leak}" Adj'], "vel"),
    ],
)
def test_a_shortfall_names_what_binds(changes, said, unsaid):
    message = shortfall(ventres.plan(mine(**changes)))
    assert all(words in message for words in said), message
    assert unsaid not in message


def test_a_shortfall_names_a_requirement_as_the_requirements_sheet_does():
    tables = mine(Deep={"Diesel power [kW]": 1000})
    settings = {"Air per diesel power": "0.06 m3/s per kW"}
    tested = ventres.solve_network(tables, settings=settings)["Requirements"]
    missed = ventres.plan(tables, settings=settings)["Shortfalls"]
    assert by_name(missed, "Requirement") == {"Deep": by_name(tested, "Requirement")["Deep"]}


def test_a_negative_saving_names_the_minimum_that_causes_it():
    belt = {"From": "Surface", "To": "A", R: 0.5, AREA: 10, SLOWEST: 1.65, **YES}
    table = ventres.plan(mine(Belt=belt))["Improve"].set_index("Airway")
    assert table["Yearly saving"]["Intake"] < 0
    assert 'Minimum velocity of "Belt"' in table["Notes"]["Intake"]


def test_a_speed_is_in_rpm_if_the_curve_s_speed_is_known():
    report = ventres.plan(mine([MAIN | {"Speed [rpm]": 900}]))
    assert by_name(report["Plan"], "Unit")["Return"] == "rpm"
    assert after(report)["Return"] == pytest.approx(900 * derived()[2], rel=1e-4)
    assert "curve" in by_name(ventres.plan(mine())["Plan"], "Unit")["Return"]
