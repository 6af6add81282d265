"""Lines to a network. Every drawing here is made up, apart from the two real surveys."""

from itertools import pairwise

import numpy as np
import pytest

from ventres.centrelines.joining import DEFAULT_TOLERANCE, join
from ventres.centrelines.lines import Lines
from ventres.errors import VentresError, code_and_fixes

MAIN = [(0, 0, 0), (100, 0, 0)]


def joined(*paths, layers=None, tolerance=DEFAULT_TOLERANCE):
    """Join the paths, and check what must be true of any result."""
    line = np.arange(len(paths)).repeat([len(path) for path in paths])
    layer = np.array(list(layers or "A" * len(paths)), object)
    found = join(Lines(np.concatenate(paths).astype(float), line, layer), tolerance)
    assert found.drawn_length == pytest.approx(sum(map(length_of, paths)))
    account = found.drawn_length - found.duplicate_length + found.length_changed_by_joins
    assert found.length.sum() == pytest.approx(account)
    assert found.length == pytest.approx([length_of(path) for path in found.paths])
    assert np.array_equal([path[0] for path in found.paths], found.junctions[found.start])
    assert np.array_equal([path[-1] for path in found.paths], found.junctions[found.end])
    assert (found.start < found.end).all()
    return found


def length_of(path):
    return np.linalg.norm(np.diff(path, axis=0), axis=1).sum()


def shape(found):
    """Airways, pieces and loops."""
    return found.start.size, found.piece.max() + 1, found.loops


def arc(radius, turns, count, rise=0.0):
    angle = np.linspace(0, 2 * np.pi * turns, count)
    return np.c_[radius * np.cos(angle), radius * np.sin(angle), np.linspace(0, rise, count)]


def decline():
    bend = np.linspace(0, np.pi / 2, 9)
    curve = np.c_[110 - 20 * np.cos(bend), -130 - 20 * np.sin(bend), np.full(9, 920.9)]
    paths = [
        [(0, 0, 1000), (300, 0, 957), (300, 40, 951), (0, 40, 908), (0, 80, 902), (300, 80, 859)],
        [(210, 0, 969.9), (210, -100, 969.9), (150, -150, 969.9)],
        [(90, 40, 920.9), *curve, (150, -150, 920.9)],
        [(300, 79.8, 859), (300, -150, 859), (150, -150, 859)],
        [(150, 80, 880.5), (150, 100, 880.5)],
        [(300, -60, 859), (230, -60, 859), (230, -147, 859)],
        [(150, -150, 859), (150, -150, 1005)],
    ]
    return [np.array(path, float) for path in paths], ["DECLINE", *["LEVELS"] * 5, "RAISE"]


@pytest.mark.parametrize("origin", [(0, 0, 0), (512e3, 742e4, 0), (37e6, -37e6, 0)])
def test_a_decline_with_three_levels_and_a_raise(origin):
    paths, layers = decline()
    found = joined(*(path + origin for path in paths), layers=layers)
    assert shape(found) == (13, 1, 2)
    assert found.length.sum() == pytest.approx(sum(map(length_of, paths)), abs=0.2)
    joins = found.joins
    assert joins.gap[joins.kind == "gap closed"] == pytest.approx([0.2])
    assert joins.kind[~joins.joined].tolist() == ["near miss"]
    assert joins.gap[-1] == pytest.approx(3)
    assert joins.place[-1] - origin == pytest.approx([230, -147, 859])
    assert found.junctions[joins.junction] == pytest.approx(joins.place)
    assert found.length[joins.airways[-1]] == pytest.approx([157, 240])
    assert found.junctions[found.likely_openings, 2].tolist() == [1005, 1000]


def test_the_order_and_direction_of_the_lines_change_nothing():
    paths, layers = decline()
    whole = joined(*paths, layers=layers)
    parts = [(p, name) for path, name in zip(paths, layers, strict=True) for p in pairwise(path)]
    rng = np.random.default_rng(1)
    parts = [parts[index] for index in rng.permutation(len(parts))]
    found = joined(*(p[:: rng.choice([1, -1])] for p, _ in parts), layers=[n for _, n in parts])
    for name in ("junctions", "start", "end", "length", "layer", "likely_openings"):
        assert np.array_equal(getattr(found, name), getattr(whole, name))
    assert np.array_equal(found.joins.place, whole.joins.place)


@pytest.mark.parametrize(
    ("other", "expected", "kinds"),
    [
        ([(100.2, 0, 0), (200, 0, 0)], (1, 1, 0), ["gap closed"]),
        ([(99.8, 0.05, 0), (200, 0, 0)], (1, 1, 0), ["end on a line"]),
        ([(100.4, 0, 0), (200, 0, 0)], (2, 2, 0), ["near miss"]),
        ([(50, 0.2, 0), (50, 40, 0)], (3, 1, 0), ["end on a line"]),
        ([(50, -0.2, 0), (50, 40, 0)], (3, 1, 0), ["end on a line"]),
        ([(50, 0, 0), (50, 2, 0)], (3, 1, 0), ["end on a line"]),
        ([(50, -40, 0.1), (50, 40, 0.1)], (4, 1, 0), ["crossing"]),
        ([(50, -40, 0), (50, 0, 0), (60, 40, 0)], (4, 1, 0), ["crossing"]),
        ([(40, 40, 0), (50, 0.1, 0), (60, 40, 0)], (4, 1, 0), ["crossing"]),
        ([(50, 0.1, -40), (50, 0.1, 40)], (4, 1, 0), ["crossing"]),
        ([(50, 2, -40), (50, 2, 40)], (2, 2, 0), ["near miss"]),
        ([(50, -40, 3), (50, 40, 3)], (2, 2, 0), ["crossing in plan, close in height"]),
        ([(50, -40, 20), (50, 40, 20)], (2, 2, 0), []),
        ([(50, 0, 20), (50, 0, 60)], (2, 2, 0), []),
        ([(50, 0, 0), (50, 0, 0)], (1, 1, 0), []),
    ],
)
def test_what_meets_a_line_and_what_does_not(other, expected, kinds):
    found = joined(MAIN, other)
    assert (shape(found), found.joins.kind.tolist()) == (expected, kinds)


def test_a_crossing_at_a_shared_point_is_listed_since_it_may_be_an_overcast():
    found = joined([(-9, 0, 0), (0, 0, 0), (9, 0, 0)], [(0, -9, 0), (0, 0, 0), (0, 9, 0)])
    assert found.joins.kind.tolist() == ["crossing"]


@pytest.mark.parametrize("shift", [0, 0.1])
@pytest.mark.parametrize(
    ("copy", "airways", "twice"),
    [
        ([(100, 0, 0), (0, 0, 0)], 1, 100),
        ([(0, 0, 0), (30, 0, 0), (100, 0, 0)], 1, 100),
        ([(20, 0, 0), (70, 0, 0)], 1, 50),
        ([(150, 0, 0), (60, 0, 0)], 1, 40),
        ([(20, 30, 0), *((x, 0, 0) for x in range(20, 71)), (70, -30, 0)], 5, 50),
    ],
)
def test_a_stretch_that_is_drawn_twice_counts_once(copy, airways, twice, shift):
    found = joined(MAIN, np.add(copy, (0, shift, 0)))
    assert shape(found) == (airways, 1, 0)
    assert found.duplicate_length == pytest.approx(twice, abs=0.2)


def test_a_line_that_turns_back_on_itself_and_a_branch_from_a_copy():
    assert joined([*MAIN, (60, 0, 0)]).length == pytest.approx([100])
    found = joined(MAIN, np.add(MAIN, (0, 0.1, 0)), [(50, 0.1, 0), (50, 40, 0)])
    assert shape(found) == (3, 1, 0)


def test_a_change_of_layer_ends_an_airway_and_a_copy_on_another_layer_is_listed():
    assert joined(MAIN, [(100, 0, 0), (130, 0, 0)], layers="BA").layer.tolist() == ["B", "A"]
    for copy in (MAIN, [(0, 0, 0), (30, 0, 0), (100, 0, 0)]):
        found = joined(MAIN, copy, layers="BA")
        assert found.layer.tolist() == ["A"]
        assert "drawn on two layers" in found.joins.kind


@pytest.mark.parametrize("turns", [1, 0.999])
def test_a_ring_is_two_airways(turns):
    found = joined(arc(20, turns, 400))
    assert shape(found) == (2, 1, 1)
    assert found.length.sum() == pytest.approx(40 * np.pi, rel=1e-3)


@pytest.mark.parametrize(
    "path", [arc(10, 0.5, 1500), arc(20, 4, 333, rise=0.8), [*MAIN, (100, 0.2, 0), (10, 0.2, 0)]]
)
def test_a_fine_curve_a_tight_spiral_and_a_hairpin_keep_their_length(path):
    assert joined(path).length == pytest.approx([length_of(path)])


def test_a_fine_curve_in_displaced_pieces_does_not_collapse():
    pieces = np.array(list(pairwise(arc(10, 0.5, 300))))
    found = joined(*pieces + np.random.default_rng(1).uniform(-0.002, 0.002, pieces.shape))
    assert found.length == pytest.approx([10 * np.pi], rel=2e-3)


def test_fine_lines_cross_once_and_a_line_can_cross_itself():
    one = np.linspace((-20, 0, 0), (20, 0, 0), 400)
    assert joined(one, one[:, [1, 0, 2]]).length == pytest.approx([20] * 4)
    assert shape(joined([*MAIN, (100, 50, 0), (50, 50, 0), (50, -50, 0)])) == (4, 1, 1)


def test_joins_do_not_chain_up_along_a_row_of_ends():
    rays = [[(0.2 * n, 0, 0), (50 * n - 500, 300, 0)] for n in range(20)]
    found = joined(*rays)
    in_row = found.junctions[found.junctions[:, 1] < 10, 0]
    assert in_row.size >= 6  # The row is 3.8 m long, and a junction gathers at most 0.6 m of it.
    assert np.ptp(in_row) >= 3.8 - 2 * 0.6


@pytest.mark.parametrize("seed", range(25))
def test_a_network_that_is_cut_shuffled_reversed_and_displaced_comes_back(seed):
    from scipy.sparse.csgraph import connected_components

    rng = np.random.default_rng(seed)
    grid = np.argwhere(np.ones((4, 4, 3)))
    places = 60.0 * grid + rng.uniform(-8, 8, grid.shape)
    linked = np.triu(np.abs(grid[:, None] - grid).sum(axis=2) == 1) & (rng.random((48, 48)) < 0.7)
    edges, lines, layers = np.argwhere(linked), [], []
    for a, b in edges:
        cuts = [0, *np.sort(rng.choice(np.arange(1, 10), rng.integers(4), replace=False)) / 10, 1]
        for shares in pairwise(cuts):
            line = places[a] + np.outer(shares, places[b] - places[a])
            lines.append((line + rng.uniform(-0.07, 0.07, (2, 3)))[:: rng.choice([1, -1])])
            layers.append(f"{a} {b}")
    order = rng.permutation(len(lines))
    found = joined(*(lines[i] for i in order), layers=[layers[i] for i in order])
    nearest = np.linalg.norm(found.junctions[:, None] - places, axis=2).argmin(axis=1)
    ends = np.sort(nearest[np.c_[found.start, found.end]], axis=1)
    assert sorted(ends.tolist()) == edges.tolist()
    assert len(found.junctions) == np.unique(edges).size
    assert found.loops == len(edges) - 48 + connected_components(linked, directed=False)[0]
    true = np.linalg.norm(places[ends[:, 0]] - places[ends[:, 1]], axis=1)
    assert found.length == pytest.approx(true, abs=DEFAULT_TOLERANCE)


@pytest.mark.parametrize(
    ("name", "length", "overlap", "pieces", "loops"),
    [
        # By the file's coordinates, three of the cave's legs run back along another leg.
        ("dow_cave", 4123, 0.97 + 0.60 + 0.49, 1, 4),
        ("wheal_pell", 1897, 0, 2, 0),
    ],
)
def test_a_real_survey_keeps_its_shape_and_length(data, name, length, overlap, pieces, loops):
    import ezdxf

    drawing = ezdxf.readfile(data / "centrelines" / f"{name}.dxf")
    legs = drawing.modelspace().query("LINE[layer=='CentreLine']")
    found = joined(*([leg.dxf.start.xyz, leg.dxf.end.xyz] for leg in legs))
    assert shape(found)[1:] == (pieces, loops)
    assert found.duplicate_length == pytest.approx(overlap, abs=0.02)
    assert found.length.sum() == pytest.approx(length - overlap, abs=0.5)


@pytest.mark.parametrize("tolerance", [0, 0.3, 3, 1000])
def test_a_tangle_accounts_for_its_length_in_any_order(tolerance):
    rng = np.random.default_rng(1)
    for _ in range(15):
        paths = rng.integers(0, (5, 5, 2), (rng.integers(1, 7), 3, 3)) * rng.choice([0.1, 1, 10])
        found = joined(*paths, tolerance=tolerance)
        again = joined(*paths[::-1, ::-1], tolerance=tolerance)
        assert np.array_equal(found.junctions, again.junctions)
        assert np.array_equal(found.length, again.length)


def test_one_very_long_segment_among_tiny_ones():
    found = joined(arc(50, 0.4, 3000), [(-1e7, -1e7, 0), (1e7, 1e7, 0)])
    assert shape(found) == (4, 1, 0)


@pytest.mark.parametrize(
    ("paths", "tolerance", "code"),
    [
        ([[point, -point] for point in arc(100, 0.499, 5000)], 0.3, "lines-too-crowded"),
        ([[point, -point] for point in arc(100, 0.499, 500)], 0.3, "lines-too-crowded"),
        ([[point, 0 * point] for point in arc(100, 0.999, 5000)], 0.3, "lines-too-crowded"),
        ([[(0, 0, 0), (np.nan, 0, 0)]], 0.3, "bad-coordinate"),
        ([[(0, 0, 0), (1e20, 0, 0)]], 0.3, "bad-coordinate"),
        ([[(1, 2, 3), (1, 2, 3)], [(4, 5, 6)]], 0.3, "no-centrelines"),
        ([MAIN], -1, "bad-joining-distance"),
        ([MAIN], np.nan, "bad-joining-distance"),
    ],
)
def test_what_cannot_be_joined_is_refused(paths, tolerance, code):
    with pytest.raises(VentresError) as raised:
        joined(*paths, tolerance=tolerance)
    assert code_and_fixes(raised.value)[0] == code
