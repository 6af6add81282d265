"""The velocity pressure at a fan's outlet: kept underground, and lost once at the surface."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.local_losses import FITTINGS
from ventres.airways.outline import read_outline
from ventres.fans import fields
from ventres.fans.findings import FanFinding
from ventres.fans.rating import Rating, velocity_pressure
from ventres.inputs.field import by_key
from ventres.inputs.rows import Level, Rows
from ventres.physics.geometry import open_area

_SECTION = (*airway.SECTION, *airway.VARYING, airway.LENGTH, airway.DEPTH, airway.OBSTRUCTED_AREA)
_EXIT = re.compile("|".join(("exit", *FITTINGS["exit"].aliases)), re.IGNORECASE)
_GIVE = "Give the fan's Outlet diameter"


def _note(message: str) -> FanFinding:
    return FanFinding(Level.ASSUMPTION, (fields.FAN,), "fan-outlet-assumed", message)


_NOT_COUNTED = _note(
    "no exit loss is counted for this fan, although it discharges to the surface and its curve "
    f"is read as total pressure. The airflow may be too high. {_GIVE}, or its Static pressure."
)
_ONCE = _note(
    "the exit loss is counted once. ventres uses the larger of the loss at the fan's outlet and "
    "the loss of this airway's exit fitting."
)
_ONCE_BY_SHOCK = _note(
    "ventres assumes that the shock factor includes the exit loss (up to 1), and does not count "
    "that loss again at the fan's outlet. If it does not, list the shock losses under Fittings."
)
_KEPT = _note(
    "the fan discharges underground, so it adds its total pressure. If its jet enters a wider "
    "airway, add that expansion as a shock loss."
)
_STATIC_ONLY = FanFinding(
    Level.DOUBT,
    (fields.FAN,),
    "static-curve-underground",
    "the fan discharges underground, where its total pressure counts, but only its static "
    f"pressure is known. ventres used that, so the airflow may be too low. {_GIVE}.",
)


class Exit(NamedTuple):
    """The exit loss that a row counts itself: `factor` velocity pressures in its own `area`."""

    factor: float = 0.0
    area: float = math.inf
    is_named: bool = False


def exit_of(rows: Rows, row: int) -> Exit:
    """Find a row's own exit loss, from an exit fitting or else from its shock factor."""
    is_named = "fittings" in rows.typed and bool(_EXIT.search(rows.typed["fittings"][row]))
    factor = 1.0 if is_named else min(rows["shock_factor"].item(row), 1.0)
    if not factor > 0:
        return Exit()
    cells = ((f.key, rows.typed[f.key][row]) for f in _SECTION if f.key in rows.typed)
    area = _area(tuple((key, cell) for key, cell in cells if cell == cell))
    count, obstructed = (rows[field.key][row] for field in airway.OPEN_SECTION)
    area = float(open_area(np.array(area), np.fmax(count, 1), np.fmax(obstructed, 0)))
    return Exit(factor, area, is_named) if area > 0 else Exit()


@lru_cache(maxsize=256)
@np.errstate(all="ignore")
def _area(cells: tuple[tuple[str, float | str], ...]) -> float:
    alone = Rows(by_key(*_SECTION), 1)
    for key, cell in cells:
        alone.put(key, np.array([cell], dtype=float if alone.fields[key].kind else object))
    return float(read_outline(alone).area[0])


def outlet_terms(rating: Rating, count: float, own: Exit | None) -> tuple[float, float]:
    """Return the fans' velocity pressure and the part that is lost, each divided by Q².

    `own` is None for a row that ends underground. The exit loss that the row already counts is not
    counted again. An outlet of unknown size is assumed to lose exactly that much.

    >>> from ventres.fans.rating import Point
    >>> rating = Rating((Point(100, 2000),), 1.2, outlet_diameter=(4 / math.pi) ** 0.5)  # 1 m²
    >>> [round(term, 9) for term in outlet_terms(rating, 1, Exit(1, 2))]
    [0.6, 0.45]
    """
    counted = own.factor * velocity_pressure(1, own.area, rating.density) if own else 0.0
    moving = velocity_pressure(1 / count, rating.outlet_area, rating.density)
    moving = counted if math.isnan(moving) else moving
    return moving, 0.0 if own is None else max(moving - counted, 0.0)


def outlet_remarks(rating: Rating, own: Exit | None) -> list[FanFinding]:
    has_size = not math.isnan(rating.outlet_area)
    if own is None:
        return [_KEPT] if has_size else [_STATIC_ONLY] if rating.is_static else []
    if not has_size and not rating.is_static:
        return [] if own.factor else [_NOT_COUNTED]
    return [_ONCE if own.is_named else _ONCE_BY_SHOCK] if own.factor else []
