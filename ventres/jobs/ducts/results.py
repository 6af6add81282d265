"""The ducts job's table, charts and working."""

from dataclasses import replace
from functools import partial

import numpy as np

from ventres.airways import fields as airway
from ventres.ducts import fields
from ventres.ducts.inputs import asks_nothing
from ventres.ducts.model import SolvedDucts
from ventres.ducts.working import FORMULAS, SPACED_FORMULAS, duct_working
from ventres.inputs.rows import Rows
from ventres.inputs.worked import row_by_row
from ventres.jobs.common.about import about, formula_table
from ventres.jobs.common.work import Work
from ventres.jobs.ducts.charts import duct_charts
from ventres.jobs.ducts.summary import main_columns, summary
from ventres.reports.outcome import Outcome, result_table
from ventres.text import counted

_FOLDED = (fields.STATIC, airway.AIR_POWER, fields.COEFFICIENT, airway.DENSITY)


def _excuse_other_airways(rows: Rows) -> None:
    """Replace the errors of a row that is not a duct, such as a heading, with one warning."""
    other = asks_nothing(rows)
    rows.findings = [
        replace(found, rows=kept)
        for found in rows.findings
        if (kept := found.rows[~other[found.rows]]).size
    ]
    rows.failed = rows.failed & ~other
    rows.doubt(
        other,
        (),
        "not-a-duct",
        "this row has no Leakage, Face airflow or Fan, so ventres did not calculate it. If it is "
        "a duct, fill in those columns.",
    )


def lay_out(work: Work, solved: SolvedDucts) -> Outcome:
    source, rows = work.main, work.main.rows
    blank, charts = rows.failed, duct_charts(source, solved, work.system)
    results = {
        field.key: np.where(blank, np.nan if field.kind else "", solved.results.of(field))
        for field in fields.RESULTS
    }
    _excuse_other_airways(rows)
    spaced = bool(solved.spaced.any())
    shown = [field for field in fields.RESULTS if spaced or field is not fields.LOWEST]
    visible = (
        fields.NAME,
        fields.DIAMETER,
        fields.LENGTH,
        fields.SYSTEM,
        fields.FAN,
        *[fields.SPACING] * spaced,
        *(field for field in fields.RESULTS if field not in _FOLDED),
        airway.NOTES,
    )
    table = result_table("Ducts", source, results, shown, work.system, visible=visible)
    enough = results[fields.ENOUGH.key]
    table = table.with_unmet(enough == "no")
    done, failed = int(np.sum(~blank)), int(np.sum(rows.failed))
    return Outcome(
        tables=[table],
        found=work.problems(),
        about=about(work, "ducts", formula_table([*FORMULAS, *SPACED_FORMULAS * spaced])),
        headline=f"{counted(done, 'duct')} computed"
        + (f", and {failed:,} failed." if failed else "."),
        previews=[main_columns(table)],
        summary=summary(work, results, enough, solved, table),
        charts=charts,
        working=partial(
            row_by_row, partial(duct_working, rows.typed, solved, system=work.system), blank
        ),
    )
