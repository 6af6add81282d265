import csv
import io
import os
import shutil
import subprocess
import warnings
from dataclasses import dataclass

import openpyxl
import pytest
from hypothesis import settings

from tests.oracles import DATA, lacks_data
from ventres import VentresWarning, cli
from ventres.cli import terminal

# The tests share the cores between processes, so each process needs only one thread.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Many tests start a new Python.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@dataclass
class Run:
    status: int
    out: str
    err: str
    problems: list

    @property
    def codes(self):
        """The code of each problem, gravest first."""
        return [problem.code for problem in self.problems]

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    def column(self, header):
        return [float(row[header]) if row[header] else None for row in self.rows]

    @property
    def drops(self):
        return self.column("Pressure drop [Pa]")


@pytest.fixture
def ventres(capsys, tmp_path, monkeypatch):
    """Run the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    shown, show = [], terminal.show_problems

    def record(problems, rest):
        shown.extend(problems)
        show(problems, rest)

    monkeypatch.setattr(terminal, "show_problems", record)

    def run(*arguments):
        capsys.readouterr()
        shown.clear()
        try:
            status = cli.run([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        result = Run(status, *capsys.readouterr(), list(shown))
        assert "a fault of its own" not in result.err
        return result

    return run


@pytest.fixture
def workbook(tmp_path):
    """Write sheets of rows with openpyxl. `edit` may change the first sheet before it is saved."""

    def write(rows=None, edit=None, file="input.xlsx", **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, lines in ({"Sheet1": rows} | sheets if rows else sheets).items():
            sheet = book.create_sheet(name)
            for line in lines:
                sheet.append(list(line))
        if edit:
            edit(book.worksheets[0])
        book.save(tmp_path / file)
        return tmp_path / file

    return write


@pytest.fixture
def airways(ventres, workbook):
    """Run `ventres airways` on rows or on a file, with the results on standard output."""

    def run(source, *options):
        path = workbook(source) if isinstance(source, list) else source
        return ventres("airways", path, "-o", "-", *options)

    return run


@pytest.fixture
def quiet():
    """For a test whose input is doubtful on purpose."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", VentresWarning)
        yield


@pytest.fixture
def data():
    absent = f"the public data is not in {DATA}: set VENTRES_REFERENCE_DATA"
    if lacks_data():
        pytest.skip(absent)
    assert DATA.is_dir(), absent
    return DATA


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Convert files with LibreOffice, which recalculates formulas that have no stored value."""
    program = shutil.which("soffice")
    if not program:
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('profile').as_uri()}"

    def convert(kind, *paths):
        folder = tmp_path_factory.mktemp("converted")
        command = [program, profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=120)
        return [folder / path.with_suffix(f".{kind}").name for path in paths]

    return convert
