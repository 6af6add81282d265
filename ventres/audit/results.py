"""Compare a sheet's own velocities, pressure drops and powers with the results."""

from collections.abc import Iterable

import numpy as np

from ventres.airways.records import Results
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.audit import causes
from ventres.audit.causes import Cause
from ventres.audit.comparison import Audit
from ventres.audit.rounding import rounding_of, slack
from ventres.inputs.rows import Level
from ventres.sheets.problems import Problem
from ventres.text import listing

_OURS = "The results are calculated from the row's inputs."
_SECTION = {"area": 1, "diameter": 2, "width": 1, "height": 1}
_FLOW = ("airflow", "velocity", "mass_flow")


def settle_flows(audit: Audit) -> None:
    """Choose one flow for each row: the airflow first, and the velocity last."""
    rows = audit.rows
    rows.set_aside("velocity", rows.has("airflow", "mass_flow"))
    rows.set_aside("mass_flow", rows.has("airflow"))


def _against_flow(audit: Audit, key: str, ours: Floats) -> None:
    audit.rows.doubt(
        (audit.yours(key) < 0) & (ours > 0),
        audit.rows.fields[key],
        "your-flow-negative",
        f"your {audit.rows.fields[key].label} is negative, but the airflow is not. ventres uses "
        "the airflow. If the air moves from end to start, make the airflow negative.",
    )


@np.errstate(all="ignore")
def compare_flows(
    audit: Audit, airflow: Floats, velocity: Floats, mass_flow: Floats, density: Floats
) -> None:
    rows, remedy = audit.rows, "ventres uses the airflow."
    if "velocity" in rows.aside:
        # Their velocity may follow from their own area, where that is not ours.
        theirs, yours = airflow / audit.yours("area"), audit.yours("velocity")
        allowed = slack(rows, airflow=1, mass_flow=1, **_SECTION)
        follows = causes.close(yours, theirs, rounding_of(rows, "velocity", yours), allowed)
        audit.report(audit.compare("velocity", velocity, allowed), remedy, follows=follows)
        _against_flow(audit, "velocity", velocity)
    if "mass_flow" in rows.aside:
        likely = [causes.standard_density(density)]
        allowed = slack(rows, airflow=1, density=1)
        audit.report(audit.compare("mass_flow", mass_flow, allowed, likely), remedy)


def _follows(audit: Audit, key: str, theirs: Iterable[Floats], allowed: Floats) -> Mask:
    """Where a figure is what their own earlier figures give."""
    yours = audit.yours(key)
    rounding = rounding_of(audit.rows, key, yours)
    found: Mask = np.any([causes.close(yours, one, rounding, allowed) for one in theirs], axis=0)
    return found


def _relative_rounding(audit: Audit, key: str) -> Floats:
    yours = audit.yours(key)
    return first_known(rounding_of(audit.rows, key, yours) / np.abs(yours), 0)


@np.errstate(all="ignore")
def compare_losses(audit: Audit, results: Results, likely: list[Cause], disputed: Mask) -> None:
    """Compare the user's drops and powers. `disputed` resistances are already reported."""
    rows, airflow = audit.rows, results.airflow
    powers = {key: 3 * power for key, power in _SECTION.items()} | dict.fromkeys(_FLOW, 2)
    allowed = slack(rows, perimeter=1, resistance=1, actual_resistance=1, density=1, **powers)
    differs = disputed
    if rows.has("your_drop").any():
        stated = first_known(audit.yours("resistance"), audit.yours("actual_resistance"))
        at_site = causes.site_density(results.density).ratio
        theirs = [stated * airflow**2, stated * at_site * airflow**2]
        loose = allowed + _relative_rounding(audit, "resistance")
        drop = audit.compare("your_drop", results.pressure_drop, allowed, likely)
        follows = disputed & _follows(audit, "your_drop", theirs, loose)
        audit.report(drop, _OURS, follows=follows)
        differs = drop.differs
    if rows.has("your_power").any():
        theirs = [audit.yours("your_drop") * airflow]
        loose = allowed + _relative_rounding(audit, "your_drop")
        follows = differs & (_follows(audit, "your_power", theirs, loose) | ~is_known(theirs[0]))
        power = audit.compare("your_power", results.air_power, allowed, likely)
        audit.report(power, _OURS, follows=follows)


def conclude(audit: Audit) -> None:
    """Say which of the user's columns agree with the results."""
    if audit.agreed:
        verb = "agrees" if len(audit.agreed) == 1 else "agree"
        message = f"your {listing(audit.agreed)} {verb} with the calculated values."
        audit.source.remarks.append(
            Problem(Level.ASSUMPTION, "your-figures-agree", message, audit.source.sheet)
        )
