"""What a calibration found, as problems with their places in the files."""

import numpy as np

from ventres.calibration.calibrated import Calibrated
from ventres.calibration.matching import MatchedReadings
from ventres.calibration.messages import general_messages, reading_messages, record_changes
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.work import Work
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem

_CELLS = (  # The columns that a reading may have been typed in, by its `Quantity`.
    ("measured_airflow", "airflow", "velocity", "mass_flow"),
    ("measured_drop", "pressure_drop"),
    ("fan_pressure",),
)


def report(
    work: Work, rows: Rows, source: InputTable, taken: MatchedReadings, fitted: Calibrated
) -> list[str]:
    """Record the problems, and return the warning on each reading.

    `rows` are the model's airways, and `source` is the table of the readings.
    """
    messages = reading_messages(rows, taken, fitted)
    for index in np.argsort(-np.abs(fitted.screened.score)).tolist():
        if message := messages[index]:
            line = int(taken.line[index])
            place = source.place(_CELLS[taken.readings.quantity[index]], line)
            source.remarks.append(
                Problem(
                    Level.DOUBT,
                    "doubtful-reading",
                    message,
                    source.sheet,
                    place,
                    source.names[line],
                )
            )
    record_changes(rows, fitted)
    for level, code, message in general_messages(rows, fitted):
        work.report(Problem(level, code, message, work.book.name))
    return messages
