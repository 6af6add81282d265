"""Save a network as a workbook that the network job can read again."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ventres.airways import fields as airway
from ventres.calibration.fields import KNOWLEDGE
from ventres.errors import VentresError
from ventres.fans import fields as fans
from ventres.fans.table import table_rows
from ventres.inputs.field import Columns, Field, System
from ventres.inputs.names import link_name
from ventres.jobs.common import options
from ventres.jobs.common.inputs import OTHER_FITS
from ventres.jobs.common.paths import PATHS, path_columns
from ventres.jobs.common.presets import PRESETS
from ventres.jobs.common.profiles import PROFILES, profile_columns, sheet_columns
from ventres.jobs.common.templates import blank
from ventres.jobs.common.types_sheet import TYPES, type_columns
from ventres.jobs.network.other_fits import fit_columns
from ventres.jobs.network.read import TABLES
from ventres.jobs.network.template import TEMPLATE
from ventres.mine import fields as mine
from ventres.mine.site import AUTO, Site
from ventres.network import fields
from ventres.network.model import Model
from ventres.reports.files import check_destination
from ventres.reports.filling import filled
from ventres.reports.template_writer import write_template


def fan_columns(model: Model) -> Columns:
    used = set(map(link_name, model.columns.get("fan", ())))
    rows = table_rows({name: fan for name, fan in model.fans.items() if fan and name in used})
    return [
        (field, np.array([row.get(key, np.nan) for row in rows], float if field.kind else object))
        for key, field in fans.CURVES.items()
        if any(key in row for row in rows)
    ]


def junction_columns(site: Site) -> Columns:
    names = list(dict.fromkeys([*site.junctions.get("name", ()), *site.openings]))
    if not names:
        return []
    columns: Columns = [(mine.JUNCTION, np.array(names, dtype=object))]
    columns += [(k, site.at(k, names)) for k in mine.JUNCTIONS.values() if k.kind and site.has(k)]
    marks = ["yes" if name in site.openings else "no" for name in names]
    return [*columns, (mine.OPENING, np.array(marks, dtype=object))]


def settings_of(model: Model) -> dict[Field, float | str]:
    surface = {k: getattr(model.site.surface, k.key.removeprefix("surface_")) for k in mine.SURFACE}
    if model.keeps_typed_pressures and "start_pressure" in model.columns:
        surface[airway.START_PRESSURE] = surface.pop(mine.SURFACE_PRESSURE)
    settings: dict[Field, float | str] = {options.LAW: model.law}
    settings |= {field: value for field, value in surface.items() if not np.isnan(value)}
    settings |= {
        options.SETTINGS[k]: v for k, v in model.default_air.items() if k in options.SETTINGS
    }
    if model.site.auto:
        settings[mine.OPENINGS] = AUTO
    if model.total_airflow:
        settings[mine.TOTAL_AIRFLOW] = model.total_airflow
    if model.air_per_diesel_power:
        settings[airway.AIR_PER_DIESEL_POWER] = model.air_per_diesel_power
    settings |= {options.SETTINGS[key]: value for key, value in model.prices.items()}
    if model.title:
        settings[options.TITLE] = model.title
    return settings


def _airway_columns(model: Model) -> Columns:
    """Return the Airways columns. A preset is saved by name, unless its value was changed."""
    count = len(model.columns["name"])
    columns = {key: values.copy() for key, values in model.columns.items()}
    for named in model.named:
        if named.holds_in(model.columns):
            for key, cell in named.typed.items():
                columns.setdefault(key, np.full(count, "", dtype=object))[named.row] = cell
    columns = model.types.left_to_types(columns) if model.types else columns
    written = (*sheet_columns(fields.BRANCHES).values(), airway.DEVICE)
    return [(field, columns[field.key]) for field in written if field.key in columns]


def _fitted_marks(model: Model) -> Columns:
    """Mark the calibrated rows, so that the loss of their other fits would be noticed.

    A shock factor is marked only if it was calibrated, since it then includes any steelwork.
    """
    names, fits = model.columns["name"], model.other_fits
    fitted = set(fits.names if fits and fits.count else ())
    marked = np.array([name in fitted for name in names], dtype=bool)
    marked &= ~(model.columns.get("shock_factor", np.zeros(len(names))) > 0)
    marked[list(model.fitted_shocks)] = True
    marks = np.where(marked, "a calibration", "").astype(object)
    return [(KNOWLEDGE, marks)] if marked.any() else []


def write_filled(
    path: Path,
    tables: Mapping[str, Columns],
    settings: Mapping[Field, float | str],
    system: System = "si",
) -> None:
    """Write a network's workbook, from its tables by name and its settings, all in SI."""
    if path.suffix.lower() != ".xlsx":
        raise VentresError(f"{path} is not the name of a workbook. End the name with .xlsx.")
    template = filled(blank("network", TABLES, TEMPLATE, system), tables, settings, system)
    write_template(path, replace(template, is_a_model=True), system)


def save_model(model: Model, path: Path, system: System = "si") -> None:
    check_destination(path)
    tables = {
        "Airways": [*_airway_columns(model), *_fitted_marks(model)],
        "Fans": fan_columns(model),
        "Junctions": junction_columns(model.site),
        TYPES.name: type_columns(model.types),
        PROFILES.name: profile_columns(model.columns),
        PRESETS.name: [(PRESETS.fields[key], values) for key, values in model.presets.items()],
        PATHS.name: path_columns(model.site),
    }
    if model.other_fits and model.other_fits.names.size:
        tables[OTHER_FITS] = fit_columns(model.other_fits)
    write_filled(
        path, {name: table for name, table in tables.items() if table}, settings_of(model), system
    )
