"""What is reported about a file: the place, what was there and what to do."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ventres.errors import VentresError
from ventres.inputs.rows import Level
from ventres.text import listing

_SEVERITIES = {Level.ERROR: "error", Level.DOUBT: "check", Level.ASSUMPTION: "note"}


@dataclass(frozen=True)
class Problem:
    """One message. `severity` is 'error' (no result), 'check' (doubtful) or 'note'."""

    level: Level
    message: str
    sheet: str = ""
    cells: str = ""
    name: str = ""

    @property
    def severity(self) -> str:
        return _SEVERITIES[self.level]

    @property
    def _place(self) -> str:
        joint = "!" if self.cells[:1].isupper() else ", "
        return joint.join(filter(None, (self.sheet, self.cells)))

    def __str__(self) -> str:
        place = self._place
        if self.name:
            name = " ".join(self.name.split())[:60]
            place = f"{place} ({name})" if place else name
        return f"{place}: {self.message}" if place else self.message


class SheetError(VentresError):
    """Nothing could be computed. `problems` holds every reason that was found."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(problems)
        self.problems = gravest_first(problems)

    def __str__(self) -> str:
        more = [f"... and {len(self.problems) - 50:,} more."] if len(self.problems) > 50 else []
        return "\n".join([*map(str, self.problems[:50]), *more])


def gravest_first(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: -problem.level)


def row_ranges(numbers: Sequence[int], most: int = 12) -> str:
    """Rising row numbers in few words.

    >>> row_ranges([2, 3, 4, 9])
    'rows 2-4 and 9'
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    spans = [str(first) if first == last else f"{first}-{last}" for first, last in runs]
    return f"{'row' if len(numbers) == 1 else 'rows'} {listing(spans, most=most)}"
