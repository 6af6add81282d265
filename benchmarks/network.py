"""Solving a network, beside EPANET on the same graph: python -m benchmarks.network

Each is timed from a built model to its flows, with no start from an earlier solution. A what-if
is one change to a solved network, its solve, and the reading of one flow.
"""

import tempfile
import warnings

import numpy as np

import ventres
from benchmarks.measure import best_times, report, run_python
from benchmarks.mines import deepened, grid
from tests.oracles import DATA, REAL_MINES, epanet_model, real_mine

warnings.simplefilter("ignore", ventres.VentresWarning)


def race(network, pipes, repeats, *others, **boundary):
    """Seconds for our solve, for EPANET's, and for each of the other functions."""
    columns = [pipes[name].tolist() for name in ("From", "To", "Resistance [Ns2/m8]")]
    with (
        tempfile.TemporaryDirectory() as folder,
        epanet_model(*columns, folder=folder, **boundary) as (solve, flows),
    ):
        times = best_times(network.solve, solve, *others, repeats=repeats)
        ours = network.solve().airways["Airflow [m3/s]"][: len(pipes)]
        np.testing.assert_allclose(ours, flows(), atol=0.01)
    return times


def what_ifs(network, change):
    """A function that changes another airway each time. Its times are averaged, not the best."""
    names = np.random.default_rng(1).choice(network.names[:-1], 20).tolist()

    def run():
        for name in names:
            change(name).solve().airflow(name)

    return run, len(names)


if DATA.is_dir():
    mine = real_mine("E_jinchuan")[0]["Airways"].drop(columns="Fan")
    network = ventres.read_network(mine)
    deep = ventres.read_network(deepened(mine), settings={"Surface pressure": "88 kPa"})
    door = ventres.Airway(resistance="2 Ns2/m8")
    changes = {
        "a resistance": lambda name: network.with_changed(name, resistance="2 Ns2/m8"),
        "an airway": lambda name: network.with_changed(name, airway=door),
        "a closure": network.with_closed,
    }
    runs = [what_ifs(network, change) for change in changes.values()]
    boundary = {"heads": {"Surface": 0}, "supplies": {"Outlets": -REAL_MINES["E_jinchuan"]}}
    own, peer, real, *times = race(
        network, mine[:-1], 15, deep.solve, *(run for run, _ in runs), **boundary
    )
    report("1,001 airways, time over EPANET's", own / peer, at_most=5, detail=f"{own * 1e3:.1f} ms")
    for what, (_, count), time in zip(changes, runs, times, strict=True):
        report(f"... a what-if of {what}", time / count / peer, at_most=2.5)
    report("... compressible, time over the plain solve's", real / own, at_most=5)
else:
    print(f"The real mine is skipped: there is no {DATA}.")

mine = grid(50_000)
pipes = mine.assign(To=[*mine["To"][:-1], "Fan"])
own, peer = race(ventres.read_network(mine), pipes, 2, heads={"Surface": 0, "Fan": -2000})
report(f"{len(mine):,} airways, speed over EPANET's", peer / own, at_least=5, detail=f"{own:.2f} s")
script = "import ventres, benchmarks.mines as m; ventres.read_network(m.grid(50_000)).solve()"
report("... MB for the whole process", run_python("-c", script)[1] / 1e6, at_most=1000)
