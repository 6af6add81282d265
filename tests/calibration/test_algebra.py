"""The sparse algebra, beside finite differences and the textbook's dense formulas."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.mines import grid
from ventres import read_network
from ventres.calibration.advice import advise
from ventres.calibration.fit import Fitter
from ventres.calibration.posterior import Posterior
from ventres.calibration.prior import Prior
from ventres.calibration.readings import Readings
from ventres.calibration.response import with_resistances


@pytest.fixture(scope="module")
def case():
    """A grid with two fans, a held flow and two linings; and its Jacobian by differences."""
    table = grid(24).drop(columns="Fan pressure [Pa]")
    table.loc[len(table) - 1, "Fan"], table.loc[5, "Fixed airflow [m3/s]"] = "Main", 9
    table.loc[5, "Fan pressure [Pa]"] = 40
    fans = pd.DataFrame({"Fan": ["Main"], "a0 [Pa]": 2500, "a2 [Ns2/m8]": -0.05})
    circuit = read_network({"Airways": table, "Fans": fans})._circuit
    count, random = len(table), np.random.default_rng(3)
    prior = Prior(
        random.uniform(0, 0.3, count),
        random.integers(0, 2, count),
        random.random(count),
        np.array([0.1, 0.2]),
        np.zeros(count),
        np.zeros(count, dtype=bool),
    ).with_fans(np.array([0.02, 0.01]))
    fitter = Fitter(with_resistances(circuit, circuit.airways.stated_resistance), prior)

    def at(x):
        return fitter.estimate(x, np.zeros(2), None)

    steps = 1e-3 * np.eye(count + 2)
    jacobian = np.array([(at(s).values - at(-s).values).ravel() / 2e-3 for s in steps]).T
    shares = prior.share[:, None] * (prior.lining[:, None] == [0, 1])
    covariance = np.diag(prior.own) + shares * prior.lining_variance @ shares.T
    estimate = at(np.zeros(count + 2))
    row, quantity = np.array([0, 7, 9, 9, 5, count - 1]), np.array([0, 0, 0, 1, 1, 2])
    deviation = np.array([1, 0.5, 0.7, 2, 3, 30])
    value = estimate.values[quantity, row] + deviation * random.normal(size=6)
    readings = Readings(row, quantity, value, deviation)
    posterior = Posterior(estimate, prior, readings, deviation**2)
    return posterior, readings, jacobian, jacobian[quantity * count + row], covariance


def conditioned(covariance, rows, variance):
    gain = covariance @ rows.T @ np.linalg.inv(rows @ covariance @ rows.T + np.diag(variance))
    return covariance - gain @ rows @ covariance


def test_the_jacobian_of_every_flow_drop_and_fan_pressure(case):
    posterior, _, jacobian, _, _ = case
    ours = posterior.response.rows(*np.divmod(np.arange(len(jacobian)), len(jacobian) // 3))
    assert ours == pytest.approx(jacobian, abs=2e-3, rel=1e-4)


def test_the_variances_after_the_readings(case):
    posterior, readings, jacobian, rows, prior = case
    after = conditioned(prior, rows, readings.deviation**2)
    assert posterior.of_resistances() == pytest.approx(after.diagonal(), rel=1e-3)
    flows_and_drops = np.diag(jacobian @ after @ jacobian.T)[: 2 * len(jacobian) // 3]
    assert posterior.of_flows_and_drops() == pytest.approx(flows_and_drops, rel=1e-3, abs=1e-6)
    group, weights = np.arange(len(after)) % 3, np.linspace(0.1, 1, len(after))
    sums = (group == np.arange(3)[:, None]) * weights
    expected = [np.diag(sums @ covariance @ sums.T) for covariance in (prior, after)]
    assert np.array(posterior.of_sums(group, weights)) == pytest.approx(
        np.array(expected), rel=1e-3
    )


def test_each_reading_left_out_in_turn(case):
    posterior, readings, _, rows, prior = case
    spread = rows @ prior @ rows.T + np.diag(readings.deviation**2)
    for index, (residual, deviation) in enumerate(zip(*posterior.left_out(), strict=True)):
        rest = np.arange(len(readings)) != index
        weights = np.linalg.solve(spread[np.ix_(rest, rest)], spread[rest, index])
        misfit = posterior.innovation
        assert residual == pytest.approx(misfit[index] - weights @ misfit[rest], rel=2e-3)
        left = spread[index, index] - weights @ spread[rest, index]
        assert deviation**2 == pytest.approx(left, rel=2e-3)


def test_the_advice_for_one_airway_is_the_best_of_all_and_gains_what_it_says(case):
    posterior, readings, jacobian, rows, prior = case
    count, wanted = len(jacobian) // 3, 12
    allowed = np.arange(2 * count) != wanted
    focus = np.arange(count) == wanted
    advice = advise(posterior, posterior.of_flows_and_drops(), np.ones_like, allowed, focus)
    after = conditioned(prior, rows, readings.deviation**2)

    def limit(covariance):
        return np.sqrt(jacobian[wanted] @ covariance @ jacobian[wanted])

    start = limit(after)
    for chosen, left in zip((advice.quantity * count + advice.row)[:3], advice.left, strict=False):
        options = {k: conditioned(after, jacobian[[k]], [1]) for k in np.flatnonzero(allowed)}
        assert limit(options[chosen]) == pytest.approx(min(map(limit, options.values())))
        after, allowed[chosen] = options[chosen], False
        assert left == pytest.approx(limit(after) / start, rel=2e-3)
