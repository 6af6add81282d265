"""Tapers and profiles in Python, against scipy's quadrature and shoelace sums by hand."""

import math
import pickle

import numpy as np
import pytest
from scipy.integrate import quad

from ventres import (
    Q_,
    Air,
    Airway,
    Arch,
    Branch,
    Circle,
    Duct,
    Ellipse,
    MeasuredSection,
    Network,
    Polygon,
    Profiles,
    Rectangle,
    Taper,
    Trapezoid,
    VentresError,
    VentresWarning,
    read_network,
)
from ventres.planning import size_airway

K = "0.012 kg/m3"
CONE = Taper(Circle("3 m"), Circle("1.5 m"))
WIDE, NARROW = MeasuredSection("20 m2", "18 m"), MeasuredSection("12 m2", "14 m")
PINCHED = Profiles({"0 m": WIDE, "50 m": NARROW, "100 m": WIDE})


def m(value):
    return Q_(value, "m")


def polygon(*points):
    return Polygon(*(m(np.array(values, dtype=float)) for values in zip(*points, strict=True)))


@pytest.mark.parametrize(("count", "blocked"), [(1, 0), (3, 1.2)])
@pytest.mark.parametrize(
    "at",
    [
        lambda x: Circle(m(3 - 1.5 * x)),
        lambda x: Rectangle(m(3 + 3 * x), m(4 - 2 * x)),
        lambda x: Arch(m(5 - x), m(5 - 2 * x)),
        lambda x: Arch(m(5 - x), m(4), m(0.2 * (5 - x))),
        lambda x: Trapezoid(m(4 + 2 * x), m(3), m(3 + 1.5 * x)),
        lambda x: Ellipse(m(5 - 2 * x), m(3)),
        lambda x: MeasuredSection(m(4 - x) ** 2, m(4.4 * (4 - x))),
    ],
)
def test_a_taper_is_the_integral_of_its_uniform_sections(at, count, blocked):
    total = quad(lambda x: at(x).perimeter.m / (at(x).area.m - blocked) ** 3, 0, 1)[0]
    contents = {"parallel_airways": count, "obstructed_area": Q_(blocked, "m**2")}
    airway = Airway(Taper(at(0), at(1)), length="60 m", k=K, **contents)
    assert airway.flow().resistance.m == pytest.approx(0.012 * 60 * total / count**2, rel=1e-8)


@pytest.mark.parametrize("roughness", ["0.1 mm", "5 mm", "100 mm"])
def test_a_rough_cone_is_close_to_the_integral_of_the_law(roughness):
    def drop(section):
        return Airway(section, length="60 m", roughness=roughness).flow("30 m3/s").pressure_drop.m

    exact = quad(lambda x: drop(Circle(m(3 - 1.5 * x))), 0, 1)[0]
    assert drop(CONE) == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("air", [{"density": "1.2 kg/m3"}, {"temperature": "17.16 degC"}])
def test_the_end_pressure_of_a_cone_follows_bernoulli(air):
    flow = Airway(CONE, length="60 m", k=K).flow("30 m3/s", Air(pressure="100 kPa", **air))
    start, end = (30 / (math.pi * d**2 / 4) for d in (3, 1.5))
    fall = flow.pressure_drop.m + 0.6 * (end**2 - start**2)
    assert 1e5 - flow.end_pressure.m == pytest.approx(fall, rel=3e-3)
    assert "equivalent section" in str(flow.explain())


def test_a_polygon_by_hand_either_way_round_and_far_from_the_origin():
    ell = [(0, 0), (4, 0), (4, 2), (2, 2), (2, 3), (0, 3), (0, 1)]
    for points in (ell, ell[::-1], [*ell, ell[0]], [(x + 3e7, y + 900) for x, y in ell]):
        section = polygon(*points)
        assert (section.area.m, section.perimeter.m) == pytest.approx((10, 14))


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (4, 0), (0, 3), (5, 3)],
        [(0, 0), (4, 0), (2, 1), (0, 3), (5, 3), (2, 1)],
        [(0, 0), (4, 0), (0, 0)],
        [(0, 0), (1, 1), (2, 2)],
        [(0, 0), (4, 0), (4, 3)] * 2,
    ],
)
def test_an_outline_with_no_clear_area_is_refused(points):
    with pytest.raises(VentresError):
        polygon(*points)


@pytest.mark.parametrize(
    ("chainages", "narrow"), [((10, 30, 90), 40), ((1200, 1220, 1300), 50), ((0, 90, 101), 50.5)]
)
def test_each_profile_is_used_for_the_length_nearest_to_it(chainages, narrow):
    section = Profiles(zip(map(m, chainages), (WIDE, NARROW, WIDE), strict=True))
    by_hand = 0.012 * (narrow * 14 / 12**3 + (100 - narrow) * 18 / 20**3)
    assert Airway(section, length="100 m", k=K).flow().resistance.m == pytest.approx(by_hand)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Airway(PINCHED, length="80 m", k=K),
        lambda: Airway(PINCHED, length="100 m", k=K, obstructed_area="12.5 m2"),
        lambda: Taper(Circle("3 m"), Rectangle("3 m", "3 m")),
        lambda: Taper(Rectangle("4 m", "3 m"), Ellipse("3 m", "3 m")),
        lambda: Taper(CONE, CONE),
        lambda: Profiles({}),
        lambda: Profiles([WIDE, NARROW]),
        lambda: Duct(CONE, length="60 m", k=K),
        lambda: size_airway(Airway(CONE, length="60 m", k=K), "30 m3/s", max_velocity="5 m/s"),
    ],
)
def test_what_cannot_be_calculated_is_refused(make):
    with pytest.raises(VentresError):
        make()


def mine():
    return Network(
        [
            Branch("Cone", "Surface", "A", Airway(CONE, length="60 m", k=K), fan="200 Pa"),
            Branch("Drive", "A", "Surface", Airway(PINCHED, length="100 m", k=K)),
        ]
    )


def cone_resistance():
    return 0.012 * 64 / math.pi**2 * 60 * (1.5**-4 - 3**-4) / (4 * 1.5)


def airflow(network):
    return network.solve().airflow("Drive").m


def test_a_network_keeps_its_sections_when_saved_or_rebuilt(tmp_path):
    network = mine()
    network.save(tmp_path / "mine.xlsx")
    rebuilt = Network([network.branch(name) for name in network.names])
    copies = read_network(tmp_path / "mine.xlsx"), pickle.loads(pickle.dumps(network)), rebuilt
    whole = cone_resistance() + 0.012 * 50 * (14 / 12**3 + 18 / 20**3)
    for one in (network, *copies):
        assert airflow(one) == pytest.approx(math.sqrt(200 / whole))


def test_a_new_size_replaces_a_taper_or_profiles():
    with pytest.warns(VentresWarning):
        changed = mine().with_changed("Drive", width="5 m", height="4 m")
    drive = 0.012 * 100 * 18 / 20**3
    assert airflow(changed) == pytest.approx(math.sqrt(200 / (cone_resistance() + drive)))
    with pytest.warns(VentresWarning):
        changed = changed.with_changed("Cone", area=Q_(4 * math.pi, "m**2"))
    cone = 0.012 * 60 * 4 * math.pi / (4 * math.pi) ** 3
    assert airflow(changed) == pytest.approx(math.sqrt(200 / (cone + drive)))
