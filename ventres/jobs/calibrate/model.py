"""The sheets that make a calibration's results a model, which `ventres network` solves as it is."""

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.calculation import parts_shown
from ventres.arrays import Floats, Texts, first_known, is_known
from ventres.audit.calibrated import is_calibrated
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import DETERMINED, NARROWED
from ventres.calibration.parts import Parts, fitted_parts
from ventres.calibration.readings import Quantity
from ventres.inputs.field import Columns, System
from ventres.jobs.calibrate.read import MODEL
from ventres.jobs.common import options
from ventres.jobs.network.read import NetworkInput
from ventres.jobs.network.saving import fan_columns, junction_columns, settings_of
from ventres.network.model import Model
from ventres.network.results import Solved
from ventres.physics import flow
from ventres.physics.constants import STANDARD_DENSITY
from ventres.reports.outcome import without_general_notes
from ventres.reports.tables import Column, Table, table_of, text_table
from ventres.sheets.cells import Cell
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.survey.accuracy import COVERAGE
from ventres.text import listing, squash

READINGS, PARTLY, GUESS, HELD = "the readings", "the readings, in part", "the guess", "held"
_NOISE = 1e-6  # Of a flow in series with a fixed one, whose uncertainty is only rounding.
_PARTS = {field.header for field in airway.PARTS}
_K_RANGES = (airway.K_FACTOR.possible, airway.K_FACTOR.usual)


def knowledge(narrowing: Floats) -> Texts:
    words = np.select([narrowing <= DETERMINED, narrowing <= NARROWED], [READINGS, PARTLY], GUESS)
    return words.astype(object)


def known_from(names: Texts, fitted: Calibrated) -> Texts:
    words = np.where(fitted.initial.prior.total > 0, knowledge(fitted.narrowing), HELD)
    for chain in fitted.unparted:
        words[chain] = f"the sum of {listing(names[chain].tolist(), most=6)}"
    return words


@np.errstate(all="ignore")
def _equivalent_k(reading: NetworkInput, fitted: Calibrated, parts: Parts) -> Floats:
    """The k factor that gives each wall's fitted resistance, so that a new size can be tried.

    Where a stated resistance won over a wall, it may hold a door, and only a usual k is believed.
    """
    before, rows = reading.circuit.airways, reading.source.rows
    length = before.length + before.equivalent_length
    per_f = flow.rational_resistance(np.ones(()), length, before.perimeter, before.area)
    k, walled = flow.K_PER_F * parts.own / per_f, is_known(fitted.initial.k)
    overruled = is_known(rows.aside.get("k", np.nan * k))
    possible, usual = ((k >= low) & (k <= high) for low, high in _K_RANGES)
    return np.where(((walled & possible) | (overruled & usual)) & (before.length > 0), k, np.nan)


@np.errstate(all="ignore")
def _geometry(reading: NetworkInput, fitted: Calibrated, parts: Parts) -> Columns:
    """The wall and the local losses that give each Resistance, in the rows that have a wall."""
    before, k = reading.circuit.airways, _equivalent_k(reading, fitted, parts)
    columns = [
        (airway.K_FACTOR, k),
        (airway.SHOCK_FACTOR, parts.shock / flow.shock_resistance(np.ones_like(k), before.area)),
        (airway.EQUIVALENT_LENGTH, before.equivalent_length),
    ]
    return [
        (field, np.where(given, values, np.nan))
        for field, values in columns
        if (given := is_known(k) & (values > 0)).any()
    ]


def _doors(reading: NetworkInput, parts: Parts, whole: Floats) -> Columns:
    has_door = reading.source.rows.has(*airway.keys(*airway.DEVICES))
    added = np.where(has_door, STANDARD_DENSITY * parts.door, np.nan)
    return [(airway.ADDED_RESISTANCE, added), (fields.WHOLE, whole)] if has_door.any() else []


@np.errstate(all="ignore")
def _itemised(reading: NetworkInput, parts: Parts) -> Columns:
    """The fit does not tell steelwork from other shock losses, so they keep their proportion."""
    before = reading.circuit.airways
    steelwork = parts.shock * first_known(before.steelwork / before.shock_factor, 0)
    along = before.length + before.equivalent_length
    extra = parts.own * first_known(before.equivalent_length / along, 0)
    shares = (parts.own - extra, parts.shock - steelwork + extra, steelwork, parts.door)
    return [
        (field, STANDARD_DENSITY * share)
        for field, share in zip(airway.PARTS, shares, strict=True)
        if field in parts_shown(reading.source.rows)
    ]


def whole_header(table: Table) -> str:
    """The column of `airways` that the former resistance, the change and the limits go with."""
    has_doors = any(column.header == fields.WHOLE.header for column in table.columns)
    return (fields.WHOLE if has_doors else airway.RESISTANCE).header


def _inputs(reading: NetworkInput, fitted: Calibrated) -> tuple[Columns, Columns]:
    """The model's columns that still count, and those that the fit has replaced."""
    source, rows, kept, former = reading.source, reading.source.rows, Columns(), Columns()
    columns = {key: rows.typed[key] for key in fields.INPUTS if key in rows.typed}
    columns = {**reading.model.columns, **columns}
    if "measured_airflow" not in source.sources:
        columns.pop("measured_airflow", None)
    for key, field in list(MODEL[0].fields.items())[1:]:
        values = (
            rows.as_given(key) if field in fields.FORMER and key in columns else columns.get(key)
        )
        if (
            values is None
            or field is airway.RESISTANCE
            or not ((values == values) & (values != "")).any()
        ):
            continue
        if field is airway.REGULATOR_OPENING:  # One that a fixed airflow sets was not fitted.
            unfitted = rows.has(key) & (reading.circuit.airways.regulator == 0)
            if unfitted.any():
                kept.append((field, np.where(unfitted, values, np.nan)))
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
    spread = np.exp(COVERAGE * fitted.resistance_deviation)
    airflow, unsure = after.values[Quantity.AIRFLOW], COVERAGE * fitted.deviation[Quantity.AIRFLOW]
    kept, former = _inputs(reading, fitted)
    visible: Columns = [
        (airway.RESISTANCE, STANDARD_DENSITY * (parts.own + parts.shock)),
        *_doors(reading, parts, whole),
        (fields.RESISTANCE_CHANGE, factor - 1),
        (fields.LOWEST, whole / spread),
        (fields.HIGHEST, whole * spread),
        (airway.AIRFLOW, airflow),
        (fields.AIRFLOW_UNCERTAINTY, np.where(unsure < _NOISE * np.abs(airflow), 0, unsure)),
        (fields.KNOWLEDGE, known_from(source.names, fitted)),
    ]
    others: Columns = [
        *_geometry(reading, fitted, parts),
        (fields.FORMER[airway.RESISTANCE], whole / factor),
        (fields.FORMER_AIRFLOW, fitted.before.values[Quantity.AIRFLOW]),
        *_itemised(reading, parts),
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
        if not (is_again and (squash(header) in taken or header.split(" [")[0] in _PARTS))
    ]
    shown = {field.header for field, _ in visible} | {"From", "To", "Fan", "Fan pressure", "Notes"}
    return Table(
        "Airways", [Column(airway.NAME.header, source.names.tolist()), *own, *ours], levels, shown
    )


def _settings(model: Model, table: Table, system: System) -> Table:
    """A column of the user's own stays unread, as it was in the model."""
    lines: list[tuple[str, Cell]] = [
        (options.UNITS.header, system),
        (options.PREFER.header, "resistance"),
    ]
    for field, value in settings_of(model).items():
        shown = (
            value if isinstance(value, str) else float(f"{field.unit(system).from_si(value):.12g}")
        )
        lines.append((field.heading(system), shown))
    matcher = Matcher(MODEL[0], Choices())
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
    sheets = [
        Table(name, [Column.of(field, values, system, is_input=True) for field, values in columns])
        for name, columns in tables.items()
        if columns
    ]
    return [*sheets, _settings(model, table, system)]
