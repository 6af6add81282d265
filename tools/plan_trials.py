"""Plans of random made-up mines, beside a separate search: python -m tools.plan_trials [MINES]

The separate search shares no code with ventres. It solves for loop flows, where ventres solves for
junction pressures. It has other variables, numerical gradients, and its own random starts.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.linalg import null_space
from scipy.optimize import minimize

import ventres

EFFICIENCY, STALL_MARGIN, SLOWEST, TIGHTEST = 0.7, 0.05, 0.25, 1000


class RandomMine:
    """Levels between an intake and a return, with crosscuts, a leak, a booster and a main fan."""

    def __init__(self, seed):
        random = self.random = np.random.default_rng(seed)
        levels, lines = int(random.integers(3, 7)), []

        def add(name, start, end, low, high):
            lines.append((name, start, end, np.exp(random.uniform(np.log(low), np.log(high)))))

        add("Main", "R0", "Surface", 0.005, 0.02)
        add("Booster", f"R{levels}", f"R{levels - 1}", 0.01, 0.05)
        add("Shaft", "Surface", "I0", 0.005, 0.02)
        add("Leak", "I0", "R0", 10, 50)
        for n in range(1, levels + 1):
            add(f"Ramp {n}", f"I{n - 1}", f"I{n}", 0.003, 0.05)
            add(f"Level {n}", f"I{n}", f"M{n}", 0.05, 0.8)
            add(f"Stope {n}", f"M{n}", f"R{n}", 0.05, 1.5)
            if n < levels:
                add(f"Raise {n}", f"R{n}", f"R{n - 1}", 0.003, 0.05)
                add(f"Crosscut {n}", f"M{n}", f"M{n + 1}", 0.5, 8)
        self.table = pd.DataFrame(lines, columns=["Airway", "From", "To", "Resistance [Ns2/m8]"])
        names, self.resistance = self.table["Airway"], self.table.iloc[:, 3].to_numpy()
        junctions = sorted({*self.table["From"], *self.table["To"]})
        incidence = [1.0 * (self.table["From"] == j) - (self.table["To"] == j) for j in junctions]
        self.loops = null_space(np.array(incidence))
        # a0, a1 and a2 of the main fan, which has a stall region, and of the booster.
        self.curves = np.array([[2400, 9, -0.07], [900, 0, -0.2]]) * random.uniform(
            0.8, 1.2, (2, 3)
        )
        stopes = names.str.startswith("Stope").to_numpy()
        chosen = names.str.startswith("Crosscut").to_numpy() & (random.random(len(names)) < 0.5)
        self.regulators = np.flatnonzero(stopes | chosen)
        natural = self.airflows(np.ones(2), np.zeros(self.regulators.size))
        self.minimum = np.where(
            stopes, np.abs(natural) * random.uniform(0.3, 0.95, len(names)), np.nan
        )

    @property
    def tables(self):
        rows = np.arange(len(self.table))
        more = {
            "Fan": self.table["Airway"].where(rows < 2),
            "Minimum airflow [m3/s]": self.minimum,
            "Adjustable": np.where((rows < 2) | np.isin(rows, self.regulators), "yes", "no"),
        }
        fans = pd.DataFrame(self.curves, columns=["a0 [Pa]", "a1 [Pa s/m3]", "a2 [Ns2/m8]"])
        return {"Airways": self.table.assign(**more), "Fans": fans.assign(Fan=["Main", "Booster"])}

    def pressures(self, speeds, airflows):
        (a0, a1, a2), q = self.curves.T, airflows[:2]
        return a0 * speeds**2 + a1 * speeds * q + a2 * q * np.abs(q)

    def airflows(self, speeds, added):
        """Newton's method on the loop flows."""
        resistance, loops = self.resistance.copy(), self.loops
        resistance[self.regulators] += added
        q = loops @ loops[0] * 100 / (loops[0] @ loops[0])
        for _ in range(200):
            loss, slope = resistance * q * np.abs(q), 2 * resistance * np.abs(q) + 1e-9
            loss[:2] -= self.pressures(speeds, q)
            rising = self.curves[:, 1] * speeds + 2 * self.curves[:, 2] * np.abs(q[:2])
            slope[:2] += np.maximum(-rising, 0)
            step = loops @ np.linalg.solve(loops.T * slope @ loops, -loops.T @ loss)
            q = q + step
            if np.abs(step).max() < 1e-8:
                break
        return q

    def judge(self, speeds, added):
        """The shaft power in kW, and the margins, none of which may be negative."""
        q, wanted = self.airflows(speeds, added), np.isfinite(self.minimum)
        pressures, peak = self.pressures(speeds, q), -self.curves[:, 1] / self.curves[:, 2] / 2
        clear = (q[:2] * (1 - STALL_MARGIN) - speeds * peak) / 100
        margins = np.r_[q[wanted] / self.minimum[wanted] - 1, clear, pressures / 1000]
        return pressures @ q[:2] / EFFICIENCY / 1000, margins

    def least_power(self, starts):
        """The best of some searches over the speeds and ln (1 + R / 0.1)."""
        count, seen, best = self.regulators.size, {}, np.inf

        def judged(x):
            if (key := x.tobytes()) not in seen:
                seen[key] = self.judge(x[:2], 0.1 * np.expm1(x[2:]))
            return seen[key]

        for _ in range(starts):
            found = minimize(
                lambda x: judged(x)[0] / 100,
                np.r_[self.random.uniform(0.6, 1, 2), self.random.uniform(0, 3, count)],
                method="SLSQP",
                bounds=[(SLOWEST, 1)] * 2 + [(0, np.log1p(TIGHTEST / 0.1))] * count,
                constraints={"type": "ineq", "fun": lambda x: judged(x)[1]},
                options={"maxiter": 200, "ftol": 1e-8, "eps": 1e-6},
            )
            power, margins = judged(found.x)
            best = min(best, power) if margins.min() > -1e-5 else best
        return best


def trial(seed, starts):
    """The plan's power over the separate search's, and its worst margin, by the separate solver."""
    mine = RandomMine(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ventres.VentresWarning)
        report = ventres.plan(mine.tables)
    if not report.complete:  # That is right only if the separate search finds no plan either.
        return np.inf if np.isfinite(mine.least_power(starts)) else np.nan, 0.0
    settings = report["Plan"]["After"].to_numpy()
    power, margins = mine.judge(settings[:2] / 100, settings[2:])
    return power / mine.least_power(starts), margins.min()


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 60
    ratios, margins = np.array([trial(seed, 5) for seed in range(count)]).T
    print(f"{count} mines. Neither search finds a plan in {np.isnan(ratios).sum()}.")
    print(f"Within 1 % of the separate search, or better: {(ratios < 1.01).sum()}")
    print(f"Ratio of powers: {np.nanmin(ratios):.5f} to {np.nanmax(ratios):.5f}")
    print(f"Worst margin: {margins.min():.1e}. Worst mine: seed {np.nanargmax(ratios)}")
