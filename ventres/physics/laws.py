"""The friction laws, one record each, and how a law is joined to laminar flow."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from types import MappingProxyType

import numpy as np

from ventres.arrays import Floats, Mask
from ventres.errors import VentresError
from ventres.physics import achour_amara, colebrook
from ventres.physics import gregory_mcenery as gm
from ventres.physics.colebrook import from_inverse_root
from ventres.physics.constants import CIRCLE_LAMINAR_PRODUCT, LAMINAR_LIMIT, TURBULENT_LIMIT
from ventres.text import figure, listing, quoted, squash

DEFAULT_LAW = "colebrook"
ROUGHEST = 0.5  # e/d at which the two walls meet


@dataclass(frozen=True)
class Law:
    """A friction law, with its source and the range in which it is valid.

    Attributes
    ----------
    name : str
        The name to give as a ``law`` argument.
    source : str
        Where the law is published.
    formula : callable
        ``formula(reynolds, relative_roughness)`` gives the Chézy-Darcy f. It makes no checks, and
        ignores the flow regime.
    reynolds_range, roughness_range : tuple of float
        The lowest and highest valid Reynolds number and e/d.
    needs_rough_flow : bool
        Whether the law is only for fully rough flow.

    Examples
    --------
    >>> LAWS["achour-amara"].reynolds_range
    (2300.0, 100000000.0)
    """

    name: str
    source: str
    formula: Callable[[Floats, Floats], Floats] = field(repr=False)
    reynolds_range: tuple[float, float] = (TURBULENT_LIMIT, 1e8)
    roughness_range: tuple[float, float] = (0.0, 0.05)
    needs_rough_flow: bool = False

    @property
    def covers_laminar(self) -> bool:
        return self.reynolds_range[0] < LAMINAR_LIMIT

    @property
    def validity(self) -> str:
        """The range, in words."""
        (low, high), roughest = self.reynolds_range, self.roughness_range[1]
        numbers = f"from {figure(low)}" if math.isinf(high) else f"{figure(low)} to {figure(high)}"
        if self.needs_rough_flow:
            return f"fully rough flow, Re {numbers}"
        return f"Re {numbers}, " + (f"e/d up to {roughest:g}" if roughest else "smooth walls")

    def outside(self, reynolds: Floats, relative_roughness: Floats) -> Mask:
        """Where `chezy_darcy_f` would use this law outside its range."""
        (low, high), roughest = self.reynolds_range, self.roughness_range[1]
        within = low <= reynolds.min(initial=low) and reynolds.max(initial=low) <= high
        if within and relative_roughness.max(initial=0) <= roughest and not self.needs_rough_flow:
            return np.zeros((), dtype=bool)  # The usual case, found without making any array.
        used_at = reynolds if self.covers_laminar else np.maximum(reynolds, TURBULENT_LIMIT)
        beyond = (used_at < low) | (used_at > high) | (relative_roughness > roughest)
        if self.needs_rough_flow:
            f = colebrook.solve(used_at, relative_roughness)
            beyond |= roughness_reynolds(used_at, relative_roughness, f) < ROUGH_ABOVE
        return beyond if self.covers_laminar else beyond & (reynolds > LAMINAR_LIMIT)


SMOOTH_BELOW, ROUGH_ABOVE = 5.0, 70.0  # The customary bounds on the roughness Reynolds number.


def roughness_reynolds(reynolds: Floats, relative_roughness: Floats, f: Floats) -> Floats:
    """e u*/ν: the height of the roughness on the scale of the laminar sublayer."""
    return reynolds * relative_roughness * np.sqrt(f / 2)


def _nikuradse(re: Floats, _: Floats) -> Floats:
    # 1/√f = 4 log(Re √f) - 0.4 is Colebrook's smooth wall, with 2 × 10^0.1 for 2.51.
    return colebrook.solve(re, np.zeros(()), smooth=2 * 10**0.1)


def _colebrook_1_74(re: Floats, rr: Floats) -> Floats:
    # The 1.74 of eq. 2.56 goes inside the logarithm as 10^0.87.
    return colebrook.solve(re, rr, rough=10**0.87 / 2, smooth=18.7 / 10**0.87)


def _von_karman(_: Floats, rr: Floats) -> Floats:
    return from_inverse_root(1.14 - 2 * np.log10(rr)) / 4


def _achour_amara(steps: int) -> Callable[[Floats, Floats], Floats]:
    def formula(re: Floats, rr: Floats) -> Floats:
        return achour_amara.darcy_lambda(achour_amara.stepped_shear_reynolds(re, rr, steps), rr) / 4

    return formula


def _zigrang_sylvester(re: Floats, rr: Floats) -> Floats:
    log = np.log10(rr / 3.7 + 13 / re)
    for _ in range(2):
        log = np.log10(rr / 3.7 - 5.02 / re * log)
    return from_inverse_root(4 * log)


def _haaland(re: Floats, rr: Floats) -> Floats:
    return from_inverse_root(3.6 * np.log10((rr / 3.7) ** 1.11 + 6.9 / re))


def _swamee_jain(re: Floats, rr: Floats) -> Floats:
    return from_inverse_root(4 * np.log10(rr / 3.7 + 5.74 / re**0.9))


def _churchill(re: Floats, rr: Floats) -> Floats:
    held = np.maximum(re, 1.0)  # Below this it is 16/Re exactly, and the powers would overflow.
    a = (2.457 * np.log((7 / held) ** 0.9 + 0.27 * rr)) ** 16
    return 2 * ((8 / held) ** 12 + (a + (37530 / held) ** 16) ** -1.5) ** (1 / 12) * held / re


_TURBULENT, _SMOOTH, _ANY_WALL = (TURBULENT_LIMIT, math.inf), (0.0, 0.0), (0.0, ROUGHEST)
_GM = "Gregory and McEnery, eq."
# fmt: off
LAWS = MappingProxyType({law.name: law for law in (
    Law("colebrook", "McPherson, eq. 2.57", colebrook.solve, _TURBULENT, _ANY_WALL),
    Law("colebrook-1.74", "McPherson, eq. 2.56", _colebrook_1_74, _TURBULENT, _ANY_WALL),
    Law("laminar", "McPherson, eq. 2.52", lambda re, _: CIRCLE_LAMINAR_PRODUCT / re,
        (0.0, LAMINAR_LIMIT), _ANY_WALL),
    Law("nikuradse-smooth", "McPherson, eq. 2.53", _nikuradse, _TURBULENT, _SMOOTH),
    Law("blasius", "McPherson, eq. 2.54", lambda re, _: 0.0791 / re**0.25, (3e3, 1e5), _SMOOTH),
    Law("smooth-power", "McPherson, after eq. 2.54", lambda re, _: 0.046 / re**0.2,
        (2e4, 1e7), _SMOOTH),
    Law("von-karman-rough", "McPherson, eq. 2.55", _von_karman, _TURBULENT, _ANY_WALL, True),
    Law("colebrook-rough", "McPherson, eq. 2.58", lambda _, rr: colebrook.fully_rough(rr),
        _TURBULENT, _ANY_WALL, True),
    Law("gregory-mcenery", f"{_GM} 29", lambda re, rr: gm.equation_29(re, rr) / 4),
    Law("gregory-mcenery-6", f"{_GM} 6", lambda re, _: gm.equation_6(re) / 4,
        roughness_range=_SMOOTH),
    Law("gregory-mcenery-20", f"{_GM} 20", lambda re, rr: gm.equation_20(re, rr) / 4),
    Law("gregory-mcenery-21", f"{_GM} 21", lambda re, rr: gm.equation_21(re, rr) / 4),
    Law("gregory-mcenery-22", f"{_GM} 22", lambda re, _: gm.equation_22(re) / 4,
        roughness_range=_SMOOTH),
    Law("gregory-mcenery-26", f"{_GM} 26", lambda re, rr: gm.equation_26(re, rr) / 4),
    Law("achour-amara", "Achour and Amara, eqs. 11 and 13", _achour_amara(1), (2300.0, 1e8)),
    Law("achour-amara-2", "Achour and Amara, eqs. 11, 13 and 17", _achour_amara(2), (2300.0, 1e8)),
    Law("zigrang-sylvester", "Lahiouel and Haddad, eq. 5", _zigrang_sylvester),
    Law("haaland", "Haaland (1983), second-hand from the fluids library", _haaland),
    Law("swamee-jain", "Swamee and Jain (1976), second-hand from the fluids library",
        _swamee_jain, (5e3, 1e8)),
    Law("churchill", "Churchill (1977), second-hand from the fluids library", _churchill,
        (0.0, 1e8)),
)})
# fmt: on
_BY_KEY = {squash(name): law for name, law in LAWS.items()}


def find_law(name: str) -> Law:
    """The law of this name, in any case and punctuation."""
    if law := _BY_KEY.get(squash(str(name))):
        return law
    raise VentresError(
        f"There is no friction law called {quoted(str(name))}. The laws are {listing(list(LAWS))}."
    )


def chezy_darcy_f(
    reynolds: Floats,
    relative_roughness: Floats,
    law: Law,
    laminar_product: Floats | float = CIRCLE_LAMINAR_PRODUCT,
) -> Floats:
    """f in any regime, for Reynolds numbers above zero.

    Laminar flow has f = laminar_product / Re. Between Re 2,000 and 4,000, f follows a straight
    line on the Moody chart up to the law's value, so that pressure drop rises smoothly with flow.
    """
    if reynolds.size == 0 or reynolds.min() >= TURBULENT_LIMIT:
        return law.formula(*np.broadcast_arrays(reynolds, relative_roughness))
    reynolds, relative_roughness = np.broadcast_arrays(reynolds, relative_roughness)
    progress = np.log(reynolds / LAMINAR_LIMIT) / math.log(TURBULENT_LIMIT / LAMINAR_LIMIT)
    progress = np.clip(progress, 0, 1)
    if law.covers_laminar:
        shape_effect = laminar_product / CIRCLE_LAMINAR_PRODUCT
        return np.asarray(
            law.formula(reynolds, relative_roughness) * shape_effect ** (1 - progress)
        )
    laminar = laminar_product / np.minimum(reynolds, LAMINAR_LIMIT)
    turbulent = law.formula(np.maximum(reynolds, TURBULENT_LIMIT), relative_roughness)
    return np.asarray(laminar ** (1 - progress) * turbulent**progress)
