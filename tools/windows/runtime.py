"""Python for Windows, cut down to what ventres can use."""

import shutil
from pathlib import Path

from tools.windows.pins import STEM

SITE = "site"  # The folder of the libraries. It is short, since Windows limits a path's length.
_UNUSED_MODULES = (
    "__pycache__", "ensurepip", "idlelib", "lib2to3", "site-packages", "sqlite3", "test",
    "tkinter", "turtle*", "venv",
)  # fmt: skip
_UNUSED_EXTENSIONS = ("*test*", "*.ico", "_sqlite3.*", "_tkinter.*", "xx*")
# The rest of the C runtime is a part of Windows 10 and later.
_PROGRAMS = ("python*.exe", "python*.dll", "vcruntime140*.dll", "msvcp140*.dll")


def copy_python(installed: Path, runtime: Path) -> None:
    """Copy Python from a conda folder. It then ignores any other Python on the computer."""
    for name, unused in (("Lib", _UNUSED_MODULES), ("DLLs", _UNUSED_EXTENSIONS)):
        shutil.copytree(installed / name, runtime / name, ignore=shutil.ignore_patterns(*unused))
    for pattern in _PROGRAMS:
        for file in installed.glob(pattern):
            shutil.copy(file, runtime)
    for file in (installed / "Library" / "bin").glob("*.dll"):
        if not file.name.startswith(("concrt", "msvcp", "vc")):
            shutil.copy(file, runtime)
    set_path(runtime)


def set_path(runtime: Path, *more: str) -> None:
    """Write the file that lists the only places from which Python imports."""
    lines = (f"{STEM}.zip", "DLLs", SITE, *more)
    (runtime / f"{STEM}._pth").write_text("\n".join(lines) + "\n", encoding="utf-8")
