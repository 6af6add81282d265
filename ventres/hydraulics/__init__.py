"""The fluid mechanics of McPherson's chapter 2, for any fluid, with units.

Equation numbers are his. Gravity is standard, 9.80665 m/s², where he often rounds it to 9.81.
"""

from ventres.hydraulics.flows import (
    mass_flow,
    mean_velocity,
    pitot_velocity,
    static_pressure,
    total_pressure,
    velocity_pressure,
    volume_flow,
)
from ventres.hydraulics.pressures import (
    absolute_pressure,
    bernoulli_pressure,
    equivalent_head,
    frictional_work,
    gauge_pressure,
    head_from_pressure,
    manometer_pressure,
    pressure_from_head,
)
from ventres.hydraulics.viscous import (
    air_viscosity,
    chezy_coefficient,
    chezy_velocity,
    laminar_resistance,
    laminar_velocity,
    poiseuille_flow,
    poiseuille_pressure_drop,
    reynolds_number,
    wall_shear_stress,
    water_viscosity,
)

__all__ = [
    "absolute_pressure",
    "air_viscosity",
    "bernoulli_pressure",
    "chezy_coefficient",
    "chezy_velocity",
    "equivalent_head",
    "frictional_work",
    "gauge_pressure",
    "head_from_pressure",
    "laminar_resistance",
    "laminar_velocity",
    "manometer_pressure",
    "mass_flow",
    "mean_velocity",
    "pitot_velocity",
    "poiseuille_flow",
    "poiseuille_pressure_drop",
    "pressure_from_head",
    "reynolds_number",
    "static_pressure",
    "total_pressure",
    "velocity_pressure",
    "volume_flow",
    "wall_shear_stress",
    "water_viscosity",
]
