"""Networks, against hand solutions, Kirchhoff's laws, EPANET and real mines."""

import pickle

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.oracles import REAL_MINES, ROOT, epanet_model, lacks, real_mine
from tests.survey import simulation
from ventres import (
    Q_,
    Air,
    Airway,
    Branch,
    Circle,
    Drift,
    Fan,
    Network,
    VentresError,
    VentresWarning,
    read_network,
    reduce_survey,
    solve_network,
)
from ventres.network import solver

FAN = Fan.quadratic("2000 Pa", a2="-0.1 Ns2/m8")
HUMPED = Fan.quadratic("1000 Pa", "20 Pa s/m3", "-0.2 Ns2/m8")  # Its peak is at 50 m³/s.


def branch(name, start, end, resistance, rise=0, **more):
    airway = Airway(resistance=Q_(resistance, "gaul"), elevation_change=Q_(rise, "m"))
    return Branch(name, start, end, airway, **more)


def one_loop(resistance, **fan):
    return Network([branch("In", "Surface", "A", resistance), Branch("Out", "A", "Surface", **fan)])


def flow(solution, name):
    return solution.airflow(name).m


@pytest.mark.parametrize(
    ("fan", "density", "expected"),
    [
        ("1000 Pa", 1.2, 100),
        ("1000 Pa", 1.0, 100 * 1.2**0.5),
        (FAN, 1.2, 100),
        (FAN, 1.0, 100),  # The fan and the mine scale alike.
        (Fan.quadratic("2000 Pa", a2="-0.1 gaul", density="0.6 kg/m3"), 1.2, (4000 / 0.3) ** 0.5),
        (Fan(airflow=Q_([150, 50], "m3/s"), pressure=Q_([500, 1500], "Pa")), 1.2, 100),
    ],
)
def test_duty_points_by_hand(fan, density, expected):
    branches = [branch("In", "Surface", "A", 0.1), Branch("Out", "A", "surface", fan=fan)]
    solution = Network(branches, air=Air(density=Q_(density, "kg/m3"))).solve()
    assert flow(solution, "In") == pytest.approx(expected, rel=1e-9)
    assert solution.pressure("A").m == pytest.approx(-0.1 * density / 1.2 * expected**2)


def test_parallel_fans_and_a_balanced_bridge():
    mine = one_loop(0.175, fan=FAN).with_added(Branch("Twin", "A", "Surface", fan=FAN))
    assert flow(mine.solve(), "Twin") == pytest.approx(50)
    arms = [("Surface", "L", 1), ("Surface", "R", 4), ("L", "A", 2), ("R", "A", 8), ("L", "R", 0.5)]
    branches = [branch(start + end, start, end, r) for start, end, r in arms]
    solution = Network([*branches, Branch("Fan", "A", "Surface", fan="1200 Pa")]).solve()
    assert [flow(solution, name) for name in ("LA", "RA", "LR")] == pytest.approx(
        [20, 10, 0], abs=1e-8
    )


@pytest.mark.parametrize(
    ("fan", "resistance", "expected", "words"),
    [
        (HUMPED, 3.3, 20, "in stall"),
        (HUMPED, 1e5, (20 + (400 + 4000 * (1e5 + 0.2)) ** 0.5) / (2e5 + 0.4), "in stall"),
        (
            Fan(airflow=Q_([20, 50], "m3/s"), pressure=Q_([1800, 1500], "Pa")),
            0.1,
            100,
            "off its curve",
        ),
    ],
)
def test_a_fan_in_trouble_is_solved_and_noted(fan, resistance, expected, words):
    with pytest.warns(VentresWarning, match=words):
        assert flow(one_loop(resistance, fan=fan).solve(), "In") == pytest.approx(expected)


def test_natural_ventilation_and_the_balance_of_mass():
    cold, warm = Air(density="1.25 kg/m3"), Air(density="1.15 kg/m3")
    mine = Network(
        [
            branch("Down", "Surface", "A", 0.03, -800, air=cold),
            branch("Up", "A", "Surface", 0.05, 800, air=warm),
        ]
    )
    mass = (0.1 * 9.80665 * 800 * 1.2 / (0.03 / 1.25 + 0.05 / 1.15)) ** 0.5
    assert [flow(mine.solve(), name) for name in mine.names] == pytest.approx(
        [mass / 1.25, mass / 1.15]
    )


def test_openings_at_different_elevations():
    hill = [branch("Adit", "Surface", "A", 0.1), branch("Raise", "A", "Surface", 0.1, 300)]
    with pytest.warns(VentresWarning, match="no air moves"):
        assert flow(Network(hill, air=Air(density="1 kg/m3")).solve(), "Adit") == 0
    winter = Network(hill, surface_density="1.3 kg/m3").solve()
    assert flow(winter, "Adit") == pytest.approx((0.1 * 9.80665 * 300 / 0.2) ** 0.5)
    with pytest.warns(VentresWarning, match="density of the outside air|have their own"):
        Network(hill).with_changed("Raise", air=Air(density="1.1 kg/m3")).solve()


@pytest.mark.parametrize(
    ("wanted", "needs", "pressure"),
    [(10, "regulator", 900), (40, "booster", 600), (-10, "booster", 1100)],
)
def test_a_fixed_airflow_is_answered(wanted, needs, pressure):
    mine = one_loop(0.1, fan="1000 Pa").with_added(
        branch("Held", "Surface", "A", 1, fixed_airflow=Q_(wanted, "m3/s"))
    )
    [row] = mine.solve().regulators.to_dict("records")
    assert (row["Needs"], row[f"{needs.title()} pressure [Pa]"]) == (needs, pytest.approx(pressure))
    if needs == "regulator":
        assert (
            row["Regulator resistance [Ns2/m8]"],
            row["Regulator opening [m2]"],
        ) == pytest.approx((9, 1.19 / 3))


def test_fixed_flows_in_series_must_agree():
    mine = one_loop(0.1, fixed_airflow="50 m3/s")
    agreed = mine.with_changed("In", fixed_airflow="50 m3/s").solve()
    assert np.nansum(agreed.regulators["Booster pressure [Pa]"]) == pytest.approx(250)
    with pytest.raises(VentresError, match=r'"In" and "Out".*A.*out of balance by 10 m³/s'):
        mine.with_changed("In", fixed_airflow="60 m3/s")
    with pytest.raises(VentresError, match="out of balance"):
        mine.with_closed("In")


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (
            lambda mine: mine.with_added(branch("Lost", "X", "Y", 1)),
            "Lost.*cut off from Surface.*X and Y",
        ),
        (lambda mine: mine.with_added(branch("In", "A", "B", 1)), "already"),
        (lambda mine: mine.with_added(branch("Short", "A", "Surface", 0)), "no resistance"),
        (lambda mine: mine.with_added(branch("Many", "A", "B", [1, 2])), "no arrays"),
        (lambda mine: mine.with_closed("Inn"), 'Try "In"'),
        (lambda _: Fan.quadratic("100 Pa", a2="0.1 gaul"), "a2 is usually negative"),
        (lambda _: Fan(airflow="9 m3/s", pressure="9 Pa"), "two or more"),
    ],
)
def test_faults_are_named_before_solving(attempt, words):
    with pytest.raises(VentresError, match=words):
        attempt(one_loop(0.1, fan="1000 Pa"))


def test_no_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(solver, "MOST_ITERATIONS", 1)
    with pytest.raises(VentresError, match=r'errors are in "\w+"'):
        one_loop(0.1, fan=FAN).solve()


def test_changes_give_new_networks(quiet):
    mine = one_loop(0.1, fan="1000 Pa").with_added(
        branch("Stub", "A", "B", 1), branch("Side", "Surface", "A", 0.4)
    )
    before = pickle.loads(pickle.dumps(mine)).solve()
    after = mine.with_closed("Stub").with_changed("Side", fan="-1400 Pa").solve()
    assert any("dead end" in note for note in before.notes)
    assert np.isnan(after.pressure("B").m)
    assert flow(mine.solve(), "Side") == pytest.approx(50)
    changes = pickle.loads(pickle.dumps(before)).compare(after).set_index("Airway")
    assert changes["Change [m3/s]"]["Side"] == pytest.approx(-50 - 1000**0.5)
    assert changes.index[changes["Reversed"]].tolist() == ["Side"]
    assert set(changes.index[:2]) == {"Side", "Out"}


def test_changing_a_fan_keeps_the_branchs_own_air():
    mine = Network(
        [branch("Only", "Surface", "Surface", 0.1, air=Air(density="1 kg/m3"), fan="9 Pa")]
    )
    assert flow(mine.with_changed("Only", fan="1000 Pa").solve(), "Only") == pytest.approx(
        100 * 1.2**0.5
    )


@pytest.mark.parametrize("pressure", ["0.001 Pa", "0.05 Pa", "500 Pa"])
def test_rough_airways_follow_their_own_flow(quiet, pressure):
    ducts = [
        Drift(Circle(size), "300 m", roughness="1 mm", shock_factor=1)
        for size in ("0.2 m", "1 m", "4 m")
    ]
    branches = [Branch(str(i), "Surface", "A", duct) for i, duct in enumerate(ducts)]
    solution = Network([*branches, Branch("Fan", "A", "Surface", fan=pressure)]).solve()
    expected = [duct.flow_at(pressure).airflow.m for duct in ducts]
    assert [flow(solution, name) for name in "012"] == pytest.approx(expected, rel=1e-7)


def random_mine(seed, spread=(-2, 1)):
    """A random tree with as many airways again, so with dead ends and parallel airways."""
    generator = np.random.default_rng(seed)
    size = generator.integers(5, 60)
    start = np.r_[
        [generator.integers(i) for i in range(1, size)], generator.integers(0, size, size)
    ]
    end = np.r_[1:size, generator.integers(0, size, size)]
    names = np.array(["Surface", *(f"J{i}" for i in range(1, size))])
    table = pd.DataFrame({"From": names[start], "To": names[end]})[start != end].reset_index(
        drop=True
    )
    table["Resistance [Ns2/m8]"] = 10 ** generator.uniform(*spread, len(table))
    return table, generator


@pytest.mark.skipif(lacks("epanet"), reason='EPANET is not installed: pip install ".[epanet]"')
@pytest.mark.parametrize("seed", range(12))
def test_random_mines_against_epanet(seed, tmp_path, quiet):
    table, _ = random_mine(seed)
    table.loc[len(table)] = [table["To"][3], "Fan", 0.02]
    with epanet_model(
        *(table[c].tolist() for c in table), {"Surface": 0, "Fan": -1500}, tmp_path
    ) as (solve, flows):
        solve()
        expected = flows()
    table.loc[len(table) - 1, ["To", "Fan pressure [Pa]"]] = ["Surface", 1500]
    assert solve_network(table).table["Airflow [m3/s]"].to_numpy() == pytest.approx(
        expected, abs=0.005
    )


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_hard_random_mines_satisfy_both_of_kirchhoffs_laws(seed, quiet):
    table, generator = random_mine(seed, (-6, 5))
    table.loc[generator.integers(0, 4), "Resistance [Ns2/m8]"] = 0
    table["Density [kg/m3]"] = generator.uniform(1.1, 1.3, len(table))
    table["Elevation change [m]"] = generator.uniform(-50, 50, len(table)) * (seed % 2)
    table["Fan"] = None
    table.loc[generator.choice(len(table), 4, replace=False), "Fan"] = [
        "Humped",
        "Humped",
        "Dip",
        "Dip",
    ]
    fans = pd.DataFrame(
        {
            "Fan": "Dip",
            "Airflow [m3/s]": [0, 20, 40, 60, 90],
            "Pressure [Pa]": [1500, 1100, 1400, 1200, 200],
        }
    )
    humped = {"Fan": ["Humped"], "a0 [Pa]": 1000, "a1 [Pa s/m3]": 20, "a2 [Ns2/m8]": -0.2}
    fans = pd.concat([fans, pd.DataFrame(humped)])
    report = solve_network(
        {"Airways": table, "Fans": fans}, settings={"Surface density": "1.2 kg/m3"}
    )
    airflow, density = report.table["Airflow [m3/s]"], table["Density [kg/m3]"]
    mass = airflow * density
    inflow = mass.groupby(table["To"]).sum().sub(mass.groupby(table["From"]).sum(), fill_value=0)
    assert inflow.abs().max() < 1e-6
    pressure = report["Junctions"].set_index("Junction")["Pressure [Pa]"]
    fall = pressure[table["From"]].to_numpy() - pressure[table["To"]].to_numpy()
    loss = table["Resistance [Ns2/m8]"] * density / 1.2 * airflow * airflow.abs()
    push = (
        report.table["Fan pressure [Pa]"].fillna(0)
        + (1.2 - density) * 9.80665 * table["Elevation change [m]"]
    )
    assert (loss - push - fall).abs().max() < 1e-4


@pytest.mark.parametrize("name", REAL_MINES)
def test_real_mines_match_their_published_flows(ventres, data, name):
    tables, published = real_mine(name)
    with pd.ExcelWriter("mine.xlsx") as writer:
        for title, table in tables.items():
            table.to_excel(writer, sheet_name=title, index=False)
    run = ventres("network", "mine.xlsx", "-o", "-")
    assert run.status == 0
    assert run.column("Airflow [m3/s]")[:-1] == pytest.approx(published, abs=0.001)


@pytest.mark.parametrize("method", ["gauge", "leapfrog"])
def test_a_surveys_airways_give_its_flows_back(method):
    """The fan makes up what the simulation lacks at the collar, in total pressure."""
    legs = simulation.survey(method)["Legs"].replace({"Top": "Surface", "Collar": "Surface"})
    measured = reduce_survey(legs)["Airways"]
    measured.loc[3, "Fan pressure [Pa]"] = simulation.weather(22) - simulation.mine()["Upcast"].end
    solved = solve_network(measured).table
    assert solved["Airflow [m3/s]"].tolist() == pytest.approx(
        legs["Airflow [m3/s]"].tolist(), rel=0.005
    )


def test_the_sheet_job(ventres, workbook):
    assert ventres("network", ROOT / "examples/network.xlsx", "-o", "out.xlsx").status == 0
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == [
        "Airways",
        "Junctions",
        "Fans",
        "Regulators",
        "Charts",
        "Problems",
        "About",
        "Summary",
    ]
    assert book.active.title == "Summary"
    assert "Largest residuals" in [row[0] for row in book["About"].values]
    assert len(book["Charts"]._charts[0].series) == 3
    assert read_network(ROOT / "examples/network.xlsx").names[0] == "Main shaft"
    rows = [["From", "To", "R [gaul]", "Fan"], ["Surface", 7, 1, "Mian"], ["7.0", None, "?", None]]
    run = ventres("network", workbook(rows, Fans=[["Fan", "a0 [Pa]"], ["Main", 500]]), "-o", "-")
    assert (run.status, run.out) == (2, "")
    assert all(words in run.err for words in ('mean "Main"', "To is missing", "not a number"))


SURVEYED = [
    "From",
    "To",
    "Airflow [m3/s]",
    "Pressure drop [Pa]",
    "Fan pressure [Pa]",
    "Density [kg/m3]",
    "dz [m]",
]


def test_the_circle_closes_with_the_outside_air(ventres, workbook):
    rows = [
        SURVEYED,
        ["Surface", "A", 100, 100, None, 1.1, 0],
        ["A", "Surface", 100, 588.399, 100, 1.1, 300],
    ]
    path = workbook(rows, Settings=[["Surface density [kg/m3]", 1.3]])
    ventres("survey", path, "--set", "Gauge accuracy=1 Pa")
    solved = ventres("network", "input.results.xlsx", "-o", "-")
    assert solved.column("Airflow [m3/s]") == pytest.approx([100, 100])


@pytest.mark.parametrize("fan", [None, 500])
def test_a_leg_with_no_resistance_stops_the_network(ventres, workbook, fan):
    ventres(
        "survey", workbook([SURVEYED, ["Surface", "A", 100, 100], ["A", "Surface", 100, -200, fan]])
    )
    run = ventres("network", "input.results.xlsx")
    assert (run.status, run.err.count("Error: Airways!D3")) == (2, 1)


def test_a_row_that_is_only_a_fan_has_its_neighbours_air():
    thin = branch("In", "Surface", "A", 0.1, air=Air(density="0.9 kg/m3"))
    mine = Network([thin, Branch("Fan", "A", "Surface", fan=FAN)])
    assert flow(mine.solve(), "Fan") == pytest.approx(100)
    loop = [branch("Far", "B", "C", 1), branch("To", "A", "B", 1), branch("Back", "C", "A", 1)]
    with pytest.warns(VentresWarning, match="have their own"):
        Network([*map(mine.branch, mine.names), *loop]).solve()
    assert mine.with_added(*loop).branch("Far").air.density.m == pytest.approx(0.9)
    with pytest.warns(VentresWarning, match="no air moves"):
        assert mine.with_closed("Fan").solve().fans.empty
