"""How well a calibration predicts a real mine's hidden airflows: python -m tools.real_calibration

The mine's airflows are shuffled. Each fifth is hidden in turn, and predicted from the rest.
"""

import time
import warnings

import numpy as np
import pandas as pd

import ventres
from tests.oracles import DATA

MEASURED = "Measured airflow [m3/s]"
READING_ERROR = 0.05  # 95 % of readings are within this part of the truth.


def scores(seed, folds=5):
    """The hidden airflows' error, coverage and half-width, and the share of readings left out."""
    mine = pd.read_csv(DATA / "networks" / "TKY" / "model_and_readings.csv", encoding="utf-8")
    read = np.random.default_rng(seed).permutation(np.flatnonzero(mine[MEASURED].notna()))
    predicted, width = np.full((2, len(mine)), np.nan)
    left_out, started = [], time.process_time()
    for hidden in np.array_split(read, folds):
        shown = mine.assign(**{MEASURED: mine[MEASURED].mask(mine.index.isin(hidden))})
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ventres.VentresWarning)
            report = ventres.calibrate(shown, settings={"Openings": "auto"})
        predicted[hidden] = report.table["Airflow [m3/s]"][hidden]
        width[hidden] = report.table["Airflow uncertainty [m3/s]"][hidden]
        left_out.append((report["Readings"]["Fitted"] == "no").mean())
    true, width = mine[MEASURED].to_numpy()[read], width[read]
    miss = np.abs(predicted[read] - true)
    return {
        "error": miss.sum() / np.abs(true).sum(),
        "covered": (miss <= np.hypot(width, READING_ERROR * true)).mean(),
        "half-width": width.sum() / np.abs(true).sum(),
        "left out": np.mean(left_out),
        "seconds": (time.process_time() - started) / folds,
    }


if __name__ == "__main__":
    table = pd.DataFrame(map(scores, range(3)))
    print(table.round(3), table.mean().round(3), sep="\n")
