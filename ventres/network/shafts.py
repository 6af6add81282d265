"""Compare the solved direction of the air with what the user calls each shaft."""

import re

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats
from ventres.inputs.rows import Rows
from ventres.network.layout import Layout

_CAST = re.compile(r"(up|down)[ _-]?cast", re.IGNORECASE)
_STEEP = 50.0  # m. A drive that is only named after a shaft seldom rises or falls further.
_MAIN_SHARE = 0.2  # Of the largest airflow. Less may be a leak at the shaft's collar.


def check_shafts(rows: Rows, layout: Layout, rise: Floats, airflow: Floats) -> None:
    """Warn where air goes down an airway that is called an upcast, or up a downcast.

    Air that enters from the surface counts as going down, whatever the elevations say. A row with
    both a Direction and a rise is left to `check_direction`.
    """
    named, has_direction = layout.named, rows.has("direction")
    outward = 1.0 * layout.openings[named.end] - layout.openings[named.start]
    upward = np.sign(np.where(outward != 0, outward, rise * (np.abs(rise) > _STEEP)) * airflow)
    is_main = np.abs(airflow) > _MAIN_SHARE * np.abs(airflow).max()
    against = np.zeros(rows.count, dtype=bool)
    for row in np.flatnonzero(is_main & (upward != 0) & ~(has_direction & (rise != 0))).tolist():
        called = _CAST.findall(rows.text("direction" if has_direction[row] else "name")[row])
        against[row] = set(map(str.lower, called)) == {"down" if upward[row] > 0 else "up"}
    rows.doubt(
        against,
        (airway.START, airway.END),
        "shaft-flows-backwards",
        "this airway is called {called}, so the airflows may be reversed. Check From and To in "
        "each fan's row: a fan blows from From to To, so an exhaust fan has the surface under To.",
        called=lambda row: (
            "a downcast, but its air goes up"
            if upward[row] > 0
            else "an upcast, but its air goes down"
        ),
    )
