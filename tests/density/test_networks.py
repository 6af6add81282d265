"""`network` and `compare` in thin air and in dense air, against the integration in mines.py."""

import openpyxl
import pytest
from pytest import approx

from tests.density import mines
from tests.density.mines import MINES, RHO, WORKSHOP, M, P, Q, R, by_name, model, saved, truth
from ventres import read_network, solve_network

CLOSE = 1e-4  # The two differ only in their formulas for water vapour.


def summary(path, label):
    """The figures beside a label on a workbook's Summary."""
    rows = openpyxl.load_workbook(path)["Summary"].values
    [cells] = [row[1:] for row in rows if row[0] == label]
    return [float(str(cell).split()[0].replace(",", "")) for cell in cells if cell is not None]


def totals(mine):
    """The airflow at the portal, the air power, and R = (1.2 / ρ) W / Q³ in the portal's air."""
    run, density = truth(mine), mine.portal.density(mine.barometer)
    airflow = run.airways["Downcast"].mass / density
    power = sum(one.drop * one.airflow for one in run.airways.values())
    return airflow, power, 1.2 / density * power / airflow**3


def test_the_mines_are_far_from_standard_air():
    high, deep = (truth(MINES[name]).airways["Downcast"].end_densities for name in MINES)
    assert (high[0], deep[1]) == approx((0.75, 1.49), abs=0.01)


def test_each_airway(mine):
    run, table = truth(mine), solve_network(model(mine)).table
    for header, figure in ((M, "mass"), (Q, "airflow"), (RHO, "density")):
        assert by_name(table, header, mine.airways) == approx(run.each(figure), rel=CLOSE)
    for name, way in mine.airways.items():
        row, one = table.set_index("Airway").loc[name], run.airways[name]
        actual = way.resistance * one.density / 1.2
        drop = actual * one.airflow**2  # Without the regulator that the workshop needs.
        expected = {
            R: way.resistance,
            "Actual resistance [Ns2/m8]": actual,
            P: drop,
            "Frictional work [J/kg]": drop / one.density,
            "Air power [kW]": drop * one.airflow / 1000,
            "Velocity [m/s]": one.airflow / way.area,
        }
        assert row[list(expected)].to_dict() == approx(expected, rel=CLOSE)


def test_the_pressure_at_each_junction(mine):
    junctions, inside = solve_network(model(mine))["Junctions"], truth(mine).pressures
    barometers = {name: pressure / 1000 for name, pressure in inside.items()}
    assert by_name(junctions, "Barometric pressure [kPa]") == approx(barometers, abs=1e-3)
    # Still outside air warms by g / cp as it falls. Each 0.1 % of cp is 2 Pa at 2,800 m.
    top, moisture = mine.portal, mine.portal.moisture
    warming = mines.G * (top.elevation - mine.back.elevation) * (1 + moisture)
    warming /= 1006 + 1860 * moisture
    still = mines.Air(mine.back.elevation, top.dry_bulb + warming, moisture)
    outside = mines.passage(top, still, mine.barometer, 0, 0).pressures[1]
    found = by_name(junctions, "Pressure [Pa]")["Return"]
    assert found == approx(inside["Return"] - outside, abs=3)


def test_a_fan_whose_curve_is_for_another_density_and_speed(mine):
    run, [fan] = truth(mine), solve_network(model(mine))["Fans"].to_dict("records")
    expected = {
        Q: run.fan_airflow,
        RHO: run.fan_density,
        "Total pressure [Pa]": run.fan_total,
        "Static pressure [Pa]": run.fan_static,
        "Pressure [Pa]": run.fan_static,
        "Air power [kW]": run.fan_static * run.fan_airflow / 1000,
        "Shaft power [kW]": run.fan_total * run.fan_airflow / mines.EFFICIENCY / 1000,
    }
    assert {header: fan[header] for header in expected} == approx(expected, rel=CLOSE)


def test_the_regulator_that_a_fixed_airflow_needs(mine):
    run, sheets = truth(mine), model(mine)
    pressure = run.regulator * run.airways["Workshop"].density / 1.2 * WORKSHOP**2
    opening = 1 / (run.regulator**0.5 / 1.19 + 0.65 / mine.airways["Workshop"].area)
    expected = {
        "Regulator pressure [Pa]": pressure,
        "Regulator resistance [Ns2/m8]": run.regulator,
        "Regulator opening [m2]": opening,
        "Air power [kW]": pressure * WORKSHOP / 1000,
    }
    [found] = solve_network(sheets)["Regulators"].to_dict("records")
    assert {header: found[header] for header in expected} == approx(expected, rel=CLOSE)

    airways = sheets["Airways"] = sheets["Airways"].drop(columns="Fixed airflow [m3/s]")
    airways.loc[airways["Airway"] == "Workshop", "Regulator opening [m2]"] = opening
    assert by_name(solve_network(sheets).table, Q)["Workshop"] == approx(WORKSHOP, rel=CLOSE)


def test_the_totals(mine, ventres, tmp_path):
    run = ventres("network", saved(model(mine), tmp_path / "mine.xlsx"), "-o", "out.xlsx")
    assert run.status == 0, run.err
    (airflow, power, resistance), solved = totals(mine), truth(mine)
    regulated = solved.regulator * solved.airways["Workshop"].density / 1.2 * WORKSHOP**3
    expected = {
        "Total airflow": airflow,
        "Total mass flow": solved.airways["Downcast"].mass,
        "Air power from fans": solved.fan_static * solved.fan_airflow / 1000,
        "Air power lost in airways": (power - regulated) / 1000,
        "Air power lost in regulators": regulated / 1000,
        "Mine resistance": resistance,
        "Equivalent orifice": 1.19 / resistance**0.5,
    }
    found = {label: summary("out.xlsx", label)[0] for label in expected}
    assert found == approx(expected, rel=6e-4)  # Four figures are shown.


@pytest.mark.parametrize("density", [0.75, 1.48])
def test_a_total_airflow_at_one_typed_density(density, ventres, workbook):
    """By hand: 0.4 beside 0.1 is 2/45 Ns²/m⁸, and the mine's resistance is the same in any air."""
    rows = [["Airway", "From", "To", R], ["Intake", "In", "A", 0.02]]
    rows += [["North", "A", "Out", 0.4], ["South", "A", "Out", 0.1]]
    settings = ("Openings=In; Out", "Total airflow=90 m3/s", f"Density={density} kg/m3")
    options = [word for setting in settings for word in ("--set", setting)]
    assert ventres("network", workbook(rows), "-o", "out.xlsx", *options).status == 0
    assert summary("out.xlsx", "Mine resistance") == approx([0.02 + 2 / 45], rel=6e-4)
    table = ventres("network", workbook(rows), "-o", "-", *options)
    assert table.column(Q) == approx([90, 30, 60])
    assert table.drops == approx([drop * density / 1.2 for drop in (162, 360, 360)])


def test_compare_with_the_door_open_and_the_fan_slower(mine, ventres, tmp_path):
    other = mine.changed(door=0.5, speed=0.8)
    files = [saved(model(one), tmp_path / f"{n}.xlsx") for n, one in enumerate((mine, other))]
    changes = {row["Airway"]: row for row in ventres("compare", *files, "-o", "-").rows}
    for name in mine.airways:
        before, after = (truth(one).airways[name].airflow for one in (mine, other))
        expected = {"Before [m3/s]": before, "After [m3/s]": after, "Change [m3/s]": after - before}
        expected["Change [%]"] = 100 * (after / before - 1)
        assert {key: float(changes[name][key]) for key in expected} == approx(expected, abs=0.01)
    assert ventres("compare", *files, "-o", "out.xlsx").status == 0
    resistances = [totals(one)[2] for one in (mine, other)]
    assert summary("out.xlsx", "Mine resistance") == approx(resistances, rel=6e-4)


def test_a_what_if_in_python_and_its_saved_model(mine, tmp_path):
    changed = read_network(model(mine)).with_changed("Stopes", k="0.02 kg/m3")
    changed.save(tmp_path / "plan.xlsx")
    expected = truth(mine.changed(stopes_k=0.02)).each("mass")
    for table in (changed.solve().airways, solve_network(tmp_path / "plan.xlsx").table):
        assert by_name(table, M, mine.airways) == approx(expected, rel=2 * CLOSE)
