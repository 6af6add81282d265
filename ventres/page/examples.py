"""The made-up workbooks that the page offers."""

from pathlib import Path

from ventres.jobs.registry import JOBS
from ventres.page.runs import Run, Upload

# A wheel has them beside this file, and a checkout at its top.
_PLACES = (Path(__file__).with_name("examples"), Path(__file__).parents[2] / "examples")
_JOBS = {job.example.key: job for job in JOBS.values() if job.example}
EXAMPLES = {job.example.key: job.example for job in JOBS.values() if job.example}


def run_of(key: str) -> Run:
    folder = next(place for place in _PLACES if place.is_dir())
    uploads = (Upload(name, (folder / name).read_bytes()) for name in EXAMPLES[key].files)
    return Run(tuple(uploads), _JOBS[key].name)
