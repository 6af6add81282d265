"""Messages from a program that has no console.

This file imports only the standard library, so that it works when nothing else can be imported.
"""

import os
import sys
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

_WARNING_IN_FRONT = 0x30 | 0x10000  # MB_ICONWARNING and MB_SETFOREGROUND
_FAILED = 2


def message_box(text: str) -> None:
    """Show a message, and wait for OK. On other systems than Windows, print it."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "ventres", _WARNING_IN_FRONT)
    else:
        print(text, file=sys.stderr)


def _write_log(error: Exception) -> str:
    """Write a log in the temporary folder, and return the words that tell where it is."""
    version = getattr(sys.modules.get("ventres"), "__version__", "(not imported)")
    facts = [f"ventres {version}", f"Python {sys.version} on {sys.platform}", sys.executable]
    facts += [f"Arguments: {sys.argv[1:]}", "", *traceback.format_exception(error)]
    try:
        handle, path = tempfile.mkstemp(prefix="ventres-", suffix=".log")
        with os.fdopen(handle, "w", encoding="utf-8", errors="backslashreplace") as log:
            log.write("\n".join(fact.rstrip() for fact in facts))
    except OSError:
        return "No log could be written. If you ask for help, send a picture of this message."
    return f"If you ask for help, send this log:\n{path}"


@contextmanager
def failures_shown(*refusals: type[Exception]) -> Iterator[None]:
    """Show any failure in a message box, write a log, and exit. `refusals` explain themselves."""
    try:
        yield
    except Exception as error:
        words = str(error).strip()
        if not isinstance(error, refusals):
            # numpy's import error is a page long, and its last line has the cause.
            words = f"{type(error).__name__}: {words.rpartition(chr(10))[2]}\n\n"
            words += "A file may be missing or blocked. Extract or install ventres again."
        message_box(f"ventres could not start.\n\n{words}\n\n{_write_log(error)}")
        sys.exit(_FAILED)
