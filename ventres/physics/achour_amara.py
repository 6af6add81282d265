"""Achour and Amara (2020), New Formulation of the Darcy-Weisbach Friction Factor.

Their f is the Darcy-Weisbach λ. Their R* is called the shear Reynolds number here.
"""

import numpy as np

from ventres.arrays import Floats
from ventres.physics.colebrook import from_inverse_root


def estimated_shear_reynolds(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """R* ≈ -2 Re / log(e/(3.7 d) + 5.45/Re^0.9) (eq. 13)."""
    logarithm: Floats = np.log10(relative_roughness / 3.7 + 5.45 / reynolds**0.9)
    return -2 * reynolds / logarithm


def shear_reynolds(reynolds: Floats, darcy_lambda: Floats) -> Floats:
    """R* = 4 Re √λ (eqs. 9 and 17)."""
    return 4 * reynolds * np.sqrt(darcy_lambda)


def darcy_lambda(shear_reynolds: Floats, relative_roughness: Floats) -> Floats:
    """1/√λ = -2 log(e/(3.7 d) + 10.04/R*) (eq. 11)."""
    return from_inverse_root(2 * np.log10(relative_roughness / 3.7 + 10.04 / shear_reynolds))


def stepped_shear_reynolds(reynolds: Floats, relative_roughness: Floats, steps: int) -> Floats:
    """The R* that goes into eq. 11 in their first step, or their second."""
    estimate = estimated_shear_reynolds(reynolds, relative_roughness)
    for _ in range(steps - 1):
        estimate = shear_reynolds(reynolds, darcy_lambda(estimate, relative_roughness))
    return estimate


def shear_velocity(velocity: Floats, reynolds: Floats, relative_roughness: Floats) -> Floats:
    """u* = -u / (4 √2 log(e/(3.7 d) + 5.45/Re^0.9)) (eq. 16)."""
    estimate = estimated_shear_reynolds(reynolds, relative_roughness)
    return velocity * estimate / (8 * 2**0.5 * reynolds)


def velocity_for_gradient(
    work_per_metre: Floats, diameter: Floats, roughness: Floats, kinematic_viscosity: Floats
) -> Floats:
    """The turbulent velocity Q/A at a frictional work per metre, g S (eqs. 1 and 2).

    It agrees with Colebrook exactly, and needs no iteration.
    """
    radius = diameter / 4
    shear = np.sqrt(work_per_metre * radius)
    number = 32 * 2**0.5 * shear * radius / kinematic_viscosity
    return -4 * 2**0.5 * shear * np.log10(roughness / (14.8 * radius) + 10.04 / number)
