"""Quantities keep their units on the way in from pint-pandas, and through a pickle."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from tests.oracles import ROOT
from ventres import Q_, VentresError, calculate_airways
from ventres.inputs.arguments import si
from ventres.units.kinds import LENGTH, NUMBER, PRESSURE

METRES = [3.048, 30.48]  # 10 and 100 ft


@pytest.fixture
def feet():
    pytest.importorskip("pint_pandas")
    return pd.Series([10, 100], dtype="pint[ft]")


def test_a_plain_column_takes_the_unit_given():
    assert Q_(pd.Series([10, 100]), "ft").m_as("m") == pytest.approx(METRES)


def test_a_pint_pandas_column_keeps_its_own_unit(feet):
    for quantity in (Q_(feet), Q_(feet, "m"), Q_(feet.array, "mm")):
        assert (quantity + Q_(0, "m")).m_as("m") == pytest.approx(METRES)
    frame = pd.DataFrame({"a": feet, "b": feet.pint.to("inch")})
    assert Q_(frame, "m").m == pytest.approx(np.column_stack([METRES, METRES]))
    with pytest.raises(TypeError, match="Cannot convert"):
        Q_(feet, "Pa")


def test_a_pint_pandas_column_as_an_argument(feet):
    for value in (feet, feet.array, feet.to_frame()):
        assert si("length", value, LENGTH).ravel() == pytest.approx(METRES)
        for kind in (PRESSURE, NUMBER):
            with pytest.raises(VentresError, match="foot is not a unit of"):
                si("length", value, kind)


def test_a_pint_pandas_column_in_a_table(feet):
    others = {"Width [m]": 2, "Height [m]": 2, "k factor [kg/m3]": 0.01, "Airflow [m3/s]": 8}
    frame = pd.DataFrame({"Airway": ["A", "B"], "Length [m]": feet} | others)
    drops = calculate_airways(frame).table["Pressure drop [Pa]"].tolist()
    assert drops == pytest.approx([0.01 * 8 * length / 4**3 * 8**2 for length in METRES])


def test_quantities_and_units_unpickle_in_a_new_process():
    code = """
import pickle, sys
pressure, kilowatt, cfm = pickle.load(sys.stdin.buffer)
print(f"{pressure:~}, {kilowatt:~}, {(60 * cfm).m_as('ft**3/s'):g}")"""
    things = Q_("100 kPa"), Q_(1, "kW").units, Q_(1, "cfm").units
    run = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(things), cwd=ROOT, capture_output=True
    )
    assert run.stdout.decode("ascii").strip() == "100.0 kPa, kW, 1", run.stderr
