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


def spiral(levels=8, drives=3, steps=24):
    """A spiral decline mine. Each level has drives from the ramp to an exhaust raise.

    `steps` is the number of segments in one turn of the ramp, which falls one level.
    """
    places, airways, paths = {}, [], []

    def add(name, kind, start, end, points, resistance, **more):
        points = np.array(points, dtype=float) + np.array([500_000, 7_000_000, 0])
        places.setdefault(start, points[0]), places.setdefault(end, points[-1])
        length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
        row = {"Airway": name, "From": start, "To": end, "Airway type": kind, "Length [m]": length}
        airways.append(row | {"Resistance [Ns2/m8]": resistance} | more)
        paths.extend((name, *point) for point in points[1:-1])

    turn = np.linspace(0, 1, steps + 1)
    add("Portal drive", "Decline", "Portal", "R0", [(-260, -45, 420), (0, -45, 390)], 0.01)
    for level in range(1, levels + 1):
        z, east = 390 - 45 * level, 380 + 8 * level
        x, y = 62 * np.sin(2 * np.pi * turn), -45 * np.cos(2 * np.pi * turn)
        ramp = np.c_[x, y, z + 45 * (1 - turn)]
        add(f"Decline {level}", "Decline", f"R{level - 1}", f"R{level}", ramp, 0.006)
        access = [(0, -45, z), (70, -75, z), (130, -60, z)]
        add(f"{z} access", "Level", f"R{level}", f"A{level}", access, 0.02)
        for drive in range(drives):
            y = -60 + 150 * (drive / max(drives - 1, 1) - 0.5) * np.sin(np.pi * turn) ** 0.5
            line = np.c_[130 + (east - 130) * turn, y, np.full(turn.size, z)]
            door = {"Added resistance [Ns2/m8]": 6} if level < 3 and drive == 0 else {}
            add(f"{z} drive {drive + 1}", "Ore drive", f"A{level}", f"E{level}", line, 5, **door)
        top = (east - 8, -60, z + 45) if level > 1 else (east, -60, 430)
        above, fan = (f"E{level - 1}", {}) if level > 1 else ("Collar", {"Fan pressure [Pa]": 900})
        add(f"Raise {level}", "Raise", f"E{level}", above, [(east, -60, z), top], 0.003, **fan)
    headers = ["X [m]", "Y [m]", "Elevation [m]"]
    junctions = pd.DataFrame(places.values(), columns=headers).assign(Junction=list(places))
    junctions["Opening"] = np.where(junctions["Junction"].isin(["Portal", "Collar"]), "yes", "no")
    return {
        "Airways": pd.DataFrame(airways),
        "Junctions": junctions,
        "Airway types": pd.DataFrame(
            {"Name": ["Decline", "Level", "Ore drive", "Raise"], "Width [m]": 5, "Height [m]": 5}
        ),
        "Paths": pd.DataFrame(paths, columns=["Airway", *headers]),
    }


def stacked(airways, levels=6):
    """A `grid` folded into levels, one below another, with 40 m between its junctions."""
    table = grid(airways)
    side = round((airways / 2) ** 0.5) + 1
    row, column = np.divmod(np.arange(side**2), side)
    level, across = np.divmod(row, -(-side // levels))
    north = np.where(level % 2, across.max() - across, across)
    places = {"X [m]": 40 * column, "Y [m]": 40 * north, "Elevation [m]": -150 * level}
    names = np.arange(side**2).astype(str)
    return {"Airways": table, "Junctions": pd.DataFrame({"Junction": names} | places)}
