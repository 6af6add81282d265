"""A survey's Fans table: which leg has which fan, and the copy that goes into the results."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Mask
from ventres.fans import fields
from ventres.fans.rating import FanModel
from ventres.inputs.field import System
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common import fans
from ventres.jobs.common.work import Work
from ventres.reports.tables import Column, Table
from ventres.sheets.input_table import InputTable
from ventres.survey.fields import WITH_A_FAN
from ventres.text import listing, quoted

FANS = replace(fans.FANS, sheets=("Fans",))


@dataclass(frozen=True)
class SurveyedFans:
    """The Fans table, if any, and its fans by name. A fan with an error is None."""

    source: InputTable | None
    models: Mapping[str, FanModel | None]

    def table(self, system: System) -> list[Table]:
        """Copy the fans that have no error, as they were given."""
        if self.source is None:
            return []
        rows = self.source.rows
        sound = np.flatnonzero([bool(self.models.get(link_name(n))) for n in rows.text("fan")])
        columns = [
            Column.of(field, rows.as_given(key), system, is_input=True).take(sound)
            for key, field in fields.CURVES.items()
            if key in self.source.homes and rows.has(key).any()
        ]
        return [Table(FANS.name, columns)] if sound.size else []


def _listed(rows: Rows, names: list[str]) -> Mask:
    return np.array([link_name(name) in names for name in rows.text("fan")])


def read_fans(work: Work) -> SurveyedFans:
    """Read the fans, and keep only the names on the Fans sheet. A faulty fan fails no leg."""
    rows, table = work.main.rows, work.table(FANS)
    names = [*dict.fromkeys(map(link_name, filter(None, table.rows.text("fan"))))] if table else []
    driven = np.abs(rows["fan_pressure"]) > 0
    if len(names) == 1 and driven.sum() == 1 and not rows.has("fan").any():
        rows.fill("fan", driven, names[0])
        message = (
            "this is the only leg with a fan pressure, so ventres assumes that it has the only "
            'fan, "{fan}".'
        )
        rows.assume(driven, (), "only-fan-assumed", message)
    unknown = rows.has("fan") & ~_listed(rows, names)
    if names:
        choices = listing([quoted(name) for name in names], "or", 6)
        rows.remark(
            Level.DOUBT,
            unknown,
            "unknown-fan",
            f"this fan is not on the {FANS.name} sheet, so ventres cannot compare it with a "
            f"curve. Use the name {choices}, or add its curve.",
            about=["fan"],
        )
    else:
        message = (
            "there is no curve for this fan, so ventres cannot check its operating point. To "
            f"add a curve, give it on a sheet named {FANS.name}."
        )
        rows.remark(Level.ASSUMPTION, unknown, "fan-without-curve", message, about=["fan"])
    rows.set_aside("fan", unknown)
    for field in WITH_A_FAN:
        rows.set_aside(field.key, ~rows.has("fan"))
    if table is None:
        return SurveyedFans(None, {})
    models = fans.read_fans(work, table)
    table.rows.excuse(
        table.rows.failed, "ventres ignores this fan's curve, and uses its measured pressure."
    )
    return SurveyedFans(table, models)
