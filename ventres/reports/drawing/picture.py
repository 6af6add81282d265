"""A mine's views with their widths, colours, arrows, marks and labels, ready for the template."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ventres.arrays import Mask
from ventres.reports.drawing import symbols
from ventres.reports.drawing.colours import ColourScale, scale_of, scale_of_types
from ventres.reports.drawing.labels import ZOOMS, width_of
from ventres.reports.drawing.mine import Mark, Mine
from ventres.reports.drawing.painter import Drawn, Painter
from ventres.reports.drawing.scene import Scene, scene_of
from ventres.reports.drawing.symbols import Stroke
from ventres.reports.drawing.views import WIDTH, views
from ventres.reports.markup import render

_IDLE = 1e-4  # Airways with less than this part of it do not set the scales of colour.


@dataclass(frozen=True)
class Picture:
    drawn: list[Drawn]
    scales: list[ColourScale]
    key: list[tuple[Sequence[Stroke], str]]
    caption: str
    scene: Scene | None
    width: int = WIDTH
    zooms: tuple[float, ...] = ZOOMS


def _scales(whole: Mine, drawn: Mask) -> list[ColourScale]:
    """Colour every airway, in classes that suit those that are `drawn` in all views."""
    size = np.abs(whole.airflow)
    idle = ~drawn | (size < _IDLE * np.fmax.reduce(size))
    scales = [scale_of(shade, whole.system, idle) for shade in whole.shades]
    scales.insert(0 if whole.types_first else len(scales), scale_of_types(whole.types))
    return [scale for scale in scales if scale]


def picture_of(whole: Mine, *, in_3d: bool = True) -> Picture:
    mine = whole.main_airways()
    kept = np.isin(whole.rows, mine.rows)
    scales = _scales(whole, kept)
    scene = scene_of(whole, scales) if in_3d else None
    keyed = whole if scene else mine
    shown = {mark for mark, where in keyed.marks.items() if where.any()}
    shown |= {Mark.DOUBT} if mine.doubted is not None and mine.doubted.any() else set()
    key: list[tuple[Sequence[Stroke], str]] = [(symbols.OPENING, "Surface connection")] * bool(
        mine.openings.any()
    )
    key += [(symbols.SYMBOLS[mark], mark.value) for mark in Mark if mark in shown]
    painter = Painter(mine, [replace(scale, classes=scale.classes[kept]) for scale in scales])
    caption = painter.caption
    if mine is not whole:
        caption = (
            f"Only the {mine.names.size:,} main airways of {whole.names.size:,} are drawn: the "
            f"routes that carry most air. {caption}"
        )
    drawn = [painter.draw(view) for view in views(mine)]
    if 3 * drawn[0].figures < drawn[-1].figures:  # As where entries run close together.
        drawn.insert(0, drawn.pop())
    return Picture(drawn, scales, key, caption, scene)


def standalone(mine: Mine) -> str:
    """The first view as one SVG, with its key, and with what there is room for unzoomed."""
    picture, x, y, key = picture_of(mine, in_3d=False), 10.0, 16, []
    entries: list[tuple[Sequence[Stroke], str]] = []
    for scale in picture.scales[:1]:
        entries.append(((), scale.title))
        entries += [((Stroke("M-9-3h18v6h-18z", colour, "none"),), w) for colour, w in scale.key]
    for strokes, words in (*entries, *picture.key):
        needs = 1.1 * width_of(words) + (38 if strokes else 12)
        x, y = (10, y + 24) if x + needs > WIDTH else (x, y)
        key.append((x, y, strokes, words))
        x += needs
    return render("reports/drawing/standalone.svg", picture=picture, placed=key, foot=y + 24)
