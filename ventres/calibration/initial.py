"""The initial estimate of each resistance, and its uncertainty, from the airway's description."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways.doors import named_as_door
from ventres.airways.linings import LININGS
from ventres.airways.records import Results
from ventres.arrays import Floats, first_known, is_known
from ventres.calibration import fields
from ventres.calibration.prior import Prior
from ventres.calibration.response import fan_rows
from ventres.inputs.field import System, amount
from ventres.inputs.names import loose_name, yes_or_no
from ventres.inputs.rows import Rows
from ventres.network.assembly import Circuit
from ventres.physics import flow
from ventres.survey.accuracy import COVERAGE

# Standard deviations of ln R. They are our judgement, and the user's own uncertainty replaces them.
STATED, DOOR, WALL, LINING = 0.5, 1.0, 0.35, 0.35
FAN = 0.1  # The same, of a fan's pressure.
_SMOOTHEST = LININGS["smooth concrete"].k
_HIGHEST_FLOOR = 0.5  # of a wall's resistance. A wall as smooth as concrete may have a wrong size.
_STILL_SMOOTH_F = 0.003  # For a smooth wall with no flow, which has no f of its own.
_FIGURES = ("k", "roughness", "chezy_darcy_f", "darcy_weisbach_lambda")


@dataclass(frozen=True)
class InitialEstimate:
    """The model before any reading. `rational` is each whole R_t, and `k` each wall's k factor.

    `linings` names each lining of the `prior`. The first is none, and has no name.
    """

    rational: Floats
    k: Floats
    prior: Prior
    linings: list[str]
    fan_variance: Floats  # Of each of the `fan_rows`.

    def wall_factors(self, linings: Floats) -> Floats:
        """The factor on each airway's wall that these errors of the linings give in the fit."""
        prior = self.prior
        of_walls = replace(prior, floor=prior.floor / np.where(prior.share > 0, prior.share, 1))
        return np.exp(of_walls.logarithms(linings[prior.lining])[0])


def deviation_of(uncertainty: Floats) -> Floats:
    """Return the standard deviation of ln R, if its 95 % confidence interval is a factor of 1 + u.

    >>> round(float(deviation_of(np.array(np.exp(1.96) - 1))), 9)
    1.0
    """
    return np.log1p(uncertainty) / COVERAGE


def _wall_names(rows: Rows, system: System) -> list[str]:
    """Name each wall by its lining, or else by its friction figure, to group like walls."""
    names = (rows.as_given("lining") if "lining" in rows.typed else rows.text("lining")).copy()
    for key in _FIGURES:
        field, where = rows.fields[key], (names == "") & is_known(rows[key])
        unit = field.unit(system)
        names[where] = [f"{field.label} {amount(value, unit, 3)}" for value in rows[key][where]]
    return list(names)


@np.errstate(all="ignore")
def initial_estimate(
    rows: Rows, circuit: Circuit, results: Results, system: System
) -> InitialEstimate:
    """Make the initial estimate of every resistance.

    An airway's deviation is those of its wall, its door and the rest, by their shares of R.
    """
    airways = circuit.airways
    stated = is_known(first_known(airways.stated_resistance, airways.actual_resistance))
    f = np.where(stated, np.nan, first_known(results.chezy_darcy_f, _STILL_SMOOTH_F))
    whole = airways.rational_resistance(f, results.density)
    walls = flow.rational_resistance(f, airways.length, airways.perimeter, airways.area)
    losses = whole - np.fmin(flow.shock_resistance(airways.shock_factor, airways.area), 0)
    wall, door = (first_known(part / losses, 0) for part in (walls, airways.added_resistance))
    is_door = stated & named_as_door(rows)
    deviation = WALL * wall + DOOR * door + np.where(is_door, DOOR, STATED) * (1 - wall - door)

    held = rows.lookup("hold", lambda text: yes_or_no(fields.HOLD, text)) == 1
    fan_variance = np.where(held[fan_rows(circuit)], 0, FAN**2)
    held |= (whole == 0) | circuit.fixed_flows.closed
    own = np.where(held, 0, deviation_of(rows["resistance_uncertainty"]))
    share = np.where(is_known(own), 0, wall)
    numbers, names = {"": 0}, [""]
    lining = np.zeros(rows.count, dtype=int)
    for row, name in enumerate(_wall_names(rows, system)):
        if share[row]:
            lining[row] = numbers.setdefault(loose_name(name), len(names))
            names += [name] * bool(lining[row] == len(names))
    k = flow.K_PER_F * f
    floor = np.where(is_known(own), 0, wall * np.fmin(_SMOOTHEST / k, _HIGHEST_FLOOR))
    variances = first_known(own, deviation) ** 2, np.full(len(names), LINING**2)
    prior = Prior(variances[0], lining, share, variances[1], floor, is_door | (door > 0))
    return InitialEstimate(whole, k, prior, names, fan_variance)
