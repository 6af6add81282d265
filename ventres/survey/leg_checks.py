"""What is odd in each leg by itself."""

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
    """A reason to measure some legs again, with its weight on each: about standard deviations."""

    reason: str
    weight: Floats


def find_devices(rows: Rows, results: LegResults, confirmed: Mask) -> Mask:
    """The legs whose k says little of their walls, for a door or the like stands in them.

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
    """Doubt the odd legs. The drops of those `spared` count as nothing."""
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
        (still, 0, "", "zero-flow", "the flow is zero, so it has no resistance to measure."),
        (
            against,
            np.where(lost, 1, np.minimum(COVERAGE * np.abs(drop) / limit, 5)),
            "Its pressure drop runs against its flow.",
            "drop-against-flow",
            "the pressure drop of {drop} ± {limit} runs against the flow, so it gives no "
            "resistance. Check both signs, the elevations, and for a fan.",
        ),
        (
            lost & ~still & (drop == 0),
            0.5,
            "Its pressure drop is 0.",
            "zero-drop",
            "the pressure drop is 0 ± {limit}, so its resistance is given as 0. If the drop was "
            "not read, clear the cell.",
        ),
        (
            lost & ~against & ~still & (drop != 0),
            0.5,
            "Its pressure drop is within its own uncertainty.",
            "drop-within-uncertainty",
            "the pressure drop of {drop} is within its own uncertainty of ± {limit}, most of "
            "which is from the {cause}.",
        ),
        (
            ~against & ~lost & ~spared & (K_PER_F * reduced.f <= -slack),
            3,
            "Its declared local losses exceed its whole pressure drop.",
            "shock-losses-exceed-drop",
            "the declared local losses exceed the whole pressure drop, so it gives no k.",
        ),
        (
            devices & (~declared | (k - slack > PLAUSIBLE_K[1])),
            0,
            "",
            "undeclared-door",
            "the resistance is more than a wall gives. Is there a door, a regulator or a fall? If "
            "so, the resistance stands, and the k factor means nothing: to end this, give the "
            "measured figure under Added resistance.",
        ),
        (
            implausible,
            np.where(lost, 0, 3),
            "Its k factor is implausible.",
            "implausible-k",
            "k factor {k} is implausible for a wall. Check the readings, and for a door, a "
            "regulator or a fall.",
        ),
        (
            unlike & ~implausible,
            2.5,
            "Its k factor is far from its lining's.",
            "k-unlike-lining",
            "k factor {k} is far from the {lining_k} of its lining.",
        ),
    ):
        rows.doubt(where, (), code, message, cause=results.drop_cause, **shown)
        checks.append(LegCheck(reason, np.where(where & ~rows.failed, weight, 0.0)))
    checks.append(
        LegCheck("Its repeated traverses disagree.", 2.0 * legs.readings.traversed.disagree)
    )
    checks.append(LegCheck("It could not be reduced: see Problems.", 2.0 * rows.failed))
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
