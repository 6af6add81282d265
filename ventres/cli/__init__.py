"""The command line: arguments, terminal output and exit codes. It holds no engineering."""

import sys
import warnings

from ventres.cli import terminal
from ventres.cli.commands import app
from ventres.errors import VentresError, VentresWarning

NOTHING_COMPUTED = 2


def main() -> None:
    """Run the program. Whatever goes wrong ends in a message, and never in a traceback."""
    terminal.prepare()
    warnings.simplefilter("ignore", VentresWarning)  # Each command prints its own notes.
    try:
        app(prog_name="ventres")
    except VentresError as error:
        terminal.show_refusal(error)
        sys.exit(NOTHING_COMPUTED)
    except MemoryError:
        terminal.complain("There is not enough memory for this file. Split it into smaller ones.")
        sys.exit(NOTHING_COMPUTED)
    except Exception as error:
        terminal.complain(
            f"ventres met a fault of its own ({type(error).__name__}: {error}). Your file is "
            "unchanged. Please report this, with the file if you can."
        )
        sys.exit(NOTHING_COMPUTED)
