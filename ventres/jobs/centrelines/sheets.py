"""The result tables, which are a network's workbook with some cells left to fill in."""

from dataclasses import replace

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats
from ventres.centrelines.joined import CROSSING, TWO_LAYERS
from ventres.fans import fields as fans
from ventres.inputs.field import Field
from ventres.inputs.rows import Level
from ventres.jobs.centrelines.built import LOOSE, Built
from ventres.jobs.common.paths import PATHS
from ventres.jobs.common.types_sheet import NAME, TYPES
from ventres.mine import fields as mine
from ventres.reports.tables import Column, Table
from ventres.sheets.cells import Cell

GAP = airway.LENGTH.like("gap", "Gap")
_OF_A_TYPE = (
    *(airway.SHAPE, airway.DIAMETER, airway.WIDTH, airway.HEIGHT, airway.AREA, airway.PERIMETER),
    *(airway.K_FACTOR, airway.ROUGHNESS, airway.LINING),
)
_OF_A_FAN = (fans.CURVE_FAN, fans.CURVE_AIRFLOW, fans.CURVE_PRESSURE, fans.CURVE_DENSITY)


def _to_fill(built: Built, field: Field, count: int) -> Column:
    """An empty column. Its fixed width keeps it from being folded away."""
    blanks = np.full(count, np.nan) if field.kind else np.full(count, "", dtype=object)
    return replace(Column.of(field, blanks, built.system, is_input=True), width=13)


def metres(built: Built, field: Field, values: Floats, decimals: int = 2) -> Column:
    return replace(Column.of(field, values, built.system), decimals=decimals)


def places(built: Built, points: Floats) -> list[Column]:
    return [metres(built, k, values) for k, values in zip(mine.PLACE, points.T, strict=True)]


def airways(built: Built) -> Table:
    joined, count = built.joined, built.airways.size
    columns = [
        Column(airway.NAME.header, built.airways.tolist()),
        Column(airway.START.header, built.junctions[joined.start].tolist()),
        Column(airway.END.header, built.junctions[joined.end].tolist()),
        metres(built, airway.LENGTH, np.fmax(joined.length, np.abs(built.rise))),
        metres(built, airway.ELEVATION_CHANGE, built.rise),
        Column(airway.AIRWAY_TYPE.header, joined.layer.tolist()),
        *(_to_fill(built, field, count) for field in (fans.FAN, airway.FAN_PRESSURE)),
    ]
    if not built.piece.any():
        return Table("Airways", columns)
    pieces = Column("Piece", [f"Piece {piece + 1}" for piece in built.piece.tolist()])
    return Table("Airways", [*columns, pieces], np.where(built.piece, Level.DOUBT, 0))


def junctions(built: Built) -> Table:
    notes: list[Cell] = ["Has a near miss" if near else None for near in built.nearly_joined]
    for junction in built.joined.likely_openings:
        notes[junction] = "Likely surface connection"
    columns = [
        Column(mine.JUNCTION.header, built.junctions.tolist()),
        *places(built, built.joined.junctions),
        _to_fill(built, mine.OPENING, built.junctions.size),
        Column("Notes", notes),
    ]
    return Table("Junctions", columns)


def types(built: Built) -> Table:
    present = set(built.joined.layer)
    names = [layer.name for layer in built.inputs.layers if layer.name in present]
    blanks = (_to_fill(built, field, len(names)) for field in _OF_A_TYPE)
    return Table(TYPES.name, [Column(NAME.header, names), *blanks])


def joins(built: Built) -> Table:
    """The most doubtful first: near misses, then wide joins and crossings, then routine joins."""
    found = built.joined.joins
    near = [
        ", ".join(dict.fromkeys(built.airways[pair[pair >= 0]])) or None for pair in found.airways
    ]
    columns = [
        *places(built, found.place),
        metres(built, GAP, found.gap, 3),
        Column("Joined", ["yes" if joined else "no" for joined in found.joined]),
        Column("Kind", found.kind.tolist()),
        Column("Junction", [built.junctions[j] if j >= 0 else None for j in found.junction]),
        Column("Airways", near),
    ]
    routine = found.joined & (found.gap <= LOOSE) & ~np.isin(found.kind, [CROSSING, TWO_LAYERS])
    order = np.lexsort((np.where(found.joined, -1, 1) * found.gap.round(4), routine, found.joined))
    levels = np.where(found.joined[order], 0, Level.DOUBT)
    return Table("Joins", [column.take(order) for column in columns], levels)


def paths(built: Built) -> Table:
    inner = [path[1:-1] for path in built.joined.paths]
    names = np.repeat(built.airways, [len(path) for path in inner]).tolist()
    columns = [Column(mine.PATH.header, names), *places(built, np.concatenate(inner))]
    return Table(PATHS.name, columns, is_for_reading=False)


def fan_curves(built: Built) -> Table:
    return Table("Fans", [_to_fill(built, field, 0) for field in _OF_A_FAN], is_for_reading=False)
