"""What is reported about a file: the place, what was there and what to do."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ventres.errors import VentresError, code_and_fixes, unforeseen
from ventres.fixes import Fix
from ventres.inputs.rows import Level
from ventres.text import listing, quoted

_SEVERITIES = {Level.ERROR: "error", Level.DOUBT: "check", Level.ASSUMPTION: "note"}


@dataclass(frozen=True)
class Problem:
    """Something that is wrong, doubtful or assumed in a file, with its place and its fixes.

    `severity` is 'error' (no result), 'check' (doubtful) or 'note'. `code` names the kind of
    problem, and stays the same when the wording changes. Where `cells` is a list of rows, `example`
    has the cells of the first.
    """

    level: Level
    code: str
    message: str
    sheet: str = ""
    cells: str = ""
    name: str = ""
    fixes: tuple[Fix, ...] = ()
    example: str = ""

    @property
    def severity(self) -> str:
        return _SEVERITIES[self.level]

    @property
    def _place(self) -> str:
        joint = "!" if self.cells[:1].isupper() else ", "
        return joint.join(filter(None, (self.sheet, self.cells)))

    def __str__(self) -> str:
        place = self._place
        if self.name and quoted(self.name) not in self.cells:
            name = " ".join(self.name.split())[:60]
            place = f"{place} ({name})" if place else name
        return f"{place}: {self.message}" if place else self.message


class SheetError(VentresError):
    """Nothing could be computed. `problems` holds every reason that was found."""

    def __init__(self, problems: Sequence[Problem], worded: Callable[[Problem], str] = str) -> None:
        super().__init__(problems)
        self.problems, self._worded = gravest_first(problems), worded

    def __str__(self) -> str:
        more = [f"... and {len(self.problems) - 50:,} more."] if len(self.problems) > 50 else []
        return "\n".join([*map(self._worded, self.problems[:50]), *more])


def problems_of(error: Exception, sheet: str = "") -> list[Problem]:
    """Any error as problems, so that every front end shows errors in one way."""
    if isinstance(error, SheetError):
        return error.problems
    if not isinstance(error, VentresError):
        return [Problem(Level.ERROR, "internal-fault", unforeseen(error), sheet)]
    code, fixes = code_and_fixes(error)
    return [Problem(Level.ERROR, code, str(error), sheet, fixes=fixes)]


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
