"""What the reduction of a survey gives for each leg, as SI arrays."""

from dataclasses import dataclass

from ventres.airways.records import Record
from ventres.arrays import Floats, Texts


@dataclass(frozen=True)
class LegResults(Record):
    """The results of every leg: `fields.RESULTS`, the parts of R, and details of uncertainty."""

    method: Texts
    area: Floats
    perimeter: Floats
    airflow: Floats
    airflow_uncertainty: Floats
    mass_flow: Floats
    velocity: Floats
    density: Floats
    pressure_drop: Floats
    drop_uncertainty: Floats
    drop_cause: Texts
    frictional_work: Floats
    rational_resistance: Floats
    resistance: Floats
    actual_resistance: Floats
    resistance_per_100_m: Floats
    air_power: Floats
    yearly_cost: Floats
    reynolds: Floats
    chezy_darcy_f: Floats
    darcy_weisbach_lambda: Floats
    k: Floats
    lining_k: Floats
    roughness: Floats
    resistance_uncertainty: Floats
    resistance_cause: Texts
    k_uncertainty: Floats
    k_limit: Floats
    k_cause: Texts
    adjusted_airflow: Floats
    wall_part: Floats
    local_part: Floats
    steelwork_part: Floats
    device_part: Floats
