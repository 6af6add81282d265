"""Writing a file so that a failure leaves what was there before."""

import os
import shutil
import stat
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ventres.errors import VentresError


def check_destination(path: Path, source: Path | None = None) -> None:
    """Refuse a path that cannot or must not be written, before any work is done."""
    try:
        if source is not None and path.exists() and source.exists() and path.samefile(source):
            raise VentresError(
                f"{path} is the input file, and ventres never overwrites it. Use another name."
            )
        if path.is_dir():
            raise VentresError(f"{path} is a folder. Name a file inside it.")
        if not path.parent.is_dir():
            raise VentresError(
                f"There is no folder {path.parent}. Create it, or use another folder."
            )
    except OSError as error:
        raise VentresError(f"{path} cannot be written ({error.strerror}).") from None


def _take_place(new: Path, old: Path) -> None:
    """Replace a file, without letting more people read or change it than before."""
    if sys.platform == "win32":
        import ctypes

        # Unlike a rename, this keeps the access list. If it fails, the rename will say why.
        if ctypes.windll.kernel32.ReplaceFileW(str(old), str(new), None, 0, None, None):
            return
    elif old.exists():
        before = old.stat()
        mode = stat.S_IMODE(before.st_mode)
        if before.st_gid != new.stat().st_gid:
            try:
                shutil.chown(new, group=before.st_gid)
            except OSError:
                mode &= ~stat.S_IRWXG
        with suppress(OSError):  # Some drives have no permissions.
            new.chmod(mode)
    os.replace(new, old)  # noqa: PTH105


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary file beside `path`, which replaces `path` if the block raises no error."""
    check_destination(path)
    temporary = path.with_name(f".{uuid.uuid4().hex[:8]}.tmp")
    try:
        if path.exists():
            temporary.touch(0o600)  # Private, until it is given the old file's permissions.
        yield temporary
        _take_place(temporary, path)
    except PermissionError:
        raise VentresError(
            f"{path} cannot be written. If it is open in Excel, close it and run again; otherwise "
            "save the results in another folder."
        ) from None
    except OSError as error:
        raise VentresError(
            f"{path} cannot be written ({error.strerror}). Save it in another folder."
        ) from None
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)
