"""The made-up workbooks that the page offers."""

from pathlib import Path
from typing import NamedTuple

from ventres.page.runs import Run, Upload

# A wheel has them beside this file, and a checkout at its top.
_PLACES = (Path(__file__).with_name("examples"), Path(__file__).parents[2] / "examples")


class Example(NamedTuple):
    title: str
    words: str
    files: tuple[str, ...]
    job: str = ""


# fmt: off
EXAMPLES = {
    "mine": Example("A mine", "Four levels in plan and section. Try closing an airway.",
                    ("levels.xlsx",)),
    "airways": Example("Shafts and drifts", "Resistances and pressures, with their working.",
                       ("mine.xlsx",)),
    "survey": Example("A survey", "Measured resistances, and a mistake to find.", ("survey.xlsx",)),
    "calibrate": Example("A calibration", "A model from a few readings, and where to measure next.",
                         ("field_sheet.xlsx",), "calibrate"),
    "compare": Example("A new door", "What it does to every airflow.",
                       ("network.xlsx", "network_door.xlsx")),
    "ducts": Example("Leaky ducts", "What reaches the face, and how far a fan can serve.",
                     ("ducts.xlsx",)),
}
# fmt: on


def run_of(example: Example) -> Run:
    folder = next(place for place in _PLACES if place.is_dir())
    uploads = (Upload(name, (folder / name).read_bytes()) for name in example.files)
    return Run(tuple(uploads), example.job)
