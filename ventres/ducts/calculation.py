"""Calculate leaky ducts on arrays. Sheets, `calc` and `Duct` all use this module."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ventres.airways.calculation import calculate
from ventres.airways.outline import DIMENSIONS
from ventres.airways.records import Calculation
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.ducts import checks
from ventres.ducts.inputs import as_airways, check_description, check_question
from ventres.ducts.model import (
    Drives,
    DuctResults,
    Ducts,
    SolvedDucts,
    Stages,
    delivery,
    longest_served,
)
from ventres.ducts.spaced import SpacedFans
from ventres.ducts.spaced_checks import check_spacing, review_spacing
from ventres.fans.duty import stall_margin
from ventres.fans.installed import install
from ventres.fans.rating import FanModel
from ventres.inputs.rows import Rows
from ventres.physics import ducts
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.laws import Law

_TRIAL_VELOCITY = 10.0  # m/s, until the airflow is known
_PASSES = 3  # For a roughness, whose k depends on the airflow that the fan gives.


def _flowing(tight: Rows, face: Floats) -> Rows:
    trial = tight.scratch()
    trial.fill("airflow", face > 0, face)
    trial.fill("velocity", ~(face > 0) & tight.has("area", *DIMENSIONS), _TRIAL_VELOCITY)
    return trial


def _moving(wall: Calculation, area: Floats) -> Floats:
    """The velocity pressure over Q² in an area."""
    return wall.start_density / (2 * area**2)


def _r_per_k(wall: Calculation) -> Floats:
    return wall.start_density / STANDARD_DENSITY * wall.whole_perimeter / wall.open_area**3


def _c_per_leakage(wall: Calculation) -> Floats:
    return np.asarray(wall.whole_perimeter * np.sqrt(2 / wall.start_density))


def _c_per_coefficient(rows: Rows) -> Floats:
    return ducts.PER_COEFFICIENT * first_known(rows["parallel_airways"], 1)


def _line(rows: Rows, wall: Calculation, exhausting: Mask, entry: Floats, outlet: Floats) -> Ducts:
    """Build the coefficients of the duct equations.

    A forcing fan gives the air its velocity. An exhausting one loses that of its own outlet.
    """
    moving, denser = _moving(wall, wall.open_area), wall.start_density / STANDARD_DENSITY
    stated = first_known(rows["resistance"] * denser, rows["actual_resistance"])
    r = first_known(stated / rows["length"], wall.k * _r_per_k(wall))
    c = first_known(
        rows["leakage"] * _c_per_leakage(wall),
        rows["leakage_coefficient"] * _c_per_coefficient(rows),
    )
    jet = np.where(exhausting, first_known(_moving(wall, outlet), moving) - moving, moving)
    return Ducts(
        r=r,
        c=c,
        length=rows["length"],
        local=wall.total_shock_factor * moving + r * wall.extra_length,
        start=exhausting * (1 + entry) * moving,
        at_the_fan=jet + wall.whole_added * denser,
    )


def _as_measured(rows: Rows, line: Ducts, wall: Calculation, measured: Mask) -> Ducts:
    """Fit r and c to the readings of measured ducts. The r excludes the shock losses."""
    end = np.abs(rows["static_pressure"]) / rows["fan_airflow"] ** 2
    whole, c = ducts.from_readings(
        rows["fan_airflow"] / rows["airflow"], end, line.length, line.start
    )
    shock = wall.total_shock_factor * _moving(wall, wall.open_area)
    r = (whole * line.length - shock) / (line.length + wall.extra_length)
    r, c = np.where(measured, r, line.r), np.where(measured, c, line.c)
    return replace(line, r=r, c=c, local=shock + r * wall.extra_length)


def _drives(
    rows: Rows, models: Mapping[str, FanModel | None], wall: Calculation, exhausting: Mask
) -> tuple[Drives, Floats]:
    """Each row's fans, and the area of their outlets where that is known."""
    fans = install(rows, models, np.zeros(rows.count, dtype=bool), own_outlet=exhausting)
    outlet, static = np.full(rows.count, np.nan), np.zeros(rows.count, dtype=bool)
    for row, fan in fans.items():
        outlet[row], static[row] = fan.count * fan.rating.outlet_area, fan.rating.is_static
    jet = np.where(exhausting & static & ~is_known(outlet), _moving(wall, wall.open_area), 0)
    series = first_known(rows["fans_in_series"], 1)
    return Drives(fans, series, wall.start_density, jet, rows["fan_pressure"]), outlet


def _power_and_margin(drives: Drives, through: Floats, density: Floats) -> tuple[Floats, Floats]:
    """The shaft power of all a row's fans, and their least stall margin."""
    power, margin = np.full((2, density.size), np.nan)
    for row, fan in drives.fans.items():
        flows = [airflow for airflow in through[:, row].tolist() if airflow == airflow]
        if flows and min(flows) > 0:
            margin[row] = stall_margin(min(flows), fan.curve.peak)
            if fan.rating.tells_power:
                each = [fan.working(airflow, density.item(row)).shaft_power for airflow in flows]
                power[row] = sum(each) / len(each)
    return power * drives.series, margin


def _spaced(line: Ducts, drives: Drives, where: Mask, spacing: Floats, face: Floats) -> SpacedFans:
    rows = np.flatnonzero(where & is_known(spacing))
    return SpacedFans(line, drives, rows, spacing[rows], face[rows])


def _stages(fans: SpacedFans, length: Floats) -> Stages:
    """Solve the ducts with spaced fans. `length` and the result are for every row."""
    return fans.solve(length[fans.rows]).placed(fans.rows, length.size)


@np.errstate(all="ignore")  # Rows that have failed carry on as NaN.
def calculate_ducts(rows: Rows, models: Mapping[str, FanModel | None], law: Law) -> SolvedDucts:
    """Check the ducts and calculate them. What is wrong or doubtful is recorded on `rows`."""
    exhausting = check_description(rows)
    measured = check_question(rows, exhausting)
    spacing = check_spacing(rows, measured)
    tight, entry = as_airways(rows, exhausting, measured)
    wall = calculate(_flowing(tight, np.full(rows.count, np.nan)), law)
    drives, outlet = _drives(rows, models, wall, exhausting)
    is_driven = drives.present & ~measured
    driven, face = np.flatnonzero(is_driven & ~rows.failed), rows["airflow"].copy()

    for _ in range(_PASSES if rows.has("roughness")[driven].any() else 1):
        line = _line(rows, wall, exhausting, entry, outlet)
        face[driven] = delivery(line, drives, driven, line.length[driven])[0]
        spaced = is_known(spacing) & is_driven & ~rows.failed & (face > 0)
        stages = _stages(_spaced(line, drives, spaced, spacing, face), line.length)
        face = np.where(spaced, stages.face, face)
        wall = calculate(last := _flowing(tight, face), law)
    rows.adopt(last.findings)
    line = _as_measured(rows, _line(rows, wall, exhausting, entry, outlet), wall, measured)

    ratio, resistance = line.demand(line.length)
    flow = face * ratio
    flow[driven] = drives.duty(resistance[driven], driven)
    if rows.has("roughness")[spaced].any():  # With the k of the last pass.
        stages = _stages(_spaced(line, drives, spaced, spacing, face), line.length)
    flow = np.where(spaced, stages.airflow[0], flow)
    ratio = np.where(spaced, flow / stages.face, ratio)
    checks.check_possible(rows, line, measured, ratio, flow / wall.open_area)
    flow = np.where(rows.failed, np.nan, flow)

    wanted = np.where(is_driven & ~rows.failed, rows["airflow"], np.nan)
    asked, longest = np.flatnonzero(is_known(wanted) & ~spaced), np.full(rows.count, np.nan)
    longest[asked] = longest_served(line, drives, asked, wanted[asked])
    growing = _spaced(line, drives, is_known(wanted), spacing, face)
    longest[growing.rows] = growing.longest(wanted[growing.rows])
    through = np.where(rows.failed, np.nan, stages.through(flow))
    power, margin = _power_and_margin(drives, through, wall.start_density)
    reverses = stages.lowest < 0
    results = DuctResults(
        airflow=flow / ratio,
        fan_airflow=flow,
        static_pressure=np.where(
            spaced, stages.static[0], (resistance - line.at_the_fan) * flow**2
        ),
        fan_pressure=np.where(spaced, np.nansum(stages.rise, axis=0), resistance * flow**2),
        lost=1 - 1 / ratio,
        air_power=np.where(
            spaced, np.nansum(stages.rise * stages.airflow, axis=0), resistance * flow**3
        ),
        wanted=wanted,
        enough=checks.judge_fans(rows, drives, through, flow / ratio, wanted, reverses),
        longest=longest,
        shaft_power=power,
        stall_margin=margin,
        k=line.r / _r_per_k(wall),
        leakage=line.c / _c_per_leakage(wall),
        leakage_coefficient=line.c / _c_per_coefficient(rows),
        density=wall.start_density,
        lowest_static_pressure=np.where(exhausting, np.nan, stages.lowest),
    )
    at_longest = _stages(_spaced(line, drives, is_known(longest), spacing, wanted), longest)
    furthest = np.maximum(wanted * line.demand(longest)[0], drives.stalls_at)
    furthest = np.where(spaced, at_longest.airflow[0], furthest)
    solved = SolvedDucts(
        results, line, drives, wall, exhausting, measured, entry, outlet, furthest, spacing,
        stages, at_longest,
    )  # fmt: skip
    too_far = _spaced(line, drives, reverses & ~rows.failed, spacing, face)
    widest = np.full(rows.count, np.nan)
    widest[too_far.rows] = too_far.widest_spacing()
    review_spacing(rows, solved, widest)
    checks.review(rows, solved)
    return solved
