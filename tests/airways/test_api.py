import pickle

import numpy as np
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ventres import (
    Q_,
    Air,
    Airway,
    Arch,
    Circle,
    Drift,
    Ellipse,
    MeasuredSection,
    Rectangle,
    Shaft,
    Trapezoid,
    VentresError,
    VentresWarning,
)

FOOT = 0.3048
sizes, flows = st.floats(1, 8), st.floats(1e-4, 40)
walls = st.one_of(
    st.floats(0, 300).map(lambda mm: {"roughness": Q_(mm, "mm")}),
    st.floats(0.002, 0.03).map(lambda k: {"k": Q_(k, "kg/m3")}),
)
pytestmark = pytest.mark.filterwarnings("ignore:.*(transitional|turbulent|fast|main fans)")


def drift(width, wall, **more):
    return Drift(Rectangle(Q_(width, "m"), "3 m"), "300 m", **wall, **more)


@given(sizes, st.floats(0.1, 300), flows, st.floats(-30, 45), st.floats(60, 140))
def test_si_and_us_inputs_agree(width, roughness, airflow, celsius, kilopascals):
    si = drift(width, {"roughness": f"{roughness!r} mm"}).flow(
        f"{airflow!r} m3/s", Air(temperature=f"{celsius!r} C", pressure=f"{kilopascals!r} kPa")
    )
    section = Rectangle(f"{width / FOOT!r} ft", f"{3 / FOOT!r} ft")
    us = Drift(section, f"{300 / FOOT!r} ft", roughness=f"{roughness / 25.4!r} in").flow(
        f"{airflow * 60 / FOOT**3!r} cfm",
        Air(
            temperature=f"{1.8 * celsius + 32!r} F", pressure=f"{kilopascals / 3.38638864!r} in Hg"
        ),
    )
    assert us.pressure_drop.m == pytest.approx(si.pressure_drop.m, rel=1e-8)


@given(sizes, walls, st.floats(0, 5))
def test_pressure_drop_is_odd_and_rising(width, wall, shock):
    size = np.geomspace(1e-4, 60, 200)
    drops = drift(width, wall, shock_factor=shock).flow(Q_(np.r_[-size[::-1], 0, size], "m3/s"))
    drops = drops.pressure_drop.m
    assert (np.diff(drops) > 0).all()
    assert (drops == -drops[::-1]).all()


@given(st.lists(st.tuples(sizes, flows), min_size=1, max_size=4), walls)
def test_arrays_equal_scalars(cases, wall):
    air = Air(pressure="95 kPa", temperature="20 C", relative_humidity=0.5)
    widths, airflows = np.array(cases).T
    together = drift(widths, wall, elevation_change="-200 m").flow(Q_(airflows, "m3/s"), air)
    alone = [drift(w, wall, elevation_change="-200 m").flow(Q_(q, "m3/s"), air) for w, q in cases]
    for name in ("pressure_drop", "end_pressure", "resistance"):
        expected = [getattr(flow, name).m for flow in alone]
        assert getattr(together, name).m == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "wall", [{"roughness": "50 mm"}, {"roughness": "0 mm"}, {"k": "0.012 kg/m3"}]
)
@pytest.mark.parametrize("air", [None, Air(pressure="90 kPa", temperature="10 C")])
@pytest.mark.parametrize("shock", [0, 3])
def test_flow_at_inverts_flow_in_every_regime(wall, air, shock):
    airflow = np.array([-90, -0.15, 0, 1e-5, 0.05, 0.12, 0.17, 1, 90])
    airway = drift(4, wall, shock_factor=shock, elevation_change="-250 m")
    drop = airway.flow(Q_(airflow, "m3/s"), air).pressure_drop
    assert airway.flow_at(drop, air).airflow.m == pytest.approx(airflow, rel=1e-10, abs=0)


def shaft(**given):
    return Shaft(**{"diameter": "5 m", "depth": "400 m", "roughness": "5 mm"} | given)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: shaft(diameter=5), 'diameter: 5 has no unit.*"5 m"'),
        (lambda: shaft(diameter=[4, 5]), "diameter: .* has no unit"),
        (lambda: shaft(diameter="5"), "diameter: .* has no unit"),
        (lambda: shaft(depth=Q_(4, "kg")), "depth: kilogram is not a unit of length"),
        (lambda: shaft(depth="-400 m"), "depth"),
        (lambda: shaft(diameter=Q_([5, -1], "m")), r"diameter -1 m.*Element \[1\]"),
        (lambda: shaft(diameter=Q_(np.nan, "m")), "finite"),
        (lambda: shaft(roughness="5 m"), "half.*Is the unit mm"),
        (lambda: shaft(k="0.01 kg/m3"), "more than once"),
        (lambda: shaft(roughness=None), "no k factor"),
        (lambda: shaft(roughness=None, k="60 kg/m3"), "lbf min²/ft⁴"),
        (lambda: shaft(roughness=None, lining="blasted rock"), 'Did you mean "average blasted"'),
        (lambda: shaft(roughness="0 mm").flow(), "smooth wall"),
        (lambda: shaft().flow("150000 m3/s"), "Is the unit cfm"),
        (lambda: shaft(diameter="0.5 m").flow("150 m3/s"), "would move at"),
        (lambda: shaft().flow("150 m3/s", velocity="3 m/s"), "given twice"),
        (lambda: shaft().flow("150 m3/s").end_pressure, "start pressure"),
        (lambda: shaft().flow("150 m3/s", "1.2 kg/m3"), "not an Air"),
        (lambda: shaft().bottom_pressure("-1 m3/s", Air(), upcast=True), "positive"),
        (lambda: shaft(diameter=Q_([4, 5], "m")).flow(Q_([1, 2, 3], "m3/s")), "broadcast"),
        (lambda: Air(pressure="101 Pa"), "Is the unit kPa"),
        (lambda: Air(temperature=Q_(293, "delta_degC")), "difference"),
        (lambda: Air(relative_humidity=65), "Is the unit %"),
        (lambda: Air(temperature="20 C", wet_bulb="25 C"), "swapped"),
        (lambda: Air(temperature="45 C", wet_bulb="5 C", pressure="1 bar"), "even for dry air"),
        (lambda: Arch("6 m", "2 m"), "arch's rise"),
        (lambda: MeasuredSection("20 m2", "10 m"), "too short"),
        (lambda: Airway(resistance="1 gaul", shock_factor=1), "needs the airway's area"),
        (lambda: Airway(resistance="0 gaul").flow_at("5 Pa"), "no airflow gives"),
        (lambda: Drift(Circle("3 m"), "10 m", elevation_change="20 m", k="0.01 kg/m3"), "only"),
        (
            lambda: Drift(Circle("0.3 m"), "9 km", k="0.02 kg/m3").flow(
                mass_flow="3 kg/s", air=Air(pressure="100 kPa")
            ),
            "more pressure than the air has",
        ),
    ],
)
def test_impossible_input_raises_and_teaches(attempt, words):
    with pytest.raises(VentresError, match=words):
        attempt()


def test_rising_saturated_air_is_doubted():
    air = Air(pressure="100 kPa", temperature="25 C", relative_humidity="100 %")
    with pytest.warns(VentresWarning, match="saturation"):
        shaft().bottom_pressure("150 m3/s", air, upcast=True)


def test_quantities_from_another_registry():
    theirs = pint.UnitRegistry()
    air = Air(temperature=theirs.Quantity(68, "degF"))
    flow = shaft(diameter=500 * theirs.cm).flow(theirs("150 m**3/s"), air)
    assert flow.pressure_drop.m == pytest.approx(55.348, abs=5e-4)
    with pytest.raises(VentresError, match="centifermi is not a unit of volume flow"):
        shaft().flow(theirs("300000 cfm"))


def test_models_and_results_are_immutable_and_pickle():
    diameters = np.array([5.0, 6.0])
    flow = shaft(diameter=Q_(diameters, "m")).flow("317.832 kcfm", Air(density="1.2 kg/m3"))
    diameters[0] = flow.reynolds[0] = flow.pressure_drop.magnitude[0] = 1
    again = pickle.loads(pickle.dumps(flow))
    assert again.pressure_drop[0].m == pytest.approx(55.348, abs=5e-4)
    assert again.reynolds[0] == pytest.approx(2_560_705, abs=1)
    assert (
        repr(again.airway) == "Shaft(Circle(diameter='[5, 6] m'), depth='400 m', roughness='5 mm')"
    )
    for thing, name in ((flow, "pressure_drop"), (flow.airway, "depth"), (Air(), "density")):
        with pytest.raises(AttributeError):
            setattr(thing, name, 1)


@pytest.mark.parametrize(
    "section",
    [
        Circle("4 m"),
        Rectangle("4 m", "3 m"),
        Trapezoid("4 m", "3 m", "2 m"),
        Ellipse("4 m", "3 m"),
        Arch("4 m", "3 m"),
    ],
)
@pytest.mark.parametrize(
    "wall",
    [
        {"roughness": "20 mm", "shock_factor": 2},
        {"lining": "shotcrete"},
        {"resistance": "0.1 gaul"},
    ],
)
@pytest.mark.parametrize("air", [Air(pressure="1 bar", density="1.1 kg/m3"), Air(pressure="1 bar")])
def test_the_working_can_be_checked_by_hand(section, wall, air):
    """Each step's numbers, evaluated as they are printed, give its printed result."""
    text = (
        Airway(section, length="300 m", elevation_change="-90 m", **wall)
        .flow("-40 m3/s", air)
        .explain()
    )
    python = {
        "×": "*",
        "⁻²": "**-2",
        "²": "**2",
        "³": "**3",
        "π": "pi",
        ",": "",
        "4 log10": "4*log10",
    }
    python |= {"2 √(": "2*sqrt(", "√": "1*sqrt#"}
    checked = 0
    for step in text.split("\n\n")[1:]:
        title, *lines = step.splitlines()
        if len(lines) != 3 or any(word in lines[1] for word in ("segment", "arc", "ellipse")):
            continue
        numbers, answer = lines[1].split("= ")[1], lines[2].split()
        for old, new in python.items():
            numbers = numbers.replace(old, new)
        numbers = numbers.replace("sqrt#", "sqrt(") + ")" * numbers.count("#")
        numbers = numbers.replace(")**-2)", "))**-2") if "log10" in numbers else numbers
        scale, offset = (1e3 if "kW" in answer else 1), (273.15 if "°C" in answer else 0)
        printed = float(answer[1].replace(",", "")) * scale + offset
        assert eval(numbers, vars(np)) == pytest.approx(printed, rel=6e-5), title
        checked += 1
    assert checked >= 10


def test_explain_picks_an_element():
    flow = shaft(diameter=Q_(np.linspace(4, 6, 21), "m")).flow("150 m3/s")
    assert "= 55.348 Pa" in flow.explain(10)
    with pytest.raises(VentresError, match="Choose one"):
        flow.explain()


def test_a_list_of_fittings_adds_up_and_a_pandas_column_is_an_array():
    import pandas as pd

    widths = Q_(pd.Series([4.0, 4.0]), "m")
    airway = Drift(Rectangle(widths, "3 m"), "450 m", k="0.012 kg/m3", fittings=["entry", "exit"])
    assert airway.flow("60 m3/s").pressure_drop.m == pytest.approx([157.5 + 1.5 * 15] * 2)
