"""Calibration, beside one plain solve of the same mine: python -m benchmarks.calibration

The whole of `calibrate` is timed, from tables to tables: reading, fit, limits and advice.
"""

import warnings

import ventres
from benchmarks.measure import best_times, report, run_python
from benchmarks.mines import grid
from tests.oracles import DATA, real_mine
from tools.simulation import Simulation

warnings.simplefilter("ignore", ventres.VentresWarning)


def surveyed(tables, readings, seed=1):
    """A wrong model, and a survey in which one reading in five is a drop."""
    mine = Simulation(tables, seed)
    flows = mine.some(readings * 4 // 5)
    return mine.model, mine.survey(flows, flows[: readings - flows.size])


def large():
    tables = {
        "Airways": grid(10_000).assign(**{"Resistance [Ns2/m8]": lambda t: t.iloc[:, 3] / 20})
    }
    model, survey = surveyed(tables, 1000)
    assert len(ventres.calibrate(model, survey)["Readings"]) == 1000


def main():
    if DATA.is_dir():
        tables = real_mine("E_jinchuan")[0]
        cases = [surveyed(tables, 250, seed) for seed in range(5)]
        solve = ventres.read_network(tables).solve
        own, *solves = best_times(
            lambda: [ventres.calibrate(*case) for case in cases], *[solve] * 5, repeats=4
        )
        solve = min(solves)
        own /= len(cases)
        what = "1,001 airways and 250 readings, time over one solve's"
        report(what, own / solve, at_most=500, detail=f"{own:.2f} s, and {solve * 1e3:.1f} ms")
    seconds, peak = run_python("-c", "import benchmarks.calibration as c; c.large()")
    what = "10,000 airways and 1,000 readings, MB for the whole process"
    report(what, peak / 1e6, at_most=2000, detail=f"{seconds:.0f} s")


if __name__ == "__main__":
    main()
