"""The versions in the download, and how they are fetched."""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
_UV = (sys.executable, "-m", "uv")


def _read(name: str) -> dict[str, str]:
    lines = (HERE / name).read_text(encoding="utf-8").splitlines()
    return dict(line.split("==") for line in lines if not line.startswith("#"))


WHEELS, RUNTIME = _read("wheels.txt"), _read("runtime.txt")
PYTHON = RUNTIME["python"].rpartition(".")[0]  # As in 3.12.
STEM = f"python{PYTHON.replace('.', '')}"  # Of its DLL, its zip and its ._pth file.


def conda(folder: Path, *packages: str, windows: bool = True) -> Path:
    """Install conda-forge's packages in a new folder.

    Those for Windows come without their dependencies, so that each is named and pinned.
    """
    command = ["micromamba", "create", "--yes", "--quiet", "--log-level", "error", "-p", folder]
    command += ["--override-channels", "-c", "conda-forge"]
    command += ["--platform", "win-64", "--no-deps"] if windows else []
    subprocess.run([*command, *packages], check=True)
    return folder


def build_wheel(folder: Path) -> Path:
    """Build ventres's own wheel in a new folder."""
    subprocess.run([*_UV, "build", "--quiet", "--wheel", "--out-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def install(folder: Path, *requirements: str | Path) -> None:
    """Install Windows wheels in a folder. It uses uv, since pip reads markers as for the host."""
    command = [*_UV, "pip", "install", "--quiet", "--target", folder]
    command += ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON]
    command += ["--only-binary", ":all:", "--link-mode", "copy", "-c", HERE / "wheels.txt"]
    subprocess.run([*command, *requirements], check=True)
