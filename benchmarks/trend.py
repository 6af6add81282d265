"""A trend of 500 stations by 120 dates, beside its files: python -m benchmarks.trend"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import report
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS
from ventres.reports.saving import save

TREND = JOBS["trend"]


def layouts():
    """Made-up readings, with a step at one station in five."""
    rng = np.random.default_rng(1)
    flows = rng.uniform(20, 200, (500, 1)) * (1 + 0.025 * rng.standard_normal((500, 120)))
    flows[::5, 80:] *= 0.7
    dates = pd.date_range("2017-01-01", periods=120, freq="MS")
    across = pd.DataFrame(flows.round(1), columns=[f"{date:%b %Y} (m3/s)" for date in dates])
    across.insert(0, "Station", [f"S{n}" for n in range(500)])
    across.insert(1, "Minimum airflow [m3/s]", 20)
    down = across.melt(list(across.columns[:2]), var_name="Date", value_name="Airflow [m3/s]")
    return {"months across": across, "a dated list": down.assign(Date=dates.repeat(500))}


def measure(path):
    """The seconds to compute, and the seconds to read and write."""
    start = time.perf_counter()
    inputs, read = TREND.read([path], Options()), time.perf_counter()
    outcome, computed = TREND.run(inputs), time.perf_counter()
    save(outcome, path.with_name("results.xlsx"))
    return computed - read, read - start + time.perf_counter() - computed


with tempfile.TemporaryDirectory() as folder:
    for name, frame in layouts().items():
        frame.to_excel(path := Path(folder, "readings.xlsx"), index=False)
        computing, handling = np.min([measure(path) for _ in range(2)], axis=0)
        what = f"{name}, computing over file handling"
        report(what, computing / handling, at_most=1, detail=f"{computing:.2f} s")
