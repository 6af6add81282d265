"""Each command's help gives the columns that it needs, an example, and its options' choices."""

import re
import shlex
import shutil

import openpyxl
import pytest

from tests.oracles import ROOT
from ventres.cli.commands import COMMANDS
from ventres.friction import LAWS
from ventres.jobs.calibrate.tables import EITHER
from ventres.jobs.registry import JOBS


def help_of(ventres, command):
    return " ".join(ventres(command, "--help").out.split())


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "app"])
@pytest.mark.slow
def test_the_example_in_the_help_runs(ventres, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    shutil.copytree(ROOT / "examples", "examples")
    example = help_of(ventres, command).partition("Example: ventres ")[2]
    assert example.startswith(command)
    assert ventres(*shlex.split(example)).status == 0


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_a_jobs_help_names_real_columns_tables_and_laws(ventres, job, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    text, named = help_of(ventres, job.name), set(re.findall(r'"(.+?)"', job.needs))
    spec = EITHER if job.name == "calibrate" else job.tables.main
    assert named and named <= {field.header for field in spec.fields.values()}
    assert all(word in text for word in (job.needs, *job.result_tables, *LAWS))
    ventres(job.name, *(ROOT / "examples" / name for name in job.example.files), "-o", "out.xlsx")
    assert set(job.result_tables) <= set(openpyxl.load_workbook("out.xlsx").sheetnames)
