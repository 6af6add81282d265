"""What the calculation of airways gives, as SI arrays."""

from dataclasses import dataclass
from typing import Any

from ventres.airways.variation import Variation
from ventres.arrays import Floats, Mask, Texts
from ventres.inputs.field import Field


class Record:
    """Arrays of one length. One that is a result column has its field's key for a name."""

    def of(self, field: Field) -> Any:
        return getattr(self, field.key)


@dataclass(frozen=True)
class Results(Record):
    """One array for each of `fields.RESULTS` and `fields.PARTS`.

    `area` and `perimeter` are of one empty airway. `open_area` is what the air passes through.
    """

    area: Floats
    perimeter: Floats
    hydraulic_radius: Floats
    hydraulic_diameter: Floats
    airflow: Floats
    mass_flow: Floats
    velocity: Floats
    density: Floats
    viscosity: Floats
    reynolds: Floats
    regime: Texts
    chezy_darcy_f: Floats
    darcy_weisbach_lambda: Floats
    k: Floats
    rational_resistance: Floats
    resistance: Floats
    actual_resistance: Floats
    pressure_drop: Floats
    frictional_work: Floats
    air_power: Floats
    end_pressure: Floats
    open_area: Floats
    wall_part: Floats
    local_part: Floats
    steelwork_part: Floats
    device_part: Floats


@dataclass(frozen=True)
class Calculation(Results):
    """The results, and the steps between that the working shows."""

    shape_name: Texts
    arch_rise: Floats
    length: Floats
    rise: Floats
    extra_length: Floats
    total_shock_factor: Floats
    laminar_product: Floats
    stated_resistance: Floats
    stated_actual_resistance: Floats
    compressible: Mask
    temperature: Floats
    end_temperature: Floats
    mean_temperature: Floats
    specific_heat: Floats
    gas_constant: Floats
    start_density: Floats
    end_density: Floats
    kinetic_work: Floats
    variation: Variation
    whole_perimeter: Floats
    steelwork: Floats
    regulator_resistance: Floats
    whole_added: Floats
    bunton_k: Floats
    conveyance_factor: Floats
    shaft_length: Floats
    empty_diameter: Floats
