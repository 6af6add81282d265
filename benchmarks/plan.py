"""A plan, beside one plain solve of the same mine: python -m benchmarks.plan

The whole of `plan` is timed, from tables to tables: reading, search, check and Improve.
"""

import warnings

import numpy as np

import ventres
from benchmarks.measure import best_times, report
from tests.oracles import DATA, real_mine

warnings.simplefilter("ignore", ventres.VentresWarning)


def with_requirements(tables, regulators, seed=1):
    """The mine with its fans adjustable, and made-up minimums in 50 airways, some regulated.

    Its total airflow is left to the fans.
    """
    airways = tables["Airways"].drop(columns="Fixed airflow [m3/s]")
    airflow = ventres.solve_network(tables | {"Airways": airways}).table["Airflow [m3/s]"]
    random, has_fan = np.random.default_rng(seed), airways["Fan"].notna()
    rows = random.choice(np.flatnonzero((airflow > 5) & (airflow < 60) & ~has_fan), 50, False)
    airways.loc[rows, "Minimum airflow [m3/s]"] = airflow[rows] * random.uniform(0.5, 0.9, 50)
    airways["Adjustable"] = np.where(has_fan | airways.index.isin(rows[:regulators]), "yes", "no")
    return tables | {"Airways": airways}


def main():
    if not DATA.is_dir():
        raise SystemExit("This benchmark needs the public data: see docs/validation.md.")
    for regulators, what in ((0, "7 fans"), (50, "7 fans and 50 regulators")):
        tables = with_requirements(real_mine("E_jinchuan")[0], regulators)
        assert ventres.plan(tables).complete
        solve = ventres.read_network(tables).solve
        own, *solves = best_times(lambda t=tables: ventres.plan(t), *[solve] * 5, repeats=3)
        what = f"1,001 airways, 50 requirements, {what}: time over one solve's"
        detail = f"{own:.2f} s, and {min(solves) * 1e3:.1f} ms"
        if regulators:
            print(f"{what}: {own / min(solves):.0f} (no target) {detail}")
        else:
            report(what, own / min(solves), at_most=1000, detail=detail)


if __name__ == "__main__":
    main()
