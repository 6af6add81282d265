"""10,000 ducts with fans, computed against read and written: python -m benchmarks.ducts"""

import tempfile
from pathlib import Path

import openpyxl

from benchmarks.measure import best_times, report
from ventres.ducts.calculation import calculate_ducts
from ventres.jobs.common.options import Options
from ventres.jobs.common.work import prepare
from ventres.jobs.ducts.read import fan_models
from ventres.jobs.registry import JOBS
from ventres.reports.saving import save

COUNT, FANS = 10_000, 10


def write(path):
    """Every duct asks the most: a fan with its power, and a face airflow, so a longest duct too."""
    book = openpyxl.Workbook(write_only=True)
    sheet, fans = book.create_sheet("Ducts"), book.create_sheet("Fans")
    sheet.append(["Duct", "Diameter [m]", "Length [m]", "k factor [kg/m3]", "Leakage [mm2/m2]",
                  "System", "Face airflow [m3/s]", "Fan"])  # fmt: skip
    for i in range(COUNT):
        system = "forcing" if i % 3 else "exhausting"
        sheet.append([f"D{i}", 1.2, 300 + i / 20, 0.003, 5 + i % 41, system, 15, f"F{i % FANS}"])
    fans.append(["Fan", "Airflow [m3/s]", "Pressure [Pa]", "Efficiency [%]"])
    for fan in range(FANS):
        for airflow, pressure in ((10, 4800), (15, 5200), (25, 4000), (35, 1000)):
            fans.append([f"F{fan}", airflow, pressure * (0.8 + fan / 25), 75])
    book.save(path)


def main():
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "ducts.xlsx"))

        def read():
            work = prepare(*JOBS["ducts"].read([path], Options()), [fan_models])
            return work.main.rows, work.result_of(fan_models), work.law

        rows, models, law = read()
        outcome = JOBS["ducts"].run(JOBS["ducts"].read([path], Options()))
        assert outcome.complete
        computing, reading, writing = best_times(
            lambda: calculate_ducts(rows.scratch(), models, law),
            read,
            lambda: save(outcome, Path(folder, "results.xlsx")),
            repeats=3,
        )
    report(
        f"Time to compute {COUNT:,} ducts, over that to read and write their workbook",
        computing / (reading + writing),
        at_most=1,
        detail=f"{computing:.2f} s, against {reading:.2f} s and {writing:.2f} s",
    )


if __name__ == "__main__":
    main()
