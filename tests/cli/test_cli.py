import os
import shlex
import subprocess
import sys

import pytest

from tests.oracles import ROOT
from tests.samples import CLEAN, HEADERS, SHAFT, changed
from ventres.cli.commands import COMMANDS

THE_SHAFT = 'calc --diameter "5 m" --depth "400 m" --roughness "5 mm" '
THE_SHAFT += '--density "1.2 kg/m3" --pressure "100 kPa"'


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(ventres, command):
    run = ventres(command, "--help")
    assert (run.status, COMMANDS[command][0][:30] in run.out) == (0, True)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('--airflow "150 m3/s"', "= 104,651.84 Pa"),
        ("--airflow -150m3/s", "= -55.348 Pa"),
        ('--airflow "150 m3/s" --upcast', "= 104,762.54 Pa"),
        ('--pressure-drop "55.34806 Pa"', "Airflow: 150 m³/s"),
        ('--mass-flow "180 kg/s" --units us', "= 55.348 Pa = 0.2222 in. w.g."),
    ],
)
def test_calc(ventres, more, words):
    run = ventres(*shlex.split(f"{THE_SHAFT} {more}"))
    assert (run.status, words in run.out) == (0, True), run.out


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("calc --diameter 5", '--diameter: "5" has no unit'),
        ("calc --diameter 5 m", "in quotes"),
        ("calc", "Give a resistance"),
        ('size --length "9 m" --k "0.01 kg/m3" --airflow "9 m3/s"', "Give a --pressure-drop"),
        ('size --length "9 m" --k "0.01 kg/m3" --airflow "9 m3/s" --tariff 0.1', "also needs"),
        ("template roster", "Choose airways"),
        ("moody -o chart.bmp", ".png, .svg or .pdf"),
        ("airways", "required"),
        ("fly", "invalid choice"),
    ],
)
def test_mistakes_end_in_a_message_and_status_2(ventres, command, words):
    run = ventres(*shlex.split(command))
    assert (run.status, run.out, words in run.err) == (2, "", True), run.err


def test_size_by_hand(ventres):
    """A square of side s loses k L 4 s Q² / s⁶: 100 Pa for s⁵ = 1,024."""
    duty = '--length "400 m" --k "0.01 kg/m3" --airflow "80 m3/s" --pressure-drop "100 Pa"'
    assert "Width:          4 m" in ventres(*shlex.split(f"size --shape square {duty}")).out


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_moody(ventres, workbook, tmp_path, kind, start):
    path = workbook(
        [*CLEAN, changed(SHAFT, airway="$x^$"), changed(SHAFT, airway="Still", airflow=0)]
    )
    run = ventres("moody", path, "-o", f"chart.{kind}")
    assert (run.status, "not marked" in run.err) == (0, True)
    assert (tmp_path / f"chart.{kind}").read_bytes().startswith(start)


def test_moody_without_matplotlib(ventres, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert ".[plot]" in ventres("moody").err


def test_list(ventres):
    assert "raise-bored" in ventres("list", "linings").out


def program(encoding, *arguments):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    command = [sys.executable, "-m", "ventres", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=False)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
@pytest.mark.slow
def test_a_poor_console(workbook, encoding):
    path = workbook(
        [HEADERS, changed(SHAFT, airway="副立井"), changed(SHAFT, roughness=None, k=60)]
    )
    run = program(encoding, "airways", path)
    assert (run.returncode, b"Ns^2/m^8" in run.stdout, b"min^2/ft^4" in run.stderr) == (
        1,
        True,
        True,
    )
    assert "副立井" in program(encoding, "airways", path, "-o", "-").stdout.decode("utf-8")
    assert b"55.348 Pa" in program(encoding, *shlex.split(THE_SHAFT), "--flow", "150 m3/s").stdout
    assert program(encoding, "calc", "--help").returncode == 0


def test_a_terminal_gets_a_progress_bar(ventres, workbook, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("FORCE_COLOR", "1")
    run = ventres("airways", workbook(CLEAN))
    assert (run.status, "Writing" in run.err) == (0, True)


def test_size_for_a_velocity_needs_no_wall(ventres):
    run = ventres("size", "--shape", "square", "--airflow", "96 m3/s", "--max-velocity", "6 m/s")
    assert ("Width:          4 m" in run.out, "Pressure" in run.out, run.err) == (True, False, "")
