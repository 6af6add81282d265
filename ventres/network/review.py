"""Check a solution: whether the given air agrees with it, and why no air moves."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.errors import VentresError, refusal
from ventres.inputs.rows import Level, Rows
from ventres.mine.elevations import fit_elevations
from ventres.mine.openings import HOW_TO_NAME, mistyped, one_way
from ventres.mine.site import Site
from ventres.network.assembly import Circuit
from ventres.network.balance import (
    Balance,
    at_conditions,
    fan_pressures,
    find_balance,
    junction_of_points,
)
from ventres.network.fixed_air import FixedAir, conditions_at
from ventres.network.layout import Layout
from ventres.network.real_air import RealAir
from ventres.physics.constants import GRAVITY
from ventres.physics.properties import moisture_from_humidity
from ventres.text import listing, quoted

_MATTERS = 0.03  # of the flows
_OTHER_AIR = 3.0  # K, which is 1 % of the density
_SOLVE_THEM = "Give a Surface pressure and the temperatures"


def _change(before: Balance, after: Balance) -> float:
    """Return the relative change in the mass flows, Σ|Δm| / Σ|m|."""
    total = np.abs(before.mass).sum()
    return float(np.abs(after.mass - before.mass).sum() / total) if total else 0.0


def _worst(misfit: Floats) -> Mask:
    """The rows that are out by over half as much as the worst."""
    return np.asarray(np.abs(misfit) >= np.nanmax(np.abs(misfit)) / 2)


def _check_typed_pressures(rows: Rows, circuit: Circuit, air: FixedAir, balance: Balance) -> None:
    """Warn where given start pressures disagree with the solution, as after a fan change."""
    layout, rise, before = circuit.layout, circuit.airways.rise, air.conditions
    start, typed = (
        layout.places.graph.start,
        np.where(rows.has("density"), np.nan, rows["start_pressure"]),
    )
    elevation, _ = fit_elevations(layout.places, layout.openings, rows, rise, Site())
    gauge = balance.potential[junction_of_points(circuit)]
    relative = (gauge - air.outside_density * GRAVITY * elevation)[start]
    outdoors = is_known(typed) & layout.openings[layout.named.start]
    solved = relative + np.nanmedian(
        (typed - relative)[outdoors if outdoors.any() else slice(None)]
    )
    density = before.density * first_known(solved / typed, 1)
    after = conditions_at(density, before.viscosity, rise, air.outside_density)
    if (change := _change(balance, at_conditions(circuit, after, balance))) > _MATTERS:
        rows.doubt(
            _worst(solved / typed - 1),
            airway.START_PRESSURE,
            "start-pressure-disagrees",
            f"the Start pressure of {{start_pressure}} disagrees with the {{solved}} that is "
            f"solved there. This changes the airflows by {100 * change:.0f} % or more. "
            f"{_SOLVE_THEM} instead.",
            solved=(solved, airway.START_PRESSURE),
        )


def _note_natural_ventilation(rows: Rows, circuit: Circuit, balance: Balance) -> None:
    """Report when given densities drive much of the airflow.

    A main fan's suction lightens the upcast air. Given densities keep that effect when it stops.
    """
    air = balance.conditions
    natural = abs(float((air.push * balance.mass).sum()))
    fans = fan_pressures(circuit, balance.mass, air.inlet_density)
    if natural <= abs(float((fans * balance.mass).sum())) / 3:
        return
    stopped = (rows.has("fan", "fan_pressure") & (fans <= 0)).any() and not (fans > 0).any()
    rows.record(
        Level.DOUBT if stopped else Level.ASSUMPTION,
        rows.has("density") & (air.push != 0),
        airway.DENSITY,
        "typed-densities-drive-air",
        "much of the airflow comes from the natural ventilation pressure of the given densities. "
        "If they were measured with different fans running, that pressure is wrong. "
        f"{_SOLVE_THEM} instead.",
    )


def _check_typed_densities(rows: Rows, circuit: Circuit, air: RealAir, balance: Balance) -> None:
    free = find_balance(replace(circuit, air=replace(air, typed=air.typed + np.nan)))
    if free.converged and (change := _change(balance, free)) > _MATTERS:
        rows.doubt(
            _worst((air.typed / free.conditions.density - 1) * (np.abs(air.rise) + 1)),
            (airway.DENSITY, airway.START_PRESSURE),
            "typed-air-disagrees",
            f"ventres uses this airway's given density of {{typed}}, but the solved pressures "
            f"give {{solved}}. This changes the airflows by {100 * change:.0f} %. To have the "
            "densities calculated, clear the given densities and pressures.",
            typed=(air.typed, airway.DENSITY),
            solved=(free.conditions.density, airway.DENSITY),
        )


def _check_openings(
    rows: Rows, circuit: Circuit, air: RealAir, mass: Floats, temperature: Floats
) -> None:
    """Check temperatures at surface connections, which may be from another day or direction."""
    ends, each = air.climate.ends, np.arange(rows.count)
    outside = air.climate.outside.temperature_at(air.elevation)[ends]
    outdoors, solved = air.is_outdoors[ends], np.isnan(air.typed)
    names, listed = circuit.layout.places.graph.names, air.climate.listed_dry_bulb[ends]
    inlet = (mass < 0).astype(int), each
    enters = outdoors[inlet] & (mass != 0) & solved
    stands = enters & (np.abs(temperature - outside)[inlet] > _OTHER_AIR)
    rows.doubt(
        stands,
        airway.DRY_BULB,
        "intake-air-differs",
        "air enters this airway from {opening} at the given {typed}, but the outside air there "
        "is at {outside}. Unless the air is heated or cooled, clear that temperature.",
        opening=lambda row: quoted(names[ends[inlet[0][row], row]]),
        typed=(temperature[inlet], airway.DRY_BULB),
        outside=(outside[inlet], airway.DRY_BULB),
    )
    rows.assume(
        enters & ~stands & (np.abs(listed - temperature)[inlet] > _OTHER_AIR),
        (),
        "intake-air-ignored",
        "outside air enters this airway at {outside}, so ventres ignored the {typed} at "
        "{opening}. For heated or cooled air, add a junction just inside, and give the "
        "temperature there.",
        opening=lambda row: quoted(names[ends[inlet[0][row], row]]),
        typed=(listed[inlet], airway.DRY_BULB),
        outside=(temperature[inlet], airway.DRY_BULB),
    )
    arriving = temperature[1] + air.climate.outside.lapse * air.rise
    rows.doubt(
        outdoors[0]
        & (mass < 0)
        & solved
        & (np.abs(temperature[0] - first_known(rows["dry_bulb"], listed[0])) < 1e-6)
        & (np.abs(temperature[0] - arriving) > _OTHER_AIR),
        airway.DRY_BULB,
        "intake-reversed",
        "this airway is drawn as an intake, but its air flows out to {opening}, at the given "
        "{typed}. If that temperature was measured while air flowed in, clear it.",
        opening=lambda row: quoted(names[ends[0, row]]),
        typed=(temperature[0], airway.DRY_BULB),
    )


def _review_real_air(rows: Rows, circuit: Circuit, air: RealAir, balance: Balance) -> None:
    assert balance.fill is not None
    assert balance.barometric is not None
    assert balance.undecided is not None
    ends, fill = air.climate.ends, balance.fill
    rows.doubt(
        balance.undecided[ends].any(axis=0),
        (),
        "unsteady-natural-ventilation",
        "natural ventilation reverses this airway's air whichever way it flows, so its airflow "
        "is unsteady. Add a junction just inside its surface connection, and give the "
        "temperature there.",
    )
    _check_openings(rows, circuit, air, balance.mass, fill.temperature)
    if air.climate.has_humidity:
        saturated = moisture_from_humidity(balance.barometric[ends], fill.temperature, 1.0)
        climbs = (np.sign(balance.mass) * air.rise > 50) & np.isnan(air.typed)
        rows.doubt(
            climbs & (fill.moisture > 1.05 * saturated).any(axis=0),
            (),
            "air-saturates",
            "the rising air in this airway reaches saturation, so it cools less than ventres "
            "assumes. The real natural ventilation pressure is higher. Give the temperatures at "
            "the top.",
        )
    if is_known(air.typed).any() and air.climate.has_temperatures:
        _check_typed_densities(rows, circuit, air, balance)


def review_air(rows: Rows, circuit: Circuit, balance: Balance) -> None:
    air = circuit.air
    if isinstance(air, RealAir):
        _review_real_air(rows, circuit, air, balance)
    elif air.conditions.push.any():
        if (rows.has("start_pressure") & ~rows.has("density")).any():
            _check_typed_pressures(rows, circuit, air, balance)
        _note_natural_ventilation(rows, circuit, balance)


def _likely_breaks(layout: Layout) -> str:
    """A sentence that names the junctions where the air's route seems to be broken.

    A mistyped name splits one junction into two: one that no airway leaves, and one that no airway
    enters.
    """
    named = layout.named
    broken = np.flatnonzero(one_way(named) & ~layout.openings)
    if not broken.size:
        return ""
    names = listing([quoted(named.names[junction]) for junction in broken], most=8)
    return f"The airways only enter, or only leave, at {names}: check for a mistyped name. "


def _looks_mistyped(layout: Layout) -> bool:
    return bool(mistyped(layout.named, one_way(layout.named) & ~layout.openings))


def why_still(circuit: Circuit) -> tuple[str, bool]:
    """Why no air moves, and whether that is a fault in how the model is joined."""
    layout, fixed_flows = circuit.layout, circuit.fixed_flows
    driven = circuit.constant_fans.any() or any(f.curve.at(0.0)[0] for f in circuit.fans.values())
    if not driven:
        why = (
            "no fan runs and there is no natural ventilation pressure. Give a fan, a Fixed "
            "airflow or a Total airflow."
        )
        return why, False
    if is_known(fixed_flows.airflow).any():
        return (
            "closed airways, or fixed airflows of 0, cut every fan's circuit. Open an airway.",
            False,
        )
    if layout.dead_ends.any() or not layout.openings.any():
        advice = "" if _looks_mistyped(layout) else HOW_TO_NAME
        return f"the fans have no way in and out. {_likely_breaks(layout)}{advice}".strip(), True
    if len(circuit.fans) + np.count_nonzero(circuit.constant_fans) == 1:
        return (
            f"the fan has no way in and out. Check for a mistyped junction name. {HOW_TO_NAME}",
            True,
        )
    return (
        "the fans cancel each other. Check the direction of each: a fan blows from From to To.",
        False,
    )


def no_airflow(circuit: Circuit) -> VentresError:
    """The error for a network in which no air moves, with the reason."""
    why, is_a_fault = why_still(circuit)
    fixes = (
        circuit.layout.naming_fixes if is_a_fault and not _looks_mistyped(circuit.layout) else ()
    )
    return refusal("no-airflow", f"no air moves anywhere: {why}", *fixes)
