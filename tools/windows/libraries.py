"""The libraries: installed, compiled, and packed into fewer files."""

import shutil
import subprocess
from importlib.metadata import distributions
from pathlib import Path

from packaging.utils import canonicalize_name

from tools.windows.pins import STEM, WHEELS, install
from tools.windows.runtime import SITE

_UNUSED = ("tests", "*.pyi", "*.pxd", "*.pyx", "*.h", "*.lib", "*.a")


def install_libraries(site: Path, wheel: Path) -> None:
    """Install ventres and the pinned wheels, without their tests and their files for compilers."""
    install(site, f"{wheel}[plot]")
    found = {canonicalize_name(one.name) for one in distributions(path=[str(site)])}
    if differ := found ^ {*WHEELS, "ventres"}:
        raise SystemExit(f"Update tools/windows/wheels.txt. It lacks or need not have {differ}.")
    unused = [path for pattern in _UNUSED for path in site.rglob(pattern)]
    # The last two have paths of the computer that built the zip.
    for path in (*unused, *site.glob("bin"), *site.glob("*.dist-info/direct_url.json")):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def compile_all(runtime: Path, python: Path) -> None:
    """Replace each source file with its bytecode, using a `python` of the same minor version.

    The program then starts quickly from a read-only folder, and has half the files to extract.
    """
    command = [python, "-W", "ignore", "-m", "compileall", "-q", "-b", "-j", "0", "-s", runtime]
    subprocess.run([*command, "--invalidation-mode", "unchecked-hash", runtime], check=True)
    for source in list(runtime.rglob("*.py")):
        source.unlink()


def _is_pure(package: Path) -> bool:
    files = (path for path in package.rglob("*") if path.is_file())
    return all(file.suffix == ".pyc" or file.name == "py.typed" for file in files)


def pack(runtime: Path) -> None:
    """Put the standard library in one zip, with each package that can be imported from there."""
    library = runtime / "Lib"
    for package in list((runtime / SITE).iterdir()):
        # tzdata is 600 small files, which Python knows how to read from a zip.
        if package.is_dir() and (_is_pure(package) or package.name == "tzdata"):
            package.rename(library / package.name)
    # This gives each folder an entry, without which a namespace package is not found.
    shutil.make_archive(str(runtime / STEM), "zip", library)
    shutil.rmtree(library)
