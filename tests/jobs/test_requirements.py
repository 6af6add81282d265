"""Requirements in every job. The mines are made up, and their airflows follow from p = R Q²."""

import math
import pickle

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ventres as v
from ventres import Airway, Branch, Network, VentresError
from ventres.airways.requirements import read_limits
from ventres.inputs.rows import Rows
from ventres.network.fields import BRANCHES

pytestmark = pytest.mark.usefixtures("quiet")
MEETS, Q, R = "Meets requirements", "Airflow [m3/s]", "Resistance [Ns2/m8]"
LEAST, DIESEL = "Minimum airflow [m3/s]", "Diesel power [kW]"
SLOWEST, FASTEST = "Minimum velocity [m/s]", "Maximum velocity [m/s]"
RATE = {"Air per diesel power": "0.06 m3/s per kW"}


def mine(**more):
    """900 Pa across 1 and 4 Ns²/m⁸ gives 30 and 15 m³/s. East is drawn against its air."""
    columns = {
        "Airway": ["Fan", "North", "East"],
        "From": ["Surface", "A", "Surface"],
        "To": ["A", "Surface", "A"],
        R: [0, 1, 4],
        "Area [m2]": [None, 10, 5],
        "Perimeter [m]": [None, 13, 9],
        "Fan pressure [Pa]": [900, None, None],
    }
    return pd.DataFrame(columns | more)


def legs(**more):
    columns = {
        "Leg": ["In", "North", "East"],
        "From": ["Surface", "A", "A"],
        "To": ["A", "Surface", "Surface"],
        Q: [45, 30, 15],
        "Pressure drop [Pa]": [100, 900, 900],
        "Fan pressure [Pa]": [1000, None, None],
    }
    return pd.DataFrame(columns | more)


def verdicts(table):
    return table[MEETS].fillna("").tolist()


def codes(report):
    return [problem.code for problem in report.problems]


def summary_of(path):
    return [row for row in openpyxl.load_workbook(path)["Summary"].values if any(row)]


def saved(report, path):
    report.save(path)
    return path


@pytest.mark.parametrize(
    ("header", "limit", "verdict"),
    [
        (LEAST, 30, "yes"), (LEAST, 30.01, "no"), (DIESEL, 499, "yes"), (DIESEL, 501, "no"),
        (SLOWEST, 2.99, "yes"), (SLOWEST, 3.01, "no"), (FASTEST, 3.01, "yes"),
        (FASTEST, 2.99, "no"), ("Min airflow (kcfm)", 63, "yes"), ("Min airflow (kcfm)", 64, "no"),
    ],
)  # fmt: skip
def test_each_limit_is_tested_and_changes_no_airflow(header, limit, verdict):
    table = v.solve_network(mine(**{header: [None, limit, None]}), settings=RATE).table
    assert verdicts(table) == ["", verdict, ""]
    assert table[Q].tolist() == pytest.approx([45, 30, -15])


def test_only_an_input_with_requirements_gets_the_column():
    for more in ({}, {LEAST: [None] * 3}, {DIESEL: [0] * 3, FASTEST: [0] * 3}):
        assert MEETS not in v.solve_network(mine(**more)).table


def test_reversed_air_fails_a_minimum_airflow_but_not_a_minimum_velocity():
    assert verdicts(v.solve_network(mine(**{LEAST: [None, None, 10]})).table)[2] == "no"
    assert verdicts(v.solve_network(mine(**{SLOWEST: [None, None, 2]})).table)[2] == "yes"


@pytest.mark.parametrize(("diesel", "limit"), [(100, 20), (600, 36)])
def test_the_larger_minimum_counts(diesel, limit):
    given = mine(**{LEAST: [None, 20, None], DIESEL: [None, diesel, None]})
    table = v.solve_network(given, settings=RATE)["Requirements"]
    assert table[["Limit", "Margin"]].to_numpy().tolist() == [pytest.approx([limit, 30 - limit])]


@pytest.mark.parametrize(
    ("more", "code", "expected"),
    [
        ({FASTEST: [6, None, None]}, "requirement-not-tested", ["unsure", "", ""]),
        ({DIESEL: [9, 9, None], LEAST: [20, 40, None]}, "no-air-per-diesel-power",
         ["unsure", "no", ""]),
        ({SLOWEST: [None, 4, None], FASTEST: [None, 2, None]}, "requirements-contradict",
         ["", "no", ""]),
        ({LEAST: [None, 25, None], FASTEST: [None, 2, None]}, "requirements-contradict",
         ["", "no", ""]),
    ],
)  # fmt: skip
def test_a_limit_that_cannot_be_tested_or_met_is_said(more, code, expected):
    report = v.solve_network(mine(**more))
    assert code in codes(report)
    assert verdicts(report.table) == expected


def test_airways_are_tested_with_and_without_an_airflow():
    given = pd.DataFrame({"Airway": list("ABC"), R: 1, Q: [20, 5, None], LEAST: 10})
    report = v.calculate_airways(given)
    assert verdicts(report.table) == ["yes", "no", "unsure"]
    assert "requirement-not-tested" in codes(report)


def test_a_velocity_is_that_in_the_open_area_of_all_parallel_airways():
    row = {"Width [m]": 4, "Height [m]": 3, "Length [m]": 100, "Parallel airways": 2, Q: 60}
    given = pd.DataFrame([row | {"Obstructed area [m2]": 2, FASTEST: 6}])
    for report in (
        v.calculate_airways(given.assign(Lining="shotcrete")),
        v.reduce_survey(given),
    ):
        assert report["Requirements"]["Actual"].tolist() == pytest.approx([60 / (2 * 10)])


def test_an_upcasts_minimum_counts_upwards(tmp_path):
    given = pd.DataFrame(
        {"Airway": ["Down", "Up"], "From": "Surface", "To": "A", "Diameter [m]": 4, Q: 50}
        | {"Depth [m]": 100, "Direction": ["downcast", "upcast"], LEAST: 40}
    )
    table = v.calculate_airways(given.assign(Lining="shotcrete")).table
    assert (table[Q].tolist(), verdicts(table)) == ([50, -50], ["yes", "yes"])
    survey = given.assign(**{"Pressure drop [Pa]": 50, "Fan pressure [Pa]": [100, None]})
    for legs, is_kept in [(survey.assign(**{"Density [kg/m3]": 1.2}), True), (survey, False)]:
        report = v.reduce_survey(legs)
        for one in (report, v.calibrate(legs)):
            assert verdicts(one.table) == ["yes", "yes"]
            assert ("requirement-not-saved" not in codes(one)) == is_kept
        model = v.solve_network(saved(report, tmp_path / "survey.xlsx"))
        assert verdicts(model.table) == ["yes", "yes" * is_kept]


@pytest.mark.parametrize(
    "extra",
    [
        {LEAST: ["TBA", -5, "#REF!"]},
        {FASTEST: [800, 1200, "see note"]},
        {"Diesel [L/h]": [1, 2, 3]},
        {"Diesel": [1, 2, 3]},
        {"Diesel power [kVA]": [1, 2, 3]},
        {"Min airflow x 1000 (furlongs)": [1, 2, 3]},
        {LEAST: [1, 2, 3], "Min flow [m3/s]": [4, 5, 6]},
        {MEETS: ["a", "b", "c"], LEAST: [1, 2, 3]},
    ],
)
@pytest.mark.slow
def test_a_sheet_whose_extra_column_was_ignored_runs_as_it_did(ventres, workbook, extra):
    def run(job, frame):
        frame = frame.astype(object).where(frame.notna(), None)
        path = workbook([list(frame), *frame.to_numpy().tolist()])
        result = ventres(job, path, "-o", "-")
        return result.status, result.column(Q), result.column(R)

    airways = pd.DataFrame({"Airway": list("ABC"), R: 1, Q: 20})
    for job, frame in [("network", mine()), ("survey", legs()), ("airways", airways)]:
        assert run(job, frame.assign(**extra)) == run(job, frame)
    assert run("calibrate", legs(**extra)) == run("calibrate", legs())


def test_a_limit_that_cannot_be_read_is_unsure():
    report = v.solve_network(mine(**{LEAST: [-5, "TBA", None]}))
    assert verdicts(report.table) == ["unsure", "unsure", ""]


@pytest.mark.parametrize(
    ("limit", "verdict"), [(26.9, "yes"), (27.1, "unsure"), (32.9, "unsure"), (33.1, "no")]
)
def test_a_surveys_verdict_allows_for_its_accuracy(limit, verdict):
    report = v.reduce_survey(
        legs(**{LEAST: [None, limit, None]}), settings={"Airflow accuracy": "10 %"}
    )
    assert verdicts(report.table) == ["", verdict, ""]


def test_requirements_and_their_setting_reach_every_model(tmp_path):
    given = legs(**{DIESEL: [None, 300, 400]})  # 18 and 24 m³/s
    surveyed = saved(v.reduce_survey(given, settings=RATE), tmp_path / "surveyed.xlsx")
    fitted = saved(v.calibrate(given, settings=RATE), tmp_path / "fitted.xlsx")
    again = saved(v.calibrate(fitted, legs()), tmp_path / "again.xlsx")
    v.read_network(fitted).save(tmp_path / "saved.xlsx")
    for path in (surveyed, fitted, again, tmp_path / "saved.xlsx"):
        report = v.solve_network(path)
        assert verdicts(report.table) == ["", "yes", "no"]
        assert not [p for p in report.problems if "equirements" in p.message]
    assert [
        c for c in pd.read_excel(again, "Airways", engine="openpyxl") if c.startswith(MEETS)
    ] == [MEETS]


def test_a_calibration_and_its_model_are_unsure_within_their_intervals(tmp_path):
    north = v.calibrate(legs()).table.iloc[1]
    for share, verdict in [(-3, "yes"), (-0.1, "unsure"), (0.1, "unsure"), (3, "no")]:
        limit = north[Q] + share * north["Airflow uncertainty [m3/s]"]
        report = v.calibrate(legs(**{LEAST: [None, limit, None]}))
        path = saved(report, tmp_path / "fitted.xlsx")
        for table in (
            report.table,
            v.solve_network(path).table,
            v.read_network(path).solve().airways,
        ):
            assert verdicts(table)[1] == verdict


def test_a_surveys_requirements_are_added_to_the_models():
    model = mine(**{R: [0.05, 1, 4], LEAST: [None, 10, None]})
    report = v.calibrate(model, legs(**{LEAST: [None, 50, 10]}))
    assert verdicts(report.table) == ["", "no", "yes"]  # East's leg runs with its air.
    assert report.table[LEAST].fillna(0).tolist() == [0, 50, 0]
    assert {"requirements-differ", "requirement-not-saved"} <= set(codes(report))


def test_every_report_opens_with_the_failures(ventres, tmp_path):
    mine(**{LEAST: [40, 40, None]}).to_excel(tmp_path / "mine.xlsx", index=False)
    run = ventres("network", "mine.xlsx")
    assert run.status == 0
    assert run.out.index("10 m³/s (25 %) short") < run.out.index("Pressure drop")
    rows = summary_of(tmp_path / "mine.results.xlsx")
    assert '"North" is 10 m³/s (25 %) short' in rows[2][0].split(". ")[0]
    assert rows[6][:4] == ("North", "Minimum airflow", "40 m³/s", "30 m³/s")
    ventres("network", "mine.xlsx", "-o", "mine.html")
    page = (tmp_path / "mine.html").read_text(encoding="utf-8")
    assert page.index("Requirements that fail") < page.index('class="tiles"')
    assert "Requirement not met" in page


def test_limits_never_pass_a_row_with_a_limit_that_was_not_read():
    rows = Rows(BRANCHES, 3)
    rows.put("minimum_airflow", np.array([-5, np.nan, 5]))
    flows = np.full(3, 10.0)
    assert read_limits(rows, None).verdicts(flows, flows, flows).tolist() == ["unsure", "", "yes"]


def test_a_comparison_says_what_breaks_and_what_mends(ventres, tmp_path):
    both = {"From": ["Surface", "A", "A"], "To": ["A", "Surface", "Surface"], LEAST: [40, 20, 20]}
    mine(**both).to_excel(tmp_path / "a.xlsx", index=False)
    mine(**both, **{R: [0, 4, 1]}).to_excel(tmp_path / "b.xlsx", index=False)
    mine().to_excel(tmp_path / "c.xlsx", index=False)
    ventres("compare", "a.xlsx", "b.xlsx", "-o", "out.xlsx")
    answer = summary_of(tmp_path / "out.xlsx")[2][0]
    assert 'breaks the requirements of "North", and now meets those of "East"' in answer
    rows = ventres("compare", "a.xlsx", "c.xlsx", "-o", "-").rows
    found = {row["Airway"]: (row["Met requirements before"], row[MEETS]) for row in rows}
    assert found == {"Fan": ("yes", ""), "North": ("yes", ""), "East": ("no", "")}


def test_python_takes_requirements_and_compares_them():
    stope = Branch("Stope", "A", "Surface", Airway(resistance="1 Ns2/m8"), diesel_power="400 kW")
    fan = Branch("Fan", "Surface", "A", fan="900 Pa")
    network = Network([fan, stope], air_per_diesel_power="0.06 m3/s per kW")
    before = pickle.loads(pickle.dumps(network.solve()))
    assert before.requirements["Margin"].tolist() == pytest.approx([6])
    assert network.branch("Stope").diesel_power.m_as("kW") == pytest.approx(400)
    after = network.with_changed("Stope", resistance="2 Ns2/m8").solve()
    assert after.requirements["Margin"].tolist() == pytest.approx([math.sqrt(450) - 24])
    changes = before.compare(after).set_index("Airway")
    assert changes.loc["Stope", ["Met requirements before", MEETS]].tolist() == ["yes", "no"]
    assert "Requirement not met" in after._repr_html_()
    assert network.with_changed("Stope", diesel_power=None).solve().requirements.empty
    stricter = network.with_changed("Stope", minimum_airflow="31 m3/s")
    assert verdicts(stricter.solve().airways) == ["", "no"]
    with pytest.raises(VentresError, match="minimum_airflow"):
        network.with_changed("Stope", minimum_airflow="-1 m3/s")


def test_the_warning_on_required_airflow_offers_to_test_it():
    given = mine(**{"Required airflow (m3/s)": [None, 40, None]})
    [problem] = [p for p in v.solve_network(given).problems if p.code == "airflows-forced"]
    table = v.solve_network(given, columns=dict([problem.fixes[0].choice])).table
    assert (table[Q][1], table[MEETS][1]) == (pytest.approx(30), "no")


@pytest.mark.parametrize(("added", "share"), [(0.3, "75 %"), (0.01, None)])
def test_the_summary_says_when_regulators_use_much_of_the_power(tmp_path, added, share):
    """One airflow passes both, so the regulator's share is added / (0.1 + added)."""
    loop = {"From": "Surface", "To": "Surface", "Resistance [Ns2/m8]": 0.1}
    loop |= {"Added resistance [Ns2/m8]": added, "Fan pressure [Pa]": [1000]}
    report = v.solve_network(pd.DataFrame(loop | {"Minimum airflow [m3/s]": 20}))
    said = str(summary_of(saved(report, tmp_path / "results.xlsx")))
    assert (f"use {share} of the air power" in said) if share else "plan job" not in said
