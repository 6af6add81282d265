"""Every job is listed once, reads its input once, and runs its steps in a written order."""

import pytest

import ventres
from tests.oracles import ROOT
from ventres.airways.fields import INPUTS
from ventres.cli.commands import COMMANDS
from ventres.inputs.rows import Rows
from ventres.jobs.common import steps
from ventres.jobs.common.options import Options
from ventres.jobs.common.work import prepare
from ventres.jobs.registry import JOBS, recognise
from ventres.sheets.problems import SheetError
from ventres.units.kinds import KINDS

WITH_EXAMPLES = [name for name, job in JOBS.items() if job.example]


def example(job):
    return job.read([ROOT / "examples" / name for name in job.example.files], Options())


def cells(outcome):
    return [[list(column.cells()) for column in table.columns] for table in outcome.every_table]


def test_every_folder_of_jobs_is_in_the_registry():
    assert {path.parent.name for path in (ROOT / "ventres" / "jobs").glob("*/run.py")} == {*JOBS}


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_a_job_has_its_command_its_function_and_its_template(job):
    assert job.name in COMMANDS
    assert not job.function or job.function in ventres.__all__
    assert job.has_template == (ROOT / "ventres" / "jobs" / job.name / "template.py").exists()


@pytest.mark.parametrize("name", WITH_EXAMPLES)
@pytest.mark.slow
def test_inputs_that_were_read_once_give_the_same_results_every_time(name):
    job = JOBS[name]
    inputs = example(job)
    before = [[table.problems() for table in one.tables.values()] for one in inputs]
    assert cells(job.run(inputs)) == cells(job.run(inputs)) == cells(job.run(example(job)))
    assert [[table.problems() for table in one.tables.values()] for one in inputs] == before


@pytest.mark.parametrize("name", [name for name in WITH_EXAMPLES if name != "calibrate"])
def test_a_job_recognises_its_own_example(name):
    """Calibrate's example is a survey, which it takes only when asked."""
    books = [one.book for one in example(JOBS[name])]
    assert recognise(books, Options())[0].name == name


def test_a_step_before_one_that_it_must_follow_raises():
    [inputs] = example(JOBS["airways"])
    with pytest.raises(RuntimeError, match="fill_defaults must come after clear_filler_zeros"):
        prepare(inputs, [steps.fill_defaults, steps.clear_filler_zeros])
    with pytest.raises(RuntimeError, match="settle_shut_regulators has not been done"):
        prepare(inputs, []).result_of(steps.settle_shut_regulators)


def test_input_that_is_refused_still_shows_the_table_that_was_found(workbook):
    inputs = JOBS["airways"].read([workbook([("Airway", "Diameter"), ("A", 5)])], Options())
    assert [spec.name for spec, _ in inputs[0].found] == ["Airways"]
    with pytest.raises(SheetError):
        JOBS["airways"].run(inputs)


@pytest.mark.parametrize("read", [Rows.__getitem__, Rows.has, Rows.text, Rows.tally])
def test_a_mistyped_key_raises(read):
    rows = Rows(INPUTS, 1)
    assert len(read(rows, "length")) == 1
    with pytest.raises(KeyError, match="lenght"):
        read(rows, "lenght")


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_every_kind_of_unit_in_a_column_is_listed(job):
    kinds = {field.kind for spec in job.tables.specs for field in spec.fields.values()}
    assert kinds - {None} <= set(KINDS)
