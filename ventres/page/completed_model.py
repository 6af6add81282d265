"""Put the entries of the completion form into a model of centrelines, and save that model."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ventres.airways import fields as airway
from ventres.errors import VentresError
from ventres.fans import fields as fans
from ventres.inputs.field import Field, System
from ventres.inputs.rows import Level
from ventres.jobs.common.options import TITLE, Options
from ventres.jobs.common.paths import PATHS
from ventres.jobs.common.types_sheet import NAME, TYPES
from ventres.jobs.network.run import read_model
from ventres.jobs.network.saving import save_model
from ventres.jobs.registry import JOBS
from ventres.mine import fields as mine
from ventres.page import completion
from ventres.page.completion import cells_of, texts_of
from ventres.page.runs import Result, Upload, written
from ventres.reports.outcome import Outcome
from ventres.reports.saving import save
from ventres.reports.tables import Column, Table
from ventres.sheets.books import open_bytes
from ventres.sheets.cells import Cell
from ventres.sheets.problems import Problem, SheetError
from ventres.text import quoted
from ventres.units.numbers import parse_number


@dataclass(frozen=True)
class _Fan:
    """A fan in the airway at `row`, with a `pressure` or the `points` of a curve."""

    name: str
    row: int
    is_reversed: bool
    pressure: Cell
    points: list[list[Cell]]


class _Entries:
    """Reads the form's boxes, and collects every mistake in them."""

    def __init__(self, typed: Mapping[str, str], outcome: Outcome) -> None:
        self.typed, self.outcome = typed, outcome
        self.mistakes: list[Problem] = []

    def refuse(self, about: str, message: str) -> None:
        self.mistakes.append(Problem(Level.ERROR, "bad-entry", message, name=about))

    def cell(self, box: str, field: Field, about: str) -> Cell:
        """A box as a cell. A figure with no unit of its own has the unit of its column."""
        if not (text := self.typed.get(box)) or field.kind is None:
            return text or None
        try:
            number, unit = parse_number(text)
        except VentresError as error:
            self.refuse(about, f"{field.label} {error}")
            return text
        return f"{number!r} {unit}" if unit else number

    def types(self) -> dict[Field, list[Cell]]:
        names = texts_of(self.outcome.table(TYPES.name), NAME)
        for row, name in enumerate(names):
            if self.typed.get(f"type{row}_lining") and self.typed.get(f"type{row}_k"):
                self.refuse(name, "give a lining or a k factor, and not both.")
        return {
            field: [self.cell(f"type{r}_{field.key}", field, name) for r, name in enumerate(names)]
            for field in completion.OF_A_TYPE
        }

    def openings(self) -> set[str]:
        known = {j.casefold(): j for j in texts_of(self.outcome.table("Junctions"), mine.JUNCTION)}
        names = [name for box, name in self.typed.items() if box.startswith("opening_")]
        names += re.findall(r"[^;,\s]+", self.typed.get("openings", ""))
        about = "Surface connections"
        for name in (name for name in names if name.casefold() not in known):
            self.refuse(about, f"there is no junction {quoted(name)}. Check its name.")
        if not names:
            self.refuse(about, "none is marked. Mark each portal and shaft collar.")
        return {known[name.casefold()] for name in names if name.casefold() in known}

    def _is_reversed(self, about: str, way: str, row: int, openings: set[str]) -> bool:
        table = self.outcome.tables[0]
        start, end = (texts_of(table, k)[row] in openings for k in (airway.START, airway.END))
        if way not in completion.WAYS:
            self.refuse(about, "choose which way the fan blows.")
        elif way in ("in", "out") and start == end:
            self.refuse(
                about,
                "to blow into or out of the mine, the airway needs a surface connection at one "
                "end only. Mark that junction, or choose the direction by From and To.",
            )
        return {"out": start, "in": end, "against": True}.get(way, False)

    def fan(self, number: int, openings: set[str]) -> _Fan | None:
        box, about = f"fan{number}_", f"Fan {number + 1}"
        if not any(name.startswith(box) for name in self.typed):
            return None
        pressure = self.cell(f"{box}pressure", airway.FAN_PRESSURE, about)
        points = [
            [self.cell(f"{box}{field.key}{n}", field, about) for field in completion.OF_A_POINT]
            for n in range(completion.POINTS)
        ]
        points = [point for point in points if point != [None, None]]
        if (pressure is None) == (not points):
            self.refuse(about, "give either a fan pressure or the points of a curve.")
        if any(None in point for point in points):
            self.refuse(about, "each point of the curve needs an airflow and a pressure.")
        names = [n.casefold() for n in texts_of(self.outcome.tables[0], airway.NAME)]
        if (name := self.typed.get(f"{box}airway", "")).casefold() not in names:
            fault = f"there is no airway {quoted(name)}" if name else "its airway is blank"
            self.refuse(about, f"{fault}. Choose an airway from the list.")
            return None
        row = names.index(name.casefold())
        is_reversed = self._is_reversed(about, self.typed.get(f"{box}way", ""), row, openings)
        return _Fan(about, row, is_reversed, pressure, points)

    def fans(self, openings: set[str]) -> list[_Fan]:
        found = list(filter(None, (self.fan(n, openings) for n in range(completion.FANS))))
        for place, fan in enumerate(found):
            if any(other.row == fan.row for other in found[:place]):
                self.refuse(fan.name, "this airway already has a fan. Choose another airway.")
        if not any(box.startswith("fan") for box in self.typed):
            self.refuse("Fan 1", "nothing moves the air. Give a fan's airway and pressure.")
        return found


def _with_cells(table: Table, cells: Mapping[Field, Sequence[Cell]], system: System) -> Table:
    new = {
        k.header: Column(k.header, v, k.unit(system) if k.kind else None) for k, v in cells.items()
    }
    columns = [new.pop(column.header, column) for column in table.columns]
    return replace(table, columns=[*columns, *new.values()])


def _with_fans(table: Table, given: Sequence[_Fan], system: System) -> Table:
    """Put the fans in their airways. A fan blows from From to To, so some airways are turned."""
    changed = airway.START, airway.END, airway.ELEVATION_CHANGE, fans.FAN, airway.FAN_PRESSURE
    cells = {field: cells_of(table, field) for field in changed}
    starts, ends, rises, curves, pressures = cells.values()
    for fan in given:
        row = fan.row
        curves[row], pressures[row] = fan.name if fan.points else None, fan.pressure
        if fan.is_reversed:
            starts[row], ends[row] = ends[row], starts[row]
            rises[row] = -rise if isinstance(rise := rises[row], float) else rise
    return _with_cells(table, cells, system)


def _with_turned_paths(paths: Table, turned: Sequence[str]) -> Table:
    names, order = np.array(texts_of(paths, mine.PATH), dtype=object), np.arange(len(paths))
    for name in turned:
        order[names == name] = order[names == name][::-1]
    return replace(paths, columns=[column.take(order) for column in paths.columns])


def _filled_tables(outcome: Outcome, typed: Mapping[str, str], system: System) -> list[Table]:
    entries = _Entries(typed, outcome)
    types, openings = entries.types(), entries.openings()
    given = entries.fans(openings)
    if entries.mistakes:
        raise SheetError(entries.mistakes)
    junctions, names = outcome.table("Junctions"), texts_of(outcome.tables[0], airway.NAME)
    marks = ["yes" if j in openings else None for j in texts_of(junctions, mine.JUNCTION)]
    points = [[fan.name, *point] for fan in given for point in fan.points]
    curves = {
        field: [point[place] for point in points]
        for place, field in enumerate((fans.CURVE_FAN, *completion.OF_A_POINT))
    }
    turned = [names[fan.row] for fan in given if fan.is_reversed]
    return [
        _with_fans(outcome.tables[0], given, system),
        _with_cells(junctions, {mine.OPENING: marks}, system),
        _with_cells(outcome.table(TYPES.name), types, system),
        _with_cells(Table("Fans", []), curves, system),
        _with_turned_paths(outcome.table(PATHS.name), turned),
    ]


def completed_model(result: Result, typed: Mapping[str, str]) -> Upload:
    """The workbook of the completed model. It raises `SheetError` for mistakes in the entries."""
    assert result.outcome
    name, system = result.run.uploads[0].renamed("model.xlsx"), result.system
    filled = replace(result.outcome, tables=_filled_tables(result.outcome, typed, system))
    book = open_bytes(name, written(name, partial(save, filled)).data)
    book.is_seen = False
    model, _ = read_model(JOBS["network"].read([book], Options(units=system))[0])
    title = result.inputs[0].settings.option(TITLE) or ""
    return written(name, partial(save_model, replace(model, title=title), system=system))
