"""The chart that several jobs share."""

from ventres.airways import fields
from ventres.reports.outcome import largest
from ventres.reports.tables import Chart, Table


def largest_drops(table: Table, name: str = "Airway") -> list[Chart]:
    """A bar chart of the largest pressure drops; of resistances, if there are no flows."""
    for field in (fields.PRESSURE_DROP, fields.RESISTANCE):
        rows = largest(table.only(field.header).columns[0].values, 15)
        if rows.size:
            series = table.only(name, field.header, rows=rows, name=field.header)
            return [Chart("bar", f"Largest {field.label}s", [series])]
    return []
