"""How a network's airways join: its junctions, surface connections, and the graph to solve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Ints, Mask
from ventres.errors import refusal
from ventres.fixes import Fix, UseSetting
from ventres.inputs.rows import Finding, Rows
from ventres.mine.elevations import Places
from ventres.mine.fields import OPENINGS
from ventres.mine.graph import Graph, doubt_near_names
from ventres.mine.laplacian import Laplacian
from ventres.mine.openings import (
    HOW_TO_NAME,
    find_openings,
    joined,
    mistyped,
    naming_fixes,
    one_way,
)
from ventres.mine.site import AUTO, Site
from ventres.text import listing, quoted

_ENDS = (airway.START, airway.END)


@dataclass(frozen=True)
class Layout:
    """A network's junctions and how they are joined.

    `named` has the junctions as the rows name them. In `graph`, the surface connections are merged,
    and pressures are relative to its junction `reference`. With a total airflow, the exhausts end
    at an extra last junction, `outlet`.
    """

    named: Graph
    openings: Mask
    graph: Graph
    reference: int
    outlet: int | None
    findings: tuple[Finding, ...]

    @cached_property
    def laplacian(self) -> Laplacian:
        """The Laplacian of all the airways, which can be reused when some are closed."""
        return Laplacian(
            self.graph, self.graph.grounds(np.arange(self.graph.size) == self.reference)
        )

    @cached_property
    def places(self) -> Places:
        return Places.of(self.named)

    @cached_property
    def used(self) -> Mask:
        return self.graph.degree > 0

    @cached_property
    def dead_ends(self) -> Mask:
        return np.asarray((self.named.degree == 1) & ~self.openings)

    @property
    def naming_fixes(self) -> tuple[Fix, ...]:
        """The ways to name the surface connections that may be missing."""
        return _naming_fixes(self.named, self.openings)


def _has_intake_and_exhaust(named: Graph, openings: Mask) -> bool:
    return bool(openings[named.start].any() and openings[named.end].any())


def _naming_fixes(named: Graph, openings: Mask) -> tuple[Fix, ...]:
    """Suggest surface connections only for a mine that is in one piece, and lacks a way in or out.

    In any other mine, a loose end is more often a mistyped name or a blind heading. To open it to
    the surface would give believable but wrong airflows. A mine with no surface connection at all
    is always offered auto, unless a junction looks mistyped.
    """
    likely = (named.degree == 1) & ~openings
    if not _has_intake_and_exhaust(named, openings | likely):
        likely = one_way(named)
    graph = joined(named, openings)
    in_pieces = np.unique(graph.parts()[graph.start]).size > 1
    if in_pieces or _has_intake_and_exhaust(named, openings):
        likely = np.zeros_like(likely)
    fixes = naming_fixes(named, openings, likely)
    if likely.any() and not openings.any() and not mistyped(named, one_way(named)):
        return tuple(dict.fromkeys((*fixes, UseSetting(OPENINGS.header, AUTO))))
    return fixes


def _with_outlet(named: Graph, openings: Mask) -> Graph:
    if not _has_intake_and_exhaust(named, openings):
        raise refusal(
            "no-intake-or-exhaust",
            "A Total airflow needs an intake and an exhaust: one surface connection under From, "
            f"and one under To. {HOW_TO_NAME}",
            *_naming_fixes(named, openings),
        )
    graph = joined(named, openings)
    return Graph(
        [*named.names, "the outlets"],
        graph.start,
        np.where(openings[named.end], named.size, graph.end),
    )


def _check_connected(rows: Rows, graph: Graph, openings: Mask) -> int:
    """Fail each part that is cut off, and return the junction from which pressures count."""
    parts = graph.parts()
    reference = int((openings if openings.any() else parts == np.bincount(parts).argmax()).argmax())
    names = np.array(graph.names, dtype=object)
    rows.fail(
        parts[graph.start] != parts[reference],
        _ENDS,
        "disconnected-airway",
        "this airway is cut off from {rest}, along with {others}. Check the junction names, or "
        "add the missing airway.",
        rest=lambda _: graph.names[reference] if openings.any() else "the rest",
        others=lambda row: (
            "junctions " + listing(names[parts == parts[graph.start[row]]][:50].tolist(), most=8)
        ),
    )
    return reference


def _say_intakes(rows: Rows, named: Graph, openings: Mask) -> None:
    """Note which surface connections a Total airflow uses as intakes, and which as exhausts."""
    labels, sides = rows.text("name"), (named.start, named.end)
    vague = named.at_surface | np.isin(np.arange(named.size), np.intersect1d(*sides))

    def of(side: Ints) -> str:
        found = (
            quoted(named.names[j]) + (f" at {quoted(labels[row])}" if vague[j] else "")
            for row, j in enumerate(side.tolist())
            if openings[j]
        )
        return listing(list(dict.fromkeys(found)), most=20)

    intakes, exhausts = map(of, sides)
    rows.assume(
        named.touches(openings),
        (),
        "total-airflow-intakes",
        "for the Total airflow, the intakes are {intakes}, and the exhausts are {exhausts}. A "
        "surface connection under From is an intake. To make it an exhaust, swap From and To in "
        "its row.",
        intakes=lambda _: intakes,
        exhausts=lambda _: exhausts,
    )


def _check_dead_ends(rows: Rows, layout: Layout) -> None:
    named = layout.named
    twins = mistyped(named, layout.dead_ends)
    slips = np.isin(np.arange(named.size), list(twins))
    end = np.where(slips[named.start], named.start, named.end).tolist()
    others = np.flatnonzero(layout.dead_ends & ~slips)
    loose = "each of " * (others.size > 1) + listing(
        [quoted(named.names[j]) for j in others], most=8
    )
    message = "this airway is a dead end, so it carries no air."
    rows.doubt(
        named.touches(slips),
        _ENDS,
        "dead-end",
        f"{message} If {{junction}} and {{twin}} are one junction, spell them the same.",
        junction=lambda row: quoted(named.names[end[row]]),
        twin=lambda row: quoted(twins[end[row]]),
    )
    rows.doubt(
        named.touches(layout.dead_ends) & ~named.touches(slips),
        _ENDS,
        "dead-end",
        f"{message} Only one airway reaches {{loose}}. Check for a mistyped name. If the airway "
        f"ends "
        "at the surface, add that junction to the setting Openings.",
        *(layout.naming_fixes if layout.openings.any() else ()),
        loose=lambda _: loose,
    )


def _review(rows: Rows, layout: Layout, site: Site) -> None:
    named, openings = layout.named, layout.openings
    rows.doubt(
        (named.start == named.end) & ~openings[named.start],
        _ENDS,
        "airway-loops-to-itself",
        "this airway starts and ends at the same junction, so it carries no air to the rest of "
        "the mine. Check From and To.",
    )
    if layout.dead_ends.any():
        _check_dead_ends(rows, layout)
    if not openings.any():
        rows.doubt(
            named.touches(one_way(named)),
            _ENDS,
            "no-surface-connection",
            "the mine has no surface connection, so its air only recirculates. One end of this "
            "airway may be a surface connection, because the airways there all enter or all "
            f"leave. {HOW_TO_NAME}",
            *layout.naming_fixes,
        )
    if layout.outlet is not None:
        _say_intakes(rows, named, openings)
    elif site.auto:
        found = listing([quoted(named.names[j]) for j in np.flatnonzero(openings)], most=40)
        rows.assume(
            named.touches(openings),
            (),
            "surface-connections-found",
            "the surface connections are {found}.",
            found=lambda _: found,
        )


def lay_out(rows: Rows, site: Site, *, drawn_through: bool) -> Layout | None:
    """Work out the layout, with its findings. Return None if a row lacks a junction."""
    for end in _ENDS:
        rows.fail(
            ~rows.has(end.key),
            end,
            "missing-junction",
            f"{end.header} is missing. Name the junction.",
        )
    if rows.tally("start", "end").min() < 2:
        return None
    aside = rows.scratch()
    named = Graph.between(rows.text("start"), rows.text("end"))
    openings = find_openings(named, site)
    doubt_near_names(aside, named, np.arange(rows.count))
    graph = _with_outlet(named, openings) if drawn_through else joined(named, openings)
    reference = _check_connected(aside, graph, openings)
    layout = Layout(named, openings, graph, reference, named.size if drawn_through else None, ())
    _review(aside, layout, site)
    return Layout(named, openings, graph, reference, layout.outlet, tuple(aside.findings))
