"""Of dated readings, the latest count. The mine is made up, and its flows follow from p = R Q²."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from ventres import VentresError, calibrate

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:The input has")]
Q, P, FAN, R = "Airflow [m3/s]", "Pressure drop [Pa]", "Fan pressure [Pa]", "Resistance [Ns2/m8]"
SEP, DEC = date(2026, 9, 14), date(2026, 12, 14)
ENDS = {
    "In": ("Surface", "A"),
    "North": ("A", "B"),
    "South": ("A", "B"),
    "Out": ("B", "Surface"),
}
MODEL = pd.DataFrame(
    [(name, *ends) for name, ends in ENDS.items()], columns=["Airway", "From", "To"]
).assign(**{R: [0.04, 0.16, 0.16, 0.02], FAN: [None, None, None, 1000]})


def legs(*rows):
    """Each row is a name, a date, an airflow, and perhaps a drop and a fan's pressure."""
    full = [(row[0], *ENDS[row[0]], *row[1:], *[None] * (5 - len(row))) for row in rows]
    return pd.DataFrame(full, columns=["Leg", "From", "To", "Date", Q, P, FAN])


def survey(day, north=0.16):
    parallel = (north**-0.5 + 0.16**-0.5) ** -2
    q = (1000 / (0.06 + parallel)) ** 0.5
    p = parallel * q**2
    return legs(
        ("In", day, q, 0.04 * q**2),
        ("North", day, (p / north) ** 0.5, p),
        ("South", day, (p / 0.16) ** 0.5, p),
        ("Out", day, q, 0.02 * q**2, 1000),
    )


def joined(*tables):
    return pd.concat(tables, ignore_index=True)


def codes(report):
    return {problem.code for problem in report.problems}


def readings(report):
    table = report["Readings"]
    return sorted(zip(table["Airway"], table["Quantity"], table["Measured"].round(6), strict=True))


def flows(report):
    return [value for _, quantity, value in readings(report) if quantity == "Airflow"]


@pytest.mark.parametrize("model", [[MODEL], []])
@pytest.mark.parametrize("order", [1, -1])
def test_two_surveys_give_the_fit_of_the_later_one(model, order):
    both = calibrate(*model, joined(*[survey(SEP), survey(DEC, north=0.4)][::order]))
    later = calibrate(*model, survey(DEC, north=0.4))
    assert readings(both) == readings(later)
    assert both.table[R].tolist() == pytest.approx(later.table[R].tolist())
    assert codes(both) == codes(later) | {"latest-readings"}


@pytest.mark.parametrize("model", [[MODEL], []])
@pytest.mark.parametrize("name", ["In", None])
def test_a_leg_read_again_from_its_other_end_is_the_same_airway(model, name):
    back = pd.DataFrame([{"Leg": name, "From": "A", "To": "Surface", "Date": DEC, Q: -99}])
    report = calibrate(*model, joined(survey(SEP), back))
    assert len(report.table) == 4
    assert flows(report) == [99, 50, 100, 50]
    assert "several-dates" in codes(report)


@pytest.mark.parametrize("model", [[MODEL], []])
def test_readings_of_the_same_day_are_repeats(model):
    report = calibrate(*model, joined(survey(DEC), legs(("North", DEC, 51), ("North", SEP, 70))))
    assert len(report.table) == 4
    assert flows(report) == [100, 50, 51, 100, 50]
    assert ("parallel-or-repeated" in codes(report)) == (not model)


@pytest.mark.parametrize(
    ("earlier", "airflow", "kept"),
    [
        ((SEP, 50, 400), 30, False),
        ((SEP, 50, 400), 51, True),  # Within the airflow's accuracy of 5 %.
        ((SEP, None, 400), 50, False),
        ((date(2026, 12, 12), None, 400), 50, True),
        ((date(2026, 12, 12), 50, 400), 30, False),
    ],
)
def test_an_older_drop_counts_only_if_its_airway_is_unchanged(earlier, airflow, kept):
    report = calibrate(MODEL, legs(("North", *earlier), ("North", DEC, airflow)))
    drop = [("North", "Pressure drop", 400)] * kept
    assert readings(report) == [("North", "Airflow", airflow), *drop]
    assert ("outdated-reading" in codes(report)) != kept


def test_an_older_survey_still_describes_the_airways_and_the_fan():
    later = survey(DEC, north=0.4)[["Leg", "Date", Q]]
    report = calibrate(joined(survey(SEP), later))
    assert report.table["Former resistance [Ns2/m8]"].tolist() == pytest.approx(MODEL[R].tolist())
    assert sorted(flows(report)) == pytest.approx(sorted(later[Q]))
    assert ("North", "Pressure drop", 400) not in readings(report)


@pytest.mark.parametrize("model", [[MODEL], []])
@pytest.mark.parametrize("days", [["2026-03-02", "2026-03-04"], ["2/3/2026", "4/3/2026"]])
def test_a_survey_of_three_days_is_one_survey(model, days):
    dated = calibrate(*model, survey(DEC).assign(Date=days * 2))
    undated = calibrate(*model, survey(DEC).drop(columns="Date"))
    assert (readings(dated), codes(dated)) == (readings(undated), codes(undated))


def test_a_date_above_a_block_of_rows_is_for_them_all():
    table = joined(survey(SEP), survey(DEC, north=0.4))
    report = calibrate(MODEL, table.assign(Date=table["Date"].mask(table["Date"].duplicated())))
    assert readings(report) == readings(calibrate(MODEL, table))
    assert "date-from-above" in codes(report)


def test_an_undated_reading_counts_only_where_no_dated_one_does():
    rows = ("In", None, 100), ("North", None, 70), ("North", DEC, 50), ("North", SEP, 60)
    report = calibrate(MODEL, legs(*rows))
    assert flows(report) == [100, 50]
    assert "undated-reading" in codes(report)


@pytest.mark.parametrize("days", [("3/4/2026", "4/3/2026"), ("2026-03-04", "last week")])
def test_an_unclear_date_of_an_airway_read_twice_stops_the_run(days):
    table = legs(("North", days[0], 50), ("North", days[1], 51))
    with pytest.raises(VentresError) as error:
        calibrate(MODEL, table)
    assert error.value.problems[0].code == "unclear-date"
    assert flows(calibrate(MODEL, table, columns={"Date": "ignore"})) == [50, 51]


@pytest.mark.parametrize("model", [[MODEL], []])
def test_a_fault_in_a_replaced_row_does_not_matter(model):
    report = calibrate(*model, joined(legs(("North", SEP, "broken")), survey(DEC)))
    assert not [problem for problem in report.problems if problem.severity == "error"]


def test_a_faulty_latest_row_does_not_bring_back_an_old_reading():
    report = calibrate(MODEL, legs(("In", DEC, 100), ("North", SEP, 70), ("North", DEC, "broken")))
    assert flows(report) == [100]


def test_unnamed_legs_of_one_day_stay_parallel_with_a_warning():
    report = calibrate(joined(survey(SEP), survey(DEC, north=0.4)).drop(columns="Leg"))
    assert np.abs(report.table[Q]).tolist() == pytest.approx(survey(DEC, 0.4)[Q].tolist(), rel=1e-3)
    assert "parallel-or-repeated" in codes(report)


def test_a_renamed_leg_gets_a_warning():
    later = survey(DEC).replace({"In": "Intake"})
    assert "parallel-or-repeated" in codes(calibrate(joined(survey(SEP), later)))


def with_a_fall(north, *old):
    """North is a drive and then a regulator of 0.12. Only September's survey read the regulator."""
    model = joined(MODEL, MODEL[1:2].assign(Airway="Regulator", From="M", **{R: 0.12}))
    model.loc[1, ["To", R]] = "M", 0.04
    later = survey(DEC, north)
    later.loc[1, P] = None
    table = joined(survey(SEP)[["Leg", "Date", Q]], later).drop(columns=["From", "To"])
    row = pd.DataFrame([("Regulator", SEP, *old)], columns=["Leg", "Date", Q, P])
    return calibrate(model, joined(table, row)), calibrate(model, table)


@pytest.mark.parametrize("airflow", [50, None])
def test_an_old_drop_is_left_out_if_a_fall_nearby_has_changed_its_airflow(airflow):
    report, without = with_a_fall(1.0, airflow, 0.12 * 50**2)
    assert readings(report) == readings(without)
    assert report.table[R].tolist() == pytest.approx(without.table[R].tolist())
    assert codes(report) == codes(without) | {"outdated-reading"}


@pytest.mark.parametrize("airflow", [50, None])
def test_an_old_drop_counts_in_a_mine_that_has_not_changed(airflow):
    report, _ = with_a_fall(0.16, airflow, 0.12 * 50**2)
    assert ("Regulator", "Pressure drop", 300) in readings(report)
    assert codes(report) & {"outdated-reading", "several-dates"} == {"several-dates"}
