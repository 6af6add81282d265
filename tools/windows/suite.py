"""Run the test suite under Wine, on the Python and the libraries of a download."""

import shutil
import sys
import tomllib
from argparse import REMAINDER, ArgumentParser
from pathlib import Path

from tools.windows.pins import ROOT, install
from tools.windows.runtime import set_path
from tools.windows.wine import unzipped, windows_path

# Wine 8 does not have CopyFile2. Without it, `shutil` copies in the older way.
_CURE = "import _winapi\ndel _winapi.CopyFile2\n"


def _add_test_tools(runtime: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    install(runtime / "testing", *project["optional-dependencies"]["test"])
    (runtime / "testing" / "sitecustomize.py").write_text(_CURE, encoding="utf-8")
    # Some tests read the source, so ventres itself comes from the checkout.
    shutil.rmtree(next(runtime.glob("*/ventres")))
    set_path(runtime, "testing", windows_path(ROOT), "import site")


def main() -> int:
    parser = ArgumentParser(prog="python -m tools.windows.suite", description=__doc__)
    parser.add_argument("zip", type=Path)
    parser.add_argument("arguments", nargs=REMAINDER, help="For pytest.")
    asked = parser.parse_args()
    with unzipped(asked.zip) as wine:
        _add_test_tools(wine.folder / "runtime")
        pytest = ["-m", "pytest", "-p", "no:cacheprovider", *asked.arguments]
        process = wine.start("runtime/python.exe", *pytest, cwd=ROOT)
        for line in process.stdout:
            print(line, end="", flush=True)
        return process.wait()


if __name__ == "__main__":
    sys.exit(main())
