"""A level mine of standard air, worked by hand.

100 m³/s enters and splits 60 to 40. The drops round the main loop are 100 + 50 + 150 + 300 + 200 =
800 Pa, which the fan supplies. The door takes the 200 Pa of the two drifts beside it.
"""

import pandas as pd

HEADERS = ["Leg", "From", "To", "Airflow [m3/s]", "Pressure drop [Pa]", "Fan pressure [Pa]"]
LEGS = [
    ("Intake", "In", "A", 100, 100, None),
    ("North", "A", "B", 60, 50, None),
    ("Stope", "B", "C", 60, 150, None),
    ("Bypass", "A", "C", 40, 200, None),
    ("Return", "C", "D", 100, 300, None),
    ("Raise", "D", "E", 100, 200, None),
    ("Main fan", "E", "Out", 100, None, 800),
]
NAMED = {"Openings": "In; Out"}
# p = 1,800 - 10 Q passes through the measured duty.
CURVE = pd.DataFrame({"Fan": "F1", "Airflow [m3/s]": [50, 150], "Pressure [Pa]": [1300, 300]})


def legs(*, surface=False, **drops):
    """The Legs table, with other drops for some legs by name."""
    table = pd.DataFrame(LEGS, columns=HEADERS)
    for name, drop in drops.items():
        table.loc[table["Leg"] == name, "Pressure drop [Pa]"] = drop
    return table.replace({"In": "Surface", "Out": "Surface"}) if surface else table


def frame(headers, *rows):
    return pd.DataFrame(rows, columns=headers.split("|"))


def said(report, severity):
    return " ".join(p.message for p in report.problems if p.severity == severity)


def coded(report, code):
    """The messages of the problems that have this code."""
    return " ".join(p.message for p in report.problems if p.code == code)


def codes(report, severity):
    return [p.code for p in report.problems if p.severity == severity]


def cells(table):
    """A DataFrame as the rows of a sheet."""
    return [list(table), *table.astype(object).where(table.notna(), None).values.tolist()]
