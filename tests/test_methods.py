"""The public modules of the publications' methods, against fluids and against derivations."""

import math

import fluids
import numpy as np
import pytest
from scipy.integrate import quad

from ventres import Q_, VentresError, VentresWarning, fittings, friction, friction_factor, water
from ventres import hydraulics as h

G = 9.80665
RE, ROUGHNESS = (
    grid.ravel() for grid in np.meshgrid(np.geomspace(5e3, 1e8, 12), [1e-6, 1e-3, 0.05])
)


@pytest.mark.parametrize(
    ("law", "peer", "tolerance"),
    [
        ("colebrook", fluids.Clamond, 1e-13),
        ("haaland", fluids.Haaland, 1e-13),
        ("churchill", fluids.Churchill_1977, 1e-13),
        ("zigrang-sylvester", fluids.Zigrang_Sylvester_2, 1e-13),
        ("swamee-jain", fluids.Swamee_Jain_1976, 1e-5),  # fluids has (6.97/Re)^0.9 for 5.74/Re^0.9.
    ],
)
def test_laws_against_fluids(law, peer, tolerance):
    expected = [peer(*point) / 4 for point in zip(RE, ROUGHNESS, strict=True)]
    assert friction_factor(RE, ROUGHNESS, law) == pytest.approx(expected, rel=tolerance, abs=0)


def test_laws_satisfy_their_printed_equations():
    re = 5e4
    f = friction_factor(re, law="nikuradse-smooth")
    assert f**-0.5 == pytest.approx(4 * math.log10(re * f**0.5) - 0.4, rel=1e-13)
    root = (4 * friction_factor(re, 0.01, "colebrook-1.74")) ** 0.5
    assert 1 / root == pytest.approx(1.74 - 2 * math.log10(0.02 + 18.7 / (re * root)), rel=1e-13)
    assert friction_factor(1e4, law="blasius") == pytest.approx(0.00791)
    assert friction_factor(1e5, law="smooth-power") == pytest.approx(0.0046)
    assert 4 * friction_factor(69_000, law="gregory-mcenery-22") == pytest.approx(1 / 7.2**2)
    assert friction_factor(800, 0.01, "laminar") == friction_factor(800, 0.01) == 0.02


def test_a_scalar_gives_a_float_and_arrays_broadcast():
    assert type(friction_factor(1e5, 0.001)) is float
    assert friction_factor([[1e5], [1e6]], [0, 0.01, 0.2]).shape == (2, 3)
    assert friction_factor([], 0.01).shape == (0,)


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ((1e6, 0, "blasius"), "outside its range"),
        ((1e4, 0.01, "blasius"), "smooth walls"),
        ((1e6, 0.1, "haaland"), "e/d up to 0.05"),
        ((1e4, 1e-4, "von-karman-rough"), "fully rough"),
        ((1e4, 0, "laminar"), "outside its range"),
        ((3000, 0.01), "transitional"),
    ],
)
def test_doubtful_use_warns_at_the_callers_line(point, words):
    with pytest.warns(VentresWarning, match=words) as caught:
        friction_factor(*point)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ((0, 0.01), "reynolds"),
        ((math.nan, 0.01), "finite"),
        ((1e5, -0.1), "relative_roughness"),
        ((0.001, 2e6), "half the diameter"),
        ((1e5, 0.01, "moody"), "colebrook.*achour-amara"),
        ((1e5, 0, "colebrook-rough"), "above zero"),
        ((1e5, "5 mm"), "plain number"),
        (([1e5, 1e6], [0, 0, 0]), "broadcast"),
    ],
)
def test_impossible_points_raise(point, words):
    with pytest.raises(VentresError, match=words):
        friction_factor(*point)


def test_equivalent_roughness_inverts_colebrook():
    measured = [fluids.Clamond(*point) for point in zip(RE, ROUGHNESS, strict=True)]
    found = friction.equivalent_roughness("2 m", darcy_weisbach_lambda=measured, reynolds=RE)
    assert found.m == pytest.approx(2 * ROUGHNESS, rel=1e-6)
    assert friction.equivalent_roughness("1 m", k="0.025 kg/m3").m == pytest.approx(0.22, abs=0.005)
    with pytest.raises(VentresError, match="smooth"):
        friction.equivalent_roughness("1 m", chezy_darcy_f=0.002, reynolds=1e4)
    with pytest.raises(VentresError, match="Give one"):
        friction.equivalent_roughness("1 m")


def test_shear_velocity_by_its_printed_equation():
    ratio = -1 / (4 * 2**0.5 * np.log10(ROUGHNESS / 3.7 + 5.45 / RE**0.9))
    assert friction.shear_velocity("10 m/s", RE, ROUGHNESS).m == pytest.approx(10 * ratio)


def test_the_two_roughness_heights_add_up_to_colebrook():
    """Gregory and McEnery's eqs. 2 and 7. Their C is within 1 % of Colebrook's own."""
    layer = friction.wall_layer(1e5, "1 m", Q_([0, 2, 50], "mm"))
    heights = (layer.wall_roughness_height + layer.sublayer_roughness_height).m
    exact = np.array([fluids.Clamond(1e5, relative) for relative in (0, 0.002, 0.05)])
    assert 2 * np.log10(0.113 / heights) == pytest.approx(exact**-0.5, rel=0.004)
    assert layer.sublayer_depth.m == pytest.approx(32.8 / (1e5 * exact**0.5))
    assert layer.regime.tolist() == ["smooth", "transitional", "rough"]


@pytest.mark.parametrize(
    ("result", "by_hand"),
    [
        (h.mass_flow("100 m3/s", "1.2 kg/m3"), 120),
        (h.volume_flow("120 kg/s", "1.2 kg/m3"), 100),
        (h.absolute_pressure("-2 kPa", "100 kPa"), 98e3),
        (h.equivalent_head("100 mm", "800 kg/m3", "1000 kg/m3"), 0.08),
        (h.manometer_pressure("0.1 m", "13600 kg/m3", "1000 kg/m3"), 1260 * G),
        (
            h.manometer_pressure(
                "0.1 m", "13600 kg/m3", "1000 kg/m3",
                outside_density="1 kg/m3", connection_height="0.5 m",
            ),
            (1260 - 499.5) * G,
        ),
        (h.velocity_pressure("10 m/s", "1.2 kg/m3"), 60),
        (h.total_pressure("-100 Pa", "10 m/s", "1.2 kg/m3"), -40),
        (h.static_pressure("-40 Pa", "10 m/s", "1.2 kg/m3"), -100),
        (h.pitot_velocity("60 Pa", "1.2 kg/m3"), 10),
        (
            h.bernoulli_pressure(
                start_pressure="100 kPa", start_velocity="4 m/s", end_velocity="10 m/s",
                elevation_change="-10 m", pressure_drop="30 Pa", density="1.2 kg/m3",
            ),
            1e5 - 0.6 * 84 + 12 * G - 30,
        ),
        (h.wall_shear_stress(0.005, "10 m/s", "1.2 kg/m3"), 0.3),
        (h.chezy_coefficient(0.02), (100 * G) ** 0.5),
        (h.chezy_velocity(0.02, "1 m", 0.0004), 0.2 * G**0.5),
        (water.local_head_loss("1 m3/s", "1 m", shock_factor=0.7), 8 * 0.7 / (np.pi**2 * G)),
        (fittings.equivalent_length(1, "4 m", 0.02), 50),
    ],
)  # fmt: skip
def test_hydraulics_by_hand(result, by_hand):
    assert result.m == pytest.approx(by_hand, rel=1e-12)


def test_the_laminar_profile_integrates_to_poiseuilles_flow():
    pipe = ("100 Pa", "2 cm", "10 m", "1e-3 Pa s")
    ring = quad(lambda r: 2 * np.pi * r * h.laminar_velocity(Q_(r, "m"), *pipe).m, 0, 0.01)[0]
    assert ring == pytest.approx(h.poiseuille_flow(*pipe).m)
    assert h.laminar_velocity("0 m", *pipe).m == pytest.approx(100 * 0.01**2 / (4e-3 * 10))


def test_water_formulas_by_their_printed_equations():
    line, q, d = ("30 L/s", "150 mm", "100 m"), 0.03, 0.15
    mannings = 100 * (0.0095 * q / (np.pi * d**2 / 4)) ** 2 / (d / 4) ** (4 / 3)  # His own form.
    assert water.manning(*line, n=0.0095).m == pytest.approx(mannings, rel=5e-4)
    assert water.strickler(*line, k=95).m == pytest.approx(1029 * q**2 / (95**2 * d ** (16 / 3)))
    assert water.hazen_williams(*line, c=140).m == pytest.approx(
        1068 * (q / 140) ** 1.852 / d**4.87
    )
    assert water.scobey(*line, c=37).m == pytest.approx(158 * q**1.887 / (37**1.886 * d**4.87))
    reverse = water.calmon_lechapt("-30 L/s", *line[1:], a=1.01e-3, n=1.84, m=4.88)
    assert reverse.m == pytest.approx(-0.101 * q**1.84 / d**4.88)
    assert water.darcy_weisbach("0 L/s", *line[1:], roughness="1 mm").m == 0


def test_water_formulas_refuse_the_misprint_and_doubt_laminar_flow():
    with pytest.raises(VentresError, match="k: no pipe"):
        water.strickler("1 L/s", "25 mm", "1 m", k=0.95)
    with pytest.warns(VentresWarning, match="turbulent water"):
        water.hazen_williams("1 L/min", "25 mm", "1 m", c=140)
    with pytest.raises(VentresError, match="temperature"):
        h.water_viscosity("15 K")


def test_fittings():
    assert fittings.expansion("5 m2", "20 m2") == pytest.approx(fluids.diffuser_sharp(1, 2))
    bend = ("45 deg", "6 m", "4 m", "1 m")  # m is 1.5, and a is 0.25.
    assert fittings.rounded_bend(*bend) == pytest.approx(0.25 / 4 / (2.25 * 0.5))
    assert fittings.square_bend(*bend) == pytest.approx(0.6 / 4 / (1.5 * 0.5))
    assert fittings.shock_factor("rounded bend (45, 1.5, 0.25)") == fittings.rounded_bend(*bend)
    assert fittings.shock_factor("Entry, 2 sharp bends + exit x 2; contraction (0,5)") == 4.25


@pytest.mark.parametrize(
    ("text", "words"),
    [("sharp bnd", 'mean "sharp bend"'), ("expansion", "area ratio"), ("expansion (2)", "0 to 1")],
)
def test_a_fitting_is_never_guessed(text, words):
    with pytest.raises(VentresError, match=words):
        fittings.shock_factor(text)
