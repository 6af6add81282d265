"""What each job puts on the drawing of its mine: the results to colour by, and the marks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Mask, Texts
from ventres.calibration import fields as calibration
from ventres.inputs.field import System
from ventres.inputs.rows import Level, Rows
from ventres.mine.paths import paths_of
from ventres.mine.site import Site
from ventres.reports.drawing.mine import Mark, Mine, Shade
from ventres.sheets.input_table import InputTable

if TYPE_CHECKING:  # Each job loads only its own.
    from ventres.calibration.calibrated import Calibrated
    from ventres.network.changes import Changes
    from ventres.network.results import Solved
    from ventres.survey.analysis import Analysis

_GAIN = airway.AIRFLOW.like("gain", "Change in airflow")
_SHADED = (
    airway.AIRFLOW,
    airway.VELOCITY,
    airway.PRESSURE_DROP,
    airway.RESISTANCE,
    airway.AIR_POWER,
)


def _doubtful(rows: Rows) -> Mask:
    """The rows to mark for checking. A warning that applies to most rows marks none of them."""
    found = rows.failed.copy()
    for finding in rows.findings:
        if finding.level is Level.DOUBT and finding.rows.size <= max(rows.count / 2, 1):
            found[finding.rows] = True
    return found


def of_network(solved: Solved, site: Site, system: System) -> Mine:
    rows, circuit, results, spare = solved.rows, solved.circuit, solved.results, solved.spare
    marks = {
        Mark.FAN: rows.has("fan") | (np.abs(results.fan_pressure) > 0),
        Mark.BOOSTER: spare < 0,
        Mark.DOOR: (rows["added_resistance"] > 0) | (rows["regulator_opening"] > 0) | (spare > 0),
        Mark.CLOSED: circuit.fixed_flows.closed,
        Mark.DOUBT: _doubtful(rows),
    }
    return Mine(
        rows.text("name"),
        np.arange(rows.count),
        circuit.layout.named,
        circuit.layout.openings,
        site,
        circuit.airways.rise,
        results.airflow,
        [Shade(field, results.of(field)) for field in _SHADED],
        marks,
        system,
        paths=paths_of(site, rows.text("name"), circuit.layout.named, circuit.airways.length),
        types=rows.text("airway_type") if "airway_type" in rows.typed else None,
    )


def of_change(after: Mine, names: Texts, changes: Changes) -> Mine:
    """The drawing of a changed mine. `names` are the airways that it had before."""
    row_of = {name: row for row, name in enumerate(changes.names.tolist())}
    rows = np.array([row_of[name] for name in after.names.tolist()])
    before = changes.before[rows]
    along = changes.along_the_flow()
    shades = [Shade(_GAIN, (along.after - along.before)[rows], signed=True), *after.shades]
    marks = {**after.marks, Mark.REVERSED: changes.reversed[rows]}
    marks[Mark.NEW] = ~np.isin(after.names, names)
    return replace(after, rows=rows, shades=shades, marks=marks, before=before)


def of_calibration(
    mine: Mine, fitted: Calibrated, unsure: Floats, doubted: Mask, most: int
) -> Mine:
    """The drawing of a calibrated mine, with the first `most` places to measure next.

    `unsure` is each airflow's uncertainty, and `doubted` marks the readings with a warning.
    """
    every = mine.rows
    shades = [
        Shade(calibration.RESISTANCE_CHANGE, np.expm1(fitted.after.x), signed=True),
        Shade(calibration.AIRFLOW_UNCERTAINTY, unsure),
    ]
    marks = {
        Mark.DOUBT: mine.marks[Mark.DOUBT] | np.isin(every, fitted.readings.row[doubted]),
        Mark.MEASURE: np.isin(every, fitted.advice.row[:most]),
    }
    first, *others = mine.shades
    return replace(mine, shades=[first, *shades, *others], marks={**mine.marks, **marks})


def of_survey(
    source: InputTable, analysis: Analysis, site: Site, again: Iterable[int], doubted: Mask
) -> Mine | None:
    """The drawing of a survey. `again` are the legs to measure again; `doubted` is by junction."""
    linked, results, rows = analysis.linked, analysis.results, source.rows
    if not linked.size:
        return None
    marks = {
        Mark.FAN: rows.has("fan") | (analysis.legs.readings.fan != 0),
        Mark.DOOR: analysis.devices,
        Mark.DOUBT: _doubtful(rows),
        Mark.AGAIN: np.isin(np.arange(rows.count), list(again)),
    }
    shades = [
        Shade(field, np.where(rows.failed, np.nan, results.of(field))[linked])
        for field in (*_SHADED, airway.K_FACTOR)
    ]
    return Mine(
        source.names[linked],
        linked,
        analysis.graph,
        analysis.openings.likely,
        site,
        analysis.legs.readings.rise[linked],
        results.airflow[linked],
        shades,
        {mark: where[linked] for mark, where in marks.items()},
        rows.system,
        doubted,
    )
