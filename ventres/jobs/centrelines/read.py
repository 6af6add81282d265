"""Reading the lines of a drawing or a table, with the unit that they are in."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ventres.arrays import sums
from ventres.centrelines.drawn import Polylines
from ventres.centrelines.joining import DEFAULT_TOLERANCE
from ventres.errors import refusal
from ventres.fixes import UseSetting
from ventres.inputs.rows import Level
from ventres.jobs.centrelines.table import LINES, drawn_in
from ventres.jobs.common import options
from ventres.jobs.common.inputs import Inputs, Tables, read_inputs
from ventres.jobs.common.layers import Layer, LayerChoice
from ventres.jobs.common.options import DRAWING_UNIT, Options
from ventres.jobs.common.presets import Presets
from ventres.jobs.common.settings import Settings
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.sheets.cells import Book, Drawing
from ventres.sheets.problems import Problem
from ventres.units.kinds import LENGTH

TABLES = Tables(LINES)
_USUAL_UNITS = tuple(
    UseSetting(DRAWING_UNIT.header, unit, of_a_drawing=True) for unit in ("m", "ft")
)


@dataclass(frozen=True)
class LineInputs(Inputs):
    """What was read, with its lines in `unit`. There are none if it has a `refusal`."""

    drawn: Polylines | None = None
    unit: str = "m"

    @property
    def metres(self) -> float:
        return LENGTH[self.unit].factor

    @cached_property
    def layers(self) -> list[Layer]:
        """Every layer that has lines, in the order of the file."""
        if (drawn := self.drawn) is None:
            return []
        counts = Counter(drawn.layer.tolist())
        number = {name: place for place, name in enumerate(counts)}
        of_line = np.array([number[name] for name in drawn.layer], dtype=np.intp)
        lengths = sums(of_line, drawn.lengths, len(counts)) * self.metres
        return [
            Layer(name, count, float(length), name in drawn.hidden)
            for (name, count), length in zip(counts.items(), lengths, strict=True)
        ]

    @property
    def layer_choice(self) -> LayerChoice:
        """What the user chose, or else every visible layer. The case of a name is ignored."""
        setting = self.settings.setting(options.JOIN)
        join = float(setting.value) if setting else DEFAULT_TOLERANCE
        if (asked := self.settings.option(options.LAYERS)) is None:
            visible = {layer.name for layer in self.layers if not layer.is_hidden}
            return LayerChoice(self.layers, visible, [], join)
        names = {name.casefold(): name for name in map(str.strip, asked.split(";")) if name}
        chosen = {layer.name for layer in self.layers if layer.name.casefold() in names}
        found = {name.casefold() for name in chosen}
        return LayerChoice(self.layers, chosen, [names[k] for k in names if k not in found], join)


def _drawn(name: str, drawing: Drawing) -> Polylines:
    if drawing.kind == "dxf":
        from ventres.centrelines.dxf import read_dxf

        return read_dxf(name, drawing.data)
    from ventres.centrelines.strings import read_strings

    return read_strings(name, drawing.data)


def _unit(name: str, stated: str, settings: Settings) -> tuple[str, list[Problem]]:
    """Settle a drawing's unit: as the user says, or as the file says, or else assumed."""
    if asked := settings.choice(DRAWING_UNIT):
        message = f"the file says that it is in {stated}. ventres read it in {asked}, as you asked."
        if stated not in ("", asked):
            return asked, [Problem(Level.ASSUMPTION, "drawing-unit-replaced", message, name)]
        message = f"ventres read the drawing in {asked}, as you asked."
        return asked, [Problem(Level.ASSUMPTION, "drawing-unit-read", message, name)]
    if not stated:
        assumed = settings.choice(options.ASSUME)
        unit, words = ("ft", "feet") if assumed == "us" else ("m", "metres")
        message = (
            f"the file does not give its unit, so ventres assumed {words}. Every length depends on "
            "this. Check a length that you know, and set the Drawing unit."
        )
        level = Level.ASSUMPTION if assumed else Level.DOUBT
        return unit, [Problem(level, "drawing-unit-assumed", message, name, fixes=_USUAL_UNITS)]
    if stated not in DRAWING_UNIT.choices:
        message = f"{name} says that it is in {stated}, which is unlikely. Set the Drawing unit."
        raise refusal("drawing-unit-unknown", message, *_USUAL_UNITS)
    if stated in ("m", "ft"):
        message = (
            f"ventres read the drawing in {'feet' if stated == 'ft' else 'metres'}, because the "
            "file says so. If the mine's size is wrong, set the Drawing unit."
        )
        other = tuple(fix for fix in _USUAL_UNITS if fix.value != stated)
        return stated, [Problem(Level.ASSUMPTION, "drawing-unit-read", message, name, fixes=other)]
    message = (
        f'the file says that its unit is "{stated}", and ventres used that. A CAD template often '
        "says so wrongly. Check a length that you know, and set the Drawing unit."
    )
    return stated, [Problem(Level.DOUBT, "drawing-unit-unusual", message, name, fixes=_USUAL_UNITS)]


def _from_a_drawing(book: Book, drawing: Drawing, settings: Settings) -> LineInputs:
    drawn = _drawn(book.name, drawing)
    unit, remarks = _unit(book.name, drawn.unit, settings)
    problems = (*settings.problems, *remarks)
    refused = tuple(problem for problem in problems if problem.level is Level.ERROR)
    law = find_law(DEFAULT_LAW)
    return LineInputs(
        book, TABLES, settings, law, Presets(), {}, (), problems, refused, drawn, unit
    )


def _from_a_table(book: Book, settings: Settings) -> LineInputs:
    inputs = LineInputs(**vars(read_inputs(book, TABLES, settings)))
    if inputs.refusal:
        return inputs
    table = inputs.tables[LINES.name]
    drawn = drawn_in(book.name, table.rows)
    problems = [*inputs.problems, *table.problems()]
    if table.rows.failed.any():  # A line that is left out would change the network.
        return replace(inputs, refusal=tuple(problems))
    if settings.choice(DRAWING_UNIT):
        message = "ventres ignored the Drawing unit, since a table's units are in its headers."
        problems.append(Problem(Level.DOUBT, "drawing-unit-ignored", message, book.name))
    else:
        message = "if the mine's size is wrong, correct the units in the table's headers."
        problems.append(Problem(Level.ASSUMPTION, "drawing-unit-read", message, book.name))
    return replace(inputs, problems=tuple(problems), drawn=drawn)


def read(books: Sequence[Book], asked: Options) -> Iterator[Inputs]:
    for book in books:
        settings = Settings.read(book, asked, options.OF_CENTRELINES)
        if book.drawing:
            yield _from_a_drawing(book, book.drawing, settings)
        else:
            yield _from_a_table(book, settings)
