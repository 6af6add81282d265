"""`ventres app`, and the program that does the same on a double click."""

import gc
import warnings
from argparse import ArgumentParser, Namespace

from ventres.errors import VentresWarning

_FORGOTTEN = 12 * 3600  # s with no request, after which a program with no window stops itself


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Example: ventres app --port 8080"
    parser.add_argument("--port", type=int, default=0, metavar="N", help="Default: any free one.")
    parser.add_argument("--no-browser", action="store_true", help="Only print the address.")


def run(asked: Namespace, idle: float | None = None) -> None:
    from ventres.page.server import serve

    gc.enable()  # The other commands end too soon to need it.
    serve(asked.port, browser=not asked.no_browser, idle=idle)


def main() -> None:
    warnings.simplefilter("ignore", VentresWarning)  # The page shows them.
    configure(parser := ArgumentParser(prog="ventres-app"))
    run(parser.parse_args(), _FORGOTTEN)
