"""Writing a template, by the name of its job."""

from pathlib import Path
from typing import TYPE_CHECKING

from ventres.errors import VentresError
from ventres.inputs.field import System
from ventres.jobs.registry import JOBS
from ventres.text import listing

if TYPE_CHECKING:
    from ventres.reports.template_writer import Template

_CALCULATOR = "calculator"  # It needs only Excel, so it has no job.
KINDS = (*(job.name for job in JOBS.values() if job.has_template), _CALCULATOR)


def blank(kind: str, system: System) -> "Template":
    """The empty template of a job."""
    from ventres.jobs.common import templates

    return templates.blank(kind, JOBS[kind].tables, JOBS[kind].template, system)


def write(kind: str, path: Path, system: System = "si") -> None:
    from ventres.reports.calculator import write_calculator
    from ventres.reports.template_writer import write_template

    if kind not in KINDS:
        raise VentresError(f'There is no template "{kind}". Choose {listing(KINDS, "or")}.')
    if path.suffix.lower() != ".xlsx":
        raise VentresError(f"{path} cannot hold a template. End its name with .xlsx.")
    if kind == _CALCULATOR:
        write_calculator(path, system)
    else:
        write_template(path, blank(kind, system), system)
