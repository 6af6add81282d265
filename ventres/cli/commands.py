"""The commands, under their names. Each imports what it needs when it runs."""

from pathlib import Path
from typing import Annotated

import typer

from ventres.cli import terminal
from ventres.cli.calc import calc, system_of
from ventres.cli.sheet_jobs import Assume, Columns, Law, Sheet, Units, option, sheet_command
from ventres.cli.size import size
from ventres.errors import VentresError
from ventres.text import listing
from ventres.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"ventres {__version__}")
        raise typer.Exit


@app.callback()
def program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show it.")
    ] = False,
) -> None:
    """The resistance of mine airways: friction factors, resistances and pressures.

    Start with "ventres template airways", fill it in, and run "ventres airways airways.xlsx".

    Exit status: 0, every row computed; 1, results written but some rows failed; 2, no results.
    """


for _name, _help in (
    ("airways", "Resistances and pressures from a sheet of shafts and drifts."),
    ("survey", "Measured resistances from survey readings, and which legs to measure again."),
    ("network", "The airflow in every airway of a mine, from resistances and fans."),
):
    app.command(_name, help=_help)(sheet_command(_name))
app.command()(calc)
app.command()(size)


@app.command()
def template(
    kind: Annotated[str, typer.Argument(help="airways, survey, network or calculator.")],
    output: Annotated[
        Path | None, option("The file to write. Default: KIND.xlsx.", "PATH", "--output", "-o")
    ] = None,
    units: Units = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that exists.")] = False,
) -> None:
    """A workbook to fill in, or a calculator that works in Excel alone."""
    from ventres.workbooks.templates import write

    path = output or Path(f"{kind.lower()}.xlsx")
    if path.is_file() and not force:
        raise VentresError(f"{path} exists, and may hold your work. Use -o, or --force.")
    write(kind.lower(), path, system_of(units))
    terminal.say(f"Written: {path}")


@app.command()
def moody(
    file: Annotated[Path | None, typer.Argument(help="A sheet of airways to mark on it.")] = None,
    output: Annotated[
        Path | None,
        option("A .png, .svg or .pdf file. Default: moody.png.", "PATH", "--output", "-o"),
    ] = None,
    law: Law = None,
    sheet: Sheet = None,
    columns: Columns = None,
    assume: Assume = None,
) -> None:
    """The Moody chart, out to the roughness of mine airways."""
    from ventres.physics.laws import DEFAULT_LAW, find_law
    from ventres.sheets.files import check_destination
    from ventres.sheets.headers import split_choice
    from ventres.workbooks import airways
    from ventres.workbooks.job import Job
    from ventres.workbooks.moody import draw
    from ventres.workbooks.options import Options

    path, outcome, chosen = output or Path("moody.png"), None, find_law(law or DEFAULT_LAW)
    check_destination(path, file)
    if file:
        pairs = [split_choice(text) for text in columns or ()]
        job = Job(file, airways.SPECS, Options(sheet=sheet, assume=assume, law=law, columns=pairs))
        outcome, chosen = airways.run(job), job.law
        terminal.show_problems(outcome.problems, '"ventres airways" lists them all.')
    if unmarked := draw(path, chosen, outcome.table(None) if outcome else None):
        names = listing(unmarked, most=8)
        terminal.complain(f"not marked, for want of a flow or a friction factor: {names}.", "note")
    terminal.say(f"Written: {path}")
    raise typer.Exit(int(outcome is not None and not outcome.complete))


@app.command("list")
def list_(what: Annotated[str, typer.Argument(help="linings, fittings, laws or units.")]) -> None:
    """The names that ventres knows, with their values and sources."""
    from ventres.workbooks.catalogues import CATALOGUES

    if what.lower() not in CATALOGUES:
        raise VentresError(
            f'There is no list of "{what}". Choose {listing(list(CATALOGUES), "or")}.'
        )
    terminal.show_table(CATALOGUES[what.lower()](), most=200)
