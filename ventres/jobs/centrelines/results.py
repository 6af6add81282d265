"""The model as an outcome: its sheets, its drawing and its Summary."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ventres.airways import fields as airway
from ventres.jobs.centrelines import sheets
from ventres.jobs.centrelines.built import Built
from ventres.jobs.common.options import TITLE
from ventres.jobs.common.summary import sentences
from ventres.mine import fields as mine
from ventres.mine.graph import Graph
from ventres.mine.site import Site
from ventres.reports.drawing.mine import Mark, Mine, Shade
from ventres.reports.outcome import Outcome
from ventres.reports.summary import Figure, Summary, TitleBlock
from ventres.reports.tables import Column, Page, Table, text_table
from ventres.sheets.origin import ABOUT, signature
from ventres.sheets.problems import Problem
from ventres.text import counted, listing

_DEPTH = airway.LENGTH.like("depth", "Depth below the highest point")
_DRAWN = airway.LENGTH.like("drawn_length", "Length drawn")
_MOST_PREVIEWED = 30
_NEXT = (
    "On Airway types, give each type a size, and a k factor or a lining.",
    "On Junctions, put yes under Opening for each surface connection.",
    "On Airways, give a Fan pressure, or name a Fan and put its curve on Fans. A fan blows from "
    "From to To.",
    "Solve the workbook as a network.",
)


def _counts(header: str, counts: Sequence[int]) -> Column:
    return Column(header, np.array(counts, dtype=float), decimals=0)


def _layers(built: Built) -> Table:
    layers, made = built.inputs.layers, Counter(built.joined.layer.tolist())
    uses = [
        "yes" if one.name in built.chosen else "no: frozen or off" if one.is_hidden else "no"
        for one in layers
    ]
    columns = [
        Column("Layer", [one.name for one in layers]),
        _counts("Lines", [one.lines for one in layers]),
        sheets.metres(built, _DRAWN, np.array([one.length for one in layers]), 1),
        _counts("Airways", [made[one.name] for one in layers]),
        Column("Used", uses),
    ]
    return Table("Layers", columns)


def _openings(built: Built) -> Table:
    joined, likely = built.joined, built.joined.likely_openings
    rows = built.airway_at[likely]
    ways = np.where(joined.start[rows] == likely, "into the mine", "out of the mine")
    columns = [
        Column("Junction", built.junctions[likely].tolist()),
        sheets.metres(built, mine.ELEVATION, joined.junctions[likely, 2], 1),
        Column("Airway", built.airways[rows].tolist()),
        Column("Type", joined.layer[rows].tolist()),
        Column("A fan there blows", ways.tolist()),
    ]
    return Table("Likely surface connections, not yet marked", columns)


def _account(built: Built) -> Table:
    joined = built.joined
    left_out = sum(one.length for one in built.inputs.layers if one.name not in built.chosen)
    lengths = {
        "All lines in the file": joined.drawn_length + left_out,
        "On layers that were left out": -left_out,
        "Drawn twice": -joined.duplicate_length,
        "Change from closing gaps": joined.length_changed_by_joins,
        "Airways": joined.length.sum(),
    }
    values = sheets.metres(built, airway.LENGTH, np.round([*lengths.values()], 6))
    return Table("Where the length went", [Column("Part", list(lengths)), values])


def _pieces(built: Built) -> list[Table]:
    if not built.piece.any():
        return []
    _, firsts, counts = np.unique(built.piece, return_index=True, return_counts=True)
    columns = [
        Column("Piece", [f"Piece {number}" for number in range(1, firsts.size + 1)]),
        _counts("Airways", counts.tolist()),
        sheets.metres(built, airway.LENGTH, built.piece_lengths, 1),
        Column("First airway", built.airways[firsts].tolist()),
        Column("Its type", built.joined.layer[firsts].tolist()),
        *sheets.places(built, built.joined.junctions[built.joined.start[firsts]]),
    ]
    return [Table("Separate pieces", columns)]


def _figures(built: Built) -> list[Figure]:
    joined, made = built.joined, int(built.joined.joins.joined.sum())
    return [
        Figure("Airways", f"{built.airways.size:,}", f", {built.length(joined.length.sum())} long"),
        Figure("Junctions", f"{built.junctions.size:,}"),
        Figure("Loops", f"{joined.loops:,}"),
        Figure("Joins", f"{made:,}", f", of gaps up to {built.length(built.tolerance, 3)}"),
        Figure("Near misses", f"{joined.joins.joined.size - made:,}", ", not joined"),
    ]


def _answer(built: Built) -> str:
    joined, pieces = built.joined, built.piece_lengths.size
    likely = listing(built.junctions[joined.likely_openings].tolist(), most=6)
    return sentences(
        f"The lines make {counted(built.airways.size, 'airway')}, "
        f"{built.length(joined.length.sum())} long, in "
        f"{'one piece' if pieces == 1 else f'{pieces:,} separate pieces'} with "
        f"{counted(joined.loops, 'loop')}",
        f"The mine may open to the surface at {likely}" * bool(likely),
        "To get airflows, fill in the Airway types, mark the surface connections and add a fan",
    )


def _drawing(built: Built) -> Mine:
    """The mine with no airflows. No junction is drawn as a surface connection until it is one."""
    joined, count = built.joined, built.airways.size
    heights = joined.junctions[:, 2]
    depth = heights.max() - (heights[joined.start] + heights[joined.end]) / 2
    shades = [Shade(_DEPTH, depth)] * bool(depth.any()) + [Shade(airway.LENGTH, joined.length)]
    coordinates = {k.key: v for k, v in zip(mine.PLACE, joined.junctions.T, strict=True)}
    return Mine(
        built.airways,
        np.arange(count),
        Graph(built.junctions.tolist(), joined.start, joined.end),
        np.zeros(built.junctions.size, dtype=bool),
        Site({"name": built.junctions, **coordinates}),
        built.rise,
        np.full(count, np.nan),
        shades,
        {Mark.DOUBT: built.piece > 0},
        built.system,
        doubted=built.nearly_joined,
        paths=[path[1:-1] for path in joined.paths],
        types=joined.layer,
        types_first=True,
    )


def _about(built: Built) -> Page:
    inputs = built.inputs
    run = [
        signature("centrelines"),
        ("Input", inputs.book.name),
        ("Unit of the lines", inputs.unit if inputs.book.drawing else "As in the headers"),
        ("Join distance", built.length(built.tolerance, 3)),
        ("Units", built.system.upper()),
    ]
    readings = [
        (f"{table.sheet}!{letter}", text, meaning)
        for table in inputs.tables.values()
        for letter, text, meaning in dict.fromkeys(table.readings)
    ]
    parts = [
        text_table("This run", ("", ""), run),
        text_table("How each column was read", ("Column", "Header", "Read as"), readings),
    ]
    return Page(ABOUT, "About these results", [part for part in parts if len(part)], (36, 58, 36))


def lay_out(built: Built, problems: Sequence[Problem]) -> Outcome:
    inputs, layers, openings = built.inputs, _layers(built), _openings(built)
    steps = [[f"{number}. {step}"] for number, step in enumerate(_NEXT, 1)]
    summary = Summary(
        TitleBlock(inputs.settings.option(TITLE) or "", "Model of centrelines", [inputs.book.name]),
        _answer(built),
        (28, 13, 14, 14, 18, 14, 14, 12),
        _figures(built),
        lead=[openings] if len(openings) else [],
        details=[layers, *_pieces(built), _account(built), text_table("Next steps", [""], steps)],
        is_first_sheet=True,
    )
    made = (sheets.airways, sheets.junctions, sheets.types, sheets.joins, sheets.paths)
    return Outcome(
        tables=[sheet(built) for sheet in (*made, sheets.fan_curves)],
        found=problems,
        about=_about(built),
        headline=f"{counted(built.airways.size, 'airway')} made.",
        previews=[
            part.only(
                *(column.header for column in part.columns),
                rows=np.arange(min(len(part), _MOST_PREVIEWED)),
            )
            for part in (layers, *summary.lead)
        ],
        summary=summary,
        mine=_drawing(built),
    )
