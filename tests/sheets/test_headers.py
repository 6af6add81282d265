"""What a header is taken to mean, and how a user overrules that."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import (
    BODY,
    CLEAN,
    DROPS,
    GALLERY,
    HAULAGE,
    HEADERS,
    NAMES,
    PASCALS,
    SHAFT,
    changed,
)
from ventres.jobs.airways.read import AIRWAYS
from ventres.jobs.network import read as network
from ventres.jobs.survey import read as survey
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.sheets.likeness import resembles


@pytest.mark.parametrize(
    ("header", "key", "factor"),
    [
        ("LENGTH (M)", "length", 1),
        ("Length, ft", "length", 0.3048),
        ("length_km", "length", 1000),
        ("Length in ft", "length", 0.3048),
        ("Length/m", "length", 1),
        ("Length\n[ft]", "length", 0.3048),
        ("Dia. m", "diameter", 1),
        ("Dia. (mm)", "diameter", 0.001),
        ("Roughness (in.)", "roughness", 0.0254),
        ("Roughness, e [mm]", "roughness", 0.001),
        ("q_m3_s", "airflow", 1),
        ("Air Quantity (Q) [kcfm]", "airflow", 0.4719474432),
        ("Flow (kg/s)", "mass_flow", 1),
        ("K factor (lb·min²/ft⁴ x 10^-10)", "k", 1.855363746e-4),
        ("K x 10^10 (lbf min2/ft4)", "k", 1.855363746e-4),
        ("Friction factor (Ns²/m⁴)", "k", 1),
        ("W.B. (°F)", "wet_bulb", 5 / 9),
        ("ρ [kg/m³]", "density", 1),
        ("Chézy–Darcy f [-]", "chezy_darcy_f", 1),
    ],
)
def test_headers_as_people_type_them(header, key, factor):
    match = Matcher(AIRWAYS, Choices()).match(header)
    assert (match.field.key, match.unit.factor) == (key, pytest.approx(factor))


@pytest.mark.parametrize(
    "header",
    ["x", "v", "Resistance per 100 m", "Peak velocity [m/s]", "Start [m]", "Roughness e/d"],
)
def test_headers_that_are_not_ours(header):
    assert Matcher(AIRWAYS, Choices()).match(header).field is None


@given(
    st.text() | st.text("kfLengthAirow []()/,_m3x10^-", max_size=25),
    st.sampled_from([AIRWAYS, *survey.TABLES.specs, *network.TABLES.specs]),
)
def test_any_header_is_matched_or_left_alone(text, spec):
    matcher = Matcher(spec, Choices([("q", "Airflow [m3/s]")], "si"))
    assert {matcher.match(text).field, *resembles(text, matcher)} <= {None, *spec.fields.values()}


@pytest.mark.parametrize("header", ["Shok factor", "Total shock factor", "X"])
def test_a_near_miss_is_doubted(airways, header):
    run = airways([changed(HEADERS, shock=header), *BODY])
    assert f'--column "{header}=Shock factor"' in run.err
    assert (
        airways([changed(HEADERS, shock=header), *BODY], "--column", f"{header}=Shock factor").drops
        == DROPS
    )


def test_headers_with_no_unit(airways):
    run = airways([NAMES, *BODY])
    assert run.status == 2
    assert all(words in run.err for words in ('"DIA."', '"DENSITY"', "Diameter [m]", "--assume si"))
    assert airways([NAMES, *BODY], "--assume", "si").drops == DROPS
    assert airways([changed(HEADERS, length="Length [kg/s]"), *BODY]).status == 2


@pytest.mark.parametrize("header", ["f", "Friction factor"])
def test_a_bare_friction_factor(airways, header):
    rows = [
        ["Airway", "Diameter [m]", "Length [m]", header, "Airflow [m3/s]"],
        ["Shaft", 5, 400, 0.0049, 150],
    ]
    run = airways(rows)
    assert run.status == 2
    assert all(name in run.err for name in ("Chezy-Darcy f", "Darcy-Weisbach lambda", "k factor"))
    assert airways(rows, "--column", f"{header}=Chezy-Darcy f").drops == [
        pytest.approx(54.906, abs=5e-4)
    ]


@pytest.mark.parametrize(
    "header, ours",
    [
        ("Design [kg/s]", "Airflow"),
        ("Design kg/s", "Airflow"),
        ("Design (kcfmm)", "Airflow"),
        ("Loss [Pa]", "Shock factor"),
    ],
)
def test_a_chosen_column_is_not_given_a_unit_over_its_own(airways, header, ours):
    key, unit = {"Airflow": ("airflow", "m3/s"), "Shock factor": ("shock", "-")}[ours]
    rows = [changed(HEADERS, **{key: header}), *BODY]
    run = airways(rows, "--column", f"{header}={ours}", "--assume", "si")
    assert run.status == 2
    assert f'--column "{header}={ours} [{unit}]"' in run.err
    assert airways(rows, "--column", f"{header}={ours} [{unit}]").drops == DROPS


def test_a_chosen_column_is_checked_against_its_row_of_units(airways):
    rows = [
        ["Airway", "Diameter", "Length", "Roughness", "Design"],
        [None, "m", "m", "mm", "kg/s"],
        ["Shaft", 5, 400, 5, 150],
    ]
    assert airways(rows, "--column", "Design=Airflow", "--assume", "si").status == 2


def test_a_chosen_column_wins_and_a_wrong_choice_is_refused(airways):
    rows = [[*HEADERS, "Design (m3/min)"], [*changed(SHAFT, airflow=1), 9000]]
    run = airways(rows, "--column", "design=Airflow")
    assert (run.column("Airflow [m3/s]"), run.rows[0]["Airflow [m3/s] (input)"]) == ([150], "1")
    assert "no column is headed" in airways(rows, "--column", "Desing=Airflow").err
    assert "has no column" in airways(rows, "--column", "Design=Airflaw").err
    assert airways(CLEAN, "--column", "Shock factor=ignore").drops[1] == pytest.approx(144.375)


def test_two_columns_for_one_quantity_must_agree(airways):
    rows = [
        [*HEADERS, "Length [ft]"],
        [*SHAFT, 1312],
        [*changed(HAULAGE, length=None), 450 / 0.3048],
    ]
    run = airways([*rows, [*GALLERY, 1200]])
    assert run.drops == [*(pytest.approx(drop, abs=5e-4) for drop in PASCALS[:2]), None]
    assert "E4 (Galería 3): length is also in L4" in run.err


def test_a_column_of_words_is_the_users_own(airways):
    run = airways([[*HEADERS, "Area"], *([*row, "North"] for row in BODY)])
    assert (run.drops, run.rows[0]["Area"]) == (DROPS, "North")
