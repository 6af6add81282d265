"""Junctions and openings in a network. The flows are by hand."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.oracles import real_mine
from ventres import Airway, Branch, Junction, Network, VentresError, VentresWarning, solve_network

NUMBERED = [["id", "from", "to", "R [Ns2/m8]", "Fan pressure [Pa]"]]
NUMBERED += [["adit", 1, 2, 0.1], ["level", 2, 3, 0.2], ["raise", 3, 4, 0.1, 1000]]


@pytest.fixture
def network(ventres, workbook):
    def run(rows, *options, **sheets):
        return ventres("network", workbook(Airways=rows, **sheets), "-o", "-", *options)

    return run


def test_no_airflow_is_an_error_whose_advice_works(network):
    run = network(NUMBERED)
    assert (run.status, '--set "Openings=1; 4"' in run.err) == (2, True)
    marked = [["Junction", "Opening"], [1, "yes"], [2, "no"], [4.0, "x"]]
    for run in (
        network(NUMBERED, "--set", "Openings=1; 4"),
        network(NUMBERED, "--set", "Openings=auto"),
        network(NUMBERED, Junctions=marked),
    ):
        assert run.column("Airflow [m3/s]") == pytest.approx([50] * 3)
    assert "semicolons" in network(NUMBERED, "--set", "Openings=1, 4").err


def test_openings_in_the_api():
    branches = [Branch("In", "Portal", "A", Airway(resistance="0.4 gaul"))]
    branches += [Branch("Fan", "A", "Collar", fan="1000 Pa")]
    with pytest.raises(VentresError, match="no way in and out"):
        Network(branches).solve()
    for openings in (["Portal", "Collar"], "auto"):
        assert Network(branches, openings=openings).solve().airflow("In").m == pytest.approx(50)
    with pytest.raises(VentresError, match='Did you mean "Collar"'):
        Network(branches, openings=["Portal", "Colar"])


@pytest.mark.parametrize("ends", [("Portal", "Adit", "Stack"), ("Surface",) * 3])
def test_a_total_airflow(network, ends):
    rows = [
        ["From", "To", "R [gaul]"],
        [ends[0], "A", 0.1],
        [ends[1], "A", 0.4],
        ["A", ends[2], 0.2],
    ]
    options = ("--set", "Openings=auto", "--set", "Total airflow=60 m3/s")
    assert network(rows, *options).column("Airflow [m3/s]") == pytest.approx([40, 20, 60])
    held = [[*rows[0], "Fixed airflow [m3/s]"], rows[1], rows[2], [*rows[3], 50]]
    assert "balance by 10 m³/s" in network(held, *options).err


def test_the_summary_of_a_total_airflow(ventres, workbook):
    path = workbook([["From", "To", "R [gaul]"], ["P", "A", 0.05], ["A", "S", 0.2]])
    out = " ".join(
        ventres(
            "network", path, "--set", "Openings=P; S", "--set", "Total airflow=60 m3/s"
        ).out.split()
    )
    for line in (
        "900 Pa",
        "resistance 0.25 Ns²/m⁸",
        "orifice 2.38 m²",
        "airways 54 kW",
    ):
        assert line in out


@pytest.mark.parametrize(
    ("file", "name", "total"),
    [("hongshagang_1", "A_hongshagang_1", 151.295), ("jinchuan", "E_jinchuan", 1006.8)],
)
def test_a_mines_own_file_gives_its_published_flows(ventres, data, file, name, total):
    options = ("--assume", "si", "--set", "Openings=auto", "--set", f"Total airflow={total} m3/s")
    run = ventres("network", data / "networks" / f"{file}.xls", *options, "-o", "-")
    tables, published = real_mine(name)
    ids = [row.get("id", row["Airway"]) for row in run.rows]
    expected = dict(zip(tables["Airways"]["Airway"], published, strict=False))
    ours = dict(zip(ids, run.column("Airflow [m3/s]"), strict=True))
    assert ours == pytest.approx(expected, abs=0.001)


DRIVES = [["Airway", "From", "To", "Area [m2]", "Perimeter [m]", "k [kg/m3]", "FTP [Pa]", "L [m]"]]
DRIVES += [["Ramp", "Portal", "A", 10, 20, 0.01, None], ["Raise", "A", "Top", 10, 20, 0.01, 360]]
PLACES = [["Junction", "X [m]", "Y [m]", "Z [m]", "Opening"]]
PLACES += [["Portal", 0, 0, 100, "yes"], ["A", 300, 400, 100], ["Top", 300, 400, 500, "yes"]]


def test_lengths_and_elevations_follow_from_the_junctions(network):
    run = network(DRIVES, Junctions=PLACES)  # 900 m in all, at 0.0002 Ns²/m⁸ for each.
    assert run.column("Airflow [m3/s]") == pytest.approx([(360 / 0.18) ** 0.5] * 2)
    assert (run.column("Length [m]"), run.column("Elevation change [m]")) == ([500, 400], [0, 400])
    winter = network(DRIVES, "--set", "Surface density=1.3 kg/m3", Junctions=PLACES)
    assert winter.column("Natural ventilation [Pa]") == pytest.approx([0, 0.1 * 9.80665 * 400])


def test_a_row_is_checked_against_its_junctions(network):
    rows = [[*DRIVES[0], "dz [m]"], [*DRIVES[1], 300], [*DRIVES[2], 400, -400]]
    problems = network(rows, Junctions=PLACES).problems
    checks = {p.code: re.findall(r"-?\d+ m", p.message) for p in problems if p.severity == "check"}
    assert checks["length-disagrees"] == ["300 m", "500 m"]
    assert checks["elevation-disagrees"] == ["-400 m", "400 m"]


def test_a_faulty_table_of_junctions(network):
    twice = [*PLACES, ["A", 1, 1, 1]]
    run = network(NUMBERED, "--set", "Openings=auto", Junctions=twice)
    assert (run.status, "faulty-junctions-sheet" in run.codes) == (0, True)
    run = network(DRIVES, "--set", "Surface pressure=1 bar", Junctions=twice)
    assert (run.status, "listed twice" in run.err) == (2, True)
    with pytest.raises(VentresError, match=r"A: .*both X and Y"):
        Network([Branch("F", "A", "A", fan="1 Pa")], junctions=[Junction("A", x="1 m")])


def test_a_junction_with_no_elevation_lies_between_its_neighbours(quiet):
    airways = pd.DataFrame({"From": ["P", "A"], "To": ["A", "T"], "R [gaul]": 0.1})
    junctions = pd.DataFrame({"Junction": ["P", "T"], "Elevation [m]": [0, 300], "Opening": "yes"})
    report = solve_network(
        {"Airways": airways, "Junctions": junctions}, settings={"Surface density": "1.3 kg/m3"}
    )
    assert report.table["Airflow [m3/s]"][0] == pytest.approx(np.sqrt(0.1 * 9.80665 * 300 / 0.2))


def test_zeros_under_fixed_airflow_are_doubted():
    airways = pd.DataFrame(
        {"From": ["Surface"] * 2, "To": "Surface", "R [gaul]": 1, "FTP [Pa]": 100}
    )
    with pytest.warns(VentresWarning, match="Fixed airflow of 0"):
        solve_network(airways.assign(**{"Fixed flow [m3/s]": [0, 5]}))


def test_one_fan_with_a_misnamed_intake_is_not_said_to_cancel_itself():
    rows = [("Surfce", "A"), ("Surfce", "A"), ("A", "Surface"), ("Surface", "B"), ("B", "Surface")]
    table = pd.DataFrame(rows, columns=["From", "To"]).assign(**{"Resistance [Ns2/m8]": 0.1})
    table.loc[2, "Fan pressure [Pa]"] = 1000
    with pytest.raises(VentresError, match="no way in and out"):
        solve_network(table)
