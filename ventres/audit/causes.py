"""The usual reasons why a user's column differs from the results, and a test for each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ventres.airways.description import Airways
from ventres.arrays import Floats, Mask, is_known
from ventres.inputs.rows import Rows
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.flow import LAMBDA_PER_F

_WHOLE = 0.75  # A column may have a few stale figures besides.
_POWERS = (*range(1, 7), 10)


@dataclass(frozen=True)
class Cause:
    """A reason why the user's figure is `ratio` times ours. Its words follow "it"."""

    words: str
    ratio: Floats | float
    at_site_density: bool = False

    def and_also(self, other: "Cause") -> "Cause":
        site = self.at_site_density or other.at_site_density
        return Cause(f"{self.words}, and {other.words}", self.ratio * other.ratio, site)


def site_density(density: Floats) -> Cause:
    words = "is at the air's own density, not at the standard 1.2 kg/m³"
    return Cause(words, density / STANDARD_DENSITY, at_site_density=True)


def standard_density(density: Floats) -> Cause:
    return Cause("takes no account of the air's density", STANDARD_DENSITY / density)


def f_for_lambda() -> list[Cause]:
    return [
        Cause("takes the Darcy-Weisbach λ for the Chézy-Darcy f, a quarter of it", LAMBDA_PER_F),
        Cause("takes the Chézy-Darcy f for the Darcy-Weisbach λ, four times it", 1 / LAMBDA_PER_F),
    ]


def of_resistance(
    airways: Airways, f: Floats, density: Floats, by_density: list[Cause]
) -> list[Cause]:
    """List the usual mistakes in a resistance, each alone and then with a density mistake."""
    whole, nothing = airways.rational_resistance(f, density), np.zeros_like(f)

    def without(*names: str) -> Floats:
        less = replace(airways, **dict.fromkeys(names, nothing))  # type: ignore[arg-type]
        return less.rational_resistance(f, density) / whole

    slips = [
        Cause("leaves out the equivalent length", without("equivalent_length")),
        Cause("leaves out the shock losses", without("shock_factor")),
        Cause("leaves out the local losses", without("equivalent_length", "shock_factor")),
        Cause("leaves out the added resistance", without("added_resistance")),
        *(
            replace(slip, ratio=airways.rational_resistance(slip.ratio * f, density) / whole)
            for slip in f_for_lambda()
        ),
    ]
    return [*by_density, *slips, *(one.and_also(slip) for one in by_density for slip in slips)]


def of_scale(rows: Rows, key: str) -> Iterator[Cause]:
    """List the mistakes of unit: another unit, or a power of ten."""
    kind, factors = rows.fields[key].kind, rows.factors(key)
    for unit in [unit for unit in kind.units if not unit.rare] if kind else ():
        yield Cause(
            f"is in {unit.symbol}, and not in the unit of its header", factors / unit.factor
        )
    for power in _POWERS:
        yield Cause(f"is {10**power:,} times too large for its unit", 10.0**power)
        yield Cause(f"is {10**power:,} times too small for its unit", 10.0**-power)


def close(yours: Floats, ours: Floats, rounding: Floats, slack: Floats | float) -> Mask:
    """Mark the figures that agree. Signs are ignored, since many sheets omit them."""
    return np.asarray(np.abs(np.abs(yours) - np.abs(ours)) <= rounding + slack * np.abs(ours))


def likeliest(
    causes: Iterable[Cause], yours: Floats, ours: Floats, rounding: Floats, slack: Floats | float
) -> tuple[Cause | None, Mask]:
    """The first cause that best fits the whole column, and the differences that it explains."""
    compared = is_known(yours) & is_known(ours)
    differs = compared & ~close(yours, ours, rounding, slack)
    best, explained = None, np.zeros_like(differs)
    for cause in causes if differs.any() else ():
        fits = close(yours, cause.ratio * ours, rounding, slack)
        whole = fits.sum() >= _WHOLE * compared.sum() and 2 * (fits & differs).sum() > differs.sum()
        if whole and (fits & differs).sum() > explained.sum():
            best, explained = cause, fits & differs
    return best, explained
