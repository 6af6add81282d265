"""A site's own headers are read where they are clear, and any advice on the rest is sound."""

import re

import pytest

from tests.samples import DRIFT, ROW
from tests.sheets.reading import advice, checks

CFM = 4.719474432e-4
DOORS = ["Airway", "R (Ns2/m8)", "Q (m3/s)"]
NETWORK = ["Branch", "From", "To", "R (Ns2/m8)", "Fan pressure (Pa)"]
MINE = [["In", "Surface", "A", 0.1, None], ["N", "A", "B", 0.4, None], ["S", "A", "B", 0.4, None]]
MINE += [["Up", "B", "Surface", 0.05, 1000]]
# Q = √(p / R), where 1 / √R adds in parallel.
REGULATED = (1000 / (0.15 + (0.4**-0.5 + 5.4**-0.5) ** -2)) ** 0.5
SEALED = (1000 / 0.55) ** 0.5


@pytest.fixture
def mine(ventres, workbook):
    def run(header, cells, *options):
        rows = [[*NETWORK, header], *([*row, c] for row, c in zip(MINE, cells, strict=True))]
        return ventres("network", workbook(rows), "-o", "-", *options)

    return run


def total(run):
    return run.column("Airflow [m3/s]")[0]


@pytest.mark.parametrize(
    "header",
    [
        "Regulator (Ns2/m8)", "Door (Ns2/m8)", "Stopping [gaul]", "Puerta (Ns2/m8)",
        "Regulador (Ns2/m8)", "Porte (Ns2/m8)", "Перемычка, Н·с²/м⁸", "调节风阻(N·s²/m⁸)",
    ],
)  # fmt: skip
def test_a_device_beside_a_unit_of_resistance_is_added(mine, header):
    run = mine(header, [0, 0, 5, 0])
    assert (total(run), checks(run)) == (pytest.approx(REGULATED), [])


def test_zeros_leave_a_column_part_filled(mine):
    [check] = checks(mine("Louvre (Ns2/m8)", [0, 0, 5, 0]))
    assert total(mine("Louvre (Ns2/m8)", [0, 0, 5, 0], *advice(check))) == pytest.approx(REGULATED)
    [check] = checks(mine("Old (Ns2/m8)", [1, 1, 5, 1]))
    assert "may be" not in check


def test_a_full_column_of_doors_is_never_offered_as_the_resistance(airways):
    rows = [[*DRIFT, "Airlock door (Ns2/m8)"], [*ROW, 0.01]]
    [check] = checks(airways(rows))
    assert airways(rows, *advice(check)).drops == [pytest.approx(193.5)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Doors", 2), ("Door (Ns2/m8)", "shut"), ("Door (Ns2/m8)", -1), ("Long. equiv.", 150),
        ("Total resistance (Ns2/m8)", 7), ("Fric. factor (kg/m3)", 0.02), ("R x 1000 (Ns2/m8)", 9),
        ("Bend allowance (m)", 150), ("Entries", 3), ("并联条数", 2), ("Число выработок", 2),
        ("Nº de galerías", 2), ("Bends", 3), ("Obstruction (%)", 30), ("Anemometer factor", 0.9),
        ("Door", "closed"), ("Regulator", "50% open"),
    ],
)  # fmt: skip
def test_what_is_not_clear_is_a_check_and_stops_nothing(airways, header, cell):
    run = airways([[*DRIFT, header], [*ROW, cell]], "--assume", "si")
    [check] = checks(run)
    assert (run.status, run.drops, f'"{header}"' in check) == (0, [pytest.approx(157.5)], True)


@pytest.mark.parametrize(
    ("header", "cell", "drop"),
    [
        ("Long. equiv. (m)", 150, 210),
        ("Comp. equiv. (m)", 150, 210),
        ("Экв. длина, м", 150, 210),
        ("Coef. de choque", 3, 202.5),  # X ρ u² / 2 is 45 Pa.
        ("Air density (t/m3)", 0.00096, 126),
        ("Air kW", 9.45, 157.5),
    ],
)
def test_what_is_clear_is_read(airways, header, cell, drop):
    run = airways([[*DRIFT, header], [*ROW, cell]])
    assert (run.drops, checks(run)) == ([pytest.approx(drop)], [])


@pytest.mark.parametrize("header", ["Long. equiv. (m)", "Coef. de choque"])
def test_a_new_header_does_not_fail_a_stated_resistance(airways, header):
    run = airways([[*DOORS, header], ["A", 0.04, 60, 3]])
    [check] = checks(run)
    assert (run.drops, header in check) == ([pytest.approx(144)], True)


def test_u_is_a_perimeter_only_in_metres_and_where_it_fits(airways):
    def run(header, cell, *others):
        headers = ["巷道名称", "α (N·s²/m⁴)", "L(m)", "S(m²)", header, "Q(m³/s)"]
        rows = [headers[: 5 + len(others)], ["A", 0.012, 450, 12, cell, *others]]
        return airways(rows, "--assume", "si")

    assert run("U(m)", 14, 60).drops == [pytest.approx(157.5)]
    assert run("U(m)", 2, 60).column("Perimeter [m]") == [pytest.approx(4 * 12**0.5)]
    assert run("U", 14).column("Velocity [m/s]") == [pytest.approx(14)]


@pytest.mark.parametrize(
    "headers",
    [
        "Heading|Entry Node|Exit Node|Total Resistance (gaul)|FTP (Pa)",
        "Entry|From|To|Total Resistance (gaul)|FTP (Pa)",
        "分支号|始节点|末节点|风阻(N·s²/m⁸)|风机风压(Pa)",
    ],
)
def test_a_networks_headers_as_programs_write_them(ventres, workbook, headers):
    run = ventres("network", workbook([headers.split("|"), *MINE]), "-o", "-")
    assert (total(run), run.rows[0]["Airway"]) == (pytest.approx(4000**0.5), "In")
    assert checks(run) == []


def test_a_vague_name_gives_way(airways, ventres, workbook):
    run = airways([["Heading", "Drift", *DOORS[1:]], ["North", "D7", 0.04, 60]])
    assert run.rows[0]["Airway"] == "D7"
    rows = [["Entry", *NETWORK[1:]], *(["East", *row[1:]] for row in MINE)]
    run = ventres("network", workbook(rows), "-o", "-")
    assert (run.status, checks(run)) == (0, [])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["Open", "Open", "Sealed", "Open"]),
        ("Status", [None, None, "shut", None]),
        ("Estado", ["Abierta", "Abierta", "Cerrada", "Abierta"]),
        ("Состояние", ["открыта", None, "закрыта", None]),
        ("Active", ["Y", "Y", "N", "Y"]),
        ("In use?", [True, True, False, True]),
        ("Activa", [1, 1, 0, 1]),
    ],
)
def test_a_status_column_is_asked_about(mine, header, cells):
    [check] = checks(mine(header, cells))
    run = mine(header, cells, *advice(check))
    assert (total(run), checks(run)) == (pytest.approx(SEALED), [])


def test_a_status_that_shuts_nothing_or_cannot_be_read(mine):
    run = mine("Status", ["Open"] * 4)
    assert checks(run) == []
    [check] = checks(mine("Status", ["Open", "Planned", "Sealed", "Open"]))
    assert ('headed "Closed"' in check, "=Closed" in check) == (True, False)
    [check] = checks(mine("Door", [None, None, "closed", None]))  # A closed door still leaks.
    assert "Added resistance" in check


@pytest.mark.parametrize(
    ("header", "unit", "cell", "airflow"),
    [
        ("Q (тыс. м3/ч)", "m3/h", 216, 60),
        ("Vazão (mil m3/h)", "m3/h", 216, 60),
        ("风量(万m3/h)", "m3/h", 21.6, 60),
        ("Débit (milliers de m3/h)", "m3/h", 216, 60),
        ("Caudal (miles de cfm)", "cfm", 100, 1e5 * CFM),
        ("Caudal (pie3/min)", "cfm", 1e5, 1e5 * CFM),
        ("Q (100,000 cfm)", "cfm", 1, 1e5 * CFM),
        ("Q (m3/s x 10)", "m3/s", 6, 60),
        ("Q (x100 m3/min)", "m3/min", 36, 60),
        ("Q (m3/s x 0.1)", "m3/s", 600, 60),
    ],
)
def test_a_scale_in_words_or_of_any_size(airways, header, unit, cell, airflow):
    rows = [[*DOORS[:2], header], ["A", 0.04, cell]]
    for options in ((), ("--column", f"{header}=Airflow [{unit}]")):
        assert total(airways(rows, *options)) == pytest.approx(airflow)


def test_a_scale_of_ten_could_go_either_way(airways):
    rows = [[*DOORS[:2], "Q x 10 (m3/s)"], ["A", 0.04, 6]]
    [check] = checks(airways(rows))
    run = airways(rows, *advice(check))
    assert (total(run), checks(run)) == (pytest.approx(60), [])


def test_mil_and_miles_are_still_lengths(airways):
    rows = [[*DRIFT[:4], "Bumps (mil)", DRIFT[5]], [*ROW[:4], 1000, 60]]
    run = airways(rows, "--column", "Bumps=Roughness")
    assert (run.column("Roughness [mm]"), checks(run)) == ([pytest.approx(25.4)], [])
    rows = [[*DRIFT[:3], "Far (miles)", *DRIFT[4:]], ROW]
    assert airways(rows, "--column", "Far=Length [m]").drops == [pytest.approx(157.5)]


@pytest.mark.parametrize(
    "header", ["Q (Nm3/h)", "Aire (miles)", "Q (Tsd. m3/h)", "Q x 5 (m3/s)", "Q kcfm design"]
)
def test_a_stated_unit_does_not_silence_what_is_not_understood(airways, header):
    rows = [[*DOORS[:2], header], ["A", 0.04, 60]]
    [check] = checks(airways(rows, "--column", f"{header}=Airflow [m3/s]"))
    assert header in check
    assert checks(airways(rows, "--column", f"{header}=Airflow [1e0 m3/s]")) == []


@pytest.mark.parametrize(
    "header", ["R/100m (Ns2/m8)", "R (Ns2/m8/100m)", "R (Ns2/m8) per km", "百米风阻(N·s²/m⁸)"]
)
def test_a_resistance_for_a_set_length(airways, header):
    rows = [["Airway", header, DOORS[2]], ["A", 0.04, 60]]
    [check] = checks(airways(rows, "--column", f"{header}=Resistance [Ns2/m8]"))
    assert "set length" in check
    assert "may be" not in airways([[*DRIFT, header], [*ROW, 0.01]]).err


@pytest.mark.parametrize(
    ("header", "cell", "resistance"),
    [
        ("R, даПа·с²/м⁶", 0.004, 0.04),
        ("R (mNs2/m8)", 40, 0.04),
        ("R (in wg/(100,000 cfm)^2)", 1, 249.08891 / (1e5 * CFM) ** 2),
        ("R (in wg/(1000 cfm)²)", 1e-4, 249.08891e-4 / (1e3 * CFM) ** 2),
    ],
)
def test_units_of_resistance(airways, header, cell, resistance):
    run = airways([["Airway", header], ["A", cell]])
    assert run.column("Resistance [Ns2/m8]") == [pytest.approx(resistance)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("R x 1000 (Ns2/m8)", 40), ("R·10³, Н·с²/м⁸", 40), ("Resistance x100 (Ns2/m8)", 4)],
)
def test_a_scale_on_a_resistance_is_asked_about_at_once(airways, header, cell):
    rows = [["Airway", header, DOORS[2]], ["A", cell, 60]]
    [error] = checks(airways(rows))
    assert "multiplied or divided" in error
    run = airways(rows, *advice(error))
    assert (run.drops, checks(run)) == ([pytest.approx(144)], [])


@pytest.mark.parametrize(
    "header",
    ["Coef. fricción (kg/m3)", "Fric. factor (kg/m3)", "Design k (kg/m3)", "k std (kg/m3)"],
)
def test_a_suggestion_fits_the_figures(airways, header):
    rows = [[*DRIFT[:4], header, DRIFT[5]], ROW]
    run = airways(rows)
    assert "Density" not in run.err
    assert (airways(rows, *advice(run.err)) if run.status else run).drops == [pytest.approx(157.5)]
    assert "may be" not in airways([[*DRIFT, "Rock (kg/m3)"], [*ROW, 2700]]).err


@pytest.mark.parametrize(
    ("header", "cell", "options", "unit"),
    [
        ("Q", 50_000, ("--assume", "us"), "cfm"),
        ("Design airflow", 50, ("--assume", "us"), "kcfm"),
        ("Design airflow", 50, (), "m3/s"),
        ("Design airflow", 3600, (), "m3/min"),
        ("Q (Nm3/h)", 3600, (), "UNIT"),
    ],
)
def test_advice_names_a_unit_in_which_the_figures_are_usual(airways, header, cell, options, unit):
    [check] = checks(airways([[*DOORS[:2], header], ["A", 0.04, cell]], *options))
    assert advice(check)[1] == f"{header}=Airflow [{unit}]"


def test_ignored_columns_share_one_warning(airways):
    headers = ["Cum. dP (Pa)", "Peak velocity (m/s)", "Min Q reqd (m3/s)", "VP (Pa)", "Q2"]
    [check] = checks(airways([[*DRIFT, *headers], [*ROW, 157, 6, 20, 15, 3600]]))
    assert set(re.findall('"(.*?)"', check)[:5]) == set(headers)


@pytest.mark.parametrize(
    ("p", "options", "offered"), [(2, (), False), (2, ("--assume", "si"), False), (14, (), True)]
)
def test_a_letter_is_offered_only_as_what_its_figures_allow(ventres, workbook, p, options, offered):
    # No outline of 12 m² is 2 m round.
    rows = [[*NETWORK, "Area (m2)", "p"], *([*row, 12, p] for row in MINE)]
    said = ventres("network", workbook(rows), "-o", "-", *options).err
    assert ('"p"' in said, "p=Perimeter" in said) == (True, offered)
