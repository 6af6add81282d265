"""Made-up mines of any size."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path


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


def deepened(airways):
    """With made-up junctions: 40 m lower, and warmer, for each step from the surface."""
    ends = pd.concat([airways["From"], airways["To"]])
    number, names = pd.factorize(ends)
    links = coo_array((np.ones(len(airways)), number.reshape(2, -1)), (len(names),) * 2)
    steps = shortest_path(links, directed=False, indices=names.get_loc("Surface"), unweighted=True)
    dry = 12 + 0.5 * steps + np.random.default_rng(1).uniform(0, 3, len(names))
    columns = {"Elevation [m]": 1200 - 40 * steps, "Dry bulb [C]": dry, "Wet bulb [C]": dry - 4}
    return {"Airways": airways, "Junctions": pd.DataFrame({"Junction": names} | columns)}
