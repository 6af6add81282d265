"""Headers and cells as sites write them. The figures are made up, and worked by hand."""

import pytest

from tests.samples import DRIFT, ROW
from tests.sheets.reading import applied, drops, quietly, warnings_of
from ventres import calculate_airways, calculate_ducts, reduce_survey, solve_network
from ventres.sheets.problems import SheetError

# The curve is straight: p = 2000 - 20 Q meets p = 0.4 Q² at 50 m³/s.
MINE = [["From", "To", "R (Ns2/m8)", "Fan"], ["Surface", "A", 0.4], ["A", "Surface", 0, "AX"]]
CURVE = [[30, 1400], [50, 1000], [70, 600]]


def codes(report):
    return [problem.code for problem in warnings_of(report)]


def airflows(report):
    return report.table["Airflow [m3/s]"].tolist()


@pytest.mark.parametrize("header", ["Σζ", "ξ", "ΣK", "КМС"])
def test_a_symbol_for_shock_losses_is_offered_as_the_shock_factor(workbook, header):
    path = workbook([[*DRIFT, header], [*ROW, 0.75]])
    [warning] = warnings_of(quietly(calculate_airways, path))
    assert drops(calculate_airways(path, **applied(warning.fixes[0]))) == [pytest.approx(168.75)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("zeta", [2.2, -0.2]), ("Tee", [-0.2, -0.1]), ("Far width (m)", [2, 3]), ("D2 (m)", [1, 2])],
)
def test_negative_losses_and_tapers_are_never_ignored_in_silence(workbook, header, cells):
    path = workbook([[*DRIFT, header], *([*ROW, cell] for cell in cells)])
    [warning] = warnings_of(quietly(calculate_airways, path))
    assert warning.fixes[-1].headers == (header,)


@pytest.mark.parametrize("typed", ["Level\xa01", "Level\u202f1", "Level 1\u200b", "\ufeffLevel 1"])
def test_junctions_that_look_the_same_are_one(workbook, typed):
    rows = [["From", "To", "R (Ns2/m8)", "Fan pressure (Pa)"], ["Surface", "Level 1", 0.1, 1000]]
    report = solve_network(workbook([*rows, [typed, "Surface", 0.3]]))
    assert airflows(report) == pytest.approx([50, 50])


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        ("Pressure (TP) (Pa)", "Pressure"),
        ("Pressure [total] [Pa]", "Pressure"),
        ("Pressure (SP) (Pa)", "Static pressure"),
    ],
)
def test_a_word_in_brackets_is_part_of_the_name(workbook, header, meaning):
    def solved(header):
        fans = [["Fan", "Flow (m3/s)", header, "Outlet area (m2)"], *(["AX", *p, 2] for p in CURVE)]
        return airflows(quietly(solve_network, workbook(MINE, Fans=fans)))

    assert solved(header) == solved(f"{meaning} (Pa)")
    assert solved("Pressure (Pa)") != solved("Static pressure (Pa)")


def test_an_unknown_word_in_brackets_is_not_dropped(workbook):
    path = workbook([[*DRIFT[:5], "Q (max) (m3/s)"], ROW])
    assert codes(quietly(calculate_airways, path)) == ["ignored-columns"]


@pytest.mark.parametrize("headers", [["Airflow (m3/s)", "Total pressure (Pa)"], ["m3/s", "P, Pa"]])
def test_a_curve_with_no_name_belongs_to_the_only_fan(workbook, headers):
    report = quietly(solve_network, workbook(MINE, Fans=[headers, *CURVE]))
    assert airflows(report) == pytest.approx([50, 50])
    assert "unnamed-curve" in [problem.code for problem in report.problems]


@pytest.mark.parametrize(
    ("mine", "fans"),
    [
        ([*MINE, ["A", "Surface", 0, "BX"]], CURVE),
        (MINE, [[*point, model] for point, model in zip(CURVE, "PQQ", strict=True)]),
        (MINE, [*CURVE, ["At half speed"], [15, 350], [25, 250]]),
    ],
)
def test_a_curve_with_no_name_is_refused_where_there_may_be_two(workbook, mine, fans):
    with pytest.raises(SheetError):
        solve_network(workbook(mine, Fans=[["Airflow (m3/s)", "Pressure (Pa)"], *fans]))


@pytest.mark.parametrize(
    "ends", [("From stn", "To stn"), ("Start jct.", "End jct."), ("Sta from", "Sta to")]
)
def test_shortened_names_of_the_ends_let_a_survey_be_tested(workbook, ends):
    legs = [["Surface", "S1", 150, 90], ["S1", "S2", 101, 60], ["S2", "Surface", 150, 300]]
    report = quietly(reduce_survey, workbook([[*ends, "Q (m3/s)", "dP (Pa)"], *legs]))
    assert report["Junctions"]["Imbalance [m3/s]"].dropna().abs().tolist() == pytest.approx(
        [49, 49]
    )


@pytest.mark.parametrize(
    "groups",
    [
        ["Stations", "Barometer reading (kPa)", "Dry bulb temp. (C)", "Mean air velocity (m/s)"],
        ["Junction", "Barometric pressure [kPa]", "Air temperature [C]", "Air velocity [m/s]"],
    ],
)
def test_pairs_of_columns_under_one_header(workbook, groups):
    top = [cell for group in (*groups, "Level (m)", "Airway area (m2)") for cell in (group, None)]
    leg = ["P1", "P2", 100, 99.95, 20, 20, 3, 3, 100, 100, 14, 14]
    report = quietly(reduce_survey, workbook([top, ["A", "B"] * 6, leg]))
    # Level, and at one velocity, so the drop is the difference of the barometers.
    assert (drops(report), airflows(report)) == ([pytest.approx(50)], [pytest.approx(42, 1e-3)])
    assert "ignored-columns" not in codes(report)


@pytest.mark.parametrize(
    ("name", "drop"), [("Location", "Diff. pressure (Pa)"), ("Description", "Loss Pa")]
)
def test_a_surveys_ordinary_headers(workbook, name, drop):
    rows = [["Crew", name, "Q (m3/s)", drop], ["Nights", "North drive", 20, 80]]
    leg = quietly(reduce_survey, workbook(rows)).table.iloc[0]
    assert (leg["Leg"], leg["Resistance [Ns2/m8]"]) == ("North drive", pytest.approx(0.2))


@pytest.mark.parametrize("header", ["Collar baro (kPa)", "Collar pressure, kPa"])
def test_a_collars_barometer_starts_only_an_airway_that_goes_down(workbook, header):
    def run(header, rise):
        rows = [[*DRIFT, "Elevation change (m)", header], [*ROW, rise, 90]]
        return quietly(calculate_airways, workbook(rows))

    assert drops(run(header, -400)) == drops(run("Start pressure (kPa)", -400))
    assert "ignored-columns" in codes(run(header, 400))


@pytest.mark.parametrize("header", ["No. of entries", "Number of airways"])
def test_a_count_of_parallel_airways(workbook, header):
    report = calculate_airways(workbook([[*DRIFT, header], [*ROW, 3]]))
    assert drops(report) == [pytest.approx(157.5 / 9)]


@pytest.mark.parametrize("header", ["Required at face (m3/s)", "Needed at face, m³/s"])
def test_the_air_required_at_a_face(workbook, header):
    rows = [["D (m)", "L (m)", "k (kg/m3)", "Leakage (mm2/m2)", header], [1, 500, 0.003, 0, 9]]
    table = quietly(calculate_ducts, workbook(rows)).table
    assert table["Fan airflow [m3/s]"].tolist() == [pytest.approx(9)]


@pytest.mark.parametrize(
    ("header", "cell"), [("Size (m)", "4 x 3"), ("W x H [m]", "400×300 cm"), ("Size, m", "4,0*3,0")]
)
def test_a_width_and_a_height_in_one_cell(workbook, header, cell):
    rows = [["Airway", header, *DRIFT[3:]], ["A", cell, *ROW[3:]]]
    assert drops(calculate_airways(workbook(rows))) == [pytest.approx(157.5)]


def test_a_size_with_one_figure_is_not_taken_for_a_width(workbook):
    rows = [["Airway", "Size (m)", *DRIFT[2:]], ROW]
    with pytest.raises(SheetError) as refused:
        calculate_airways(workbook(rows))
    assert "ignored-columns" in codes(refused.value)


@pytest.mark.parametrize(
    ("cells", "names"),
    [(["North", "2 West"], ["North", "2 West"]), (["North", "North"], ["Row 2", "Row 3"])],
)
def test_rows_take_their_names_from_the_users_own_column(workbook, cells, names):
    rows = [["Crew", "Workplace", *DRIFT[1:]], *(["Nights", cell, *ROW[1:]] for cell in cells)]
    assert calculate_airways(workbook(rows)).table["Airway"].tolist() == names
