"""Made-up drawings that give a believable wrong model, unless the run speaks up."""

import numpy as np
import pytest

from tests.centrelines.test_centrelines_job import write_dxf
from tests.oracles import ROOT
from ventres import read_centrelines

BASE = [
    ("Shaft", [(0, 0, 1000), (0, 0, 800)]),
    ("Raise", [(400, 0, 1010), (400, 0, 800)]),
    ("Level", [(0, 0, 800), (400, 0, 800)]),
]
SLIPS = {"airways-side-by-side", "stray-elevation"}


@pytest.fixture
def model(tmp_path, quiet):
    return lambda lines, **more: read_centrelines(write_dxf(tmp_path / "a.dxf", lines, **more))


def said(result):
    return {problem.code: problem.message for problem in result.problems}


def flat(*points):
    return [(x, y, 800) for x, y in points]


@pytest.mark.parametrize(
    "copy",
    [
        flat((0, 0), (100, 0.5), (200, 0.6), (400, 0)),
        flat((0, 0), (50, 0.1), (130, -0.4), (200, 0.45), (290, -0.4), (400, 0)),
        flat((100, 1.5), (140, 1.5)),
        flat((0, 0), (10, 1), (90, 1), (90, 500)),
        flat(*((x, 0.8) for x in np.arange(100, 200, 0.2))),
    ],
)
def test_a_drive_drawn_twice(model, copy):
    message = said(model([*BASE, ("Built", copy)]))["airways-side-by-side"]
    assert '"Built"' in message and '"Level"' in message


def test_a_copy_that_crosscuts_chop_up(model):
    cuts = [("Cut", flat((x, -9), (x, 9))) for x in range(100, 201, 10)]
    found = said(model([*BASE, *cuts, ("Built", flat((100, 1), (200, 1)))]))
    assert "100 m" in found["airways-side-by-side"]


@pytest.mark.parametrize(
    "line",
    [
        flat((100, 0), (300, 20)),  # A fork at 6°
        flat((100, 0), (100, 4), (300, 4), (300, 0)),
        [(0, 0, 805), (400, 0, 805)],
        [(100, 0, 800), (100, 0, 0)],  # A winze to sea level
    ],
)
def test_real_neighbours_are_no_slip(model, line):
    assert not SLIPS & said(model([*BASE, ("Other", line)])).keys()


@pytest.mark.parametrize("datum", [800, 1000, 1010])
def test_a_mine_may_have_its_datum_at_a_level_or_a_collar(model, datum):
    lines = [*BASE, ("Raise", [(200, 0, 800), (260, 0, 1000)])]
    lines = [(layer, np.subtract(points, (0, 0, datum))) for layer, points in lines]
    assert not SLIPS & said(model(lines)).keys()


@pytest.mark.parametrize(
    "rest",
    [
        [(200, 50, 0), (300, 50, 800)],
        [(200, 50, 0)],
        [(200, 50, 0), (250, 50, 0), (300, 50, 800)],
        [(200, 50, -999), (300, 50, 800)],
    ],
)
def test_a_point_without_its_elevation(model, rest):
    found = said(model([*BASE, ("Level", flat((100, 0), (100, 50)) + rest)]))
    assert "X 200.0, Y 50.0" in found["stray-elevation"]


@pytest.mark.parametrize(("units", "sizes"), [(6, ("400 m", "210 m")), (2, ("121.9 m", "64.01 m"))])
def test_the_unit_comes_with_the_size_of_the_mine(model, units, sizes):
    [note] = (p for p in model(BASE, units=units).problems if p.code == "drawing-unit-read")
    assert all(size in note.message for size in sizes) and note.fixes


@pytest.mark.parametrize(("up", "code"), [(0, "crossings-joined"), (4, "crossings-not-joined")])
def test_a_crossing_is_told_and_listed_first(model, up, code):
    over = [(100, 0.2, 800), (100, 30, 800), (200, 30, 800 + up), (200, -30, 800 + up)]
    result = model([*BASE, ("Over", over)])
    assert "X 200.0, Y 0.0" in said(result)[code] and "near-misses" not in said(result)
    assert result["Joins"]["Kind"][0].startswith("crossing")


def test_the_example_has_no_slip(quiet):
    assert not SLIPS & said(read_centrelines(ROOT / "examples" / "spiral.dxf")).keys()
