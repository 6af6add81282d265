"""What ventres raises, and what it warns with."""

import sys
import warnings
from pathlib import Path
from types import FrameType

from ventres.fixes import Fix

_PACKAGE = str(Path(__file__).parent)


class VentresError(ValueError):
    """Input that is impossible, or that cannot be read. The message says what to do."""

    _code = "refused"
    _fixes: tuple[Fix, ...] = ()


def refusal(code: str, message: str, *fixes: Fix) -> VentresError:
    """An error to raise, with the code and the fixes that it has when it is shown as a problem."""
    error = VentresError(message)
    error._code, error._fixes = code, fixes
    return error


def code_and_fixes(error: VentresError) -> tuple[str, tuple[Fix, ...]]:
    """What `refusal` gave an error. Any other has the code "refused", and no fixes."""
    return error._code, error._fixes


class VentresWarning(UserWarning):
    """Input that is possible but doubtful. The result is computed, and deserves a look."""


def warn(message: str) -> None:
    """Issue a `VentresWarning` that points at the caller's line, however deep we are."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, VentresWarning, stacklevel=level)


def unforeseen(error: Exception) -> str:
    """What a user is told in place of a traceback."""
    if isinstance(error, MemoryError):
        return "There is not enough memory for this file. Split it into smaller ones."
    return (
        f"ventres met a fault of its own ({type(error).__name__}: {error}). Your file is "
        "unchanged. Please report this, with the file if you can."
    )
