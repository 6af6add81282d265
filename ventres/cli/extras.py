"""`ventres template`, `ventres moody` and `ventres list`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ventres.cli import terminal
from ventres.cli.flags import add_fields, system_of
from ventres.cli.sheet_jobs import SOME_ROWS_FAILED, add_reading_options, options_of
from ventres.errors import VentresError
from ventres.jobs.common import options
from ventres.jobs.registry import JOBS
from ventres.jobs.templates import KINDS, write
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.reports.catalogues import CATALOGUES
from ventres.reports.files import check_destination
from ventres.text import listing


def configure_template(parser: ArgumentParser) -> None:
    parser.epilog = "Example: ventres template network --units us"
    parser.add_argument("kind", metavar="KIND", help=f"{listing(KINDS, 'or')}.")
    parser.add_argument("-o", "--output", type=Path, metavar="PATH", help="Default: KIND.xlsx.")
    parser.add_argument("--force", action="store_true", help="Replace a file that exists.")
    add_fields(parser, options.UNITS)


def template(asked: Namespace) -> None:
    kind = asked.kind.lower()
    path = asked.output or Path(f"{kind}.xlsx")
    check_destination(path)
    if path.exists() and not asked.force:
        raise VentresError(f"{path} exists, and may hold your work. Use -o, or --force.")
    write(kind, path, system_of(asked))
    terminal.say(f"Written: {path}")


def configure_moody(parser: ArgumentParser) -> None:
    parser.epilog = "Example: ventres moody examples/mine.xlsx -o chart.png"
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="Airways to mark on it.")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("moody.png"),
        metavar="PATH",
        help="A .png, .svg or .pdf file. Default: moody.png.",
    )
    add_reading_options(parser)


def moody(asked: Namespace) -> int:
    from ventres.reports.moody import draw

    outcome, law = None, find_law(asked.law or DEFAULT_LAW)
    check_destination(asked.output, asked.file)
    if asked.file:
        inputs = JOBS["airways"].read([asked.file], options_of(asked))
        outcome, law = JOBS["airways"].run(inputs), inputs[0].law
        terminal.show_problems(outcome.problems, '"ventres airways" lists them all.')
    if unmarked := draw(asked.output, law, outcome.table(None) if outcome else None):
        names = listing(unmarked, most=8)
        terminal.complain(f"not marked, for want of a flow or a friction factor: {names}.", "note")
    terminal.say(f"Written: {asked.output}")
    return SOME_ROWS_FAILED if outcome and not outcome.complete else 0


def configure_list(parser: ArgumentParser) -> None:
    parser.epilog = "Example: ventres list linings"
    parser.add_argument("what", type=str.lower, choices=CATALOGUES, help="Which names to show.")


def show_list(asked: Namespace) -> None:
    terminal.show_table(CATALOGUES[asked.what](), most=200)
