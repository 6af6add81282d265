"""The licence of everything in the download, in one folder for each part."""

import json
import re
import shutil
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

from tools.windows.pins import RUNTIME

_LICENCE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)


def _copy_from_wheel(wheel: Distribution, licences: Path) -> None:
    folder = licences / f"{wheel.name}-{wheel.version}"
    files = [file for file in wheel.files or () if _LICENCE.search(str(file))]
    files = [file for file in files if not file.suffix.startswith(".py") and file.locate().exists()]
    if not files:
        raise SystemExit(f"The wheel of {wheel.name} has no licence, so it cannot be shipped.")
    for file in files:
        inner = [part for part in file.parts[1:] if part != "licenses"] or file.parts
        (copy := folder.joinpath(*inner)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file.locate(), copy)


def copy_licences(installed: Path, site: Path, licences: Path) -> None:
    """Copy those of the conda packages that are `installed`, of the wheels, and of distlib."""
    for name, version in RUNTIME.items():
        [file] = installed.glob(f"conda-meta/{name}-{version}-*.json")
        package = json.loads(file.read_text(encoding="utf-8"))
        own = Path(package["extracted_package_dir"], "info", "licenses")
        shutil.copytree(own, licences / f"{name}-{version}")
    for wheel in (*distributions(path=[str(site)]), distribution("distlib")):
        _copy_from_wheel(wheel, licences)
