"""The messages for a survey's junctions, its loops, and the legs to measure again."""

from dataclasses import dataclass

import numpy as np

from ventres.airways import fields as airway
from ventres.arrays import Floats, Ints, Texts, first_known
from ventres.inputs.field import System, amount
from ventres.inputs.rows import Level
from ventres.survey.analysis import Analysis
from ventres.survey.junctions import Mismatch, joins
from ventres.text import listing, quoted


@dataclass(frozen=True)
class RankedNotes:
    """A note and its level for each junction or loop, and their order with the worst first."""

    notes: list[str]
    levels: Ints
    order: Ints


def _signed(value: float, text: str) -> str:
    return f"+{text}" if value > 0 else text


class ClosureMessages:
    """Write the closure messages. `names` are the legs' names, and `system` gives the units."""

    def __init__(self, analysis: Analysis, names: Texts, system: System) -> None:
        self._analysis, self._names = analysis, names
        self._flow_unit = airway.AIRFLOW.unit(system)
        self._pressure_unit = airway.PRESSURE_DROP.unit(system)
        self._length_unit = airway.LENGTH.unit(system)

    def _flow(self, value: float) -> str:
        return amount(value, self._flow_unit, 3)

    def _pressure(self, value: float) -> str:
        return amount(value, self._pressure_unit, 3)

    def _legs(self, rows: Ints, joiner: str = "or") -> str:
        return listing([f"leg {quoted(name)}" for name in self._names[rows]], joiner, most=4)

    def _mismatch(self, mismatch: Mismatch, other: int) -> str:
        analysis = self._analysis
        name, between = analysis.graph.names[other], joins(analysis.graph, mismatch)
        if mismatch.is_opening:
            return (
                f" This equals the airflow at {name}, which has only one leg. Check whether that "
                "name is mistyped."
            )
        words = f" Junction {name} has an equal and opposite imbalance. The likely cause is "
        if between.any():
            words += f"a wrong airflow in {self._legs(analysis.linked[between])} between them, "
        words += "a mistyped junction name or a missing leg."
        if mismatch.edges.size and not between.any():
            words += f" Check the junctions of {self._legs(analysis.linked[mismatch.edges])}."
        return words

    def _gap(self, sink: int, source: int) -> str:
        balance, density = self._analysis.balance, self._analysis.junction_density
        one, other = (self._analysis.graph.names[j] for j in (sink, source))
        return (
            f"{self._flow(balance.inflow[sink] / density[sink])} ends at {one}, and "
            f"{self._flow(balance.outflow[source] / density[source])} starts at {other}. A leg "
            "may be missing between them, or a name may be mistyped. If both are surface "
            "connections, list them with the others in the setting Openings."
        )

    def junctions(self) -> RankedNotes:
        graph, balance = self._analysis.graph, self._analysis.balance
        imbalance = balance.imbalance / self._analysis.junction_density
        limit = balance.limit / self._analysis.junction_density
        excess = first_known(np.abs(imbalance) / limit, -1)
        notes, levels = [""] * graph.size, np.zeros(graph.size, dtype=int)
        openings = self._analysis.openings
        for where, note in (
            (
                np.isnan(imbalance),
                "Not tested, because a leg at this junction has no known airflow.",
            ),
            (balance.is_opening, "A dead end."),
            (openings.named, "A surface connection."),
            (
                openings.inferred,
                "Air only enters or only leaves here, so ventres treats this junction as a "
                "surface connection.",
            ),
            (
                openings.doubted,
                "Air only enters or only leaves here, but this is unlikely to be a surface "
                "connection.",
            ),
        ):
            for j in np.flatnonzero(where):
                notes[j] = note
        unlisted = openings.doubted.copy()
        unlisted[[end for gap in openings.gaps for end in gap]] = False
        unlisted[[mismatch.second for mismatch in balance.mismatches]] = False
        for j in np.flatnonzero(unlisted):
            notes[j] = (
                "Air only enters or only leaves here, but this junction is not listed as a "
                "surface connection. "
            )
            notes[j] += "Add it to Openings, or look for a mistyped name or a missing leg."
            levels[j], excess[j] = Level.DOUBT, 1
        for sink, source in openings.gaps:
            notes[sink], levels[sink], excess[[sink, source]] = (
                self._gap(sink, source),
                Level.DOUBT,
                1,
            )
        for j in np.flatnonzero(np.abs(imbalance) > limit):
            shown = _signed(imbalance[j], self._flow(imbalance[j]))
            notes[j] = (
                f"Inflow minus outflow is {shown}, which is more than its uncertainty of ± "
                f"{self._flow(limit[j])}."
            )
            levels[j] = Level.DOUBT
        unreached = listing([quoted(name) for name in self._analysis.unreached], "or", 4)
        for j in np.flatnonzero(balance.lacks_a_leg):
            notes[j] += (
                f" The surface connection {unreached} has no leg, so a leg may be missing "
                "between there and here. "
            )
            notes[j] += (
                "If no leg is missing, clear its Opening cell on Junctions, to see which "
                "airflow may be wrong."
            )
        for mismatch in balance.mismatches:
            levels[mismatch.first] = Level.DOUBT
            excess[mismatch.first] = max(excess[mismatch.first], 1)
            notes[mismatch.first] += self._mismatch(mismatch, mismatch.second)
            if not mismatch.is_opening:
                notes[mismatch.second] += self._mismatch(mismatch, mismatch.first)
                excess[mismatch.second] = excess[mismatch.first]
        return RankedNotes(notes, levels, np.argsort(-excess, kind="stable"))

    def loops(self) -> RankedNotes:
        closure = self._analysis.closure
        misclosure, limit = closure.misclosure, closure.limit
        excess = np.abs(misclosure) / np.maximum(limit, 1e-3)
        notes, levels = [""] * len(closure.loops), np.zeros(len(closure.loops), dtype=int)
        for i in np.flatnonzero(excess > 1):
            if closure.lacks_fan[i]:
                notes[i] = "This loop passes through the surface, and no leg has a Fan pressure. "
                notes[i] += "Its misclosure is the pressure that the fans must supply."
                excess[i] = 0
                continue
            legs = listing([quoted(self._names[row]) for row, _ in closure.loops[i]], most=6)
            notes[i] = (
                f"The loop through {legs} fails to close by {self._pressure(misclosure[i])}, "
            )
            notes[i] += f"which is more than its uncertainty of ± {self._pressure(limit[i])}."
            levels[i] = Level.DOUBT
            if abs(closure.rise[i]) > 1 and not closure.through_surface[i]:
                rise = amount(closure.rise[i], self._length_unit, 3)
                notes[i] += f" Its elevation changes add up to {rise}, but should add up to 0."
        return RankedNotes(notes, levels, np.argsort(-excess, kind="stable"))

    def suspects(self) -> list[tuple[int, str]]:
        """The legs most likely to be wrong, likeliest first, each with its reasons."""
        analysis, results = self._analysis, self._analysis.results
        graph, linked = analysis.graph, analysis.linked
        weights, reasons = np.zeros(self._names.size), dict[int, list[str]]()

        def accuse(row: int, weight: float, reason: str) -> None:
            weights[row] += weight
            reasons.setdefault(int(row), []).append(reason)

        def but_for(rows: Ints, row: int) -> str:
            others = rows[rows != row]
            return (
                f" A similar error in {self._legs(others)} would have the same effect."
                if others.size
                else ""
            )

        for mismatch in analysis.balance.mismatches:
            if not joins(graph, mismatch).any():
                pair = f"{graph.names[mismatch.first]} and {graph.names[mismatch.second]}"
                reason = (
                    f"Junctions {pair} would both balance if this leg joined the other of the two."
                )
                for place, row in enumerate(linked[mismatch.edges]):
                    accuse(row, (1 + mismatch.deviations) / (1 + place), reason)
        for gap in analysis.openings.gaps:
            pair = " and ".join(graph.names[j] for j in gap)
            for row in linked[graph.touches(np.isin(np.arange(graph.size), gap))]:
                accuse(row, 4, f"The survey has a gap here, between {pair}.")
        for blunder in analysis.balance.blunders:
            rows = linked[blunder.edges]
            for row, size in zip(rows, blunder.sizes, strict=True):
                better = self._flow(results.airflow[row] - size / results.density[row])
                reason = f"An airflow of {better} would balance its junctions."
                accuse(row, blunder.deviations, reason + but_for(rows, row))
        for blunder in analysis.closure.blunders:
            for row, size in zip(blunder.edges, blunder.sizes, strict=True):
                better = analysis.loop_drop[row] - size
                reason = f"A pressure drop of {self._pressure(better)} would close its loops."
                if better * results.airflow[row] < 0:
                    reason = (
                        f"An unlisted fan of {self._pressure(abs(size))} would close its loops."
                    )
                accuse(row, blunder.deviations, reason + but_for(blunder.edges, row))
        for check in analysis.checks:
            for row in np.flatnonzero(check.weight).tolist():
                accuse(row, check.weight[row], check.reason)
        weights += 0.1 * _oddness(np.where(analysis.devices, np.nan, results.k), results.lining_k)
        return [(row, " ".join(reasons[row])) for row in sorted(reasons, key=lambda r: -weights[r])]


def _oddness(k: Floats, tabulated: Floats) -> Floats:
    """Measure how far each k is from its lining's, or from the other legs', to rank tied legs."""
    measured = k[~np.isnan(k)]
    usual = first_known(tabulated, float(np.median(measured)) if measured.size else np.nan)
    return np.minimum(first_known(np.abs(np.log(k / usual)), 0), 2)


def main_route(analysis: Analysis) -> list[tuple[int, int]]:
    """Follow the largest airflow from the largest intake to a surface connection.

    Each step is an edge, with +1 or -1 for its direction.
    """
    graph, is_opening = analysis.graph, analysis.balance.is_opening
    airflow = first_known(analysis.results.airflow[analysis.linked], 0)
    tail = np.where(airflow >= 0, graph.start, graph.end)
    head = np.where(airflow >= 0, graph.end, graph.start)
    order = [edge for edge in np.argsort(-np.abs(airflow)).tolist() if airflow[edge]]
    leaving: dict[int, list[int]] = {}
    for edge in order:
        leaving.setdefault(int(tail[edge]), []).append(edge)
    route: list[tuple[int, int]] = []
    following = next(
        (edge for edge in order if analysis.openings.likely[tail[edge]]), next(iter(order), None)
    )
    visited = set()
    while following is not None:
        route.append((following, 1 if airflow[following] > 0 else -1))
        visited.add(tail[following])
        here = int(head[following])
        onward = [e for e in leaving.get(here, ()) if head[e] not in visited or is_opening[head[e]]]
        following = None if is_opening[here] or here in visited else next(iter(onward), None)
    return route
