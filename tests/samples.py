"""A small made-up sheet that many tests write in other ways."""

import pytest

HEADERS = [
    "Airway", "Diameter [m]", "Width [m]", "Height [m]", "Length [m]", "Roughness [mm]",
    "k factor [kg/m3]", "Shock factor", "Airflow [m3/s]", "Dry bulb [degC]", "Density [kg/m3]",
]  # fmt: skip
SHAFT = ["Main shaft", 5, None, None, 400, 5, None, None, 150, 20, 1.2]
HAULAGE = ["Haulage", None, 4, 3, 450, None, 0.012, 0.75, 60, 20, 1.1]
GALLERY = ["Galería 3", None, 5.5, 4.5, 1200, 150, None, None, 82.5, 25, 1.15]
BODY = [SHAFT, HAULAGE, GALLERY]
CLEAN = [HEADERS, *BODY]
DRIFT = ["Airway", "Width (m)", "Height (m)", "Length (m)", "k (kg/m3)", "Q (m3/s)"]
ROW = ["A", 4, 3, 450, 0.012, 60]  # 157.5 Pa, by hand.
# Worked out independently: the first and last by iterating Colebrook, the second by hand.
PASCALS = [55.348, 154.6875, 88.968]
DROPS = pytest.approx(PASCALS, abs=5e-4)


def changed(row, **cells):
    """A row with other cells, each named by the first word of its header."""
    words = [header.split()[0].lower() for header in HEADERS]
    assert set(cells) <= set(words)
    return [cells.get(word, cell) for word, cell in zip(words, row, strict=True)]


def as_text(rows, delimiter=",", mark="."):
    def shown(cell):
        return (
            "" if cell is None else cell if isinstance(cell, str) else str(cell).replace(".", mark)
        )

    return "".join(delimiter.join(map(shown, row)) + "\r\n" for row in rows)


# Headers that have no units.
NAMES = ["AIRWAY", "DIA.", "WIDTH", "HEIGHT", "LENGTH", "ROUGHNESS", "K-FACTOR", "SHOCK FACTOR"]
NAMES += ["QUANTITY", "DB TEMP", "DENSITY"]
