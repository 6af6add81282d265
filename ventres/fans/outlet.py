"""The velocity pressure at a fan's outlet: kept underground, and lost once into the open."""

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

_EXIT = re.compile("|".join(("exit", *FITTINGS["exit"].aliases)), re.IGNORECASE)
_GIVE = "Give the fan's Outlet diameter"


def _note(message: str) -> FanFinding:
    return FanFinding(Level.ASSUMPTION, (fields.FAN,), "fan-outlet-assumed", message)


_NOT_COUNTED = _note(
    "no exit loss is counted, though the fan blows into the open and its curve is taken as total "
    f"pressure. {_GIVE}, or its Static pressure."
)
_ONCE = _note(
    "the exit loss is counted once: at the fan's outlet or by the row's exit fitting, whichever "
    "loses more."
)
_ONCE_BY_SHOCK = _note(
    "up to 1 of the shock factor is taken to be the exit loss, which is not counted again at the "
    "fan's outlet. If it is not that, list the losses under Fittings."
)
_KEPT = _note(
    "the fan does not blow into the open, so it adds its total pressure. If its jet is lost in a "
    "wider airway, list that as a local loss."
)
_STATIC_ONLY = FanFinding(
    Level.DOUBT,
    (fields.FAN,),
    "static-curve-underground",
    "the fan does not blow into the open, and only its static pressure is known. That was used, "
    f"so the airflow may be too low. {_GIVE}.",
)


class Exit(NamedTuple):
    """The exit loss that a row counts itself: `factor` velocity pressures in its own `area`."""

    factor: float = 0.0
    area: float = math.inf
    is_named: bool = False


def exit_of(rows: Rows, row: int) -> Exit:
    """By an exit among its fittings; or else by its shock factor, which may hold one."""
    is_named = "fittings" in rows.typed and bool(_EXIT.search(rows.typed["fittings"][row]))
    factor = 1.0 if is_named else min(rows["shock_factor"].item(row), 1.0)
    if not factor > 0:
        return Exit()
    cells = ((f.key, rows.typed[f.key][row]) for f in airway.SECTION if f.key in rows.typed)
    area = _area(tuple((key, cell) for key, cell in cells if cell == cell))
    count, obstructed = (rows[field.key][row] for field in airway.OPEN_SECTION)
    area = float(open_area(np.array(area), np.fmax(count, 1), np.fmax(obstructed, 0)))
    return Exit(factor, area, is_named) if area > 0 else Exit()


@lru_cache(maxsize=256)
@np.errstate(all="ignore")
def _area(cells: tuple[tuple[str, float | str], ...]) -> float:
    alone = Rows(by_key(*airway.SECTION), 1)
    for key, cell in cells:
        alone.put(key, np.array([cell], dtype=object if isinstance(cell, str) else float))
    return float(read_outline(alone).area[0])


def outlet_terms(rating: Rating, count: float, own: Exit | None) -> tuple[float, float]:
    """The fans' velocity pressure, and how much of it they lose, each over the row's Q².

    `own` is None for a row that does not end in the open. What the row counts itself is not lost
    again. An outlet of unknown size is taken to lose just that.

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
