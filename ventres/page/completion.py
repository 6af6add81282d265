"""The form that completes a model of centrelines: sizes, surface connections and fans."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ventres.airways import fields as airway
from ventres.fans import fields as fans
from ventres.inputs.field import Field
from ventres.jobs.common.types_sheet import TYPES
from ventres.mine import fields as mine
from ventres.page.runs import Result
from ventres.reports.tables import Table
from ventres.sheets.cells import Cell

OF_A_TYPE = (
    *(airway.SHAPE, airway.WIDTH, airway.HEIGHT, airway.DIAMETER),
    *(airway.LINING, airway.K_FACTOR),
)
OF_A_POINT = (fans.CURVE_AIRFLOW, fans.CURVE_PRESSURE)
WAYS = {
    "out": "out of the mine (exhausting)",
    "in": "into the mine (forcing)",
    "along": "from the airway's From to its To",
    "against": "from the airway's To to its From",
}
FANS, POINTS = 4, 6
_MOST_OFFERED = 3000


def cells_of(table: Table, field: Field) -> list[Cell]:
    return list(table.only(field.header).columns[0].cells())


def texts_of(table: Table, field: Field) -> list[str]:
    return [str(cell) for cell in cells_of(table, field)]


class CompletionForm(NamedTuple):
    """What the form shows. `likely` and `airways` have a few words on each name."""

    types: list[tuple[str, int]]  # Each with its number of airways.
    likely: dict[str, str]
    airways: dict[str, str]
    typed: Mapping[str, str]
    of_a_type: Sequence[Field] = OF_A_TYPE
    of_a_point: Sequence[Field] = OF_A_POINT
    fan_pressure: Field = airway.FAN_PRESSURE
    ways: Mapping[str, str] = WAYS
    fans: int = FANS
    points: int = POINTS

    @property
    def fans_begun(self) -> list[int]:
        return [n for n in range(FANS) if any(box.startswith(f"fan{n}_") for box in self.typed)]


def completion_form(result: Result) -> CompletionForm | None:
    """The form, if the run made airways from centrelines."""
    if (outcome := result.outcome) is None or result.job.name != "centrelines":
        return None
    names, starts, ends, kinds = (
        texts_of(outcome.tables[0], field)
        for field in (airway.NAME, airway.START, airway.END, airway.AIRWAY_TYPE)
    )
    likely: dict[str, str] = {}
    for table in outcome.summary.lead:
        if table.columns[0].header == mine.JUNCTION.header:
            unit = mine.ELEVATION.unit(result.system).name
            for junction, height, name in zip(
                texts_of(table, mine.JUNCTION),
                cells_of(table, mine.ELEVATION),
                texts_of(table, airway.NAME),
                strict=True,
            ):
                kind = kinds[names.index(name)]
                likely[junction] = f"at {height:,.0f} {unit}, the end of {name} ({kind})"
    rows = sorted(range(len(names)), key=lambda row: not {starts[row], ends[row]} & likely.keys())
    return CompletionForm(
        [
            (name, kinds.count(name))
            for name in texts_of(outcome.table(TYPES.name), TYPES.fields["name"])
        ],
        likely,
        {names[r]: f"{kinds[r]}, from {starts[r]} to {ends[r]}" for r in rows[:_MOST_OFFERED]},
        result.run.entries,
    )
