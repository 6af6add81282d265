"""One DXF entity as points along it, in the coordinates of the block that holds it."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.math import arc_angle_span_deg

from ventres.arrays import Floats

_STEP = math.radians(2)  # Such chords are shorter than their arc by 1 part in 20,000.
_STEPS_IN_A_SPAN = 32  # of a spline
MOST_FIT_POINTS = 2000  # Fitting a spline to them takes memory as their square.
_STRAIGHT = 1e-9  # A smaller bulge
_NOUNS = {
    "solid or mesh": "3DFACE 3DSOLID BODY MESH POLYLINE REGION SOLID TRACE SURFACE PLANESURFACE "
    "EXTRUDEDSURFACE LOFTEDSURFACE REVOLVEDSURFACE SWEPTSURFACE",
    "text or dimension": "TEXT MTEXT ATTDEF DIMENSION ARC_DIMENSION LEADER MULTILEADER MLEADER "
    "TOLERANCE ACAD_TABLE",
    "circle or ellipse": "CIRCLE ELLIPSE",
    "point": "POINT",
    "hatch or image": "HATCH IMAGE WIPEOUT",
    "construction line": "RAY XLINE",
}
NOT_LINES = {kind: noun for noun, kinds in _NOUNS.items() for kind in kinds.split()}

Spend = Callable[[int], None]  # Told of the points that are about to be made. It may refuse.


def _fractions(angle: float, spend: Spend) -> Floats:
    steps = max(math.ceil(abs(angle) / _STEP - 1e-9), 1)
    spend(steps)
    return np.linspace(0, 1, steps + 1)


def _in_world(entity: Any, plan: Any, elevation: float) -> Floats:
    """Place points, given as x + iy in the entity's own plane."""
    ocs = entity.ocs()
    local = np.column_stack([plan.real, plan.imag, np.full(plan.size, elevation)])
    return local @ np.array([ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz]) if ocs.transform else local


def _bulged(corners: list[tuple[float, float, float]], closed: bool, spend: Spend) -> Any:
    """Follow corners of (x, y, bulge). A bulge is the tangent of a quarter of its arc's angle."""
    spend(len(corners))
    found = [complex(x, y) for x, y, _ in corners[:1]]
    for (_, _, bulge), (x, y, _) in pairwise(corners + corners[:closed]):
        start, end = found[-1], complex(x, y)
        if abs(bulge) > _STRAIGHT:
            angle = 4 * math.atan(bulge)
            turned = np.expm1(1j * angle * _fractions(angle, spend))
            found += (start + (end - start) * turned[1:-1] / turned[-1]).tolist()
        found.append(end)
    return np.array(found, dtype=complex)


def _polyline(entity: Any, spend: Spend) -> Floats | None:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        return None
    on_it = [v.dxf for v in entity.vertices if not v.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
    if entity.is_3d_polyline:
        spend(len(on_it))
        return np.array([v.location.xyz for v in on_it + on_it[: entity.is_closed]])
    plan = _bulged([(v.location.x, v.location.y, v.bulge) for v in on_it], entity.is_closed, spend)
    # Some programs leave the polyline's elevation at 0, and give it at each vertex.
    return _in_world(entity, plan, entity.dxf.elevation.z or (on_it[0].location.z if on_it else 0))


def _spline(entity: Any, spend: Spend) -> Floats:
    if not entity.control_point_count() and entity.fit_point_count() > MOST_FIT_POINTS:
        raise ValueError(f"it has more than {MOST_FIT_POINTS:,} fit points")
    spend(_STEPS_IN_A_SPAN * (entity.control_point_count() or entity.fit_point_count()))
    curve = entity.construction_tool()
    knots = np.unique(curve.knots()[curve.degree : curve.count + 1])
    steps = np.linspace(knots[:-1], knots[1:], _STEPS_IN_A_SPAN, endpoint=False).T
    return np.array([point.xyz for point in curve.points([*steps.flat, knots[-1]])])


def points_along(entity: Any, spend: Spend) -> Floats | None:
    """Follow an entity. None if it is no line: a whole circle is an outline or a symbol."""
    dxf = entity.dxf
    match entity.dxftype():
        case "LINE":
            spend(2)
            return np.array([dxf.start.xyz, dxf.end.xyz])
        case "LWPOLYLINE":
            plan = _bulged(entity.get_points("xyb"), entity.closed, spend)
            return _in_world(entity, plan, dxf.elevation)
        case "POLYLINE":
            return _polyline(entity, spend)
        case "ARC":
            span = math.radians(arc_angle_span_deg(dxf.start_angle, dxf.end_angle))
            angles = math.radians(dxf.start_angle) + span * _fractions(span, spend)
            plan = complex(dxf.center.x, dxf.center.y) + abs(dxf.radius) * np.exp(1j * angles)
            return _in_world(entity, plan, dxf.center.z)
        case "ELLIPSE":
            span = entity.construction_tool().param_span
            if math.isclose(span, math.tau):
                return None
            along = entity.vertices(dxf.start_param + span * _fractions(span, spend))
            return np.array([point.xyz for point in along])
        case "SPLINE" | "HELIX":
            return _spline(entity, spend)
    return None
