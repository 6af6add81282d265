"""The range of a what-if's airflows, against the square law.

The made-up mine is a drive, a door and a fan in series, so Q = √(p / ΣR). Its other fits are typed
here: all have the same sum, but one has a fall in the drive and a weaker door.
"""

import pickle
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.calibration import ladder, test_what_ifs
from tests.calibration.ladder import P, Q, R
from tests.calibration.test_what_ifs import ADDED, TRUE, WALLS, flows
from ventres import Airway, Branch, VentresWarning, calibrate, read_network, solve_network
from ventres.page.runs import Run, Upload, result_of
from ventres.page.what_if import Change

pytestmark = pytest.mark.usefixtures("quiet")
LIMITS = ["Lowest airflow [m3/s]", "Highest airflow [m3/s]"]
AFTER = ["Lowest after [m3/s]", "Highest after [m3/s]"]
RELEASED = Path(__file__).parents[1] / "release/0.1.0-9fe740f/written/calibrated_doors.xlsx"
HEADER = ("Airway", "From", "To", R, ADDED, "Fan pressure [Pa]", "Known from")
AIRWAYS = [
    ("Drive", "Surface", "A", 0.05, None, None, "the guess"),
    ("Door", "A", "B", 0, 0.9, None, "the guess"),
    ("Fan", "B", "Surface", 0.05, None, 900, "the guess"),
]
FITS = [
    ("Airway", "Part", "Fitted value", "Fit 1", "Fit 2", "Fit 3"),
    ("Drive", R, 0.05, 16, 1, 1),
    ("Door", ADDED, 0.9, 1 / 6, 1, 1),
    ("Fan", "Fan pressure [Pa]", 900, 1, 1.02, 0.98),
    *((name, Q, 30) for name, *_ in AIRWAYS),
]
OPENED = [(900 / 0.85) ** 0.5, (918 / 0.1) ** 0.5]


@pytest.fixture
def book(workbook):
    def write(airways=AIRWAYS, fits=FITS, header=HEADER, **sheets):
        return workbook([header, *airways], **({"Other fits": fits} if fits else {}), **sheets)

    return write


def opened(mine):
    return mine.with_changed("Door", added_resistance=None)


def limits(solution, name="Drive"):
    return solution.airways.set_index("Airway").loc[name, LIMITS].tolist()


def warned(problems):
    return [problem.code for problem in problems if problem.severity != "note"]


def test_an_untouched_model_has_ranges_and_no_warning(book):
    report = solve_network(book())
    assert report.table[LIMITS].values == pytest.approx(np.sqrt([[882, 918]] * 3))
    assert not warned(report.problems)
    assert "ignored-sheets" not in [problem.code for problem in report.problems]


def test_a_model_that_was_not_calibrated_has_no_range(book):
    path = book([row[:-1] for row in AIRWAYS], None, HEADER[:-1])
    assert LIMITS[0] not in solve_network(path).table
    assert LIMITS[0] not in opened(read_network(path)).solve().airways


def test_the_range_survives_changes_pickling_and_saving(book, tmp_path):
    mine = opened(pickle.loads(pickle.dumps(read_network(book()))))
    mine.save(tmp_path / "saved.xlsx")
    for solution in (
        pickle.loads(pickle.dumps(mine.solve())),
        read_network(tmp_path / "saved.xlsx").solve(),
    ):
        assert limits(solution) == pytest.approx(OPENED)
    changes = read_network(book()).solve().compare(mine.solve())
    assert changes[AFTER].values == pytest.approx(np.array([OPENED] * 3))


def test_what_the_user_gives_is_exact(book):
    mine = opened(read_network(book())).with_changed("Fan", fan="400 Pa")
    assert limits(mine.solve()) == pytest.approx([(400 / 0.85) ** 0.5, 4000**0.5])
    cleared = mine.with_changed("Drive", resistance="0.2 Ns2/m8")
    assert limits(cleared.solve()) == pytest.approx([40, 40])
    twin = Branch("Twin", "Surface", "A", Airway(resistance="0.2 Ns2/m8"))
    together = [(r**-0.5 + 0.2**-0.5) ** -2 + 0.05 for r in (0.8, 0.05)]
    assert limits(mine.with_added(twin).solve(), "Fan") == pytest.approx(
        np.sqrt(400 / np.r_[together])
    )
    assert limits(mine.with_added(twin).with_closed("Drive").solve()) == [0, 0]


def test_a_script_that_reads_one_airflow_is_told_once_and_only_if_unsettled(book):
    mine = read_network(book())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", VentresWarning)
        mine.with_changed("Fan", fan="400 Pa").solve().airflow("Drive")
        solution = opened(mine).solve()
        assert not caught
        solution.airflow("Drive")
        assert len(caught) == 1
        assert '"Drive"' in str(caught[0].message)
        assert str(caught[0].message) in solution.notes
        limits(solution)
        assert len(caught) == 1


def test_on_the_page(book):
    upload = Upload("mine.xlsx", book().read_bytes())
    result = result_of(Run((upload,), "network", changes=(Change("Door", "door"),)))
    assert warned(result.problems) == ["what-if-unsettled"]
    assert [column.values[0] for column in result.outcome.tables[0].columns[-2:]] == pytest.approx(
        OPENED
    )
    assert (
        f'{OPENED[0]:.2f} m³/s to {OPENED[1]:.2f} m³/s in "Door"' in result.outcome.summary.answer
    )


def test_in_thin_air(book):
    path = book(Settings=[("Density [kg/m3]", 0.8)])
    assert limits(opened(read_network(path)).solve()) == pytest.approx(np.r_[OPENED] * 1.5**0.5)


def test_in_compressible_air_a_fit_is_the_model_with_its_resistances(book):
    sheets = {
        "Settings": [("Surface pressure [kPa]", 80)],
        "Junctions": [("Junction", "Elevation [m]"), ("Surface", 0), ("A", -900), ("B", -900)],
    }
    mine = opened(read_network(book(**sheets)))
    fallen = mine.with_changed("Drive", resistance="0.8 Ns2/m8").solve().airflow("Drive").m
    assert limits(mine.solve())[0] == pytest.approx(fallen, rel=1e-6)


@pytest.mark.parametrize(("airflow", "codes"), [(31, []), (40, ["fixed-airflow-unsettled"])])
def test_a_fixed_airflow_that_some_fits_cannot_reach(book, airflow, codes):
    """With the fall, the fan gives at most √(900 / 0.85) = 32.5 m³/s."""
    door = ("Door", "A", "B", 0, None, None, "the guess", airflow)
    path = book([AIRWAYS[0], door, AIRWAYS[2]], header=(*HEADER, "Fixed airflow [m3/s]"))
    assert warned(solve_network(path).problems) == codes


def test_rows_may_be_sorted_and_share_a_name(book):
    airways = [("Drive", *row[1:]) for row in AIRWAYS[::-1]]
    airways[0] = (*airways[0][:3], 0.04, *airways[0][4:])
    airways[1] = (*airways[1][:4], None, *airways[1][5:])
    table = solve_network(book(airways, [FITS[0], *(("Drive", *f[1:]) for f in FITS[1:])])).table
    assert table[LIMITS].values[0] == pytest.approx([(900 / 0.84) ** 0.5, (918 / 0.09) ** 0.5])


def test_a_renamed_airway_is_not_a_silent_loss(book):
    path = book([("Ore drive", *AIRWAYS[0][1:]), *AIRWAYS[1:]])
    assert "other-fits-unmatched" in warned(solve_network(path).problems)
    assert "other-fits-unmatched" in warned(solve_network(book(fits=FITS[:2])).problems)


@pytest.mark.parametrize(
    "fits",
    [
        FITS[1:],
        FITS[:1],
        [*FITS, ("Fan", R, 0.05, 1, None, 1)],
        [*FITS, ("Fan", R, 0.05, 1, 1)],
        [*FITS, ("Fan", R, 0.05, 1, -1, 1)],
        [*FITS, ("Fan", "Colour", 0.05, 1, 1, 1)],
        [*FITS, ("Fan",)],
    ],
)
def test_a_damaged_sheet_is_a_warning(book, fits):
    report = solve_network(book(fits=fits))
    assert "other-fits-damaged" in warned(report.problems)
    assert report.table[Q].tolist() == pytest.approx([30] * 3)
    assert LIMITS[0] not in report.table


def test_a_sheet_deleted_from_a_saved_model_is_noticed(book, tmp_path):
    opened(read_network(book())).save(path := tmp_path / "saved.xlsx")
    workbook = openpyxl.load_workbook(path)
    del workbook["Other fits"]
    workbook.save(path)
    assert warned(solve_network(path).problems) == ["no-range"]


def test_a_what_if_on_a_released_calibration_says_that_it_has_no_range():
    upload, change = Upload("mine.xlsx", RELEASED.read_bytes()), Change("Airway 3", "door")
    assert "no-range" not in warned(result_of(Run((upload,), "network")).problems)
    problems = result_of(Run((upload,), "network", changes=(change,))).problems
    assert warned(problems).count("no-range") == 1
    with pytest.warns(VentresWarning, match="Other fits"):
        read_network(RELEASED).with_changed("Airway 3", added_resistance=None).solve()


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_calibration_gives_a_range_that_covers_the_truth(tmp_path, units):
    true = {"Level 3": 0.8, "Ramp 2": 0.012}
    survey = ladder.survey(true).loc[["Intake", "Level 2", "Level 3", "Level 5"]]
    calibrate(ladder.model(), survey, units=units).save(path := tmp_path / "fitted.xlsx")
    assert openpyxl.load_workbook(path).sheetnames[-1] == "Other fits"
    after = read_network(path).with_changed("Level 1 door", resistance="0.5 Ns2/m8").solve()
    (low, high), truth = after.airways[LIMITS].values.T, ladder.survey(true | {"Level 1 door": 0.5})
    assert ((low < truth[Q]) & (truth[Q] < high)).all()


def test_an_excess_beside_a_door_may_be_a_fall(tmp_path):
    """The survey sees only the row's sum, which is ten times the model's."""
    true = TRUE | {"Regulator": WALLS["Regulator"] + 3}
    survey = [{"Leg": n, Q: q, P: true[n] * q**2} for n, q in flows(**true).items()]
    calibrate(test_what_ifs.model(), pd.DataFrame(survey)).save(path := tmp_path / "fitted.xlsx")
    after = read_network(path).with_changed("Regulator", added_resistance=None).solve()
    low, high = limits(after, "Regulator")
    assert low < 1.02 * flows(Regulator=true["Regulator"] - 0.3)["Regulator"]
    assert high > 0.98 * flows(Regulator=WALLS["Regulator"])["Regulator"]


def test_every_part_of_a_calibrated_workbook_finds_its_row(tmp_path):
    """Parallel airways, shock losses and a regulator read back as they were fitted."""
    from ventres.api.network import model_of
    from ventres.network.ranges import present_parts

    columns = {"Parallel airways": {"Bends": 2}, "Regulator opening [m2]": {"Regulator": 3}}
    table = test_what_ifs.model(**columns, Closed={"Door": "yes"})
    calibrate(table, test_what_ifs.survey()[2:], units="us").save(path := tmp_path / "fitted.xlsx")
    read_network(path).save(tmp_path / "saved.xlsx")
    for mine in map(read_network, (path, tmp_path / "saved.xlsx")):
        fits = model_of(mine).other_fits
        assert fits.rows_in(np.array(mine.names), present_parts(mine._circuit)).min() == 0
        low, high = limits(mine.with_closed("Door", closed=False).solve(), "Door")
        assert high > 1.5 * low  # No reading tells of a door that was closed.


def test_an_edited_airway_with_a_range_of_a_third_is_a_check(book):
    """With the door open, the fit gives √(900 / 0.1) = 95 m³/s, and the other √(900 / 0.2) = 67."""
    fits = [FITS[0][:4], ("Drive", R, 0.05, 3), ("Door", ADDED, 0.9, 8 / 9), *FITS[4:]]
    report = solve_network(book([AIRWAYS[0], (*AIRWAYS[1][:4], *[None] * 3), AIRWAYS[2]], fits))
    assert warned(report.problems) == ["what-if-unsettled"]
    assert "(Door)" in str(next(p for p in report.problems if p.severity != "note"))


@pytest.mark.parametrize(("side", "codes"), [(4, []), (1, ["what-if-unsettled"])])
def test_a_wide_range_is_a_check_only_where_the_change_is_large(book, side, codes):
    """The fan's pressure is doubled. It is all lost in two parallel roads, so Q = √(p / R)."""
    airways = [
        ("Fan", "Surface", "A", 1e-6, None, 1800, "the guess"),
        ("Main", "A", "Surface", 1.5, None, None, "the guess"),
        ("Side", "A", "Surface", side, None, None, "the guess"),
    ]
    main, other = (900 / 1.5) ** 0.5, (900 / side) ** 0.5
    fits = [
        FITS[0][:4],
        ("Fan", "Fan pressure [Pa]", 900, 1),
        ("Side", R, side, 3),
        *(("Fan", Q, main + other), ("Main", Q, main), ("Side", Q, other)),
    ]
    problems = solve_network(book(airways, fits)).problems
    assert warned(problems) == codes
    assert ("side-airflow-unsettled" in [p.code for p in problems]) == (not codes)
