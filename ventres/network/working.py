"""The working of a network's airways, at the flows and in the air that were solved."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways import working
from ventres.airways.calculation import calculate
from ventres.arrays import Floats, Ints
from ventres.inputs.field import System
from ventres.inputs.rows import Rows
from ventres.inputs.worked import GIVEN, Line, Working, answer, facts_of, term
from ventres.network import fields
from ventres.network.fixed_air import FixedAir
from ventres.network.results import BranchResults, Solved
from ventres.physics.constants import FREEZING
from ventres.physics.laws import find_law
from ventres.physics.properties import air_viscosity

_DESCRIPTION = (
    *airway.SECTION,
    *airway.VARYING,
    *airway.WALL,
    *airway.LOCAL_LOSSES,
    *airway.CONTENTS,
)
_SOLVED = (airway.AIRFLOW, airway.DENSITY, airway.FAN_PRESSURE, fields.NATURAL_PRESSURE)
_NOISE = 1e-9  # Pa
_NOT_GIVEN = {field.header for field in (airway.AIRFLOW, airway.DENSITY, airway.DRY_BULB)}


@dataclass(frozen=True)
class NetworkWorking:
    """Shows the working for a network's airways. It is plain data, so a report can be pickled.

    `fall` is between each airway's junctions. It is NaN in compressible air, where the pressures
    do not add up without weights.
    """

    given: Mapping[str, Any]
    length: Floats
    results: BranchResults
    fall: Floats
    spare: Floats
    law: str
    system: System

    @classmethod
    def of(cls, solved: Solved, system: System) -> "NetworkWorking":
        circuit = solved.circuit
        fall = circuit.layout.graph.fall(solved.potential)
        fall = np.where(
            isinstance(circuit.air, FixedAir) & ~circuit.fixed_flows.closed, fall, np.nan
        )
        given, length = solved.rows.typed, circuit.airways.length
        return cls(given, length, solved.results, fall, solved.spare, circuit.law.name, system)

    def _alone(self, some: Ints) -> Rows:
        """Make rows for some airways alone, with their solved airflows and densities."""
        rows, results = Rows(airway.INPUTS, some.size), self.results
        for key in (field.key for field in _DESCRIPTION if field.key in self.given):
            rows.put(key, self.given[key][some])
        rows.put("length", self.length[some])
        rows.put("airflow", results.airflow[some])
        rows.put("density", results.density[some])
        cold, warmer = air_viscosity(FREEZING + np.array([0, 1.0]))
        rows.put("dry_bulb", FREEZING + (results.viscosity[some] - cold) / (warmer - cold))
        return rows

    def _between_junctions(self, row: int) -> list[Line]:
        results = self.results
        terms = {
            "- fan": results.fan_pressure[row],
            "- natural": results.natural_pressure[row],
            "+ regulation": self.spare[row] * np.sign(results.airflow[row]),
        }
        terms = {name: value for name, value in terms.items() if abs(value) > _NOISE}
        numbers = [f"{name[0]} {term(value)}" for name, value in terms.items()]
        line = Line(
            "Between its junctions",
            "Kirchhoff's second law",
            " ".join(["P start - P end = p", *terms]),
            " ".join([term(results.pressure_drop[row]), *numbers]),
            answer(airway.PRESSURE_DROP, self.fall[row], self.system, 5),
        )
        return [line] if terms and results.airflow[row] and np.isfinite(self.fall[row]) else []

    def __call__(self, some: Ints) -> list[Working | None]:
        rows, law, system = self._alone(some), find_law(self.law), self.system
        each = working.workings(rows.typed, calculate(rows, law), range(some.size), law, system)
        shown = (airway.AIRWAY_TYPE, airway.FROM_TYPE, *fields.DRIVES)
        drives = [field for field in shown if field.key in self.given]
        found: list[Working | None] = []
        for row, one in zip(some.tolist(), each, strict=True):
            given = [fact for fact in one.facts[GIVEN] if fact[0] not in _NOT_GIVEN]
            given += facts_of(((field, self.given[field.key][row]) for field in drives), system)
            values = [(field, self.results.of(field)[row]) for field in _SOLVED]
            values = [(k, value) for k, value in values if abs(value) > _NOISE or k is _SOLVED[0]]
            facts = {GIVEN: given, "In the solved network": facts_of(values, system, 6)}
            found.append(Working(facts, [*one.lines, *self._between_junctions(row)]))
        return found
