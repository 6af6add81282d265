"""`survey` in thin air and in dense air: faultless readings must give the mine back."""

import re

import pandas as pd
import pytest
from pytest import approx

from tests.density import mines
from tests.density.mines import RHO, WORKINGS, K, M, P, Q, R, by_name, model, truth
from tests.density.surveys import (
    barometers,
    end_velocities,
    gauge,
    gauge_at_the_end,
    legs,
    mass_flow,
)
from ventres import reduce_survey, solve_network

pytestmark = pytest.mark.usefixtures("quiet")
SHAFTS = ("Downcast", "Upcast")


def resistances(mine, names):
    regulator = {"Workshop": truth(mine).regulator}
    return {name: mine.airways[name].resistance + regulator.get(name, 0) for name in names}


def whole_survey(mine):
    run, sheets = truth(mine), model(mine)
    fan = {"Leg": "Fan", "From": "Collar", "To": "Stack", Q: run.fan_airflow, RHO: run.fan_density}
    fan |= {"Fan pressure [Pa]": run.fan_static}
    table = pd.concat([legs(mine, mass_flow, gauge), pd.DataFrame([fan])], ignore_index=True)
    return {"Legs": table, "Junctions": sheets["Junctions"], "Settings": sheets["Settings"]}


@pytest.mark.parametrize("instrument", [gauge, gauge_at_the_end, barometers])
def test_each_method_finds_the_resistances_at_standard_density(mine, instrument):
    run, table = truth(mine), reduce_survey(legs(mine, mass_flow, instrument)).table
    # The integration takes the density at the total pressure, 0.03 % above a barometer's.
    assert by_name(table, RHO) == approx(run.each("mid_density"), rel=5e-4)
    assert by_name(table, R, WORKINGS) == approx(resistances(mine, WORKINGS), rel=2e-3)
    drops = {name: run.airways[name].drop for name in WORKINGS}
    assert by_name(table, P, WORKINGS) == approx(drops, rel=2e-3)
    # A survey takes a leg at the mean of its ends' densities. Those of the deep shafts differ
    # from that mean by x = 12 %, and the square law then errs by about 2 x², or 3 %.
    for name, resistance in resistances(mine, SHAFTS).items():
        first, second = run.airways[name].end_densities
        allowed = 2e-3 + 2 * ((first - second) / (first + second)) ** 2
        if instrument is barometers:  # They find the drop as a small part of the column's weight.
            allowed += 0.5 / run.airways[name].drop  # 0.5 Pa
        assert by_name(table, R)[name] == approx(resistance, rel=allowed)


@pytest.mark.parametrize("typed", [False, True])
def test_the_error_of_one_mean_density_is_said_once_where_it_passes_1_per_cent(mine, typed):
    table = legs(mine, mass_flow, gauge)
    if typed:
        table[RHO] = table["Leg"].map(truth(mine).each("mid_density"))
        table = table.drop(columns="Start pressure [Pa]")
    report = reduce_survey(table)
    true = resistances(mine, SHAFTS)
    worst = max(by_name(report.table, R)[name] / true[name] - 1 for name in SHAFTS)
    notes = [p.message for p in report.problems if p.code == "density-changes-along-leg"]
    assert [f" {100 * worst:.0f} %" in note for note in notes] == [True] * int(worst > 0.01)


def test_velocities_at_the_two_ends_give_the_mass_flow(mine):
    run, table = truth(mine), reduce_survey(legs(mine, end_velocities, gauge)).table
    assert by_name(table, M) == approx(run.each("mass"), rel=2e-4)


@pytest.mark.parametrize("unread", ["Start", "End"])
def test_a_velocity_at_one_end_gives_the_mass_flow(mine, unread):
    """A survey gives both ends their mean moisture. In the stopes, that is 0.15 % of density."""
    table = legs(mine, end_velocities, gauge).drop(columns=f"{unread} velocity [m/s]")
    assert by_name(reduce_survey(table).table, M) == approx(truth(mine).each("mass"), rel=2e-3)


def test_a_door_and_a_regulator_come_off_the_k_factor_at_standard_density(mine):
    """At one typed density, p = R (ρ / 1.2) Q² is exact."""
    run = truth(mine).airways
    rows = {
        name: mine.airways[name].cells()
        | {"Velocity [m/s]": run[name].airflow / mine.airways[name].area}
        | {P: run[name].drop, RHO: run[name].density}
        for name in ("Stopes", "Crosscut", "Store")
    }
    table = reduce_survey(mines.sheet("Leg", rows)).table
    assert by_name(table, K) == approx({name: mine.airways[name].k for name in rows})
    actual = {name: run[name].drop / run[name].airflow ** 2 for name in rows}
    assert by_name(table, "Actual resistance [Ns2/m8]") == approx(actual)
    power = {name: run[name].drop * run[name].airflow / 1000 for name in rows}
    assert by_name(table, "Air power [kW]") == approx(power)


@pytest.mark.parametrize("where", ["at the foot", "at the mean density"])
@pytest.mark.parametrize("instrument", ["Velocity [m/s]", "Velocity pressure [Pa]"])
def test_a_traverse_in_the_shaft(mine, instrument, where):
    """The instrument shows 0.3 m/s too little, after a calibration of 1.04."""
    run = truth(mine).airways["Downcast"]
    density = run.end_densities[1] if where == "at the foot" else run.mid_density
    shown = (run.mass / (density * 25) - 0.3) / 1.04
    reading = shown if instrument == "Velocity [m/s]" else density * shown**2 / 2
    traverse = {"Leg": "Downcast", instrument: reading, "Area [m2]": 25}
    traverse |= {"Calibration": 1.04, "Correction [m/s]": 0.3}
    traverse |= {RHO: density} if where == "at the foot" else {}
    report = reduce_survey({"Legs": legs(mine, gauge)[:1], "Traverses": pd.DataFrame([traverse])})
    assert report.table[M].tolist() == approx([run.mass], rel=2e-4)


def test_a_faultless_survey_closes_by_mass_and_lists_no_leg(mine):
    report = reduce_survey(whole_survey(mine))
    inside = ("Foot", "Return", "Collar")
    imbalances = by_name(report["Junctions"], "Mass imbalance [kg/s]", inside)
    assert imbalances == approx(dict.fromkeys(inside, 0), abs=1e-6)
    loops = report["Loops"]
    assert len(loops) == 4
    assert (loops["Misclosure [Pa]"].abs() < loops["Uncertainty [Pa]"]).all()
    assert report["Measure again"].empty


def test_what_enters_and_leaves_a_junction(mine):
    """Its volumes are at one density for the whole junction, within the range of its legs'."""
    run, table = truth(mine).airways, legs(mine, mass_flow, gauge)
    table.loc[table["Leg"] == "Stopes", M] += 20
    junctions = reduce_survey(table)["Junctions"].set_index("Junction")
    foot, mass = junctions.loc["Foot"], run["Downcast"].mass
    assert foot["Mass imbalance [kg/s]"] == approx(-20)
    assert foot["Out [m3/s]"] / foot["In [m3/s]"] == approx((mass + 20) / mass)
    assert foot["Imbalance [m3/s]"] == approx(foot["In [m3/s]"] - foot["Out [m3/s]"])
    least, most = sorted(run[name].mid_density for name in ("Downcast", "Stopes"))
    assert least < mass / foot["In [m3/s]"] < most


@pytest.mark.parametrize("direction", [1, -1])
def test_a_misread_gauge_is_found_whichever_way_its_leg_is_written(mine, direction):
    sheets, drop = whole_survey(mine), truth(mine).airways["Stopes"].drop
    table = sheets["Legs"].set_index("Leg")
    table.loc["Stopes", P] *= 1.1
    if direction < 0:
        ends = [["From", "To"]]
        for figure in ("elevation [m]", "dry bulb [degC]", "wet bulb [degC]"):
            ends.append([f"Start {figure}", f"End {figure}"])
        for pair in ends:
            table.loc["Stopes", pair] = table.loc["Stopes", pair[::-1]].tolist()
        table.loc["Stopes", [M, P]] *= -1
        table.loc["Stopes", "Gauge at"] = "end"
        table.loc["Stopes", "Start pressure [Pa]"] = truth(mine).pressures["Return"]
    [listed] = reduce_survey(sheets | {"Legs": table.reset_index()})["Measure again"].itertuples()
    assert listed.Leg == "Stopes"
    figures = re.findall(r"(\d[\d,.]*) Pa", listed.Reason)  # The drop that would close its loops.
    assert approx(drop, rel=0.01) in [float(figure.replace(",", "")) for figure in figures]


def test_a_surveys_results_solve_to_the_flows_that_were_measured(mine, tmp_path):
    reduce_survey(whole_survey(mine)).save(tmp_path / "reduced.xlsx")
    solved = by_name(solve_network(tmp_path / "reduced.xlsx").table, M, mine.airways)
    assert solved == approx(truth(mine).each("mass"), rel=5e-4)
