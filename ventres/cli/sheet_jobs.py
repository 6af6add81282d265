"""The commands that read sheets and write results."""

import io
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ventres.cli import terminal
from ventres.cli.flags import add_fields
from ventres.errors import VentresError
from ventres.jobs.common import options
from ventres.jobs.common.options import Options
from ventres.sheets.choices import split_choice

if TYPE_CHECKING:
    from ventres.jobs.common.job import Job
    from ventres.reports.outcome import Outcome

    Prepared = tuple[Job, Callable[[], Outcome]]  # The job whose settings count, and the work.

SOME_ROWS_FAILED = 1


def add_reading_options(parser: ArgumentParser) -> None:
    add_fields(parser, options.LAW)
    group = parser.add_argument_group("Reading the file")
    add_fields(group, options.SHEET, options.ASSUME, options.DECIMAL)
    add_fields(group, options.COLUMN, action="append", default=[])
    group.add_argument("--encoding", metavar="NAME", help="Of a text file, as in cp1251.")
    group.add_argument(
        "--set",
        metavar="TEXT",
        action="append",
        default=[],
        help='A setting, as in "Density=1.1 kg/m3". It may be repeated.',
    )


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="A workbook or a text table.")
    _add_options(parser, "NAME.results.xlsx beside the input")


def configure_compare(parser: ArgumentParser) -> None:
    parser.add_argument("before", type=Path, metavar="BEFORE", help="A network as it is.")
    parser.add_argument("after", type=Path, metavar="AFTER", help="The network as it would be.")
    _add_options(parser, "AFTER.changes.xlsx")


def configure_calibrate(parser: ArgumentParser) -> None:
    parser.add_argument(
        "model",
        type=Path,
        metavar="MODEL",
        help="A network, with or without Measured columns; or a survey alone.",
    )
    parser.add_argument("survey", type=Path, metavar="SURVEY", nargs="?", help="The readings.")
    _add_options(parser, "MODEL.calibrated.xlsx")


def _add_options(parser: ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="An .xlsx workbook, an .html report, a .csv table, or - for CSV on standard output. "
        f"Default: {default}.",
    )
    add_fields(parser, options.TABLE, options.UNITS)
    add_reading_options(parser)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise VentresError(f'--set "{text}" should read like "Density=1.1 kg/m3".')
    return name.strip(), value.strip()


def options_of(asked: Namespace) -> Options:
    plain = ("units", "sheet", "assume", "law", "table", "decimal", "encoding")
    return Options(
        **{name: getattr(asked, name, None) for name in plain},
        columns=[split_choice(text) for text in asked.column],
        settings=dict(map(_setting, asked.set)),
    )


def _destination(file: Path, asked: str | None, in_settings: str | None, kind: str) -> Path | None:
    """Where the results go; None for standard output."""
    from ventres.reports.outcome import check_output

    if asked == "-":
        return None
    if asked:
        path = Path(asked)
    elif in_settings and set(in_settings) & set("/\\:"):
        raise VentresError("Settings: Output takes a name alone. Use -o for another folder.")
    else:
        path = file.with_name(in_settings or f"{file.stem}.{kind}.xlsx")
    check_output(path, file)
    return path


def _as_named(asked: Namespace, files: list[Path], _: terminal.Progress) -> "Prepared":
    from ventres.jobs.common.job import Job

    module = import_module(f"ventres.jobs.{asked.name}.run")
    jobs = [Job(file, module.SPECS, options_of(asked)) for file in files]
    return jobs[-1], lambda: module.run(*jobs)


def _calibration(asked: Namespace, _: list[Path], progress: terminal.Progress) -> "Prepared":
    from ventres.jobs.calibrate.read import open_jobs
    from ventres.jobs.calibrate.run import run

    jobs = open_jobs(asked.model, asked.survey, options_of(asked))
    return next(filter(None, jobs)), lambda: run(*jobs, progress.step)


def _deliver(
    asked: Namespace,
    files: list[Path],
    kind: str,
    prepare: "Callable[[Namespace, list[Path], terminal.Progress], Prepared]" = _as_named,
) -> int:
    """Run the command's job on these files. The results are named after the last."""
    with terminal.Progress("Reading") as progress:
        from ventres.reports.csv_writer import write_csv
        from ventres.reports.files import check_destination

        job, work = prepare(asked, files, progress)
        named = job.recipe.option(options.OUTPUT) if len(files) == 1 else None
        if path := _destination(files[-1], asked.output, named, kind):
            check_destination(path, files[0])
        outcome = work()
        table = job.recipe.option(options.TABLE) if len(files) == 1 else asked.table
        if path:
            outcome.save(path, table, progress.count_rows)
    if path is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        write_csv(outcome.table(table), sys.stdout, "\n")
    else:
        for preview in outcome.previews:
            terminal.show_table(preview)
    terminal.show_problems(outcome.problems, "The Problems table has them all.")
    if path:
        terminal.say(f"{outcome.headline} Results: {path}")
    return 0 if outcome.complete else SOME_ROWS_FAILED


def run(asked: Namespace) -> int:
    return _deliver(asked, [asked.file], "results")


def compare(asked: Namespace) -> int:
    return _deliver(asked, [asked.before, asked.after], "changes")


def calibrate(asked: Namespace) -> int:
    files = [file for file in (asked.survey, asked.model) if file]
    return _deliver(asked, files, "calibrated", _calibration)
