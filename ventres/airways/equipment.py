"""The equipment in an airway: steelwork, conveyances, repeated obstructions and a regulator."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from ventres.airways import fields
from ventres.airways.local_losses import shaft_tops
from ventres.arrays import Floats, Ints, first_known, is_known
from ventres.errors import VentresError
from ventres.inputs.rows import Rows
from ventres.physics import flow, shafts
from ventres.physics.constants import STANDARD_DENSITY
from ventres.text import listing, quoted, squash
from ventres.units.kinds import RESISTANCE

# In atkinsons, in a shaft of 24 ft: National Coal Board, Bulletin 55/153.
_ATKINSONS = dict(zip(fields.CONVEYANCES.choices, (0.008, 0.008, 0.010, 0.025), strict=True))
_ROUND = 0.98  # The least 4 π A / per² of a section that counts as round.


def _conveyances(name: str) -> float:
    key = squash(name)
    for digit, word in (("1", "one"), ("2", "two"), ("4", "four")):
        key = re.sub(f"^{digit}x?", word, key)
    for choice, atkinsons in {**_ATKINSONS, "one skip": 0.008, "none": 0.0}.items():
        if squash(choice) == key:
            return shafts.conveyance_shock_factor(float(RESISTANCE["atkinson"].to_si(atkinsons)))
    choices = listing([f'"{choice}"' for choice in _ATKINSONS], "or")
    raise VentresError(
        f"conveyances {quoted(name)} are not in the table. Give {choices}, or give a shock factor "
        "instead."
    )


@dataclass(frozen=True)
class Equipment:
    """Each row's equipment. Its methods take the section, so that another size can be tried.

    `area` is the open area of one airway, and `diameter` its hydraulic diameter when empty.
    """

    length: Floats
    bunton_length: Floats
    bunton_spacing: Floats
    conveyances: Floats
    frontal_area: Floats
    obstruction_spacing: Floats
    drag_coefficient: Floats
    shaft_tops: Floats
    opening: Floats

    @classmethod
    def of(cls, rows: Rows, length: Floats) -> Self:
        return cls(
            length,
            rows["bunton_length"],
            rows["bunton_spacing"],
            first_known(rows.lookup("conveyances", _conveyances), 0),
            rows["frontal_area"],
            rows["obstruction_spacing"],
            rows["drag_coefficient"],
            first_known(rows.lookup("fittings", shaft_tops), 0),
            rows["regulator_opening"],
        )

    def take(self, index: Ints) -> Self:
        return type(self)(**{name: values[index] for name, values in vars(self).items()})

    def extra_length(self, diameter: Floats) -> Floats:
        return first_known(self.shaft_tops * shafts.TOP_AND_INSETS * diameter, 0)

    def bunton_k(self, diameter: Floats) -> Floats:
        spacing = first_known(self.bunton_spacing, shafts.USUAL * diameter)
        return shafts.bunton_k(self.bunton_length, spacing, diameter)

    @np.errstate(all="ignore")
    def shock_factor(self, area: Floats, perimeter: Floats, diameter: Floats) -> Floats:
        """All of the steelwork, in velocity pressures."""
        length = self.length + self.extra_length(diameter)
        buntons = self.bunton_k(diameter) / flow.K_PER_F * length * perimeter / area
        bodies = shafts.drag_shock_factor(
            self.length / self.obstruction_spacing, self.drag_coefficient, self.frontal_area, area
        )
        return first_known(buntons, 0) + first_known(bodies, 0) + self.conveyances

    @np.errstate(all="ignore")
    def regulator(self, whole_area: Floats) -> Floats:
        """The regulator's R_t."""
        return first_known(flow.regulator_resistance(self.opening, whole_area), 0) / (
            STANDARD_DENSITY
        )


@np.errstate(all="ignore")
def effective_opening(resistance: Floats, area: Floats) -> Floats:
    """The regulator opening that has this resistance at 1.2 kg/m³. NaN if none has so little."""
    opening = flow.regulator_opening(resistance, area)
    return np.where(opening < np.fmin(area, fields.REGULATOR_OPENING.usual[1]), opening, np.nan)


@np.errstate(all="ignore")
def check_equipment(
    rows: Rows, equipment: Equipment, area: Floats, perimeter: Floats, whole_area: Floats
) -> None:
    """Check each row's equipment against its section.

    `area` and `perimeter` are of one empty airway. `whole_area` is the row's total open area.
    """
    diameter, buntons = 4 * area / perimeter, equipment.bunton_length > 0
    repeated = rows.tally(*fields.keys(*fields.REPEATED))
    rows.fail(
        rows.has("bunton_spacing") & ~rows.has("bunton_length"),
        fields.BUNTON_LENGTH,
        "bunton-spacing-without-length",
        "a bunton spacing needs a bunton length. Give the total length of the buntons in one set.",
    )
    rows.fail(
        (repeated > 0) & (repeated < len(fields.REPEATED)),
        fields.REPEATED,
        "incomplete-obstruction",
        "a repeated obstruction needs its frontal area, obstruction spacing and drag coefficient. "
        "Give all three.",
    )
    along = buntons | (repeated > 0)
    rows.fail(
        ~rows.failed
        & ((along | (equipment.conveyances + equipment.shaft_tops > 0)) & ~is_known(area)),
        fields.STEELWORK,
        "steelwork-without-section",
        "steelwork, conveyances and a shaft top need the airway's section. Give a diameter, a "
        "width and a height, or an area.",
    )
    rows.fail(
        ~rows.failed & along & ~is_known(equipment.length),
        fields.LENGTH,
        "steelwork-without-length",
        "buntons and repeated obstructions need the airway's length. Give the length.",
    )
    rows.fail(
        equipment.frontal_area >= area,
        fields.FRONTAL_AREA,
        "frontal-area-fills-section",
        "a frontal area of {frontal_area} fills the airway. Give the frontal area of one "
        "obstruction only.",
    )
    rows.assume(
        buntons & ~rows.has("bunton_spacing"),
        fields.BUNTON_SPACING,
        "default-bunton-spacing",
        "no bunton spacing is given, so ventres assumes 5/12 of the diameter.",
    )
    spacing = equipment.bunton_spacing / diameter
    rows.doubt(
        buntons & ((spacing < 0.99 * shafts.CLOSEST) | (spacing > 1.01 * shafts.WIDEST)),
        fields.BUNTON_SPACING,
        "bunton-spacing-out-of-range",
        "bunton spacing {bunton_spacing} is outside the National Coal Board's rule, which covers "
        "spacings of {low} to {high} in this shaft. ventres uses the nearer limit. For a more "
        "reliable result, give a measured k factor in place of the buntons.",
        low=(shafts.CLOSEST * diameter, fields.LENGTH),
        high=(shafts.WIDEST * diameter, fields.LENGTH),
    )
    rows.doubt(
        (buntons | (equipment.conveyances > 0)) & (4 * np.pi * area / perimeter**2 < _ROUND),
        (fields.BUNTON_LENGTH, fields.CONVEYANCES),
        "shaft-not-round",
        "this section is not round, but the National Coal Board's figures for buntons and "
        "conveyances are for round shafts. For a more reliable result, give a measured k factor.",
    )
    if buntons.any():
        rows.doubt(
            buntons & np.array(["bunton" in name.lower() for name in rows.text("lining")]),
            (fields.LINING, fields.BUNTON_LENGTH),
            "buntons-counted-twice",
            "this lining already includes buntons, so they count twice. Give the bare wall's "
            "lining, or clear the bunton length.",
        )
    rows.fail(
        equipment.opening > whole_area * (1 + 1e-9),
        fields.REGULATOR_OPENING,
        "regulator-exceeds-section",
        "a regulator opening of {regulator_opening} is more than the airway's {open}. Check both "
        "areas.",
        open=(whole_area, fields.AREA),
    )
    rows.doubt(
        ~rows.failed & (equipment.opening > whole_area / 2),
        fields.REGULATOR_OPENING,
        "wide-regulator",
        "the regulator opening is over half of the airway's area, so its resistance is only a "
        "rough estimate.",
    )
