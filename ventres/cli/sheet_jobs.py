"""The three commands that read a sheet and write results."""

import io
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from ventres.cli import terminal
from ventres.errors import VentresError
from ventres.sheets.headers import split_choice
from ventres.workbooks import options
from ventres.workbooks.options import Options

SOME_ROWS_FAILED = 1


def option(help: str, metavar: str, *names: str) -> typer.models.OptionInfo:
    made: typer.models.OptionInfo = typer.Option(
        *names, help=help, metavar=metavar, show_default=False
    )
    return made


Units = Annotated[str | None, option(options.UNITS.help, "si|us")]
Law = Annotated[str | None, option(f'{options.LAW.help} See "ventres list laws".', "NAME")]
Sheet = Annotated[str | None, option(options.SHEET.help, "NAME")]
Columns = Annotated[list[str] | None, option(options.COLUMN.help, "TEXT", "--column")]
Assume = Annotated[str | None, option(options.ASSUME.help, "si|us")]
_OUTPUT = "An .xlsx or .csv file, or - for CSV on standard output. Default: NAME.results.xlsx."


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise VentresError(f'--set "{text}" should read like "Density=1.1 kg/m3".')
    return name.strip(), value.strip()


def sheet_command(job_name: str) -> Callable[..., None]:
    """The command for one module of `ventres.workbooks`."""

    def command(
        file: Annotated[Path, typer.Argument(help="A workbook or a text table.", readable=False)],
        output: Annotated[str | None, option(_OUTPUT, "PATH", "--output", "-o")] = None,
        table: Annotated[str | None, option(options.TABLE.help, "NAME")] = None,
        units: Units = None,
        sheet: Sheet = None,
        columns: Columns = None,
        assume: Assume = None,
        law: Law = None,
        settings: Annotated[
            list[str] | None,
            option('A setting, as in "Density=1.1 kg/m3". It may be repeated.', "TEXT", "--set"),
        ] = None,
        encoding: Annotated[str | None, option("Of a text file, as in cp1251.", "NAME")] = None,
        decimal: Annotated[str | None, option(options.DECIMAL.help, "point|comma")] = None,
    ) -> None:
        asked = Options(
            units=units,
            sheet=sheet,
            assume=assume,
            law=law,
            table=table,
            decimal=decimal,
            output=output,
            encoding=encoding,
            columns=[split_choice(text) for text in columns or ()],
            settings=dict(map(_setting, settings or ())),
        )
        _run(job_name, file, asked)

    return command


def _destination(file: Path, asked: str | None, in_settings: str | None) -> Path | None:
    """Where the results go; None for standard output."""
    from ventres.workbooks.outcome import check_output

    if asked == "-":
        return None
    if asked:
        path = Path(asked)
    elif in_settings and set(in_settings) & set("/\\:"):
        raise VentresError("Settings: Output takes a name alone. Use -o for another folder.")
    else:
        path = file.with_name(in_settings or f"{file.stem}.results.xlsx")
    check_output(path, file)
    return path


def _run(job_name: str, file: Path, asked: Options) -> None:
    with terminal.progress("Reading") as advance:
        from ventres.sheets.csv_writer import write_csv
        from ventres.workbooks.job import Job

        kind = import_module(f"ventres.workbooks.{job_name}")
        job = Job(file, kind.SPECS, asked)
        path = _destination(file, asked.output, job.option(options.OUTPUT))
        outcome = kind.run(job)
        if path:
            outcome.save(path, job.option(options.TABLE), advance)
    if path is None:
        table = outcome.table(job.option(options.TABLE))
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        write_csv(table, sys.stdout, "\n")
    else:
        for preview in outcome.previews:
            terminal.show_table(preview)
    terminal.show_problems(outcome.problems, "The Problems table has them all.")
    if path:
        terminal.say(f"{outcome.headline} Results: {path}")
    raise typer.Exit(0 if outcome.complete else SOME_ROWS_FAILED)
