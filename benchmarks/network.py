"""Solving a network, beside EPANET on the same graph: python -m benchmarks.network

Each is timed from a built model to its flows. EPANET orders its matrix in that time, so the
second figure for ventres takes in the building of the network as well.
"""

import tempfile
import warnings

import numpy as np

import ventres
from benchmarks.measure import best_times, report, run_python
from benchmarks.mines import grid
from tests.oracles import DATA, REAL_MINES, epanet_model, real_mine

warnings.simplefilter("ignore", ventres.VentresWarning)


def race(table, pipes, repeats, **boundary):
    """Seconds for our solve, for our build and solve, and for EPANET's solve."""
    network = ventres.read_network(table)
    columns = [pipes[name].tolist() for name in ("From", "To", "Resistance [Ns2/m8]")]
    with (
        tempfile.TemporaryDirectory() as folder,
        epanet_model(*columns, folder=folder, **boundary) as (solve, flows),
    ):
        times = best_times(
            network.solve,
            lambda: network.with_closed(network.names[0], closed=False).solve(),
            solve,
            repeats=repeats,
        )
        ours = network.solve().airways["Airflow [m3/s]"][: len(pipes)]
        np.testing.assert_allclose(ours, flows(), atol=0.01)
    return times


if DATA.is_dir():
    mine = real_mine("E_jinchuan")[0]["Airways"].drop(columns="Fan")
    supplies = {"Outlets": -REAL_MINES["E_jinchuan"]}
    own, built, peer = race(mine, mine[:-1], 30, heads={"Surface": 0}, supplies=supplies)
    detail = f"{own * 1e3:.1f} ms; {built / peer:.2g} with the build"
    report("1,001 airways, time over EPANET's", own / peer, at_most=5, detail=detail)
else:
    print(f"The real mine is skipped: there is no {DATA}.")

mine = grid(50_000)
pipes = mine.assign(To=[*mine["To"][:-1], "Fan"])
own, built, peer = race(mine, pipes, 2, heads={"Surface": 0, "Fan": -2000})
detail = f"{own:.2f} s; {peer / built:.2g} with the build"
report(f"{len(mine):,} airways, speed over EPANET's", peer / own, at_least=5, detail=detail)
script = "import ventres, benchmarks.mines as m; ventres.read_network(m.grid(50_000)).solve()"
report("... MB for the whole process", run_python("-c", script)[1] / 1e6, at_most=1000)
