"""Independent answers and public data, for the tests, the benchmarks and the validation page."""

import os
import warnings
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("VENTRES_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
REAL_MINES = {"A_hongshagang_1": 151.295, "C_data_mine": 100, "E_jinchuan": 1006.8}  # m³/s


def lacks(module):
    """Whether to skip for want of an optional oracle. CI sets the variable, so that none skips."""
    return not os.environ.get("VENTRES_NEED_ORACLES") and find_spec(module) is None


def lacks_data():
    """Whether to skip for want of the public data. In CI nothing skips, so its absence fails."""
    return not os.environ.get("VENTRES_NEED_ORACLES") and not DATA.is_dir()


def real_mine(name):
    """A published mine as our tables, and its published flows.

    As in the source, all inlets are one junction and all outlets another, with the total fixed.
    """
    edges = pd.read_csv(DATA / "networks" / name / "topology.csv", encoding="utf-8-sig")
    published = pd.read_csv(DATA / "networks" / name / "solutions.csv", encoding="utf-8-sig")
    flows = published[published.method == "loop"].set_index("edge_id").q_m3_s[edges.edge_id]
    start, end, names = edges["from"], edges["to"], edges.edge_id.astype(str)
    airways = pd.DataFrame(
        {
            "Airway": names,
            "From": start.astype(str).where(start.isin(end), "Surface"),
            "To": end.astype(str).where(end.isin(start), "Outlets"),
            "Resistance [Ns2/m8]": edges.r_N_s2_m8 + edges.adjust_r,
            "Fan": names.where(edges.is_fan == 1),
        }
    )
    total = {"Airway": "Total", "From": "Outlets", "To": "Surface", "Resistance [Ns2/m8]": 0}
    total["Fixed airflow [m3/s]"] = REAL_MINES[name]
    fans = edges[edges.is_fan == 1][["edge_id", "a0_Pa", "a1_Pa_s_m3", "a2_Pa_s2_m6"]]
    fans.columns = ["Fan", "a0 [Pa]", "a1 [Pa s/m3]", "a2 [Ns2/m8]"]
    airways = pd.concat([airways, pd.DataFrame([total])], ignore_index=True)
    return {"Airways": airways, "Fans": fans}, flows.to_numpy()


@contextmanager
def epanet_model(starts, ends, resistances, heads, folder, supplies=None):
    """EPANET with square-law pipes, as (solve, flows). `heads` fixes some junctions' pressures.

    A pipe 1 m wide and a hair long loses a minor loss alone: K × 8 Q² / (π² g), in EPANET's own
    feet and seconds. One metre of head stands for one pascal.
    """
    from epanet import toolkit as en

    per_unit_k = 0.02517 / 0.3048**-4 * (1000 / 28.317) ** 2 * 0.3048
    project = en.createproject()
    en.init(project, str(Path(folder, "epanet.txt")), "", en.LPS, en.CM)
    nodes = dict.fromkeys([*starts, *ends])
    for name in sorted(nodes, key=lambda name: name in heads):
        index = en.addnode(project, name, en.RESERVOIR if name in heads else en.JUNCTION)
        if name in heads:
            en.setnodevalue(project, index, en.ELEVATION, heads[name])
        else:
            en.setnodevalue(project, index, en.BASEDEMAND, -1000 * (supplies or {}).get(name, 0))
    for number, (start, end, resistance) in enumerate(zip(starts, ends, resistances, strict=True)):
        index = en.addlink(project, str(number), en.PIPE, start, end)
        en.setpipedata(project, index, 1e-6, 1000, 1e-6, resistance / per_unit_k)
    en.setoption(project, en.ACCURACY, 1e-6)
    en.setoption(project, en.TRIALS, 200)

    def solve():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It warns of pressures below zero.
            en.openH(project)
            en.initH(project, 10)  # From its own first guess, with nothing saved.
            en.runH(project)
            en.closeH(project)

    def flows():
        return (
            np.array([en.getlinkvalue(project, i + 1, en.FLOW) for i in range(len(starts))]) / 1000
        )

    try:
        yield solve, flows
    finally:
        en.deleteproject(project)
