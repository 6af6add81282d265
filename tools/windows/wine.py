"""The download, unzipped in a Wine of its own. No cure for Wine's gaps goes into the zip."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tools.windows.pins import conda

_AWKWARD_NAME = "Ventilação da mina (été 2)"
_UCRT = "ucrt==10.0.26100.0"  # Microsoft's C runtime. numpy needs functions that Wine's lacks.
# No Mono, Gecko or menu entries; Microsoft's C runtime; and no WMI, which would stop `platform`.
# The mount manager would be asked about every file that is opened, which slows each start.
_OVERRIDES = "mscoree,mshtml,winemenubuilder.exe,_wmi.pyd,mountmgr.sys=;ucrtbase=n,b"
# Rust asks this library for random numbers, and Wine 8 does not have it.
_RANDOM = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"


@dataclass(frozen=True)
class Wine:
    folder: Path  # Where the download is.
    prefix: Path

    @property
    def environment(self) -> dict[str, str]:
        own = {"WINEPREFIX": str(self.prefix), "WINEDLLOVERRIDES": _OVERRIDES, "WINEDEBUG": "-all"}
        screenless = {k: v for k, v in os.environ.items() if not k.endswith("DISPLAY")}
        return screenless | own | {"LC_ALL": "C.UTF-8"}

    def start(self, program: str, *arguments: str, cwd: Path | None = None) -> subprocess.Popen:
        """Start a program of the download. It gets pipes, since it cannot use a Linux file."""
        return subprocess.Popen(
            ["wine", self.folder / program, *arguments],
            cwd=cwd or self.folder,
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )

    def _manage(self, *command: str, check: bool = True) -> None:
        # Wine's services outlive the command, and would keep a pipe open.
        silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(command, env=self.environment, check=check, timeout=600, **silent)

    def stop(self) -> None:
        """Stop every program in this Wine, and no other."""
        self._manage("wineserver", "--kill", check=False)
        self._manage("wineserver", "--wait")

    def boot(self, work: Path) -> None:
        system = self.prefix / "drive_c" / "windows" / "system32"
        self._manage("wine", "wineboot", "--init")
        self._manage("wineserver", "--wait")
        (system / "ucrtbase.dll").unlink()
        shutil.copy(conda(work / "ucrt", _UCRT) / "ucrtbase.dll", system)
        if not (random := system / "bcryptprimitives.dll").exists():
            (exports := work / "random.def").write_text(_RANDOM, encoding="ascii")
            link = ["ld", "-m", "i386pep", "--shared", "-e", "0", "-o", random, exports]
            subprocess.run(link, check=True)
        self._manage("wineserver", "--persistent")
        self._manage("wine", "wineboot")


def windows_path(path: Path) -> str:
    return "Z:" + str(path.resolve()).replace("/", "\\")


@contextmanager
def unzipped(download: Path) -> Iterator[Wine]:
    """Unzip the download in a folder with spaces and accents in its name, and start Wine."""
    with tempfile.TemporaryDirectory() as work:
        wine = Wine(Path(work, _AWKWARD_NAME), Path(work, "prefix"))
        shutil.unpack_archive(download, wine.folder)
        try:
            wine.boot(Path(work))
            yield wine
        finally:
            wine.stop()
