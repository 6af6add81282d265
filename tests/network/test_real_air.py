"""Compressible networks, against values from two separate programs and an integration of ours."""

import pandas as pd
import pytest

from tests.network import deep_mines
from ventres import (
    Q_,
    Air,
    Airway,
    Branch,
    Junction,
    Network,
    VentresError,
    VentresWarning,
    read_network,
    solve_network,
)

LAPSE = 1000 * 9.80665 / 1005  # K in a 1,000 m shaft, with the cp of the reference values.
# A made-up mine of 2,000 m. Its reference values come from two separate programs.
PLACES = {
    "Surface": (1500, 18, 13), "D1": (500, 26, 19), "D2": (-500, 34, 25), "W1": (500, 31, 27),
    "W2": (-500, 37, 31), "U1": (500, 29, 27), "U2": (-500, 35, 31), "Collar": (1500, 23, 22.5),
}  # fmt: skip
DEEP = [
    ("Surface", "D1", 0.0046299), ("D1", "D2", 0.0046299), ("D1", "W1", 0.06), ("W1", "U1", 0.1),
    ("D2", "W2", 0.012), ("W2", "U2", 0.02), ("U2", "U1", 0.0051538), ("U1", "Collar", 0.0051538),
    ("Collar", "Surface", None),
]  # fmt: skip
CURVE = {
    "Airflow [m3/s]": range(250, 551, 50),
    "Pressure [Pa]": [6200, 6000, 5600, 5000, 4100, 2900, 1400],
}
BAROMETER = {"Start pressure": "85 kPa"}


def deep_mine(by_rows=False):
    airways = pd.DataFrame(DEEP, columns=["From", "To", "R [Ns2/m8]"])
    airways = airways.assign(Airway=airways["From"] + "-" + airways["To"], Fan=[None] * 8 + ["MF"])
    columns = ["Elevation [m]", "Dry bulb [C]", "Wet bulb [C]"]
    places = pd.DataFrame.from_dict(PLACES, "index", columns=columns).rename_axis("Junction")
    tables = {"Airways": airways, "Fans": pd.DataFrame({"Fan": "MF"} | CURVE)}
    if not by_rows:
        return tables | {"Junctions": places}
    airways[["From RL [m]", "DB [C]", "WB [C]"]] = places.loc[airways["From"]].to_numpy()
    airways[["To RL [m]", "End DB [C]"]] = places.loc[airways["To"]].to_numpy()[:, :2]
    airways.loc[8, "End DB [C]"] = None
    return tables


@pytest.mark.parametrize("by_rows", [False, True])
def test_the_deep_mine_with_its_fan_on_and_off(by_rows):
    report = solve_network(deep_mine(by_rows), settings=BAROMETER)
    fan = report["Fans"].iloc[0]
    assert (fan["Airflow [m3/s]"], fan["Pressure [Pa]"]) == pytest.approx((452.2, 3210), rel=2e-4)
    assert report.table["Mass flow [kg/s]"][0] == pytest.approx(429.7, abs=0.05)
    barometers = report["Junctions"].set_index("Junction")["Barometric pressure [kPa]"]
    assert barometers["D2"] == pytest.approx(105.53, abs=0.005)
    mine = read_network(deep_mine(by_rows), settings=BAROMETER)
    stopped = mine.with_changed("Collar-Surface", fan=None).solve()
    assert stopped.airways["Mass flow [kg/s]"][0] == pytest.approx(121.3, rel=1e-3)


def two_shafts(**fan):
    airways = [("Surface", "D", 0.02), ("D", "U", 0.2), ("U", "Collar", 0.03)]
    branches = [Branch(a + b, a, b, Airway(resistance=Q_(r, "gaul"))) for a, b, r in airways]
    places = [
        ("Surface", 0, 15),
        ("D", -1000, 15 + LAPSE),
        ("U", -1000, 35),
        ("Collar", 0, 35 - LAPSE),
    ]
    return Network(
        [*branches, Branch("Top", "Collar", "Surface", Airway(resistance="0 gaul"), **fan)],
        junctions=[
            Junction(n, elevation=Q_(z, "m"), temperature=Q_(t, "degC")) for n, z, t in places
        ],
        surface_air=Air(pressure="100 kPa", temperature="15 degC"),
    )


@pytest.mark.parametrize(("fan", "mass"), [(None, 51.729), ("2000 Pa", 126.787)])
def test_two_shafts(fan, mass):
    assert two_shafts(fan=fan).solve().airways["Mass flow [kg/s]"][0] == pytest.approx(
        mass, abs=1e-3
    )


def test_the_natural_pressure_at_no_flow(quiet):
    sealed = two_shafts(closed=True).solve()
    assert sealed.pressure("Collar").m == pytest.approx(394.638, rel=3e-5)  # As R differs.
    assert sealed.airways["Natural ventilation [Pa]"].sum() == pytest.approx(394.638, abs=0.01)


@pytest.mark.parametrize("running", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_random_deep_mines_against_an_independent_integration(seed, running, quiet):
    mine = deep_mines.random_mine(seed)
    masses, pressures = deep_mines.solved(mine, running)
    settings = {"Surface pressure": f"{mine.surface} Pa", "Openings": "Portal; Stack"}
    report = solve_network(deep_mines.tables(mine, pressures, running), settings=settings)
    assert report.table["Mass flow [kg/s]"].tolist() == pytest.approx(masses, rel=0.005)
    barometers = report["Junctions"].set_index("Junction")["Barometric pressure [kPa]"] * 1e3
    assert barometers.to_dict() == pytest.approx(pressures, abs=5)


def test_a_regulator_holds_its_flow_in_real_air():
    mine = two_shafts(fan="2000 Pa")
    [regulator] = (
        mine.with_changed("DU", fixed_airflow="60 m3/s").solve().regulators.to_dict("records")
    )
    added = Q_(regulator["Regulator resistance [Ns2/m8]"], "gaul")
    assert mine.with_changed("DU", added_resistance=added).solve().airflow("DU").m == pytest.approx(
        60
    )


SHAFTS = pd.DataFrame(
    {"From": ["Surface", "A"], "To": ["A", "Surface"], "R [gaul]": 0.02, "dz [m]": [-1000, 850]}
)


@pytest.mark.parametrize(
    "air",
    [{}, {"Dry bulb": "25 C"}, {"Surface dry bulb": "5 C", "Surface relative humidity": "80 %"}],
)
def test_the_surface_air_alone_makes_no_draught(air):
    with pytest.raises(VentresError, match="no fan runs"):
        solve_network(SHAFTS, settings={"Start pressure": Q_(1, "bar")} | air)


@pytest.mark.parametrize("drawn", [("A", "Surface", 1000), ("Surface", "A", -1000)])
def test_air_that_leaves_is_the_mines_whichever_way_it_is_drawn(drawn):
    """The two shafts again, with no temperature at the collar."""
    rows = [("Surface", "D", -1000, 0.02), ("D", "A", 0, 0.2), (*drawn, 0.03)]
    tables = {
        "Airways": pd.DataFrame(rows, columns=["From", "To", "dz [m]", "R [gaul]"]),
        "Junctions": pd.DataFrame({"Junction": ["D", "A"], "Dry bulb [C]": [15 + LAPSE, 35]}),
    }
    report = solve_network(
        tables, settings={"Surface pressure": "1 bar", "Surface dry bulb": "15 C"}
    )
    # Our cp of 1,006 puts the collar 0.01 K warmer, which is 0.03 % of the flow.
    assert report.table["Mass flow [kg/s]"][0] == pytest.approx(51.729, rel=5e-4)


def test_typed_pressures_that_no_longer_hold_are_doubted():
    airways = deep_mine(by_rows=True)["Airways"].drop(columns="Fan").fillna({"R [Ns2/m8]": 0})
    airways["Start pressure [kPa]"] = [
        85,
        94.65,
        94.65,
        93.81,
        105.53,
        104.78,
        103.52,
        92.39,
        81.79,
    ]
    with pytest.warns(VentresWarning, match="Start pressure .* disagrees"):
        solve_network(airways)
    advised = solve_network(airways, settings={"Surface pressure": "85 kPa"})
    assert advised.table["Airflow [m3/s]"][8] == pytest.approx(122.8, rel=0.01)
    running = deep_mine(by_rows=True)
    running["Airways"]["Start pressure [kPa]"] = airways["Start pressure [kPa]"]
    assert all(problem.severity == "note" for problem in solve_network(running).problems)


def test_typed_densities_stand_and_are_doubted_if_they_do_not_fit():
    tables = deep_mine()
    solved = solve_network(tables, settings=BAROMETER).table
    tables["Airways"]["Density [kg/m3]"] = solved["Density [kg/m3]"]
    typed = read_network(tables, settings={"Surface pressure": "85 kPa"})
    assert typed.solve().airways["Mass flow [kg/s]"][0] == pytest.approx(429.7, rel=0.002)
    with pytest.warns(VentresWarning, match="given density of"):
        stopped = typed.with_changed("Collar-Surface", fan=None).solve()
    assert stopped.airways["Density [kg/m3]"].tolist() == solved["Density [kg/m3]"].tolist()
    with pytest.warns(VentresWarning, match="pressure of the given densities"):
        read_network(tables).with_changed("Collar-Surface", fan="0 Pa").solve()


def test_a_fan_on_a_shafts_row():
    tables = deep_mine()
    tables["Airways"] = tables["Airways"][:8].replace({"Collar": "Surface"})
    tables["Airways"].loc[7, ["Fan", "End DB [C]", "End WB [C]"]] = ["MF", 23, 22.5]
    tables["Junctions"] = tables["Junctions"][:7]
    fan = solve_network(tables, settings=BAROMETER)["Fans"].iloc[0]
    assert (fan["Airflow [m3/s]"], fan["Pressure [Pa]"]) == pytest.approx((452.2, 3210), rel=0.005)
    tables["Airways"]["Density [kg/m3]"] = 1.1
    with pytest.warns(VentresWarning, match="mean density"):
        solve_network(tables)


def test_an_upcast_with_no_elevation_change_is_doubted():
    airways = SHAFTS.assign(**{"dz [m]": [-1000, None], "Fan pressure [Pa]": [None, 900]})
    with pytest.warns(VentresWarning, match="1,000 m below the highest"):
        solve_network(airways, settings=BAROMETER)


def test_a_default_pressure_in_the_api_is_the_barometer():
    def shaft(name, start, end, rise, **more):
        return Branch(
            name, start, end, Airway(resistance="0.02 gaul", elevation_change=rise), **more
        )

    branches = [shaft("Down", "Surface", "A", "-1000 m"), shaft("Up", "A", "Surface", "1000 m")]
    with pytest.warns(VentresWarning, match="no air moves"):
        still = Network(branches, air=Air(pressure="100 kPa", temperature="20 degC")).solve()
    # An isothermal column: P = P0 exp(g h / (R T)).
    assert still.junctions["Barometric pressure [kPa]"][1] == pytest.approx(112.3606, abs=1e-4)


def test_temperatures_with_no_barometer_are_doubted():
    with pytest.warns(VentresWarning, match="ignored the temperatures"):
        solve_network(deep_mine())
