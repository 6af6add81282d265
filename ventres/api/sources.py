"""A `Network` as the input of a job."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from ventres.api.carried import COLUMNS, Carried
from ventres.api.network import Network, model_of
from ventres.calibration.fields import WRITTEN
from ventres.jobs.common.fans import FANS
from ventres.jobs.common.inputs import Inputs, read_inputs
from ventres.jobs.network.read import AIRWAYS, TABLES
from ventres.jobs.network.saving import save_model
from ventres.jobs.registry import JOBS
from ventres.network.model import Model
from ventres.sheets.books import Source, open_bytes
from ventres.sheets.cells import Book, Cell
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher

_UNREAD = "a faulty cell in the sheet"


def _calibration_cells(inputs: Inputs) -> dict[str, list[Cell]]:
    """Read the columns that only a calibration uses. A faulty cell will stop a calibration."""
    if not (source := inputs.tables[AIRWAYS.name]).own:
        return {}
    wanted = {column.key: JOBS["calibrate"].tables.main.fields[column.key] for column in COLUMNS}
    spec = replace(AIRWAYS, fields={**AIRWAYS.fields, **wanted}, written=WRITTEN)
    matcher = Matcher(spec, Choices())
    if not any(matcher.match(header).field in wanted.values() for header in source.own):
        return {}
    again = read_inputs(inputs.book, replace(TABLES, main=spec), inputs.settings)
    table = again.tables.get(AIRWAYS.name)
    if table is None or table.numbers != source.numbers:
        return {}
    cells: dict[str, list[Cell]] = {}
    for column in (column for column in COLUMNS if column.key in table.sources):
        if not (given := table.sources[column.key] >= 0).any():
            continue
        if column.kind:
            values = column.unit().from_si(table.rows[column.key]).tolist()
            read: list[Cell] = [_UNREAD if np.isnan(value) else value for value in values]
        else:
            read = [text or _UNREAD for text in table.rows.text(column.key)]
        cells[column.key] = [cell if g else None for cell, g in zip(read, given, strict=True)]
    return cells


def carried_by(inputs: Inputs, model: Model) -> Carried:
    """What a calibration would use in these inputs, and their model lacks."""
    fans = inputs.tables.get(FANS.name)
    assumed = model.fans if fans and not fans.rows.has("density").any() else ()
    return Carried(_calibration_cells(inputs), frozenset(assumed))


def model_source(model: "Source | Network") -> "Source | Book":
    """Turn a `Network` into the workbook that it saves, so that a job treats the two alike.

    The user never sees that workbook, so problems name its rows, and not its cells. Any other
    source is returned as it is.
    """
    if not isinstance(model, Network):
        return model
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.xlsx")
        save_model(model_of(model), path)
        book = open_bytes(Network.__name__, path.read_bytes())
    book.is_seen = False
    model._carried.restore(book)
    return book
