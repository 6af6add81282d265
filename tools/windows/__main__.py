"""Build FOLDER/ventres-windows.zip. It needs micromamba, and the extras `docs` and `windows`."""

import shutil
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path

from tools.windows.launchers import write_launchers
from tools.windows.libraries import compile_all, install_libraries, pack
from tools.windows.licences import copy_licences
from tools.windows.pins import HERE, PYTHON, ROOT, RUNTIME, build_wheel, conda
from tools.windows.runtime import SITE, copy_python


def _add_documents(folder: Path, manual: Path) -> None:
    stray = shutil.ignore_patterns(".*", "~$*", "*.*.xlsx", "__pycache__")
    for name in ("examples", "templates"):
        shutil.copytree(ROOT / name, folder / name, ignore=stray)
    shutil.copytree(manual, folder / "manual", ignore=shutil.ignore_patterns(".*"))
    words = (HERE / "read_me.txt").read_text(encoding="utf-8")
    (folder / "README.txt").write_text(words, encoding="utf-8", newline="\r\n")


def build(destination: Path, manual: Path | None, work: Path) -> str:
    """Build the zip in `destination`, and return its path. `work` is an empty folder."""
    folder = work / "ventres"
    runtime = folder / "runtime"
    if manual is None:
        manual = work / "manual"
        sphinx = [sys.executable, "-m", "sphinx", "-W", "-q", "docs", manual]
        subprocess.run(sphinx, cwd=ROOT, check=True)
    installed = conda(work / "windows", *map("==".join, RUNTIME.items()))
    copy_python(installed, runtime)
    install_libraries(runtime / SITE, build_wheel(work / "wheel"))
    copy_licences(installed, runtime / SITE, folder / "licences")
    compile_all(runtime, conda(work / "host", f"python={PYTHON}", windows=False) / "bin" / "python")
    pack(runtime)
    write_launchers(folder)
    _add_documents(folder, manual)
    return shutil.make_archive(str(destination / "ventres-windows"), "zip", folder)


def main() -> None:
    parser = ArgumentParser(prog="python -m tools.windows", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--manual", type=Path, help="A manual that Sphinx has already built.")
    asked = parser.parse_args()
    if not shutil.which("micromamba"):
        parser.error("micromamba is not on the PATH. Install it first.")
    if asked.manual and not (asked.manual / "index.html").is_file():
        parser.error(f"{asked.manual} has no index.html. Leave --manual out, to build the manual.")
    with tempfile.TemporaryDirectory() as work:
        print(f"Written: {build(asked.folder.resolve(), asked.manual, Path(work))}")


if __name__ == "__main__":
    main()
