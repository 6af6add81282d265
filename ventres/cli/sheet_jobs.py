"""The commands that read sheets and write results."""

import io
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from ventres.cli import terminal
from ventres.cli.flags import add_fields
from ventres.errors import VentresError
from ventres.inputs.field import Field
from ventres.jobs.common import options
from ventres.jobs.common.options import Options
from ventres.jobs.registry import Job
from ventres.sheets.choices import split_choice
from ventres.text import listing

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


def configure(job: Job, parser: ArgumentParser) -> None:
    parser.description = f"{job.help} {job.needs}"
    if job.example:
        files = " ".join(f"examples/{name}" for name in job.example.files)
        parser.epilog = f"Example: ventres {job.name} {files} -o report.html"
    for file in job.files:
        how_many = "+" if file.repeats else "?" if file.optional else None
        parser.add_argument(
            file.name.lower(), type=Path, metavar=file.name, nargs=how_many, help=file.help
        )
    default = f"{job.files[job.named_after].name}.{job.results_name}.xlsx, beside the input"
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="An .xlsx workbook, an .html report, a .csv table, or - for CSV on standard output. "
        f"Default: {default}.",
    )
    add_fields(parser, *job.own_settings)
    tables = listing([*job.result_tables, "Problems"], "or")
    add_fields(parser, replace(options.TABLE, help=f"The table for a CSV file: {tables}."))
    add_fields(parser, options.UNITS)
    add_reading_options(parser)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise VentresError(f'--set "{text}" should read like "Density=1.1 kg/m3".')
    return name.strip(), value.strip()


def options_of(asked: Namespace, own: Sequence[Field] = ()) -> Options:
    plain = ("units", "sheet", "assume", "law", "table", "decimal", "encoding")
    return Options(
        **{name: getattr(asked, name, None) for name in plain},
        columns=[split_choice(text) for text in asked.column],
        settings=dict(map(_setting, asked.set))
        | {field.header: text for field in own if (text := getattr(asked, field.key))},
    )


def _destination(
    file: Path, asked: str | None, in_settings: str | None, job: Job
) -> tuple[Path | None, Path | None]:
    """Choose the path of the results, and name any file that was kept by avoiding its path.

    A path of None means standard output.
    """
    from ventres.reports.saving import check_output

    if asked == "-":
        return None, None
    if asked:
        path = Path(asked)
    elif in_settings and set(in_settings) & set("/\\:"):
        raise VentresError("Settings: Output takes a name alone. Use -o for another folder.")
    else:
        path = file.with_name(in_settings or f"{file.stem}.{job.results_name}.xlsx")
    check_output(path, file)
    if asked or not job.is_filled_in or not path.exists():
        return path, None
    others = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(other for other in others if not other.exists()), path


def _expanded(job: Job, named: Sequence[Path]) -> list[Path]:
    """Replace a name such as *.xlsx by the files that match it, since Windows shells do not."""
    files = []
    for path in named:
        if not set(path.name) & set("*?") or os.path.lexists(path):
            files.append(path)
            continue
        matches = path.parent.glob(path.name.replace("[", "[[]"))
        if not (found := sorted(one for one in matches if not one.name.startswith("~$"))):
            raise VentresError(f"No file matches {path}. Check the name and the folder.")
        files += found
    if not job.takes(len(files)):
        names = listing([file.name for file in files], most=5)
        raise VentresError(
            f"{len(files):,} files match: {names}. That is too many for {job.name}, so name the "
            "files to use."
        )
    return files


def run(job: Job, asked: Namespace) -> int:
    """Run a job on the files that were named, write its results, and return the exit status."""
    given = ((file, getattr(asked, file.name.lower())) for file in job.files)
    files = [path for file, paths in given for path in (paths if file.repeats else [paths]) if path]
    files = _expanded(job, files)
    with terminal.Progress("Reading") as progress:
        from ventres.reports.csv_writer import write_csv
        from ventres.reports.files import check_destination
        from ventres.reports.saving import save

        inputs = job.read(files, options_of(asked, job.own_settings))
        settings, alone = inputs[job.named_after].settings, len(files) == 1
        named = settings.option(options.OUTPUT) if alone else None
        path, kept = _destination(files[job.named_after], asked.output, named, job)
        if path:
            for file in files:
                check_destination(path, file)
        if not job.needs_cells:
            inputs = [one.without_cells() for one in inputs]
        outcome = job.run(inputs, progress.step)
        table = settings.option(options.TABLE) if alone else asked.table
        if path:
            save(outcome, path, table, progress.count_rows)
    if path is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        write_csv(outcome.table(table), sys.stdout, "\n")
    else:
        for preview in outcome.previews:
            terminal.show_table(preview)
    terminal.show_problems(outcome.problems, "The Problems table has them all.")
    if path:
        terminal.say(outcome.summary.answer)
        if kept:
            terminal.say(f"{kept.name} may hold your work, so ventres kept it and used a new name.")
        terminal.say(f"{outcome.headline} Results: {path}")
    return 0 if outcome.complete else SOME_ROWS_FAILED
