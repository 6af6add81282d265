"""10,000 ducts with fans, computed against read and written: python -m benchmarks.ducts"""

import tempfile
from pathlib import Path
from time import perf_counter
from unittest.mock import patch

import openpyxl

from ventres.jobs import ducts
from ventres.jobs.job import Job
from ventres.jobs.options import Options


def write(path):
    book = openpyxl.Workbook(write_only=True)
    sheet, fans = book.create_sheet("Ducts"), book.create_sheet("Fans")
    sheet.append(["Duct", "Diameter [m]", "Length [m]", "k factor [kg/m3]", "Leakage [mm2/m2]",
                  "Face airflow [m3/s]", "Fan"])  # fmt: skip
    for i in range(10_000):
        sheet.append([f"D{i}", 1.2, 300 + i / 20, 0.003, 5 + i % 40, 15, "Aux"])
    fans.append(["Fan", "Airflow [m3/s]", "Pressure [Pa]"])
    for point in ((15, 5200), (25, 4000), (35, 1000)):
        fans.append(["Aux", *point])
    book.save(path)


def main():
    import scipy.optimize  # noqa: F401 (Imports are not timed.)

    calculate, spent = ducts.calculate_ducts, []

    def timed(*arguments):
        start = perf_counter()
        results = calculate(*arguments)
        spent.append(perf_counter() - start)
        return results

    with tempfile.TemporaryDirectory() as folder, patch.object(ducts, "calculate_ducts", timed):
        write(path := Path(folder, "ducts.xlsx"))
        start = perf_counter()
        ducts.run(Job(path, ducts.SPECS, Options())).save(Path(folder, "results.xlsx"), None)
        print(f"Computed in {spent[0]:.2f} s; the rest, {perf_counter() - start - spent[0]:.2f} s")


if __name__ == "__main__":
    main()
