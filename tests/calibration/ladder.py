"""A made-up mine of five levels, and its flows by a general root finder."""

import numpy as np
import pandas as pd
from scipy.optimize import fsolve

R, Q, P = "Resistance [Ns2/m8]", "Airflow [m3/s]", "Pressure drop [Pa]"
FAN = 2000
AIRWAYS = {"Intake": ("Surface", "I1", 0.01), "Exhaust": ("R1", "Surface", 0.012)}
AIRWAYS |= {f"Ramp {n}": (f"I{n}", f"I{n + 1}", 0.008) for n in range(1, 5)}
AIRWAYS |= {f"Raise {n}": (f"R{n + 1}", f"R{n}", 0.01) for n in range(1, 5)}
AIRWAYS |= {f"Level {n}": (f"I{n}", f"R{n}", 1.5 / n) for n in range(2, 6)}
AIRWAYS |= {"Level 1 door": ("I1", "R1", 20)}


def model(**columns):
    table = pd.DataFrame([(n, *a) for n, a in AIRWAYS.items()], columns=["Airway", "From", "To", R])
    table.loc[1, "Fan pressure [Pa]"] = FAN
    return table.assign(**{header: table["Airway"].map(cells) for header, cells in columns.items()})


def survey(changes=None, extra=None):
    """The true flow and drop in every airway, with some resistances changed or airways added."""
    airways = {n: (a, b, (changes or {}).get(n, r)) for n, (a, b, r) in AIRWAYS.items()}
    starts, ends, resistance = map(np.array, zip(*(airways | (extra or {})).values(), strict=True))
    inner = np.array(sorted(set(starts) - {"Surface"}))
    incidence = (starts[:, None] == inner) * 1.0 - (ends[:, None] == inner)
    drive = FAN * (np.arange(starts.size) == 1)

    def misfits(unknowns):
        flow, pressure = np.split(unknowns, [starts.size])
        return np.r_[resistance * flow * abs(flow) - incidence @ pressure - drive, flow @ incidence]

    guess = np.r_[np.full(starts.size, 30.0), np.zeros(inner.size)]
    found = fsolve(misfits, guess, xtol=1e-12)
    assert np.abs(misfits(found)).max() < 1e-6
    flow = found[: starts.size]
    table = {"Leg": [*airways, *(extra or {})], "From": starts, "To": ends}
    table = pd.DataFrame(table | {Q: flow, P: resistance * flow * abs(flow)})
    return table[: len(AIRWAYS)].set_index("Leg", drop=False)
