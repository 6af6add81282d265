"""What the user should know of a drawing, and of how its lines were joined."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ventres.arrays import Mask
from ventres.centrelines.drawn import Polylines
from ventres.centrelines.joined import CROSSING, CROSSING_IN_PLAN, TWO_LAYERS
from ventres.centrelines.slips import TOO_CLOSE, doubled, stray_points
from ventres.inputs.rows import Level
from ventres.jobs.centrelines.built import LOOSE, Built
from ventres.jobs.common.options import LAYERS
from ventres.jobs.common.summary import named
from ventres.sheets.problems import Problem
from ventres.text import counted, listing, quoted

_FLAT = 0.01  # m, from the lowest point to the highest
_MOST_NAMED = 5


def _tally(counts: Counter[str]) -> str:
    return listing([f"{noun} ({count:,})" for noun, count in counts.most_common()], most=12)


def not_read(name: str, drawn: Polylines) -> Iterator[Problem]:
    """Count all that the file holds besides its lines."""
    if drawn.ignored:
        message = f"ventres ignored what is not a centreline: {_tally(drawn.ignored)}."
        yield Problem(Level.ASSUMPTION, "entities-ignored", message, name)
    if drawn.missed:
        message = (
            f"ventres could not use these: {_tally(drawn.missed)}. If they belong to centrelines, "
            "airways are missing. Make them into ordinary polylines, and export the file again."
        )
        yield Problem(Level.DOUBT, "entities-not-read", message, name)
    if drawn.is_cut_short:
        message = (
            "the file stops in the middle of a string, so airways may be missing. Export it again."
        )
        yield Problem(Level.DOUBT, "string-file-cut-short", message, name)


def _of_the_lines(built: Built, drawn: Polylines, used: Mask) -> Iterator[Problem]:
    inputs, name = built.inputs, built.inputs.book.name
    if left := [layer for layer in inputs.layers if layer.name not in built.chosen]:
        length = built.length(sum(layer.length for layer in left))
        words = f"{length} of lines, on {named(layer.name for layer in left)}"
        if inputs.settings.option(LAYERS):
            message = f"ventres left out the layers that were not chosen: {words}."
            yield Problem(Level.ASSUMPTION, "layers-left-out", message, name)
        else:
            message = (
                f"ventres left out the layers that are frozen or off: {words}. If they hold "
                "airways, choose the layers yourself."
            )
            yield Problem(Level.DOUBT, "hidden-layers", message, name)
    if hidden := sorted(built.chosen & drawn.hidden):
        message = f"ventres used {named(hidden)} as you chose, though frozen or off in the drawing."
        yield Problem(Level.ASSUMPTION, "hidden-layers-used", message, name)
    if np.ptp(drawn.points[used[drawn.line], 2]) * inputs.metres < _FLAT:
        message = (
            "the drawing is flat: all its lines have one elevation. So ventres joins all lines "
            "that cross, even at an overcast, and a ramp has only its length in plan. Check each "
            "crossing under Joins, or export the lines in 3D."
        )
        yield Problem(Level.DOUBT, "flat-drawing", message, name)
    if (closed := drawn.closed & used).any():
        message = (
            f"ventres made airways of {counted(int(closed.sum()), 'closed line')}, on "
            f"{named(dict.fromkeys(drawn.layer[closed]))}. A closed line is often a wall or a "
            "boundary. If so, leave its layer out."
        )
        yield Problem(Level.DOUBT, "closed-lines", message, name)


def _of_the_joins(built: Built) -> Iterator[Problem]:
    joined, joins = built.joined, built.joined.joins

    def first(where: Mask) -> str:
        row = int(np.flatnonzero(where)[np.argmin(joins.gap[where])])
        return f"{built.length(joins.gap[row], 3)}, at {built.place(joins.place[row])}"

    over = (joins.kind == CROSSING_IN_PLAN) & (joins.gap > built.tolerance)
    if (missed := ~joins.joined & ~over).any():
        message = (
            f"lines come close but are not joined in {counted(int(missed.sum()), 'place')}, so no "
            f"air passes there. The smallest gap is {first(missed)}. If the airways do meet, "
            "correct the drawing or raise the Join distance."
        )
        yield Problem(Level.DOUBT, "near-misses", message, "Joins")
    if over.any():
        message = (
            f"one line passes just above another in {counted(int(over.sum()), 'place')}, as at an "
            "overcast, so ventres did not join them. The smallest difference in height is "
            f"{first(over)}. For an overcast, keep the Join distance below that. If the airways "
            "do meet, draw them at one elevation."
        )
        yield Problem(Level.DOUBT, "crossings-not-joined", message, "Joins")
    if (crossed := joins.kind == CROSSING).any():
        message = (
            f"lines cross at the same elevation in {counted(int(crossed.sum()), 'place')}, and "
            f"ventres joined them. The first is at {built.place(joins.place[crossed][0])}. A "
            "joined overcast short-circuits the air, so draw any overcast at its own elevation."
        )
        yield Problem(Level.ASSUMPTION, "crossings-joined", message, "Joins")
    if (wide := joins.joined & (joins.gap > LOOSE)).any():
        message = (
            f"ventres closed {counted(int(wide.sum()), 'gap')} wider than {built.length(LOOSE)}. "
            "A false join lets air through solid rock. Check each one."
        )
        yield Problem(Level.DOUBT, "wide-joins", message, "Joins")
    if (twice := joins.kind == TWO_LAYERS).any():
        message = (
            "some lines are drawn on two layers, and ventres kept one of each. So an airway may "
            f"have the wrong type. The first is at {built.place(joins.place[twice][0])}. Check the "
            "types there, or leave out the layer of copies."
        )
        yield Problem(Level.DOUBT, "lines-on-two-layers", message, "Joins")
    if (count := built.piece_lengths.size) > 1:
        firsts = np.unique(built.piece, return_index=True)[1]
        pieces = [
            f"{built.airways[row]} on {quoted(joined.layer[row])} ({built.length(length)} in all)"
            for row, length in zip(firsts[1:], built.piece_lengths[1:], strict=True)
        ]
        message = (
            f"the lines form {count:,} separate pieces, and no air passes between pieces. Apart "
            f"from the longest, they start with {listing(pieces, most=_MOST_NAMED)}. Connect them "
            "in the drawing, leave out their layers, or delete their rows."
        )
        yield Problem(Level.DOUBT, "separate-pieces", message, "Airways")


def _of_the_slips(built: Built) -> Iterator[Problem]:
    if stretches := doubled(built.joined):
        places = [
            f"for {built.length(round(length))} near {built.place(place)} ("
            + " and ".join(
                f"{built.airways[row]} on {quoted(built.joined.layer[row])}"
                for row in np.unique(rows)
            )
            + ")"
            for length, place, rows in stretches[:_MOST_NAMED]
        ]
        message = (
            f"airways run within {built.length(TOO_CLOSE, 2)} of each other in "
            f"{counted(len(stretches), 'place')}: {'; '.join(places)}. This is probably one drive "
            "drawn twice, such as design and as-built, so the airflow will be too high. Delete "
            "one line, or leave out its layer."
        )
        yield Problem(Level.DOUBT, "airways-side-by-side", message, "Airways")
    if len(points := stray_points(built.joined)):
        message = (
            f"a line jumps far up or down at {counted(len(points), 'point')}: "
            f"{'; '.join(map(built.place, points[:_MOST_NAMED]))}. If the elevation there is "
            "missing or wrong, the airway is much too long. Correct it in the drawing."
        )
        yield Problem(Level.DOUBT, "stray-elevation", message, built.inputs.book.name)


def _of_the_reading(built: Built) -> Iterator[Problem]:
    """The problems of reading. That of the unit gains the mine's size, which shows a wrong one."""
    x, y, z = (built.length(size, 4) for size in np.ptp(np.concatenate(built.joined.paths), axis=0))
    size = f"As read, the mine is {x} by {y} in plan, and {z} high."
    for problem in built.inputs.problems:
        is_of_unit = problem.code.startswith("drawing-unit-")
        yield replace(problem, message=f"{problem.message} {size}") if is_of_unit else problem


def review(built: Built, drawn: Polylines, used: Mask) -> list[Problem]:
    """Every problem of a run, once its lines are joined. `used` marks the chosen polylines."""
    bends = (
        "the shock losses of bends and junctions are not counted, so resistances will be low where "
        "airways turn sharply. To count them, add a Shock factor column to Airways."
    )
    return [
        *_of_the_reading(built),
        *_of_the_lines(built, drawn, used),
        *_of_the_slips(built),
        *_of_the_joins(built),
        *not_read(built.inputs.book.name, drawn),
        Problem(Level.ASSUMPTION, "bends-not-counted", bends, "Airways"),
    ]
