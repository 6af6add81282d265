"""Upcast and downcast shafts: which end is the top, and which way the air moves.

A shaft that is given by its Depth starts at its top, where its barometer was read. In an upcast,
the air then moves from the end to the start, so the flow is negative. The exception is an upcast
whose From and To follow the air, as in a network: it starts at its bottom, and rises by its Depth.
"""

from collections.abc import Iterable

import numpy as np

from ventres.airways import fields
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.inputs.names import SURFACE, link_name
from ventres.inputs.rows import Rows
from ventres.text import squash

_UC, _DC = fields.DIRECTION.short_choices
_UPWARD = dict.fromkeys(("upcast", "upcasting", "up", _UC), 1.0)
_WORDS = _UPWARD | dict.fromkeys(("downcast", "downcasting", "down", _DC), -1.0)


def _stated(rows: Rows) -> Floats:
    """1 for an upcast, -1 for a downcast, and NaN for a blank or any other word."""
    return rows.lookup("direction", lambda text: _WORDS.get(squash(text), np.nan))


def stated_way(rows: Rows, rise: Floats) -> Floats:
    """-1 where the Direction says that the air goes from the end to the start, and otherwise 1."""
    return np.where(_stated(rows) * rise < 0, -1.0, 1.0)


def _chains(shafts: Iterable[int], starts: list[str], ends: list[str]) -> list[list[int]]:
    """Group the rows that meet underground, and so are the lifts of one shaft."""
    chains: list[tuple[set[str], list[int]]] = []
    for row in shafts:
        junctions, members = {starts[row], ends[row]} - {SURFACE}, [row]
        for chain in [chain for chain in chains if chain[0] & junctions]:
            chains.remove(chain)
            junctions, members = junctions | chain[0], members + chain[1]
        chains.append((junctions, members))
    return [members for _, members in chains]


def _follow_the_air(rows: Rows, upcasts: Mask) -> Mask:
    """Mark the upcasts whose From is their bottom, going by the junctions that they share."""
    starts, ends = ([link_name(name) for name in rows.text(key)] for key in ("start", "end"))
    fed, left = {ends[row] for row in np.flatnonzero(~upcasts)} - {SURFACE}, set(starts)
    rising, unknown = np.zeros((2, rows.count), dtype=bool)
    for chain in _chains(np.flatnonzero(upcasts).tolist(), starts, ends):
        froms, tos = {starts[row] for row in chain}, {ends[row] for row in chain}
        # Air that is brought to a To, and has no other way out, must go up from there.
        from_the_top = SURFACE in froms or bool((tos & fed) - left)
        rising[chain] = SURFACE in tos or (not from_the_top and bool(froms & fed))
        unknown[chain] = not from_the_top and not rising[chain[0]]
    rows.assume(
        rising,
        fields.DIRECTION,
        "upcast-rises",
        "ventres assumes that this upcast rises by its depth, with From at the bottom and To at "
        "the top. Any start pressure and temperature are those at the bottom.",
    )
    rows.doubt(
        unknown,
        (fields.DIRECTION, fields.DEPTH),
        "upcast-top-unknown",
        'ventres cannot tell which end of this upcast is the top, and assumes "{start}". That '
        "changes the pressures. To say which it is, add an Elevation change: negative if "
        '"{start}" is the top, and positive if "{end}" is the top.',
    )
    return rising


def rise_by_depth(rows: Rows, stated_rise: Floats) -> Floats:
    """The elevation change that each Depth gives. `stated_rise` is from the other columns."""
    depth = rows["depth"]
    if not rows.has("direction").any():
        return -depth
    upward = _stated(rows)
    rows.fail(
        rows.has("direction") & np.isnan(upward) & (np.abs(depth) > 0),
        fields.DIRECTION,
        "unknown-direction",
        'the Direction "{direction}" is not upcast or downcast, so ventres cannot tell whether '
        "the air rises or falls. Use upcast or downcast. If the column means something else, set "
        "it to ignore.",
    )
    upcasts = (upward > 0) & (depth > 0)
    backwards = first_known(*(rows[field.key] for field in fields.FLOW)) < 0
    linked = upcasts & ~backwards & np.isnan(stated_rise) & (rows.tally("start", "end") == 2)
    return np.where(_follow_the_air(rows, linked) | (upcasts & (stated_rise > 0)), depth, -depth)


def reverse_upcast_flows(rows: Rows, rise: Floats, *also: str) -> None:
    """Make the flow negative in each upcast that starts at its top, unless it already is.

    `also` are the keys of other columns whose sign goes with the flow's.
    """
    if not rows.has("direction").any():
        return
    from_the_top = (_stated(rows) > 0) & (rise < 0) & rows.has("depth")
    reversed_ = from_the_top & (first_known(*(rows[field.key] for field in fields.FLOW)) > 0)
    for key in (*fields.keys(*fields.FLOW), *also):
        if (positive := reversed_ & (rows[key] > 0)).any():
            rows.fill(key, positive, -rows[key])
    rows.assume(
        reversed_,
        fields.DIRECTION,
        "upcast-flow-negative",
        "this upcast starts at its top, and the air moves up from its end, so the results show "
        "its airflow and pressure drop as negative. Any start pressure and temperature are those "
        "at the top.",
    )


def check_direction(rows: Rows, rise: Floats, airflow: Floats) -> None:
    """Warn where the air moves down an upcast, or up a downcast."""
    rows.doubt(
        _stated(rows) * rise * airflow < 0,
        fields.DIRECTION,
        "flow-against-direction",
        "the Direction is {direction}, but in the results the air moves {way}. Check the "
        "Direction, the sign of the airflow, and which end is the top.",
        way=lambda row: "up" if rise[row] * airflow[row] > 0 else "down",
    )


def note_downcasts(rows: Rows, airflow: Floats, end_pressure: Floats) -> None:
    """Say which shafts are taken as downcasts, where an end pressure depends on that."""
    assumed = (rows["depth"] > 0) & ~rows.has("direction") & (airflow > 0) & is_known(end_pressure)
    for finding in rows.findings:
        if fields.DEPTH.key in finding.keys:  # It has said what the Depth means.
            assumed[finding.rows] = False
    rows.assume(
        assumed,
        fields.DEPTH,
        "downcast-assumed",
        "no Direction is given, so ventres assumes a downcast, in which the air moves down. An "
        "upcast has a higher pressure at its bottom. For an upcast, put upcast in a column "
        "headed Direction.",
    )
