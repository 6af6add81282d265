"""The command line: arguments, terminal output and exit codes. It holds no engineering."""

import gc
import sys
import warnings
from collections.abc import Sequence

from ventres.cli import terminal
from ventres.cli.commands import parse
from ventres.errors import VentresError, VentresWarning, unforeseen

NOTHING_COMPUTED = 2


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit status. It ends in a message, never in a traceback."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", VentresWarning)  # Each command prints its own notes.
            asked = parse(arguments)
            status = int(asked.command(asked) or 0)
            sys.stdout.flush()  # So that a closed pipe is met here, and not as Python exits.
            return status
    except VentresError as error:
        terminal.show_refusal(error)
    except KeyboardInterrupt:
        terminal.complain("Stopped. No file was changed.")
    except Exception as error:
        if terminal.is_closed_pipe(error):
            terminal.abandon_output()
        else:
            terminal.complain(unforeseen(error))
    return NOTHING_COMPUTED


def main() -> None:
    terminal.prepare()
    # A large sheet is millions of small objects with no cycles, which collection only walks over.
    gc.disable()
    sys.exit(run(sys.argv[1:]))
