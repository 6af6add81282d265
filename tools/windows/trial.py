"""Try a download under Wine: VENTRES_ZIP=PATH python -m pytest -n 0 tools/windows/trial.py"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from argparse import ArgumentParser
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest
from packaging.utils import canonicalize_name

from tests.page.conftest import browser, chromium  # noqa: F401
from tools.windows.launchers import CONSOLE, WINDOWLESS
from tools.windows.pins import ROOT, RUNTIME, WHEELS
from tools.windows.wine import unzipped, windows_path
from ventres.cli.commands import COMMANDS

_PATIENCE = 180  # s


@pytest.fixture(scope="module")
def wine():
    with unzipped(Path(os.environ["VENTRES_ZIP"])) as started:
        yield started


def run(wine, *arguments):
    process = wine.start(CONSOLE, *arguments)
    said = process.communicate(timeout=_PATIENCE)[0]
    assert process.returncode == 0, said
    return said


@contextmanager
def served(wine, program, *arguments, cwd=None):
    process = wine.start(program, *arguments, "--no-browser", cwd=cwd)
    try:
        line = process.stdout.readline()
        assert line.startswith("ventres is at"), line
        yield process, line.split()[-1]
    finally:
        process.kill()


def test_it_holds_the_examples_the_templates_and_every_licence(wine):
    for file in (*ROOT.glob("templates/*.xlsx"), ROOT / "examples" / "spiral.dxf"):
        assert (wine.folder / file.relative_to(ROOT)).read_bytes() == file.read_bytes()
    folders = [path.name.rpartition("-")[0] for path in (wine.folder / "licences").iterdir()]
    expected = {*RUNTIME, *WHEELS, "distlib", "ventres"}
    assert set(map(canonicalize_name, folders)) == set(map(canonicalize_name, expected))


def test_its_paths_leave_room_for_the_users_folder(wine):
    """File Explorer cannot extract to a path of 260 characters."""
    assert max(len(str(path.relative_to(wine.folder))) for path in wine.folder.rglob("*")) < 130


def test_the_main_job_gives_the_published_pressure_drop(wine):
    shutil.copy(wine.folder / "examples" / "mine.xlsx", book := wine.folder / "Poço nº 1.xlsx")
    run(wine, "airways", windows_path(book))
    sheet = openpyxl.load_workbook(book.with_suffix(".results.xlsx"))["Airways"]
    first = dict(zip(*list(sheet.values)[:2], strict=True))
    assert first["Pressure drop [Pa]"] == pytest.approx(55.348, abs=5e-4)


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "app"])
def test_the_example_in_each_commands_help_runs(wine, command):
    COMMANDS[command][1](parser := ArgumentParser())
    arguments = shlex.split(parser.epilog.partition("Example: ventres ")[2])
    assert arguments[0] == command
    assert run(wine, *arguments).strip()


def test_the_app_command_serves_the_manual_and_its_search(wine, browser):  # noqa: F811
    with served(wine, CONSOLE, "app") as (process, address):
        (page := browser.new_page()).goto(address)
        with browser.expect_page() as opened:
            page.get_by_role("link", name="Manual").click()
        search = opened.value.get_by_role("textbox", name="Search")
        search.fill("Atkinson")
        search.press("Enter")
        opened.value.locator("#search-results").get_by_role("link").first.click()
        opened.value.wait_for_url(re.compile(r"/manual/(?!search)"))
        assert "Atkinson" in opened.value.locator("article").inner_text()
        page.get_by_role("button", name="Quit").click()
        assert process.wait(_PATIENCE) == 0


@pytest.mark.parametrize(
    ("names", "job"),
    [(["network.xlsx", "network_door.xlsx"], "compare"), (["spiral.dxf"], "centrelines")],
)
def test_files_dropped_on_the_program_are_shown(wine, browser, names, job):  # noqa: F811
    """File Explorer gives their whole paths, and may start the program in any folder."""
    paths = [windows_path(wine.folder / "examples" / name) for name in names]
    with served(wine, WINDOWLESS, *paths, cwd=wine.prefix) as (process, address):
        (page := browser.new_page()).goto(address)
        page.get_by_role("link", name="Download the workbook").wait_for()
        assert page.locator("select[name=job]").first.input_value() == job
        page.get_by_role("button", name="Quit").click()
        assert process.wait(_PATIENCE) == 0


def test_the_browser_tests_pass_against_its_server(wine):
    command = [sys.executable, "-m", "pytest", "-n", "0", "-p", "tools.windows.served"]
    with served(wine, WINDOWLESS) as (_, address):
        environment = os.environ | {"VENTRES_PAGE": address, "VENTRES_NEED_ORACLES": "1"}
        assert subprocess.run([*command, "tests/page"], cwd=ROOT, env=environment).returncode == 0


def test_a_missing_library_leaves_a_log(wine):
    numpy = next(wine.folder.glob("runtime/*/numpy"))
    hidden = numpy.rename(numpy.with_name("hidden"))
    process = wine.start(WINDOWLESS, "--no-browser")
    try:
        for _ in range(_PATIENCE):
            logs = wine.prefix.glob("drive_c/users/**/ventres-*.log")
            if text := "".join(log.read_text(encoding="utf-8") for log in logs):
                break
            time.sleep(1)
        assert "No module named 'numpy'" in text
    finally:
        process.kill()  # Nobody is there to click OK.
        hidden.rename(numpy)
