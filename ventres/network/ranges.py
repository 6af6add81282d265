"""The range of each airflow over a calibrated model's other fits, and what a wide one depends on.

The least and the greatest of n equally likely fits include (n - 1) / (n + 1) of all such fits.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Ints, Mask, first_known, sums
from ventres.errors import VentresError
from ventres.inputs.rows import Detail, Rows
from ventres.network import fields
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance, at_conditions, fan_pressures, find_balance
from ventres.network.other_fits import FittedPart, OtherFits, resistance_parts
from ventres.network.response import LossResponse
from ventres.network.results import Solved
from ventres.physics.constants import STANDARD_DENSITY
from ventres.text import quoted

_WIDE = 0.4  # A range's width, as a part of the airflow or of its change, whichever is larger
_WIDE_IF_EDITED = 0.25
_SLIGHT = 0.01  # of the largest airflow. A narrower range is never wide.
_MOVED = 1e-5  # of the largest airflow. A smaller change is not a what-if.
_AFFECTED = 0.25  # of the largest change
_MAIN = 0.5  # of the largest change. An airway that changes less is a side road of the what-if.
_MOST_IN_REAL_AIR = 300  # airways. In a larger mine, every fit has the fitted model's densities.
_LOOSENESS = 1e3  # A range needs fewer digits than a solution.
NO_RANGE = (
    "this calibrated model has no usable Other fits sheet, so ventres cannot give a range for its "
    "airflows. A what-if may depend on a resistance that the survey did not determine. Calibrate "
    "the model again to get the ranges."
)


def present_parts(circuit: Circuit) -> Floats:
    """The value of each `FittedPart` but the airflow, by part and row."""
    condition = np.zeros(circuit.constant_fans.size)
    condition[list(circuit.fans)] = [fan.condition for fan in circuit.fans.values()]
    return np.vstack([resistance_parts(circuit.airways), circuit.constant_fans, condition])


class Ranges:
    """A solved network in each of its other fits. A fit is solved when it is first needed."""

    def __init__(self, solved: Solved, fits: OtherFits) -> None:
        self._solved, self._fits = solved, fits
        self.names, self.airflow = solved.rows.text("name"), solved.results.airflow
        self._balances: dict[int, Balance | None] = {}

    @property
    def exist(self) -> bool:
        return self._fits.count > 0

    @cached_property
    def _rows(self) -> Ints:
        return self._fits.rows_in(self.names, present_parts(self._solved.circuit))

    @cached_property
    def calibrated(self) -> Floats:
        """Each airflow before any what-if. It is 0 in an airway that was added."""
        lines = (self._fits.parts == FittedPart.AIRFLOW) & (self._rows >= 0)
        return sums(self._rows[lines], self._fits.fitted[lines], self.names.size)

    @cached_property
    def edited(self) -> Mask:
        """The airways that were added, or in which a fitted part was changed."""
        known, changed = (set(n) for n in (self._fits.names, self._fits.names[self._rows < 0]))
        return np.array([name in changed or name not in known for name in self.names], dtype=bool)

    @cached_property
    def change(self) -> Floats:
        return np.abs(self.airflow - self.calibrated)

    @property
    def is_a_what_if(self) -> bool:
        return bool(self.change.max() > _MOVED * np.abs(self.airflow).max())

    @cached_property
    def _lines(self) -> tuple[Ints, Ints]:
        """The lines that still apply: those of resistances, and those of fans."""
        parts, applies = self._fits.parts, self._rows >= 0
        of_fans = np.isin(parts, (FittedPart.FAN_PRESSURE, FittedPart.FAN_CONDITION))
        of_resistances = parts <= FittedPart.REGULATOR
        return np.flatnonzero(applies & of_resistances), np.flatnonzero(applies & of_fans)

    def _circuit(self, fit: int) -> Circuit:
        circuit, (lines, of_fans) = self._solved.circuit, self._lines
        factors = self._fits.factors[:, fit]
        more = sums(self._rows[lines], ((factors - 1) * self._fits.fitted)[lines], self.names.size)
        added = circuit.airways.added_resistance + more / STANDARD_DENSITY
        fans, constant = dict(circuit.fans), circuit.constant_fans.copy()
        for row, factor in zip(self._rows[of_fans].tolist(), factors[of_fans], strict=True):
            constant[row] *= factor
            if row in fans and fans[row].speed:
                fans[row] = fans[row].worn(float(factor))
        airways = replace(circuit.airways, added_resistance=added)
        return replace(circuit, airways=airways, fans=fans, constant_fans=constant)

    @np.errstate(all="ignore")
    def _balance(self, fit: int) -> Balance | None:
        if fit not in self._balances:
            circuit, start, balance = self._circuit(fit), self._solved.balance, None
            if self.names.size > _MOST_IN_REAL_AIR:
                balance = at_conditions(circuit, start.conditions, start, _LOOSENESS)
            try:
                balance = balance if balance and balance.converged else find_balance(circuit, start)
            except VentresError:
                balance = None
            self._balances[fit] = balance if balance and balance.converged else None
        return self._balances[fit]

    def _airflows(self, fits: Iterable[int]) -> Floats:
        """The airflows by fit and row. A fit with no solution has the fitted model's."""
        balances = map(self._balance, fits)
        return np.array([b.mass / b.conditions.density if b else self.airflow for b in balances])

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The lowest and the highest airflow. The fitted model's own airflow is between them."""
        every = np.vstack([self.airflow, self._airflows(range(self._fits.count))])
        return every.min(axis=0), every.max(axis=0)

    @cached_property
    def _response(self) -> Callable[[Floats], Floats]:
        """From more loss in each airway to the change in each mass flow, to first order."""
        response = LossResponse(self._solved.circuit, self._solved.balance)
        return lambda loss: response.to(loss[None])[0][0]

    @cached_property
    def _losses(self) -> Floats:
        """The pressure that each line's part loses along its airway. A fan's is negative."""
        (lines, of_fans), balance = self._lines, self._solved.balance
        per_resistance = balance.conditions.density * self.airflow * np.abs(self.airflow)
        losses = np.zeros(self._rows.size)
        losses[lines] = (self._fits.fitted * per_resistance[self._rows])[lines] / STANDARD_DENSITY
        losses[of_fans] = -first_known(self._solved.results.fan_pressure, 0)[self._rows[of_fans]]
        return losses

    @cached_property
    def _main(self) -> Mask:
        """The airways that the what-if is about: those edited, and those that it moves a lot."""
        least = max(_MAIN * self.change.max(), _SLIGHT * np.abs(self.airflow).max())
        return np.asarray(self.edited | (self.change >= least))

    def _width(self, airflows: Floats, among: Mask) -> Floats:
        """The width of each range that is wide, in some airways."""
        width = np.ptp(np.vstack([self.airflow, airflows]), axis=0)
        size = np.maximum(np.abs(self.airflow), self.change)
        most = np.where(self.edited, _WIDE_IF_EDITED, _WIDE) * size
        wide = width > np.maximum(most, _SLIGHT * np.abs(self.airflow).max())
        return np.where(among & wide, width, 0)

    def _telling_fits(self) -> list[int]:
        """Enough fits to show a wide range in a main airway; none if none is wide to first order.

        The first order understates a drop in resistance, so its changes are doubled.
        """
        rows, density = np.maximum(self._rows, 0), self._solved.balance.conditions.density
        more = (sums(rows, self._losses * (f - 1), density.size) for f in self._fits.factors.T)
        changes = 2 * np.array([self._response(loss) for loss in more]) / density
        if not (wide := self._width(self.airflow + changes, self._main) > 0).any():
            return []
        order = np.argsort(-np.abs(changes[:, wide]).max(axis=1), kind="stable").tolist()
        count = 2
        while count < len(order) and not (
            self._width(self._airflows(order[:count]), self._main).any()
        ):
            count *= 2
        return list(order[:count])

    def _cause(self, row: int, fit: int) -> str:
        """Name the part that does most to move this row's airflow in a fit, and what to measure."""
        effect = self._response(1.0 * (np.arange(self.names.size) == row))[self._rows]
        moved = self._airflows([fit])[0]
        way = np.sign(moved[row] - self.airflow[row])
        # An airway that is nearly blocked in the fit loses pressure only on the air that is left.
        left = np.abs(moved) / np.maximum(np.abs(self.airflow), 1e-9)
        left = np.where(self._fits.parts > FittedPart.REGULATOR, 1, left[self._rows] ** 2)
        line = (way * effect * self._losses * (self._fits.factors[:, fit] - 1) * left).argmax()
        name, at = quoted(self._fits.names[line]), self._rows[line]
        if self._fits.parts[line] > FittedPart.REGULATOR:
            return f"the pressure of the fan in {name}. Measure that fan's pressure and airflow"
        parts = self._fits.parts[self._fits.names == self.names[at]]
        if (parts <= FittedPart.REGULATOR).sum() > 1:
            return (
                f"the resistance of {name}. Measure the airflow there, and the pressure drop "
                "across its door or regulator. If the rest of that airway also loses much "
                "pressure, give the rest its own row"
            )
        return f"the resistance of {name}. Measure the pressure drop and the airflow there"

    def _say_wide(self, rows: Rows, fits: list[int]) -> None:
        """Warn of a wide range in a main airway, an edited one first. A side road gets a note."""
        airflows = self._airflows(fits)
        is_main = (width := self._width(airflows, self._main)).any()
        if not is_main:
            width = self._width(airflows, self.change >= _AFFECTED * self.change.max())
        if not width.any():
            return
        row = int(np.where(self.edited & (width > 0), width + width.max(), width).argmax())
        cause = self._cause(row, fits[np.abs(airflows[:, row] - self.airflow[row]).argmax()])
        every, where = np.vstack([self.airflow, airflows]), np.arange(rows.count) == row
        details: dict[str, Detail] = {
            "central": (self.airflow, airway.AIRFLOW),
            "low": (every.min(axis=0), airway.AIRFLOW),
            "high": (every.max(axis=0), airway.AIRFLOW),
            "cause": lambda _: cause,
        }
        if is_main:
            message = (
                "the survey does not determine this what-if's airflow. ventres gives {central}, "
                "but other models that match the survey give from {low} to {high}. The airflow "
                "depends most on {cause}. Then calibrate again."
            )
            rows.doubt(where, (), "what-if-unsettled", message, **details)
        else:
            message = (
                "the survey does not determine this airflow, which is not one of the what-if's "
                "main changes. ventres gives {central}, but other models that match the survey "
                "give from {low} to {high}. It depends most on {cause}. Then calibrate again."
            )
            rows.assume(where, (), "side-airflow-unsettled", message, **details)

    def _spare(self, fit: int) -> Floats:
        """The pressure that each fixed airflow's regulator must lose in one fit."""
        if (balance := self._balance(fit)) is None:
            return self._solved.spare
        circuit, air, fitted = self._circuit(fit), balance.conditions, self._solved.circuit.airways
        drive = air.fan_weight * fan_pressures(circuit, balance.mass, air.inlet_density) + air.push
        across = (circuit.layout.graph.fall(balance.potential) + drive) / air.weight
        more = (circuit.airways.added_resistance - fitted.added_resistance) * air.density
        lost = np.abs(self._solved.results.pressure_drop) + more * self.airflow**2
        return np.asarray(across * np.sign(self.airflow) - lost)

    def _say_out_of_reach(self, rows: Rows, fits: list[int]) -> None:
        """A fixed airflow has no range, so its doubt is whether a regulator can give it."""
        regulated = (self._solved.spare > 0) & (self.airflow != 0)
        regulated &= self.change > _MOVED * np.abs(self.airflow).max()
        if regulated.any():
            least = np.min([self._spare(fit) for fit in fits], axis=0)
            rows.doubt(
                regulated & (least < 0),
                fields.FIXED_AIRFLOW,
                "fixed-airflow-unsettled",
                "a regulator gives this Fixed airflow in the calibrated model, but other models "
                "that match the survey need a booster fan of up to {pressure}. Measure the "
                "pressure drops along this airway's route, and calibrate again.",
                pressure=(-least, fields.BOOSTER_PRESSURE),
            )

    def review(self, rows: Rows, *, quickly: bool = False) -> None:
        """Warn of a what-if whose range is wide or unknown. `quickly` solves only a few fits."""
        if not self.is_a_what_if:
            return
        if not self.exist:
            rows.doubt(np.arange(rows.count) == self.change.argmax(), (), "no-range", NO_RANGE)
            return
        fits = list(range(self._fits.count))
        if quickly and not self.change[rows.has("fixed_airflow")].any():
            fits = self._telling_fits()
        if not fits:
            return
        self._say_wide(rows, fits)
        self._say_out_of_reach(rows, fits)
        unsolved = sum(self._balance(fit) is None for fit in fits)
        rows.doubt(
            (np.arange(rows.count) == self.change.argmax()) & (unsolved > 0),
            (),
            "range-incomplete",
            "{count} of the other models that match the survey have no solution after this "
            "change, so the true ranges may be wider. Check the fans and the fixed airflows.",
            count=lambda _: str(unsolved),
        )
