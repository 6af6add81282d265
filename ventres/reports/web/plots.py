"""A chart as coordinates, for the template to draw."""

import datetime
import math
from dataclasses import dataclass, field
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ventres.arrays import Floats
from ventres.reports.styles import LINES, MARKERS, text_width
from ventres.reports.tables import Chart, Column
from ventres.sheets.cells import as_text
from ventres.text import figure, shortened

WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP = 560, 270, 64, 545, 12  # px
_BAR, _LETTER, _MOST_LABELS = 20, 6.4, 24
_DASHES = {"dash": "7 4", "dash_dot": "7 3 2 3", "square_dot": "2 3", "long_dash": "12 4"}
_SHAPES = {
    "circle": "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z",
    "diamond": "m0-4l4 4l-4 4l-4-4z",
    "triangle": "m0-5l5 8h-10z",
}


class Trace(NamedTuple):
    """A series: a line, or filled shapes if `dashes` is None. `sample` is its path in the key."""

    name: str
    path: str
    colour: str
    dashes: str | None = None
    sample: str = ""


class Word(NamedTuple):
    x: float
    y: float
    text: str
    anchor: str = "middle"
    turn: int = 0


@dataclass
class Plot:
    title: str
    height: float
    rules: str = ""
    traces: list[Trace] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)
    width: int = WIDTH


def ticks(low: float, high: float) -> Floats:
    """Round figures that take in a range.

    >>> ticks(3, 118).tolist(), ticks(0, 0).tolist()[-1]
    ([0.0, 20.0, 40.0, 60.0, 80.0, 100.0, 120.0], 1.0)
    """
    high = high if high - low > 1e-9 * abs(high) else low + (abs(low) or 1)
    decade = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(n * decade for n in (1, 2, 5, 10, 20) if (high - low) / (n * decade) <= 7)
    return np.arange(math.floor(low / step), math.ceil(high / step - 1e-9) + 1) * float(step)


def _numbers(column: Column) -> Floats:
    return np.array([c if isinstance(c, float) else np.nan for c in column.cells()], dtype=float)


def _labels(column: Column) -> list[str]:
    return [shortened(as_text(cell)) for cell in column.cells()]


def _scaled(values: Floats, marks: Floats, first: float, last: float) -> Floats:
    return np.asarray(first + (values - marks[0]) * (last - first) / (marks[-1] - marks[0]))


def _bars(chart: Chart) -> Plot:
    names, figures = chart.series[0].columns
    labels, values = _labels(names), np.nan_to_num(_numbers(figures))
    left = 12 + _LETTER * max(map(text_width, labels))
    span = np.array([min(values.min(), 0), max(values.max(), 0) + (not values.any())])
    zero, *ends = _scaled(np.r_[0, values], span, left, WIDTH - 60).tolist()
    plot, path = Plot(chart.title, _BAR * len(labels) + 30), ""
    for number, (label, value, end) in enumerate(zip(labels, values, ends, strict=True)):
        top = _BAR * number + 4
        path += f"M{zero:.1f} {top}H{end:.1f}v14H{zero:.1f}z"
        plot.words.append(Word(left - 8, top + 11, label, "end"))
        plot.words.append(Word(max(zero, end) + 5, top + 11, figure(value, 3), "start"))
    plot.words.append(Word((left + WIDTH) / 2, plot.height - 6, figures.heading(printed=True)))
    plot.traces.append(Trace("", path, LINES[0][0]))
    plot.rules = f"M{zero:.1f} 0V{plot.height - 24}"
    return plot


def _marks(series: list[Floats]) -> Floats:
    every = np.concatenate(series)
    return ticks(float(np.fmin.reduce(every, initial=0)), float(np.fmax.reduce(every, initial=0)))


def _dates_across(chart: Chart, plot: Plot) -> list[Floats]:
    """Label an axis of dates at the starts of some months, or else at some days."""
    columns = (series.columns[0].cells() for series in chart.series)
    xs = [
        np.array([c.toordinal() for c in k if isinstance(c, datetime.date)], float) for k in columns
    ]
    low, high = int(min(map(min, xs))), int(max(map(max, xs)))
    ends = np.array([low, high]) + np.array([-1, 1]) * max((high - low) / 25, 1)
    days = [datetime.date.fromordinal(day) for day in range(low, high + 1)]
    months = [day for day in days if day.day == 1]
    marks = months if len(months) > 2 else days
    for mark in marks[:: math.ceil(len(marks) / 6)]:
        x = float(_scaled(np.array(mark.toordinal()), ends, _LEFT, _RIGHT))
        plot.rules += f"M{x:.1f} {_TOP}V{_HEIGHT}"
        plot.words.append(
            Word(x, _HEIGHT + 16, f"{mark.day} {mark:%b %Y}" if marks is days else f"{mark:%b %Y}")
        )
    return [_scaled(x, ends, _LEFT, _RIGHT) for x in xs]


def _across(chart: Chart, plot: Plot) -> list[Floats]:
    """Label the lower axis, and return each series' places along it."""
    first = chart.series[0].columns[0]
    if chart.kind == "line":
        labels = _labels(first)
        places = np.linspace(_LEFT + 30, _RIGHT - 10, len(labels))
        every = math.ceil(len(labels) / _MOST_LABELS)
        for x, label in list(zip(places.tolist(), labels, strict=True))[::every]:
            plot.words.append(Word(x + 3, _HEIGHT + 12, label, "end", -45))
        plot.height += 0.7 * _LETTER * max(map(text_width, labels))
        return [places] * len(chart.series)
    if isinstance(first.values[0], datetime.date):
        return _dates_across(chart, plot)
    xs = [_numbers(series.columns[0]) for series in chart.series]
    marks = _marks(xs)
    for mark, x in zip(marks, _scaled(marks, marks, _LEFT, _RIGHT), strict=True):
        plot.rules += f"M{x:.1f} {_TOP}V{_HEIGHT}"
        plot.words.append(Word(x, _HEIGHT + 16, figure(mark)))
    return [_scaled(x, marks, _LEFT, _RIGHT) for x in xs]


def _curves(chart: Chart) -> Plot:
    plot = Plot(chart.title, _HEIGHT + 42)
    xs, ys = _across(chart, plot), [_numbers(series.columns[1]) for series in chart.series]
    marks = _marks(ys)
    for mark, y in zip(marks, _scaled(marks, marks, _HEIGHT, _TOP), strict=True):
        plot.rules += f"M{_LEFT} {y:.1f}H{_RIGHT}"
        plot.words.append(Word(_LEFT - 6, y + 4, figure(mark), "end"))
    across, up = (column.heading(printed=True) for column in chart.series[0].columns)
    plot.words.append(Word((_LEFT + _RIGHT) / 2, plot.height - 6, across))
    plot.words.append(Word(12, _HEIGHT / 2, up, turn=-90))
    lines, markers = cycle(LINES), cycle(MARKERS)
    for number, (series, x, y) in enumerate(zip(chart.series, xs, ys, strict=True)):
        pairs = zip(x, _scaled(y, marks, _HEIGHT, _TOP), strict=True)
        points = [f"{a:.1f} {b:.1f}" for a, b in pairs if np.isfinite(a + b)]
        if len(series) == 1 or number < chart.dotted:
            colour, shape = next(markers)
            path = "".join(f"M{point}{_SHAPES[shape]}" for point in points)
            plot.traces.append(Trace(series.name, path, colour, None, f"M0 0{_SHAPES[shape]}"))
        elif points:
            colour, dash = next(lines)
            path, dashes = "M" + "L".join(points), _DASHES.get(dash, "none")
            plot.traces.append(Trace(series.name, path, colour, dashes, "M-12 0h24"))
    return plot


def plot_of(chart: Chart) -> Plot:
    return _bars(chart) if chart.kind == "bar" else _curves(chart)
