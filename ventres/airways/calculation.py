"""Calculate airways on arrays. Sheets, scripts and networks all use this module."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import Atmosphere, read_atmosphere
from ventres.airways.description import Airways, check_total_resistance, read_airways
from ventres.airways.direction import check_direction, reverse_upcast_flows
from ventres.airways.equipment import Equipment
from ventres.airways.local_losses import shaft_tops
from ventres.airways.outline import AGREEMENT, SIZES, read_outline
from ventres.airways.records import Calculation, Results
from ventres.airways.variation import doubt_velocity
from ventres.arrays import Floats, Ints, Texts, first_known, is_known
from ventres.inputs.field import Field
from ventres.inputs.rows import Rows
from ventres.physics import achour_amara, flow, geometry, properties
from ventres.physics.constants import GRAVITY, LAMINAR_LIMIT, STANDARD_DENSITY, TURBULENT_LIMIT
from ventres.physics.laws import Law
from ventres.physics.roots import solve_positive

FLOW_KEYS = fields.keys(*fields.FLOW)
BERNOULLI_LIMIT = 500.0  # m of elevation change (McPherson, section 2.1.1)
_FASTEST_USUAL = 30.0  # m/s
_LARGE_DROP = 10e3  # Pa


@dataclass(frozen=True)
class Passage:
    """The air along some airways, once the flow through them is known."""

    density: Floats
    viscosity: Floats
    end_density: Floats
    end_temperature: Floats
    end_pressure: Floats


def parts_shown(rows: Rows) -> tuple[Field, ...]:
    """Choose the columns for the parts of a resistance, if any row has equipment or a device."""
    held = rows.has(*fields.keys(*fields.DEVICES, *fields.CONTENTS)).any()
    return fields.PARTS if held or any(map(shaft_tops, set(rows.text("fittings")))) else ()


def stated_airflow(rows: Rows, area: Floats, density: Floats) -> Floats:
    """The airflow from whichever flow column a row fills; NaN with none."""
    return first_known(rows["airflow"], rows["mass_flow"] / density, rows["velocity"] * area)


def check_flow_columns(rows: Rows, area: Floats, density: Floats) -> None:
    """Fail the rows that give two flows that disagree, or a velocity with no area."""
    airflow = stated_airflow(rows, area, density)
    for key, other, rounding in (
        ("velocity", rows["velocity"] * area, 0.05 * area),  # Velocities are read to 0.1 m/s.
        ("mass_flow", rows["mass_flow"] / density, 0),
    ):
        rows.fail(
            np.abs(other - airflow) > AGREEMENT * np.abs(airflow) + rounding,
            fields.FLOW,
            "flow-given-twice",
            f"the flow is given twice: {rows.fields[key].label} {{{key}}} means {{other}}, not "
            f"{{first}}. Keep only one of them.",
            other=(other, fields.AIRFLOW),
            first=(airflow, fields.AIRFLOW),
        )
    rows.fail(
        rows.has("velocity") & ~rows.has("airflow", "mass_flow", *SIZES),
        fields.VELOCITY,
        "velocity-without-area",
        "a velocity needs the airway's area. Give the section, or the airflow.",
    )


def check_speed(rows: Rows, velocity: Floats) -> None:
    rows.fail(
        ~rows.failed & (np.abs(velocity) > fields.VELOCITY.possible[1]),
        fields.FLOW,
        "impossible-velocity",
        "the air would move at {speed}, which is not believable. Check the units of the flow "
        "and of the section.",
        speed=(velocity, fields.VELOCITY),
    )


def follow_air(
    airways: Airways, air: Atmosphere, law: Law, volume: Floats, mass: Floats
) -> Passage:
    """The mean and end state of the air, for a flow given by `volume`, or else by `mass`.

    Where the air is compressible, the steady-flow energy equation and the mean density are solved
    together. A row where they do not settle gets NaN: it asks for more than the airway can pass.
    """
    adiabatic = properties.adiabatic_temperature(air.temperature, airways.rise, air.moisture)
    end_temperature = first_known(
        air.end_temperature, np.where(air.compressible, adiabatic, air.temperature)
    )
    viscosity = properties.air_viscosity((air.temperature + end_temperature) / 2)
    end_density, end_pressure = air.density.copy(), np.full_like(air.density, np.nan)
    active = np.flatnonzero(air.compressible)
    for _ in range(200):
        if not active.size:
            break
        part, start, end = airways.take(active), air.density[active], end_density[active]
        mean, moisture = (start + end) / 2, air.moisture[active]
        airflow = first_known(volume[active], mass[active] / mean, 0)
        flux = first_known(airflow * mean / part.area, 0)
        work = flow.available_work(
            flux * part.start_speed / start, flux * part.end_speed / end, part.rise
        )
        work -= part.work(airflow, mean, viscosity[active], law)
        end_pressure[active] = flow.compressed_pressure(
            air.pressure[active],
            work,
            properties.gas_constant(moisture),
            flow.log_mean(air.temperature[active], end_temperature[active]),
        )
        end_density[active] = properties.air_density(
            end_pressure[active], end_temperature[active], moisture
        )
        active = active[np.abs(end_density[active] - end) > 1e-14]
    end_density[active] = end_pressure[active] = np.nan
    density = (air.density + end_density) / 2
    return Passage(density, viscosity, end_density, end_temperature, end_pressure)


def drop_at(airways: Airways, air: Atmosphere, law: Law, airflow: Floats) -> Floats:
    """The pressure drop alone, with no checks, for a search."""
    passage = follow_air(airways, air, law, airflow, airflow)
    return passage.density * airways.work(airflow, passage.density, passage.viscosity, law)


def regime_of(reynolds: Floats) -> Texts:
    names = np.array(["", "no flow", "laminar", "transitional", "turbulent"], dtype=object)
    index = is_known(reynolds).astype(int) + (reynolds > 0)
    return np.asarray(names[index + (reynolds > LAMINAR_LIMIT) + (reynolds >= TURBULENT_LIMIT)])


def results_at(
    airways: Airways, airflow: Floats, density: Floats, viscosity: Floats, law: Law
) -> Results:
    """Everything that follows from an airflow at a known density."""
    reynolds = airways.reynolds(airflow, density, viscosity)
    f = airways.chezy_darcy_f(reynolds, law)
    rational = airways.rational_resistance(f, density)
    work = flow.frictional_work(rational, airflow)
    steelwork = flow.shock_resistance(airways.steelwork, airways.area)
    extra = flow.rational_resistance(f, airways.equivalent_length, airways.perimeter, airways.area)
    local = flow.shock_resistance(airways.shock_factor - airways.steelwork, airways.area)
    local = local + first_known(extra, 0)
    wall = np.maximum(rational - local - steelwork - airways.added_resistance, 0)
    return Results(
        area=airways.area / airways.count + airways.obstructed_area,
        perimeter=airways.perimeter / airways.count,
        open_area=airways.area,
        wall_part=STANDARD_DENSITY * wall,
        local_part=STANDARD_DENSITY * local,
        steelwork_part=STANDARD_DENSITY * steelwork,
        device_part=STANDARD_DENSITY * airways.added_resistance,
        hydraulic_radius=airways.area / airways.perimeter,
        hydraulic_diameter=airways.diameter,
        airflow=airflow,
        mass_flow=airflow * density,
        velocity=airflow / airways.area,
        density=density,
        viscosity=viscosity,
        reynolds=reynolds,
        regime=regime_of(reynolds),
        chezy_darcy_f=f,
        darcy_weisbach_lambda=flow.LAMBDA_PER_F * f,
        k=flow.K_PER_F * f,
        rational_resistance=rational,
        resistance=STANDARD_DENSITY * rational,
        actual_resistance=density * rational,
        pressure_drop=density * work,
        frictional_work=work,
        air_power=density * work * airflow,
        end_pressure=np.full_like(airflow, np.nan),
    )


@np.errstate(all="ignore")  # Rows that have failed carry on as NaN.
def calculate(rows: Rows, law: Law) -> Calculation:
    """Check the rows and calculate them. What is wrong or doubtful is recorded on `rows`."""
    outline = read_outline(rows)
    airways, air = read_airways(rows, outline), read_atmosphere(rows)
    reverse_upcast_flows(rows, airways.rise)
    by_velocity = np.where(rows.has("mass_flow"), np.nan, rows["velocity"] * airways.area)
    passage = follow_air(
        airways, air, law, first_known(rows["airflow"], by_velocity), rows["mass_flow"]
    )
    check_flow_columns(rows, airways.area, passage.density)
    airflow = stated_airflow(rows, airways.area, passage.density)
    results = results_at(airways, airflow, passage.density, passage.viscosity, law)
    doubt_velocity(rows, outline.variation, rows.has("velocity"))
    flux = first_known(results.mass_flow / airways.area, 0)
    kinetic_work = flow.available_work(
        flux * airways.start_speed / air.density, flux * airways.end_speed / passage.end_density, 0
    )
    bernoulli = air.pressure - passage.density * GRAVITY * airways.rise - results.pressure_drop
    bernoulli += passage.density * kinetic_work
    end_pressure = np.where(air.compressible, passage.end_pressure, bernoulli)
    results = replace(results, end_pressure=np.where(is_known(airflow), end_pressure, np.nan))
    check_total_resistance(rows, airways, results.chezy_darcy_f, results.density)
    check_direction(rows, airways.rise, airflow)
    _check_possible(rows, airways, results)
    review_friction(rows, airways, results, law)
    _review_air(rows, airways, air, passage, results)
    equipment = Equipment.of(rows.scratch(), airways.length)
    diameter = geometry.hydraulic_diameter(outline.area, outline.perimeter)
    shape_names = np.array([*fields.SHAPES, ""], dtype=object)
    return Calculation(
        **vars(results),
        shape_name=shape_names[first_known(outline.shape, -1).astype(int)],
        arch_rise=outline.arch_rise,
        stated_resistance=STANDARD_DENSITY * airways.stated_resistance,
        stated_actual_resistance=airways.actual_resistance,
        kinetic_work=kinetic_work,
        variation=outline.variation,
        mean_temperature=flow.log_mean(air.temperature, passage.end_temperature),
        specific_heat=properties.specific_heat(air.moisture),
        whole_perimeter=airways.perimeter,
        steelwork=airways.steelwork,
        bunton_k=equipment.bunton_k(diameter),
        conveyance_factor=equipment.conveyances,
        shaft_length=airways.length + equipment.extra_length(diameter),
        empty_diameter=diameter,
        regulator_resistance=STANDARD_DENSITY * airways.regulator,
        whole_added=STANDARD_DENSITY * airways.added_resistance,
        length=airways.length,
        rise=airways.rise,
        total_shock_factor=airways.shock_factor,
        extra_length=airways.equivalent_length,
        laminar_product=airways.laminar_product,
        compressible=air.compressible,
        temperature=air.temperature,
        end_temperature=passage.end_temperature,
        gas_constant=properties.gas_constant(air.moisture),
        start_density=air.density,
        end_density=passage.end_density,
    )


@np.errstate(all="ignore")
def drive(rows: Rows, law: Law) -> Floats:
    """The airflow at which each row's frictional drop is its `pressure_drop`.

    Achour and Amara's eq. 1 is exact for turbulent flow past plain walls, as the square law is for
    a stated factor. They start a search that includes shock losses, laminar flow and compression.
    """
    airways, air, pressure_drop = read_airways(rows), read_atmosphere(rows), rows["pressure_drop"]
    work = np.abs(pressure_drop) / air.density
    kinematic = properties.air_viscosity(air.temperature) / air.density
    guess = airways.area * achour_amara.velocity_for_gradient(
        work / (airways.length + airways.equivalent_length),
        airways.diameter,
        airways.roughness,
        kinematic,
    )
    rational = airways.rational_resistance(first_known(airways.stated_f, 0.01), air.density)
    square_law = np.sqrt(work / rational)
    guess = np.where(airways.added_resistance > 0, np.fmin(guess, square_law), guess)
    guess = np.where((guess > 0) & np.isfinite(guess), guess, square_law)
    driven = np.flatnonzero((work > 0) & ~rows.failed)

    def mismatch(size: Floats, index: Ints) -> Floats:
        these = driven[index]
        drop = drop_at(
            airways.take(these), air.take(these), law, size * np.sign(pressure_drop[these])
        )
        return np.log(drop / pressure_drop[these])

    airflow = np.zeros_like(work)
    airflow[driven] = solve_positive(mismatch, guess[driven])
    rows.fail(
        ~np.isfinite(airflow),
        fields.PRESSURE_DROP,
        "no-flow-for-drop",
        "no airflow gives a drop of {pressure_drop} in this airway. Check its resistance.",
    )
    return airflow * np.sign(pressure_drop)


def _check_possible(rows: Rows, airways: Airways, results: Results) -> None:
    check_speed(rows, results.velocity)
    start = first_known(rows["start_pressure"], fields.START_PRESSURE.typical)
    rows.fail(
        ~rows.failed
        & (
            (np.abs(results.pressure_drop) >= start)
            | (results.end_pressure <= 0)
            | np.isnan(results.density)
        ),
        fields.FLOW,
        "drop-exceeds-pressure",
        "this flow would lose more pressure than the air has. Check the flow, the section, the "
        "friction factor and their units.",
    )
    rows.fail(
        (airways.roughness == 0) & ~rows.has(*FLOW_KEYS),
        fields.ROUGHNESS,
        "smooth-wall-without-flow",
        "the friction of a smooth wall depends on the flow. Give an airflow.",
    )


def review_friction(rows: Rows, airways: Airways, results: Results, law: Law) -> None:
    """Warn where the friction factor is uncertain."""
    reynolds, by_law = results.reynolds, is_known(airways.roughness)
    behind_a_door = airways.added_resistance > 0.99 * results.rational_resistance
    slow = (reynolds > 0) & (reynolds < TURBULENT_LIMIT) & ~behind_a_door
    still = by_law & ~(reynolds > 0)
    rows.assume(
        still & (airways.roughness > 0),
        (),
        "fully-rough-assumed",
        "there is no airflow, so ventres uses the friction factor for fully rough flow. At a low "
        "airflow, the resistance is higher.",
    )
    rows.assume(
        still & (airways.roughness == 0),
        (),
        "smooth-wall-at-zero-flow",
        "the resistance of a smooth wall depends on the airflow, so it has no value at zero flow.",
    )
    rows.doubt(
        by_law & slow & (reynolds > LAMINAR_LIMIT),
        (),
        "transitional-flow",
        "the flow is transitional (Re 2,000 to 4,000), so the friction factor is interpolated "
        "and uncertain.",
    )
    rows.doubt(
        by_law & slow & (reynolds <= LAMINAR_LIMIT) & ~airways.laminar_is_exact,
        (),
        "laminar-shape",
        "the flow is laminar, and ventres has no exact friction factor for this shape. The "
        "result is an estimate, with f Re = 16 as for a circle.",
    )
    rows.doubt(
        is_known(airways.stated_f) & slow,
        (),
        "flow-not-turbulent",
        "the flow is not turbulent (Re below 4,000), so the stated friction factor may not "
        "apply. To allow for slow flow, give a roughness instead.",
    )
    relative = airways.roughness / airways.diameter
    rows.doubt(
        by_law & ~still & law.outside(reynolds, relative),
        fields.ROUGHNESS,
        "law-out-of-range",
        f"the {law.name} law is used outside its range ({law.validity}), at Re {{re}} and e/d "
        f"{{relative}}. The friction factor may be wrong. Use the colebrook law.",
        re=reynolds,
        relative=relative,
    )
    if law.needs_rough_flow:
        rows.fail(
            airways.roughness == 0,
            fields.ROUGHNESS,
            "law-needs-rough-wall",
            f"the {law.name} law has no value for a smooth wall. Use the colebrook law.",
        )
    rows.doubt(
        np.abs(results.velocity) > _FASTEST_USUAL,
        fields.FLOW,
        "high-velocity",
        "the air moves at {speed}, which is unusually fast. Check the flow and the section.",
        speed=(results.velocity, fields.VELOCITY),
    )


def _review_air(
    rows: Rows, airways: Airways, air: Atmosphere, passage: Passage, results: Results
) -> None:
    rows.doubt(
        ~air.compressible
        & is_known(results.end_pressure)
        & (np.abs(airways.rise) > BERNOULLI_LIMIT),
        fields.DENSITY,
        "deep-airway-mean-density",
        f"the elevation changes by more than {BERNOULLI_LIMIT:g} m, so the end pressure depends "
        "strongly on the mean density that you gave. For a better result, give the start "
        "pressure and temperature, and no density.",
    )
    rows.doubt(
        np.abs(results.pressure_drop) > _LARGE_DROP,
        fields.FLOW,
        "high-pressure-drop",
        "a pressure drop of {drop} is more than most main fans give. Check the units.",
        drop=(results.pressure_drop, fields.PRESSURE_DROP),
    )
    halfway = air.pressure - air.density * GRAVITY * airways.rise / 2
    from_state = properties.air_density(halfway, rows["dry_bulb"], air.moisture)
    rows.doubt(
        np.abs(rows["density"] / from_state - 1) > 0.15,
        (fields.DENSITY, fields.START_PRESSURE, fields.DRY_BULB),
        "density-disagrees",
        "ventres uses density {density}, but the pressure and temperature give {other}. Check "
        "all three, or clear the density.",
        other=(from_state, fields.DENSITY),
    )
    top_is_end = airways.rise > 0
    saturated = properties.moisture_from_humidity(
        np.where(top_is_end, passage.end_pressure, air.pressure),
        np.where(top_is_end, passage.end_temperature, air.temperature),
        0.99,
    )
    climbs = np.sign(results.airflow) * airways.rise > 50
    rows.doubt(
        air.compressible & climbs & (air.moisture > saturated) & ~rows.has("end_dry_bulb"),
        fields.END_DRY_BULB,
        "air-saturates",
        "the rising air reaches saturation, so it cools less than ventres assumes. For a better "
        "density and end pressure, give the End dry bulb.",
    )
