"""`ventres app`, and the program that does the same on a double click."""

import gc
import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import NoReturn

from ventres.cli import windowless
from ventres.errors import VentresError, VentresWarning

_FORGOTTEN = 12 * 3600  # s with no request, after which a program with no window stops itself


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Example: ventres app --port 8080"
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="Workbooks or a drawing to open."
    )
    parser.add_argument("--port", type=int, default=0, metavar="N", help="Default: any free one.")
    parser.add_argument("--no-browser", action="store_true", help="Only print the address.")


def run(asked: Namespace) -> None:
    from ventres.page.server import serve

    gc.enable()  # The other commands end too soon to need it.
    serve(asked.port, asked.files, browser=not asked.no_browser)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise VentresError(f"{message}. To type a command, use ventres in place of {self.prog}.")


def main() -> None:
    """Start the page with no console. Windows names any dropped files as the arguments."""
    with windowless.failures_shown(VentresError):
        from ventres.page.server import serve

        warnings.simplefilter("ignore", VentresWarning)  # The page shows them.
        configure(parser := _Parser(prog="ventres-app"))
        asked, tell = parser.parse_args(), windowless.message_box
        serve(asked.port, asked.files, browser=not asked.no_browser, idle=_FORGOTTEN, tell=tell)
