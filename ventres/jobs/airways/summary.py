"""The Summary of a sheet of airways: which airway loses most pressure."""

import numpy as np

from ventres.airways import fields
from ventres.airways.records import Calculation
from ventres.arrays import Floats, is_known
from ventres.inputs.field import Field
from ventres.jobs.common.summary import heading, named, sentences, worded
from ventres.jobs.common.work import Work
from ventres.reports.outcome import largest
from ventres.reports.summary import Figure, Summary
from ventres.reports.tables import Table
from ventres.text import counted

_MOST_LISTED = 10
_LISTED = (fields.NAME, fields.AIRFLOW, fields.VELOCITY, fields.RESISTANCE, fields.PRESSURE_DROP)


def summary(work: Work, results: Calculation, table: Table) -> Summary:
    """Rank the airways by pressure drop, or by resistance if none has an airflow."""
    failed, names = work.main.rows.failed, table.columns[0].values

    def sizes(field: Field) -> Floats:
        return np.where(failed, np.nan, np.abs(results.of(field)))

    def shown(field: Field, row: int) -> str:
        return worded(field, sizes(field)[row], work.system)

    done, flowing = int((~failed).sum()), int(is_known(sizes(fields.PRESSURE_DROP)).sum())
    ranked_by = fields.PRESSURE_DROP if flowing else fields.RESISTANCE
    top = largest(sizes(ranked_by), _MOST_LISTED)
    answer = f"ventres calculated {counted(done, 'airway')}"
    for row in top[:1]:
        size = shown(ranked_by, row) + (f" at {shown(fields.AIRFLOW, row)}" if flowing else "")
        name = named([names[row]])
        answer = f"{name} has the largest {ranked_by.label} of the {done:,} airways: {size}"
        answer = answer if done > 1 else f"{name} has a {ranked_by.label} of {size}"
    still = (
        f"No airflow is given for {counted(done - flowing, 'airway')}, so no pressure drop was "
        "calculated there"
    )
    figures = [Figure("Airways calculated", f"{done:,} of {failed.size:,}")]
    for field in (fields.PRESSURE_DROP, fields.RESISTANCE, fields.VELOCITY):
        figures += [
            Figure(f"Largest {field.label}", shown(field, row), f" in {named([names[row]])}")
            for row in largest(sizes(field), 1)
        ]
    if flowing:
        power = worded(fields.AIR_POWER, float(np.nansum(sizes(fields.AIR_POWER))), work.system)
        figures.append(Figure("Total air power", power, f" in {counted(flowing, 'airway')}"))
    headers = [field.header for field in (_LISTED if flowing else (fields.NAME, ranked_by))]
    return Summary(
        heading("Airway resistances", work),
        sentences(answer, still if flowing < done else ""),
        (32, 17, 17, 17, 17),
        figures,
        details=[table.only(*headers, rows=top, name=f"The largest {ranked_by.label}s").filled()],
        failed=int(failed.sum()),
    )
