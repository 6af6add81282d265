"""Find the errors, warnings and assumptions for fans that are spaced along a duct."""

import numpy as np

from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.ducts import fields
from ventres.ducts.model import SolvedDucts
from ventres.inputs.rows import Rows


def check_spacing(rows: Rows, measured: Mask) -> Floats:
    """Return the spacing of each row's fans. It is NaN where they are together."""
    spacing, count = rows["fan_spacing"], first_known(rows["fans_in_series"], 1)
    given, last = spacing > 0, (count - 1) * spacing
    rows.fail(
        given & (last >= rows["length"] * (1 - 1e-9)),
        (fields.SPACING, fields.IN_SERIES, fields.LENGTH),
        "fan-beyond-duct",
        "a fan spacing of {fan_spacing} puts the last fan {last} from the first, but the duct "
        "ends at {length}. Give a smaller spacing, or fewer fans.",
        last=(last, fields.LENGTH),
    )
    rows.fail(
        given & measured,
        fields.SPACING,
        "measured-duct-with-spaced-fans",
        "ventres cannot find the leakage and k from readings with a fan between them. Measure "
        "the part from the last fan to the face, give its Length, and clear Fan spacing.",
    )
    rows.doubt(
        given & ~measured & ~rows.has("fan"),
        fields.SPACING,
        "spacing-without-curve",
        "ventres ignored Fan spacing, because this row has no fan curve. The results are for "
        "fans that are all at the end away from the face. To space the fans, name a Fan.",
    )
    rows.doubt(
        given & ~measured & rows.has("fan") & (count == 1),
        (fields.SPACING, fields.IN_SERIES),
        "spacing-of-one-fan",
        "ventres ignored Fan spacing, because the duct has one fan. Give the number of fans "
        "under Fans in series.",
    )
    return np.where(given & rows.has("fan") & (count > 1) & ~rows.failed, spacing, np.nan)


def review_spacing(rows: Rows, solved: SolvedDucts, widest: Floats) -> None:
    """Warn where the leaks run the wrong way. `widest` is the spacing that just avoids that."""
    stages, exhausting = solved.stages, solved.exhausting
    live = solved.spaced & ~rows.failed
    reverses, worst = live & (stages.lowest < 0), stages.lowest_fan
    details = {
        "place": (worst * solved.spacing, fields.LENGTH),
        "pressure": (-stages.lowest, fields.STATIC),
        "leak": (stages.wrong_way, fields.FACE),
        "widest": (widest, fields.LENGTH),
    }
    for known, remedy in (
        (is_known(widest), "Put the fans less than {widest} apart, with a margin."),
        (~is_known(widest), "Put the fans closer together."),
    ):
        rows.doubt(
            reverses & known & ~exhausting,
            fields.SPACING,
            "duct-in-suction",
            "the duct is under a suction of {pressure} before the fan at {place}. A fabric duct "
            "collapses there. A rigid duct draws in {leak} of used air, which is counted in the "
            f"face airflow. {remedy}",
            **details,
        )
        rows.doubt(
            reverses & known & exhausting,
            fields.SPACING,
            "exhaust-duct-under-pressure",
            "the duct is under a pressure of {pressure} after the fan at {place}, so {leak} of "
            f"used air leaks out and returns to the face. {remedy}",
            **details,
        )
    rows.doubt(
        live & ~reverses & (solved.at_longest.lowest < 0),
        fields.SPACING,
        "longest-duct-recirculates",
        "on the Longest duct, the static pressure changes sign beside a fan, so used air returns "
        "to the face. Run that length, to find a spacing that avoids this.",
    )
    rows.assume(
        live & is_known(solved.results.longest),
        fields.SPACING,
        "spaced-fans-stay",
        "for the Longest duct, the fans stay where they are, and the duct grows beyond the last "
        "fan.",
    )
    rows.assume(
        live,
        fields.SPACING,
        "spaced-fans-results",
        "with spaced fans, Fan airflow is that of the first fan, at the end away from the face. "
        "Fan pressure and the powers are for all the fans, and Stall margin is the smallest.",
    )
