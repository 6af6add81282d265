"""The airways job's table, chart and working."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ventres.airways import fields, working
from ventres.airways.calculation import parts_shown
from ventres.airways.records import Calculation
from ventres.arrays import Ints, Mask
from ventres.inputs.field import System
from ventres.inputs.worked import Working
from ventres.jobs.airways.summary import summary
from ventres.jobs.common.about import about, airway_formulas, formula_table
from ventres.jobs.common.charts import largest_drops
from ventres.jobs.common.work import Work
from ventres.physics.laws import find_law
from ventres.reports.outcome import Outcome, result_table
from ventres.text import counted


def _workings(
    inputs: Mapping[str, Any],
    results: Calculation,
    failed: Mask,
    law: str,
    system: System,
    some: Ints,
) -> list[Working | None]:
    sound = working.workings(inputs, results, some[~failed[some]].tolist(), find_law(law), system)
    return [None if failed[row] else next(sound) for row in some.tolist()]


def lay_out(work: Work, results: Calculation) -> Outcome:
    source, rows = work.main, work.main.rows
    table = result_table(
        "Airways",
        source,
        vars(results),
        (*fields.RESULTS.values(), *parts_shown(rows)),
        work.system,
    )
    failed = int(np.sum(rows.failed))
    shown = (fields.NAME, fields.AIRFLOW, fields.VELOCITY, fields.K_FACTOR, fields.RESISTANCE)
    return Outcome(
        tables=[table],
        appendices=work.audit.table(),
        found=work.problems(),
        about=about(work, "airways", formula_table(airway_formulas(work.law))),
        headline=f"{counted(rows.count - failed, 'airway')} computed"
        + (f", and {failed:,} failed." if failed else "."),
        previews=[table.only(*(field.header for field in shown), fields.PRESSURE_DROP.header)],
        summary=summary(work, results, table),
        charts=largest_drops(table),
        working=partial(_workings, rows.typed, results, rows.failed, work.law.name, work.system),
    )
