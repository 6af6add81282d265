"""The fan speeds and regulators that a plan may set, and the network that they give."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.equipment import effective_opening
from ventres.arrays import Floats, Ints, Mask, first_known, is_known
from ventres.errors import refusal
from ventres.fans import fields as fan_fields
from ventres.inputs.names import link_name, yes_or_no
from ventres.inputs.rows import Rows
from ventres.network import fields
from ventres.network.assembly import Circuit
from ventres.network.edits import edited
from ventres.network.model import Model
from ventres.physics.constants import STANDARD_DENSITY

MOST_SETTINGS = 100
SLOWEST = 0.25  # of the curve's speed
TIGHTEST = 1000.0  # Ns²/m⁸, which is an opening of about 0.04 m²
_BARE_FRAME = 1e-4  # Ns²/m⁸, the least for a row that is only a regulator
_MAXIMA = (fields.MAXIMUM_FAN_SPEED, fields.MAXIMUM_RELATIVE_SPEED)


@dataclass(frozen=True)
class Adjustable:
    """The rows of the adjustable `fans` and `regulators`.

    An array of settings has each fan's speed, as a part of its curve's, and then each regulator's
    resistance at 1.2 kg/m³. `door` is the added resistance that stays beside each regulator.
    """

    fans: Ints
    regulators: Ints
    door: Floats
    before: Floats
    least: Floats
    most: Floats

    @property
    def rows(self) -> Ints:
        return np.concatenate([self.fans, self.regulators])

    def split(self, settings: Floats) -> tuple[Floats, Floats]:
        """The speeds, and the resistances."""
        return settings[: self.fans.size], settings[self.fans.size :]

    def circuit_at(self, circuit: Circuit, settings: Floats) -> Circuit:
        speeds, resistances = self.split(settings)
        fans, added = dict(circuit.fans), circuit.airways.added_resistance.copy()
        for row, speed in zip(self.fans.tolist(), speeds.tolist(), strict=True):
            curve = fans[row].curve.scaled(speed / fans[row].speed)
            fans[row] = replace(fans[row], curve=curve, speed=speed)
        added[self.regulators] = (self.door + resistances) / STANDARD_DENSITY
        return replace(circuit, fans=fans, airways=replace(circuit.airways, added_resistance=added))

    def openings(self, circuit: Circuit, settings: Floats) -> Floats:
        """Each regulator's opening. It is NaN for one that is fully open."""
        resistances = self.split(settings)[1]
        opening = effective_opening(resistances, circuit.airways.area[self.regulators])
        return np.where(resistances > _BARE_FRAME, opening, np.nan)

    def model_at(self, model: Model, circuit: Circuit, settings: Floats) -> Model:
        """The model with these settings, each in the column that its row used before."""
        rows, (speeds, resistances) = model.rows(), self.split(settings)
        rated = np.array([circuit.fans[row].rating.speed or np.nan for row in self.fans.tolist()])
        in_rpm = rows.has("fan_speed")[self.fans] & is_known(rated)
        by_opening = circuit.airways.regulator[self.regulators] > 0
        opening = np.where(by_opening, self.openings(circuit, settings), np.nan)
        added = self.door + np.where(is_known(opening), 0, resistances)
        fan_cells = {
            "fan_speed": np.where(in_rpm, speeds * rated, np.nan),
            "relative_speed": np.where(in_rpm, np.nan, speeds),
        }
        cells = {"added_resistance": np.where(added > 0, added, np.nan)}
        model = edited(model, self.fans, fan_cells)[0]
        return edited(model, self.regulators, cells | {"regulator_opening": opening})[0]


def _marked(rows: Rows) -> Mask:
    marked: Mask = rows.lookup("adjustable", lambda text: yes_or_no(fields.ADJUSTABLE, text)) == 1
    if marked.sum() > MOST_SETTINGS:
        raise refusal(
            "too-many-settings",
            f"{marked.sum():,} rows are Adjustable, and ventres can plan at most {MOST_SETTINGS}. "
            "Mark only the fans and the regulators that you would really change.",
        )
    return marked


def _fastest(rows: Rows, model: Model, circuit: Circuit, is_set: Mask) -> Floats:
    """Check the fans that are to be set, and return the maximum speed of each row."""
    rated = np.full(rows.count, np.nan)
    has_curve, has_several = np.zeros((2, rows.count), dtype=bool)
    for row, fan in circuit.fans.items():
        rated[row], has_curve[row] = fan.rating.speed or np.nan, fan.curve.nominal_airflow > 0
        given = model.fans[link_name(rows.text("fan")[row])]
        has_several[row] = given is not None and len({r.speed for r in given.ratings}) > 1
    rows.fail(
        is_set & ~has_curve,
        fields.ADJUSTABLE,
        "adjustable-fan-without-curve",
        "ventres cannot set this fan's speed, because it has only one pressure. Give its curve "
        "on the Fans sheet, or clear Adjustable.",
    )
    rows.fail(
        is_set & has_several,
        fields.ADJUSTABLE,
        "adjustable-fan-with-several-speeds",
        "this fan has curves for several speeds, and a plan scales one curve by the fan laws. "
        "Keep one speed on the Fans sheet, or clear Adjustable.",
    )
    rows.fail(
        is_set & has_curve & rows.has("maximum_fan_speed") & np.isnan(rated),
        _MAXIMA,
        "maximum-speed-without-curve-speed",
        "ventres cannot use a Maximum fan speed in rpm, because the speed of this fan's curve is "
        "not given. Give the curve's Speed on the Fans sheet, or give the maximum in %.",
    )
    rows.assume(
        ~is_set & rows.has(*airway.keys(*_MAXIMA)),
        _MAXIMA,
        "maximum-speed-unused",
        "ventres ignored this Maximum fan speed, because the row has no adjustable fan that runs.",
    )
    return first_known(
        np.fmin(rows["maximum_fan_speed"] / rated, rows["maximum_relative_speed"]), 1
    )


def read_adjustable(rows: Rows, model: Model, circuit: Circuit) -> Adjustable:
    """Read which rows a plan may set. A row that cannot be set gets an error or a warning."""
    marked, airways = _marked(rows), circuit.airways
    speed = np.full(rows.count, np.nan)
    speed[list(circuit.fans)] = [fan.speed for fan in circuit.fans.values()]
    has_fan = rows.has("fan") | (circuit.constant_fans != 0)
    idle = circuit.fixed_flows.closed | (speed == 0)
    rows.doubt(
        marked & idle,
        fields.ADJUSTABLE,
        "adjustable-but-shut",
        "this airway is closed or its fan is stopped, and the plan leaves it so. To let the plan "
        "use it, open the airway or give the fan a speed.",
    )
    fixed = marked & ~idle & ~has_fan & rows.has("fixed_airflow")
    rows.doubt(
        fixed,
        (fields.ADJUSTABLE, fields.FIXED_AIRFLOW),
        "adjustable-but-fixed",
        "the plan keeps this Fixed airflow, and sizes the regulator for it. To let the plan "
        "choose the airflow, move the figure to Minimum airflow.",
    )
    is_fan, is_regulator = marked & ~idle & has_fan, marked & ~idle & ~has_fan & ~fixed
    fastest = _fastest(rows, model, circuit, is_fan)
    rows.doubt(
        is_fan & (speed > fastest * (1 + 1e-9)),
        _MAXIMA,
        "fan-above-maximum-speed",
        "this fan now runs at {now} of its curve's speed, but the plan keeps it within {most}. If "
        "it may run faster, give that Maximum fan speed.",
        now=(speed, fan_fields.RELATIVE_SPEED),
        most=(fastest, fan_fields.RELATIVE_SPEED),
    )
    added = STANDARD_DENSITY * airways.added_resistance
    before = np.where(airways.regulator > 0, STANDARD_DENSITY * airways.regulator, added)
    door = np.where(airways.regulator > 0, first_known(rows["added_resistance"], 0), 0)
    own = replace(airways, added_resistance=door).rational_resistance(
        first_known(airways.stated_f, 1), np.ones(rows.count)
    )
    return Adjustable(
        np.flatnonzero(is_fan),
        np.flatnonzero(is_regulator),
        door[is_regulator],
        np.r_[speed[is_fan], before[is_regulator]],
        np.r_[np.minimum(SLOWEST, fastest)[is_fan], (_BARE_FRAME * (own == 0))[is_regulator]],
        np.r_[fastest[is_fan], np.maximum(TIGHTEST, before)[is_regulator]],
    )
