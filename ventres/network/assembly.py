"""From the rows of a network to a system that can be solved, with the checks that come first."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.atmosphere import note_standard_density, read_atmosphere
from ventres.airways.calculation import follow_air
from ventres.airways.description import WALL_KEYS, Airways, read_airways
from ventres.arrays import Floats, Ints, Mask, extremes, first_known, known
from ventres.fans.curves import FanModel
from ventres.fans.installed import Installed, install
from ventres.inputs.names import yes_or_no
from ventres.inputs.rows import Level, Rows
from ventres.mine.graph import Graph, doubt_near_names
from ventres.mine.laplacian import Laplacian
from ventres.mine.loops import independent_loops
from ventres.network import fields
from ventres.network.solver import Losses
from ventres.physics.flow import natural_pressure
from ventres.physics.laws import Law
from ventres.text import listing, quoted


@dataclass(frozen=True)
class Circuit:
    """A network that is ready to solve. `free` are the rows whose flows are unknown."""

    graph: Graph
    airways: Airways
    density: Floats
    viscosity: Floats
    law: Law
    natural: Floats
    fans: dict[int, Installed]
    held: Floats  # The mass flow of a fixed or closed airway, and otherwise NaN.
    closed: Mask
    free: Ints
    floating: Mask  # Junctions that closed airways part from the reference.
    laplacian: Laplacian
    losses: Losses


def _share_density(rows: Rows, graph: Graph, bare: Mask) -> None:
    """A row that is only a fan or a regulator has the air of the airways that it joins."""
    weighed = rows.has("density", "start_pressure")
    if not weighed.any() or weighed.all():
        return
    density = first_known(read_atmosphere(rows.continued()).density, 0) * weighed
    total, count = (graph.around(values) * ~graph.at_surface for values in (density, 1.0 * weighed))
    nearby = (total[graph.start] + total[graph.end]) / (count[graph.start] + count[graph.end])
    rows.fill("density", bare & ~weighed & known(nearby), nearby)
    note_standard_density(rows, ~rows.has("density", "start_pressure"))


def _check_pressures(rows: Rows, graph: Graph, end_pressure: Floats) -> None:
    """Airways that meet at a junction should agree, roughly, on its barometric pressure."""
    junctions, pressures = (
        np.r_[graph.start, graph.end],
        np.r_[rows["start_pressure"], end_pressure],
    )
    low, high = extremes(junctions, pressures, graph.size)
    rows.doubt(
        ((high > 1.04 * low) & ~graph.at_surface)[graph.start] & rows.has("start_pressure"),
        airway.START_PRESSURE,
        "the airways at its start put the pressure there at {low} and at {high}. Their densities, "
        "and so the natural ventilation, depend on it.",
        low=(low[graph.start], airway.START_PRESSURE),
        high=(high[graph.start], airway.START_PRESSURE),
    )


def _check_connected(rows: Rows, graph: Graph) -> int:
    """Fail each part that is cut off, and return the junction from which pressures count."""
    parts = graph.parts()
    anchor = np.flatnonzero(graph.at_surface)
    reference = int(anchor[0] if anchor.size else np.argmax(parts == np.bincount(parts).argmax()))
    names = np.array(graph.names, dtype=object)
    rows.fail(
        parts[graph.start] != parts[reference],
        (airway.START, airway.END),
        "this airway is cut off from {rest}, along with {others}. Check the junctions' names, or "
        "add the airway that is missing.",
        rest=lambda _: graph.names[reference] if anchor.size else "the rest",
        others=lambda row: (
            "junctions " + listing(names[parts == parts[graph.start[row]]][:50].tolist(), most=8)
        ),
    )
    return reference


def _release(rows: Rows, graph: Graph, held: Floats, density: Floats, reference: int) -> Floats:
    """Check the fixed flows that alone feed a part of the mine, and let one of each set go free.

    Such flows must balance. If they do, one follows from the others, and needs no regulator.
    """
    parts = graph.only(np.isnan(held)).parts()
    between = Graph([""] * (parts.max() + 1), parts[graph.start], parts[graph.end])
    crossing, mass = between.start != between.end, first_known(held, 0)
    net, slack = between.inflow(mass), 1e-6 * between.around(np.abs(mass) * crossing)
    wrong = np.abs(net) > slack
    # Equal volumes at unequal densities are what a planner means by equal flows.
    wrong &= np.abs(between.inflow(mass / density)) > slack
    wrong[parts[reference]] = False
    culprits = crossing & between.touches(wrong) & (mass != 0)
    part = np.where(wrong[between.start], between.start, between.end)
    names, labels = np.array(graph.names, dtype=object), rows.text("name")

    def others(row: int) -> str:
        same = culprits & ((between.start == part[row]) | (between.end == part[row]))
        return listing([quoted(name) for name in labels[same]], most=8)

    rows.fail(
        culprits,
        fields.FIXED_AIRFLOW,
        "the fixed airflows of {others} are all that enter or leave {place}, and by mass they miss "
        "balance by {miss}. Correct them, or leave one free.",
        others=others,
        place=lambda row: listing(names[parts == part[row]][:50].tolist(), most=6),
        miss=(np.abs(net[part]) / density, airway.AIRFLOW),
    )
    released, group = np.zeros(rows.count, dtype=bool), np.arange(between.size)
    for row in np.flatnonzero(crossing & (mass != 0))[::-1]:
        one, other = group[between.start[row]], group[between.end[row]]
        released[row], group[group == other] = one != other, one
    rows.assume(
        released,
        fields.FIXED_AIRFLOW,
        "this flow follows from the other fixed ones, which are given all of the regulation.",
    )
    return np.where(released, np.nan, held)


def _natural(
    rows: Rows, graph: Graph, rise: Floats, density: Floats, outside: float | None
) -> Floats:
    """Each airway's push from the weight of its air, with a check that the elevations agree."""
    at_surface = graph.touches(graph.at_surface)
    usual = float(density[at_surface].mean() if at_surface.any() else density.mean())
    natural = natural_pressure(density, rise, outside or usual)
    natural[np.abs(natural) < 1e-6] = 0
    if not rise.any():
        return natural

    def unclosed(edges: Mask) -> Floats:
        """What is left of each rise when elevations are fitted to these airways."""
        some, left = graph.only(edges), np.zeros(rows.count)
        solve = Laplacian(some, some.grounds(graph.at_surface)).factor(np.ones(some.start.size))
        left[edges] = np.abs(rise[edges] + some.fall(solve(some.inflow(rise[edges]))))
        return left

    inside, everywhere = unclosed(~at_surface), unclosed(np.ones(rows.count, dtype=bool))
    rows.doubt(
        (inside > 0.5) & (inside > 0.999 * inside.max()) & natural.any(),
        airway.RISE,
        "the elevation changes round a loop through this airway do not add up to zero, which "
        "spoils the natural ventilation. A blank counts as level.",
    )
    rows.record(
        Level.DOUBT if outside is None and natural.any() else Level.ASSUMPTION,
        at_surface & (rise != 0) & (inside.max() < 0.5 < everywhere.max()),
        airway.RISE,
        "by the elevation changes, the openings lie at different elevations. If they do, the "
        "outside air matters: it is taken as {density}, and Surface density sets it.",
        density=(np.full(rows.count, outside or usual), airway.DENSITY),
    )
    return natural


def _check_short_circuits(rows: Rows, circuit: Circuit) -> None:
    """Round a loop of no resistance, the flow is either endless or anybody's guess."""
    losses = circuit.losses
    bare = losses.square_law == 0
    bare[[edge for edge, curve in losses.fans.items() if curve.nominal_airflow]] = False
    if not bare.any():
        return
    members, drive = circuit.free[bare], losses.friction_and_drive(np.zeros(bare.size))[1][bare]
    endless, guessed = np.zeros((2, rows.count), dtype=bool)
    for loop in independent_loops(circuit.graph.only(members)):
        driven = abs(sum(sign * drive[edge] for edge, sign in loop)) > 1e-9
        (endless if driven else guessed)[members[[edge for edge, _ in loop]]] = True
    rows.fail(endless, (), "it is in a driven loop of no resistance at all. Give it a resistance.")
    rows.doubt(guessed, (), "it is in a loop of no resistance, so its share of the air is a guess.")


@np.errstate(all="ignore")
def assemble(
    rows: Rows, curves: Mapping[str, FanModel | None], law: Law, surface_density: float | None
) -> Circuit | None:
    """The circuit, or None if any row has failed: no part of a network can be solved alone."""
    closed = rows.lookup("closed", lambda text: yes_or_no(fields.CLOSED, text)) == 1
    bare = ~rows.has(*WALL_KEYS, "added_resistance", *airway.keys(*airway.SECTION))
    bare &= rows.has("fan", "fixed_airflow") | (np.abs(rows["fan_pressure"]) > 0) | closed
    rows.fill("resistance", bare, 0.0)
    rows.assume(bare & ~closed, (), "no wall or resistance is given, so it has none of its own.")
    is_linked = rows.tally("start", "end").min() == 2
    graph = Graph.between(rows.text("start"), rows.text("end")) if is_linked else None
    if graph is not None:
        _share_density(rows, graph, bare)
    airways, air = read_airways(rows), read_atmosphere(rows)
    fans = install(rows, curves, graph.at_surface[graph.end] if graph else closed & False)
    for key in ("start", "end"):
        rows.fail(
            ~rows.has(key),
            rows.fields[key],
            f"{rows.fields[key].header} is missing. Name the junction.",
        )
    if law.needs_rough_flow:
        rows.fail(
            airways.roughness == 0, airway.ROUGHNESS, f"the {law.name} law needs a rough wall."
        )
    if graph is None:
        return None
    doubt_near_names(rows, graph, np.arange(rows.count))
    outdoors = graph.at_surface
    rows.doubt(
        (graph.start == graph.end) & ~outdoors[graph.start],
        (airway.START, airway.END),
        "it starts and ends at one junction, so no air passes through it to the rest.",
    )
    rows.doubt(
        graph.touches((graph.around(np.ones(rows.count)) == 1) & ~outdoors),
        (airway.START, airway.END),
        "it is a dead end, and carries no air. Is a name mistyped? If it opens to the outside, "
        "name that end Surface.",
    )
    reference = _check_connected(rows, graph)
    if rows.failed.any():
        return None

    still = follow_air(airways, air, law, np.zeros(rows.count), np.zeros(rows.count))
    _check_pressures(rows, graph, still.end_pressure)
    held = np.where(closed, 0, rows["fixed_airflow"] * still.density)
    held = _release(rows, graph, held, still.density, reference)
    natural = _natural(rows, graph, airways.rise, still.density, surface_density)
    free = np.flatnonzero(np.isnan(held))
    open_part = graph.only(free)
    parts = open_part.parts()
    push = natural + first_known(rows["fan_pressure"], 0)
    edge_of = np.cumsum(np.isnan(held)) - 1
    circuit = Circuit(
        graph=graph,
        airways=airways,
        density=still.density,
        viscosity=still.viscosity,
        law=law,
        natural=natural,
        fans={row: fan for row, fan in fans.items() if not closed[row]},
        held=held,
        closed=closed,
        free=free,
        floating=parts != parts[reference],
        laplacian=Laplacian(open_part, open_part.grounds(np.arange(graph.size) == reference)),
        losses=Losses(
            airways.take(free),
            still.density[free],
            still.viscosity[free],
            law,
            push[free],
            {int(edge_of[row]): fan.curve for row, fan in fans.items() if np.isnan(held[row])},
        ),
    )
    _check_short_circuits(rows, circuit)
    return None if rows.failed.any() else circuit
