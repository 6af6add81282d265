"""Reading DXF files. Lengths and places are derived, or come from ezdxf's own explosion."""

import io
import math

import ezdxf
import numpy as np
import pytest
from ezdxf import disassemble
from ezdxf.math import rational_bspline_from_arc

from ventres.centrelines import dxf
from ventres.errors import VentresError, code_and_fixes
from ventres.sheets.books import open_bytes

CHORDS = 6e-5  # Chords of 2° are short by (2°)² / 24.


def as_bytes(document):
    document.write(text := io.StringIO())
    return document.encode(text.getvalue())


def read(draw, version="R2013"):
    document = ezdxf.new(version)
    draw(document.modelspace())
    return dxf.read_dxf("a.dxf", as_bytes(document))


def refused(call, *arguments):
    with pytest.raises(VentresError) as caught:
        call(*arguments)
    return code_and_fixes(caught.value)[0]


def quarter_spline(space):
    space.add_spline().apply_construction_tool(rational_bspline_from_arc((0, 0), 20, 0, 90))


@pytest.mark.parametrize(
    ("draw", "length"),
    [
        (lambda s: s.add_line((0, 0, 0), (3, 4, 12)), 13),
        (lambda s: s.add_arc((5, 5, 9), 20, 350, 80), 10 * math.pi),
        (lambda s: s.add_lwpolyline([(0, 0, 1), (20, 0, 0)], "xyb", close=True), 10 * math.pi + 20),
        (lambda s: s.add_polyline2d([(0, 0, -1), (20, 0, 0)], "xyb"), 10 * math.pi),
        (lambda s: s.add_polyline3d([(0, 0, 0), (3, 0, 0), (3, 0, 4)], close=True), 12),
        (lambda s: s.add_ellipse((0, 0), (20, 0), 1, 0, math.pi), 20 * math.pi),
        (lambda s: s.add_open_spline([(0, 0, 0), (3, 0, 0), (3, 0, 4)], degree=1), 7),
        (lambda s: s.add_spline([(0, 0, 0), (3, 0, 4), (6, 0, 8), (9, 0, 12)]), 15),
    ],
)
def test_a_line_has_its_true_length(draw, length):
    assert read(draw).lengths == pytest.approx([length], rel=CHORDS)


def test_a_rational_spline_follows_its_circle():
    points = read(quarter_spline).points
    assert np.linalg.norm(points, axis=1) == pytest.approx(20)
    assert points[[0, -1]] == pytest.approx(np.array([[20, 0, 0], [0, 20, 0]]))


def test_a_mirrored_bulge_is_placed_by_its_own_coordinate_system():
    """Seen from below, X and the elevation change sign. A positive bulge turns left."""
    below = {"extrusion": (0, 0, -1), "elevation": 7}
    points = read(
        lambda s: s.add_lwpolyline([(0, 0, 1), (20, 0, 0)], "xyb", dxfattribs=below)
    ).points
    assert points[[45, -1]] == pytest.approx(np.array([[-10, -10, -7], [-20, 0, -7]]))


def test_nested_blocks_are_placed_as_ezdxf_explodes_them():
    document = ezdxf.new()
    inner, outer = (document.blocks.new(name, base_point=(1, 2, 3)) for name in "AB")
    inner.add_line((0, 0, 0), (10, 5, 2))
    inner.add_line((4, 0, 0), (4, 9, 1), {"layer": "Own"})
    outer.add_blockref("A", (30, 0, 5), {"rotation": 30, "xscale": -2, "yscale": 2, "zscale": 2})
    tilted = {"layer": "Levels", "rotation": 70, "extrusion": (0, 1, 1)}
    document.modelspace().add_blockref("B", (100, 200, 300), tilted).grid((2, 3), (40, 50))
    drawn = dxf.read_dxf("a.dxf", as_bytes(document))
    lines = disassemble.recursive_decompose(document.modelspace())
    theirs = [point.xyz for line in lines for point in (line.dxf.start, line.dxf.end)]
    assert drawn.points == pytest.approx(np.array(theirs))
    assert drawn.layer.tolist() == ["Levels", "Own"] * 6


def test_what_is_no_line_is_counted():
    def draw(space):
        space.add_polyface().append_face([(0, 0, 0), (1, 0, 0), (1, 1, 0)])
        space.add_3dface([(0, 0, 0), (1, 0, 0), (1, 1, 0)])
        space.add_text("Level 1")
        space.add_circle((0, 0), 3)
        space.add_mline([(0, 0), (9, 0)])
        space.doc.add_xref_def("other.dxf", "Other")
        space.add_blockref("Other", (0, 0))

    drawn = read(draw)
    assert not drawn.sizes.size
    assert drawn.ignored == {"solid or mesh": 2, "text or dimension": 1, "circle or ellipse": 1}
    assert drawn.missed == {"MLINE": 1, "external or missing block": 1}


@pytest.mark.parametrize("form", ["R12", "R2018", "binary"])
def test_each_form_keeps_a_layer_name(form):
    document = ezdxf.new("R12" if form == "R12" else "R2018")
    for layer in ("Штрек é", "штрек É"):
        document.modelspace().add_line((0, 0), (1, 0), {"layer": layer})
    data = as_bytes(document)
    if form == "binary":
        document.write(stream := io.BytesIO(), fmt="bin")
        data = stream.getvalue()
    assert dxf.read_dxf("a", open_bytes("a", data).drawing.data).layer[0] == "Штрек é"


@pytest.mark.parametrize(
    ("levels", "copies", "code"), [(12, 10, "drawing-too-large"), (17, 1, "blocks-too-deep")]
)
def test_blocks_beyond_the_limits_are_refused(levels, copies, code):
    def draw(space):
        space.doc.blocks.new("B1").add_line((0, 0), (1, 0))
        for level in range(2, levels + 1):
            block = space.doc.blocks.new(f"B{level}")
            for copy in range(copies):
                block.add_blockref(f"B{level - 1}", (copy, 0))
        space.add_blockref(f"B{levels}", (0, 0))

    assert refused(read, draw) == code


def test_a_block_that_holds_itself_is_refused():
    def draw(space):
        space.doc.blocks.new("A").add_blockref("A", (1, 0))
        space.add_blockref("A", (0, 0))

    assert refused(read, draw) == "blocks-too-deep"


def test_too_many_entities_and_half_a_file_are_refused():
    many = b"0\nSECTION\n2\nENTITIES\n" + b"0\nLINE\n" * (dxf.MOST_ENTITIES + 1)
    assert refused(dxf.read_dxf, "a.dxf", many) == "drawing-too-large"
    assert refused(dxf.read_dxf, "a.dxf", as_bytes(ezdxf.new())[:9000]) == "damaged-drawing"
