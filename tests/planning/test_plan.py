"""Plans of made-up mines. With one fan and parallel districts, the least power can be derived."""

import numpy as np
import pandas as pd
import pytest

import ventres
from tools.plan_trials import RandomMine, trial
from ventres.jobs.common.options import Options
from ventres.jobs.network.read import read_network
from ventres.jobs.plan.run import task_of
from ventres.jobs.registry import JOBS, recognise
from ventres.planning import improve
from ventres.planning.least_power import least_power, state_at
from ventres.sheets.books import open_book
from ventres.sheets.problems import problems_of

pytestmark = pytest.mark.filterwarnings("ignore::ventres.VentresWarning")
R, MINIMUM, FLOW = "Resistance [Ns2/m8]", "Minimum airflow [m3/s]", "Airflow [m3/s]"
ADDED, OPENING, FIXED = (
    "Added resistance [Ns2/m8]",
    "Regulator opening [m2]",
    "Fixed airflow [m3/s]",
)
MAIN = {"Fan": "Main", "a0 [Pa]": 3000, "a2 [Ns2/m8]": -0.05}
YES = {"Adjustable": "yes"}
DISTRICTS = {
    "Intake": {"From": "Surface", "To": "A", R: 0.02},
    "North": {"From": "A", "To": "B", R: 0.2, MINIMUM: 40, **YES},
    "East": {"From": "A", "To": "B", R: 0.5, MINIMUM: 30, **YES},
    "Deep": {"From": "A", "To": "B", R: 1.2, MINIMUM: 25, **YES},
    "Door": {"From": "A", "To": "B", R: 20},
    "Return": {"From": "B", "To": "Surface", R: 0.015, "Fan": "Main", **YES},
}


def mine(fans=(MAIN,), **changes):
    names = {**DISTRICTS, **changes}
    rows = [{"Airway": n, **DISTRICTS.get(n, {}), **changes.get(n, {})} for n in names]
    return {"Airways": pd.DataFrame(rows), "Fans": pd.DataFrame(fans)}


def derived(across=1.2 * 25**2, districts=95, mains=0.035):
    """The airflow, the fan's pressure and its speed, with this pressure across the districts."""
    airflow = districts + np.sqrt(across / 20)
    pressure = across + mains * airflow**2
    return airflow, pressure, np.sqrt((pressure + 0.05 * airflow**2) / 3000)


def air_power(**changes):
    return np.prod(derived(**changes)[:2]) / 1000


def by_name(table, header):
    return dict(zip(table["Airway"], table[header], strict=True))


def after(report):
    return by_name(report["Plan"], "After")


def codes(report):
    return {problem.code for problem in report.problems}


def solved_again(report, tmp_path, **options):
    """Save the plan, and check that the network job gives its airflows with nothing new to say."""
    report.save(tmp_path / "plan.xlsx")
    again = ventres.solve_network(tmp_path / "plan.xlsx", **options)
    flow = next(header for header in report.table if header.startswith("Airflow ["))
    assert again.table[flow].tolist() == pytest.approx(report.table[flow].tolist(), rel=1e-7)
    assert {p.code for p in again.problems if p.severity != "note"} <= codes(report)
    assert "ignored-sheets" not in codes(again)
    return again


def test_the_district_that_needs_most_pressure_has_no_regulator(tmp_path):
    report = ventres.plan(mine())
    north, east = 750 / 40**2 - 0.2, 750 / 30**2 - 0.5
    wanted = {"Return": 100 * derived()[2], "North": north, "East": east, "Deep": 0}
    assert after(report) == pytest.approx(wanted, rel=1e-4)
    assert by_name(report["Plan"], OPENING)["North"] == pytest.approx(1.19 / north**0.5, rel=1e-4)
    assert "plan-is-local" in codes(report)
    assert set(report.table["Meets requirements"].dropna()) == {"yes"}
    fans = solved_again(report, tmp_path)["Fans"]
    assert fans["Air power [kW]"][0] == pytest.approx(air_power(), rel=1e-4)


def test_improve_gives_what_is_saved_when_the_plan_is_made_again(tmp_path):
    settings = {"Power tariff": 0.2, "Fan efficiency": "80 %"}
    solved_again(ventres.plan(mine(), settings=settings), tmp_path)
    table = ventres.plan(tmp_path / "plan.xlsx")["Improve"]  # The model keeps its prices.
    saved = by_name(table, "Air power saved [kW]")
    assert list(saved)[:3] == ["Deep", "Intake", "Return"]
    # With Deep halved, East needs the most pressure.
    assert saved["Deep"] == pytest.approx(air_power() - air_power(across=450), rel=1e-3)
    assert saved["Intake"] == pytest.approx(air_power() - air_power(mains=0.025), rel=1e-3)
    assert saved["North"] == 0
    assert table["Yearly saving"][0] == pytest.approx(saved["Deep"] / 0.8 * 8760 * 0.2)


def searched(tables):
    reading = read_network(JOBS["plan"].read([tables], Options())[0])
    return least_power(task_of(reading)[0])


@pytest.mark.parametrize(
    "tables",
    [RandomMine(0).tables, mine(Deep={MINIMUM: None, FIXED: 25, "Adjustable": None})],
    ids=["booster", "fixed airflow"],
)
def test_the_gradients_agree_with_differences(tables):
    search, best = searched(tables)
    for place, step in enumerate(1e-5 * np.eye(best.settings.size)):
        more, less = (state_at(best.task, best.settings + way * step) for way in (1, -1))
        of_power, of_margins = (gradient[..., place] for gradient in best.gradients)
        assert of_power == pytest.approx((more.power.shaft - less.power.shaft) / 2e-5, 0.02, 50)
        assert of_margins == pytest.approx((more.margins - less.margins) / 2e-5, 0.02, 1e-3)
    # The intake carries all the air, so less resistance there saves its loss, and no more.
    row = next(r for r, name in enumerate(tables["Airways"]["From"]) if name == "Surface")
    lost = tables["Airways"][R][row] * (best.balance.mass[row] / 1.2) ** 3
    if "Deep" in set(tables["Airways"]["Airway"]):
        assert improve.estimates(search, best)[row] == pytest.approx(lost / 2 / 0.7, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_a_random_mine_is_planned_as_well_as_by_a_separate_search(seed):
    ratio, margin = trial(seed, starts=3)
    assert 0.9 < ratio < 1.01
    assert margin > -1e-6


def test_requirements_out_of_reach_give_the_best_airflow_and_no_model(ventres, workbook):
    sheets = {
        name: [list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]
        for name, frame in mine(Deep={MINIMUM: 60}).items()
    }
    path = workbook(**sheets)
    assert recognise([open_book(path, "Airways", None)], Options())[0].name == "plan"
    run = ventres("plan", path, "-o", "-")
    assert (run.status, run.codes[0]) == (1, "requirement-out-of-reach")
    # At full speed, with the others at their minimum: 3000 - 0.085 (70 + a q)² = 1.2 q².
    a = 1 + np.sqrt(1.2 / 20)
    most = np.roots([0.085 * a**2 + 1.2, 0.085 * 140 * a, 0.085 * 70**2 - 3000]).max()
    assert [row["Airway"] for row in run.rows] == ["Deep"]
    assert run.column("At best") == pytest.approx([most], rel=1e-4)
    assert ventres("plan", path, "-o", "failed.xlsx").status == 1
    assert ventres("network", "failed.xlsx").status == 2


def test_the_maximum_speed_limits_a_plan_and_rpm_stay_rpm(tmp_path):
    fans = [MAIN | {"Speed [rpm]": 1000}]
    slow = ventres.plan(mine(fans, Return={"Maximum fan speed [rpm]": 700}))
    assert not slow.complete and "Airways" not in slow
    assert not ventres.plan(mine(Return={"Maximum fan speed [%]": 70})).complete
    report = ventres.plan(
        mine(fans, Return={"Maximum fan speed [rpm]": 740, "Fan speed [rpm]": 600})
    )
    assert report["Plan"]["Before"][0] == pytest.approx(600)
    assert after(report)["Return"] == pytest.approx(1000 * derived()[2], rel=1e-4)
    solved_again(report, tmp_path)


def test_a_fan_is_kept_out_of_stall():
    # The peak is at 150 m³/s. The least pressure is 750 + 0.035 Q², with Q = 150 n / 0.95.
    report = ventres.plan(mine([MAIN | {"a0 [Pa]": 500, "a1 [Pa s/m3]": 15}]))
    airflow = 150 / 0.95
    speed = np.sqrt(750 / (500 + 15 * airflow - 0.085 * airflow**2))
    assert speed > 1 and not report.complete
    report = ventres.plan(mine([MAIN | {"a0 [Pa]": 1500, "a1 [Pa s/m3]": 15}]))
    speed = np.sqrt(750 / (1500 + 15 * airflow - 0.085 * airflow**2))
    assert speed * airflow > derived()[0]
    assert after(report)["Return"] == pytest.approx(100 * speed, rel=1e-4)


def test_diesel_power_and_velocities_are_requirements(tmp_path):
    tables = mine(
        North={MINIMUM: 10, "Diesel power [kW]": 800},
        East={MINIMUM: None, "Area [m2]": 15, "Minimum velocity [m/s]": 2, "From": "B", "To": "A"},
    )
    report = ventres.plan(tables, settings={"Air per diesel power": "0.05 m3/s per kW"}, units="us")
    assert after(report)["Return"] == pytest.approx(100 * derived()[2], rel=1e-4)
    solved_again(report, tmp_path)
    assert after(ventres.plan(tmp_path / "plan.xlsx")) == pytest.approx(after(report), rel=1e-4)
    narrow = mine(Intake={"Area [m2]": 10, "Maximum velocity [m/s]": 8})
    assert not ventres.plan(narrow).complete


@pytest.mark.parametrize("cells", [{MINIMUM: "about 4O"}, {"Minimum velocity": 2}])
def test_a_requirement_that_cannot_be_read_stops_a_plan_but_not_a_network(cells):
    assert ventres.solve_network(mine(North=cells)).complete
    with pytest.raises(ventres.VentresError):
        ventres.plan(mine(North=cells))


def test_a_minimum_counts_the_way_that_a_shaft_s_direction_says():
    shaft = {"From": "B", "To": "A", "Direction": "downcast", "Elevation change [m]": 10}
    report = ventres.plan(mine(North=shaft))
    assert by_name(report.table, FLOW)["North"] == pytest.approx(-40, rel=1e-4)


def test_a_maximum_velocity_makes_a_plan_regulate_more():
    capped = {"Area [m2]": 10, "Maximum velocity [m/s]": 0.4, **YES}
    report = ventres.plan(mine(Door=capped | {"Minimum velocity [m/s]": 0.3}))
    assert by_name(report.table, FLOW)["Door"] == pytest.approx(3, rel=1e-4)


def test_an_opening_is_sized_anew_and_a_door_beside_it_stays(tmp_path):
    report = ventres.plan(mine(North={OPENING: 1, ADDED: 0.1}, Deep={OPENING: 2}, East={ADDED: 5}))
    added, opening = (by_name(report.table, header) for header in (ADDED, OPENING))
    assert (added["North"], added["East"]) == pytest.approx((0.1, 750 / 900 - 0.5), rel=1e-4)
    assert opening["North"] == pytest.approx(1.19 / np.sqrt(750 / 1600 - 0.3), rel=1e-4)
    assert np.isnan(opening["Deep"])
    solved_again(report, tmp_path)


def test_a_row_that_is_only_a_regulator_can_open_fully(tmp_path):
    gate = {"From": "C", "To": "B", ADDED: 2, **YES}
    report = ventres.plan(mine(Deep={"To": "C", "Adjustable": None}, **{"Deep door": gate}))
    assert after(report)["Return"] == pytest.approx(100 * derived()[2], rel=1e-3)
    assert "plan-opens-door" in codes(report)
    solved_again(report, tmp_path)


def test_an_airway_with_no_requirement_is_not_shut_in_silence():
    assert "plan-shuts-airway" in codes(ventres.plan(mine(Door=YES)))


def test_a_fixed_airflow_never_gets_a_booster_for_nothing(tmp_path):
    report = ventres.plan(mine(Deep={MINIMUM: None, FIXED: 25}))
    assert after(report)["Return"] == pytest.approx(100 * derived()[2], rel=1e-4)
    assert "booster-needed" not in codes(solved_again(report, tmp_path))


def test_a_total_airflow_is_planned_for_its_least_pressure():
    tables = mine(Return={"Fan": None, "Adjustable": None}, North={ADDED: 3})
    report = ventres.plan({"Airways": tables["Airways"]}, settings={"Total airflow": "110 m3/s"})
    flows = by_name(report.table, FLOW)
    assert flows["Deep"] == pytest.approx(25, rel=1e-4)
    assert after(report)["Deep"] == 0


def test_of_two_fans_in_series_the_efficient_one_does_the_work(tmp_path):
    def fan(name, efficiency):
        points = ((0, 2000), (100, 1500), (200, 0))
        keys = ("Fan", FLOW, "Pressure [Pa]", "Efficiency [%]")
        return [dict(zip(keys, (name, *point, efficiency), strict=True)) for point in points]

    for poor, fans in (
        ("Intake", fan("In", 40) + fan("Main", 80)),
        ("Return", fan("In", 80) + fan("Main", 40)),
    ):
        report = ventres.plan(mine(fans, Intake={"Fan": "In", **YES}))
        pressures = by_name(solved_again(report, tmp_path)["Fans"], "Pressure [Pa]")
        assert pressures.pop(poor) == pytest.approx(0, abs=1)
        assert list(pressures.values()) == pytest.approx([derived()[1]], rel=1e-3)


def test_two_fans_in_parallel_share_the_air(tmp_path):
    twin = DISTRICTS["Return"] | {R: 0.06}
    report = ventres.plan(mine(Return={R: 0.06}, Twin=twin))
    airflow, pressure, _ = derived()
    speed = 100 * np.sqrt((pressure + 0.05 * (airflow / 2) ** 2) / 3000)
    assert [after(report)[name] for name in ("Return", "Twin")] == pytest.approx([speed] * 2, 2e-3)
    bank = ventres.plan(mine(Return={"Fans in parallel": 2}))
    assert after(bank)["Return"] == pytest.approx(speed, rel=1e-4)
    solved_again(report, tmp_path)


def test_a_deep_warm_mine_gets_exactly_its_minimums(tmp_path):
    rough = {R: None, "Diameter [m]": 5, "Length [m]": 1200, "Roughness [mm]": 20}
    places = {"Junction": ["Surface", "A", "B"], "Elevation [m]": [0, -1200, -1200]}
    junctions = pd.DataFrame(places | {"Dry bulb [C]": [5, 18, 32]})
    settings = {"Surface pressure": "100 kPa", "Surface dry bulb": "5 C"}
    report = ventres.plan(mine(Intake=rough) | {"Junctions": junctions}, settings=settings)
    assert report.table[FLOW][1:4].tolist() == pytest.approx([40, 30, 25], rel=2e-4)
    assert after(report)["Deep"] == 0
    assert after(report)["Return"] < 95 * derived()[2]  # Natural ventilation helps.
    assert report["Improve"]["Air power saved [kW]"].notna().all()
    solved_again(report, tmp_path)


def test_a_booster_that_recirculates_is_reported():
    fans = [MAIN, MAIN | {"Fan": "Booster"}]
    report = ventres.plan(
        mine(
            fans,
            Deep={"To": "C", MINIMUM: 40},
            Back={"From": "C", "To": "D", R: 0.01, "Fan": "Booster", **YES},
            Leak={"From": "D", "To": "C", R: 5},
            Out={"From": "D", "To": "B", R: 0.01},
        )
    )
    assert "plan-recirculates" in codes(report)
    assert "plan-recirculates" not in codes(ventres.plan(mine()))


@pytest.mark.slow
def test_the_columns_survive_saving_and_calibration_and_the_plan_has_a_range(tmp_path):
    tables = mine(Return={"Maximum fan speed [%]": 95}, North={OPENING: 3})
    assert not any(p.severity != "note" for p in ventres.solve_network(tables).problems)
    network = ventres.read_network(tables)
    network.save(tmp_path / "saved.xlsx")
    assert after(ventres.plan(network)) == pytest.approx(after(ventres.plan(tables)))
    survey = pd.DataFrame({"Leg": ["Intake", "East", "Deep"], FLOW: [140, 49, 30]})
    ventres.calibrate(tmp_path / "saved.xlsx", survey).save(tmp_path / "calibrated.xlsx")
    report = ventres.plan(tmp_path / "calibrated.xlsx")
    assert by_name(report.table, "Maximum fan speed [%]")["Return"] == pytest.approx(95)
    assert {"plan-has-range", "plan-unsure"} <= codes(report)
    ranges = ["Lowest airflow [m3/s]", "Highest airflow [m3/s]"]
    assert report.table[ranges[0]][3] < 25 < report.table[ranges[1]][3]
    again = solved_again(report, tmp_path)
    assert again.table[ranges].to_numpy() == pytest.approx(report.table[ranges].to_numpy())


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("nothing-adjustable", {name: {"Adjustable": None} for name in DISTRICTS}),
        ("nothing-required", {name: {MINIMUM: None} for name in DISTRICTS}),
        ("unknown-name", {"North": {"Adjustable": "perhaps"}}),
        ("impossible-value", {"North": {MINIMUM: -40}}),
        ("diesel-air-not-planned", {"North": {"Diesel power [kW]": 300}}),
        ("velocity-not-planned", {"North": {"Maximum velocity [m/s]": 6}}),
        ("adjustable-fan-without-curve", {"Return": {"Fan": None, "Fan pressure [Pa]": 900}}),
        ("maximum-speed-without-curve-speed", {"Return": {"Maximum fan speed [rpm]": 900}}),
        ("too-many-settings", {f"N{n}": DISTRICTS["North"] for n in range(97)}),
    ],
)
def test_what_cannot_be_planned_is_refused(code, changes):
    with pytest.raises(ventres.VentresError) as raised:
        ventres.plan(mine(**changes))
    assert problems_of(raised.value)[0].code == code
