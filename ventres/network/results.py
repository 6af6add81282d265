"""A solved circuit as tables of SI values: airways, junctions, fans and regulators."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import results_at, review_friction
from ventres.arrays import Floats, first_known, known
from ventres.errors import VentresError
from ventres.fans.duty import Duties, fan_duties
from ventres.inputs.field import Columns
from ventres.inputs.rows import Rows
from ventres.network import fields, solver
from ventres.network.assembly import Circuit
from ventres.physics import flow
from ventres.physics.constants import GRAVITY, STANDARD_DENSITY
from ventres.text import listing, quoted

WIDE_OPENING = (
    "the opening is over half the airway's area, where the jet contracts less than is assumed. "
    "It will need to be somewhat smaller."
)
_NOISE = 1e-9  # A flow of less than this part of the largest is rounding, and is shown as zero.


@dataclass(frozen=True)
class Operation:
    """How a circuit runs. The residuals are the worst misfit in Pa, and imbalance in kg/s."""

    rows: Rows
    circuit: Circuit
    results: dict[str, Any]
    duties: Duties
    pressure: Floats
    iterations: int
    pressure_residual: float
    mass_residual: float

    @cached_property
    def spare(self) -> Floats:
        """The pressure that each fixed airflow has to lose; negative where it falls short."""
        results = self.results
        drive = first_known(results["fan_pressure"], 0) + self.circuit.natural
        spare = self.circuit.graph.fall(self.pressure) + drive - results["pressure_drop"]
        spare = np.where(
            results["airflow"] == 0, np.abs(spare), spare * np.sign(results["airflow"])
        )
        noise = 1e-8 * np.nanmax(np.abs(self.pressure))
        fixed = self.rows.has("fixed_airflow") & ~self.circuit.closed
        return np.where(fixed, np.where(np.abs(spare) <= noise, 0, spare), np.nan)

    @cached_property
    @np.errstate(all="ignore")
    def regulation(self) -> tuple[Floats, Floats]:
        """The resistance and the opening of each regulator."""
        results = self.results
        actual = np.where(self.spare > 0, self.spare, np.nan) / results["airflow"] ** 2
        resistance = actual * STANDARD_DENSITY / results["density"]
        opening = np.where(
            known(resistance), flow.regulator_opening(resistance, results["area"]), np.nan
        )
        return resistance, opening

    def junctions(self) -> Columns:
        names = np.array(self.circuit.graph.names, dtype=object)
        return [(fields.JUNCTION, names), (fields.JUNCTION_PRESSURE, self.pressure)]

    def fans(self) -> Columns:
        return self.duties.columns()

    def regulators(self) -> Columns:
        spare, airflow = self.spare, self.results["airflow"]
        needs = np.select(
            [airflow == 0, spare > 0, spare < 0], ["stopping", "regulator", "booster"], "nothing"
        )
        columns: Columns = [
            (airway.NAME, self.rows.text("name")),
            (airway.AIRFLOW, airflow),
            (fields.NEEDS, needs.astype(object)),
            (fields.REGULATOR_PRESSURE, np.where(spare > 0, spare, np.nan)),
            (fields.REGULATOR_RESISTANCE, self.regulation[0]),
            (fields.REGULATOR_OPENING, self.regulation[1]),
            (fields.BOOSTER_PRESSURE, np.where(spare < 0, -spare, np.nan)),
            (airway.AIR_POWER, np.abs(spare * airflow)),
        ]
        return [(field, values[known(spare)]) for field, values in columns]


@np.errstate(all="ignore")
def operate(rows: Rows, circuit: Circuit) -> Operation:
    """Solve a circuit, and record on `rows` what is worth a note. There is no partial result."""
    graph, free, mass = circuit.graph, circuit.free, first_known(circuit.held, 0)
    state = solver.solve(graph.only(free), circuit.laplacian, circuit.losses, graph.inflow(mass))
    if not state.converged:
        worst = np.argsort(-np.abs(first_known(state.misfit, np.inf)))[:5]
        names = [f"{quoted(rows.text('name')[free[e]])} ({state.misfit[e]:.3g} Pa)" for e in worst]
        raise VentresError(
            f"The network found no balance in {state.iterations} steps. The airways furthest from "
            f"it are {listing(names)}. Check their resistances and fans."
        )
    mass[free] = state.mass
    mass[np.abs(mass) < _NOISE * np.abs(mass).max(initial=1)] = 0
    airflow, airways = mass / circuit.density, circuit.airways
    plain = results_at(airways, airflow, circuit.density, circuit.viscosity, circuit.law)
    review_friction(rows, airways, plain, circuit.law)
    results = dict(vars(plain))
    duties = fan_duties(rows, circuit.fans, circuit.closed, airflow, circuit.density)
    results["fan_pressure"] = duties.pressure
    results["natural_pressure"] = circuit.natural
    gain = first_known(results["fan_pressure"], 0) - circuit.density * GRAVITY * airways.rise
    end_pressure = rows["start_pressure"] + gain - results["pressure_drop"]
    results["end_pressure"] = np.where(known(circuit.held), np.nan, end_pressure)
    if not mass.any():
        message = "no air moves anywhere. Give a fan or a fixed airflow, and a way in and out."
        rows.doubt(np.arange(rows.count) == 0, (), message)
    operation = Operation(
        rows,
        circuit,
        results,
        duties,
        np.where(circuit.floating, np.nan, state.pressure),
        state.iterations,
        float(np.abs(state.misfit).max(initial=0)),
        float(np.abs(graph.inflow(mass)).max()),
    )
    if rows.has("fixed_airflow").any():
        rows.doubt(operation.regulation[1] > airways.area / 2, fields.FIXED_AIRFLOW, WIDE_OPENING)
    return operation
