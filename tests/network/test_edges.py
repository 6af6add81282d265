"""Made-up networks on either side of what gets a warning or a result. Answers are by hand."""

import math

import pandas as pd
import pytest

from ventres import solve_network

pytestmark = pytest.mark.usefixtures("quiet")
R, Q, FAN = "Resistance [Ns2/m8]", "Airflow [m3/s]", "Fan pressure [Pa]"


def airways(*rows):
    """From rows of a name, From, To, a resistance and any other cells."""
    headers = ("Airway", "From", "To", R)
    return pd.DataFrame(
        [dict(zip(headers, row[:4], strict=True), **dict(*row[4:])) for row in rows]
    )


def warned(report):
    return any(problem.severity == "check" for problem in report.problems)


@pytest.mark.parametrize("second", [("A", "B"), ("B", "A")])
def test_a_loop_with_no_resistance_and_no_fan_is_solved_with_a_warning(second):
    rows = [("Intake", "Surface", "A", 0.1), ("One", "A", "B", 0), ("Two", *second, 0)]
    report = solve_network(airways(*rows, ("Return", "B", "Surface", 0.1, {FAN: 500})))
    assert report.table[Q][0] == pytest.approx(50)
    assert warned(report)


@pytest.mark.parametrize(("change", "expected"), [(0.027, False), (0.033, True)])
def test_a_typed_density_gets_a_warning_if_it_moves_the_flows_by_3_per_cent(change, expected):
    """In a level mine with a fixed fan pressure, the mass flow goes as √ρ."""
    typed = 100_000 / (287.04 * 293.15) / (1 + change) ** 2
    cells = {"Density [kg/m3]": typed, "Dry bulb [degC]": 20, "Elevation change [m]": 0}
    rows = airways(("In", "Surface", "A", 0.1, cells), ("Out", "A", "Surface", 0.1, cells))
    rows.loc[0, FAN] = 20
    settings = {"Surface pressure": "100 kPa", "Surface dry bulb": "20 degC"}
    assert warned(solve_network(rows, settings=settings)) == expected


@pytest.mark.parametrize(("wet_bulb", "expected"), [(20, False), (31, True)])
def test_air_that_saturates_as_it_rises_gets_a_warning(wet_bulb, expected):
    """1,000 m of rise cools air from 32 to 22 °C, where it holds 0.017 kg/kg.

    At the foot it has 0.008 with a wet bulb of 20 °C, and 0.025 with one of 31 °C.
    """
    rows = airways(("Down", "In", "Foot", 0.1), ("Up", "Foot", "Out", 0.1, {FAN: 2000}))
    junctions = pd.DataFrame(
        [("In", 0, None, None), ("Foot", -1000, 32, wet_bulb), ("Out", 0, None, None)],
        columns=["Junction", "Elevation [m]", "Dry bulb [degC]", "Wet bulb [degC]"],
    )
    settings = {"Surface pressure": "100 kPa", "Surface dry bulb": "20 degC", "Openings": "In; Out"}
    report = solve_network({"Airways": rows, "Junctions": junctions}, settings=settings)
    names = [problem.name for problem in report.problems if problem.severity == "check"]
    assert names == ["Up"] * expected


@pytest.mark.parametrize(("east", "expected"), [(4800, False), (5200, True)])
def test_a_junction_five_times_as_far_out_as_the_rest_gets_a_warning(east, expected):
    places = {"In": (-1000, 0), "A": (0, -1000), "B": (0, 0), "C": (0, 1000), "Out": (east, 0)}
    junctions = pd.DataFrame(
        [(name, *place) for name, place in places.items()], columns=["Junction", "X [m]", "Y [m]"]
    )
    rows = pd.DataFrame({"From": list(places)[:-1], "To": list(places)[1:], "Diameter [m]": 5})
    rows = rows.assign(**{"k factor [kg/m3]": 0.01, FAN: [1000, None, None, None]})
    sheets = {"Airways": rows, "Junctions": junctions}
    assert warned(solve_network(sheets, settings={"Openings": "In; Out"})) == expected


@pytest.mark.parametrize(("airflow", "power"), [(208, 408), (212, math.nan)])
def test_shaft_power_is_extended_by_a_tenth_of_the_curves_span(airflow, power):
    """The curve spans 100 to 200 m³/s. Its pressure and power are straight lines."""
    curve = {"Fan": "Main", Q: [100, 150, 200], "Pressure [Pa]": [2000, 1750, 1500]}
    curve["Shaft power [kW]"] = [300, 350, 400]
    resistance = (2500 - 5 * airflow) / airflow**2
    rows = airways(
        ("Mine", "Surface", "A", resistance), ("Fan", "A", "Surface", 0, {"Fan": "Main"})
    )
    [fan] = solve_network({"Airways": rows, "Fans": pd.DataFrame(curve)})["Fans"].to_dict("records")
    assert fan[Q] == pytest.approx(airflow)
    assert fan.get("Shaft power [kW]", math.nan) == pytest.approx(power, nan_ok=True)
