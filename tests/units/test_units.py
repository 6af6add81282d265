import contextlib
import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ventres import Q_, VentresError
from ventres.units import kinds
from ventres.units.numbers import parse_number
from ventres.units.spellings import find_unit, parse_unit, spellings_of

NEAR_MISSES = st.text("0123456789 .,'\"-+eEx^*/()⁰²³⁻°mftinPa\xa0−", max_size=14)


@pytest.mark.parametrize("kind", kinds.KINDS, ids=lambda kind: kind.name)
def test_factors_agree_with_pint_and_spellings_do_not_collide(kind):
    for unit in kind.units:
        assert unit.to_si(7.0) == pytest.approx(Q_(7.0, unit.pint).m_as(kind.si.pint), rel=1e-9)
        assert all(find_unit(spelling, kind) is unit for spelling in spellings_of(unit))


@pytest.mark.parametrize(
    ("text", "kind", "tabulated"),
    [
        ("CFM", kinds.VOLUME_FLOW, 4.719474432e-4),
        ("acfm", kinds.VOLUME_FLOW, 4.719474432e-4),
        ("cfm x 1000", kinds.VOLUME_FLOW, 0.4719474432),
        ("'000 c.f.m.", kinds.VOLUME_FLOW, 0.4719474432),
        ("M³ per Hr", kinds.VOLUME_FLOW, 1 / 3600),
        ("м³/с", kinds.VOLUME_FLOW, 1),
        ("m³·s⁻¹", kinds.VOLUME_FLOW, 1),
        ("in. W.G.", kinds.PRESSURE, 249.08891),
        ("″H₂O", kinds.PRESSURE, 249.08891),
        ("mm wg", kinds.PRESSURE, 9.80665),
        ("mb", kinds.PRESSURE, 100),
        ("PA", kinds.PRESSURE, 1),
        ("mm2", kinds.AREA, 1e-6),
        ("㎡", kinds.AREA, 1),
        ("atkinson", kinds.RESISTANCE, 0.0597127008),
        ("kilomurgs", kinds.RESISTANCE, 9.80665),
        ("p.u.", kinds.RESISTANCE, 1.11832264),
        ("1e-10 in·min²/ft⁶", kinds.RESISTANCE, 0.111832264),
        ("N·s²/m⁴", kinds.K_FACTOR, 1),
        ("lb min2/ft4", kinds.K_FACTOR, 1_855_363.746),
        ("lb·min²/ft⁴ × 10⁻¹⁰", kinds.K_FACTOR, 1.855363746e-4),
        ("x10^10 lbf min^2/ft^4", kinds.K_FACTOR, 1.855363746e-4),
        ("lb-min2/ft4 x 10-10", kinds.K_FACTOR, 1.855363746e-4),
        ("º F", kinds.TEMPERATURE_DIFFERENCE, 5 / 9),
        ("℃", kinds.TEMPERATURE_DIFFERENCE, 1),
    ],
)
def test_units_as_people_type_them(text, kind, tabulated):
    assert parse_unit(text, kind).factor == pytest.approx(tabulated, rel=1e-8)


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("kg/s", kinds.VOLUME_FLOW, "a unit of mass flow"),
        ("scfm", kinds.VOLUME_FLOW, "not a unit"),
        ("in", kinds.PRESSURE, "a unit of length"),
        ("psig", kinds.PRESSURE, "not a unit"),
        ("Ns2/m8 x 10^3", kinds.RESISTANCE, "multiplied or divided"),
        ("9**9**9", kinds.LENGTH, "not a unit"),
    ],
)
def test_unclear_units_are_refused(text, kind, words):
    with pytest.raises(VentresError, match=words):
        parse_unit(text, kind)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3,5 m", (3.5, "m")),
        ("0,012", (0.012, "")),
        ("101\u202f325 Pa", (101325, "Pa")),
        ("1,234.5", (1234.5, "")),
        ("1.234,5", (1234.5, "")),
        ("1'234.5", (1234.5, "")),
        ("1,20,000 cfm", (120000, "cfm")),
        ("−4.5e-3", (-0.0045, "")),
        ("1,234E-03", (0.001234, "")),
        ("6.5 × 10⁻³ kg/m³", (0.0065, "kg/m^3")),
        ("１５０", (150, "")),
        ("12'-6\"", (150, "in")),
        ("12 ft 6 1/2 in", (150.5, "in")),
        ("1½ in", (1.5, "in")),
        ("13' 2¼\"", (158.25, "in")),
        ('3/4"', (0.75, "in")),
        ("12'", (12, "'")),
    ],
)
def test_numbers_as_people_type_them(text, expected):
    assert parse_number(text) == expected


@pytest.mark.parametrize(
    "text", ["1,200", "1.2.3", "4-5", "1 2", "10²", "1e999", "nan", "1/2", "1½", "1₂", ""]
)
def test_unclear_numbers_are_refused(text):
    with pytest.raises(VentresError):
        parse_number(text)


@given(st.text() | NEAR_MISSES, st.sampled_from(kinds.KINDS))
def test_parsers_return_or_raise_our_own_error(text, kind):
    with contextlib.suppress(VentresError):
        assert math.isfinite(parse_number(text)[0])
    with contextlib.suppress(VentresError):
        assert parse_unit(text, kind).factor > 0


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_reads_back(value):
    assert parse_number(repr(value)) == (value, "")


def test_quantities_escape_pints_misreadings_and_pickle():
    assert Q_("3,5 m").m == 3.5
    assert Q_("2 cfm x 1000").m_as("kcfm") == pytest.approx(2)
    assert Q_(1013, "mb").m_as("kPa") == pytest.approx(101.3)
    assert Q_("25 C").m_as("K") == pytest.approx(298.15)
    assert pickle.loads(pickle.dumps(Q_(2, "cfm"))).m_as("ft**3/min") == pytest.approx(2)
    with pytest.raises(VentresError):
        Q_("9**9**9")
