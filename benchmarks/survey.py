"""Reducing a survey, beside reading and writing its workbook: python -m benchmarks.survey"""

import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import ventres
from benchmarks.measure import allocated, report
from benchmarks.mines import grid
from ventres.jobs.common.job import Job
from ventres.jobs.common.options import Options
from ventres.jobs.survey import results as survey_results
from ventres.jobs.survey import run as survey

warnings.simplefilter("ignore", ventres.VentresWarning)


def write_survey(path, count):
    mine = grid(count)
    solved = ventres.solve_network(mine).table
    noise = 1 + 0.02 * np.random.default_rng(2).standard_normal(len(mine))
    legs = mine.drop(columns="Resistance [Ns2/m8]").rename(columns={"Airway": "Leg"})
    legs["Airflow [m3/s]"] = solved["Airflow [m3/s]"] * noise
    legs["Pressure drop [Pa]"] = solved["Pressure drop [Pa]"]
    legs["Area [m2]"], legs["Perimeter [m]"], legs["Length [m]"] = 12, 14, 800
    legs["Start pressure [kPa]"], legs["Dry bulb [degC]"], legs["Wet bulb [degC]"] = 101, 20, 15
    legs.to_excel(path, index=False)
    return path


def reduction(job, tables):
    """Everything that is not file handling, the wording of the results included."""
    return survey_results.lay_out(job, *survey.reduce_tables(job, tables))


def measure(path):
    """The seconds to reduce, the seconds to read and write, and the bytes to reduce."""
    runs = []
    for _ in range(4):
        start = time.perf_counter()
        job = Job(path, survey.SPECS, Options())
        tables, read = job.read_all(), time.perf_counter()
        outcome, reduced = reduction(job, tables), time.perf_counter()
        outcome.save(path.with_name("results.xlsx"))
        runs.append((reduced - read, read - start + time.perf_counter() - reduced))
    job = Job(path, survey.SPECS, Options())
    tables = job.read_all()
    return (*np.min(runs, axis=0), allocated(lambda: reduction(job, tables)))


with tempfile.TemporaryDirectory() as name:
    small = measure(write_survey(Path(name, "small.xlsx"), 1000))
    large = measure(write_survey(Path(name, "large.xlsx"), 10_000))
report(
    "1,000 legs, reducing over file handling",
    small[0] / small[1],
    at_most=1,
    detail=f"{small[0] * 1e3:.0f} ms",
)
report("10,000 legs, time over 1,000", large[0] / small[0], at_most=15)
report("10,000 legs, memory over 1,000", large[2] / small[2], at_most=15)
