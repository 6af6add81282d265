import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ellipe

from ventres.physics import achour_amara, colebrook, flow, geometry, laws


def test_colebrook_to_1e_13_against_iteration():
    reynolds, roughness = np.meshgrid(
        np.geomspace(2e3, 1e15, 400), np.r_[0, np.geomspace(1e-12, 0.5, 99)]
    )
    root = np.full(reynolds.shape, 10.0)
    for _ in range(100):
        root = -4 * np.log10(roughness / 3.7 + 1.255 * root / reynolds)
    assert np.abs(colebrook.solve(reynolds, roughness) * root**2 - 1).max() < 1e-13


def test_achour_and_amaras_flow_is_exact():
    diameter, velocity, viscosity = np.array(2.0), np.geomspace(0.1, 30, 9), 1.5e-5
    f = colebrook.solve(velocity * diameter / viscosity, np.array(0.01))
    work_per_metre = 2 * f * velocity**2 / diameter
    found = achour_amara.velocity_for_gradient(work_per_metre, diameter, 0.02, viscosity)
    assert found == pytest.approx(velocity, rel=1e-13)


@pytest.mark.parametrize("law", laws.LAWS.values(), ids=lambda law: law.name)
@pytest.mark.parametrize("laminar_product", [14.227, 16, 24])
def test_pressure_drop_rises_without_a_jump_through_every_regime(law, laminar_product):
    reynolds = np.geomspace(500, 2e4, 3000)
    drop = laws.chezy_darcy_f(reynolds, np.array(0.01), law, laminar_product) * reynolds**2
    steps = np.diff(np.log(drop))
    assert steps.min() > 0
    assert steps.max() < 0.01


def test_ellipse_against_the_elliptic_integral():
    height = np.array([4, 3, 0.4, 0.004])
    assert geometry.ellipse(4.0, height)[1] == pytest.approx(8 * ellipe(1 - (height / 4) ** 2))


@pytest.mark.parametrize("rise", [0.2, 1.0, 2.4])
def test_arch_against_integration(rise):
    radius = (2.5**2 + rise**2) / (2 * rise)
    area = quad(lambda x: 4.5 - radius + np.sqrt(radius**2 - x**2), -2.5, 2.5)[0]
    arc = quad(lambda x: radius / np.sqrt(radius**2 - x**2), -2.5, 2.5)[0]
    assert geometry.arch(5.0, 4.5, rise) == pytest.approx((area, 5 + 2 * (4.5 - rise) + arc))


def test_laminar_products_against_the_usual_tables():
    heights = np.array([1, 0.5, 0.25, 1e-6])
    rectangles = geometry.rectangle_laminar_product(1.0, heights)
    assert rectangles == pytest.approx([14.227, 15.548, 18.233, 24], abs=5e-4)
    ellipses = geometry.ellipse_laminar_product(1.0, heights[:3])
    assert ellipses == pytest.approx([16, 16.823, 18.240], abs=5e-4)


def test_log_mean_reaches_its_limit_smoothly():
    change = np.array([0, 1e-13, 1e-9, -1e-6, 1e-3])
    assert flow.log_mean(300.0, 300 + change) == pytest.approx(300 + change / 2, rel=1e-12)
