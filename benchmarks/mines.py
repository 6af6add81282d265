"""Made-up mines of any size."""

import numpy as np
import pandas as pd


def grid(airways):
    """A square grid of about this many airways, with the surface at two opposite corners."""
    side = round((airways / 2) ** 0.5) + 1
    number = np.arange(side**2).reshape(side, side)
    start = np.r_[number[:, :-1].ravel(), number[:-1].ravel()].astype(str).tolist()
    end = np.r_[number[:, 1:].ravel(), number[1:].ravel()].astype(str).tolist()
    table = pd.DataFrame({"From": [*start, "Surface", end[-1]], "To": [*end, "0", "Surface"]})
    table.insert(0, "Airway", [f"A{row}" for row in range(len(table))])
    table["Resistance [Ns2/m8]"] = 10 ** np.random.default_rng(1).uniform(-2, 0, len(table))
    table.loc[len(table) - 2 :, "Resistance [Ns2/m8]"] = 0.01
    table.loc[len(table) - 1, "Fan pressure [Pa]"] = 2000
    return table
