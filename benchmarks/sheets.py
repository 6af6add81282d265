"""The whole `ventres airways` command beside a user's own script: python -m benchmarks.sheets"""

import compileall
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

import ventres
from benchmarks.measure import report, run_python

HEADERS = (
    "Airway", "Diameter [m]", "Width [m]", "Height [m]", "Length [m]", "Roughness [mm]",
    "k factor [kg/m3]", "Shock factor", "Airflow [m3/s]", "Dry bulb [degC]", "Density [kg/m3]",
)  # fmt: skip
SCRIPT = Path(__file__).with_name("users_script.py")


def write_airways(path, count, stray=None):
    low, high = (3, 3, 3, 50, 1, 0.004, 0, 10, 5, 1.0), (7, 6, 5, 2000, 200, 0.02, 2, 120, 35, 1.3)
    values = np.random.default_rng(1).uniform(low, high, (count, 10)).round(4).tolist()
    with xlsxwriter.Workbook(path, {"constant_memory": count > 200_000}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADERS)
        for row, cells in enumerate(values, 1):
            for blank in (1, 2, 5) if row % 2 else (0, 4):
                cells[blank] = None
            sheet.write_row(row, 0, [f"Airway {row}", *cells])
        if stray:
            sheet.write(stray, "x")
    return path


def write_drifts(path, count):
    """A sheet of only 8 columns, with no roughness, which the script reads and solves sooner."""
    kept = [0, 2, 3, 4, 6, 8, 9, 10]
    low, high = (3, 3, 50, 0.004, 10, 5, 1.0), (6, 5, 2000, 0.02, 120, 35, 1.3)
    values = np.random.default_rng(1).uniform(low, high, (count, 7)).round(4).tolist()
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [HEADERS[index] for index in kept])
        for row, cells in enumerate(values, 1):
            sheet.write_row(row, 0, [f"Airway {row}", *cells])
    return path


def ours(path, expect=0):
    return run_python(
        "-m", "ventres", "airways", path, "-o", path.with_name("ours.xlsx"), expect=expect
    )


def side_by_side(path, repeats):
    peer = path.with_name("peer.xlsx")
    runs = [(ours(path), run_python(SCRIPT, path, peer)) for _ in range(repeats)]
    mine, theirs = (
        pd.read_excel(p, engine="calamine") for p in (peer.with_name("ours.xlsx"), peer)
    )
    assert mine.shape == theirs.shape
    np.testing.assert_allclose(mine["Pressure drop [Pa]"], theirs["Pressure drop [Pa]"], rtol=1e-9)
    return min(run[0] for run in runs), min(run[1] for run in runs)


compileall.compile_dir(Path(ventres.__file__).parent, quiet=1)  # As pip does when it installs.
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    small, peer = side_by_side(write_airways(folder / "100.xlsx", 100), 5)
    report(
        "100 rows, speed over the script",
        peer[0] / small[0],
        at_least=1,
        detail=f"{small[0]:.2f} s",
    )
    for what, write in (("8 columns", write_drifts), ("11 columns", write_airways)):
        usual, peer = side_by_side(write(folder / "20k.xlsx", 20_000), 3)
        detail = f"{usual[0]:.1f} s, {usual[1] / 1e6:.0f} MB"
        report(
            f"20,000 rows of {what}, speed over it", peer[0] / usual[0], at_least=4, detail=detail
        )
    large = ours(write_airways(folder / "200k.xlsx", 200_000))
    report("200,000 rows, time over 20,000", large[0] / usual[0], at_most=11)
    report("... memory", large[1] / usual[1], at_most=11, detail=f"{large[1] / 1e6:.0f} MB")
    for what, path, status in (
        ("A stray cell at XFD1048576", write_airways(folder / "stray.xlsx", 3, "XFD1048576"), 0),
        ("Refusing 520,000 rows", write_airways(folder / "520k.xlsx", 520_000), 2),
    ):
        seconds, peak = ours(path, status)
        report(f"{what}, MB", peak / 1e6, at_most=1000, detail=f"{seconds:.1f} s")
