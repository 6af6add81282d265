"""The two programs. Each is distlib's launcher, a line that names Python, and a zipped script."""

import io
from importlib.resources import files
from pathlib import Path
from zipfile import ZipFile

from tools.windows.pins import ROOT
from ventres.page.manual import FOLDER_VARIABLE

CONSOLE, WINDOWLESS = "ventres.exe", "ventres-app.exe"
_FIND_MANUAL = f"""\
import os, sys
os.environ["{FOLDER_VARIABLE}"] = os.path.join(os.path.dirname(sys.prefix), "manual")
"""
_CONSOLE = """\
if __name__ == "__main__":
    from ventres.cli import main
    main()
"""
_WINDOWLESS = """\
if __name__ == "__main__":
    from windowless import failures_shown
    with failures_shown():
        from ventres.cli.app import main
        main()
"""


def scripts() -> dict[str, dict[str, str]]:
    """The Python files inside each program.

    The windowless one has its own copy of the message box, for when ventres cannot be imported.
    """
    box = (ROOT / "ventres" / "cli" / "windowless.py").read_text(encoding="utf-8")
    return {
        CONSOLE: {"__main__.py": _FIND_MANUAL + _CONSOLE},
        WINDOWLESS: {"__main__.py": _FIND_MANUAL + _WINDOWLESS, "windowless.py": box},
    }


def write_launchers(folder: Path) -> None:
    kinds = {CONSOLE: ("t64.exe", "python.exe"), WINDOWLESS: ("w64.exe", "pythonw.exe")}
    for name, sources in scripts().items():
        launcher, python = kinds[name]
        with ZipFile(script := io.BytesIO(), "w") as archive:
            for file, text in sources.items():
                archive.writestr(file, text)
        start = files("distlib").joinpath(launcher).read_bytes()
        line = f"#!<launcher_dir>\\runtime\\{python}\n".encode("ascii")
        (folder / name).write_bytes(start + line + script.getvalue())
