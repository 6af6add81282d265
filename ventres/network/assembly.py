"""From the rows of a network to a circuit that can be solved, with the checks that come first."""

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
    """The airways, and the rows that are only a fan, a held flow or a seal."""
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
        "no wall or resistance is given, so it has none of its own.",
    )
    fill_runs(rows, model.site, rows.has(*airway.keys(*airway.FRICTION)), needed=True)
    check_runs(rows, model.site)
    airways = read_airways(rows)
    if model.fitted_shocks:
        rows.doubt(
            np.isin(np.arange(rows.count), list(model.fitted_shocks)) & (airways.steelwork > 0),
            airway.STEELWORK,
            "steelwork-in-calibrated-airway",
            "its calibrated shock factor holds any steelwork that it had, and this is added to "
            "that. If it is meant in place of it, take the old off the shock factor.",
        )
    if law.needs_rough_flow:
        message = f"the {law.name} law needs a rough wall."
        rows.fail(airways.roughness == 0, airway.ROUGHNESS, "law-needs-rough-wall", message)
    return airways, bare


def _lone_zero(rows: Rows) -> Mask:
    """A fan pressure of 0 is a stopped fan, unless the column is filled out with zeros."""
    zero = rows["fan_pressure"] == 0
    return np.asarray(zero & ~(zero & ~undescribed(rows)).any())


def _between_listed(rows: Rows, layout: Layout, model: Model, airways: Airways) -> Airways:
    """Where Junctions leaves out an elevation, the airways on either side share the change."""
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
    """The air, the airways with the rises that it takes, and their densities near enough."""
    law = find_law(model.law)
    if not model.compressible:
        airways = _between_listed(rows, layout, model, airways)
        air = fixed_air(rows, layout, airways, law, bare, model.site.surface.known_density)
        warmth = model.site.has(mine.DRY_BULB) or not np.isnan(model.site.surface.dry_bulb)
        rows.doubt(
            ~rows.has("density", "start_pressure") & warmth,
            (),
            "temperatures-ignored",
            "the temperatures of the junctions and the surface are not used, so they make no "
            "draught. Give a Surface pressure, to have the densities solved.",
        )
        return air, airways, air.conditions.density
    real = real_air(rows, layout, model, airways)
    if model.keeps_typed_pressures and rows.has("start_pressure").any():
        own = still_air(rows.scratch(), airways, law).density
        real = replace(real, typed=np.where(rows.has("start_pressure"), own, real.typed))
    else:
        message = "its start pressure is not used, since pressures are solved from the surface."
        rows.assume(
            rows.has("start_pressure") & ~rows.has("density"), (), "start-pressure-ignored", message
        )
    density = first_known(real.typed, STANDARD_DENSITY)
    return real, replace(airways, rise=real.rise), density


def _without_sized_regulators(rows: Rows, airways: Airways, fixed_flows: FixedFlows) -> Airways:
    """A fixed airflow sets the row's own regulator, and puts no second one behind it."""
    sized = np.abs(fixed_flows.airflow) > 0
    rows.assume(
        sized & (airways.regulator > 0),
        (fields.FIXED_AIRFLOW, airway.REGULATOR_OPENING),
        "regulator-set-by-fixed-airflow",
        "its regulator is set to hold the fixed airflow, so its opening of {regulator_opening} is "
        "not used. Regulators has the one that it needs.",
    )
    rows.assume(
        sized & (rows["added_resistance"] > 0),
        (fields.FIXED_AIRFLOW, airway.ADDED_RESISTANCE),
        "fixed-airflow-beside-door",
        "what its fixed airflow needs is on top of its added resistance. If that is the regulator "
        "to be set, clear it.",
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
        "its fan is taken at the airway's mean density, which is not that at the top or the "
        "bottom. Give the fan a row and a density of its own.",
    )
    if isinstance(air, RealAir):
        message = "its fan is taken to stand at its {place}. A row of its own would settle that."
        place = np.where(air.fan_at_end, "end", "start").astype(object)
        rows.assume(tall & solved, (), "fan-position-assumed", message, place=place)
    if circuit.total_airflow:
        driven = (has_fan | (circuit.constant_fans != 0)) & ~circuit.fixed_flows.closed
        rows.doubt(
            driven & circuit.layout.named.touches(circuit.layout.openings),
            (),
            "fan-under-total-airflow",
            "it has a fan at an opening, and the Total airflow is held whatever that does.",
        )


def _check_short_circuits(rows: Rows, circuit: Circuit, density: Floats) -> None:
    """Round a loop of no resistance, the flow is either endless or anybody's guess."""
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
        "it is in a driven loop of no resistance at all. Give it a resistance.",
    )
    rows.doubt(
        guessed,
        (),
        "loop-without-resistance",
        "it is in a loop of no resistance, so its share of the air is a guess.",
    )


@np.errstate(all="ignore")
def assemble(rows: Rows, model: Model, layout: Layout | None = None) -> Circuit | None:
    """The circuit, or None if any row has failed: no part of a network can be solved alone.

    `layout` is that of a network with the same junctions, if there is one at hand.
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
