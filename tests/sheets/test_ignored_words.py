"""Words and labelled figures that are not read. The sheets are made up.

Each expected drop is derived: friction is k L per Q²/A³, and a shock loss is X ρ u²/2.
"""

import pytest

from tests.sheets.reading import applied, drops, quietly, warnings_of
from ventres import calculate_airways, solve_network
from ventres.fixes import OURS, IgnoreColumns, ReadColumn, UseOption

HEADERS = ["Drift", "W (m)", "H (m)", "L (m)", "k (kg/m3)", "Q (m3/s)"]
DRIFT = ["A", 4, 3, 100, 0.012, 60]
FRICTION, VELOCITY_PRESSURE = 0.012 * 100 * 14 * 60**2 / 12**3, 0.6 * 5**2
LINKS = ["Branch", "From", "To", "R (Ns2/m8)", "Fan pressure (Pa)"]


def codes(problems):
    return [problem.code for problem in problems]


def mine(header, cell, *more):
    return [
        [*LINKS, header, "Added resistance (Ns2/m8)", "Closed"],
        ["Shaft", "Surface", "A", 0.02],
        ["North", "A", "C", 0.4, None, cell, *more],
        ["South", "A", "C", 0.6],
        ["Return", "C", "Surface", 0.03, 2000],
    ]


@pytest.mark.parametrize(
    ("header", "cell", "drop"),
    [
        ("Losses", "square corner", FRICTION + 1.2 * VELOCITY_PRESSURE),
        ("Extras", "entry; exit", FRICTION + 1.5 * VELOCITY_PRESSURE),
        ("Bend loss", 1.2, FRICTION + 1.2 * VELOCITY_PRESSURE),
        ("Shock (m)", 20, FRICTION * 1.2),
    ],
)
def test_the_first_fix_reads_an_ignored_loss(workbook, header, cell, drop):
    path = workbook([[*HEADERS, header], [*DRIFT, cell]])
    (warning,) = warnings_of(quietly(calculate_airways, path))
    assert drops(calculate_airways(path, **applied(warning.fixes[0]))) == pytest.approx([drop])


def test_dh_is_offered_as_the_hydraulic_diameter(workbook):
    path = workbook(
        [["Airway", "Area (m2)", "Dh (m)", *HEADERS[3:]], ["A", 9, 2.4, 300, 0.015, 40]]
    )
    (warning,) = warnings_of(quietly(calculate_airways, path))
    report = calculate_airways(path, **applied(warning.fixes[0]))
    assert drops(report) == pytest.approx([0.015 * 300 * 15 * 40**2 / 9**3])


@pytest.mark.parametrize(
    ("cell", "shock", "code"),
    [
        ("2 x 90°", None, "ignored-columns"),
        ("two bends", 0, "ignored-columns"),
        ("two bends", 2.4, "ignored-text"),
        ("wet, 45 °C rock", None, "ignored-text"),
    ],
)
def test_text_is_a_warning_only_if_its_row_lacks_what_it_mentions(airways, cell, shock, code):
    run = airways([[*HEADERS, "Remarks", "Shock factor"], [*DRIFT, cell, shock]])
    assert [found for found in run.codes if found.startswith("ignored")] == [code]


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        (mine("Control", "Door"), True),
        (mine("Control", "Door", 25), False),
        (mine("Remarks", "sealed 2025"), True),
        (mine("Remarks", "sealed 2025", None, "no"), True),
        (mine("Remarks", "sealed 2025", None, "yes"), False),
    ],
)
def test_a_door_or_a_closure_in_words_is_a_warning(workbook, rows, warned):
    report = quietly(solve_network, workbook(rows))
    assert ("ignored-columns" in codes(report.problems)) == warned


def test_names_dates_and_chosen_columns_need_no_note(airways):
    rows = [["Place", *HEADERS[1:], "Date", "Crew"], [*DRIFT, "4 March", "JM"]]
    (note,) = (p for p in airways(rows).problems if p.code == "ignored-text")
    assert '"Crew"' in note.message
    assert "Place" not in note.message
    assert "Date" not in note.message
    assert "ignored-text" not in airways(rows, "--column", "Crew=ignore").codes


def test_one_fix_shows_how_to_read_an_unknown_column(airways):
    run = airways([[*HEADERS, "Cost", "Crew"], [*DRIFT, 900, 4]])
    assert run.problems[0].fixes == (
        ReadColumn("Cost", OURS, "unit", complete=False),
        IgnoreColumns(("Cost", "Crew")),
    )


@pytest.mark.parametrize(
    ("label", "code"),
    [
        (["Shock factor", 1.2], "ignored-value"),
        (["Altitude", 4200, "m"], "ignored-value"),
        (["Altitude: 4200 m"], "ignored-value"),
        (["Revision", 4], "ignored-rows"),
        (["Total airflow", 60, "m3/s"], "ignored-rows"),
    ],
)
def test_a_labelled_figure_like_an_input_is_a_warning(airways, label, code):
    run = airways([label, [], HEADERS, DRIFT])
    assert [found for found in run.codes if found.startswith("ignored")] == [code]
    assert run.drops == pytest.approx([FRICTION])


def test_a_missing_table_offers_the_header_that_holds_a_needed_name(airways):
    rows = [
        ["Airway", "X-sect area (m2)", "Perimeter (m)", *HEADERS[3:]],
        ["A", 12, 14, *DRIFT[3:]],
    ]
    fix = airways(rows).problems[0].fixes[0]
    assert airways(rows, "--column", "=".join(fix.choice)).drops == pytest.approx([FRICTION])


@pytest.mark.parametrize("job", ["airways", "network"])
def test_headers_with_no_units_are_the_one_problem(ventres, workbook, job):
    rows = [["name", "s", "t", "r", "q", "Added resistance (Ns2/m8)", "Fan pressure (Pa)"]]
    rows += [["a", "Surface", "A", 0.5, 10, None, 100], ["b", "A", "Surface", 0.5, 10]]
    path = workbook(rows)
    (problem,) = ventres(job, path).problems
    assert (problem.code, problem.fixes[0]) == ("no-unit", UseOption("assume", "si"))
    assert ventres(job, path, "--assume", "si", "-o", "-").drops == pytest.approx([50, 50])
