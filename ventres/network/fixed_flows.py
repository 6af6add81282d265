"""The flows that are not solved for: in closed airways, and where an airflow is fixed."""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Ints, Mask, first_known, sums
from ventres.inputs.rows import Rows
from ventres.mine.graph import Graph
from ventres.mine.laplacian import Laplacian
from ventres.network import fields
from ventres.network.layout import Layout
from ventres.text import listing, quoted

_BEYOND_DENSITY = 1 / 3  # of all that enters and leaves, so that one is twice the other
_AS_FIXED = 0.01  # A flow that follows from others may differ from its own figure by this part.


@dataclass(frozen=True)
class FixedFlows:
    """The airflows that the solver keeps constant.

    `airflow` is NaN in the `free` airways, which are solved and make up `graph`.
    """

    airflow: Floats
    closed: Mask
    free: Ints
    graph: Graph
    floating: Mask  # The junctions that fixed airflows cut off from the reference.
    laplacian: Laplacian


def _fail_unbalanced(
    rows: Rows,
    layout: Layout,
    parts: Ints,
    airflow: Floats,
    density: Floats | None,
    drawn: Floats,
) -> None:
    """Fail fixed airflows that alone feed a part of the mine, and do not balance.

    Equal volumes at unequal densities are what a planner means by equal flows. While the
    `density` is still to be solved, they fail only if no densities could make them balance.
    """
    graph = layout.graph
    between = Graph([""] * (parts.max() + 1), parts[graph.start], parts[graph.end])
    crossing, drawn = between.start != between.end, sums(parts, drawn, between.size)
    measure, allowed = ("volume", _BEYOND_DENSITY) if density is None else ("mass", 1e-6)
    density = np.ones(airflow.size) if density is None else density
    slack = allowed * (between.around(np.abs(airflow * density) * crossing) + drawn)
    net = between.inflow(airflow * density) - drawn * density.mean()
    wrong = (np.abs(net) > slack) & (np.abs(between.inflow(airflow) - drawn) > slack)
    wrong[parts[layout.reference]] = False
    culprits = crossing & between.touches(wrong)
    culprits &= (airflow != 0) | between.touches(wrong & (drawn != 0))
    part = np.where(wrong[between.start], between.start, between.end)
    names, labels = np.array(graph.names, dtype=object), rows.text("name")

    def others(row: int) -> str:
        same = culprits & ((between.start == part[row]) | (between.end == part[row]))
        return listing([quoted(name) for name in labels[same]], most=8)

    rows.fail(
        culprits,
        fields.FIXED_AIRFLOW,
        "fixed-airflows-unbalanced",
        "the fixed airflows of {others} are all that enter or leave {place}, and they are out of "
        "balance by {miss} (by {measure}). Correct them, or clear one so that ventres calculates "
        "it.",
        measure=lambda _: measure,
        others=others,
        place=lambda row: listing(names[parts == part[row]][:50].tolist(), most=6),
        miss=(np.abs(net[part]) / density, airway.AIRFLOW),
    )


def _following(graph: Graph, parts: Ints, airflow: Floats) -> Mask:
    """Mark each fixed airflow that the others determine. It needs no regulator."""
    follows, group = np.zeros(airflow.size, dtype=bool), np.arange(parts.max() + 1)
    start, end = parts[graph.start], parts[graph.end]
    for row in np.flatnonzero((start != end) & (airflow != 0))[::-1]:
        one, other = group[start[row]], group[end[row]]
        follows[row], group[group == other] = one != other, one
    return follows


def fix_flows(
    rows: Rows, layout: Layout, closed: Mask, density: Floats | None, total: float | None
) -> FixedFlows:
    """Separate the closed airways and fixed airflows from the airways that are solved.

    `density` is None where it is not yet known.
    """
    graph, laplacian = layout.graph, layout.laplacian
    fixed, floating = np.where(closed, 0, rows["fixed_airflow"]), np.zeros(graph.size, dtype=bool)
    if not np.isnan(fixed).all():
        parts = graph.only(np.isnan(fixed)).parts()
        floating = (parts != parts[layout.reference]) & layout.used
    if floating.any():
        drawn = np.where(np.arange(graph.size) == layout.outlet, total or 0, 0.0)
        _fail_unbalanced(rows, layout, parts, first_known(fixed, 0), density, drawn)
        follows = _following(graph, parts, first_known(fixed, 0))
        rows.assume(
            follows,
            fields.FIXED_AIRFLOW,
            "fixed-airflow-follows",
            "this airflow follows from the other fixed airflows, so ventres puts all the "
            "regulators and boosters in those other airways.",
        )
        fixed = np.where(follows, np.nan, fixed)
        open_part = graph.only(np.isnan(fixed))
        parts = open_part.parts()
        floating = (parts != parts[layout.reference]) & layout.used
        if floating.any():
            laplacian = Laplacian(
                graph, open_part.grounds(np.arange(graph.size) == layout.reference)
            )
    free = np.flatnonzero(np.isnan(fixed))
    return FixedFlows(fixed, closed, free, graph.only(free), floating, laplacian)


def check_following(rows: Rows, fixed_flows: FixedFlows, airflow: Floats) -> None:
    """Warn where a fixed airflow that follows from the others differs from its given value."""
    fixed = rows["fixed_airflow"]
    rows.doubt(
        np.isnan(fixed_flows.airflow) & (np.abs(airflow - fixed) > _AS_FIXED * np.abs(fixed)),
        fields.FIXED_AIRFLOW,
        "fixed-airflow-not-met",
        "this airway's Fixed airflow is {fixed_airflow}, but it is solved as {solved}, to "
        "balance the mass flow of the other fixed airflows. Correct them, or clear one so that "
        "ventres calculates it.",
        solved=(airflow, airway.AIRFLOW),
    )
