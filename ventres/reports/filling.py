"""A template filled with SI values, so that reading it gives them back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ventres.errors import VentresError
from ventres.inputs.field import Columns, Field, System
from ventres.reports.template_writer import Form, Template
from ventres.sheets.cells import Cell, as_text

_TIDY_DIGITS = 12


def _cells(field: Field, values: Any, system: System) -> list[Cell]:
    """Convert SI values to the header's unit, rounded wherever they still read back exactly."""
    if field.kind is None:
        return [None if value != value else as_text(value) or None for value in list(values)]
    si, unit = np.asarray(values, dtype=float), field.unit(system)
    if np.isinf(si).any():
        raise VentresError(
            f"A workbook cannot hold an infinite {field.label}. Give a finite value."
        )
    shown = unit.from_si(si)
    if unit is not field.kind.si:
        tidy = np.array([float(f"{value:.{_TIDY_DIGITS}g}") for value in shown.tolist()])
        shown = np.where(unit.to_si(tidy) == si, tidy, shown)
    return [value if value == value else None for value in shown.tolist()]


def _filled_form(form: Form, columns: Columns, system: System) -> Form:
    """Fill one table. Columns are matched by header and unit, as the reader will match them."""
    ours = {field.heading(): field for field in form.fields}
    extra = [field for field, _ in columns if field.heading() not in ours]
    given = [(ours.get(field.heading(), field), values) for field, values in columns]
    keys = [field.key for field, _ in given]
    lines = zip(*(_cells(field, values, system) for field, values in given), strict=True)
    rows = [dict(zip(keys, line, strict=True)) for line in lines]
    return Form(form.name, [*form.groups, extra], rows, () if rows else form.usual)


def filled(
    template: Template,
    tables: Mapping[str, Columns],
    settings: Mapping[Field, float | str],
    system: System,
) -> Template:
    """Fill a template, adding any column that it lacks. NaN and "" are blanks."""
    forms = {form.name: form for form in template.forms}
    forms |= {name: Form(name, []) for name in tables if name not in forms}
    rows = {row[0].header: row for row in template.settings}
    for given, value in settings.items():
        field, _, if_blank = rows.get(given.header, (given, None, ""))
        rows[field.header] = (field, _cells(field, [value], system)[0], if_blank)
    return replace(
        template,
        forms=[_filled_form(form, tables.get(name, []), system) for name, form in forms.items()],
        settings=list(rows.values()),
    )
