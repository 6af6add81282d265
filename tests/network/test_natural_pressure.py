"""The natural ventilation pressure of a whole mine, against integrals of the gas law."""

import pytest
from scipy.integrate import quad

from ventres import Air, Airway, Branch, Junction, Network
from ventres.network.results import solve
from ventres.network.totals import totals_of

pytestmark = pytest.mark.usefixtures("quiet")
G, GAS, CP = 9.80665, 287.042, 1005.0


def two_shafts(depth, heat, suction=None, forcing=None):
    """Dry air, 100 kPa and 15 °C outside. The level workings warm the air by `heat` kelvin."""
    foot = 288.15 + G * depth / CP
    junctions = [Junction("Surface", elevation="0 m")]
    junctions += [
        Junction(name, elevation=f"{-depth} m", temperature=f"{warmth} K" if heat else None)
        for name, warmth in (("A", foot), ("B", foot + heat))
    ]
    branches = [
        Branch("Downcast", "Surface", "A", Airway(resistance="0.02 gaul"), fan=forcing),
        Branch("Workings", "A", "B", Airway(resistance="0.2 gaul")),
        Branch("Upcast", "B", "Surface", Airway(resistance="0.03 gaul"), fan=suction),
    ]
    outside = Air(pressure="100 kPa", temperature="15 degC")
    return Network(branches, junctions=junctions, surface_air=outside)


def quoted_pressure(mine):
    return totals_of(solve(mine._rows, mine._circuit)).natural_pressure


@pytest.mark.parametrize("fan", [{"suction": "2500 Pa"}, {"forcing": "4000 Pa"}])
def test_a_mine_that_gains_no_heat_has_none(fan):
    mine = two_shafts(1500, 0, **fan)
    assert quoted_pressure(mine) == pytest.approx(0, abs=0.01)
    # The terms that close the loop still include the fan's effect on the density.
    assert mine.solve().airways["Natural ventilation [Pa]"].sum() > 300


@pytest.mark.parametrize("fan", [{}, {"suction": "2000 Pa"}, {"forcing": "2000 Pa"}])
def test_heat_gives_the_same_pressure_whatever_the_fan_does(fan):
    def lighter_by(depth):
        outside = 288.15 + G * depth / CP
        pressure = 1e5 * (outside / 288.15) ** (CP / GAS)
        return pressure / GAS * (1 / outside - 1 / (outside + 10))

    expected = G * quad(lighter_by, 0, 1000)[0]
    assert quoted_pressure(two_shafts(1000, 10, **fan)) == pytest.approx(expected, rel=2e-3)
