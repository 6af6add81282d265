"""The sheets that let `ventres network` solve a survey's results as a model."""

from dataclasses import replace
from typing import Any

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.direction import stated_way
from ventres.airways.outline import open_profiles
from ventres.arrays import Mask
from ventres.inputs.field import Field
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common import options
from ventres.jobs.common.profiles import profile_sheets
from ventres.jobs.common.work import Work
from ventres.mine import fields as mine
from ventres.mine.site import Site
from ventres.network.fields import END_WET_BULB
from ventres.reports.tables import Column, Table, text_table
from ventres.sheets.cells import Cell
from ventres.survey import fields
from ventres.survey.analysis import Analysis
from ventres.survey.regulators import with_regulators_apart

_DEFAULT_AIR = (airway.DRY_BULB, airway.WET_BULB, airway.RELATIVE_HUMIDITY)


def _left_to_the_network(work: Work, analysis: Analysis) -> Mask:
    """Find the legs whose density the network can estimate again, from the same inputs.

    The model has no leg's own elevations, which a Surface elevation would count from.
    """
    own_datum = work.settings.setting(mine.SURFACE_ELEVATION) and any(
        _typed(work, field).any() for field in (airway.START_ELEVATION, airway.END_ELEVATION)
    )
    return np.full(work.main.rows.count, False if own_datum else analysis.legs.by_depth)


def _typed(work: Work, field: Field) -> Mask:
    """The legs that give this themselves."""
    source = work.main
    return source.sources.get(field.key, np.full(source.rows.count, -1)) >= 0


def model_columns(work: Work, analysis: Analysis) -> dict[Field, Any]:
    """The measured resistances, with each fan's name where it has a curve, or else its pressure."""
    source, legs, results = work.main, analysis.legs, analysis.results
    rows, readings, named = source.rows, legs.readings, analysis.has_curve
    resistance, density, area, perimeter = (
        np.where(rows.failed, np.nan, values)
        for values in (results.resistance, results.density, results.area, results.perimeter)
    )
    resistance = np.where(analysis.fan_alone, 0, resistance)
    sloping = legs.has_elevation & readings.weighed
    solved = _left_to_the_network(work, analysis)
    columns = [
        (airway.NAME, source.names),
        (airway.START, rows.text("start")),
        (airway.END, rows.text("end")),
        (airway.RESISTANCE, resistance),
        (airway.AIRFLOW, results.airflow),
        (airway.DENSITY, np.where(readings.weighed & ~solved, density, np.nan)),
        (airway.ELEVATION_CHANGE, np.where(sloping, readings.rise, np.nan)),
        (airway.LENGTH, legs.length),
        (airway.AREA, area),
        (airway.PERIMETER, perimeter),
        (airway.FAN_PRESSURE, np.where(named, np.nan, rows["fan_pressure"])),
    ]
    columns += [
        (field, np.where(named, rows.typed[field.key], np.nan if field.kind else ""))
        for field in (fields.FAN, *fields.WITH_A_FAN)
        if (rows.has(field.key) & named).any()
    ]
    columns += [
        (field, np.where(own, rows[field.key], np.nan))
        for field in (*_DEFAULT_AIR, airway.END_DRY_BULB, END_WET_BULB)
        if (own := solved & _typed(work, field)).any()
    ]
    if ((profiles := np.where(rows.failed, "", open_profiles(rows))) != "").any():
        columns.append((airway.PROFILES, profiles))
    return dict(columns) | _requirements(rows, _backward_minimums(work, analysis), sloping)


def _backward_minimums(work: Work, analysis: Analysis) -> Mask:
    """The shafts whose minimum airflow counts from To to From, as their Direction says."""
    rows = work.main.rows
    asked = rows.has("minimum_airflow") | (rows["diesel_power"] > 0)
    return asked & (stated_way(rows, analysis.legs.readings.rise) < 0)


def _requirements(rows: Rows, backward: Mask, sloping: Mask) -> dict[Field, Any]:
    """A `backward` minimum needs its Direction, which means nothing unless the row is `sloping`."""
    columns = {
        field: np.where(
            backward & ~sloping & (field in airway.FOR_AIRFLOW), np.nan, rows[field.key]
        )
        for field in airway.REQUIREMENTS
        if rows.has(field.key).any()
    }
    if (directed := backward & sloping).any():
        columns[airway.DIRECTION] = np.where(directed, rows.text("direction"), "")
    return columns


def airways(work: Work, analysis: Analysis) -> Table:
    columns = with_regulators_apart(work.main.rows, model_columns(work, analysis))
    columns.pop(airway.PROFILES, None)  # They have their own sheet.
    work.main.rows.remark(
        Level.DOUBT,
        _backward_minimums(work, analysis) & np.isnan(columns[airway.ELEVATION_CHANGE]),
        "requirement-not-saved",
        "this shaft's air moves from To to From. ventres tests its minimum airflow, but cannot "
        "save that minimum in the model on the Airways sheet. To keep it, swap From and To.",
    )
    resistance, has_fan = columns[airway.RESISTANCE], analysis.legs.readings.fan != 0
    shown = {field: Column.of(field, values, work.system) for field, values in columns.items()}
    if (unsafe := np.isnan(resistance) & (has_fan | analysis.has_curve)).any():
        # Beside a fan, a blank would be taken for no resistance at all.
        cells = zip(shown[airway.RESISTANCE].cells(), unsafe, strict=True)
        marked = ["not measured" if mark else cell for cell, mark in cells]
        shown[airway.RESISTANCE] = replace(shown[airway.RESISTANCE], values=marked)
    return Table("Airways", list(shown.values()), np.where(np.isnan(resistance), Level.DOUBT, 0))


def profiles(work: Work, analysis: Analysis) -> list[Table]:
    """The sections of the legs that vary, so that the model tests velocities where they do."""
    columns = {field.key: values for field, values in model_columns(work, analysis).items()}
    return profile_sheets(columns, work.system)


def junction_columns(work: Work, site: Site, names: list[str]) -> list[Column]:
    """The figures that the Junctions table gave."""
    return [
        Column.of(field, site.at(field, names), work.system, is_input=True)
        for field in mine.JUNCTIONS.values()
        if field.kind and site.has(field)
    ]


def settings(work: Work, analysis: Analysis) -> list[Table]:
    """Write the Settings sheet: the likely surface connections, and the outside air as given."""
    graph, lines = analysis.graph, list[tuple[str, Cell]]()
    if (opens := np.flatnonzero(analysis.openings.likely & ~graph.at_surface)).size:
        lines.append((mine.OPENINGS.header, "; ".join(graph.names[j] for j in opens)))
    default_air = _DEFAULT_AIR if _left_to_the_network(work, analysis).any() else ()
    for field in (*mine.SURFACE, *default_air, airway.AIR_PER_DIESEL_POWER):
        if (value := work.given(field)) is not None:
            lines.append((field.heading(), float(f"{field.unit().from_si(value):.12g}")))
    if title := work.settings.option(options.TITLE):
        lines.append((options.TITLE.header, title))
    return [text_table("Settings", ("Setting", "Value"), lines)] if lines else []
