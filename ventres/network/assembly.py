"""Check a network's rows, and assemble them into a circuit that can be solved."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import BERNOULLI_LIMIT
from ventres.airways.description import RISE_KEYS, Airways, check_total_resistance, read_airways
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.fans.installed import Installed, install
from ventres.fans.suction import check_fan_signs
from ventres.inputs.names import yes_or_no
from ventres.inputs.rows import Level, Rows
from ventres.mine import fields as mine
from ventres.mine.elevations import fit_elevations, say_unlisted
from ventres.mine.loops import independent_loops
from ventres.mine.runs import check_runs, fill_runs
from ventres.network import fields
from ventres.network.fixed_air import FixedAir, fixed_air, still_air
from ventres.network.fixed_flows import FixedFlows, fix_flows
from ventres.network.layout import Layout, lay_out
from ventres.network.losses import BranchEquations, Conditions
from ventres.network.model import Model, undescribed
from ventres.network.real_air import RealAir, real_air
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.laws import Law, find_law

_TALL = 100.0  # m, over which the density at a fan is over 0.5 % from its airway's mean


@dataclass(frozen=True)
class Circuit:
    """A network that is ready to solve."""

    layout: Layout
    airways: Airways
    law: Law
    air: FixedAir | RealAir
    fixed_flows: FixedFlows
    fans: dict[int, Installed]
    constant_fans: Floats
    total_airflow: float | None

    def losses(self, conditions: Conditions) -> BranchEquations:
        curves = {row: fan.curve for row, fan in self.fans.items()}
        return BranchEquations(
            self.airways, self.law, conditions, self.constant_fans, curves, self.fixed_flows.free
        )


def _read_airways(rows: Rows, model: Model, law: Law, closed: Mask) -> tuple[Airways, Mask]:
    """Read the airways, and mark the rows that are only a fan, a fixed airflow or a seal."""
    bare = undescribed(rows) & (rows.has("fan", "fixed_airflow", "fan_pressure") | closed)
    bare &= (
        (rows["fan_pressure"] != 0) | rows.has("fan", "fixed_airflow") | closed | _lone_zero(rows)
    )
    if bare.any():
        rows.fill("resistance", bare, 0.0)
    rows.assume(
        bare & ~closed,
        (),
        "no-own-resistance",
        "no resistance, k factor, roughness or lining is given, so ventres gives this airway no "
        "resistance of its own.",
    )
    fill_runs(rows, model.site, rows.has(*airway.keys(*airway.FRICTION)), needed=True)
    check_runs(rows, model.site, by_junctions=model.compressible)
    airways = read_airways(rows)
    if model.fitted_shocks:
        rows.doubt(
            np.isin(np.arange(rows.count), list(model.fitted_shocks)) & (airways.steelwork > 0),
            airway.STEELWORK,
            "steelwork-in-calibrated-airway",
            "this airway's calibrated shock factor already includes any steelwork that it had, "
            "and ventres adds this steelwork on top. If the new steelwork replaces the old, "
            "subtract the old from the shock factor.",
        )
    if law.needs_rough_flow:
        message = (
            f"the {law.name} law needs a rough wall. Give a roughness above 0, or choose another "
            "law."
        )
        rows.fail(airways.roughness == 0, airway.ROUGHNESS, "law-needs-rough-wall", message)
    return airways, bare


def _lone_zero(rows: Rows) -> Mask:
    """Mark the stopped fans: a fan pressure of 0, unless zeros only fill the column."""
    zero = rows["fan_pressure"] == 0
    return np.asarray(zero & ~(zero & ~undescribed(rows)).any())


def _between_listed(rows: Rows, layout: Layout, model: Model, airways: Airways) -> Airways:
    """Estimate the elevation changes beside a junction whose elevation is not listed."""
    blank = ~rows.has(*RISE_KEYS)
    if not blank.any() or not model.site.has(mine.ELEVATION):
        return airways
    own = np.where(blank, np.nan, airways.rise)
    elevation, _ = fit_elevations(layout.places, layout.openings, rows, own, model.site)
    fitted = -layout.places.graph.fall(elevation)
    unlisted = np.isnan(model.site.at(mine.ELEVATION, layout.places.graph.names))
    say_unlisted(rows, Level.ASSUMPTION, blank, layout.places, unlisted, elevation, model.site)
    return replace(airways, rise=np.where(blank, fitted, airways.rise))


def _air(
    rows: Rows, layout: Layout, model: Model, airways: Airways, bare: Mask
) -> tuple[FixedAir | RealAir, Airways, Floats]:
    """Set up the air. Also return the airways with their final rises, and rough densities."""
    law = find_law(model.law)
    if not model.compressible:
        airways = _between_listed(rows, layout, model, airways)
        air = fixed_air(rows, layout, airways, law, bare, model.site.surface.known_density)
        warmth = model.site.has(mine.DRY_BULB) or not np.isnan(model.site.surface.dry_bulb)
        rows.doubt(
            ~rows.has("density", "start_pressure") & warmth,
            (),
            "temperatures-ignored",
            "ventres ignored the temperatures of the junctions and the surface, so they cause no "
            "natural ventilation pressure. To use them, give a Surface pressure.",
        )
        return air, airways, air.conditions.density
    real = real_air(rows, layout, model, airways)
    if model.keeps_typed_pressures and rows.has("start_pressure").any():
        own = still_air(rows.scratch(), airways, law).density
        real = replace(real, typed=np.where(rows.has("start_pressure"), own, real.typed))
    else:
        message = (
            "ventres ignored this airway's Start pressure, because it calculates all pressures "
            "from the Surface pressure."
        )
        rows.assume(
            rows.has("start_pressure") & ~rows.has("density"), (), "start-pressure-ignored", message
        )
    density = first_known(real.typed, STANDARD_DENSITY)
    return real, replace(airways, rise=real.rise), density


def _without_sized_regulators(rows: Rows, airways: Airways, fixed_flows: FixedFlows) -> Airways:
    """Remove the given regulator from each row with a fixed airflow, which sizes it anew."""
    sized = np.abs(fixed_flows.airflow) > 0
    rows.assume(
        sized & (airways.regulator > 0),
        (fields.FIXED_AIRFLOW, airway.REGULATOR_OPENING),
        "regulator-set-by-fixed-airflow",
        "ventres sizes this airway's regulator for the Fixed airflow, and ignores the given "
        "opening of {regulator_opening}. The Regulators table shows the opening that is needed.",
    )
    rows.assume(
        sized & (rows["added_resistance"] > 0),
        (fields.FIXED_AIRFLOW, airway.ADDED_RESISTANCE),
        "fixed-airflow-beside-door",
        "the regulator or booster for this Fixed airflow is in addition to the Added resistance. "
        "If the Added resistance is the regulator that you want to size, clear it.",
    )
    freed = np.where(sized, airways.regulator, 0)
    return replace(
        airways,
        added_resistance=airways.added_resistance - freed,
        regulator=airways.regulator - freed,
    )


def _note_fans(rows: Rows, circuit: Circuit) -> None:
    air, has_fan = circuit.air, rows.has("fan") & ~circuit.fixed_flows.closed
    tall = has_fan & (np.abs(circuit.airways.rise) > _TALL)
    solved = np.isnan(air.typed) if isinstance(air, RealAir) else np.zeros(rows.count, dtype=bool)
    typed = tall & ~solved & rows.has("density", "start_pressure")
    deep = (typed & (np.abs(circuit.airways.rise) > BERNOULLI_LIMIT)).any()
    rows.record(
        Level.DOUBT if deep else Level.ASSUMPTION,
        typed,
        airway.DENSITY,
        "fan-at-mean-density",
        "ventres uses this airway's mean density for its fan, but the density at the top or the "
        "bottom is different. Give the fan its own row, with its own density.",
    )
    if isinstance(air, RealAir):
        message = (
            "ventres assumes that the fan is at the {place} of this airway. To place it "
            "elsewhere, give the fan its own row."
        )
        place = np.where(air.fan_at_end, "end", "start").astype(object)
        rows.assume(tall & solved, (), "fan-position-assumed", message, place=place)
    if circuit.total_airflow:
        driven = (has_fan | (circuit.constant_fans != 0)) & ~circuit.fixed_flows.closed
        rows.doubt(
            driven & circuit.layout.named.touches(circuit.layout.openings),
            (),
            "fan-under-total-airflow",
            "this airway has a fan at the surface, but Total airflow is fixed, so this fan "
            "cannot change the total. To let the fans set the airflow, remove Total airflow.",
        )


def _check_short_circuits(rows: Rows, circuit: Circuit, density: Floats) -> None:
    """Report loops with no resistance, where the airflow is unlimited or undetermined."""
    airways, air = circuit.airways, circuit.air
    bare = airways.rational_resistance(first_known(airways.stated_f, 1), density) == 0
    bare &= ~is_known(circuit.fixed_flows.airflow)
    drive = circuit.constant_fans + (air.conditions.push if isinstance(air, FixedAir) else 0)
    for row, fan in circuit.fans.items():
        bare[row] &= not fan.curve.nominal_airflow and fan.curve.at(1.0) == fan.curve.at(0.0)
        drive[row] += fan.curve.at(0.0)[0]
    if not (members := np.flatnonzero(bare)).size:
        return
    endless, guessed = np.zeros((2, rows.count), dtype=bool)
    for loop in independent_loops(circuit.layout.graph.only(members).compact()):
        driven = abs(sum(sign * drive[members[edge]] for edge, sign in loop)) > 1e-9
        (endless if driven else guessed)[members[[edge for edge, _ in loop]]] = True
    rows.fail(
        endless,
        (),
        "driven-loop-without-resistance",
        "this airway is in a loop that has a driving pressure but no resistance, so its airflow "
        "has no limit. Give the airway a resistance.",
    )
    rows.doubt(
        guessed,
        (),
        "loop-without-resistance",
        "this airway is in a loop with no resistance, so ventres cannot tell how the air "
        "divides. Give the airways of the loop a resistance.",
    )


@np.errstate(all="ignore")
def assemble(rows: Rows, model: Model, layout: Layout | None = None) -> Circuit | None:
    """Build the circuit. Return None if any row has failed, since no part can be solved alone.

    Pass the `layout` of a network with the same junctions, to save making it again.
    """
    law = find_law(model.law)
    closed = rows.lookup("closed", lambda text: yes_or_no(fields.CLOSED, text)) == 1
    airways, bare = _read_airways(rows, model, law, closed)
    layout = layout or lay_out(rows, model.site, drawn_through=bool(model.total_airflow))
    into_the_open = layout.openings[layout.named.end] if layout else np.zeros_like(closed)
    fans = install(rows, model.fans, into_the_open, closed=closed)
    check_fan_signs(rows)
    if layout is None:
        return None
    rows.adopt(layout.findings)
    air, airways, density = _air(rows, layout, model, airways, bare)
    if (airways.shock_factor < 0).any():  # The flow is not known, so f is the fully rough one.
        least_f = first_known(airways.chezy_darcy_f(np.zeros(rows.count), law), 0)
        check_total_resistance(rows, airways, least_f, density)
    if rows.failed.any():
        return None
    unsolved = isinstance(air, RealAir) and bool(np.isnan(air.typed).any())
    fixed_flows = fix_flows(
        rows, layout, closed, None if unsolved else density, model.total_airflow
    )
    circuit = Circuit(
        layout,
        _without_sized_regulators(rows, airways, fixed_flows),
        law,
        air,
        fixed_flows,
        {row: fan for row, fan in fans.items() if not closed[row]},
        np.where(closed, 0, first_known(rows["fan_pressure"], 0)),
        model.total_airflow,
    )
    _note_fans(rows, circuit)
    _check_short_circuits(rows, circuit, density)
    return None if rows.failed.any() else circuit
