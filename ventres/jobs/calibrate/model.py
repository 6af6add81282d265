"""The sheets that let `ventres network` solve a calibration's results as a model."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import is_known
from ventres.audit.calibrated import is_calibrated
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.fitted_columns import door_columns, known_from, part_columns, wall_columns
from ventres.calibration.other_fits import other_fits
from ventres.calibration.parts import Parts, fitted_parts
from ventres.calibration.readings import Quantity
from ventres.inputs.field import Columns, System
from ventres.jobs.calibrate.tables import MODEL
from ventres.jobs.common import options
from ventres.jobs.common.inputs import OTHER_FITS
from ventres.jobs.common.profiles import profile_sheets
from ventres.jobs.common.types_sheet import TYPES, type_columns
from ventres.jobs.network.other_fits import fit_columns
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.saving import fan_columns, junction_columns, settings_of
from ventres.network.model import Model
from ventres.network.results import Solved
from ventres.physics.constants import STANDARD_DENSITY
from ventres.reports.outcome import without_general_notes
from ventres.reports.tables import Column, Table, table_of, text_table
from ventres.sheets.cells import Cell
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.text import squash

_NOISE = 1e-6  # Of a flow in series with a fixed one, whose uncertainty is only rounding.
_OPTIONAL = {field.header for field in (*airway.PARTS, airway.MEETS_REQUIREMENTS)}


def whole_header(table: Table) -> str:
    """The column of `airways` that the former resistance, the change and the limits go with."""
    has_doors = any(column.header == fields.WHOLE.header for column in table.columns)
    return (fields.WHOLE if has_doors else airway.RESISTANCE).header


def _inputs(reading: NetworkInput, parts: Parts) -> tuple[Columns, Columns]:
    """The model's columns that still count, and those that the fit has replaced."""
    source, rows, kept, former = reading.source, reading.source.rows, Columns(), Columns()
    columns = {key: rows.typed[key] for key in fields.INPUTS if key in rows.typed}
    columns = {**reading.model.columns, **columns}
    if "measured_airflow" not in source.sources:
        columns.pop("measured_airflow", None)
    for key, field in list(MODEL.main.fields.items())[1:]:
        values = (
            rows.as_given(key) if field in fields.FORMER and key in columns else columns.get(key)
        )
        if field is airway.ADDED_RESISTANCE and values is not None:  # Without any regulator
            values = np.where(rows.has("regulator_opening"), rows[key], values)
        if (
            values is None
            or field is airway.RESISTANCE
            or not ((values == values) & (values != "")).any()
        ):
            continue
        if field is airway.REGULATOR_OPENING:  # One that a fixed airflow sets was not fitted.
            unfitted = rows.has(key) & (reading.circuit.airways.regulator == 0)
            if is_known(openings := np.where(unfitted, values, parts.opening)).any():
                kept.append((field, openings))
            if not is_known(values := np.where(unfitted, np.nan, values)).any():
                continue
        if field in fields.FORMER:
            former.append((fields.FORMER[field], values))
        else:
            kept.append((field, values))
    if rows.has("device").any():  # Its resistance is in Added resistance now.
        former.append((fields.FORMER_DEVICE, rows.text("device")))
    return kept, former


def airways(reading: NetworkInput, fitted: Calibrated, system: System) -> Table:
    source, after, factor = reading.source, fitted.after, np.exp(fitted.after.x)
    whole = STANDARD_DENSITY * after.circuit.airways.stated_resistance
    parts = fitted_parts(reading.circuit.airways, fitted)
    airflow, unsure = after.values[Quantity.AIRFLOW], fitted.intervals.reach[Quantity.AIRFLOW]
    kept, former = _inputs(reading, parts)
    visible: Columns = [
        (airway.RESISTANCE, STANDARD_DENSITY * (parts.own + parts.shock)),
        *door_columns(source.rows, parts, whole),
        (fields.RESISTANCE_CHANGE, factor - 1),
        (fields.LOWEST, whole / factor * np.exp(fitted.intervals.lowest)),
        (fields.HIGHEST, whole / factor * np.exp(fitted.intervals.highest)),
        (airway.AIRFLOW, airflow),
        (fields.AIRFLOW_UNCERTAINTY, np.where(unsure < _NOISE * np.abs(airflow), 0, unsure)),
        (fields.KNOWLEDGE, known_from(source.names, fitted)),
    ]
    others: Columns = [
        *wall_columns(source.rows, reading.circuit.airways, fitted, parts),
        (fields.FORMER[airway.RESISTANCE], whole / factor),
        (fields.FORMER_AIRFLOW, fitted.before.values[Quantity.AIRFLOW]),
        *part_columns(source.rows, reading.circuit.airways, parts),
    ]
    notes, levels = without_general_notes(source).notes()
    ours = [
        *(Column.of(field, values, system, is_input=True) for field, values in kept),
        *(Column.of(field, values, system) for field, values in (*visible, *others)),
        *(Column.of(field, values, system, is_input=True) for field, values in former),
        Column("Notes", notes),
    ]
    is_again = is_calibrated(source)  # Then an earlier calibration's are replaced.
    taken = {squash(column.heading()) for column in ours}
    own = [
        Column(
            f"{header} (input)" if squash(header) in taken else header,
            cells,
            is_input=True,
            is_own=True,
        )
        for header, cells in source.own.items()
        if not (is_again and (squash(header) in taken or header.split(" [")[0] in _OPTIONAL))
    ]
    shown = {field.header for field, _ in visible} | {"From", "To", "Fan", "Fan pressure", "Notes"}
    shown.add(airway.REGULATOR_OPENING.header)
    return Table(
        "Airways", [Column(airway.NAME.header, source.names.tolist()), *own, *ours], levels, shown
    )


def _settings(model: Model, table: Table, system: System) -> Table:
    """Write the Settings sheet. A column that the model ignored stays ignored."""
    lines: list[tuple[str, Cell]] = [
        (options.UNITS.header, system),
        (options.PREFER.header, "resistance"),
    ]
    for field, value in settings_of(model).items():
        shown = (
            value if isinstance(value, str) else float(f"{field.unit(system).from_si(value):.12g}")
        )
        lines.append((field.heading(system), shown))
    matcher = Matcher(MODEL.main, Choices())
    for column in (column for column in table.columns if column.is_own):
        if (meant := matcher.match(column.header)).field or meant.error or meant.suspect:
            lines.append((options.COLUMN.header, f"{column.header}=ignore"))
    return text_table("Settings", ("Setting", "Value"), lines)


def regulators(final: Solved, system: System) -> list[Table]:
    """What each fixed airflow needs in the fitted model, if there is one."""
    table = table_of("Regulators", final.regulators(), system)
    return [table] if len(table) else []


def other_sheets(model: Model, table: Table, system: System) -> list[Table]:
    tables = {"Fans": fan_columns(model), "Junctions": junction_columns(model.site)}
    types = (
        table_of(TYPES.name, columns, system) if (columns := type_columns(model.types)) else None
    )
    sheets = [
        Table(name, [Column.of(field, values, system, is_input=True) for field, values in columns])
        for name, columns in tables.items()
        if columns
    ]
    profiles = profile_sheets(model.columns, system)
    return [*sheets, _settings(model, table, system), *filter(None, [types]), *profiles]


def appendices(reading: NetworkInput, fitted: Calibrated) -> list[Table]:
    """The sheet from which a what-if gets its ranges."""
    fits = other_fits(reading.source.names, reading.source.rows, reading.circuit, fitted)
    columns = [replace(Column.of(k, values, "si"), digits=4) for k, values in fit_columns(fits)]
    return [Table(OTHER_FITS, columns, is_for_reading=False)]
