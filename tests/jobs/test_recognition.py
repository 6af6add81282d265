import pytest

from ventres.jobs.common.options import Options
from ventres.jobs.registry import recognise
from ventres.sheets.books import open_book, open_bytes
from ventres.sheets.headers import Matcher

LINKS, Q, P = "Airway,From,To", "Airflow [m3/s]", "Pressure drop [Pa]"
WALL, R, FAN = (
    "Diameter [m],Length [m],k factor [kg/m3]",
    "Resistance [Ns2/m8]",
    "Fan pressure [Pa]",
)


def guess(books, asked):
    """The job's name, and whether it takes two files the other way round."""
    job, order = recognise(books, asked)
    return job.name, order[0] == 1


def book(headers, name="site.csv"):
    return open_bytes(name, f"{headers}\n{'1,' * headers.count(',')}1".encode())


@pytest.mark.parametrize(
    ("headers", "job"),
    [
        (f"Airway,{WALL},{Q}", "airways"),
        (f"{LINKS},{WALL},{Q},{P}", "airways"),  # A register with its own sums.
        (f"{LINKS},{WALL}", "network"),
        (f"{LINKS},{R},{FAN},{Q},{P}", "network"),  # A simulator's export.
        (f"{LINKS},{Q},{P}", "survey"),
        (f"{LINKS},{Q}", "survey"),
        (f"{LINKS},{WALL},{Q},{P},{FAN}", "survey"),
        (f"{LINKS},{R},{FAN},Measured airflow [m3/s]", "calibrate"),
        (f"Name,{WALL},Leakage [mm2/m2]", "ducts"),
        ("Colour,Taste", "airways"),
    ],
)
def test_by_the_headers(headers, job):
    assert guess([book(headers)], Options()) == (job, False)


def test_an_empty_column_of_a_template_counts_for_nothing(workbook):
    rows = [f"{LINKS},{R},{Q},{FAN}".split(","), ("Drive", "A", "B", 0.1, 30)]
    assert guess([open_book(workbook(rows), "")], Options())[0] == "airways"


def test_two_files_with_the_model_first():
    model, survey = book(f"{LINKS},{R},{FAN}"), book(f"{LINKS},{Q},{P}")
    assert guess([model, model], Options()) == ("compare", False)
    assert guess([model, survey], Options()) == ("calibrate", False)
    assert guess([survey, model], Options()) == ("calibrate", True)


@pytest.mark.parametrize("headers", [f"Airway,{Q}", f"Airway,{WALL},{Q}", f"{LINKS},{WALL},{Q}"])
def test_a_second_file_that_calibrate_accepts_as_a_survey_is_not_compared(headers):
    assert guess([book(f"{LINKS},{R},{FAN}"), book(headers)], Options()) == ("calibrate", False)


def test_two_networks_with_a_simulators_airflows_are_compared():
    plain, solved = book(f"{LINKS},{WALL},{FAN}"), book(f"{LINKS},{WALL},{FAN},{Q}")
    assert guess([plain, solved], Options()) == ("compare", False)


def test_the_guess_does_no_more_work_for_a_longer_sheet(monkeypatch):
    tried, match = [], Matcher.match
    monkeypatch.setattr(Matcher, "match", lambda self, text: tried.append(1) or match(self, text))
    counts = []
    for rows in (3000, 6000):
        tried.clear()
        lines = "".join(f"\nA{n},J{n},J{n + 1},0.1" for n in range(rows))
        network = open_bytes("big.csv", f"{LINKS},{R}{lines}".encode())
        assert guess([network], Options())[0] == "network"
        counts.append(len(tried))
    assert counts[0] == counts[1]
