"""DataFrames are read as the sheets that they came from would be."""

import io

import pandas as pd
import pytest

from tests.samples import BODY, DROPS, HEADERS
from ventres import calculate_airways, reduce_survey

NAMES = [header.partition(" [")[0] for header in HEADERS]
UNITS = [header.partition(" [")[2].rstrip("]") or None for header in HEADERS]
GROUPS = [None, "Section", "Section", "Section", *[None] * 7]


def drops(frame):
    return calculate_airways(frame).table["Pressure drop [Pa]"].tolist()


@pytest.mark.parametrize(
    "header",
    [
        [NAMES, UNITS],
        [NAMES, [unit and f"[{unit}]" for unit in UNITS]],
        [GROUPS, HEADERS],
        [GROUPS, NAMES, UNITS],
        [HEADERS, [None] * len(HEADERS)],
    ],
    ids=range(5),
)
def test_a_header_of_several_rows(header):
    labels = [
        [cell or f"Unnamed: {column}_level_{level}" for column, cell in enumerate(row)]
        for level, row in enumerate(header)
    ]
    assert drops(pd.DataFrame(BODY, columns=pd.MultiIndex.from_arrays(labels))) == DROPS


@pytest.mark.usefixtures("quiet")
def test_a_group_lends_its_unit_to_its_own_columns_and_rows_keep_their_numbers():
    text = (
        ",Dimensions (ft),Dimensions (ft),,,\n"
        "Airway,Width,Height,Length [m],k factor [kg/m3],Airflow [m3/s]\n"
        "A,10,10,100,0.01,10\nB,10,ten,100,0.01,10\n"
    )
    report = calculate_airways(pd.read_csv(io.StringIO(text), header=[0, 1]))
    side = 3.048
    expected = 0.01 * 4 * side * 100 / side**6 * 10**2  # Atkinson: k O L Q² / A³
    assert report.table["Pressure drop [Pa]"][0] == pytest.approx(expected)
    assert [p.cells for p in report.problems if p.severity == "error"] == ["C4"]


def test_a_level_of_numbers_is_not_a_row(quiet):
    labels = [(header, "") for header in HEADERS] + [("Year", 2025), ("Year", 2026)]
    frame = pd.DataFrame([[*row, 1, 2] for row in BODY], columns=pd.MultiIndex.from_tuples(labels))
    assert drops(frame) == DROPS


def test_an_index_level_may_also_be_a_column():
    frame = pd.DataFrame(BODY, columns=HEADERS).set_index("Airway", drop=False)
    assert drops(frame.set_index("Length [m]", append=True)) == DROPS


@pytest.mark.usefixtures("quiet")
def test_times_keep_their_zones():
    """The base logs in UTC. It rises by 60 Pa between the two readings, and is level otherwise."""

    def times(*clocks, zone):
        return pd.to_datetime([f"2026-03-04 {clock}{zone}" for clock in clocks])

    def drop(zone, *clocks):
        stations = {"Station": ["A", "B"], "Time": times(*clocks, zone=zone)}
        stations |= {"Elevation [m]": 0, "Pressure [kPa]": [100, 99.7], "Dry bulb [C]": 20}
        base = {"Time": times("06:00", "07:00", "08:00", "12:00", zone="Z")}
        base |= {"Pressure [kPa]": [100, 100, 100.06, 100.06]}
        legs = {"Leg": ["L"], "From": "A", "To": "B", "Airflow [m3/s]": 50}
        tables = {"Legs": legs, "Stations": stations, "Base": base}
        report = reduce_survey({name: pd.DataFrame(table) for name, table in tables.items()})
        return report.table["Pressure drop [Pa]"][0]

    # 300 + 60 Pa. The correction is scaled by a ratio of pressures, which is within 0.4 % of 1.
    assert drop("+02:00", "09:00", "10:00") == pytest.approx(360, abs=0.004 * 60)
