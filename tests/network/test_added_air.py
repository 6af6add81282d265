"""A branch that is added takes the network's air. The flows are by hand."""

import pickle

import pandas as pd
import pytest

from ventres import Air, Airway, Branch, Network, VentresWarning, read_network

MINE = pd.DataFrame(
    [("Downcast", "Surface", "A", 0.1, -400, 1050), ("Upcast", "A", "Surface", 0.4, 400, None)],
    columns=["Airway", "From", "To", "R [Ns2/m8]", "Elevation change [m]", "Fan pressure [Pa]"],
)
LIKE_THE_UPCAST = Airway(resistance="0.4 gaul", elevation_change="400 m")
RAISE = Branch("Raise", "A", "Surface", LIKE_THE_UPCAST)
# With equal air the two share the flow: R = 0.1 + 0.4 / 4, and 1050 Pa = (1.05 / 1.2) R Q².
HALF = (1200 / 0.2) ** 0.5 / 2


def by_setting():
    return read_network(MINE, settings={"Density": "1.05 kg/m3"})


def by_column():
    return read_network(MINE.assign(**{"Density [kg/m3]": 1.05}))


def by_argument():
    plain = read_network(MINE)
    return Network(map(plain.branch, plain.names), air=Air(density="1.05 kg/m3"))


def by_pickle():
    return pickle.loads(pickle.dumps(by_setting()))


@pytest.mark.parametrize("mine", [by_setting, by_column, by_argument, by_pickle])
def test_a_new_raise_makes_no_natural_ventilation(mine):
    assert mine().with_added(RAISE).solve().airflow("Raise").m == pytest.approx(HALF)


def test_the_setting_wins_over_the_neighbours_and_a_branchs_own_air_over_both():
    table = MINE.assign(**{"Density [kg/m3]": [None, 1.0]})
    mine = read_network(table, settings={"Density": "1.05 kg/m3"})
    own = Branch("Own", "A", "Surface", LIKE_THE_UPCAST, air=Air(density="0.98 kg/m3"))
    added = mine.with_added(RAISE, own)
    assert [added.branch(name).air.density.m for name in ("Raise", "Own")] == [1.05, 0.98]


def test_among_differing_densities_it_takes_the_mean_with_a_warning():
    mine = read_network(MINE.assign(**{"Density [kg/m3]": [1.1, 1.0]}))
    with pytest.warns(VentresWarning, match="Raise.*1.050"):
        assert mine.with_added(RAISE).branch("Raise").air.density.m == pytest.approx(1.05)


@pytest.mark.parametrize("mine", [by_setting, by_column, by_argument, by_pickle])
def test_a_branch_whose_air_is_removed_takes_the_networks(mine):
    warm = mine().with_changed("Upcast", air=Air(density="0.9 kg/m3"))
    flow = warm.with_changed("Upcast", air=None).solve().airflow("Upcast")
    assert flow.m == pytest.approx((1200 / 0.5) ** 0.5)
