"""Simulated surveys of real mines, and how well calibration recovers the mine from them.

The published resistances are the truth. The model's are each out by e^N(0, 0.5), and one in fifty
by ten times more, either way. Flows are read with σ = 2.5 %, and drops with σ = 0.5 % and 0.5 Pa.
"""

import warnings
from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd

import ventres
from tests.oracles import real_mine

R, Q, P = "Resistance [Ns2/m8]", "Airflow [m3/s]", "Pressure drop [Pa]"
ADVISED = 20


class Simulation:
    """One wrong model of a mine, given as tables. An airway with a fixed flow is never read."""

    def __init__(self, tables, seed):
        self.random, airways = np.random.default_rng(seed), tables["Airways"]
        self.truth = quietly(ventres.solve_network, tables).table
        self.flow = self.truth[Q].to_numpy()
        self.free = airways.reindex(columns=["Fixed airflow [m3/s]"]).isna().to_numpy()[:, 0]
        count = len(airways)
        doors = self.random.choice([-1, 1], count) * (self.random.random(count) < 0.02)
        errors = np.exp(self.random.normal(0, 0.5, count)) * 10.0**doors
        self.model = tables | {"Airways": airways.assign(**{R: airways[R] * errors})}
        self.readable = np.flatnonzero((np.abs(self.flow) > 2) & self.free)

    def some(self, count):
        return self.random.choice(self.readable, min(count, self.readable.size), replace=False)

    def survey(self, flows, drops=()):
        """Legs with a flow in each of these airways, and a drop in each of those."""
        legs, noise = pd.DataFrame({"Leg": self.truth["Airway"]}), self.random.standard_normal
        legs[Q] = (self.truth[Q] * (1 + 0.025 * noise(len(legs)))).iloc[list(flows)]
        drop = self.truth[P] * (1 + 0.005 * noise(len(legs))) + 0.5 * noise(len(legs))
        legs[P] = drop.iloc[list(drops)]
        return legs.dropna(subset=[Q, P], how="all")

    def fit(self, survey=None):
        return quietly(ventres.calibrate, self.model, survey)

    def error(self, flows, among):
        """Σ|ΔQ| / Σ|Q|."""
        return np.abs(flows - self.flow)[among].sum() / np.abs(self.flow)[among].sum()


def quietly(function, *arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ventres.VentresWarning)
        return function(*arguments)


@dataclass(frozen=True)
class Scores:
    """The first three are of the airways not measured, and the last three of all airways."""

    before: float
    after: float
    within_limits: float
    blunder_rank: float
    advised: float
    largest: float
    random: float


def _trial(tables, seed):
    mine = Simulation(tables, seed)
    flows = mine.some(mine.flow.size // 5)
    survey = mine.survey(flows, flows[: flows.size // 4])
    fitted, unread = mine.fit(survey).table, mine.free.copy()
    unread[flows] = False
    within = np.abs(fitted[Q] - mine.flow) <= fitted["Airflow uncertainty [m3/s]"] + 1e-6

    wrong = mine.random.choice(flows)
    survey.loc[wrong, Q] *= 1.6
    ranked = mine.fit(survey)["Readings"]
    is_it = (ranked["Airway"] == survey.loc[wrong, "Leg"]) & (ranked["Quantity"] == "Airflow")

    plan = mine.fit()
    advised = plan["Measure next"][:ADVISED]
    rows = pd.Index(mine.truth["Airway"]).get_indexer(advised["Airway"])
    is_flow = (advised["Quantity"] == "Airflow").to_numpy()
    by_size = np.argsort(-np.abs(plan.table[Q].to_numpy()) * mine.free)[:ADVISED]
    few = [(rows[is_flow], rows[~is_flow]), (by_size,), (mine.some(ADVISED),)]
    return Scores(
        mine.error(plan.table[Q], unread),
        mine.error(fitted[Q], unread),
        within[unread].mean(),
        1 + is_it.to_numpy().argmax(),
        *(mine.error(mine.fit(mine.survey(*read)).table[Q], mine.free) for read in few),
    )


def trials(name, seeds):
    """The scores on a published mine: a row for each seed."""
    tables = real_mine(name)[0]
    rows = [astuple(_trial(tables, seed)) for seed in seeds]
    return pd.DataFrame(rows, columns=list(Scores.__annotations__))


if __name__ == "__main__":
    for mine in ("C_data_mine", "E_jinchuan"):
        scores = trials(mine, range(1000, 1030))
        print(mine, scores.mean().round(4), sorted(scores["blunder_rank"].tolist()), sep="\n")
