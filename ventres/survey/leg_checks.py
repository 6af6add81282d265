"""The checks on each leg's own results."""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.doors import named_as_door
from ventres.arrays import Floats, Mask
from ventres.inputs.rows import Level, Rows
from ventres.physics.flow import K_PER_F
from ventres.survey import fields
from ventres.survey.accuracy import COVERAGE
from ventres.survey.legs import Legs
from ventres.survey.records import LegResults
from ventres.survey.reduction import Reduced

PLAUSIBLE_K = (0.001, 0.05)  # kg/m³: half the smoothest duct's, and twice the roughest shaft's
_BLOCKED_K = 10 * PLAUSIBLE_K[1]  # More than a slipped decimal point makes of any wall.
_LINING_FACTOR = 2.0  # by which a measured k may differ from its lining's
_MEAN_DENSITY_ERROR = 0.01  # of a resistance: a larger error gets a note
_DENSITY_SCALE = 12_000.0  # m: γ R T / g, over which autocompression changes ln ρ by 1


@dataclass(frozen=True)
class LegCheck:
    """A reason to measure some legs again. Its weight on each is roughly in standard deviations."""

    reason: str
    weight: Floats


def find_devices(rows: Rows, results: LegResults, confirmed: Mask) -> Mask:
    """Find the legs that contain a door or a similar device, so that their k is not the wall's.

    One is declared, or named; or the k is beyond any wall's, and a loop has `confirmed` the drop.
    """
    named = named_as_door(rows)
    rough = results.k > PLAUSIBLE_K[1]
    unlined = results.k > _LINING_FACTOR * results.lining_k
    found: Mask = (named & (rough | unlined)) | (confirmed & rough) | (results.k > _BLOCKED_K)
    return found | (rows["added_resistance"] > 0) | rows.has("regulator_opening")


def judge(
    rows: Rows, legs: Legs, reduced: Reduced, results: LegResults, devices: Mask, spared: Mask
) -> list[LegCheck]:
    """Warn of legs with implausible results. The drop of a `spared` leg is not checked."""
    drop, limit, k = reduced.pressure_drop, results.drop_uncertainty, results.k
    shown = {"drop": (drop, airway.PRESSURE_DROP), "limit": (limit, fields.DROP_UNCERTAINTY)}
    shown |= {"k": (k, airway.K_FACTOR), "lining_k": (results.lining_k, airway.K_FACTOR)}
    against = (reduced.rational_resistance < 0) & ~spared
    lost, still = (np.abs(drop) <= limit) & ~spared, reduced.airflow == 0
    implausible = ((k < PLAUSIBLE_K[0]) | (k > PLAUSIBLE_K[1])) & ~devices
    off_table = np.abs(np.log(k / results.lining_k))
    unlike = (off_table > np.log(_LINING_FACTOR) + np.log1p(results.k_uncertainty)) & ~devices
    # Beside a declared door, the wall's k is a small difference of two large figures.
    declared = (rows["added_resistance"] > 0) | rows.has("regulator_opening")
    slack = np.where(declared, results.k_limit, 0)
    checks = []
    for where, weight, reason, code, message in (
        (
            still,
            0,
            "",
            "zero-flow",
            "the airflow is 0, so ventres cannot calculate a resistance for this leg.",
        ),
        (
            against,
            np.where(lost, 1, np.minimum(COVERAGE * np.abs(drop) / limit, 5)),
            "Its pressure drop is against its airflow.",
            "drop-against-flow",
            "the pressure drop of {drop} ± {limit} is against the airflow, so this leg has no "
            "resistance. Check the signs of both and the elevations, and look for a fan that is "
            "not listed.",
        ),
        (
            lost & ~still & (drop == 0),
            0.5,
            "Its pressure drop is 0.",
            "zero-drop",
            "the pressure drop is 0 ± {limit}, so ventres gives a resistance of 0. If the drop "
            "was not read, clear the cell.",
        ),
        (
            lost & ~against & ~still & (drop != 0),
            0.5,
            "Its pressure drop is smaller than its uncertainty.",
            "drop-within-uncertainty",
            "the pressure drop of {drop} is smaller than its uncertainty of ± {limit}, so the "
            "resistance is unreliable. Most of the uncertainty comes from the {cause}. Measure "
            "a longer leg, or measure more accurately.",
        ),
        (
            ~against & ~lost & ~spared & (K_PER_F * reduced.f <= -slack),
            3,
            "Its shock losses and added resistance exceed its whole pressure drop.",
            "shock-losses-exceed-drop",
            "the shock losses and added resistance given for this leg exceed its whole pressure "
            "drop, so ventres cannot calculate a k factor. Check them, and the pressure drop.",
        ),
        (
            devices & (~declared | (k - slack > PLAUSIBLE_K[1])),
            0,
            "",
            "undeclared-door",
            "the resistance is too high for wall friction alone. If the leg has a door, a "
            "regulator or a fall of ground, the resistance is valid but the k factor is not. To "
            "confirm this, enter the measured resistance under Added resistance.",
        ),
        (
            implausible,
            np.where(lost, 0, 3),
            "Its k factor is implausible.",
            "implausible-k",
            "k factor {k} is implausible for wall friction. Check the readings, and look for a "
            "door, a regulator or a fall of ground.",
        ),
        (
            unlike & ~implausible,
            2.5,
            "Its k factor is far from its lining's.",
            "k-unlike-lining",
            "the measured k factor {k} is far from the {lining_k} that is tabulated for this "
            "lining. Check the readings and the lining.",
        ),
    ):
        rows.doubt(where, (), code, message, cause=results.drop_cause, **shown)
        checks.append(LegCheck(reason, np.where(where & ~rows.failed, weight, 0.0)))
    checks.append(
        LegCheck("Its repeated traverses disagree.", 2.0 * legs.readings.traversed.disagree)
    )
    checks.append(LegCheck("It has an error: see the Problems sheet.", 2.0 * rows.failed))
    return checks


def note_density_change(rows: Rows, legs: Legs, reduced: Reduced) -> None:
    """Say where one mean density for a whole leg makes its resistance too high.

    The error is about (Δρ / ρ)² / 2. With no barometer reading, Δρ is estimated from the depth.
    """
    change = reduced.density_change / reduced.density
    error = np.where(change == 0, legs.readings.rise / _DENSITY_SCALE, change) ** 2 / 2
    large = (error > _MEAN_DENSITY_ERROR) & (reduced.rational_resistance > 0) & ~rows.failed
    rows.remark(
        Level.ASSUMPTION,
        large,
        "density-changes-along-leg",
        "the air density changes greatly along the leg, and ventres uses one mean density. This "
        f"makes the resistance and the k factor too high, by up to about "
        f"{100 * error[large].max(initial=0):.0f} %. To reduce the error, survey the airway as "
        "two or more shorter legs.",
    )
