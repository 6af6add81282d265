"""The commands, under their names."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import NoReturn

from ventres.cli import app, calc, extras, sheet_jobs, size
from ventres.errors import VentresError
from ventres.jobs.registry import JOBS
from ventres.version import __version__

_STRAY_UNIT = re.compile(r"unrecognized arguments: [^-.\s]{1,6}( |$)")
_Command = tuple[str, Callable[[ArgumentParser], None], Callable[[Namespace], int | None]]
# fmt: off
COMMANDS: dict[str, _Command] = {
    "app": ("A page in your browser: drop a workbook on it, and see the mine.",
            app.configure, app.run),
    **{job.name: (job.help, partial(sheet_jobs.configure, job), partial(sheet_jobs.run, job))
       for job in JOBS.values()},
    "calc": ("One airway, with every step of the working.", calc.configure, calc.run),
    "size": ("The size of an airway, for a limit or the least cost.", size.configure, size.run),
    "template": ("A workbook to fill in, or a calculator that needs only Excel.",
                 extras.configure_template, extras.template),
    "moody": ("The Moody chart, out to the roughness of mine airways.",
              extras.configure_moody, extras.moody),
    "list": ("The linings, fittings, laws or units that ventres knows.",
             extras.configure_list, extras.show_list),
}
# fmt: on


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        hint = ' Put a value and its unit in quotes: "5 m".' if _STRAY_UNIT.search(message) else ""
        raise VentresError(f'{message}.{hint} See "{self.prog} --help".')


def _parser(only: str = "") -> ArgumentParser:
    """The parser of every command. It is quicker to make for `only` one."""
    parser = _Parser(
        prog="ventres",
        description="The resistance of mine airways: friction factors, resistances and pressures.",
        epilog='Start with "ventres app"; or fill in "ventres template airways", and run "ventres '
        'airways airways.xlsx". Exit status: 0, every row computed; 1, results written but some '
        "rows failed; 2, no results.",
    )
    parser.add_argument("--version", action="version", version=f"ventres {__version__}")
    commands = parser.add_subparsers(
        title="commands", dest="name", metavar="COMMAND", required=True
    )
    for name, (summary, configure, command) in COMMANDS.items():
        if only in COMMANDS and name != only:
            continue
        # Abbreviated flags would be promises that a new flag could break.
        own = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        own.set_defaults(command=command)
        configure(own)
        if len(own.format_usage()) > 600:
            own.usage = "%(prog)s [options]"
    return parser


def parse(arguments: Sequence[str]) -> Namespace:
    joined: list[str] = []
    for argument in arguments or ["--help"]:
        # argparse would take -150m3/s for a flag.
        if re.match(r"-[\d.]", argument) and joined and re.fullmatch("--[a-z-]+", joined[-1]):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return _parser(joined[0]).parse_args(joined)
