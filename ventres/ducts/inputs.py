"""Check a duct's inputs, and describe the same duct as an airway with no leaks."""

import re

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import KNOWN_KEYS, WALL_KEYS
from ventres.airways.local_losses import FITTINGS, total_shock_factor
from ventres.airways.outline import AGREEMENT, DIMENSIONS
from ventres.arrays import Floats, Mask
from ventres.ducts import fields
from ventres.errors import VentresError
from ventres.inputs.rows import Rows
from ventres.physics import geometry
from ventres.text import quoted

_LEAKS = (fields.LEAKAGE, fields.COEFFICIENT)
_TIGHTEST_USUAL = 1e-6
_LEAST_COEFFICIENT = 5.0  # About that leakage in a 0.4 m duct. Ratios of airflows are lower.
_PLAIN_ENTRY = 1.0  # The shock factor of an open pipe's end
_ANY_K = 0.003  # Stands in for a k that is still to be found.


def _item(name: str) -> re.Pattern[str]:
    """A fitting as one whole item of a list."""
    names = "|".join((name, *FITTINGS[name].aliases))
    return re.compile(rf"(^|[;,+\n])\s*(1\s*[x×*]?\s*)?({names})s?\s*(?=$|[;,+\n])", re.IGNORECASE)


_ENTRY, _EXIT = _item("entry"), _item("exit")


def _exhausts(text: str) -> float:
    if not (system := fields.system_named(text)):
        raise VentresError(f"the system is {quoted(text)}. Use forcing or exhausting.")
    return system == "exhausting"


def _prefer_diameter(rows: Rows) -> None:
    """Use the diameter where a row also has another section, which is then the heading's."""
    others = airway.keys(airway.WIDTH, airway.HEIGHT, airway.AREA, airway.PERIMETER, airway.SHAPE)
    differs = np.abs(rows["area"] / geometry.circle(rows["diameter"])[0] - 1) > AGREEMENT
    both = rows.has("diameter") & (rows.has("width", "height") | differs)
    for key in others:
        rows.set_aside(key, both)
    rows.assume(
        both,
        fields.DIAMETER,
        "duct-round-by-diameter",
        "ventres uses the diameter, so the duct is round. The row's other section is assumed to "
        "be the heading's, and is ignored.",
    )


def check_description(rows: Rows) -> Mask:
    """Check what describes the duct itself, and return where it exhausts."""
    rows.fields |= {key: own for key, own in airway.INPUTS.items() if key not in rows.fields}
    _prefer_diameter(rows)
    stated = rows.has(*KNOWN_KEYS)
    bare = stated | (rows.has("added_resistance") & ~rows.has(*WALL_KEYS))  # As an airway may be.
    rows.fail(
        rows.tally(*airway.keys(*_LEAKS)) > 1,
        _LEAKS,
        "leakage-given-twice",
        "the leakage is given twice, as Leakage and as Leakage coefficient. Keep only one.",
    )
    rows.fail(
        (rows["length"] == 0) | (bare & ~rows.has("length")),
        fields.LENGTH,
        "zero-length",
        "a duct needs a length above zero.",
    )
    rows.fail(
        stated & ~rows.has("area", *DIMENSIONS),
        fields.DIAMETER,
        "missing-section",
        "a duct needs its section, even with a resistance. Give its diameter.",
    )
    rows.doubt(
        (rows["leakage"] > 0) & (rows["leakage"] < _TIGHTEST_USUAL),
        fields.LEAKAGE,
        "very-low-leakage",
        "leakage {leakage} means a duct with almost no leaks. Leakage is the area of the leaks, "
        "not a share of the air: 0.1 does not mean 10 %.",
    )
    rows.doubt(
        (rows["leakage_coefficient"] > 0) & (rows["leakage_coefficient"] < _LEAST_COEFFICIENT),
        fields.COEFFICIENT,
        "very-low-leakage-coefficient",
        "ventres reads leakage coefficient {leakage_coefficient} as L/s from 100 m of duct at "
        "1 kPa, which is a duct with almost no leaks. If the figure is the fan airflow divided by "
        "the face airflow, the results show too little leakage. Give a Leakage in mm2/m2 instead, "
        "or give the measured Fan airflow and Static pressure.",
    )
    rows.assume(
        ~rows.has("system"),
        fields.SYSTEM,
        "default-forcing",
        "ventres assumes that the duct is forcing. If its fan draws air from the face, give the "
        "System as exhausting.",
    )
    rows.assume(
        stated,
        airway.KNOWN_RESISTANCE,
        "duct-resistance-without-leaks",
        "ventres reads the resistance as that of the whole length, with no leaks.",
    )
    rows.assume(
        rows["added_resistance"] > 0,
        airway.ADDED_RESISTANCE,
        "duct-added-resistance-at-fan",
        "ventres puts the added resistance at the fan, where all of the fan's air passes through "
        "it.",
    )
    return np.asarray(rows.lookup("system", _exhausts) == 1)


def asks_nothing(rows: Rows) -> Mask:
    """The rows that show no sign of being a duct."""
    signs = (
        *_LEAKS,
        fields.FACE,
        fields.FAN,
        fields.FAN_PRESSURE,
        fields.FAN_AIRFLOW,
        fields.STATIC,
    )
    return ~rows.has(*airway.keys(*signs))


def check_question(rows: Rows, exhausting: Mask) -> Mask:
    """Check that each row asks one thing, and return where it is a measured duct."""
    measured, leaks = rows.has("fan_airflow", "static_pressure"), rows.has(*airway.keys(*_LEAKS))
    rows.fail(
        ~measured & ~leaks,
        _LEAKS,
        "missing-leakage",
        "the leakage is missing. Give a Leakage, which is 0 mm2/m2 for a tight duct.",
    )
    rows.fail(
        ~rows.has("airflow", "fan", "fan_pressure") & ~measured,
        fields.FACE,
        "missing-duct-airflow",
        "nothing sets the airflow in this duct. Give a Face airflow, a Fan or a Fan pressure.",
    )
    rows.fail(
        rows["fans_in_series"] % 1 > 0,
        fields.IN_SERIES,
        "count-not-whole",
        "Fans in series is not a whole number. Give a whole number of fans.",
    )
    rows.fail(
        measured & (rows.tally("airflow", "fan_airflow", "static_pressure") < 3),
        (fields.FAN_AIRFLOW, fields.STATIC),
        "incomplete-duct-readings",
        "a reading is missing. To find a duct's leakage and k, give Face airflow, Fan airflow "
        "and Static pressure. Otherwise, clear Fan airflow and Static pressure.",
    )
    rows.fail(
        rows["fan_airflow"] < rows["airflow"],
        fields.FAN_AIRFLOW,
        "face-exceeds-fan-airflow",
        "the face has more air than the fan. Are the two airflows swapped?",
    )
    rows.fail(
        (rows["static_pressure"] < 0) & ~exhausting,
        (fields.STATIC, fields.SYSTEM),
        "suction-in-forcing-duct",
        "a static pressure of {static_pressure} is a suction. Give the System as exhausting, "
        "or correct the sign.",
    )
    rows.doubt(
        (rows["fans_in_series"] > 1) & ~rows.has("fan"),
        fields.IN_SERIES,
        "series-fans-without-curve",
        "ventres ignored Fans in series, because this row has no fan curve. Give the Fan "
        "pressure of all the fans together, or name a Fan.",
    )
    return measured


def as_airways(rows: Rows, exhausting: Mask, no_wall_needed: Mask) -> tuple[Rows, Floats]:
    """Describe the ducts as airways with no leaks, and return each face entry's shock factor.

    The entry and exit are removed from the fittings, because the duct equations count them.
    """
    tight, texts = rows.scratch(), rows.text("fittings")
    named = exhausting & np.array([bool(_ENTRY.search(text)) for text in texts], dtype=bool)
    kept = [_EXIT.sub("", _ENTRY.sub("", t) if n else t) for t, n in zip(texts, named, strict=True)]
    tight.put("fittings", np.array([text.strip(";,+\n ") for text in kept], dtype=object))
    tight.fill("k", no_wall_needed & ~rows.has(*WALL_KEYS), _ANY_K)
    tight.clear("airflow", rows.has("airflow"))
    rows.assume(
        tight.has(*airway.keys(*airway.SHOCK_LOSSES)),
        (airway.FITTINGS, airway.SHOCK_FACTOR),
        "duct-shock-losses-spread",
        "ventres spreads the shock losses along the duct. The exit loss is always counted, so "
        "leave it out of a Shock factor.",
    )
    rows.assume(
        exhausting & ~named,
        fields.SYSTEM,
        "default-duct-entry",
        "ventres assumes a plain pipe end at the face, with a shock factor of 1. For a flanged "
        'entry, put "entry" under Fittings.',
    )
    return tight, np.select([named, exhausting], [total_shock_factor("entry"), _PLAIN_ENTRY], 0.0)
