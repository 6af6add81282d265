"""Headers, sheet names and units in other languages. The sheets are made up."""

import os
import subprocess
import sys
import tomllib

import pytest

from tests.oracles import ROOT
from ventres.jobs.airways import read as airways_job
from ventres.jobs.common.settings import SITE_DENSITY
from ventres.jobs.network import read as network
from ventres.jobs.survey import read as survey
from ventres.sheets.choices import Choices
from ventres.sheets.headers import Matcher
from ventres.text import squash
from ventres.units.kinds import KINDS
from ventres.units.spellings import spellings_of

KGF = 9.80665


@pytest.mark.parametrize(
    ("headers", "k", "airflow"),
    [
        ("Labor;Largo (m);Sección (m2);Perímetro (m);"
         "Factor de fricción (kg/m3);Caudal (m3/s)", 0.012, 60),
        ("Tramo;Longitud (m);Área (m2);Perímetro (m);"
         "Factor de fricción (kx10^10);Caudal (m3/min)", 64.677344, 3600),
        ("Galeria;Comprimento (m);Área de seção (m²);Perímetro (m);"
         "Fator K (kg/m³);Vazão (m³/s)", 0.012, 60),
        ("Galerie;Longueur (m);Section (m²);Périmètre (m);"
         "Coefficient de frottement (kg/m³);Débit (m³/s)", 0.012, 60),
        ("Выработка;Длина, м;Сечение, м²;Периметр, м;"
         "α×10⁴, кгс·с²/м⁴;Расход воздуха, м3/мин", 120 / KGF, 3600),
        ("Ветвь;Длина, м;Сечение, м2;Периметр, м;α, кг·с²/м⁴;Расход, м3/с", 0.012 / KGF, 60),
        ("巷道名称;长度（米）;净断面积（m²）;周长/m;"
         "摩擦阻力系数×10⁻⁴（N·s2/m4）;风量m3/s", 120, 60),
    ],
)  # fmt: skip
def test_one_drift_in_each_language(airways, headers, k, airflow):
    run = airways([headers.split(";"), ["东 А", 450, 12, 14, k, airflow]])
    assert (run.drops, run.rows[0]["Airway"]) == ([pytest.approx(157.5)], "东 А"), run.err
    assert "Check" not in run.err


@pytest.mark.parametrize("header", ["α", "α×10⁴", "摩擦阻力系数", "Factor de fricción"])
def test_a_friction_factor_with_no_unit_is_never_assumed(airways, header):
    rows = [["Длина, м", "Сечение, м2", header], [450, 12, 0.012]]
    run = airways(rows, "--assume", "si")
    assert (run.status, "--column" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("风阻（N·S2/m8）", "resistance"),
        ("阻力（Pa）", "your_drop"),
        ("阻力（kg/m⁷）", "resistance"),
        ("风门阻力（N·s²/m⁸）", "added_resistance"),
        ("Depresión (kg/m2)", "your_drop"),
        ("Депрессия, даПа", "your_drop"),
        ("Сопротивление, кμ", "resistance"),
        ("Presión barométrica (pulg. Hg)", "start_pressure"),
        ("Caída de presión (mm.c.a.)", "your_drop"),
        ("Largo (pies)", "length"),
        ("百米风阻（N·s²/m⁸）", None),
    ],
)
def test_the_traps(header, key):
    match = Matcher(airways_job.AIRWAYS, Choices()).match(header)
    assert (match.field and match.field.key, bool(match.unit)) == (key, key is not None)


def test_sheet_names_and_words(ventres, workbook):
    headers = ["Ветвь", "Нач.узел", "Кон.узел", "Сопротивление, Н·с²/м⁸", "Вентилятор", "Closed"]
    sheets = {
        "Старое": [headers, ["a", 1, 1, 9, "В1"]],
        "Ветви": [
            headers,
            ["a", 1, 2, 0.5, "В1", "нет"],
            ["b", 2, 1, 0.5],
            ["c", 2, 1, 1, None, "да"],
        ],
        "Вентиляторы": [
            ["Вентилятор", "Расход, м3/с", "Давление, даПа"],
            ["В1", 0, 40],
            ["В1", 50, 40],
        ],
    }
    sheets["Ветви"].append(["Итого", None, None, 2])
    run = ventres("network", workbook(**sheets), "-o", "-")
    assert run.column("Airflow [m3/s]") == pytest.approx([20, 20, 0])


def test_every_english_name_in_a_language_file_is_one_of_ours():
    specs = (*airways_job.TABLES.specs, *network.TABLES.specs, *survey.TABLES.specs)
    names = {name for spec in specs for name in Matcher(spec, Choices()).names}
    names |= {squash(name) for spec in specs for name in spec.results}
    names |= set(map(squash, SITE_DENSITY.aliases.split(", ")))
    units = {text for kind in KINDS for unit in kind.units for text in spellings_of(unit)}
    for path in (ROOT / "ventres" / "languages").glob("*.toml"):
        language = tomllib.loads(path.read_text(encoding="utf-8"))
        assert set(map(squash, language["headers"])) - names <= {"opening"}, path.name
        assert set(map(squash, language.get("beside_a_unit", ()))) <= names, path.name
        assert language["units"].keys() <= units


def test_a_user_adds_the_language_in_the_docs(tmp_path, workbook):
    page = (ROOT / "docs/reference/languages.md").read_text(encoding="utf-8")
    (tmp_path / "de.toml").write_text(page.split("```toml")[1].split("```")[0], encoding="utf-8")
    path = workbook([["Strecke", "Widerstand [Weisbach]", "Wetterstrom [m3/s]"], ["A", 0.01, 10]])
    command = [sys.executable, "-m", "ventres", "airways", path, "-o", "-"]
    environment = os.environ | {"VENTRES_LANGUAGES": str(tmp_path)}
    options = {"cwd": ROOT, "env": environment, "capture_output": True, "encoding": "utf-8"}
    header, row = subprocess.run(command, check=True, **options).stdout.splitlines()
    drop = row.split(",")[header.split(",").index("Pressure drop [Pa]")]
    assert float(drop) == pytest.approx(KGF)
    (tmp_path / "de.toml").write_text('[headers]\nlength = "Länge"', encoding="utf-8")
    assert "de.toml: write" in subprocess.run(command, check=False, **options).stderr
