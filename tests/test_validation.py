"""The figures of docs/validation.md, held to what is printed, claimed or measured."""

import numpy as np
import pytest

from tests.oracles import lacks
from tools import validation


@pytest.mark.parametrize("example", validation.printed_examples(), ids=lambda e: ascii(e.what))
def test_printed_examples(example):
    assert example.ours == pytest.approx(example.printed, abs=example.tolerance, rel=0)


@pytest.mark.parametrize(
    ("law", "least", "worst"),
    [
        ("gregory-mcenery-20", 4000, "3.36"),
        ("gregory-mcenery-26", 4000, "2.14"),
        ("gregory-mcenery", 4000, "1.36"),
        ("gregory-mcenery-21", 4000, "3.22"),
        ("haaland", 4000, "1.42"),
        ("achour-amara", 4000, "0.246"),
        ("achour-amara", 2300, "0.335"),
        ("achour-amara-2", 4000, "0.033"),
        ("achour-amara-2", 2300, "0.047"),
        ("zigrang-sylvester", 4000, "0.114"),
        ("swamee-jain", 4000, "3.36"),
        ("churchill", 4000, "3.15"),
        ("colebrook-1.74", 4000, "0.15"),
    ],
)
def test_worst_errors_match_an_independent_computation(law, least, worst):
    found = np.abs(validation.law_errors(law, least)).max()
    assert f"{found:.{len(worst) - 2}f}" == worst


def test_gregory_and_mcenerys_smooth_law_is_low_throughout():
    errors = validation.law_errors("gregory-mcenery-6")
    assert (round(errors.min(), 1), round(errors.max(), 1)) == (-3.1, -1.6)


def test_colebrook_against_measurements(data):
    found = [(round(d.min(), 1), round(d.max(), 1)) for d in validation.measurements().values()]
    rough, rest, *smooth = found  # The bounds were worked out independently, with the data.
    assert [rough, *smooth] == [(-2.5, 4.9), (-4.1, 0), (-3.6, 4.8), (-3.4, 5.7)]
    assert round(rest[1]) == 36


@pytest.mark.skipif(lacks("psychrolib"), reason='PsychroLib is absent: pip install ".[psychrolib]"')
def test_moist_air_against_psychrolib_and_coolprop():
    by_humidity, by_wet_bulb, real_gas, viscosity = validation.moist_air().values()
    assert max(by_humidity, by_wet_bulb) < 0.05
    assert real_gas < 0.25  # Air at -40 °C and 150 kPa is 0.2 % denser than an ideal gas.
    assert viscosity < 2.1


def test_lahiouel_and_haddads_conclusion_holds():
    """Of their formulas, Hazen-Williams keeps with Darcy-Weisbach, and Manning does not."""
    for losses in validation.water_lines().values():
        assert losses["Hazen-Williams"] == pytest.approx(losses["Darcy-Weisbach"], rel=0.12)
        assert losses["Manning"] > 1.5 * losses["Darcy-Weisbach"]
