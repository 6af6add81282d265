"""Junctions, loops, adjustment and blame."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.oracles import ROOT
from tests.survey import simulation
from ventres import reduce_survey
from ventres.mine.graph import Graph
from ventres.mine.loops import independent_loops

pytestmark = pytest.mark.usefixtures("quiet")


def lattice(generator, noise=0.0, side=6):
    """A consistent survey, made from random pressures at the junctions of a linear network."""
    names = np.array([f"J{i}" for i in range(side**2)]).reshape(side, side)
    start = [*names[:, :-1].ravel(), *names[:-1].ravel(), "In", names[-1, -1]]
    end = [*names[:, 1:].ravel(), *names[1:].ravel(), names[0, 0], "Out"]
    order = [*names.ravel(), "In", "Out"]
    incidence = np.array(
        [[(n == s) - 1.0 * (n == e) for n in order] for s, e in zip(start, end, strict=True)]
    )
    conductance = generator.uniform(0.3, 1, len(start))
    matrix = incidence.T * conductance @ incidence
    pressure = np.r_[np.linalg.solve(matrix[:-2, :-2], -2000 * matrix[:-2, -2]), 2000, 0]
    drop = incidence @ pressure
    errors = noise * generator.standard_normal((2, len(start))) / 1.96
    return pd.DataFrame(
        {
            "Leg": [f"L{i}" for i in range(len(start))],
            "From": start,
            "To": end,
            "Airflow [m3/s]": conductance * drop * (1 + 0.05 * errors[0]),
            "Pressure drop [Pa]": drop + np.hypot(1, 0.01 * drop) * errors[1],
        }
    )


def test_a_consistent_survey_closes():
    report = reduce_survey(lattice(np.random.default_rng(0)))
    assert report["Junctions"]["Imbalance [m3/s]"].abs().max() < 1e-8
    assert report["Loops"]["Misclosure [Pa]"].abs().max() < 1e-8
    assert len(report["Loops"]) == 25
    assert not [
        problem for problem in report.problems if problem.name.startswith(("Junction", "Loop"))
    ]


def test_noise_alone_exceeds_one_limit_in_twenty():
    generator = np.random.default_rng(1)
    reports = [reduce_survey(lattice(generator, 1)) for _ in range(20)]
    for table, figure, unit in (("Junctions", "Imbalance", "m3/s"), ("Loops", "Misclosure", "Pa")):
        rows = pd.concat([report[table] for report in reports]).dropna(subset=f"{figure} [{unit}]")
        beyond = rows[f"{figure} [{unit}]"].abs() > rows[f"Uncertainty [{unit}]"]
        assert beyond.mean() == pytest.approx(0.05, abs=0.03)
    assert sum("would" in " ".join(report["Measure again"]["Reason"]) for report in reports) <= 4


def test_adjusted_flows_against_a_dense_solution():
    legs = lattice(np.random.default_rng(2), 1)
    measured, inner = legs["Airflow [m3/s]"].to_numpy(), sorted(set(legs["From"]) - {"In"})
    balance = np.array([(legs["To"] == j) - 1.0 * (legs["From"] == j) for j in inner])
    spread = np.abs(measured)
    expected = (
        measured - spread * np.linalg.lstsq(balance * spread, balance @ measured, rcond=None)[0]
    )
    table = reduce_survey(legs).table
    assert table["Adjusted airflow [m3/s]"].to_numpy() == pytest.approx(expected)
    assert table["Airflow [m3/s]"].to_numpy() == pytest.approx(measured)


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Airflow [m3/s]", 1.6),
        ("Airflow [m3/s]", 0.1),
        ("Airflow [m3/s]", -1),
        ("Pressure drop [Pa]", 1.5),
    ],
)
@pytest.mark.parametrize("row", [7, 22, 44])
def test_a_planted_blunder_ranks_first(header, factor, row):
    legs = lattice(np.random.default_rng(row), 1)
    legs.loc[row, header] *= factor
    assert reduce_survey(legs)["Measure again"]["Leg"][0] == f"L{row}"


@pytest.mark.parametrize("method", ["gauge", "leapfrog", "roving"])
def test_a_blunder_ranks_first_in_the_deep_mine(method):
    tables = simulation.with_noise(simulation.survey(method), np.random.default_rng(3))
    tables["Legs"].loc[2, "Airflow [m3/s]"] *= 2.2
    assert reduce_survey(tables)["Measure again"]["Leg"][0] == "South"


@pytest.mark.parametrize(
    ("typed", "words"), [("J28", "mistyped junction name"), ("J8x", "that name is mistyped")]
)
def test_a_mistyped_junction(typed, words):
    legs = lattice(np.random.default_rng(4), 1)
    assert legs.loc[6, "To"] == "J8"
    legs.loc[6, "To"] = typed
    report = reduce_survey(legs)
    assert words in report["Junctions"].set_index("Junction")["Notes"]["J8"]
    assert report["Measure again"]["Leg"][0] == "L6"


def test_a_missing_leg_and_an_unknown_flow():
    legs = lattice(np.random.default_rng(5))
    worst = reduce_survey(legs.drop(index=6))["Junctions"][:2]
    assert set(worst["Junction"]) == {"J7", "J8"}
    assert all("missing leg" in note for note in worst["Notes"])
    legs.loc[6, "Airflow [m3/s]"] = None
    junctions = reduce_survey(legs)["Junctions"].set_index("Junction")["Imbalance [m3/s]"]
    assert junctions[["J7", "J8"]].isna().all()
    assert junctions.abs().max() < 1e-8


def test_a_loop_closes_with_its_fan_and_natural_ventilation():
    natural = (1.25 - 1.15) * 9.80665 * 40
    legs = pd.DataFrame(
        [
            ("Surface", "A", -40, 1.25, 115, 200, None),
            ("A", "surface", 40, 1.15, 115, 400, 600 - natural),
        ],
        columns=[
            "From",
            "To",
            "Elevation change [m]",
            "Density [kg/m3]",
            "Mass flow [kg/s]",
            "Pressure drop [Pa]",
            "Fan pressure [Pa]",
        ],
    )
    report = reduce_survey(legs)
    [loop] = report["Loops"].to_dict("records")
    assert (loop["Misclosure [Pa]"], loop["Natural ventilation [Pa]"]) == pytest.approx(
        (0, natural)
    )
    assert report["Junctions"]["Imbalance [m3/s]"].abs().max() == 0
    unfanned = reduce_survey(legs.drop(columns="Fan pressure [Pa]"))
    assert "fans must supply" in unfanned["Loops"]["Notes"][0]
    assert unfanned["Measure again"].empty


@pytest.mark.parametrize("seed", range(5))
def test_loops_are_closed_independent_and_complete(seed):
    graph = Graph.between(*np.random.default_rng(seed).integers(0, 30, (2, 45)).astype(str))
    loops = independent_loops(graph)
    matrix = np.zeros((len(loops), 45))
    for row, loop in zip(matrix, loops, strict=True):
        for edge, sign in loop:
            row[edge] += sign
    assert not (graph.sources() @ matrix.T).any()
    assert (
        np.linalg.matrix_rank(matrix) == len(loops) == 45 - np.linalg.matrix_rank(graph.sources())
    )


def test_the_example_workbook(ventres):
    assert ventres("survey", ROOT / "examples/survey.xlsx", "-o", "out.xlsx").status == 0
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == [
        "Summary",
        "Legs",
        "Junctions",
        "Loops",
        "Measure again",
        "Airways",
        "Charts",
        "Problems",
        "About",
    ]
    assert book["Measure again"]["A2"].value == "South drift"
    assert [chart.tagname for chart in book["Charts"]._charts] == ["lineChart", "barChart"]
    measured = ventres("survey", ROOT / "examples/survey.xlsx", "-o", "-")
    assert ventres("airways", "out.xlsx", "-o", "-").drops == pytest.approx(measured.drops)


@pytest.mark.parametrize(("mine", "legs"), [("hongshagang_1", 46), ("jinchuan", 1001)])
def test_real_mine_files_run_as_they_are(ventres, data, mine, legs):
    columns = ["id=Leg", "s=From", "t=To", "q=Airflow [m3/s]", "p=Pressure drop [Pa]"]
    command = ["survey", data / f"networks/{mine}.xls", "--sheet", "edges", "-o", "-"]
    command += [word for column in columns for word in ("--column", column)]
    run = ventres(*command)
    assert (run.status, len(run.rows)) == (0, legs)
    if mine == "hongshagang_1":
        assert [line[:18] for line in run.err.splitlines()[:2]] == [
            "Check: Junction 8:",
            "Check: Junction 10",
        ]
        junctions = ventres(*command, "--table", "Junctions")
        assert junctions.column("Imbalance [m3/s]")[:3] == pytest.approx([-10, 10, 0], abs=1e-6)


def test_a_name_mistyped_along_a_single_route():
    route = [("Surface", "A", 100), ("A", "C1", 100), ("C", "Surface", 101)]
    report = reduce_survey(pd.DataFrame(route, columns=["From", "To", "Airflow [m3/s]"]))
    assert "a name may be mistyped" in " ".join(report["Junctions"]["Notes"])
    assert set(report["Measure again"]["Leg"]) == {"Row 3", "Row 4"}
