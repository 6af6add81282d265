"""Joining a mine's lines, beside ezdxf's reading of them: python -m benchmarks.centrelines"""

import tempfile
from functools import partial
from pathlib import Path

import ezdxf
import numpy as np

from benchmarks.measure import allocated, best_times, report
from ventres.centrelines.joining import join
from ventres.centrelines.lines import Lines


def mine(levels, scatter):
    """A made-up mine with 200 segments a level. Each end is displaced by up to `scatter` m."""
    angle = np.linspace(0, 2 * np.pi, 41)
    turn = np.c_[30 * np.cos(angle), 30 * np.sin(angle), -25 * angle / (2 * np.pi)]
    level = [turn, np.linspace((30, 0, 0), (630, 0, 0), 60), [(630, 0, 0), (630, 0, -25)]]
    level += [np.linspace((x, 0, 0), (x, 60, 0), 6) for x in np.arange(75, 600, 27)]
    segments = np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in level])
    points = np.concatenate([segments - (0, 0, 25 * n) for n in range(levels)]).reshape(-1, 3)
    points += np.random.default_rng(1).uniform(-scatter, scatter, points.shape)
    points += (5e5, 7e6, 0)
    count = len(points) // 2
    return Lines(points, np.arange(count).repeat(2), np.full(count, "Drives", object))


def write(lines, path):
    drawing = ezdxf.new()
    for start, end in lines.points.reshape(-1, 2, 3).tolist():
        drawing.modelspace().add_line(start, end)
    drawing.saveas(path)


with tempfile.TemporaryDirectory() as folder:
    for name, scatter in {"ends that meet": 0, "a gap at every end": 0.05}.items():
        write(lines := mine(30, scatter), path := Path(folder, "mine.dxf"))
        small, large = partial(join, lines), partial(join, mine(300, scatter))
        assert (small().loops, small().piece.max()) == (29, 0)
        reading, one, ten = best_times(partial(ezdxf.readfile, path), small, large, repeats=4)
        what = f"{name}: joining 6,000 segments over reading them"
        report(what, one / reading, at_most=1, detail=f"{one:.3f} s")
        report("  time on 60,000 over 6,000", ten / one, at_most=15, detail=f"{ten:.2f} s")
        memory = allocated(large)
        detail = f"{memory / 1e6:.0f} MB"
        report("  memory, likewise", memory / allocated(small), at_most=15, detail=detail)
