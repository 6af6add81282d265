"""Simulated surveys of mines that are badly unlike their models: python -m tools.hard_simulation

The model's resistances are each out by e^N(0, 1.2). The mine has falls of ground and sealed roads,
the model lacks one airway, and the survey has typing slips. The survey is otherwise that of
`tools.simulation`.
"""

import numpy as np
import pandas as pd

import ventres
from tests.oracles import real_mine
from tools.simulation import Q, R, Simulation, quietly

MODEL_ERROR = 1.2  # σ of ln R
FALLS, SEALS, SLIPS = 0.01, 0.005, 0.02  # Of the airways, the airways, and the airflows read.
SEAL = 1000.0  # Ns²/m⁸. A fall adds from 0.1 to 10.
SLIP_FACTORS = (10, 0.1, 1.6, -1)


def _share(part, count, least):
    return max(round(part * count), least)


def hard_case(tables, seed):
    """The changed mine, its wrong model, its survey, and the legs with a slip."""
    published, random = Simulation(tables, seed), np.random.default_rng([seed, 1])
    airways, count = tables["Airways"], len(tables["Airways"])
    degree = pd.concat([airways["From"], airways["To"]]).value_counts()
    at_branches = (airways["From"].map(degree) > 2) & (airways["To"].map(degree) > 2)
    plain = [row for row in published.readable if pd.isna(airways["Fan"][row])]
    missing = random.choice([row for row in plain if at_branches[row]])
    falls, seals = _share(FALLS, count, 2), _share(SEALS, count, 1)
    # No road that carries a tenth of the mine's air is blocked without anyone knowing.
    minor = [r for r in plain if abs(published.flow[r]) < published.flow.max() / 10]
    blocked = random.choice([row for row in minor if row != missing], falls + seals, replace=False)
    added = np.zeros(count)
    added[blocked] = np.r_[10 ** random.uniform(-1, 1, falls), np.full(seals, SEAL)]

    mine = Simulation(tables | {"Airways": airways.assign(**{R: airways[R] + added})}, seed)
    wrong = airways[R] * np.exp(random.normal(0, MODEL_ERROR, count))
    mine.model = tables | {"Airways": airways.assign(**{R: wrong}).drop(index=missing)}
    mine.readable = mine.readable[mine.readable != missing]
    flows = mine.some(count // 5)
    survey = mine.survey(flows, flows[: flows.size // 4])
    slips = random.choice(flows, _share(SLIPS, flows.size, 2), replace=False)
    survey.loc[slips, Q] *= random.choice(SLIP_FACTORS, slips.size)
    return mine, survey, slips


def _trial(tables, seed):
    """The first three scores are of the airways whose airflow was not read."""
    mine, survey, slips = hard_case(tables, seed)
    report = quietly(ventres.calibrate, mine.model, survey)
    fitted = report.table.set_index(mine.model["Airways"].index)
    unread = fitted.index[mine.free[fitted.index] & ~fitted.index.isin(survey.index)]
    true, fitted = mine.flow[unread], fitted.loc[unread]
    miss, width = np.abs(fitted[Q] - true), fitted["Airflow uncertainty [m3/s]"]
    readings = report["Readings"]
    is_slip = readings["Airway"].isin(survey.loc[slips, "Leg"]) & (
        readings["Quantity"] == "Airflow"
    )
    left_out = readings["Fitted"] == "no"
    return {
        "before": np.abs(fitted["Former airflow [m3/s]"] - true).sum() / np.abs(true).sum(),
        "after": miss.sum() / np.abs(true).sum(),
        "covered": (miss <= width + 1e-6).mean(),
        "half-width": width.sum() / np.abs(true).sum(),
        "slips left out": left_out[is_slip].mean(),
        "others left out": left_out[~is_slip].mean(),
    }


def trials(name, seeds):
    """The scores on a published mine: a row for each seed."""
    tables = real_mine(name)[0]
    return pd.DataFrame([_trial(tables, seed) for seed in seeds])


if __name__ == "__main__":
    for name in ("C_data_mine", "E_jinchuan"):
        print(name, trials(name, range(2000, 2030)).mean().round(3), sep="\n")
