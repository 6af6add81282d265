"""Reducing a survey, beside reading and writing its workbook: python -m benchmarks.survey"""

import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import ventres
from benchmarks.measure import allocated, report
from benchmarks.mines import grid
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS
from ventres.reports.saving import save

warnings.simplefilter("ignore", ventres.VentresWarning)

SURVEY = JOBS["survey"]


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


def measure(path):
    """The seconds to reduce, the seconds to read and write, and the bytes to reduce."""
    runs = []
    for _ in range(4):
        start = time.perf_counter()
        inputs, read = SURVEY.read([path], Options()), time.perf_counter()
        outcome, reduced = SURVEY.run(inputs), time.perf_counter()
        save(outcome, path.with_name("results.xlsx"))
        runs.append((reduced - read, read - start + time.perf_counter() - reduced))
    return (*np.min(runs, axis=0), allocated(lambda: SURVEY.run(inputs)))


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
