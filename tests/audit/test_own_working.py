"""A sheet that holds its own working. Its figures are made up, and worked out here by hand."""

import re

import pytest

from tests.samples import DRIFT, ROW

# Width, height, length, equivalent length, k and airflow.
DRIVES = [(4, 3, 450, 60, 0.012, 60), (5, 5, 900, 200, 0.008, 120), (4.5, 4, 260, 90, 0.014, 40)]
HEADERS = [*DRIFT[:4], "Le (m)", *DRIFT[4:], "R (Ns2/m8)", "dP (Pa)", "Air power (kW)"]


def resistance(width, height, length, extra, k, _):
    return k * (length + extra) * 2 * (width + height) / (width * height) ** 3


def register(theirs=resistance, digits=12):
    rows = [HEADERS]
    for number, drive in enumerate(DRIVES):
        r, q = theirs(*drive), drive[-1]
        own = (float(f"{value:.{digits}g}") for value in (r, r * q**2, r * q**3 / 1e3))
        rows.append([f"D{number}", *drive, *own])
    return rows


def checks(run):
    """Each error and check as the terminal shows it, with the lines of its fixes."""
    return [text for text in re.findall(r"(?m)^\S.*(?:\n  .*)*", run.err) if text[:4] != "Note"]


OURS = pytest.approx([resistance(*drive) * drive[-1] ** 2 for drive in DRIVES])


@pytest.mark.parametrize("digits", [12, 3, 2])
def test_working_that_agrees_within_its_rounding(airways, digits):
    run = airways(register(digits=digits))
    assert (run.drops, checks(run)) == (OURS, [])
    assert '"R (Ns2/m8)", "dP (Pa)" and "Air power (kW)" agree' in run.err


@pytest.mark.parametrize(
    ("theirs", "words"),
    [
        (lambda *d: 4 * resistance(*d), "takes the Darcy-Weisbach λ for"),
        (lambda *d: resistance(*d) / 4, "takes the Chézy-Darcy f for"),
        (lambda *d: resistance(*d[:3], 0, *d[4:]), "leaves out the equivalent length"),
        (lambda *d: resistance(*d) / 9.80665, "is in kilomurg"),
        (lambda *d: resistance(*d) * 1000, "1,000 times too large"),
    ],
)
def test_one_cause_for_a_whole_column_is_one_check(airways, theirs, words):
    run = airways(register(theirs, 4))
    [check] = checks(run)
    assert (run.drops, words in check) == (OURS, True)
    listed = airways(register(theirs, 4), "--table", "Your figures").rows
    assert words in listed[0]["Likely cause"]
    assert len(listed) == 9


def test_a_stale_figure_is_listed_with_its_cell(airways):
    rows = register()
    rows[2][8] = 150
    [check] = checks(run := airways(rows))
    assert "your-figure-differs" in run.codes
    assert all(part in check for part in ("I3 (D1)", "150 Pa", "162.2 Pa"))
    [row] = airways(rows, "--table", "Your figures").rows
    assert list(row.values())[:4] == ["D1", "I3", "Pressure drop [Pa]", "150.0"]
    assert float(row["Difference [%]"]) == pytest.approx(100 * (150 / 162.2016 - 1))


def test_a_drop_that_leaves_out_the_density(airways):
    [check] = checks(run := airways(register(), "--set", "Density=1.0 kg/m3"))
    assert "your-column-differs" in run.codes
    assert '"dP (Pa)"' in check and "no account of the air's density" in check


def test_a_sites_register_runs_first_time(airways):
    headers = ["ID", "Profile", "Lining", "Width", "Height", "Dia", "Area", "Perim", "Length", "k"]
    headers += ["R", "Q", "Vel", "dP"]
    units = [None] * 3 + ["m", "m", "m", "m2", "m", "m", "kg/m3", "Ns2/m8", "m3/s", "m/s", "Pa"]

    def line(name, shape, lining, width, height, diameter, area, perimeter, length, k, q, r=None):
        r = r or k * length * perimeter / area**3 * 1.12 / 1.2
        figures = [width, height, diameter, area, perimeter, length, k, r, q]
        return [name, shape, lining, *figures, area and q / area, r * q**2]

    body = [
        line("A1", "Arch", "Mesh & bolts", 5.5, 5.8, 0, 29.7, 20.8, 1450, 0.012, 120),
        line("A2", "Round", "Raisebore", 0, 0, 3.5, 9.6211275, 10.9955743, 310, 0.005, 75),
        line("A3", "Square", "shotcrete", 4, 4, 0, 16, 16, 300, 0.014, 0),
        line("D1", "Door", None, 0, 0, 0, 0, 0, 0, 0, 3, r=25),
    ]
    total = ["Subtotal", *[None] * 7, 2060, None, sum(row[10] for row in body)]
    rows = [["Rev 2", None, "Air density", 1.12, "kg/m3"], [], headers, units, *body, total]
    run = airways(rows)
    assert (run.status, run.drops) == (0, pytest.approx([row[-1] for row in body]))
    [check] = checks(run)
    assert "at the air's own density" in check
    advised = airways(rows, "--column", "R=Actual resistance", "--column", "Profile=Shape")
    assert (advised.drops, checks(advised)) == (pytest.approx(run.drops), [])


def test_a_simulators_round_airway(airways):
    headers = ["Branch Name", "Width", "Height", "Area", "Perimeter", "Length", "kFactor"]
    rows = [[*headers, "Resistance", "Quantity"], ["Bore", 3, 3, 7.0686, 9.4248, 200, 0.005]]
    rows[1] += [0.026686, 40]
    run = airways(rows, "--assume", "si")
    assert (run.drops, checks(run)) == ([pytest.approx(42.70, abs=0.005)], [])


@pytest.mark.parametrize(
    ("area", "perimeter", "used", "checked"),
    [
        (12, 14, (12, 14), False),
        (12.2, None, (12, 14), True),
        (11.1, 13.2, (11.1, 13.2), False),
        (10.8, None, (10.8, 14 * 0.9**0.5), True),
        (129.2, 45.9, (12, 14), True),
        ("#DIV/0!", None, (12, 14), False),
    ],
)
def test_a_section_given_twice(airways, area, perimeter, used, checked):
    run = airways([[*DRIFT, "Area (m2)", "Perimeter (m)"], [*ROW, area, perimeter]])
    assert run.drops == [pytest.approx(0.012 * 450 * used[1] / used[0] ** 3 * 3600)]
    assert bool(checks(run)) == checked


@pytest.mark.parametrize(
    ("airflow", "velocity", "drop", "checked"),
    [(60, 5, 157.5, False), (60, 6, 157.5, True), (60, 0, 157.5, False), (0, 5, 157.5, False)],
)
def test_a_flow_given_twice(airways, airflow, velocity, drop, checked):
    run = airways([[*DRIFT, "V (m/s)"], [*ROW[:5], airflow, velocity]])
    assert (run.drops, bool(checks(run))) == ([pytest.approx(drop)], checked)


@pytest.mark.parametrize(
    ("header", "cell", "status", "checked"),
    [
        ("Chezy-Darcy f", 0.02, 0, False),
        ("Lambda", 0.02, 0, True),
        ("f", 0.02, 0, True),
        ("Lambda", 0.05, 2, True),
        ("Roughness (mm)", 0, 0, False),
        ("Lining", "Mesh", 0, False),
    ],
)
def test_a_second_description_of_the_wall(airways, header, cell, status, checked):
    run = airways([[*DRIFT, header], [*ROW, cell]])
    assert (run.status, bool(checks(run))) == (status, checked)
    assert run.drops == ([] if status else [pytest.approx(157.5)])


def test_shock_losses_worked_out_as_a_resistance_are_not_added_twice(airways):
    local = 0.75 * 1.2 / (2 * 12**2)
    run = airways([[*DRIFT, "X [-]", "Local resistance (Ns2/m8)"], [*ROW, 0.75, local]])
    assert (run.drops, "added-resistance-is-shock-loss" in run.codes) == (
        [pytest.approx(168.75)],
        True,
    )


@pytest.mark.parametrize("stated", [0.04375, 2.04375])
def test_their_resistance_may_include_the_door_or_not(airways, stated):
    run = airways([[*DRIFT, "Door R (Ns2/m8)", "R (Ns2/m8)"], [*ROW[:5], 10, 2, stated]])
    assert (run.drops, checks(run)) == ([pytest.approx(204.375)], [])


def test_a_resistance_against_the_geometry(airways, ventres, workbook):
    headers = ["From", "To", "Length (m)", "Area (m2)", "Perimeter (m)", "k (kg/m3)", "R (gaul)"]
    walls = [500, 10, 20, 0.01]  # R = 0.1
    rows = [[*headers, "FTP (Pa)"], ["Surface", "A", *walls, 0.73, 500]]
    rows += [["A", "Surface", *walls, 0.52]]
    run = airways(rows)
    assert run.column("Resistance [Ns2/m8]") == pytest.approx([0.1, 0.1])
    assert run.column("R (gaul)") == [0.73, 0.52]

    def network(*options):
        return ventres("network", workbook(rows), "-o", "-", *options)

    [error] = checks(network())
    assert (network().status, "Prefer=geometry" in error) == (2, True)
    for prefer, airflow in (("geometry", 50), ("resistance", 20)):
        run = network("--set", f"Prefer={prefer}")
        assert (run.column("Airflow [m3/s]"), checks(run)) == (pytest.approx([airflow] * 2), [])


@pytest.mark.parametrize(
    ("link", "severity"),
    [([10, 80, 36, 0], "Note"), ([None, 1e5, None, None, 0], "Note"), ([900, 9, 12, 0], "Check")],
)
def test_a_dummy_link(ventres, workbook, link, severity):
    headers = ["From", "To", "FTP (Pa)", "Length (m)", "Area (m2)", "Perimeter (m)", "k (kg/m3)"]
    rows = [[*headers, "R (gaul)"], ["A", "B", 250, 500, 10, 20, 0.01], ["B", "A", None, *link]]
    run = ventres("network", workbook(rows), "-o", "-")
    assert run.column("Airflow [m3/s]") == pytest.approx([50, 50])
    [message] = [line for line in run.err.splitlines() if "dummy link" in line]
    assert message.startswith(severity)


def test_a_surveys_own_working(ventres, workbook):
    headers = ["Leg", "Area (m2)", "V (m/s)", "Q (m3/s)", "dP (Pa)", "R (Ns2/m8)"]
    rows = [headers, ["A", 10, 5, 50, 250, 0.1], ["B", 10, 4, 50, 500, 0.26]]
    run = ventres("survey", workbook(rows), "-o", "-", "--table", "Your figures")
    assert (run.status, [row["Cell"] for row in run.rows]) == (0, ["C3", "F3"])


@pytest.mark.parametrize(("actual", "agrees"), [(0.032, True), (0.04, False), (5, False)])
def test_an_actual_resistance_beside_a_resistance_is_compared(airways, actual, agrees):
    headers = ["Airway", "R (gaul)", "Actual resistance (gaul)", "Q (m3/s)", "Density (kg/m3)"]
    run = airways([headers, ["A", 0.04, actual, 60, 0.96]])
    assert (run.drops, len(checks(run))) == ([pytest.approx(115.2)], int(not agrees))
    assert ("your-figures-agree" in run.codes) == agrees


def test_no_length_and_a_resistance_of_0_is_a_link(airways):
    rows = [[*DRIFT, "R (gaul)", "X [-]"], ["Link", 4, 3, 0, 0.012, 60, 0], [*ROW, 0]]
    run = airways([*rows, ["Bend", 4, 3, 0, 0.012, 60, 0, 1]])
    assert (run.drops, checks(run)) == (pytest.approx([0, 157.5, 15]), [])


@pytest.mark.parametrize("units", ["si", "us"])
def test_one_ratio_for_a_whole_column_hints_at_the_sites_density(airways, units):
    rows = register(lambda *d: 0.85 * resistance(*d), 4)
    run = airways(rows, "--units", units)
    [check] = checks(run)
    assert "Prefer=resistance" not in check
    advised = airways(rows, "--set", re.search(r'--set "(.*?)"', check)[1])
    assert advised.drops == pytest.approx([row[-2] for row in rows[1:]], rel=2e-3)
    assert airways(rows).drops == OURS


@pytest.mark.parametrize(
    ("theirs", "options"),
    [
        (lambda *d: 0.5 * resistance(*d), ()),
        (lambda *d: d[0] / 5.5 * resistance(*d), ()),
        (lambda *d: 0.85 * resistance(*d), ("--set", "Density=1.15 kg/m3")),
    ],
)
def test_no_density_is_hinted_at_otherwise(airways, theirs, options):
    run = airways(register(theirs, 4), *options)
    assert ("Prefer=resistance" in run.err, "site density" in run.err) == (True, False)


def test_a_hint_does_not_settle_a_network(ventres, workbook):
    headers = ["From", "To", "Length (m)", "Area (m2)", "Perimeter (m)", "k (kg/m3)", "R (gaul)"]
    rows = [[*headers, "FTP (Pa)"], ["Surface", "A", 500, 10, 20, 0.01, 0.085, 637.5]]
    path = workbook([*rows, ["A", "Surface", 1000, 10, 20, 0.01, 0.17]])
    run = ventres("network", path, "-o", "-")
    assert (run.status, '--set "Density=1.02 kg/m3"' in run.err) == (2, True)
    run = ventres("network", path, "-o", "-", "--set", "Density=1.02 kg/m3")
    assert run.column("Airflow [m3/s]") == pytest.approx([50, 50])
