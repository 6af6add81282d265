"""Keeping a user's corrections for when the same file comes again.

Each correction is kept with its `Grounds`: what the file itself said on that matter. If the edited
file says something else, the correction is dropped.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from ventres.jobs.common import options
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS
from ventres.text import figure

PLAIN = (options.SHEET, options.UNITS, options.ASSUME, options.DECIMAL, options.LAW)
KEYS = (*(one.key for one in PLAIN), "encoding")
_LIKE_A_NEW_UNIT = 1.5  # A kcfm and a m³/s differ by 2.1, and a foot and a metre by 3.3.
_LEAST_IN_COMMON = 0.5  # of the names in the shorter table, for it to be the same file
NEW_UNIT = "the unit may have changed"


class Correction(NamedTuple):
    kind: Literal["job", "option", "column", "set"]
    name: str
    value: str

    def __str__(self) -> str:
        if self.kind == "column":
            return f"Column {self.name} = {self.value}"
        if self.kind == "job":
            return f"Job = {JOBS[self.value].label}"
        return f"{self.name.capitalize() if self.kind == 'option' else self.name} = {self.value}"

    @property
    def comes_first(self) -> bool:
        """Whether it decides which tables are read, and so what the others are tested against."""
        return self.kind == "job" or (self.kind == "option" and self.name in ("encoding", "sheet"))

    @property
    def button(self) -> tuple[str, str]:
        """The name and the value of the form's field that makes this correction."""
        if self.kind in ("job", "option"):
            return self.name, self.value
        return "advice", f"{self.kind} {self.name}={self.value}"


def corrections_in(job: str, asked: Options) -> list[Correction]:
    """List the corrections in a run's options. `job` is empty unless the user chose it."""
    return [
        *([Correction("job", "job", job)] if job else []),
        *(Correction("option", key, value) for key in KEYS if (value := getattr(asked, key))),
        *(Correction("column", theirs, ours) for theirs, ours in asked.columns),
        *(Correction("set", name, str(value)) for name, value in asked.settings.items()),
    ]


def applied(corrections: Sequence[Correction]) -> tuple[str, Options]:
    """The job and the options that some corrections ask for."""

    def pairs(kind: str) -> list[tuple[str, str]]:
        return [(one.name, one.value) for one in corrections if one.kind == kind]

    asked = Options(columns=tuple(pairs("column")), settings=dict(pairs("set")))
    return dict(pairs("job")).get("job", ""), replace(asked, **dict(pairs("option")))  # type: ignore[arg-type]


class Size(NamedTuple):
    """A typical figure in SI, and the factor of the unit to show it in."""

    si: float
    factor: float = 1.0

    def __str__(self) -> str:
        return figure(self.si / self.factor, 3)


@dataclass(frozen=True)
class Grounds:
    """What a file says on the matter of one correction. What could not be read is left out.

    `facts` are under the words to show if they change. `sizes` are typical figures, by their names.
    `misfit` says why the correction cannot apply to this file at all. `rows` are the names of each
    file's rows, which tell an edited file from another of the same name.
    """

    facts: Mapping[str, object] = field(default_factory=dict)
    sizes: Mapping[str, Size] = field(default_factory=dict)
    misfit: str = ""
    rows: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def objection(self, before: "Grounds") -> str:
        """Say why a correction that was made on the grounds `before` is not kept, if it is not."""
        changed = []
        for file, names in self.rows.items():
            old = before.rows.get(file, names)
            if len(names & old) < _LEAST_IN_COMMON * min(len(names), len(old)):
                changed.append("most rows have new names, so this may be another file")
        changed += [why for why, fact in self.facts.items() if before.facts.get(why, fact) != fact]
        for name, size in self.sizes.items():
            was = before.sizes.get(name, size)
            if not 1 / _LIKE_A_NEW_UNIT < size.si / was.si < _LIKE_A_NEW_UNIT:
                changed.append(f"{NEW_UNIT}: {name} was {was}, and is now {size}")
        return self.misfit or next(iter(changed), "")

    def over(self, before: "Grounds") -> "Grounds":
        """Fill in from `before` what could not be read this time."""
        return Grounds(
            {**before.facts, **self.facts},
            {**before.sizes, **self.sizes},
            rows={**before.rows, **self.rows},
        )


class Kept(NamedTuple):
    """The corrections of some files, whose `names` are in the order that the job took them."""

    names: tuple[str, ...]
    corrections: Mapping[Correction, Grounds]


class Dropped(NamedTuple):
    correction: Correction
    why: str
    still_fits: bool  # Whether the user could make it again.

    @property
    def doubts_the_unit(self) -> bool:
        return self.why.startswith(NEW_UNIT)
