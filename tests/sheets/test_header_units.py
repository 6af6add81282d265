"""Units are never lost: scales, units that we do not know, and bare letters."""

import pytest

from tests.sheets.reading import checks

CFM = 4.719474432e-4


def flow_under(airways, header, *options, units=None):
    rows = [["Airway", "R [Ns2/m8]", header], *([units] if units else []), ["A", 1e-6, 80]]
    return airways(rows, *options)


@pytest.mark.parametrize(
    ("header", "choice"),
    [
        ("Aire (×1000 cfm)", "Aire=Airflow"),
        ("Aire (×1000 cfm)", "Aire (×1000 cfm)=Airflow"),
        ("Aire (cfm x 1000)", "Aire=Airflow"),
        ("Aire (thousands of cfm)", "Aire=Airflow"),
        ("Aire x1000 (cfm)", "Aire=Airflow"),
        ("Aire (cfm) ×10³", "Aire (cfm) ×10³=Airflow"),
        ("1000 x Aire, cfm", "1000 x Aire, cfm=Airflow"),
        ("Aire ('000)", "Aire=Airflow [cfm]"),
        ("Aire (×1000 cfm)", "Aire=Airflow [cfm]"),
        ("Aire (×1000 cfm)", "Aire=Airflow [kcfm]"),
        ("Aire (×1000)", "Aire=Airflow [kcfm]"),
    ],
)
def test_a_scale_survives_wherever_it_stands(airways, header, choice):
    run = flow_under(airways, header, "--column", choice, "--assume", "si")
    assert run.column("Airflow [m3/s]") == [pytest.approx(80e3 * CFM)], run.err


def test_a_scale_on_a_resistance(airways):
    rows = [["Airway", "Resist (×10⁻³ Ns2/m8)", "Q [kcfm]"], ["Ramp", 40, 80]]
    assert airways(rows, "--column", "Resist=Resistance").drops == [pytest.approx(57.02, abs=0.005)]
    rows[0][1] = "Resist (×10³)"
    assert airways(rows, "--column", "Resist=Resistance [Ns2/m8]").status == 2


@pytest.mark.parametrize("assume", [(), ("--assume", "si")])
@pytest.mark.parametrize(
    "header", ["Luft, Nm3/d", "Luft (scmm)", "Luft/Nm3h", "Luft (M cfm)", "Luft x1000"]
)
def test_a_unit_that_is_not_known_is_not_taken_for_none(airways, header, assume):
    assert flow_under(airways, header, "--column", f"{header}=Airflow", *assume).status == 2


def test_nor_in_a_row_of_units_a_last_word_or_a_setting(airways, workbook):
    assert flow_under(airways, "Flow", "--assume", "si", units=[None, None, "scmm"]).status == 2
    run = flow_under(airways, "Luft scmm", "--column", "Luft scmm=Airflow", "--assume", "si")
    assert "Check: Sheet1!C1" in run.err
    path = workbook([["Airway", "R"], ["A", 1]], Settings=[["Density", 1.1, "slug/yd3"]])
    assert "slug/yd3" in airways(path, "--assume", "si").err


def test_a_stated_unit_that_overrules_the_header_is_noted(airways):
    run = flow_under(airways, "Q (m3/s)", "--column", "Q=Airflow [m3/min]")
    assert "in m³/min, as asked, and not in m³/s" in run.err


def test_a_unit_after_a_comma(airways):
    rows = [["Имя", "Сопр., кМюрг", "Воздух, м3/с"], ["Уклон", "0,005", 40]]
    options = ("--column", "Сопр.=Resistance", "--column", "Воздух=Airflow", "--assume", "si")
    assert airways(rows, *options).drops == [pytest.approx(0.005 * 9.80665 * 1600)]


def test_units_joined_by_underscores(airways):
    run = airways([["edge_id", "resistance_Pa_s2_m6", "flow_m3_s"], ["north", 0.1, 20]])
    assert (run.rows[0]["Airway"], run.drops) == ("north", [pytest.approx(40)])


def test_bare_letters_mean_what_their_figures_allow(airways):
    edges = [["id", "s", "t", "r", "q", "p"], [1, 1, 2, 0.1, 20, 40], [2, 2, 3, 0.5, 20, 200]]
    run = airways([*edges, [3, 3, 1, 0.1, 20, 40]], "--assume", "si")
    assert (run.drops, run.rows[1]["From"]) == (pytest.approx([40, 200, 40]), "2")
    assert '"p" agrees' in run.err
    assert "Check" not in run.err
    drift = [["Name", "L", "S", "P", "k", "Q", "t"], ["A", 450, 12, 14, 0.012, 60, 25]]
    run = airways(drift, "--assume", "si")
    assert (run.drops, run.rows[0]["Dry bulb [degC]"]) == ([pytest.approx(157.5)], "25.0")


@pytest.mark.parametrize(("name", "count"), [("hongshagang_1", 46), ("jinchuan", 1001)])
def test_real_mines_are_audited_with_no_false_alarm(airways, data, name, count):
    run = airways(data / "networks" / f"{name}.xls", "--assume", "si")
    assert (run.status, len(run.rows)) == (0, count)
    assert run.drops == pytest.approx(run.column("p"), rel=1e-3, abs=1e-5)
    assert all("ventres ignored the columns" in check for check in checks(run))
    assert '"p" agree' in run.err
